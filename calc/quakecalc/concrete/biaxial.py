"""Bending about both axes with an axial force, with the neutral axis free to turn. Units are m and kN.

N is positive in compression, My = Σ F z compresses the +z side and Mz = Σ F y the +y side. The first axis of every load
is the section, and the results have the loads' shape.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.concrete.roots import bracketed_roots
from quakecalc.concrete.sections import SectionBatch
from quakecalc.concrete.stresses import ALL_COMPRESSION, ALL_TENSION, SectionForces, section_forces, turned
from quakecalc.concrete.uniaxial import extent_at, for_each_load, force_limits

ANGLE_TOLERANCE = 1e-7  # rad, between the resistance and the moment
ANGLE_ACCEPTED = 1e-4  # rad: near NRd the moments are so small that rounding keeps the angle from its tolerance
JUST_FAILING = 1 + 1e-6  # the utilisation at N = NRd, where no moment is left
FEW_ANGLES = 12  # of the neutral axis, which show that an ordinary N is far from NRd
SCANNED = 720  # steps in a whole turn
CENTRED = 1e-9  # m: bars whose centroid is this near the section's leave no moment under a uniform strain
QUARTER_TURN = np.pi / 2


class AxialResistance(NamedTuple):
    """NRd in kN of each section with no moment about its centroid. Both are magnitudes."""

    compression: Vector
    tension: Vector


class BiaxialCheck(NamedTuple):
    """The check of each load."""

    utilisation: Matrix  # |M| / MRd at constant N, or N / NRd where `beyond`
    MRd: Matrix  # kNm, in the direction of the moment
    towards: Matrix  # the angle from +y to the compressed side, across the neutral axis at failure
    beyond: Mask  # N alone is more than the section carries


def biaxial_check(batch: SectionBatch, N: ArrayLike, My: ArrayLike, Mz: ArrayLike) -> BiaxialCheck:
    """Return the utilisation of each section under `N` in kN, and `My` and `Mz` in kNm."""
    axial = _axial_limits(batch, np.asarray(N, dtype=float))
    utilisation, MRd, towards = for_each_load(_check, batch, N, My, Mz, axial.compression, axial.tension)
    return BiaxialCheck(utilisation=utilisation, MRd=MRd, towards=towards, beyond=MRd == 0)


def _axial_limits(batch: SectionBatch, N: Matrix) -> AxialResistance:
    """Return NRd. An unsymmetric section's is costly, so a bound stands for it if the loads are plainly less."""
    tension, compression = force_limits(batch)
    in_doubt = _off_centre(batch)
    if len(in_doubt):
        loads = np.atleast_1d(N).reshape(len(np.atleast_1d(N)), -1)
        extremes = np.broadcast_to(np.column_stack([loads.min(axis=1), loads.max(axis=1)]), (len(batch), 2))[in_doubt]
        in_doubt = in_doubt[~_plainly_carries(batch.take(in_doubt), extremes).all(axis=1)]
    limits = AxialResistance(compression=compression, tension=-tension)
    if len(in_doubt):
        limits.compression[in_doubt], limits.tension[in_doubt] = axial_resistance(batch.take(in_doubt))
    return limits


def _plainly_carries(batch: SectionBatch, N: Matrix) -> Mask:
    """Return whether the resistances at a few angles surround the point of no moment. `N` is [section, load]."""

    def moments(part: SectionBatch, forces: Vector, angles: Vector) -> Matrix:
        sections = turned(part, angles)
        resultants = section_forces(sections, extent_at(sections, forces, force_limits(part)))
        return np.array([angles + np.arctan2(resultants.across, resultants.along)])

    angles = 2 * np.pi * np.arange(FEW_ANGLES) / FEW_ANGLES
    directions = for_each_load(moments, batch, N[:, :, None], angles[None, None])[0]
    turns = np.angle(np.exp(1j * (np.roll(directions, -1, axis=2) - directions)))
    return np.asarray(turns.sum(axis=2) > np.pi)  # a whole turn if they surround it, and else none


def _off_centre(batch: SectionBatch) -> Indices:
    """Return the sections in which a uniform strain leaves a moment."""
    uniform = section_forces(turned(batch, np.zeros(len(batch))), np.full(len(batch), ALL_COMPRESSION))
    return np.flatnonzero(np.hypot(uniform.along, uniform.across) > CENTRED * uniform.N)


def _check(batch: SectionBatch, N: Vector, My: Vector, Mz: Vector, compression: Vector, tension: Vector) -> Matrix:
    """Return the utilisation, MRd and the neutral axis's angle, [result, section]."""
    axial_share = np.where(N > 0, N / compression, -N / np.maximum(tension, np.finfo(float).eps))
    direction = np.arctan2(My, Mz)
    towards = direction.copy()
    MRd = np.zeros(len(N))
    rows = np.flatnonzero(axial_share < 1)
    MRd[rows], towards[rows] = _resistance_along(
        batch.take(rows), N[rows], direction[rows], direction[rows], QUARTER_TURN
    )
    # The compressed side is within a quarter turn of the moment, except in an unsymmetric section very near NRd.
    for row in rows[MRd[rows] == 0]:
        one = np.array([row])
        middle = _scanned_side(batch.take(one), N[row], direction[row])
        MRd[one], towards[one] = _resistance_along(batch.take(one), N[one], direction[one], middle, np.pi / SCANNED)
    utilisation = np.divide(np.hypot(My, Mz), MRd, out=np.maximum(axial_share, JUST_FAILING), where=MRd > 0)
    return np.array([utilisation, MRd, towards])


def _scanned_side(one: SectionBatch, N: float, direction: float) -> Vector:
    """Return the middle of the step, in a whole turn of the neutral axis, where the resistance passes `direction`."""
    angles = np.linspace(0, 2 * np.pi, SCANNED + 1)
    batch = one.take([0] * len(angles))
    sections = turned(batch, angles)
    forces = section_forces(sections, extent_at(sections, np.full(len(angles), N), force_limits(batch)))
    is_past = _deviation(forces, angles, direction) > 0
    step = np.argmax(~is_past[:-1] & is_past[1:])
    return np.array([angles[step] + np.pi / SCANNED])


def _deviation(forces: SectionForces, towards: Vector, direction: Vector | float) -> Vector:
    """Return the angle from `direction` to the resistance, from −π to π."""
    angle = towards + np.arctan2(forces.across, forces.along) - direction
    return np.asarray((angle + np.pi) % (2 * np.pi) - np.pi)


def _resistance_along(
    batch: SectionBatch, N: Vector, direction: Vector, middle: Vector, reach: float
) -> tuple[Vector, Vector]:
    """Return MRd in `direction`, and the angle of the compressed side that gives it.

    That angle is looked for within `reach` of `middle`. MRd is 0 if it is not there.
    """
    tension, compression = force_limits(batch)
    extent = ALL_TENSION + (N - tension) / (compression - tension)
    MRd = np.zeros(len(N))

    def deviation(towards: Vector, rows: Indices) -> Vector:
        sections = turned(batch.take(rows), towards)
        extent[rows] = extent_at(sections, N[rows], (tension[rows], compression[rows]), first=extent[rows])
        forces = section_forces(sections, extent[rows])
        angle = _deviation(forces, towards, direction[rows])
        MRd[rows] = np.where(np.abs(angle) < ANGLE_ACCEPTED, np.hypot(forces.along, forces.across), 0.0)
        return angle

    turn = np.full(len(N), reach)
    towards = bracketed_roots(deviation, (middle - turn, middle + turn), (-turn, turn), middle, ANGLE_TOLERANCE)
    return MRd, towards


def axial_resistance(batch: SectionBatch) -> AxialResistance:
    """Return NRd of each section. Bars that are off its centroid make it less than that of a uniform strain."""
    tension, compression = force_limits(batch)
    off_centre = _off_centre(batch)
    if len(off_centre):
        # Bars that have not yielded at εc2 let a tilted strain plane carry slightly more. That gain is not taken.
        centric = _centric_force(batch.take(off_centre), ALL_COMPRESSION)
        compression[off_centre] = np.minimum(centric, compression[off_centre])
        tension[off_centre] = _centric_force(batch.take(off_centre), ALL_TENSION)
    return AxialResistance(compression=compression, tension=-tension)


def _centric_force(batch: SectionBatch, uniform_extent: float) -> Vector:
    """Return N of the ultimate strain plane that leaves no moment, on the side of `uniform_extent`."""
    count = len(batch)
    uniform = section_forces(turned(batch, np.zeros(count)), np.full(count, uniform_extent))
    moment = np.maximum(np.hypot(uniform.along, uniform.across), CENTRED)
    opposite = np.arctan2(-uniform.across, -uniform.along)
    N = uniform.N.copy()

    def moment_across(towards: Vector, rows: Indices) -> Vector:
        forces = _without_moment_along(batch.take(rows), towards, uniform_extent, moment[rows])
        N[rows] = forces.N
        return forces.across / moment[rows]

    bracket = (opposite - QUARTER_TURN, opposite + QUARTER_TURN)
    bracketed_roots(moment_across, bracket, (-np.ones(count), np.ones(count)), opposite, ANGLE_TOLERANCE)
    return N


def _without_moment_along(batch: SectionBatch, towards: Vector, uniform_extent: float, scale: Vector) -> SectionForces:
    """Return the forces of the strain plane, between pure bending and `uniform_extent`, whose Σ F u is zero."""
    sections = turned(batch, towards)
    bending = extent_at(sections, np.zeros(len(batch)), force_limits(batch))
    uniform = np.full(len(batch), uniform_extent)

    def moment_along(extent: Vector, rows: Indices) -> Vector:
        return section_forces(sections.take(rows), extent).along / scale[rows]

    signs = (np.ones(len(batch)), -np.ones(len(batch)))
    extent = bracketed_roots(moment_along, (bending, uniform), signs, (bending + uniform) / 2, ANGLE_TOLERANCE / 100)
    return section_forces(sections, extent)
