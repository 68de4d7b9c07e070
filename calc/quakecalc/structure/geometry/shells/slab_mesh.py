"""The mesh of one floor's slabs, in the node numbers of the whole structure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Mask
from quakecalc.structure.geometry.drawing.draft import SlabPiece
from quakecalc.structure.geometry.meshing import FloorMesh


@dataclass(frozen=True, eq=False)
class SlabMesh:
    """The shell elements of one floor. Floors that are alike share their `plan`."""

    storey: int  # from 1
    plan: FloorMesh
    slabs: Sequence[SlabPiece]  # in the order by which `plan.slab` numbers them
    nodes: Indices  # [point of the plan]: its node
    columns: Indices  # [patch of the plan]: the frame's node at that column

    @property
    def quads(self) -> Indices:
        """The nodes of the elements, [element, 4], anticlockwise."""
        return self.nodes[self.plan.quads]

    @property
    def is_bending(self) -> Mask:
        """Per element: its slab bends out of its plane, and is not only a membrane."""
        return np.array([slab.bending for slab in self.slabs])[self.plan.slab]
