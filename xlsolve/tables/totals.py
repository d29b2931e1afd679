"""Telling a row or a column of totals from data: by its figures, by the other sheets, and by its name."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from xlsolve.core.arrays import Floats, Indices, Mask
from xlsolve.core.faults import Message
from xlsolve.core.wording import quoted
from xlsolve.tables.cells import Cells
from xlsolve.tables.grid import address
from xlsolve.tables.labels import key, nearest
from xlsolve.tables.ledger import Entry
from xlsolve.tables.looks import Place
from xlsolve.tables.names import Names
from xlsolve.tables.numbers import amounts
from xlsolve.tables.schema import Label

_WORDS = ("total", "totals", "sum", "grand total", "subtotal", "итого", "всего", "сумма", "insgesamt", "summe")
_EXACT = {key(word) for word in _WORDS}
_HINT = re.compile(
    rf"\b({'|'.join(_WORDS)}|all|overall|итог\w*|усього|разом|gesamt\w*|zusammen|tota[al]\w+|totaux|somme|ensemble"
    r"|suma|razem|ogółem|celkem|toplam)\b|合计|合計|总计|總計",
    re.IGNORECASE,
)
_REMAINDER = re.compile(r"\b(others?|rest|remaining|else)\b", re.IGNORECASE)
_ROUNDING, _ROUNDED_MEAN = 0.005, 0.02
"""How far a published total may be from the sum of its rounded parts, and an average from their mean."""
_SAMPLE, _LONGEST_RUN, _CONVINCING = 48, 30, 3
"""The figures of a line that are added up; and for a subtotal anywhere, its most parts and its fewest sums."""
_NO_SUM = -1


@dataclass(frozen=True)
class Lines:
    """The rows or the columns of a table."""

    labels: Sequence[Place]
    figures: Callable[[int], list[Any]]
    fields: Sequence[Label]
    """What the labels may be."""
    alike: Callable[[int], Mask] | None = None
    """In a list with several labels a row, the rows that share a row's other labels."""


def is_total(text: str) -> bool:
    return key(text).rstrip(":") in _EXACT


def hints_at_total(text: str) -> bool:
    """`All regions` does, and `All other regions` does not."""
    return is_total(text) or (_HINT.search(text) is not None and not _REMAINDER.search(text))


def is_totals_row(cells: Cells, row: int, column: int) -> bool:
    """Whether the cell is in the totals row of an Excel table."""
    return any(top == row and left <= column <= right for top, left, _, right in cells.looks.totals_rows())


def without_totals(cells: Cells, names: Names, lines: Lines, queried: bool) -> list[int]:
    """Which of the lines are data. If `queried`, a wrong sum under `Total` is warned of."""
    return _Search(cells, names, lines).data(queried)


class _Search:
    def __init__(self, cells: Cells, names: Names, lines: Lines) -> None:
        self.cells, self.names, self.lines, self.ledger = cells, names, lines, names.ledger
        self.texts = [cells.peek(*place) for place in lines.labels]
        self.unknown = {text for text in set(self.texts) if text and not names.knows(text, *lines.fields)}
        watched = {text for text in set(self.texts) if text in self.unknown or key(text) in self.ledger.entries}
        self.suspects = [n for n, text in enumerate(self.texts) if text in watched]
        hints = set(filter(hints_at_total, watched))
        self.hinted = {n for n in self.suspects if self.texts[n] in hints}
        self.kept = np.ones(len(self.texts), dtype=bool)

    def data(self, queried: bool) -> list[int]:
        for line in sorted(self.hinted):
            self._judge_named(line, queried)
        if self.suspects and self.lines.alike is None:
            self._judge_others()
        return list(np.flatnonzero(self.kept).tolist())

    @cached_property
    def values(self) -> Floats:
        """Of a wide table, a sample, unless a line has a word for a total: its few figures might be missed."""
        step = 1 if self.hinted else 1 + len(self.lines.figures(0)) // _SAMPLE
        return np.array([[_value(cell) for cell in self.lines.figures(n)[::step]] for n in range(len(self.texts))])

    def _judge_named(self, line: int, queried: bool) -> None:
        """`Total` is one whatever its figures, and `Total supply` if they add up, or average beside its sum."""
        text, stated = self.texts[line], self.values[line]
        parts = [self.values[group] for group in self._groups(line)]
        count = max((_sums(stated, p.sum(axis=0), (p != 0).sum(axis=0)) for p in parts if len(p) > 1), default=_NO_SUM)
        adds_up = count != _NO_SUM or (key(text) in self.ledger.entries and self._means(line) > 0)
        if text in self.unknown and key(text) not in self.ledger.data:
            self.kept[line] = not (adds_up or is_total(text))
        if not self.kept[line] and queried and stated.any():
            if not (adds_up or any(_agree(stated, part.sum(axis=0)).any() for part in parts)):
                warning = "This was passed over as a total, but is not the sum of the others. If it is data, rename it."
                self.cells.warn(*self.lines.labels[line], warning)
        elif text in self.unknown and key(text) in self.ledger.data:
            warning = f"{quoted(text)} is read like any other label, since it is no sum on another sheet."
            self.cells.warn(*self.lines.labels[line], f"{warning} If it is a total, delete it. If not, rename it.")
        is_small = not adds_up and bool((np.abs(stated) < np.abs(parts[0]).max(axis=0, initial=0))[stated != 0].any())
        self._note(line, count, is_small)

    def _groups(self, line: int) -> list[Indices]:
        """What it may be the total of: all the others, those above or below up to the next total, or its like."""
        others = np.flatnonzero(self.kept & ~self._exact)
        others = others[others != line]
        plain = others[self._plain[others]]
        above = max(np.flatnonzero(~self.kept[:line]), default=-1)
        below = min((n for n in self.hinted if n > line), default=len(self.texts))
        groups = [others, plain, others[(above < others) & (others < line)], plain[(line < plain) & (plain < below)]]
        return groups if self.lines.alike is None else [*groups, plain[self.lines.alike(line)[plain]]]

    @cached_property
    def _exact(self) -> Mask:
        return np.array([n in self.hinted and is_total(text) for n, text in enumerate(self.texts)])

    @cached_property
    def _plain(self) -> Mask:
        return ~np.isin(np.arange(len(self.texts)), list(self.hinted))

    def _judge_others(self) -> None:
        """By arithmetic alone. Subtotals come first, since the whole is the sum of what is left."""
        suspects = [n for n in self.suspects if n not in self.hinted]
        counts = np.full(len(self.texts), _NO_SUM)
        counts[self.kept] = _subtotals(self.values[self.kept])
        free = [n for n in suspects if self._may_go(n)]
        for above, line, below in zip([-1, *free], free, [*free[1:], len(self.texts)], strict=False):
            counts[line] = max(counts[line], self._block_total(line, (above, below)))
            self.kept[line] = not self._is_shown(line, counts[line])
        values = self.values * self.kept[:, None]
        whole = _sums(values, values.sum(axis=0) - values, (values != 0).sum(axis=0) - (values != 0))
        counts = np.maximum(counts, whole)
        may_go = set(free)
        for line in suspects:
            self.kept[line] = not (line in may_go and self._is_shown(line, counts[line]))
            if not self.kept[line]:
                self.ledger.sums.update([self.texts[line]] if self.lines.fields[0].defines else [])
                text = f"{quoted(self.texts[line])} was passed over, since its figures are the sum of others and no"
                remedy = "If it is a total, put Total in its name. If not, give it its figures on the other sheets."
                self.cells.warn(*self.lines.labels[line], f"{text} other table has it. {remedy}")
            elif counts[line] > 0 or key(self.texts[line]) in self.ledger.entries:
                self._note(line, counts[line] if counts[line] > 0 else _NO_SUM, False)

    def _may_go(self, line: int) -> bool:
        """A label that other sheets use is no total, and nor is a slip for one."""
        text, field = self.texts[line], self.lines.fields[0]
        if text not in self.unknown or not self.values[line].any():
            return False
        return not self.names.is_elsewhere(text, self.cells.name) if field.defines else True

    def _is_shown(self, line: int, count: int) -> bool:
        """Where labels are not defined, one sum could be chance under a mistyped label, which needs its fault."""
        if (field := self.lines.fields[0]).defines:
            return count > 0
        absent = self.ledger.sums.union(self.names.of(field).names) - set(self.texts)
        return count > 1 and not nearest(self.texts[line], absent)

    def _block_total(self, line: int, between: tuple[int, int]) -> int:
        """As the total of the lines since the last such label, or up to the next."""
        above, below = between
        spans = [span for span in (slice(above + 1, line), slice(line + 1, below)) if span.stop - span.start > 1]
        blocks = (self.values[span][self.kept[span]] for span in spans)
        counts = (_sums(self.values[line], block.sum(axis=0), (block != 0).sum(axis=0)) for block in blocks)
        return int(max(counts, default=_NO_SUM))

    def _note(self, line: int, count: int, is_small: bool) -> None:
        label = Message(self.texts[line], self.cells.name, address(*self.lines.labels[line]))
        count = min(count, len(set(self.values[line].tolist())))  # One figure all along is one coincidence.
        entry = Entry(label, None if count == _NO_SUM else int(count), bool(self.kept[line]), is_small)
        if self.kept[line] and self.lines.alike is None:
            entry = replace(entry, means=self._means(line), is_summed=count > 0 and self._is_summed(line))
        self.ledger.note(entry)

    def _means(self, line: int) -> int:
        others = self.values[self.kept & (np.arange(len(self.texts)) != line)]
        means = others.sum(axis=0) / np.maximum((others != 0).sum(axis=0), 1)
        differing = ((others != 0) & ~np.isclose(others, means)).sum(axis=0)
        count = _sums(self.values[line], means, differing, _ROUNDED_MEAN)
        return max(int(count), 0)

    def _is_summed(self, line: int) -> bool:
        axis = int(self.lines.labels[0][0] == self.lines.labels[-1][0])
        return any(place[axis] == self.lines.labels[line][axis] for place in self.cells.looks.summing())


def _subtotals(values: Floats) -> Indices:
    """For each line, its most figures that are the sums of a run of lines just above or below it, if convincing."""
    best = np.full(len(values), _NO_SUM)
    if values.shape[1] >= _CONVINCING:
        values = values[:, :: 1 + values.shape[1] // _SAMPLE]
        total, terms = (np.vstack([np.zeros(values.shape[1]), np.cumsum(v, axis=0)]) for v in (values, values != 0))
        for length in range(2, min(len(values), _LONGEST_RUN + 1)):
            sums, counts = total[length:] - total[:-length], terms[length:] - terms[:-length]
            best[length:] = np.maximum(best[length:], _sums(values[length:], sums[:-1], counts[:-1]))
            best[:-length] = np.maximum(best[:-length], _sums(values[:-length], sums[1:], counts[1:]))
    return np.where(best >= _CONVINCING, best, _NO_SUM)


def _sums(stated: Floats, total: Floats, terms: Indices, leeway: float = _ROUNDING) -> Any:
    """How many figures are sums of several, or `_NO_SUM` unless half agree: a total's price is no sum."""
    agree = _agree(stated, total, leeway)
    enough = 2 * agree.sum(axis=-1) >= np.maximum((stated != 0).sum(axis=-1), 1)
    return np.where(enough, (agree & (terms > 1)).sum(axis=-1), _NO_SUM)


def _agree(stated: Floats, total: Floats, leeway: float = _ROUNDING) -> Mask:
    return (np.abs(total - stated) <= leeway * np.abs(stated)) & (stated != 0)


def _value(cell: Any) -> float:
    if isinstance(cell, str):
        return min(amounts(cell).values(), default=0.0) if cell else 0.0
    return float(cell) if type(cell) in (float, int) and abs(cell) < 1e100 else 0.0
