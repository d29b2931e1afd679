"""The lowest and the highest prices that support a solution.

Given the flows, the prices must keep every gap at or above zero, and at zero on used arcs. Each such condition says
that one price can fall only so far as another does. So there is a greatest possible fall of every price at once, and
likewise a greatest rise, and both are found like shortest paths.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from xlsolve.core.arrays import Floats, Indices, Mask
from xlsolve.models.spatial.exact.network import Point
from xlsolve.models.spatial.exact.shortlist import least_per_node

_UNLIMITED = 1e200
_ROUNDING = 1e-13


@dataclass(frozen=True)
class PriceRange:
    """By node."""

    lowest: Floats
    highest: Floats
    bottomless: Mask
    """Where there is no lowest price, and `lowest` is the lowest that keeps rents from being needlessly negative."""


@dataclass(frozen=True)
class _Limits:
    """move[bound] ≤ room + factor · move[by], entry by entry."""

    bound: Indices
    by: Indices
    room: Floats
    factor: Floats


def price_range(point: Point) -> PriceRange:
    network = point.arcs.network
    free = _unanchored(point)
    point = point.with_routes(_limiting_routes(point, free))
    arcs, used = point.arcs, point.flow > 0
    near = free[arcs.tail] | free[arcs.head]
    gap = np.where(used, 0, np.maximum(arcs.gaps(point.flow, point.prices), 0))[near]
    tail, head, gain, used = arcs.tail[near], arcs.head[near], arcs.gain[near], used[near]
    falls = _Limits(
        bound=np.concatenate([tail, head[used]]),
        by=np.concatenate([head, tail[used]]),
        room=np.concatenate([gap / gain, gap[used]]),
        factor=np.concatenate([1 / gain, gain[used]]),
    )
    rises = _Limits(falls.by, falls.bound, falls.room / falls.factor, 1 / falls.factor)
    start = np.where(free, np.inf, 0)
    fall, rise = _greatest_moves(falls, start), _greatest_moves(rises, start)
    bottomless = np.isinf(fall)
    prices = np.append(point.prices, 0)
    if bottomless.any():
        lands = network.land[bottomless[network.land]]
        fall[lands] = np.maximum(prices[lands], -rise[lands])
        fall = _greatest_moves(falls, fall)
    return PriceRange((prices - fall)[:-1], (prices + rise)[:-1], bottomless[:-1])


def _unanchored(point: Point) -> Mask:
    """The nodes that no chain of used arcs ties to the outside."""
    arcs, used = point.arcs, point.flow > 0
    nodes = arcs.network.outside + 1
    graph = sparse.coo_array((np.ones(used.sum()), (arcs.tail[used], arcs.head[used])), shape=(nodes, nodes))
    _, group = connected_components(graph, directed=False)
    return (group != group[-1]) & (np.append(arcs.network.is_link, 0) == 0)


def _limiting_routes(point: Point, free: Mask) -> Indices:
    """Of a free node's routes to anchored ones only the tightest matters. Between two free nodes, all do."""
    network = point.arcs.network
    gaps = point.arcs.unlisted_gaps(point.prices)
    between = np.flatnonzero(free[network.source][:, :, None] & free[network.sink][:, None, :] & np.isfinite(gaps))
    gaps.ravel()[between] = np.inf
    return np.concatenate([between, least_per_node(gaps)])


def _greatest_moves(limits: _Limits, start: Floats) -> Floats:
    """The greatest moves within the limits and within `start`, by Bellman and Ford's method."""
    move = np.minimum(start, _UNLIMITED)
    held_by = np.full(len(move), -1)
    for sweep in range(1, 20 * len(move) + 100):
        allowed = limits.room + limits.factor * move[limits.by]
        current = move[limits.bound]
        tighter = np.flatnonzero((allowed < current - _ROUNDING * np.abs(current)) & (start[limits.bound] != 0))
        if not tighter.size:
            break
        np.minimum.at(move, limits.bound[tighter], allowed[tighter])
        tightest = tighter[allowed[tighter] == move[limits.bound[tighter]]]
        held_by[limits.bound[tightest]] = tightest
        if sweep % 8 == 0:
            move = _follow_to_the_end(limits, held_by, move)
    return np.where(move > _UNLIMITED**0.5, np.inf, move)


def _follow_to_the_end(limits: _Limits, held_by: Indices, move: Floats) -> Floats:
    """Composes the binding limits with themselves by doubling. Round a loop that loses, sweeps alone never arrive."""
    held = held_by >= 0
    by = np.where(held, limits.by[held_by], np.arange(len(move)))
    room = np.where(held, limits.room[held_by], 0)
    log_factor = np.where(held, np.log(limits.factor[held_by]), 0)
    for _ in range(50):
        factor = np.exp(np.minimum(log_factor, 200))
        move = np.fmin(move, np.where(log_factor < 200, room + factor * move[by], np.inf))
        room, log_factor, by = room + factor * room[by], log_factor + log_factor[by], by[by]
        log_factor[np.abs(log_factor) < 100 * _ROUNDING] = 0
    return move
