"""The factorisations of a sparse symmetric matrix that has been scaled to a unit diagonal, and the choice of one.

SuperLU is quickest for a frame, and dense blocks along the band for a narrow mesh. Anything larger goes front by front,
which takes about a third of SuperLU's memory and knows how much beforehand.
"""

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
from quakecalc.project.memory import memory_error, usable_memory
from quakecalc.structure.system.solving.fronts import plan_elimination
from quakecalc.structure.system.solving.multifrontal import factorise_fronts

# These limits were found by timing buildings of 2000 to 50 000 elements.
LARGEST_FOR_SUPERLU = 20_000  # DOFs of a model without a mesh
SMALL_BAND = 3_000_000  # numbers in the dense blocks: so few take less time than the plan of the fronts would,
BAND_PER_TERM = 6  # and so do this many for each term of the matrix
SMALLEST_BLOCK = 48  # DOFs; with fewer, the loop over blocks costs more than their arithmetic

BYTES_PER_NUMBER = 8
BYTES_PER_TERM = 100  # of the matrix: about eight copies of it, each with 12 bytes to a term, are held meanwhile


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


def factorise(matrix: sparse.csr_array, is_mesh: bool) -> Factorisation:
    """Factorise a positive definite matrix in the way that suits it. `is_mesh` says that it has shell elements.

    Raises:
        LinAlgError: If the matrix is not positive definite. SuperLU instead gives such pivots, or a RuntimeError.
        InputError: If the factors would not fit in the memory.
    """
    if not is_mesh and matrix.shape[0] <= LARGEST_FOR_SUPERLU:
        return factorise_sparse(matrix)
    order = reverse_cuthill_mckee(matrix, symmetric_mode=True).astype(int)
    edges = _block_edges(matrix, order)
    band = 2 * (np.diff(edges) ** 2).sum()
    if band <= max(SMALL_BAND, BAND_PER_TERM * matrix.nnz):
        return _factorise_banded(matrix, order, edges)
    plan = plan_elimination(matrix)
    needed = BYTES_PER_NUMBER * plan.peak_numbers + BYTES_PER_TERM * matrix.nnz
    if needed > usable_memory():
        advice = "Use rigid floors, a coarser mesh or fewer members."
        raise memory_error(f"the solution of {matrix.shape[0]} equations", needed, advice, ("structure",))
    return factorise_fronts(matrix, plan)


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


def _factorise_banded(matrix: sparse.csr_array, order: Indices, edges: list[int]) -> Factorisation:
    """Factorise in dense blocks along the band, which solve many loads several times faster than SuperLU."""
    ordered = matrix[order][:, order]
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


def _block_edges(matrix: sparse.csr_array, order: Indices) -> list[int]:
    """Return where to divide the rows, in that `order`, so that each block is coupled only to its neighbours."""
    size = matrix.shape[0]
    place_of = np.argsort(order).astype(np.int32)
    last_column = np.maximum.reduceat(place_of[matrix.indices], matrix.indptr[:-1])[order]  # of each row
    reach = np.maximum.accumulate(last_column) + 1
    edges = [0, min(SMALLEST_BLOCK, size)]
    while edges[-1] < size:
        start = edges[-1]
        stop = max(int(reach[start - 1]), start + SMALLEST_BLOCK)
        edges.append(min(stop, size))
    return edges
