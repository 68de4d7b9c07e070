"""Roots and peaks of many functions of one variable at once. Each stays within its bracket, so each converges."""

from collections.abc import Callable

import numpy as np

from quakecalc.arrays import Indices, Vector

# The values at `x` of the functions numbered `rows`.
Residual = Callable[[Vector, Indices], Vector]

BRACKET_WIDTH = 1e-13  # a bracket this narrow has closed on a jump of the function
INTERPOLATED_STEPS = 40  # smooth functions need under 10. Later steps halve the bracket
HALVING_STEPS = 50  # closes a bracket of π to BRACKET_WIDTH
GOLDEN_STEPS = 30  # narrows a bracket to 5e-7 of its width
GOLDEN_SHARE = (np.sqrt(5) - 1) / 2


def bracketed_roots(
    residual: Residual, bracket: tuple[Vector, Vector], values: tuple[Vector, Vector], first: Vector, tolerance: float
) -> Vector:
    """Return where each residual is within `tolerance` of zero, by Chandrupatla's method.

    SciPy has the method too, but takes no first guess and costs more per step than a whole section does.

    Args:
        residual: The functions.
        bracket: The two ends of the range of each.
        values: The residuals there, of opposite signs. An estimate of the right sign will do.
        first: The point to try first, within the bracket.
        tolerance: In the residual's unit.
    """
    roots = np.array(first, dtype=float)
    rows = np.arange(len(roots))
    # Each of these is [x or residual, function]. The root lies between `newest` and `opposite`.
    newest = np.array([bracket[0], values[0]])
    opposite = np.array([bracket[1], values[1]])
    x = roots.copy()
    for step in range(INTERPOLATED_STEPS + HALVING_STEPS):
        trial = np.array([x, residual(x, rows)])
        roots[rows] = x
        same_side = (trial[1] > 0) == (newest[1] > 0)
        dropped = np.where(same_side, newest, opposite)
        opposite = np.where(same_side, opposite, newest)
        is_open = (np.abs(trial[1]) > tolerance) & (np.abs(opposite[0] - x) > BRACKET_WIDTH)
        if not is_open.any():
            break
        rows = rows[is_open]
        newest = trial[:, is_open]
        opposite = opposite[:, is_open]
        share = _interpolated_share(newest, opposite, dropped[:, is_open]) if step < INTERPOLATED_STEPS else 0.5
        x = newest[0] + share * (opposite[0] - newest[0])
    return roots


def _interpolated_share(newest: Vector, opposite: Vector, dropped: Vector) -> Vector:
    """Return how far across the bracket to go: by an inverse parabola where that is monotonic, and else halfway."""
    a, fa = newest
    b, fb = opposite
    c, fc = dropped
    with np.errstate(divide="ignore", invalid="ignore"):
        position = (a - b) / (c - b)
        rise = (fa - fb) / (fc - fb)
        share = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        is_monotonic = (rise**2 < position) & ((1 - rise) ** 2 < 1 - position)
    return np.where(is_monotonic, share, 0.5)


def peaks(function: Callable[[Vector], Vector], low: Vector, high: Vector) -> Vector:
    """Return where each function, which has one peak from `low` to `high`, is largest, by golden sections."""
    inner = low + GOLDEN_SHARE * (high - low)
    best = function(inner)
    far = low
    near = high
    for _ in range(GOLDEN_STEPS):
        trial = near + GOLDEN_SHARE * (far - near)
        value = function(trial)
        is_better = value > best
        near, far = np.where(is_better, inner, trial), np.where(is_better, far, near)
        inner = np.where(is_better, trial, inner)
        best = np.maximum(value, best)
    return inner
