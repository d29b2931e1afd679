"""That the prices are the lowest that support the plan, and that the highest are as stated.

A farm's price is its marginal cost with rent, so the conditions tie just these together: the rents of land and of
import quotas on the sellers' side, and the prices of markets and of exports on the buyers'.
"""

from dataclasses import dataclass

import numpy as np

from xlsolve.core.arrays import Floats, Indices, Mask, blank_as, ratio
from xlsolve.core.report import Condition
from xlsolve.models.spatial.checks.market import StatedMarket
from xlsolve.models.spatial.problem import Problem
from xlsolve.models.stated import mismatch
from xlsolve.models.stated.ranges import TIGHT, can_move

HIGHEST = "The highest prices and rents are as stated"
_FULL = 1 - 1e-9
"""A limit that is used to this share may be earning a rent."""


@dataclass(frozen=True)
class _Tight:
    """The routes without a gap. A unit of the seller's rent adds `factor` to the delivered price."""

    seller: Indices
    buyer: Indices
    factor: Floats
    used: Mask


class Ranges:
    """The prices are numbered: lands, imports, markets, exports, and last a blank for who does not trade."""

    def __init__(self, problem: Problem, s: StatedMarket) -> None:
        self.problem, self.s = problem, s
        m, o, plots = problem.markets, problem.offers, s.plot_at
        counts = [len(problem.producers), len(o.partner), len(m.centre), len(o.partner)]
        self.lands, self.imports, self.markets, self.exports = np.split(np.arange(sum(counts)), np.cumsum(counts)[:-1])
        self.seller, self.buyer = np.full(s.sent.shape, -1), np.full(s.received.shape, -1)
        self.seller[plots[::-1]], self.seller[s.import_at] = plots[0], self.imports
        self.buyer[m.product, m.centre], self.buyer[s.export_at] = self.markets, self.exports
        self.cost, self.factor = np.full(s.sent.shape, np.inf), np.ones(s.sent.shape)
        self.cost[plots[::-1]] = problem.cost[plots] + problem.slope[plots] * s.plots["Output"]
        self.cost[s.import_at] = blank_as(o.import_price * (1 + o.tariff), np.inf)
        self.factor[plots[::-1]] = 1 / problem.yields[plots]

        self.price = np.concatenate([s.rents["Rent"], s.import_rent, s.markets["Price"], s.paid[s.export_at], [0]])
        self.low = np.zeros(len(self.price))
        np.maximum.at(self.low, self.seller, (np.abs(_finite(self.cost)) + s.low_price[:, None]) / self.factor)
        np.maximum.at(self.low, self.buyer, np.broadcast_to(s.low_price[:, None], self.buyer.shape))
        on_curve = (m.curve != "fixed") & (s.markets["Quantity"] > 0)
        spare = [s.land_used < _FULL * problem.land, s.imports < _FULL * o.import_quota]
        self.pinned = np.concatenate([*spare, on_curve, s.exports < _FULL * o.export_quota, [True]])

    def lowest(self) -> Condition:
        """Buyers held to nothing have no lowest price, and nor has land that must be planted once its rent is gone."""
        m, o, price = self.problem.markets, self.problem.offers, self.price
        size = self._sizes(price)
        shut = np.zeros(len(price), dtype=bool)
        shut[self.markets], shut[self.exports] = (m.curve == "fixed") & (m.quantity == 0), o.export_quota == 0
        held = self.pinned | shut | ~np.isfinite(price)
        rents = np.append(self.lands, self.imports)
        held[rents] |= price[rents] <= TIGHT * size[rents]
        held[self.markets] |= (m.curve != "fixed") & (
            price[self.markets] <= self._values() + TIGHT * size[self.markets]
        )
        tight = self._tight(self._delivered(price), np.where(shut, np.nan, price), size)
        errors = can_move(tight.seller, tight.buyer, 1 / tight.factor, tight.used, size, held)
        return Condition.worst("Prices and rents are the lowest that support the plan", 1.0 * errors, self._name)

    def highest(self) -> Condition:
        """A blank is no limit. A figure that could be higher must not be called unique."""
        s = self.s
        top, ceiling = self._highest_prices()
        size = self._sizes(top) + self._sizes(self.price)
        delivered = self._delivered(top)
        cheapest = delivered.min(axis=1)
        of_seller = np.take_along_axis(self.factor * size[self.seller], delivered.argmin(axis=1), axis=1)
        errors = np.where(self.pinned, mismatch(top, self.price, size), np.maximum(ratio(self.price - top, size), 0))
        errors = np.where(np.isfinite(self.price), errors, 0)
        buying = self.buyer >= 0
        buyer = self.buyer[buying]
        due = np.minimum(cheapest[buying], ceiling[buyer])
        errors[buyer] = np.maximum(errors[buyer], mismatch(top[buyer], due, size[buyer] + of_seller[buying]))
        seller, buyer = self.seller[s.routes[:2]], self.buyer[s.routes[::2]]
        on_route = mismatch(delivered[s.routes], top[buyer], size[buyer] + self.factor[s.routes[:2]] * size[seller])
        np.maximum.at(errors, seller, on_route)

        tight = self._tight(delivered, top, size)
        held = ~np.isfinite(top) | (top >= ceiling - TIGHT * size)
        too_low = can_move(tight.buyer, tight.seller, tight.factor, tight.used, size, held)
        unique = np.zeros(len(top), dtype=bool)
        unique[self.lands], unique[self.markets] = s.rents["Unique"], s.markets["Unique"]
        miscalled = unique & (ratio(top - self.price, size) > TIGHT)
        return Condition.worst(HIGHEST, np.maximum(errors, too_low | miscalled), self._name)

    def _highest_prices(self) -> tuple[Floats, Floats]:
        """Those stated, with the offers' that follow from them, and each price's own upper bound."""
        s, o, freight = self.s, self.problem.offers, self.problem.freight
        ceiling = np.where(self.pinned, self.price, np.inf)
        ceiling[self.exports] = blank_as(o.export_price * (1 - o.duty), -np.inf)
        top = ceiling.copy()
        top[self.lands] = blank_as(s.rents["Highest rent"], np.inf)
        top[self.markets] = blank_as(s.markets["Highest price"], np.inf)
        seller = self.seller[s.routes[:2]]
        margin = top[self.buyer[s.routes[::2]]] - freight[s.routes] - self.cost[s.routes[:2]]
        rationed = np.isin(seller, self.imports) & ~self.pinned[seller]
        np.minimum.at(top, seller[rationed], margin[rationed])
        offered = self._asked(top)[o.product] + freight[o.product, :, s.export_at[1]]
        top[self.exports] = np.minimum(top[self.exports], offered.min(axis=1, initial=np.inf))
        return top, ceiling

    def _values(self) -> Floats:
        """For a market that buys nothing, what it would pay for a first unit."""
        m, s = self.problem.markets, self.s
        return s.retail - np.where(m.monopoly & (m.curve == "linear"), s.fall, 0) - m.handling

    def _asked(self, price: Floats) -> Floats:
        return self.cost + self.factor * price[self.seller]

    def _delivered(self, price: Floats) -> Floats:
        return self._asked(price)[:, :, None] + self.problem.freight

    def _sizes(self, price: Floats) -> Floats:
        return np.abs(_finite(price)) + self.low

    def _tight(self, delivered: Floats, price: Floats, size: Floats) -> _Tight:
        paid = np.where((self.buyer >= 0) & np.isfinite(price[self.buyer]), price[self.buyer], np.nan)
        room = TIGHT * self.factor * size[self.seller]
        tight = delivered - room[:, :, None] <= (paid + TIGHT * size[self.buyer])[:, None, :]
        used = np.zeros(tight.shape, dtype=bool)
        used[self.s.routes] = np.isfinite(delivered[self.s.routes] + paid[self.s.routes[::2]])
        product, origin, destination = routes = np.unravel_index(np.flatnonzero(tight | used), tight.shape)
        ends = self.seller[product, origin], self.buyer[product, destination]
        return _Tight(*ends, self.factor[product, origin], used[routes])

    def _name(self, number: int) -> str:
        problem = self.problem
        offers = list(map(problem.offer_name, range(len(self.imports))))
        return [*problem.producers, *offers, *map(problem.market_name, range(len(self.markets))), *offers, ""][number]


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, 0)
