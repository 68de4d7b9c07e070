"""The blocks of a project file that describe the building."""

from typing import Literal

from pydantic import Field

from quakecalc.project.quantities import Frozen

Release = Literal["T", "My", "Mz"]


class Material(Frozen):
    E: float | None = None  # exactly one of E and class
    concrete_class: str | None = Field(None, alias="class")  # normalised to "C30/37"; one of CONCRETE_MODULI
    poisson: float = 0.2
    G: float | None = None
    unit_weight: float | None = None  # kN/m3; with self_weight it is needed unless class is given (then 25)


# EN 1992-1-1 Table 3.1, Ecm in GPa.
CONCRETE_MODULI = {
    "C12/15": 27, "C16/20": 29, "C20/25": 30, "C25/30": 31, "C30/37": 33, "C35/45": 34, "C40/50": 35,
    "C45/55": 36, "C50/60": 37, "C55/67": 38, "C60/75": 39, "C70/85": 41, "C80/95": 42, "C90/105": 44,
}  # fmt: skip


class Section(Frozen):
    """Rectangle (b, h), T (web b, overall h, flange bf, hf), circle (d), or general (no dimensions).

    A, Iy, Iz, J or Av beside dimensions replace the computed value.
    """

    material: str
    b: float | None = None
    h: float | None = None
    bf: float | None = None
    hf: float | None = None
    d: float | None = None
    A: float | None = None
    Iy: float | None = None
    Iz: float | None = None
    J: float | None = None  # 0 is allowed
    Av: float | None = None
    shear: bool = False  # needs dimensions or Av
    stiffness_factor: float = 1.0
    cracked: bool = False  # the 0.5 of 4.3.1(7); not together with stiffness_factor


class Loads(Frozen):
    permanent: float  # kN/m2
    imposed: float = 0.0
    area: float
    psi_e: float | None = None  # with imposed > 0, exactly one of psi_e and category
    category: Literal["A", "B", "C", "D", "E", "F", "G", "H"] | None = None
    occupancy: Literal["roof", "correlated", "independent"] | None = None  # needed for categories A to C


class Storey(Frozen):
    """`repeat` is expanded on loading: the project has one Storey per storey."""

    height: float
    mass: float | None = None  # exactly one of mass (0 is allowed) and loads
    loads: Loads | None = None
    centre: tuple[float, float] | None = None  # these three in frame3d only
    plan: tuple[float, float] | None = None
    polar_inertia: float | None = None
    rigid: bool = True  # false in frames only


class Shear(Frozen):
    type: Literal["shear"]
    stiffness: tuple[float, ...]  # one per storey; a single value is repeated on loading


class GivenMatrix(Frozen):
    type: Literal["matrix"]
    stiffness: tuple[tuple[float, ...], ...] | None = None  # exactly one; square, symmetric, positive definite
    flexibility: tuple[tuple[float, ...], ...] | None = None


class Foundation(Frozen):
    sliding: float | None = None  # kN/m; absent is rigid
    rocking: float | None = None  # kNm/rad


class Cantilever(Frozen):
    type: Literal["cantilever"]
    section: str | tuple[str, ...]  # a list has one name per storey
    foundation: Foundation = Foundation()
    self_weight: bool = False


class Releases(Frozen):
    start: tuple[Release, ...] = ()  # a plane frame has My only
    end: tuple[Release, ...] = ()


class MemberOptions(Frozen):
    section: str | None = None
    type: Literal["beam", "truss"] = "beam"
    releases: Releases = Releases()
    end_zones: tuple[float, float] = (0.0, 0.0)  # rigid lengths at start and end
    roll: float = 0.0  # about local x; frame3d only; a bare value beyond 2 pi is refused as probably degrees


class Member(MemberOptions):
    nodes: tuple[str, str]  # names of `nodes`, or grid nodes such as A1-3 (A-3 in a plane frame; level 0 is the base)
    section: str


class Springs(Frozen):
    """Per direction a stiffness, `fixed` or `free`. A plane frame has ux, uz and ry."""

    ux: float | Literal["fixed", "free"] = "fixed"
    uy: float | Literal["fixed", "free"] = "fixed"
    uz: float | Literal["fixed", "free"] = "fixed"
    rx: float | Literal["fixed", "free"] = "fixed"
    ry: float | Literal["fixed", "free"] = "fixed"
    rz: float | Literal["fixed", "free"] = "fixed"


Support = Literal["fixed", "pinned"] | Springs


class Grid(Frozen):
    x: tuple[float, ...]  # strictly increasing
    y: tuple[float, ...] | None = None  # needed in frame3d, refused in frame2d
    columns: str | tuple[str, ...]  # a list has one name per storey
    beams: str | tuple[str, ...] | None = None
    base: Support = "fixed"
    override: dict[str, MemberOptions] = {}  # by member name or pattern, as C-A1-* or B-*-[4-6]; a bare name is a section
    remove: tuple[str, ...] = ()  # member names or patterns


class Panel(Frozen):
    start: str = Field(alias="from")  # grid points: A1, or A in a plane frame
    end: str = Field(alias="to")
    storeys: tuple[int, ...] | None = None  # counted from 1, no repeats; absent or `all` is every storey; "2-6" is a range
    material: str
    thickness: float


class Wall(Panel):
    stiffness_factor: float = 1.0
    cracked: bool = False
    keep_columns: bool = False  # by default a wall replaces the grid's columns and beams along it
    base: Support | None = None  # default: the grid's


class Infill(Panel):
    width: float | None = None  # of the strut; absent: Mainstone's formula


class Frame(Frozen):
    type: Literal["frame2d", "frame3d"]
    nodes: dict[str, tuple[float, ...]] = {}  # names are text even when typed as numbers; [x, z] or [x, y, z]
    members: dict[str, Member] = {}
    supports: dict[str, Support] = {}
    node_masses: dict[str, float] = {}
    grid: Grid | None = None
    walls: tuple[Wall, ...] = ()  # walls and infills need a grid
    infills: tuple[Infill, ...] = ()
    self_weight: bool = False
    base_level: float | None = None  # z of the foot of storey 1; default 0 if a support is there, else the lowest support


Structure = Shear | GivenMatrix | Cantilever | Frame
