"""Setbacks, 4.2.3.3(5)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from quakecalc.ec8.model import LOW_ZONE, SETBACKS, within
from quakecalc.stages.model import Model
from quakecalc.stages.regularity.outlines import filled, own_angle, setbacks, turned_back
from quakecalc.stages.shared.diaphragms import has_several, stacks
from quakecalc.stages.shared.superstructure import floor_levels
from quakecalc.stages.shared.walls import footprint, uprights_in
from quakecalc.working.blocks import Column
from quakecalc.working.expr import var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

ALIKE = 0.02  # of the dimension below: two faces' setbacks this close are symmetric


@dataclass(frozen=True)
class Setback:
    storey: int  # the one that stands back, from 1
    direction: str
    kind: str  # a key of SETBACKS
    depth: float
    dimension: float
    diaphragm: str = ""  # where a level has several

    @property
    def utilisation(self) -> float:
        return self.depth / (SETBACKS[self.kind] * self.dimension)


def _kind_name(kind: str) -> Message:
    return {
        "symmetric": say("symmetric, both faces together"),
        "low": say("symmetric, the only one in the lowest 15 %"),
        "unsymmetric": say("unsymmetric, one face"),
        "summed": say("unsymmetric, from the lowest floor"),
    }[kind]


def check_setbacks(sheet: Sheet, model: Model) -> list[Setback]:
    if not model.frame:
        return []
    if has_several(model):
        towers = [{model.diaphragms[k].storey: model.diaphragms[k] for k in stack} for stack in stacks(model)]
        each = (
            replace(setback, diaphragm=tower[setback.storey - 1].name)
            for tower in towers
            for setback in _of_tower(model, {j: one.outline for j, one in tower.items()})
        )
        found = list(dict.fromkeys(each))  # towers share their podium
    else:
        found = _of_tower(model, {j: _outline(model, j) for j in range(model.basements, model.storeys)})
    if not found:
        sheet.paragraph(say("No storey stands back from the one below (4.2.3.3(5))."))
        return []
    worst = max(found, key=lambda setback: setback.utilisation)
    sheet.table(
        "setbacks",
        say("Setbacks, beside the dimension that each is measured against"),
        Column(say("Storey"), np.array([setback.storey for setback in found])),
        *([Column(say("Diaphragm"), [setback.diaphragm for setback in found])] if worst.diaphragm else []),
        Column(say("Direction"), [setback.direction for setback in found]),
        Column(say("Kind"), [_kind_name(setback.kind) for setback in found]),
        Column(notation("$ΔL$"), [setback.depth for setback in found], "m"),
        Column(notation("$L$"), [setback.dimension for setback in found], "m"),
        Column(say("Limit"), [100 * SETBACKS[setback.kind] for setback in found], "%"),
        Column(notation("$U$"), [setback.utilisation for setback in found]),
        uses=["nodes"],
    )
    text = say(
        "The worst setback, of storey {storey} in {direction}, over its limit. Above 1 the building is not regular.",
        storey=worst.storey,
        direction=worst.direction,
    )
    formula = var("ΔL", worst.depth, "setbacks") / (SETBACKS[worst.kind] * var("L", worst.dimension, "setbacks"))
    sheet.step("regularity.setback", text, "U", formula, "", "4.2.3.3(5)")
    return found


def _of_tower(model: Model, outlines: Mapping[int, shapely.Geometry]) -> list[Setback]:
    floors = _floors(model, outlines)
    return [setback for d in model.directions for setback in _along(model, floors, d, max(outlines))]


def _floors(model: Model, outlines: Mapping[int, shapely.Geometry]) -> dict[int, shapely.Geometry]:
    """By storey above the basement, what it and those above it cover: a mezzanine or an overhang is no setback."""
    floors, above = {}, shapely.Polygon()
    for j in sorted(outlines, reverse=True):
        above = filled(above | outlines[j])
        if above.area:
            floors[j] = above
    if not floors:
        return {}
    angle = own_angle(above) if model.system.layout.spatial else 0.0
    return {j: turned_back(floors[j], angle) for j in sorted(floors)}


def _outline(model: Model, j: int) -> shapely.Geometry:
    """A plane frame's floor stands as a strip."""
    frame = model.frame
    assert frame
    if frame.spatial:
        return model.outlines[j]
    walls = shapely.get_coordinates([footprint(frame, one) for one in uprights_in(model, j)])
    x = np.append(frame.xyz[frame.level_of == j + 1, 0], walls[:, 0])
    return shapely.box(x.min(), 0, x.max(), 1) if len(x) and np.ptp(x) else shapely.Polygon()


def _along(model: Model, floors: dict[int, shapely.Geometry], d: str, top: int) -> Iterator[Setback]:
    axis, levels = "xy".index(d), floor_levels(model)

    def size(j: int) -> float:
        return floors[j].bounds[axis + 2] - floors[j].bounds[axis]

    steps = {
        (lower, upper): depths
        for lower, upper in pairwise(floors)
        if floors[upper].area < floors[lower].area * (1 - 1e-9)
        and any(depths := setbacks(floors[lower], floors[upper], axis))
    }
    low_ones = [step for step in steps if within(levels[step[0]], LOW_ZONE * levels[top])]
    for (lower, upper), (low, high, gaps) in steps.items():
        if abs(low - high) <= ALIKE * size(lower):
            kind = "low" if low_ones == [(lower, upper)] else "symmetric"
            yield Setback(upper + 1, d, kind, low + high + gaps, size(lower))
            continue
        yield Setback(upper + 1, d, "unsymmetric", max(low, high, gaps), size(lower))
        if (lower, upper) != next(iter(steps)):
            lowest = min(floors)
            yield Setback(upper + 1, d, "summed", max(setbacks(floors[lowest], floors[upper], axis)), size(lowest))
