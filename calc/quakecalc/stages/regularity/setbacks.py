"""Setbacks in elevation, EN 1998-1 4.2.3.3(5): finds them from the floors' outlines, and writes them. Lengths in m."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from quakecalc.ec8.model import LOW_ZONE, SETBACKS, within
from quakecalc.stages.building.diaphragms import diaphragm_stacks, has_several_diaphragms
from quakecalc.stages.building.superstructure import floor_levels
from quakecalc.stages.building.walls import vertical_elements_in
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.criteria_table import result_in_words
from quakecalc.stages.regularity.outlines import SetbackDepths, in_own_axes, orientation, setbacks, without_openings
from quakecalc.stages.regularity.structural_outline import LONGEST_BALCONY, balconies, with_walled_openings
from quakecalc.stages.tables.labels import storey_ranges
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


def check_setbacks(sheet: Sheet, model: StructuralModel) -> list[Setback]:
    """Write and return the setbacks of a model with members, tower by tower where a level has several diaphragms."""
    found = []
    balcony_storeys = set()
    for outlines, names in _tower_outlines(model):
        floors, with_balconies = _covered_areas(model, outlines)
        balcony_storeys.update(with_balconies)
        for direction in model.directions:
            for setback in _setbacks_along(model, floors, direction, top_storey=max(outlines)):
                named = replace(setback, diaphragm=names.get(setback.storey - 1, ""))
                if named not in found:  # towers share their podium
                    found.append(named)

    if balcony_storeys:
        text = say(
            "Slabs that cantilever by up to {length} m beyond the columns and walls are taken as balconies, which do "
            "not form a setback. Floors with such balconies: {floors}.",
            length=LONGEST_BALCONY,
            floors=storey_ranges([storey + 1 for storey in sorted(balcony_storeys)]),
        )
        sheet.paragraph(text)
    _write_setbacks(sheet, found)
    return found


def _tower_outlines(model: StructuralModel) -> Iterator[tuple[OutlinesByStorey, Mapping[int, str]]]:
    """Yield each tower's floors, and its diaphragms' names by storey. A building without towers has no names."""
    if not has_several_diaphragms(model):
        yield {j: _floor_outline(model, j) for j in range(model.basement_count, model.storey_count)}, {}
        return
    for stack in diaphragm_stacks(model):
        diaphragms = [model.diaphragms[k] for k in stack]
        outlines = {diaphragm.storey: diaphragm.outline for diaphragm in diaphragms}
        names = {diaphragm.storey: diaphragm.name for diaphragm in diaphragms}
        yield outlines, names


def _floor_outline(model: StructuralModel, storey: int) -> shapely.Geometry:
    """Return the outline of the floor over a storey. A plane frame's floor is taken as a strip 1 m wide."""
    frame = model.frame
    assert frame
    if frame.spatial:
        return model.floor_outlines[storey]

    wall_and_column_points = shapely.get_coordinates(
        [footprint(frame, element) for element in vertical_elements_in(model, storey)]
    )
    floor_nodes = frame.xyz[frame.level_of == storey + 1]
    x = np.append(floor_nodes[:, 0], wall_and_column_points[:, 0])
    if len(x) == 0 or np.ptp(x) == 0:
        return shapely.Polygon()
    return shapely.box(x.min(), 0, x.max(), 1)


def _covered_areas(model: StructuralModel, outlines: OutlinesByStorey) -> tuple[OutlinesByStorey, list[int]]:
    """Return, from the bottom up, the area that each floor and those above it cover, in the building's own axes.

    With the floors above included, a mezzanine or an overhang is no setback. Balconies are left out, and the storeys
    that have any are returned too.
    """
    spatial = model.system.layout.spatial
    areas = {}
    balcony_storeys = []
    covered = shapely.Polygon()
    for storey in sorted(outlines, reverse=True):
        outline = outlines[storey]
        if spatial and outline.area:
            outline = with_walled_openings(model, outline, storey)
            cantilevers = balconies(model, outline, storey, floors_above=covered)
            if cantilevers:
                balcony_storeys.append(storey)
                # The margin leaves no sliver along a skew edge.
                outline -= shapely.union_all(cantilevers).buffer(1e-6, join_style="mitre")
        covered = without_openings(covered | outline)
        if covered.area:
            areas[storey] = covered
    if not areas:
        return {}, []

    angle = orientation(covered) if spatial else 0.0
    return {storey: in_own_axes(areas[storey], angle) for storey in sorted(areas)}, balcony_storeys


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


def _write_setbacks(sheet: Sheet, found: Sequence[Setback]) -> None:
    """Write the table of setbacks, and the working of the worst one."""
    if not found:
        sheet.paragraph(say("There are no setbacks (4.2.3.3(5))."))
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
        Column(notation("$U_s$"), [setback.utilisation for setback in found]),
        Column(say("Result"), [result_in_words(within(setback.utilisation, 1)) for setback in found]),
    ]
    caption = say("Setbacks $ΔL$ and reference plan dimensions $L$")
    sheet.table("setbacks", caption, *columns, uses=["nodes"])

    text = say(
        "Ratio of the governing setback, at storey {storey} in {direction}, to the permitted setback. The limit for a "
        "regular building is 1.",
        storey=worst.storey,
        direction=worst.direction,
    )
    depth = var("ΔL", worst.depth, "setbacks")
    limit = SETBACKS[worst.kind] * var("L", worst.dimension, "setbacks")
    sheet.step("regularity.setback", text, "U_s", depth / limit, clause="4.2.3.3(5)")


def _kind_name(kind: str) -> Message:
    return {
        "symmetric": say("symmetric, both faces together"),
        "low": say("symmetric, single, in the lowest 15 % of the height"),
        "unsymmetric": say("unsymmetric, one face"),
        "summed": say("unsymmetric, sum from the lowest floor"),
    }[kind]
