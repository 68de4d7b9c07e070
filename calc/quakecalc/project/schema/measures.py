"""The kinds of number in a project file, such as a length or a mass: each with its unit and its allowed range.

A "bare" number is one that is typed without a unit.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from quakecalc.refusal import Refusal
from quakecalc.tabular.numerals import Numeral, ambiguous_number
from quakecalc.tabular.units import Unit, parse_unit

# The product of a few numbers between these two neither overflows nor becomes zero.
LARGEST = 1e30
SMALLEST = 1e-30

_MASS_UNITS = ("t", "t m2")
_ONE_GPA = 1e6  # kN/m2


@dataclass(frozen=True)
class Measure:
    """One kind of number. It converts typed values into `unit`, and refuses those that are out of range or doubtful.

    Attributes:
        name: What messages call it, with its article, such as "a length".
        unit: The unit of a bare number, of the bounds below, and of every value after loading. Empty for a pure number.
        other_units: Examples of other units, for messages.
        above: A value must be greater than this.
        least: A value must be at least this.
        below: A value must be less than this.
        most: A value must be at most this.
        bare_range: A bare number's magnitude must be at least the first value and less than the second. Outside this
            range the user probably meant `mistaken_unit`, so the unit must be written.
        mistaken_unit: The unit that was then probably meant, such as cm for a column that is 30 wide.
    """

    name: str
    unit: str = ""
    other_units: str = ""
    above: float | None = None
    least: float | None = None
    below: float | None = None
    most: float | None = None
    bare_range: tuple[float, float] = (0.0, math.inf)
    mistaken_unit: str = ""

    def but(self, **changes: Any) -> "Measure":
        """Return a copy with some attributes changed, as in `LENGTH.but(most=100)`."""
        return replace(self, **changes)

    @property
    def range_text(self) -> str:
        """The allowed range in words, such as "above 0 and at most 100". It is empty if there are no bounds."""
        bounds = {"above": self.above, "at least": self.least, "below": self.below, "at most": self.most}
        return " and ".join(f"{words} {bound:g}" for words, bound in bounds.items() if bound is not None)

    def accepts(self, unit: Unit) -> bool:
        """Return whether a unit has the dimension of this measure."""
        # A rotational spring is often given in kNm, with "per radian" left out.
        if self.unit == "kNm/rad" and unit.dimension == parse_unit("kNm").dimension:
            return True
        return unit.dimension == parse_unit(self.unit or "%").dimension

    def size_of(self, text: str, gravity: float) -> Fraction:
        """Return the exact size of a unit as a multiple of this measure's own unit: 1/100 for "cm" as a length.

        Args:
            text: The unit as it was typed.
            gravity: The value of the unit g, in m/s2.

        Raises:
            Refusal: The unit is unknown, or is not one of this measure.
        """
        try:
            unit = parse_unit(text)
        except Refusal as refusal:
            raise Refusal(refusal.cause, self._unit_hint()) from None
        if not self.accepts(unit):
            raise Refusal(f"{text} is the wrong unit for {self.name}", self._unit_hint())
        if not self.unit:
            return unit.size(gravity)
        return unit.size(gravity) / parse_unit(self.unit).size(gravity)

    def _unit_hint(self) -> str:
        if not self.unit:
            return "Write a plain number, or a percentage."
        if not self.other_units:
            return f"Give {self.name} in {self.unit}."
        return f"Give {self.name} in {self.unit}, {self.other_units}."

    def value(self, numeral: Numeral, gravity: float) -> float:
        """Return a typed number in this measure's unit.

        Args:
            numeral: The digits and the unit as they were typed.
            gravity: The value of the unit g, in m/s2.

        Raises:
            Refusal: The unit is wrong, the value is out of range, or the number could mean two things.
        """
        self._refuse_extreme_size(numeral)
        if numeral.unit:
            # Exact fractions make 30 cm and 0.3 m the same float, so that both use the same cached results.
            value = float(Fraction(numeral.decimal) * self.size_of(numeral.unit, gravity))
            self._refuse_doubtful_modulus(numeral, value)
        else:
            value = float(numeral.decimal)
            self._refuse_doubtful_bare_number(numeral, value)
        if not self._is_in_range(value):
            raise self._out_of_range(numeral, value)
        return value + 0.0  # turns -0.0 into 0.0

    def _refuse_extreme_size(self, numeral: Numeral) -> None:
        """Refuse a huge number, and a tiny one where the calculation may divide by it."""
        number = float(numeral.decimal)
        may_be_divisor = self.above == 0 or self.unit in _MASS_UNITS
        if abs(number) > LARGEST or (may_be_divisor and 0 < number < SMALLEST):
            raise Refusal(f"{numeral.decimal} is too large or too small to be a physical value", "Check the exponent.")

    def _refuse_doubtful_modulus(self, numeral: Numeral, value: float) -> None:
        """Refuse a modulus such as 33.000 MPa, which was probably meant as 33 000 MPa."""
        is_modulus = self.mistaken_unit == "GPa"
        if is_modulus and numeral.may_be_thousands and value < _ONE_GPA:
            raise ambiguous_number(numeral, "for a modulus this small, the point or comma may be a thousands separator")

    def _refuse_doubtful_bare_number(self, numeral: Numeral, value: float) -> None:
        """Refuse a bare number that was probably meant in another unit."""
        has_wrong_sign = (value <= 0 and self.above == 0) or (value < 0 and self.least == 0)
        if has_wrong_sign:
            return  # no unit would help, so the check of the range gives the better message
        lowest, highest = self.bare_range
        if lowest <= abs(value) < highest:
            return
        typed = numeral.decimal
        cause = f"a bare {typed} is ambiguous: it may mean {typed} {self.mistaken_unit}"
        if self.unit:
            hint = f"Write its unit: {typed} {self.mistaken_unit}, or {typed} {self.unit} if that is meant."
        else:
            hint = f"Write {typed} % or {value / 100:g}."
        raise Refusal(cause, hint)

    def _is_in_range(self, value: float) -> bool:
        if self.above is not None and value <= self.above:
            return False
        if self.least is not None and value < self.least:
            return False
        if self.below is not None and value >= self.below:
            return False
        return self.most is None or value <= self.most

    def _out_of_range(self, numeral: Numeral, value: float) -> Refusal:
        typed = f"{numeral.decimal} {numeral.unit}".strip()
        hint = f"It must be {self.range_text} {self.unit}".strip() + "."
        if value < 0 and 0 in (self.above, self.least):
            return Refusal(f"{typed} is negative", hint)
        return Refusal(f"{typed} is out of range", hint)


NUMBER = Measure("a pure number")
FACTOR = NUMBER.but(above=0)
RATIO = Measure("a ratio", least=0, below=1, bare_range=(0, 1), mistaken_unit="%")
COORDINATE = Measure("a length", unit="m", other_units="cm, mm, ft or in")
LENGTH = COORDINATE.but(above=0)
TIME = Measure("a time", unit="s", other_units="ms or min", least=0)
ACCELERATION = Measure("an acceleration", unit="m/s2", other_units="g or cm/s2", least=0)
FORCE = Measure("a force", unit="kN", other_units="N, MN or kip")
MOMENT = Measure("a moment", unit="kNm", other_units="Nm, MNm or kip ft")
PRESSURE = Measure("a pressure", unit="kN/m2", other_units="kPa, MPa, N/mm2 or psi", least=0)
STIFFNESS = Measure("a stiffness", unit="kN/m", other_units="N/mm, kN/mm, MN/m or kip/in")
FLEXIBILITY = Measure("a flexibility", unit="m/kN", other_units="mm/kN, m/MN or in/kip")
MASS = Measure("a mass", unit="t", other_units="kg or kip s2/in (divide a weight by g)", least=0)
AREA = Measure("an area", unit="m2", other_units="cm2, mm2 or in2", above=0)
SECOND_MOMENT = Measure("a second moment of area", unit="m4", other_units="cm4, mm4 or in4", least=0)
