"""Columns and walls from floor to floor: their own heights, their size in plan, and whether they reach the ground."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix
from quakecalc.structure.geometry.areas import cross
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT, Frame, local_axes

WALL_RATIO = 4.0  # EN 1998-1 5.1.2
PANELS = ("wall", "shell")  # kinds of member that have a length in plan, not just a node


@dataclass(frozen=True)
class Upright:
    member: int  # the lowest, of a column typed in pieces
    top_member: int
    foot: int  # nodes
    head: int
    height: float
    storey: int  # from 0
    wall: bool  # by 5.1.2
    length: float
    thickness: float
    angle: float  # of its length, from x
    carried: bool = True  # its foot is on a support, or on a column or wall
    grounded: bool = True  # and so on, all the way down


def uprights(frame: Frame, sizes: Mapping[str, tuple[float, float]], held: Mask) -> list[Upright]:
    """`sizes` are b and h of the solid sections. A column ends at a support and at a node that a floor has `held`."""
    members = np.flatnonzero(frame.upright)
    ends, z = frame.ends[members], frame.xyz[:, 2]
    ends = np.where((z[ends[:, 0]] > z[ends[:, 1]])[:, None], ends[:, ::-1], ends)
    stops = (held | frame.restraint[:, 2].astype(bool)).tolist()
    # Where several members meet from below, the steepest is the column.
    order = np.argsort(np.abs(frame.spans[members, 2]) / frame.lengths[members], kind="stable")
    below = {int(ends[k, 1]): (int(members[k]), int(ends[k, 0])) for k in order}
    feet, axes, found = set(ends[:, 0].tolist()), local_axes(frame), []
    for top, (foot, head) in zip(members.tolist(), ends.tolist(), strict=True):
        if not stops[head] and head in feet and below[head][0] == top:
            continue  # the piece above takes this one in
        member = top
        while not stops[foot] and foot in below:
            member, foot = below[foot]
        storey = int(np.searchsorted(frame.levels, z[head] - SAME_POINT)) - 1
        if storey < 0:
            continue  # a pile or a pedestal
        b, h = sizes.get(frame.sections[member], (0.0, 0.0))
        along = axes[member, 2 if h >= b or not frame.spatial else 1]
        length, thickness = (max(b, h), min(b, h)) if frame.spatial else (h, b)
        wall = frame.kinds[member] in PANELS or length > WALL_RATIO * thickness * (1 + 1e-9)
        angle = math.atan2(along[1], along[0]) % math.pi
        place = (foot, head, float(z[head] - z[foot]), min(storey, len(frame.levels) - 2))
        found.append(Upright(member, top, *place, wall, length, thickness, 0.0 if angle > math.pi - 1e-9 else angle))
    return _with_what_carries_them(frame, found)


def plan_ends(frame: Frame, upright: Upright, node: int) -> Matrix:
    """[2, xy]: a wall's two ends at its foot or head; a column's node twice."""
    half = upright.length / 2 if frame.kinds[upright.member] in PANELS else 0.0
    return frame.xyz[node, :2] + np.outer((-half, half), (math.cos(upright.angle), math.sin(upright.angle)))


def covered(ends: Matrix, others: Matrix) -> float:
    """The share of a line in plan, or of a point, that lies on the other lines."""
    length = float(np.linalg.norm(ends[1] - ends[0]))
    points = ends[0] + (np.arange(40 if length else 1)[:, None] + 0.5) / 40 * (ends[1] - ends[0])
    span = others[:, 1] - others[:, 0]
    reach = np.linalg.norm(span, axis=1)
    arm, unit = points[:, None] - others[:, 0], span / reach[:, None]
    along = (arm * unit).sum(axis=2)
    return float(((np.abs(cross(arm, unit)) <= NEAR) & (along >= -NEAR) & (along <= reach + NEAR)).any(axis=1).mean())


def _with_what_carries_them(frame: Frame, found: Sequence[Upright]) -> list[Upright]:
    z, done = frame.xyz[:, 2], dict[int, Upright]()
    links = frame.ends[frame.links]
    grounded_heads: dict[int, bool] = {}
    walls: dict[float, list[Upright]] = {}  # by the height of their heads
    for k in sorted(range(len(found)), key=lambda k: z[found[k].foot]):
        one, panel = found[k], frame.kinds[found[k].member] in PANELS
        if not frame.restraint[one.foot, 2] and z[one.foot] > frame.levels[0] + NEAR:
            # A column that stands off-centre on another, or on a wall, rests on the far end of its link.
            bearing = [one.foot, *links[(links == one.foot).any(axis=1)].ravel().tolist()]
            below = [] if panel else [grounded_heads[node] for node in bearing if node in grounded_heads]
            carried, grounded = bool(below), any(below)
            if not grounded and (under := walls.get(round(z[one.foot], 4))):
                lines = np.array([plan_ends(frame, wall, wall.head) for wall in under])
                sound = np.array([wall.grounded for wall in under])
                feet = [plan_ends(frame, one, node) for node in bearing]
                carried = carried or any(covered(ends, lines) >= 0.9 for ends in feet)
                grounded = any(covered(ends, lines[sound]) >= 0.9 for ends in feet)
            one = replace(one, carried=carried, grounded=grounded)
        done[k] = one
        grounded_heads[one.head] = one.grounded or grounded_heads.get(one.head, False)
        if panel:
            walls.setdefault(round(z[one.head], 4), []).append(one)
    return [done[k] for k in range(len(found))]


def column_ends(frame: Frame, diaphragm_of: Indices) -> Mask:
    """Per node: a column's own height ends where a diaphragm holds it, or a beam meets it at a floor's level."""
    framed = np.isin(np.arange(len(frame.xyz)), frame.ends[~frame.upright])
    return (
        (diaphragm_of[: len(framed)] >= 0) | frame.followers | (frame.level_of == 0) | (framed & (frame.level_of > 0))
    )
