"""What the stiffness stage hands on, and small helpers that every later stage uses on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.shared.labels import FEW
from quakecalc.structure.geometry.draft import WallPlan
from quakecalc.structure.geometry.frame import Frame
from quakecalc.structure.geometry.panels import whole_walls
from quakecalc.structure.geometry.uprights import Upright
from quakecalc.structure.system.reduced import System
from quakecalc.working.expr import Expr


@dataclass(frozen=True)
class Stick:
    """A cantilever's rigidities per storey, and its springs."""

    bending: Expr
    shear_flexibility: Expr | None
    sliding: Expr | None
    rocking: Expr | None


@dataclass(frozen=True, eq=False)
class Skeleton:
    """What only a model with members has."""

    frame: Frame
    rigidity: Matrix
    nodal: sparse.csr_array  # from the independent degrees of freedom to every node's six
    node_numbers: Indices
    walls: Sequence[WallPlan] = ()
    stick: Stick | None = None
    grid: tuple[Sequence[float], Sequence[float]] = ((), ())  # its x and y lines
    uprights: Sequence[Upright] = ()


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

    def walls_along(self, direction: str) -> list[WallPlan]:
        """Those that stand on the ground, within 30° of the direction."""
        walls = self.skeleton.walls if self.skeleton else ()
        along = np.cos if direction == "x" else np.sin
        return whole_walls(wall for wall in walls if wall.on_ground and abs(along(wall.angle)) >= np.cos(np.pi / 6))

    def worked(self, governing: int) -> list[int]:
        """The storeys whose steps are printed."""
        return list(range(self.storeys)) if self.storeys <= FEW else [int(governing)]

    def named(self, symbol: str, direction: str) -> str:
        """`V_{j}` as `V_x,{j}` where there are two directions to tell apart."""
        if len(self.directions) == 1:
            return symbol
        return symbol.replace("_", f"_{direction},", 1) if "_" in symbol else f"{symbol}_{direction}"
