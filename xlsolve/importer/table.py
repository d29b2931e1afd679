"""A table as published: its matrix, and the labelled rows and columns around it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlsolve.core.arrays import Floats, blank_as
from xlsolve.core.wording import quoted
from xlsolve.importer import codes
from xlsolve.importer.block import LABEL_DEPTH, Block, is_marked_imported
from xlsolve.importer.ranges import around
from xlsolve.importer.sheet import BLANK, BROKEN, NUMBER, WORD, tidy
from xlsolve.importer.vocabulary import Role, column_role, plain, row_role
from xlsolve.tables.grid import column_letters

_TITLE = re.compile(r"\btab(le|ell|la)|matri|таблиц|матриц|input output|затраты выпуск|coefficient|коэффициент|inverse")
_TITLE_DEPTH = 8


@dataclass(frozen=True, eq=False)
class Line:
    """A row or column beside the matrix, with a figure for each industry. A blank is NaN in `cells`."""

    is_row: bool
    index: int
    code: str
    label: str
    role: Role | None
    cells: Floats

    @cached_property
    def values(self) -> Floats:
        return blank_as(self.cells, 0)

    @property
    def place(self) -> str:
        """As an option takes it."""
        return str(self.index + 1) if self.is_row else column_letters(self.index)

    def __str__(self) -> str:
        return f"{'row' if self.is_row else 'column'} {self.place}" + (f" {quoted(self.label)}" if self.label else "")


class Table:
    """The industries come in the order of their rows. `subtotals` are columns to pass over."""

    def __init__(self, block: Block, decimal: str | None, subtotals: Collection[int] = ()) -> None:
        self._subtotals = subtotals
        self.block, self.sheet, self.area = block, block.axes.sheet, block.area
        self.rows, self.columns = list(block.pairs), list(block.pairs.values())
        self.stated_mark = decimal or self._evident_mark()
        self.values = self.sheet.values[self.stated_mark or "."]

    @cached_property
    def flows(self) -> Floats:
        return blank_as(self.values[np.ix_(self.rows, self.columns)], 0)

    @cached_property
    def other_rows(self) -> list[Line]:
        rows = (row for row in self.block.extent.rows if row not in self.block.pairs)
        lines = [self.row(row) for row in rows if _holds_figures(self.sheet.kinds[row, self.columns])]
        return [line for line in lines if line.role or line.index >= self.area.rows.start or self._is_coded(line)]

    @cached_property
    def other_columns(self) -> list[Line]:
        paired = {*self.columns, *self._subtotals}
        columns = (column for column in self.block.extent.columns if column not in paired)
        lines = [self.column(column) for column in columns if _holds_figures(self.sheet.kinds[self.rows, column])]
        lines = [line for line in lines if line.role or not (np.diff(line.cells) == 1).all()]  # Lines' numbers, again.
        return [line for line in lines if line.role or line.index >= self.area.columns.start or self._is_coded(line)]

    @cached_property
    def repeated_rows(self) -> list[Line]:
        """The rows that have an industry's code for the second time."""
        known = set(map(codes.spelling, self.block.texts))
        return [line for line in self.other_rows if not line.role and codes.spelling(line.code) in known]

    def is_marked_imported(self, line: Line) -> bool:
        return is_marked_imported(self.block.axes, line.index, self.area.columns.start, self.rows[-1])

    def row(self, row: int) -> Line:
        axes = self.block.axes
        labels, code = axes.row_labels(row, self.area.columns.start), self.sheet.text(row, axes.side)
        return Line(True, row, code, " ".join(labels) or code, row_role(labels), self.values[row, self.columns])

    def column(self, column: int) -> Line:
        axes, top = self.block.axes, self.area.rows.start
        labels, code = axes.column_labels(column, top), self.sheet.text(axes.header, column)
        # A heading merged over several columns speaks for each, unless it is the table's title.
        over = [self.sheet.heading(row, column) for row in range(max(axes.header - 2, 0), axes.header + 1)]
        over = [text for text in dict.fromkeys(over) if text and text not in labels and text not in self.title]
        role, shared = column_role(labels), column_role([" ".join([*over, *labels]), *over])
        if shared in (Role.HOUSEHOLDS, Role.INVESTMENT) and role in (None, Role.TOTAL):
            role, labels = shared, [*over, *labels]
        return Line(False, column, code, " ".join(labels) or code, role, self.values[self.rows, column])

    def range_of(self, line: Line) -> str:
        return str(around([line.index], self.columns) if line.is_row else around(self.rows, [line.index]))

    @cached_property
    def title(self) -> str:
        header, left = self.block.axes.header, self.area.columns.start
        lone, corner = [], []
        for row in range(min(header + 2, self.area.rows.start) - 1, max(header - _TITLE_DEPTH, -1), -1):
            kinds = self.sheet.kinds[row, max(self.block.axes.side - LABEL_DEPTH, 0) : self.block.extent.columns.stop]
            if row < header - 2 and (kinds == NUMBER).sum() > max(len(self.columns) / 2, 1):
                break
            columns = np.flatnonzero(kinds == WORD) + max(self.block.axes.side - LABEL_DEPTH, 0)
            if (
                row < header
                and (kinds != BLANK).sum() <= 2
                and not (self.sheet.kinds[row, self.columns] != BLANK).all()
            ):
                lone += [self.sheet.text(row, column) for column in columns[::-1]]
            else:
                corner += [self.sheet.text(row, column) for column in columns[columns < left][::-1]]
        telling = [text for text in [*corner, *lone] if _TITLE.search(plain(text))]
        title = tidy(". ".join((telling or lone)[::-1][:3]))[:300]
        if self.block.extent.rows.start > header + 1 or self.block.extent.rows.stop < self.sheet.height:
            title = " ".join([title, *self._constant_labels()]).strip()
        return title

    def _constant_labels(self) -> list[str]:
        """What tells stacked tables apart, such as a column of years."""
        columns = range(max(self.block.axes.side - LABEL_DEPTH, 0), self.area.columns.start)
        texts = ({self.sheet.text(row, column) for row in self.rows} for column in columns)
        return [text for found in texts if len(found) == 1 for text in found if text]

    def _is_coded(self, line: Line) -> bool:
        """Whether a line before the matrix has a code as the industries do, and is not itself a line of labels."""
        cells = [(line.index, c) for c in self.columns] if line.is_row else [(r, line.index) for r in self.rows]
        texts = [self.sheet.text(*cell) for cell in cells]
        return bool(line.code) and not codes.are_ordinals(texts) and self.block.matched_by == "code"

    def _evident_mark(self) -> str | None:
        """The mark that most figures need. Codes have no say: `01.1` may stand beside `3,5`."""
        cells = slice(self.area.rows.start, self.block.extent.rows.stop), slice(self.area.columns.start, None)
        point, comma = (int(np.isfinite(self.sheet.values[mark][cells]).sum()) for mark in ".,")
        return "." if point > comma else "," if comma > point else None


def _holds_figures(kinds: Floats) -> bool:
    return bool(np.isin(kinds, (NUMBER, BROKEN)).sum() > (kinds == WORD).sum() / 2)


def total(lines: Sequence[Line], size: int) -> Floats:
    return sum((line.values for line in lines), np.zeros(size))


def misfit(found: Floats, stated: Floats) -> float:
    """How far the figures are from those stated, as a share of all that is stated."""
    return float(np.abs(found - stated).sum() / (np.abs(stated).sum() or 1))
