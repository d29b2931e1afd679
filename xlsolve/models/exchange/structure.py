"""Who trades with whom. Good j leads to good i when an owner of j wants i."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path

from xlsolve.core.arrays import Indices, Mask
from xlsolve.models.exchange.problem import Economy


@dataclass(frozen=True)
class Group:
    """Goods that all lead to one another and to no others, and their owners."""

    agents: Indices
    goods: Indices


@dataclass(frozen=True)
class Structure:
    groups: list[Group]
    draining: Mask
    """The goods from which spending flows out and never returns. Their price can only be zero."""


def structure_of(economy: Economy) -> Structure:
    """Every good must have an owner."""
    owns, wants = economy.endowment > 0, economy.weights > 0
    goods = owns.shape[1]
    if (owns.all(axis=1) & wants.all(axis=1)).any():
        return Structure([Group(np.flatnonzero(owns.any(axis=1)), np.arange(goods))], np.zeros(goods, dtype=bool))
    graph = _graph(owns, wants)
    _, component = connected_components(graph, connection="strong")
    tails, heads = (component[ends] for ends in graph.nonzero())
    draining = np.isin(component[:goods], tails[tails != heads])
    closed = dict.fromkeys(component[:goods][~draining].tolist())
    groups = [Group(np.flatnonzero(component[goods:] == n), np.flatnonzero(component[:goods] == n)) for n in closed]
    return Structure(groups, draining)


def period(group: Economy) -> int:
    """The greatest common divisor of the lengths of all circles of goods."""
    owns, wants = group.endowment > 0, group.weights > 0
    if (owns & wants).any():
        return 1
    graph = _graph(owns, wants)
    depth = shortest_path(graph, unweighted=True, indices=0).astype(int)
    tails, heads = graph.nonzero()
    return int(np.gcd.reduce(depth[tails] + 1 - depth[heads])) // 2


def _graph(owns: Mask, wants: Mask) -> sparse.csr_array:
    """From each good to its owners, and from each agent to the goods that it wants. Goods are numbered first."""
    return sparse.block_array([[None, sparse.csr_array(owns.T)], [sparse.csr_array(wants), None]], format="csr")
