"""Which flows are not unique, and how far that leaves a total of theirs open.

Another equilibrium differs from this one by a circulation on arcs whose gap is zero and whose cost is a straight
line. It may change used arcs either way, and may only add to unused ones.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from xlsolve.core.arrays import Floats, Indices, Mask
from xlsolve.models.spatial.exact.network import Point
from xlsolve.models.spatial.exact.newton import factorise_sparse
from xlsolve.models.spatial.exact.scales import Scales

_TIE = 1e-11
_MOVES, _ADDS_UP = 1e-7, 1e-9
"""Below these shares of a random circulation, a change in one flow or in a total is rounding error."""


@dataclass(frozen=True)
class Ties:
    """The other equilibria. But for `loose`, arrays cover the loose arcs alone, with flows measured in money."""

    loose: Mask
    money: Floats
    """For a unit of each flow."""
    flow: Floats
    balances: sparse.csc_array
    circulations: Floats
    """(2, loose arcs), drawn at random. A total that neither changes is the same in every equilibrium."""

    def vary(self, weights: Floats, group: Indices, groups: int) -> Mask:
        """For each group of arcs, whether the weighted sum of their flows differs between equilibria."""
        weight, group = weights[self.loose] / self.money, group[self.loose]
        changes = [np.bincount(group, weight * circulation, groups) for circulation in self.circulations]
        return np.abs(changes).max(axis=0) > _ADDS_UP * np.bincount(group, np.abs(weight), groups)

    def varies(self, weights: Floats) -> bool:
        return bool(self.vary(weights, np.zeros(len(weights), dtype=int), 1)[0])

    def leeway(self, weights: Floats) -> tuple[float, float]:
        """How far a weighted sum that varies can fall and rise. NaN if that was not found."""
        from scipy.optimize import linprog  # Slow to import, and seldom needed.

        weight, size = weights[self.loose] / self.money, self.flow.max() or 1.0
        bounds = np.column_stack([-self.flow / size, np.full(len(weight), np.inf)])
        largest, balanced = np.abs(weight).max(), np.zeros(self.balances.shape[0])

        def furthest(sign: int) -> float:
            result = linprog(sign * weight / largest, A_eq=self.balances, b_eq=balanced, bounds=bounds)
            return -result.fun * largest * size if result.success else np.inf if result.status == 3 else np.nan

        return furthest(1), furthest(-1)


def find_ties(point: Point, other_prices: Floats, scales: Scales) -> tuple[Point, Ties]:
    """The point with all tied routes listed, and how it can change. Both sets of prices must support it."""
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
    money = np.maximum.reduceat(np.abs(matrix.data), matrix.indptr[:-1])
    matrix.data /= np.repeat(money, np.diff(matrix.indptr))
    circulations = _circulations(matrix)
    moving = np.abs(circulations).max(axis=0) > _MOVES
    if (moving & ~used[tied]).any():
        moving[moving] = _can_move(matrix[:, np.flatnonzero(moving)], used[tied][moving])
        circulations[:, moving] = _circulations(matrix[:, np.flatnonzero(moving)])
        moving &= np.abs(circulations).max(axis=0) > _MOVES
    loose = np.zeros(len(arcs), dtype=bool)
    loose[tied] = moving
    money, balances = money[moving], matrix[:, np.flatnonzero(moving)]
    return point, Ties(loose, money, point.flow[loose] * money, balances, circulations[:, moving])


def _circulations(matrix: sparse.csc_array) -> Floats:
    """Two random vectors' projections on the null space. They are zero just in the columns that take no part in it."""
    nodes, arcs = matrix.shape
    if not arcs:
        return np.zeros((2, 0))
    solve = factorise_sparse(matrix, np.ones(arcs), np.zeros(nodes))
    vectors = np.random.default_rng(0).standard_normal((2, arcs))
    for vector in vectors:
        for _ in range(3):
            vector -= matrix.T @ solve(matrix @ vector)
    return vectors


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
