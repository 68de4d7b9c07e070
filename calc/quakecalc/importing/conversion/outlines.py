"""Outlines of slabs in plan, as Shapely polygons with coordinates in m."""

from collections.abc import Iterable

import numpy as np
import shapely

from quakecalc.arrays import Mask, Matrix
from quakecalc.importing.model import ImportedPanel

TOUCHING = 0.02  # m: a joint or another slab that is this near to a slab touches it
_SLIVER_HALF_WIDTH = 0.03  # m: a strip of slab that is narrower than twice this is dropped
_GRID = 1e-4  # m: corners are rounded to this, in a way that keeps an outline from crossing itself
_CRACK = 0.002  # m: half the width of the widest gap that is closed


def outline_of(panel: ImportedPanel) -> shapely.Geometry:
    """Return a panel's outline in plan, to 0.1 mm. It is empty if the panel has no area in plan."""
    corners = np.round(panel.corners_xy, 4)
    polygon = shapely.Polygon(corners) if len(corners) > 2 else shapely.Polygon()
    return shapely.make_valid(polygon, method="structure", keep_collapsed=False)


def openings_among(panels: Iterable[ImportedPanel]) -> shapely.Geometry:
    """Return the union of the outlines of the panels that are openings."""
    return shapely.union_all([outline_of(panel) for panel in panels if panel.is_opening])


def points_on(outline: shapely.Geometry, xy: Matrix) -> Mask:
    """Return whether each point of `xy`, [point, 2], lies in an outline or touches it."""
    shapely.prepare(outline)
    points = shapely.points(np.reshape(xy, (-1, 2)))
    return np.asarray(shapely.dwithin(outline, points, TOUCHING), bool)


def polygons_of(outline: shapely.Geometry) -> list[shapely.Polygon]:
    """Return the separate polygons of an outline, without slivers and without openings that are slivers."""
    polygons = []
    for part in shapely.get_parts(shapely.set_precision(outline, _GRID)):
        if isinstance(part, shapely.Polygon) and not _is_sliver(part):
            openings = [ring for ring in part.interiors if not _is_sliver(shapely.Polygon(ring))]
            polygons.append(shapely.Polygon(part.exterior, openings))
    return polygons


def _is_sliver(polygon: shapely.Polygon) -> bool:
    # The area of a long strip, divided by its perimeter, is half its width.
    return bool(polygon.area <= _SLIVER_HALF_WIDTH * polygon.length)


def without_cracks(outline: shapely.Geometry) -> shapely.Geometry:
    """Close the hairline gaps that rounded corners leave between slabs along a skew edge."""
    return outline.buffer(_CRACK, join_style="mitre").buffer(-_CRACK, join_style="mitre")
