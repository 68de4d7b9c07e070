"""Member stiffness matrices, for all members at once. A plane frame uses the in-plane rows and columns."""

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.geometry.frame import Frame


def local_axes(frame: Frame, rolled: bool = True) -> Matrix:
    """[member, local axis, global component]. Local y is global y for a vertical member, else horizontal."""
    x = frame.spans / frame.lengths[:, None]
    y = np.where(frame.vertical[:, None], (0.0, 1.0, 0.0), np.cross((0.0, 0.0, 1.0), x))
    y -= (y * x).sum(axis=1, keepdims=True) * x
    y /= np.linalg.norm(y, axis=1, keepdims=True)
    z = np.cross(x, y)
    angle = frame.roll[:, None] * rolled
    cos, sin = (np.where(np.abs(part) < 1e-15, 0.0, part) for part in (np.cos(angle), np.sin(angle)))
    return np.stack([x, cos * y + sin * z, cos * z - sin * y], axis=1)


def transformations(frame: Frame) -> Matrix:
    """[member, 12, 12]: from the nodes' global displacements to local ones at the ends of the flexible length."""
    axes = local_axes(frame)
    matrix = np.zeros((len(axes), 12, 12))
    for first in range(0, 12, 3):
        matrix[:, first : first + 3, first : first + 3] = axes
    for first, arm in ((0, frame.end_zones[:, :1]), (6, -frame.end_zones[:, 1:])):
        matrix[:, first + 1] += arm * matrix[:, first + 5]
        matrix[:, first + 2] -= arm * matrix[:, first + 4]
    return matrix


def flexible_lengths(frame: Frame) -> Vector:
    return frame.lengths - frame.end_zones.sum(axis=1)


def local_stiffness(frame: Frame) -> Matrix:
    """[member, 12, 12] over u, v, w, θx, θy, θz at the start and the end: a Timoshenko beam, with its releases."""
    EA, GAy, GAz, GJ, EIy, EIz = frame.rigidity.T
    length = flexible_lengths(frame)
    k = np.zeros((len(length), 12, 12))
    spring = np.array([[1.0, -1.0], [-1.0, 1.0]])
    for places, block in (
        ((0, 6), (EA / length)[:, None, None] * spring),
        ((3, 9), (GJ / length)[:, None, None] * spring),
        ((1, 5, 7, 11), _bending(EIz, GAy, length, 1.0)),
        ((2, 4, 8, 10), _bending(EIy, GAz, length, -1.0)),
    ):
        k[:, np.array(places)[:, None], places] = block
    for place in np.flatnonzero(frame.released.any(axis=0)):
        these = frame.released[:, place] & (k[:, place, place] > 0)
        held = k[these]
        freed = held - held[:, :, place, None] * held[:, None, place, :] / held[:, place, place, None, None]
        # Round-off left where a term cancels would pass for stiffness and hide a mechanism.
        k[these] = np.where(np.abs(freed) < 1e-11 * np.abs(held), 0.0, freed)
    return k


def _bending(EI: Vector, GA: Vector, length: Vector, sense: float) -> Matrix:
    """`sense` is the sign of the slope that a positive end rotation gives."""
    shear = np.divide(12 * EI, GA * length**2, out=np.zeros_like(EI), where=GA > 0)
    unit = EI / (length * (1 + shear))
    a, b, c, d = 12 * unit / length**2, sense * 6 * unit / length, (4 + shear) * unit, (2 - shear) * unit
    return np.array([[a, b, -a, b], [b, c, -b, d], [-a, -b, a, -b], [b, d, -b, c]]).transpose(2, 0, 1)
