"""Factors of a sparse symmetric matrix with a unit diagonal."""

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

LARGEST_BAND = 25_000_000  # numbers held
SMALLEST_BLOCK = 48  # or the loop over blocks costs more than their arithmetic


class Factors(Protocol):
    @property
    def pivots(self) -> Vector: ...

    def solve(self, forces: Matrix) -> Matrix: ...


@dataclass(frozen=True, eq=False)
class _General:
    factors: SuperLU

    @property
    def pivots(self) -> Vector:
        return self.factors.U.diagonal()

    def solve(self, forces: Matrix) -> Matrix:
        return self.factors.solve(forces)


def general(matrix: sparse.csr_array) -> Factors:
    """With pivots on the diagonal, so that their signs are those of the eigenvalues."""
    return _General(
        splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    )


@dataclass(frozen=True, eq=False)
class _Banded:
    """The Cholesky factor of a block tridiagonal matrix: its diagonal blocks inverted, and the blocks below them."""

    order: Indices
    blocks: list[slice]
    inverses: list[Matrix]
    below: list[Matrix]
    pivots: Vector

    def solve(self, forces: Matrix) -> Matrix:
        work = forces[self.order]
        for k, block in enumerate(self.blocks):
            work[block] = self.inverses[k] @ (
                work[block] - self.below[k - 1] @ work[self.blocks[k - 1]] if k else work[block]
            )
        for k, block in reversed(list(enumerate(self.blocks))):
            last = k == len(self.below)
            work[block] = self.inverses[k].T @ (
                work[block] if last else work[block] - self.below[k].T @ work[self.blocks[k + 1]]
            )
        moved = np.empty_like(work)
        moved[self.order] = work
        return moved


def banded(matrix: sparse.csr_array) -> Factors:
    """For a mesh, which is narrow once renumbered. Dense blocks solve many loads several times faster than SuperLU."""
    order = reverse_cuthill_mckee(matrix, symmetric_mode=True).astype(int)
    ordered = matrix[order][:, order]
    reach = np.maximum.accumulate(np.maximum.reduceat(ordered.indices, ordered.indptr[:-1])) + 1
    edges = [0, min(SMALLEST_BLOCK, len(order))]
    while edges[-1] < len(order):
        edges.append(min(max(int(reach[edges[-1] - 1]), edges[-1] + SMALLEST_BLOCK), len(order)))
    if 2 * (np.diff(edges) ** 2).sum() > LARGEST_BAND:
        return general(matrix)
    blocks, inverses, below, pivots = [slice(*pair) for pair in pairwise(edges)], list[Matrix](), list[Matrix](), []
    for k, block in enumerate(blocks):
        start = blocks[max(k - 1, 0)].start
        rows = ordered[block, start : block.stop].toarray(order="F")
        own = rows[:, block.start - start :]
        if k:
            below.append(dtrmm(1.0, inverses[-1], rows[:, : block.start - start], side=1, lower=1, trans_a=1))
            own = dsyrk(-1.0, below[-1], beta=1.0, c=own, lower=1)
        lower = linalg.cholesky(own, lower=True, check_finite=False)
        pivots.append(np.diag(lower) ** 2)
        inverses.append(dtrtri(lower, lower=1)[0])
    return _Banded(order, blocks, inverses, below, np.concatenate(pivots))
