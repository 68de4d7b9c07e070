"""The building as a solid, seen from above one corner. Only what can be seen of each face is drawn.

Lengths are in m, in space and on the page alike.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.drawings.parts import BuildingGeometry, DrawnWall, strips
from quakecalc.stages.drawings.projections import AXONOMETRIC, filled, plan_rotation
from quakecalc.stages.drawings.stair_views import stairs_in, stairs_key
from quakecalc.structure.geometry.plan.areas import closed_rings
from quakecalc.working.drawing import Arrow, FigurePanel, FigureText, Trace

STYLES = ("soil", "top", "front", "side", "infill", "wall front", "wall side")
EYE = np.cross(*AXONOMETRIC)  # towards the viewer
UP = np.array([0.0, 0.0, 1.0])
PRECISION = 1e-4  # m: the grid that corners are rounded to, which keeps the cutting of faces robust
_LEAST_AREA = 10 * PRECISION  # m² on the page: a smaller face or overlap is ignored
_SLAB_LIFT = 0.01  # m above its level, so that a slab hides the tops of the parts under it
_UNIT_SQUARE = shapely.box(0, 0, 1, 1)


@dataclass(frozen=True, eq=False)
class ProjectedFace:
    """A plane face of a solid, projected onto the page."""

    shape: shapely.Geometry  # on the page
    depth: Vector  # its nearness to the viewer is depth @ (1, page x, page y)
    style: str


@dataclass(frozen=True, eq=False)
class _StoreyPicture:
    """What can be seen of one storey if it stands alone, with its floor at z = 0."""

    pieces: np.ndarray  # polygons on the page
    styles: np.ndarray  # of each piece
    silhouette: shapely.Geometry


def building_rotation(building: BuildingGeometry) -> Matrix:
    """Return R, [3, 3], such that `xyz @ R` is in the building's own axes: a turned building is not seen edge on."""
    rotation = np.eye(3)
    rotation[:2, :2] = plan_rotation(building.angle)
    return rotation


def axonometric_panel(model: StructuralModel) -> FigurePanel:
    """Return the picture of a model with members, on a patch of ground and with the global axes."""
    building = BuildingGeometry(model)
    rotation = building_rotation(building)
    origin = building.frame.xyz.min(axis=0)
    pieces, silhouette = _visible_pieces(building, rotation, origin)

    slab_corners = [shapely.get_coordinates(slab.shape) for slab in building.slabs_over(1)]
    plan = np.vstack([building.frame.xyz[:, :2], *building.wall_axes, *slab_corners])
    plan = (plan - origin[:2]) @ rotation[:2, :2]
    size = max(float(np.ptp(plan, axis=0).max()), 0.4 * model.total_height)
    low = plan.min(axis=0) - size / 16
    high = plan.max(axis=0) + size / 16
    ground = shapely.get_coordinates(shapely.box(*low, *high)) @ AXONOMETRIC[:, :2].T
    pieces["soil"].append(shapely.Polygon(ground).difference(silhouette))

    traces = [filled(pieces[style], style) for style in STYLES]
    items: list[Trace | FigureText | Arrow] = [trace for trace in traces if len(trace.x)]
    x = ground[:, 0].min() - size / 10
    y = ground[:, 1].min() + size / 40
    arrows = rotation @ AXONOMETRIC.T * size / 8
    for name, side, (dx, dy) in zip("xyz", ("right", "right", "above"), arrows, strict=True):
        items.append(Arrow(x=x, y=y, dx=dx, dy=dy))
        items.append(FigureText(x + dx, y + dy, name, side=side, style="name"))
    return FigurePanel(tuple(items), kind="sketch")


def visible(faces: Sequence[ProjectedFace]) -> list[shapely.Geometry]:
    """Return the part of each face that the others do not hide.

    Of two faces that overlap, the one that is nearer in the middle of the overlap hides the other.
    """
    if not faces:
        return []
    shapes = np.array([face.shape for face in faces], object)
    pairs = shapely.STRtree(shapes).query(shapes, "intersects")
    first, second = pairs[:, pairs[0] < pairs[1]]
    overlaps = shapely.intersection(shapes[first], shapes[second])
    has_area = shapely.area(overlaps) > _LEAST_AREA
    first = first[has_area]
    second = second[has_area]

    centroids = shapely.get_coordinates(shapely.centroid(overlaps[has_area]))
    middles = np.insert(centroids, 0, 1.0, axis=1)  # [pair, (1, x, y)]
    depths = np.array([face.depth for face in faces])
    first_is_nearer = ((depths[first] - depths[second]) * middles).sum(axis=1) > -1e-6
    front = np.where(first_is_nearer, first, second)
    back = np.where(first_is_nearer, second, first)
    hidden = [shapely.union_all(shapes[front[back == index]]) for index in range(len(shapes))]
    return list(shapely.difference(shapes, hidden))


def _visible_pieces(
    building: BuildingGeometry, rotation: Matrix, origin: Vector
) -> tuple[dict[str, list[shapely.Geometry]], shapely.Geometry]:
    """Return the polygons that can be seen of the whole building, by style, and its silhouette."""
    by_style: dict[str, list[shapely.Geometry]] = {style: [] for style in STYLES}
    covered = shapely.Polygon()
    pictures: dict[object, _StoreyPicture] = {}  # storeys that look the same are worked out once
    # The eye is above, so a storey can only be hidden by higher ones.
    for storey in range(building.model.storey_count, -1, -1):
        level = building.frame.levels[storey]
        key = _storey_key(building, storey)
        if key not in pictures:
            pictures[key] = _storey_picture(building, storey, rotation, np.append(origin[:2], level))
        picture = pictures[key]

        height = level - origin[2]
        shapes = _raised(picture.pieces, height)
        shapely.prepare(covered)
        is_covered = shapely.intersects(covered, shapes)
        shapes[is_covered] = shapely.difference(shapes[is_covered], covered)
        pieces, sources = _polygons_of(shapes)
        for style in STYLES:
            by_style[style] += list(pieces[picture.styles[sources] == style])
        covered = _union([covered, _raised(picture.silhouette, height)])
    return by_style, covered


def _raised(shapes: Any, height: float) -> Any:
    """Return a shape on the page, or an array of them, as seen `height` m higher in the building."""
    return shapely.transform(shapes, lambda points: points + height * AXONOMETRIC[:, 2])


def _storey_key(building: BuildingGeometry, storey: int) -> object:
    """Return a key that is equal for storeys that look the same."""
    members = building.storeys == storey
    ends_from_floor = building.axis_ends[members] - building.frame.levels[storey] * UP
    arrays = (ends_from_floor, building.sizes[members], building.frame.roll[members])
    return (
        tuple((array.round(4) + 0.0).tobytes() for array in arrays),
        tuple(building.roles[members].tolist()),
        tuple((wall.axis.tobytes(), *wall.openings) for wall in building.walls_in(storey)),
        tuple((slab.shape.wkb, slab.thickness) for slab in building.slabs_over(storey)),
        stairs_key(stairs_in(building.member_model, storey)),
    )


def _storey_picture(building: BuildingGeometry, storey: int, rotation: Matrix, origin: Vector) -> _StoreyPicture:
    faces = list(_slab_faces(building, storey, rotation, origin))
    slab_tops = _union([face.shape for face in faces if face.style == "top"])
    shapely.prepare(slab_tops)
    for wall in building.walls_in(storey):
        faces += _wall_faces(wall, rotation, origin)
    for run in stairs_in(building.member_model, storey):
        for part in run.parts:
            corner = (part.corners[0] - origin) @ rotation
            faces += _projected_face(part.outline, corner, part.axes[:2] @ rotation, "top")
    faces += _member_faces(building, storey, rotation, origin, slab_tops)

    pieces, sources = _polygons_of(visible(faces))
    styles = np.array([face.style for face in faces], str)
    silhouette = _union([face.shape for face in faces])
    return _StoreyPicture(pieces=pieces, styles=styles[sources], silhouette=silhouette)


def _polygons_of(shapes: Any) -> tuple[np.ndarray, Indices]:
    """Return the shapes' polygons without the lines and slivers that cutting leaves, and each one's shape's index."""
    parts, sources = shapely.get_parts(np.array(shapes, object), return_index=True)
    is_wide = shapely.area(parts) > 2 * PRECISION * shapely.length(parts)
    return parts[is_wide], sources[is_wide]


def _union(shapes: Sequence[shapely.Geometry]) -> shapely.Geometry:
    polygons, _ = _polygons_of([shapely.union_all(shapes, grid_size=PRECISION)])
    return shapely.MultiPolygon(list(polygons))


def _projected_face(shape: shapely.Geometry, corner: Vector, axes: Matrix, style: str) -> Iterator[ProjectedFace]:
    """Yield a shape that lies in the plane through `corner` along the `axes` [2, xyz], unless it is seen edge on."""
    page_axes = axes @ AXONOMETRIC.T
    page_corner = corner @ AXONOMETRIC.T
    determinant = page_axes[0, 0] * page_axes[1, 1] - page_axes[0, 1] * page_axes[1, 0]
    if abs(determinant) * shape.area > _LEAST_AREA:
        slope = np.linalg.solve(page_axes, axes @ EYE)
        yield ProjectedFace(
            shape=shapely.transform(shape, lambda points: page_corner + points @ page_axes),
            depth=np.array([corner @ EYE - slope @ page_corner, *slope]),
            style=style,
        )


def _shading(normal: Vector, prefix: str = "") -> str:
    """Return the style of a face with this normal. The prefix "wall " gives a wall's colours."""
    if abs(normal[2]) > 0.8 * np.linalg.norm(normal):
        return "top"
    if abs(normal[0]) > abs(normal[1]):
        return prefix + "side"
    return prefix + "front"


def _box_faces(
    centre: Vector, edges: Matrix, prefix: str = "", square_to: Sequence[int] = (0, 1, 2)
) -> Iterator[ProjectedFace]:
    """Yield the faces of a box that look at the viewer: one square to each chosen row of `edges`, [3, xyz]."""
    for edge in square_to:
        outwards = edges[edge] * np.sign(edges[edge] @ EYE)
        sides = np.delete(edges, edge, axis=0)
        corner = centre + (outwards - sides.sum(axis=0)) / 2
        yield from _projected_face(_UNIT_SQUARE, corner, sides, _shading(outwards, prefix))


def _slab_faces(building: BuildingGeometry, storey: int, rotation: Matrix, origin: Vector) -> Iterator[ProjectedFace]:
    """Yield the tops of a floor's slabs, and their edges that look at the viewer."""
    top = building.frame.levels[storey] - origin[2] + _SLAB_LIFT
    for slab in building.slabs_over(storey):
        shape = shapely.transform(slab.shape.simplify(1e-6), lambda xy: (xy - origin[:2]) @ rotation[:2, :2])
        yield from _projected_face(shape, top * UP, np.eye(3)[:2], "top")
        for ring in closed_rings(shape):
            for start, (dx, dy) in zip(ring, np.diff(ring, axis=0), strict=False):
                outwards = np.array([dy, -dx, 0.0])
                if outwards @ EYE > 0:
                    sides = np.array([[dx, dy, 0], -slab.thickness * UP])
                    yield from _projected_face(_UNIT_SQUARE, np.append(start, top), sides, _shading(outwards))


def _wall_faces(wall: DrawnWall, rotation: Matrix, origin: Vector) -> Iterator[ProjectedFace]:
    """Yield the wall's nearer face with its openings, its nearer end and its top."""
    axis_at_zero = np.column_stack([wall.axis, [0, 0]])
    start, end = (axis_at_zero - origin) @ rotation
    along = (end - start) / wall.length
    across = np.cross(UP, along) * wall.thickness
    if across @ EYE < 0:
        across = -across
    yield from _projected_face(wall.face, start + across / 2, np.array([along, UP]), _shading(across, "wall "))
    centre = (start + end) / 2 + (wall.foot + wall.head) / 2 * UP
    edges = np.array([end - start, across, (wall.head - wall.foot) * UP])
    yield from _box_faces(centre, edges, "wall ", square_to=(0, 2))


def _member_faces(
    building: BuildingGeometry, storey: int, rotation: Matrix, origin: Vector, slab_tops: shapely.Geometry
) -> Iterator[ProjectedFace]:
    """Yield the faces of a storey's members, less the members that its slabs hide whole."""
    is_drawn = np.isin(building.roles, ("column", "beam", "brace", "infill"))
    members = np.flatnonzero(is_drawn & (building.storeys == storey))
    roles = building.roles[members]
    sizes = building.sizes[members]
    ends = (building.axis_ends[members] - origin) @ rotation
    is_level_beam = (roles == "beam") & (np.abs(ends[:, 1, 2] - ends[:, 0, 2]) < 1e-6)
    on_floor_level = is_level_beam & ~building.frame.offsets[members, :, 2].any(axis=1)
    ends[on_floor_level, :, 2] -= sizes[on_floor_level, 1:] / 2  # a beam hangs under its floor
    bounds_on_page = strips(ends @ AXONOMETRIC.T, 1.5 * sizes.max(axis=1))
    may_show = (roles == "infill") | ~shapely.contains(slab_tops, bounds_on_page)

    for index in np.flatnonzero(may_show):
        member = members[index]
        start, end = ends[index]
        span = end - start
        if roles[index] == "infill":
            if building.frame.members[member].endswith("a"):  # one of the panel's two struts
                sides = np.array([span * (1, 1, 0), span * UP])
                yield from _projected_face(_UNIT_SQUARE, start, sides, "infill")
        elif is_level_beam[index] and building.slabs_over(storey):
            # Under a slab, one face on the centre line is enough, and meets the slab's edge without a ledge.
            depth = sizes[index, 1] * UP
            style = _shading(np.cross(span, UP))
            yield from _projected_face(_UNIT_SQUARE, start - depth / 2, np.array([span, depth]), style)
        else:
            sides = building.axes[member, 1:] @ rotation * sizes[index, :, None]
            yield from _box_faces((start + end) / 2, np.vstack([span, sides]))
