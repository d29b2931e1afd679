"""A plan is the cheapest if it meets every demand within capacity, and prices and rents support it."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from xlsolve.core.arrays import Floats, Indices, blank_as, ratio, typical
from xlsolve.core.report import Condition, Table
from xlsolve.models.stated import Stated, figures_of, locate, relative
from xlsolve.models.transport.problem import Problem


@dataclass(frozen=True)
class StatedPlan:
    """A `Flows` table, lined up with the problem."""

    deposit: Indices
    region: Indices
    quantity: Floats
    columns: Stated

    @classmethod
    def of(cls, flows: Table, problem: Problem) -> "StatedPlan":
        ends = locate(flows["From"], problem.deposits), locate(flows["To"], problem.regions)
        return cls(*ends, flows["Quantity"], figures_of(flows, 2))

    def groups(self, problem: Problem) -> Indices:
        """For the deposits and then the regions, a number that those joined by used routes share."""
        deposits, places = len(problem.deposits), sum(problem.freight.shape)
        routes = sparse.coo_array(
            (np.ones(len(self.deposit)), (self.deposit, deposits + self.region)), (places, places)
        )
        return np.asarray(connected_components(routes, directed=False)[1])

    def low_price(self, problem: Problem) -> float:
        """Prices near zero are judged against this."""
        cost = problem.price[self.deposit] + problem.freight[self.deposit, self.region]
        return 1e-3 * (typical(cost) or typical(problem.freight) or typical(problem.price))


def least_cost(problem: Problem, plan: StatedPlan, output: Floats, price: Floats, rent: Floats) -> list[Condition]:
    deposit, region = plan.deposit, plan.region
    sent, received = np.bincount(deposit, plan.quantity, len(rent)), np.bincount(region, plan.quantity, len(price))
    cost = problem.price[deposit] + problem.freight[deposit, region]
    low_price = plan.low_price(problem)
    scale = np.abs(price) + low_price

    delivered = problem.freight + (problem.price + rent)[:, None]
    cheapest = delivered.argmin(axis=0)
    saving = blank_as(price, -np.inf) - delivered[cheapest, np.arange(len(price))]
    missed = np.where(saving <= 0, 0, saving / (scale + np.abs(problem.price[cheapest])))
    loss = ratio(np.abs(cost + rent[deposit] - price[region]), scale[region] + np.abs(problem.price[deposit]))
    spare = ratio(problem.capacity - sent, np.maximum(problem.capacity, sent))
    idle_rent = np.abs(np.minimum(spare, ratio(rent, np.abs(rent) + np.abs(problem.price) + low_price)))
    return [
        Condition.worst(
            "Every region gets its demand", relative(received, problem.demand), problem.regions.__getitem__
        ),
        Condition.worst(
            "No deposit exceeds its capacity, or earns rent with some to spare",
            np.maximum(idle_rent, relative(output, sent)),
            problem.deposits.__getitem__,
        ),
        Condition.worst("No open route delivers below the price", missed, lambda n: problem.route_name(cheapest[n], n)),
        Condition.worst(
            "Every used route is open and delivers at the price (12)",
            np.where(plan.quantity > 0, loss, 1),
            lambda n: problem.route_name(int(deposit[n]), int(region[n])),
        ),
    ]
