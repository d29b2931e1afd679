"""An open fuel balance and its plan, as arrays. There are K deposits and L regions."""

from dataclasses import dataclass

import numpy as np

from xlsolve.core.arrays import Floats, Indices, Mask, without_noise

NO_CHAIN = 0


@dataclass(frozen=True)
class Problem:
    deposits: list[str]
    regions: list[str]
    capacity: Floats
    price: Floats
    demand: Floats
    freight: Floats
    """(K, L), infinite on a closed route."""

    def route_name(self, deposit: int, region: int) -> str:
        return f"{self.deposits[deposit]} to {self.regions[region]}"


@dataclass(frozen=True)
class Plan:
    """A least-cost plan at its lowest supporting prices. The first four arrays have an entry for each used route."""

    deposit: Indices
    region: Indices
    quantity: Floats
    loose_flow: Mask
    idle_ties: Indices
    """(routes, 2): the unused routes that another least-cost plan uses."""
    loose_output: Mask
    """By deposit."""
    deposit_chain: Indices
    """Chains count from 1. An idle deposit, like a region without demand, has `NO_CHAIN`."""
    region_chain: Indices
    rent: Floats
    price: Floats
    """NaN for a region without demand that no deposit reaches."""
    rent_room: Floats
    """How much higher the rent could be, as `price_room` is for the price. It may be infinite."""
    price_room: Floats

    @property
    def output(self) -> Floats:
        return np.bincount(self.deposit, self.quantity, len(self.rent)).astype(float)

    @property
    def highest_price(self) -> Floats:
        return without_noise(self.price + self.price_room, self.price)

    @property
    def chains(self) -> int:
        return int(self.deposit_chain.max(initial=NO_CHAIN))


@dataclass(frozen=True)
class Shortfall:
    """Regions that together need more than all the deposits with a route to them can supply."""

    regions: Indices
    deposits: Indices
