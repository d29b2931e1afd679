"""`spatial` beside CVXPY with Clarabel."""

from typing import Any

import cvxpy as cp
import numpy as np

from benchmarks.measure import median_of_three
from xlsolve.models.spatial.problem import Problem
from xlsolve.progress import silent
from xlsolve.solving import read_case, solve_case
from xlsolve.tables.grid import Sheets


def market(producers: int, centres: int, products: int) -> dict[str, list[Any]]:
    """Made-up places at random in the unit square, with hyperbolic demand."""
    rng = np.random.default_rng(0)
    farms, towns, crops = (
        [f"{kind} {n}" for n in range(count)]
        for kind, count in (("Farm", producers), ("Town", centres), ("Crop", products))
    )
    distance = np.linalg.norm(rng.random((producers, 1, 2)) - rng.random((1, centres, 2)), axis=2)
    size = producers / (centres * products)

    def by_plot(low: float, high: float) -> list[Any]:
        return [
            ["Producer \\ Product", *crops],
            *([farm, *rng.uniform(low, high, products).tolist()] for farm in farms),
        ]

    return {
        "Settings": [["Setting", "Value"], ["Model", "spatial"]],
        "Producers": [["Producer", "Land"], *([farm, rng.uniform(0.5, 2)] for farm in farms)],
        "Yields": by_plot(1, 5),
        "Costs": by_plot(0.1, 0.5),
        "Demand": [
            ["Centre", "Product", "Curve", "A", "B"],
            *([town, crop, "hyperbolic", rng.uniform(2, 10) * size, 0.1 * size] for town in towns for crop in crops),
        ],
        "Transport": [
            ["Product", "From \\ To", *towns],
            *(
                [crop, farm, *rates]
                for crop in crops
                for farm, rates in zip(farms, (0.05 + distance * rng.uniform(0.5, 2)).tolist(), strict=True)
            ),
        ],
    }


def peer(problem: Problem) -> float:
    """Solves with CVXPY. Returns the largest relative gap between a centre's price and its cheapest delivered price."""
    products, producers, centres = problem.freight.shape
    a, b = (values.reshape(centres, products).T for values in (problem.markets.a, problem.markets.b))
    flows = [cp.Variable((producers, centres), nonneg=True) for _ in range(products)]
    cost = problem.freight + problem.cost.T[:, :, None]
    welfare = sum(
        a[k] @ cp.log(b[k] + cp.sum(x, axis=0)) - cp.sum(cp.multiply(cost[k], x)) for k, x in enumerate(flows)
    )
    land = sum(cp.multiply(cp.sum(x, axis=1), 1 / problem.yields[:, k]) for k, x in enumerate(flows)) <= problem.land
    cp.Problem(cp.Maximize(welfare), [land]).solve(solver=cp.CLARABEL)
    price = a / (b + np.array([x.value.sum(axis=0) for x in flows]))
    delivered = (cost + (land.dual_value / problem.yields.T)[:, :, None]).min(axis=1)
    return float(np.abs(price / np.minimum(delivered, a / b) - 1).max())


def compare(producers: int, centres: int, products: int) -> None:
    case = read_case(Sheets(market(producers, centres, products)))
    ours, outcome = median_of_three(lambda: solve_case(case, silent))
    theirs, residual = median_of_three(lambda: peer(case.problem))
    print(
        f"spatial {producers} x {centres} x {products}: xlsolve {ours:.3f} s ({outcome.status}, residual "
        f"{outcome.residual:.0e}), CVXPY with Clarabel {theirs:.2f} s (residual {residual:.0e}): {theirs / ours:.0f}x"
    )
