"""Obstacles and open figures in the user's labels."""

from collections.abc import Iterator
from typing import assert_never

import numpy as np

from xlsolve.core.arrays import positions
from xlsolve.core.faults import Message
from xlsolve.core.report import NOT_UNIQUE, pick
from xlsolve.core.wording import counted, figure, listing, span
from xlsolve.models.spatial.exact import obstacles as kinds
from xlsolve.models.spatial.problem import Latitude, Problem, Solution
from xlsolve.tables.table import Inputs


def explain(obstacle: kinds.Obstacle, problem: Problem, inputs: Inputs) -> Message:
    demand, producers = inputs.lists["Demand"], inputs.lists["Producers"]
    match obstacle:
        case kinds.Unsupplied(market):
            text = (
                f"The demand for {problem.market_name(market)} must be met at any price, but no open route leads there "
                "from anyone who can supply it. Open a route on Transport, or remove this row."
            )
            return demand.at(market, "Centre", text)
        case kinds.Unsellable(producer):
            text = (
                f"{problem.producers[producer]} must plant all its land, but no open route leads to a buyer of "
                "anything that it grows. Open a route on Transport, or set Land use to 'up to'."
            )
            return producers.at(producer, "Land", text)
        case kinds.Endless():
            return _endless(obstacle, problem, inputs)
        case kinds.EndlessBundle(markets):
            text = (
                f"The market is unbounded: the prices of {listing(map(problem.market_name, markets))} do not fall when "
                "they are bought together, and supply has no limit. Weaken their cross effects, or limit the supply."
            )
            return demand.at(markets[0], "B", text)
        case kinds.Shortage():
            return _shortage(obstacle, problem, inputs)
        case kinds.Glut(growers, unplanted):
            text = (
                f"{listing(pick(problem.producers, growers))} must plant all their land, but their buyers take only "
                f"fixed amounts, which leaves {figure(unplanted)} of it over. "
                "Set Land use to 'up to', or add a buyer."
            )
            return producers.at(growers[0], "Land", text)
        case kinds.Starved(markets):
            text = (
                f"The fixed demands take all that could reach {listing(map(problem.market_name, markets))}, where the "
                "price would then be infinite. Lower a fixed demand, or add land, routes or imports."
            )
            return demand.at(markets[0], "Curve", text)
    assert_never(obstacle)


def _shortage(shortage: kinds.Shortage, problem: Problem, inputs: Inputs) -> Message:
    limits = []
    if shortage.producers.size:
        limits.append(f"the land of {listing(pick(problem.producers, shortage.producers))}")
    if shortage.offers.size:
        limits.append(f"the import quota for {listing(map(problem.offer_name, shortage.offers))}")
    amounts = listing(f"{figure(shortage.short[k])} of {problem.products[k]}" for k in np.flatnonzero(shortage.short))
    text = (
        f"The fixed demand for {listing(map(problem.market_name, shortage.markets))} cannot be met: all that can reach "
        f"it is {listing(limits)}, which falls short by {amounts}. Lower the demand, or add land, routes or imports."
    )
    return inputs.lists["Demand"].at(shortage.markets[0], "Quantity", text)


def _endless(route: kinds.Endless, problem: Problem, inputs: Inputs) -> Message:
    partner, offers = route.origin - len(problem.producers), problem.offers
    name = problem.route_name(route.product, route.origin, route.destination)
    text = (
        f"The market is unbounded: any quantity of {name} can be delivered at {figure(route.delivered)}, "
        f"and the buyer never pays less than {figure(route.paid)}. "
    )
    if partner < 0:
        remedy = "Give the producer a limit on land or a cost slope, or limit the buyer."
        return inputs.lists["Producers"].at(route.origin, "Land", text + remedy)
    offer = int(np.flatnonzero((offers.partner == partner) & (offers.product == route.product))[0])
    return inputs.lists["World"].at(offer, "Import price", text + "Set an import quota, or make the demand curve fall.")


def open_figures(problem: Problem, solution: Solution, latitude: Latitude) -> Iterator[tuple[str, str]]:
    """A topic and a warning for each kind of figure that is not unique."""
    shut = (problem.markets.curve == "fixed") & (solution.purchases == 0)
    if markets := positions(latitude.loose_price & ~shut):
        ranges = (f"{problem.market_name(n)} ({span(solution.price[n], latitude.highest_price[n])})" for n in markets)
        yield "Prices", f"These prices are not unique, and the lowest is given: {listing(ranges)}."
    if shut.any():
        names = listing(map(problem.market_name, positions(shut)))
        text = f"The demand for {names} is fixed at 0, so its price is not unique: any up to Highest price would do."
        yield "Prices", text
    if growers := positions(latitude.loose_rent):
        ranges = (f"{problem.producers[n]} ({span(solution.land_rent[n], latitude.highest_rent[n])})" for n in growers)
        yield "Rents", f"These rents are not unique, and the lowest is given: {listing(ranges)}."
    if latitude.bottomless.any():
        text = (
            f"{listing(pick(problem.producers, positions(latitude.bottomless)))} must plant all their land for "
            "buyers of fixed amounts, so their prices and rents are not unique and could be lower without limit. The "
            "lowest that avoid negative rents are given."
        )
        yield "Rents", text
    if offers := positions(latitude.loose_quota_rent):
        names = listing(map(problem.offer_name, offers))
        yield "Rents", f"The quota rent on {names} is not unique. It is given at the lowest home prices."
    flows = solution.flows
    routes = [
        *np.column_stack([flows.product, flows.origin, flows.destination])[latitude.loose_flow],
        *latitude.idle_routes,
    ]
    if routes:
        names = listing((problem.route_name(*route) for route in routes), most=4)
        count = counted(len(routes), "route")
        yield "Flows", f"Flows are not unique: {count} could carry other amounts at no extra cost ({names})."
    if latitude.loose_output.any():
        names = listing(problem.plot_name(*plot) for plot in np.argwhere(latitude.loose_output))
        yield "Areas", f"Areas and outputs are not unique for {names}: another plan pays just as well."
    if latitude.loose_land_used.any():
        names = listing(pick(problem.producers, positions(latitude.loose_land_used)))
        yield "Areas", f"Land used is not unique at {names}: more or less pays just as well."
    if latitude.loose_purchases.any():
        names = listing(map(problem.market_name, positions(latitude.loose_purchases)))
        yield "Purchases", f"The quantity bought is not unique for {names}."


def open_total(value: float, leeway: tuple[float, float]) -> str:
    """What a total that is not unique could be. The ends are found to about six digits."""
    low, high = (end if abs(end) > 1e-6 * abs(value) else 0 * end for end in (value - leeway[0], value + leeway[1]))
    if np.isnan([low, high]).any() or low == -np.inf:
        return NOT_UNIQUE
    return f"not unique: {span(low, high)} in equally good plans"
