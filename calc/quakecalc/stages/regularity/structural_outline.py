"""A floor's outline as the criteria of regularity take it: with walled openings filled, and without balconies.

Lengths are in m. Storeys count from 0, and a storey's floor is the one over it.
"""

import numpy as np
import shapely

from quakecalc.stages.building.walls import vertical_elements_in
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.outlines import without_openings
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT
from quakecalc.structure.geometry.walls.joined_walls import footprint

# The standard does not define a balcony. A slab that cantilevers further than this counts as part of the structure.
LONGEST_BALCONY = 2.5


def with_walled_openings(model: StructuralModel, outline: shapely.Geometry, storey: int) -> shapely.Geometry:
    """Return the outline with every notch filled that the storey's walls close, such as a stair well on the façade.

    The result has no openings. Its convex hull is that of `outline`.
    """
    solid = without_openings(outline)
    walls = [element for element in vertical_elements_in(model, storey) if element.is_wall]
    if not walls or not model.frame or solid.is_empty:
        return solid

    axes = [footprint(model.frame, wall) for wall in walls]
    half_thicknesses = np.array([wall.thickness / 2 + NEAR for wall in walls])
    wall_areas = shapely.buffer(axes, half_thicknesses, cap_style="square")
    slab_and_walls = shapely.union_all([solid, *wall_areas])
    filled = without_openings(slab_and_walls)
    enclosed = filled - slab_and_walls
    if enclosed.area < NEAR**2:
        return solid

    with_their_walls = enclosed.buffer(2 * half_thicknesses.max(), join_style="mitre") & filled
    added = (with_their_walls & solid.convex_hull).buffer(0)  # the buffer drops any stray lines
    return without_openings(solid | added)


def balconies(
    model: StructuralModel, outline: shapely.Geometry, storey: int, floors_above: shapely.Geometry
) -> list[shapely.Geometry]:
    """Return the parts of a floor that stand out from the floors above it only as short cantilevers.

    Such a part lies wholly outside the storey's columns, walls and braces, so the structure is not set back there.
    """
    # A corner that is only some µm out of line has no mitre, and GEOS would divide by zero there.
    supported = _area_within_supports(model, storey).simplify(SAME_POINT)
    if floors_above.is_empty or not supported.area:
        return []
    near_supports = supported.buffer(LONGEST_BALCONY + NEAR, join_style="mitre")
    near_floors_above = floors_above.buffer(LONGEST_BALCONY + NEAR, join_style="mitre")
    inside_supports = supported.buffer(-NEAR, join_style="mitre")

    found = []
    for part in shapely.get_parts(outline - floors_above):
        is_cantilever = part.area > NEAR**2 and not part.intersects(inside_supports)
        if is_cantilever and near_supports.covers(part) and near_floors_above.covers(part):
            found.append(part)
    return found


def _area_within_supports(model: StructuralModel, storey: int) -> shapely.Geometry:
    """Return the convex hull of the storey's columns and walls, and of every other member that rises to its floor."""
    frame = model.frame
    assert frame
    heights = frame.xyz[frame.ends, 2]  # [member, end]
    floor_level = frame.levels[storey + 1]
    starts_below = heights.min(axis=1) < floor_level - SAME_POINT
    reaches_floor = heights.max(axis=1) >= floor_level - SAME_POINT
    ends = frame.ends[starts_below & reaches_floor].ravel()

    supports = [footprint(frame, element) for element in vertical_elements_in(model, storey)]
    supports += list(shapely.points(frame.xyz[ends, :2]))
    return shapely.GeometryCollection(supports).convex_hull
