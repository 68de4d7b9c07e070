"""One floor outline on one layout of supports, and what each support takes of a unit load on it. Lengths are in m."""

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.geometry.floors.tributary import clipped, tributary_areas
from quakecalc.structure.loads.floor_zones import closed_bays
from quakecalc.structure.loads.one_way import OneWayPath
from quakecalc.structure.loads.slab_shares import FloorLoadPath, SlabShares

# Where slabs without bending cover this share of a bay, the meshed rest has a free edge that the real slab has not.
MIXED_BAY = 0.25


class SupportedFloor:
    """The load paths of one floor, with the shares that have been found so far. Floors that are alike use the same."""

    def __init__(self, outline: shapely.Geometry, segments: Matrix, columns: Matrix) -> None:
        self.outline = outline
        self.centre = shapely.get_coordinates(outline.centroid)[0]  # survey coordinates would cost digits
        areas = tributary_areas(self._centred(outline), segments - self.centre, columns - self.centre)
        self.path = FloorLoadPath(areas)
        self._one_way_paths: dict[float, OneWayPath] = {}
        self._known: dict[tuple[bytes, float | None], SlabShares] = {}

    def shares(self, part: shapely.Geometry, span: float | None = None) -> SlabShares:
        """Return the loads on the supports from a unit load on a point, a straight line or an area.

        `span` is the direction of a one-way slab in rad from x, or None for a slab that spans both ways.
        """
        key = (part.wkb, span)
        if key not in self._known:
            centred = self.path.areas.floor
            if not part.equals(self.outline):
                centred = self._centred(part)
            path = self.path if span is None else self._one_way(span)
            self._known[key] = path.shares(centred)
        return self._known[key]

    def place_without_span(self, slab: shapely.Geometry, span: float) -> Vector | None:
        """Return a point, xy, at which a one-way slab has nothing to span to. Return None if the slab can span."""
        place = self._one_way(span).place_without_span(self._centred(slab))
        return None if place is None else place + self.centre

    def mixed_bays(self, without_bending: shapely.Geometry) -> shapely.Geometry:
        """Return the closed bays, with no column inside, of which a good part is slab that does not bend."""
        areas = self.path.areas
        bays = closed_bays(areas)
        share = shapely.area(clipped(bays, self._centred(without_bending))) / shapely.area(bays)
        free_columns = shapely.multipoints(areas.free_columns)
        mixed = shapely.union_all(bays[(share >= MIXED_BAY) & ~shapely.intersects(bays, free_columns)])
        return shapely.transform(mixed, lambda points: np.add(points, self.centre))

    def _one_way(self, span: float) -> OneWayPath:
        if span not in self._one_way_paths:
            self._one_way_paths[span] = OneWayPath(self.path, span)
        return self._one_way_paths[span]

    def _centred(self, shape: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(shape, lambda points: points - self.centre)
