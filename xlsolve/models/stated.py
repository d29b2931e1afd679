"""What the checkers share: reading result tables by label, and comparing figures."""

from collections.abc import Sequence

import numpy as np

from xlsolve.arrays import Floats, Indices, ratio
from xlsolve.report import Table, pick
from xlsolve.tables.labels import key


def locate(labels: Sequence[str], names: Sequence[str]) -> Indices:
    """The position of each label among the names."""
    positions = {key(name): position for position, name in enumerate(names)}
    return np.array([positions[key(label)] for label in labels], dtype=int)


def align(table: Table, *keys: tuple[Sequence[str], Indices | None]) -> dict[str, Floats]:
    """The table's figures for the wanted rows, given as names and positions (None for all) for each label column.

    A row that the table lacks is NaN throughout.
    """
    labels = (map(key, column.values) for column in table.columns[: len(keys)])
    stated = {row: position for position, row in enumerate(zip(*labels, strict=True))}
    wanted = (map(key, names if chosen is None else pick(names, chosen)) for names, chosen in keys)
    rows = [stated.get(row, -1) for row in zip(*wanted, strict=True)]
    figures = (column for column in table.columns[len(keys) :] if isinstance(column.values, np.ndarray))
    return {column.name: np.append(column.values, np.nan)[rows] for column in figures}


def align_matrix(table: Table, down: Sequence[str]) -> Floats:
    """The figures of a table with one label column and a column for each thing across, in the order of `down`."""
    values = np.array([column.values for column in table.columns[1:]]).T
    labels = table.columns[0].values
    return values if labels == down else values[locate(down, labels)]


def relative(stated: Floats, due: Floats) -> Floats:
    """The difference as a share of the larger figure."""
    return ratio(np.abs(stated - due), np.maximum(np.abs(stated), np.abs(due)))
