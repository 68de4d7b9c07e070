"""The choice of the governing member. Symmetric members tie, and round-off must not choose between them."""

import numpy as np
from numpy.typing import ArrayLike

from quakecalc.arrays import Indices

TIE_DIGITS = 8  # values that agree to this many digits of the largest one are equal


def indices_of_largest(values: ArrayLike, count: int) -> Indices:
    """Return the indices of the `count` largest values, largest first. Equal values keep their order."""
    numbers = np.asarray(values, float)
    scale = np.abs(numbers).max(initial=0.0) or 1.0
    rounded = (numbers / scale).round(TIE_DIGITS)
    return np.argsort(-rounded, kind="stable")[:count]


def index_of_largest(values: ArrayLike) -> int:
    """Return the index of the largest value; of equal values, the first."""
    return int(indices_of_largest(values, 1)[0])
