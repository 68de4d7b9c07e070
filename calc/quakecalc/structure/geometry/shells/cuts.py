"""The cuts through shell walls at the ends of the members that stand for walls, piers and lintels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Mask
from quakecalc.structure.geometry.areas import along_and_off
from quakecalc.structure.geometry.frame import SAME_POINT, Frame
from quakecalc.structure.geometry.shells.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Crossing:
    """The elements of one wall's mesh that a cut bounds, and which of their nodal forces pass through it."""

    wall: int
    cells: Indices
    forces: Mask  # [element, corner, 6]


@dataclass(frozen=True, eq=False)
class Cut:
    member: int
    end: int
    nodes: Indices  # on it, in order along it
    crossings: Sequence[Crossing]


def wall_cuts(frame: Frame, mesh: Mesh) -> Iterator[Cut]:
    xyz, number = mesh.frame.xyz, {name: i for i, name in enumerate(frame.members)}
    quads = [wall.quads for wall in mesh.walls]
    for w, wall in enumerate(mesh.walls):
        panel = wall.panel
        for name, part in panel.members.items():
            lintel = frame.kinds[number[name]] == "lintel"
            reaches_up = wall.heights[0] + part.top > wall.heights[-1] + SAME_POINT
            own = {w: np.flatnonzero(wall.within(part))}
            for k in (k for k, other in enumerate(mesh.walls) if reaches_up and other.panel.storey == panel.storey + 1):
                along, off = along_and_off(xyz[quads[k], :2], panel.axis)
                inside = (np.abs(off) <= 2 * SAME_POINT).all(axis=1) & (
                    xyz[quads[k], 2].mean(axis=1) < wall.heights[0] + part.top
                )
                own[k] = np.flatnonzero(inside & (part.left < along.mean(axis=1)) & (along.mean(axis=1) < part.right))
            nodes = np.unique(np.concatenate([quads[k][cells].ravel() for k, cells in own.items()]))
            s, z = along_and_off(xyz[nodes, :2], panel.axis)[0], xyz[nodes, 2] - wall.heights[0]
            across, along_cut = (s, z) if lintel else (z, s)
            for end, at in enumerate((part.left, part.right) if lintel else (part.bottom, part.top)):
                # A lintel or a pier ends on the mesh's nearest line, which may have been joined to another.
                edge = at if frame.kinds[number[name]] == "shell" else (across.min(), across.max())[end]
                on = np.abs(across - edge) <= 2 * SAME_POINT
                line, crossings = nodes[on][np.argsort(along_cut[on])], []
                cutting = np.zeros(len(xyz) + 1, bool)  # the last is for the master of a node that has none
                cutting[line] = True
                for k, cells in own.items():
                    # What a node on the cut passes to those that follow it passes through the cut too.
                    passing = cutting[quads[k][cells], None] | cutting[mesh.master[quads[k][cells]]]
                    touched = passing.any(axis=(1, 2))
                    crossings += [Crossing(k, cells[touched], passing[touched])] if touched.any() else []
                yield Cut(number[name], end, line, crossings)
