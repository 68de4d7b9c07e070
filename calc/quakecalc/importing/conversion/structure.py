"""The model's geometry as a project has it: nodes, members, walls and floors."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from quakecalc.arrays import Indices
from quakecalc.importing.account import Account
from quakecalc.importing.axes import area_vector
from quakecalc.importing.conversion.equivalent_bars import framework
from quakecalc.importing.conversion.floors import ON, ConvertedFloor, LoadedArea, floor, on, outline_of
from quakecalc.importing.conversion.joining import JoinedBars, join
from quakecalc.importing.conversion.levels import is_flat, with_floors
from quakecalc.importing.conversion.members import ConvertedMember, members
from quakecalc.importing.conversion.names import UniqueNames
from quakecalc.importing.conversion.walls import ConvertedWall, footprint, is_wall, walls
from quakecalc.importing.model import ImportedBuilding, ImportedPanel, ImportedPoint, Origin

_SMALLEST = 1e-3  # m²


@dataclass(frozen=True)
class ConvertedStructure:
    building: ImportedBuilding  # with its floors as its levels
    joined: JoinedBars
    nodes: Mapping[int, str]  # the points that members end at
    members: Sequence[ConvertedMember]
    walls: Sequence[ConvertedWall]
    floors: Sequence[ConvertedFloor]  # from the base, which has no slabs
    loose: Sequence[ImportedPanel]  # whose loads go to their corners


def skeleton_of(building: ImportedBuilding, account: Account) -> ConvertedStructure:
    building = with_floors(building, account)
    flat, upright, irregular, loose = _sorted_panels(building, account)
    building = replace(
        building, bars=(*building.bars, *(bar for panel in irregular for bar in framework(panel, building)))
    )
    joined = join(building, account)

    def snapped(panel: ImportedPanel) -> ImportedPanel:
        return replace(
            panel,
            corners=tuple(ImportedPoint(c.origin, tuple(joined.xyz[joined.at(c)].tolist())) for c in panel.corners),
        )

    found_walls = walls(building, [snapped(panel) for panel in upright], account)
    panels = [[snapped(panel) for panel in flat[level.z]] for level in building.levels]
    joined = _without_strays(building, joined, found_walls, panels, account)
    floors = [_base(panels[0])]
    assigned = {joined.at(joint.place): joint.diaphragm for joint in building.joints}
    points = {end for piece in joined.pieces for end in piece.ends}
    used = sorted(points | {joined.at(corner) for panel in upright if panel.shell for corner in panel.corners})
    at_level: dict[float, dict[tuple[float, float], tuple[Origin, str | None]]] = defaultdict(dict)
    for i, (x, y, z) in zip(used, joined.xyz[used].tolist(), strict=True):
        at_level[z][x, y] = joined.origins[i]._replace(line=None), assigned.get(i)
    for level, here in zip(building.levels[1:], panels[1:], strict=True):
        corners = {
            c.point[:2]: (c.origin, assigned.get(joined.at(c))) for panel in here if panel.shell for c in panel.corners
        }
        floors.append(floor(building, here, at_level[level.z] or corners, account))
    off_floor = set(at_level) - {level.z for level in building.levels}
    tied = (i for i in used if joined.xyz[i, 2] in off_floor and building.rigid.get(assigned.get(i) or ""))
    account.approximate("diaphragms", *(joined.origins[i] for i in tied))
    names = UniqueNames(patterns=True)
    order = sorted(points, key=lambda i: joined.xyz[i, ::-1].tolist())
    nodes = {i: names.new(joined.origins[i].name) for i in order}
    found = members(building, joined, _composite(building, joined, floors), account)
    return ConvertedStructure(building, joined, nodes, found, found_walls, floors, loose)


def _sorted_panels(
    building: ImportedBuilding, account: Account
) -> tuple[dict[float, list[ImportedPanel]], list[ImportedPanel], list[ImportedPanel], list[ImportedPanel]]:
    """Those on each level; walls and their openings; other shells; and those whose loads need a place."""
    flat: dict[float, list[ImportedPanel]] = {level.z: [] for level in building.levels}
    upright, irregular, loose = [], [], []
    for panel in building.panels:
        points = [corner.point for corner in panel.corners]
        if np.linalg.norm(area_vector(points)) < _SMALLEST:
            account.leave_out("no_size", panel.origin)
        elif is_flat(panel) and points[0][2] in flat:
            flat[points[0][2]].append(panel)
        elif panel.opening and footprint(panel):
            upright.append(panel)
            account.approximate("curved", *[panel.origin] * (not is_wall(panel, building)))
        elif panel.opening:
            account.approximate("framework", panel.origin)
        elif panel.shell and not is_wall(panel, building):
            irregular.append(panel)
            loose.append(replace(panel, loads=()))
            account.approximate("framework", panel.origin)
        else:
            loose.append(panel)
            upright += [panel] * bool(panel.shell)
    return flat, upright, irregular, loose


def _base(panels: Sequence[ImportedPanel]) -> ConvertedFloor:
    """A project has no slabs at its base, so their weights and springs go to what stands there."""
    holes = shapely.union_all([outline_of(panel) for panel in panels if panel.opening])
    spread = [LoadedArea(panel, outline_of(panel).difference(holes), True) for panel in panels if not panel.opening]
    cover = shapely.union_all([part.outline for part in spread if part.panel.shell])
    plates = shapely.union_all([part.outline for part in spread if part.panel.shell and part.panel.shell.bends])
    return ConvertedFloor((), spread, False, cover, plates, shapely.Polygon())


def _without_strays(
    building: ImportedBuilding,
    joined: JoinedBars,
    found: Sequence[ConvertedWall],
    panels: Sequence[Sequence[ImportedPanel]],
    account: Account,
) -> JoinedBars:
    """Without the bars that reach no support, wall or slab, which would make the whole a mechanism."""
    ends = np.array([piece.ends for piece in joined.pieces], int).reshape(-1, 2)
    group = _groups(ends, len(joined.xyz))
    held = [joined.at(joint.place) for joint in building.joints if any(joint.support)]
    held += [piece.ends[0] for piece in joined.pieces if any(piece.bar.springs)]
    anchored, levels = set(group[held]), [level.z for level in building.levels]
    for i in np.unique(ends):
        if group[i] in anchored:
            continue
        point, z = shapely.Point(joined.xyz[i, :2]), joined.xyz[i, 2]
        near = [shapely.LineString([w.start, w.end]) for w in found if levels[w.storey - 1] <= z <= levels[w.storey]]
        near += [outline_of(panel) for panel in (panels[levels.index(z)] if z in levels else ()) if panel.shell]
        if near and shapely.dwithin(near, point, ON).any():
            anchored.add(group[i])
    if not anchored and not found:
        return joined  # the project's own refusal says that it has no support
    account.leave_out(
        "floating", *(piece.bar.origin for piece in joined.pieces if group[piece.ends[0]] not in anchored)
    )
    return replace(joined, pieces=[piece for piece in joined.pieces if group[piece.ends[0]] in anchored])


def _groups(ends: Indices, count: int) -> Indices:
    """For each point, the first that bars join it to. SciPy's would take longer to import than this takes to run."""
    group = np.arange(count)
    while (group[ends[:, 0]] != group[ends[:, 1]]).any():
        np.minimum.at(group, ends.ravel(), np.repeat(group[ends].min(axis=1), 2))
        group = group[group]
    return group


def _composite(building: ImportedBuilding, joined: JoinedBars, floors: Sequence[ConvertedFloor]) -> set[int]:
    plates = {level.z: found.plates for level, found in zip(building.levels[1:], floors[1:], strict=True)}
    hanging = ((k, joined.xyz[list(piece.ends)]) for k, piece in enumerate(joined.pieces) if piece.bar.drop)
    return {k for k, (a, b) in hanging if a[2] == b[2] and a[2] in plates and on(plates[a[2]], (a + b)[:2] / 2)[0]}
