"""What xlsolve tells the user about a workbook, and the errors that carry it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Message:
    """A fault or a warning in plain words, with its place where one cell or sheet is to blame."""

    text: str
    sheet: str | None = None
    cell: str | None = None

    @property
    def place(self) -> str:
        return "!".join(part for part in (self.sheet, self.cell) if part)

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if self.place else self.text


@dataclass(frozen=True)
class Finding:
    """A line of `Diagnostics`."""

    topic: str
    outcome: str
    detail: str = ""


class XlsolveError(Exception):
    """An expected failure. Each of its faults says what was found and what to do."""

    def __init__(self, faults: str | Iterable[Message]) -> None:
        self.faults = (Message(faults),) if isinstance(faults, str) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InvalidInput(XlsolveError):
    """The workbook or the command is at fault. Nothing is written."""


class Declined(InvalidInput):
    """The results cannot go where they were asked to, or would replace the user's work. The input may be sound."""


class SystemFault(XlsolveError):
    """The machine is at fault: a full disk, a locked file, a folder that cannot be written to."""


class Unsolved(XlsolveError):
    """The inputs are sound, but there is no result to give."""

    def __init__(self, faults: str | Iterable[Message], findings: Sequence[Finding] = ()) -> None:
        super().__init__(faults)
        self.findings = tuple(findings)


class NoSolution(Unsolved):
    """The model has no equilibrium, for the reasons given."""


class NotConverged(Unsolved):
    """The method stopped without a result that passes the checker."""


class Log:
    """Collects the faults and warnings of one workbook, so that all are reported in one run.

    A cell is blamed once: its first fault is the cause, and later ones would be its echoes.
    """

    MOST_PER_SHEET = 200

    def __init__(self, warnings: Iterable[Message] = ()) -> None:
        self.faults: list[Message] = []
        self.warnings = list(warnings)
        self._warned = set(self.warnings)
        self._blamed: set[object] = set()
        self._counts: Counter[str | None] = Counter()

    def fault(self, message: Message) -> None:
        identity = message.place if message.cell else message
        if identity in self._blamed:
            return
        self._blamed.add(identity)
        self._counts[message.sheet] += 1
        if self._counts[message.sheet] <= self.MOST_PER_SHEET:
            self.faults.append(message)

    def warn(self, message: Message) -> None:
        if message not in self._warned:
            self._warned.add(message)
            self.warnings.append(message)

    def absorb(self, other: "Log") -> None:
        self.faults += other.faults
        for message in other.warnings:
            self.warn(message)
        self._blamed |= other._blamed
        self._counts += other._counts

    def raise_faults(self) -> None:
        unlisted = [
            Message(f"{count - self.MOST_PER_SHEET:,} more cells are at fault. Mend those listed and run again.", sheet)
            for sheet, count in self._counts.items()
            if count > self.MOST_PER_SHEET
        ]
        if self.faults:
            raise InvalidInput([*self.faults, *unlisted])
