"""What xlsolve tells the user about a workbook, and the errors that carry it."""

from collections.abc import Iterable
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


class XlsolveError(Exception):
    """An expected failure. Each of its faults says what was found and what to do."""

    def __init__(self, faults: str | Iterable[Message]) -> None:
        self.faults = (Message(faults),) if isinstance(faults, str) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InvalidInput(XlsolveError):
    """The workbook or the command is at fault. Nothing is written."""


class SystemFault(XlsolveError):
    """The machine is at fault: a full disk, a locked file, a folder that cannot be written to."""
