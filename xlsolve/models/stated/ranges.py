"""Whether prices that support a plan are the lowest, or the highest, that do.

The conditions each tie one price to another, so the lowest and the highest of all prices are reached together. Prices
are at such an end exactly if the conditions that hold with equality there leave no direction to move further.
"""

import numpy as np

from xlsolve.core.arrays import Floats, Indices, Mask

TIGHT = 1e-7
"""A gap below this share of the prices in it counts as none."""
_LESS = 1 - 1e-9
_SPARE_SWEEPS = 1000


def can_move(follower: Indices, leader: Indices, factor: Floats, both_ways: Mask, size: Floats, held: Mask) -> Mask:
    """Some of the prices that could still move, if any can.

    A follower may move at most `factor` times as far as its leader, and exactly so far if `both_ways`. Each price that
    is not `held` starts with a move of its own size, which the conditions cut back. Were there a direction, it could be
    stretched until it met one price's start, and that price would never be cut.
    """
    follower, leader = np.append(follower, leader[both_ways]), np.append(leader, follower[both_ways])
    factor = np.append(factor, 1 / factor[both_ways])
    start = np.where(size > 0, size, 1)
    move = np.where(held, 0, start)
    for _ in range(len(move) + _SPARE_SWEEPS):
        uncut = move >= _LESS * start
        allowed = factor * move[leader]
        cutting = allowed < _LESS * move[follower]
        if not uncut.any() or not cutting.any():
            return uncut
        np.minimum.at(move, follower[cutting], allowed[cutting])
        move[move < 1e-30 * start] = 0  # Round a loop that loses, a move dwindles for ever.
    return np.zeros(len(move), dtype=bool)
