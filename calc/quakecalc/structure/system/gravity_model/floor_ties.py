"""Rigid floors that would hide a tie: which of them can tie, and the axial forces of the members within them.

A rigid floor cannot stretch. So it takes the thrust of any rafter, raking column or truss that meets it, and the
members that really take that thrust show no force. Near such members a floor is treated in one of two ways:

- With no slab that can tie, it is released under gravity: its nodes get their own horizontal DOFs.
- Otherwise, and under the earthquake, it stays rigid. Each straight line of members in it is then given the axial
  forces that it needs to pass the forces along that line with no help from the slab.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.elements.numbering import AXIAL, END, MEMBER_DOFS, START, UX, end_force_row, node_dof
from quakecalc.structure.elements.sparse_matrices import from_triplets
from quakecalc.structure.geometry.bracing import IN_LINE
from quakecalc.structure.geometry.floors.diaphragms import DiaphragmMembership
from quakecalc.structure.geometry.frame import SAME_POINT, FrameGeometry
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.loads.masses import FloorMasses

# A column leans on purpose from 1/50: four times the basic imperfection of 1/200 in EN 1992-1-1 5.2.
LEAST_LEAN = 0.02
LEAST_PITCH = 0.005  # a flatter beam is a level one with rounded coordinates
_LEAST_MASS = 1e-9  # t, so that a line of nodes with no mass can still share out a force


@dataclass(frozen=True, eq=False)
class FloorTies:
    """The rigid plates whose members may be ties. Plates are numbered from 0."""

    plates: Sequence[int] = ()
    released: Sequence[int] = ()  # those of them that have no slab that can tie
    thrusting_members: Sequence[int] = ()  # the rafters, raking columns and truss diagonals


def choose_floor_ties(
    frame: FrameGeometry,
    mesh: Mesh,
    membership: DiaphragmMembership,
    rigidity: Matrix,
    braces: Indices,
    struts: Indices,
    solid_slabs: Mask,
) -> FloorTies:
    """Choose the floors whose members may be ties, and those of them to release under gravity.

    Args:
        frame: The members.
        mesh: Their pieces.
        membership: The rigid plate of each node.
        rigidity: [member, 6], of which the first is EA in kN.
        braces: The concentric braces. They resist sway, and release no floor.
        struts: More members whose floors are to show axial forces, though they release none.
        solid_slabs: Per slab of the draft, whether it is given a thickness.
    """
    # Each as a share of the member's length.
    rise = np.abs(frame.spans[:, 2]) / frame.lengths
    run = np.hypot(frame.spans[:, 0], frame.spans[:, 1]) / frame.lengths
    thrusts = np.isin(frame.kinds, ("beam", "truss")) & (rise >= LEAST_PITCH) & (run >= LEAST_LEAN)
    thrusts[braces] = False
    near_thrust = _floors_near(frame, np.flatnonzero(thrusts), beyond=1)
    near_rafters = _floors_near(frame, np.flatnonzero(thrusts & ~frame.is_column_or_wall), beyond=0)
    near_struts = _floors_near(frame, struts, beyond=0)

    plate_of_ends = membership.plate_of[mesh.frame.ends]
    has_no_area = (rigidity[mesh.member_of_piece, AXIAL] == 0) & (np.array(mesh.frame.kinds, str) == "beam")
    feet = np.where(frame.spans[:, 2] > 0, frame.ends[:, START], frame.ends[:, END])[frame.is_column_or_wall]
    column_floors = set(frame.level_of[feet].tolist())
    plates = []
    released = []
    for number, plate in enumerate(membership.plates):
        if plate.storey not in near_thrust | near_struts:
            continue
        plates.append(number)
        # In space the slab of an ordinary floor takes a raking column's thrust to the walls and the other frames.
        is_ordinary_floor = bool(plate.slabs) or plate.storey in column_floors
        takes_raking_columns = frame.spatial and is_ordinary_floor and plate.storey not in near_rafters
        has_solid_slab = solid_slabs[list(plate.slabs)].any()
        has_beams_that_cannot_stretch = has_no_area[(plate_of_ends == number).all(axis=1)].any()
        can_tie = takes_raking_columns or has_solid_slab or has_beams_that_cannot_stretch
        if plate.storey in near_thrust and not can_tie:
            released.append(number)
    return FloorTies(plates=plates, released=released, thrusting_members=np.flatnonzero(thrusts).tolist())


def _floors_near(frame: FrameGeometry, members: Indices, beyond: int) -> set[int]:
    """Return the floors, from 1, that bound the storeys of these members, and `beyond` more on each side."""
    heights = frame.xyz[frame.ends[members], 2]
    below = np.searchsorted(frame.levels, heights.min(axis=1) + SAME_POINT) - 1
    above = np.searchsorted(frame.levels, heights.max(axis=1) - SAME_POINT)
    floors: set[int] = set()
    for lowest, highest in set(zip(below.tolist(), above.tolist(), strict=True)):
        floors.update(range(lowest - beyond, highest + beyond + 1))
    return floors


def tie_force_matrix(
    mesh: Mesh, membership: DiaphragmMembership, floors: FloorMasses, plates: Sequence[int]
) -> sparse.csr_array:
    """Return the matrix from the forces that the elements take at the nodes to the axial forces in these plates.

    The force in a piece is the sum of the forces along its line on one side of it. Where the forces on a line do not
    add up to zero, the rest is the inertia of the floor or the slab's shear. It is spread over the nodes by mass.

    Args:
        mesh: The members' pieces.
        membership: The rigid plate of each node.
        floors: The masses.
        plates: The plates whose members are to show axial forces, from 0.

    Returns:
        [12 per piece, 6 per node of the mesh], without unit.
    """
    pieces = mesh.frame
    plate_of_ends = membership.plate_of[pieces.ends]
    triplets = []
    for plate in plates:
        node_mass = node_masses_of(mesh, membership, floors, plate)
        for direction, line in _straight_runs(pieces, np.flatnonzero((plate_of_ends == plate).all(axis=1))):
            nodes = np.unique(pieces.ends[line])
            node_place = pieces.xyz[nodes, :2] @ direction
            piece_place = pieces.xyz[pieces.ends[line], :2].mean(axis=1) @ direction
            is_before = node_place < piece_place[:, None]  # [piece, node]
            mass_before = is_before @ node_mass[nodes] / node_mass[nodes].sum()
            tension = is_before - mass_before[:, None]
            piece, node = np.meshgrid(line, nodes, indexing="ij")
            for axis in np.flatnonzero(np.abs(direction) > 1e-12).tolist():
                values = (tension * direction[axis]).ravel()
                columns = node_dof(node.ravel(), axis)
                triplets.append((-values, end_force_row(piece.ravel(), START, UX), columns))
                triplets.append((values, end_force_row(piece.ravel(), END, UX), columns))
    return from_triplets(triplets, (MEMBER_DOFS * len(mesh.member_of_piece), mesh.active_dofs.size))


def node_masses_of(mesh: Mesh, membership: DiaphragmMembership, floors: FloorMasses, plate: int) -> Vector:
    """Return per node its own mass and an equal share of the rest of the plate's, in t. None is quite zero."""
    on_plate = membership.plate_of == plate
    takes_share = on_plate & (np.arange(len(on_plate)) < len(mesh.frame.nodes))  # not the nodes that meshing adds
    rest = max(floors.plates.mass[plate] - floors.node_mass[on_plate].sum(), 0.0)
    share = rest / max(takes_share.sum(), 1)
    return floors.node_mass + np.where(takes_share, share, 0.0) + _LEAST_MASS


def _straight_runs(pieces: FrameGeometry, chosen: Indices) -> Iterator[tuple[Vector, Indices]]:
    """Yield each straight, unbroken line of the chosen level pieces, with its direction in plan."""
    directions = pieces.spans[:, :2] / pieces.lengths[:, None]
    at_node = defaultdict(list)
    for piece in chosen.tolist():
        for node in pieces.ends[piece].tolist():
            at_node[node].append(piece)
    seen = set()
    for first in chosen.tolist():
        if first in seen:
            continue
        seen.add(first)
        line = [first]
        for piece in line:  # which grows as its neighbours are found
            start, end = pieces.ends[piece].tolist()
            for other in at_node[start] + at_node[end]:
                if other not in seen and abs(directions[other] @ directions[first]) > IN_LINE:
                    seen.add(other)
                    line.append(other)
        yield directions[first], np.array(line)
