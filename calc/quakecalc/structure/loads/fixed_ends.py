"""The fixed-end forces of loads along members, and the load between two places on a member."""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.elements.beam import shear_ratio
from quakecalc.structure.geometry.frame import flexible_lengths, local_axes
from quakecalc.structure.geometry.offsets import arm_matrices
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.loads.member_loads import CASES, LineLoads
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

    start_sway: Matrix
    start_rotation: Matrix
    end_rotation: Matrix


def fixed_end_forces(mesh: Mesh, rigidity: Matrix, lines: LineLoads) -> tuple[Matrix, Matrix]:
    """Return what the loads along members do to the ends of their pieces while those ends are held.

    Args:
        mesh: The members' pieces.
        rigidity: [piece, 6], as EA, GAvy, GAvz in kN and GJ, EIy, EIz in kNm².
        lines: The line loads, and the moments of overhangs.

    Returns:
        The forces on the ends of each flexible length before any release, [piece, 12, case] in local axes. And the
        loads that go straight onto nodes, as from end zones, [node, 6, case] in global axes. Both are in kN and kNm.
    """
    pieces = mesh.frame
    rows, piece = lines.on(mesh.member_of_piece)
    axes = local_axes(pieces)[piece]
    length = flexible_lengths(pieces)[piece]
    # Distances along the member, of the piece's nodes and of the faces of its end zones.
    start = mesh.piece_offset[piece]
    end = start + pieces.axis_lengths[piece]
    start_face = start + pieces.end_zones[piece, 0]
    end_face = start_face + length

    places, sizes = lines.as_forces(rows, start_face, end_face)
    along = (places - start_face[:, None]) / length[:, None]
    work = _work_on_end_displacements(along, length, axes @ _DOWN, rigidity[piece])
    forces = np.zeros((len(mesh.member_of_piece), 12, CASES))
    np.add.at(forces, piece, -work @ sizes)

    nodal = np.zeros((len(pieces.xyz), 6, CASES))
    at_start = _about_node(*lines.as_forces(rows, start, start_face), start, axes[:, 0])
    at_end = _about_node(*lines.as_forces(rows, end_face, end), end, axes[:, 0])
    # The end zones of an offset member start at the tips of its arms.
    at_start = arm_matrices(pieces.offsets[piece, 0]).transpose(0, 2, 1) @ at_start
    at_end = arm_matrices(pieces.offsets[piece, 1]).transpose(0, 2, 1) @ at_end
    np.add.at(nodal, pieces.ends[piece, 0], at_start)
    np.add.at(nodal, pieces.ends[piece, 1], at_end)
    add_overhang_moments(mesh, rigidity, lines.moments, forces, nodal)
    return forces, nodal


def _work_on_end_displacements(along: Matrix, length: Vector, down: Matrix, rigidity: Matrix) -> Matrix:
    """Return the work, [row, 12, force], that a unit downward force does on a unit displacement of each end DOF.

    `along` is each force's place as a share of the length, and `down` the downward unit vector in local axes.
    """
    work = np.zeros((len(along), 12, 3))
    work[:, 0] = down[:, :1] * (1 - along)
    work[:, 6] = down[:, :1] * along
    for plane in _BENDING_PLANES:
        EI = rigidity[:, plane.EI]
        shear = shear_ratio(EI, rigidity[:, plane.GA], length)
        shapes = _shape_functions(along, shear[:, None], (EI > 0)[:, None])
        across = down[:, plane.sway, None]
        per_rotation = plane.sense * across * length[:, None]
        work[:, plane.sway] = across * shapes.start_sway
        work[:, plane.sway + 6] = across * (1 - shapes.start_sway)
        work[:, plane.rotation] = per_rotation * shapes.start_rotation
        work[:, plane.rotation + 6] = per_rotation * shapes.end_rotation
    return work


def _shape_functions(x: Matrix, shear: Matrix, bends: Mask) -> _ShapeFunctions:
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


def _about_node(places: Matrix, sizes: Matrix, node_at: Vector, member_axis: Matrix) -> Matrix:
    """Return the resultant, [row, 6, case] in global axes, of downward forces about a node on the same member."""
    force = _DOWN[:, None] * sizes.sum(axis=1)[:, None]
    first_moment = np.einsum("rg,rgc->rc", places - node_at[:, None], sizes)
    moment = np.cross(member_axis, _DOWN)[..., None] * first_moment[:, None]
    return np.hstack([force, moment])


def load_between(lines: LineLoads, members: Indices, low: Vector, high: Vector) -> tuple[Matrix, Matrix]:
    """Return the downward load on stretches of members, and its moment about each stretch's far end.

    Args:
        lines: The line loads.
        members: [stretch], the member that each is on.
        low: [stretch], where it begins, in m from the member's start.
        high: [stretch], where it ends.

    Returns:
        The loads in kN and the moments in kNm, each [stretch, case].
    """
    rows, stretch = lines.on(members)
    places, sizes = lines.as_forces(rows, low[stretch], high[stretch])
    load = np.zeros((len(members), CASES))
    moment = np.zeros((len(members), CASES))
    np.add.at(load, stretch, sizes.sum(axis=1))
    np.add.at(moment, stretch, np.einsum("rg,rgc->rc", high[stretch, None] - places, sizes))
    return load, moment
