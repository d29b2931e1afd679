"""The checker: every equilibrium condition, recomputed from the problem and the result tables alone.

Each error is relative to the figures in its own condition, so a small market is held to the same standard as a large
one. Where a quantity and a gap may not both be positive, the error is the smaller of the gap and the quantity's share.
"""

from dataclasses import dataclass

import numpy as np

from xlsolve.arrays import Floats, Indices, blank_as, ratio, typical
from xlsolve.models.spatial.problem import Problem
from xlsolve.models.stated import align, locate, relative
from xlsolve.report import Condition, Report, Table

_LOW_PRICE = 1e-3
"""Prices near zero are judged against this share of their product's typical price or cost."""


@dataclass(frozen=True)
class _Stated:
    """The result tables, lined up with the problem. Arrays by place are (K, origins) or (K, destinations)."""

    markets: dict[str, Floats]
    plots: dict[str, Floats]
    rents: dict[str, Floats]
    trade: dict[str, Floats]
    flows: Table
    routes: tuple[Indices, ...]
    sent: Floats
    received: Floats
    asked: Floats
    paid: Floats
    low_price: Floats


def check(problem: Problem, report: Report) -> list[Condition]:
    with np.errstate(all="ignore"):  # A blank where a figure belongs makes a NaN, which counts as the worst error.
        stated = _line_up(problem, report.by_name())
        return [
            condition
            for conditions in (_routes, _growing, _land, _buying, _trade)
            for condition in conditions(problem, stated)
        ]


def _line_up(problem: Problem, tables: dict[str, Table]) -> _Stated:
    m, o = problem.markets, problem.offers
    producers, centres = len(problem.producers), len(problem.centres)
    grower, crop = np.nonzero(problem.yields)
    markets = align(tables["Prices"], (problem.centres, m.centre), (problem.products, m.product))
    plots = align(tables["Production"], (problem.producers, grower), (problem.products, crop))
    rents = align(tables["Rents"], (problem.producers, None))
    trade = align(tables["Trade"], (problem.partners, o.partner), (problem.products, o.product))
    flows = tables["Flows"]
    routes = tuple(
        locate(flows[column], names)
        for column, names in (("Product", problem.products), ("From", problem.origins), ("To", problem.destinations))
    )
    products, origins, destinations = problem.freight.shape
    sent, received = np.zeros((products, origins)), np.zeros((products, destinations))
    np.add.at(sent, routes[:2], flows["Quantity"])
    np.add.at(received, routes[::2], flows["Quantity"])

    # Who does not sell asks an infinite price, and who does not buy pays minus that.
    asked, paid = np.full(sent.shape, np.inf), np.full(received.shape, -np.inf)
    asked[crop, grower] = blank_as(plots["Price"], -np.inf)
    paid[m.product, m.centre] = blank_as(markets["Price"], -np.inf)
    imported = o.import_price * (1 + o.tariff) + trade["Import rent per unit"]
    exported = o.export_price * (1 - o.duty) - trade["Export rent per unit"]
    asked[o.product, producers + o.partner] = blank_as(imported, np.inf)
    paid[o.product, centres + o.partner] = blank_as(exported, -np.inf)
    intercepts = np.where(m.curve == "linear", m.a, 0)
    low_price = [
        max(typical(problem.cost[:, k]), typical(asked[k]), typical(paid[k]), typical(intercepts[m.product == k]))
        for k in range(products)
    ]
    return _Stated(
        markets, plots, rents, trade, flows, routes, sent, received, asked, paid, _LOW_PRICE * np.array(low_price)
    )


def _routes(problem: Problem, s: _Stated) -> list[Condition]:
    """p + r ≥ q, with equality on used routes."""
    offered = np.where(np.isfinite(problem.freight), problem.freight + s.asked[:, :, None], np.inf)
    origin, cheapest = offered.argmin(axis=1), offered.min(axis=1)
    scale = np.abs(np.take_along_axis(s.asked, origin, axis=1)) + np.abs(s.paid) + s.low_price[:, None]
    missed = np.where(s.paid > cheapest, (s.paid - cheapest) / scale, 0)

    quantity, freight = s.flows["Quantity"], problem.freight[s.routes]
    asked, paid = s.asked[s.routes[:2]], s.paid[s.routes[::2]]
    loss = ratio(np.abs(asked + freight - paid), np.abs(asked) + np.abs(paid) + s.low_price[s.routes[0]])
    share = quantity / np.minimum(s.sent[s.routes[:2]], s.received[s.routes[::2]])
    errors = np.maximum(np.minimum(loss, share), relative(s.flows["Freight"], freight))
    return [
        Condition.worst(
            "No open route would make a profit", missed, lambda k, j: problem.route_name(k, origin[k, j], j)
        ),
        Condition.worst(
            "Every used route is open and just pays its freight",
            np.where(quantity > 0, errors, 1),
            lambda n: problem.route_name(*(int(axis[n]) for axis in s.routes)),
        ),
    ]


def _growing(problem: Problem, s: _Stated) -> list[Condition]:
    """α (p − e − slope · output) ≤ ρ, with equality where the product is grown."""
    grower, crop = plots = np.nonzero(problem.yields)
    yields, cost, output, price = problem.yields[plots], problem.cost[plots], s.plots["Output"], s.plots["Price"]
    rent, rise = s.rents["Rent"][grower] / yields, problem.slope[plots] * output
    scale = np.abs(cost) + np.abs(rent) + rise + s.low_price[crop]
    profit = np.where(np.isnan(price) & (output == 0), 0, ratio(price - cost - rise - rent, scale + np.abs(price)))
    share = np.zeros(s.sent.shape)
    np.maximum.at(share, s.routes[:2], s.flows["Quantity"] / s.received[s.routes[::2]])
    share = np.maximum(share[crop, grower], ratio(s.plots["Area"], s.rents["Land used"][grower]))
    sent = s.sent[crop, grower]
    could_grow = np.minimum(yields * s.rents["Land used"][grower], s.sent.sum(axis=1)[crop])
    unsold = ratio(np.abs(output - sent), np.maximum(could_grow, np.maximum(output, sent)))
    shipped = np.maximum(unsold, relative(output, yields * s.plots["Area"]))
    entry = ratio(np.abs(s.plots["Entry price"] - cost - rent), scale)

    def where(n: int) -> str:
        return problem.plot_name(grower[n], crop[n])

    return [
        Condition.worst("No crop would earn more than the rent", np.maximum(profit, entry), where),
        Condition.worst("Every crop grown earns the rent", np.minimum(-profit, share), where),
        Condition.worst("Output is area times yield, and is all shipped", shipped, where),
    ]


def _land(problem: Problem, s: _Stated) -> list[Condition]:
    """Land used ≤ s and ρ ≥ 0, one of them with equality; or land used = s, if all must be planted."""
    grower, crop = plots = np.nonzero(problem.yields)
    rent, limited = s.rents["Rent"], np.isfinite(problem.land)
    used = np.bincount(grower, s.plots["Area"], len(rent))
    spare = np.where(limited, ratio(problem.land - used, np.maximum(problem.land, used)), 1)
    scale = np.abs(rent)
    np.maximum.at(scale, grower, problem.yields[plots] * s.low_price[crop])
    errors = np.abs(np.where(limited & problem.plant_all, spare, np.minimum(spare, ratio(rent, scale))))
    totals = np.maximum(relative(s.rents["Land used"], used), relative(s.rents["Total rent"], rent * used))
    name = "All land is planted" if problem.plant_all else "Land is not overused, and earns rent only if fully used"
    return [Condition.worst(name, np.maximum(errors, totals), problem.producers.__getitem__)]


def _buying(problem: Problem, s: _Stated) -> list[Condition]:
    """q ≥ ∂h/∂X − b, with equality where the centre buys."""
    m = problem.markets
    bought, price = s.markets["Quantity"], s.markets["Price"]
    linear, hyperbolic, fixed = (m.curve == curve for curve in ("linear", "hyperbolic", "fixed"))
    first, second = m.linked.T
    fall = m.b * bought + np.bincount(first, m.cross_slope * bought[second], len(bought))
    fall += np.bincount(second, m.cross_slope * bought[first], len(bought))
    isoelastic = m.price * (m.quantity / bought) ** (1 / m.elasticity)
    retail = np.select([linear, hyperbolic, fixed], [m.a - fall, m.a / (m.b + bought), price + m.handling], isoelastic)
    markup = np.select([linear, hyperbolic], [fall, retail * bought / (m.b + bought)], retail / m.elasticity)
    value = retail - np.where(m.monopoly, markup, 0) - m.handling
    scale = np.abs(retail) + np.abs(price) + np.abs(m.handling) + np.where(linear, m.a + m.b * bought, 0)
    scale += s.low_price[m.product]
    gap = ratio(price - value, scale)
    errors = np.maximum(
        np.where(bought > 0, np.abs(gap), -gap), ratio(np.abs(s.markets["Retail price"] - retail), scale)
    )
    errors = np.where(fixed, np.maximum(relative(bought, m.quantity), np.where(bought > 0, errors, 0)), errors)
    received = relative(bought, s.received[m.product, m.centre])
    return [
        Condition.worst("Each centre buys what its demand curve says", errors, problem.market_name),
        Condition.worst("Each centre receives what it buys", received, problem.market_name),
    ]


def _trade(problem: Problem, s: _Stated) -> list[Condition]:
    """Trade is within its quota, which earns a rent only if it is filled."""
    o = problem.offers
    imports = s.sent[o.product, len(problem.producers) + o.partner]
    exports = s.received[o.product, len(problem.centres) + o.partner]
    import_rent, export_rent = s.trade["Import rent per unit"], s.trade["Export rent per unit"]
    levies = blank_as(o.import_price * o.tariff, 0) * imports, blank_as(o.export_price * o.duty, 0) * exports
    errors = [
        relative(s.trade["Imports"], imports),
        relative(s.trade["Exports"], exports),
        relative(s.trade["Quota rent"], import_rent * imports + export_rent * exports),
        ratio(np.abs(s.trade["Revenue"] - sum(levies)), sum(map(np.abs, levies)) + np.abs(s.trade["Revenue"])),
    ]
    for traded, quota, rent in ((imports, o.import_quota, import_rent), (exports, o.export_quota, export_rent)):
        spare = np.where(np.isfinite(quota), ratio(quota - traded, np.maximum(quota, traded)), 1)
        errors.append(np.abs(np.minimum(spare, ratio(rent, np.abs(rent) + s.low_price[o.product]))))
    name = "Trade is within its quotas, which earn rent only if filled"
    return [Condition.worst(name, np.max(errors, axis=0), problem.offer_name)]
