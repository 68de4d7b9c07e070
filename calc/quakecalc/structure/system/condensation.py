"""Static condensation with one sparse factorisation, which also finds a mechanism."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import linalg, sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.system.solving.factors import banded, general
from quakecalc.structure.system.solving.substructures import Substructured, substructure

# With the diagonal scaled to 1, a smaller pivot leaves fewer than five good digits.
SMALLEST_PIVOT = 1e-11
# Beside stiff members a mechanism's pivot can be far above round-off, but the energy of its motion cannot.
SMALLEST_ENERGY = 1e-13


class Mechanism(Exception):
    def __init__(self, motion: Vector) -> None:
        self.motion = motion


def condense(
    stiffness: sparse.csr_array, kept: Indices, inner: Mask, loads: Matrix
) -> tuple[Matrix, Callable[[], Matrix], Matrix]:
    """Kbb − Kbn Knn⁻¹ Knb; what makes the matrix from the kept displacements to all; and those under `loads`.

    The `inner` degrees of freedom lie within a floor's or a wall's mesh.
    """
    others = np.ones(len(inner), bool)
    others[kept] = False
    whole, scale = _scaled(stiffness)
    try:
        parts = _substructured(whole, inner & others)
        scaled, b, n = parts.matrix, np.cumsum(parts.outer)[kept] - 1, np.flatnonzero(others[parts.outer])
        expansion = np.zeros((scaled.shape[0], len(b)))
        expansion[b, np.arange(len(b))] = 1.0
        if len(n):
            factors = (banded if parts.kinds else general)(scaled[n][:, n])
            _require_pivots(factors.pivots)
            motion: Vector = np.zeros(scaled.shape[0])
            motion[n] = _inverse_iteration(factors.solve, len(n))
            _require_energy(scaled, motion)
            expansion[n] = -factors.solve(scaled[n][:, b].toarray())
        condensed = scaled[b] @ expansion
        upper = linalg.cholesky(condensed)
        _require_pivots(np.diag(upper) ** 2)
        _require_energy(scaled, expansion @ _inverse_iteration(partial(linalg.cho_solve, (upper, False)), len(b)))
    except (RuntimeError, linalg.LinAlgError):
        raise Mechanism(_softest_motion(whole) / scale) from None

    def solve(forces: Matrix) -> Matrix:
        moved = expansion @ linalg.cho_solve((upper, False), expansion.T @ forces)
        if len(n):
            moved[n] += factors.solve(forces[n])
        return moved

    def every() -> Matrix:
        spread = parts.spread(expansion * scale[kept])
        spread /= scale[:, None]
        return spread

    moved = parts.solve(loads / scale[:, None], solve) / scale[:, None] if loads.size else loads
    return condensed * np.outer(scale[kept], scale[kept]), every, moved


def solver(stiffness: sparse.csr_array, inner: Mask) -> Callable[[Matrix], Matrix]:
    """From forces to displacements, with nothing kept apart."""
    scaled, scale = _scaled(stiffness)
    try:
        parts = _substructured(scaled, inner)
        factors = (banded if parts.kinds else general)(parts.matrix)
        _require_pivots(factors.pivots)
        _require_energy(parts.matrix, _inverse_iteration(factors.solve, parts.matrix.shape[0]))
    except (RuntimeError, linalg.LinAlgError):
        raise Mechanism(_softest_motion(scaled) / scale) from None
    return lambda forces: (parts.solve((forces.T / scale).T, factors.solve).T / scale).T


def negative_pivots(matrix: sparse.csr_array, inner: Mask) -> int:
    """By Sylvester's law, how many of a symmetric matrix's eigenvalues are below zero."""
    parts = substructure(_unit(matrix, np.sqrt(np.abs(matrix.diagonal()))), inner, general)
    return int((np.append(parts.pivots(), general(parts.matrix).pivots) < 0).sum())


def _substructured(scaled: sparse.csr_array, inner: Mask) -> Substructured:
    parts = substructure(scaled, inner, banded)
    if parts.kinds:
        _require_pivots(parts.pivots())
    return parts


def _unit(matrix: sparse.csr_array, scale: Vector) -> sparse.csr_array:
    unit = 1 / scale
    values = matrix.data * np.repeat(unit, np.diff(matrix.indptr)) * unit[matrix.indices]
    return sparse.csr_array((values, matrix.indices, matrix.indptr), shape=matrix.shape)


def _scaled(stiffness: sparse.csr_array) -> tuple[sparse.csr_array, Vector]:
    diagonal = stiffness.diagonal()
    if (diagonal <= 0).any():
        raise Mechanism((diagonal <= 0).astype(float))
    scale = np.sqrt(diagonal)
    return _unit(stiffness, scale), scale


def _require_pivots(pivots: Vector) -> None:
    if not pivots.min() > SMALLEST_PIVOT:
        raise linalg.LinAlgError


def _require_energy(scaled: sparse.csr_array, motion: Vector) -> None:
    if not motion @ (scaled @ motion) > SMALLEST_ENERGY * (motion @ motion):
        raise linalg.LinAlgError


def _softest_motion(scaled: sparse.csr_array) -> Vector:
    """Shifted, so that the singular matrix can be factorised."""
    factors = general(scaled + 1e-10 * sparse.eye_array(scaled.shape[0]))
    return _inverse_iteration(factors.solve, scaled.shape[0])


def _inverse_iteration(solve: Callable[[Vector], Vector], size: int) -> Vector:
    motion: Vector = np.random.default_rng(0).normal(size=size)
    for _ in range(4):
        motion = solve(motion)
        motion /= np.abs(motion).max()
    return motion
