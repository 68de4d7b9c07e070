"""The outline of each beam, column, wall, pier and lintel in a plan or in an elevation. Lengths are in m."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.drawings.parts import BuildingGeometry, DrawnWall, VerticalSection, strips
from quakecalc.stages.drawings.plan_shapes import column_footprints, plan_content
from quakecalc.stages.drawings.projections import left_normals, plan_rotation, rotated
from quakecalc.structure.geometry.walls.wall_panel import Rectangle

# In the order in which they are painted. A wall is a "face" in elevation. A "bar" is a beam or a brace, or a lintel in
# plan. A column is a "post" in plan.
OutlineKind = Literal["face", "wall", "bar", "column", "post"]
_LINTEL_WIDTH = 0.5  # of the wall's thickness: in a plan, this tells a lintel from the piers beside it
_BRACE_SHIFT = 0.45  # m: in a plan, a brace is drawn this far beside the beam that would hide it
_UPRIGHT = 0.02  # rad: a line this close to the vertical reads upwards, whichever way it leans


@dataclass(frozen=True, eq=False)
class MemberOutline:
    """One member in one view."""

    name: str
    kind: OutlineKind
    shape: shapely.Geometry
    line: Matrix  # [end, 2]: its axis, from left to right or upwards. Both ends are one point for a post or a face
    width: float  # across that line
    is_reversed: bool = False  # the line runs from the member's end to its start
    is_labelled: bool = True  # False for a wall with openings, whose piers have the labels

    @property
    def place(self) -> tuple[object, ...]:
        """A key that is equal for the members that stand above one another."""
        return self.kind, *self.line.round(2).ravel().tolist()


@dataclass(frozen=True, eq=False)
class _NamedWall:
    name: str  # of its member
    parts: dict[str, Rectangle]  # its piers and lintels, by name


@dataclass(frozen=True, eq=False)
class MemberOutlines:
    """The members of one building. Its plans are turned to its own axes."""

    building: BuildingGeometry

    @cached_property
    def rotation(self) -> Matrix:
        """Turns global coordinates into a plan's."""
        return plan_rotation(self.building.angle)

    def in_plan(self, storey: int) -> list[MemberOutline]:
        """Return the columns and walls of a storey, and the beams of the floor above. Storey 0 has the ground beams."""
        building = self.building
        names = building.frame.members
        content = plan_content(building, storey)
        outlines = [outline for wall in content.walls for outline in self._wall_in_plan(wall)]
        for member in [*content.beams, *content.braces]:
            line: Matrix = building.axis_ends[member, :, :2] @ self.rotation
            if building.roles[member] == "brace":
                line = _beside(line)
            outlines.append(_strip(names[member], "bar", line, building.sizes[member, 0]))

        ending_here = np.flatnonzero((building.roles == "column") & (building.storeys == storey))
        columns = np.union1d(content.columns, ending_here)
        footprints = rotated(column_footprints(building, columns), self.rotation)
        for column, footprint in zip(columns, footprints, strict=True):
            # The node, and not the axis: an offset may change from storey to storey with the column's size.
            head = building.ends[column, building.ends[column, :, 2].argmax(), :2] @ self.rotation
            outlines.append(MemberOutline(names[column], "post", footprint, np.array([head, head]), width=0.0))
        return outlines

    def in_elevation(self, section: VerticalSection) -> list[MemberOutline]:
        """Return the members that lie in a vertical plane."""
        building = self.building
        outlines = [outline for wall in section.walls for outline in self._wall_in_elevation(wall, section.direction)]
        for role in ("brace", "beam", "column"):
            for member in section.members[building.roles[section.members] == role]:
                line = building.axis_ends[member] @ section.view.T
                across = left_normals(line[1] - line[0]) @ section.view / building.frame.lengths[member]
                depth = np.abs(building.axes[member, 1:] @ across) @ building.sizes[member]
                kind: OutlineKind = "column" if role == "column" else "bar"
                outlines.append(_strip(building.frame.members[member], kind, line, depth))
        return outlines

    def names_in(self, section: VerticalSection) -> list[str]:
        """Return the names of the members that `in_elevation` gives, without the work of their outlines."""
        building = self.building
        is_bar = np.isin(building.roles[section.members], ("brace", "beam", "column"))
        names = [building.frame.members[member] for member in section.members[is_bar]]
        for wall in section.walls:
            names += [self._walls[wall].name, *self._walls[wall].parts]
        return names

    @cached_property
    def _walls(self) -> dict[DrawnWall, _NamedWall]:
        """The drawn walls are the wide columns and then the shell walls, each in the model's order."""
        building = self.building
        wide_columns = np.flatnonzero(building.roles == "wall").tolist()
        named = [_NamedWall(building.frame.members[member], {}) for member in wide_columns]
        shells = building.member_model.shell_mesh
        for panel in shells.panels if shells else ():
            parts = {name: part for name, part in panel.members.items() if name != panel.name}
            named.append(_NamedWall(panel.name, parts))
        return dict(zip(building.walls, named, strict=True))

    def _wall_in_plan(self, wall: DrawnWall) -> Iterator[MemberOutline]:
        named = self._walls[wall]
        if not any(map(_is_pier, named.parts)):
            yield _strip(named.name, "wall", wall.axis @ self.rotation, wall.thickness)
        for name, part in named.parts.items():
            line = wall.points_at([part.left, part.right]) @ self.rotation
            if _is_pier(name):
                yield _strip(name, "wall", line, wall.thickness)
            else:
                yield _strip(name, "bar", line, _LINTEL_WIDTH * wall.thickness)

    def _wall_in_elevation(self, wall: DrawnWall, direction: Vector) -> Iterator[MemberOutline]:
        named = self._walls[wall]
        whole = _face(named.name, wall.in_elevation(direction))
        yield replace(whole, is_labelled=not any(map(_is_pier, named.parts)))
        for name, part in named.parts.items():
            stations = wall.points_at([part.left, part.right]) @ direction
            yield _face(
                name, shapely.box(stations.min(), wall.foot + part.bottom, stations.max(), wall.foot + part.top)
            )


def _is_pier(name: str) -> bool:
    return name.rpartition("/")[2].startswith("P")


def _face(name: str, shape: shapely.Geometry) -> MemberOutline:
    middle = shapely.get_coordinates(shape.envelope.centroid)
    return MemberOutline(name, "face", shape, middle.repeat(2, axis=0), width=0.0)


def _runs_backwards(line: Matrix) -> bool:
    """Return whether a line runs against the text that is written along it."""
    dx, dy = line[1] - line[0]
    is_upright = abs(dx) <= _UPRIGHT * math.hypot(dx, dy)
    return bool(dy < 0 if is_upright else dx < 0)


def _beside(line: Matrix) -> Matrix:
    start, end = line[::-1] if _runs_backwards(line) else line
    return line + _BRACE_SHIFT * left_normals(end - start) / max(math.dist(start, end), 1e-9)


def _strip(name: str, kind: OutlineKind, line: Matrix, width: float) -> MemberOutline:
    is_reversed = _runs_backwards(line)
    return MemberOutline(
        name=name,
        kind=kind,
        shape=strips(line[None], width)[0],
        line=line[::-1] if is_reversed else line,
        width=float(width),
        is_reversed=is_reversed,
    )
