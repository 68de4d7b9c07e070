"""Cut the patches, which are the columns' sections, into the lines of triangulated floors. Lengths are in m."""

from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Matrix
from quakecalc.structure.geometry.meshing.features import FloorFeatures, floor_features, open_rings, points_on_segments
from quakecalc.structure.geometry.plan.joining import join

# The tolerance for joining a patch to what is near it, in widths of the narrowest patch. `join` moves a corner by up
# to 1.5 tolerances, so this keeps within the fifth of a width that `FloorPlan` allows.
_PATCH_TOLERANCE = 0.131


def with_patches(
    floors: Sequence[FloorFeatures], axes: Matrix, stations: Matrix
) -> tuple[list[FloorFeatures], list[list[shapely.Polygon]]]:
    """Return the floors with their patches' edges cut in as lines, and each floor's patches as they were cut in."""
    patches = []
    for floor in floors:  # in turn, so that a patch crosses a wall where the one below it does
        joined = _joined_patches(floor_features(floor.plan, axes, stations))
        patches.append(joined)
        points = floor_features(floor.plan, axes, stations, joined).points
        stations = np.concatenate([stations, points_on_segments(points, floor.walls)])
    features = [floor_features(floor.plan, axes, stations, own) for floor, own in zip(floors, patches, strict=True)]
    return features, patches


def _joined_patches(floor: FloorFeatures) -> list[shapely.Polygon]:
    """Return the patches, moved onto the lines and points that they nearly meet, so as to leave no slivers."""
    patches = list(floor.patches.values())
    if not patches:
        return []
    widths = shapely.minimum_clearance(shapely.oriented_envelope(patches))
    tolerance = _PATCH_TOLERANCE * float(widths.min())
    rings = join(floor.points, floor.segments, open_rings(patches), [True] * len(patches), tolerance)
    return [shapely.Polygon(ring) for ring in rings]
