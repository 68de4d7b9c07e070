"""Columns and walls from floor to floor: their heights, their size in plan, and whether they reach the ground.

Lengths are in m and angles in rad.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT, UZ, FrameGeometry, local_axes
from quakecalc.structure.geometry.plan.segments import cross

WALL_RATIO = 4.0  # EN 1998-1 5.1.2: a section with a greater length over thickness is a wall's
WALL_KINDS = ("wall", "shell")  # kinds of member that have a length in plan, not just a node

# Both are choices, from no standard.
_CARRIED_SHARE = 0.9  # of a wall's foot, that must lie on the walls below
_SAMPLES = 40  # points along a wall at which that is tested


@dataclass(frozen=True)
class VerticalElement:
    """A vertical element: one column or wall, from where it is held below to where it is held above."""

    member: int  # the lowest, of a column typed in pieces
    top_member: int
    foot: int  # node
    head: int  # node
    height: float  # m
    storey: int  # from 0
    is_wall: bool  # by EN 1998-1 5.1.2
    length: float  # m: its section's larger side; in a plane frame, the side in that plane
    thickness: float  # m: the other side
    angle: float  # rad: of its length, from x
    is_carried: bool = True  # its foot is on a support, or on a column or wall
    reaches_ground: bool = True  # and so on, all the way down


class _Stack(NamedTuple):
    """Members one on another with nothing to hold the nodes between them."""

    lowest_member: int
    top_member: int
    foot: int  # node
    head: int  # node


def find_vertical_elements(
    frame: FrameGeometry, sizes: Mapping[str, tuple[float, float]], held: Mask
) -> list[VerticalElement]:
    """Return the columns and walls of all storeys. A column that is typed in pieces counts as one.

    Args:
        frame: the nodes and members.
        sizes: b and h of each solid section by its name, in m.
        held: [node]: where a column ends, besides at a support; see `column_ends`.
    """
    z = frame.xyz[:, 2]
    axes = local_axes(frame)
    top_storey = len(frame.levels) - 2
    elements = []
    for stack in _stacks(frame, held):
        storey = int(np.searchsorted(frame.levels, z[stack.head] - SAME_POINT)) - 1
        if storey < 0:
            continue  # a pile or a pedestal
        member = stack.lowest_member
        b, h = sizes.get(frame.sections[member], (0.0, 0.0))
        _, along_b, along_h = axes[member]
        if h >= b or not frame.spatial:
            length = h
            thickness = b
            direction = along_h
        else:
            length = b
            thickness = h
            direction = along_b
        angle = math.atan2(direction[1], direction[0]) % math.pi
        elements.append(
            VerticalElement(
                member=member,
                top_member=stack.top_member,
                foot=stack.foot,
                head=stack.head,
                height=float(z[stack.head] - z[stack.foot]),
                storey=min(storey, top_storey),
                is_wall=frame.kinds[member] in WALL_KINDS or length > WALL_RATIO * thickness * (1 + 1e-9),
                length=length,
                thickness=thickness,
                angle=0.0 if angle > math.pi - 1e-9 else angle,
            )
        )
    traced = _with_load_paths(frame, elements)
    # A secondary member passes no seismic force down, so a primary one must reach the ground without it.
    primary = [index for index, element in enumerate(elements) if not frame.secondary[element.member]]
    if len(primary) < len(elements):
        for index, element in zip(
            primary, _with_load_paths(frame, [elements[index] for index in primary]), strict=True
        ):
            traced[index] = element
    return traced


def _stacks(frame: FrameGeometry, held: Mask) -> Iterator[_Stack]:
    """Yield the upright members, with those that continue each other between two held nodes as one."""
    members = np.flatnonzero(frame.is_column_or_wall)
    z = frame.xyz[:, 2]
    ends = frame.ends[members]
    runs_down = z[ends[:, 0]] > z[ends[:, 1]]
    ends = np.where(runs_down[:, None], ends[:, ::-1], ends)  # foot, head
    is_end = (held | frame.restraint[:, UZ].astype(bool)).tolist()

    # Where several members meet from below, the steepest is the column: it comes last here.
    steepness = np.abs(frame.spans[members, 2]) / frame.lengths[members]
    member_below = {}
    node_below = {}
    for index in np.argsort(steepness, kind="stable"):
        foot, head = ends[index].tolist()
        member_below[head] = int(members[index])
        node_below[head] = foot

    feet = set(ends[:, 0].tolist())
    for top_member, (foot, head) in zip(members.tolist(), ends.tolist(), strict=True):
        if not is_end[head] and head in feet and member_below[head] == top_member:
            continue  # the piece above takes this one in
        lowest_member = top_member
        while not is_end[foot] and foot in member_below:
            lowest_member = member_below[foot]
            foot = node_below[foot]
        yield _Stack(lowest_member=lowest_member, top_member=top_member, foot=foot, head=head)


def plan_ends(frame: FrameGeometry, upright: VerticalElement, node: int) -> Matrix:
    """Return a wall's two ends [2, xy] at `node`, which is its foot or head; for a column, that node twice."""
    half_length = upright.length / 2 if frame.kinds[upright.member] in WALL_KINDS else 0.0
    direction = (math.cos(upright.angle), math.sin(upright.angle))
    return frame.xyz[node, :2] + np.outer((-half_length, half_length), direction)


def covered_share(ends: Matrix, others: Matrix) -> float:
    """Return the share of a line in plan [2, xy], or of a point, that lies on the `others` [line, end, xy]."""
    span = ends[1] - ends[0]
    count = _SAMPLES if np.linalg.norm(span) else 1
    samples = ends[0] + (np.arange(count)[:, None] + 0.5) / _SAMPLES * span

    other_spans = others[:, 1] - others[:, 0]
    other_lengths = np.linalg.norm(other_spans, axis=1)
    directions = other_spans / other_lengths[:, None]
    offsets = samples[:, None] - others[:, 0]  # [sample, line, xy]
    along = (offsets * directions).sum(axis=2)
    is_in_line = np.abs(cross(offsets, directions)) <= NEAR
    is_on_line = is_in_line & (along >= -NEAR) & (along <= other_lengths + NEAR)
    return float(is_on_line.any(axis=1).mean())


def _with_load_paths(frame: FrameGeometry, elements: Sequence[VerticalElement]) -> list[VerticalElement]:
    """Return the elements with `carried` and `grounded` set, working from the ground up."""
    z = frame.xyz[:, 2]
    traced = list(elements)
    head_is_grounded: dict[int, bool] = {}  # by node
    walls_by_top: dict[float, list[VerticalElement]] = {}  # by the z of their heads
    for index in sorted(range(len(elements)), key=lambda index: z[elements[index].foot]):
        element = elements[index]
        is_on_ground = frame.restraint[element.foot, UZ] or z[element.foot] <= frame.levels[0] + NEAR
        if not is_on_ground:
            walls_below = walls_by_top.get(round(z[element.foot], 4), [])
            element = _with_load_path(frame, element, head_is_grounded, walls_below)
        traced[index] = element
        head_is_grounded[element.head] = element.reaches_ground or head_is_grounded.get(element.head, False)
        if frame.kinds[element.member] in WALL_KINDS:
            walls_by_top.setdefault(round(z[element.head], 4), []).append(element)
    return traced


def _with_load_path(
    frame: FrameGeometry,
    element: VerticalElement,
    head_is_grounded: Mapping[int, bool],
    walls_below: Sequence[VerticalElement],
) -> VerticalElement:
    """Return an element above the ground with `carried` and `grounded` set from what is under its foot."""
    # A column that stands off-centre on another, or on a wall, rests on the far end of its link.
    links = frame.ends[frame.links]
    linked_nodes = links[(links == element.foot).any(axis=1)].ravel().tolist()
    bearing_nodes = [element.foot, *linked_nodes]

    heads_below = []
    if frame.kinds[element.member] not in WALL_KINDS:
        heads_below = [node for node in bearing_nodes if node in head_is_grounded]
    carried = bool(heads_below)
    grounded = any(head_is_grounded[node] for node in heads_below)

    if walls_below and not grounded:
        tops = np.array([plan_ends(frame, wall, wall.head) for wall in walls_below])
        grounded_tops = tops[np.array([wall.reaches_ground for wall in walls_below])]
        feet = [plan_ends(frame, element, node) for node in bearing_nodes]
        carried = carried or any(covered_share(foot, tops) >= _CARRIED_SHARE for foot in feet)
        grounded = any(covered_share(foot, grounded_tops) >= _CARRIED_SHARE for foot in feet)
    return replace(element, is_carried=carried, reaches_ground=grounded)


def column_ends(frame: FrameGeometry, diaphragm_of: Indices) -> Mask:
    """Return the nodes at which a column's own height ends: at the base, in a diaphragm, or at a floor's beam.

    `diaphragm_of` gives the diaphragm of each node of the mesh, or -1. The result is per node of the frame.
    """
    node_count = len(frame.xyz)
    in_diaphragm = diaphragm_of[:node_count] >= 0
    at_base = frame.level_of == 0
    has_beam = np.isin(np.arange(node_count), frame.ends[~frame.is_column_or_wall])
    return in_diaphragm | frame.follows_cut | at_base | (has_beam & (frame.level_of > 0))
