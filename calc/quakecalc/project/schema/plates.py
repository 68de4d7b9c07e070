"""The keys that rafts and stairs share. Both are plates that belong to no floor."""

from typing import Annotated

from pydantic import Field

from quakecalc.project import limits
from quakecalc.project.schema.quantities import (
    Between,
    Coordinate,
    Factor,
    FloorLoad,
    InputBlock,
    MaterialName,
    Thickness,
)

PlanPoint = tuple[Coordinate, Coordinate]
Outline = Annotated[tuple[PlanPoint, ...], Between(3, limits.CORNERS)]


class PlateInput(InputBlock):
    """The base of a raft and of a stair: a plate of one material and one thickness."""

    name: str | None = Field(default=None, description="Name in the report and in the results.")
    material: MaterialName = Field(description="Material of the plate.")
    thickness: Thickness = Field(description="Thickness of the plate, measured square to its surface.")
    stiffness_factor: Factor = Field(default=1.0, description="Multiplies the moduli E and G.")
    cracked: bool = Field(
        default=False, description="Cracked concrete: halves E and G, 4.3.1(7). Not together with stiffness_factor."
    )
    weight: FloorLoad | None = Field(
        default=None, description="Self-weight per area of the surface. Absent: from the thickness and material."
    )
