"""Where a triangulation needs more points: Ruppert's rules, eased to leave narrow strips and sharp corners coarse."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.meshing.quadrilaterals import pairs
from quakecalc.structure.geometry.meshing.triangles import corner_angles, edge_keys, opposite_edges
from quakecalc.structure.geometry.segments import cross, dot, left_of, norm

_BLUNT = np.radians(117.3)  # a line that is seen under a wider angle is cut at the foot of that corner
_SHARP = np.radians(21.7)
_SHARP_IN_A_GAP = np.radians(5.3)  # between two lines, where more points would only make everything small
# Circumradii, in longest edges, below which a sharp triangle is left alone.
_SMALL, _SMALL_IN_A_GAP = 0.041, 0.27
_NEEDLE = np.radians(4.1)  # refined however small, unless it spans a gap
_SHORTEST = 1e-4  # m


@dataclass(frozen=True, eq=False)
class Additions:
    points: Matrix
    line: Indices  # held edges to cut
    part: Vector  # and how far along each
    too_long: bool  # some edge is, so the mesh cannot be left as it is


def additions(points: Matrix, triangles: Indices, held: Indices, shaped: Mask, longest: float) -> Additions:
    """Triangles that are not to be `shaped` are refined only for their size."""
    corners, edges = points[triangles], opposite_edges(triangles)
    angles, lengths = corner_angles(corners), norm(points[edges[..., 1]] - points[edges[..., 0]])
    keys, by_key = edge_keys(edges), np.argsort(edge_keys(held))
    line = by_key[np.searchsorted(edge_keys(held), keys, sorter=by_key) % len(held)]
    is_held = edge_keys(held)[line] == keys

    # A diagonal may be too long, if it is the only such edge of both its triangles: merging will take it away.
    long = (lengths > longest) & ~is_held
    facing = pairs(points, triangles, held)[0]
    long.ravel()[facing[(long.sum(axis=1)[facing // 3] == 1).all(axis=1)]] = False
    too_long = long.any(axis=1)

    blunt = is_held & (angles > _BLUNT) & (shaped | too_long)[:, None]
    start, end = points[held[line[blunt]]].transpose(1, 0, 2)
    part = dot(corners[blunt] - start, end - start) / dot(end - start, end - start)
    roomy = np.minimum(part, 1 - part) * norm(end - start) > _SHORTEST

    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    to_centre = left_of(a * dot(b, b)[:, None] - b * dot(a, a)[:, None]) / (2 * cross(a, b))[:, None]
    radius = norm(to_centre)
    shortest = np.arange(len(triangles)), angles.argmin(axis=1)
    in_gap = np.isin(edges[shortest], held).all(axis=1) & np.isin(triangles, held).all(axis=1)
    in_gap &= ~is_held[shortest] | (is_held.sum(axis=1) > 1)
    sharp = angles[shortest] < np.where(in_gap, _SHARP_IN_A_GAP, _SHARP)
    sharp &= shaped & (radius > longest * np.where(in_gap, _SMALL_IN_A_GAP, _SMALL))
    urgent = too_long | (shaped & (is_held[shortest] | ~in_gap) & (angles[shortest] < _NEEDLE))
    bad = urgent | sharp
    bad[np.nonzero(blunt)[0][roomy]] = False
    centres = (corners[:, 0] + to_centre)[bad]
    blocked, halved = _in_the_way(points[held], corners[bad].mean(axis=1), centres)
    worthwhile = urgent[bad][blocked] | (norm(np.diff(points[held[halved]], axis=1))[:, 0] > 2 * _SMALL * longest)
    halved, clear = halved[worthwhile], ~np.isin(np.arange(len(centres)), blocked)
    return Additions(
        _spaced(centres[clear], radius[bad][clear]),
        np.concatenate([line[blunt][roomy], halved]),
        np.concatenate([part[roomy], np.full(len(halved), 0.5)]),
        bool(too_long.any()),
    )


def _in_the_way(lines: Matrix, sources: Matrix, centres: Matrix) -> Indices:
    """Rows of centres, and of the lines that they are too close to or, failing that, lie first beyond."""
    radii = 0.49 * norm(lines[:, 1] - lines[:, 0])
    near = KDTree(centres).query_ball_point(lines.mean(axis=1), radii)
    close = np.array([(centre, line) for line, some in enumerate(near) for centre in some], dtype=np.int64)
    paths = shapely.linestrings(np.stack([sources, centres], axis=1))
    centre, line = shapely.STRtree(shapely.linestrings(lines)).query(paths, "intersects")
    span = lines[line, 1] - lines[line, 0]
    distance = cross(span, lines[line, 0] - sources[centre]) / cross(span, centres[centre] - sources[centre])
    order = np.lexsort((line, distance))
    first = order[np.unique(centre[order], return_index=True)[1]]
    return np.concatenate([close.reshape(-1, 2), np.column_stack([centre[first], line[first]])]).T


def _spaced(centres: Matrix, radii: Vector) -> Matrix:
    """The centres that can go in together, those of small triangles first."""
    crowding = KDTree(centres).query_ball_point(centres, 0.83 * radii)
    taken = np.zeros(len(centres), dtype=bool)
    for i in np.argsort(radii.round(5), kind="stable"):
        taken[i] = not taken[crowding[i]].any()
    return centres[taken]
