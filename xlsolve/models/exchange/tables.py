"""The result tables of `exchange`."""

import numpy as np

from xlsolve.arrays import Floats, ratio
from xlsolve.models.exchange.problem import Economy, Equilibrium, Problem
from xlsolve.report import COUNT, SHARE, Column, Table, matrix_columns
from xlsolve.tables.schema import PRICE

NEUTRAL = 1e-7
"""A disturbance that grows or dies more slowly than this does neither, as far as can be told."""


def result_tables(problem: Problem, prices: Floats) -> list[Table]:
    economy, agents = problem.economy, problem.agents
    income = economy.endowment @ prices
    bought = _allocation(economy, prices, income)
    gain = _gain_shares(economy, prices, income, bought)
    net = bought - economy.endowment
    net[np.abs(net) < 1e-14 * bought] = 0
    return [
        Table(
            "Prices",
            "The price of each good, with all that is owned and all that is bought. Only a free good can be left over.",
            [
                Column("Good", problem.goods),
                Column("Price", prices, PRICE),
                Column("Supply", economy.supply, "{quantity}"),
                Column("Demand", bought.sum(axis=0), "{quantity}"),
                Column("Value", prices * economy.supply, "{money}"),
            ],
        ),
        Table(
            "Allocation", "What each agent consumes.", matrix_columns([Column("Agent", agents)], problem.goods, bought)
        ),
        Table(
            "Flows",
            "What each agent buys, less what it sells.",
            matrix_columns([Column("Agent", agents)], problem.goods, net),
        ),
        Table(
            "Incomes",
            "The value of each agent's endowment, and its gain from trade. "
            "The gain is the income that it could give up, "
            "at these prices, and be as well off as if it consumed its endowment.",
            [
                Column("Agent", agents),
                Column("Income", income, "{money}"),
                Column("Gain from trade", gain * income, "{money}"),
                Column("Gain as a share of income", gain, SHARE),
            ],
        ),
    ]


def equilibria_table(problem: Problem, equilibria: list[Equilibrium]) -> Table:
    labels = [
        Column("Equilibrium", np.arange(1, len(equilibria) + 1), COUNT),
        Column("Stable", [*map(stability, equilibria)]),
    ]
    return Table(
        "Equilibria",
        "The prices of every equilibrium that was found; there may be more. The other sheets show the first. One is "
        "stable if prices that rise with excess demand return to it from nearby.",
        matrix_columns(labels, problem.goods, np.array([found.prices for found in equilibria]), PRICE),
    )


def stability(found: Equilibrium) -> str:
    return "yes" if found.growth < -NEUTRAL else "no" if found.growth > NEUTRAL else "borderline"


def _allocation(economy: Economy, prices: Floats, income: Floats) -> Floats:
    if economy.is_cobb_douglas:
        return economy.weights * income[:, None] / prices
    sigma, free = economy.elasticity[:, None], prices == 0
    log_prices = np.log(np.where(free, 1, prices))
    logs = np.log(economy.weights) - sigma * log_prices
    spending = (logs + log_prices)[:, ~free]
    top = spending.max(axis=1, keepdims=True)
    log_index = top + np.log(np.exp(spending - top).sum(axis=1, keepdims=True))
    return np.where(income[:, None] > 0, np.exp(logs - log_index + np.log(income[:, None])), 0)


def _gain_shares(economy: Economy, prices: Floats, income: Floats, bought: Floats) -> Floats:
    """Utility is homogeneous, so the share of income that would buy the endowment's utility is a ratio of utilities.

    That ratio is a mean of endowment over purchases, weighted by spending: geometric for Cobb–Douglas, the least for
    Leontief, and otherwise of power 1 − 1/σ.
    """
    sigma, kept = economy.elasticity, np.ones(len(income))
    logs = np.log(ratio(economy.endowment, bought, 1))
    for rows, mean in ((np.abs(sigma - 1) < 1e-7, _geometric), (sigma == 0, _least)):
        kept[rows] = mean(logs, economy.weights)[rows] if rows.any() else 1
    if (rows := (np.abs(sigma - 1) >= 1e-7) & (sigma > 0) & (income > 0)).any():
        power = 1 - 1 / sigma[rows, None]
        terms = np.log(bought[rows]) + np.log(prices) - np.log(income[rows, None])
        terms = np.where(bought[rows] > 0, terms + power * logs[rows], -np.inf)
        top = terms.max(axis=1, keepdims=True)
        total = np.where(np.isfinite(top), top + np.log(np.exp(terms - top).sum(axis=1, keepdims=True)), top)
        kept[rows] = np.exp(total / power)[:, 0]
    return np.where((income > 0) & (kept < 1 - 1e-13), 1 - kept, 0)


def _geometric(logs: Floats, weights: Floats) -> Floats:
    return np.exp(np.einsum("ij,ij->i", logs, weights))


def _least(logs: Floats, weights: Floats) -> Floats:
    return np.exp(np.where(weights > 0, logs, np.inf).min(axis=1))
