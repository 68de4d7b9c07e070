"""Units as people write them, as exact multiples of kN, m, t, s and rad."""

import math
import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from quakecalc.refusal import Refusal, quoted


class Unit(NamedTuple):
    # Exact, so that 30 cm and 0.3 m are the same float and hence the same cached stage.
    factor: Fraction
    dimension: tuple[int, ...]  # powers of mass, length, time, angle and years
    gravities: int = 0  # the power of g, whose value is the project's

    def size(self, gravity: float) -> Fraction:
        return self.factor * Fraction(repr(gravity)) ** self.gravities if self.gravities else self.factor


_POUND = Fraction("0.0044482216152605")
_INCH = Fraction("0.0254")
_FOOT = 12 * _INCH
_FACTORS: dict[tuple[int, ...], dict[str, str | int | Fraction]] = {
    (0, 0, 0, 0, 0): {"%": "0.01"},
    (1, 0, 0, 0, 0): {"t": 1, "tonne": 1, "tonnes": 1, "Mg": 1, "kg": "0.001"},
    (0, 1, 0, 0, 0): {
        "m": 1, "km": 1000, "dm": "0.1", "cm": "0.01", "mm": "0.001", "µm": "1e-6", "um": "1e-6",
        "ft": _FOOT, "feet": _FOOT, "in": _INCH, "inch": _INCH,
    },
    (0, 0, 1, 0, 0): {"s": 1, "sec": 1, "ms": "0.001", "min": 60},
    (0, 0, 0, 1, 0): {"rad": 1, "mrad": "0.001", "deg": Fraction(math.pi) / 180, "°": Fraction(math.pi) / 180},
    (0, 0, 0, 0, 1): {"years": 1, "year": 1, "yr": 1},
    (0, 1, -2, 0, 0): {"gal": "0.01"},
    (1, 1, -2, 0, 0): {
        "N": "0.001", "daN": "0.01", "kN": 1, "MN": 1000, "GN": 10**6,
        "lbf": _POUND, "kip": 1000 * _POUND, "kips": 1000 * _POUND,
    },
    (1, 2, -2, 0, 0): {
        "Nmm": "1e-6", "Nm": "0.001", "kNmm": "0.001", "kNcm": "0.01", "kNm": 1, "MNm": 1000, "GNm": 10**6,
    },
    (1, -1, -2, 0, 0): {
        "Pa": "0.001", "kPa": 1, "MPa": 1000, "GPa": 10**6,
        "psi": _POUND / _INCH**2, "ksi": 1000 * _POUND / _INCH**2,
        "psf": _POUND / _FOOT**2, "ksf": 1000 * _POUND / _FOOT**2,
    },
    (1, -2, -2, 0, 0): {"pcf": _POUND / _FOOT**3},
}  # fmt: skip
SYMBOLS = {
    symbol: Unit(Fraction(factor), dimension)
    for dimension, factors in _FACTORS.items()
    for symbol, factor in factors.items()
} | {symbol: Unit(Fraction(size), (0, 1, -2, 0, 0), gravities=1) for symbol, size in (("g", 1), ("mg", "0.001"))}
# KN and Mpa can mean one thing only; mN, Mm and mg could be milli or mega.
_ONE_CASE = ("MN", "MNm", "Mg", "mg", "mm", "ms")
_ANY_CASE = {symbol.lower(): unit for symbol, unit in SYMBOLS.items() if symbol not in _ONE_CASE}

_PLAIN = str.maketrans("⁰¹²³⁴⁻−μº·⋅*.", "01234--µ°    ")
_TERM = re.compile(r" *(%|°|[A-Za-zµ]+)(?:\^?(-?[1-4]))? *")
_RUN_TOGETHER = re.compile(r"\b(t|kg)(?=m\^?2)|\b(kN|N)(?=s\^?2)|(?<=kip)-(?=ft|in)|(?<=N)-(?=m)")


@lru_cache(maxsize=512)
def parse_unit(text: str) -> Unit:
    """Everything after a slash divides, as in kN/m2, m/s/s and kNm/rad."""
    unknown = Refusal(f"{quoted(text)} is not a known unit")
    if len(text) > 40:
        raise unknown
    plain = _RUN_TOGETHER.sub(r"\1\2 ", text.replace("**", "^").translate(_PLAIN))
    factor, dimension, gravities = Fraction(1), [0] * 5, 0
    for index, part in enumerate(plain.split("/")):
        if not part or _TERM.sub("", part):
            raise unknown
        for symbol, exponent in _TERM.findall(part):
            unit = SYMBOLS.get(symbol) or _ANY_CASE.get(symbol.lower()) or (SYMBOLS["mm"] if symbol == "MM" else None)
            if unit is None:
                raise unknown
            power = int(exponent or 1) * (-1 if index else 1)
            factor *= unit.factor**power
            gravities += unit.gravities * power
            dimension = [old + power * new for old, new in zip(dimension, unit.dimension, strict=True)]
    return Unit(factor, tuple(dimension), gravities)
