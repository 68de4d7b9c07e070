"""One raft or one strip footing, as nodes of the mesh with springs under them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from quakecalc.arrays import Indices, Vector
from quakecalc.structure.geometry.frame import RZ, UX, UY, UZ
from quakecalc.structure.geometry.plates.added_nodes import AddedNodes


@dataclass(frozen=True, eq=False)
class SprungFoundation:
    """The underside of a raft or of a wall's footing. Its points are where the ground pressure is calculated."""

    name: str
    block: Literal["rafts", "walls"]  # where the project file gives it
    entry: int  # in that block
    nodes: Indices  # [point]
    areas: Vector  # [point], m²: the ground that each point's spring stands for
    cells: Indices  # [cell, 4]: points; a raft's cells are its shell elements
    subgrade: float  # kN/m³, vertical
    horizontal: float  # kN/m³; inf where it cannot slide


def add_springs(added: AddedNodes, foundation: SprungFoundation) -> None:
    """Put a foundation's springs on its nodes. Those of foundations that share a node add up."""
    nodes = foundation.nodes
    added.restraint[nodes, UZ] += foundation.subgrade * foundation.areas
    for dof in (UX, UY):
        added.restraint[nodes, dof] += foundation.horizontal * foundation.areas
    if np.isinf(foundation.horizontal):
        added.restraint[nodes, RZ] = np.inf
