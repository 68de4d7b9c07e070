"""The building's geometry as the drawings need it: its axes, walls, floors and members' sizes.

Lengths are in m and angles in rad. Labels of sections are in cm.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.building.structural_model import MemberModel, SlabOutline, StructuralModel
from quakecalc.stages.drawings.projections import left_normals, plan_rotation
from quakecalc.structure.geometry.drawing.grid import line_name
from quakecalc.structure.geometry.frame import NEAR, FrameGeometry, local_axes
from quakecalc.structure.geometry.walls.wall_panel import Rectangle
from quakecalc.working.message import Message, notation, say

DEFAULT_SLAB_THICKNESS = 0.2  # m: drawn where a floor's thickness is not given
LEAST_MEMBER_SIZE = 0.05  # m: drawn where neither side of a section is known
LONGEST_NAME = 14  # characters
PLANE_TOLERANCE = 2 * NEAR  # m: a part this close to a vertical plane lies in it
SAME_ANGLE = 1e-3  # rad


@dataclass(frozen=True, eq=False)
class DrawnWall:
    """One storey of a shell wall or of a wide column."""

    name: str  # without the storey's number
    storey: int  # from 1
    axis: Matrix  # [start or end, xy]
    foot: float  # z
    head: float  # z
    thickness: float
    openings: Sequence[Rectangle] = ()  # measured from the wall's start and its foot
    offset: tuple[float, ...] = (0.0, 0.0)  # xy, from the line of its nodes to `axis`
    secondary: bool = False

    @property
    def length(self) -> float:
        """The length in plan, in m."""
        return math.dist(*self.axis)

    def points_at(self, distances: Vector | Sequence[float]) -> Matrix:
        """Return the points [point, xy] on the wall's axis at these distances from its start."""
        start, end = self.axis
        return start + np.outer(distances, end - start) / self.length

    @cached_property
    def face(self) -> shapely.Geometry:
        """The wall less its openings. The coordinates are the distance from its start, and z."""
        holes = []
        for opening in self.openings:
            holes.append(shapely.box(opening.left, self.foot + opening.bottom, opening.right, self.foot + opening.top))
        whole = shapely.set_precision(shapely.box(0, self.foot, self.length, self.head), 1e-6)
        return whole.difference(shapely.union_all(holes, grid_size=1e-6))

    def in_elevation(self, direction: Vector) -> shapely.Geometry:
        """Return the wall's face as seen in an elevation that runs along a unit vector in plan."""

        def project(points: Matrix) -> Matrix:
            distances, z = points.T
            return np.column_stack([self.points_at(distances) @ direction, z])

        return shapely.transform(self.face, project)


@dataclass(frozen=True, eq=False)
class VerticalSection:
    """A vertical plane through the building, with the members and walls that lie in it."""

    angle: float  # in plan, from x
    offset: float  # to the left of the origin, looking along the plane
    members: Indices
    walls: Sequence[DrawnWall]

    @property
    def direction(self) -> Vector:
        """The unit vector along the plane, in plan."""
        return plan_rotation(self.angle)[:, 0]

    @property
    def view(self) -> Matrix:
        """The projection [2, xyz] onto the plane: `xyz @ view.T` is the distance along it, and z."""
        return np.array([[*self.direction, 0.0], [0.0, 0.0, 1.0]])

    def runs_along(self, axis: int) -> bool:
        """Return whether the plane is parallel to x (axis 0) or to y (axis 1)."""
        return bool(abs(self.direction[axis]) > 1 - 1e-9)


@dataclass(frozen=True, eq=False)
class DrawnSlab:
    """A slab, or the outline of a floor that has none."""

    shape: shapely.Geometry  # in plan
    thickness: float


def short_name(name: str) -> str:
    """Return the name, without its middle if it is too long for a label."""
    if len(name) <= LONGEST_NAME:
        return name
    return f"{name[:10]}…{name[-3:]}"


def without_storey(name: str) -> str:
    """Return a wall's name without the number of the storey: `W1` for `W1-3`."""
    return name.rpartition("-")[0]


def centimetres(length: float) -> float:
    """Return a length in m as cm, rounded for a label."""
    return round(100 * float(length), 1)


def slab_shape(slab: SlabOutline) -> shapely.Geometry:
    """Return the slab's area in plan, less its openings."""
    polygons = [shapely.Polygon(ring) for ring in slab.rings]
    solids = [polygon for polygon in polygons if polygon.exterior.is_ccw]
    openings = [polygon for polygon in polygons if not polygon.exterior.is_ccw]
    return shapely.union_all(solids).difference(shapely.union_all(openings))


def strips(ends: Matrix, widths: Vector | float) -> Matrix:
    """Return a rectangular polygon of the given width centred on each of the lines [line, end, 2]."""
    spans = ends[:, 1] - ends[:, 0]
    lengths = np.hypot(*spans.T).clip(min=1e-9)
    to_left_edge = left_normals(spans) * (widths / lengths / 2)[:, None]
    corner_sides = np.array([[-1], [-1], [1], [1]])
    corners = ends[:, [0, 1, 1, 0]] + to_left_edge[:, None] * corner_sides
    return shapely.polygons(corners)


def _lying_in_plane(lines: Matrix, point: Vector, normal: Vector) -> Indices:
    """Return which of the lines [line, end, xy] have both ends in the vertical plane through a point."""
    distances = np.abs((lines - point) @ normal)
    return np.flatnonzero((distances <= PLANE_TOLERANCE).all(axis=1))


@dataclass(frozen=True, eq=False)
class BuildingGeometry:
    """The geometry of a model that has members, worked out when a drawing first asks for it."""

    model: StructuralModel

    @property
    def member_model(self) -> MemberModel:
        """The model's members, walls and slabs."""
        assert self.model.member_model
        return self.model.member_model

    @property
    def frame(self) -> FrameGeometry:
        """The model's nodes and members."""
        return self.member_model.frame

    @property
    def line_loads(self) -> Matrix:
        """The input's loads on members, [member, G or Q], in kN/m."""
        assert self.member_model.line_loads is not None
        return self.member_model.line_loads

    @property
    def point_loads(self) -> Matrix:
        """The input's loads on nodes, [node, G or Q], in kN."""
        assert self.member_model.point_loads is not None
        return self.member_model.point_loads

    @cached_property
    def ends(self) -> Matrix:
        """The coordinates of the members' ends, [member, end, xyz]."""
        return self.frame.xyz[self.frame.ends]

    @cached_property
    def axis_ends(self) -> Matrix:
        """As `ends`, but of the members' own axes, which offsets move from the nodes."""
        return self.frame.axis_ends

    @cached_property
    def axes(self) -> Matrix:
        """The members' local axes as unit vectors, [member, local axis, xyz]."""
        return local_axes(self.frame)

    @cached_property
    def storeys(self) -> Indices:
        """The storey of each member's upper end, from 1."""
        return self.frame.storey_numbers

    @cached_property
    def roles(self) -> np.ndarray:
        """What each member is drawn as: "column", "beam", "brace", or else its kind, such as "wall" or "infill"."""
        kinds = np.array(self.frame.kinds)
        is_bar = np.isin(kinds, ("beam", "truss"))
        is_level = np.abs(self.frame.spans[:, 2]) <= NEAR
        is_column = is_bar & self.frame.is_column_or_wall
        is_beam = (kinds == "beam") | (is_bar & is_level)
        return np.select([is_column, is_beam, is_bar], ["column", "beam", "brace"], kinds)

    @cached_property
    def sizes(self) -> Matrix:
        """The sides of the sections, [member, b or h]. An unknown side is taken as the other one, or as slender."""
        sides = {name: (section.b, section.h) for name, section in self.member_model.gross_sections.items()}
        sizes = np.array([sides.get(name, (0.0, 0.0)) for name in self.frame.sections])
        fallback = sizes.max(axis=1, keepdims=True).clip(min=LEAST_MEMBER_SIZE)
        return np.where(sizes > 0, sizes, fallback)

    def section_label(self, member: int) -> Message:
        """Return the label of a member's section: its size in cm, its profile or its name."""
        name = self.frame.sections[member]
        section = self.member_model.gross_sections[name]
        if section.shape == "rectangle":
            return notation("{b}×{h}", b=centimetres(section.b), h=centimetres(section.h))
        if section.shape == "circle":
            return notation("Ø{d}", d=centimetres(section.h))
        return notation("{name}", name=section.profile or short_name(name))

    @cached_property
    def section_texts(self) -> dict[str, str]:
        """The label of each section as plain text, by the section's name."""
        texts = {}
        for member, name in enumerate(self.frame.sections):
            if name in self.member_model.gross_sections and name not in texts:
                texts[name] = self.section_label(member).english()
        return texts

    @cached_property
    def walls(self) -> list[DrawnWall]:
        """Every storey of every wall: the wide columns, then the shell walls."""
        wide_columns = np.flatnonzero(self.roles == "wall").tolist()
        return [*map(self._wide_column, wide_columns), *self._shell_walls()]

    def walls_in(self, storey: int) -> list[DrawnWall]:
        """Return the walls of one storey, counted from 1."""
        return [wall for wall in self.walls if wall.storey == storey]

    def _wide_column(self, member: int) -> DrawnWall:
        thickness, length = self.sizes[member]
        foot, head = self.axis_ends[member]
        roll = self.frame.roll[member]
        direction = (math.cos(roll), math.sin(roll))
        return DrawnWall(
            name=without_storey(self.frame.members[member]),
            storey=int(self.storeys[member]),
            axis=foot[:2] + np.outer((-length / 2, length / 2), direction),
            foot=foot[2],
            head=head[2],
            thickness=thickness,
            offset=tuple(self.frame.offsets[member, 0, :2]),
            secondary=bool(self.frame.secondary[member]),
        )

    def _shell_walls(self) -> list[DrawnWall]:
        if not self.member_model.shell_mesh:
            return []
        member_numbers = {name: member for member, name in enumerate(self.frame.members)}
        walls = []
        for panel in self.member_model.shell_mesh.panels:
            members = [member_numbers[name] for name in panel.members]  # a parapet has none
            wall = DrawnWall(
                name=without_storey(panel.name),
                storey=panel.storey,
                axis=panel.axis + panel.offset[:2],
                foot=self.frame.levels[panel.storey - 1],
                head=self.frame.levels[panel.storey],
                thickness=panel.thickness,
                openings=panel.openings,
                offset=panel.offset[:2],
                secondary=bool(self.frame.secondary[members].any()),
            )
            walls.append(wall)
        return walls

    @cached_property
    def wall_axes(self) -> Matrix:
        """The lines of the nodes of `walls`, [wall, end, xy]. An offset wall belongs to the frame on that line."""
        return np.reshape([wall.axis - wall.offset for wall in self.walls], (-1, 2, 2))

    @cached_property
    def floors(self) -> list[list[DrawnSlab]]:
        """The slabs on top of each storey. A floor without any has the outline of its bays."""
        floors: list[list[DrawnSlab]] = [[] for _ in range(self.model.storey_count)]
        for slab in self.member_model.slabs:
            thickness = slab.thickness or DEFAULT_SLAB_THICKNESS
            floors[slab.storey - 1].append(DrawnSlab(slab_shape(slab), thickness))
        for slabs, outline in zip(floors, self.model.floor_outlines, strict=False):
            if not slabs and outline.area:
                slabs.append(DrawnSlab(outline, DEFAULT_SLAB_THICKNESS))
        return floors

    def slabs_over(self, storey: int) -> list[DrawnSlab]:
        """Return the slabs on top of a storey, counted from 1. Storey 0 is the base, which has none."""
        if storey == 0:
            return []
        return self.floors[storey - 1]

    @cached_property
    def plan_lines(self) -> Matrix:
        """The walls and the members that have a length in plan, [line, end, xy]."""
        members = np.isin(self.roles, ("beam", "brace", "infill"))
        lines = np.concatenate([self.ends[members, :, :2], self.wall_axes])
        spans = lines[:, 1] - lines[:, 0]
        return lines[np.hypot(*spans.T) > NEAR]

    @cached_property
    def angle(self) -> float:
        """The angle from x to the building's own axes, within ±45°: the direction of most beams, walls and edges."""
        all_spans = [self.plan_lines[:, 1] - self.plan_lines[:, 0]]
        for slab in self.member_model.slabs:
            all_spans += [np.diff(ring, axis=0) for ring in slab.rings]
        spans = np.vstack(all_spans)
        has_grid = len(self.member_model.grid_lines[0]) > 0
        if has_grid or not len(spans):
            return 0.0

        angles = np.arctan2(spans[:, 1], spans[:, 0])
        # Lines at right angles to one another get the same angle.
        angles = (angles + np.pi / 4 + 1e-9) % (np.pi / 2) - np.pi / 4 - 1e-9
        _, group_of_line = np.unique(angles.round(3), return_inverse=True)
        length_of_group = np.bincount(group_of_line, np.hypot(*spans.T))
        longest_group = length_of_group.round(6).argmax()
        angle = float(np.median(angles[group_of_line == longest_group]))
        return angle if abs(angle) > SAME_ANGLE else 0.0

    @cached_property
    def grid(self) -> list[list[tuple[str, float]]]:
        """The names and coordinates of the grid lines: those of constant x, then those of constant y."""
        xs, ys = self.member_model.grid_lines
        lettered = [(line_name(index), x) for index, x in enumerate(xs)]
        numbered = [(str(index + 1), y) for index, y in enumerate(ys)]
        return [lettered, numbered]

    def vertical_sections(self, direction: str) -> list[VerticalSection]:
        """Return the planes of frames, walls and rows of columns that run mainly along "x", or along "y"."""
        angles, points = self._candidate_planes(direction)
        # Measure from a node: far from the origin, a small error in an angle would become metres of offset.
        from_first_node = points - self.frame.xyz[0, :2]
        normals = np.column_stack([-np.sin(angles), np.cos(angles)])
        offsets = (from_first_node * normals).sum(axis=1)
        rounded_planes = np.column_stack([angles.round(3), offsets.round(2)]) + 0.0
        _, distinct = np.unique(rounded_planes, axis=0, return_index=True)

        sections = []
        for angle, point in zip(angles[distinct], points[distinct], strict=True):
            normal = plan_rotation(angle)[:, 1]
            walls = _lying_in_plane(self.wall_axes, point, normal)
            section = VerticalSection(
                angle=float(angle),
                offset=float(point @ normal),
                members=_lying_in_plane(self.ends[:, :, :2], point, normal),
                walls=[self.walls[index] for index in walls],
            )
            sections.append(section)
        return sections

    def _candidate_planes(self, direction: str) -> tuple[Vector, Matrix]:
        """Return an angle and a point in plan for each line near this direction, and for each column."""
        main_angle = self.angle + "xy".index(direction) * np.pi / 2
        spans = self.plan_lines[:, 1] - self.plan_lines[:, 0]
        angles = np.arctan2(spans[:, 1], spans[:, 0])
        angles = (angles + np.pi / 4 + 1e-6) % np.pi - np.pi / 4 - 1e-6  # from -45° to 135°
        angles = np.where(np.abs(angles - main_angle) < SAME_ANGLE, main_angle, angles)
        nearer_to_x = angles < np.pi / 4 - 1e-6
        wanted = nearer_to_x == (direction == "x")

        column_points = self.ends[self.roles == "column", 0, :2]
        column_angles = np.full(len(column_points), main_angle)
        return np.append(angles[wanted], column_angles), np.vstack([self.plan_lines[wanted, 0], column_points])

    def grid_along(self, section: VerticalSection) -> list[tuple[str, float]]:
        """Return the names and coordinates of the grid lines that a section crosses at right angles."""
        for axis in (0, 1):
            if section.runs_along(axis):
                return self.grid[axis]
        return []

    def section_title(self, section: VerticalSection) -> Message:
        """Return where a section is: its grid line, its coordinate, or its start and angle."""
        if section.runs_along(1):
            return self._line_title(0, -section.offset)
        if section.runs_along(0):
            return self._line_title(1, section.offset)
        points = [wall.axis[0] for wall in section.walls]
        points.extend(self.ends[section.members, 0, :2])
        start = min(points, key=lambda point: point @ section.direction)
        x, y = start.round(2) + 0.0
        degrees = round(math.degrees(section.angle), 1)
        return say("Section through ({x}; {y}) at {angle}° to x", x=float(x), y=float(y), angle=degrees)

    def _line_title(self, axis: int, coordinate: float) -> Message:
        place = notation("{axis} = {offset} m", axis="xy"[axis], offset=round(coordinate, 3) + 0.0)
        for name, grid_coordinate in self.grid[axis]:
            if abs(grid_coordinate - coordinate) <= NEAR:
                return say("Grid line {name}, {place}", name=name, place=place)
        return place
