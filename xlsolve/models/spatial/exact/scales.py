"""What counts as a large price or quantity at each node, so that nothing in the method depends on the user's units."""

from dataclasses import dataclass

import numpy as np

from xlsolve.core.arrays import Floats, Indices, ratio, typical
from xlsolve.models.spatial.exact.network import Arcs, Network

_LOW_PRICE = 1e-3
"""A price below this share of its product's typical cost is judged against that share, not against itself."""


@dataclass(frozen=True)
class Scales:
    """By node, the outside included."""

    level: Floats
    """A rough guess at the price."""
    low_price: Floats
    size: Floats
    """The quantity that would matter there: a capacity, a need, or enough to move the price by its level."""
    turnover: float
    """A rough guess at the value that passes through a node of the largest product."""

    def sizes(self, network: Network, flow: Floats) -> Floats:
        """A curved market's size is what it now buys, since its price depends on that in proportion."""
        size = self.size.copy()
        nodes, shift = network.tail[network.curved], network.curves.shift
        size[nodes] = np.maximum(np.minimum(size[nodes], shift), flow[network.curved])
        return size

    def arc_sizes(self, arcs: Arcs, flow: Floats) -> Floats:
        size = self.sizes(arcs.network, flow)
        return np.maximum(np.minimum(size[arcs.tail] / arcs.gain, size[arcs.head]), flow)

    def levels(self, prices: Floats) -> Floats:
        return np.abs(np.append(prices, 0)) + self.low_price

    def arc_levels(self, arcs: Arcs, prices: Floats) -> Floats:
        """The size of the terms in each arc's gap."""
        level = self.levels(prices)
        return np.abs(arcs.cost) + arcs.gain * level[arcs.tail] + level[arcs.head]


def guess_scales(network: Network) -> Scales:
    outside = network.outside
    level, low, size = np.zeros(outside + 1), np.zeros(outside + 1), np.full(outside + 1, np.inf)
    need = np.abs(np.append(network.need, 0))
    cost, slope = np.zeros((2, outside + 1))
    owner = np.flatnonzero(network.own >= 0)
    cost[owner], slope[owner] = np.abs(network.cost), network.slope + network.links.power(2).sum(axis=0)

    growing = np.flatnonzero((network.tail != outside) & (network.head != outside))
    plots, lands = network.head[growing], network.tail[growing]
    capacity = np.where(need > 0, need, np.inf)
    capacity[plots] = need[lands] / network.gain[growing]
    share = capacity.copy()
    share[plots] /= np.bincount(lands, minlength=outside + 1)[lands]

    turnover = 0.0
    for product, (sources, sinks) in enumerate(zip(network.source, network.sink, strict=True)):
        sources, sinks = sources[sources != outside], sinks[sinks != outside]
        if sources.size:
            freight = network.freight[product]
            delivered = typical(cost[sources]) + typical(freight.min(axis=0))
            price, quantity = _product_scale(network, sources, sinks, delivered, cost, slope, share)
            price = price or typical(freight) or 1.0
            nodes = np.concatenate([sources, sinks])
            level[nodes], low[nodes] = price, max(delivered, typical(cost[sinks]) / 2) or price
            size[nodes] = np.minimum(np.minimum(capacity[nodes], quantity), ratio(low[nodes], slope[nodes], np.inf))
            turnover = max(turnover, price * quantity / len(nodes))
    for prices in (level, low):
        np.maximum.at(prices, lands, prices[plots] / network.gain[growing])
    size = np.where(need > 0, need, size)
    links = np.flatnonzero(network.is_link)
    level[links] = low[links] = size[links] = abs(network.links) @ size[network.tail].clip(max=1e300)
    return Scales(level, _LOW_PRICE * low, size, turnover)


def _product_scale(
    network: Network, sources: Indices, sinks: Indices, delivered: float, cost: Floats, slope: Floats, share: Floats
) -> tuple[float, float]:
    """A price and a total quantity for one product, were its land shared equally with the others."""
    curves = network.curves
    mine = np.isin(network.tail[network.curved], sinks)
    others = np.setdiff1d(sinks, network.tail[network.curved])
    fixed = share[others[network.own[others] < 0]].sum()
    supply = share[sources].sum()
    each = np.full(len(mine), supply / len(sinks))
    price = max(delivered, typical(cost[others]) / 2, typical(curves.value(each)[mine]))
    price = price or typical(curves.value(curves.width)[mine]) or typical(slope[sources]) * fixed
    known = price or 1.0
    supply = np.minimum(share[sources], ratio(known, slope[sources], np.inf)).sum()
    wanted = np.minimum(share[others], ratio(np.maximum(cost[others], known), slope[others], np.inf))
    bounded = wanted[np.isfinite(wanted)].sum() + curves.reach(np.full(len(mine), known))[mine].sum()
    quantity = max(fixed, min(supply, bounded if np.isfinite(wanted).all() else np.inf))
    if not 0 < quantity < np.inf:
        quantity = bounded if 0 < bounded < np.inf else typical(share[sources]) or 1.0
    return price, float(quantity)
