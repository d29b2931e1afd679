"""The result tables of a fuel plan."""

import numpy as np

from xlsolve.arrays import Floats, Indices
from xlsolve.models.transport.problem import NO_CHAIN, Plan, Problem
from xlsolve.report import COUNT, Column, Table, pick, yes_no
from xlsolve.tables.schema import PRICE


def result_tables(problem: Problem, plan: Plan) -> list[Table]:
    prices = [
        *price_columns(problem, plan, plan.price),
        Column("Unique", yes_no((plan.price_room == 0) & (problem.demand > 0))),
        Column("Highest price", plan.price + plan.price_room, PRICE),
    ]
    rents = [
        *rent_columns(problem, plan, plan.rent),
        Column("Unique", yes_no(plan.rent_room == 0)),
        Column("Highest rent", plan.rent + plan.rent_room, PRICE),
    ]
    lowest = "Where one is not unique it is the lowest, and a blank highest value means that there is no upper limit."
    return [
        Table(
            "Prices", f"The delivered price in each region. A chain is a group joined by used routes. {lowest}", prices
        ),
        flows_table(problem, plan, 1),
        Table("Rents", f"What each deposit supplies, and the rent that a unit earns above its price. {lowest}", rents),
    ]


def price_columns(problem: Problem, plan: Plan, price: Floats) -> list[Column]:
    return [Column("Region", problem.regions), _chains(plan.region_chain), Column("Price", price, PRICE)]


def rent_columns(problem: Problem, plan: Plan, rent: Floats) -> list[Column]:
    return [
        Column("Deposit", problem.deposits),
        _chains(plan.deposit_chain),
        Column("Output", plan.output, "{quantity}"),
        Column("Rent", rent, PRICE),
        Column("Total rent", rent * plan.output, "{money}"),
    ]


def flows_table(problem: Problem, plan: Plan, freight_index: float) -> Table:
    return Table(
        "Flows",
        "The routes that are used. A flow that is not unique could be changed, with others, at no cost.",
        [
            Column("From", pick(problem.deposits, plan.deposit)),
            Column("To", pick(problem.regions, plan.region)),
            Column("Quantity", plan.quantity, "{quantity}"),
            Column("Freight", freight_index * problem.freight[plan.deposit, plan.region], PRICE),
            Column("Unique", yes_no(~plan.loose_flow)),
        ],
        keys=2,
    )


def _chains(chain: Indices) -> Column:
    return Column("Chain", np.where(chain == NO_CHAIN, np.nan, chain), COUNT)
