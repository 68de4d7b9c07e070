"""Sets of accelerograms, 3.2.3.1.2(4) and 4.3.3.4.3."""

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.working.expr import Expr

FEWEST = 3  # records in a set, 3.2.3.1.2(4)a
FEWEST_FOR_MEAN = 7  # records for the mean response to be used, 4.3.3.4.3(3)


def matching_periods(fundamental: float, corners: Vector) -> Vector:
    """Return the periods at which a set is checked, in s: from 0.2 T1 to 2 T1, with the spectrum's corner periods.

    They are under 0.5 % apart, so that no trough of the set's spectrum is missed.
    """
    periods = np.geomspace(0.2 * fundamental, 2 * fundamental, 501)
    in_range = (corners > periods[0]) & (corners < periods[-1])
    return np.union1d(periods, corners[in_range])


def factor_for_peak(ag: Expr, S: Expr, mean_peak: Expr) -> Expr:
    """Return the factor that brings the records' mean peak acceleration to ag S, all in m/s². 3.2.3.1.2(4)b."""
    return ag * S / mean_peak


def factor_for_spectrum(elastic: Expr, mean: Expr) -> Expr:
    """Return the factor that brings their mean spectrum to 90 % of the elastic one, both in m/s². 3.2.3.1.2(4)c."""
    return 0.9 * elastic / mean


def uses_mean(count: int) -> bool:
    """Return whether so many records let the mean response be used in place of the worst. 4.3.3.4.3(3)."""
    return count >= FEWEST_FOR_MEAN
