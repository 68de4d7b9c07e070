"""What a load along a member does to its held ends, and to the forces between them."""

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.elements.beam import shear_ratio
from quakecalc.structure.geometry.frame import flexible_lengths, local_axes
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.loads.member_loads import CASES, Lines
from quakecalc.structure.loads.overhang_moments import add_overhang_moments

_DOWN = np.array([0.0, 0.0, -1.0])


def fixed_end_forces(mesh: Mesh, rigidity: Matrix, lines: Lines) -> tuple[Matrix, Matrix]:
    """[piece, 12, case] on the ends of its flexible length, before any release; and [node, 6, case] from end zones."""
    frame = mesh.frame
    rows, piece = lines.on(mesh.parent)
    axes, length = local_axes(frame)[piece], flexible_lengths(frame)[piece]
    start = mesh.offset[piece]
    face, end = start + frame.end_zones[piece, 0], start + frame.lengths[piece]
    places, sizes = lines.as_forces(rows, face, face + length)
    x = (places - face[:, None]) / length[:, None]
    down = axes @ _DOWN
    work = np.zeros((len(rows), 12, 3))  # on a unit displacement of each end, per unit of each of the three forces
    work[:, 0], work[:, 6] = down[:, :1] * (1 - x), down[:, :1] * x
    _, GAy, GAz, _, EIy, EIz = rigidity[piece].T
    for sway, turn, sense, EI, GA in ((1, 5, 1.0, EIz, GAy), (2, 4, -1.0, EIy, GAz)):
        near, first, second = _deflections(x, shear_ratio(EI, GA, length)[:, None], (EI > 0)[:, None])
        across = down[:, sway, None]
        work[:, sway], work[:, sway + 6] = across * near, across * (1 - near)
        work[:, turn], work[:, turn + 6] = (sense * across * length[:, None] * shape for shape in (first, second))
    forces, nodal = np.zeros((len(mesh.parent), 12, CASES)), np.zeros((len(frame.xyz), 6, CASES))
    np.add.at(forces, piece, -work @ sizes)
    for side, (low, high, node) in enumerate(((start, face, start), (face + length, end, end))):
        places, sizes = lines.as_forces(rows, low, high)
        moment = (
            np.cross(axes[:, 0], _DOWN)[..., None] * np.einsum("rg,rgc->rc", places - node[:, None], sizes)[:, None]
        )
        np.add.at(nodal, frame.ends[piece, side], np.hstack([_DOWN[:, None] * sizes.sum(axis=1)[:, None], moment]))
    add_overhang_moments(mesh, rigidity, lines.moments, forces, nodal)
    return forces, nodal


def _deflections(x: Matrix, shear: Matrix, bends: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """Of a Timoshenko beam, for a unit sway of its start and a unit turn of each end. A bar stays straight."""
    bow = shear * (x - x**2) / 2
    near = (1 - 3 * x**2 + 2 * x**3 + shear * (1 - x)) / (1 + shear)
    return (
        np.where(bends, near, 1 - x),
        bends * (x * (1 - x) ** 2 + bow) / (1 + shear),
        bends * (x**3 - x**2 - bow) / (1 + shear),
    )


def load_before(lines: Lines, members: Indices, low: Vector, high: Vector) -> tuple[Matrix, Matrix]:
    """[place, case]: the downward load on each member between two distances, and its moment about the second."""
    rows, place = lines.on(members)
    places, sizes = lines.as_forces(rows, low[place], high[place])
    load, moment = np.zeros((2, len(members), CASES))
    np.add.at(load, place, sizes.sum(axis=1))
    np.add.at(moment, place, np.einsum("rg,rgc->rc", high[place, None] - places, sizes))
    return load, moment
