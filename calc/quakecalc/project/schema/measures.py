"""What a number in the project file measures: its unit, its range, and where a bare number is too doubtful."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from quakecalc.refusal import Refusal
from quakecalc.tabular.numerals import Numeral, two_readings
from quakecalc.tabular.units import Unit, parse_unit

# Products of a few such numbers neither overflow nor vanish.
LARGEST, SMALLEST = 1e30, 1e-30


@dataclass(frozen=True)
class Measure:
    name: str  # with its article
    unit: str = ""  # of a bare number, and of every number after loading
    others: str = ""  # examples, for messages
    above: float | None = None
    least: float | None = None
    below: float | None = None
    most: float | None = None
    # Outside this range a bare number was more likely meant in `mistaken`, so it needs its unit.
    bare: tuple[float, float] = (0.0, math.inf)
    mistaken: str = ""

    def but(self, **changes: Any) -> "Measure":
        return replace(self, **changes)

    @property
    def bounds(self) -> str:
        words = {"above": self.above, "at least": self.least, "below": self.below, "at most": self.most}
        return " and ".join(f"{word} {bound:g}" for word, bound in words.items() if bound is not None)

    def fits(self, unit: Unit) -> bool:
        own = parse_unit(self.unit or "%").dimension
        # A rotational spring is often given in kNm, the radian being understood.
        return unit.dimension == own or (self.unit == "kNm/rad" and unit.dimension == parse_unit("kNm").dimension)

    def size_of(self, text: str, gravity: float) -> Fraction:
        """The named unit as a multiple of this measure's own."""
        units = ", ".join(filter(None, (self.unit, self.others)))
        mend = f"Give {self.name} in {units}." if self.unit else "Write a plain number, or a percentage."
        try:
            unit = parse_unit(text)
        except Refusal as refusal:
            raise Refusal(refusal.cause, mend) from None
        if not self.fits(unit):
            raise Refusal(f"{text} is the wrong unit for {self.name}", mend)
        return unit.size(gravity) / (parse_unit(self.unit).size(gravity) if self.unit else 1)

    def value(self, numeral: Numeral, gravity: float) -> float:
        value = float(numeral.decimal)
        if abs(value) > LARGEST or (0 < value < SMALLEST and (self.above == 0 or self.unit in ("t", "t m2"))):
            raise Refusal(f"{numeral.decimal} is beyond any physical size", "Check the exponent.")
        if numeral.unit:
            value = float(Fraction(numeral.decimal) * self.size_of(numeral.unit, gravity))
        self._refuse_doubtful(numeral, value)
        if (
            (self.above is not None and value <= self.above)
            or (self.least is not None and value < self.least)
            or (self.below is not None and value >= self.below)
            or (self.most is not None and value > self.most)
        ):
            typed = f"{numeral.decimal} {numeral.unit}".strip()
            fault = "is negative" if value < 0 and 0 in (self.above, self.least) else "is out of range"
            raise Refusal(f"{typed} {fault}", f"It must be {self.bounds} {self.unit}".strip() + ".")
        return value + 0.0  # never -0.0

    def _refuse_doubtful(self, numeral: Numeral, value: float) -> None:
        low, high = self.bare
        if self.mistaken == "GPa" and numeral.may_be_thousands and numeral.unit and value < 1e6:
            raise two_readings(numeral, "for a modulus this small, the mark may be a thousands separator")
        if numeral.unit or (value <= 0 and self.above == 0) or (value < 0 and self.least == 0):
            return
        if not low <= abs(value) < high:
            typed = numeral.decimal
            cause = f"a bare {typed} is ambiguous: it may mean {typed} {self.mistaken}"
            if self.unit:
                raise Refusal(
                    cause, f"Write its unit: {typed} {self.mistaken}, or {typed} {self.unit} if that is meant."
                )
            raise Refusal(cause, f"Write {typed} % or {value / 100:g}.")


NUMBER = Measure("a pure number")
FACTOR = NUMBER.but(above=0)
RATIO = Measure("a ratio", least=0, below=1, bare=(0, 1), mistaken="%")
COORDINATE = Measure("a length", "m", "cm, mm, ft or in")
LENGTH = COORDINATE.but(above=0)
TIME = Measure("a time", "s", "ms or min", least=0)
ACCELERATION = Measure("an acceleration", "m/s2", "g or cm/s2", least=0)
FORCE = Measure("a force", "kN", "N, MN or kip")
MOMENT = Measure("a moment", "kNm", "Nm, MNm or kip ft")
PRESSURE = Measure("a pressure", "kN/m2", "kPa, MPa, N/mm2 or psi", least=0)
STIFFNESS = Measure("a stiffness", "kN/m", "N/mm, kN/mm, MN/m or kip/in")
FLEXIBILITY = Measure("a flexibility", "m/kN", "mm/kN, m/MN or in/kip")
MASS = Measure("a mass", "t", "kg or kip s2/in (divide a weight by g)", least=0)
AREA = Measure("an area", "m2", "cm2, mm2 or in2", above=0)
SECOND_MOMENT = Measure("a second moment of area", "m4", "cm4, mm4 or in4", least=0)
