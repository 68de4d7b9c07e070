"""Removes the bars that nothing connects to a support, a wall or a slab. They would make the project a mechanism.

A few such bars are a slip in the drawing. Their weight and loads stay, and go to the nearest members.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from quakecalc.arrays import Indices, Vector
from quakecalc.importing.account import Account
from quakecalc.importing.conversion.joining import JoinedBars
from quakecalc.importing.conversion.outlines import TOUCHING, outline_of
from quakecalc.importing.conversion.participation import SELF_WEIGHT
from quakecalc.importing.conversion.walls import ConvertedWall
from quakecalc.importing.model import ImportedBar, ImportedBarLoad, ImportedBuilding, ImportedPanel

_MOST_STRAY_BARS = 0.05  # of all pieces; if more float, a part of the building is missing


def without_floating_bars(
    building: ImportedBuilding,
    joined: JoinedBars,
    walls: Sequence[ConvertedWall],
    panels_by_level: Sequence[Sequence[ImportedPanel]],
    stair_panels: Sequence[ImportedPanel],
    account: Account,
) -> tuple[ImportedBuilding, JoinedBars]:
    """Return the building with the bars that float as null lines, and the joined bars without them.

    Args:
        building: It has the supports and the levels.
        joined: All pieces of bars.
        walls: The walls of all storeys.
        panels_by_level: The horizontal panels on each level, from the base.
        stair_panels: The other shells, which may carry a bar at their corners.
        account: It receives the bars that are removed.
    """
    ends = np.array([piece.ends for piece in joined.pieces], int).reshape(-1, 2)
    group_of_point = _connected_groups(ends, len(joined.xyz))

    anchored_groups = set(group_of_point[_supported_points(building, joined, stair_panels)])
    for point in np.unique(ends):
        group = group_of_point[point]
        if group not in anchored_groups and _touches_shell(joined.xyz[point], building, walls, panels_by_level):
            anchored_groups.add(group)
    if not anchored_groups and not walls:
        return building, joined  # nothing is supported, and the project's own error will say that

    anchored_pieces = []
    floating = []
    for piece in joined.pieces:
        if group_of_point[piece.ends[0]] in anchored_groups:
            anchored_pieces.append(piece)
        else:
            floating.append(piece.bar.origin)
    if len(floating) > _MOST_STRAY_BARS * len(joined.pieces):
        account.leave_out("floating", *floating)
    elif floating:
        account.add_finding("stray_members", *floating)
        bars = [_as_load(bar, building) if bar.origin in floating else bar for bar in building.bars]
        building = replace(building, bars=tuple(bars))
    return building, replace(joined, pieces=anchored_pieces)


def _supported_points(
    building: ImportedBuilding, joined: JoinedBars, stair_panels: Sequence[ImportedPanel]
) -> list[int]:
    """Return the points on supports, on line springs and at the corners of stairs."""
    points = [joined.number_of(joint.point) for joint in building.joints if any(joint.support)]
    points += [piece.ends[0] for piece in joined.pieces if any(piece.bar.springs)]
    for panel in stair_panels:
        points += [joined.number_of(corner) for corner in panel.corners]
    return points


def _as_load(bar: ImportedBar, building: ImportedBuilding) -> ImportedBar:
    """Return a null line with the bar's loads and its weight."""
    assert bar.section
    material = bar.section.material
    in_model = material.unit_weight * bar.weight_factor
    unit_weight = building.equivalent_weight(in_model, material.density * bar.mass_factor)
    weight = unit_weight * bar.section.shape.properties.A  # kN/m
    own_weight = ImportedBarLoad(pattern=SELF_WEIGHT, start_value=weight, end_value=weight)
    return replace(bar, section=None, loads=(*bar.loads, own_weight))


def _touches_shell(
    xyz: Vector,
    building: ImportedBuilding,
    walls: Sequence[ConvertedWall],
    panels_by_level: Sequence[Sequence[ImportedPanel]],
) -> bool:
    """Return whether a point lies on a wall or a slab."""
    x, y, z = xyz
    levels = building.levels_z
    outlines = []
    for wall in walls:
        if levels[wall.storey - 1] <= z <= levels[wall.storey]:
            outlines.append(shapely.LineString([wall.start, wall.end]))
    if z in levels:
        outlines += [outline_of(panel) for panel in panels_by_level[levels.index(z)] if panel.shell]
    if not outlines:
        return False
    return bool(shapely.dwithin(outlines, shapely.Point(x, y), TOUCHING).any())


def _connected_groups(ends: Indices, point_count: int) -> Indices:
    """Return for each point the lowest number among the points that bars connect it to. `ends` is [bar, 2].

    SciPy has a function for this, but importing it takes longer than this loop.
    """
    group = np.arange(point_count)
    while (group[ends[:, 0]] != group[ends[:, 1]]).any():
        lower_of_each_bar = group[ends].min(axis=1)
        np.minimum.at(group, ends.ravel(), np.repeat(lower_of_each_bar, 2))
        group = group[group]  # each point follows the point that it refers to, which shortens the loop
    return group
