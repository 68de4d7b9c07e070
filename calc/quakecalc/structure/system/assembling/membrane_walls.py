"""Walls that are membranes: they neither buckle nor drift out of their plane. Units are kN and m.

A membrane has next to no bending stiffness over its height. Across its plane it moves only with what *braces* it at
the floors: a slab, a diaphragm, a support, a member or a cross wall. So its weight leans on those points as a
pin-ended column's would, and its other points have no drift across the plane that means anything.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.elements.beam import UNIT_SPRING
from quakecalc.structure.elements.numbering import UX, UY
from quakecalc.structure.elements.surfaces import ShellSection
from quakecalc.structure.geometry.floors.diaphragms import DiaphragmMembership
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.geometry.shells.wall_mesh import WallMesh

# Both are choices, from no standard.
MOST_MEMBRANE_BENDING = 0.1  # a wall whose modifier m22 is no larger is a membrane
_LEAST_CROSSING = 0.25  # the sine of 15°; walls at a smaller angle do not brace each other
_M22 = 4  # the place of m22 among a section's modifiers


@dataclass(frozen=True, eq=False)
class MembraneWall:
    """One storey of a membrane wall."""

    direction: Vector  # [xy], a unit vector along the wall
    braced_stations: Indices  # of the wall's mesh, at which both its foot and its top are braced
    unbraced_nodes: Indices  # of the mesh


def find_membrane_walls(
    mesh: Mesh, membership: DiaphragmMembership, sections: Mapping[int, ShellSection]
) -> dict[int, MembraneWall]:
    """Return the membranes by their positions in `mesh.walls`. `sections` are by the wall's position in the input.

    A wall that reaches from floor to floor and is braced nowhere is not among them: it does fall over.
    """
    numbers = [
        number
        for number, wall in enumerate(mesh.walls)
        if sections[wall.panel.entry].modifiers[_M22] <= MOST_MEMBRANE_BENDING
    ]
    if not numbers or not mesh.frame.spatial:
        return {}
    is_braced = _braced_nodes(mesh, membership)
    membranes = {}
    for number in numbers:
        wall = mesh.walls[number]
        foot_and_top = wall.nodes[:, [0, -1]]
        is_full_height = (foot_and_top >= 0).all(axis=1)
        stations = np.flatnonzero(is_full_height & is_braced[foot_and_top].all(axis=1))
        if len(stations) or not is_full_height.any():
            nodes = np.unique(wall.quads)
            membranes[number] = MembraneWall(
                direction=wall.panel.direction, braced_stations=stations, unbraced_nodes=nodes[~is_braced[nodes]]
            )
    return membranes


def _braced_nodes(mesh: Mesh, membership: DiaphragmMembership) -> Mask:
    """Return which nodes something holds in both horizontal directions."""
    pieces = mesh.frame
    is_braced = (membership.plate_of >= 0) | (pieces.restraint[:, [UX, UY]] > 0).all(axis=1) | (mesh.master[:, UX] >= 0)
    is_braced[pieces.ends[pieces.is_kind("beam", "arm", "link")]] = True
    for floor in mesh.floors:
        is_braced[floor.nodes] = True
    first_direction = np.zeros((len(is_braced), 2))  # of the first wall at each node
    for wall in mesh.walls:
        nodes = np.unique(wall.quads)
        is_braced[nodes] |= np.abs(first_direction[nodes] @ wall.axes[2, :2]) > _LEAST_CROSSING
        first_direction[nodes[~first_direction[nodes].any(axis=1)]] = wall.panel.direction
    return is_braced


def leaning_columns(wall: WallMesh, membrane: MembraneWall, compression: Matrix) -> tuple[Indices, Matrix]:
    """Return the geometric stiffness across a membrane's plane, as that of pin-ended columns at its braced stations.

    Args:
        wall: The wall's mesh.
        membrane: Where it is braced.
        compression: [element, left or right edge], in kN.

    Returns:
        The nodes [column, foot or top], and the stiffness [column, 4, 4] in kN/m that the compression takes away,
        over ux and uy of the foot and then of the top.
    """
    braced = membrane.braced_stations
    if not len(braced):  # a lintel, which no load passes through from floor to floor
        return np.zeros((0, 2), int), np.zeros((0, 4, 4))
    height = wall.heights[-1] - wall.heights[0]
    edge_stations = wall.cells[:, :1] + np.arange(2)
    times_length = compression * wall.sizes[:, 1:]
    mean_compression = np.bincount(edge_stations.ravel(), times_length.ravel(), len(wall.stations)) / height

    # Each station's compression goes to the braced stations beside it, by the lever rule.
    shares = [np.interp(wall.stations, wall.stations[braced], unit) for unit in np.eye(len(braced))]
    N_over_L = np.array(shares) @ mean_compression / height
    normal = wall.axes[2, :2]
    across = np.kron(UNIT_SPRING, np.outer(normal, normal))
    return wall.nodes[braced][:, [0, -1]], N_over_L[:, None, None] * across
