"""How numbers are rounded for print. The calculation itself is never rounded."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.working.expr import Expr, with_operands

# By unit: a table's column below this is the round-off of a quantity that is zero by symmetry.
_ROUND_OFF = {
    "kN": 1e-7,
    "kNm": 1e-6,
    "m": 1e-13,
    "mm": 1e-10,
    "rad": 1e-13,
    "mrad": 1e-10,
    "m/s": 1e-12,
    "m/s²": 1e-11,
    "t": 1e-12,
    "%": 1e-10,
}
_HALF_UP = 1 + 1e-13  # 154687.5 must round the same way whichever side of it round-off leaves it
_MOST_EXTRA_FIGURES = 12


@dataclass(frozen=True)
class Printed:
    """A number as it stands on the page: digits with a decimal point, times a power of ten."""

    digits: str
    exponent: int = 0

    @property
    def value(self) -> float:
        return float(f"{self.digits}e{self.exponent}")


def significant_figures(value: float) -> int:
    """Return the usual count of significant figures: five, and four below 1, as in 910.55 and 0.8465."""
    if abs(value) >= 1:
        return 5
    return 4


def rounded(value: float, extra: int = 0) -> Printed:
    """Round a value to `extra` figures more than usual. Trailing zeros go only if the value is exact without them."""
    if value == 0:
        return Printed("0")
    if not math.isfinite(value):
        return Printed(str(value))
    count = significant_figures(value) + extra
    nudged = value
    if count < 12:  # with more figures the nudge would show
        nudged = value * _HALF_UP
    digits, _, power = f"{nudged:.{count - 1}e}".partition("e")
    exponent = int(power)
    if -4 <= exponent < 7:  # written without a power of ten
        decimals = max(count - 1 - exponent, 0)
        digits = f"{nudged:.{decimals}f}"
        exponent = 0
    if "." in digits and math.isclose(Printed(digits, exponent).value, value, rel_tol=1e-12):
        digits = digits.rstrip("0").rstrip(".")
    return Printed(digits, exponent)


def brief(value: float, count: int = 4) -> Printed:
    """Round a value to `count` significant figures, for a sentence or a label in a figure."""
    return rounded(value, count - significant_figures(value))


def extra_figures(expr: Expr) -> int:
    """Return how many more figures the operands need for a calculator to give the printed result to its last digit."""
    if not expr.value:
        return 0
    result = rounded(expr.value).value
    order = math.floor(math.log10(abs(result)))
    last_digit = 10.0 ** (order + 1 - significant_figures(expr.value))
    for extra in range(_MOST_EXTRA_FIGURES):
        if abs(_from_rounded_operands(expr, extra) - result) <= last_digit:
            return extra
    return _MOST_EXTRA_FIGURES


def _from_rounded_operands(expr: Expr, extra: int) -> float:
    return float(with_operands(expr, lambda value: rounded(value, extra).value).value)


def aligned(
    values: Iterable[float], unit: str = "", count: int = 5, below_one: int = 4, spare: int = 2
) -> tuple[list[str], int]:
    """Round a column of numbers to a common count of decimals.

    Args:
        values: the numbers; NaN for an empty cell.
        unit: theirs, by which a column of mere round-off is known.
        count: the significant figures of the largest value.
        below_one: the same, if its digits start with "0.".
        spare: the most decimals that are added so that the smallest value keeps four figures.

    Returns:
        The digits of each value, and the power of ten that multiplies them all.
    """
    array = np.asarray(values)
    if array.dtype.kind in "iu":
        return [str(value) for value in array.tolist()], 0
    finite = array[np.isfinite(array)]
    largest = float(np.abs(finite).max(initial=0.0))
    if largest <= _ROUND_OFF.get(unit, 0.0):
        return with_decimals(np.where(np.isnan(array), np.nan, 0.0), 0), 0

    order = int(f"{largest:.{count - 1}e}".partition("e")[2])
    exponent = 0
    if not -3 <= order < 7:
        exponent = 3 * (order // 3)
    if order < exponent:
        count = below_one
    decimals = max(count - 1 - order + exponent, 0)
    scale = 10.0**exponent
    decimals = _useful_decimals(finite / scale, decimals, spare)
    return with_decimals(array / scale * _HALF_UP, decimals), exponent


def _useful_decimals(values: Vector, decimals: int, spare: int) -> int:
    """Add up to `spare` decimals for the smallest value, and then drop those that are zero in every value."""
    sizes = np.abs(values)
    smallest = sizes[sizes > 1e-6 * sizes.max()].min()
    decimals_for_four_figures = 3 - math.floor(math.log10(smallest))
    decimals += int(np.clip(decimals_for_four_figures - decimals, 0, spare))
    while decimals and np.allclose(np.round(values, decimals - 1), values, rtol=1e-9, atol=0):
        decimals -= 1
    return decimals


def with_decimals(values: Vector, decimals: int) -> list[str]:
    """Return each value with so many decimals. NaN gives an empty string, and a zero has no minus sign."""
    return ["" if math.isnan(value) else f"{value:z.{decimals}f}" for value in values.tolist()]
