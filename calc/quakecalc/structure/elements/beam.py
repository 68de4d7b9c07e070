"""Member stiffness matrices, for all members at once. A plane frame uses the in-plane rows and columns."""

from collections.abc import Iterator, Mapping

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.errors import Fault
from quakecalc.structure.elements.sections import Properties, rigidities
from quakecalc.structure.geometry.draft import Draft
from quakecalc.structure.geometry.frame import Frame, flexible_lengths, local_axes


def member_rigidities(draft: Draft, frame: Frame, sections: Mapping[str, Properties]) -> Matrix:
    """[member, 6]: EA, GAvy, GAvz, GJ, EIy, EIz. A shear rigidity of 0 means no shear deformation."""
    uses = [(section, kind in ("truss", "infill")) for section, kind in zip(frame.sections, frame.kinds, strict=True)]
    found = {use: rigidities(sections[use[0]], use[1]) for use in set(uses)}
    rigidity = np.array([found[use] for use in uses]).reshape(-1, 6)
    stretching = np.flatnonzero([not bar.options.rigid_axially for bar in draft.bars.values()])
    rigidity[stretching[:, None], [0, 3]] *= (flexible_lengths(frame) / frame.lengths)[stretching, None]
    return rigidity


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


def local_stiffness(frame: Frame, rigidity: Matrix) -> Matrix:
    """[member, 12, 12] over u, v, w, θx, θy, θz at the start and the end: a Timoshenko beam, with its releases."""
    return local_forces(frame, rigidity, np.zeros((len(rigidity), 12, 0)))


def local_forces(frame: Frame, rigidity: Matrix, fixed_end: Matrix) -> Matrix:
    """The stiffness with the columns of `fixed_end` forces beside it, so that the releases act on both."""
    EA, GAy, GAz, GJ, EIy, EIz = rigidity.T
    length = flexible_lengths(frame)
    k = np.concatenate([np.zeros((len(length), 12, 12)), fixed_end], axis=2)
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


def shear_ratio(EI: Vector, GA: Vector, length: Vector) -> Vector:
    return np.divide(12 * EI, GA * length**2, out=np.zeros_like(EI), where=GA > 0)


def _bending(EI: Vector, GA: Vector, length: Vector, sense: float) -> Matrix:
    """`sense` is the sign of the slope that a positive end rotation gives."""
    shear = shear_ratio(EI, GA, length)
    unit = EI / (length * (1 + shear))
    a, b, c, d = 12 * unit / length**2, sense * 6 * unit / length, (4 + shear) * unit, (2 - shear) * unit
    return np.array([[a, b, -a, b], [b, c, -b, d], [-a, -b, a, -b], [b, d, -b, c]]).transpose(2, 0, 1)


def missing_properties(
    draft: Draft, frame: Frame, plate_of: Indices, sections: Mapping[str, Properties]
) -> Iterator[Fault]:
    told = set()
    plate = plate_of[frame.ends]
    in_floor = ((plate[:, 0] == plate[:, 1]) & (plate[:, 0] >= 0)).tolist()
    for name, section, bar, held in zip(frame.members, frame.sections, draft.bars.values(), in_floor, strict=True):
        case = (section, bar.kind, held, bar.options.roll != 0)
        if case in told:
            continue
        told.add(case)
        needed = [] if held or bar.kind == "edge" or bar.key == ("structure", "section") else ["A"]
        if bar.kind == "beam":
            needed += ["Iy", *["J"] * frame.spatial, *["Iz"] * (frame.spatial and (not held or case[3]))]
        if missing := [key for key in needed if key not in sections[section].values]:
            cause = f"member {name} needs {' and '.join(missing)}, which section {bar.section} does not give."
            yield Fault(cause, "Add it, or give the section's dimensions. J may be 0.", ("sections", bar.section))
