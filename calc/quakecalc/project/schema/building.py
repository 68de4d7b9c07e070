"""The blocks of a project file that describe the building."""

from typing import Annotated, Literal

from pydantic import Field

from quakecalc.project import limits
from quakecalc.project.schema.measures import NUMBER
from quakecalc.project.schema.quantities import (
    Angle,
    Area,
    Between,
    Coordinate,
    Dimension,
    Distance,
    Factor,
    FloorLoad,
    Frozen,
    Height,
    Mass,
    MaterialName,
    Modulus,
    PolarInertia,
    RotationalStiffness,
    SecondMoment,
    SectionName,
    Share,
    Stiffness,
    Thickness,
    TorsionConstant,
    UnitWeight,
)

Release = Literal["T", "My", "Mz"]
Category = Literal["A", "B", "C", "D", "E", "F", "G", "H"]
GridLines = Annotated[tuple[Coordinate, ...], Between(1, limits.GRID_LINES)]
_CRACKED = "Halves the flexural and shear stiffness, 4.3.1(7). Not together with stiffness_factor."
_SELF_WEIGHT = "Adds the members' own mass. Their materials need unit_weight or class."


class Material(Frozen):
    """Exactly one of E and class."""

    E: Modulus | None = Field(default=None, description="Modulus of elasticity.")
    concrete_class: str | None = Field(
        default=None, alias="class", description="Concrete class, which gives Ecm by EN 1992-1-1 Table 3.1."
    )
    poisson: Annotated[float, NUMBER.but(least=0, most=0.5)] = Field(default=0.2, description="Poisson's ratio.")
    G: Modulus | None = Field(default=None, description="Shear modulus. Absent: from E and poisson.")
    unit_weight: UnitWeight | None = Field(
        default=None, description="Needed with self_weight, unless class is given (then 25)."
    )


# EN 1992-1-1 Table 3.1, Ecm in GPa.
CONCRETE_MODULI = {
    "C12/15": 27, "C16/20": 29, "C20/25": 30, "C25/30": 31, "C30/37": 33, "C35/45": 34, "C40/50": 35,
    "C45/55": 36, "C50/60": 37, "C55/67": 38, "C60/75": 39, "C70/85": 41, "C80/95": 42, "C90/105": 44,
}  # fmt: skip


class Section(Frozen):
    """Rectangle (b, h), T (web b, overall h, flange bf, hf), circle (d), or general (no dimensions).

    A, Iy, Iz, J or Av beside dimensions replace the computed value.
    """

    material: MaterialName = Field(description="What it is made of.")
    b: Dimension | None = Field(default=None, description="Width along local y; of the web in a T.")
    h: Dimension | None = Field(default=None, description="Overall depth along local z.")
    bf: Dimension | None = Field(default=None, description="Flange width of a T.")
    hf: Dimension | None = Field(default=None, description="Flange thickness of a T.")
    d: Dimension | None = Field(default=None, description="Diameter of a circle.")
    A: Area | None = Field(default=None, description="Area.")
    Iy: SecondMoment | None = Field(
        default=None, description="Resists a beam's vertical bending and a column's sway in x."
    )
    Iz: SecondMoment | None = Field(default=None, description="Resists bending about local z.")
    J: TorsionConstant | None = Field(default=None, description="Torsion constant.")
    Av: Area | None = Field(default=None, description="Shear area, which brings in shear deformation.")
    shear: bool = Field(default=False, description="Includes shear deformation. Needs dimensions or Av.")
    stiffness_factor: Factor = Field(default=1.0, description="Scales Iy, Iz and Av.")
    cracked: bool = Field(default=False, description=_CRACKED)


class Loads(Frozen):
    """A storey's mass from its loads, 3.2.4. With an imposed load, exactly one of psi_e and category."""

    permanent: FloorLoad = Field(description="Permanent load G.")
    imposed: FloorLoad = Field(default=0.0, description="Imposed load Q.")
    area: Area = Field(description="Loaded floor area.")
    psi_e: Share | None = Field(default=None, description="Combination coefficient of the imposed load.")
    category: Category | None = Field(default=None, description="Use category, which gives ψ2.")
    occupancy: Literal["roof", "correlated", "independent"] | None = Field(
        default=None, description="Gives φ, 4.2.4. Needed for categories A to C."
    )


class Storey(Frozen):
    """A storey and the floor on top of it. Exactly one of mass and loads."""

    height: Height = Field(description="From the floor below.")
    mass: Mass | None = Field(default=None, description="Mass of the floor.")
    loads: Loads | None = Field(default=None, description="Loads that give the mass.")
    centre: tuple[Coordinate, Coordinate] | None = Field(
        default=None, description="Mass centre [x, y], in frame3d. Absent: the centroid of the floor."
    )
    plan: tuple[Distance, Distance] | None = Field(
        default=None, description="Floor size [Lx, Ly], in frame3d. Absent: the box round the floor's nodes."
    )
    polar_inertia: PolarInertia | None = Field(
        default=None, description="About the mass centre, in frame3d. Absent: of the mass spread evenly over the floor."
    )
    rigid: bool = Field(default=True, description="False frees the floor's nodes, in frames.")
    basement: bool = Field(
        default=False, description="Part of a rigid basement: heights and masses count from the basement's top."
    )


class Shear(Frozen):
    """One spring per storey."""

    type: Literal["shear"] = Field(description="The kind of model.")
    stiffness: tuple[Stiffness, ...] = Field(description="One per storey, or one value for all.")


class GivenMatrix(Frozen):
    """Exactly one matrix: symmetric, positive definite, with a row per storey from the bottom."""

    type: Literal["matrix"] = Field(description="The kind of model.")
    stiffness: tuple[tuple[float, ...], ...] | None = Field(default=None, description="Lateral stiffness matrix.")
    flexibility: tuple[tuple[float, ...], ...] | None = Field(default=None, description="Lateral flexibility matrix.")


class Foundation(Frozen):
    """Springs under a cantilever."""

    sliding: Stiffness | None = Field(default=None, description="Absent: rigid.")
    rocking: RotationalStiffness | None = Field(default=None, description="Absent: rigid.")


class Cantilever(Frozen):
    """One vertical member that carries the floors' masses."""

    type: Literal["cantilever"] = Field(description="The kind of model.")
    section: SectionName | tuple[SectionName, ...] = Field(description="One name, or one per storey.")
    foundation: Foundation = Field(default=Foundation.model_construct(), description="A flexible base.")
    self_weight: bool = Field(default=False, description=_SELF_WEIGHT)


class Releases(Frozen):
    """End moments that a member does not carry. A plane frame has My only."""

    start: tuple[Release, ...] = Field(default=(), description="At its first node.")
    end: tuple[Release, ...] = Field(default=(), description="At its second node.")


class MemberOptions(Frozen):
    """Changes to members of a grid. A bare name is a section."""

    section: SectionName | None = Field(default=None, description="Absent: the grid's.")
    type: Literal["beam", "truss"] = Field(default="beam", description="A truss bar is pin-ended.")
    releases: Releases = Field(default=Releases.model_construct(), description="Hinges at the ends.")
    end_zones: tuple[Distance, Distance] = Field(default=(0.0, 0.0), description="Rigid lengths at start and end.")
    roll: Angle = Field(default=0.0, description="Turn about local x, in frame3d.")


class Member(MemberOptions):
    """A straight member between two nodes."""

    nodes: tuple[str, str] = Field(
        description="Start and end: of `nodes`, or of the grid, as A1-3 or in a plane A-3 (level 0 is the base)."
    )
    section: SectionName = Field(description="Its cross-section.")


class Springs(Frozen):
    """Per direction a stiffness, `fixed` or `free`. A plane frame has ux, uz and ry."""

    ux: Stiffness | Literal["fixed", "free"] = Field(default="fixed", description="Along x.")
    uy: Stiffness | Literal["fixed", "free"] = Field(default="fixed", description="Along y.")
    uz: Stiffness | Literal["fixed", "free"] = Field(default="fixed", description="Along z.")
    rx: RotationalStiffness | Literal["fixed", "free"] = Field(default="fixed", description="About x.")
    ry: RotationalStiffness | Literal["fixed", "free"] = Field(default="fixed", description="About y.")
    rz: RotationalStiffness | Literal["fixed", "free"] = Field(default="fixed", description="About z.")


Support = Literal["fixed", "pinned"] | Springs


class Grid(Frozen):
    """Columns where the lines cross, and beams along the lines at every floor."""

    x: GridLines = Field(description="Positions of lines A, B, ..., strictly increasing.")
    y: GridLines | None = Field(
        default=None,
        description="Positions of lines 1, 2, ..., strictly increasing. Needed in frame3d, refused in frame2d.",
    )
    columns: SectionName | tuple[SectionName, ...] = Field(description="One name, or one per storey.")
    beams: SectionName | tuple[SectionName, ...] | None = Field(
        default=None, description="One name, or one per storey. Absent: no beams."
    )
    base: Support = Field(default="fixed", description="Support of every column.")
    override: dict[str, MemberOptions] = Field(
        default={}, description="By member name or pattern, as `C-A1-*` or `B-*-[4-6]`."
    )
    remove: tuple[str, ...] = Field(default=(), description="Member names or patterns.")


class Panel(Frozen):
    start: str = Field(alias="from", description="A grid point: A1, or A in a plane frame.")
    end: str = Field(alias="to", description="The grid point at its other end.")
    storeys: tuple[int, ...] | None = Field(
        default=None, description="Counted from 1, as [2, 3] or 2-6. Absent or `all`: every storey."
    )
    material: MaterialName = Field(description="What it is made of.")
    thickness: Thickness = Field(description="Across its plane.")


class Wall(Panel):
    """A shear wall between two grid points."""

    stiffness_factor: Factor = Field(default=1.0, description="Scales E and G.")
    cracked: bool = Field(default=False, description="Halves E and G, 4.3.1(7). Not together with stiffness_factor.")
    keep_columns: bool = Field(
        default=False, description="By default a wall replaces the grid's columns and beams along it."
    )
    base: Support | None = Field(default=None, description="Absent: the grid's.")


class Infill(Panel):
    """A masonry panel, as two crossing struts."""

    width: Dimension | None = Field(default=None, description="Of the strut. Absent: by Mainstone's formula.")


class Frame(Frozen):
    """Nodes and members, a grid, or both."""

    type: Literal["frame2d", "frame3d"] = Field(description="A frame in the x-z plane, or in space.")
    nodes: Annotated[dict[str, tuple[Coordinate, ...]], Between(0, limits.NODES)] = Field(
        default={}, description="[x, z] in frame2d, [x, y, z] in frame3d."
    )
    members: Annotated[dict[str, Member], Between(0, limits.MEMBERS)] = Field(
        default={}, description="Members besides the grid's."
    )
    supports: Annotated[dict[str, Support], Between(0, limits.NODES)] = Field(default={}, description="By node.")
    node_masses: Annotated[dict[str, Mass], Between(0, limits.NODES)] = Field(
        default={}, description="By node. Each acts in every translation."
    )
    grid: Grid | None = Field(default=None, description="A regular frame.")
    walls: tuple[Wall, ...] = Field(default=(), description="Need a grid.")
    infills: tuple[Infill, ...] = Field(default=(), description="Need a grid.")
    self_weight: bool = Field(default=False, description=_SELF_WEIGHT)
    base_level: Coordinate | None = Field(
        default=None, description="z of the foot of storey 1. Absent: 0 if a support is there, else the lowest support."
    )


Structure = Shear | GivenMatrix | Cantilever | Frame
