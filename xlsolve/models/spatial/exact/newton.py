"""The linear system of a Newton step in the prices: (A · diag(response) · Aᵀ + diag(extra)) · step = shortfall.

`response` is how far each arc's flow moves for a unit change in its gap. Where a group of prices can move together
freely the matrix is singular, so its diagonal is raised by a little more than rounding error.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

from xlsolve.arrays import Floats
from xlsolve.models.spatial.exact.network import Arcs

Solver = Callable[[Floats], Floats]

_LIFT = 1 + 1e-14


def factorise(arcs: Arcs, response: Floats) -> Solver:
    """For the interior-point method, where every arc responds."""
    network = arcs.network
    _, origins, destinations = network.freight.shape
    if network.links.nnz or origins > max(4 * destinations, 50):
        return factorise_sparse(arcs.matrix, response, network.is_link)
    try:
        return _factorise_by_product(arcs, response)
    except np.linalg.LinAlgError:
        return factorise_sparse(arcs.matrix, response, network.is_link)


def factorise_sparse(matrix: sparse.csc_array, response: Floats, extra: Floats) -> Solver:
    """For any shape of market, and quick when the responding arcs nearly form a forest."""
    acting = np.flatnonzero(response)
    columns = matrix[:, acting]
    columns.data *= np.repeat(np.sqrt(response[acting]), np.diff(columns.indptr))
    diagonal = np.bincount(columns.indices, columns.data**2, len(extra)) + extra
    scale = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1))
    columns.data *= scale[columns.indices]
    system = columns @ columns.T
    lift = _LIFT - 1
    while True:
        lifted = sparse.csc_array(system + sparse.diags_array(extra * scale**2 + lift + (diagonal == 0)))
        try:
            factors = splu(lifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError as error:
            lift *= 100
            if lift > 1e-6:
                raise np.linalg.LinAlgError(error) from error
        else:
            return lambda shortfall: scale * factors.solve(scale * shortfall)


def _factorise_by_product(arcs: Arcs, response: Floats) -> Solver:
    """Eliminates the sinks, which leaves a dense block for each product, then those, which leaves one for the land."""
    network = arcs.network
    source, sink, land, outside = network.source, network.sink, network.land, network.outside
    own = np.append(response[: arcs.first_route], 0)[network.own]
    own_gain = np.append(network.gain, 0)[network.own]

    routes = np.zeros(network.freight.shape)
    routes.ravel()[arcs.routes] = response[arcs.first_route :]
    through = np.bincount(arcs.head[arcs.first_route :], response[arcs.first_route :], outside + 1)
    at_sink = np.where(sink == outside, 1, (through + own)[sink])
    routes /= np.sqrt(at_sink)[:, None, :]
    leak = (routes @ (own[sink] / np.sqrt(at_sink))[:, :, None])[:, :, 0] + own[source] + (source == outside)
    blocks = np.empty((*source.shape, len(land)))
    for product, block in enumerate(blocks):
        # Summing the diagonal from its parts avoids subtracting nearly equal numbers.
        np.matmul(routes[product], routes[product].T, out=block)
        np.fill_diagonal(block, 0)
        np.fill_diagonal(block, -_LIFT * (block.sum(axis=1) + leak[product]))
        block[:] = _inverse(-block)

    to_land = np.where(land == outside, 0, (own * own_gain)[source])
    at_land = np.diag(_LIFT * ((to_land * own_gain[source]).sum(axis=0) + own[land]) + (land == outside))
    for block, weights in zip(blocks, to_land, strict=True):
        at_land -= weights[:, None] * block * weights
    land_inverse = _inverse(at_land)

    def solve(shortfall: Floats) -> Floats:
        padded = np.append(shortfall, 0)
        at_sinks = padded[sink] / np.sqrt(at_sink)
        direct = _apply(blocks, padded[source] + _apply(routes, at_sinks))
        rents = land_inverse @ (padded[land] + (to_land * direct).sum(axis=0))
        at_sources = direct + _apply(blocks, to_land * rents)
        step = np.empty(outside + 1)
        step[land], step[source] = rents, at_sources
        step[sink] = (at_sinks + (at_sources[:, None, :] @ routes)[:, 0, :]) / np.sqrt(at_sink)
        return step[:outside]

    return solve


def _apply(matrices: Floats, vectors: Floats) -> Floats:
    return (matrices @ vectors[:, :, None])[:, :, 0]


def _inverse(matrix: Floats) -> Floats:
    """Of a positive definite matrix."""
    lower, failed = lapack.dpotrf(matrix.T, lower=True, overwrite_a=True)
    if failed:
        raise np.linalg.LinAlgError("not positive definite")
    root, _ = lapack.dtrtri(lower, lower=True, overwrite_c=True)
    return root.T @ root
