"""Popov's two processes, in which dealers set each price to the money that came in over the goods that came in.

C p' = AᵀB p                                  (6), which keeps the total value
the same for all goods but the numeraire      (12), whose price stays fixed
"""

from dataclasses import dataclass

import numpy as np

from xlsolve.arrays import Floats
from xlsolve.models.exchange.cobb_douglas import spending
from xlsolve.models.exchange.problem import Economy
from xlsolve.models.exchange.structure import period

STEPS = 100_000


@dataclass(frozen=True)
class Process:
    """For one group of goods, in values: v' = v · matrix."""

    matrix: Floats
    period: int
    """Above 1, each step of (6) is averaged with the last. Otherwise it would go round for ever."""
    spectral_radius: float
    """The share of the error that survives a step of the undamped process."""

    def step(self, values: Floats) -> Floats:
        following = values @ self.matrix
        return (values + following) / 2 if self.period > 1 else following


def process(group: Economy, numeraire: int | None) -> Process:
    matrix = spending(group)
    if numeraire is None:
        return Process(matrix, period(group), _radius(matrix - 1 / len(matrix)))
    matrix[:, numeraire] = 0
    radius = _radius(matrix)
    matrix[numeraire, numeraire] = 1
    return Process(matrix, 1, radius)


def _radius(matrix: Floats) -> float:
    return min(float(np.abs(np.linalg.eigvals(matrix)).max()), 1.0)
