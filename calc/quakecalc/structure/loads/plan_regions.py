"""Finds which of many polygons a point or a straight line stands on. Lengths are in m."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.geometry.plan.areas import along_and_off
from quakecalc.structure.geometry.plan.segments import SAME_PLACE


@dataclass(frozen=True, eq=False)
class LoadedPiece:
    """A point, or a piece of a line that crosses no border between the regions."""

    ends: Matrix  # [start or end, xy]; a point has two equal ends
    extent: float  # its length in m, or 1 for a point
    regions: list[int]  # the nearest one, or several if it lies on their border

    @property
    def middle(self) -> Vector:
        """Where an even load on it acts, xy."""
        return self.ends.mean(axis=0)

    @property
    def shape(self) -> shapely.Geometry:
        """The piece as a point or a line."""
        if (self.ends[0] == self.ends[1]).all():
            return shapely.Point(self.ends[0])
        return shapely.LineString(self.ends)


class PlanRegions:
    """Polygons that do not overlap, such as the slabs of a floor or the elements of a mesh."""

    def __init__(self, shapes: Sequence[shapely.Geometry] | np.ndarray) -> None:
        self.shapes = np.array(shapes, object)
        self._tree = shapely.STRtree(self.shapes)

    def pieces(self, shape: shapely.Geometry) -> list[LoadedPiece]:
        """Return a point with its regions, or a straight line cut at the regions' borders."""
        corners = shapely.get_coordinates(shape)
        if len(corners) == 1:
            return [LoadedPiece(ends=corners[[0, 0]], extent=1.0, regions=self._nearest(corners[0]))]
        pieces = []
        for low, high in pairwise(self._cuts(shape).tolist()):
            ends = corners[0] + np.outer([low, high], corners[1] - corners[0]) / shape.length
            pieces.append(LoadedPiece(ends=ends, extent=high - low, regions=self._nearest(ends.mean(axis=0))))
        return pieces

    def _cuts(self, line: shapely.Geometry) -> Vector:
        """Return the distances along a line of its ends, and of the places where it passes to another region."""
        borders = shapely.boundary(self.shapes[self._tree.query(line, "dwithin", 2 * NEAR)])
        axis = shapely.get_coordinates(line)
        crossings, _ = along_and_off(shapely.get_coordinates(shapely.intersection(borders, line)), axis)
        # A line along a border may miss it by round-off, and then changes its region at the border's corners.
        corners, offsets = along_and_off(shapely.get_coordinates(borders), axis)
        cuts = np.sort(np.concatenate([crossings, corners[np.abs(offsets) <= 2 * NEAR]]))
        cuts = cuts[(cuts > SAME_PLACE) & (cuts < line.length - SAME_PLACE)]
        distinct = cuts[np.diff(cuts, prepend=0.0) > SAME_PLACE]
        return np.concatenate([[0.0], distinct, [line.length]])

    def _nearest(self, xy: Vector) -> list[int]:
        point = shapely.Point(xy)
        distance = self.shapes[self._tree.nearest(point)].distance(point)
        return sorted(self._tree.query(point, "dwithin", distance + SAME_PLACE).tolist())
