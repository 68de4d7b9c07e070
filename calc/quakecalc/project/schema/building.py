"""The blocks of a project file that describe the building."""

from collections.abc import Sequence
from string import ascii_uppercase, digits
from typing import Annotated, Literal

from pydantic import Field

from quakecalc.project import limits
from quakecalc.project.schema.gravity_loads import Load, Loads, SlabLoads
from quakecalc.project.schema.quantities import (
    Angle,
    Between,
    Coordinate,
    Dimension,
    Distance,
    Factor,
    FloorLoad,
    Frozen,
    Height,
    Length,
    Mass,
    MaterialName,
    Modifier,
    PolarInertia,
    RotationalStiffness,
    SectionName,
    Stiffness,
    Thickness,
)

Release = Literal["T", "My", "Mz"]
GridLines = Annotated[tuple[Coordinate, ...], Between(1, limits.GRID_LINES)]
_SELF_WEIGHT = "Adds the weight and mass of members, walls and slabs. Their materials need a unit weight."


class Storey(Frozen):
    """A storey and the floor on top of it. One of mass and loads; in a loaded frame, neither gives it their mass."""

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
    rigid_axially: bool = Field(default=True, description="False leaves the end zones free to stretch and twist.")
    weight_factor: Modifier = Field(default=1.0, description="Scales the self-weight, as to that of the clear length.")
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


PlanPoint = tuple[Coordinate, Coordinate]
Outline = Annotated[tuple[PlanPoint, ...], Between(3, limits.CORNERS)]


class OnStoreys(Frozen):
    storeys: tuple[int, ...] | None = Field(
        default=None, description="Counted from 1, as [2, 3] or 2-6. Absent or `all`: every storey."
    )


class Panel(OnStoreys):
    start: str = Field(alias="from", description="A grid point: A1, or A in a plane frame.")
    end: str = Field(alias="to", description="The grid point at its other end.")


class Infill(Panel):
    """A masonry panel, as two crossing struts."""

    material: MaterialName = Field(description="What it is made of.")
    thickness: Thickness = Field(description="Across its plane.")
    width: Dimension | None = Field(default=None, description="Of the strut. Absent: by Mainstone's formula.")


class Brace(Panel):
    """Pin-ended bars in each bay between two grid points."""

    section: SectionName | tuple[SectionName, ...] = Field(description="One name, or one per storey of the building.")
    pattern: Literal["X", "diagonal", "V", "inverted_V"] = Field(
        default="X", description="A diagonal rises towards `to`. V and inverted_V meet at the middle of a beam."
    )


class ShellModifiers(Frozen):
    """Factors on a shell's stiffness. Direction 1 is along a wall, or x in a slab; 2 is upwards, or y."""

    f11: Factor = Field(default=1.0, description="In its plane, along 1.")
    f22: Factor = Field(default=1.0, description="In its plane, along 2.")
    f12: Factor = Field(default=1.0, description="Shear in its plane.")
    m11: Factor = Field(default=1.0, description="Bending that spans along 1.")
    m22: Factor = Field(default=1.0, description="Bending that spans along 2.")
    m12: Factor = Field(default=1.0, description="Twisting.")


class Surface(OnStoreys):
    name: str | None = Field(default=None, description="For the results; entries on different storeys may share one.")
    stiffness_factor: Factor = Field(default=1.0, description="Scales E and G.")
    cracked: bool = Field(default=False, description="Halves E and G, 4.3.1(7). Not together with stiffness_factor.")
    modifiers: ShellModifiers = Field(default=ShellModifiers.model_construct(), description="For shells.")
    weight: FloorLoad | None = Field(
        default=None, description="Self-weight per area, as of a ribbed slab. Absent: from thickness and material."
    )


class WallOpening(Frozen):
    """A door or a window, on each of the wall's storeys."""

    at: Distance = Field(description="From the wall's start to its near edge.")
    width: Length = Field(description="Along the wall.")
    height: Dimension = Field(description="From its sill.")
    sill: Distance = Field(default=0.0, description="Above the floor below.")


class Wall(Surface):
    """A shear wall between two points."""

    start: str | PlanPoint = Field(alias="from", description="A grid point, or [x, y]; in a plane frame y is 0.")
    end: str | PlanPoint = Field(alias="to", description="Its other end.")
    material: MaterialName = Field(description="What it is made of.")
    thickness: Thickness = Field(description="Across its plane.")
    model: Literal["column", "shell"] | None = Field(
        default=None,
        description="Absent: a wide column if it has no opening and is met only at its grid points, else a shell.",
    )
    openings: tuple[WallOpening, ...] = Field(default=(), description="Doors and windows.")
    group: str | None = Field(default=None, description="Walls of one group, such as a core, get joint resultants.")
    keep_columns: bool = Field(
        default=False, description="By default a wall replaces the grid's columns and beams along it."
    )
    base: Support | None = Field(default=None, description="Absent: the grid's, but a shell on a pinned grid is fixed.")

    @property
    def shell(self) -> bool:
        on_grid = isinstance(self.start, str) and isinstance(self.end, str)
        return self.model == "shell" if self.model else bool(self.openings) or not on_grid

    @property
    def crosses_a_bay(self) -> bool:
        """Whether a wall between two grid points, such as A1 and B2, lies on no grid line."""
        (x_line, y_line), (other_x_line, other_y_line) = (
            (str(point).rstrip(digits), str(point).lstrip(ascii_uppercase)) for point in (self.start, self.end)
        )
        return x_line != other_x_line and y_line != other_y_line


class Slab(Surface):
    """A floor by its outline, on top of each of its storeys. Slabs that touch make one diaphragm."""

    outline: Outline = Field(description="Its corners [x, y], in order.")
    openings: tuple[Outline, ...] = Field(default=(), description="The outline of each.")
    material: MaterialName | None = Field(default=None, description="Needed where it deforms, or for its self-weight.")
    thickness: Thickness | None = Field(default=None, description="Needed with material.")
    rigid: bool = Field(default=True, description="In its own plane.")
    bending: bool = Field(default=False, description="Gives it plate stiffness, as a flat slab needs.")
    loads: SlabLoads | None = Field(default=None, description="They give its mass too.")


class Frame(Frozen):
    """Nodes and members, a grid, walls and slabs, in any mix."""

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
    walls: tuple[Wall, ...] = Field(default=(), description="Wide columns on the grid, or shells anywhere.")
    slabs: tuple[Slab, ...] = Field(default=(), description="In frame3d. A floor without any is one rigid plate.")
    braces: tuple[Brace, ...] = Field(default=(), description="Need a grid.")
    infills: tuple[Infill, ...] = Field(default=(), description="Need a grid.")
    separate: tuple[str, ...] = Field(
        default=(), description="Names or patterns of members and walls that are not joined to what they only touch."
    )
    self_weight: bool = Field(default=False, description=_SELF_WEIGHT)
    self_weight_mass: Modifier = Field(default=1.0, description="How many times the self-weight counts in the mass.")
    lump_mass: bool = Field(default=False, description="Moves the mass between two floors to the nearer one.")
    mesh: Dimension | None = Field(default=None, description="Longest edge of a shell element. Absent: it is chosen.")
    rigid_columns: bool = Field(
        default=True,
        description="False joins a slab to each column at one node, not over its section, as many programs do.",
    )
    mesh_check: bool = Field(default=True, description="Finds the periods again on a second mesh.")
    p_delta: bool = Field(default=False, description="Takes the geometric stiffness of G + ψ2 Q from K. Needs loads.")
    p_delta_factor: Factor = Field(default=1.0, description="Scales that geometric stiffness, as for factored loads.")
    base_level: Coordinate | None = Field(
        default=None, description="z of the foot of storey 1. Absent: 0 if a support is there, else the lowest support."
    )

    @property
    def may_have_shells(self) -> bool:
        """Whether a wall or a slab is meshed, or a plain wall may be once its contacts are known."""
        if any(wall.shell for wall in self.walls) or any(slab.bending or not slab.rigid for slab in self.slabs):
            return True
        # On a bare grid, a wall is met between its grid points only by a beam under it or if it crosses a bay.
        plain = [wall for wall in self.walls if wall.model is None]
        return any(self.members or wall.crosses_a_bay or 1 not in (wall.storeys or (1,)) for wall in plain)


Structure = Shear | GivenMatrix | Cantilever | Frame


def is_loaded(structure: Structure, storeys: Sequence[Storey], loads: Sequence[Load]) -> bool:
    """Self-weight alone is no gravity load where the floors are known only by their masses."""
    if not isinstance(structure, Frame):
        return False
    weighed = structure.self_weight and any(storey.mass is None and storey.loads is None for storey in storeys)
    return bool(loads) or any(slab.loads for slab in structure.slabs) or weighed
