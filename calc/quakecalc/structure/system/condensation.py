"""Static condensation with one sparse factorisation, which also finds a mechanism."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import SuperLU, splu

from quakecalc.arrays import Mask, Matrix, Vector

# With the diagonal scaled to 1, a smaller pivot leaves fewer than five good digits.
SMALLEST_PIVOT = 1e-11
# Beside stiff members a mechanism's pivot can be far above round-off, but the energy of its motion cannot.
SMALLEST_ENERGY = 1e-13


class Mechanism(Exception):
    def __init__(self, motion: Vector) -> None:
        self.motion = motion


def condense(stiffness: sparse.csr_array, kept: Mask, loads: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """Kbb − Kbn Knn⁻¹ Knb; the matrix that gives every displacement from the kept ones; and those under `loads`."""
    scaled, scale = _scaled(stiffness)
    forces, moved = loads / scale[:, None], np.zeros(loads.shape)
    b, n = np.flatnonzero(kept), np.flatnonzero(~kept)
    expansion = np.zeros((len(kept), len(b)))
    expansion[b, np.arange(len(b))] = 1.0
    try:
        if len(n):
            factors = _factorise(scaled[n][:, n])
            _require_pivots(factors.U.diagonal())
            motion: Vector = np.zeros(len(kept))
            motion[n] = _inverse_iteration(factors.solve, len(n))
            _require_energy(scaled, motion)
            expansion[n] = -factors.solve(scaled[n][:, b].toarray())
            if loads.size:
                moved[n] = factors.solve(forces[n])
        condensed = scaled[b] @ expansion
        upper = linalg.cholesky(condensed)
        _require_pivots(np.diag(upper) ** 2)
        _require_energy(scaled, expansion @ _inverse_iteration(partial(linalg.cho_solve, (upper, False)), len(b)))
    except (RuntimeError, linalg.LinAlgError):
        raise Mechanism(_softest_motion(scaled) / scale) from None
    moved += expansion @ linalg.cho_solve((upper, False), expansion.T @ forces) if loads.size else 0.0
    expansion *= scale[b]
    expansion /= scale[:, None]
    return condensed * np.outer(scale[b], scale[b]), expansion, moved / scale[:, None]


def solver(stiffness: sparse.csr_array) -> Callable[[Matrix], Matrix]:
    """From forces to displacements, with nothing condensed."""
    scaled, scale = _scaled(stiffness)
    try:
        factors = _factorise(scaled)
        _require_pivots(factors.U.diagonal())
        _require_energy(scaled, _inverse_iteration(factors.solve, len(scale)))
    except (RuntimeError, linalg.LinAlgError):
        raise Mechanism(_softest_motion(scaled) / scale) from None
    return lambda forces: (factors.solve((forces.T / scale).T).T / scale).T


def negative_pivots(matrix: sparse.csr_array) -> int:
    """By Sylvester's law, how many of a symmetric matrix's eigenvalues are below zero."""
    unit = sparse.diags_array(np.abs(matrix.diagonal()) ** -0.5)
    return int((_factorise(unit @ matrix @ unit).U.diagonal() < 0).sum())


def _scaled(stiffness: sparse.csr_array) -> tuple[sparse.csr_array, Vector]:
    diagonal = stiffness.diagonal()
    if (diagonal <= 0).any():
        raise Mechanism((diagonal <= 0).astype(float))
    scale = np.sqrt(diagonal)
    unit = sparse.diags_array(1 / scale)
    return (unit @ stiffness @ unit).tocsr(), scale


def _factorise(matrix: sparse.csr_array) -> SuperLU:
    return splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


def _require_pivots(pivots: Vector) -> None:
    if not pivots.min() > SMALLEST_PIVOT:
        raise linalg.LinAlgError


def _require_energy(scaled: sparse.csr_array, motion: Vector) -> None:
    if not motion @ (scaled @ motion) > SMALLEST_ENERGY * (motion @ motion):
        raise linalg.LinAlgError


def _softest_motion(scaled: sparse.csr_array) -> Vector:
    """Shifted, so that the singular matrix can be factorised."""
    factors = _factorise(scaled + 1e-10 * sparse.eye_array(scaled.shape[0]))
    return _inverse_iteration(factors.solve, scaled.shape[0])


def _inverse_iteration(solve: Callable[[Vector], Vector], size: int) -> Vector:
    motion: Vector = np.random.default_rng(0).normal(size=size)
    for _ in range(4):
        motion = solve(motion)
        motion /= np.abs(motion).max()
    return motion
