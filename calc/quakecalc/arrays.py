"""Type names for NumPy arrays. They tell the reader what an array holds; no code checks its number of axes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.floating[Any]]  # real numbers along one axis
Matrix = NDArray[np.floating[Any]]  # real numbers along two or more axes
Indices = NDArray[np.int64]  # positions in another array, counted from 0
Mask = NDArray[np.bool_]  # true for the selected items of another array
