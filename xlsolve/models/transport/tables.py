"""The result tables of a fuel plan."""

import numpy as np

from xlsolve.core.arrays import Floats, Indices, Mask
from xlsolve.core.report import COUNT, Column, Table, pick, with_unique
from xlsolve.models.transport.problem import NO_CHAIN, Plan, Problem
from xlsolve.tables.schema import PRICE


def result_tables(problem: Problem, plan: Plan) -> list[Table]:
    prices = with_unique(
        price_columns(problem, plan, plan.price, (plan.price_room > 0) | (problem.demand == 0)),
        Column("Highest price", plan.highest_price, PRICE),
    )
    rents = with_unique(
        rent_columns(problem, plan, plan.rent, plan.rent_room > 0),
        Column("Highest rent", plan.rent + plan.rent_room, PRICE),
    )
    lowest = "Where that is not unique it is the lowest, and a blank highest value means that there is no upper limit."
    return [
        Table(
            "Prices", f"The delivered price in each region. A chain is a group joined by used routes. {lowest}", prices
        ),
        flows_table(problem, plan, 1),
        Table("Rents", f"What each deposit supplies, and the rent that a unit earns above its price. {lowest}", rents),
    ]


def price_columns(problem: Problem, plan: Plan, price: Floats, loose: Mask | None = None) -> list[Column]:
    return [Column("Region", problem.regions), _chains(plan.region_chain), Column("Price", price, PRICE, loose)]


def rent_columns(problem: Problem, plan: Plan, rent: Floats, loose: Mask | None = None) -> list[Column]:
    return [
        Column("Deposit", problem.deposits),
        _chains(plan.deposit_chain),
        Column("Output", plan.output, "{quantity}", plan.loose_output),
        Column("Rent", rent, PRICE, loose),
        Column("Total rent", rent * plan.output, "{money}"),
    ]


def flows_table(problem: Problem, plan: Plan, freight_index: float) -> Table:
    columns = [
        Column("From", pick(problem.deposits, plan.deposit)),
        Column("To", pick(problem.regions, plan.region)),
        Column("Quantity", plan.quantity, "{quantity}", plan.loose_flow),
        Column("Freight", freight_index * problem.freight[plan.deposit, plan.region], PRICE),
    ]
    meaning = "The routes that are used. A flow that is not unique could be changed, with others, at no cost."
    return Table("Flows", meaning, with_unique(columns), keys=2)


def _chains(chain: Indices) -> Column:
    return Column("Chain", np.where(chain == NO_CHAIN, np.nan, chain), COUNT)
