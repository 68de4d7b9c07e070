"""The stiffness of whole walls and slabs from their meshes, in kN, m and rad.

Storeys repeat, so each distinct wall element and each distinct floor is integrated once.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix
from quakecalc.project.schema.building import ShellModifiers
from quakecalc.structure.elements.numbering import NODE_DOFS, QUAD_DOFS, dofs_of_nodes
from quakecalc.structure.elements.shell import shell_rigidities, shell_stiffness
from quakecalc.structure.elements.sparse_matrices import from_triplets, scatter_blocks
from quakecalc.structure.geometry.shells.mesh import Mesh, SlabMesh
from quakecalc.structure.geometry.shells.wall_mesh import CORNERS


@dataclass(frozen=True)
class ShellSection:
    """The shell section of a wall or a slab."""

    E: float  # kN/m², already reduced for cracking
    G: float  # kN/m², likewise
    poisson: float
    thickness: float  # m
    modifiers: tuple[float, ...] = (1.0,) * 6  # factors on the stiffness: f11, f22, f12, m11, m22, m12

    def rigidities(self) -> tuple[Matrix, Matrix, Matrix]:
        """Return the rigidities: membrane [3, 3] in kN/m, plate [3, 3] in kNm and transverse shear [2, 2] in kN/m."""
        membrane, plate, shear = shell_rigidities(self.E, self.G, self.poisson, self.thickness)
        # Each term takes the root of its row's and its column's modifier, which keeps the matrix symmetric.
        in_plane = np.sqrt(self.modifiers[:3])
        bending = np.sqrt(self.modifiers[3:])
        return membrane * np.outer(in_plane, in_plane), plate * np.outer(bending, bending), shear


@dataclass(frozen=True)
class _SlabBehaviour:
    """A slab's section, and which of its stiffnesses are modelled."""

    section: ShellSection
    stretches: bool
    bends: bool


def modifiers_of(given: ShellModifiers) -> tuple[float, ...]:
    """Return the stiffness modifiers of the input in the order that a shell section holds them."""
    return given.f11, given.f22, given.f12, given.m11, given.m22, given.m12


def wall_elements(mesh: Mesh, sections: Mapping[int, ShellSection]) -> Iterator[tuple[Matrix, Indices]]:
    """Yield the stiffness of the elements of each wall of the mesh.

    Args:
        mesh: The walls' meshes.
        sections: The shell sections, by the wall's position in the input.

    Yields:
        The matrices [distinct element, 24, 24] in global axes; and [element], which of them each element has.
    """
    cache = {}
    for wall in mesh.walls:
        section = sections[wall.panel.entry]
        sizes, matrix_of = np.unique(wall.sizes.round(12), axis=0, return_inverse=True)
        key = (section, sizes.tobytes(), wall.axes.tobytes())
        if key not in cache:
            to_local = np.kron(np.eye(QUAD_DOFS // 3), wall.axes)
            local = shell_stiffness(sizes[:, None] * CORNERS, *section.rigidities())
            cache[key] = to_local.T @ local @ to_local
        yield cache[key], matrix_of.ravel()


def slab_stiffness(mesh: Mesh, sections: Mapping[int, ShellSection]) -> sparse.csr_array:
    """Return the stiffness of all meshed slabs. A rigid slab has no strain in its plane, so it gets none there.

    Args:
        mesh: The floors' meshes.
        sections: The shell sections, by the slab's position in the input.

    Returns:
        [6 per node of the mesh, 6 per node of the mesh], in global axes.
    """
    cache = {}
    triplets = []
    for floor in mesh.floors:
        behaviours = tuple(
            _SlabBehaviour(section=sections[slab.entry], stretches=not slab.rigid, bends=slab.bending)
            for slab in floor.slabs
        )
        key = (id(floor.plan), behaviours)
        if key not in cache:
            cache[key] = _floor_stiffness(floor, behaviours).tocoo()
        stiffness = cache[key]
        dofs = dofs_of_nodes(floor.nodes[None])[0].astype(np.int32)
        triplets.append((stiffness.data, dofs[stiffness.row], dofs[stiffness.col]))
    size = NODE_DOFS * len(mesh.active_dofs)
    return from_triplets(triplets, (size, size))


def _floor_stiffness(floor: SlabMesh, behaviours: Sequence[_SlabBehaviour]) -> sparse.csr_array:
    """Return the stiffness of one floor over the points of its own plan, from the behaviour of each of its slabs."""
    plan = floor.plan
    size = NODE_DOFS * len(plan.points)
    stiffness = sparse.csr_array((size, size))
    for behaviour in dict.fromkeys(behaviours):
        is_such_slab = np.array([other == behaviour for other in behaviours])
        quads = plan.quads[is_such_slab[plan.slab]]
        membrane, plate, shear = behaviour.section.rigidities()
        if not behaviour.stretches:
            membrane = np.zeros_like(membrane)
        if not behaviour.bends:
            plate = np.zeros_like(plate)
            shear = np.zeros_like(shear)
        blocks = shell_stiffness(plan.points[quads], membrane, plate, shear)
        dofs = dofs_of_nodes(quads)
        stiffness += scatter_blocks(blocks, dofs, dofs, stiffness.shape)
    return stiffness
