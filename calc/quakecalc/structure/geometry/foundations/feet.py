"""The feet of the walls that start at the base, whichever way they are modelled. Lengths are in m."""

from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.frame import NEAR, FrameGeometry
from quakecalc.structure.geometry.shells.footings import have_footings
from quakecalc.structure.geometry.shells.mesh import Mesh


@dataclass(frozen=True, eq=False)
class WallFoot:
    """The lower edge of one wall."""

    name: str  # the wall's, without its storey
    entry: int  # in `structure.walls`
    axis: Matrix  # [start or end, xy]
    supports: Indices  # the nodes on it that have a fixed DOF, those of columns included
    # [edge, 2]: the nodes of its elements' lower edges. None if the foot stays straight, as a wide column's does.
    edges: Indices | None = None

    @property
    def middle(self) -> np.ndarray:
        """The middle of the axis, xy."""
        return self.axis.mean(axis=0)


def base_supports(mesh: Mesh) -> Indices:
    """Return the nodes at the base that have a fixed DOF."""
    return np.flatnonzero((mesh.frame.level_of == 0) & np.isinf(mesh.frame.restraint).any(axis=1))


def wall_feet(draft: Draft, mesh: Mesh) -> list[WallFoot]:
    """Return the feet of the wide columns and the shell walls of storey 1."""
    supports = base_supports(mesh)
    feet = []
    for name, (storey, axis) in draft.wide_walls.items():
        if storey == 1 and name in draft.bars:
            entry = int(draft.bars[name].key[2])
            on_axis = _on_axis(mesh.frame, supports, axis)
            feet.append(WallFoot(name=name.rpartition("-")[0], entry=entry, axis=axis, supports=on_axis))
    on_rigid_footings = have_footings(mesh.walls)
    for wall in mesh.walls:
        panel = wall.panel
        if panel.storey == 1:
            lowest_elements = wall.quads[wall.cells[:, 1] == 0]
            feet.append(
                WallFoot(
                    name=panel.name.rpartition("-")[0],
                    entry=panel.entry,
                    axis=panel.axis,
                    supports=_on_axis(mesh.frame, supports, panel.axis),
                    edges=None if on_rigid_footings else lowest_elements[:, :2],
                )
            )
    return feet


def _on_axis(nodes: FrameGeometry, candidates: Indices, axis: Matrix) -> Indices:
    return candidates[shapely.dwithin(shapely.LineString(axis), shapely.points(nodes.xyz[candidates, :2]), NEAR)]
