"""The columns, and the concrete walls as the rules take them: pieces that act as one section are joined."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.design_effects.situation.design_situation import FORCES, Situation
from quakecalc.structure.geometry.areas import cross
from quakecalc.structure.geometry.joined_walls import JoinedSection, JoinedWall, joined_sections, joined_walls
from quakecalc.structure.geometry.uprights import PANELS, Upright

Terms = list[tuple[int, float]]  # rows of the operator, with their weights


@dataclass(frozen=True, eq=False)
class Walls:
    """The concrete walls, storey by storey."""

    case: Situation

    @cached_property
    def pieces(self) -> list[Upright]:
        return [one for one in self.case.skeleton.uprights if one.wall and self.case.concrete[one.member]]

    @cached_property
    def columns(self) -> Indices:
        """Every other upright member above the base, of any material."""
        case, walls = self.case, [member for one in self.pieces for member in (one.member, one.top_member)]
        found = case.frame.upright & ~np.isin(case.roles, PANELS) & (case.storey > 0)
        found[walls] = False
        return np.flatnonzero(found)

    @cached_property
    def groups(self) -> dict[int, str]:
        """By member; a pier has its wall's."""
        found = {member: name for name, walls in self.case.skeleton.groups.items() for member, _ in walls}
        return found | {
            pier.member: found[wall] for wall, piers in self.piers.items() if wall in found for pier in piers
        }

    @cached_property
    def piers(self) -> dict[int, list[Upright]]:
        """By their wall's member."""
        case, frame = self.case, self.case.frame
        walls, found = {frame.members[one.member]: one for one in self.pieces}, dict[int, list[Upright]]()
        for i in np.flatnonzero(case.roles == "pier").tolist():
            if wall := walls.get(frame.members[i].rpartition("/")[0]):
                (foot, head), size = frame.ends[i].tolist(), case.section(i)
                pier = Upright(i, i, foot, head, wall.height, wall.storey, True, size.h, size.b, wall.angle)
                found.setdefault(wall.member, []).append(pier)
        return found

    def aliases(self, piece: Upright) -> list[str]:
        """The wall's name without its storey, and before it its group's."""
        name = self.case.frame.members[piece.member]
        name = name.rpartition("-")[0] if self.case.roles[piece.member] in PANELS else name
        return [self.groups[piece.member], name] if piece.member in self.groups else [name]

    def solid_sections(self) -> list[JoinedSection]:
        """Return the walls' sections. Piers stand for a wall with openings, or their axial forces would cancel."""
        pieces = [part for piece in self.pieces for part in self.piers.get(piece.member, [piece])]
        return joined_sections(self.case.frame, pieces, self.groups)

    def whole_walls(self) -> list[JoinedWall]:
        """Return the walls above the basement. A group is one wall."""
        pieces = [piece for piece in self.pieces if piece.storey >= self.case.model.basements]
        return joined_walls(joined_sections(self.case.frame, pieces, self.groups, whole_groups=True))

    def resultants(self, section: Sequence[Upright], along: Vector, head: bool) -> list[Terms]:
        """At its foot or head: the compression, the shear along a direction in plan, and the moment in that plane."""
        case, frame, sense = self.case, self.case.frame, -1.0 if head else 1.0
        members = np.array([one.top_member if head else one.member for one in section])
        nodes = np.array([one.head if head else one.foot for one in section])
        at, ends = frame.xyz[nodes, :2] @ along, (frame.ends[members, 1] == nodes).astype(int)
        arms = at - np.average(at, weights=[case.section(member).area for member in members])
        axes = case.axes[members]
        weights: Matrix = np.zeros((3, len(members), 6))
        weights[0, :, :3], weights[1, :, :3] = axes[..., 2], axes[..., :2] @ along
        weights[2, :, :3], weights[2, :, 3:] = -arms[:, None] * axes[..., 2], cross(along, axes[..., :2])
        known = [k for k, force in enumerate(FORCES) if force in case.layout.end_forces]
        rows = np.column_stack([case.rows(FORCES[k], members, ends) for k in known]).ravel().tolist()
        return [
            [
                (row, weight)
                for row, weight in zip(rows, (sense * part[:, known]).ravel().tolist(), strict=True)
                if weight
            ]
            for part in weights
        ]
