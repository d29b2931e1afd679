"""What the tables of one workbook say of the labels that may be totals or parts. One table alone cannot settle it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from xlsolve.core.faults import Message
from xlsolve.core.wording import quoted
from xlsolve.tables.labels import key

_BEYOND_CHANCE = 5
"""Figures that are sums, after which a label with no word for a total is queried. Small examples reach four."""
_WITH_MEANS = 3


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
    means: int = 0
    """How many of its figures are the averages of the others, as a total's shares and freights are."""
    is_summed: bool = False
    """By a formula."""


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
        """The labels that were read, though their figures are sums beyond chance."""
        for entries in (entries for label, entries in self.entries.items() if label not in self.data):
            if not all(entry.is_data for entry in entries):
                continue
            sums, means = sum(entry.sums or 0 for entry in entries), sum(entry.means for entry in entries)
            is_always = len(entries) > 1 and all(entry.sums is not None or entry.means for entry in entries)
            is_likely = sums >= _BEYOND_CHANCE or (is_always and sums and means and sums + means >= _WITH_MEANS)
            if is_likely or any(entry.is_summed for entry in entries):
                label = next(entry.label for entry in entries if entry.sums)
                text = f"{quoted(label.text)} is read like any other label, but its figures are the sum of others."
                remedy = "If it is a total, they are counted twice: delete it on every sheet."
                yield replace(label, text=f"{text} {remedy}")
