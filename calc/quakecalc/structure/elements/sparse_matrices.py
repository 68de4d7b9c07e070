"""Small dense blocks into one sparse matrix."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix, Vector


def scatter_blocks(blocks: Matrix, rows: Indices, columns: Indices, shape: tuple[int, int]) -> sparse.csr_array:
    block, i, k = np.nonzero(blocks)
    return with_int32_indices(sparse.csr_array((blocks[block, i, k], (rows[block, i], columns[block, k])), shape=shape))


def with_int32_indices(matrix: sparse.csr_array) -> sparse.csr_array:
    """With 32-bit indices. One matrix with wider ones would widen every sum and product that it enters."""
    indices = (part.astype(np.int32, copy=False) for part in (matrix.indices, matrix.indptr))
    return sparse.csr_array((matrix.data, *indices), shape=matrix.shape)


def dofs_of_nodes(nodes: Indices) -> Indices:
    """From [element, node] to the places of those nodes' six displacements."""
    return (6 * nodes[..., None] + np.arange(6)).reshape(len(nodes), 6 * nodes.shape[1])


def product_without_round_off(weights: Matrix, matrix: sparse.csr_array) -> sparse.csr_array:
    """Their product. Summed over part of a structure, a stiffness cancels everywhere but along that part's edge."""
    product = weights @ matrix
    return sparse.csr_array(np.where(np.abs(product) > 1e-12 * (np.abs(weights) @ abs(matrix)), product, 0.0))


def from_triplets(parts: Sequence[tuple[Vector, Indices, Indices]], shape: tuple[int, int]) -> sparse.csr_array:
    """From batches of values with their rows and columns."""
    if not parts:
        return sparse.csr_array(shape)
    values, rows, columns = map(np.concatenate, zip(*parts, strict=True))
    return sparse.csr_array((values, (rows, columns)), shape=shape)
