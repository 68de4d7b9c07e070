"""Static condensation and solution with one sparse factorisation, which also finds a mechanism.

The stiffness matrix is first scaled to a unit diagonal, so that the limits below hold in any units. The subscript b
stands for the DOFs that are kept, and n for those that are condensed out.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.system.solving.factors import Factorisation, factorise, factorise_sparse
from quakecalc.structure.system.solving.fronts import plan_elimination
from quakecalc.structure.system.solving.multifrontal import count_negative_pivots
from quakecalc.structure.system.solving.substructures import FEWEST_INTERIOR_DOFS, Substructured, substructure

# With the diagonal scaled to 1, a smaller pivot leaves fewer than five good digits.
SMALLEST_PIVOT = 1e-11
# Beside stiff members a mechanism's pivot can be far above round-off, but the energy of its motion cannot.
SMALLEST_ENERGY = 1e-13
_SHIFT = 1e-10  # added to the unit diagonal, so that a singular matrix can be factorised
_INVERSE_ITERATIONS = 4


class SingularStiffness(Exception):
    """The stiffness matrix is singular, or nearly so. `motion` [DOF] is the motion that meets least resistance."""

    def __init__(self, motion: Vector) -> None:
        self.motion = motion


class Condensation(NamedTuple):
    """The result of a static condensation."""

    stiffness: Matrix  # [kept DOF, kept DOF]
    # Returns [DOF, kept DOF], all displacements under a unit one of each kept DOF. It is large, so is made on demand.
    make_expansion: Callable[[], Matrix]
    displacements: Matrix  # [DOF, case], under the loads


def condense(stiffness: sparse.csr_array, kept: Indices, is_interior: Mask, loads: Matrix) -> Condensation:
    """Condense the stiffness matrix onto the DOFs in `kept`: Kc = Kbb − Kbn Knn⁻¹ Knb.

    Args:
        stiffness: [DOF, DOF], in kN, m and rad.
        kept: The DOFs to keep, in the order that the result is to have.
        is_interior: [DOF], whether it lies within the mesh of a floor or a wall.
        loads: [DOF, case] in kN and kNm, to be solved with the same factors. There may be no cases.

    Returns:
        Kc, the means to recover all displacements from the kept ones, and the displacements under the loads.

    Raises:
        Mechanism: If the matrix is singular.
    """
    is_condensed = np.ones(len(is_interior), bool)
    is_condensed[kept] = False
    scaled, scale = _scale_to_unit_diagonal(stiffness)
    with _singular_as_mechanism(scaled, scale, _is_mesh(is_interior)):
        substructured = _checked_substructures(scaled, is_interior & is_condensed)
        # From here the DOFs are those that the substructures leave.
        K = substructured.matrix
        b = np.cumsum(substructured.remaining)[kept] - 1
        n = np.flatnonzero(is_condensed[substructured.remaining])
        constraint_modes = np.zeros((K.shape[0], len(b)))
        constraint_modes[b, np.arange(len(b))] = 1.0
        if len(n):
            Knn = _checked_factors(K[n][:, n], _is_mesh(is_interior))
            softest: Vector = np.zeros(K.shape[0])
            softest[n] = _softest_motion(Knn.solve, len(n))
            _require_energy(K, softest)
            constraint_modes[n] = -Knn.solve(K[n][:, b].toarray())
        condensed = K[b] @ constraint_modes
        upper = linalg.cholesky(condensed)
        solve_condensed = partial(linalg.cho_solve, (upper, False))
        _require_pivots(np.diag(upper) ** 2)
        _require_energy(K, constraint_modes @ _softest_motion(solve_condensed, len(b)))

    def solve_reduced(forces: Matrix) -> Matrix:
        solution = constraint_modes @ solve_condensed(constraint_modes.T @ forces)
        if len(n):
            solution[n] += Knn.solve(forces[n])
        return solution

    def make_expansion() -> Matrix:
        expansion = substructured.expand(constraint_modes * scale[kept])
        expansion /= scale[:, None]
        return expansion

    displacements = loads
    if loads.size:
        displacements = substructured.solve(loads / scale[:, None], solve_reduced) / scale[:, None]
    return Condensation(
        stiffness=condensed * np.outer(scale[kept], scale[kept]),
        make_expansion=make_expansion,
        displacements=displacements,
    )


def factorised_solver(stiffness: sparse.csr_array, is_interior: Mask) -> Callable[[Matrix], Matrix]:
    """Factorise the stiffness matrix, and return the function from forces [DOF] or [DOF, case] to displacements.

    Args:
        stiffness: [DOF, DOF], in kN, m and rad.
        is_interior: [DOF], whether it lies within the mesh of a floor or a wall.

    Raises:
        Mechanism: If the matrix is singular.
    """
    scaled, scale = _scale_to_unit_diagonal(stiffness)
    with _singular_as_mechanism(scaled, scale, _is_mesh(is_interior)):
        substructured = _checked_substructures(scaled, is_interior)
        reduced = substructured.matrix
        factors = _checked_factors(reduced, _is_mesh(is_interior))
        _require_energy(reduced, _softest_motion(factors.solve, reduced.shape[0]))

    def solve(forces: Matrix) -> Matrix:
        scaled_forces = (forces.T / scale).T
        scaled_displacements = substructured.solve(scaled_forces, factors.solve)
        return (scaled_displacements.T / scale).T

    return solve


def count_negative_eigenvalues(matrix: sparse.csr_array, is_interior: Mask) -> int:
    """Return how many eigenvalues of a symmetric matrix are below zero: by Sylvester's law, as many as its pivots.

    Args:
        matrix: [DOF, DOF], such as K − ω² M.
        is_interior: [DOF], whether it lies within the mesh of a floor or a wall.
    """
    scaled = _divide_rows_and_columns(matrix, np.sqrt(np.abs(matrix.diagonal())))
    if _is_mesh(is_interior):
        return count_negative_pivots(scaled, plan_elimination(scaled))
    return int((factorise_sparse(scaled).pivots < 0).sum())


def _is_mesh(is_interior: Mask) -> bool:
    return bool(is_interior.sum() >= FEWEST_INTERIOR_DOFS)


@contextmanager
def _singular_as_mechanism(scaled: sparse.csr_array, scale: Vector, is_mesh: bool) -> Iterator[None]:
    """Turn a failed factorisation into a mechanism with its motion. SuperLU fails with a RuntimeError."""
    try:
        yield
    except (RuntimeError, linalg.LinAlgError):
        size = scaled.shape[0]
        shifted = (scaled + _SHIFT * sparse.eye_array(size)).tocsr()
        try:
            factors = factorise(shifted, is_mesh)
        except linalg.LinAlgError:  # the structure buckles, and only SuperLU takes negative pivots
            factors = factorise_sparse(shifted)
        raise SingularStiffness(_softest_motion(factors.solve, size) / scale) from None


def _checked_substructures(scaled: sparse.csr_array, is_interior: Mask) -> Substructured:
    substructured = substructure(scaled, is_interior)
    if substructured.kinds:
        _require_pivots(substructured.pivots())
    return substructured


def _checked_factors(scaled: sparse.csr_array, is_mesh: bool) -> Factorisation:
    factors = factorise(scaled, is_mesh)
    _require_pivots(factors.pivots)
    return factors


def _scale_to_unit_diagonal(stiffness: sparse.csr_array) -> tuple[sparse.csr_array, Vector]:
    """Return the scaled matrix, and the scale [DOF], which is the root of the diagonal."""
    diagonal = stiffness.diagonal()
    has_no_stiffness = diagonal <= 0
    if has_no_stiffness.any():
        raise SingularStiffness(has_no_stiffness.astype(float))
    scale = np.sqrt(diagonal)
    return _divide_rows_and_columns(stiffness, scale), scale


def _divide_rows_and_columns(matrix: sparse.csr_array, scale: Vector) -> sparse.csr_array:
    inverse = 1 / scale
    values = matrix.data * np.repeat(inverse, np.diff(matrix.indptr)) * inverse[matrix.indices]
    return sparse.csr_array((values, matrix.indices, matrix.indptr), shape=matrix.shape)


def _require_pivots(pivots: Vector) -> None:
    if not pivots.min() > SMALLEST_PIVOT:  # written so that NaN fails too
        raise linalg.LinAlgError


def _require_energy(scaled: sparse.csr_array, motion: Vector) -> None:
    energy = motion @ (scaled @ motion)
    if not energy > SMALLEST_ENERGY * (motion @ motion):
        raise linalg.LinAlgError


def _softest_motion(solve: Callable[[Vector], Vector], size: int) -> Vector:
    """Return an estimate of the motion [DOF] that meets least resistance, by inverse iteration from a seeded start."""
    motion: Vector = np.random.default_rng(0).normal(size=size)
    for _ in range(_INVERSE_ITERATIONS):
        motion = solve(motion)
        motion /= np.abs(motion).max()
    return motion
