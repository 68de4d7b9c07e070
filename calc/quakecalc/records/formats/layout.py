"""Find the layout of a plain table of samples from its numbers, where the header does not describe it.

The tests look only at how the numbers rise or vary. No unit is converted here.
"""

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.errors import Fault, InputError

MOST_COMPONENTS = 3  # that one instrument records
LONGEST_ROW = 20  # numbers; a longer row is a whole series

_ENOUGH_VALUES = 10  # to judge a column by the share of its steps
_CLEARLY_SMOOTHER = 0.7  # the ratio of two mean changes, below which the first is clearly smaller


def filled(column: Vector) -> Vector:
    """Return a column's values, without the NaN that pad it to the length of the others."""
    return column[~np.isnan(column)]


def rises(column: Vector) -> bool:
    """Return whether a column behaves as time does. A few faults are let through, so that they can be named later."""
    steps = np.diff(column)
    if len(steps) < _ENOUGH_VALUES:
        return len(steps) > 0 and bool((steps > 0).all())
    share_falling = np.mean(steps < 0)
    share_rising = np.mean(steps > 0)
    mostly_rises = share_falling <= 0.1 and share_rising >= 0.8
    # Times that are printed with too few digits often stand still, but they never fall.
    rises_in_jumps = share_falling == 0 and share_rising >= 0.1
    return bool(mostly_rises or rises_in_jumps)


def has_even_steps(column: Vector) -> bool:
    """Return whether a column rises by steps that differ by less than a tenth."""
    steps = np.diff(column)
    return bool(steps.min() > 0.9 * steps.max() > 0)


def counts_rows(column: Vector) -> bool:
    """Return whether a column holds consecutive whole numbers."""
    return len(column) > 1 and column[0] == round(column[0]) and bool((np.diff(column) == 1).all())


def runs_along_rows(columns: Matrix) -> bool | None:
    """Return True if consecutive samples stand side by side, False if under each other, and None if it is not clear.

    Ground acceleration changes less between consecutive samples than between any others. `columns` is [column, row].
    """
    if columns.shape[1] < _ENOUGH_VALUES:
        return None
    change_down = np.abs(np.diff(columns, axis=1)).mean()
    change_within_rows = np.abs(np.diff(columns, axis=0)).mean()
    change_to_next_row = np.abs(columns[0, 1:] - columns[-1, :-1]).mean()
    change_along = max(change_within_rows, change_to_next_row)
    if change_along < _CLEARLY_SMOOTHER * change_down:
        return True
    if change_down < _CLEARLY_SMOOTHER * change_along:
        return False
    return None


def layout_error(cause: str, line: int | None = None) -> InputError:
    """Return the error for a layout that is not read, with advice on one that is."""
    mend = "Save the record as one column, or as a column of times and a column for each component."
    return InputError(Fault(cause, mend, line=line))
