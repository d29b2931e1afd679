"""What the tables of one workbook say of the labels that may be totals or parts. One table alone cannot settle it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from xlsolve.faults import Message
from xlsolve.tables.labels import key
from xlsolve.wording import quoted

_BEYOND_CHANCE = 5
"""Figures that are sums, after which a label with no word for a total is queried. Small examples reach four."""


@dataclass(frozen=True)
class Entry:
    """A row or a column under such a label."""

    label: Message
    """Its place, with the label as the text."""
    sums: int | None
    """How many of its figures are sums of others. None if it is no total by its figures."""
    is_data: bool
    """Whether it was read."""
    is_small: bool = False
    """Its figures are too small to be even a wrong sum."""


@dataclass
class Ledger:
    data: set[str] = field(default_factory=set)
    """The keys of the labels that an earlier reading took for totals, and that other tables showed to be none."""
    parts: set[tuple[str, str]] = field(default_factory=set)
    """By their kinds and keys."""
    sums: set[str] = field(default_factory=set)
    """The labels that were passed over for their figures alone."""
    entries: defaultdict[str, list[Entry]] = field(default_factory=lambda: defaultdict(list))

    def note(self, entry: Entry) -> None:
        self.entries[key(entry.label.text)].append(entry)

    def mistaken(self) -> set[str]:
        """The labels that one table passed over as totals, and that another uses."""
        return {
            label
            for label, entries in self.entries.items()
            if not all(entry.is_data for entry in entries) and len({entry.label.sheet for entry in entries}) > 1
            if any(entry.is_data for entry in entries) or all(entry.is_small for entry in entries)
        } - self.data

    def likely_totals(self) -> Iterator[Message]:
        """The labels that were read, though they add up in every table."""
        for entries in self.entries.values():
            counts = [entry.sums for entry in entries if entry.is_data and entry.sums is not None]
            if len(counts) == len(entries) > 1 and sum(counts) >= _BEYOND_CHANCE:
                label = entries[0].label
                text = (
                    f"{quoted(label.text)} is read like any other label, but its figures are the sum of others in "
                    "every table. If it is a total, they are counted twice: put Total in its name."
                )
                yield Message(text, label.sheet, label.cell)
