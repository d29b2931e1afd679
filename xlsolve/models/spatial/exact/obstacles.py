"""Why a market has no equilibrium: needs that cannot be met, or trade that pays without limit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from xlsolve.core.arrays import Floats, Indices
from xlsolve.models.spatial import demand
from xlsolve.models.spatial.exact.network import Arcs, Network
from xlsolve.models.spatial.exact.scales import Scales
from xlsolve.models.spatial.exact.shortlist import open_routes
from xlsolve.models.spatial.problem import Problem

_SHORT = 1e-10


@dataclass(frozen=True)
class Unsupplied:
    """A market that buys at any price, which no route can supply."""

    market: int


@dataclass(frozen=True)
class Unsellable:
    """A producer that must plant all its land, and has no buyer for any crop."""

    producer: int


@dataclass(frozen=True)
class Endless:
    """A route on which any quantity can be delivered, at no more than the buyer will always pay."""

    product: int
    origin: int
    destination: int
    delivered: float
    paid: float


@dataclass(frozen=True)
class EndlessBundle:
    """Complements whose prices do not fall when they are bought together, and which can be had without limit."""

    markets: Indices


@dataclass(frozen=True)
class Shortage:
    """Fixed demands that together exceed the land and the quotas that can reach them."""

    markets: Indices
    short: Floats
    """By product."""
    producers: Indices
    offers: Indices


@dataclass(frozen=True)
class Glut:
    """Producers that must plant all their land, and together grow more than their buyers take."""

    producers: Indices
    unplanted: float


@dataclass(frozen=True)
class Starved:
    """Markets that buy at any price, for which the fixed demands leave nothing."""

    markets: Indices


Obstacle = Unsupplied | Unsellable | Endless | EndlessBundle | Shortage | Glut | Starved


def evident_obstacles(problem: Problem, network: Network) -> list[Obstacle]:
    """Those that can be seen without solving."""
    markets = problem.markets
    insistent = demand.must_buy(markets) | ((markets.curve == "fixed") & (markets.quantity > 0))
    cut_off = network.sink[markets.product, markets.centre] == network.outside
    found: list[Obstacle] = [Unsupplied(market) for market in np.flatnonzero(insistent & cut_off).tolist()]
    if problem.plant_all:
        idle = (network.land[: len(problem.land)] == network.outside) & (problem.land > 0) & np.isfinite(problem.land)
        found += map(Unsellable, np.flatnonzero(idle).tolist())
    return found + _endless_trade(problem, network)


def _endless_trade(problem: Problem, network: Network) -> list[Obstacle]:
    outside = network.outside
    straight = (network.slope == 0) & (np.append(network.need, 0)[np.minimum(network.tail, network.head)] == 0)
    asked, paid = np.full(outside + 1, np.inf), np.full(outside + 1, -np.inf)
    supplies, takes = straight & (network.tail == outside), straight & (network.head == outside)
    if not supplies.any():
        return []
    asked[network.head[supplies]], paid[network.tail[takes]] = network.cost[supplies], -network.cost[takes]
    offered = network.freight + asked[network.source][:, :, None]
    delivered, origin = offered.min(axis=1), offered.argmin(axis=1)
    cheapest = np.full(outside + 1, np.inf)
    cheapest[network.sink] = delivered

    # A curve never falls to its limit, so there a margin of zero is endless too.
    margin, rounding = paid - cheapest, 1e-13 * np.abs(paid)
    endless = margin > rounding
    curved = network.tail[network.curved]
    endless[curved] = margin[curved] >= -rounding[curved]
    endless[network.tail[network.links.indices]] = False
    found: list[Obstacle] = [
        Endless(
            product, int(origin[product, place]), place, delivered[product, place], paid[network.sink[product, place]]
        )
        for product, place in np.argwhere(endless[network.sink]).tolist()
    ]
    nodes = network.sink[problem.markets.product, problem.markets.centre]
    for members, slopes in demand.slope_blocks(problem.markets):
        unlimited = np.isfinite(cheapest[nodes[members]])
        bundle = _endless_bundle(slopes[np.ix_(unlimited, unlimited)], margin[nodes[members[unlimited]]])
        if bundle.size:
            found.append(EndlessBundle(members[unlimited][bundle]))
    return found


def _endless_bundle(slopes: Floats, margin: Floats) -> Indices:
    own = np.sqrt(np.diag(slopes))
    slopes, margin = slopes / np.outer(own, own), margin / own
    if not (margin > 0).any() or np.linalg.eigvalsh(slopes)[0] > 1e-13:
        return np.zeros(0, dtype=int)
    result = _linear_programme(-margin / np.abs(margin).max(), sparse.csc_array(slopes), np.zeros(len(own)), (0, 1))
    return np.flatnonzero(result.x > _SHORT) if result.success and result.fun < -_SHORT else np.zeros(0, dtype=int)


def hidden_obstacles(problem: Problem, network: Network, scales: Scales) -> list[Obstacle]:
    """Those that take a linear programme: meet the needs as nearly as possible, and see what holds them back."""
    markets, offers, outside = problem.markets, problem.offers, network.outside
    nodes = network.sink[markets.product, markets.centre]
    rigid = np.flatnonzero((network.own[:-1] < 0) & (network.need != 0))
    if not rigid.size:
        return []
    arcs = Arcs(network, open_routes(network))
    rows = np.flatnonzero(network.is_link == 0)
    size = np.minimum(scales.size[arcs.tail] / arcs.gain, scales.size[arcs.head])
    matrix = (sparse.diags_array(1 / scales.size[:-1]) @ arcs.matrix @ sparse.diags_array(size)).tocsr()[rows]
    need = (network.need / scales.size[:-1])[rows]
    excuses = sparse.csc_array((need[rigid], (rigid, np.arange(len(rigid)))), shape=(len(rows), len(rigid)))
    objective = np.concatenate([np.zeros(len(arcs)), np.ones(len(rigid))])
    result = _linear_programme(objective, sparse.hstack([matrix, excuses]), need, (0, None))
    if not result.success:
        return []
    if result.fun <= _SHORT:
        return _starved(problem, network, matrix, need)

    unmet, pressure = np.zeros((2, outside + 1))
    unmet[rigid] = np.where(result.x[len(arcs) :] > _SHORT / len(rigid), result.x[len(arcs) :] * network.need[rigid], 0)
    pressure[rows] = np.where(np.abs(result.eqlin.marginals) > 1e-12, result.eqlin.marginals, 0)
    lands = network.land[: len(problem.land)]
    found: list[Obstacle] = []
    if (unmet > 0).any():
        quotas = network.source[offers.product, len(problem.land) + offers.partner]
        shortage = Shortage(
            markets=np.flatnonzero((markets.curve == "fixed") & (pressure[nodes] > 0)),
            short=np.bincount(markets.product, unmet[nodes], len(problem.products)),
            producers=np.flatnonzero(pressure[lands] > 0),
            offers=np.flatnonzero(pressure[quotas] > 0),
        )
        found.append(shortage)
    if (unmet < 0).any():
        found.append(Glut(np.flatnonzero(pressure[lands] < 0), -float(unmet[lands].sum())))
    return found


def _starved(problem: Problem, network: Network, matrix: sparse.csr_array, need: Floats) -> list[Obstacle]:
    """Scaling all needs up by a free factor lets each market that can get anything at all get a whole unit."""
    markets = problem.markets
    insistent = np.flatnonzero(demand.must_buy(markets))
    if not insistent.size:
        return []
    purchases = network.own[network.sink[markets.product, markets.centre][insistent]]
    arcs = matrix.shape[1]
    bounds = [(0, None)] * arcs + [(0, 1)] * len(insistent) + [(1, 1e8)]
    objective = np.concatenate([np.zeros(arcs), -np.ones(len(insistent)), [0]])
    system = sparse.hstack([matrix, matrix[:, purchases], sparse.csc_array(-need[:, None])])
    result = _linear_programme(objective, system, np.zeros(len(need)), bounds, tolerance=1e-7)
    starved = insistent[result.x[arcs:-1] < 1e-4] if result.success else insistent[:0]
    return [Starved(starved)] if starved.size else []


def _linear_programme(objective: Floats, matrix: Any, equals: Floats, bounds: Any, tolerance: float = _SHORT) -> Any:
    from scipy.optimize import linprog  # Slow to import, and seldom needed.

    options = {"primal_feasibility_tolerance": tolerance, "dual_feasibility_tolerance": tolerance}
    return linprog(objective, A_eq=matrix, b_eq=equals, bounds=bounds, options=options)
