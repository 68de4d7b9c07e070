"""Loads and masses of members and walls that are offset from their nodes. Units are kN, m and t.

A part's own loads and its weight move with it. A slab stays where it is: its share acts on the axis of an offset beam,
and small forces on the floor's nodes then keep the slab's resultant in its place.

A *first moment* here is a load or a mass times its offset in plan.
"""

from dataclasses import dataclass, replace

import numpy as np

from quakecalc.arrays import Indices, Matrix
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.floors.diaphragms import DiaphragmMembership
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.loads.lumping import LumpedLoads, lumped_loads
from quakecalc.structure.loads.member_loads import CASES, AppliedLoads, LineLoads, OverhangMoments, all_moments
from quakecalc.structure.loads.placing import PERMANENT, GravityLoads

_ROUND_OFF = 1e-9  # kNm
_IN_ONE_LINE = 1e-3  # nodes whose spread across a line is a smaller share of that along it can take no couple about it


@dataclass(frozen=True, eq=False)
class _OffsetFloor:
    """The level members of one diaphragm, and the first moment that their offsets add to the slabs' load."""

    members: Indices
    first_moment: Matrix  # [x or y, case], kNm
    slab: int  # an entry of `structure.slabs` that belongs to it


def lumped_first_moments(frame: FrameGeometry, mesh: Mesh, gravity: GravityLoads) -> list[LumpedLoads]:
    """Return the first moments of the parts' own loads and weights at the nodes, in kNm: along x, and along y.

    The local loads are left out, since their places already include the offsets.
    """
    of_members = frame.offsets.mean(axis=1)
    of_walls = np.zeros((len(gravity.wall_weight), 3))
    for wall in mesh.walls:
        of_walls[wall.panel.entry] = wall.panel.offset
    first_moments = []
    for axis in (0, 1):
        times_offset = replace(
            gravity,
            members=gravity.members * of_members[:, axis, None],
            nodes=np.zeros(gravity.nodes.shape),
            slabs=np.zeros(gravity.slabs.shape),
            member_weight=gravity.member_weight * of_members[:, axis],
            wall_weight=gravity.wall_weight * of_walls[:, axis],
            slab_weight=np.zeros(gravity.slab_weight.shape),
        )
        first_moments.append(lumped_loads(frame, mesh, times_offset))
    return first_moments


def moments_from_offsets(frame: FrameGeometry, mesh: Mesh, gravity: GravityLoads) -> Matrix:
    """Return what the offsets add to the moments of all loads, [(G, Q, ψ2 Q, ψE Q), about x or y] in kNm."""
    sums = []
    for lumped in lumped_first_moments(frame, mesh, gravity):
        total = lumped.members.sum(axis=0)
        total[PERMANENT] += lumped.weight.sum()
        sums.append(total)
    along_x, along_y = sums
    return np.column_stack([-along_y, along_x])  # the loads act downwards


def on_own_axes(
    loads: AppliedLoads, draft: Draft, frame: FrameGeometry, membership: DiaphragmMembership, gravity: GravityLoads
) -> AppliedLoads:
    """Return the loads with their distances along the members' own axes, and with the slabs' resultants in place."""
    if not frame.offsets.any():
        return loads
    nodal = loads.nodal.copy()
    moments = [loads.lines.moments]
    for floor in _offset_floors(draft, frame, membership, _first_moments_of_slabs(frame, loads.lines, gravity)):
        nodes = np.unique(frame.ends[floor.members])
        arms = frame.xyz[nodes, :2] - frame.xyz[nodes, :2].mean(axis=0)
        # The smallest forces that add up to zero and have the opposite first moment.
        forces = -np.linalg.pinv(arms.T, rcond=_IN_ONE_LINE) @ floor.first_moment
        nodal[nodes] += forces
        left_over = -(floor.first_moment + arms.T @ forces)
        if np.abs(left_over).max() > _ROUND_OFF:  # the slab rests on one line of beams, and overhangs it
            moments.append(_shared_moment(nodes, left_over, floor.slab))
    lines = replace(loads.lines, moments=all_moments(moments))
    return replace(loads, lines=_along_own_axes(frame, lines), nodal=nodal)


def _first_moments_of_slabs(frame: FrameGeometry, lines: LineLoads, gravity: GravityLoads) -> Matrix:
    """Return [member, x or y, case] in kNm: the first moment of all that a member carries, less its own loads'."""
    members = np.arange(len(frame.members))
    carried = lines.forces_between(members, np.zeros(len(members)), frame.lengths)
    local = gravity.carried.member_forces()
    member = np.array([*carried.stretch, *(force.member for force in local)], int)
    at = np.array([*carried.at, *(force.at for force in local)])
    sizes = np.vstack([carried.size, *(-force.size[:CASES] for force in local)])
    share = (at / frame.lengths[member])[:, None]
    offsets = (1 - share) * frame.offsets[member, 0, :2] + share * frame.offsets[member, 1, :2]
    first_moments = np.zeros((len(frame.members), 2, CASES))
    np.add.at(first_moments, member, offsets[:, :, None] * sizes[:, None])

    own_loads = gravity.members[:, :CASES] * frame.lengths[:, None]
    own_loads[:, PERMANENT] += gravity.member_weight * frame.lengths
    return first_moments - frame.offsets[:, :, :2].mean(axis=1)[:, :, None] * own_loads[:, None]


def _offset_floors(
    draft: Draft, frame: FrameGeometry, membership: DiaphragmMembership, first_moments: Matrix
) -> list[_OffsetFloor]:
    """Return the floors whose slabs load offset beams. `first_moments` is [member, x or y, case]."""
    level = frame.floor_of_member
    diaphragm = membership.diaphragm_of[frame.ends].max(axis=1)
    is_moved = np.abs(first_moments).max(axis=(1, 2)) > _ROUND_OFF
    can_carry = frame.is_kind("beam", "truss", "arm", "edge")
    floors = []
    for own_level, own_diaphragm in np.unique(np.column_stack([level, diaphragm])[is_moved], axis=0).tolist():
        members = np.flatnonzero(can_carry & (level == own_level) & (diaphragm == own_diaphragm))
        slab = next((slab.entry for slab in draft.slabs if slab.storey == own_level), 0)
        floors.append(_OffsetFloor(members=members, first_moment=first_moments[members].sum(axis=0), slab=slab))
    return floors


def _shared_moment(nodes: Indices, first_moment: Matrix, slab: int) -> OverhangMoments:
    """Return the moment of a downward load with this first moment [x or y, case], shared equally by the nodes."""
    count = len(nodes)
    along_x, along_y = first_moment / count
    about_axes = np.array([-along_y, along_x, np.zeros(CASES)])
    return OverhangMoments(
        member=np.full(count, -1),
        at=np.zeros(count),
        node=nodes,
        slab=np.full(count, slab),
        moment=np.tile(about_axes, (count, 1, 1)),
    )


def _along_own_axes(frame: FrameGeometry, lines: LineLoads) -> LineLoads:
    """Stretch the loads of each member whose own axis is not as long as the line between its nodes."""
    stretch = frame.axis_lengths / frame.lengths
    of_rows = stretch[lines.member]
    return replace(
        lines,
        start=lines.start * of_rows,
        end=lines.end * of_rows,
        first=lines.first / of_rows[:, None],
        last=lines.last / of_rows[:, None],
        moments=replace(lines.moments, at=lines.moments.at * stretch[lines.moments.member]),
        points=replace(lines.points, at=lines.points.at * stretch[lines.points.member]),
    )
