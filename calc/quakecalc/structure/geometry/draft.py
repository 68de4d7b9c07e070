"""A structure while it is drawn: grids, walls and typed nodes add to it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.errors import Fault, Key
from quakecalc.project.schema.building import MemberOptions, Support

Point = tuple[float, float, float]


# An arm ties a wide column to the grid, and an edge takes loads to a shell wall's top. The last three stand for cuts.
Kind = Literal["beam", "truss", "wall", "infill", "arm", "edge", "shell", "pier", "lintel"]
NOTICED = 1e-4  # m: a join that moves less is only round-off


PLAIN = MemberOptions()


@dataclass(frozen=True)
class Bar:
    start: str
    end: str
    section: str
    kind: Kind
    key: Key
    options: MemberOptions = PLAIN


@dataclass(frozen=True)
class WallSection:
    """Shared by equal walls."""

    entry: int  # of the first of them, in `structure.walls`
    wall: str
    length: float


@dataclass(frozen=True)
class Arm:
    """The stiff bars from a wide column's axis to the grid points along it."""

    wall_section: str
    storey_height: float


@dataclass(frozen=True)
class InfillPanel:
    name: str
    entry: int
    span: float
    angle: float
    storey_height: float
    columns: tuple[Bar | None, ...]
    beams: tuple[Bar | None, ...]

    @property
    def section(self) -> str:
        return f"strut {self.name}"


@dataclass(frozen=True)
class WallPlan:
    """One wall as the Eurocode's rules see it."""

    name: str
    length: float
    thickness: float
    angle: float  # from x
    height: float
    on_ground: bool


@dataclass(frozen=True)
class Rectangle:
    """In a wall, from its start and its foot."""

    left: float
    right: float
    bottom: float
    top: float


@dataclass(frozen=True, eq=False)
class ShellPanel:
    """One storey of a shell wall."""

    name: str
    entry: int
    storey: int  # from 1
    axis: Matrix  # [start or end, xy]
    openings: Sequence[Rectangle]
    base: str  # fixed, pinned, or empty where it is not on the ground
    members: Mapping[str, Rectangle] = field(default_factory=dict)  # itself, its piers and its lintels

    @property
    def length(self) -> float:
        return math.dist(*self.axis)

    @property
    def direction(self) -> Vector:
        return (self.axis[1] - self.axis[0]) / self.length

    def place(self, at: float) -> Vector:
        return self.axis[0] + at * self.direction


@dataclass(frozen=True, eq=False)
class SlabPiece:
    """One floor of a slab."""

    name: str
    entry: int
    storey: int  # from 1
    shape: shapely.Geometry
    rigid: bool
    bending: bool

    @property
    def meshed(self) -> bool:
        return self.bending or not self.rigid


@dataclass
class Draft:
    spatial: bool
    levels: Sequence[float]  # z of the base and of every floor
    nodes: dict[str, Point] = field(default_factory=dict)
    bars: dict[str, Bar] = field(default_factory=dict)
    supports: dict[str, Support] = field(default_factory=dict)
    masses: dict[str, float] = field(default_factory=dict)
    typed: set[str] = field(default_factory=set)  # nodes that the user listed, which must not be left loose
    wall_sections: dict[str, WallSection] = field(default_factory=dict)  # by the name that their bars carry
    arms: dict[str, Arm] = field(default_factory=dict)
    infills: list[InfillPanel] = field(default_factory=list)
    walls: list[WallPlan] = field(default_factory=list)
    wide_walls: dict[str, tuple[int, Matrix]] = field(default_factory=dict)  # by member, its storey and its axis
    shells: list[ShellPanel] = field(default_factory=list)
    shell_sections: dict[str, tuple[int, float]] = field(default_factory=dict)  # by name, the wall's entry and a depth
    followers: set[str] = field(default_factory=set)  # nodes on the axes of cuts
    tops: dict[str, list[str]] = field(default_factory=dict)  # by wall member, the bars along its top
    groups: dict[str, list[str]] = field(default_factory=dict)
    slabs: list[SlabPiece] = field(default_factory=list)
    splices: dict[str, Point] = field(default_factory=dict)  # by beam, where braces meet it
    renamed: dict[str, str] = field(default_factory=dict)  # grid nodes that took a typed node's name
    joins: dict[Key, float] = field(default_factory=dict)  # by entry, the widest gap that was closed
    faults: list[Fault] = field(default_factory=list)

    @property
    def used(self) -> set[str]:
        return {node for bar in self.bars.values() for node in (bar.start, bar.end)}

    def beam_lines(self, z: float | None = None) -> Matrix:
        """[line, end, xy] of the level beams and wide columns, at one height or at all."""
        bars = [bar for bar in self.bars.values() if bar.kind in ("beam", "arm")]
        ends = np.array([(self.nodes[bar.start], self.nodes[bar.end]) for bar in bars]).reshape(-1, 2, 3)
        level = np.abs(ends[:, :, 2] - (ends[:, :1, 2] if z is None else z)).max(axis=1, initial=0.0) < NOTICED
        return np.unique(ends[level, :, :2], axis=0)

    def note_join(self, key: Key, gap: float) -> None:
        if gap > NOTICED:
            self.joins[key] = max(float(gap), self.joins.get(key, 0.0))
