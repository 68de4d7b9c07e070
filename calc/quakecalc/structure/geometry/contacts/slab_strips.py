"""Takes a slab that is drawn to the face of a wall, a beam or a column on to that part's axis. Lengths are in m.

The strip between the face and the axis makes the slab hold the part and rest on it. It carries no load and has no mass,
so the floor's loads stay as they were typed.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from quakecalc.arrays import Matrix
from quakecalc.structure.geometry.contacts.overlap import point_along
from quakecalc.structure.geometry.contacts.records import Joint, SlabContact
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT
from quakecalc.structure.geometry.plan.areas import along_and_off


def add_slab_strips(draft: Draft, contacts: Sequence[SlabContact]) -> None:
    """Give the draft's slabs their strips, and record each in `draft.joints`."""
    number = {(slab.entry, slab.storey): k for k, slab in enumerate(draft.slabs)}
    located = [(contact, axis) for contact in contacts for axis in _axes_at_level(draft, contact)]
    # A column often lies within the strip of a beam, and then needs none of its own.
    for contact, axis in sorted(located, key=lambda pair: len(pair[1]) == 1):
        k = number[contact.entry, contact.storey]
        slab = draft.slabs[k]
        covered = shapely.union_all([other.extent for other in draft.slabs if other.storey == slab.storey])
        if len(axis) == 1:
            strips = _strips_to_column(slab.extent, covered, axis[0], contact.footprint)
        else:
            width = contact.half_width + contact.footprint.centroid.distance(_endless(axis)) + 2 * NEAR
            strips = [
                *_strips_beside(slab.shape, covered, axis, width),
                *_strips_beside(slab.shape, covered, axis[::-1], width),
            ]
        added = _without_slivers(shapely.difference(shapely.union_all(strips), covered))
        if not added.is_empty:
            draft.slabs[k] = replace(slab, strips=shapely.union(slab.strips, added))
            distance = slab.shape.distance(shapely.multipoints(axis).convex_hull)
            draft.joints.append(Joint(first=contact.part, second=slab.name, kind="strip", distance=distance))


def _axes_at_level(draft: Draft, contact: SlabContact) -> list[Matrix]:
    """Return a part in plan as it is now: the two ends of a wall or of each beam, or the one node of a column."""
    if contact.part in draft.wide_walls:
        return [draft.wide_walls[contact.part][1]]
    if panels := [panel.axis for panel in draft.shells if panel.name == contact.part]:
        return panels
    ends = [draft.ends_of(bar) for bar in draft.parts_of.get(contact.part, [contact.part])]
    axes = [points[np.abs(points[:, 2] - contact.level) <= SAME_POINT, :2] for points in ends]
    return [axis for axis in axes if len(axis)]


def _endless(axis: Matrix) -> shapely.LineString:
    """Return an axis lengthened far beyond its ends."""
    return shapely.LineString([point_along(axis, -1e3), point_along(axis, 1e3)])


def _strips_to_column(
    slab: shapely.Geometry, covered: shapely.Geometry, node: Matrix, section: shapely.Geometry
) -> list[shapely.Geometry]:
    """Return the column's own section if its node is outside the floor, grown over any gap to the slab."""
    if shapely.dwithin(covered, shapely.Point(node), SAME_POINT):
        return []
    gap = slab.distance(section)
    return [section.buffer(gap + NEAR, join_style="mitre") if gap > SAME_POINT else section]


def _strips_beside(
    slab: shapely.Geometry, covered: shapely.Geometry, axis: Matrix, width: float
) -> list[shapely.Geometry]:
    """Return the rectangles from an axis to the edges of a slab that run beside it on its left, within `width`."""
    length = float(np.linalg.norm(axis[1] - axis[0]))
    strips = []
    for ring in shapely.get_rings(shapely.get_parts(shapely.simplify(slab, SAME_POINT))):
        along, offsets = along_and_off(shapely.get_coordinates(ring), axis)
        for edge in range(len(along) - 1):
            start, end = sorted(along[edge : edge + 2])
            near, far = sorted(offsets[edge : edge + 2])
            runs_beside = (
                near > SAME_POINT and far <= width and min(end, length) - max(start, 0.0) > 4 * (far - near) + NEAR
            )
            if not runs_beside:
                continue
            # Where the slab's corner is in the corner of two walls, the strip goes on to their axes' crossing.
            start = 0.0 if start <= 2 * width else start
            end = length if end >= length - 2 * width else end
            line = shapely.LineString([point_along(axis, start), point_along(axis, end)])
            if not shapely.dwithin(covered, line.centroid, SAME_POINT) or not covered.buffer(SAME_POINT).covers(line):
                strips.append(line.buffer(far, single_sided=True))
    return strips


def _without_slivers(area: shapely.Geometry) -> shapely.Geometry:
    """Return the polygons of an area that are more than round-off."""
    return shapely.union_all([part for part in shapely.get_parts(area) if part.area > NEAR * SAME_POINT * 100])
