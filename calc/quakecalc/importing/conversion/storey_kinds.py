"""Recognises the levels that have only tie beams, and the storeys that form a basement. Lengths are in m.

The limits are choices, from no standard.
"""

from collections.abc import Mapping

import numpy as np
import shapely

from quakecalc.importing.account import Account
from quakecalc.importing.conversion.structure import ConvertedStructure
from quakecalc.importing.model import Origin

_LIGHT_LEVEL = 0.6  # of the heaviest floor's weight; a heavier level of bare beams carries a floor that was not drawn
_ON_PERIMETER = 0.6  # m: a wall this near to the building's outline is an outer wall
_ENCLOSED = 0.6  # of the perimeter: a storey with outer walls along this much is a box
_OPENER_ABOVE = 0.6  # the storey above a basement has at most this fraction of the basement's outer walls


def tie_beam_storeys(structure: ConvertedStructure, weights: Mapping[int, float], account: Account) -> frozenset[int]:
    """Return the storeys, from 1, whose level is meant to have beams and no floor.

    A level with neither slab nor diaphragm is such a level if the model has floors elsewhere, and if it lies below
    all of them or is light. Otherwise the designer has left a floor out, which is a finding.

    Args:
        structure: The floors.
        weights: The weight on each level that counts in the mass, in kN, by the storey's number.
        account: It receives both kinds of level.
    """
    storeys = range(1, len(structure.floors))
    with_floor = [storey for storey in storeys if structure.floors[storey].rigid]
    heaviest = max((weights[storey] for storey in with_floor), default=0.0)
    tie_levels = set()
    for storey in sorted(set(storeys) - set(with_floor)):
        origin = Origin(structure.building.levels[storey].name)
        is_plinth = bool(with_floor) and storey == 1
        if is_plinth or weights[storey] < _LIGHT_LEVEL * heaviest or _has_sloping_floor(structure, storey):
            tie_levels.add(storey)
            account.approximate("tie_beams", origin)
        else:
            account.add_finding("no_floor", origin)
    return frozenset(tie_levels)


def _has_sloping_floor(structure: ConvertedStructure, storey: int) -> bool:
    """Return whether shells that slope, as those of a pitched roof do, cover most of a level's outline."""
    nodes = structure.nodes_at(structure.building.levels[storey].z)
    outline = shapely.multipoints(structure.joined.xyz[nodes, :2]).convex_hull
    covered_area = sum(stair.plan_area for stair in structure.stairs if stair.storey in (storey, storey + 1))
    return bool(covered_area > outline.area / 2)


def basement_storey_count(structure: ConvertedStructure, account: Account) -> int:
    """Return how many storeys from the bottom look like a basement: a box of outer walls under a more open storey."""
    enclosed = []  # per storey from the bottom, the fraction of its perimeter that has walls
    for storey in range(1, len(structure.floors)):
        enclosed.append(_enclosed_fraction(structure, storey))
        if len(enclosed) > 1 and enclosed[-1] <= _OPENER_ABOVE * enclosed[-2] and enclosed[-2] >= _ENCLOSED:
            count = storey - 1
            # A low storey without walls under the box is the depth of the foundation.
            is_box = all(fraction >= _ENCLOSED for fraction in enclosed[1:count])
            if is_box and count <= len(structure.floors) // 2:
                account.add_finding("basement", *(Origin(level.name) for level in structure.building.levels[1:storey]))
                return count
            break
    return 0


def _enclosed_fraction(structure: ConvertedStructure, storey: int) -> float:
    """Return the fraction of the outline of a storey's floor that has walls without doors under it."""
    walls = [wall for wall in structure.walls if wall.storey == storey]
    lines = []
    for wall in walls:
        lines += [shapely.LineString([wall.point_at(at) for at in stretch]) for stretch in wall.foot_stretches]
    if not lines:
        return 0.0
    near_walls = shapely.union_all(shapely.buffer(lines, _ON_PERIMETER))
    nodes = structure.nodes_at(structure.building.levels[storey].z)
    floor = structure.floors[storey].outline
    hull = shapely.union_all([floor, *lines, shapely.multipoints(structure.joined.xyz[nodes, :2])]).convex_hull

    fractions = [0.0]
    for outline in (floor, hull):
        polygons = [part for part in shapely.get_parts(outline) if isinstance(part, shapely.Polygon)]
        perimeter = shapely.union_all([polygon.exterior for polygon in polygons])
        if perimeter.length:
            fractions.append(perimeter.intersection(near_walls).length / perimeter.length)
    return float(np.max(fractions))
