"""Which levels are floors, and the model with what nearly lies on a floor moved onto it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from quakecalc.errors import Fault, InputError
from quakecalc.importing.account import Account
from quakecalc.importing.axes import area_vector
from quakecalc.importing.model import HELD, ImportedBuilding, ImportedLevel, ImportedPanel, ImportedPoint, Origin

SLIP = 0.026  # m: a project refuses a node this near to a floor but not on it
STEP = 0.5  # m: a slab this near to a floor is a step in it
LOWEST_STOREY = 1.0  # m
_FLOOR_SHARE = 0.25  # of the largest floor; a smaller slab between floors is a landing


def with_floors(building: ImportedBuilding, account: Account) -> ImportedBuilding:
    """Its levels are the base and the floors that have something on them."""
    solid = np.array(sorted({place.point[2] for place in _solid_places(building)}))
    if not len(solid):
        raise InputError(Fault("the model has no members or shells", "Check that it is the right file."))
    levels: list[ImportedLevel] = []
    # Above the base, a level that has nothing but the feet of columns is no floor.
    feet = {joint.place.point for joint in building.joints if joint.support[:3] == (HELD,) * 3}
    free = np.array([place.point[2] for place in _solid_places(building) if place.point not in feet] or [np.inf])
    for level in building.levels:
        if np.abs((free if level.z > solid[0] + LOWEST_STOREY else solid) - level.z).min() > SLIP:
            account.approximate("empty_storey", Origin(level.name))
        elif not levels or level.z - levels[-1].z > 2 * SLIP:
            levels.append(level)
    held = [joint.place.point[2] for joint in building.joints if any(joint.support)]
    foot = max(min(held, default=solid[0]), solid[0])
    if not levels or foot < levels[0].z - LOWEST_STOREY:
        levels.insert(0, ImportedLevel(f"{foot:+.3f}", float(foot)))
    slabs = _slab_areas(building)
    for z in _wanted(building, slabs, len(levels) < 2):
        if z > levels[0].z and min(abs(z - level.z) for level in levels) >= LOWEST_STOREY:
            levels = sorted([*levels, ImportedLevel(f"{z:+.3f}", z)], key=lambda level: level.z)
            account.approximate("added_storey", Origin(f"{z:+.3f}"))
            # ETABS then takes their members' mass off these floors, and finds periods that are too short.
            if building.lump_mass and z in slabs and z > building.levels[-1].z:
                first = next(p for p in building.panels if p.shell and round(p.corners[0].point[2], 3) == z)
                account.leave_out("lumped_floors", first.origin)
    if len(levels) < 2:
        raise InputError(Fault("the model has nothing above its base", "Check that it is the right file."))
    tied = {round(j.place.point[2], 3) for j in building.joints if j.diaphragm and building.rigid[j.diaphragm]}
    return _moved(replace(building, levels=tuple(levels)), tied | slabs.keys(), account)


def is_flat(panel: ImportedPanel) -> bool:
    heights = [corner.point[2] for corner in panel.corners]
    return max(heights) - min(heights) <= SLIP


def _solid_places(building: ImportedBuilding) -> Iterator[ImportedPoint]:
    yield from (end for bar in building.bars if bar.section for end in bar.ends)
    yield from (corner for panel in building.panels if panel.shell for corner in panel.corners)


def _slab_areas(building: ImportedBuilding) -> dict[float, float]:
    areas: dict[float, float] = defaultdict(float)
    for panel in building.panels:
        if panel.shell and is_flat(panel):
            areas[round(panel.corners[0].point[2], 3)] += abs(area_vector([c.point for c in panel.corners])[2])
    return areas


def _wanted(building: ImportedBuilding, slabs: dict[float, float], no_floor: bool) -> Iterator[float]:
    """Levels that should be floors, the most important first."""
    yield from (z for z in sorted(slabs, key=lambda z: -slabs[z]) if slabs[z] >= _FLOOR_SHARE * max(slabs.values()))
    if no_floor:
        ends = ((bar.ends[0].point[2], bar.ends[1].point[2]) for bar in building.bars if bar.section)
        yield from sorted({a for a, b in ends if abs(a - b) < SLIP})
        yield max(place.point[2] for place in _solid_places(building))


def _moved(building: ImportedBuilding, steps: set[float], account: Account) -> ImportedBuilding:
    """Everything at one height moves together, so that beams stay level and walls rectangular."""
    targets: dict[float, float] = {}

    def moved(place: ImportedPoint) -> ImportedPoint:
        x, y, z = place.point
        if z not in targets:
            nearest = min((level.z for level in building.levels), key=lambda level: abs(level - z))
            targets[z] = nearest if abs(nearest - z) <= (STEP if round(z, 3) in steps else SLIP) else z
        if abs(targets[z] - z) > 1e-3:
            account.approximate("moved_to_floor", place.origin._replace(line=None))
        return place if targets[z] == z else ImportedPoint(place.origin, (x, y, targets[z]))

    return replace(
        building,
        joints=tuple(replace(joint, place=moved(joint.place)) for joint in building.joints),
        bars=tuple(replace(bar, ends=(moved(bar.ends[0]), moved(bar.ends[1]))) for bar in building.bars),
        panels=tuple(replace(panel, corners=tuple(map(moved, panel.corners))) for panel in building.panels),
    )
