"""From the network's flows and prices back to the market's own terms, including what had no node."""

import numpy as np

from xlsolve.core.arrays import Floats, Indices, ratio, without_noise
from xlsolve.models.spatial import demand
from xlsolve.models.spatial.exact.network import Point
from xlsolve.models.spatial.exact.scales import Scales
from xlsolve.models.spatial.problem import Flows, Problem, Solution

_ROUNDING = 1e-13


def read_solution(problem: Problem, point: Point, scales: Scales) -> Solution:
    """`point` must be at the lowest prices."""
    network, markets, offers = point.arcs.network, problem.markets, problem.offers
    producers, centres = len(problem.producers), len(problem.centres)
    used = used_routes(point)
    product, origin, destination = np.unravel_index(point.arcs.routes[used], network.freight.shape)
    flows = Flows(product, origin, destination, point.flow[point.arcs.first_route + used])
    sent, received = flows.totals(problem)
    purchases = received[markets.product, markets.centre]

    prices = np.append(_tidied(point, scales), np.nan)
    paid = prices[network.sink]
    idle = (purchases == 0) & (markets.curve != "fixed")
    paid[markets.product[idle], markets.centre[idle]] = demand.wholesale_value(markets, purchases)[idle]
    exports, imports = (offers.product, centres + offers.partner), (offers.product, producers + offers.partner)
    export_price, import_price = offers.less_duty, offers.with_tariff
    paid[exports] = np.where((offers.export_quota > 0) & np.isnan(paid[exports]), export_price, paid[exports])
    asked = np.where(sent > 0, prices[network.source], _net_back(problem, paid))
    asked[imports] = np.where(np.isnan(import_price), np.nan, np.fmax(asked[imports], import_price))

    grown = problem.yields > 0
    earned = np.where(
        grown, problem.yields * without_noise(asked[:, :producers].T - problem.cost, problem.cost), np.nan
    )
    landless = np.nan_to_num(np.fmax.reduce(earned, axis=1, initial=np.nan)).clip(min=0) * (problem.land == 0)
    lands = network.land[:producers]
    land_rent = np.where(lands == network.outside, landless, prices[lands])

    # Buyers held to nothing have no lowest price. They get the lowest at which anything is on offer to them.
    shut = np.zeros(paid.shape, dtype=bool)
    shut[markets.product, markets.centre] = (markets.curve == "fixed") & (markets.quantity == 0)
    shut[exports] = (offers.export_quota == 0) & ~np.isnan(export_price)
    if shut.any():
        entry = without_noise(problem.cost + ratio(land_rent[:, None], problem.yields), problem.cost)
        on_offer = asked.copy()
        on_offer[:, :producers] = np.where(
            grown.T, np.where(np.isnan(asked[:, :producers]), entry.T, asked[:, :producers]), np.nan
        )
        cheapest = cheapest_offers(problem, on_offer)
        paid = np.where(shut & np.isfinite(cheapest), cheapest, paid)
        paid[exports] = np.where(np.isnan(export_price), np.nan, np.fmin(paid[exports], export_price))
        asked[:, :producers] = np.where(np.isnan(asked), _net_back(problem, paid), asked)[:, :producers]
    return Solution(
        flows=flows,
        output=sent[:, :producers].T,
        farm_price=np.where(grown, asked[:, :producers].T, np.nan),
        land_rent=land_rent,
        purchases=purchases,
        price=paid[markets.product, markets.centre],
        import_rent=_quota_rent(asked[imports] - import_price, import_price, offers.import_quota),
        export_rent=_quota_rent(export_price - paid[exports], export_price, offers.export_quota),
    )


def used_routes(point: Point) -> Indices:
    """Their positions among the listed routes, by product, origin and destination."""
    used = np.flatnonzero(point.flow[point.arcs.first_route :])
    return used[np.argsort(point.arcs.routes[used])]


def _tidied(point: Point, scales: Scales) -> Floats:
    """The prices, with those that are zero but for rounding made zero."""
    arcs = point.arcs
    noise = scales.levels(point.prices)
    own = slice(0, arcs.first_route)
    level = np.where(point.flow > 0, scales.arc_levels(arcs, point.prices), 0)
    np.maximum.at(noise, arcs.tail[own], level[own] / arcs.gain[own])
    np.maximum.at(noise, arcs.head, level)
    return np.where(np.abs(point.prices) > _ROUNDING * noise[:-1], point.prices, 0)


def cheapest_offers(problem: Problem, asked: Floats) -> Floats:
    """(K, destinations): the least price plus freight, infinite where nothing is on offer. A NaN price is no offer."""
    delivered = np.where(np.isnan(asked), np.inf, asked)[:, :, None] + problem.freight
    best = delivered.argmin(axis=1)[:, None, :]
    return without_noise(*(np.take_along_axis(array, best, axis=1)[:, 0] for array in (delivered, problem.freight)))


def _net_back(problem: Problem, paid: Floats) -> Floats:
    """(K, origins): the best price less freight, or NaN where no route leads to a buyer."""
    net = np.where(np.isnan(paid), -np.inf, paid)[:, None, :] - problem.freight
    best = net.argmax(axis=2)[:, :, None]
    price, freight = (np.take_along_axis(array, best, axis=2)[:, :, 0] for array in (net, problem.freight))
    return np.where(np.isfinite(price), without_noise(price, freight), np.nan)


def _quota_rent(margin: Floats, price: Floats, quota: Floats) -> Floats:
    return np.where(np.isfinite(quota) & (margin > 10 * _ROUNDING * price), margin, 0)
