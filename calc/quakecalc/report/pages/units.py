"""The units and figures of tables and summaries. The working, the CSV files and results.json keep kN, m, t and rad."""

import math
import re

import numpy as np
from numpy.typing import ArrayLike

from quakecalc.working.numbers import Printed, aligned, brief, rounded, with_decimals

# How the symbol of a displacement starts. E is an effect, and W a weighted one.
_DISPLACEMENT_SYMBOL = re.compile(r"[|(]?([udδΔEW](?![^\W_])|S_D)")
_DECIMALS_OF_TINY = {"m": 5, "mm": 4}  # by unit, where a power of ten would make much of next to nothing
_FORCE_UNITS = ("kN", "kNm")
# Between these a number is printed without a power of ten.
_SMALLEST_PLAIN = 0.01
_LARGEST_PLAIN = 1e7


def display_unit(symbol: str, unit: str) -> tuple[float, str]:
    """Return the factor and the unit in which to print a quantity: mm for a displacement, mrad for a rotation."""
    if unit == "m" and _DISPLACEMENT_SYMBOL.match(symbol):
        return 1000.0, "mm"
    if unit == "rad":
        return 1000.0, "mrad"
    return 1.0, unit


def column_digits(values: ArrayLike, unit: str, short: bool) -> tuple[list[str], int]:
    """Return the digits of a table's column, and their common power of ten.

    A short report's tables have about four figures, and its coordinates five.
    """
    array = np.asarray(values)
    if not short or array.dtype.kind in "iu":
        return aligned(array, unit)
    if unit in _DECIMALS_OF_TINY and 0 < np.abs(array).max(initial=0.0) < _SMALLEST_PLAIN:
        return with_decimals(array, _DECIMALS_OF_TINY[unit]), 0
    if unit == "m":
        return aligned(array, unit)
    if unit in ("mm", "mrad", "%", *_FORCE_UNITS):
        largest = float(np.abs(array[np.isfinite(array)]).max(initial=0.0))
        if _SMALLEST_PLAIN <= largest < _LARGEST_PLAIN:
            return with_decimals(array, decimals(largest, unit)), 0
    return aligned(array, unit, count=4, below_one=3, spare=1)


def summary_number(value: float, unit: str, short: bool) -> Printed:
    """Round a key result to three or four figures. A small model's forces and periods keep those of the working."""
    has_fixed_decimals = unit in ("mm", "%") or (short and unit in _FORCE_UNITS)
    if has_fixed_decimals and _SMALLEST_PLAIN <= abs(value) < _LARGEST_PLAIN:
        return Printed(f"{value:.{decimals(abs(value), unit)}f}")
    if not short:
        return rounded(value)
    return brief(value, 3 if abs(value) < 10 else 4)


def summary_forms(value: float, unit: str) -> list[str]:
    """Return all the digits with which a report of any release may print a key result. `value` is in `unit`."""
    forms = [rounded(value)]
    for factor, shown_unit in ((1.0, unit), display_unit("d", unit)):
        forms += [summary_number(factor * value, shown_unit, short) for short in (False, True)]
    return list(dict.fromkeys(form.digits for form in forms))


def decimals(largest: float, unit: str) -> int:
    """Return the decimals that give `largest` three figures. Anything but a force gets one decimal at least."""
    for_three_figures = 2 - math.floor(math.log10(largest))
    if unit in _FORCE_UNITS:  # nobody sizes a member on tenths of a large force
        return max(for_three_figures, 0)
    return max(for_three_figures, 1)
