"""The checker of `Scenario results` and `Sweeps`. It shares no code with what compares."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from xlsolve.arrays import Floats, Indices, ratio, typical
from xlsolve.models.model import Comparison
from xlsolve.models.stated import derived, mismatch
from xlsolve.report import Condition, Report, Table
from xlsolve.scenarios.rows import RowNames
from xlsolve.tables.labels import key

COMPARED = "Scenario results has each figure once, beside the base's"
_ROUNDING = 2e-11
"""A change of up to this share is given as none. One in an infinite figure sums up to a hundred such."""

Place = tuple[str, tuple[str, ...], str]
"""A table, the keys of a row's labels, and a column."""


def places(results: Table, rows: Indices, names: RowNames, base: Report) -> list[Place]:
    """Of these rows of `Scenario results`. A name that can be read in two ways, or in none, gets no labels."""
    keys = {table.name: table.keys for table in base.tables}
    tables, row_names, columns = results["Table"], results["Row"], results["Column"]
    readings = (names.readings(row_names[row], keys.get(tables[row], 1)) for row in rows)
    return [
        (tables[row], found[0] if len(found) == 1 else (), columns[row])
        for row, found in zip(rows, readings, strict=True)
    ]


def check_comparison(
    results: Table,
    rows: Indices,
    at: Sequence[Place],
    comparison: Comparison[Any],
    reports: tuple[Report, Report],
    due_changes: Mapping[tuple[str, str], Floats],
) -> list[Condition]:
    """One scenario's rows, which stand `at` these places, against the base's report and its own."""
    before, after = (_figures(report, comparison) for report in reports)
    listed = {place: position for position, place in enumerate(at)}
    due = np.array(
        [[side.get(place, 0 if place[0] == "Flows" else np.nan) for place in at] for side in (before, after)]
    )
    stated = np.array([results[name][rows] for name in ("Base", "Value")])
    copied = mismatch(stated, due).max(axis=0, initial=0)
    copied[[not place[1] or listed[place] != position for position, place in enumerate(at)]] = 1
    in_scope = {place for place in before if place[0] == "Summary"} | {
        place for place in before | after if place[0] != "Summary" and place[0] in reports[1].by_name()
    }
    finite = (
        place
        for place in in_scope - listed.keys()
        if np.isfinite([s.get(place, np.nan) for s in (before, after)]).any()
    )
    missing = sorted(finite)

    change, size = stated[1] - stated[0], np.abs(stated).max(axis=0, initial=0)
    usual = {
        (t.name, c.name): 1e-3 * typical(c.values)
        for t in reports[0].tables
        for c in t.columns
        if c.name in comparison.columns.get(t.name, ())
    }
    size = np.fmax(size, [usual.get(place[::2], 1e-2 * (place[0] == "Summary")) for place in at])
    allowance = np.full(len(at), _ROUNDING)
    for (table, row), (infinite_change, its_size) in due_changes.items():
        for position in (n for place, n in listed.items() if place[:2] == (table, (key(row),)) and np.isnan(change[n])):
            change[position], size[position], allowance[position] = infinite_change, its_size, 100 * _ROUNDING
    given = results["Change"][rows]
    share = np.where((stated[0] == 0) & (given == 0), 0, ratio(given, np.abs(stated[0]), np.nan))
    arithmetic = np.maximum(mismatch(given, change, size) - allowance, mismatch(results["Percentage"][rows], share))

    def where(n: int) -> str:
        if n >= len(at):
            return f"{missing[n - len(at)][2]} of {' / '.join(missing[n - len(at)][1])}, which is missing"
        return f"{results['Column'][rows[n]]} of {results['Row'][rows[n]]} on {results['Table'][rows[n]]}"

    return [
        derived(COMPARED, np.append(copied, np.ones(len(missing))), where),
        derived("Each change and percentage is as stated", arithmetic, where),
    ]


def check_sweeps(sweeps: Table, results: Table, steps: Mapping[str, tuple[str, float]]) -> Condition:
    """`steps` has each step's sweep and value, by the name of its scenario."""
    labels = zip(results["Scenario"], results["Table"], results["Row"], results["Value"].tolist(), strict=True)
    headlines = {(scenario, row): value for scenario, table, row, value in labels if table == "Summary"}
    stated = sorted(range(len(sweeps)), key=lambda row: (sweeps["Scenario"][row], sweeps["Swept value"][row]))
    names, figures = sorted(steps, key=steps.__getitem__), sweeps.columns[3:]
    due = [[steps[name][1], *(headlines.get((name, column.name), np.nan) for column in figures)] for name in names]
    errors = mismatch(np.column_stack([sweeps["Swept value"], *(c.values for c in figures)])[stated], np.array(due))
    return derived("Sweeps repeats Scenario results", errors, lambda step, _: names[step])


def _figures(report: Report, comparison: Comparison[Any]) -> dict[Place, float]:
    figures: dict[Place, float] = {
        ("Summary", (key(value.name),), "Value"): value.value for value in report.values if value.modelled
    }
    for table in (table for table in report.tables if table.name in comparison.columns):
        rows = list(zip(*(map(key, column.values) for column in table.columns[: table.keys]), strict=True))
        for column in comparison.columns[table.name]:
            figures.update(zip(((table.name, row, column) for row in rows), table[column].tolist(), strict=True))
    return figures
