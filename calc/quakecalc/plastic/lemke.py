"""Lemke's method for the linear complementarity problem: find z ≥ 0 with w = q + M z ≥ 0 and wᵢ zᵢ = 0.

Here z are the rates at which hinges turn, and w the rates at which their forces fall back from their strengths. The
matrix need not be symmetric or positive definite, as it is not on the falling branch of a curve.
"""

import numpy as np

from quakecalc.arrays import Mask, Matrix, Vector

_SMALLEST_PIVOT = 1e-12  # of the largest term of its column: less is round-off
_PIVOTS_PER_UNKNOWN = 10  # the method usually needs one or two; more means that it cycles


def positive_unknowns(matrix: Matrix, constant: Vector) -> Mask | None:
    """Return which terms of z may be above zero in a solution, or None if the method finds none.

    Args:
        matrix: M, [unknown, unknown], scaled so that its terms are about 1.
        constant: q, [unknown].
    """
    size = len(constant)
    if (constant >= 0).all():
        return np.zeros(size, bool)

    # The variables are numbered: first w, then z, then an artificial one that is added to every w.
    artificial = 2 * size
    basic = np.arange(size)
    non_basic = np.arange(size, artificial + 1)
    table = np.column_stack([matrix, np.ones(size), constant])  # the basic variables from the others, and a constant
    row = int(constant.argmin())
    column = size
    for _ in range(_PIVOTS_PER_UNKNOWN * (size + 1)):
        _exchange(table, row, column)
        leaving = basic[row]
        basic[row] = non_basic[column]
        non_basic[column] = leaving
        if leaving == artificial:
            return np.isin(np.arange(size, artificial), basic)
        complement = (leaving + size) % artificial
        column = int(np.flatnonzero(non_basic == complement)[0])
        falls = table[:, column] < -_SMALLEST_PIVOT * np.abs(table[:, column]).max()
        if not falls.any():
            return None
        room = np.full(size, np.inf)
        room[falls] = table[falls, -1] / -table[falls, column]
        row = int(room.argmin())
    return None


def _exchange(table: Matrix, row: int, column: int) -> None:
    """Solve one row for the variable of one column, and put the result into all other rows, in place."""
    pivot = table[row, column]
    solved_row = -table[row] / pivot
    solved_row[column] = 1 / pivot
    multipliers = table[:, column].copy()
    table[:, column] = 0.0
    table += np.outer(multipliers, solved_row)
    table[row] = solved_row
