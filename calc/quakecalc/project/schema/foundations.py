"""The blocks of a project file that put a building on elastic ground: rafts, and line springs under walls."""

import math
from typing import Annotated

from pydantic import Field

from quakecalc.project.schema.gravity_loads import SlabLoads
from quakecalc.project.schema.measures import Measure
from quakecalc.project.schema.plates import Outline, PlateInput
from quakecalc.project.schema.quantities import Dimension, InputBlock

# Even soft clay has several thousand kN/m3, so a bare number under 500 was probably meant in MN/m3.
_SUBGRADE = Measure("a modulus of subgrade reaction", unit="kN/m3", other_units="MN/m3, N/cm3 or N/mm3", above=0)
Subgrade = Annotated[float, _SUBGRADE.but(bare_range=(500, math.inf), mistaken_unit="MN/m3")]
SubgradeOrZero = Annotated[float, _SUBGRADE.but(above=None, least=0, bare_range=(500, math.inf), mistaken_unit="MN/m3")]
_LINE_SPRING = Measure("a stiffness per length", unit="kN/m2", other_units="MN/m2 or N/mm2", above=0)
LineStiffness = Annotated[float, _LINE_SPRING.but(bare_range=(100, math.inf), mistaken_unit="MN/m2")]


class Raft(PlateInput):
    """A foundation slab at the base, on area springs. Columns and walls within its outline stand on it."""

    outline: Outline = Field(description="Corners [x, y] of the raft, in order around its edge.")
    openings: tuple[Outline, ...] = Field(
        default=(), description="Openings in the raft, each as a list of corners [x, y]."
    )
    subgrade: SubgradeOrZero = Field(description="Vertical modulus of subgrade reaction: pressure over settlement.")
    horizontal: Subgrade | None = Field(
        default=None, description="Horizontal spring stiffness per area, in x and in y. Absent: the raft cannot slide."
    )
    loads: SlabLoads | None = Field(
        default=None, description="Gravity loads on the raft. They press on the ground, and are no seismic mass."
    )


class LineSprings(InputBlock):
    """Springs along the foot of a wall, as under a strip footing. Give either vertical or subgrade."""

    vertical: LineStiffness | None = Field(
        default=None, description="Vertical spring stiffness per length of wall: kN/m for each m."
    )
    subgrade: Subgrade | None = Field(
        default=None, description="Vertical modulus of subgrade reaction under the footing. Needs width."
    )
    width: Dimension | None = Field(
        default=None,
        description="Width of the footing, for the ground pressure and for rocking across the wall. Absent: the "
        "wall's thickness.",
    )
    horizontal: LineStiffness | None = Field(
        default=None,
        description="Horizontal spring stiffness per length of wall, in x and in y. Absent: the wall cannot slide.",
    )
