"""Field types of the project file. After validation every number is in kN, m, t, s, rad.

The annotations say how a value is read from the file (see `grammar`). A model made in code takes plain numbers.
"""

import math
from typing import Annotated, NamedTuple

from pydantic import BaseModel, ConfigDict

from quakecalc.project.schema import measures as m
from quakecalc.project.schema.measures import Measure


class Frozen(BaseModel):
    # Building a schema for every block at import would cost more than loading a project does.
    model_config = ConfigDict(frozen=True, extra="forbid", populate_by_name=True, defer_build=True)


class File(Frozen):
    """A file that the project refers to: its name as written, and its content."""

    name: str
    sha256: str
    data: bytes | None  # None only when rebuilding from a report that holds the hash alone


class Between(NamedTuple):
    """The range of a whole number, or of the length of a list or of a block of names."""

    least: int
    most: int


class NameIn(NamedTuple):
    """A name that the top-level block `group` must define."""

    group: str


Number = Annotated[float, m.NUMBER]
Factor = Annotated[float, m.FACTOR]
Share = Annotated[float, m.NUMBER.but(least=0, most=1)]
Damping = Annotated[float, m.RATIO]
Behaviour = Annotated[float, m.NUMBER.but(least=1, most=20)]
Magnitude = Annotated[float, m.NUMBER.but(above=0, most=10)]
Coordinate = Annotated[float, m.COORDINATE]
Distance = Annotated[float, m.COORDINATE.but(least=0)]
Length = Annotated[float, m.LENGTH]
Height = Annotated[float, m.LENGTH.but(bare=(0, 200), mistaken="cm")]
Dimension = Annotated[float, m.LENGTH.but(bare=(0, 20), mistaken="cm")]
Thickness = Annotated[float, m.LENGTH.but(bare=(0, 5), mistaken="cm")]
Clearance = Annotated[float, m.COORDINATE.but(least=0, bare=(0, 3), mistaken="cm")]
Area = Annotated[float, m.AREA]
SecondMoment = Annotated[float, m.SECOND_MOMENT.but(least=None, above=0)]
TorsionConstant = Annotated[float, m.SECOND_MOMENT]
Angle = Annotated[float, Measure("an angle", "rad", "deg", bare=(0, 2 * math.pi + 1e-3), mistaken="deg")]
Time = Annotated[float, m.TIME]
Duration = Annotated[float, m.TIME.but(least=None, above=0)]
Period = Annotated[float, m.TIME.but(least=None, above=0, most=100)]
Years = Annotated[float, Measure("a time in years", "years", above=0, most=100_000)]
Speed = Annotated[float, Measure("a speed", "m/s", "km/s or ft/s", above=0, most=10_000)]
Gravity = Annotated[float, m.ACCELERATION.but(others="ft/s2 or in/s2", least=1, most=30)]
PeakAcceleration = Annotated[
    float, m.ACCELERATION.but(least=None, above=0, most=100, bare=(0.5, math.inf), mistaken="g")
]
Mass = Annotated[float, m.MASS]
PolarInertia = Annotated[float, Measure("a polar inertia", "t m2", "kg m2", least=0)]
Weight = Annotated[float, m.FORCE.but(above=0)]
UnitWeight = Annotated[float, Measure("a unit weight", "kN/m3", "N/m3 or pcf", least=0, most=250)]
Pressure = Annotated[float, m.PRESSURE]
FloorLoad = Annotated[float, m.PRESSURE.but(bare=(0, 200), mistaken="N/m2")]
LineLoad = Annotated[
    float, Measure("a load per length", "kN/m", "N/mm or kip/ft", least=0, bare=(0, 2000), mistaken="N/m")
]
PointLoad = Annotated[float, m.FORCE.but(least=0)]
Modifier = Annotated[float, m.NUMBER.but(least=0, most=1e6)]
Modulus = Annotated[
    float, Measure("a modulus", "kN/m2", "MPa, GPa, N/mm2 or ksi", above=0, bare=(1000, math.inf), mistaken="GPa")
]
Stiffness = Annotated[float, m.STIFFNESS.but(above=0)]
RotationalStiffness = Annotated[float, Measure("a rotational stiffness", "kNm/rad", "MNm/rad or kNm/deg", above=0)]

Count = Annotated[int, Between(1, 1_000_000)]
Seed = Annotated[int, Between(0, 2**32 - 1)]

MaterialName = Annotated[str, NameIn("materials")]
SectionName = Annotated[str, NameIn("sections")]
RecordName = Annotated[str, NameIn("records")]
SetName = Annotated[str, NameIn("record_sets")]
