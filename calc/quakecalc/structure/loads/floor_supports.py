"""Find the beams, walls and columns that support a floor. Lengths are in m."""

from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.frame import SAME_POINT, FrameGeometry

SHORTEST_BEARING = 0.01  # m: a beam with less of its length under a floor only abuts it


@dataclass(frozen=True, eq=False)
class FloorSupports:
    """The members and nodes of the frame that can take a floor's load."""

    beams: Indices  # members: the beams first, then the bars along the tops of walls
    column_heads: Indices  # nodes

    @property
    def is_empty(self) -> bool:
        return not len(self.beams) and not len(self.column_heads)


def supports_under(draft: Draft, frame: FrameGeometry, storey: int, floor: shapely.Geometry) -> FloorSupports:
    """Return the beams, walls and columns whose axes are within or on the outline of a floor.

    This is the only place that decides what a slab without bending rests on. Beams that only abut the floor count
    when nothing else is under it.

    Args:
        draft: For the bars along the walls' tops.
        frame: The members and nodes.
        storey: The storey under the floor, from 1.
        floor: The outline of all the slabs that touch each other, in m.
    """
    candidates = supports_at_level(draft, frame, storey)
    axes = shapely.linestrings(frame.xyz[frame.ends[candidates.beams], :2])
    heads = shapely.points(frame.xyz[candidates.column_heads, :2])
    reach = floor.buffer(10 * SAME_POINT, join_style="mitre")
    shapely.prepare(reach)

    touching = np.flatnonzero(shapely.intersects(reach, axes))
    bearing_length = shapely.length(shapely.intersection(axes[touching], reach))
    under = FloorSupports(
        beams=candidates.beams[touching[bearing_length > SHORTEST_BEARING]],
        column_heads=candidates.column_heads[shapely.intersects(reach, heads)],
    )
    if under.is_empty:
        return FloorSupports(beams=candidates.beams[touching], column_heads=under.column_heads)
    return under


def supports_at_level(draft: Draft, frame: FrameGeometry, storey: int) -> FloorSupports:
    """Return all the beams, wall tops and column heads at the top of a storey, wherever they are in plan."""
    kinds = np.array(frame.kinds, str)
    at_level = frame.level_of[frame.ends] == storey  # [member, end]

    wall_tops: list[str] = []
    for wall, bars in draft.tops.items():
        if wall.endswith(f"-{storey}"):
            wall_tops += bars
    is_beam = kinds == "beam"
    beams = np.flatnonzero(at_level.all(axis=1) & (is_beam | np.isin(frame.members, wall_tops)))
    beams_first = np.argsort(~is_beam[beams], kind="stable")

    z = frame.xyz[frame.ends, 2]
    is_upper_end = z > z[:, ::-1]
    is_column = frame.is_column_or_wall & np.isin(kinds, ("beam", "truss"))
    heads = frame.ends[is_column[:, None] & at_level & is_upper_end]
    return FloorSupports(beams=beams[beams_first], column_heads=np.unique(heads))
