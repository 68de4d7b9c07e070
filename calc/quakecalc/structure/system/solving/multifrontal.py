"""The factorisation of a large sparse symmetric matrix, front by front, after Duff and Reid's multifrontal method.

Each front is a static condensation in a small dense matrix F: its own DOFs (1) are condensed out, and
F22 − F21 F11⁻¹ F12 is added to its parent's matrix. Only the lower triangle of a dense matrix is kept up to date.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.linalg.blas import dsyrk, dtrmm
from scipy.linalg.lapack import dpotrf, dtrtri

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.system.solving.fronts import EliminationPlan


@dataclass(frozen=True, eq=False)
class FrontalCholesky:
    """The Cholesky factor L of a positive definite matrix L Lᵀ."""

    plan: EliminationPlan
    steps: list[Matrix]  # per front, [its DOFs, its own DOFs]: L11⁻¹ above −L21 L11⁻¹
    pivots: Vector  # [DOF], in the order of elimination

    def solve(self, forces: Matrix) -> Matrix:
        """Return the displacements under `forces` [DOF] or [DOF, case], in the same shape."""
        work = forces[self.plan.order]
        # Forward substitution: L y = f.
        for front, step in zip(self.plan.fronts, self.steps, strict=True):
            change = step @ work[front.own]
            work[front.own] = 0.0
            work[front.dofs] += change
        # Back substitution: Lᵀ u = y.
        for front, step in zip(reversed(self.plan.fronts), reversed(self.steps), strict=True):
            work[front.own] = step.T @ work[front.dofs]
        displacements = np.empty_like(work)
        displacements[self.plan.order] = work
        return displacements


def factorise_fronts(matrix: sparse.csr_array, plan: EliminationPlan) -> FrontalCholesky:
    """Factorise a positive definite matrix.

    Raises:
        LinAlgError: If the matrix is not positive definite.
    """
    steps = []
    pivots = []

    def condense(dense: Matrix, own_count: int) -> Matrix:
        inverse, below, condensed = _cholesky_step(dense, own_count)
        steps.append(np.vstack([inverse, -below @ inverse]))
        pivots.append(inverse.diagonal() ** -2)
        return condensed

    _eliminate(matrix, plan, condense)
    return FrontalCholesky(plan=plan, steps=steps, pivots=np.concatenate(pivots))


def count_negative_pivots(matrix: sparse.csr_array, plan: EliminationPlan) -> int:
    """Return how many eigenvalues of a symmetric matrix are below zero. No factor is kept."""
    counts = []

    def condense(dense: Matrix, own_count: int) -> Matrix:
        try:
            _, _, condensed = _cholesky_step(dense, own_count)
        except linalg.LinAlgError:
            values, vectors = linalg.eigh(dense[:own_count, :own_count], lower=True, driver="evd")
            counts.append(int((values < 0).sum()))
            coupling = dense[own_count:, :own_count] @ vectors
            condensed = dense[own_count:, own_count:] - (coupling / values) @ coupling.T
        return condensed

    _eliminate(matrix, plan, condense)
    return sum(counts)


def _eliminate(matrix: sparse.csr_array, plan: EliminationPlan, condense: Callable[[Matrix, int], Matrix]) -> None:
    """Assemble each front's dense matrix in turn, and have `condense` take out that many of its first DOFs."""
    upper = sparse.triu(matrix[plan.order][:, plan.order], format="csr")
    row_of_term = np.repeat(np.arange(len(plan.order), dtype=np.int32), np.diff(upper.indptr))
    place_in_front = np.zeros(len(plan.order), int)
    waiting: dict[int, Matrix] = {}  # by front, its condensed matrix
    for number, front in enumerate(plan.fronts):
        width = len(front.dofs)
        place_in_front[front.dofs] = np.arange(width)
        dense = np.zeros((width, width), order="F")
        terms = slice(upper.indptr[front.own.start], upper.indptr[front.own.stop])
        dense[place_in_front[upper.indices[terms]], place_in_front[row_of_term[terms]]] = upper.data[terms]
        for child in front.children:
            passed_on = plan.fronts[child].dofs[plan.fronts[child].own_count :]
            _add_block(dense, place_in_front[passed_on], waiting.pop(child))
        waiting[number] = condense(dense, front.own_count)


def _add_block(dense: Matrix, places: Indices, block: Matrix) -> None:
    """Add a block to the rows and columns `places` of a matrix that is stored column by column."""
    positions = places[:, None] * len(dense) + places
    np.add.at(dense.ravel(order="F"), positions.ravel(), block.ravel(order="F"))


def _cholesky_step(dense: Matrix, own_count: int) -> tuple[Matrix, Matrix, Matrix]:
    """Return L11⁻¹, L21 and the condensed matrix F22 − L21 L21ᵀ."""
    lower, failed_at = dpotrf(dense[:own_count, :own_count], lower=1)
    if failed_at:
        raise linalg.LinAlgError
    inverse, _ = dtrtri(lower, lower=1, overwrite_c=1)
    if own_count == len(dense):
        return inverse, np.empty((0, own_count)), np.empty((0, 0))
    below = dtrmm(1.0, inverse, dense[own_count:, :own_count], side=1, lower=1, trans_a=1)
    return inverse, below, dsyrk(-1.0, below, beta=1.0, c=dense[own_count:, own_count:], lower=1)
