"""Rows and columns that are a part of the one before, such as `of which steel`. Reading them would count it twice."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from xlsolve.core.wording import listing, quoted
from xlsolve.tables.cells import Cells
from xlsolve.tables.labels import key
from xlsolve.tables.looks import Place
from xlsolve.tables.names import Names
from xlsolve.tables.schema import Label
from xlsolve.tables.totals import hints_at_total, is_total

_MARKS = (
    r"of\s+which|o/w|thereof|including|incl\.|в\s+том\s+числе|в\s+т\.?\s*ч\.?|из\s+н(?:их|его|е[её])|darunter|davon|dont"
    r"|di\s+cui|de\s+l[oa]s\s+cuales|d[oa]s\s+quais|waarvan|varav|w\s+tym|z\s+toho"
)
_PART = re.compile(rf"\W*(?:(?:{_MARKS})(?![^\W\d])|其中)[\s:：,.–—-]*(.*?)\)?", re.IGNORECASE | re.DOTALL)
_LEAST_INDENT = 2
"""One space is a slip."""


def is_part(text: str) -> bool:
    return _PART.fullmatch(text) is not None


def without_parts(cells: Cells, names: Names, labels: Sequence[Place], fields: Sequence[Label]) -> list[int]:
    """Which of the lines with these labels are no parts. Those of a total are the data itself."""
    texts, kinds = [cells.peek(*place) for place in labels], {kind for field in fields for kind in field.kinds}
    marked = {text: found[1] for text in set(texts) if (found := _PART.fullmatch(text)) and found[1]}
    earlier = {name for kind, name in names.ledger.parts if kind in kinds}
    parts, parent = {n for n, text in enumerate(texts) if key(marked.get(text, text)) in earlier}, None
    for line, (row, column) in enumerate(labels):
        has_heading = line and row - 1 > labels[line - 1][0] and is_part(cells.peek(row - 1, column))
        if line in parts or (texts[line] in marked and names.knows(texts[line], *fields)):
            continue
        if not (has_heading or texts[line] in marked):
            parent = line
        elif parent is None:
            parts.add(line)
        elif not _is_whole(cells, names, texts[parent], texts[line]):
            parts.update([*_indented(cells, labels, parent)], [line] if texts[line] in marked else [])
            if line not in parts:
                text = "The rows below are read as data of their own. If they are parts of the row above, indent them."
                cells.warn(row - 1, column, text)
    left_out = sorted(n for n in parts if not names.knows(texts[n], *fields))
    if left_out:
        names.ledger.parts.update((kind, key(marked.get(texts[n], texts[n]))) for n in left_out for kind in kinds)
        which = listing(map(quoted, dict.fromkeys(texts[n] for n in left_out)))
        text = f"Left out as a part of another line, which already holds its figures: {which}."
        cells.warn(*labels[left_out[0]], f"{text} To model a part, take it out of its whole, and rename it.")
    return sorted(set(range(len(labels))) - set(left_out))


def question_indents(cells: Cells, labels: Sequence[Place], usual: int) -> None:
    """Of rows that are all read as data. A template indents every label, but one that was pasted in has lost that."""
    for above, place in pairwise(labels):
        if place[0] == above[0] + 1 and cells.indent(*place) >= max(cells.indent(*above), usual) + _LEAST_INDENT:
            text = (
                f"This row is indented under {quoted(cells.peek(*above))}, but is read beside it, not as a part of it."
            )
            cells.warn(*place, f"{text} If it is a part, put 'of which' before its name. If not, remove the indent.")
            return


def _is_whole(cells: Cells, names: Names, parent: str, part: str) -> bool:
    """Whether the line above is a total, or a heading that the other sheets know by its parts alone."""
    if is_total(parent):
        return True
    return not names.is_elsewhere(parent, cells.name) and (
        hints_at_total(parent) or names.is_elsewhere(part, cells.name)
    )


def _indented(cells: Cells, labels: Sequence[Place], parent: int) -> Iterator[int]:
    depth = cells.indent(*labels[parent])
    for line in range(parent + 1, len(labels)):
        if labels[line][1] != labels[parent][1] or cells.indent(*labels[line]) <= depth:
            return
        yield line
