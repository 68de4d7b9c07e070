"""Rows for the in-plane shear and moment at cuts across flexible floors, in kN and kNm.

Each floor is cut across both of its main directions: on each side of every line of supports, and at equal steps
between. The forces at a cut are the resultant of the nodal forces on all of the floor that lies before it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.elements.numbering import NODE_DOFS, RZ, UX, UY, dofs_of_nodes
from quakecalc.structure.elements.sparse_matrices import product_without_round_off
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.geometry.vertical_elements import VerticalElement, plan_ends
from quakecalc.structure.system.assembling.assembly import Assembly
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.response import SPAN_STATIONS, FloorCut, NamedRows

MOST_SUPPORT_LINES = 12  # across one floor; with more, it is cut beside its walls but not beside its columns
_OFF_NODES = 1e-4  # m: moves a cut off a row of nodes, so that round-off cannot decide their side
_SHEAR, _MOMENT = range(2)
_CUTS_AT_ONCE = 32  # about one direction of one floor, so that they share their nodes


@dataclass(frozen=True, eq=False)
class CutResultant:
    """How the forces at one cut are summed from the nodal forces."""

    cut: FloorCut
    dofs: Indices  # the six of each node before the cut
    weights: Matrix  # [shear or moment, those DOFs]


def floor_cuts(parts: FrameParts, vertical_elements: Sequence[VerticalElement]) -> Iterator[CutResultant]:
    """Yield the cuts across every diaphragm that deforms in its plane."""
    membership = parts.membership
    for number, diaphragm in enumerate(membership.diaphragms):
        nodes = np.flatnonzero((membership.diaphragm_of == number) & parts.mesh.active_dofs[:, UX])
        is_rigid = (membership.plate_of[nodes] >= 0).all()
        if not diaphragm.slabs or is_rigid:
            continue
        supports = [element for element in vertical_elements if membership.diaphragm_of[element.head] == number]
        for angle in _main_directions(diaphragm.shape):
            yield from _cuts_along(parts, diaphragm.name, nodes, supports, angle)


def floor_cut_rows(assembly: Assembly, cuts: Sequence[CutResultant]) -> NamedRows:
    """Return the rows [cut, state] for the shears and for the moments."""
    if not cuts:
        return {}
    batches = [cuts[first : first + _CUTS_AT_ONCE] for first in range(0, len(cuts), _CUTS_AT_ONCE)]
    resultants = sparse.vstack([_resultant_rows(assembly.floor_forces, batch) for batch in batches], "csr")
    return {"cut_V": resultants[_SHEAR::2], "cut_M": resultants[_MOMENT::2]}


def _resultant_rows(floor_forces: sparse.csr_array, cuts: Sequence[CutResultant]) -> sparse.csr_array:
    """Return the rows [shear and moment of each cut, state]. Only the DOFs near these cuts are worked on."""
    dofs = np.unique(np.concatenate([cut.dofs for cut in cuts]))
    weights = np.zeros((len(cuts), 2, len(dofs)))
    for own, cut in zip(weights, cuts, strict=True):
        own[:, np.searchsorted(dofs, cut.dofs)] = cut.weights
    is_weighted = weights.any(axis=(0, 1))
    forces = floor_forces[dofs[is_weighted]]
    columns = np.unique(forces.indices)
    rows = product_without_round_off(weights[:, :, is_weighted].reshape(2 * len(cuts), -1), forces[:, columns])
    return sparse.csr_array((rows.data, columns[rows.indices], rows.indptr), shape=(rows.shape[0], forces.shape[1]))


def _main_directions(outline: shapely.Geometry) -> list[float]:
    """Return the angles from x of the two sides of the smallest rectangle round the outline, in rad from 0 to π."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(outline))
    sides = np.diff(corners[:3], axis=0)
    angles = np.arctan2(sides[:, 1], sides[:, 0]).round(9)
    margin = 1e-6  # so that an angle just under π counts as 0
    return sorted((angles + margin) % np.pi - margin)


def _cuts_along(
    parts: FrameParts, diaphragm: str, nodes: Indices, supports: Sequence[VerticalElement], angle: float
) -> Iterator[CutResultant]:
    """Yield the cuts square to one direction, through the diaphragm that has these nodes and supports."""
    mesh = parts.mesh
    along = np.array([np.cos(angle), np.sin(angle)])
    xy = mesh.frame.xyz[nodes, :2]
    first_edge = (xy @ along).min()
    last_edge = (xy @ along).max()
    # A node that is linked to a master passes its force on there.
    masters = mesh.master[nodes, UX]
    acting_nodes = np.where(masters >= 0, masters, nodes)
    force_positions = mesh.frame.xyz[acting_nodes, :2] @ along
    plates = parts.membership.plate_of[nodes]
    for position in _cut_positions(_support_lines(parts, supports, along), first_edge, last_edge):
        is_before = force_positions < position
        if is_before.all() or not is_before.any():
            continue
        if np.intersect1d(plates[is_before], plates[~is_before]).max(initial=-1) >= 0:
            continue  # through a rigid plate, whose forces are not known
        yield CutResultant(
            cut=FloorCut(diaphragm=diaphragm, angle=float(angle), at=float(position - first_edge)),
            dofs=dofs_of_nodes(nodes[is_before][None])[0],
            weights=_resultant_weights(xy, is_before, along, position, mesh.size),
        )


def _support_lines(parts: FrameParts, supports: Sequence[VerticalElement], along: Vector) -> Vector:
    """Return the distinct positions in m, along a direction, of the columns and of the ends of the walls."""
    positions = [(plan_ends(parts.frame, element, element.head) @ along).round(4) for element in supports]
    lines = np.unique(positions)
    if len(lines) <= MOST_SUPPORT_LINES:
        return lines
    return np.unique([ends for element, ends in zip(supports, positions, strict=True) if element.is_wall])


def _cut_positions(support_lines: Vector, first_edge: float, last_edge: float) -> list[float]:
    """Return where to cut, in m and in order."""
    positions = [*(support_lines - NEAR / 2), *(support_lines + NEAR / 2)]
    for station in np.linspace(first_edge, last_edge, SPAN_STATIONS)[1:-1]:
        if not (np.abs(support_lines - station) < NEAR).any():
            positions.append(station + _OFF_NODES)
    return sorted(positions)


def _resultant_weights(xy: Matrix, is_before: Mask, along: Vector, position: float, mesh_size: float) -> Matrix:
    """Return [shear or moment, 6 per node before the cut]. The moment is about the middle of the cut."""
    across = np.array([-along[1], along[0]])
    lever_arms = xy[is_before] - position * along
    near_cut = (xy @ across)[np.abs(xy @ along - position) <= mesh_size]
    if len(near_cut):
        middle = (near_cut.min() + near_cut.max()) / 2
        lever_arms = lever_arms - middle * across
    weights = np.zeros((2, is_before.sum(), NODE_DOFS))
    weights[_SHEAR, :, UX] = across[0]
    weights[_SHEAR, :, UY] = across[1]
    weights[_MOMENT, :, UX] = -lever_arms[:, 1]
    weights[_MOMENT, :, UY] = lever_arms[:, 0]
    weights[_MOMENT, :, RZ] = 1.0
    return weights.reshape(2, -1)
