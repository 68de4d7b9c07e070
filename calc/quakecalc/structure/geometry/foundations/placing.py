"""Put the rafts and the strip footings under the building's supports. Lengths are in m."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.building import Frame
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.foundations.feet import WallFoot, base_supports, wall_feet
from quakecalc.structure.geometry.foundations.foundation import SprungFoundation
from quakecalc.structure.geometry.foundations.outlines import reach_of_rafts
from quakecalc.structure.geometry.foundations.rafts import add_rafts
from quakecalc.structure.geometry.foundations.strips import Strip, add_strip
from quakecalc.structure.geometry.frame import UZ, FrameGeometry
from quakecalc.structure.geometry.plan.points import first_of_group
from quakecalc.structure.geometry.plates.added_nodes import AddedNodes
from quakecalc.structure.geometry.plates.ties import HostSurface, Tie, rigid_tie
from quakecalc.structure.geometry.shells.links import SectionSizes


@dataclass(frozen=True, eq=False)
class ElasticGround:
    """The foundations on springs. Their points are numbered one foundation after another."""

    foundations: Sequence[SprungFoundation] = ()
    group_of: Sequence[int] = ()  # [foundation]: those that are joined to each other have the same number
    other_supports: Sequence[int] = ()  # the nodes that are held vertically by something else


def add_foundations(
    added: AddedNodes, structure: Frame, draft: Draft, frame: FrameGeometry, sizes: SectionSizes, size: float
) -> ElasticGround:
    """Add the rafts and the strip footings, and tie to them the supports that stand on them.

    Args:
        added: the mesh so far.
        structure: gives the rafts and the walls' line springs.
        draft: gives the wide columns.
        frame: the members.
        sizes: b and h of each section by its name, in m.
        size: the longest edge of a shell element, in m.

    Raises:
        InputError: if a wall stands only partly on a raft, if nothing stands on a raft, or if no spring carries it.
    """
    if not structure.has_elastic_ground:
        return ElasticGround()
    feet = wall_feet(draft, added.mesh)
    reach = reach_of_rafts(structure.rafts)
    _require_whole_walls_on_rafts(feet, structure, reach)
    rafts = []
    if structure.rafts:
        rafts = add_rafts(added, structure.rafts, frame, feet, sizes if structure.rigid_columns else {}, size)
    ties = _SupportTies(added, rafts, reach)
    strips = []
    for foot in feet:
        wall = structure.walls[foot.entry]
        if wall.line_springs and len(foot.supports):
            strips.append(add_strip(added, foot, wall))
            ties.join_strip(strips[-1], foot)
    ties.join_remaining_supports()

    foundations = [*rafts, *(strip.foundation for strip in strips)]
    group_of = _groups(added, foundations)
    _require_use_and_springs(added, foundations, group_of)
    held = np.flatnonzero(added.mesh.frame.restraint[:, UZ]).tolist()
    return ElasticGround(
        foundations=foundations,
        group_of=group_of.tolist(),
        other_supports=[node for node in held if node not in ties.carrier_of],
    )


def _require_whole_walls_on_rafts(feet: Sequence[WallFoot], structure: Frame, reach: shapely.Geometry) -> None:
    """Refuse a wall that runs off a raft onto rigid ground, which would hold the raft up."""
    faults = []
    for foot in feet:
        axis = shapely.LineString(foot.axis)
        if reach.intersects(axis) and not reach.covers(axis) and not structure.walls[foot.entry].line_springs:
            cause = f"{axis.difference(reach).length:.3g} m of the wall is beside the raft that carries the rest."
            hint = "Extend the raft under the whole wall, or give the wall line_springs."
            faults.append(Fault(cause, hint, ("structure", "walls", foot.entry)))
    if faults:
        raise InputError(*faults)


class _SupportTies:
    """Ties each support to one foundation: the first strip footing under it, or else a raft."""

    def __init__(self, added: AddedNodes, rafts: Sequence[SprungFoundation], reach: shapely.Geometry) -> None:
        self._added = added
        self._reach = reach
        if rafts:
            self._rafts = HostSurface(np.vstack([raft.nodes[raft.cells] for raft in rafts]), added.xyz)
        self.carrier_of: dict[int, int] = {}  # by support, the node of a foundation that it follows

    def join_strip(self, strip: Strip, foot: WallFoot) -> None:
        """Tie a wall's supports to its footing, and the footing to a raft under it or to a footing that it meets."""
        xyz = self._added.xyz
        distances = np.linalg.norm(xyz[foot.supports, None] - xyz[strip.leaders], axis=2)
        stays_straight = foot.edges is None
        for number, leader in enumerate(strip.leaders.tolist()):
            nearest_support = int(foot.supports[distances[:, number].argmin()])
            if self._is_on_raft(leader):
                self._added.to_foundations.append(self._rafts.tie(leader, xyz[leader]))
            elif nearest_support in self.carrier_of and not stays_straight:
                self._added.to_foundations.append(rigid_tie(leader, self.carrier_of[nearest_support]))
        for support, leader in zip(foot.supports.tolist(), strip.leaders[distances.argmin(axis=1)], strict=True):
            if support not in self.carrier_of:
                self._carry(rigid_tie(support, int(leader), self._fixed_dofs(support)))

    def join_remaining_supports(self) -> None:
        """Tie every other support on a raft to the raft."""
        xyz = self._added.xyz
        for support in base_supports(self._added.mesh).tolist():
            if support not in self.carrier_of and self._is_on_raft(support):
                self._carry(self._rafts.tie(support, xyz[support], self._fixed_dofs(support)))

    def _carry(self, tie: Tie) -> None:
        self._added.to_foundations.append(tie)
        self.carrier_of[tie.node] = int(tie.hosts[0])

    def _is_on_raft(self, node: int) -> bool:
        return bool(shapely.intersects_xy(self._reach, *self._added.xyz[node, :2]))

    def _fixed_dofs(self, support: int) -> list[int]:
        return np.flatnonzero(np.isinf(self._added.restraint[support])).tolist()


def _groups(added: AddedNodes, foundations: Sequence[SprungFoundation]) -> Indices:
    """Return for each foundation the first node of all those that it is joined to."""
    first_added = len(added.mesh.active_dofs)
    pairs = [np.column_stack([each.nodes[:-1], each.nodes[1:]]) for each in foundations]
    pairs += [np.array([[tie.node, tie.hosts[0]]]) for tie in added.to_foundations if tie.node >= first_added]
    first_node = first_of_group(added.count, np.vstack(pairs))
    return first_node[[foundation.nodes[0] for foundation in foundations]]


def _require_use_and_springs(added: AddedNodes, foundations: Sequence[SprungFoundation], group_of: Indices) -> None:
    first_added = len(added.mesh.active_dofs)
    carriers = [tie.hosts[0] for tie in added.to_foundations if tie.node < first_added]
    faults = []
    for group in np.unique(group_of):
        joined = [foundations[number] for number in np.flatnonzero(group_of == group).tolist()]
        key = ("structure", joined[0].block, joined[0].entry)
        if not any(np.isin(carriers, foundation.nodes).any() for foundation in joined):
            hint = "Correct the outline. A raft lies at the base, under the columns and walls of storey 1."
            faults.append(Fault("no column and no wall stands on the raft.", hint, key))
        elif not any(foundation.subgrade for foundation in joined):
            faults.append(Fault("no spring carries the raft.", "Give it a subgrade above 0.", (*key, "subgrade")))
    if faults:
        raise InputError(*faults)
