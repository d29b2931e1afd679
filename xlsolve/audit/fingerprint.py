"""Fingerprints of tables: they survive a save and a sort, and can say which cell has changed."""

from dataclasses import dataclass

import numpy as np

from xlsolve.arrays import Indices, Rows, positions
from xlsolve.tables.table import Inputs
from xlsolve.workbook.digest import Words

_BLANK_LINE = "00000000"
"""The hash of a row or column without any value."""


@dataclass(frozen=True)
class Fingerprint:
    digest: str
    """This alone decides whether the table has changed."""
    rows: str
    """Eight hexadecimal digits for each row, and likewise `columns`. They only help to find the change."""
    columns: str

    @classmethod
    def of(cls, rows: Rows) -> "Fingerprint":
        words = Words(rows)
        digest = words.digest(ordered=False)
        by_row, by_column = _line_hashes(words.table(digest))
        return cls(digest, "".join(by_row), "".join(by_column))

    def changes(self, rows: Rows) -> "Changes | None":
        words = Words(rows)
        if words.matches(self.digest, ordered=False):
            return None
        table = words.table(self.digest)
        by_row, by_column = _line_hashes(table)
        old_rows, old_columns = _split(self.rows), dict(enumerate(_split(self.columns)))
        known = set(old_rows)
        changed = [row for row, found in enumerate(by_row) if found not in known]
        if not changed and len(by_row) == len(old_rows):
            changed = positions(np.array(by_row) != np.array(old_rows))
        columns = [column for column, found in enumerate(by_column) if found != old_columns.get(column, _BLANK_LINE)]
        return Changes(changed, columns)


@dataclass(frozen=True)
class Changes:
    """The rows that are new and the columns that differ. Neither shows a row that was merely removed."""

    rows: list[int]
    columns: list[int]


def _split(hashes: str) -> list[str]:
    return [hashes[start : start + 8] for start in range(0, len(hashes), 8)]


def _line_hashes(table: Indices) -> tuple[list[str], list[str]]:
    """A column's hash is a sum, so that it does not depend on the order of rows."""
    mixed = _mixed(table)
    by_row = _mixed(mixed * _mixed(np.arange(1, table.shape[1] + 1, dtype=np.uint64) | np.uint64(1 << 40)))
    rows, columns = by_row.sum(axis=1), mixed.sum(axis=0)
    return [f"{value >> 32:08x}" for value in rows.tolist()], [f"{value >> 32:08x}" for value in columns.tolist()]


def _mixed(words: Indices) -> Indices:
    """The finaliser of SplitMix64, which leaves a blank, zero, as it is."""
    words = (words ^ words >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ words >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return words ^ words >> np.uint64(31)


@dataclass(frozen=True)
class InputCells:
    """The cells of a sheet that the model reads, without titles and notes."""

    sheet: str
    rows: list[int]
    columns: list[int]
    values: Rows


def input_cells(inputs: Inputs) -> dict[str, InputCells]:
    """By the table's plain name, for those that hold anything."""
    found = {}
    for name, grid in inputs.grids.items():
        rows, columns = inputs.table(name).extent
        if len(rows) > 1:
            whole = columns == list(range(len(grid.rows[0])))
            values = [grid.rows[row] if whole else [grid.rows[row][column] for column in columns] for row in rows]
            found[name] = InputCells(grid.name, rows, columns, values)
    return found
