"""The walls that resist one direction of the earthquake, counted from the top of any basement. Lengths are in m."""

import math
from collections.abc import Sequence
from dataclasses import replace

from quakecalc.arrays import Mask
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.structure.geometry.drawing.draft import WallPlan
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.geometry.vertical_elements import VerticalElement
from quakecalc.structure.geometry.walls.joined_walls import clusters, joined_sections, joined_walls, touching

ROUND_OFF = 1e-9  # of a cosine


def vertical_elements_in(model: StructuralModel, storey: int) -> list[VerticalElement]:
    """Return the columns and walls of a storey, counted from 0. A model without members has none."""
    if model.member_model is None:
        return []
    return [upright for upright in model.member_model.vertical_elements if upright.storey == storey]


def primary_elements_in(model: StructuralModel, storey: int) -> list[VerticalElement]:
    """Return those columns and walls of a storey, counted from 0, that are primary seismic members."""
    elements = vertical_elements_in(model, storey)
    if model.frame is None:
        return elements
    return [element for element in elements if not model.frame.secondary[element.member]]


def runs_along(wall: VerticalElement, direction: str, spread: float) -> bool:
    """Return whether a wall is within `spread` degrees of the direction "x" or "y"."""
    cosine = math.cos(wall.angle) if direction == "x" else math.sin(wall.angle)
    return abs(cosine) >= math.cos(math.radians(spread)) - ROUND_OFF


def cores(
    frame: FrameGeometry, walls: Sequence[VerticalElement], direction: str, spread: float, tied: Mask | bool = False
) -> list[list[int]]:
    """Return the sets of `walls` that touch or are `tied` [wall, wall], and that have a leg along the direction."""
    if not walls:
        return []
    sets = clusters(touching(frame, walls) | tied)
    return [core for core in sets if any(runs_along(walls[i], direction, spread) for i in core)]


def whole_walls(
    model: StructuralModel, direction: str, spread: float, among: Sequence[VerticalElement] | None = None
) -> list[WallPlan]:
    """Return the size of each primary wall that runs along a direction in the lowest storey above the basement.

    Args:
        model: the building. A rectangular cantilever is one wall.
        direction: "x" or "y".
        spread: the angle in degrees by which a wall may differ from the direction.
        among: the columns and walls of that storey that count; all of them if None.
    """
    if model.member_model is None:
        return []
    if model.frame is None:
        foot = float(model.elevations[model.basement_count])
        return [replace(wall, height=wall.height - foot) for wall in model.member_model.walls]

    lowest = primary_elements_in(model, model.basement_count) if among is None else among
    higher = []
    for storey in range(model.basement_count + 1, model.storey_count):
        higher += primary_elements_in(model, storey)
    pieces = [piece for piece in (*lowest, *higher) if piece.is_wall and runs_along(piece, direction, spread)]
    return [
        WallPlan(
            length=wall.base.length,
            thickness=wall.base.thickness,
            height=wall.height,
        )
        for wall in joined_walls(joined_sections(model.frame, pieces))
        if wall.base.pieces[0] in lowest
    ]
