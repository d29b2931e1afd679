"""How the work on one workbook ended."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

from xlsolve.charts import Chart
from xlsolve.faults import Message
from xlsolve.report import COUNT, ERROR, MIXED, SHARE, Condition, Report


class Status(StrEnum):
    SOLVED = "solved"
    APPROXIMATE = "approximate"
    VALID = "valid"
    """Checked, and not solved."""
    INVALID = "invalid"
    NO_SOLUTION = "no solution"
    NOT_CONVERGED = "not converged"
    FAILED = "failed"
    """A fault of the machine's or of xlsolve's own."""

    @property
    def exit_code(self) -> int:
        return {"failed": 1, "invalid": 2, "no solution": 3, "not converged": 3}.get(self.value, 0)


@dataclass(frozen=True)
class Outcome:
    """Unless the status is `solved` or `approximate`, the report has findings at most: no figure is given."""

    status: Status
    model: str | None = None
    title: str = ""
    report: Report = field(default_factory=Report)
    conditions: Sequence[Condition] = ()
    tolerance: float = 0.0
    warnings: Sequence[Message] = ()
    errors: Sequence[Message] = ()
    units: dict[str, str] = field(default_factory=dict)
    scenarios: "Mapping[str, Outcome]" = field(default_factory=dict)
    scenario_story: Sequence[tuple[str, Sequence[str]]] = ()
    """A scenario's name, and what it moves most."""
    scenario_charts: Sequence[Chart] = ()
    declined: bool = False
    """The results had nowhere to go. For programs the status is `invalid`, though the input may be sound."""

    def without_tables(self) -> "Outcome":
        return replace(self, report=replace(self.report, tables=()))

    @property
    def residual(self) -> float | None:
        """The checker's largest relative error."""
        return max((condition.residual for condition in self.conditions), default=None)

    def unit(self, pattern: str) -> str:
        """A unit such as `{money} per {quantity}` in the user's words."""
        return "" if pattern in (COUNT, ERROR, MIXED, SHARE) else pattern.format_map(self.units)

    @property
    def word(self) -> str:
        """The status as people are told it."""
        return "not written" if self.declined else self.status.value

    @property
    def verdict(self) -> str:
        """The status in a sentence."""
        if self.declined:
            return "The results were not written, and no file was changed."
        if self.status is Status.SOLVED:
            error = f"largest relative error {self.residual:.1e}, tolerance {self.tolerance:g}"
            return f"An independent check confirms every equilibrium condition ({error})."
        return {
            Status.APPROXIMATE: "The method stopped after a set number of steps. The figures are not an exact answer.",
            Status.VALID: "The input has no faults. Whether it has an equilibrium is found by running it.",
            Status.INVALID: "Nothing was written.",
            Status.NO_SOLUTION: "The model has no equilibrium with these inputs.",
            Status.NOT_CONVERGED: "No result that passes the check was found, so none is given.",
            Status.FAILED: "The run did not finish.",
        }[self.status]
