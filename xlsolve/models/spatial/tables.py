"""The result tables of `spatial`."""

import numpy as np

from xlsolve.core.arrays import Floats, blank_as, ratio, total, without_noise
from xlsolve.core.report import Column, Table, pick, with_unique
from xlsolve.models.spatial import demand
from xlsolve.models.spatial.problem import Latitude, Problem, Solution
from xlsolve.tables.schema import PRICE

_MATRIX_ROWS, _MATRIX_COLUMNS = 130, 14


def result_tables(problem: Problem, solution: Solution, latitude: Latitude) -> list[Table]:
    production, trade = _production(problem, solution, latitude), _trade(problem, solution, latitude)
    prices = _prices(problem, solution, latitude)
    return [
        prices,
        production,
        _flows(problem, solution, latitude),
        _rents(problem, solution, latitude),
        trade,
        _welfare(problem, solution, latitude, prices["Retail price"], trade),
        *_matrices(problem, solution),
    ]


def _prices(problem: Problem, solution: Solution, latitude: Latitude) -> Table:
    markets = problem.markets
    return Table(
        "Prices",
        "What each centre buys, and at what wholesale and retail price. Where a price is not unique it is the lowest "
        "that supports the result, and a blank Highest price means that there is no upper limit.",
        with_unique(
            [
                Column("Centre", pick(problem.centres, markets.centre)),
                Column("Product", pick(problem.products, markets.product)),
                Column("Quantity", solution.purchases, "{quantity}", latitude.loose_purchases),
                Column("Price", solution.price, PRICE, latitude.loose_price),
                Column("Retail price", demand.retail_price(markets, solution.purchases, solution.price), PRICE),
            ],
            Column("Highest price", latitude.highest_price, PRICE),
        ),
        keys=2,
    )


def _production(problem: Problem, solution: Solution, latitude: Latitude) -> Table:
    grower, crop = plots = np.nonzero(problem.yields)
    yields, cost = problem.yields[plots], problem.cost[plots]
    entry = without_noise(cost + solution.land_rent[grower] / yields, cost)
    return Table(
        "Production",
        "What each producer grows, and its farm price. For a crop that is not grown, Price is the best price less "
        "freight that it could get, and Entry price is what the first unit would need; any price between would do.",
        with_unique(
            [
                Column("Producer", pick(problem.producers, grower)),
                Column("Product", pick(problem.products, crop)),
                Column("Area", solution.output[plots] / yields, "{land}", latitude.loose_output[plots]),
                Column("Output", solution.output[plots], "{quantity}", latitude.loose_output[plots]),
                Column("Price", solution.farm_price[plots], PRICE, latitude.loose_farm_price[plots]),
                Column("Entry price", entry, PRICE, latitude.loose_rent[grower]),
            ]
        ),
        keys=2,
    )


def _flows(problem: Problem, solution: Solution, latitude: Latitude) -> Table:
    flows = solution.flows
    return Table(
        "Flows",
        "The routes that are used. A flow that is not unique could be changed, with others, at no cost.",
        with_unique(
            [
                Column("From", pick(problem.origins, flows.origin)),
                Column("To", pick(problem.destinations, flows.destination)),
                Column("Product", pick(problem.products, flows.product)),
                Column("Quantity", flows.quantity, "{quantity}", latitude.loose_flow),
                Column("Freight", problem.freight[flows.product, flows.origin, flows.destination], PRICE),
            ]
        ),
        keys=3,
    )


def _rents(problem: Problem, solution: Solution, latitude: Latitude) -> Table:
    used = ratio(solution.output, problem.yields).sum(axis=1)
    return Table(
        "Rents",
        "What a unit of each producer's land earns above its costs. Where a rent is not unique it is the lowest, and "
        "a blank Highest rent means that there is no upper limit.",
        with_unique(
            [
                Column("Producer", problem.producers),
                Column("Land used", used, "{land}", latitude.loose_land_used),
                Column("Rent", solution.land_rent, "{money} per {land}", latitude.loose_rent),
                Column("Total rent", solution.land_rent * used, "{money}"),
            ],
            Column("Highest rent", latitude.highest_rent, "{money} per {land}"),
        ),
    )


def _trade(problem: Problem, solution: Solution, latitude: Latitude) -> Table:
    offers = problem.offers
    sent, received = solution.flows.totals(problem)
    imports = sent[offers.product, len(problem.producers) + offers.partner]
    exports = received[offers.product, len(problem.centres) + offers.partner]
    tariffs = blank_as(offers.import_price, 0) * offers.tariff * imports
    revenue = without_noise(tariffs + blank_as(offers.export_price, 0) * offers.duty * exports, tariffs)
    quota_rent = solution.import_rent * imports + solution.export_rent * exports
    return Table(
        "Trade",
        "Trade with each partner. Quota rent is the total that holders of its quotas earn, and Revenue the total of "
        "tariffs and duties.",
        with_unique(
            [
                Column("Partner", pick(problem.partners, offers.partner)),
                Column("Product", pick(problem.products, offers.product)),
                Column("Imports", imports, "{quantity}", latitude.loose_imports),
                Column("Exports", exports, "{quantity}", latitude.loose_exports),
                Column("Quota rent", quota_rent, "{money}", latitude.loose_quota_rent),
                Column("Revenue", revenue, "{money}"),
                Column("Import rent per unit", solution.import_rent, PRICE),
                Column("Export rent per unit", solution.export_rent, PRICE),
            ]
        ),
        keys=2,
    )


def _welfare(problem: Problem, solution: Solution, latitude: Latitude, retail: Floats, trade: Table) -> Table:
    markets, output = problem.markets, solution.output
    selling = markets.monopoly & (solution.purchases > 0)
    margin = without_noise(retail[selling] - markets.handling[selling] - solution.price[selling], retail[selling])
    rent, rise = solution.land_rent[:, None] * ratio(output, problem.yields), problem.slope * output**2 / 2
    gains = {
        "Consumers": demand.consumer_surplus(markets, solution.purchases, retail).sum(),
        "Resellers": margin @ solution.purchases[selling],
        "Producers": total(np.append(rent, rise)),
        "Quota holders": trade["Quota rent"].sum(),
        "Treasury": total(trade["Revenue"]),
    }
    surplus = np.array(list(gains.values()))
    # Other prices only move money between the groups. Levies are the one gain that buyers and sellers do not weigh.
    loose = {
        "Consumers": (latitude.loose_price & (solution.purchases > 0)).any(),
        "Resellers": False,
        "Producers": (latitude.loose_rent & output.any(axis=1)).any(),
        "Quota holders": latitude.loose_quota_rent.any(),
        "Treasury": "Treasury" in latitude.leeway,
        "Total": "Treasury" in latitude.leeway,
    }
    return Table(
        "Welfare",
        "Who gains what. Producers' surplus includes land rent. Consumers' surplus, and so the total, is blank where "
        "it is infinite: with a fixed demand, an isoelastic one of elasticity up to 1, or a hyperbolic one with B = 0.",
        with_unique(
            [
                Column("Group", list(loose)),
                Column("Surplus", np.append(surplus, total(surplus)), "{money}", np.array(list(loose.values()))),
            ]
        ),
    )


def _matrices(problem: Problem, solution: Solution) -> list[Table]:
    """As the paper prints its results, if that fits a screen or two."""
    products, origins, destinations = problem.freight.shape
    if (products + 3) * (origins + 3) + destinations > _MATRIX_ROWS or max(products, destinations) > _MATRIX_COLUMNS:
        return []
    flows, markets = solution.flows, problem.markets
    carried = np.where(np.isfinite(problem.freight), 0.0, np.nan)
    carried[flows.product, flows.origin, flows.destination] = flows.quantity
    by_centre = np.full((2, len(problem.centres), products), np.nan)
    by_centre[:, markets.centre, markets.product] = solution.price, solution.purchases
    output = np.where(problem.yields > 0, solution.output, np.nan)
    blocks = [
        ("Areas", problem.producers, problem.products, output / np.where(problem.yields > 0, problem.yields, 1)),
        ("Farm prices", problem.producers, problem.products, solution.farm_price),
        ("Wholesale prices", problem.centres, problem.products, by_centre[0]),
        *(
            (f"Flows of {name}", problem.origins, problem.destinations, carried[k])
            for k, name in enumerate(problem.products)
        ),
        ("Output", problem.producers, problem.products, output),
        ("Purchases", problem.centres, problem.products, by_centre[1]),
    ]
    cells = [(title, row, column) for title, rows, columns, _ in blocks for row in rows for column in columns]
    labels = [Column(name, [cell[n] for cell in cells]) for n, name in enumerate(("Matrix", "Row", "Column"))]
    values = Column("Value", np.concatenate([block[3].ravel() for block in blocks]))
    meaning = "The same results, laid out as the paper prints them. A blank is a closed route or a crop with no yield."
    return [Table("Matrices", meaning, [*labels, values], keys=3, as_matrices=True)]
