"""A primal–dual interior-point method with Mehrotra's corrector, to find which arcs are used.

Every flow and every gap is kept positive, while their products are driven down together. Each product stops at a
floor set by its own arc's scale, so a village is resolved as sharply as a capital city without making the capital's
equations singular. A large market starts from a shortlist of routes, which grows as the prices take shape.
"""

from dataclasses import dataclass

import numpy as np

from xlsolve.core.arrays import Floats, Indices
from xlsolve.core.progress import Progress
from xlsolve.models.spatial.exact.network import Arcs, Point
from xlsolve.models.spatial.exact.newton import factorise
from xlsolve.models.spatial.exact.scales import Scales
from xlsolve.models.spatial.exact.shortlist import promising_routes

_FLOOR = 1e-10
"""Of flow × gap, as a share of the arc's size × level."""
_PATIENCE = 12
"""Steps without progress before the method gives up."""


@dataclass(frozen=True)
class Step:
    """One row of `Convergence`: the largest relative errors after a step."""

    stage: str
    balance: float
    price: float


def approach(
    arcs: Arcs, scales: Scales, boldness: float, limit: int, history: list[Step], progress: Progress
) -> tuple[Point, bool]:
    """A point near the solution, with unused arcs at zero, and whether the method got there. Adds to `history`."""
    network = arcs.network
    shortlisted = len(arcs.routes) < np.isfinite(network.freight).sum()
    flow, gap, prices = _start(arcs, scales, boldness)
    best, best_error, idle = Point(arcs, flow, prices), np.inf, 0
    merit = np.inf
    while len(history) < limit and idle < _PATIENCE:
        if shortlisted:
            arcs, flow, gap = _extend(arcs, flow, gap, promising_routes(Point(arcs, flow, prices), gap))
        size, level = scales.arc_sizes(arcs, flow), scales.arc_levels(arcs, prices)
        shortfall = arcs.shortfall(flow, prices)
        mismatch, curvature = _linearise(arcs, flow, gap, prices, level)
        balance = float(np.max(np.abs(shortfall) / (scales.sizes(network, flow)[:-1] + abs(arcs.matrix) @ flow)))
        price = float(max(np.max(flow * gap / (size * level)), np.max(np.abs(mismatch) / (level + gap))))
        if not np.isfinite(balance + price):
            break
        history.append(Step("interior point", balance, price))
        progress(f"Solving: step {len(history)}, error {max(balance, price):.0e}")
        if max(balance / 100, price) < best_error:
            best_error = max(balance / 100, price)
            best = Point(arcs, np.where(flow / size > gap / level, flow, 0), prices)
        if best_error < 30 * _FLOOR:
            break
        now = float(np.mean(np.log(np.maximum(flow * gap, _FLOOR * size * level))))
        merit, idle = (now, 0) if now < merit - 0.2 else (merit, idle + 1)
        try:
            flow, gap, prices = _advance(arcs, flow, gap, prices, shortfall, mismatch, curvature, _FLOOR * size * level)
        except np.linalg.LinAlgError:
            break
    return best, best_error < 1e-6


def _start(arcs: Arcs, scales: Scales, boldness: float) -> tuple[Floats, Floats, Floats]:
    """Every flow × gap is the same, and no flow is far below what its node must take.

    The method comes down to a solution quickly and climbs to one slowly, so prices start at `boldness` times the guess.
    """
    network = arcs.network
    prices = scales.level[:-1] * (1 - network.is_link)
    gap = np.maximum(np.abs(arcs.cost), np.maximum(arcs.gain * scales.level[arcs.tail], scales.level[arcs.head]))
    need = np.abs(np.append(network.need, 0))
    slack = (arcs.tail == network.outside) | (arcs.head == network.outside)
    flow = np.maximum(scales.turnover / gap, np.where(slack, need[arcs.tail] + need[arcs.head], 0))
    return flow, boldness * scales.turnover / flow, boldness * prices


def _extend(arcs: Arcs, flow: Floats, gap: Floats, found: tuple[Indices, Floats]) -> tuple[Arcs, Floats, Floats]:
    routes, route_gaps = found
    if not routes.size:
        return arcs, flow, gap
    longer = Arcs(arcs.network, np.concatenate([arcs.routes, routes]))
    return longer, np.append(flow, np.median(flow * gap) / route_gaps), np.append(gap, route_gaps)


def _linearise(arcs: Arcs, flow: Floats, gap: Floats, prices: Floats, level: Floats) -> tuple[Floats, Floats]:
    """How far each arc's true gap is from the one being carried, and the slope of its marginal cost.

    A tangent to a steep curve is a poor guide far from the solution. The chord between the curve's points at the
    present quantity and at the present price is a good one, and becomes the tangent as the two meet.
    """
    curved, curves = arcs.network.curved, arcs.network.curves
    mismatch, curvature = arcs.plain_gaps(flow, prices) - gap, arcs.slope.copy()
    value = curves.value(flow[curved]).clip(1e-30 * level[curved], 1e30 * level[curved])
    paid = np.maximum(mismatch[curved], 1e-3 * np.minimum(value, level[curved]))
    apart = np.log(value / paid)
    apart[np.abs(apart) < 1e-9] = 1e-9
    stretch = np.expm1(np.minimum(apart / curves.power, 30))
    curvature[curved] = paid * np.expm1(apart) / ((curves.shift + flow[curved]) * stretch)
    mismatch[curved] -= value
    return mismatch, curvature


def _advance(
    arcs: Arcs,
    flow: Floats,
    gap: Floats,
    prices: Floats,
    shortfall: Floats,
    mismatch: Floats,
    curvature: Floats,
    floor: Floats,
) -> tuple[Floats, Floats, Floats]:
    response = 1 / (curvature + gap / flow)
    solve = factorise(arcs, response)

    def direction(target: Floats) -> tuple[Floats, Floats, Floats, float]:
        pull = target / flow - gap
        drift = response * (pull - mismatch)
        d_prices = solve(shortfall - arcs.matrix @ drift)
        d_flow = drift + response * (arcs.transposed @ d_prices)
        d_gap = pull - gap / flow * d_flow
        return d_flow, d_gap, d_prices, 1 / max(np.max(-d_flow / flow), np.max(-d_gap / gap), 1e-9)

    d_flow, d_gap, _, reach = direction(floor)
    reach = min(reach, 1)
    above = flow * gap > 3 * floor
    now = np.mean((flow * gap)[above]) if above.any() else 0.0
    then = np.mean(((flow + reach * d_flow) * (gap + reach * d_gap))[above]) if above.any() else 0.0
    centre = np.maximum(now * min(max((then / (now or 1)) ** 2, 1e-4), 1), floor)
    target = centre - reach * d_flow * d_gap
    d_flow, d_gap, d_prices, reach = direction(target)
    for _ in range(3):  # Gondzio's correctors: aim further, and recentre the products that would block the step.
        if reach > 0.9:
            break
        aim = min(1, 1.5 * reach + 0.2)
        products = (flow + aim * d_flow) * (gap + aim * d_gap)
        target = target + np.maximum(products.clip(0.1 * centre, 10 * centre) - products, -10 * centre)
        corrected = direction(target)
        if corrected[-1] < 1.01 * reach:
            break
        d_flow, d_gap, d_prices, reach = corrected
    length = min(1, 0.99 * reach)
    return flow + length * d_flow, gap + length * d_gap, prices + length * d_prices
