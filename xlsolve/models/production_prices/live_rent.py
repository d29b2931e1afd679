"""The fuel plan, equation (4) and condition (16) as formulas."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from xlsolve.core.arrays import Mask, positions, typical
from xlsolve.live.cells import Cells, dot
from xlsolve.live.checks import Check, Line, Workings
from xlsolve.live.terms import ONE, ZERO, Term, least, summed
from xlsolve.models.production_prices.problem import Fuel
from xlsolve.models.transport.checks.conditions import StatedPlan
from xlsolve.models.transport.live import plan_checks, total_rents


def rent_checks(fuel: Fuel, book: Workings, index: Cells) -> list[Check]:
    balance, tables = fuel.balance, book.report.by_name()
    plan = StatedPlan.of(tables["Flows"], balance)
    routes = list(zip(plan.deposit.tolist(), plan.region.tolist(), strict=True))
    quantity, freight = book.result("Flows", "Quantity"), book.result("Flows", "Freight")
    price, bills = book.result("Regional prices", "Price"), book.result("Regional prices", "Fuel bills")
    output, rent = book.result("Rents", "Output"), book.result("Rents", "Rent")
    current, source = book.column("Deposits", "Price"), book.result("Prices", "Index at source")
    carrier = index[fuel.transport]
    demand, usual = book.column("Regions", "Demand"), typical(price.value)

    def at_source(deposit: int) -> Term:
        return current[deposit] * source[fuel.industry[deposit]]

    def extraction(industry: int) -> Term:
        """The output of its deposits at current prices."""
        own = fuel.industry == industry
        return dot(current.take(own), output.take(own))

    def freight_on(chosen_routes: Mask) -> Term:
        return dot(quantity.take(chosen_routes), freight.take(chosen_routes))

    def indices() -> Iterator[Line]:
        for industry in np.unique(fuel.industry).tolist():
            value = extraction(industry)
            carriage = freight_on(fuel.industry[plan.deposit] == industry) / carrier
            loading = carriage / value if fuel.carriage_included and value.value else ZERO
            due = index[industry] + (index[industry] - carrier) * loading
            yield Line(tables["Prices"]["Industry"][industry], source[industry], "=", due)

    def new_prices() -> Iterator[Line]:
        for row, (deposit, region) in enumerate(routes):
            name = balance.route_name(deposit, region)
            yield Line(f"{name}: freight", carrier * book.matrix("Transport")[deposit, region], "=", freight[row])
            yield Line(
                f"{name}: price", at_source(deposit) + freight[row] + rent[deposit], "=", price[region], 1e-3 * usual
            )
        for deposit, region in book.report.evidence["Links"].tolist():
            delivered = at_source(deposit) + carrier * book.matrix("Transport")[deposit, region] + rent[deposit]
            yield Line(
                f"{balance.route_name(deposit, region)}: unused link", delivered, "=", price[region], 1e-3 * usual
            )

    def margins() -> Iterator[Line]:
        chain = tables["Rents"]["Chain"]
        for number in np.unique(chain[~np.isnan(chain)]).tolist():
            lowest = least([rent[deposit] for deposit in positions(chain == number)])
            yield Line(f"Least rent in chain {number:.0f}", lowest, "=", ZERO, usual)

    def payments() -> Iterator[Line]:
        for region, name in enumerate(balance.regions):
            carriage = freight_on(plan.region == region)
            due = demand[region] * price[region] - (ZERO if fuel.carriage_included else carriage)
            yield Line(f"{name}: fuel bills", bills[region], "=", due)
        industries = np.unique(fuel.industry).tolist()
        costs = summed(source[industry] * extraction(industry) for industry in industries)
        yield Line("All regions", dot(demand, price), "=", costs + dot(quantity, freight) + dot(output, rent))

    planning = book.result("Regional prices", "Planning price"), book.result("Rents", "Planning rent")
    costs = (at_source, carrier) if fuel.reoptimise else (current.__getitem__, ONE)
    return [
        *plan_checks(balance, book, *planning, *costs),
        Check("The index at source leaves out carriage", 4 * len(routes), indices),
        Check("Each used route delivers at the region's new price (4)", 8 * len(routes), new_prices),
        Check("No rent is negative, and each chain has a deposit without any (16)", len(rent), margins),
        Check("Payments equal costs plus carriage plus rent", 6 * len(routes), payments),
        Check("The rents add up", 3 * len(rent), partial(total_rents, balance, book)),
    ]
