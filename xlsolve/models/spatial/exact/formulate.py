"""Turning a `Problem` into its `Network`. What can never trade gets no node."""

import numpy as np
from scipy import sparse

from xlsolve.core.arrays import Floats, Indices, Mask, ratio
from xlsolve.models.spatial import demand
from xlsolve.models.spatial.exact.network import Network
from xlsolve.models.spatial.problem import Markets, Problem


def formulate(problem: Problem) -> Network:
    markets, offers = problem.markets, problem.offers
    producers, centres = len(problem.producers), len(problem.centres)
    freight, sells, buys = _live_routes(problem)
    rented = np.zeros(sells.shape[1], dtype=bool)
    rented[:producers] = sells[:, :producers].any(axis=0) & np.isfinite(problem.land)
    blocks = _factors(markets, buys[markets.product, markets.centre])
    links = sum(len(factor) for _, factor in blocks)
    outside = int(sells.sum() + buys.sum() + rented.sum()) + links
    source = _numbered(sells, 0, outside)
    sink = _numbered(buys, int(sells.sum()), outside)
    land = _numbered(rented, int(sells.sum() + buys.sum()), outside)

    # Each node gets at most one arc of its own. Whatever is written for the outside is dropped.
    need, cost, slope = np.zeros((3, outside + 1))
    gain, other_end = np.ones(outside + 1), np.full(outside + 1, outside)
    inward, has_arc = np.zeros(outside + 1, dtype=bool), np.ones(outside + 1, dtype=bool)

    plots = source[:, :producers].T
    cost[plots], slope[plots], inward[plots] = problem.cost, problem.slope, True
    gain[plots], other_end[plots] = ratio(1, problem.yields), land[:producers, None]
    need[land[:producers]], has_arc[land] = -problem.land, not problem.plant_all

    importing = source[offers.product, producers + offers.partner]
    exporting = sink[offers.product, centres + offers.partner]
    for nodes, price, quota, sign in (
        (importing, offers.with_tariff, offers.import_quota, -1),
        (exporting, offers.less_duty, offers.export_quota, 1),
    ):
        limited = np.isfinite(quota)
        need[nodes], inward[nodes] = np.where(limited, sign * quota, 0), limited == (sign > 0)
        cost[nodes] = np.where(inward[nodes], price, -price)

    nodes = sink[markets.product, markets.centre]
    linear, fixed = markets.curve == "linear", markets.curve == "fixed"
    need[nodes], has_arc[nodes] = np.where(fixed, markets.quantity, 0), ~fixed
    cost[nodes] = markets.handling - np.where(linear, markets.a, 0)
    slope[nodes] = np.where(linear, markets.b * demand.steepening(markets), 0)
    for members, _ in blocks:
        slope[nodes[members]] = 0  # The links carry the whole matrix of slopes.

    has_arc[outside - links :] = False
    own, owner = _numbered(has_arc, 0, -1), np.flatnonzero(has_arc)
    curved = demand.is_curved(markets) & (nodes != outside)
    return Network(
        need=need[:outside],
        source=source,
        sink=sink,
        land=land,
        freight=freight,
        tail=np.where(inward[owner], other_end[owner], owner),
        head=np.where(inward[owner], owner, other_end[owner]),
        gain=gain[owner],
        cost=cost[owner],
        slope=slope[owner],
        own=own,
        curved=own[nodes[curved]],
        curves=demand.marginal_curves(markets, curved),
        links=_link_matrix(blocks, own[nodes], len(owner)),
    )


def _live_routes(problem: Problem) -> tuple[Floats, Mask, Mask]:
    """The open routes from those who can sell to those who can buy, and the (product, place) pairs that have one."""
    markets, offers = problem.markets, problem.offers
    producers, centres = len(problem.producers), len(problem.centres)
    sells, buys = problem.sellers, problem.buyers
    sells[:, :producers] &= problem.land > 0
    sells[offers.product, producers + offers.partner] &= offers.import_quota > 0
    buys[offers.product, centres + offers.partner] &= offers.export_quota > 0
    buys[markets.product, markets.centre] = (markets.curve != "fixed") | (markets.quantity > 0)
    live = np.isfinite(problem.freight) & sells[:, :, None] & buys[:, None, :]
    freight = problem.freight if live.all() else np.where(live, problem.freight, np.inf)
    return freight, np.asarray(live.any(axis=2)), np.asarray(live.any(axis=1))


def _numbered(present: Mask, first: int, absent: int) -> Indices:
    return np.where(present, first + np.cumsum(present).reshape(present.shape) - 1, absent)


def _factors(markets: Markets, supplied: Mask) -> list[tuple[Indices, Floats]]:
    """For each group of linked markets, the L with LᵀL equal to its matrix of marginal slopes."""
    factors = []
    for members, slopes in demand.slope_blocks(markets):
        if (live := supplied[members]).any():
            marginal = slopes[np.ix_(live, live)] * demand.steepening(markets)[members[0]]
            own = np.sqrt(np.diag(marginal))
            values, vectors = np.linalg.eigh(marginal / np.outer(own, own))
            kept = values > 1e-13
            factors.append((members[live], (vectors[:, kept] * np.sqrt(values[kept])).T * own))
    return factors


def _link_matrix(blocks: list[tuple[Indices, Floats]], purchase_arcs: Indices, arcs: int) -> sparse.csr_array:
    if not blocks:
        return sparse.csr_array((0, arcs))
    stacked = sparse.block_diag([factor for _, factor in blocks], format="coo")
    columns = purchase_arcs[np.concatenate([members for members, _ in blocks])]
    return sparse.csr_array((stacked.data, (stacked.row, columns[stacked.col])), shape=(stacked.shape[0], arcs))
