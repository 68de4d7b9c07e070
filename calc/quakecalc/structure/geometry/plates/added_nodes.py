"""Collects the nodes and ties that rafts, footings and stairs add to the finished mesh. Lengths are in m."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix
from quakecalc.structure.geometry.floors.diaphragms import DiaphragmMembership
from quakecalc.structure.geometry.plates.ties import MeshTies, Tie, tie_matrix
from quakecalc.structure.geometry.shells.mesh import Mesh

_SPARE_ROWS = 5000  # the arrays grow by this many at least, since each growth copies those of the whole building


class AddedNodes:
    """The nodes of a mesh, and then those added so far. Each array has a row for each, and spare rows."""

    def __init__(self, mesh: Mesh, membership: DiaphragmMembership) -> None:
        self.mesh = mesh
        self.membership = membership
        self.count = len(mesh.active_dofs)  # of the nodes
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
        nodes = self.count + np.arange(len(xyz))
        self.count += len(xyz)
        if self.count > len(self.xyz):
            self._make_room(len(xyz) + _SPARE_ROWS)
        self.xyz[nodes] = xyz
        self.active[np.ix_(nodes, np.array(list(dofs), int))] = True
        return nodes

    def _make_room(self, count: int) -> None:
        more_rows = ((0, count), (0, 0))
        self.xyz = np.pad(self.xyz, more_rows)
        self.active = np.pad(self.active, more_rows)
        self.restraint = np.pad(self.restraint, more_rows)
        self.master = np.pad(self.master, more_rows, constant_values=-1)
        self.diaphragm_of = np.pad(self.diaphragm_of, (0, count), constant_values=-1)
        self.plate_of = np.pad(self.plate_of, (0, count), constant_values=-1)

    def finished(self) -> tuple[Mesh, DiaphragmMembership]:
        """Return the mesh and the diaphragms' membership with the added nodes."""
        mesh = self.mesh
        first_added = len(mesh.active_dofs)
        used = slice(self.count)
        xyz = self.xyz[used]
        active = self.active[used].copy()
        for tie in (*self.to_foundations, *self.of_stairs):
            if tie.node >= first_added:  # a support keeps its fixed DOFs, so that it keeps its reactions
                active[tie.node, list(tie.dofs)] = False
        joint_mass = np.pad(mesh.frame.joint_mass, (0, self.count - first_added))
        larger_mesh = replace(
            mesh,
            frame=replace(mesh.frame, xyz=xyz, restraint=self.restraint[used], joint_mass=joint_mass),
            active_dofs=active,
            master=self.master[used],
            ties=MeshTies(
                to_foundations=tie_matrix(self.to_foundations, xyz), of_stairs=tie_matrix(self.of_stairs, xyz)
            ),
            added_node_count=self.count - first_added,
        )
        return larger_mesh, replace(self.membership, diaphragm_of=self.diaphragm_of[used], plate_of=self.plate_of[used])
