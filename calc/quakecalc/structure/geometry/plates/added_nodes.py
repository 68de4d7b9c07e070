"""Collects the nodes and ties that rafts, footings and stairs add to the finished mesh. Lengths are in m."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix
from quakecalc.structure.geometry.floors.diaphragms import DiaphragmMembership
from quakecalc.structure.geometry.plates.ties import MeshTies, Tie, tie_matrix
from quakecalc.structure.geometry.shells.mesh import Mesh


class AddedNodes:
    """The nodes of a mesh, followed by those that have been added so far. Every array runs over all of them."""

    def __init__(self, mesh: Mesh, membership: DiaphragmMembership) -> None:
        self.mesh = mesh
        self.membership = membership
        self.xyz: Matrix = mesh.frame.xyz.copy()
        self.active: Mask = mesh.active_dofs.copy()
        self.restraint: Matrix = mesh.frame.restraint.copy()
        self.master: Indices = mesh.master.copy()
        self.diaphragm_of: Indices = membership.diaphragm_of.copy()
        self.plate_of: Indices = membership.plate_of.copy()
        self.to_foundations: list[Tie] = []
        self.of_stairs: list[Tie] = []

    def add(self, xyz: Matrix, dofs: Iterable[int]) -> Indices:
        """Add free nodes at `xyz` [node, 3] that have these DOFs, and return their numbers."""
        count = len(xyz)
        nodes = len(self.xyz) + np.arange(count)
        more_rows = ((0, count), (0, 0))
        self.xyz = np.vstack([self.xyz, xyz])
        self.active = np.pad(self.active, more_rows)
        self.active[np.ix_(nodes, np.array(list(dofs), int))] = True
        self.restraint = np.pad(self.restraint, more_rows)
        self.master = np.pad(self.master, more_rows, constant_values=-1)
        self.diaphragm_of = np.pad(self.diaphragm_of, (0, count), constant_values=-1)
        self.plate_of = np.pad(self.plate_of, (0, count), constant_values=-1)
        return nodes

    def finished(self) -> tuple[Mesh, DiaphragmMembership]:
        """Return the mesh and the diaphragms' membership with the added nodes."""
        mesh = self.mesh
        first_added = len(mesh.active_dofs)
        count = len(self.xyz) - first_added
        active = self.active.copy()
        for tie in (*self.to_foundations, *self.of_stairs):
            if tie.node >= first_added:  # a support keeps its fixed DOFs, so that it keeps its reactions
                active[tie.node, list(tie.dofs)] = False
        joint_mass = np.pad(mesh.frame.joint_mass, (0, count))
        ties = MeshTies(
            to_foundations=tie_matrix(self.to_foundations, self.xyz), of_stairs=tie_matrix(self.of_stairs, self.xyz)
        )
        larger_mesh = replace(
            mesh,
            frame=replace(mesh.frame, xyz=self.xyz, restraint=self.restraint, joint_mass=joint_mass),
            active_dofs=active,
            master=self.master,
            ties=ties,
            added_node_count=count,
        )
        return larger_mesh, replace(self.membership, diaphragm_of=self.diaphragm_of, plate_of=self.plate_of)
