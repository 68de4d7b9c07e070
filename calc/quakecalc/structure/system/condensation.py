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


def condense(stiffness: sparse.csr_array, kept: Mask) -> tuple[Matrix, Matrix]:
    """Kbb − Kbn Knn⁻¹ Knb, and the matrix that gives every displacement from the kept ones."""
    diagonal = stiffness.diagonal()
    if (diagonal <= 0).any():
        raise Mechanism((diagonal <= 0).astype(float))
    scale = np.sqrt(diagonal)
    unit = sparse.diags_array(1 / scale)
    scaled = (unit @ stiffness @ unit).tocsr()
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
        condensed = scaled[b] @ expansion
        upper = linalg.cholesky(condensed)
        _require_pivots(np.diag(upper) ** 2)
        _require_energy(scaled, expansion @ _inverse_iteration(partial(linalg.cho_solve, (upper, False)), len(b)))
    except (RuntimeError, linalg.LinAlgError):
        raise Mechanism(_softest_motion(scaled) / scale) from None
    expansion *= scale[b]
    expansion /= scale[:, None]
    return condensed * np.outer(scale[b], scale[b]), expansion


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
