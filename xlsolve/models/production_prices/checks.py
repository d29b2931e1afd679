"""The checker: equations (1), (2), (4) and (16), recomputed from the problem and the result tables alone."""

from dataclasses import replace

import numpy as np

from xlsolve.arrays import Floats, ratio, typical
from xlsolve.models.production_prices.problem import Fuel, Problem
from xlsolve.models.stated import align, relative
from xlsolve.models.transport.checks import StatedPlan, least_cost
from xlsolve.report import Condition, Report


def check(problem: Problem, report: Report) -> list[Condition]:
    tables, industry = report.by_name(), problem.industries.__getitem__
    prices, costs = (align(tables[name], (problem.industries, None)) for name in ("Prices", "Cost structure"))
    index, rate, markup = prices["Index"], report.value("Profit rate"), report.value("Wage markup")
    with np.errstate(all="ignore"):
        bills, of_rent = _rent(problem.fuel, report, index, prices["Index at source"]) if problem.fuel else (None, [])
        parts = _costs(problem, index, rate, markup, bills)
        size = np.abs(list(parts.values())).sum(axis=0)[:-1] + problem.output * np.abs(index)
        stated = np.max([np.abs(costs[name] - part[:-1]) for name, part in parts.items()], axis=0)
        closure = markup if problem.given_rate is None else relative(np.array(rate), np.array(problem.given_rate))
        admissible = np.where((index > 0) & (rate >= 0) & (markup >= -1), np.abs(closure), 1)
        errors = _errors(problem, index, parts)
        return [
            Condition.worst("Each price covers costs and the common profit (1)", errors[:-1], industry),
            Condition.worst("Households' purchases cost what they spend (2)", errors[-1:], lambda _: ""),
            Condition.worst("Prices are positive, at the rate or wages that were set", admissible, industry),
            *of_rent,
            Condition.worst(
                "The cost structure is as stated",
                np.maximum(stated, np.abs(costs["Output"] - problem.output * index)) / size,
                industry,
            ),
            Condition.worst(
                "The other indices and multipliers solve their equations",
                _companions(problem, report, prices),
                industry,
            ),
        ]


def _costs(problem: Problem, index: Floats, rate: float, markup: float, bills: Floats | None) -> dict[str, Floats]:
    """The terms on the right of (1) for each industry, and last those of (2)."""
    years = np.arange(1, problem.year_shares.shape[1] + 1)
    theta = np.sum(problem.year_shares * (1 + rate) ** (years - 1), axis=1)[problem.schedule]
    bought = (
        index
        if bills is None or problem.fuel is None
        else np.where(np.isin(np.arange(len(index)), problem.fuel.industry), 0, index)
    )
    pay = (1 + problem.benefits) * (1 + markup)
    stocks = pay * problem.wage_fund + (0 if problem.working is None else index @ problem.working)
    return {
        "Materials": bought @ problem.flows,
        "Fuel": np.zeros(len(index) + 1) if bills is None else bills,
        "Depreciation": index[problem.builders] @ (problem.depreciation * theta),
        "Wages": np.append(pay * problem.wages, 0),
        "Other costs": np.append(problem.other_costs, 0),
        "Profit": rate * (index[problem.builders] @ (problem.fixed * theta) + np.append(stocks, 0)),
    }


def _errors(problem: Problem, index: Floats, parts: dict[str, Floats]) -> Floats:
    terms, due = np.array(list(parts.values())), np.append(problem.output * index, problem.consumption_total)
    return ratio(np.abs(terms.sum(axis=0) - due), np.maximum(np.abs(terms).sum(axis=0), np.abs(due)))


def _companions(problem: Problem, report: Report, prices: dict[str, Floats]) -> Floats:
    """A column that is blank throughout does not exist, and has nothing to satisfy."""
    free, content, multiplier = (prices[name] for name in ("Index without rent", "Wage content", "Output multiplier"))
    errors = [np.zeros(len(free)) if problem.fuel else relative(free, prices["Index"])]
    if problem.fuel and not np.isnan(free).all():
        closure = report.value("Profit rate without rent"), report.value("Wage markup without rent")
        own = _errors(problem, free, _costs(problem, free, *closure, None))
        errors.append(np.maximum(own[:-1], own[-1]))
    for values, direct, wear in ((content, problem.wages, 1), (multiplier, problem.output, 0)):
        if not np.isnan(values).all():
            passed = (values @ problem.flows + wear * values[problem.builders] @ problem.depreciation)[:-1]
            size = np.abs(passed) + direct + problem.output * (np.abs(values) + 1e-4 * typical(values))
            errors.append(ratio(np.abs(passed + direct - problem.output * values), size))
    return np.max(errors, axis=0)


def _rent(fuel: Fuel, report: Report, index: Floats, at_source: Floats) -> tuple[Floats, list[Condition]]:
    """The fuel bills D, and the conditions on the plan and its prices."""
    balance, tables = fuel.balance, report.by_name()
    plan = StatedPlan.of(tables["Flows"], balance)
    regions, deposits = (
        align(tables["Regional prices"], (balance.regions, None)),
        align(tables["Rents"], (balance.deposits, None)),
    )
    price, rent, output = regions["Price"], deposits["Rent"], deposits["Output"]
    carrier, freight = index[fuel.transport], balance.freight[plan.deposit, plan.region]
    source = balance.price * at_source[fuel.industry]
    source_error = _source_error(fuel, plan, index, at_source)

    terms = np.array([source[plan.deposit], carrier * freight, rent[plan.deposit]])
    size = np.abs(terms).sum(axis=0) + 1e-3 * typical(price)
    on_route = np.maximum(np.abs(terms.sum(axis=0) - price[plan.region]), np.abs(plan.freight - terms[1]))

    margin = np.abs(_least_in_chain(plan, rent, output, len(price))) / (typical(price) or 1)

    payments = balance.demand * np.where(balance.demand > 0, price, 0)
    receipts = np.array([output @ source, plan.quantity @ plan.freight, deposits["Total rent"].sum()])
    identity = ratio(
        np.abs([payments.sum() - receipts.sum(), report.value("Total rent") - receipts[2]]),
        np.abs(receipts).sum(keepdims=True),
    )
    if not fuel.carriage_included:
        payments = payments - np.bincount(plan.region, plan.quantity * terms[1], len(price))
    identity = np.append(identity, np.abs(regions["Fuel bills"] - payments) / (np.abs(receipts).sum() or 1))
    planning = replace(balance, price=source, freight=carrier * balance.freight) if fuel.reoptimise else balance
    return fuel.scale * payments @ fuel.shares, [
        *(
            replace(condition, name=f"Fuel plan: {condition.name[0].lower()}{condition.name[1:]}")
            for condition in least_cost(planning, plan, output, regions["Planning price"], deposits["Planning rent"])
        ),
        Condition.worst("The index at source leaves out carriage", source_error, balance.deposits.__getitem__),
        Condition.worst(
            "Each used route delivers at the region's new price (4)",
            ratio(on_route, size),
            lambda n: balance.route_name(int(plan.deposit[n]), int(plan.region[n])),
        ),
        Condition.worst(
            "No rent is negative, and each chain has a deposit without any (16)", margin, balance.deposits.__getitem__
        ),
        Condition.worst("Fuel payments equal costs plus carriage plus rent", identity, lambda _: ""),
    ]


def _least_in_chain(plan: StatedPlan, rent: Floats, output: Floats, regions: int) -> Floats:
    """For each deposit, the least rent in its chain, which spreads along the used routes. An idle one has its own."""
    least = np.concatenate([np.where(output > 0, rent, np.inf), np.full(regions, np.inf)])
    ends = plan.deposit, len(rent) + plan.region
    while True:
        before = least.copy()
        for here, there in (ends, ends[::-1]):
            np.minimum.at(least, here, least[there])
        if np.array_equal(before, least, equal_nan=True):
            return np.where(output > 0, least[: len(rent)], rent)


def _source_error(fuel: Fuel, plan: StatedPlan, index: Floats, at_source: Floats) -> Floats:
    """By deposit: how far its industry's index at source is from its index less carriage."""
    balance, industry = fuel.balance, fuel.industry[plan.deposit]
    freight = balance.freight[plan.deposit, plan.region]
    value = np.bincount(industry, plan.quantity * balance.price[plan.deposit], len(index))
    carriage = np.bincount(industry, plan.quantity * freight, len(index)) * fuel.carriage_included
    due = np.where(value > 0, (index * (value + carriage) - index[fuel.transport] * carriage) / value, index)
    return (np.abs(at_source - due) / (np.abs(index) + np.abs(due)))[fuel.industry]
