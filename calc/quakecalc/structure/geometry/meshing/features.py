"""The lines and points that a floor's mesh must follow, and how finely."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.meshing.plans import FloorMesh, FloorPlan
from quakecalc.structure.geometry.segments import SAME, beside, network, norm, sides


@dataclass(frozen=True, eq=False)
class Sizes:
    """The longest edge anywhere, and along the stretches of wall that are meshed more finely."""

    size: float
    stretches: Matrix  # [stretch, 2, 2]
    finer: Vector

    def along(self, pieces: Matrix) -> Vector:
        """For pieces of wall that lie wholly in a stretch or wholly out of it."""
        stretch, piece, _, _ = beside(pieces.mean(axis=1), self.stretches)
        longest = np.full(len(pieces), float(self.size))
        np.minimum.at(longest, piece, self.finer[stretch])
        return longest


def divisions(lengths: Vector, longest: Vector, slack: float = 1e-9) -> Indices:
    return np.maximum(1, np.ceil((lengths - slack) / longest)).astype(np.int64)


def divided(stops: Vector, counts: Indices) -> Vector:
    """The stops, with the gap after each in so many equal parts."""
    return np.interp(np.arange(counts.sum() + 1), np.append(0, np.cumsum(counts)), stops)


def rings(polygons: Sequence[shapely.Polygon]) -> list[Matrix]:
    return [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(np.array(polygons, dtype=object))]


def containing(polygons: Sequence[shapely.Polygon], points: Matrix) -> Indices:
    """The first polygon that each point is inside, or -1."""
    which = np.full(len(points), -1)
    for i in reversed(range(len(polygons))):
        low, high = np.reshape(polygons[i].bounds, (2, 2))
        near = np.flatnonzero(((points >= low) & (points <= high)).all(axis=1))
        which[near[shapely.contains_xy(polygons[i], points[near])]] = i
    return which


def on_segments(points: Matrix, segments: Matrix) -> Matrix:
    return points[np.unique(beside(points, segments)[1])]


@dataclass(frozen=True, eq=False)
class Features:
    """What lies in or on a floor's slabs, cut wherever it meets."""

    plan: FloorPlan
    points: Matrix
    pieces: Indices
    wall: Mask  # per piece
    patches: dict[int, shapely.Polygon]  # those that reach a slab

    @property
    def segments(self) -> Matrix:
        return self.points[self.pieces]

    @property
    def walls(self) -> Matrix:
        return self.points[self.pieces[self.wall]]

    def mesh(self, points: Matrix, quads: Indices, patches: Sequence[shapely.Polygon]) -> FloorMesh:
        """Of the quads that lie in a slab. `patches` are this floor's, as they were meshed."""
        centres = points[quads].mean(axis=1)
        slab = containing(self.plan.slabs, centres)
        kept = slab >= 0
        used, quads = np.unique(quads[kept], return_inverse=True)
        patch = np.array([*self.patches, -1])[containing(patches, centres[kept])]
        return FloorMesh(points[used], quads.reshape(-1, 4), slab[kept], patch)


def features(plan: FloorPlan, axes: Matrix, stations: Matrix, patches: Sequence[shapely.Polygon] = ()) -> Features:
    """`stations` are places on any of the walls' `axes`. Only the patches given here are cut in."""
    walls = axes[list(plan.walls)]
    outlines = np.concatenate([sides(ring) for ring in rings(plan.slabs)])
    segments = np.concatenate([walls, outlines, np.reshape(plan.lines, (-1, 2, 2)), *map(sides, rings(patches))])
    net = network(segments, np.concatenate([np.reshape(plan.points, (-1, 2)), on_segments(stations, walls)])).once()
    outlines = outlines[norm(outlines[:, 1] - outlines[:, 0]) > 0]

    def on_slab(points: Matrix) -> Mask:
        inside = containing(plan.slabs, points) >= 0
        inside[beside(points, outlines)[1]] = True
        return inside

    points = on_slab(net.points)
    pieces = on_slab(net.points[net.pieces].mean(axis=1)) & points[net.pieces].all(axis=1)
    reaching = {
        i: patch for i, patch in enumerate(plan.patches) if shapely.intersects(patch.buffer(-SAME), plan.slabs).any()
    }
    index = np.cumsum(points) - 1
    return Features(plan, net.points[points], index[net.pieces[pieces]], net.segment[pieces] < len(walls), reaching)
