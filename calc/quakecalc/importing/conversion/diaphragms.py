"""Ties that complete a rigid diaphragm where its slabs do not reach all of its joints. Coordinates are in m.

A tie is a slab that is rigid in its plane, and has no weight and no bending stiffness.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from quakecalc.arrays import Matrix
from quakecalc.importing.account import Account
from quakecalc.importing.conversion.floor_joints import FloorJoints
from quakecalc.importing.conversion.outlines import TOUCHING, points_on, polygons_of
from quakecalc.importing.conversion.slabs import ConvertedSlab, union_of
from quakecalc.importing.model import Origin

_MOSTLY_INSIDE = 0.9  # the fraction of a slab's area from which it counts as lying within a diaphragm
_STRIP_HALF_WIDTH = 0.1  # m, of the tie along joints in one line; also the gap that a tie leaves to another diaphragm
_CLEARANCE = 0.6  # m from a column's axis to a tie, which would be joined to the column if it touched a face


def outline_of_diaphragm(slabs: Sequence[ConvertedSlab], diaphragm: str) -> shapely.Geometry:
    """Return the outline that the slabs of one rigid diaphragm cover."""
    return union_of(slab for slab in slabs if slab.diaphragm == diaphragm)


def with_ties(slabs: list[ConvertedSlab], diaphragm: str, joints: FloorJoints, account: Account) -> list[ConvertedSlab]:
    """Return a floor's slabs, with ties so that one diaphragm is in one piece and reaches all of its joints.

    The ties are the gaps between the slabs, within the convex hull of the diaphragm's joints and slabs.
    """
    xy = joints.xy[joints.diaphragms == diaphragm]
    outline = outline_of_diaphragm(slabs, diaphragm)
    if points_on(outline, xy).all() and len(_separate_parts(outline)) == 1:
        return slabs
    hull = shapely.convex_hull(shapely.union(shapely.multipoints(np.round(xy, 4)), outline))
    if not polygons_of(hull):  # the joints lie on one line
        if len(xy) < 2:
            return slabs
        hull = hull.buffer(_STRIP_HALF_WIDTH, cap_style="square", join_style="mitre")

    origin = Origin(diaphragm, joints.storey)
    account.approximate("tie", origin)
    slabs = [_rigid_if_inside(slab, hull, diaphragm) for slab in slabs]
    gaps = polygons_of(hull.difference(union_of(slabs)).difference(_kept_clear(slabs, diaphragm, joints)))
    needed_gaps = _gaps_that_connect(gaps, outline_of_diaphragm(slabs, diaphragm), xy)
    ties = [ConvertedSlab(origin=origin, outline=gap, shell=None, diaphragm=diaphragm) for gap in needed_gaps]
    return slabs + ties


def _kept_clear(slabs: Sequence[ConvertedSlab], diaphragm: str, joints: FloorJoints) -> shapely.Geometry:
    """Return where a diaphragm's ties must not reach: other diaphragms, and the free columns that are not in it."""
    others = union_of(slab for slab in slabs if slab.diaphragm not in ("", diaphragm))
    x, y = joints.xy[joints.stand_free & (joints.diaphragms != diaphragm)].T
    around_columns = shapely.box(x - _CLEARANCE, y - _CLEARANCE, x + _CLEARANCE, y + _CLEARANCE)
    return shapely.union_all([others.buffer(_STRIP_HALF_WIDTH, join_style="mitre"), *around_columns])


def _separate_parts(outline: shapely.Geometry) -> np.ndarray:
    """Return the parts of an outline that do not touch each other, each slightly enlarged."""
    return np.asarray(shapely.get_parts(outline.buffer(TOUCHING / 2)))


def _rigid_if_inside(slab: ConvertedSlab, hull: shapely.Geometry, diaphragm: str) -> ConvertedSlab:
    """Add a flexible slab within the hull to the diaphragm. In the model its joints are tied, so it hardly deforms."""
    if slab.diaphragm:
        return slab
    if hull.intersection(slab.outline).area > _MOSTLY_INSIDE * slab.outline.area:
        return replace(slab, diaphragm=diaphragm)
    return slab


def _gaps_that_connect(gaps: Sequence[shapely.Polygon], outline: shapely.Geometry, xy: Matrix) -> list[shapely.Polygon]:
    """Return the gaps that reach a joint of `xy` outside the outline, or that join two parts of the outline."""
    unreached_joints = xy[~points_on(outline, xy)]
    parts = _separate_parts(outline)
    needed = []
    for gap in gaps:
        if points_on(gap, unreached_joints).any() or shapely.intersects(parts, gap).sum() > 1:
            needed.append(gap)
    return needed
