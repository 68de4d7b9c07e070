"""The columns, and the concrete walls as the rules take them: pieces that act as one section are joined."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.design_effects.situation import FORCES, Situation
from quakecalc.stages.shared.walls import clusters, footprint, touching
from quakecalc.structure.geometry.areas import cross
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.geometry.uprights import PANELS, Upright

PARALLEL = 0.01  # the sine of the angle between two walls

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

    def joined(self, pieces: Sequence[Upright], whole_groups: bool) -> Iterator[list[Upright]]:
        """Those that meet in a straight line, and those of a group: all of it, or the parts that touch."""
        by_storey: dict[int, list[Upright]] = {}
        for one in pieces:
            by_storey.setdefault(one.storey, []).append(one)
        for _, here in sorted(by_storey.items()):
            angles, group = (
                np.array([one.angle for one in here]),
                np.array([self.groups.get(o.member, "") for o in here]),
            )
            grouped, touch = (group[:, None] == group) & (group != ""), touching(self.case.frame, here)
            linked = touch & (np.abs(np.sin(angles[:, None] - angles)) < PARALLEL) | grouped & (touch | whole_groups)
            yield from ([here[i] for i in cluster] for cluster in clusters(linked))

    def solid_sections(self) -> list[list[Upright]]:
        """Piers stand for a wall with openings, so that the axial forces of coupling do not cancel."""
        return list(self.joined([part for one in self.pieces for part in self.piers.get(one.member, [one])], False))

    def stacks(self) -> list[list[list[Upright]]]:
        """Each wall's sections from its base up. One that forks goes on where most of it does."""
        z, found = self.case.frame.xyz[:, 2], list[list[list[Upright]]]()
        by_foot: dict[float, list[list[Upright]]] = {}
        for section in self.joined([one for one in self.pieces if one.storey >= self.case.model.basements], True):
            by_foot.setdefault(round(min(z[one.foot] for one in section), 3), []).append(section)
        for level, sections in sorted(by_foot.items()):
            below = [stack for stack in found if abs(max(z[one.head] for one in stack[-1]) - level) <= NEAR]
            lower, upper = (
                np.array(
                    [shapely.multilinestrings([footprint(self.case.frame, one) for one in s]) for s in some], object
                )
                for some in ([stack[-1] for stack in below], sections)
            )
            shared = shapely.length(shapely.intersection(shapely.buffer(lower, NEAR)[:, None], upper)).round(6)
            going_on = set()
            while shared.max(initial=0.0) > 8 * NEAR:  # more than a crossing shares
                i, k = np.unravel_index(shared.argmax(), shared.shape)
                below[i].append(sections[k])
                going_on.add(int(k))
                shared[i], shared[:, k] = 0.0, 0.0
            found += [[section] for k, section in enumerate(sections) if k not in going_on]
        return found

    def extent(self, section: Sequence[Upright], along: Vector) -> float:
        return float(np.ptp(shapely.get_coordinates([footprint(self.case.frame, one) for one in section]) @ along))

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
