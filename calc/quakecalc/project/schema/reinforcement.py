"""The `reinforcement` block: the steel, the cover, and the bars of the members. After loading, units are kN and m."""

from typing import Annotated

from pydantic import Field

from quakecalc.project import limits
from quakecalc.project.schema.analyses import Direction
from quakecalc.project.schema.measures import AREA, FACTOR, LENGTH, PRESSURE
from quakecalc.project.schema.quantities import Behaviour, Between, Dimension, InputBlock

THINNEST_BAR = 0.004  # m
THICKEST_BAR = 0.05  # m
MOST_BARS = 100  # in one layer, or along one side

BarDiameter = Annotated[
    float,
    LENGTH.but(above=None, least=THINNEST_BAR, most=THICKEST_BAR, bare_range=(0, 0.1), mistaken_unit="mm"),
]
BarSpacing = Annotated[float, LENGTH.but(above=None, least=0.025, most=1, bare_range=(0, 1.01), mistaken_unit="mm")]
Cover = Annotated[float, LENGTH.but(above=None, least=0.005, most=0.15, bare_range=(0, 0.2), mistaken_unit="mm")]
SlabBarArea = Annotated[float, AREA.but(above=None, least=0, most=0.05, bare_range=(0, 0.05), mistaken_unit="mm2")]
LengthFactor = Annotated[float, FACTOR.but(least=0.5, above=None, most=10)]
MasonryStrength = Annotated[  # kN/m2
    float, PRESSURE.but(name="a strength", least=10, most=5000, bare_range=(10, 1e9), mistaken_unit="MPa")
]
BarsOnSide = Annotated[int, Between(2, MOST_BARS)]
LegCount = Annotated[int, Between(2, MOST_BARS)]


def bar_diameters(layer: str) -> tuple[float, ...]:
    """Return the diameter in m of each bar of a layer such as "2x18+2x16", in the order in which they are written."""
    diameters: list[float] = []
    for group in layer.split("+"):
        count, _, millimetres = group.partition("x")
        diameters += [float(millimetres) / 1000] * int(count)
    return tuple(diameters)


class HoopLegs(InputBlock):
    """The legs of a column's hoops and ties, counted along each side."""

    b: LegCount = Field(description="Legs that cross side b. Each holds a bar there, and resists shear along h.")
    h: LegCount = Field(description="Legs that cross side h. Each holds a bar there, and resists shear along b.")


class Hoops(InputBlock):
    """The hoops of a beam, a column or a wall's boundary element. In a round column they are circular."""

    diameter: BarDiameter = Field(description="Diameter of the hoops' bar.")
    spacing: BarSpacing = Field(description="Spacing in the critical regions, at the member's ends.")
    middle: BarSpacing | None = Field(
        default=None, description="Spacing between the critical regions. Absent: the same as `spacing`."
    )
    legs: LegCount | HoopLegs = Field(
        default=2, description="Number of legs: one number, or in a column one for each side, as in {b: 3, h: 4}."
    )

    @property
    def middle_spacing(self) -> float:
        """The spacing between the critical regions, in m."""
        return self.middle or self.spacing

    @property
    def legs_b(self) -> int:
        """The number of legs that cross side b. They are a beam's upright legs."""
        return self.legs if isinstance(self.legs, int) else self.legs.b

    @property
    def legs_h(self) -> int:
        """The number of legs that cross side h."""
        return self.legs if isinstance(self.legs, int) else self.legs.h


class ColumnBars(InputBlock):
    """Equal longitudinal bars, evenly spaced. Give b and h for a rectangle, or count for a circle."""

    diameter: BarDiameter = Field(description="Diameter of the bars.")
    b: BarsOnSide | None = Field(default=None, description="Bars along each side b, the corners included.")
    h: BarsOnSide | None = Field(default=None, description="Bars along each side h, the corners included.")
    count: Annotated[int, Between(4, MOST_BARS)] | None = Field(
        default=None, description="Number of bars in a round column."
    )

    @property
    def total(self) -> int:
        """The number of bars in the section."""
        if self.b and self.h:
            return 2 * (self.b + self.h) - 4
        return self.count or 0


class WebBars(InputBlock):
    """The bars of a wall's web in one direction, on each of its two faces."""

    diameter: BarDiameter = Field(description="Diameter of the bars.")
    spacing: BarSpacing = Field(description="Spacing of the bars on one face.")


class BoundaryBars(InputBlock):
    """The boundary element at each end of a wall. It is laid out as a column, with b the thickness and h its length."""

    length: Dimension = Field(description="Length of the boundary element, from the wall's end.")
    bars: ColumnBars = Field(description="Vertical bars of the boundary element.")
    hoops: Hoops = Field(description="Hoops of the boundary element.")


class BarEntry(InputBlock):
    """Bars for some members. An entry changes only the keys that it gives, in those members that can take them."""

    members: str | tuple[str, ...] = Field(description="Members, by name or by a pattern such as `C-*-1..3`.")
    top: tuple[str, str, str] | None = Field(
        default=None, description="A beam's top bars, such as 4x18 or 2x18+2x16: one value, or [start, middle, end]."
    )
    bottom: tuple[str, str, str] | None = Field(default=None, description="A beam's bottom bars, written as `top` is.")
    slab: tuple[SlabBarArea, SlabBarArea, SlabBarArea] | None = Field(
        default=None,
        description="Area of the slab's bars that act with a beam's top bars, 5.4.3.1.1(3): one value, or [start, "
        "middle, end]. It counts only at the two ends.",
    )
    diagonals: str | None = Field(
        default=None, description="A coupling beam's diagonal bars in each of the two directions, such as 6x25."
    )
    bars: ColumnBars | None = Field(default=None, description="A column's longitudinal bars.")
    hoops: Hoops | None = Field(default=None, description="Hoops of a beam or a column.")
    effective_length: LengthFactor | None = Field(
        default=None, description="A column's effective length l0 as a multiple of its clear length. Absent: 1."
    )
    free_length: Dimension | None = Field(
        default=None, description="A column's length above an infill or a parapet of part height, 5.9(2)."
    )
    vertical: WebBars | None = Field(default=None, description="A wall's vertical web bars, on each face.")
    horizontal: WebBars | None = Field(default=None, description="A wall's horizontal web bars, on each face.")
    boundary: BoundaryBars | None = Field(default=None, description="A wall's boundary elements, at both ends.")
    cover: Cover | None = Field(default=None, description="Cover of these members. Absent: `reinforcement.cover`.")


class AssumedBars(InputBlock):
    """The diameters that place the bars in members for which none are given."""

    bar: BarDiameter = Field(default=0.02, description="Assumed diameter of the longitudinal bars.")
    hoop: BarDiameter = Field(default=0.008, description="Assumed diameter of the hoops.")


class Reinforcement(InputBlock):
    """The bars of the concrete members. Members without bars get required areas. Needs gravity loads and `seismic`."""

    steel: str = Field(description="Grade of the bars: B, fyk from 400 to 600 MPa, and the class, as in B500C.")
    cover: Cover = Field(description="Concrete cover to the outside of the hoops.")
    assume: AssumedBars = Field(
        default=AssumedBars.model_construct(), description="Diameters for the members without bars."
    )
    q0: dict[Direction, Behaviour] | None = Field(
        default=None,
        description="Basic behaviour factor for the curvature ductility, 5.2.3.4, where q is a number: one value, or "
        "{x: ..., y: ...}. Absent: q.",
    )
    infill_strength: MasonryStrength | None = Field(
        default=None, description="Shear strength of the infills' bed joints, for 4.3.6.3.2 and 5.9(4)."
    )
    members: Annotated[tuple[BarEntry, ...], Between(0, limits.MEMBERS)] = Field(
        default=(), description="The members' bars, in order; or a table file of them."
    )

    @property
    def fyk(self) -> float:
        """The characteristic yield strength of the bars, in kN/m²."""
        return 1000 * float(self.steel[1:-1])

    @property
    def steel_class(self) -> str:
        """The ductility class of the bars: A, B or C of EN 1992-1-1 Annex C."""
        return self.steel[-1]
