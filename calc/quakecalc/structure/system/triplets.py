"""Small dense blocks into one sparse matrix."""

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix


def scatter(blocks: Matrix, rows: Indices, columns: Indices, shape: tuple[int, int]) -> sparse.csr_array:
    block, i, k = np.nonzero(blocks)
    return sparse.csr_array((blocks[block, i, k], (rows[block, i], columns[block, k])), shape=shape)
