"""Stairs that are load alone: what they put on their bearings, and how stiff they would be. Units are kN, m and rad.

For its load, such a stair is taken as a level plate on hinged supports at its bearings. So it puts no thrust on the
structure, and the resultant of its load stays where it is.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.elements.numbering import NODE_DOFS, RX, RY, UZ, dofs_of_nodes
from quakecalc.structure.elements.plates import LEVEL, plate_stiffness, stair_stiffness
from quakecalc.structure.elements.surfaces import ShellSection
from quakecalc.structure.geometry.plates.ties import tie_matrix
from quakecalc.structure.geometry.stairs.joining import JoinedStair

# Of the plate's own stiffness against rotation. A bearing then takes a moment only if a cantilever needs it.
_NEARLY_HINGED = 1e-6


class RestingStairs:
    """All stairs that are load alone, as a model of their own. They may rest on each other."""

    def __init__(self, stairs: Sequence[JoinedStair], sections: Sequence[ShellSection]) -> None:
        self._stairs = stairs
        self._sections = sections
        self.nodes: Indices = np.concatenate([stair.nodes for stair in stairs])  # in rising order
        self._xyz = np.vstack([stair.run.xyz for stair in stairs])
        self._ties = [
            replace(tie, node=int(np.searchsorted(self.nodes, tie.node)), hosts=np.searchsorted(self.nodes, tie.hosts))
            for stair in stairs
            for tie in stair.inner_ties
        ]
        self._is_held = np.isin(self.nodes, np.concatenate([stair.held for stair in stairs]))
        self._is_tied = np.isin(np.arange(len(self.nodes)), [tie.node for tie in self._ties])

    def forces_on_bearings(self, downward: Matrix) -> Matrix:
        """Return [node, 6, case] in kN and kNm, under loads `downward` [node, case] in kN. Both run over `nodes`."""
        flat = self._xyz * (1, 1, 0)
        ties = tie_matrix(self._ties, flat)
        plates = [
            plate_stiffness(stair.run.xyz * (1, 1, 0), stair.run.quads, LEVEL, section)
            for stair, section in zip(self._stairs, self._sections, strict=True)
        ]
        stiffness = ties.T @ sparse.block_diag(plates, format="csr") @ ties
        loads = np.zeros((len(flat), NODE_DOFS, downward.shape[1]))
        loads[:, UZ] = -downward
        forces = ties.T @ loads.reshape(NODE_DOFS * len(flat), -1)

        is_free = self._dofs(~self._is_tied, (RX, RY)) | self._dofs(~self._is_tied & ~self._is_held, (UZ,))
        springs = _NEARLY_HINGED * stiffness.diagonal() * self._dofs(self._is_held, (RX, RY))
        displacements = _solve(stiffness + sparse.diags_array(springs), is_free, forces)
        on_bearings = (forces - stiffness @ displacements).reshape(loads.shape)
        return on_bearings * self._is_held[:, None, None]

    def work_if_joined(self, displacements: Matrix) -> Vector:
        """Return twice the strain energy, [stair] in kNm, that the stairs would take as shells.

        `displacements` [node of the mesh, 6] are those of the structure without them, which their bearings follow.
        """
        ties = tie_matrix(self._ties, self._xyz)
        shells = [
            stair_stiffness(stair.run, section) for stair, section in zip(self._stairs, self._sections, strict=True)
        ]
        of_shells = sparse.block_diag(shells, format="csr")
        stiffness = ties.T @ of_shells @ ties
        imposed = (displacements[self.nodes] * self._is_held[:, None]).ravel()
        is_free = self._dofs(~self._is_tied & ~self._is_held, range(NODE_DOFS))
        moved = ties @ (imposed - _solve(stiffness, is_free, stiffness @ imposed))
        stair_of_dof = np.repeat(np.arange(len(shells)), [shell.shape[0] for shell in shells])
        return np.bincount(stair_of_dof, moved * (of_shells @ moved)).astype(float)

    def _dofs(self, chosen: Mask, components: Sequence[int]) -> Mask:
        """Return, for all DOFs of `nodes`, whether each is one of these components at a chosen node."""
        is_chosen = np.zeros(NODE_DOFS * len(self.nodes), bool)
        is_chosen[dofs_of_nodes(np.flatnonzero(chosen)[:, None])[:, list(components)]] = True
        return is_chosen


def _solve(stiffness: sparse.csr_array, is_free: Mask, forces: Matrix) -> Matrix:
    """Return the displacements under `forces`, with zeros at the DOFs that are not free."""
    displacements = np.zeros(forces.shape)
    if is_free.any():
        free_stiffness = sparse.csr_array(stiffness)[is_free][:, is_free]
        displacements[is_free] = splu(free_stiffness.tocsc()).solve(forces[is_free])
    return displacements
