"""Close the gap where a member's end misses another member by no more than `NEAR`.

So small a gap is taken as an inaccuracy of the drawing, not as an intended eccentricity. Lengths are in m.
"""

import math

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.structure.geometry.contacts.connectivity import GROUND, Connectivity
from quakecalc.structure.geometry.contacts.overlap import closest_on_segments, point_along
from quakecalc.structure.geometry.contacts.records import Joint, MemberContact
from quakecalc.structure.geometry.contacts.search import SHORTEST_LINE
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT


def close_gap(draft: Draft, connectivity: Connectivity, contact: MemberContact) -> None:
    """Move the end of one of two members onto the other member, or merge it with that member's end node.

    A node that cannot move without making a column lean is left where it is, and gets a link later.
    """
    if connectivity.are_joined(contact.first, contact.second, contact.place, SHORTEST_LINE):
        return
    # Typed members come after the grid's, so trying the second member first leaves the grid as it is.
    for guest, host in ((contact.second, contact.first), (contact.first, contact.second)):
        node = _end_node_near(draft, guest, contact.place)
        if node is None:
            continue
        host_node = _end_node_near(draft, host, contact.place)
        if host_node is None:
            ends = draft.ends_of(host)
            target = point_along(ends, closest_on_segments(draft.ends_of(guest), ends)[1])
        else:
            target = np.array(draft.nodes[host_node])
        gap = math.dist(draft.nodes[node], target)
        if gap > SAME_POINT and not _can_move(draft, connectivity, node, target[2]):
            continue
        if host_node is not None:
            draft.joints.append(Joint(first=node, second=host_node, kind="gap", distance=gap))
            for part in connectivity.parts_at(node):
                connectivity.attach(part, host_node, target)
            draft.replace_nodes({node: host_node})
        elif gap > SAME_POINT:
            draft.joints.append(Joint(first=node, second=host, kind="gap", distance=gap))
            draft.nodes[node] = (float(target[0]), float(target[1]), float(target[2]))
        return


def _end_node_near(draft: Draft, member: str, place: Vector) -> str | None:
    bar = draft.bars[member]
    node = min((bar.start, bar.end), key=lambda node: math.dist(draft.nodes[node], place))
    return node if math.dist(draft.nodes[node], place) <= NEAR else None


def _can_move(draft: Draft, connectivity: Connectivity, node: str, to_height: float) -> bool:
    """Return whether a node holds only level or sloping members, and would stay on its floor."""
    height = draft.nodes[node][2]
    on_a_floor = any(abs(height - level) <= SAME_POINT for level in draft.levels)
    if on_a_floor and abs(to_height - height) > SAME_POINT:
        return False
    for part in connectivity.parts_at(node):
        if part == GROUND or part not in draft.bars or draft.bars[part].kind not in ("beam", "truss"):
            return False
        if part in draft.inner_nodes:
            return False
        start, end = draft.ends_of(part)
        if abs(end[2] - start[2]) > math.dist(start[:2], end[:2]):
            return False
    return True
