"""Finds the beams that couple two walls, and their spans between the walls in m."""

from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.geometry.plan.points import groups_of
from quakecalc.structure.geometry.plan.segments import cross
from quakecalc.structure.geometry.walls.joined_walls import PARALLEL, footprint


def coupling_spans(context: ResistanceContext) -> dict[int, float]:
    """Return the span of every concrete lintel, and of every beam that runs from one wall to another in their plane."""
    frame = context.frame
    lintels = np.flatnonzero(context.is_concrete & (context.kinds == "lintel")).tolist()
    spans = {member: float(frame.lengths[member]) for member in lintels}
    walls = [element for element in context.member_model.vertical_elements if element.is_wall]
    if not walls:
        return spans
    lines = np.array([footprint(frame, wall) for wall in walls])
    directions = np.array([(np.cos(wall.angle), np.sin(wall.angle)) for wall in walls])
    feet, heads = frame.xyz[np.array([(wall.foot, wall.head) for wall in walls]), 2].T

    for run in _straight_runs(context):
        direction = frame.spans[run[0], :2] / frame.lengths[run[0]]
        points = frame.xyz[frame.ends[run].ravel()]
        places = points[:, :2] @ direction
        ends = shapely.points(points[[places.argmin(), places.argmax()], :2])
        is_at_level = (feet - NEAR <= points[0, 2]) & (points[0, 2] <= heads + NEAR)
        in_plane = lines[is_at_level & (np.abs(cross(directions, direction)) < PARALLEL)]
        at_start, at_end = (in_plane[shapely.dwithin(in_plane, end, NEAR)] for end in ends)
        if len(at_start) and len(at_end):
            start_face = (shapely.get_coordinates(at_start) @ direction).max()
            end_face = (shapely.get_coordinates(at_end) @ direction).min()
            if end_face - start_face > NEAR:
                spans |= dict.fromkeys(run, float(end_face - start_face))
    return dict(sorted(spans.items()))


def _straight_runs(context: ResistanceContext) -> list[Sequence[int]]:
    """Return the level concrete beams, with those that continue one another past no column or wall as one run."""
    frame = context.frame
    is_level = np.abs(frame.spans[:, 2]) <= NEAR
    beams = np.flatnonzero(context.is_concrete & (context.kinds == "beam") & is_level)
    supported = set(frame.ends[frame.is_column_or_wall | frame.is_kind("arm", "edge")].ravel().tolist())
    directions = frame.spans[beams, :2] / frame.lengths[beams, None]
    at_node: dict[int, list[int]] = {}
    for index, ends in enumerate(frame.ends[beams].tolist()):
        for node in set(ends) - supported:
            at_node.setdefault(node, []).append(index)
    links = []
    for meeting in at_node.values():
        links += [(i, j) for i in meeting for j in meeting if abs(cross(directions[i], directions[j])) < PARALLEL]
    return [beams[group].tolist() for group in groups_of(len(beams), np.array(links, int).reshape(-1, 2))]
