"""The figures that follow from the equilibrium: headline totals, welfare, the matrices, and prices of what is idle."""

import numpy as np

from xlsolve.core.arrays import Floats, blank_as
from xlsolve.core.report import Condition, Report, Table, pick, rough
from xlsolve.models.spatial.checks.market import StatedMarket
from xlsolve.models.spatial.problem import Problem
from xlsolve.models.stated import align, derived, headline, locate, mismatch, totals

GROUPS = ("Consumers", "Resellers", "Producers", "Quota holders", "Treasury", "Total")


def headlines(problem: Problem, s: StatedMarket, report: Report) -> Condition:
    output = s.plots["Output"]
    return totals(
        report,
        {
            "Total rent": s.rents["Rent"] * s.land_used,
            "Value of output": output * np.where(output > 0, s.plots["Price"], 0),
            "Total freight": s.flows["Quantity"] * problem.freight[s.routes],
            "Land used": s.land_used,
        },
    )


def welfare(problem: Problem, s: StatedMarket, table: Table) -> Condition:
    surplus, size = gains(problem, s, consumers_surplus(problem, s))
    errors = align(table, (GROUPS, None)).error("Surplus", surplus, size)
    return derived("Each group's gain is as stated on Welfare", errors, GROUPS.__getitem__)


def gains(problem: Problem, s: StatedMarket, consumers: Floats) -> tuple[Floats, Floats]:
    """By group, given each market's consumers' surplus: the gain, and the size of the terms in it."""
    m, bought, output = problem.markets, s.markets["Quantity"], s.plots["Output"]
    spent = np.where(bought > 0, bought * s.retail, 0)
    resold = np.where(m.monopoly & (bought > 0), [spent, -bought * (s.markets["Price"] + m.handling)], 0)
    terms = [
        consumers,
        resold,
        np.append(s.rents["Rent"] * s.land_used, problem.slope[s.plot_at] * output**2 / 2),
        np.append(s.import_rent * s.imports, s.export_rent * s.exports),
        s.levies,
    ]
    traded = np.append(s.asked[s.import_at] * s.imports, s.paid[s.export_at] * s.exports)
    sizes = np.array([np.abs(part).sum() for part in terms])
    sizes += 1e-3 * np.array([np.abs(spent).sum(), 0, 0, np.nansum(np.abs(traded)), 0])  # These are differences.
    sums = np.array([part.sum() for part in terms])
    return np.append(sums, sums.sum()), np.append(sizes, sizes.sum())


def consumers_surplus(problem: Problem, s: StatedMarket) -> Floats:
    """The area under each curve up to what is bought, less what is spent."""
    m, bought = problem.markets, s.markets["Quantity"]
    area = np.select(
        [m.curve == "linear", m.curve == "hyperbolic", (m.curve == "isoelastic") & (m.elasticity > 1)],
        [
            bought * (m.a - s.fall / 2),
            m.a * np.log1p(bought / m.b),
            m.price * m.quantity * (bought / m.quantity) ** (1 - 1 / m.elasticity) / (1 - 1 / m.elasticity),
        ],
        np.inf,
    )
    return np.where(bought > 0, area - bought * s.retail, 0)


def idle_prices(problem: Problem, s: StatedMarket) -> Condition:
    """A crop that is not grown has its best price less freight. Who may buy nothing has the cheapest on offer."""
    m, o = problem.markets, problem.offers
    grower, crop = (axis[s.plots["Output"] == 0] for axis in s.plot_at)
    net_back = (s.paid[crop] - problem.freight[crop, grower]).max(axis=1, initial=-np.inf)
    shut = np.flatnonzero((m.curve == "fixed") & (m.quantity == 0))
    product, centre = m.product[shut], m.centre[shut]
    cheapest = np.fmin.reduce(s.asked[product] + problem.freight[product, :, centre], axis=1, initial=np.inf)
    scale = s.low_price / 1e-3
    errors = [
        mismatch(s.asked[crop, grower], net_back, scale[crop]),
        mismatch(s.paid[product, centre], cheapest, scale[product]),
        np.where(o.export_quota == 0, mismatch(s.export_rent, s.quota_rents[1], scale[o.product]), 0),
    ]

    def where(n: int) -> str:
        offers = map(problem.offer_name, range(len(o.product)))
        return [*map(problem.plot_name, grower, crop), *map(problem.market_name, shut.tolist()), *offers][n]

    return Condition.worst("What is not traded has the price of its best offer", np.concatenate(errors), where)


def matrices(problem: Problem, s: StatedMarket, table: Table) -> Condition:
    m, due = problem.markets, {}
    for name, column in {"Areas": "Area", "Farm prices": "Price", "Output": "Output"}.items():
        values = np.full(problem.yields.shape, np.nan)
        values[s.plot_at] = s.plots[column]
        due[name] = problem.producers, problem.products, values
    for name, column in {"Wholesale prices": "Price", "Purchases": "Quantity"}.items():
        values = np.full((len(problem.centres), len(problem.products)), np.nan)
        values[m.centre, m.product] = s.markets[column]
        due[name] = problem.centres, problem.products, values
    carried = np.where(np.isinf(problem.freight), np.nan, 0)
    carried[s.routes] = s.flows["Quantity"]
    for product, values in zip(problem.products, carried, strict=True):
        due[f"Flows of {product}"] = problem.origins, problem.destinations, values
    matrix, errors = locate(table["Matrix"], list(due)), np.zeros(len(table))
    for number, (down, across, values) in enumerate(due.values()):
        at = np.flatnonzero(matrix == number)
        cells = locate(pick(table["Row"], at), down), locate(pick(table["Column"], at), across)
        errors[at] = mismatch(table["Value"][at], values[cells])

    def where(n: int) -> str:
        return f"{table['Row'][n]} and {table['Column'][n]} under {table['Matrix'][n]}"

    return derived("Matrices repeats the other tables", errors, where)


def distance(report: Report) -> Condition:
    """Of the paper's process from the exact answer. Convergence keeps three digits of it."""
    path = report.by_name()["Convergence"]
    last = max(column.values[path["Step"].argmax()] for column in path.columns[1:])
    error = mismatch(rough(headline(report, "Distance from exact")), rough(last))
    return derived("The distance from the exact answer is that of the last step", np.array([error]), lambda _: "")


def welfare_changes(before: Problem, base: Report, after: Problem, report: Report) -> dict[tuple[str, str], Floats]:
    """The changes in consumers' surplus and in the total, each with the size of its terms.

    Where the surplus is infinite, its change is the area beside the curve between the two retail prices, which is
    defined only if the curve is the same.
    """
    with np.errstate(all="ignore"):
        old, new = StatedMarket(before, base), StatedMarket(after, report)
        was, now = consumers_surplus(before, old), consumers_surplus(after, new)
        m, endless = before.markets, np.isinf(was) | np.isinf(now)
        same = m.curve == after.markets.curve
        for name in ("a", "b", "price", "quantity", "elasticity"):
            same &= blank_as(getattr(m, name), -1) == blank_as(getattr(after.markets, name), -1)
        spent, rise = old.retail * old.markets["Quantity"], np.log(new.retail / old.retail)
        power = np.where(m.curve == "isoelastic", 1 - m.elasticity, 0)
        lost = np.where(power == 0, spent * rise, spent * np.expm1(power * rise) / power)
        lost = np.where(m.curve == "fixed", m.quantity * (new.retail - old.retail), lost)
        changes = np.where(endless, np.where(same, -lost, np.nan), now - was)
        (first, first_size), (second, second_size) = gains(before, old, 0 * m.handling), gains(after, new, changes)
    size = first_size + second_size + np.sum(np.where(endless, np.abs(spent) / np.where(power, power, 1), was))
    return {("Welfare", GROUPS[n]): np.array([second[n] - first[n], size[n]]) for n in (0, -1)}
