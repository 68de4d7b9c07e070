"""The primary model: the frame in which secondary members, walls and slabs resist no sway. Units are kN, m and rad.

A secondary column or wall still props what rests on it, and a secondary beam or slab still ties its floor together.
Every other stiffness of theirs is made negligible.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.errors import Key
from quakecalc.project.schema import building
from quakecalc.structure.elements.numbering import AXIAL, END, NODE_DOFS, START, UX, UY, UZ, end_force_row, node_dof
from quakecalc.structure.elements.sparse_matrices import from_triplets
from quakecalc.structure.elements.surfaces import ShellSection, slab_stiffness, wall_elements
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.geometry.secondary import (
    anchor_nodes,
    declaration_key,
    nodes_of_primary_members,
    nodes_of_secondary_members,
    secondary_shell_walls,
)
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.geometry.vertical_elements import VerticalElement
from quakecalc.structure.system.assembling.assembly import Assembly
from quakecalc.structure.system.assembling.dofs import IndependentDofs
from quakecalc.structure.system.assembling.parts import FrameParts, ImposedAxialForces
from quakecalc.structure.system.gravity_model.floor_ties import LEAST_LEAN, LEAST_PITCH

# The share of its stiffness that a secondary part keeps. With none, the nodes that only such parts hold would be free.
# This much changes no printed digit of the primary forces, and keeps the matrix far above its smallest pivot.
RESIDUAL = 1e-6

# Which of a shell's modifiers f11, f22, f12, m11, m22 and m12 keep their value.
_KEPT_IN_WALLS = np.array([False, True, False, False, False, False])
_KEPT_IN_SLABS = np.array([True, True, True, False, False, False])


@dataclass(frozen=True)
class DeclaredSecondary:
    """What the primary model needs of the input. The frame itself says which members and walls are secondary."""

    key: Key  # where the project file declares secondary members
    walls: Mapping[int, ShellSection]  # the sections of all meshed walls, by their entries in the input
    slabs: Mapping[int, ShellSection]  # likewise
    secondary_slabs: Collection[int]  # those of the meshed slabs that are secondary


def declared_secondary(
    structure: building.Frame, walls: Mapping[int, ShellSection], slabs: Mapping[int, ShellSection]
) -> DeclaredSecondary | None:
    """Return what is declared secondary, or None if nothing is. The sections are by their entries in the input."""
    key = declaration_key(structure)
    if key is None:
        return None
    secondary_slabs = [entry for entry in slabs if structure.slabs[entry].secondary]
    return DeclaredSecondary(key=key, walls=walls, slabs=slabs, secondary_slabs=secondary_slabs)


def primary_parts(parts: FrameParts, declared: DeclaredSecondary) -> FrameParts:
    """Return the frame with the lateral stiffness of its primary members alone."""
    slabs = parts.slab_stiffness
    softened = {entry: _softened(declared.slabs[entry], _KEPT_IN_SLABS) for entry in declared.secondary_slabs}
    if softened:
        slabs = slab_stiffness(parts.mesh, {**declared.slabs, **softened})
    rigidity = primary_rigidity(parts, parts.rigidity)
    return replace(parts, rigidity=rigidity, wall_stiffness=_wall_stiffness(parts, declared), slab_stiffness=slabs)


def _wall_stiffness(parts: FrameParts, declared: DeclaredSecondary) -> list[tuple[Matrix, Indices]]:
    """Return `parts.wall_stiffness` in the primary model.

    Where a secondary wall meets a primary one, it loses its vertical stiffness too, or it would act as a flange.
    """
    mesh = parts.mesh
    numbers = secondary_shell_walls(parts.frame, mesh)
    on_primary_wall = np.zeros(len(mesh.frame.xyz), bool)
    on_primary_wall[mesh.frame.ends[mesh.frame.is_kind("arm", "link") & ~mesh.frame.secondary]] = True
    for number in set(range(len(mesh.walls))) - set(numbers):
        on_primary_wall[mesh.walls[number].quads] = True

    stiffness = list(parts.wall_stiffness)
    secondary_walls = replace(mesh, walls=[mesh.walls[number] for number in numbers])
    sections = {entry: _softened(section, _KEPT_IN_WALLS) for entry, section in declared.walls.items()}
    for number, (propping, matrix_of) in zip(numbers, wall_elements(secondary_walls, sections), strict=True):
        wall = mesh.walls[number]
        strip = wall.cells[:, 0]  # per element, its vertical strip of the wall
        meets_primary = np.isin(strip, strip[on_primary_wall[wall.quads].any(axis=1)])
        residual = RESIDUAL * parts.wall_stiffness[number][0]
        stiffness[number] = (np.concatenate([propping, residual]), matrix_of + len(propping) * meets_primary)
    return stiffness


def _softened(section: ShellSection, kept: Mask) -> ShellSection:
    """Return a section with residual moduli. The modifiers restore the stiffnesses that are `kept`."""
    modifiers = np.where(kept, np.divide(section.modifiers, RESIDUAL), section.modifiers)
    return replace(section, E=RESIDUAL * section.E, G=RESIDUAL * section.G, modifiers=tuple(modifiers.tolist()))


def primary_rigidity(parts: FrameParts, rigidity: Matrix) -> Matrix:
    """Return the rigidities [member, 6], in kN and kNm², that these become in the primary model."""
    frame = parts.frame
    factors = np.ones(rigidity.shape)
    factors[frame.secondary | _joins_no_primary_member(parts)] = RESIDUAL
    factors[frame.secondary & frame.is_kind("arm")] = RESIDUAL**2  # an arm is made far stiffer than its wall
    factors[frame.secondary & _props_or_ties(frame), AXIAL] = 1.0
    return rigidity * factors


def _props_or_ties(frame: FrameGeometry) -> Mask:
    """Return which members are plumb, or lie in the plane of a floor. Any other would act as a brace."""
    spans = frame.axis_spans
    is_plumb = np.hypot(spans[:, 0], spans[:, 1]) < LEAST_LEAN * frame.axis_lengths
    is_level = np.abs(spans[:, 2]) < LEAST_PITCH * frame.axis_lengths
    return is_plumb | (is_level & ~frame.offsets[:, :, UZ].any(axis=1))


def _joins_no_primary_member(parts: FrameParts) -> Mask:
    """Return the stiff links between secondary parts. At full stiffness they would drown those in round-off."""
    frame = parts.frame
    is_held = nodes_of_primary_members(frame, parts.mesh)
    is_of_secondary = nodes_of_secondary_members(frame, parts.mesh)
    is_stiff = frame.is_kind("link")
    ends = frame.ends[is_stiff]
    while (is_held[ends].sum(axis=1) == 1).any():  # links may form chains
        is_held[ends[is_held[ends].any(axis=1)]] = True
    while (is_of_secondary[ends].sum(axis=1) == 1).any():
        is_of_secondary[ends[is_of_secondary[ends].any(axis=1)]] = True
    return is_stiff & ~is_held[frame.ends[:, START]] & is_of_secondary[frame.ends[:, START]]


def without_vertical_secondary_masses(dofs: IndependentDofs, frame: FrameGeometry, mesh: Mesh) -> IndependentDofs:
    """Return the DOFs with no vertical inertia on secondary members. It would give the primary model false modes."""
    if not frame.secondary.any():
        return dofs
    is_dropped = (dofs.component == UZ) & nodes_of_secondary_members(frame, mesh)[dofs.node]
    return replace(dofs, mass=np.where(is_dropped, 0.0, dofs.mass), is_kept=dofs.is_kept & ~is_dropped)


def imposed_axial_forces(
    parts: FrameParts, full: Assembly, axial_state: Vector, vertical_elements: Sequence[VerticalElement]
) -> ImposedAxialForces:
    """Return what P-Δ needs in the primary model: the gravity forces of the full model.

    A secondary column or wall leans on the floors at its foot and its head, as a pin-ended column does.

    Args:
        parts: The frame.
        full: The assembly of the full model.
        axial_state: [state] of the full model under G + ψ2 Q, times any factor.
        vertical_elements: The columns and walls.
    """
    frame = parts.frame
    upward = (full.node_forces @ axial_state).reshape(-1, 2, NODE_DOFS)[:, :, UZ]  # [member, end], from the nodes
    anchors = anchor_nodes(frame, parts.mesh, parts.membership)
    sway = np.array([UX, UY] if frame.spatial else [UX])
    at_ends = []
    at_nodes = []
    for element in vertical_elements:
        if not frame.secondary[element.member]:
            continue
        foot_end = END if frame.ends[element.member, END] == element.foot else START
        head_end = END if frame.ends[element.top_member, END] == element.head else START
        compression = (upward[element.member, foot_end] - upward[element.top_member, head_end]) / 2
        stiffness = np.full(len(sway), compression / element.height)
        foot = node_dof(anchors[element.foot], sway)
        head = node_dof(anchors[element.head], sway)
        for member, end, own, other in (
            (element.member, foot_end, foot, head),
            (element.top_member, head_end, head, foot),
        ):
            rows = end_force_row(member, end, sway)
            at_ends += [(-stiffness, rows, own), (stiffness, rows, other)]
            at_nodes += [(-stiffness, own, own), (stiffness, own, other)]
    return ImposedAxialForces(
        state=axial_state,
        leaning_walls=secondary_shell_walls(frame, parts.mesh),
        at_member_ends=from_triplets(at_ends, full.node_forces.shape),
        at_nodes=from_triplets(at_nodes, (parts.displacement_count, parts.state_size)),
    )
