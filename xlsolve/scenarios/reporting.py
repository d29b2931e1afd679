"""The scenarios' tables, their sentences on `Summary`, and the charts of sweeps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice
from math import isfinite

import numpy as np

from xlsolve.charts import MOST_SERIES, Chart
from xlsolve.faults import Message
from xlsolve.outcome import Outcome
from xlsolve.report import ERROR, SHARE, Column, Table
from xlsolve.scenarios.comparing import SUMMARY, Shift
from xlsolve.scenarios.reading import Scenario
from xlsolve.solving import Case
from xlsolve.wording import counted, figure, listing

_MOST_ROWS = 500_000
_MOST_TOLD, _MOVERS, _MOST_CHARTED = 8, 3, 4

Result = tuple[Scenario, Outcome, list[Shift]]


def with_scenarios(base: Outcome, case: Case, solved: Sequence[tuple[Outcome, list[Shift]]]) -> Outcome:
    results = [(scenario, *result) for scenario, result in zip(case.scenarios, solved, strict=True)]
    warnings = [*base.warnings, *_warnings(base, results)]
    sweeps = [list(steps) for name, steps in groupby(results, key=lambda result: result[0].sweep) if name]
    listed = results
    if sum(len(found) for _, _, found in results) > _MOST_ROWS:
        listed = [(s, outcome, [shift for shift in found if shift.table == SUMMARY]) for s, outcome, found in results]
        text = (
            f"There are over {_MOST_ROWS:,} figures, so Scenario results has the headline ones alone. --json has all."
        )
        warnings.append(replace(case.scenarios[0].place, text=text))
    tables = [_statuses(results), _side_by_side(listed), *([_sweeps(base, sweeps)] if sweeps else [])]
    lead = next(iter(case.model.comparison.columns.items()))
    return replace(
        base,
        report=replace(base.report, tables=[*base.report.tables, *tables]),
        warnings=warnings,
        scenarios={scenario.name: outcome for scenario, outcome, _ in results},
        scenario_story=list(_story(results)),
        scenario_charts=[chart for steps in sweeps[:_MOST_CHARTED] for chart in _charts(steps, lead[0], lead[1][0])],
    )


def _warnings(base: Outcome, results: Sequence[Result]) -> Iterator[Message]:
    """For a sweep, one of each kind."""
    for _, group in groupby(results, key=lambda result: result[0].sweep or result[0].name):
        steps = list(group)
        if failed := [(scenario, outcome) for scenario, outcome, _ in steps if outcome.errors]:
            scenario, outcome = failed[0]
            text = (
                f"There is no result for {listing(s.name for s, _ in failed)} ({outcome.status}). {outcome.errors[0]}"
            )
            yield replace(scenario.place, text=text)
        news = ((s, warning) for s, outcome, _ in steps for warning in outcome.warnings if warning not in base.warnings)
        for scenario, warning in islice(news, 1 if steps[0][0].sweep else 3):
            yield replace(scenario.place, text=f"In {scenario.name}: {warning}")


def _statuses(results: Sequence[Result]) -> Table:
    residuals = [np.nan if outcome.residual is None else outcome.residual for _, outcome, _ in results]
    return Table(
        "Scenario status",
        "How each scenario ended. Each was validated, solved and checked like the base.",
        [
            Column("Scenario", [scenario.name for scenario, _, _ in results]),
            Column("Status", [outcome.status.value for _, outcome, _ in results]),
            Column("Largest error", np.array(residuals), ERROR),
            Column("Reason", [str(outcome.errors[0]) if outcome.errors else "" for _, outcome, _ in results]),
        ],
    )


def _side_by_side(results: Sequence[Result]) -> Table:
    found = [shift for _, _, shifts in results for shift in shifts]
    figures = {"Base": "base", "Value": "value", "Change": "change", "Percentage": "share"}
    return Table(
        "Scenario results",
        "Each scenario's figures beside the base's. A change in consumers' surplus is given even where the surplus "
        "itself is infinite.",
        [
            Column("Scenario", [scenario.name for scenario, _, shifts in results for _ in shifts]),
            *(Column(name, [getattr(shift, name.lower()) for shift in found]) for name in ("Table", "Row", "Column")),
            *(
                Column(
                    name, np.array([getattr(shift, part) for shift in found], dtype=float), SHARE * (part == "share")
                )
                for name, part in figures.items()
            ),
        ],
        keys=4,
    )


def _sweeps(base: Outcome, sweeps: Sequence[Sequence[Result]]) -> Table:
    steps = [step for sweep in sweeps for step in sweep]
    values = [{value.name: value.value for value in outcome.report.values} for _, outcome, _ in steps]
    return Table(
        "Sweeps",
        "The headline figures at each step of a sweep. The other figures are on Scenario results.",
        [
            Column("Scenario", [scenario.sweep for scenario, _, _ in steps]),
            Column("Swept value", np.array([scenario.swept for scenario, _, _ in steps])),
            Column("Status", [outcome.status.value for _, outcome, _ in steps]),
            *(
                Column(h.name, np.array([found.get(h.name, np.nan) for found in values]), h.unit)
                for h in base.report.values
            ),
        ],
        keys=2,
    )


def _movers(shifts: Sequence[Shift]) -> list[Shift]:
    """Flows are left out, since a route that switches would always come first."""
    moved = [shift for shift in shifts if shift.weight and shift.table not in ("Flows", "Welfare")]
    return sorted(moved, key=lambda shift: -shift.weight)


def _story(results: Sequence[Result]) -> Iterator[tuple[str, list[str]]]:
    """A sweep is told by its last step. The scenario that moves a figure furthest comes first."""
    last_steps = list(
        {scenario.sweep or scenario.name: (scenario, outcome, found) for scenario, outcome, found in results}.values()
    )
    last_steps.sort(key=lambda result: -max((shift.weight for shift in _movers(result[2])), default=0))
    for scenario, outcome, found in last_steps[:_MOST_TOLD]:
        if outcome.errors:
            yield scenario.name, [f"No result: {outcome.status}."]
            continue
        lines = [_moved(shift) for shift in _movers(found)[:_MOVERS]]
        gains = [
            f"{shift.row.lower()} {_signed(shift.change)}"
            for shift in found
            if shift.table == "Welfare" and shift.change
        ]
        lines += [f"Change in welfare: {', '.join(gains)}."] * bool(gains)
        yield scenario.name, lines or ["No price or quantity changes."]
    if more := len(last_steps[_MOST_TOLD:]):
        yield counted(more, "other"), ["See Scenario results."]


def _moved(shift: Shift) -> str:
    base, value = (
        f"{number:.2%}" if shift.unit == SHARE else figure(number, 4) for number in (shift.base, shift.value)
    )
    return f"{shift.name}: {base} to {value}" + (
        f" ({shift.share:+.1%})." if isfinite(shift.share) and shift.unit != SHARE else "."
    )


def _signed(change: float) -> str:
    return f"{'+' * (change > 0)}{figure(change, 4)}" if isfinite(change) else "not known"


def _charts(steps: Sequence[Result], table: str, column: str) -> Iterator[Chart]:
    """The model's leading figures that move most, and the headline figure that does."""
    x = Column("Swept value", np.array([scenario.swept for scenario, _, _ in steps]))
    by_step = [{(shift.table, shift.column, shift.row): shift for shift in found} for _, _, found in steps]
    ranked = sorted((shift for found in by_step for shift in found.values()), key=lambda shift: -shift.weight)
    for place, most in (((table, column), MOST_SERIES), ((SUMMARY, "Value"), 1)):
        units = {shift.row: shift.unit for shift in ranked if (shift.table, shift.column) == place}
        series = [
            Column(
                row,
                np.array([found[*place, row].value if (*place, row) in found else np.nan for found in by_step]),
                unit,
            )
            for row, unit in islice(units.items(), most)
        ]
        if series:
            measure = series[0].name if place[0] == SUMMARY else column
            which = f", the {most} of {len(units):,} that move most" * (1 < most < len(units))
            yield Chart(f"{steps[0][0].sweep}: {measure.lower()}{which}", "lines", x, series, measure)
