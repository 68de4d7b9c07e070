"""What the stiffness stage hands on, and small helpers that every later stage uses on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.errors import Key
from quakecalc.stages.shared.labels import FEW
from quakecalc.structure.geometry.draft import WallPlan
from quakecalc.structure.geometry.frame import Frame
from quakecalc.structure.geometry.uprights import Upright
from quakecalc.structure.geometry.wall_panel import WallPanel
from quakecalc.structure.loads.distribution import Lines
from quakecalc.structure.loads.take_down import TakeDown
from quakecalc.structure.system.diaphragm_rows import Diaphragm
from quakecalc.structure.system.readings import Groups
from quakecalc.structure.system.reduced import System
from quakecalc.structure.system.response import Response
from quakecalc.working.expr import Expr


@dataclass(frozen=True)
class Stick:
    """A cantilever's rigidities per storey, and its springs."""

    bending: Expr
    shear_flexibility: Expr | None
    sliding: Expr | None
    rocking: Expr | None


@dataclass(frozen=True)
class Outer:
    """A section as it is built, before any factor."""

    material: str
    area: float
    b: float  # along local y: a wall's thickness
    h: float
    solid: bool
    concrete: bool
    shape: str = ""  # rectangle, circle, T, I, box, tube or angle; empty where it has no dimensions
    profile: str = ""  # a rolled section's name


@dataclass(frozen=True, eq=False)
class Shells:
    size: float  # the longest edge that was asked for
    xyz: Matrix  # of every node; the frame's come first
    panels: Sequence[WallPanel]
    wall_quads: Sequence[Indices]  # per panel
    floors: Sequence[int]  # those that are meshed, from 1
    floor_quads: Sequence[Indices]

    @property
    def longest_edge(self) -> float:
        corners = self.xyz[np.vstack([*self.wall_quads, *self.floor_quads])]
        return round(float(np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max()), 9)

    @property
    def elements(self) -> int:
        return sum(map(len, (*self.wall_quads, *self.floor_quads)))


@dataclass(frozen=True, eq=False)
class SlabOutline:
    name: str
    entry: int
    storey: int  # from 1
    rings: Sequence[Matrix]  # closed; openings run clockwise
    rigid: bool
    bending: bool
    thickness: float = 0.0  # where it is given
    loads: tuple[float, float] = (0.0, 0.0)  # G and Q per m², as given


@dataclass(frozen=True, eq=False)
class Statics:
    """Gravity is solved with the stiffness, whose factors it shares and which p_delta makes depend on it."""

    responses: Sequence[Response]  # to G, Q and ψ2 Q; their storey and diaphragm motions are left at zero
    take_down: TakeDown
    lines: Lines  # every load along a member, the slabs' shares included
    stated: Sequence[bool]  # per storey, whether it gives its own mass
    weight_counts: float  # times that self-weight counts in the mass
    p_delta: bool


@dataclass(frozen=True, eq=False)
class Skeleton:
    """What only a model with members has."""

    frame: Frame
    rigidity: Matrix
    nodal: sparse.csr_array  # from the independent degrees of freedom to every node's six
    node_numbers: Indices
    plain: Mask  # per member: it is one element, not cut by a mesh and not a cut through one
    walls: Sequence[WallPlan] = ()
    stick: Stick | None = None
    grid: tuple[Sequence[float], Sequence[float]] = ((), ())  # its x and y lines
    uprights: Sequence[Upright] = ()
    sections: Mapping[str, Outer] = field(default_factory=dict)
    keys: Sequence[Key] = ()  # per member, where the project file has it
    groups: Groups = field(default_factory=dict)
    shells: Shells | None = None
    slabs: Sequence[SlabOutline] = ()
    line_loads: Matrix | None = None  # [member, G or Q] as given, without self-weight or slabs
    point_loads: Matrix | None = None  # [node, G or Q]
    floor_ties: Sequence[int] = ()  # members within a rigid floor whose axial forces are found by statics


@dataclass(frozen=True, eq=False)
class Model:
    system: System
    heights: Expr
    masses: Expr
    gravity: Expr
    skeleton: Skeleton | None = None
    plans: Matrix | None = None  # [storey, 2]
    polar_inertia: Vector | None = None
    floor_data: dict[str, Expr] | None = None  # spatial models: the floors' flexibilities and eccentricities
    flexibility: Matrix | None = None  # when the model was given by it
    basements: int = 0  # storeys of a rigid basement, from the bottom
    floor_shapes: Sequence[str] = ()  # as hexadecimal WKB, which the cache can hold
    diaphragms: Sequence[Diaphragm] = ()  # of a model with members; without slabs, one to a floor
    statics: Statics | None = None

    @cached_property
    def outlines(self) -> list[shapely.Geometry]:
        """Per storey of a spatial model, the real floor; empty where it has no area."""
        return list(shapely.from_wkb(list(self.floor_shapes)))

    @property
    def storeys(self) -> int:
        return self.system.layout.storeys

    @property
    def directions(self) -> tuple[str, ...]:
        return self.system.layout.directions

    @property
    def height(self) -> float:
        return float(self.heights.value.sum())

    @property
    def elevations(self) -> Vector:
        return self.system.levels - self.system.levels[0]

    @property
    def frame(self) -> Frame | None:
        """The frame, unless the model is a single stick."""
        return self.skeleton.frame if self.skeleton and not self.skeleton.stick else None

    def nodal(self, displacement: Vector) -> Matrix:
        assert self.skeleton
        return (self.skeleton.nodal @ (self.system.operator.expansion @ displacement)).reshape(-1, 6)

    def worked(self, governing: int) -> list[int]:
        """The storeys whose steps are printed."""
        return list(range(self.storeys)) if self.storeys <= FEW else [int(governing)]

    def named(self, symbol: str, direction: str) -> str:
        """`V_{j}` as `V_x,{j}` where there are two directions to tell apart."""
        if len(self.directions) == 1:
            return symbol
        return symbol.replace("_", f"_{direction},", 1) if "_" in symbol else f"{symbol}_{direction}"
