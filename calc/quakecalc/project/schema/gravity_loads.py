"""The blocks of a project file that describe gravity loads. Loads act downwards, in kN, kN/m or kN/m2."""

from typing import Literal

from pydantic import Field

from quakecalc.project.schema.quantities import (
    Area,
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
    """The base of the loads on slabs, members and nodes. They give gravity effects too, not only mass."""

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


class MemberLoad(AppliedLoad):
    """A uniform downward load on a member's whole length. An imposed load needs category, or both psi_e and psi_2."""

    members: str | tuple[str, ...] = Field(
        description="Loaded members, by name or by a pattern such as `B-A?-A?-*`. A load on a wall acts along its top."
    )
    permanent: LineLoad = Field(default=0.0, description="Permanent load G.")
    imposed: LineLoad = Field(default=0.0, description="Imposed load Q.")


class NodeLoad(AppliedLoad):
    """A downward point load on each named node. An imposed load needs category, or both psi_e and psi_2."""

    nodes: str | tuple[str, ...] = Field(description="Loaded nodes, by name or pattern, such as `A1-3`.")
    permanent: PointLoad = Field(default=0.0, description="Permanent load G.")
    imposed: PointLoad = Field(default=0.0, description="Imposed load Q.")


Load = MemberLoad | NodeLoad
