"""From the network's price ranges and ties to the market's own figures that are not unique."""

import numpy as np

from xlsolve.core.arrays import Floats, blank_as, ratio, without_noise
from xlsolve.models.spatial.exact.network import Point
from xlsolve.models.spatial.exact.readout import cheapest_offers, used_routes
from xlsolve.models.spatial.exact.scales import Scales
from xlsolve.models.spatial.exact.supporting import PriceRange
from xlsolve.models.spatial.exact.ties import Ties
from xlsolve.models.spatial.problem import Latitude, Problem, Solution

_DISTINCT = 1e-9


def read_latitude(
    problem: Problem, solution: Solution, point: Point, ties: Ties, span: PriceRange, scales: Scales
) -> Latitude:
    arcs, network, markets, offers = point.arcs, point.arcs.network, problem.markets, problem.offers
    producers, centres, outside = len(problem.producers), len(problem.centres), network.outside
    level = scales.levels(span.lowest)[:-1]
    wide = span.highest - span.lowest > _DISTINCT * level
    open_price = np.append(wide | span.bottomless, False)
    highest = np.append(np.where(wide, without_noise(span.highest, level), np.nan), np.nan)
    open_quantity = np.append(ties.loose[: arcs.first_route], False)[network.own]
    nodes, lands = network.sink[markets.product, markets.centre], network.land[:producers]
    plots = network.source[:, :producers].T
    imports = network.source[offers.product, producers + offers.partner]
    exports = network.sink[offers.product, centres + offers.partner]

    highest_rent = np.where(problem.land == 0, np.inf, np.fmax(highest[lands], solution.land_rent))
    highest_price = np.fmax(highest[nodes], solution.price)
    if (apart := nodes == outside).any():
        dearest = _dearest_offers(problem, solution, highest_rent, highest[imports])
        highest_price[apart] = dearest[markets.product, markets.centre][apart]

    loose_routes = ties.loose[arcs.first_route :]
    idle = arcs.routes[loose_routes & (point.flow[arcs.first_route :] == 0)]
    weights, grower = _per_unit_carried(problem, solution, point)
    loose_farm_price = open_price[plots] & (solution.output > 0)
    return Latitude(
        highest_price=highest_price,
        highest_rent=highest_rent,
        loose_price=open_price[nodes] | apart,
        loose_farm_price=loose_farm_price,
        loose_rent=open_price[lands] | (problem.land == 0),
        loose_quota_rent=open_price[imports] & np.isfinite(offers.import_quota)
        | open_price[exports] & np.isfinite(offers.export_quota),
        loose_flow=loose_routes[used_routes(point)],
        idle_routes=np.column_stack(np.unravel_index(idle, network.freight.shape)),
        loose_output=open_quantity[plots],
        loose_purchases=open_quantity[nodes],
        loose_imports=open_quantity[imports],
        loose_exports=open_quantity[exports],
        loose_land_used=ties.vary(weights["Land used"], grower, len(problem.origins))[:producers],
        leeway={name: ties.leeway(weight) for name, weight in weights.items() if ties.varies(weight)},
        bottomless=np.append(span.bottomless, False)[lands],
    )


def _dearest_offers(problem: Problem, solution: Solution, highest_rent: Floats, highest_import: Floats) -> Floats:
    """(K, destinations): the price above which a seller would deliver, even at its own highest price."""
    offers, producers = problem.offers, len(problem.producers)
    asked = np.full(problem.freight.shape[:2], np.nan)
    cost = problem.cost + problem.slope * solution.output
    asked[:, :producers] = without_noise(cost + ratio(highest_rent[:, None], problem.yields, np.nan), cost).T
    landed = np.fmax(highest_import, offers.with_tariff + solution.import_rent)
    asked[offers.product, producers + offers.partner] = np.where(offers.import_quota > 0, landed, np.nan)
    return cheapest_offers(problem, asked)


def _per_unit_carried(problem: Problem, solution: Solution, point: Point) -> tuple[dict[str, Floats], Floats]:
    """For each arc, what a unit of its flow adds to each total, and its origin. Only routes add anything."""
    offers, producers, centres = problem.offers, len(problem.producers), len(problem.centres)
    product, origin, destination = routes = np.unravel_index(point.arcs.routes, problem.freight.shape)
    area, value, tariff = np.zeros((3, *problem.freight.shape[:2]))
    duty = np.zeros(problem.freight.shape[::2])
    area[:, :producers], value[:, :producers] = ratio(1, problem.yields).T, blank_as(solution.farm_price, 0).T
    tariff[offers.product, producers + offers.partner] = blank_as(offers.import_price * offers.tariff, 0)
    duty[offers.product, centres + offers.partner] = blank_as(offers.export_price * offers.duty, 0)
    weights = {
        "Value of output": value[product, origin],
        "Total freight": problem.freight[routes],
        "Land used": area[product, origin],
        "Treasury": tariff[product, origin] + duty[product, destination],
    }
    own = np.zeros(point.arcs.first_route, dtype=int)
    return {name: np.append(own, weight) for name, weight in weights.items()}, np.append(own, origin)
