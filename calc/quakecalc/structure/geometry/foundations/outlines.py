"""The rafts' outlines, and what stands on them while the structure is being drawn. Lengths are in m."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import shapely

from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.building import Frame, Springs, Wall
from quakecalc.project.schema.foundations import Raft
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.drawing.grid import grid_points
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT
from quakecalc.structure.geometry.plates.plate_mesh import distinct_corners, outline_fault


def raft_shapes(rafts: Sequence[Raft]) -> list[shapely.Geometry]:
    """Return each raft's area in plan, as typed.

    Raises:
        InputError: if an outline is faulty, or if two rafts overlap.
    """
    faults = [fault for entry, raft in enumerate(rafts) for fault in _outline_faults(raft, entry)]
    if faults:
        raise InputError(*faults)
    shapes = [_shape(raft) for raft in rafts]
    for earlier, later in combinations(range(len(shapes)), 2):
        shared = shapes[earlier].intersection(shapes[later])
        if not shared.buffer(-NEAR / 2).is_empty:
            cause = f"the raft overlaps raft {earlier + 1} by {shared.area:.3g} m²."
            raise InputError(Fault(cause, "Give one of the two rafts an opening there.", ("structure", "rafts", later)))
    return shapes


def _shape(raft: Raft) -> shapely.Geometry:
    openings = shapely.union_all([shapely.Polygon(distinct_corners(ring)) for ring in raft.openings])
    return shapely.Polygon(distinct_corners(raft.outline)).difference(openings)


def _outline_faults(raft: Raft, entry: int) -> Iterator[Fault]:
    key = ("structure", "rafts", entry)
    if fault := outline_fault(distinct_corners(raft.outline), (*key, "outline")):
        yield fault
        return
    outline = shapely.Polygon(distinct_corners(raft.outline)).buffer(NEAR, join_style="mitre")
    for number, ring in enumerate(raft.openings):
        if fault := outline_fault(distinct_corners(ring), (*key, "openings", number)):
            yield fault
            return
        if not outline.covers(shapely.Polygon(distinct_corners(ring))):
            hint = "Give the opening's corners in the building's x and y coordinates."
            yield Fault("the opening is outside its raft.", hint, (*key, "openings", number))
    if _shape(raft).buffer(-NEAR).is_empty:
        yield Fault("the openings cover the whole raft.", "Make the openings smaller, or remove the raft.", key)


def reach_of_rafts(rafts: Sequence[Raft]) -> shapely.Geometry:
    """Return the area in plan within which a column or a wall stands on a raft."""
    reach = shapely.union_all(raft_shapes(rafts)).buffer(NEAR, join_style="mitre")
    shapely.prepare(reach)
    return reach


def with_walls_on_foundations(structure: Frame) -> Frame:
    """Return the structure with a fixed foot for each wall that a raft or line springs carry.

    The foot is then fixed to that foundation, whose springs replace any of the wall's or the grid's `base`.
    """
    if not structure.has_elastic_ground:
        return structure
    reach = reach_of_rafts(structure.rafts)
    points = grid_points(structure.grid) if structure.grid else {}
    grid_base = structure.grid.base if structure.grid else None
    walls: list[Wall] = []
    for wall in structure.walls:
        ends = [points.get(end) if isinstance(end, str) else end for end in (wall.start, wall.end)]
        starts_at_base = 1 in (wall.storeys or (1,))
        is_on_raft = starts_at_base and None not in ends and reach.intersects(shapely.LineString(ends))
        has_springs = isinstance(wall.base or grid_base, Springs)
        if wall.line_springs or (is_on_raft and has_springs):
            walls.append(wall.model_copy(update={"base": "fixed"}))
        else:
            walls.append(wall)
    return structure.model_copy(update={"walls": tuple(walls)})


def stand_nodes_on_rafts(draft: Draft, rafts: Sequence[Raft]) -> None:
    """Fix each node at the base to the raft under it. A pinned support stays a hinge."""
    if not rafts:
        return
    reach = reach_of_rafts(rafts)
    for name, (x, y, z) in draft.nodes.items():
        is_on_raft = np.abs(z - draft.levels[0]) <= SAME_POINT and shapely.intersects_xy(reach, x, y)
        if is_on_raft and draft.supports.get(name) != "pinned":
            draft.supports[name] = "fixed"
