"""The checker: the conditions for the cheapest plan, and every figure derived from it."""

import numpy as np

from xlsolve.core.arrays import Floats, Indices, Mask
from xlsolve.core.report import Condition, Report
from xlsolve.models.stated import Stated, align, derived, totals
from xlsolve.models.transport.checks.conditions import StatedPlan, least_cost
from xlsolve.models.transport.checks.ranges import highest, lowest
from xlsolve.models.transport.problem import Problem


def check(problem: Problem, report: Report) -> list[Condition]:
    tables = report.by_name()
    plan = StatedPlan.of(tables["Flows"], problem)
    prices, rents = align(tables["Prices"], (problem.regions, None)), align(tables["Rents"], (problem.deposits, None))
    with np.errstate(all="ignore"):
        freight = problem.freight[plan.deposit, plan.region]
        sums = {
            "Total cost": np.append(plan.quantity * problem.price[plan.deposit], plan.quantity * freight),
            "Total rent": rents["Rent"] * rents["Output"],
            "Total freight": plan.quantity * freight,
        }
        return [
            *least_cost(problem, plan, rents["Output"], prices["Price"], rents["Rent"]),
            lowest(problem, plan, prices["Price"], rents["Rent"]),
            *([highest(problem, plan, prices, rents)] if "Highest price" in prices else []),
            plan_figures(problem, plan, prices, rents, freight, plan.groups(problem)),
            totals(report, sums),
        ]


def plan_figures(
    problem: Problem, plan: StatedPlan, regions: Stated, deposits: Stated, freight: Floats, chains: Indices
) -> Condition:
    """`freight` is that due on each used route. `chains` has a number that the deposits and regions of one share."""
    names = [*problem.deposits, *problem.regions]
    errors = np.append(
        deposits.error("Total rent", deposits["Rent"] * deposits["Output"]), np.zeros(len(regions["Price"]))
    )
    np.maximum.at(errors, plan.deposit, plan.columns.error("Freight", freight))
    if "Chain" in deposits:
        active = np.append(deposits["Output"], problem.demand) > 0
        errors = np.maximum(errors, _misnumbered(np.append(deposits["Chain"], regions["Chain"]), chains, active))
    return derived("Freight, chains and each deposit's total rent are as stated", errors, names.__getitem__)


def _misnumbered(stated: Floats, due: Indices, active: Mask) -> Mask:
    """Chains may be numbered in any order, from 1 up."""
    _, first, chain = np.unique(due[active], return_index=True, return_inverse=True)
    numbers = stated[active][first]
    shared = np.array([np.count_nonzero(numbers == number) != 1 for number in numbers], dtype=bool)
    wrong = ~np.isnan(stated)
    wrong[active] = (stated[active] != numbers[chain]) | (shared | ~np.isin(numbers, 1 + np.arange(len(first))))[chain]
    return wrong
