"""Building sparse matrices from the small dense matrices of elements."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix, Vector

Triplets = tuple[Vector, Indices, Indices]  # values with their rows and columns, as SciPy takes them

_ROUND_OFF = 1e-12  # of the sum of the terms' magnitudes


def scatter_blocks(blocks: Matrix, rows: Indices, columns: Indices, shape: tuple[int, int]) -> sparse.csr_array:
    """Return the sum of dense blocks, each placed at its own rows and columns.

    Args:
        blocks: [block, row, column].
        rows: [block, row], the rows of the result.
        columns: [block, column], the columns of the result.
        shape: The shape of the result.
    """
    block, row, column = np.nonzero(blocks)
    positions = (rows[block, row], columns[block, column])
    return with_int32_indices(sparse.csr_array((blocks[block, row, column], positions), shape=shape))


def from_triplets(batches: Sequence[Triplets], shape: tuple[int, int]) -> sparse.csr_array:
    """Return the matrix that holds all these values. Values at the same position are added."""
    if not batches:
        return sparse.csr_array(shape)
    values, rows, columns = map(np.concatenate, zip(*batches, strict=True))
    return sparse.csr_array((values, (rows, columns)), shape=shape)


def ones_at(rows: Indices, columns: Indices, shape: tuple[int, int]) -> sparse.csr_array:
    """Return the matrix with 1 at these positions. A product with it picks and adds rows of another matrix."""
    return sparse.csr_array((np.ones(rows.size), (rows.ravel(), columns.ravel())), shape=shape)


def with_more_columns(matrix: sparse.csr_array, columns: int) -> sparse.csr_array:
    """Return the matrix widened with zeros to this number of columns. Its values are not copied."""
    return sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), shape=(matrix.shape[0], columns))


def with_int32_indices(matrix: sparse.csr_array) -> sparse.csr_array:
    """Return the matrix with 32-bit indices. One with wider indices would widen every sum and product it enters."""
    indices = matrix.indices.astype(np.int32, copy=False)
    row_starts = matrix.indptr.astype(np.int32, copy=False)
    return sparse.csr_array((matrix.data, indices, row_starts), shape=matrix.shape)


def product_without_round_off(weights: Matrix, matrix: sparse.csr_array) -> sparse.csr_array:
    """Return `weights @ matrix`, with exact zeros where the terms cancel.

    Summed over a part of a structure, the stiffness cancels everywhere but along that part's edge.
    """
    product = weights @ matrix
    magnitudes = np.abs(weights) @ abs(matrix)
    return sparse.csr_array(np.where(np.abs(product) > _ROUND_OFF * magnitudes, product, 0.0))
