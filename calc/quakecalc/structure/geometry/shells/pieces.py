"""Members cut into pieces at the nodes that lie on them: those of the mesh, and where braces meet."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.frame import CUTS, NEAR, SAME_POINT, Frame


def cut(
    frame: Frame, xyz: Matrix, meshed: Mask, master: Indices, splices: Mapping[int, int]
) -> tuple[Frame, Indices, Vector]:
    """The pieces as a frame, each one's member, and how far along that it starts. `splices` is a node by member."""
    kinds = np.array(frame.kinds, str)
    real = np.flatnonzero(~np.isin(kinds, CUTS))
    inner = _nodes_between(frame, xyz, meshed, real[np.isin(kinds[real], ("beam", "edge"))]) if meshed.any() else {}
    for member, node in splices.items():
        inner[member] = np.union1d(inner.get(member, []), [node]).astype(int)
    lengths, zones, runs = frame.lengths, frame.end_zones.copy(), {}
    for member, nodes in inner.items():
        start, end = frame.ends[member]
        along = np.linalg.norm(xyz[nodes] - xyz[start], axis=1)
        nodes, along = nodes[np.argsort(along)], np.sort(along)
        if kinds[member] == "beam":
            # What a column's section holds rigid is an end zone, so that the forces are those at its face.
            rigid = (master[nodes] == start).all(axis=1), (master[nodes] == end).all(axis=1)
            held = along[rigid[0]].max(initial=0.0), (lengths[member] - along[rigid[1]]).max(initial=0.0)
            if np.maximum(zones[member], held).sum() < lengths[member] - NEAR:
                zones[member] = np.maximum(zones[member], held)
            clear = (along > zones[member, 0] + NEAR / 2) & (along < lengths[member] - zones[member, 1] - NEAR / 2)
            # Joined to a node that follows one of its ends, it would pass force round that end.
            clear &= ~np.isin(master[nodes], (start, end)).any(axis=1)
            nodes, along = nodes[clear], along[clear]
        runs[member] = nodes, along
    counts = np.array([len(runs[member][0]) + 1 if member in runs else 1 for member in real.tolist()], int)
    parent, first = np.repeat(real, counts), np.cumsum(counts) - counts
    pieces, offset = replace(frame, end_zones=zones).only(parent), np.zeros(len(parent))
    for member, at, count in zip(*(part[counts > 1].tolist() for part in (real, first, counts)), strict=True):
        before, after = slice(at, at + count - 1), slice(at + 1, at + count)
        pieces.ends[before, 1], pieces.ends[after, 0], offset[after] = runs[member][0], *runs[member]
        pieces.end_zones[before, 1] = pieces.end_zones[after, 0] = 0.0
        pieces.released[before, 6:] = pieces.released[after, :6] = False
    return replace(pieces, xyz=xyz), parent, offset


def with_zones_of(frame: Frame, pieces: Frame, parent: Indices) -> Frame:
    """The frame with the end zones that its pieces were given."""
    zones = np.zeros(frame.end_zones.shape)
    np.add.at(zones, parent, pieces.end_zones)
    return replace(frame, end_zones=zones)


def _nodes_between(frame: Frame, xyz: Matrix, meshed: Mask, members: Indices) -> dict[int, Indices]:
    from scipy.spatial import KDTree

    # A ground beam lies on the supports, and gains nothing from a wall's foot.
    members = members[frame.xyz[frame.ends[members], 2].max(axis=1) > frame.levels[0] + SAME_POINT]
    nodes, lengths, found = np.flatnonzero(meshed), frame.lengths, {}
    start, unit = frame.xyz[frame.ends[:, 0]], frame.spans / lengths[:, None]
    near = KDTree(xyz[nodes]).query_ball_point(
        frame.xyz[frame.ends[members]].mean(axis=1), lengths[members] / 2 - 2 * SAME_POINT
    )
    for member, close in zip(members.tolist(), near, strict=True):
        off = np.linalg.norm(np.cross(xyz[nodes[close]] - start[member], unit[member]), axis=1)
        if (off <= 2 * SAME_POINT).any():
            found[member] = nodes[close][off <= 2 * SAME_POINT]
    return found
