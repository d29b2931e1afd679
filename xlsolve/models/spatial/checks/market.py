"""The result tables lined up with the problem, and what follows from them at once."""

import numpy as np

from xlsolve.core.arrays import Floats, blank_as, typical
from xlsolve.core.report import Report
from xlsolve.models.spatial.problem import Problem
from xlsolve.models.stated import align, figures_of, locate

_LOW_PRICE = 1e-3
"""Prices near zero are judged against this share of their product's typical price or cost."""


class StatedMarket:
    """Arrays by place are (K, origins) or (K, destinations)."""

    def __init__(self, problem: Problem, report: Report) -> None:
        m, o, tables = problem.markets, problem.offers, report.by_name()
        self.problem = problem
        grower, crop = self.plot_at = np.nonzero(problem.yields)
        self.import_at = o.product, len(problem.producers) + o.partner
        self.export_at = o.product, len(problem.centres) + o.partner
        self.markets = align(tables["Prices"], (problem.centres, m.centre), (problem.products, m.product))
        self.plots = align(tables["Production"], (problem.producers, grower), (problem.products, crop))
        self.rents = align(tables["Rents"], (problem.producers, None))
        self.trade = align(tables["Trade"], (problem.partners, o.partner), (problem.products, o.product))
        self.flows = figures_of(tables["Flows"], 3)
        ends = ("Product", problem.products), ("From", problem.origins), ("To", problem.destinations)
        self.routes = tuple(locate(tables["Flows"][column], names) for column, names in ends)

        self.sent, self.received = np.zeros(problem.freight.shape[:2]), np.zeros(problem.freight.shape[::2])
        np.add.at(self.sent, self.routes[:2], self.flows["Quantity"])
        np.add.at(self.received, self.routes[::2], self.flows["Quantity"])
        self.imports, self.exports = self.sent[self.import_at], self.received[self.export_at]
        self.land_used = np.bincount(grower, self.plots["Area"], len(problem.producers))
        rates = blank_as(np.array([o.import_price * o.tariff, o.export_price * o.duty]), 0)
        self.levies = rates * [self.imports, self.exports]
        self._set_prices()
        self.fall, self.retail = self._retail_prices()
        intercepts = np.where(m.curve == "linear", m.a, 0)
        self.low_price = _LOW_PRICE * np.array(
            [
                max(map(typical, (problem.cost[:, k], self.asked[k], self.paid[k], intercepts[m.product == k])))
                for k in range(len(problem.products))
            ]
        )

    def _set_prices(self) -> None:
        """Who does not sell asks an infinite price, and who does not buy pays minus that."""
        m, o, freight = self.problem.markets, self.problem.offers, self.problem.freight
        self.asked, self.paid = np.full(self.sent.shape, np.inf), np.full(self.received.shape, -np.inf)
        self.asked[self.plot_at[::-1]] = blank_as(self.plots["Price"], -np.inf)
        self.paid[m.product, m.centre] = blank_as(self.markets["Price"], -np.inf)

        # A quota's rent is what the best route would gain without it.
        landed, net = o.import_price * (1 + o.tariff), o.export_price * (1 - o.duty)
        best_sale = (self.paid[o.product] - freight[self.import_at]).max(axis=1, initial=-np.inf)
        offered = self.asked[o.product] + freight[o.product, :, self.export_at[1]]
        best_purchase = np.fmin.reduce(offered, axis=1, initial=np.inf)
        self.quota_rents = (
            np.where(np.isfinite(o.import_quota), np.fmax(best_sale - landed, 0), 0),
            np.where(np.isfinite(o.export_quota), np.fmax(net - best_purchase, 0), 0),
        )
        self.import_rent = self.trade.get("Import rent per unit", self.quota_rents[0])
        self.export_rent = self.trade.get("Export rent per unit", self.quota_rents[1])
        self.asked[self.import_at] = blank_as(landed + self.import_rent, np.inf)
        self.paid[self.export_at] = blank_as(net - self.export_rent, -np.inf)

    def _retail_prices(self) -> tuple[Floats, Floats]:
        """How far each linear curve's price is below A, and every curve's price."""
        m, bought = self.problem.markets, self.markets["Quantity"]
        first, second = m.linked.T
        fall = m.b * bought + np.bincount(first, m.cross_slope * bought[second], len(bought))
        fall += np.bincount(second, m.cross_slope * bought[first], len(bought))
        return fall, np.select(
            [m.curve == curve for curve in ("linear", "hyperbolic", "fixed")],
            [m.a - fall, m.a / (m.b + bought), self.markets["Price"] + m.handling],
            m.price * (m.quantity / bought) ** (1 / m.elasticity),
        )
