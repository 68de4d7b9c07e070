"""Units as people write them, as exact multiples of kN, m, t, s and rad."""

import math
import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from quakecalc.refusal import Refusal, quoted


class Unit(NamedTuple):
    """A unit, as a multiple of the base units kN, m, t, s and rad."""

    factor: Fraction  # exact, so that 30 cm and 0.3 m are the same float, and hence the same cached stage
    dimension: tuple[int, ...]  # powers of mass, length, time, angle and years
    gravities: int = 0  # the power of g, whose value is the project's

    def size(self, gravity: float) -> Fraction:
        """Return the unit's size in base units, given g in m/s²."""
        if not self.gravities:
            return self.factor
        return self.factor * Fraction(repr(gravity)) ** self.gravities


_RATIO = (0, 0, 0, 0, 0)
_MASS = (1, 0, 0, 0, 0)
_LENGTH = (0, 1, 0, 0, 0)
_TIME = (0, 0, 1, 0, 0)
_ANGLE = (0, 0, 0, 1, 0)
_YEARS = (0, 0, 0, 0, 1)  # of a return period, which is never converted to seconds
_ACCELERATION = (0, 1, -2, 0, 0)
_FORCE = (1, 1, -2, 0, 0)
_MOMENT = (1, 2, -2, 0, 0)
_STRESS = (1, -1, -2, 0, 0)
_UNIT_WEIGHT = (1, -2, -2, 0, 0)

_POUND = Fraction("0.0044482216152605")  # kN
_INCH = Fraction("0.0254")  # m
_FOOT = 12 * _INCH
_DEGREE = Fraction(math.pi) / 180


def _units(dimension: tuple[int, ...], factors: dict[str, str | int | Fraction]) -> dict[str, Unit]:
    return {symbol: Unit(Fraction(factor), dimension) for symbol, factor in factors.items()}


SYMBOLS = {
    **_units(_RATIO, {"%": "0.01"}),
    **_units(_MASS, {"t": 1, "tonne": 1, "tonnes": 1, "Mg": 1, "kg": "0.001"}),
    **_units(_LENGTH, {"m": 1, "km": 1000, "dm": "0.1", "cm": "0.01", "mm": "0.001", "µm": "1e-6", "um": "1e-6"}),
    **_units(_LENGTH, {"ft": _FOOT, "feet": _FOOT, "in": _INCH, "inch": _INCH}),
    **_units(_TIME, {"s": 1, "sec": 1, "ms": "0.001", "min": 60}),
    **_units(_ANGLE, {"rad": 1, "mrad": "0.001", "deg": _DEGREE, "°": _DEGREE}),
    **_units(_YEARS, {"years": 1, "year": 1, "yr": 1}),
    **_units(_ACCELERATION, {"gal": "0.01"}),
    **_units(_FORCE, {"N": "0.001", "daN": "0.01", "kN": 1, "MN": 1000, "GN": 10**6}),
    **_units(_FORCE, {"lbf": _POUND, "kip": 1000 * _POUND, "kips": 1000 * _POUND}),
    **_units(_MOMENT, {"Nmm": "1e-6", "Nm": "0.001", "kNmm": "0.001", "kNcm": "0.01"}),
    **_units(_MOMENT, {"kNm": 1, "MNm": 1000, "GNm": 10**6}),
    **_units(_STRESS, {"Pa": "0.001", "kPa": 1, "MPa": 1000, "GPa": 10**6}),
    **_units(_STRESS, {"psi": _POUND / _INCH**2, "ksi": 1000 * _POUND / _INCH**2}),
    **_units(_STRESS, {"psf": _POUND / _FOOT**2, "ksf": 1000 * _POUND / _FOOT**2}),
    **_units(_UNIT_WEIGHT, {"pcf": _POUND / _FOOT**3}),
    "g": Unit(Fraction(1), _ACCELERATION, gravities=1),
    "mg": Unit(Fraction("0.001"), _ACCELERATION, gravities=1),
}
# KN and Mpa can mean one thing only; mN, Mm and mg could be milli or mega.
_CASE_MATTERS = ("MN", "MNm", "Mg", "mg", "mm", "ms")
_BY_LOWER_CASE = {symbol.lower(): unit for symbol, unit in SYMBOLS.items() if symbol not in _CASE_MATTERS}

_LONGEST_UNIT = 40  # characters
# Superscripts become digits, and signs of multiplication become spaces.
_PLAIN = str.maketrans("⁰¹²³⁴⁻−μº·⋅*.", "01234--µ°    ")
# A symbol and its exponent
_TERM = re.compile(r" *(%|°|[A-Za-zµ]+)(?:\^?(-?[1-4]))? *")
# Products without a space, as in tm2, kNs2 and kip-ft
_RUN_TOGETHER = re.compile(r"\b(t|kg)(?=m\^?2)|\b(kN|N)(?=s\^?2)|(?<=kip)-(?=ft|in)|(?<=N)-(?=m)")


@lru_cache(maxsize=512)
def parse_unit(text: str) -> Unit:
    """Return the unit that the text spells, or raise a `Refusal`.

    Everything after a slash divides, as in kN/m2, m/s/s and kNm/rad.
    """
    unknown = Refusal(f"{quoted(text)} is not a known unit")
    if len(text) > _LONGEST_UNIT:
        raise unknown
    plain = text.replace("**", "^").translate(_PLAIN)
    plain = _RUN_TOGETHER.sub(r"\1\2 ", plain)

    factor = Fraction(1)
    dimension = [0] * len(_RATIO)
    gravities = 0
    for index, part in enumerate(plain.split("/")):
        if not part or _TERM.sub("", part):
            raise unknown
        for symbol, exponent in _TERM.findall(part):
            unit = _unit_of_symbol(symbol)
            if unit is None:
                raise unknown
            power = int(exponent or 1)
            if index > 0:
                power = -power
            factor *= unit.factor**power
            gravities += unit.gravities * power
            dimension = [old + power * new for old, new in zip(dimension, unit.dimension, strict=True)]
    return Unit(factor=factor, dimension=tuple(dimension), gravities=gravities)


def _unit_of_symbol(symbol: str) -> Unit | None:
    if symbol == "MM":  # in a file that is all capitals
        return SYMBOLS["mm"]
    return SYMBOLS.get(symbol) or _BY_LOWER_CASE.get(symbol.lower())
