"""How numbers are rounded for print. The calculation itself is never rounded."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from quakecalc.working.expr import Expr, with_operands

# Below these a table's column is round-off of a quantity that is zero by symmetry.
_NOISE = {"kN": 1e-7, "kNm": 1e-6, "m": 1e-13, "rad": 1e-13, "m/s": 1e-12, "m/s²": 1e-11, "t": 1e-12, "%": 1e-10}
_NOISE |= {"mm": 1e-10, "mrad": 1e-10}


_HALF_UP = 1 + 1e-13  # 154687.5 must round the same way whichever side of it round-off leaves it


@dataclass(frozen=True)
class Printed:
    """A number as it stands on the page: digits with a decimal point, times a power of ten."""

    digits: str
    exponent: int = 0

    @property
    def value(self) -> float:
        return float(f"{self.digits}e{self.exponent}")


def figures(value: float) -> int:
    """Five significant figures, and four below 1: 910.55 and 0.8465."""
    return 5 if abs(value) >= 1 else 4


def rounded(value: float, extra: int = 0) -> Printed:
    """Trailing zeros are dropped only from a value that is exact without them."""
    if value == 0 or not math.isfinite(value):
        return Printed("0" if value == 0 else str(value))
    count = figures(value) + extra
    exact, value = value, value * _HALF_UP if count < 12 else value
    mantissa, _, power = f"{value:.{count - 1}e}".partition("e")
    exponent = int(power)
    if -4 <= exponent < 7:
        mantissa, exponent = f"{value:.{max(count - 1 - exponent, 0)}f}", 0
    if "." in mantissa and math.isclose(Printed(mantissa, exponent).value, exact, rel_tol=1e-12):
        mantissa = mantissa.rstrip("0").rstrip(".")
    return Printed(mantissa, exponent)


def brief(value: float, count: int = 4) -> Printed:
    """For a sentence or a label in a figure."""
    return rounded(value, count - figures(value))


def extra_figures(expr: Expr) -> int:
    """How many more figures the operands need for a calculator to give the printed result to its last digit."""
    if not expr.value:
        return 0
    result = rounded(expr.value).value
    last_digit = 10.0 ** (math.floor(math.log10(abs(result))) + 1 - figures(expr.value))
    for extra in range(12):
        repeated = with_operands(expr, lambda value, extra=extra: rounded(value, extra).value).value  # type: ignore[misc]
        if abs(repeated - result) <= last_digit:
            return extra
    return 12


def aligned(
    values: Iterable[float], unit: str = "", count: int = 5, below_one: int = 4, spare: int = 2
) -> tuple[list[str], int]:
    """Numbers with a common count of decimals, and their common power of ten. NaN gives an empty string.

    The largest sets the figures; up to `spare` more decimals keep four of the smallest's.
    """
    array = np.asarray(values)
    if array.dtype.kind in "iu":
        return [str(value) for value in array.tolist()], 0
    finite = array[np.isfinite(array)]
    largest = float(np.abs(finite).max(initial=0.0))
    if largest <= _NOISE.get(unit, 0.0):
        return ["" if math.isnan(value) else "0" for value in array.tolist()], 0
    order = int(f"{largest:.{count - 1}e}".partition("e")[2])
    exponent = 0 if -3 <= order < 7 else 3 * (order // 3)
    decimals = max((count if order >= exponent else below_one) - 1 - order + exponent, 0)
    array, finite = array / 10.0**exponent, finite / 10.0**exponent
    smallest = np.abs(finite[np.abs(finite) > 1e-6 * np.abs(finite).max()]).min()
    decimals += int(np.clip(3 - math.floor(math.log10(smallest)) - decimals, 0, spare))
    while decimals and np.allclose(np.round(finite, decimals - 1), finite, rtol=1e-9, atol=0):
        decimals -= 1
    return ["" if math.isnan(value) else f"{value:z.{decimals}f}" for value in (array * _HALF_UP).tolist()], exponent
