"""The fixed-end forces of loads along members, and the load between two places on a member."""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.elements.beam import shear_ratio
from quakecalc.structure.geometry.frame import flexible_lengths, local_axes
from quakecalc.structure.geometry.offsets import arm_matrices
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.loads.member_loads import CASES, LineLoads, StretchForces
from quakecalc.structure.loads.overhang_moments import add_overhang_moments

_DOWN = np.array([0.0, 0.0, -1.0])


@dataclass(frozen=True)
class _LoadedPlane:
    """Where one plane of bending is found among a piece's DOFs and rigidities."""

    sway: int  # the local DOF at the start; that at the end is 6 further on
    rotation: int
    sense: float  # the sign of the slope that a positive rotation gives
    EI: int  # a column of the rigidities
    GA: int


_BENDING_PLANES = (
    _LoadedPlane(sway=1, rotation=5, sense=1.0, EI=5, GA=1),
    _LoadedPlane(sway=2, rotation=4, sense=-1.0, EI=4, GA=2),
)


@dataclass(frozen=True, eq=False)
class _ShapeFunctions:
    """The deflections of a Timoshenko beam of length 1 for a unit displacement of one end DOF."""

    start_sway: Vector
    start_rotation: Vector
    end_rotation: Vector


def fixed_end_forces(mesh: Mesh, rigidity: Matrix, lines: LineLoads) -> tuple[Matrix, Matrix]:
    """Return what the loads along members do to the ends of their pieces while those ends are held.

    Args:
        mesh: The members' pieces.
        rigidity: [piece, 6], as EA, GAvy, GAvz in kN and GJ, EIy, EIz in kNm².
        lines: The line loads, the point loads and the moments of overhangs.

    Returns:
        The forces on the ends of each flexible length before any release, [piece, 12, case] in local axes. And the
        loads that go straight onto nodes, as from end zones, [node, 6, case] in global axes. Both are in kN and kNm.
    """
    pieces = mesh.frame
    members = mesh.member_of_piece
    axes = local_axes(pieces)
    lengths = flexible_lengths(pieces)
    # Distances along the member, of the piece's nodes and of the faces of its end zones.
    start = mesh.piece_offset
    end = start + pieces.axis_lengths
    start_face = start + pieces.end_zones[:, 0]
    end_face = start_face + lengths

    in_span = lines.forces_between(members, start_face, end_face)
    piece = in_span.stretch
    along = (in_span.at - start_face[piece]) / lengths[piece]
    work = _work_on_end_displacements(along, lengths[piece], (axes @ _DOWN)[piece], rigidity[piece])
    forces = np.zeros((len(members), 12, CASES))
    np.add.at(forces, piece, -work[:, :, None] * in_span.size[:, None])

    nodal = np.zeros((len(pieces.xyz), 6, CASES))
    for side, (low, high, node_at) in enumerate([(start, start_face, start), (end_face, end, end)]):
        in_zones = lines.forces_between(members, low, high)
        # The end zones of an offset member start at the tips of its arms.
        arms = arm_matrices(pieces.offsets[in_zones.stretch, side]).transpose(0, 2, 1)
        np.add.at(nodal, pieces.ends[in_zones.stretch, side], arms @ _about_node(in_zones, node_at, axes[:, 0]))
    add_overhang_moments(mesh, rigidity, lines.moments, forces, nodal)
    return forces, nodal


def _work_on_end_displacements(along: Vector, length: Vector, down: Matrix, rigidity: Matrix) -> Matrix:
    """Return the work, [force, 12], that a unit downward force does on a unit displacement of each end DOF.

    `along` is each force's place as a share of the length, and `down` the downward unit vector in local axes.
    """
    work = np.zeros((len(along), 12))
    work[:, 0] = down[:, 0] * (1 - along)
    work[:, 6] = down[:, 0] * along
    for plane in _BENDING_PLANES:
        EI = rigidity[:, plane.EI]
        shear = shear_ratio(EI, rigidity[:, plane.GA], length)
        shapes = _shape_functions(along, shear, EI > 0)
        across = down[:, plane.sway]
        per_rotation = plane.sense * across * length
        work[:, plane.sway] = across * shapes.start_sway
        work[:, plane.sway + 6] = across * (1 - shapes.start_sway)
        work[:, plane.rotation] = per_rotation * shapes.start_rotation
        work[:, plane.rotation + 6] = per_rotation * shapes.end_rotation
    return work


def _shape_functions(x: Vector, shear: Vector, bends: Mask) -> _ShapeFunctions:
    """Return the deflections at the shares `x` of the length. `shear` is 12 EI / (GAv L²). A bar stays straight."""
    bow = shear * (x - x**2) / 2
    start_sway = (1 - 3 * x**2 + 2 * x**3 + shear * (1 - x)) / (1 + shear)
    start_rotation = (x * (1 - x) ** 2 + bow) / (1 + shear)
    end_rotation = (x**3 - x**2 - bow) / (1 + shear)
    return _ShapeFunctions(
        start_sway=np.where(bends, start_sway, 1 - x),
        start_rotation=np.where(bends, start_rotation, 0.0),
        end_rotation=np.where(bends, end_rotation, 0.0),
    )


def _about_node(forces: StretchForces, node_at: Vector, member_axis: Matrix) -> Matrix:
    """Return downward forces as loads on a node of the same member, [force, 6, case] in global axes.

    The node's distance from the member's start and the member's unit vector are given for each stretch.
    """
    arms = (forces.at - node_at[forces.stretch])[:, None] * member_axis[forces.stretch]
    per_unit_force = np.hstack([np.broadcast_to(_DOWN, arms.shape), np.cross(arms, _DOWN)])
    return per_unit_force[:, :, None] * forces.size[:, None]


def load_between(
    lines: LineLoads, members: Indices, low: Vector, high: Vector, just_before: bool = False
) -> tuple[Matrix, Matrix]:
    """Return the downward load on stretches of members, and its moment about each stretch's far end.

    Args:
        lines: The line loads and the point loads.
        members: [stretch], the member that each is on.
        low: [stretch], where it begins, in m from the member's start. A point load there does not count.
        high: [stretch], where it ends. A point load there counts, unless `just_before` is set.
        just_before: The stretches end just before `high`.

    Returns:
        The loads in kN and the moments in kNm, each [stretch, case].
    """
    forces = lines.forces_between(members, low, high, just_before)
    load = np.zeros((len(members), CASES))
    moment = np.zeros((len(members), CASES))
    np.add.at(load, forces.stretch, forces.size)
    np.add.at(moment, forces.stretch, (high[forces.stretch] - forces.at)[:, None] * forces.size)
    return load, moment
