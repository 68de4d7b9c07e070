"""What the numbers of a plain table show of its layout, where its header is silent."""

import numpy as np

from quakecalc.arrays import Matrix, Vector

_CLEARLY = 0.7  # one roughness is clearly below another at this ratio


def rises(column: Vector) -> bool:
    """Whether a column behaves as time does. A few faults are let through, so that they can be named later."""
    steps = np.diff(column)
    if len(steps) < 10:
        return len(steps) > 0 and bool((steps > 0).all())
    # A clock printed with too few digits often stands still, but it never falls.
    falling, rising = np.mean(steps < 0), np.mean(steps > 0)
    return bool((falling <= 0.1 and rising >= 0.8) or (falling == 0 and rising >= 0.1))


def counts_rows(column: Vector) -> bool:
    return len(column) > 1 and column[0] == round(column[0]) and bool((np.diff(column) == 1).all())


def runs_along_rows(columns: Matrix) -> bool | None:
    """Whether consecutive samples stand side by side (True) or under each other (False); None if it is not clear.

    Ground acceleration changes less between consecutive samples than between any others.
    """
    if columns.shape[1] < 10:
        return None
    down = np.abs(np.diff(columns, axis=1)).mean()
    across = max(np.abs(np.diff(columns, axis=0)).mean(), np.abs(columns[0, 1:] - columns[-1, :-1]).mean())
    if across < _CLEARLY * down:
        return True
    return False if down < _CLEARLY * across else None
