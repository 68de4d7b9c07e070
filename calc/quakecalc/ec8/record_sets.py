"""Sets of accelerograms, 3.2.3.1.2(4) and 4.3.3.4.3."""

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.working.expr import Expr

FEWEST = 3
FEWEST_FOR_MEAN = 7


def matching_periods(fundamental: float, corners: Vector) -> Vector:
    """From 0.2 T1 to 2 T1, under 0.5 % apart so that no trough is missed, and the code spectrum's corners."""
    periods = np.geomspace(0.2 * fundamental, 2 * fundamental, 501)
    return np.union1d(periods, corners[(corners > periods[0]) & (corners < periods[-1])])


def factor_for_peak(ag: Expr, S: Expr, mean_peak: Expr) -> Expr:
    """3.2.3.1.2(4)b."""
    return ag * S / mean_peak


def factor_for_spectrum(elastic: Expr, mean: Expr) -> Expr:
    """3.2.3.1.2(4)c."""
    return 0.9 * elastic / mean


def uses_mean(count: int) -> bool:
    """4.3.3.4.3(3)."""
    return count >= FEWEST_FOR_MEAN
