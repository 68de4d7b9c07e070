"""The shells that are neither floors nor rectangular walls, as a project's stairs: flights, landings, ramps and gables.

A project's stair is a shell within one storey, so each panel is cut at the floors. Units are kN and m.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from quakecalc.importing.account import Account
from quakecalc.importing.axes import area_vector, polygon_area
from quakecalc.importing.conversion.levels import is_horizontal
from quakecalc.importing.conversion.walls import is_wall
from quakecalc.importing.model import Coordinates, ImportedBuilding, ImportedLoad, ImportedPanel, ImportedShellSection

_NEAR = 0.03  # m
_SMALLEST_PART = 0.01  # m²: cutting at a floor may leave less, which is dropped
_STEEPEST_LOADED = 0.2  # the cosine of 78°; a project's loads are per area in plan, which a steeper panel lacks


@dataclass(frozen=True)
class ConvertedStair:
    """An entry of the project's `stairs`, in one storey."""

    name: str
    storey: int  # from 1
    shell: ImportedShellSection
    panels: tuple[tuple[Coordinates, ...], ...]  # the corners of each, with z as in the model
    loads: tuple[ImportedLoad, ...]  # kN per m² of the surface

    @property
    def area(self) -> float:
        """Return the area of the surface, in m²."""
        return sum(polygon_area(corners) for corners in self.panels)

    @property
    def plan_area(self) -> float:
        """Return the area in plan, in m²."""
        return sum(abs(float(area_vector(corners)[2])) for corners in self.panels)


@dataclass
class IrregularShells:
    """The irregular shells of a model, sorted by what each becomes."""

    stairs: list[ImportedPanel] = field(default_factory=list)
    loads: list[ImportedPanel] = field(default_factory=list)  # they brace no storey, so only their weight counts
    bars: list[ImportedPanel] = field(default_factory=list)  # a project's stairs cannot describe them


def sort_irregular_shells(
    panels: Sequence[ImportedPanel], building: ImportedBuilding, account: Account
) -> IrregularShells:
    """Decide what each irregular shell becomes, and list it in the account."""
    base = building.levels[0].z
    top = building.levels[-1].z
    supported = {joint.point.xyz for joint in building.joints if any(joint.support) and joint.point.z > base}
    levels_without_nodes = set(building.levels_z[1:]) - _heights_with_nodes(building)

    shells = IrregularShells()
    for panel in panels:
        heights = panel.corners_z
        needs_nodes = supported & set(panel.corners_xyz) or levels_without_nodes & set(heights)
        if min(heights) >= top and not needs_nodes:
            shells.loads.append(panel)
            account.approximate("above_top", panel.origin)
        elif base <= min(heights) and max(heights) <= top and not needs_nodes:
            shells.stairs.append(panel)
            account.approximate("stairs", panel.origin)
        else:
            shells.bars.append(panel)
            account.approximate("framework", panel.origin)
    return shells


def _heights_with_nodes(building: ImportedBuilding) -> set[float]:
    """Return the heights at which a member or a wall ends, or which a wall or a member passes under a slab."""
    heights = {end.z for bar in building.bars if bar.section for end in bar.ends}
    for panel in building.panels:
        if panel.shell and (is_horizontal(panel) or is_wall(panel, building)):
            heights.update(panel.corners_z)
    return heights


def account_for_openings(openings: Sequence[ImportedPanel], shells: Sequence[ImportedPanel], account: Account) -> None:
    """List the openings that lie in an irregular shell. They are not cut out, so the shell is too stiff."""
    for opening in openings:
        middle = np.mean(opening.corners_xyz, axis=0)
        for shell in shells:
            corners = np.array(shell.corners_xyz)
            if (corners.min(axis=0) - _NEAR <= middle).all() and (middle <= corners.max(axis=0) + _NEAR).all():
                account.approximate("stair_openings", opening.origin)


def is_too_steep_for_loads(panel: ImportedPanel) -> bool:
    """Return whether a panel's loads must go to its corners, because it has next to no area in plan."""
    return abs(area_vector(panel.corners_xyz)[2]) < _STEEPEST_LOADED * polygon_area(panel.corners_xyz)


def convert_stairs(panels: Sequence[ImportedPanel], levels: Sequence[float]) -> list[ConvertedStair]:
    """Return a stair for the parts in each storey that have one section and one load."""
    parts = defaultdict(list)
    names: dict[object, str] = {}
    for panel in panels:
        assert panel.shell
        loads = () if is_too_steep_for_loads(panel) else panel.loads
        for storey, (foot, head) in enumerate(pairwise(levels), 1):
            corners = _clipped(_clipped(panel.corners_xyz, foot, keep_above=True), head, keep_above=False)
            if len(corners) > 2 and polygon_area(corners) >= _SMALLEST_PART:
                parts[storey, panel.shell, loads].append(tuple(corners))
                names.setdefault((storey, panel.shell, loads), panel.origin.label)
    stairs = []
    for (storey, shell, loads), corners_of_parts in parts.items():
        name = names[storey, shell, loads]
        stairs.append(
            ConvertedStair(name=name, storey=storey, shell=shell, panels=tuple(corners_of_parts), loads=loads)
        )
    return sorted(stairs, key=lambda stair: stair.storey)


def _clipped(corners: list[Coordinates], z: float, keep_above: bool) -> list[Coordinates]:
    """Return the part of a polygon on one side of a horizontal plane, by the method of Sutherland and Hodgman."""
    sign = 1.0 if keep_above else -1.0
    kept: list[Coordinates] = []
    for start, end in pairwise([*corners, *corners[:1]]):
        if sign * (start[2] - z) >= 0:
            kept.append(start)
        if (start[2] - z) * (end[2] - z) < 0:
            fraction = (z - start[2]) / (end[2] - start[2])
            kept.append((start[0] + fraction * (end[0] - start[0]), start[1] + fraction * (end[1] - start[1]), z))
    return list(dict.fromkeys(kept))
