"""The charts of sweeps."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from xlsolve.comparison.comparing import SUMMARY, Compared, Shift
from xlsolve.core.charts import MOST_SERIES, Chart
from xlsolve.core.report import Column

_MOST_CHARTED = 4


def sweep_charts(sweeps: Sequence[Sequence[Compared]], compared: Mapping[str, Mapping[str, str]]) -> list[Chart]:
    """For each sweep, the rows that move most in the first column compared, and the headline figure that does."""
    table, columns = next(iter(compared.items()))
    charts: list[Chart] = []
    for steps in sweeps[:_MOST_CHARTED]:
        charts += _chart(steps, table, *next(iter(columns.items())), MOST_SERIES)
        charts += _chart(steps, SUMMARY, "Value", "", 1)
    return charts


def _chart(steps: Sequence[Compared], table: str, column: str, called: str, most: int) -> Iterator[Chart]:
    """None, if the column has no figures."""
    by_step = [_by_row(step, table, column) for step in steps]
    ranked = sorted((shift for rows in by_step for shift in rows.values()), key=lambda shift: -shift.weight)
    units = {shift.row: shift.unit for shift in ranked}
    series = []
    for row, unit in islice(units.items(), most):
        values = [rows[row].value if row in rows else np.nan for rows in by_step]
        series.append(Column(row, np.array(values), unit))
    if series:
        measure = called or series[0].name
        title = f"{steps[0].scenario.sweep}: {measure.lower()}"
        if 1 < most < len(units):
            title += f", the {most} of {len(units):,} that move most"
        swept = Column("Swept value", np.array([step.scenario.swept for step in steps]))
        yield Chart(title, "lines", swept, series, measure)


def _by_row(step: Compared, table: str, column: str) -> dict[str, Shift]:
    return {shift.row: shift for shift in step.shifts if shift.table == table and shift.column == column}
