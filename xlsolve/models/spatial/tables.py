"""The result tables of `spatial`."""

import numpy as np

from xlsolve.arrays import Floats, blank_as, ratio
from xlsolve.models.spatial import demand
from xlsolve.models.spatial.problem import Latitude, Problem, Solution
from xlsolve.report import Column, Table, pick, yes_no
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
        _welfare(problem, solution, prices["Retail price"], trade),
        *_matrices(problem, solution),
    ]


def _prices(problem: Problem, solution: Solution, latitude: Latitude) -> Table:
    markets = problem.markets
    return Table(
        "Prices",
        "What each centre buys, and at what wholesale and retail price. Where a price is not unique it is the lowest "
        "that supports the result, and a blank Highest price means that there is no upper limit.",
        [
            Column("Centre", pick(problem.centres, markets.centre)),
            Column("Product", pick(problem.products, markets.product)),
            Column("Quantity", solution.purchases, "{quantity}"),
            Column("Price", solution.price, PRICE),
            Column("Retail price", demand.retail_price(markets, solution.purchases, solution.price), PRICE),
            Column("Unique", yes_no(~(latitude.loose_price | latitude.loose_purchases))),
            Column("Highest price", latitude.highest_price, PRICE),
        ],
        keys=2,
    )


def _production(problem: Problem, solution: Solution, latitude: Latitude) -> Table:
    grower, crop = plots = np.nonzero(problem.yields)
    yields = problem.yields[plots]
    return Table(
        "Production",
        "What each producer grows, and its farm price. For a crop that is not grown, Price is the best price less "
        "freight that it could get, and Entry price is what the first unit would need; any price between would do.",
        [
            Column("Producer", pick(problem.producers, grower)),
            Column("Product", pick(problem.products, crop)),
            Column("Area", solution.output[plots] / yields, "{land}"),
            Column("Output", solution.output[plots], "{quantity}"),
            Column("Price", solution.farm_price[plots], PRICE),
            Column("Entry price", problem.cost[plots] + solution.land_rent[grower] / yields, PRICE),
            Column("Unique", yes_no(~(latitude.loose_output | latitude.loose_farm_price)[plots])),
        ],
        keys=2,
    )


def _flows(problem: Problem, solution: Solution, latitude: Latitude) -> Table:
    flows = solution.flows
    return Table(
        "Flows",
        "The routes that are used. A flow that is not unique could be changed, with others, at no cost.",
        [
            Column("From", pick(problem.origins, flows.origin)),
            Column("To", pick(problem.destinations, flows.destination)),
            Column("Product", pick(problem.products, flows.product)),
            Column("Quantity", flows.quantity, "{quantity}"),
            Column("Freight", problem.freight[flows.product, flows.origin, flows.destination], PRICE),
            Column("Unique", yes_no(~latitude.loose_flow)),
        ],
        keys=3,
    )


def _rents(problem: Problem, solution: Solution, latitude: Latitude) -> Table:
    used = ratio(solution.output, problem.yields).sum(axis=1)
    return Table(
        "Rents",
        "What a unit of each producer's land earns above its costs. Where a rent is not unique it is the lowest, and "
        "a blank Highest rent means that there is no upper limit.",
        [
            Column("Producer", problem.producers),
            Column("Land used", used, "{land}"),
            Column("Rent", solution.land_rent, "{money} per {land}"),
            Column("Total rent", solution.land_rent * used, "{money}"),
            Column("Unique", yes_no(~latitude.loose_rent)),
            Column("Highest rent", latitude.highest_rent, "{money} per {land}"),
        ],
    )


def _trade(problem: Problem, solution: Solution, latitude: Latitude) -> Table:
    offers = problem.offers
    sent, received = solution.flows.totals(problem)
    imports = sent[offers.product, len(problem.producers) + offers.partner]
    exports = received[offers.product, len(problem.centres) + offers.partner]
    revenue = blank_as(offers.import_price, 0) * offers.tariff * imports
    revenue += blank_as(offers.export_price, 0) * offers.duty * exports
    return Table(
        "Trade",
        "Trade with each partner. Quota rent is the total that holders of its quotas earn, and Revenue the total of "
        "tariffs and duties.",
        [
            Column("Partner", pick(problem.partners, offers.partner)),
            Column("Product", pick(problem.products, offers.product)),
            Column("Imports", imports, "{quantity}"),
            Column("Exports", exports, "{quantity}"),
            Column("Quota rent", solution.import_rent * imports + solution.export_rent * exports, "{money}"),
            Column("Revenue", revenue, "{money}"),
            Column("Import rent per unit", solution.import_rent, PRICE),
            Column("Export rent per unit", solution.export_rent, PRICE),
            Column("Unique", yes_no(~(latitude.loose_trade | latitude.loose_quota_rent))),
        ],
        keys=2,
    )


def _welfare(problem: Problem, solution: Solution, retail: Floats, trade: Table) -> Table:
    markets, output = problem.markets, solution.output
    selling = markets.monopoly & (solution.purchases > 0)
    margin = retail[selling] - markets.handling[selling] - solution.price[selling]
    gains = {
        "Consumers": demand.consumer_surplus(markets, solution.purchases, retail).sum(),
        "Resellers": margin @ solution.purchases[selling],
        "Producers": np.sum(
            output * (solution.land_rent[:, None] * ratio(1, problem.yields) + problem.slope * output / 2)
        ),
        "Quota holders": trade["Quota rent"].sum(),
        "Treasury": trade["Revenue"].sum(),
    }
    surplus = np.array([*gains.values(), sum(gains.values())])
    return Table(
        "Welfare",
        "Who gains what. Producers' surplus includes land rent. Consumers' surplus, and so the total, is blank where "
        "it is infinite: with a fixed demand, an isoelastic one of elasticity up to 1, or a hyperbolic one with B = 0.",
        [Column("Group", [*gains, "Total"]), Column("Surplus", surplus, "{money}")],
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
