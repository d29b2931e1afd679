"""Excess demand and its slopes, in logarithms, so that prices may span hundreds of orders of magnitude.

x_j = a_j p_j^(−σ) · income / Σ_k a_k p_k^(1−σ)
"""

from functools import cached_property

import numpy as np

from xlsolve.core.arrays import Floats
from xlsolve.models.exchange.problem import Economy


class Market:
    """Every agent here owns and wants some of these goods. `supply` may include that of agents without income."""

    def __init__(self, economy: Economy, supply: Floats) -> None:
        self.economy, self.log_supply = economy, np.log(supply)
        self._log_weights, self._log_endowment = np.log(economy.weights), np.log(economy.endowment)
        self._bend = (1 - economy.elasticity)[:, None]

    def at(self, log_prices: Floats) -> "Demand":
        log_shares = self._bend * log_prices
        log_shares += self._log_weights
        shares, log_index = _normalised(log_shares, axis=1)
        sources, log_income = _normalised(self._log_endowment + log_prices, axis=1)
        log_shares += log_income - log_index
        buyers, log_spending = _normalised(log_shares, axis=0)
        excess = log_spending[0] - log_prices - self.log_supply
        return Demand(excess, log_prices + self.log_supply, shares, sources, buyers, self._bend)


class Demand:
    def __init__(
        self, excess: Floats, log_values: Floats, shares: Floats, sources: Floats, buyers: Floats, bend: Floats
    ) -> None:
        self.excess = excess
        """The log of demand over supply."""
        self.value_shares, [self.log_total] = _normalised(log_values, axis=0)
        self.log_values = log_values
        self.shares, self._sources, self._buyers, self._bend = shares, sources, buyers, bend

    def slopes(self) -> Floats:
        """Of `excess` in the log prices."""
        slopes = self._buyers.T @ (self._sources - self._bend * self.shares)
        slopes[np.diag_indices_from(slopes)] += self._own_slopes
        return slopes

    def slopes_times(self, move: Floats) -> Floats:
        """`slopes() @ move`, without forming the matrix."""
        bend = self._bend[:, 0]
        return (self._sources @ move - bend * (self.shares @ move)) @ self._buyers + self._own_slopes * move

    @cached_property
    def _own_slopes(self) -> Floats:
        return self._bend[:, 0] @ self._buyers - 1


def _normalised(logs: Floats, axis: int) -> tuple[Floats, Floats]:
    """The exponentials as shares of their sum along an axis, and the log of that sum."""
    top = logs.max(axis=axis, keepdims=True)
    terms = logs - top
    np.exp(terms, out=terms)
    total = terms.sum(axis=axis, keepdims=True)
    terms /= total
    return terms, top + np.log(total)
