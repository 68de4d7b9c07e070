"""One floor of the project: its slabs, and which of them are rigid. Coordinates are in m.

In the model, a diaphragm is assigned to joints and to areas. In a project, a joint belongs to a diaphragm if it lies
on a rigid slab. So each floor is built in three steps:

1. The horizontal panels become slabs that do not overlap (`slabs.py`).
2. Where a rigid diaphragm has joints that its slabs do not reach, weightless ties are added (`diaphragms.py`).
3. Each joint that is still tied differently from the model goes into the account.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Mask, Matrix
from quakecalc.importing.account import Account
from quakecalc.importing.conversion.diaphragms import outline_of_diaphragm, with_ties
from quakecalc.importing.conversion.floor_joints import FloorJoint, FloorJoints
from quakecalc.importing.conversion.outlines import TOUCHING, openings_among, outline_of, points_on
from quakecalc.importing.conversion.slabs import ConvertedSlab, LoadedArea, convert_slabs, union_of
from quakecalc.importing.model import ImportedBuilding, ImportedPanel, Origin


@dataclass(frozen=True)
class ConvertedFloor:
    """The slabs at one level, and the areas whose loads go to the beams and walls there."""

    slabs: Sequence[ConvertedSlab]
    loaded_areas: Sequence[LoadedArea]
    # The key `rigid` of the storey. If the floor has no slabs, it makes all of the floor's joints one diaphragm.
    rigid: bool
    outline: shapely.Geometry  # of all slabs
    bending_outline: shapely.Geometry  # of the slabs that bend
    rigid_outline: shapely.Geometry  # of the slabs that are rigid in their plane

    def in_rigid_diaphragm(self, xy: Matrix) -> Mask:
        """Return whether each point of `xy`, [point, 2], is in a rigid diaphragm of the project."""
        if self.slabs:
            return points_on(self.rigid_outline, xy)
        return np.full(len(xy), self.rigid)


def convert_base(panels: Sequence[ImportedPanel]) -> ConvertedFloor:
    """Return the floor at the base. A project has no slabs there, so the panels' weights go to the members there."""
    openings = openings_among(panels)
    loaded_areas = []
    slab_outlines = []
    bending_outlines = []
    for panel in panels:
        if panel.is_opening:
            continue
        outline = outline_of(panel).difference(openings)
        loaded_areas.append(LoadedArea(panel=panel, outline=outline, with_self_weight=True))
        if panel.shell:
            slab_outlines.append(outline)
            if panel.shell.bends:
                bending_outlines.append(outline)
    return ConvertedFloor(
        slabs=(),
        loaded_areas=loaded_areas,
        rigid=False,
        outline=shapely.union_all(slab_outlines),
        bending_outline=shapely.union_all(bending_outlines),
        rigid_outline=shapely.Polygon(),
    )


def convert_floor(
    building: ImportedBuilding,
    panels: Sequence[ImportedPanel],
    joints_by_position: Mapping[tuple[float, float], FloorJoint],
    account: Account,
) -> ConvertedFloor:
    """Return a floor above the base.

    Args:
        building: It says which diaphragms are rigid.
        panels: The slabs, openings and null areas at this level.
        joints_by_position: The ends of the members and walls at this level, by x and y.
        account: It receives each difference from the model.
    """
    joints = FloorJoints.from_positions(joints_by_position)
    slabs, loaded_areas = convert_slabs(building, panels, joints, account)

    joints = joints.with_diaphragms_of(panels)
    account.add_finding("outside_diaphragm", *joints.origins_where(joints.diaphragms == ""))
    rigid_diaphragms = joints.rigid_diaphragms(building)

    # A floor that has no slabs, and all its joints in one rigid diaphragm, needs only the storey's key `rigid`.
    needs_no_ties = not slabs and len(set(joints.diaphragms)) == 1
    if not needs_no_ties:
        for diaphragm in rigid_diaphragms:
            slabs = with_ties(slabs, diaphragm, joints, account)

    floor = ConvertedFloor(
        slabs=slabs,
        loaded_areas=loaded_areas,
        rigid=bool(slabs or rigid_diaphragms),
        outline=union_of(slabs),
        bending_outline=union_of(slab for slab in slabs if slab.bends),
        rigid_outline=union_of(slab for slab in slabs if slab.diaphragm),
    )
    _account_for_differently_tied_joints(floor, joints, building, account)
    if _any_diaphragms_touch(slabs, rigid_diaphragms):
        account.approximate("diaphragms", *(Origin(name, joints.storey) for name in rigid_diaphragms))
    return floor


def _account_for_differently_tied_joints(
    floor: ConvertedFloor, joints: FloorJoints, building: ImportedBuilding, account: Account
) -> None:
    """List the joints that are in a rigid diaphragm in the project but not in the model, or the other way round."""
    rigid_in_model = np.array([building.is_rigid(name) for name in joints.diaphragms], bool)
    rigid_in_project = floor.in_rigid_diaphragm(joints.xy)
    differs = rigid_in_project != rigid_in_model

    # Where only a slab's corners are in the diaphragm, the slab makes its inner joints follow them almost exactly.
    on_real_slab = points_on(union_of(slab for slab in floor.slabs if slab.shell), joints.xy)
    follows_slab = joints.inherits & on_real_slab & ~rigid_in_model
    account.approximate("diaphragms", *joints.origins_where(differs & ~follows_slab))


def _any_diaphragms_touch(slabs: Sequence[ConvertedSlab], diaphragms: Sequence[str]) -> bool:
    """Return whether the slabs of two diaphragms touch, so that a project would make them one diaphragm."""
    outlines = [outline_of_diaphragm(slabs, name) for name in diaphragms]
    for index, outline in enumerate(outlines):
        if any(outline.dwithin(earlier, TOUCHING) for earlier in outlines[:index]):
            return True
    return False
