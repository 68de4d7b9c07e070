"""Where a triangulation needs more points. Lengths are in m and angles in rad.

This follows Ruppert's Delaunay refinement: a bad triangle gets a point at the centre of its circumcircle, unless that
is too close to a constrained edge (one on a wall, beam or outline), which is then halved instead. The rules are
relaxed to leave narrow strips and sharp corners coarse.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.meshing.quadrilaterals import mergeable_pairs
from quakecalc.structure.geometry.meshing.triangles import corner_angles, edge_keys, opposite_edges
from quakecalc.structure.geometry.plan.segments import cross, dot, left_of, norm, spans_of

# Choices; see the package's docstring. A gap is a narrow space between two constrained lines, where more points would
# only make everything small.
_OBTUSE = np.radians(117.3)  # a constrained edge that faces a wider corner is cut at the foot of that corner
_SHARP = np.radians(21.7)  # a triangle with a smaller angle is refined
_SHARP_IN_A_GAP = np.radians(5.3)
_SMALL = 0.041  # longest edges: a sharp triangle with a smaller circumradius is left alone
_SMALL_IN_A_GAP = 0.27
_NEEDLE = np.radians(4.1)  # a triangle with a smaller angle is refined however small it is, unless it spans a gap
_SHORTEST_CUT = 1e-4  # m: no shorter piece is cut off at the foot of a corner
_ENCROACHING = 0.49  # edge lengths from an edge's midpoint: just inside Ruppert's circle on the edge as diameter
_CENTRE_SPACING = 0.83  # circumradii between the points that are added in one round


@dataclass(frozen=True, eq=False)
class Refinement:
    """The points to add in one round."""

    inner_points: Matrix  # [point, 2]
    edges_to_cut: Indices  # among the constrained edges
    fractions: Vector  # how far along each of those to cut
    has_long_edge: bool  # some edge is too long, so the mesh cannot be left as it is


class _Triangles:
    """The measures of a triangulation. Arrays are [triangle, corner]; an edge goes with the corner that it faces."""

    def __init__(self, points: Matrix, triangles: Indices, constrained: Indices) -> None:
        self.points = points
        self.nodes = triangles
        self.constrained = constrained
        self.corners = points[triangles]
        self.edges = opposite_edges(triangles)
        self.angles = corner_angles(self.corners)

        keys = edge_keys(self.edges)
        constrained_keys = edge_keys(constrained)
        order = np.argsort(constrained_keys)
        position = np.searchsorted(constrained_keys, keys, sorter=order) % len(constrained)
        self.constrained_number = order[position]  # meaningful only where `is_constrained`
        self.is_constrained = constrained_keys[self.constrained_number] == keys

        a = self.corners[:, 1] - self.corners[:, 0]
        b = self.corners[:, 2] - self.corners[:, 0]
        to_centre = left_of(a * dot(b, b)[:, None] - b * dot(a, a)[:, None]) / (2 * cross(a, b))[:, None]
        self.circumcentres = self.corners[:, 0] + to_centre
        self.circumradii = norm(to_centre)


def refine(points: Matrix, triangles: Indices, constrained: Indices, shape_matters: Mask, longest: float) -> Refinement:
    """Return the points that one round of refinement adds.

    Args:
        points: [point, 2].
        triangles: [triangle, 3], anticlockwise.
        constrained: [edge, 2]: the edges that must stay.
        shape_matters: [triangle]; the others are refined only for their size.
        longest: the longest edge allowed.
    """
    mesh = _Triangles(points, triangles, constrained)
    is_too_long = _has_long_edge(mesh, longest)
    is_sharp, is_needle = _sharp_and_needles(mesh, longest)
    is_urgent = is_too_long | (shape_matters & is_needle)
    is_bad = is_urgent | (shape_matters & is_sharp)

    is_obtuse = mesh.is_constrained & (mesh.angles > _OBTUSE) & (shape_matters | is_too_long)[:, None]
    feet, has_room = _feet_of_corners(mesh, is_obtuse)
    obtuse_triangles, _ = np.nonzero(is_obtuse)
    is_bad[obtuse_triangles[has_room]] = False  # the cut at the foot mends these

    centres = mesh.circumcentres[is_bad]
    segments = points[constrained]
    blocked, blocking = _blocking_edges(segments, mesh.corners[is_bad].mean(axis=1), centres)
    is_long_enough = norm(spans_of(segments[blocking])) > 2 * _SMALL * longest
    to_halve = blocking[is_urgent[is_bad][blocked] | is_long_enough]
    is_clear = ~np.isin(np.arange(len(centres)), blocked)
    return Refinement(
        inner_points=well_spaced(centres[is_clear], mesh.circumradii[is_bad][is_clear], _CENTRE_SPACING),
        edges_to_cut=np.concatenate([mesh.constrained_number[is_obtuse][has_room], to_halve]),
        fractions=np.concatenate([feet[has_room], np.full(len(to_halve), 0.5)]),
        has_long_edge=bool(is_too_long.any()),
    )


def _has_long_edge(mesh: _Triangles, longest: float) -> Mask:
    """Return which triangles have an edge that is too long and that merging will not take away."""
    lengths = norm(mesh.points[mesh.edges[..., 1]] - mesh.points[mesh.edges[..., 0]])
    is_long = (lengths > longest) & ~mesh.is_constrained
    # A quadrilateral's diagonal may be long, if it is the only long edge of both its triangles.
    facing = mergeable_pairs(mesh.points, mesh.nodes, mesh.constrained).facing
    has_one_long_edge = is_long.sum(axis=1) == 1
    is_long.ravel()[facing[has_one_long_edge[facing // 3].all(axis=1)]] = False
    return is_long.any(axis=1)


def _sharp_and_needles(mesh: _Triangles, longest: float) -> tuple[Mask, Mask]:
    """Return which triangles are sharp and large enough to refine, and which are needles."""
    sharpest = (np.arange(len(mesh.nodes)), mesh.angles.argmin(axis=1))  # this corner faces the shortest edge
    least_angle = mesh.angles[sharpest]
    shortest_is_constrained = mesh.is_constrained[sharpest]
    all_corners_on_lines = np.isin(mesh.nodes, mesh.constrained).all(axis=1)
    is_between_lines = ~shortest_is_constrained | (mesh.is_constrained.sum(axis=1) > 1)
    in_gap = all_corners_on_lines & is_between_lines

    is_sharp = least_angle < np.where(in_gap, _SHARP_IN_A_GAP, _SHARP)
    is_large = mesh.circumradii > longest * np.where(in_gap, _SMALL_IN_A_GAP, _SMALL)
    is_needle = (least_angle < _NEEDLE) & (shortest_is_constrained | ~in_gap)
    return is_sharp & is_large, is_needle


def _feet_of_corners(mesh: _Triangles, chosen: Mask) -> tuple[Vector, Mask]:
    """Return where the `chosen` corners project onto the constrained edges that they face, and if a cut fits there.

    The place is a fraction of the edge's length.
    """
    segments = mesh.points[mesh.constrained[mesh.constrained_number[chosen]]]
    spans = spans_of(segments)
    fractions = dot(mesh.corners[chosen] - segments[:, 0], spans) / dot(spans, spans)
    shorter_piece = np.minimum(fractions, 1 - fractions) * norm(spans)
    return fractions, shorter_piece > _SHORTEST_CUT


def _blocking_edges(segments: Matrix, centroids: Matrix, centres: Matrix) -> tuple[Indices, Indices]:
    """Return the circumcentres that cannot be added, and with each a constrained edge that is in its way.

    An edge is in the way if the centre is too close to it, or if it is the first between the triangle and the centre.
    """
    spans = spans_of(segments)
    centres_near = KDTree(centres).query_ball_point(segments.mean(axis=1), _ENCROACHING * norm(spans))
    too_close = []
    for number, near in enumerate(centres_near):
        for close_centre in near:
            too_close.append((close_centre, number))

    paths = shapely.linestrings(np.stack([centroids, centres], axis=1))
    centre, edge = shapely.STRtree(shapely.linestrings(segments)).query(paths, "intersects")
    to_edge = cross(spans[edge], segments[edge, 0] - centroids[centre])
    to_centre = cross(spans[edge], centres[centre] - centroids[centre])
    nearest_first = np.lexsort((edge, to_edge / to_centre))
    _, first_of_centre = np.unique(centre[nearest_first], return_index=True)
    first = nearest_first[first_of_centre]
    crossed = np.column_stack([centre[first], edge[first]])

    pairs = np.concatenate([np.array(too_close, dtype=np.int64).reshape(-1, 2), crossed])
    return pairs[:, 0], pairs[:, 1]


def well_spaced(points: Matrix, sizes: Vector, spacing: float) -> Matrix:
    """Return the points that can be added together: `spacing` times their `sizes` apart, the smallest taken first."""
    neighbours = KDTree(points).query_ball_point(points, spacing * sizes)
    is_taken = np.zeros(len(points), dtype=bool)
    for point in np.argsort(sizes.round(5), kind="stable"):
        is_taken[point] = not is_taken[neighbours[point]].any()
    return points[is_taken]
