"""Diagrams of axial force, shear and moment on frames, and on piers and lintels, in kN and kNm.

A combined response has only magnitudes. Each is drawn on the side that the main mode gives it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.drawings.paper import LINE_HEIGHT, Paper, label_width, upright_angle
from quakecalc.stages.drawings.parts import BuildingGeometry, VerticalSection
from quakecalc.stages.drawings.projections import left_normals, strokes
from quakecalc.stages.drawings.wall_diagrams import EndForces, rounded_force, wall_force_figures
from quakecalc.stages.tables.labels import force_unit, storey_ranges
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import WIDTH, Trace
from quakecalc.working.message import Message, notation, say

MOST_LABELS = 36  # in a panel
# Of a larger frame, the part round its largest force is drawn, so that the numbers have room.
MOST_STOREYS = 4
MOST_BAYS = 3
MARGINS = (0.8, 0.5, 0.6, 0.85)  # left, right, bottom and top, in cm
# Where along a member the value of a constant force may stand. Braces that cross leave no room at the middle.
_UNIFORM_FRACTIONS = (0.5, 0.3, 0.7, 0.22, 0.78)
_CLEAR_OF_BRACES = 0.4  # cm, from the middle of a value of a column or a beam

FRAME_ROLES = ("column", "beam", "brace", "infill")
OPENING_ROLES = ("pier", "lintel")
# The force that picks the governing member. The first row that finds any force is used.
_GOVERNING_FORCES = (
    (("lintel",), "V"),
    (("brace",), "N"),
    ((*FRAME_ROLES, "pier"), "M"),
    (FRAME_ROLES, "N"),
)


@dataclass(frozen=True, eq=False)
class _PlaneOfMembers:
    """Members in one vertical plane, with their signed forces in that plane."""

    section: VerticalSection
    members: Indices
    forces: EndForces


def frame_diagrams(
    model: StructuralModel, id: str, caption: Message, magnitudes: Response, shapes: Mapping[str, Vector]
) -> list[Figure]:
    """Return force diagrams of the most loaded frame in each direction, of walls, and of piers and lintels.

    Args:
        model: one that has members.
        id: the start of the figures' ids.
        caption: the name of the response, with which each caption starts.
        magnitudes: the response to draw, in kN and kNm, without signs.
        shapes: by direction, displacements of the kept DOFs whose forces give the signs. Their scale is irrelevant.
    """
    building = BuildingGeometry(model)
    figures = []
    coupled_walls = []
    for direction, shape in shapes.items():
        signed = model.force_operator(q=1.0)(shape)
        sections = building.vertical_sections(direction)
        coupled_walls += _loaded_planes(building, sections, OPENING_ROLES, magnitudes, signed)
        frames = _loaded_planes(building, sections, FRAME_ROLES, magnitudes, signed)
        frames = _without_lone_columns(building, frames)
        if frames:
            text = say(
                "{response}: axial force, shear and moment diagrams. The values are magnitudes, drawn with the signs "
                "of the fundamental mode",
                response=caption,
            )
            figures.append(_plane_figure(building, f"{id}-frame-{direction}", text, frames))
    figures += wall_force_figures(building, f"{id}-walls", caption, magnitudes, list(shapes))
    if coupled_walls:
        text = say("{response}: forces in piers and lintels, as magnitudes", response=caption)
        figures.append(_plane_figure(building, f"{id}-lintels", text, coupled_walls))
    return figures


def _loaded_planes(
    building: BuildingGeometry,
    sections: Sequence[VerticalSection],
    roles: Sequence[str],
    magnitudes: Response,
    signed: Response,
) -> list[_PlaneOfMembers]:
    """Return those of the sections that have members in these roles, with the members' forces."""
    planes = []
    for section in sections:
        members = section.members[np.isin(building.roles[section.members], roles)]
        # A pier of a wall that only crosses the plane is no part of it.
        is_crossing = np.abs(building.axes[members, 2, :2] @ section.direction) < 0.99
        is_pier = building.roles[members] == "pier"
        members = members[~(is_crossing & is_pier)]
        if len(members):
            forces = _forces_in_plane(building, section, members, magnitudes, signed)
            planes.append(_PlaneOfMembers(section=section, members=members, forces=forces))
    return planes


def _without_lone_columns(building: BuildingGeometry, planes: list[_PlaneOfMembers]) -> list[_PlaneOfMembers]:
    """Drop the planes that have only one line of columns, unless the building has nothing else to draw."""
    frames = []
    for plane in planes:
        stations = building.ends[plane.members, :, :2] @ plane.section.direction
        if np.ptp(stations) > NEAR:
            frames.append(plane)
    if frames or building.walls:
        return frames
    return planes


def _forces_in_plane(
    building: BuildingGeometry, section: VerticalSection, members: Indices, magnitudes: Response, signed: Response
) -> EndForces:
    """Return N, V and M for bending about the local axis that is nearer to the plane's normal."""
    rows = np.searchsorted(building.frame.reported_members, members)

    def internal_force(name: str) -> Matrix:
        if name not in magnitudes.layout.end_forces:
            return np.zeros((len(rows), 2))
        # At a member's start, the internal force is the opposite of the end force.
        is_negative = signed.member(name)[rows] * (-1, 1) < 0
        return magnitudes.member(name)[rows] * np.where(is_negative, -1, 1)

    local_normal = building.axes[members] @ np.cross((0, 0, 1), section.view[0])  # [member, local axis]
    normal_y = local_normal[:, 1:2]
    normal_z = local_normal[:, 2:]
    about_y = np.abs(normal_y) >= np.abs(normal_z)
    sense = np.sign(np.where(about_y, normal_y, normal_z))
    return {
        "N": internal_force("N"),
        "V": sense * np.where(about_y, internal_force("Vz"), -internal_force("Vy")),
        "M": sense * np.where(about_y, internal_force("My"), internal_force("Mz")),
    }


def _governing_forces(building: BuildingGeometry, plane: _PlaneOfMembers) -> Vector:
    """Return the force by which each member is ranked: a lintel's shear, a brace's axial force, or else the moment."""
    for roles, name in _GOVERNING_FORCES:
        largest = np.abs(plane.forces[name]).max(axis=1)
        has_role = np.isin(building.roles[plane.members], roles)
        forces = np.where(has_role, largest, 0.0).round(6)
        if forces.any():
            break
    return forces


def _plane_rank(building: BuildingGeometry, plane: _PlaneOfMembers) -> tuple[bool, float]:
    """Return a key that ranks planes with braces or lintels first, and then by their governing force."""
    has_braces_or_lintels = np.isin(building.roles[plane.members], ("brace", "lintel")).any()
    return bool(has_braces_or_lintels), _governing_forces(building, plane).max()


def _bay_lines(building: BuildingGeometry, plane: _PlaneOfMembers, ends: Matrix) -> Vector:
    """Return where columns, piers and a frame's wall ends divide the plane into bays, in m along it."""
    roles = building.roles[plane.members]
    stations = np.unique(ends[np.isin(roles, ("column", "pier")), 0, 0].round(3))
    if roles[0] in FRAME_ROLES:
        wall_ends = [wall.axis @ plane.section.direction for wall in plane.section.walls]
        stations = np.union1d(stations, np.round(wall_ends, 3))
    return stations


def _window(stations: Vector, centre: float, most_intervals: int) -> tuple[float, float]:
    """Return the limits of so many intervals round a place. There are none if only one interval would be cut off."""
    intervals = len(stations) - 1
    if intervals <= most_intervals + 1:
        return -np.inf, np.inf
    interval_at_centre = np.searchsorted(stations, centre) - 1
    first = int(np.clip(interval_at_centre - most_intervals // 2, 0, intervals - most_intervals))
    return float(stations[first]), float(stations[first + most_intervals])


def _members_within(ends: Matrix, low: Vector, high: Vector) -> Mask:
    """Return which members lie in a window, less the beams along its bottom. If none does, all are taken."""
    is_inside = ((ends >= low - NEAR) & (ends <= high + NEAR)).all(axis=(1, 2))
    is_inside &= ends[:, :, 1].max(axis=1) > low[1] + NEAR
    if not is_inside.any():
        return np.ones(len(ends), bool)
    return is_inside


def _walls_within(section: VerticalSection, storeys: Sequence[int], left: float, right: float) -> shapely.Geometry:
    """Return the faces of the section's walls that reach between two stations, in these storeys."""
    faces = []
    for wall in section.walls:
        if wall.storey in storeys:
            face = wall.in_elevation(section.direction)
            face_left, _, face_right, _ = face.bounds
            if face_right > left + NEAR and face_left < right - NEAR:
                faces.append(face)
    return shapely.union_all(faces, grid_size=1e-4)


def _plane_figure(building: BuildingGeometry, id: str, caption: Message, planes: Sequence[_PlaneOfMembers]) -> Figure:
    """Return the diagrams of N, V and M for the most loaded part of the most loaded plane."""
    frame = building.frame
    plane = max(planes, key=lambda plane: _plane_rank(building, plane))
    section = plane.section
    ends = building.ends[plane.members] @ section.view.T
    bay_lines = _bay_lines(building, plane, ends)

    governing_member = _governing_forces(building, plane).argmax()
    x, z = ends[governing_member].mean(axis=0)
    room = 1 if frame.spatial else 2  # a plane frame has only this figure, and so more room
    left, right = _window(bay_lines, x, room * MOST_BAYS)
    bottom, top = _window(frame.levels, z, room * MOST_STOREYS)
    is_drawn = _members_within(ends, np.array([left, bottom]), np.array([right, top]))

    members = plane.members[is_drawn]
    storeys = np.unique(building.storeys[members]).tolist()
    walls = _walls_within(section, storeys, left, right)
    points = np.vstack([*ends[is_drawn], shapely.get_coordinates(walls)])
    rigid_fractions = frame.end_zones[members] / frame.lengths[members, None]

    drawn_lines = np.count_nonzero((bay_lines >= left) & (bay_lines <= right))
    across = 3 if drawn_lines <= MOST_BAYS + 2 else 2
    height = max(1.25 * len(storeys) + 1.5, 4.8)  # cm
    panels = []
    for name, forces in plane.forces.items():
        paper = Paper(points, (WIDTH / across, height), MARGINS, stretch=True)
        paper.heading(notation(f"${name}$ ({force_unit(name)})"))
        paper.fill([walls.simplify(1e-4)], "band")
        _write_floors_and_grid(paper, building, section, storeys, points)
        _draw_diagram(paper, ends[is_drawn], rigid_fractions, forces[is_drawn])
        panels.append(paper.panel())

    if frame.spatial:
        caption = say("{caption}. {plane}", caption=caption, plane=building.section_title(section))
    if not is_drawn.all():
        caption = say(
            "{caption}; the most loaded part, in storeys {storeys}", caption=caption, storeys=storey_ranges(storeys)
        )
    return Figure(id=id, caption=caption, panels=tuple(panels), across=across, height=height)


def _write_floors_and_grid(
    paper: Paper, building: BuildingGeometry, section: VerticalSection, storeys: Sequence[int], points: Matrix
) -> None:
    """Write the floors' numbers and the grid's names, by which the reader finds a member."""
    for storey in storeys:
        y = paper.coordinate(1, building.frame.levels[storey])
        paper.write([str(storey)], [np.array([0.18, y])], "name")
    left = points[:, 0].min() - NEAR
    right = points[:, 0].max() + NEAR
    for name, station in building.grid_along(section):
        if left <= station <= right:
            x = paper.coordinate(0, station)
            paper.write([name], [np.array([x, 0.2])], "name")


def _draw_diagram(paper: Paper, ends: Matrix, rigid_fractions: Matrix, forces: Matrix) -> None:
    """Draw one force along the members, between their rigid end zones, and write its values.

    Args:
        paper: to draw on.
        ends: [member, end, 2], in m.
        rigid_fractions: [member, end], the length of the rigid zone over that of the member.
        forces: [member, end], signed, in kN or kNm.
    """
    paper.keep_clear(shapely.linestrings(ends))  # a value across another member would be read as that member's
    ends = paper.at(ends)
    spans = ends[:, 1] - ends[:, 0]
    lengths = np.hypot(*spans.T)
    normals = left_normals(spans) / lengths[:, None]
    joint_faces = ends + (rigid_fractions * (1, -1))[:, :, None] * spans[:, None]

    largest = float(np.abs(forces).max())
    relative = forces / largest if largest > 1e-6 else np.zeros(forces.shape)
    largest_ordinate = np.clip(0.3 * np.median(lengths), 0.25, 0.42)  # cm
    tips = joint_faces + (largest_ordinate * relative)[:, :, None] * normals[:, None]
    corners = [joint_faces[:, 0], tips[:, 0], tips[:, 1], joint_faces[:, 1], joint_faces[:, 0]]
    paper.add(Trace(*strokes(np.stack(corners, axis=1)), "forces"))
    paper.add(Trace(*strokes(ends), "fine member"))

    is_uniform = np.abs(relative[:, 0] - relative[:, 1]) < 0.02
    has_two_labels = (lengths > 1.5) & ~is_uniform
    is_sloping = np.abs(normals).min(axis=1) > 0.1
    braces = shapely.MultiLineString(ends[is_sloping].tolist())
    written = 0
    for member, end in _ends_to_label(relative, has_two_labels):
        value = rounded_force(abs(forces[member, end]), largest)
        # The label lies along its member and near its end, so that it is plain whose it is.
        from_end = min((label_width(value) / 2 + 0.16) / lengths[member], 0.5)
        fractions: Sequence[float] = _UNIFORM_FRACTIONS
        if not is_uniform[member]:
            fractions = (abs(end - from_end), abs(end - max(from_end, 0.35)))
        towards_diagram = normals[member] * np.sign(relative[member, end]) * (LINE_HEIGHT / 2 + 0.03)
        angle = upright_angle(np.arctan2(spans[member, 1], spans[member, 0]))
        spots = []
        for fraction in fractions:
            on_member = ends[member, 0] + fraction * spans[member]
            spots += [on_member - towards_diagram, on_member + towards_diagram]
        if not is_sloping[member]:
            # The side away from a brace comes first, so that the value is not read as the brace's.
            spots.sort(key=lambda spot: shapely.dwithin(shapely.Point(spot), braces, _CLEAR_OF_BRACES))
        if paper.write([value], spots, "small", angle):
            written += 1
        if written >= MOST_LABELS:
            break


def _ends_to_label(relative: Matrix, has_two_labels: Mask) -> list[tuple[int, int]]:
    """Return (member, end) by falling force, with every member's larger end before any smaller end.

    `relative` is [member, end], the forces over the largest one. Those up to 1 % get no label.
    """
    sizes = np.abs(relative).round(6)
    larger_ends = []
    smaller_ends = []
    for member, end in enumerate(sizes.argmax(axis=1).tolist()):
        larger_ends.append((member, end))
        if has_two_labels[member]:
            smaller_ends.append((member, 1 - end))
    larger_ends.sort(key=lambda place: -sizes[place])
    smaller_ends.sort(key=lambda place: -sizes[place])
    return [place for place in larger_ends + smaller_ends if sizes[place] > 0.01]
