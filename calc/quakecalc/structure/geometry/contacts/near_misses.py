"""Beams that stop just short of another part. Each is a cantilever in the model, which was probably not meant."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from quakecalc.arrays import Indices, Matrix
from quakecalc.structure.geometry.contacts.overlap import pairs_nearby
from quakecalc.structure.geometry.contacts.records import Contacts, MemberContact, NearMiss, Stretch
from quakecalc.structure.geometry.contacts.solids import Boxes, MemberSolids, WallSolids
from quakecalc.structure.geometry.frame import NEAR

WIDEST_MISS = 0.3  # m: a choice. It is more than half of an ordinary wall or beam, so it covers a wrongly taken face


def near_misses(
    members: MemberSolids, walls: WallSolids, contacts: Contacts, supported: Collection[int]
) -> list[NearMiss]:
    """Return the free ends of beams that are within `WIDEST_MISS` of a wall or a member, each with the nearest.

    `supported` are the nodes with a support, numbered as in `members.nodes`.
    """
    ends = list(_free_ends(members, contacts, supported))
    if not ends:
        return []
    member, end = np.array(ends).T
    points = members.ends[member, end]
    wall_names = [walls.panels[panel].name for panel in walls.panel_of]
    joined = _joined_pairs(members, contacts, member)

    nearest: dict[int, NearMiss] = {}
    for boxes, names in ((members.boxes, members.names), (walls.boxes, wall_names)):
        for k, box, gap in _distances(points, boxes):
            miss = NearMiss(member=members.names[member[k]], other=names[box], gap=gap)
            if (miss.member, miss.other) not in joined and (k not in nearest or gap < nearest[k].gap):
                nearest[k] = miss
    return [nearest[k] for k in sorted(nearest)]


def _free_ends(members: MemberSolids, contacts: Contacts, supported: Collection[int]) -> Iterator[tuple[int, int]]:
    """Yield each beam's end (0 or 1) that has no support, shares no node and touches nothing."""
    alone = (np.bincount(members.nodes.ravel())[members.nodes] == 1) & ~np.isin(members.nodes, list(supported))
    stretches: dict[str, list[Stretch]] = {}
    for contact in contacts.of_members:
        for stretch in contact.stretches if isinstance(contact, MemberContact) else [contact.stretch]:
            stretches.setdefault(stretch.member, []).append(stretch)
    for member, end in np.argwhere(alone & ~members.upright[:, None]).tolist():
        at = end * members.lengths[member]
        touching = stretches.get(members.names[member], [])
        if not any(stretch.start - NEAR <= at <= stretch.end + NEAR for stretch in touching):
            yield member, end


def _joined_pairs(members: MemberSolids, contacts: Contacts, chosen: Indices) -> set[tuple[str, str]]:
    """Return each of the `chosen` members paired with itself, and with every part that it meets somewhere."""
    pairs = {(contact.first, contact.second) for contact in contacts.of_members}
    pairs |= {(second, first) for first, second in pairs}
    for member in chosen.tolist():
        sharing = np.flatnonzero(np.isin(members.nodes, members.nodes[member]).any(axis=1))
        pairs |= {(members.names[member], members.names[int(other)]) for other in sharing}
    return pairs


def _distances(points: Matrix, boxes: Boxes) -> Sequence[tuple[int, int, float]]:
    """Return each point and box that are no more than `WIDEST_MISS` apart, with their distance in m."""
    no_size = np.zeros(points.shape)
    as_boxes = Boxes(origin=points, axes=np.tile(np.eye(3), (len(points), 1, 1)), low=no_size, high=no_size)
    point, box = pairs_nearby(as_boxes, boxes, WIDEST_MISS)
    local = np.einsum("pax,px->pa", boxes.axes[box], points[point] - boxes.origin[box])
    gaps = np.linalg.norm(local - np.clip(local, boxes.low[box], boxes.high[box]), axis=1)
    near = gaps <= WIDEST_MISS
    return list(zip(point[near].tolist(), box[near].tolist(), gaps[near].tolist(), strict=True))
