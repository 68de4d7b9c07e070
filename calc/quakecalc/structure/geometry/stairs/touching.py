"""Which points of a stair lie in a member, in a wall or on another part of a stair. Lengths are in m."""

from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Mask, Matrix
from quakecalc.structure.geometry.contacts.solids import MemberSolids
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.geometry.stairs.records import StairPart
from quakecalc.structure.geometry.walls.wall_panel import WallPanel


def members_near(members: MemberSolids, xyz: Matrix, reach: float) -> list[int]:
    """Return the beams and columns that come within `reach` of the box round some points. A bar carries no stair."""
    low, high = members.boxes.bounds()
    is_near = ((low <= xyz.max(axis=0) + reach) & (high >= xyz.min(axis=0) - reach)).all(axis=1)
    return np.flatnonzero(is_near & ~members.pin_ended).tolist()


def are_in_member(xyz: Matrix, members: MemberSolids, member: int, thickness: float, gap: float = NEAR) -> Mask:
    """Return which points [point, xyz] of a plate's mid-plane are in a member, or so near that the plate lies on it."""
    boxes = members.boxes
    axes = boxes.axes[member]
    local = (xyz - boxes.origin[member]) @ axes.T
    reach = np.full(3, gap)
    reach[1:] += thickness / 2 * np.abs(axes[1:, 2])
    return ((local >= boxes.low[member] - reach) & (local <= boxes.high[member] + reach)).all(axis=1)


def are_in_wall(xyz: Matrix, panel: WallPanel, gap: float = NEAR) -> Mask:
    """Return which points [point, xyz] are within one storey of a wall, or within `gap` of its faces."""
    offsets = xyz[:, :2] - panel.axis[0]
    along = offsets @ panel.direction
    off = offsets @ (panel.direction[::-1] * (-1, 1))
    up = xyz[:, 2] - panel.foot
    is_within = np.zeros(len(xyz), bool)
    for part in panel.solid_parts:
        in_length = (along >= part.left - NEAR) & (along <= part.right + NEAR)
        is_within |= in_length & (up >= part.bottom - NEAR) & (up <= part.top + NEAR)
    return is_within & (np.abs(off) <= panel.thickness / 2 + gap)


def walls_near(panels: Sequence[WallPanel], xyz: Matrix) -> list[WallPanel]:
    """Return the walls that reach the box round some points."""
    low = xyz.min(axis=0) - NEAR
    high = xyz.max(axis=0) + NEAR
    near = []
    for panel in panels:
        if panel.foot > high[2] or panel.foot + panel.height < low[2]:
            continue
        starts_before = panel.axis.min(axis=0) - panel.thickness <= high[:2]
        ends_after = panel.axis.max(axis=0) + panel.thickness >= low[:2]
        if (starts_before & ends_after).all():
            near.append(panel)
    return near


def are_on_part(xyz: Matrix, part: StairPart) -> Mask:
    """Return which points [point, xyz] lie on a part of a stair or on its edge."""
    local = part.in_own_axes(xyz)
    is_on = np.abs(local[:, 2]) <= NEAR
    if is_on.any():
        is_on[is_on] = shapely.dwithin(part.outline, shapely.points(local[is_on, :2]), NEAR)
    return is_on
