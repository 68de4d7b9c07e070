"""The walls as the standard's rules count them: whole, and from the top of any basement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from quakecalc.arrays import Mask
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.structure.geometry.frame import NEAR, Frame
from quakecalc.structure.geometry.uprights import Upright


@dataclass(frozen=True)
class WholeWall:
    length: float
    thickness: float
    height: float


def uprights_in(model: Model, storey: int) -> list[Upright]:
    return [one for one in model.skeleton.uprights if one.storey == storey] if model.skeleton else []


def footprint(frame: Frame, upright: Upright) -> shapely.Geometry:
    """A wall's axis in plan, or a column's point."""
    centre = frame.xyz[upright.foot, :2]
    half = upright.length / 2 * np.array([math.cos(upright.angle), math.sin(upright.angle)])
    return shapely.LineString([centre - half, centre + half]) if upright.wall else shapely.Point(centre)


def runs_along(wall: Upright, direction: str, spread: float) -> bool:
    """Within `spread` degrees of it."""
    along = math.cos if direction == "x" else math.sin
    return abs(along(wall.angle)) >= math.cos(math.radians(spread)) - 1e-9


def touching(frame: Frame, walls: Sequence[Upright]) -> Mask:
    """[wall, wall]."""
    lines = np.array([footprint(frame, wall) for wall in walls])
    return shapely.dwithin(lines[:, None], lines, NEAR)


def clusters(linked: Mask) -> list[list[int]]:
    count, labels = connected_components(linked, directed=False)
    return [np.flatnonzero(labels == label).tolist() for label in range(count)]


def cores(
    frame: Frame, walls: Sequence[Upright], direction: str, spread: float, tied: Mask | bool = False
) -> list[list[int]]:
    """Walls that touch, or are `tied`, are one. Those with no leg along the direction are left out."""
    found = clusters(touching(frame, walls) | tied) if walls else []
    return [core for core in found if any(runs_along(walls[i], direction, spread) for i in core)]


def whole_walls(model: Model, direction: str, spread: float, among: Sequence[Upright] | None = None) -> list[WholeWall]:
    """Those of the lowest storey above the basement, or `among` them. Pieces in a straight line act as one wall."""
    frame, foot = model.frame, float(model.elevations[model.basements])
    if frame is None:
        return [WholeWall(wall.length, wall.thickness, wall.height - foot) for wall in model.walls_along(direction)]
    lowest = uprights_in(model, model.basements) if among is None else among
    pieces = [one for one in lowest if one.wall and runs_along(one, direction, spread)]
    if not pieces:
        return []
    angles, heights = np.array([piece.angle for piece in pieces]), _heights(model, frame, pieces)
    walls = []
    for cluster in clusters(touching(frame, pieces) & (np.abs(np.sin(angles[:, None] - angles)) < 0.01)):
        length = sum(pieces[i].length for i in cluster)
        area = sum(pieces[i].length * pieces[i].thickness for i in cluster)
        walls.append(WholeWall(length, area / length, min(heights[i] for i in cluster)))
    return walls


def _heights(model: Model, frame: Frame, pieces: Sequence[Upright]) -> list[float]:
    """Up to where no wall goes on above the piece's middle."""
    middles = shapely.points(frame.xyz[[piece.foot for piece in pieces], :2])
    angles = np.array([piece.angle for piece in pieces])
    heights, going = np.array([piece.height for piece in pieces]), np.ones(len(pieces), bool)
    for storey in range(model.basements + 1, model.storeys):
        above = [one for one in uprights_in(model, storey) if one.wall]
        lines = np.array([footprint(frame, wall) for wall in above], object)
        parallel = np.abs(np.sin(angles[:, None] - [wall.angle for wall in above])) < 0.01
        going &= (shapely.dwithin(middles[:, None], lines, NEAR) & parallel).any(axis=1)
        heights += going * model.heights.value[storey]
    return heights.tolist()
