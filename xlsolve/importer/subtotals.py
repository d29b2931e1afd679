"""Subtotals within a matrix that only their figures give away, such as `C Manufacturing` above its branches."""

import numpy as np

from xlsolve.core.arrays import Floats, blank_as, positions
from xlsolve.importer.picking import CLOSE
from xlsolve.importer.table import Line, Table, misfit

_MOST_RUNS = 3


def paired_subtotals(table: Table) -> list[int]:
    """The rows of the supposed industries whose row and column are both sums of their neighbours'."""
    across = _sums_of_neighbours(table.flows)
    if not across:
        return []
    outlays = np.vstack([table.flows, *(line.values for line in table.other_rows)])
    return [table.rows[n] for n in sorted(across & _sums_of_neighbours(outlays.T))]


def unpaired_subtotals(table: Table) -> list[Line]:
    """The rows without a column that are sums of their neighbours."""
    lines = {line.index: line for line in table.other_rows if not line.role and line.index <= table.area.rows.stop}
    if not lines:
        return []
    rows = sorted([*table.rows, *lines])
    found = _sums_of_neighbours(blank_as(table.values[np.ix_(rows, table.columns)], 0))
    return [lines[rows[n]] for n in sorted(found) if rows[n] in lines]


def _sums_of_neighbours(matrix: Floats) -> set[int]:
    """The rows that equal a run of two or more rows just above or below. Lesser subtotals are found first."""
    found: set[int] = set()
    sizes = matrix.sum(axis=1)
    for n in np.argsort(sizes, kind="stable").tolist():
        if sizes[n] <= 0:
            continue
        for side in (np.arange(n - 1, -1, -1), np.arange(n + 1, len(sizes))):
            run = side[sizes[side] != 0]
            run = run[~np.isin(run, list(found))] if found else run
            ends = positions(np.abs(np.cumsum(sizes[run]) - sizes[n]) <= CLOSE * sizes[n])[:_MOST_RUNS]
            if any(end and misfit(matrix[run[: end + 1]].sum(axis=0), matrix[n]) < CLOSE for end in ends):
                found.add(n)
                break
    return found
