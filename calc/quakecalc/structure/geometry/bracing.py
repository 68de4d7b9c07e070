"""Which bars are concentric braces, and which of those are in compression when the building sways.

A bar is judged by its place in the frame, so `braces` and typed members give the same answer. A diagonal runs from
column to column. Two V braces run from two columns to one point of a beam. Any other sloping bar, such as a rafter, a
knee brace, an eccentric brace or the diagonal of a truss, is part of the structure that carries gravity.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from quakecalc.arrays import Indices, Mask, Vector
from quakecalc.structure.geometry.frame import NEAR, FrameGeometry
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.geometry.vertical_elements import VerticalElement

# A typed bar is a brace if it is at least 15° from level. It is the same angle within which
# `FrameGeometry.is_column_or_wall` takes a bar for a column. Flatter bars are rafters, or the bracing in the plane of a
# roof.
LEAST_BRACE_SLOPE = 0.26
IN_LINE = np.cos(0.02)  # two bars continue each other within about 1°


@dataclass(frozen=True, eq=False)
class BraceLine:
    """One straight brace. It has several members where it is typed in parts, as on each side of a crossing."""

    members: Sequence[int]  # from the lowest
    foot: int  # nodes
    head: int
    foot_xyz: Vector  # m
    head_xyz: Vector

    @property
    def plan_direction(self) -> Vector:
        """The horizontal unit vector towards which the brace rises. A sway that way stretches it."""
        run = (self.head_xyz - self.foot_xyz)[:2]
        return run / np.linalg.norm(run)

    @property
    def axis(self) -> str:
        """The direction of action, x or y, that the brace mostly resists."""
        along_x, along_y = np.abs(self.plan_direction)
        return "x" if along_x >= along_y - 1e-9 else "y"

    @property
    def sense(self) -> int:
        """+1 if a sway in the positive sense of `axis` stretches the brace, else -1."""
        return int(np.sign(self.plan_direction["xy".index(self.axis)]))


@dataclass(frozen=True, eq=False)
class Bracing:
    """The sloping bars of a frame, by what they do."""

    opposed_diagonals: Sequence[BraceLine] = ()  # another in the same plane and storey rises the other way
    lone_diagonals: Sequence[BraceLine] = ()  # none does
    v_braces: Sequence[BraceLine] = ()
    stray_crosses: Sequence[BraceLine] = ()  # they cross as an X does, but not between columns that reach the ground
    other_bars: Sequence[BraceLine] = ()

    @property
    def concentric(self) -> list[BraceLine]:
        """The diagonals and the V braces."""
        return [*self.opposed_diagonals, *self.lone_diagonals, *self.v_braces]


def members_of(lines: Sequence[BraceLine]) -> Indices:
    """Return the members of these braces, in the frame's order."""
    return np.array(sorted(member for line in lines for member in line.members), int)


def pin_ended(frame: FrameGeometry) -> Mask:
    """Return per member whether it is a truss bar, or a beam with a hinge at each end."""
    kinds = np.array(frame.kinds, str)
    hinged = frame.released[:, 4] & frame.released[:, 10]
    return (kinds == "truss") | ((kinds == "beam") & hinged)


def steep_bars(frame: FrameGeometry) -> Mask:
    """Return per member whether it slopes as a brace does: it is neither a column nor nearly level."""
    rise = np.abs(frame.spans[:, 2]) / frame.lengths
    run = np.hypot(frame.spans[:, 0], frame.spans[:, 1]) / frame.lengths
    is_bar = np.isin(frame.kinds, ("beam", "truss"))
    is_column = np.where(pin_ended(frame), run < LEAST_BRACE_SLOPE, frame.is_column_or_wall)
    return is_bar & (rise >= LEAST_BRACE_SLOPE) & ~is_column


def find_bracing(
    frame: FrameGeometry,
    mesh: Mesh,
    uprights: Sequence[VerticalElement],
    candidates: Mask,
    patterns: Sequence[str],
    loaded: Mask,
) -> Bracing:
    """Sort the candidate bars by their place in the frame.

    Args:
        frame: The members.
        mesh: Their pieces, which show where one member meets another's span.
        uprights: The columns and walls.
        candidates: Per member, whether it may be a brace.
        patterns: Per member, its pattern in `structure.braces`, which then decides. Empty for any other member.
        loaded: Per member, whether a load is given along it. A loaded diagonal is a stair, unless it is half of an X.
    """
    if not candidates.any():
        return Bracing()
    around = _Surroundings(mesh, uprights, is_other_piece=~candidates[mesh.member_of_piece])
    lines = _straight_lines(frame, candidates, mesh.frame.ends[around.is_other_piece])
    crossing = set(_with_opposite(lines, crossing=True))
    meeting_at: dict[int, list[BraceLine]] = defaultdict(list)
    for line in lines:
        meeting_at[line.foot].append(line)
        meeting_at[line.head].append(line)

    diagonals = []
    v_braces = []
    stray_crosses = []
    others = []
    for line in lines:
        pattern = patterns[line.members[0]]
        is_stair = loaded[line.members].any() and line not in crossing
        partners = meeting_at[line.foot] + meeting_at[line.head]
        if pattern in ("X", "diagonal"):
            diagonals.append(line)
        elif pattern or any(around.form_a_v(line, other) for other in partners):
            v_braces.append(line)
        elif around.rises_beside_column(line) and around.on_column[line.head] and not is_stair:
            diagonals.append(line)
        elif line in crossing:
            stray_crosses.append(line)
        else:
            others.append(line)
    opposed = _with_opposite(diagonals, crossing=False)
    return Bracing(
        opposed_diagonals=opposed,
        lone_diagonals=[line for line in diagonals if line not in opposed],
        v_braces=v_braces,
        stray_crosses=stray_crosses,
        other_bars=others,
    )


class _Surroundings:
    """The columns, walls and beams that the bars meet."""

    def __init__(self, mesh: Mesh, uprights: Sequence[VerticalElement], is_other_piece: Mask) -> None:
        pieces = mesh.frame
        self.pieces = pieces
        self.is_other_piece = is_other_piece
        self.is_support = pieces.restraint[:, 2] > 0
        self.on_wall = np.zeros(len(pieces.xyz), bool)
        self.on_wall[pieces.ends[np.isin(pieces.kinds, ("wall", "arm", "edge"))]] = True
        for wall in mesh.walls:
            self.on_wall[wall.quads] = True
        ends = pieces.ends[pieces.is_column_or_wall & is_other_piece]
        is_upside_down = pieces.xyz[ends[:, 0], 2] > pieces.xyz[ends[:, 1], 2]
        self.column_ends = np.where(is_upside_down[:, None], ends[:, ::-1], ends)  # [piece, foot or head]

        links = sparse.coo_array((np.ones(len(ends)), ends.T), shape=(len(pieces.xyz), len(pieces.xyz)))
        column_line = connected_components(links, directed=False)[1]
        top_of_line = np.full(len(column_line), -np.inf)
        np.maximum.at(top_of_line, column_line, pieces.xyz[:, 2])
        self.column_top = top_of_line[column_line]  # per node, z of the top of the column or wall through it
        wall_nodes = np.flatnonzero(self.on_wall)
        place = np.unique(pieces.xyz[wall_nodes, :2].round(3), axis=0, return_inverse=True)[1].ravel()
        top_of_wall = np.full(len(wall_nodes), -np.inf)
        np.maximum.at(top_of_wall, place, self.column_top[wall_nodes])
        self.column_top[wall_nodes] = top_of_wall[place]

        grounded = self.is_support | self.on_wall
        # A column on a wall's top may stand between the wall's nodes.
        feet = [upright.foot for upright in uprights if upright.reaches_ground]
        heads = [upright.head for upright in uprights]
        grounded[np.setdiff1d(feet, heads).astype(int)] = True
        self.on_column = np.isin(column_line, column_line[grounded])  # or on a wall or a support

        is_level = np.abs(pieces.spans[:, 2]) < NEAR
        self.level_beams = np.flatnonzero((np.array(pieces.kinds, str) == "beam") & is_level)

    def rises_beside_column(self, line: BraceLine) -> bool:
        """Return whether the bar starts at a support, or on a column or wall that goes on up. A rafter does not."""
        if self.is_support[line.foot]:
            return True
        half_way = (line.foot_xyz[2] + line.head_xyz[2]) / 2
        return bool(self.on_column[line.foot] and self.column_top[line.foot] >= half_way)

    def form_a_v(self, first: BraceLine, second: BraceLine) -> bool:
        """Return whether the two bars run from two columns to one point of a beam, or down to one bare support."""
        if first.plan_direction @ second.plan_direction > -IN_LINE:
            return False
        if first.head == second.head:
            from_columns = self.rises_beside_column(first) and self.rises_beside_column(second)
            return from_columns and self._is_within_beam(first.head, first.plan_direction)
        if first.foot != second.foot or not self.on_column[[first.head, second.head]].all():
            return False
        if self.is_support[first.foot] or self.on_wall[first.foot]:
            return first.foot not in self.column_ends[:, 0]
        return self._is_within_beam(first.foot, first.plan_direction)

    def _is_within_beam(self, node: int, direction: Vector) -> bool:
        """Return whether a level beam runs through the node in this direction, with no column there.

        Bars under a planted column are a transfer truss. A zipper, which only joins the apexes of V braces, is none.
        """
        pieces = self.pieces
        beams = self.level_beams[(pieces.ends[self.level_beams] == node).any(axis=1)]
        in_plane = np.abs(pieces.spans[beams, :2] @ direction) > IN_LINE * pieces.lengths[beams]
        if in_plane.sum() < 2 or self.on_column[node]:
            return False
        heads_above = self.column_ends[self.column_ends[:, 0] == node, 1]
        return bool(np.isin(heads_above, pieces.ends[~self.is_other_piece]).all())


def _straight_lines(frame: FrameGeometry, candidates: Mask, other_ends: Indices) -> list[BraceLine]:
    """Join the bars that continue each other through a node that only such bars meet."""
    is_joint = np.count_nonzero(frame.restraint, axis=1) > 0
    is_joint[other_ends[other_ends < len(is_joint)]] = True
    bars = np.flatnonzero(candidates).tolist()
    foot_of = {}
    head_of = {}
    direction_of = {}
    rising_from: dict[int, list[int]] = defaultdict(list)
    for bar in bars:
        foot, head = sorted(frame.ends[bar].tolist(), key=lambda node: frame.xyz[node, 2])
        foot_of[bar] = foot
        head_of[bar] = head
        direction_of[bar] = (frame.xyz[head] - frame.xyz[foot]) / frame.lengths[bar]
        rising_from[foot].append(bar)
    next_bar = {}
    for bar in bars:
        for above in rising_from[head_of[bar]]:
            if not is_joint[head_of[bar]] and direction_of[bar] @ direction_of[above] > IN_LINE:
                next_bar[bar] = above
    lines = []
    for first in sorted(set(bars) - set(next_bar.values())):
        members = [first]
        while members[-1] in next_bar:
            members.append(next_bar[members[-1]])
        foot = foot_of[first]
        head = head_of[members[-1]]
        lines.append(BraceLine(members, foot, head, foot_xyz=frame.xyz[foot], head_xyz=frame.xyz[head]))
    return lines


def _with_opposite(lines: Sequence[BraceLine], crossing: bool) -> list[BraceLine]:
    """Return the braces for which another, in the same vertical plane and at the same height, rises the other way.

    With `crossing` the two must also be in the same bay.
    """
    if not lines:
        return []
    directions = np.array([line.plan_direction for line in lines])
    feet = np.array([line.foot_xyz for line in lines])
    heads = np.array([line.head_xyz for line in lines])
    middles = (feet + heads)[:, :2] / 2
    found = []
    for line, middle in zip(lines, middles, strict=True):
        along_x, along_y = line.plan_direction
        apart = middles - middle
        distance = np.linalg.norm(apart, axis=1)
        is_opposed = directions @ line.plan_direction < -IN_LINE
        in_plane = np.abs(apart @ (-along_y, along_x)) <= NEAR + 0.02 * distance
        shared_height = heads[:, 2].clip(max=line.head_xyz[2]) - feet[:, 2].clip(min=line.foot_xyz[2])
        is_partner = is_opposed & in_plane & (shared_height > NEAR)
        if crossing:
            is_partner &= distance < np.linalg.norm(line.head_xyz[:2] - middle) / 2
        if is_partner.any():
            found.append(line)
    return found
