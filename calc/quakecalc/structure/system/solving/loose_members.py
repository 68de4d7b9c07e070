"""Go on past a mechanism that has no bearing on the sway, such as a pinned beam that can spin or drop.

Only motions in which no node moves horizontally are held, each by locking one hinge. See `kinematics.py`.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from quakecalc.arrays import Mask
from quakecalc.kinematics import HingedFrame, LooseGroup, find_loose_groups
from quakecalc.structure.elements.numbering import (
    AXIAL,
    BENDING_Y,
    BENDING_Z,
    NODE_DOFS,
    RX,
    RZ,
    TORSION,
    UX,
    UY,
    end_dof,
)
from quakecalc.structure.geometry.frame import local_axes
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.solving.mechanisms import MechanismError

Solution = TypeVar("Solution")


class SolvedPastSlips(NamedTuple, Generic[Solution]):
    """A solution, and the frame that it is of."""

    solution: Solution
    parts: FrameParts  # with the hinges locked
    loose_groups: Sequence[LooseGroup]  # their members are the pieces of `parts.mesh`, and their nodes the mesh's


def solve_past_slips(parts: FrameParts, solve: Callable[[FrameParts], Solution]) -> SolvedPastSlips[Solution]:
    """Solve the frame. If it is a mechanism and members are loose, hold those and solve again."""
    try:
        return SolvedPastSlips(solution=solve(parts), parts=parts, loose_groups=())
    except MechanismError:
        groups = find_loose_groups(_hinged_frame(parts))
        if not groups:
            raise
    held_parts = _with_hinges_locked(parts, groups)
    return SolvedPastSlips(solution=solve(held_parts), parts=held_parts, loose_groups=groups)


def _hinged_frame(parts: FrameParts) -> HingedFrame:
    pieces = parts.mesh.frame
    axes = local_axes(pieces)
    inwards = pieces.end_zones[:, :, None] * np.array([1.0, -1.0])[:, None] * axes[:, None, 0]
    rigidity = parts.rigidity[parts.mesh.member_of_piece]
    has_stiffness = rigidity[:, [AXIAL, TORSION, BENDING_Y, BENDING_Y, BENDING_Z, BENDING_Z]] > 0
    return HingedFrame(
        xyz=pieces.xyz,
        is_held=_held_dofs(parts),
        ends=pieces.ends,
        hinge_xyz=pieces.axis_ends + inwards,
        axes=axes,
        is_released=pieces.released.reshape(-1, 2, 6)[:, :, RX:],
        has_stiffness=has_stiffness,
    )


def _held_dofs(parts: FrameParts) -> Mask:
    """Return [node, 6]: what supports, floors and shells hold. Horizontal motion counts as held everywhere."""
    mesh = parts.mesh
    is_held = (mesh.frame.restraint > 0) | ~mesh.active_dofs | (mesh.master >= 0)
    is_held |= (parts.slab_stiffness.diagonal() > 0).reshape(is_held.shape)
    if mesh.ties:
        is_held[mesh.building_node_count :] = True
        on_stairs = mesh.ties.of_stairs[NODE_DOFS * mesh.building_node_count :]
        is_held[on_stairs.indices // NODE_DOFS] = True
    for wall in mesh.walls:
        is_held[wall.quads] = True
    is_held[parts.membership.plate_of >= 0, RZ] = True
    is_held[:, [UX, UY]] = True
    return is_held


def _with_hinges_locked(parts: FrameParts, groups: Sequence[LooseGroup]) -> FrameParts:
    """Return the frame without these releases, in both its members and their pieces."""
    of_pieces = parts.mesh.frame.released.copy()
    of_members = parts.frame.released.copy()
    for group in groups:
        for hinge in group.locks:
            dof = end_dof(hinge.end, RX + hinge.moment)
            of_pieces[hinge.member, dof] = False
            of_members[parts.mesh.member_of_piece[hinge.member], dof] = False
    mesh = replace(parts.mesh, frame=replace(parts.mesh.frame, released=of_pieces))
    return replace(parts, frame=replace(parts.frame, released=of_members), mesh=mesh)
