"""The section cuts through shell walls, at both ends of each member that stands for a wall, a pier or a lintel.

The nodal forces that pass through a cut add up to that member's end forces. Lengths are in m.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Mask
from quakecalc.structure.geometry.frame import SAME_POINT, FrameGeometry
from quakecalc.structure.geometry.plan.areas import along_and_off
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.geometry.walls.wall_panel import Rectangle


@dataclass(frozen=True, eq=False)
class CutElements:
    """The elements of one wall's mesh that a cut bounds, and which of their nodal forces pass through it."""

    wall: int  # in `Mesh.walls`
    cells: Indices  # [element]: in that wall's `cells`
    forces: Mask  # [element, corner, 6]


@dataclass(frozen=True, eq=False)
class WallCut:
    """A straight cut through shell elements: horizontal for a wall or pier, vertical for a lintel."""

    member: int  # in the frame
    end: int  # 0 at the member's start, 1 at its end
    nodes: Indices  # on the cut, in order along it
    elements: Sequence[CutElements]


def wall_cuts(frame: FrameGeometry, mesh: Mesh) -> Iterator[WallCut]:
    """Yield the cuts at the start and at the end of each shell wall, pier and lintel."""
    member_numbers = {name: number for number, name in enumerate(frame.members)}
    for wall_number, wall in enumerate(mesh.walls):
        for name, part in wall.panel.members.items():
            member = member_numbers[name]
            elements = _elements_of_part(mesh, wall_number, part)
            corners = [mesh.walls[number].quads[cells].ravel() for number, cells in elements.items()]
            nodes = np.unique(np.concatenate(corners))
            station, _ = along_and_off(mesh.frame.xyz[nodes, :2], wall.panel.axis)
            height = mesh.frame.xyz[nodes, 2] - wall.heights[0]

            along_member = height
            along_cut = station
            if frame.kinds[member] == "lintel":
                along_member = station
                along_cut = height
            # A lintel or a pier ends on the mesh's nearest line, which may have been joined to another.
            ends = (along_member.min(), along_member.max())
            if frame.kinds[member] == "shell":
                ends = (part.bottom, part.top)

            for end, position in enumerate(ends):
                on_cut = np.abs(along_member - position) <= 2 * SAME_POINT
                cut_nodes = nodes[on_cut][np.argsort(along_cut[on_cut])]
                yield WallCut(member=member, end=end, nodes=cut_nodes, elements=_crossings(mesh, elements, cut_nodes))


def _elements_of_part(mesh: Mesh, wall_number: int, part: Rectangle) -> dict[int, Indices]:
    """Return the elements of a part of a wall, by wall mesh. A lintel may reach into the storey above."""
    wall = mesh.walls[wall_number]
    elements = {wall_number: np.flatnonzero(wall.within(part))}
    top = wall.heights[0] + part.top
    if top <= wall.heights[-1] + SAME_POINT:
        return elements
    for number, above in enumerate(mesh.walls):
        if above.panel.storey != wall.panel.storey + 1:
            continue
        along, off = along_and_off(mesh.frame.xyz[above.quads, :2], wall.panel.axis)
        centre = along.mean(axis=1)
        in_plane = (np.abs(off) <= 2 * SAME_POINT).all(axis=1)
        below_top = mesh.frame.xyz[above.quads, 2].mean(axis=1) < top
        elements[number] = np.flatnonzero(in_plane & below_top & (part.left < centre) & (centre < part.right))
    return elements


def _crossings(mesh: Mesh, elements: dict[int, Indices], cut_nodes: Indices) -> list[CutElements]:
    """Return which nodal forces of the `elements` pass through the cut, for each wall mesh that has some."""
    on_cut = np.zeros(len(mesh.frame.xyz) + 1, bool)  # the extra last entry is read for a master of -1
    on_cut[cut_nodes] = True
    crossings = []
    for wall_number, cells in elements.items():
        quads = mesh.walls[wall_number].quads[cells]
        # What a node on the cut passes to those that follow it passes through the cut too.
        passes = on_cut[quads, None] | on_cut[mesh.master[quads]]
        touched = passes.any(axis=(1, 2))
        if touched.any():
            crossings.append(CutElements(wall=wall_number, cells=cells[touched], forces=passes[touched]))
    return crossings
