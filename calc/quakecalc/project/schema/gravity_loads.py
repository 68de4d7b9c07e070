"""The blocks of a project file that describe gravity loads. Loads act downwards, in kN, kN/m or kN/m2."""

from typing import Annotated, Literal

from pydantic import Field

from quakecalc.project import limits
from quakecalc.project.schema.quantities import (
    Area,
    Between,
    Coordinate,
    Distance,
    FloorLoad,
    InputBlock,
    LineLoad,
    PointLoad,
    Share,
)

Category = Literal["A", "B", "C", "D", "E", "F", "G", "H"]  # of use, as in EN 1991-1-1
Occupancy = Literal["roof", "correlated", "independent"]  # the rows of EN 1998-1 Table 4.2


class ImposedLoadUse(InputBlock):
    """The keys that say how much of an imposed load is present in an earthquake. Every kind of load has them."""

    psi_e: Share | None = Field(
        default=None, description="Combination coefficient ψE of the imposed load, for the mass."
    )
    category: Category | None = Field(default=None, description="Use category, which gives ψ2.")
    occupancy: Occupancy | None = Field(
        default=None, description="Type of occupancy, which gives φ, 4.2.4. Needed for categories A to C."
    )


class Loads(ImposedLoadUse):
    """A storey's mass from its loads, 3.2.4. With an imposed load, exactly one of psi_e and category."""

    permanent: FloorLoad = Field(description="Permanent load G.")
    imposed: FloorLoad = Field(default=0.0, description="Imposed load Q.")
    area: Area = Field(description="Loaded floor area.")


class AppliedLoad(ImposedLoadUse):
    """The base of the loads on slabs, floors, members and nodes. They give gravity effects too, not only mass."""

    psi_2: Share | None = Field(
        default=None,
        description="Combination coefficient ψ2 of the imposed load, for gravity effects. Needed with psi_e.",
    )


class SlabLoads(AppliedLoad):
    """A uniform downward load on the whole slab. An imposed load needs category, or both psi_e and psi_2."""

    permanent: FloorLoad = Field(
        default=0.0, description="Permanent load G. With self_weight, leave the slab's own weight out."
    )
    imposed: FloorLoad = Field(default=0.0, description="Imposed load Q.")


class LoadOnMembers(AppliedLoad):
    """The base of the loads on members. Distances run along a member from its start node, or from a wall's `from`."""

    members: str | tuple[str, ...] = Field(
        description="Loaded members, by name or by a pattern such as `B-A?-A?-*`. A load on a wall acts along its top."
    )


class MemberLoad(LoadOnMembers):
    """A downward line load on a member or a part of it. An imposed load needs category, or both psi_e and psi_2."""

    start: Distance | None = Field(
        default=None, alias="from", description="Where the load starts, from the member's start. Absent: 0."
    )
    end: Distance | None = Field(
        default=None, alias="to", description="Where the load ends, from the member's start. Absent: the member's end."
    )
    permanent: LineLoad | tuple[LineLoad, LineLoad] = Field(
        default=0.0, description="Permanent load G: uniform, or linear between its values at `from` and `to`."
    )
    imposed: LineLoad | tuple[LineLoad, LineLoad] = Field(
        default=0.0, description="Imposed load Q: uniform, or linear between its values at `from` and `to`."
    )

    @property
    def is_even(self) -> bool:
        """Whether the load has one value and no limits of its own."""
        is_linear = isinstance(self.permanent, tuple) or isinstance(self.imposed, tuple)
        return self.start is None and self.end is None and not is_linear


class PointLoadOnMember(LoadOnMembers):
    """A downward point load on a member. An imposed load needs category, or both psi_e and psi_2."""

    at: Distance = Field(description="Where the load acts, from the member's start.")
    permanent: PointLoad = Field(default=0.0, description="Permanent load G.")
    imposed: PointLoad = Field(default=0.0, description="Imposed load Q.")


class NodeLoad(AppliedLoad):
    """A downward point load on each named node. An imposed load needs category, or both psi_e and psi_2."""

    nodes: str | tuple[str, ...] = Field(description="Loaded nodes, by name or pattern, such as `A1-3`.")
    permanent: PointLoad = Field(default=0.0, description="Permanent load G.")
    imposed: PointLoad = Field(default=0.0, description="Imposed load Q.")


class LoadOnFloors(AppliedLoad):
    """The base of the loads that are placed on a floor by their x and y coordinates, in frame3d."""

    floors: tuple[int, ...] | None = Field(
        description="Loaded floors, counted from 1, such as [2, 3], 2-6 or `all`. Floor 1 is on top of storey 1."
    )


class PointLoadOnFloor(LoadOnFloors):
    """A downward point load on a floor, such as a tank. An imposed load needs category, or both psi_e and psi_2."""

    point: tuple[Coordinate, Coordinate] = Field(
        description="Where the load acts, [x, y]. For a load that is spread, give `line` or `area` instead."
    )
    permanent: PointLoad = Field(default=0.0, description="Permanent load G.")
    imposed: PointLoad = Field(default=0.0, description="Imposed load Q.")


class LineLoadOnFloor(LoadOnFloors):
    """A uniform line load on a floor, such as a partition. An imposed load needs category, or both psi_e and psi_2."""

    line: Annotated[tuple[tuple[Coordinate, Coordinate], ...], Between(2, limits.CORNERS)] = Field(
        description="Points [x, y] of the loaded line, in order along it."
    )
    permanent: LineLoad = Field(default=0.0, description="Permanent load G.")
    imposed: LineLoad = Field(default=0.0, description="Imposed load Q.")


class AreaLoadOnFloor(LoadOnFloors):
    """A uniform load on a part of a floor, added to the slab's. An imposed load needs category, or psi_e and psi_2."""

    area: Annotated[tuple[tuple[Coordinate, Coordinate], ...], Between(3, limits.CORNERS)] = Field(
        description="Corners [x, y] of the loaded area, in order around its edge. Openings within it take no load."
    )
    permanent: FloorLoad = Field(default=0.0, description="Permanent load G.")
    imposed: FloorLoad = Field(default=0.0, description="Imposed load Q.")


Load = MemberLoad | NodeLoad | PointLoadOnMember | PointLoadOnFloor | LineLoadOnFloor | AreaLoadOnFloor


def at_both_ends(value: float | tuple[float, float]) -> tuple[float, float]:
    """Return a load's values at its start and its end. A single value holds for both."""
    if isinstance(value, tuple):
        return value
    return value, value
