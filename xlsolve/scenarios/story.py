"""What each scenario moves most, in sentences for `Summary` and the terminal."""

from collections.abc import Sequence
from math import isfinite

from xlsolve.report import SHARE
from xlsolve.scenarios.comparing import Compared, Shift
from xlsolve.wording import counted, figure

_MOST_TOLD, _MOST_MOVERS = 8, 3


def story(results: Sequence[Compared]) -> list[tuple[str, list[str]]]:
    """A sweep is told by its last step. The scenario that moves a figure furthest comes first."""
    last_steps = {result.family: result for result in results}
    ranked = sorted(last_steps.values(), key=_furthest_move, reverse=True)
    told = [(result.scenario.name, _sentences(result)) for result in ranked[:_MOST_TOLD]]
    if len(ranked) > _MOST_TOLD:
        told.append((counted(len(ranked) - _MOST_TOLD, "other"), ["See Scenario results."]))
    return told


def _movers(result: Compared) -> list[Shift]:
    """Flows are left out, since a route that switches would always come first."""
    moved = [shift for shift in result.shifts if shift.weight and shift.table not in ("Flows", "Welfare")]
    return sorted(moved, key=lambda shift: -shift.weight)


def _furthest_move(result: Compared) -> float:
    return max((shift.weight for shift in _movers(result)), default=0)


def _sentences(result: Compared) -> list[str]:
    if result.outcome.errors:
        return [f"No result: {result.outcome.status}."]
    lines = [_moved(shift) for shift in _movers(result)[:_MOST_MOVERS]]
    if welfare := [shift for shift in result.shifts if shift.table == "Welfare" and shift.change]:
        gains = ", ".join(f"{shift.row.lower()} {_direction(shift.change)}" for shift in welfare)
        lines.append(f"Welfare: {gains}.")
    return lines or ["No price or quantity changes."]


def _moved(shift: Shift) -> str:
    if shift.unit == SHARE:
        return f"{shift.name}: {shift.base:.2%} to {shift.value:.2%}."
    percentage = f" ({shift.share:+.1%})" if isfinite(shift.share) else ""
    return f"{shift.name}: {figure(shift.base, 4)} to {figure(shift.value, 4)}{percentage}."


def _direction(change: float) -> str:
    """In words, since a minus sign can be left behind at the end of a line."""
    if not isfinite(change):
        return "not known"
    return f"{'up' if change > 0 else 'down'} {figure(abs(change), 4)}"
