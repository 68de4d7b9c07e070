"""Rows for the forces in members, in kN and kNm and in each member's local axes.

All rows are over the state vector. They give the forces at the members' ends, at joints between the ends, and at
stations along loaded beams.
"""

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Vector
from quakecalc.structure.elements.numbering import NODE_DOFS, RY, START, UZ, end_force_row, end_force_rows
from quakecalc.structure.geometry.frame import SAME_POINT, flexible_lengths, local_axes
from quakecalc.structure.loads.fixed_ends import load_between
from quakecalc.structure.loads.member_loads import SAME_STATION
from quakecalc.structure.system.assembling.assembly import Assembly
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.response import SPAN_STATIONS, NamedRows, ResponseLayout


def end_force_rows_by_name(parts: FrameParts, assembly: Assembly, layout: ResponseLayout) -> NamedRows:
    """Return the rows for the end forces of the reported members."""
    members = parts.frame.reported_members
    return {name: assembly.end_forces[end_force_rows(members, dofs)] for name, dofs in layout.end_forces.items()}


def pieces_after_joints(parts: FrameParts) -> Indices:
    """Return the pieces of the reported members that start where another part is joined to their member."""
    joints = set(map(tuple, parts.frame.inner_nodes.tolist()))  # each is (member, node)
    if not joints:
        return np.zeros(0, int)
    starts = zip(parts.mesh.member_of_piece.tolist(), parts.mesh.frame.ends[:, START].tolist(), strict=True)
    at_joint = np.array([start in joints for start in starts])
    return np.flatnonzero(at_joint & np.isin(parts.mesh.member_of_piece, parts.frame.reported_members))


def inner_section_rows(assembly: Assembly, layout: ResponseLayout, after_joints: Indices) -> NamedRows:
    """Return the rows for the forces just before and just after the start of each of these pieces."""
    rows = {}
    for name, dofs in layout.end_forces.items():
        # The six forces at the end of one piece come just before the six at the start of the next.
        after = dofs[START]
        before = after - NODE_DOFS
        rows[f"inner_{name}"] = assembly.piece_forces[end_force_rows(after_joints, (before, after))]
    return rows


def beams_with_stations(parts: FrameParts) -> Indices:
    """Return the members whose forces are reported along the span: the beams of a model with gravity loads."""
    if not parts.gravity_loads:
        return np.zeros(0, int)
    is_beam = np.array(parts.frame.kinds, str) == "beam"
    return np.flatnonzero(is_beam & ~parts.frame.is_column_or_wall)


def span_rows(parts: FrameParts, assembly: Assembly, beams: Indices) -> NamedRows:
    """Return the rows for Vz and My at equal steps along the flexible length of each of these beams."""
    if not len(beams):
        return {}
    frame = parts.frame
    from_face = flexible_lengths(frame)[beams, None] * np.linspace(0, 1, SPAN_STATIONS)
    distance = (frame.end_zones[beams, START, None] + from_face).ravel()
    shear, moment = _station_rows(parts, assembly, np.repeat(beams, SPAN_STATIONS), distance)
    return {"span_Vz": shear, "span_My": moment}


def load_stations(parts: FrameParts, beams: Indices) -> tuple[Indices, Vector]:
    """Return the members and the distances in m of the point loads within these beams' flexible lengths, in order."""
    if not parts.gravity_loads:
        return np.zeros(0, int), np.zeros(0)
    points = parts.gravity_loads.lines.points
    from_face = points.at - parts.frame.end_zones[points.member, START]
    is_in_span = (from_face > SAME_STATION) & (from_face < flexible_lengths(parts.frame)[points.member])
    rows = np.flatnonzero(is_in_span & np.isin(points.member, beams))
    rows = rows[np.lexsort((points.at[rows], points.member[rows]))]
    member = points.member[rows]
    distance = points.at[rows]
    is_new = (np.diff(member, prepend=-1) > 0) | (np.diff(distance, prepend=-1.0) > SAME_STATION)
    return member[is_new], distance[is_new]


def load_station_rows(parts: FrameParts, assembly: Assembly, member: Indices, distance: Vector) -> NamedRows:
    """Return the rows for Vz and My just before and just after each of the `load_stations`."""
    if not len(member):
        return {}
    before = _station_rows(parts, assembly, member, distance, just_before=True)
    after = _station_rows(parts, assembly, member, distance)
    by_station = np.arange(2 * len(member)).reshape(2, -1).T.ravel()
    shear, moment = (sparse.vstack(sides, "csr")[by_station] for sides in zip(before, after, strict=True))
    return {"under_load_Vz": shear, "under_load_My": moment}


def _station_rows(
    parts: FrameParts, assembly: Assembly, member: Indices, distance: Vector, just_before: bool = False
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Return the rows for Vz and for My at stations, each on a `member` at a `distance` in m from its start node.

    The forces at a station follow from those at the start of its piece, and from the load between the two places. At a
    node or under a point load they are those just after it, unless `just_before` is set.
    """
    assert parts.gravity_loads
    frame = parts.frame
    mesh = parts.mesh
    # With all members laid along one line, a single search finds the piece of every station.
    spacing = 2 * frame.lengths.max()
    piece_starts = mesh.member_of_piece * spacing + mesh.piece_offset
    side = -SAME_STATION if just_before else SAME_POINT
    piece = np.searchsorted(piece_starts, member * spacing + distance + side) - 1
    piece_face = mesh.piece_offset[piece] + mesh.frame.end_zones[piece, START]

    start_shear = assembly.piece_forces[end_force_row(piece, START, UZ)]
    start_moment = assembly.piece_forces[end_force_row(piece, START, RY)]
    load, load_moment = load_between(parts.gravity_loads.lines, member, piece_face, distance, just_before)
    down_to_local_z = -local_axes(frame)[member, UZ, UZ, None]
    moment_of_shear = sparse.diags_array(distance - piece_face) @ start_shear
    shear = start_shear + parts.load_rows(down_to_local_z * load)
    return shear, start_moment + moment_of_shear + parts.load_rows(down_to_local_z * load_moment)
