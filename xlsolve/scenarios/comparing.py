"""A scenario's figures beside the base's."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf, isfinite, nan
from typing import Any

import numpy as np

from xlsolve.arrays import typical
from xlsolve.models.model import Model
from xlsolve.outcome import Outcome
from xlsolve.report import Report, Table
from xlsolve.scenarios.reading import Scenario

SUMMARY = "Summary"
_ROUNDING = 1e-11


@dataclass(frozen=True)
class Shift:
    """One figure in the base and in a scenario. NaN is a blank."""

    table: str
    row: str
    column: str
    base: float
    value: float
    change: float
    unit: str

    @property
    def name(self) -> str:
        return self.row if self.table == SUMMARY else f"{self.column} of {self.row}"

    @property
    def share(self) -> float:
        """The change over the base."""
        if self.base:
            return self.change / abs(self.base)
        return 0.0 if self.change == 0 else nan

    @property
    def weight(self) -> float:
        """How far it moved, from 0 to 1 unless it changed sign, so that a figure starting from zero is ranked too."""
        size = abs(self.change) / max(abs(self.base), abs(self.value)) if self.change else 0.0
        return size if isfinite(size) else 0.0


@dataclass(frozen=True)
class Compared:
    """A scenario, how it ended, and its figures beside the base's."""

    scenario: Scenario
    outcome: Outcome
    shifts: Sequence[Shift]

    @property
    def family(self) -> str:
        """The name on the sheet, which the steps of a sweep share."""
        return self.scenario.sweep or self.scenario.name


def shifts(model: Model[Any], base_problem: Any, base: Report, problem: Any, report: Report) -> list[Shift]:
    """The headline figures, then the model's chosen columns. A route that one side does not use carries zero."""
    changes = model.comparison.changes
    known = changes(base_problem, base, problem, report) if changes else {}
    now = {value.name: float(value.value) for value in report.values}
    found = [
        _shift(SUMMARY, value.name, "Value", float(value.value), now.get(value.name, nan), 0, value.unit, known)
        for value in base.values
    ]
    for name, columns in model.comparison.columns.items():
        if name in base.by_name() and name in report.by_name():
            found += _table_shifts(name, columns, base, report, known)
    return [shift for shift in found if isfinite(shift.base) or isfinite(shift.value) or isfinite(shift.change)]


def _table_shifts(
    name: str, columns: tuple[str, ...], base: Report, report: Report, known: Mapping[tuple[str, str], float]
) -> Iterator[Shift]:
    before, after = base.by_name()[name], report.by_name()[name]
    rows_before, rows_after = _row_names(before), _row_names(after)
    absent = 0.0 if name == "Flows" else nan
    for column in before.columns:
        if column.name not in columns:
            continue
        old = dict(zip(rows_before, np.asarray(column.values).tolist(), strict=True))
        new = dict(zip(rows_after, np.asarray(after[column.name]).tolist(), strict=True))
        usual = 1e-3 * typical(column.values)
        for row in old | new:
            yield _shift(name, row, column.name, old.get(row, absent), new.get(row, absent), usual, column.unit, known)


def _row_names(table: Table) -> list[str]:
    label_columns = [column.values for column in table.columns[: table.keys]]
    return [" / ".join(labels) for labels in zip(*label_columns, strict=True)]


def _shift(
    table: str,
    row: str,
    column: str,
    base: float,
    value: float,
    usual: float,
    unit: str,
    known: Mapping[tuple[str, str], float],
) -> Shift:
    base, value = (number if abs(number) < inf else nan for number in (base, value))
    change = value - base
    if not isfinite(change):
        change = known.get((table, row), nan)
    elif abs(change) <= _ROUNDING * max(abs(base), usual):
        change = 0.0
    return Shift(table, row, column, base, value, change, unit)
