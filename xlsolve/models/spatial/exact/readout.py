"""From the network's flows and prices back to the market's own terms, including what had no node."""

import numpy as np

from xlsolve.arrays import Floats, Indices, Mask, ratio
from xlsolve.models.spatial import demand
from xlsolve.models.spatial.exact.network import Point
from xlsolve.models.spatial.exact.scales import Scales
from xlsolve.models.spatial.exact.supporting import PriceRange
from xlsolve.models.spatial.problem import Flows, Latitude, Problem, Solution

_ROUNDING = 1e-13
_DISTINCT = 1e-9


def read_solution(problem: Problem, point: Point, scales: Scales) -> Solution:
    """`point` must be at the lowest prices."""
    network, markets, offers = point.arcs.network, problem.markets, problem.offers
    producers, centres = len(problem.producers), len(problem.centres)
    used = _used_routes(point)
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
    earned = np.where(grown, problem.yields * (asked[:, :producers].T - problem.cost), np.nan)
    landless = np.nan_to_num(np.fmax.reduce(earned, axis=1, initial=np.nan)).clip(min=0) * (problem.land == 0)
    lands = network.land[:producers]
    land_rent = np.where(lands == network.outside, landless, prices[lands])

    # Buyers held to nothing have no lowest price. They get the lowest at which anything is on offer to them.
    shut = np.zeros(paid.shape, dtype=bool)
    shut[markets.product, markets.centre] = (markets.curve == "fixed") & (markets.quantity == 0)
    shut[exports] = (offers.export_quota == 0) & ~np.isnan(export_price)
    if shut.any():
        entry = problem.cost + ratio(land_rent[:, None], problem.yields)
        on_offer = asked.copy()
        on_offer[:, :producers] = np.where(
            grown.T, np.where(np.isnan(asked[:, :producers]), entry.T, asked[:, :producers]), np.nan
        )
        cheapest = np.fmin.reduce(on_offer[:, :, None] + problem.freight, axis=1, initial=np.inf)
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


def read_latitude(
    problem: Problem, solution: Solution, point: Point, loose: Mask, span: PriceRange, scales: Scales
) -> Latitude:
    arcs, network, markets, offers = point.arcs, point.arcs.network, problem.markets, problem.offers
    producers, centres, outside = len(problem.producers), len(problem.centres), network.outside
    wide = span.highest - span.lowest > _DISTINCT * scales.levels(span.lowest)[:-1]
    open_price = np.append(wide | span.bottomless, False)
    highest = np.append(np.where(wide, span.highest, np.nan), np.inf)
    open_quantity = np.append(loose[: arcs.first_route], False)[network.own]
    nodes, lands, plots = (
        network.sink[markets.product, markets.centre],
        network.land[:producers],
        network.source[:, :producers].T,
    )
    imports = network.source[offers.product, producers + offers.partner]
    exports = network.sink[offers.product, centres + offers.partner]
    shut = (markets.curve == "fixed") & (nodes == outside)
    loose_rent = open_price[lands] | (problem.land == 0)
    loose_routes = loose[arcs.first_route :]
    idle = arcs.routes[loose_routes & (point.flow[arcs.first_route :] == 0)]
    return Latitude(
        highest_price=np.where(shut, np.nan, np.fmax(highest[nodes], solution.price)),
        highest_rent=np.where(loose_rent, np.fmax(highest[lands], solution.land_rent), solution.land_rent),
        loose_price=open_price[nodes] | (nodes == outside),
        loose_farm_price=open_price[plots] & (solution.output > 0),
        loose_rent=loose_rent,
        loose_quota_rent=open_price[imports] & np.isfinite(offers.import_quota)
        | open_price[exports] & np.isfinite(offers.export_quota),
        loose_flow=loose_routes[_used_routes(point)],
        idle_routes=np.column_stack(np.unravel_index(idle, network.freight.shape)),
        loose_output=open_quantity[plots],
        loose_purchases=open_quantity[nodes],
        loose_trade=open_quantity[imports] | open_quantity[exports],
        bottomless=np.append(span.bottomless, False)[lands],
    )


def _used_routes(point: Point) -> Indices:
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


def _net_back(problem: Problem, paid: Floats) -> Floats:
    """(K, origins): the best price less freight, or NaN where no route leads to a buyer."""
    best = (np.where(np.isnan(paid), -np.inf, paid)[:, None, :] - problem.freight).max(axis=2, initial=-np.inf)
    return np.where(np.isfinite(best), best, np.nan)


def _quota_rent(margin: Floats, price: Floats, quota: Floats) -> Floats:
    return np.where(np.isfinite(quota) & (margin > 10 * _ROUNDING * price), margin, 0)
