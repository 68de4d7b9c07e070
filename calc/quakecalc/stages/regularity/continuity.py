"""Vertical continuity of columns and walls, EN 1998-1 4.2.3.3(2): those that start or end part of the way up."""

import shapely

from quakecalc.stages.building.walls import primary_elements_in, vertical_elements_in
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.elevation import ELEVATION_VERDICTS
from quakecalc.stages.tables.labels import first_names
from quakecalc.structure.geometry.frame import NEAR, FrameGeometry
from quakecalc.structure.geometry.vertical_elements import VerticalElement
from quakecalc.structure.geometry.walls.joined_walls import footprint
from quakecalc.working.blocks import Notice
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


def check_continuity(sheet: Sheet, model: StructuralModel) -> list[str]:
    """Write and return the names of the columns and walls that do not run down to the foundation."""
    if not model.frame:
        return []
    names = _interrupted_elements(model, model.frame)
    if names:
        text = say(
            "Vertical continuity (4.2.3.3(2)) is not satisfied. These columns or walls do not run down to the "
            "foundation: {names}.",
            names=first_names(names),
        )
    else:
        text = say(
            "Vertical continuity (4.2.3.3(2)) is satisfied. Every column and wall runs down to the foundation, or to a "
            "rigid basement."
        )
    sheet.paragraph(text)
    return names


def warn_of_curtailed_walls(sheet: Sheet, model: StructuralModel) -> None:
    """Warn of walls that end under a storey that goes on."""
    if not model.frame:
        return
    names = _curtailed_walls(model, model.frame)
    if names:
        text = say(
            "These walls end below the top of the building: {names}. Consider whether the building is regular in "
            "elevation.",
            names=first_names(names),
        )
        sheet.add(Notice(text, ELEVATION_VERDICTS))


def _interrupted_elements(model: StructuralModel, frame: FrameGeometry) -> list[str]:
    """Return the names of the columns and walls that start above the base, or above the top of a rigid basement."""
    base_level = frame.levels[model.basement_count]
    names = []
    for storey in range(model.basement_count, model.storey_count):
        below = vertical_elements_in(model, storey - 1)
        walls_below = [element for element in below if element.is_wall]
        column_heads = {element.head for element in below if not element.is_wall}
        column_heads -= {wall.head for wall in walls_below}

        for element in vertical_elements_in(model, storey):
            if frame.xyz[element.foot, 2] <= base_level + NEAR:
                continue
            wall_on_column = element.is_wall and element.foot in column_heads
            if not element.is_carried or (wall_on_column and not _is_over_a_wall(frame, element, walls_below)):
                names.append(frame.members[element.member])
    return names


def _is_over_a_wall(frame: FrameGeometry, wall: VerticalElement, walls_below: list[VerticalElement]) -> bool:
    middle = footprint(frame, wall).centroid
    return any(footprint(frame, lower).dwithin(middle, NEAR) for lower in walls_below)


def _curtailed_walls(model: StructuralModel, frame: FrameGeometry) -> list[str]:
    """Return the names of the walls that end under a storey that goes on. A wall may end under a roof."""
    names = []
    for storey in range(model.basement_count, model.storey_count - 1):
        above = vertical_elements_in(model, storey + 1)
        walls_above = shapely.union_all([footprint(frame, element) for element in above if element.is_wall])
        plan_above = shapely.union_all([footprint(frame, element) for element in above]).convex_hull

        for element in primary_elements_in(model, storey):
            if not element.is_wall:
                continue
            middle = footprint(frame, element).centroid
            if plan_above.dwithin(middle, NEAR) and not walls_above.dwithin(middle, NEAR):
                names.append(frame.members[element.member])
    return names
