"""Two factorisations of a sparse symmetric matrix that has been scaled to a unit diagonal."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np
from scipy import linalg, sparse
from scipy.linalg.blas import dsyrk, dtrmm
from scipy.linalg.lapack import dtrtri
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import SuperLU, splu

from quakecalc.arrays import Indices, Matrix, Vector

LARGEST_BAND = 25_000_000  # numbers held in the dense blocks, which is 200 MB
SMALLEST_BLOCK = 48  # DOFs; with fewer, the loop over blocks costs more than their arithmetic


class Factorisation(Protocol):
    """A factorised matrix."""

    @property
    def pivots(self) -> Vector:
        """The pivots [DOF], in the order of elimination."""

    def solve(self, forces: Matrix) -> Matrix:
        """Return the displacements under `forces` [DOF] or [DOF, case], in the same shape."""


@dataclass(frozen=True, eq=False)
class _SparseLU:
    """SuperLU's factors."""

    factors: SuperLU

    @property
    def pivots(self) -> Vector:
        return self.factors.U.diagonal()

    def solve(self, forces: Matrix) -> Matrix:
        return self.factors.solve(forces)


def factorise_sparse(matrix: sparse.csr_array) -> Factorisation:
    """Factorise with SuperLU. The pivots stay on the diagonal, so their signs are those of the eigenvalues."""
    factors = splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return _SparseLU(factors)


@dataclass(frozen=True, eq=False)
class _BlockCholesky:
    """The Cholesky factor L of a block tridiagonal matrix L Lᵀ."""

    order: Indices  # the DOFs, in the order that makes the band narrow
    blocks: list[slice]  # of that order
    inverses: list[Matrix]  # of L's diagonal blocks
    below: list[Matrix]  # L's block under each diagonal block but the last
    pivots: Vector

    def solve(self, forces: Matrix) -> Matrix:
        work = forces[self.order]
        # Forward substitution: L y = f.
        for k, block in enumerate(self.blocks):
            remainder = work[block]
            if k > 0:
                remainder = remainder - self.below[k - 1] @ work[self.blocks[k - 1]]
            work[block] = self.inverses[k] @ remainder
        # Back substitution: Lᵀ u = y.
        for k, block in reversed(list(enumerate(self.blocks))):
            remainder = work[block]
            if k < len(self.below):
                remainder = remainder - self.below[k].T @ work[self.blocks[k + 1]]
            work[block] = self.inverses[k].T @ remainder
        displacements = np.empty_like(work)
        displacements[self.order] = work
        return displacements


def factorise_banded(matrix: sparse.csr_array) -> Factorisation:
    """Factorise a positive definite matrix in dense blocks along its band, or with SuperLU if the band is too wide.

    A mesh has a narrow band once it is renumbered. Dense blocks solve many loads several times faster than SuperLU.
    """
    order = reverse_cuthill_mckee(matrix, symmetric_mode=True).astype(int)
    ordered = matrix[order][:, order]
    edges = _block_edges(ordered)
    if 2 * (np.diff(edges) ** 2).sum() > LARGEST_BAND:
        return factorise_sparse(matrix)
    blocks = [slice(start, stop) for start, stop in pairwise(edges)]
    inverses: list[Matrix] = []
    below: list[Matrix] = []
    pivots = []
    for k, block in enumerate(blocks):
        first_column = blocks[max(k - 1, 0)].start
        rows = ordered[block, first_column : block.stop].toarray(order="F")
        previous_width = block.start - first_column
        diagonal_block = rows[:, previous_width:]
        if k > 0:
            # L(k, k−1) = A(k, k−1) L(k−1, k−1)⁻ᵀ, and then A(k, k) − L(k, k−1) L(k, k−1)ᵀ is left to factorise.
            below.append(dtrmm(1.0, inverses[-1], rows[:, :previous_width], side=1, lower=1, trans_a=1))
            diagonal_block = dsyrk(-1.0, below[-1], beta=1.0, c=diagonal_block, lower=1)
        lower = linalg.cholesky(diagonal_block, lower=True, check_finite=False)
        pivots.append(np.diag(lower) ** 2)
        inverses.append(dtrtri(lower, lower=1)[0])
    return _BlockCholesky(order=order, blocks=blocks, inverses=inverses, below=below, pivots=np.concatenate(pivots))


def _block_edges(matrix: sparse.csr_array) -> list[int]:
    """Return where to divide the rows so that each block is coupled only to the one before it and the one after."""
    size = matrix.shape[0]
    last_column = np.maximum.reduceat(matrix.indices, matrix.indptr[:-1])  # of each row
    reach = np.maximum.accumulate(last_column) + 1
    edges = [0, min(SMALLEST_BLOCK, size)]
    while edges[-1] < size:
        start = edges[-1]
        stop = max(int(reach[start - 1]), start + SMALLEST_BLOCK)
        edges.append(min(stop, size))
    return edges
