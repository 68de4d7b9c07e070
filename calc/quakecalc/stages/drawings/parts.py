"""The building's parts as every view needs them: its axes, its walls, its floors and its members' sizes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.drawings.projections import turned
from quakecalc.stages.shared.analysis_model import Model, Skeleton, SlabOutline
from quakecalc.structure.geometry.frame import NEAR, Frame, local_axes
from quakecalc.structure.geometry.grid import line_name
from quakecalc.structure.geometry.wall_panel import Rectangle
from quakecalc.working.message import Message, notation, say

PLAIN_SLAB = 0.2  # m: a floor whose thickness is not given is drawn with this
LONGEST_NAME = 14
IN_PLANE = 2 * NEAR


@dataclass(frozen=True, eq=False)
class Wall:
    """One storey of a shell wall or a wide column."""

    name: str
    storey: int  # from 1
    axis: Matrix  # [start or end, xy]
    foot: float
    head: float
    thickness: float
    openings: Sequence[Rectangle] = ()

    @property
    def length(self) -> float:
        return math.dist(*self.axis)

    def place(self, at: Vector | Sequence[float]) -> Matrix:
        return self.axis[0] + np.outer(at, self.axis[1] - self.axis[0]) / self.length

    @cached_property
    def face(self) -> shapely.Geometry:
        """Along it from its start, and z."""
        holes = [shapely.box(o.left, self.foot + o.bottom, o.right, self.foot + o.top) for o in self.openings]
        whole = shapely.box(0, self.foot, self.length, self.head)
        return shapely.set_precision(whole, 1e-6).difference(shapely.union_all(holes, grid_size=1e-6))

    def seen(self, direction: Vector) -> shapely.Geometry:
        """Its face in an elevation that runs along a direction in plan."""
        return shapely.transform(self.face, lambda sz: np.column_stack([self.place(sz[:, 0]) @ direction, sz[:, 1]]))


@dataclass(frozen=True, eq=False)
class Section:
    """A vertical plane through the building."""

    angle: float
    offset: float  # to the left of the origin, looking along it
    members: Indices
    walls: Sequence[Wall]

    @property
    def direction(self) -> Vector:
        return turned(self.angle)[:, 0]

    @property
    def view(self) -> Matrix:
        return np.array([[*self.direction, 0.0], [0.0, 0.0, 1.0]])


def short(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else f"{name[:10]}…{name[-3:]}"


def centimetres(length: float) -> float:
    return round(100 * float(length), 1)


def slab_shape(slab: SlabOutline) -> shapely.Geometry:
    rings = [shapely.Polygon(ring) for ring in slab.rings]
    solid, holes = (shapely.union_all([r for r in rings if r.exterior.is_ccw == sense]) for sense in (True, False))
    return solid.difference(holes)


def strips(ends: Matrix, widths: Vector | float) -> Matrix:
    """Rectangles, as polygons, on the lines [line, end, 2]."""
    span = ends[:, 1] - ends[:, 0]
    aside = span[:, ::-1] * (-1, 1) * (widths / np.hypot(*span.T).clip(min=1e-9) / 2)[:, None]
    return shapely.polygons(ends[:, [0, 1, 1, 0]] + aside[:, None] * np.array([[-1], [-1], [1], [1]]))


@dataclass(frozen=True, eq=False)
class Building:
    model: Model

    @property
    def skeleton(self) -> Skeleton:
        assert self.model.skeleton
        return self.model.skeleton

    @property
    def frame(self) -> Frame:
        return self.skeleton.frame

    @cached_property
    def ends(self) -> Matrix:
        """[member, end, xyz]."""
        return self.frame.xyz[self.frame.ends]

    @cached_property
    def axes(self) -> Matrix:
        return local_axes(self.frame)

    @cached_property
    def storeys(self) -> Indices:
        """Per member, from 1: that of its upper end."""
        return self.frame.storey_of[self.frame.ends].max(axis=1) + 1

    @cached_property
    def roles(self) -> np.ndarray:
        """Per member: column, beam, brace, or its kind."""
        kinds = np.array(self.frame.kinds)
        bar, level = np.isin(kinds, ("beam", "truss")), np.abs(self.frame.spans[:, 2]) <= NEAR
        beam = (kinds == "beam") | (bar & level)
        return np.select([bar & self.frame.upright, beam, bar], ["column", "beam", "brace"], kinds)

    @cached_property
    def sizes(self) -> Matrix:
        """[member, b or h]; a side that is not known is taken as the other, or as slender."""
        known = self.skeleton.sections
        sizes = np.array([(known[s].b, known[s].h) if s in known else (0.0, 0.0) for s in self.frame.sections])
        return np.where(sizes > 0, sizes, sizes.max(axis=1, keepdims=True).clip(min=0.05))

    def section_label(self, member: int) -> Message:
        name = self.frame.sections[member]
        outer = self.skeleton.sections[name]
        if outer.shape == "rectangle":
            return notation("{b}×{h}", b=centimetres(outer.b), h=centimetres(outer.h))
        if outer.shape == "circle":
            return notation("Ø{d}", d=centimetres(outer.h))
        return notation("{name}", name=outer.profile or short(name))

    @cached_property
    def labels(self) -> dict[str, str]:
        """By section, its label as plain text."""
        members = {name: i for i, name in enumerate(self.frame.sections) if name in self.skeleton.sections}
        return {name: self.section_label(i).english() for name, i in members.items()}

    @cached_property
    def walls(self) -> list[Wall]:
        frame, found = self.frame, []
        for i in np.flatnonzero(self.roles == "wall").tolist():
            (thickness, length), (foot, head), roll = self.sizes[i], self.ends[i], frame.roll[i]
            axis = foot[:2] + np.outer((-length / 2, length / 2), (math.cos(roll), math.sin(roll)))
            name = frame.members[i].rpartition("-")[0]
            found.append(Wall(name, int(self.storeys[i]), axis, foot[2], head[2], thickness))
        number = {name: i for i, name in enumerate(frame.members)}
        for panel in self.skeleton.shells.panels if self.skeleton.shells else ():
            thickness = self.sizes[number[next(iter(panel.members))], 0]
            foot, head = frame.levels[panel.storey - 1 : panel.storey + 1]
            name = panel.name.rpartition("-")[0]
            found.append(Wall(name, panel.storey, panel.axis, foot, head, thickness, panel.openings))
        return found

    @cached_property
    def floors(self) -> list[list[tuple[shapely.Geometry, float]]]:
        """Per storey its slabs with their thickness, or else the outline of its bays."""
        found: list[list[tuple[shapely.Geometry, float]]] = [[] for _ in range(self.model.storeys)]
        for slab in self.skeleton.slabs:
            found[slab.storey - 1].append((slab_shape(slab), slab.thickness or PLAIN_SLAB))
        for floor, outline in zip(found, self.model.outlines, strict=False):
            floor += [(outline, PLAIN_SLAB)] if not floor and outline.area else []
        return found

    @cached_property
    def lines(self) -> Matrix:
        """[line, end, xy] of the walls and of the members that have a length in plan."""
        lying = self.ends[np.isin(self.roles, ("beam", "brace", "infill")), :, :2]
        lines = np.concatenate([lying, np.reshape([wall.axis for wall in self.walls], (-1, 2, 2))])
        return lines[np.hypot(*(lines[:, 1] - lines[:, 0]).T) > NEAR]

    @cached_property
    def angle(self) -> float:
        """Of the building's own axes from x, within 45°: the direction of most of its beams, walls and edges."""
        edges = [np.diff(ring, axis=0) for slab in self.skeleton.slabs for ring in slab.rings]
        spans = np.vstack([self.lines[:, 1] - self.lines[:, 0], *edges])
        if len(self.skeleton.grid[0]) or not len(spans):
            return 0.0
        angles = (np.arctan2(spans[:, 1], spans[:, 0]) + np.pi / 4 + 1e-9) % (np.pi / 2) - np.pi / 4 - 1e-9
        alike = np.unique(angles.round(3), return_inverse=True)[1]
        angle = float(np.median(angles[alike == np.bincount(alike, np.hypot(*spans.T)).round(6).argmax()]))
        return angle if abs(angle) > 1e-3 else 0.0

    @cached_property
    def grid(self) -> list[list[tuple[str, float]]]:
        """The names and places of the lines across x, and across y."""
        xs, ys = self.skeleton.grid
        return [[(line_name(i), x) for i, x in enumerate(xs)], [(str(i + 1), y) for i, y in enumerate(ys)]]

    def sections(self, direction: str) -> list[Section]:
        """The planes of frames, walls and rows of columns that run nearer to this direction than to the other."""
        lines, main = self.lines, self.angle + "xy".index(direction) * np.pi / 2
        span = lines[:, 1] - lines[:, 0]
        angles = (np.arctan2(span[:, 1], span[:, 0]) + np.pi / 4 + 1e-6) % np.pi - np.pi / 4 - 1e-6
        angles = np.where(np.abs(angles - main) < 1e-3, main, angles)
        wanted = (angles < np.pi / 4 - 1e-6) == (direction == "x")
        posts = self.ends[self.roles == "column", 0, :2]
        angles, points = np.append(angles[wanted], np.full(len(posts), main)), np.vstack([lines[wanted, 0], posts])
        origin = self.frame.xyz[0, :2]  # survey coordinates would turn a rounded angle into metres
        offsets = ((points - origin) * np.column_stack([-np.sin(angles), np.cos(angles)])).sum(axis=1)
        first = np.unique(np.column_stack([angles.round(3), offsets.round(2)]) + 0.0, axis=0, return_index=True)[1]
        axes, found = np.reshape([wall.axis for wall in self.walls], (-1, 2, 2)), []
        for angle, point in zip(angles[first], points[first], strict=True):
            normal = turned(angle)[:, 1]
            members, walls = (
                np.flatnonzero((np.abs((xy - point) @ normal) <= IN_PLANE).all(axis=1))
                for xy in (self.ends[:, :, :2], axes)
            )
            found.append(Section(float(angle), float(point @ normal), members, [self.walls[k] for k in walls]))
        return found

    def grid_along(self, section: Section) -> list[tuple[str, float]]:
        """The lines that a section crosses squarely."""
        return next((self.grid[k] for k in (0, 1) if abs(section.direction[k]) > 1 - 1e-9), [])

    def title(self, section: Section) -> Message:
        for k, offset in enumerate((-section.offset, section.offset)):
            if abs(section.direction[1 - k]) > 1 - 1e-9:
                place = notation("{axis} = {offset} m", axis="xy"[k], offset=round(offset, 3) + 0.0)
                names = [name for name, at in self.grid[k] if abs(at - offset) <= NEAR]
                return say("Line {name}, {place}", name=names[0], place=place) if names else place
        points = [*(wall.axis[0] for wall in section.walls), *self.ends[section.members, 0, :2]]
        x, y = min(points, key=lambda point: point @ section.direction).round(2) + 0.0
        return say(
            "From ({x}; {y}) at {angle}° to x", x=float(x), y=float(y), angle=round(math.degrees(section.angle), 1)
        )
