"""The lines and points that a floor's mesh must follow, and how finely. Coordinates are x and y, in m."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.meshing.plans import ONE_POINT, FloorMesh, FloorPlan
from quakecalc.structure.geometry.plan.segments import (
    SAME_PLACE,
    cut_into_network,
    norm,
    points_near_segments,
    sides,
    spans_of,
)


@dataclass(frozen=True, eq=False)
class EdgeLimits:
    """The longest edge of an element: anywhere, and along the stretches of wall that are meshed more finely."""

    size: float  # m
    stretches: Matrix  # [stretch, end, xy]
    finer_sizes: Vector  # [stretch], m

    def along_walls(self, pieces: Matrix) -> Vector:
        """Return the longest edge on each piece of wall [piece, end, xy], which is wholly in or out of a stretch."""
        near = points_near_segments(pieces.mean(axis=1), self.stretches, ONE_POINT)
        longest = np.full(len(pieces), float(self.size))
        np.minimum.at(longest, near.point, self.finer_sizes[near.segment])
        return longest


def division_counts(lengths: Vector, longest: Vector, tolerance: float = 1e-9) -> Indices:
    """Return into how many equal parts each length must be divided so that none is over `longest`."""
    counts = np.ceil((lengths - tolerance) / longest)
    return np.maximum(1, counts).astype(np.int64)


def subdivide(stops: Vector, counts: Indices) -> Vector:
    """Return the `stops`, with the gap after each divided into `counts` equal parts."""
    index_of_stop = np.append(0, np.cumsum(counts))
    return np.interp(np.arange(counts.sum() + 1), index_of_stop, stops)


def open_rings(polygons: Sequence[shapely.Polygon]) -> list[Matrix]:
    """Return the corners [corner, xy] of each outline and opening, without repeating the first."""
    rings = shapely.get_rings(np.array(polygons, dtype=object))
    return [shapely.get_coordinates(ring)[:-1] for ring in rings]


def containing(polygons: Sequence[shapely.Polygon], points: Matrix) -> Indices:
    """Return the first polygon that each point is inside, or -1."""
    polygon_of_point = np.full(len(points), -1)
    for number in reversed(range(len(polygons))):
        low, high = np.reshape(polygons[number].bounds, (2, 2))
        in_box = np.flatnonzero(((points >= low) & (points <= high)).all(axis=1))
        is_inside = shapely.contains_xy(polygons[number], points[in_box])
        polygon_of_point[in_box[is_inside]] = number
    return polygon_of_point


def points_on_segments(points: Matrix, segments: Matrix) -> Matrix:
    """Return those of the points that lie on any of the segments [segment, end, xy]."""
    return points[np.unique(points_near_segments(points, segments, ONE_POINT).point)]


@dataclass(frozen=True, eq=False)
class FloorFeatures:
    """The lines and points in or on a floor's slabs, with the lines cut into pieces wherever they meet."""

    plan: FloorPlan
    points: Matrix  # [point, xy]
    pieces: Indices  # [piece, 2]: points
    is_wall: Mask  # [piece]
    patches: dict[int, shapely.Polygon]  # those that reach a slab, by their number in the plan

    @property
    def segments(self) -> Matrix:
        """All the pieces, [piece, end, xy]."""
        return self.points[self.pieces]

    @property
    def walls(self) -> Matrix:
        """The pieces of wall, [piece, end, xy]."""
        return self.points[self.pieces[self.is_wall]]

    def mesh(self, points: Matrix, quads: Indices, patches: Sequence[shapely.Polygon]) -> FloorMesh:
        """Return the mesh of those `quads` that lie in a slab. `patches` are this floor's, as they were meshed."""
        centres = points[quads].mean(axis=1)
        slab = containing(self.plan.slabs, centres)
        in_slab = slab >= 0
        used_points, renumbered = np.unique(quads[in_slab], return_inverse=True)
        patch_numbers = np.array([*self.patches, -1])  # the last is for an element in no patch
        return FloorMesh(
            points=points[used_points],
            quads=renumbered.reshape(-1, 4),
            slab=slab[in_slab],
            patch=patch_numbers[containing(patches, centres[in_slab])],
        )


def floor_features(
    plan: FloorPlan, axes: Matrix, stations: Matrix, patches: Sequence[shapely.Polygon] = ()
) -> FloorFeatures:
    """Cut a floor's walls, outlines and beams at each other, and keep what lies in or on its slabs.

    Args:
        plan: the floor.
        axes: [wall, end, xy], of all the building's walls.
        stations: [point, xy], on any of those axes.
        patches: the column sections whose edges are to be cut in as lines too.
    """
    walls = axes[list(plan.walls)]
    outlines = np.concatenate([sides(ring) for ring in open_rings(plan.slabs)])
    beams = np.reshape(plan.lines, (-1, 2, 2))
    patch_edges = [sides(ring) for ring in open_rings(patches)]
    segments = np.concatenate([walls, outlines, beams, *patch_edges])
    points = np.concatenate([np.reshape(plan.points, (-1, 2)), points_on_segments(stations, walls)])
    lines = cut_into_network(segments, points, ONE_POINT).without_copies()

    outlines = outlines[norm(spans_of(outlines)) > 0]
    keep_point = _in_or_on_slabs(plan, outlines, lines.points)
    midpoints = lines.points[lines.pieces].mean(axis=1)
    keep_piece = _in_or_on_slabs(plan, outlines, midpoints) & keep_point[lines.pieces].all(axis=1)
    new_number = np.cumsum(keep_point) - 1

    patches_on_slabs = {}
    for number, patch in enumerate(plan.patches):
        if shapely.intersects(patch.buffer(-SAME_PLACE), plan.slabs).any():
            patches_on_slabs[number] = patch
    return FloorFeatures(
        plan=plan,
        points=lines.points[keep_point],
        pieces=new_number[lines.pieces[keep_piece]],
        is_wall=lines.segment[keep_piece] < len(walls),
        patches=patches_on_slabs,
    )


def _in_or_on_slabs(plan: FloorPlan, outlines: Matrix, points: Matrix) -> Mask:
    inside = containing(plan.slabs, points) >= 0
    inside[points_near_segments(points, outlines, ONE_POINT).point] = True
    return inside
