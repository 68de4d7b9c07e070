"""The base class of all blocks, and the types of their fields. After loading, every number is in kN, m, t, s, rad.

A type such as `Height` is a plain float to the code that uses it. Its annotation tells the reader of the file which
units and values to accept. A block that is made in code takes plain numbers, and their ranges are not checked.
"""

import math
from typing import Annotated, NamedTuple

from pydantic import BaseModel, ConfigDict

from quakecalc.project.schema.measures import (
    ACCELERATION,
    AREA,
    COORDINATE,
    FACTOR,
    FORCE,
    LENGTH,
    MASS,
    NUMBER,
    PRESSURE,
    RATIO,
    SECOND_MOMENT,
    STIFFNESS,
    TIME,
    Measure,
)


class InputBlock(BaseModel):
    """The base class of every block of keys. A block cannot be changed after it is made."""

    # defer_build: building pydantic's validator for every block at import would take longer than loading a project.
    model_config = ConfigDict(frozen=True, extra="forbid", populate_by_name=True, defer_build=True)


class File(InputBlock):
    """A file that the project names, with its content."""

    name: str  # the path as the project file writes it
    sha256: str  # of the content, in hexadecimal
    data: bytes | None  # None only when a report is rebuilt that holds just the file's hash


class Between(NamedTuple):
    """The allowed range of a whole number, or of the number of entries in a list or a block. Both ends are allowed."""

    least: int
    most: int


class NameIn(NamedTuple):
    """Marks a text as a name that a top-level block must define."""

    group: str  # the key of that block, such as "sections"


# Pure numbers
Number = Annotated[float, NUMBER]
Factor = Annotated[float, FACTOR]
Modifier = Annotated[float, NUMBER.but(least=0, most=1e6)]  # a factor that may be 0
Share = Annotated[float, NUMBER.but(least=0, most=1)]
Damping = Annotated[float, RATIO]
Behaviour = Annotated[float, NUMBER.but(least=1, most=20)]  # the behaviour factor q
Magnitude = Annotated[float, NUMBER.but(above=0, most=10)]  # of an earthquake
Count = Annotated[int, Between(1, 1_000_000)]
Seed = Annotated[int, Between(0, 2**32 - 1)]  # of the random numbers

# Lengths, in m. A bare number that is too large for its part of a building was probably meant in cm.
Coordinate = Annotated[float, COORDINATE]  # of either sign
Distance = Annotated[float, COORDINATE.but(least=0)]  # may be 0
Length = Annotated[float, LENGTH]  # above 0
Height = Annotated[float, LENGTH.but(bare_range=(0, 200), mistaken_unit="cm")]  # of a storey
Dimension = Annotated[float, LENGTH.but(bare_range=(0, 20), mistaken_unit="cm")]  # of a section or an opening
Thickness = Annotated[float, LENGTH.but(bare_range=(0, 5), mistaken_unit="cm")]  # of a wall or a slab
Offset = Annotated[float, COORDINATE.but(bare_range=(0, 3), mistaken_unit="cm")]  # of an axis from its node
Clearance = Annotated[float, COORDINATE.but(least=0, bare_range=(0, 3), mistaken_unit="cm")]  # of a seismic joint

# Other geometry
Area = Annotated[float, AREA]  # m2
SecondMoment = Annotated[float, SECOND_MOMENT.but(least=None, above=0)]  # m4
TorsionConstant = Annotated[float, SECOND_MOMENT]  # m4; may be 0
_FULL_TURN = 2 * math.pi + 1e-3  # rad, with room for a rounded 2π
Angle = Annotated[
    float, Measure("an angle", unit="rad", other_units="deg", bare_range=(0, _FULL_TURN), mistaken_unit="deg")
]

# Time and motion
Time = Annotated[float, TIME]  # s; may be 0
Duration = Annotated[float, TIME.but(least=None, above=0)]  # s
Period = Annotated[float, TIME.but(least=None, above=0, most=100)]  # s
Years = Annotated[float, Measure("a time in years", unit="years", above=0, most=100_000)]
Speed = Annotated[float, Measure("a speed", unit="m/s", other_units="km/s or ft/s", above=0, most=10_000)]
Gravity = Annotated[float, ACCELERATION.but(other_units="ft/s2 or in/s2", least=1, most=30)]  # m/s2
PeakAcceleration = Annotated[  # m/s2
    float, ACCELERATION.but(least=None, above=0, most=100, bare_range=(0.5, math.inf), mistaken_unit="g")
]

# Masses and loads
Mass = Annotated[float, MASS]  # t
PolarInertia = Annotated[float, Measure("a polar inertia", unit="t m2", other_units="kg m2", least=0)]
Weight = Annotated[float, FORCE.but(above=0)]  # kN
UnitWeight = Annotated[float, Measure("a unit weight", unit="kN/m3", other_units="N/m3 or pcf", least=0, most=250)]
Pressure = Annotated[float, PRESSURE]  # kN/m2
FloorLoad = Annotated[float, PRESSURE.but(bare_range=(0, 200), mistaken_unit="N/m2")]  # kN/m2
_LOAD_PER_LENGTH = Measure("a load per length", unit="kN/m", other_units="N/mm or kip/ft", least=0)
LineLoad = Annotated[float, _LOAD_PER_LENGTH.but(bare_range=(0, 2000), mistaken_unit="N/m")]
PointLoad = Annotated[float, FORCE.but(least=0)]  # kN

# Stiffnesses
_MODULUS = Measure("a modulus", unit="kN/m2", other_units="MPa, GPa, N/mm2 or ksi", above=0)
Modulus = Annotated[float, _MODULUS.but(bare_range=(1000, math.inf), mistaken_unit="GPa")]
Stiffness = Annotated[float, STIFFNESS.but(above=0)]  # kN/m
RotationalStiffness = Annotated[
    float, Measure("a rotational stiffness", unit="kNm/rad", other_units="MNm/rad or kNm/deg", above=0)
]

# Names that are defined elsewhere in the file
MaterialName = Annotated[str, NameIn("materials")]
SectionName = Annotated[str, NameIn("sections")]
RecordName = Annotated[str, NameIn("records")]
SetName = Annotated[str, NameIn("record_sets")]
