"""From triangles to quadrilaterals: pairs are merged, every cell is split at its midpoints, and nodes are smoothed.

Points are [point, 2], in m. `constrained` are the edges [edge, 2] that must stay, such as those on a beam.
"""

from typing import NamedTuple

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.meshing.triangles import corner_angles, edge_keys, edges_of_keys, opposite_edges
from quakecalc.structure.geometry.plan.segments import cross, norm, unit

# Choices; see the package's docstring.
_MAX_SKEW = np.radians(52.3)  # from a right angle, at the corners of a merged pair
_GOOD_SINE = 0.8  # of a quad's worst corner (53° or 127°): smoothing may spoil a better one down to this
_SMOOTHING_STEPS = np.linspace(0.8, 0.3, 6)  # in each pass, the share of the way to the neighbours' mean


class TrianglePairs(NamedTuple):
    """Neighbouring triangles that would make a well-shaped quadrilateral."""

    facing: Indices  # [pair, 2]: the corners that face the shared edge, each as 3 × triangle + corner
    quads: Indices  # [pair, 4]: points; the shared edge joins the second and the fourth
    skew: Vector  # [pair], rad: how far the worst corner is from a right angle


class QuadMesh(NamedTuple):
    """The result of `split_into_quads`."""

    nodes: Matrix  # [node, 2]: the old points, the edges' midpoints, then the cells' centres
    quads: Indices  # [element, 4]
    is_constrained: Mask  # [node]: it is an end or the midpoint of a constrained edge


def mergeable_pairs(points: Matrix, triangles: Indices, constrained: Indices) -> TrianglePairs:
    """Return the pairs of triangles that may be merged. One triangle can be in several."""
    edges = opposite_edges(triangles).reshape(-1, 2)
    keys = edge_keys(edges)
    order = np.argsort(keys, kind="stable")
    same_as_next = np.diff(keys[order]) == 0
    may_go = ~np.isin(keys[order[1:]], edge_keys(constrained))
    shared = np.flatnonzero(same_as_next & may_go)
    first = order[shared]
    second = order[shared + 1]

    corners = triangles.ravel()
    quads = np.column_stack([corners[first], edges[first, 0], corners[second], edges[first, 1]])
    skew = np.abs(corner_angles(points[quads]) - np.pi / 2).max(axis=1)
    good = skew < _MAX_SKEW
    return TrianglePairs(facing=np.column_stack([first, second])[good], quads=quads[good], skew=skew[good])


def merge_triangles(
    points: Matrix, triangles: Indices, constrained: Indices, longest: float
) -> tuple[Indices, Indices]:
    """Return the quadrilaterals made from pairs of triangles, and the triangles that are left over.

    Pairs whose shared edge is over `longest` are merged first, then the squarest.
    """
    pairs = mergeable_pairs(points, triangles, constrained)
    is_short = norm(points[pairs.quads[:, 1]] - points[pairs.quads[:, 3]]) <= longest
    is_left = np.ones(len(triangles), dtype=bool)
    chosen = []
    for pair in np.lexsort((pairs.skew.round(5), is_short)).tolist():
        first, second = pairs.facing[pair] // 3
        if is_left[first] and is_left[second]:
            is_left[first] = False
            is_left[second] = False
            chosen.append(pair)
    return pairs.quads[sorted(chosen)], triangles[is_left]


def split_into_quads(points: Matrix, cell_groups: tuple[Indices, ...], constrained: Indices) -> QuadMesh:
    """Split each cell into one quadrilateral at each corner. A group [cell, corner] is of triangles, or of quads."""
    keys_of_group = []
    for cells in cell_groups:
        next_corners = np.roll(cells, -1, axis=1)
        keys_of_group.append(edge_keys(np.stack([cells, next_corners], axis=-1)))
    all_keys = np.unique(np.concatenate([keys.ravel() for keys in keys_of_group]))
    starts, ends = edges_of_keys(all_keys)
    nodes = np.concatenate([points, (points[starts] + points[ends]) / 2])

    quads = []
    for cells, keys in zip(cell_groups, keys_of_group, strict=True):
        midpoint_after = len(points) + np.searchsorted(all_keys, keys)
        midpoint_before = np.roll(midpoint_after, 1, axis=1)
        centre = np.broadcast_to(len(nodes) + np.arange(len(cells))[:, None], cells.shape)
        quads.append(np.stack([cells, midpoint_after, centre, midpoint_before], axis=-1).reshape(-1, 4))
        nodes = np.concatenate([nodes, points[cells].mean(axis=1)])

    is_constrained = np.zeros(len(nodes), dtype=bool)
    is_constrained[constrained] = True
    is_constrained[len(points) + np.searchsorted(all_keys, edge_keys(constrained))] = True
    return QuadMesh(nodes=nodes, quads=np.concatenate(quads), is_constrained=is_constrained)


def laplacian_smoothing(points: Matrix, quads: Indices, is_fixed: Mask, size: float) -> Matrix:
    """Move the free nodes towards the mean of their neighbours, unless a quad would get worse or longer than `size`."""
    node = quads.ravel()
    neighbour = np.roll(quads, -1, axis=1).ravel()
    is_side = node != neighbour  # a triangle has one corner twice
    node = node[is_side]
    neighbour = neighbour[is_side]
    neighbour_count = np.maximum(1, np.bincount(node, minlength=len(points)))[:, None]
    for step in _SMOOTHING_STEPS:
        sums = [np.bincount(node, coordinate, len(points)) for coordinate in points[neighbour].T]
        mean = np.column_stack(sums) / neighbour_count
        moved = np.where(is_fixed[:, None], points, points + step * (mean - points))
        _undo_harmful_moves(moved, points, quads, size)
        points = moved
    return points


def _undo_harmful_moves(moved: Matrix, before: Matrix, quads: Indices, size: float) -> None:
    """Put the nodes of each quad that the move has spoilt back where they were, and check their other quads again."""
    sine_before, _ = _quality(before, quads)
    least_sine = np.minimum(sine_before, _GOOD_SINE) - 1e-9
    to_check = np.arange(len(quads))
    while len(to_check):
        sine, longest = _quality(moved, quads[to_check])
        is_spoilt = ~(sine >= least_sine[to_check]) | (longest > size + 1e-9)  # a collapsed edge gives NaN
        goes_back = np.zeros(len(before), dtype=bool)
        goes_back[quads[to_check[is_spoilt]]] = True
        goes_back &= (moved != before).any(axis=1)
        moved[goes_back] = before[goes_back]
        to_check = np.flatnonzero(goes_back[quads].any(axis=1))


def _quality(points: Matrix, quads: Indices) -> tuple[Vector, Vector]:
    """Return, per quad, the sine of its worst corner and the length of its longest edge."""
    corners = points[quads]
    edges = np.roll(corners, -1, axis=1) - corners
    lengths = norm(edges)
    is_triangle = quads[:, 2] == quads[:, 3]  # the side before stands in for its missing one
    edges[is_triangle, 2] = edges[is_triangle, 1]
    directions = unit(edges)
    sines = cross(np.roll(directions, 1, axis=1), directions)
    sines[is_triangle, 2] = 1.0
    return sines.min(axis=1), lengths.max(axis=1)
