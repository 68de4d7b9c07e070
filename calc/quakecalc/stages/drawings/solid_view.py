"""The building as a solid, seen from above one corner. Only what can be seen of each face is drawn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.drawings.parts import Building, Wall, strips
from quakecalc.stages.drawings.projections import AXONOMETRIC, filled, turned
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.structure.geometry.areas import rings_of
from quakecalc.working.drawing import Arrow, Panel, Text, Trace

STYLES = ("soil", "top", "front", "side", "infill", "wall front", "wall side")
EYE = np.cross(*AXONOMETRIC)  # towards the viewer
UP = np.array([0.0, 0.0, 1.0])
FINE = 1e-4  # m: the grid that corners are rounded to, which keeps the cutting of faces robust


@dataclass(frozen=True, eq=False)
class Face:
    shape: shapely.Geometry  # on the page
    depth: Vector  # its nearness to the viewer is depth @ (1, page x, page y)
    style: str


def view_of(building: Building) -> Matrix:
    """From x, y and z to the building's own axes, so that a turned building is not seen edge on."""
    turn = np.eye(3)
    turn[:2, :2] = turned(building.angle)
    return turn


def axonometric_panel(model: Model) -> Panel:
    building = Building(model)
    turn, origin = view_of(building), building.frame.xyz.min(axis=0)
    seen: dict[str, list[shapely.Geometry]] = {style: [] for style in STYLES}
    covered, alike = shapely.Polygon(), dict[object, tuple[np.ndarray, np.ndarray, shapely.Geometry]]()
    # The eye is above, so nothing can hide a part of a higher storey. Storeys that are alike are worked out once.
    for j in range(model.storeys, -1, -1):
        level = building.frame.levels[j]
        if (key := _likeness(building, j)) not in alike:
            alike[key] = _storey(building, j, turn, np.append(origin[:2], level))
        shapes, styles, silhouette = alike[key]
        shapes = _raised(shapes, level - origin[2])
        shapely.prepare(covered)
        partly = shapely.intersects(covered, shapes)
        shapes[partly] = shapely.difference(shapes[partly], covered)
        parts, whose = _areas(shapes)
        for style in STYLES:
            seen[style] += list(parts[styles[whose] == style])
        covered = _union([covered, _raised(silhouette, level - origin[2])])
    plan = np.vstack(
        [
            building.frame.xyz[:, :2],
            *(wall.axis for wall in building.walls),
            *(shapely.get_coordinates(shape) for shape, _ in building.floors[0]),
        ]
    )
    plan = (plan - origin[:2]) @ turn[:2, :2]
    size = max(float(np.ptp(plan, axis=0).max()), 0.4 * model.height)
    ground = shapely.get_coordinates(shapely.box(*plan.min(axis=0) - size / 16, *plan.max(axis=0) + size / 16))
    ground = ground @ AXONOMETRIC[:, :2].T
    seen["soil"].append(shapely.Polygon(ground).difference(covered))
    items: list[Trace | Text | Arrow] = [filled(seen[style], style) for style in STYLES]
    x, y = ground[:, 0].min() - size / 10, ground[:, 1].min() + size / 40
    for name, (dx, dy) in zip("xyz", turn @ AXONOMETRIC.T * size / 8, strict=True):
        items += [Arrow(x, y, dx, dy), Text(x + dx, y + dy, name, "above" if name == "z" else "right", "name")]
    return Panel(tuple(item for item in items if not isinstance(item, Trace) or len(item.x)), kind="sketch")


def _raised(shapes: Any, height: float) -> Any:
    return shapely.transform(shapes, lambda points: points + height * AXONOMETRIC[:, 2])


def _likeness(building: Building, j: int) -> object:
    level, members = building.frame.levels[j], building.storeys == j
    arrays = building.ends[members] - level * UP, building.sizes[members], building.frame.roll[members]
    return (
        *((array.round(4) + 0.0).tobytes() for array in arrays),
        tuple(building.roles[members].tolist()),
        tuple((wall.axis.tobytes(), *wall.openings) for wall in building.walls if wall.storey == j),
        tuple((shape.wkb, thickness) for shape, thickness in building.floors[j - 1]) if j else (),
    )


def _storey(
    building: Building, j: int, turn: Matrix, origin: Vector
) -> tuple[np.ndarray, np.ndarray, shapely.Geometry]:
    """As if it stood alone: the pieces that are seen, their styles, and its silhouette."""
    faces = list(_floors(building, j, turn, origin))
    roof = _union([face.shape for face in faces if face.style == "top"])
    shapely.prepare(roof)
    faces += _under(building, j, turn, origin, roof)
    parts, whose = _areas(visible(faces))
    return parts, np.array([face.style for face in faces], str)[whose], _union([face.shape for face in faces])


def visible(faces: Sequence[Face]) -> list[shapely.Geometry]:
    """What the others leave of each. Of two that overlap, the nearer in the middle of the overlap hides the other."""
    shapes = np.array([face.shape for face in faces], object)
    if not faces:
        return []
    first, second = shapely.STRtree(shapes).query(shapes, "intersects")
    first, second = first[first < second], second[first < second]
    common = shapely.intersection(shapes[first], shapes[second])
    overlap = shapely.area(common) > 10 * FINE
    first, second, depths = first[overlap], second[overlap], np.array([face.depth for face in faces])
    middles = np.insert(shapely.get_coordinates(shapely.centroid(common[overlap])), 0, 1.0, axis=1)
    nearer = ((depths[first] - depths[second]) * middles).sum(axis=1) > -1e-6
    front, back = np.where(nearer, first, second), np.where(nearer, second, first)
    hiding = [shapely.union_all(shapes[front[back == i]]) for i in range(len(shapes))]
    return list(shapely.difference(shapes, hiding))


def _areas(shapes: Any) -> tuple[np.ndarray, Indices]:
    """Their polygons without the lines and slivers that cutting leaves, and which shape each is from."""
    parts, whose = shapely.get_parts(np.array(shapes, object), return_index=True)
    kept = shapely.area(parts) > 2 * FINE * shapely.length(parts)
    return parts[kept], whose[kept]


def _union(shapes: Sequence[shapely.Geometry]) -> shapely.Geometry:
    return shapely.MultiPolygon(list(_areas([shapely.union_all(shapes, grid_size=FINE)])[0]))


def _face(shape: shapely.Geometry, corner: Vector, axes: Matrix, style: str) -> Iterator[Face]:
    """A shape in the plane through `corner` along the two `axes`; nothing if it is seen edge on."""
    on_page, start = axes @ AXONOMETRIC.T, corner @ AXONOMETRIC.T
    if abs(on_page[0, 0] * on_page[1, 1] - on_page[0, 1] * on_page[1, 0]) * shape.area > 10 * FINE:
        slope = np.linalg.solve(on_page, axes @ EYE)
        drawn = shapely.transform(shape, lambda points: start + points @ on_page)
        yield Face(drawn, np.array([corner @ EYE - slope @ start, *slope]), style)


_UNIT = shapely.box(0, 0, 1, 1)


def _tone(normal: Vector, prefix: str = "") -> str:
    return (
        "top"
        if abs(normal[2]) > 0.8 * np.linalg.norm(normal)
        else prefix + ("side" if abs(normal[0]) > abs(normal[1]) else "front")
    )


def _box(centre: Vector, edges: Matrix, prefix: str = "", faces: Sequence[int] = (0, 1, 2)) -> Iterator[Face]:
    """Those of its faces, square to each of its three edges, that look at the viewer."""
    for k in faces:
        others, outwards = np.delete(edges, k, axis=0), edges[k] * np.sign(edges[k] @ EYE)
        yield from _face(_UNIT, centre + (outwards - others.sum(axis=0)) / 2, others, _tone(outwards, prefix))


def _floors(building: Building, j: int, turn: Matrix, origin: Vector) -> Iterator[Face]:
    z = building.frame.levels[j] - origin[2]
    for shape, thickness in building.floors[j - 1] if j else ():
        shape = shapely.transform(shape.simplify(1e-6), lambda xy: (xy - origin[:2]) @ turn[:2, :2])
        yield from _face(shape, (z + 0.01) * UP, np.eye(3)[:2], "top")
        for ring in rings_of(shape):
            for start, span in zip(ring, np.diff(ring, axis=0), strict=False):
                if (outwards := np.array([span[1], -span[0], 0.0])) @ EYE > 0:
                    yield from _face(
                        _UNIT, np.append(start, z + 0.01), np.array([[*span, 0], -thickness * UP]), _tone(outwards)
                    )


def _wall(wall: Wall, turn: Matrix, origin: Vector) -> Iterator[Face]:
    start, end = (np.column_stack([wall.axis, [0, 0]]) - origin) @ turn
    along = (end - start) / wall.length
    across = np.cross(UP, along) * wall.thickness
    across *= np.sign(across @ EYE) or 1
    yield from _face(wall.face, start + across / 2, np.array([along, UP]), _tone(across, "wall "))
    edges = np.array([end - start, across, (wall.head - wall.foot) * UP])
    yield from _box((start + end) / 2 + (wall.foot + wall.head) / 2 * UP, edges, "wall ", (0, 2))


def _under(building: Building, j: int, turn: Matrix, origin: Vector, roof: shapely.Geometry) -> Iterator[Face]:
    """The walls and members of a storey, less the members that its floor hides whole."""
    for wall in building.walls:
        yield from _wall(wall, turn, origin) if wall.storey == j else ()
    members = np.flatnonzero((building.storeys == j) & np.isin(building.roles, ("column", "beam", "brace", "infill")))
    ends, roles = (building.ends[members] - origin) @ turn, building.roles[members]
    level = (roles == "beam") & (np.abs(ends[:, 1, 2] - ends[:, 0, 2]) < 1e-6)
    ends[level, :, 2] -= building.sizes[members[level], 1:] / 2  # a beam hangs under its floor
    shown = (roles == "infill") | ~shapely.contains(
        roof, strips(ends @ AXONOMETRIC.T, 1.5 * building.sizes[members].max(axis=1))
    )
    for i, (start, end) in zip(members[shown], ends[shown], strict=True):
        if building.roles[i] == "infill":
            if building.frame.members[i].endswith("a"):  # one of the panel's two struts
                yield from _face(_UNIT, start, np.array([(end - start) * (1, 1, 0), (end - start) * UP]), "infill")
        elif building.roles[i] == "beam" and building.floors[j - 1] and abs(end[2] - start[2]) < 1e-6 and j:
            # Under a floor, its face on the centre line is enough, and meets the slab's edge without a ledge.
            depth = building.sizes[i, 1] * UP
            yield from _face(_UNIT, start - depth / 2, np.array([end - start, depth]), _tone(np.cross(end - start, UP)))
        else:
            sides = building.axes[i, 1:] @ turn * building.sizes[i, :, None]
            yield from _box((start + end) / 2, np.vstack([end - start, sides]))
