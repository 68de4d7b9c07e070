"""The units and figures of tables and summaries. The working, the CSV files and results.json keep kN, m, t and rad."""

import math
import re

import numpy as np
from numpy.typing import ArrayLike

from quakecalc.working.numbers import Printed, aligned, brief, rounded

_MOVEMENT = re.compile(r"[|(]?([udδΔEW](?![^\W_])|S_D)")  # E is an effect, W a weighted one
_RESOLUTION = {"m": 5, "mm": 4}  # decimals, where a power of ten would make much of next to nothing
_WHOLE = ("kN", "kNm")  # nobody sizes a member on tenths of a large force


def display_unit(symbol: str, unit: str) -> tuple[float, str]:
    """A factor and its unit: mm for a length whose symbol is that of a displacement, mrad for a twist."""
    if unit == "m" and _MOVEMENT.match(symbol):
        return 1000.0, "mm"
    return (1000.0, "mrad") if unit == "rad" else (1.0, unit)


def column_digits(values: ArrayLike, unit: str, short: bool) -> tuple[list[str], int]:
    """As `aligned`. A short report's tables have about four figures, and coordinates their five."""
    array = np.asarray(values)
    if short and unit in _RESOLUTION and array.dtype.kind == "f" and 0 < np.abs(array).max(initial=0.0) < 0.01:
        return [f"{value:z.{_RESOLUTION[unit]}f}" for value in array.tolist()], 0
    if not short or unit == "m":
        return aligned(array, unit)
    if unit in ("mm", "mrad", "%", *_WHOLE) and array.dtype.kind == "f":
        largest = float(np.abs(array[np.isfinite(array)]).max(initial=0.0))
        if 0.01 <= largest < 1e7:
            places = decimals(largest, unit)
            return ["" if math.isnan(value) else f"{value:z.{places}f}" for value in array.tolist()], 0
    return aligned(array, unit, count=4, below_one=3, spare=1)


def summary_number(value: float, unit: str, short: bool) -> Printed:
    """Three or four figures. A small model's forces and periods keep the digits of the working, as its tables do."""
    if unit in ("mm", "%", *(_WHOLE if short else ())) and 0.01 <= abs(value) < 1e7:
        return Printed(f"{value:.{decimals(abs(value), unit)}f}")
    return brief(value, 3 if abs(value) < 10 else 4) if short else rounded(value)


def summary_forms(value: float, unit: str) -> list[str]:
    """The digits with which some report, of this release or the first, prints a key result."""
    units = (1.0, unit), display_unit("d", unit)
    forms = (summary_number(factor * value, shown, short) for factor, shown in units for short in (False, True))
    return list(dict.fromkeys(number.digits for number in (rounded(value), *forms)))


def decimals(largest: float, unit: str) -> int:
    """Three figures, and a tenth at least of anything but a force."""
    return max(2 - math.floor(math.log10(largest)), 0 if unit in _WHOLE else 1)
