"""Setbacks in elevation, EN 1998-1 4.2.3.3(5): finds them from the floors' outlines, and writes them. Lengths in m."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from quakecalc.ec8.model import LOW_ZONE, SETBACKS, within
from quakecalc.stages.building.diaphragms import diaphragm_stacks, has_several_diaphragms
from quakecalc.stages.building.superstructure import floor_levels
from quakecalc.stages.building.walls import uprights_in
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.outlines import SetbackDepths, in_own_axes, orientation, setbacks, without_openings
from quakecalc.structure.geometry.walls.joined_walls import footprint
from quakecalc.working.blocks import Column
from quakecalc.working.expr import var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

# Two faces' setbacks are symmetric if they differ by no more than this fraction of the dimension below them.
# The standard gives no tolerance.
SYMMETRY_TOLERANCE = 0.02

OutlinesByStorey = Mapping[int, shapely.Geometry]  # storeys count from 0


@dataclass(frozen=True)
class Setback:
    """One setback, with the dimension in plan that it is measured against. The fields are keys of results.json."""

    storey: int  # the one that is set back, from 1
    direction: str
    kind: str  # a key of SETBACKS
    depth: float  # m
    dimension: float  # m
    diaphragm: str = ""  # its name, where a level has several

    @property
    def utilisation(self) -> float:
        """Its depth over the limit for its kind."""
        return self.depth / (SETBACKS[self.kind] * self.dimension)

    def as_results(self) -> dict[str, Any]:
        """Return its entry in results.json."""
        results = asdict(self)
        if not self.diaphragm:
            del results["diaphragm"]
        results["utilisation"] = self.utilisation
        return results


def find_setbacks(model: StructuralModel) -> list[Setback]:
    """Return the setbacks of a model with members, tower by tower where a level has several diaphragms."""
    if not has_several_diaphragms(model):
        outlines = {j: _floor_outline(model, j) for j in range(model.basement_count, model.storey_count)}
        return _setbacks_of_tower(model, outlines)

    found = []
    for stack in diaphragm_stacks(model):
        diaphragms = {model.diaphragms[k].storey: model.diaphragms[k] for k in stack}
        outlines = {j: diaphragm.outline for j, diaphragm in diaphragms.items()}
        for setback in _setbacks_of_tower(model, outlines):
            named = replace(setback, diaphragm=diaphragms[setback.storey - 1].name)
            if named not in found:  # towers share their podium
                found.append(named)
    return found


def _floor_outline(model: StructuralModel, storey: int) -> shapely.Geometry:
    """Return the outline of the floor over a storey. A plane frame's floor is taken as a strip 1 m wide."""
    frame = model.frame
    assert frame
    if frame.spatial:
        return model.floor_outlines[storey]

    wall_and_column_points = shapely.get_coordinates(
        [footprint(frame, element) for element in uprights_in(model, storey)]
    )
    floor_nodes = frame.xyz[frame.level_of == storey + 1]
    x = np.append(floor_nodes[:, 0], wall_and_column_points[:, 0])
    if len(x) == 0 or np.ptp(x) == 0:
        return shapely.Polygon()
    return shapely.box(x.min(), 0, x.max(), 1)


def _setbacks_of_tower(model: StructuralModel, outlines: OutlinesByStorey) -> list[Setback]:
    floors = _covered_areas(model, outlines)
    found = []
    for direction in model.directions:
        found += _setbacks_along(model, floors, direction, top_storey=max(outlines))
    return found


def _covered_areas(model: StructuralModel, outlines: OutlinesByStorey) -> OutlinesByStorey:
    """Return, from the bottom up, the area that each floor and those above it cover, in the building's own axes.

    With the floors above included, a mezzanine or an overhang is no setback.
    """
    areas = {}
    covered = shapely.Polygon()
    for storey in sorted(outlines, reverse=True):
        covered = without_openings(covered | outlines[storey])
        if covered.area:
            areas[storey] = covered
    if not areas:
        return {}

    angle = orientation(covered) if model.system.layout.spatial else 0.0
    return {storey: in_own_axes(areas[storey], angle) for storey in sorted(areas)}


def _changes_of_outline(floors: OutlinesByStorey, axis: int) -> dict[tuple[int, int], SetbackDepths]:
    """Return the depths, by lower and upper storey, wherever a floor is set back from the next one below."""
    changes = {}
    for lower, upper in pairwise(floors):
        if floors[upper].area < floors[lower].area * (1 - 1e-9):
            depths = setbacks(floors[lower], floors[upper], axis)
            if any(depths):
                changes[lower, upper] = depths
    return changes


def _setbacks_along(model: StructuralModel, floors: OutlinesByStorey, direction: str, top_storey: int) -> list[Setback]:
    """Return a tower's setbacks in one direction, each with the kind that sets its limit."""
    axis = "xy".index(direction)
    levels = floor_levels(model)
    changes = _changes_of_outline(floors, axis)
    in_low_zone = [lower for lower, _ in changes if within(levels[lower], LOW_ZONE * levels[top_storey])]

    def setback(upper: int, kind: str, depth: float, measured_against: int) -> Setback:
        bounds = floors[measured_against].bounds
        dimension = bounds[axis + 2] - bounds[axis]
        return Setback(storey=upper + 1, direction=direction, kind=kind, depth=depth, dimension=dimension)

    found = []
    for count, ((lower, upper), depths) in enumerate(changes.items()):
        kind = "low" if in_low_zone == [lower] else "symmetric"
        both_faces = setback(upper, kind, depths.low_face + depths.high_face + depths.gaps, lower)
        if abs(depths.low_face - depths.high_face) <= SYMMETRY_TOLERANCE * both_faces.dimension:
            found.append(both_faces)
            continue

        found.append(setback(upper, "unsymmetric", max(depths), lower))
        if count > 0:  # with setbacks below it, their sum is limited too
            lowest = min(floors)
            from_lowest = setbacks(floors[lowest], floors[upper], axis)
            found.append(setback(upper, "summed", max(from_lowest), lowest))
    return found


def write_setbacks(sheet: Sheet, found: Sequence[Setback]) -> None:
    """Write the table of setbacks, and the working of the worst one."""
    if not found:
        sheet.paragraph(say("No storey stands back from the one below (4.2.3.3(5))."))
        return

    worst = max(found, key=lambda setback: setback.utilisation)
    columns = [Column(say("Storey"), np.array([setback.storey for setback in found]))]
    if worst.diaphragm:
        columns.append(Column(say("Diaphragm"), [setback.diaphragm for setback in found]))
    columns += [
        Column(say("Direction"), [setback.direction for setback in found]),
        Column(say("Kind"), [_kind_name(setback.kind) for setback in found]),
        Column(notation("$ΔL$"), [setback.depth for setback in found], "m"),
        Column(notation("$L$"), [setback.dimension for setback in found], "m"),
        Column(say("Limit"), [100 * SETBACKS[setback.kind] for setback in found], "%"),
        Column(notation("$U$"), [setback.utilisation for setback in found]),
    ]
    caption = say("Setbacks, beside the dimension that each is measured against")
    sheet.table("setbacks", caption, *columns, uses=["nodes"])

    text = say(
        "The worst setback, of storey {storey} in {direction}, over its limit. Above 1 the building is not regular.",
        storey=worst.storey,
        direction=worst.direction,
    )
    depth = var("ΔL", worst.depth, "setbacks")
    limit = SETBACKS[worst.kind] * var("L", worst.dimension, "setbacks")
    sheet.step("regularity.setback", text, "U", depth / limit, clause="4.2.3.3(5)")


def _kind_name(kind: str) -> Message:
    return {
        "symmetric": say("symmetric, both faces together"),
        "low": say("symmetric, the only one in the lowest 15 %"),
        "unsymmetric": say("unsymmetric, one face"),
        "summed": say("unsymmetric, from the lowest floor"),
    }[kind]
