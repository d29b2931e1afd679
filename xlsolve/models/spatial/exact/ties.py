"""Which flows are not unique.

Another equilibrium differs from this one by a circulation on arcs whose gap is zero and whose cost is a straight
line. It may change used arcs either way, and may only add to unused ones.
"""

import numpy as np
from scipy import sparse

from xlsolve.arrays import Floats, Mask
from xlsolve.models.spatial.exact.network import Point
from xlsolve.models.spatial.exact.newton import factorise_sparse
from xlsolve.models.spatial.exact.scales import Scales

_TIE = 1e-11


def loose_arcs(point: Point, other_prices: Floats, scales: Scales) -> tuple[Point, Mask]:
    """The point with all tied routes listed, and its arcs that can change. Both sets of prices must support it."""
    network = point.arcs.network
    gaps = point.arcs.unlisted_gaps(other_prices)
    point = point.with_routes(np.flatnonzero(gaps <= 3 * _TIE * scales.levels(other_prices)[network.sink][:, None, :]))
    arcs, used = point.arcs, point.flow > 0
    tied = arcs.slope == 0
    tied[network.curved] = False
    for prices in (point.prices, other_prices):
        tied &= used | (arcs.gaps(point.flow, prices) <= _TIE * scales.arc_levels(arcs, prices))

    # In money, all entries are of one order whatever the units.
    matrix = sparse.csc_array(sparse.diags_array(scales.level[:-1]) @ arcs.matrix[:, np.flatnonzero(tied)])
    matrix.data /= np.repeat(np.maximum.reduceat(np.abs(matrix.data), matrix.indptr[:-1]), np.diff(matrix.indptr))
    moving = _on_a_circulation(matrix)
    if (moving & ~used[tied]).any():
        moving[moving] = _can_move(matrix[:, np.flatnonzero(moving)], used[tied][moving])
        moving[moving] = _on_a_circulation(matrix[:, np.flatnonzero(moving)])
    loose = np.zeros(len(arcs), dtype=bool)
    loose[tied] = moving
    return point, loose


def _on_a_circulation(matrix: sparse.csc_array) -> Mask:
    """The columns that take part in the null space: where a random vector's projection on it is not zero."""
    nodes, arcs = matrix.shape
    if not arcs:
        return np.zeros(0, dtype=bool)
    solve = factorise_sparse(matrix, np.ones(arcs), np.zeros(nodes))
    vectors = np.random.default_rng(0).standard_normal((2, arcs))
    for vector in vectors:
        for _ in range(3):
            vector -= matrix.T @ solve(matrix @ vector)
    return np.abs(vectors).max(axis=0) > 1e-7


def _can_move(matrix: sparse.csc_array, used: Mask) -> Mask:
    """The used arcs, and those unused ones that some circulation adds to without taking from any other."""
    from scipy.optimize import linprog  # Slow to import, and seldom needed.

    unused = np.flatnonzero(~used)
    arcs = len(used)
    bounds = [(None, None) if is_used else (0, None) for is_used in used] + [(0, 1)] * len(unused)
    result = linprog(
        np.concatenate([np.zeros(arcs), -np.ones(len(unused))]),
        A_eq=sparse.hstack([matrix, matrix[:, unused]]),
        b_eq=np.zeros(matrix.shape[0]),
        bounds=bounds,
    )
    moves = np.ones(arcs, dtype=bool)
    if result.success:  # Otherwise all stay in doubt, and are reported as not unique.
        moves[unused] = result.x[arcs:] > 0.5
    return moves
