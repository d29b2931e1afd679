"""The equilibrium conditions.

Each error is relative to the figures in its own condition, so a small market is held to the same standard as a large
one. Where a quantity and a gap may not both be positive, the error is the smaller of the gap and the quantity's share.
"""

import numpy as np

from xlsolve.core.arrays import ratio
from xlsolve.core.report import Condition
from xlsolve.models.spatial.checks.market import StatedMarket
from xlsolve.models.spatial.problem import Problem
from xlsolve.models.stated import relative

ROUTES = "No open route would make a profit", "Every used route is open and just pays its freight"


def equilibrium(problem: Problem, stated: StatedMarket) -> list[Condition]:
    return [
        found for conditions in (_routes, _growing, _land, _buying, _trade) for found in conditions(problem, stated)
    ]


def _routes(problem: Problem, s: StatedMarket) -> list[Condition]:
    """p + r ≥ q, with equality on used routes."""
    offered = np.where(np.isfinite(problem.freight), problem.freight + s.asked[:, :, None], np.inf)
    origin, cheapest = offered.argmin(axis=1), offered.min(axis=1)
    scale = np.abs(np.take_along_axis(s.asked, origin, axis=1)) + np.abs(s.paid) + s.low_price[:, None]
    missed = np.where(s.paid > cheapest, (s.paid - cheapest) / scale, 0)

    quantity, freight = s.flows["Quantity"], problem.freight[s.routes]
    asked, paid = s.asked[s.routes[:2]], s.paid[s.routes[::2]]
    loss = ratio(np.abs(asked + freight - paid), np.abs(asked) + np.abs(paid) + s.low_price[s.routes[0]])
    share = quantity / np.minimum(s.sent[s.routes[:2]], s.received[s.routes[::2]])
    errors = np.maximum(np.minimum(loss, share), s.flows.error("Freight", freight))
    return [
        Condition.worst(ROUTES[0], missed, lambda k, j: problem.route_name(k, origin[k, j], j)),
        Condition.worst(
            ROUTES[1],
            np.where(quantity > 0, errors, 1),
            lambda n: problem.route_name(*(int(axis[n]) for axis in s.routes)),
        ),
    ]


def _growing(problem: Problem, s: StatedMarket) -> list[Condition]:
    """α (p − e − slope · output) ≤ ρ, with equality where the product is grown."""
    grower, crop = plots = np.nonzero(problem.yields)
    yields, cost, output, price = problem.yields[plots], problem.cost[plots], s.plots["Output"], s.plots["Price"]
    rent, rise = s.rents["Rent"][grower] / yields, problem.slope[plots] * output
    scale = np.abs(cost) + np.abs(rent) + rise + s.low_price[crop]
    profit = np.where(np.isnan(price) & (output == 0), 0, ratio(price - cost - rise - rent, scale + np.abs(price)))
    share = np.zeros(s.sent.shape)
    np.maximum.at(share, s.routes[:2], s.flows["Quantity"] / s.received[s.routes[::2]])
    share = np.maximum(share[crop, grower], ratio(s.plots["Area"], s.land_used[grower]))
    sent = s.sent[crop, grower]
    could_grow = np.minimum(yields * s.land_used[grower], s.sent.sum(axis=1)[crop])
    unsold = ratio(np.abs(output - sent), np.maximum(could_grow, np.maximum(output, sent)))
    shipped = np.maximum(unsold, relative(output, yields * s.plots["Area"]))
    entry = s.plots.error("Entry price", cost + rent, scale)

    def where(n: int) -> str:
        return problem.plot_name(grower[n], crop[n])

    return [
        Condition.worst("No crop would earn more than the rent", np.maximum(profit, entry), where),
        Condition.worst("Every crop grown earns the rent", np.minimum(-profit, share), where),
        Condition.worst("Output is area times yield, and is all shipped", shipped, where),
    ]


def _land(problem: Problem, s: StatedMarket) -> list[Condition]:
    """Land used ≤ s and ρ ≥ 0, one of them with equality; or land used = s, if all must be planted."""
    grower, crop = plots = np.nonzero(problem.yields)
    rent, limited = s.rents["Rent"], np.isfinite(problem.land)
    used = s.land_used
    spare = np.where(limited, ratio(problem.land - used, np.maximum(problem.land, used)), 1)
    scale = np.abs(rent)
    np.maximum.at(scale, grower, problem.yields[plots] * s.low_price[crop])
    errors = np.abs(np.where(limited & problem.plant_all, spare, np.minimum(spare, ratio(rent, scale))))
    totals = np.maximum(s.rents.error("Land used", used), s.rents.error("Total rent", rent * used))
    name = "All land is planted" if problem.plant_all else "Land is not overused, and earns rent only if fully used"
    return [Condition.worst(name, np.maximum(errors, totals), problem.producers.__getitem__)]


def _buying(problem: Problem, s: StatedMarket) -> list[Condition]:
    """q ≥ ∂h/∂X − b, with equality where the centre buys."""
    m = problem.markets
    bought, price = s.markets["Quantity"], s.markets["Price"]
    linear, hyperbolic, fixed = (m.curve == curve for curve in ("linear", "hyperbolic", "fixed"))
    fall, retail = s.fall, s.retail
    markup = np.select([linear, hyperbolic], [fall, retail * bought / (m.b + bought)], retail / m.elasticity)
    value = retail - np.where(m.monopoly, markup, 0) - m.handling
    scale = np.abs(retail) + np.abs(price) + np.abs(m.handling) + np.where(linear, m.a + m.b * bought, 0)
    scale += s.low_price[m.product]
    gap = ratio(price - value, scale)
    of_retail = s.markets.error("Retail price", retail, scale)
    errors = np.maximum(np.where(bought > 0, np.abs(gap), -gap), of_retail)
    errors = np.where(fixed, np.maximum(relative(bought, m.quantity), np.where(bought > 0, errors, of_retail)), errors)
    received = relative(bought, s.received[m.product, m.centre])
    return [
        Condition.worst("Each centre buys what its demand curve says", errors, problem.market_name),
        Condition.worst("Each centre receives what it buys", received, problem.market_name),
    ]


def _trade(problem: Problem, s: StatedMarket) -> list[Condition]:
    """Trade is within its quota, which earns a rent only if it is filled."""
    o = problem.offers
    imports, exports, import_rent, export_rent = s.imports, s.exports, s.import_rent, s.export_rent
    errors = [
        s.trade.error("Imports", imports),
        s.trade.error("Exports", exports),
        s.trade.error("Quota rent", import_rent * imports + export_rent * exports),
        s.trade.error("Revenue", s.levies.sum(axis=0), np.abs(s.levies).sum(axis=0)),
    ]
    for traded, quota, rent in ((imports, o.import_quota, import_rent), (exports, o.export_quota, export_rent)):
        spare = np.where(np.isfinite(quota), ratio(quota - traded, np.maximum(quota, traded)), 1)
        errors.append(np.abs(np.minimum(spare, ratio(rent, np.abs(rent) + s.low_price[o.product]))))
    name = "Trade is within its quotas, which earn rent only if filled"
    return [Condition.worst(name, np.max(errors, axis=0), problem.offer_name)]
