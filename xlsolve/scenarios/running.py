"""Solving a workbook's base and its scenarios, here or wherever a pool puts them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlsolve.faults import Log
from xlsolve.outcome import Outcome
from xlsolve.progress import Progress, silent
from xlsolve.report import Report
from xlsolve.scenarios.comparing import Compared, Shift, shifts
from xlsolve.scenarios.editing import edited
from xlsolve.scenarios.reading import Edit
from xlsolve.scenarios.reporting import with_scenarios
from xlsolve.solving import Case, build_case, failure, solve_case
from xlsolve.tables.table import Inputs

Spread = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[tuple[int, Any]]]
"""Applies a function to items, and yields each one's position with its result or its exception, in any order."""


def in_turn(function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[tuple[int, Any]]:
    return enumerate(map(function, items))


@dataclass(frozen=True)
class _Task:
    inputs: Inputs
    edits: Sequence[Edit]
    base: Report
    """Only what is compared."""
    base_problem: Any
    """None unless the model's comparison needs it."""
    keep_tables: bool


def solve_with_scenarios(case: Case, progress: Progress, spread: Spread = in_turn, keep_tables: bool = True) -> Outcome:
    """Without `keep_tables`, a scenario's outcome has its headline figures alone."""
    outcome = solve_case(case, progress)
    if not case.scenarios or not outcome.report.tables:
        return outcome
    inputs = replace(case.inputs, grids={})
    base = replace(outcome.report, tables=[t for t in outcome.report.tables if t.name in case.model.comparison.columns])
    base_problem = case.problem if case.model.comparison.changes else None
    tasks = (_Task(inputs, scenario.edits, base, base_problem, keep_tables) for scenario in case.scenarios)
    done: dict[int, Compared] = {}
    for position, result in spread(_solve_scenario, tasks):
        ended, moved = (failure(result, outcome.model), []) if isinstance(result, Exception) else result
        done[position] = Compared(case.scenarios[position], ended, moved)
        progress(f"Solved {len(done):,} of {len(case.scenarios):,} scenarios")
    return with_scenarios(outcome, case, [done[position] for position in sorted(done)])


def _solve_scenario(task: _Task) -> tuple[Outcome, list[Shift]]:
    try:
        case = build_case(edited(task.inputs, task.edits), Log(), scenarios=False)
        outcome = solve_case(case, silent)
        if not outcome.report.tables:
            return outcome, []
        found = shifts(case.model, task.base_problem, task.base, case.problem, outcome.report)
    except Exception as error:
        return failure(error, task.inputs.settings["Model"]), []
    return outcome if task.keep_tables else outcome.without_tables(), found
