"""Finding where a matrix starts."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product

from xlsolve.tables.cells import Cells, is_figure, is_filled, text_of
from xlsolve.tables.labels import key
from xlsolve.tables.schema import MatrixSheet

_DIRECTIONS = [*product(("supplier", "seller", "from", "origin"), ("user", "buyer", "purchaser", "to", "destination"))]
"""Ways to say who delivers to whom."""


@dataclass(frozen=True)
class Corner:
    """The cell where the header row meets the column of labels."""

    row: int
    column: int
    turned: bool | None
    """Whether its text says that the matrix is turned. None if it says nothing."""


def find_corner(cells: Cells, spec: MatrixSheet, is_known: Callable[[str], bool]) -> Corner | None:
    """By the corner's text if it has the usual one, or else by where the figures begin."""
    named = _named_corner(cells, spec)
    if named is None:
        return _corner_by_shape(cells, spec, is_known)
    # A corner merged down over a caption has the names in the row with the most of them.
    rows = cells.merged_rows(named.row, named.column)
    row = max(rows, key=lambda r: _header_merit([*map(text_of, cells.rows[r][named.column + 1 :])], is_known))
    if _has_header(cells, row, named.column):
        return replace(named, row=row)
    return _corner_by_shape(cells, spec, is_known) or named


def names_two_sides(text: str) -> bool:
    return len(set(_words(text)) - {""}) == 2


def _has_header(cells: Cells, row: int, column: int) -> bool:
    return any(map(is_filled, cells.rows[row][column + 1 :]))


def _named_corner(cells: Cells, spec: MatrixSheet) -> Corner | None:
    """A cell such as `Producer \\ Product`: the first that has a header beside it, or else the last."""
    down, across = key(spec.down.name), key(spec.across.name)
    turned_by_words = {(down, across): False, (across, down): True, (down,): False, (across,): True}
    if (down, across) in _DIRECTIONS:
        turned_by_words |= dict.fromkeys(_DIRECTIONS, False) | {pair[::-1]: True for pair in _DIRECTIONS}
    found = None
    for row, line in enumerate(cells.rows):
        matches = [
            (len(words), -column, turned_by_words[words])
            for column, cell in enumerate(line)
            if isinstance(cell, str) and cell and (words := _words(cell)) in turned_by_words
        ]
        if matches:
            _, leftmost, turned = max(matches)
            word, below = (_words(text_of(cells.rows[r][-leftmost])) for r in (row, min(row + 1, len(cells.rows) - 1)))
            # With one word above the other, the upper one names the columns beside it.
            found = Corner(row, -leftmost, turned != ({word, below} == {(down,), (across,)}))
            if _has_header(cells, row, -leftmost):
                break
    return found


def _words(text: str) -> tuple[str, ...]:
    return tuple(word.removesuffix("s") for word in re.split(r"[\\/|]+", key(text)))


def _corner_by_shape(cells: Cells, spec: MatrixSheet, is_known: Callable[[str], bool]) -> Corner | None:
    """The header is the row that has names over most figures of the first row with a label and figures."""
    above: list[int] = []
    for row, line in enumerate(cells.rows):
        filled = [column for column, cell in enumerate(line) if is_filled(cell)]
        figures = [column for column in filled[1:] if is_figure(line[column])]
        headers = [r for r in above if 2 * sum(is_filled(cells.rows[r][c]) for c in figures) > len(figures)]
        if headers:
            header = max(headers, key=lambda r: _header_merit([text_of(cell) for cell in cells.rows[r]], is_known))
            layer = key(spec.layer.name) if spec.layer else None
            candidates = [c for c in filled if c < figures[0] and key(cells.peek(header, c)) != layer] or filled
            return Corner(header, max(candidates, key=lambda column: is_known(text_of(line[column]))), None)
        if filled:
            above = [*above[-4:], row]
    return None


def _header_merit(texts: list[str], is_known: Callable[[str], bool]) -> tuple[int, int]:
    return sum(map(is_known, texts)), len(set(texts) - {""})
