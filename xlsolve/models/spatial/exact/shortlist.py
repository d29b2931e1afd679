"""Choosing the routes worth working on. A solution uses about one for each node, however many are open."""

import numpy as np

from xlsolve.core.arrays import Floats, Indices
from xlsolve.models.spatial.exact.network import Network, Point

FEW_ROUTES = 5000
"""Up to this many, all are worked on."""
_NEAREST = 4


def open_routes(network: Network) -> Indices:
    return np.flatnonzero(np.isfinite(network.freight))


def nearest_routes(network: Network) -> Indices:
    """Each source's and each sink's cheapest few routes, and all that tie with them."""
    freight = network.freight
    is_open = np.isfinite(freight)
    if is_open.sum() <= FEW_ROUTES:
        return np.flatnonzero(is_open)
    near = np.zeros(freight.shape, dtype=bool)
    for axis in (1, 2):
        rank = min(_NEAREST, freight.shape[axis]) - 1
        near |= freight <= np.partition(freight, rank, axis=axis).take([rank], axis=axis)
    return np.flatnonzero(near & is_open)


def best_unlisted(point: Point) -> tuple[Indices, Floats]:
    """For each source and each sink, the unlisted route with the least gap, and that gap."""
    gaps = point.arcs.unlisted_gaps(point.prices)
    routes = least_per_node(gaps)
    return routes, gaps.ravel()[routes]


def least_per_node(gaps: Floats) -> Indices:
    """The flat positions of the least finite gap of each source and of each sink."""
    product, origin, destination = np.ix_(*map(np.arange, gaps.shape))
    by_source = np.ravel_multi_index((product, origin, gaps.argmin(axis=2, keepdims=True)), gaps.shape)
    cheapest = np.array([block.argmin(axis=0) for block in gaps])  # A product at a time stays in the cache.
    by_sink = np.ravel_multi_index((product, cheapest[:, None, :], destination), gaps.shape)
    routes = np.sort(np.append(by_source, by_sink))
    routes = routes[np.diff(routes, prepend=-1) > 0]
    return routes[np.isfinite(gaps.ravel()[routes])]


def promising_routes(point: Point, gap: Floats) -> tuple[Indices, Floats]:
    """The unlisted routes that would carry a fair share of a node's flow, and a positive gap for each to start at."""
    arcs, network = point.arcs, point.arcs.network
    routes, gaps = best_unlisted(point)
    product, origin, destination = np.unravel_index(routes, network.freight.shape)
    carried = point.flow[arcs.first_route :]
    sent = np.bincount(arcs.tail[arcs.first_route :], carried, network.outside)[network.source[product, origin]]
    received = np.bincount(arcs.head[arcs.first_route :], carried, network.outside)[network.sink[product, destination]]
    telling = np.median(point.flow * gap) / (0.2 * np.minimum(sent, received))
    chosen = gaps < 0.3 * telling
    return routes[chosen], np.maximum(telling, -gaps)[chosen]
