"""A spatial market and its solution, as arrays.

With I producers, K products, J centres and M partners, the origins are the producers and then the partners, and the
destinations are the centres and then the partners. A plot is one producer's growing of one product. A market is one
centre's demand for one product, and an offer is one partner's terms for one product.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlsolve.core.arrays import Floats, Indices, Mask


@dataclass(frozen=True)
class Markets:
    """An entry for each row of `Demand`. A linear curve always has `a` and `b`, however it was stated."""

    centre: Indices
    product: Indices
    curve: NDArray[np.str_]
    a: Floats
    b: Floats
    price: Floats
    quantity: Floats
    elasticity: Floats
    """Its absolute value."""
    monopoly: Mask
    handling: Floats
    linked: Indices
    """(pairs, 2): the markets that a cross effect joins."""
    cross_slope: Floats


@dataclass(frozen=True)
class Offers:
    """An entry for each row of `World`. A NaN price is no offer, and an infinite quota no limit."""

    partner: Indices
    product: Indices
    import_price: Floats
    export_price: Floats
    import_quota: Floats
    export_quota: Floats
    tariff: Floats
    duty: Floats

    @property
    def with_tariff(self) -> Floats:
        """The import price as paid at home. The checker works this and `less_duty` out for itself."""
        return self.import_price * (1 + self.tariff)

    @property
    def less_duty(self) -> Floats:
        """The export price as received at home."""
        return self.export_price * (1 - self.duty)


@dataclass(frozen=True)
class Problem:
    producers: list[str]
    products: list[str]
    centres: list[str]
    partners: list[str]
    land: Floats
    """(I,), infinite where there is no limit."""
    plant_all: bool
    yields: Floats
    """(I, K), zero where the product is not grown."""
    cost: Floats
    """(I, K), per unit of output."""
    slope: Floats
    markets: Markets
    offers: Offers
    freight: Floats
    """(K, I + M, J + M), infinite on a closed route."""

    @property
    def origins(self) -> list[str]:
        return self.producers + self.partners

    @property
    def destinations(self) -> list[str]:
        return self.centres + self.partners

    @property
    def sellers(self) -> Mask:
        """(K, origins): who offers each product."""
        sells = np.zeros(self.freight.shape[:2], dtype=bool)
        sells[:, : len(self.producers)] = self.yields.T > 0
        sells[self.offers.product, len(self.producers) + self.offers.partner] = ~np.isnan(self.offers.import_price)
        return sells

    @property
    def buyers(self) -> Mask:
        """(K, destinations): who asks for each product."""
        buys = np.zeros(self.freight.shape[::2], dtype=bool)
        buys[self.markets.product, self.markets.centre] = True
        buys[self.offers.product, len(self.centres) + self.offers.partner] = ~np.isnan(self.offers.export_price)
        return buys

    def market_name(self, market: int) -> str:
        return f"{self.products[self.markets.product[market]]} in {self.centres[self.markets.centre[market]]}"

    def offer_name(self, offer: int) -> str:
        return f"{self.products[self.offers.product[offer]]} with {self.partners[self.offers.partner[offer]]}"

    def plot_name(self, producer: int, product: int) -> str:
        return f"{self.products[product]} at {self.producers[producer]}"

    def route_name(self, product: int, origin: int, destination: int) -> str:
        return f"{self.products[product]} from {self.origins[origin]} to {self.destinations[destination]}"


@dataclass(frozen=True)
class Flows:
    """The used routes."""

    product: Indices
    origin: Indices
    destination: Indices
    quantity: Floats

    def totals(self, problem: Problem) -> tuple[Floats, Floats]:
        """What is sent, (K, origins), and received, (K, destinations)."""
        sent, received = np.zeros(problem.freight.shape[:2]), np.zeros(problem.freight.shape[::2])
        np.add.at(sent, (self.product, self.origin), self.quantity)
        np.add.at(received, (self.product, self.destination), self.quantity)
        return sent, received


@dataclass(frozen=True)
class Solution:
    flows: Flows
    output: Floats
    """(I, K)"""
    farm_price: Floats
    """(I, K), NaN where the product has nowhere to go."""
    land_rent: Floats
    purchases: Floats
    """By market, as is `price`, the wholesale price."""
    price: Floats
    import_rent: Floats
    """By offer and per unit, as is `export_rent`."""
    export_rent: Floats


@dataclass(frozen=True)
class Latitude:
    """Which figures could be otherwise in another equilibrium. A highest value is infinite if it has no limit."""

    highest_price: Floats
    highest_rent: Floats
    loose_price: Mask
    loose_farm_price: Mask
    loose_rent: Mask
    loose_quota_rent: Mask
    loose_flow: Mask
    idle_routes: Indices
    """(routes, 3): product, origin and destination of the unused routes that another equilibrium uses."""
    loose_output: Mask
    loose_purchases: Mask
    loose_imports: Mask
    loose_exports: Mask
    loose_land_used: Mask
    leeway: dict[str, tuple[float, float]]
    """For each total that other flows at these prices would change, by its name: how far it could fall and rise."""
    bottomless: Mask
    """The producers whose rent could be lower without limit, so that no prices are the lowest."""
