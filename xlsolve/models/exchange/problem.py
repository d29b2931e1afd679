"""An exchange economy, as arrays. There are m agents and n goods."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlsolve.core.arrays import Floats, Indices


@dataclass(frozen=True)
class Economy:
    endowment: Floats
    """B, (m, n)."""
    weights: Floats
    """A, (m, n). Each row sums to 1, or is zero for an agent that owns nothing."""
    elasticity: Floats
    start: Floats

    @cached_property
    def supply(self) -> Floats:
        return self.endowment.sum(axis=0)

    @property
    def is_cobb_douglas(self) -> bool:
        return bool((self.elasticity == 1).all())

    def of_agents(self, rows: slice) -> "Economy":
        return Economy(self.endowment[rows], self.weights[rows], self.elasticity[rows], self.start)

    def part(self, agents: Indices, goods: Indices) -> "Economy":
        if (len(agents), len(goods)) == self.endowment.shape:
            return self
        pairs = np.ix_(agents, goods)
        return Economy(self.endowment[pairs], self.weights[pairs], self.elasticity[agents], self.start[goods])


@dataclass(frozen=True)
class Problem:
    agents: list[str]
    goods: list[str]
    economy: Economy
    numeraire: int | None
    """None under a total value."""
    level: float
    """The numeraire's price, or the total value."""


@dataclass(frozen=True)
class Equilibrium:
    """Of one group of goods, on any scale."""

    prices: Floats
    growth: float = -1.0
    """How fast a disturbance grows when prices rise with excess demand. Negative if it dies away."""
    doubt: float = 0.0
    """The relative error that rounding alone may leave in the prices."""
