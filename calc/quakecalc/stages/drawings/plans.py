"""A plan of each distinct floor, with the columns and walls under it, to be laid beside the architect's."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix
from quakecalc.project.schema.building import Storey
from quakecalc.stages.drawings.paper import CHAIN, Paper, ends_first
from quakecalc.stages.drawings.parts import Building, Wall, strips
from quakecalc.stages.drawings.plan_labels import Floor, centre_labels, in_turn, part_labels, storey_loads
from quakecalc.stages.drawings.projections import turned
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.stages.shared.labels import storey_ranges
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import WIDTH, Arrow, Text
from quakecalc.working.message import Message, say

MOST_PLANS = 12
TALLEST, HALF_PAGE = 18.0, 10.2  # cm
SMALL_FLOOR = 12.0  # m deep, up to which half a page shows every label
MARGINS = (1.9, 1.1, 2.05, 1.05)
_TURN = np.linspace(0, 2 * np.pi, 17)[:-1]
_ROUND = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
_HALF_I = [(-1, -1), (1, -1), (1, -0.8), (0.1, -0.8), (0.1, 0.8), (1, 0.8)]
# Along local y and z, in half sizes.
OUTLINES = {
    "circle": _ROUND,
    "tube": _ROUND,
    "I": np.vstack([_HALF_I, np.negative(_HALF_I)]),
    "channel": np.array([(-1, -1), (1, -1), (1, -0.8), (-0.7, -0.8), (-0.7, 0.8), (1, 0.8), (1, 1), (-1, 1)]),
    "angle": np.array([(-1, -1), (1, -1), (1, -0.7), (-0.7, -0.7), (-0.7, 1), (-1, 1)]),
}
SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def plan_figures(model: Model, stiffness_centres: Matrix, storeys: Sequence[Storey]) -> list[Figure]:
    """`stiffness_centres` are per diaphragm."""
    building, alike = Building(model), dict[object, list[int]]()
    floors = {j: _floor(building, j) for j in range(1, model.storeys + 1)}
    for j, floor in floors.items():
        alike.setdefault(_content(building, floor), []).append(j)
    groups = list(alike.values())
    # The lowest, the top, and then those that stand for the most floors, from the middle of the height.
    ranked = sorted(groups, key=lambda g: (g[0] > 1, g[-1] < model.storeys, -len(g), abs(g[0] - model.storeys / 2)))
    drawn, left_out = sorted(ranked[:MOST_PLANS]), sorted(j for group in ranked[MOST_PLANS:] for j in group)
    figures = []
    for group in drawn:
        floor = floors[group[0]]
        paper, notes = _plan(building, floor, group, stiffness_centres)
        notes += storey_loads({j: storeys[j - 1] for j in group})
        if group is drawn[0]:
            notes.append(
                say("With the columns and walls under it. Lengths in m; sections b × h and thicknesses t in cm")
            )
        if group is drawn[-1] and left_out:
            notes.append(say("Floors {floors} differ from these and are not drawn", floors=storey_ranges(left_out)))
        caption = in_turn([floors_title(group), *notes])
        figures.append(Figure(f"plan-{group[0]}", caption, (paper.panel(),), height=paper.height))
    return figures


def floors_title(floors: Sequence[int]) -> Message:
    if len(floors) == 1:
        return say("Floor {floor}", floor=floors[0])
    return say("Floors {floors}", floors=storey_ranges(floors))


def _floor(building: Building, j: int) -> Floor:
    skeleton, frame, z = building.skeleton, building.frame, building.ends[:, :, 2]
    here, top = building.storeys == j, frame.levels[j] - NEAR
    members = {role: np.flatnonzero(here & (building.roles == role)) for role in ("beam", "brace", "infill")}
    # A column may pass a floor without a node there.
    members["column"] = np.flatnonzero((building.roles == "column") & (z.min(axis=1) < top) & (z.max(axis=1) >= top))
    assert skeleton.line_loads is not None and skeleton.point_loads is not None
    members["loaded"] = np.flatnonzero(here & skeleton.line_loads.any(axis=1))
    return Floor(
        members,
        [wall for wall in building.walls if wall.storey == j],
        [slab for slab in skeleton.slabs if slab.storey == j],
        [shape for shape, _ in building.floors[j - 1]],
        np.flatnonzero((frame.storey_of == j - 1) & skeleton.point_loads.any(axis=1)),
    )


def _rows(*parts: Matrix) -> frozenset[tuple[float, ...]]:
    return frozenset(map(tuple, np.column_stack(parts).round(3).tolist()))


def _content(building: Building, floor: Floor) -> object:
    """Equal for floors whose plans would be drawn alike."""
    skeleton, nodes = building.skeleton, floor.loaded_nodes
    assert skeleton.line_loads is not None and skeleton.point_loads is not None
    members = []
    for role, chosen in floor.members.items():
        xy = building.ends[chosen, :, :2].round(3)
        place = np.column_stack([xy.min(axis=1), xy.max(axis=1), np.prod(xy[:, 1] - xy[:, 0], axis=1) > 0])
        more = skeleton.line_loads[chosen] if role == "loaded" else building.frame.roll[chosen]
        rows = map(tuple, np.column_stack([place, more]).round(3).tolist())
        labels = [
            building.labels[building.frame.sections[i]] if role not in ("infill", "loaded") else "" for i in chosen
        ]
        members.append(frozenset(zip(rows, labels, strict=True)))
    return (
        *members,
        frozenset((wall.name, wall.thickness, _rows(wall.axis), *wall.openings) for wall in floor.walls),
        frozenset((slab.thickness, *slab.loads, _rows(np.vstack(slab.rings))) for slab in floor.slabs),
        _rows(building.frame.xyz[nodes, :2], skeleton.point_loads[nodes]),
    )


def footprints(building: Building, columns: Indices) -> list[shapely.Geometry]:
    """At their heads."""
    found = []
    for i in columns:
        outline = OUTLINES.get(building.skeleton.sections[building.frame.sections[i]].shape, SQUARE)
        head = building.ends[i, building.ends[i, :, 2].argmax(), :2]
        found.append(shapely.Polygon(head + (outline * building.sizes[i] / 2) @ building.axes[i, 1:, :2]))
    return found


def wall_cuts(walls: Sequence[Wall]) -> tuple[shapely.Geometry, list[shapely.Geometry]]:
    """The walls in plan without their openings, and the openings."""
    holes = [strips(w.place([o.left, o.right])[None], w.thickness)[0] for w in walls for o in w.openings]
    solid = shapely.union_all([strips(wall.axis[None], wall.thickness)[0] for wall in walls])
    # Where two walls end in one point, the corner between them is filled.
    meeting: dict[tuple[float, ...], list[Wall]] = {}
    for wall in walls:
        for end in wall.axis.round(3).tolist():
            meeting.setdefault(tuple(end), []).append(wall)
    for point, pair in meeting.items():
        if len(pair) == 2:
            arms = [w.place([0.01, w.length - 0.01])[np.hypot(*(w.axis - point).T).argmin()] for w in pair]
            half = min(wall.thickness for wall in pair) / 2
            corner = shapely.LineString([arms[0], point, arms[1]])
            solid = solid.union(corner.buffer(half, cap_style="flat", join_style="mitre", mitre_limit=2))
    return solid.difference(shapely.union_all(shapely.buffer(holes, 1e-3, join_style="mitre"))), holes


def _plan(
    building: Building, floor: Floor, group: Sequence[int], stiffness_centres: Matrix
) -> tuple[Paper, list[Message]]:
    turn = turned(building.angle)
    xy = building.ends[:, :, :2] @ turn

    def square(shapes: Sequence[shapely.Geometry]) -> list[shapely.Geometry]:
        return list(shapely.transform(list(shapes), lambda points: points @ turn))

    here = [k for k, one in enumerate(building.model.diaphragms) if one.storey + 1 in group]
    centres = np.reshape([building.model.diaphragms[k].centre for k in here], (-1, 2)), stiffness_centres[here]
    solid, holes = wall_cuts(floor.walls)
    slabs, walls, columns = square(floor.shapes), square([solid]), square(footprints(building, floor.members["column"]))
    corners = shapely.get_coordinates(shapely.simplify(slabs, 1e-6))
    wall_ends = np.reshape([wall.axis for wall in floor.walls], (-1, 2)) @ turn
    features = np.vstack([corners, wall_ends, xy[floor.members["column"], 1], *xy[floor.members["beam"]]])
    features = features if len(features) else building.frame.xyz[:, :2] @ turn
    everything = np.vstack([features, shapely.get_coordinates([*walls, *columns]), *(c @ turn for c in centres)])
    tallest = TALLEST if np.ptp(everything[:, 1]) > SMALL_FLOOR else HALF_PAGE
    paper = Paper(np.vstack([everything, everything.mean(axis=0) + SQUARE]), (WIDTH, tallest), MARGINS)

    paper.fill(slabs, "slab")
    voids = [shapely.Polygon(ring) for part in shapely.get_parts(slabs) for ring in part.interiors]
    for void in voids:
        box = shapely.get_coordinates(void.oriented_envelope)
        crossing = shapely.get_parts(shapely.intersection(shapely.linestrings(box[[[0, 2], [1, 3]]]), void))
        paper.lines(
            np.reshape([shapely.get_coordinates(line)[[0, -1]] for line in crossing if line.length], (-1, 2, 2)),
            "dimension",
        )
    beams = floor.members["beam"]
    paper.fill([shapely.union_all(strips(xy[beams], building.sizes[beams, 0])).simplify(1e-6)], "beam")
    _dimensions(paper, building, features, floor, turn)
    paper.lines(xy[floor.members["loaded"]], "load", say("line load"))
    paper.fill(strips(xy[floor.members["infill"]], 0.09 / paper.scale[0]), "infill", say("infill"))
    paper.lines(xy[floor.members["brace"]], "brace", say("brace"))
    paper.fill(square(holes), "bubble")
    paper.fill(walls, "cut wall")
    paper.fill(columns, "cut")
    paper.keep_clear([*walls, *columns])
    paper.marks(building.frame.xyz[floor.loaded_nodes, :2] @ turn, "point load")
    for points, style, label in zip(
        centres, ("ring", "cross"), (say("centre of mass"), say("centre of stiffness")), strict=True
    ):
        paper.marks(np.unique((points @ turn).round(2), axis=0), style, label)
    centre_labels(paper, building, here, centres[1], turn)
    notes = part_labels(paper, building, floor, turn)
    for name, (dx, dy) in zip("xy", 0.55 * turn, strict=True):
        x, y = paper.low - (1.35, 1.25)
        paper.add(Arrow(x, y, dx, dy), Text(x + 1.3 * dx, y + 1.3 * dy, name, style="name"))
    x, y = (features.min(axis=0) @ turn.T).round(3) + 0.0
    if x or y:
        notes.append(say("The dimensions start at x = {x} m, y = {y} m", x=float(x), y=float(y)))
    if building.angle:
        notes.append(say("The drawing is turned by {angle}°", angle=round(-math.degrees(building.angle), 2)))
    return paper, notes


def _dimensions(paper: Paper, building: Building, features: Matrix, floor: Floor, turn: Matrix) -> None:
    """From the building outwards: whatever is off the grid, the grid, and the overall size."""
    jambs = [wall.place([o.left, o.right]) @ turn for wall in floor.walls for o in wall.openings]
    for k in (0, 1):
        low, high = float(features[:, k].min()), float(features[:, k].max())
        grid = [(name, at) for name, at in building.grid[k] if low - NEAR <= at <= high + NEAR]
        paper.bubbles(k, grid, paper.high[1 - k] + 0.65, paper.low[1 - k] - 0.25)
        main = [grid[i][1] for i in ends_first(len(grid))]
        # Without a grid, the places that most parts share stand for its lines.
        shared = [at for at, _ in Counter(features[:, k].round(3).tolist()).most_common()]
        openings = [at for pair in jambs if np.ptp(pair[:, k]) > NEAR for at in pair[:, k]]
        fine = [low, high, *main, *shared, *openings]
        chains = [main or fine, [low, high]]
        if main and any(np.abs(np.subtract(chains[0], at)).min() * paper.scale[k] >= 0.5 for at in fine):
            chains.insert(0, fine)
        line, last = paper.low[1 - k] - 0.6, list[float]()
        for stations in chains:
            if not (len(last) == 2 == len(stations) and np.allclose(last, stations)):
                last, line = paper.chain(k, stations, line), line - CHAIN
