"""The slabs at the base that carry the building on springs, as a project's rafts. Units are kN and m.

A project's raft has only area springs. So each point spring, line spring or restraint under it becomes a small *patch*
of the raft with stiffer area springs, whose sum is the same.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from quakecalc.arrays import Vector
from quakecalc.importing.account import Account
from quakecalc.importing.axes import bar_axes
from quakecalc.importing.conversion.floor_joints import FloorJoints
from quakecalc.importing.conversion.joining import JoinedBars
from quakecalc.importing.conversion.outlines import TOUCHING, outline_of, points_on, polygons_of, without_cracks
from quakecalc.importing.conversion.slabs import ConvertedSlab, convert_slabs, union_of
from quakecalc.importing.conversion.wall_bases import SupportsByPoint, foot_corners, supports_in_model
from quakecalc.importing.conversion.walls import ConvertedWall
from quakecalc.importing.model import ImportedBar, ImportedBuilding, ImportedPanel, Origin

_UZ = 2
# These are choices. A patch is about as wide as a pile, and a restraint is fifty times as stiff as a column.
_PATCH_HALF_WIDTH = 0.3  # m
_RESTRAINT = 1e8  # kN/m
_LEAST_PATCH = 0.05  # m²; the springs of a smaller patch go to the patch that covers the rest of it
_LEAST_HORIZONTAL = 1e-3  # kN/m³, for a raft that nothing holds horizontally; a project takes no 0


@dataclass(frozen=True)
class ConvertedRaft:
    """An entry of the project's `rafts`."""

    slab: ConvertedSlab
    subgrade: float  # vertical, kN/m³
    horizontal: float | None  # kN/m³; None if the raft cannot slide


class _Patch(NamedTuple):
    outline: shapely.Geometry
    stiffness: float  # of all its vertical springs together, kN/m


def find_raft_slabs(
    building: ImportedBuilding,
    joined: JoinedBars,
    walls: Sequence[ConvertedWall],
    base_panels: Sequence[ImportedPanel],
    account: Account,
) -> list[ConvertedSlab]:
    """Return the slabs at the base that bend, lie on supports, and carry a member or a wall that has no restraint."""
    panels = [panel for panel in base_panels if panel.is_opening or (panel.shell and panel.shell.bends)]
    slabs, _ = convert_slabs(building, panels, FloorJoints.from_positions({}), Account())
    ground_walls = [wall for wall in walls if wall.storey == 1]
    supports = supports_in_model(building, joined)
    unrestrained = joined.xyz[_unrestrained_feet(building, joined, ground_walls, supports), :2]
    supported = _supported_places(building, joined, base_panels, supports)

    raft_slabs = []
    for group in shapely.get_parts(union_of(slabs).buffer(TOUCHING / 2)):
        if points_on(group, unrestrained).any() and group.intersects(supported):
            raft_slabs += [slab for slab in slabs if slab.outline.intersects(group)]
    return _with_strips_under_walls(raft_slabs, ground_walls, account)


def _unrestrained_feet(
    building: ImportedBuilding, joined: JoinedBars, ground_walls: Sequence[ConvertedWall], supports: SupportsByPoint
) -> list[int]:
    """Return the ends of members and the corners of walls at the base that can settle."""
    base = building.levels[0].z
    feet = {point for piece in joined.pieces for point in piece.ends if joined.xyz[point, 2] == base}
    for wall in ground_walls:
        feet.update(foot_corners(wall, building, joined))
    return [point for point in feet if point not in supports or np.isfinite(supports[point][_UZ])]


def _supported_places(
    building: ImportedBuilding, joined: JoinedBars, base_panels: Sequence[ImportedPanel], supports: SupportsByPoint
) -> shapely.Geometry:
    """Return the points, lines and areas at the base that have a vertical support."""
    base = building.levels[0].z
    points = [point for point, support in supports.items() if joined.xyz[point, 2] == base and support[_UZ]]
    places = [shapely.multipoints(joined.xyz[points, :2])]
    places += [outline_of(panel) for panel in base_panels if panel.springs[_UZ]]
    places += [_line(bar) for bar in _base_lines_on_springs(building)]
    return shapely.union_all(places)


def _line(bar: ImportedBar) -> shapely.LineString:
    return shapely.LineString([bar.start.xy, bar.end.xy])


def _base_lines_on_springs(building: ImportedBuilding) -> list[ImportedBar]:
    base = building.levels[0].z
    return [bar for bar in building.bars if any(bar.springs) and bar.length and bar.start.z == bar.end.z == base]


def _with_strips_under_walls(
    slabs: list[ConvertedSlab], walls: Sequence[ConvertedWall], account: Account
) -> list[ConvertedSlab]:
    """Extend the rafts under each wall that runs off them, which a project does not allow."""
    lines = np.array([shapely.LineString([wall.start, wall.end]) for wall in walls], object)
    while slabs:
        outline = union_of(slabs)
        reach = outline.buffer(TOUCHING, join_style="mitre")
        running_off = np.flatnonzero(shapely.dwithin(reach, lines, TOUCHING) & ~shapely.covers(reach, lines))
        if not len(running_off):
            break
        account.approximate("raft_extended", *(walls[index].panels[0].origin for index in running_off.tolist()))
        strips = shapely.union_all(shapely.buffer(lines[running_off], _PATCH_HALF_WIDTH, cap_style="square"))
        added = polygons_of(strips.difference(outline))
        if not added:
            break
        slabs = slabs + [replace(slabs[0], outline=polygon, loads=(), is_weightless=True) for polygon in added]
    return slabs


def is_line_on_raft(bar: ImportedBar, raft_outline: shapely.Geometry, base: float) -> bool:
    """Return whether a bar lies at the base, and on a raft from end to end."""
    ends_and_middle = np.linspace(bar.start.xy, bar.end.xy, 3)
    return bar.start.z == bar.end.z == base and bool(points_on(raft_outline, ends_and_middle).all())


def convert_rafts(
    slabs: Sequence[ConvertedSlab],
    building: ImportedBuilding,
    joined: JoinedBars,
    on_rafts: SupportsByPoint,
    account: Account,
) -> list[ConvertedRaft]:
    """Return the rafts with their springs.

    Args:
        slabs: As from `find_raft_slabs`.
        building: It has the line springs and the area springs.
        joined: It has the points.
        on_rafts: The supports of the points on the rafts, in kN/m.
        account: It receives the springs that become patches.
    """
    if not slabs:
        return []
    outline = union_of(slabs)
    base = building.levels[0].z
    lines = [bar for bar in _base_lines_on_springs(building) if is_line_on_raft(bar, outline, base)]
    areas = [panel for panel in building.panels if any(panel.springs) and set(panel.corners_z) == {base}]

    rafts = [ConvertedRaft(slab=slab, subgrade=0.0, horizontal=None) for slab in _merged(slabs)]
    outlines_by_subgrade = defaultdict(list)
    for panel in areas:
        outlines_by_subgrade[panel.springs[_UZ]].append(outline_of(panel))
    for subgrade, outlines in outlines_by_subgrade.items():
        rafts = _with_more_springs(rafts, without_cracks(shapely.union_all(outlines)), subgrade)

    patches = _point_patches(joined, on_rafts, account) + _line_patches(lines, account)
    for patch in _without_overlaps(patches, outline):
        rafts = _with_more_springs(rafts, patch.outline, patch.stiffness / patch.outline.area)

    sliding = _sliding_stiffness(outline, on_rafts, lines, areas)
    if np.isinf(sliding).any():
        return rafts
    horizontal = max(float(sliding.mean()) / outline.area, _LEAST_HORIZONTAL)
    account.approximate("raft_sliding", Origin(""))
    return [replace(raft, horizontal=horizontal) for raft in rafts]


def _sliding_stiffness(
    outline: shapely.Geometry, points: SupportsByPoint, lines: Sequence[ImportedBar], areas: Sequence[ImportedPanel]
) -> Vector:
    """Return the sum of the rafts' springs along x and along y, in kN/m. It is infinite with a restraint."""
    sliding = np.zeros(2)
    for support in points.values():
        sliding += support[:2]
    for bar in lines:
        sliding += bar.length * (np.array(bar.springs) @ bar_axes(bar) ** 2)[:2]
    for panel in areas:
        sliding += outline_of(panel).intersection(outline).area * np.array(panel.springs[:2])
    return sliding


def _merged(slabs: Sequence[ConvertedSlab]) -> list[ConvertedSlab]:
    """Return the slabs with those of one section and one load joined. Each keeps the name of the first."""
    groups = defaultdict(list)
    for slab in slabs:
        groups[slab.shell, slab.loads, slab.is_weightless].append(slab)
    merged = []
    for group in groups.values():
        outlines = polygons_of(without_cracks(union_of(group)).simplify(1e-4))
        merged += [replace(group[0], outline=polygon) for polygon in outlines]
    return merged


def _with_more_springs(rafts: list[ConvertedRaft], region: shapely.Geometry, subgrade: float) -> list[ConvertedRaft]:
    """Return the rafts, divided along a region's edge, with the subgrade within the region raised by `subgrade`."""
    divided = []
    for raft in rafts:
        outline = raft.slab.outline
        inside = polygons_of(outline.intersection(region))
        if not inside:
            divided.append(raft)
            continue
        for polygon in inside:
            divided.append(replace(raft, slab=replace(raft.slab, outline=polygon), subgrade=raft.subgrade + subgrade))
        for polygon in polygons_of(outline.difference(region)):
            divided.append(replace(raft, slab=replace(raft.slab, outline=polygon)))
    return divided


def _point_patches(joined: JoinedBars, supports: SupportsByPoint, account: Account) -> list[_Patch]:
    patches = []
    for point, support in supports.items():
        if support[_UZ]:
            account.approximate("raft_patches", joined.origins[point])
            square = shapely.Point(joined.xyz[point, :2]).buffer(_PATCH_HALF_WIDTH, cap_style="square")
            patches.append(_Patch(outline=square, stiffness=min(support[_UZ], _RESTRAINT)))
    return patches


def _line_patches(bars: Sequence[ImportedBar], account: Account) -> list[_Patch]:
    """Return one patch for all lines that have the same vertical springs."""
    by_stiffness = defaultdict(list)
    for bar in bars:
        vertical = round(float(np.array(bar.springs) @ bar_axes(bar)[:, _UZ] ** 2), 6)
        if vertical:
            account.approximate("raft_patches", bar.origin)
            by_stiffness[vertical].append(_line(bar))
    patches = []
    for vertical, lines in by_stiffness.items():
        band = shapely.line_merge(shapely.union_all(lines))
        outline = band.buffer(_PATCH_HALF_WIDTH, cap_style="square", join_style="mitre")
        patches.append(_Patch(outline=outline, stiffness=vertical * float(shapely.length(lines).sum())))
    return patches


def _without_overlaps(patches: Sequence[_Patch], raft_outline: shapely.Geometry) -> list[_Patch]:
    """Return the patches within the rafts, each without what an earlier one covers."""
    kept: list[_Patch] = []
    for patch in patches:
        earlier = np.array([other.outline for other in kept], object)
        neighbours = earlier[shapely.intersects(earlier, patch.outline)]
        remainder = patch.outline.intersection(raft_outline).difference(shapely.union_all(neighbours))
        outline = shapely.union_all(polygons_of(remainder))
        if outline.area >= _LEAST_PATCH or (outline.area and not kept):
            kept.append(patch._replace(outline=outline))
        elif kept:
            nearest = int(shapely.distance(earlier, patch.outline.centroid).argmin())
            kept[nearest] = kept[nearest]._replace(stiffness=kept[nearest].stiffness + patch.stiffness)
    return kept
