"""The linear system of a Newton step in the prices: (A · diag(response) · Aᵀ + diag(extra)) · step = shortfall.

`response` is how far each arc's flow moves for a unit change in its gap. Where a group of prices can move together
freely the matrix is singular, so its diagonal is raised by a little more than rounding error.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack
from scipy.sparse.linalg import splu

from xlsolve.core.arrays import Floats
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

    carried = response[arcs.first_route :]
    through = np.bincount(arcs.head[arcs.first_route :], carried, outside + 1)
    root = np.sqrt(np.where(sink == outside, 1, (through + own)[sink]))
    product, origin, destination = np.unravel_index(arcs.routes, network.freight.shape)
    weights = carried / root[product, destination]
    ends = product * source.shape[1] + origin, product * sink.shape[1] + destination
    routes = sparse.coo_array((weights, ends), (source.size, sink.size))
    back = routes.T
    leak = _times(routes, own[sink] / root) + own[source] + (source == outside)
    dense = np.zeros(network.freight.shape)
    dense.ravel()[arcs.routes] = weights
    blocks = [_inverse(_block(*parts)) for parts in zip(dense, leak, strict=True)]

    to_land = np.where(land == outside, 0, (own * own_gain)[source])
    at_land = np.diag(_LIFT * ((to_land * own_gain[source]).sum(axis=0) + own[land]) + (land == outside)).T
    for block, shares in zip(blocks, to_land, strict=True):
        at_land -= (block.T * shares * shares[:, None]).T
    land_inverse = _inverse(at_land)

    def solve(shortfall: Floats) -> Floats:
        padded = np.append(shortfall, 0)
        at_sinks = padded[sink] / root
        direct = _apply(blocks, padded[source] + _times(routes, at_sinks))
        rents = blas.dsymv(1, land_inverse, padded[land] + (to_land * direct).sum(axis=0), lower=True)
        at_sources = direct + _apply(blocks, to_land * rents)
        step = np.empty(outside + 1)
        step[land], step[source] = rents, at_sources
        step[sink] = (at_sinks + _times(back, at_sources)) / root
        return step[:outside]

    return solve


def _block(routes: Floats, leak: Floats) -> Floats:
    """One product's equations for its sources. Here and below, a symmetric matrix is its lower triangle."""
    block = blas.dsyrk(-1, routes.T, trans=True, lower=True)
    np.fill_diagonal(block, 0)
    # Summing the diagonal from its parts avoids subtracting nearly equal numbers.
    np.fill_diagonal(block, _LIFT * (leak - blas.dsymv(1, block, np.ones(len(leak)), lower=True)))
    return block


def _times(routes: sparse.coo_array, by_product: Floats) -> Floats:
    return (routes @ by_product.ravel()).reshape(len(by_product), -1)


def _apply(blocks: list[Floats], vectors: Floats) -> Floats:
    return np.array([blas.dsymv(1, block, vector, lower=True) for block, vector in zip(blocks, vectors, strict=True)])


def _inverse(matrix: Floats) -> Floats:
    """Of a positive definite matrix, in its place."""
    factor, failed = lapack.dpotrf(matrix, lower=True, overwrite_a=True, clean=False)
    if failed:
        raise np.linalg.LinAlgError("not positive definite")
    return lapack.dpotri(factor, lower=True, overwrite_c=True)[0]
