"""From near the solution to the solution itself, with full precision and exact zeros.

This is the proximal method of multipliers. Each round lets every arc answer the prices with

    flow = max(0, last round's flow − stiffness⁻¹ · gap),

finds by Newton's method the prices at which those flows balance, and then relaxes the stiffness. It converges from
any start, and copes with ties and with prices that are not unique. From a good start it takes two or three rounds.
"""

from collections.abc import Callable

import numpy as np

from xlsolve.core.arrays import Floats
from xlsolve.models.spatial.exact.interior import Step
from xlsolve.models.spatial.exact.network import Arcs, Point
from xlsolve.models.spatial.exact.newton import factorise_sparse
from xlsolve.models.spatial.exact.scales import Scales
from xlsolve.models.spatial.exact.shortlist import best_unlisted

_PRECISION = 2e-14
_NEGLIGIBLE = 1e-12
"""A flow below this share of its arc's size is rounding error."""
_ROUNDS = 30
_STEPS = 150
"""Newton steps in one round."""


def finish(point: Point, scales: Scales, limit: int, history: list[Step]) -> tuple[Point, float]:
    """The best point found, and its largest relative error. Adds to `history`."""
    best, least = point, np.inf
    looseness, stalled = 1e4, 0
    for _ in range(_ROUNDS):
        if len(history) >= limit:
            break
        market = _Answers(point, scales, looseness)
        balance = market.clear()
        point = _with_paying_routes(Point(point.arcs, np.maximum(market.wanted, 0), market.prices))
        gaps = point.arcs.gaps(point.flow, point.prices) / scales.arc_levels(point.arcs, point.prices)
        price = float(np.max(np.where(point.flow > 0, np.abs(gaps), -gaps), initial=0))
        if not np.isfinite(balance + price):
            break
        history.append(Step("finish", balance, price))
        stalled = 0 if max(balance, price) < least / 2 else stalled + 1
        if max(balance, price) < least:
            best, least = point, max(balance, price)
        if least <= _PRECISION or (stalled and balance > 1e-6) or (stalled > 2 and least < 1e-12):
            break
        looseness = min(30 * looseness, 1e11 if price > 1e-12 else 1e8)
    return _without_noise(best, scales), least


def _without_noise(point: Point, scales: Scales) -> Point:
    """Negligible flows become zero. What a node grows or buys is then made the sum of its routes."""
    arcs, network = point.arcs, point.arcs.network
    flow = np.where(point.flow > _NEGLIGIBLE * scales.arc_sizes(arcs, point.flow), point.flow, 0)
    routes = slice(arcs.first_route, None)
    carried = sum(np.bincount(end[routes], flow[routes], network.outside) for end in (arcs.tail, arcs.head))
    passing = np.flatnonzero((network.need == 0) & (network.own[:-1] >= 0))
    flow[network.own[passing]] = np.asarray(carried)[passing]
    return Point(arcs, flow, point.prices)


def _with_paying_routes(point: Point) -> Point:
    routes, gaps = best_unlisted(point)
    return point.with_routes(routes[gaps < 0]) if (gaps < 0).any() else point


class _Answers:
    """One round. The flows are updated by the price changes, never from the prices, whose rounding would swamp them."""

    def __init__(self, point: Point, scales: Scales, looseness: float) -> None:
        self.arcs: Arcs = point.arcs
        self.scales, self.prices = scales, point.prices.copy()
        arcs, network = self.arcs, self.arcs.network
        self.curved, self.curves = network.curved, network.curves
        on_curve = self.curves.value(point.flow[self.curved])
        paid = arcs.plain_gaps(point.flow, self.prices)[self.curved]
        lost = paid <= 1e-12 * np.abs(network.cost[self.curved])
        nodes = network.tail[self.curved]
        self.value = np.where(lost, np.where(np.isfinite(on_curve), on_curve, scales.level[nodes]), paid)
        """What each curved market pays, handling included. It must stay positive."""
        self.prices[nodes[lost]] = (self.value - network.cost[self.curved])[lost]

        flow = point.flow.copy()
        reach = self.curves.reach(self.value)
        flow[self.curved] = np.maximum(reach - self.curves.shift, 0)
        stiffness = scales.arc_levels(arcs, self.prices) / (looseness * scales.arc_sizes(arcs, flow))
        self.response = 1 / (stiffness + arcs.slope)
        self.wanted = flow - self.response * arcs.plain_gaps(flow, self.prices)
        """The flows before negative ones are cut off at zero."""
        self.wanted[self.curved] = reach - self.curves.shift

    def clear(self) -> float:
        """Moves the prices until every node balances. Returns the largest relative imbalance left."""
        arcs, network = self.arcs, self.arcs.network
        magnitudes = abs(arcs.matrix)
        error = last = np.inf
        for _ in range(_STEPS):
            flow = np.maximum(self.wanted, 0)
            shortfall = arcs.shortfall(flow, self.prices)
            size = self.scales.sizes(network, flow)[:-1]
            errors = np.abs(shortfall) / (size + magnitudes @ flow)
            last, error = error, float(np.max(errors))
            if not error > _PRECISION / 10 or (error < _PRECISION * 10 and error > last / 2):
                break
            response = self.response.copy()
            response[self.curved] = (self.curves.shift + flow[self.curved]) / (self.curves.power * self.value)
            response[self.wanted <= 0] = 0
            unanswered = magnitudes @ response == 0
            extra = network.is_link + unanswered * 1e-6 * size / self.scales.levels(self.prices)[:-1]
            try:
                step = factorise_sparse(arcs.matrix, response, extra)(shortfall)
            except np.linalg.LinAlgError:
                break
            if not self._move(step, float(step @ shortfall)):
                break
        return error

    def _move(self, step: Floats, gain: float) -> bool:
        """Goes along `step` as far as it improves the dual objective, whose slope starts at `gain`."""
        push = self.arcs.transposed @ step
        rate, flow = self.response * push, np.maximum(self.wanted, 0)
        linked = float(step**2 @ self.arcs.network.is_link)
        reach, fall = self.curves.shift + self.wanted[self.curved], push[self.curved] / self.value

        def wanted_at(length: float) -> Floats:
            wanted = self.wanted + length * rate
            growth = -np.log1p(-length * fall) / self.curves.power
            wanted[self.curved] = np.where(
                growth > -1,
                self.wanted[self.curved] + reach * np.expm1(growth),
                reach * np.exp(growth) - self.curves.shift,
            )
            return wanted

        def slope(length: float) -> float:
            remaining = gain - push @ (np.maximum(wanted_at(length), 0) - flow) - length * linked
            return float(remaining / gain) if np.isfinite(remaining) else -np.inf

        length = _line_search(slope, 0.999 / np.max(fall, initial=1e-300)) if gain > 0 else 0.0
        if length:
            self.wanted = wanted_at(length)
            self.value = self.value * (1 - length * fall)
            self.prices = self.prices + length * step
        return length > 0


def _line_search(slope: Callable[[float], float], longest: float) -> float:
    """Where a falling function that starts at 1 has just reached 0. Zero if it never does."""
    low, high = 0.0, min(1.0, longest)
    remaining = slope(high)
    while remaining > 0.3 and high < longest:
        if high > 1e15:
            return 0.0
        low, high = high, min(4 * high, longest)
        remaining = slope(high)
    for _ in range(120):
        if remaining > -1e-2 or high - low < 1e-15 * high:
            break
        middle = (low + high) / 2 if low else high / 16
        if (there := slope(middle)) > 0:
            low = middle
        else:
            high, remaining = middle, there
    return high if np.isfinite(remaining) else low
