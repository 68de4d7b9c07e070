"""The stiffness of whole walls and slabs from their meshes. Each distinct element or floor is integrated once."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix
from quakecalc.project.schema.building import ShellModifiers
from quakecalc.structure.elements.shell import shell_rigidities, shell_stiffness
from quakecalc.structure.elements.sparse_matrices import dofs_of_nodes, from_triplets, scatter_blocks
from quakecalc.structure.geometry.shells.mesh import Mesh, SlabMesh
from quakecalc.structure.geometry.shells.wall_mesh import CORNERS


@dataclass(frozen=True)
class Skin:
    """What a wall or a slab is made of, with E and G already reduced for cracking."""

    E: float
    G: float
    poisson: float
    thickness: float
    modifiers: tuple[float, ...] = (1.0,) * 6  # f11, f22, f12, m11, m22, m12

    def rigidities(self) -> tuple[Matrix, Matrix, Matrix]:
        membrane, plate, shear = shell_rigidities(self.E, self.G, self.poisson, self.thickness)
        in_plane, bending = np.sqrt(self.modifiers[:3]), np.sqrt(self.modifiers[3:])
        return membrane * np.outer(in_plane, in_plane), plate * np.outer(bending, bending), shear


def modifiers_of(given: ShellModifiers) -> tuple[float, ...]:
    return given.f11, given.f22, given.f12, given.m11, given.m22, given.m12


def wall_elements(mesh: Mesh, skins: Mapping[int, Skin]) -> Iterator[tuple[Matrix, Indices]]:
    """Per wall, the distinct elements' matrices [kind, 24, 24] in global axes, and each element's kind."""
    known = {}
    for wall in mesh.walls:
        sizes, kind = np.unique(wall.sizes.round(12), axis=0, return_inverse=True)
        key = (skin := skins[wall.panel.entry], sizes.tobytes(), wall.axes.tobytes())
        if key not in known:
            turn = np.kron(np.eye(8), wall.axes)
            known[key] = turn.T @ shell_stiffness(sizes[:, None] * CORNERS, *skin.rigidities()) @ turn
        yield known[key], kind.ravel()


def slab_stiffness(mesh: Mesh, skins: Mapping[int, Skin]) -> sparse.csr_array:
    """Over every node's six displacements. A rigid slab has no strain in its plane, so it gets no stiffness there."""
    size, known, parts = 6 * len(mesh.active), {}, []
    for floor in mesh.floors:
        makes = tuple((skins[slab.entry], not slab.rigid, slab.bending) for slab in floor.slabs)
        if (key := (id(floor.plan), makes)) not in known:
            known[key] = _floor_stiffness(floor, makes).tocoo()
        own, places = known[key], dofs_of_nodes(floor.nodes[None])[0].astype(np.int32)
        parts.append((own.data, places[own.row], places[own.col]))
    return from_triplets(parts, (size, size))


def _floor_stiffness(floor: SlabMesh, makes: Sequence[tuple[Skin, bool, bool]]) -> sparse.csr_array:
    plan = floor.plan
    total = sparse.csr_array((6 * len(plan.points),) * 2)
    for make in dict.fromkeys(makes):
        (skin, stretches, bends), quads = make, plan.quads[np.array([other == make for other in makes])[plan.slab]]
        membrane, plate, shear = skin.rigidities()
        blocks = shell_stiffness(plan.points[quads], membrane * stretches, plate * bends, shear * bends)
        total += scatter_blocks(blocks, dofs_of_nodes(quads), dofs_of_nodes(quads), total.shape)
    return total
