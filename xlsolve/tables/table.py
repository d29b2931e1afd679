"""Input tables: labels and figures that remember which cell each came from."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xlsolve.arrays import Floats, Indices
from xlsolve.faults import Message
from xlsolve.tables.grid import Grid, address
from xlsolve.tables.labels import Labels
from xlsolve.tables.schema import Field, ListSheet, MatrixSheet

NO_LABEL = -1


@dataclass(frozen=True)
class ListTable:
    """A list. An optional sheet that is missing is a list without rows."""

    spec: ListSheet
    sheet: str
    """The sheet's name as the user spelt it."""
    columns: dict[str, Any]
    """An array for every declared column: floats with NaN for a blank, label positions, or strings."""
    row_at: list[int]
    column_at: dict[str, int]
    """Of the columns that the sheet has."""
    header_at: int = 0

    @property
    def extent(self) -> tuple[list[int], list[int]]:
        """The sheet's rows and columns that the table is read from, the header included."""
        return [self.header_at, *self.row_at], sorted(self.column_at.values())

    def __len__(self) -> int:
        return len(self.row_at)

    def __getitem__(self, column: str) -> Any:
        return self.columns[column]

    def at(self, row: int, column: str, text: str) -> Message:
        """A message about one cell, or about the row's first label if the sheet lacks that column."""
        at = self.column_at.get(column, self.column_at[self.spec.columns[0].name])
        return Message(text, self.sheet, address(self.row_at[row], at))


@dataclass(frozen=True)
class MatrixTable:
    """A matrix, the way round that its declaration has it, however the sheet is turned."""

    spec: MatrixSheet
    sheet: str
    down_labels: Labels
    across_labels: Labels
    down: Indices
    """For each row of `values`, its position in `down_labels`. Likewise `across`, and `layer` (or `NO_LABEL`)."""
    across: Indices
    layer: Indices
    values: Floats
    """NaN is a blank."""
    down_at: list[int]
    """The sheet's row for each row of `values`, or its column if `turned`."""
    across_at: list[int]
    turned: bool = False
    header_at: int = 0
    labels_at: tuple[int, ...] = ()
    """The sheet's columns of labels."""
    against_corner: bool = False
    """The labels fit only the other way round from what the corner cell says."""

    @property
    def extent(self) -> tuple[list[int], list[int]]:
        rows, columns = (self.across_at, self.down_at) if self.turned else (self.down_at, self.across_at)
        return [self.header_at, *rows], sorted([*self.labels_at, *columns])

    def dense(self, blank: float = np.nan) -> Floats:
        """The rows without a layer, with a row and a column for every label, in the labels' own order."""
        general = self.layer == NO_LABEL
        rows, columns = np.arange(len(self.down_labels)), np.arange(len(self.across_labels))
        if general.all() and np.array_equal(self.down, rows) and np.array_equal(self.across, columns):
            full = self.values.copy()
        else:
            full = np.full((len(rows), len(columns)), np.nan)
            full[np.ix_(self.down[general], self.across)] = self.values[general]
        np.copyto(full, blank, where=np.isnan(full))
        return full

    def cell(self, row: int, column: int) -> str:
        """The address of `values[row, column]`."""
        place = self.down_at[row], self.across_at[column]
        return address(*(place[::-1] if self.turned else place))

    def at(self, down: int, across: int, text: str) -> Message:
        """A message about the cell of two labels, or about the sheet if it has no such cell."""
        rows, columns = np.flatnonzero(self.down == down), np.flatnonzero(self.across == across)
        return Message(text, self.sheet, self.cell(rows[0], columns[0]) if rows.size and columns.size else None)


@dataclass(frozen=True)
class Settings:
    fields: tuple[Field, ...]
    sheet: str
    values: dict[str, Any]
    """Every declared setting, at its default if it was left blank: NaN or "" where there is none."""
    places: dict[str, tuple[int, int] | None]
    """The cells of those that were given. One that only a scenario gives has none."""
    extent: tuple[list[int], list[int]]

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def per(self, measure: str) -> str:
        """The unit of a price in a sentence, where `measure` is Quantity or Land."""
        return f"{self['Money unit']} per {self[f'{measure} unit'] or f'unit of {measure.lower()}'}".strip()

    def steps(self, default: int) -> int:
        """`Max iterations`, whose default depends on the method."""
        return default if np.isnan(self["Max iterations"]) else int(self["Max iterations"])

    def at(self, name: str, text: str) -> Message:
        return Message(text, self.sheet, address(*place) if (place := self.places.get(name)) else None)


@dataclass(frozen=True)
class Inputs:
    """All that a workbook says about its model."""

    settings: Settings
    labels: dict[str, Labels]
    lists: dict[str, ListTable]
    matrices: dict[str, MatrixTable]
    grids: dict[str, Grid]
    """The input sheets that the workbook has, by their plain names."""

    def table(self, name: str) -> Settings | ListTable | MatrixTable:
        return self.lists[name] if name in self.lists else self.matrices.get(name, self.settings)

    def blanks(self, name: str) -> Floats:
        """The number that each blank of a matrix stands for, or NaN, with a row and a column for every label."""
        table = self.matrices[name]
        shape = len(table.down_labels), len(table.across_labels)
        zeros = table.spec.zeros(table, self.labels) if table.spec.zeros else np.zeros(shape, dtype=bool)
        return np.where(zeros, 0, table.spec.cells.default)
