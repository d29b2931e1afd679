"""Telling a row or a column of totals from data, by its name and its figures."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from xlsolve.arrays import Floats
from xlsolve.tables.cells import Cells
from xlsolve.tables.labels import key
from xlsolve.tables.numbers import readings

Place = tuple[int, int]

_WORDS = ("total", "totals", "sum", "grand total", "subtotal", "итого", "всего", "сумма", "insgesamt", "summe")
_HINT = re.compile(rf"\b({'|'.join(_WORDS)}|all)\b", re.IGNORECASE)
_EXACT = {key(word) for word in _WORDS}


def is_total(text: str) -> bool:
    return key(text).rstrip(":") in _EXACT


def without_totals(
    cells: Cells,
    labels: Sequence[Place],
    figures: Callable[[int], list[Any]],
    is_known: Callable[[str], bool],
    defining: bool,
) -> list[int]:
    """Which of these rows or columns are data, given the cell of each one's label and a way to its figures.

    `Total` never is. A name such as `Total supply` is not either, if its figures are the sum of the others, or of those
    since the last subtotal. Where new labels are defined, a wrong sum under `Total` is queried.
    """
    names = [cells.peek(*place) for place in labels]
    suspects = {n for n, name in enumerate(names) if (is_total(name) or _HINT.search(name)) and not is_known(name)}
    if not suspects:
        return list(range(len(labels)))
    totals: list[int] = []
    values = np.array([[_value(cell) for cell in figures(n)] for n in range(len(labels))])
    for line in sorted(suspects):
        others = [n for n in range(len(labels)) if n != line and n not in totals and not is_total(names[n])]
        groups = [
            others,
            [n for n in others if n not in suspects],
            [n for n in others if max(totals, default=-1) < n < line],
        ]
        if is_total(names[line]):
            totals.append(line)
            if (
                defining
                and values[line].any()
                and not any(_sums(values[line], values[group]).any() for group in groups)
            ):
                text = "This was passed over as a total, but is not the sum of the others. If it is data, rename it."
                cells.warn(*labels[line], text)
        elif values[line].any() and any(
            len(group) > 1 and 2 * _sums(values[line], values[group]).mean() >= 1 for group in groups
        ):
            totals.append(line)
    return sorted(set(range(len(labels))) - set(totals))


def _sums(stated: Floats, parts: Floats) -> Floats:
    """For each figure stated, whether it is the sum, but for the rounding of a published table."""
    return np.isclose(parts.sum(axis=0), stated, rtol=0.005, atol=0)[stated != 0]


def _value(cell: Any) -> float:
    if isinstance(cell, str):
        return min(readings(cell).values(), default=0.0) if cell else 0.0
    return float(cell) if type(cell) in (float, int) else 0.0
