"""The market as a network with gains and convex costs.

A node balances one thing and has its price: a plot, an import offer, a market, an export offer, or a producer's land.
One more node, the outside, has the price 0 and no balance. An arc takes `gain` units from its tail for each unit that
it brings to its head. Equilibrium is the least-cost flow, where for every arc

    gap = marginal cost + gain · price[tail] − price[head] ≥ 0,   and gap = 0 if the arc is used.

    route                 plot or import → market or export    costs its freight
    growing               land (or outside) → plot             gain 1 / yield
    fallow                land → outside                       free
    purchase              market → outside                     costs minus its marginal value
    import, export        outside → import, export → outside   at the partner's price
    unused quota          the same arcs reversed, at a node that supplies or needs the whole quota

Cross effects add ½‖L·X‖² to the cost. Each row of L is a further node, a link, whose price equals that row's L·X.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from xlsolve.core.arrays import Floats, Indices
from xlsolve.models.spatial.demand import Curves


@dataclass(frozen=True)
class Network:
    """Routes are kept as a dense array, and the other arcs, each node's own, as lists."""

    need: Floats
    """The net inflow that each node must get. The outside is node number `len(need)`."""
    source: Indices
    """(K, origins): the node of each plot and import offer, or the outside where there is none. Likewise `sink`."""
    sink: Indices
    land: Indices
    """(origins,): the node of each producer's land, or the outside."""
    freight: Floats
    """(K, origins, destinations), infinite unless the route is open and both its nodes exist."""
    tail: Indices
    head: Indices
    gain: Floats
    cost: Floats
    slope: Floats
    """The own arc of node n is arc `own[n]`, and its marginal cost is cost + slope · flow, less its curve's value."""
    own: Indices
    """−1 for a node that has none: a fixed demand, land that must all be planted, a link, the outside."""
    curved: Indices
    """The arcs that have a curve."""
    curves: Curves
    links: sparse.csr_array
    """L, (links, own arcs). The links are the last nodes."""

    @property
    def outside(self) -> int:
        return len(self.need)

    @cached_property
    def is_link(self) -> Floats:
        return 1.0 * (np.arange(self.outside) >= self.outside - self.links.shape[0])


class Arcs:
    """The own arcs, followed by some of the routes, given as flat positions in `freight`."""

    def __init__(self, network: Network, routes: Indices) -> None:
        self.network, self.routes = network, routes
        self.first_route = len(network.cost)
        product, origin, destination = np.unravel_index(routes, network.freight.shape)
        self.tail = np.concatenate([network.tail, network.source[product, origin]])
        self.head = np.concatenate([network.head, network.sink[product, destination]])
        self.gain = np.concatenate([network.gain, np.ones(len(routes))])
        self.cost = np.concatenate([network.cost, network.freight.ravel()[routes]])
        self.slope = np.concatenate([network.slope, np.zeros(len(routes))])

    def __len__(self) -> int:
        return len(self.cost)

    @cached_property
    def matrix(self) -> sparse.csc_array:
        """A, (nodes, arcs): the balances are A·flow + is_link·price = need."""
        network = self.network
        ends = np.column_stack([self.tail, self.head])
        entries = np.column_stack([-self.gain, np.ones(len(self))])
        inside = ends != network.outside
        starts = np.append(0, np.cumsum(inside.ravel())[1::2])
        matrix = sparse.csc_array((entries[inside], ends[inside], starts), shape=(network.outside, len(self)))
        if not network.links.nnz:
            return matrix
        links = network.links.tocoo()
        rows = links.row + network.outside - links.shape[0]
        return matrix - sparse.csc_array((links.data, (rows, links.col)), shape=matrix.shape)

    @cached_property
    def transposed(self) -> sparse.csr_array:
        return self.matrix.T

    def shortfall(self, flow: Floats, prices: Floats) -> Floats:
        """What each node still needs."""
        return self.network.need - self.matrix @ flow - self.network.is_link * prices

    def unlisted_gaps(self, prices: Floats) -> Floats:
        """The gap of every route, shaped as `freight`. It is infinite for those among these arcs."""
        network, padded = self.network, np.append(prices, 0)
        gaps = network.freight + padded[network.source][:, :, None]
        gaps -= padded[network.sink][:, None, :]
        gaps.ravel()[self.routes] = np.inf
        return gaps

    def plain_gaps(self, flow: Floats, prices: Floats) -> Floats:
        """The gaps without the curves' values. On a curved arc, that is the value which would close its gap."""
        return self.cost + self.slope * flow - self.transposed @ prices

    def gaps(self, flow: Floats, prices: Floats) -> Floats:
        gaps = self.plain_gaps(flow, prices)
        gaps[self.network.curved] -= self.network.curves.value(flow[self.network.curved])
        return gaps


@dataclass(frozen=True)
class Point:
    """Flows on some arcs, all others being unused, and a price for each node."""

    arcs: Arcs
    flow: Floats
    prices: Floats

    def with_routes(self, routes: Indices) -> "Point":
        """The same point, with these unused routes listed too."""
        arcs = Arcs(self.arcs.network, np.concatenate([self.arcs.routes, routes]))
        return Point(arcs, np.concatenate([self.flow, np.zeros(len(routes))]), self.prices)
