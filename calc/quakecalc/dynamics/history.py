"""Modal time history: from loads that vary in time to the peak of every quantity.

With u = Φ η the equations of motion part into one oscillator for each mode. Units are kN, m, t, s and rad.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.stepping import Motion, integrate
from quakecalc.structure.system.reduced_system import System
from quakecalc.structure.system.response import Response

# Peaks are sought in tiles of this many rows and steps, which stay in the processor's cache.
_TILE_ROWS = 64
_TILE_STEPS = 800


@dataclass(frozen=True, eq=False)
class TimeLoad:
    """Forces on the kept DOFs, times a function of time that is linear between its points and else zero."""

    forces: Vector  # per kept DOF: in kN or kNm; for a ground motion, minus the mass that it shakes
    times: Vector  # of the function's points, in s
    values: Vector  # at those times: a factor, or the ground's acceleration in m/s²
    ground: str = ""  # the direction, when the function is a ground acceleration

    def at(self, time: Vector) -> Vector:
        """Return the function's values at the given times."""
        # Rounded, so that a step which lands on the last point is not taken to be past it.
        return np.interp(time.round(10), self.times.round(10), self.values, left=0.0, right=0.0)


@dataclass(frozen=True, eq=False)
class WatchedPoints:
    """Points of one diaphragm, whose largest peak must be as accurate as the storeys' own peaks."""

    quantity: str  # "ux" or "uy"
    rows: sparse.csr_array  # [point, kept DOF]: gives that displacement of the points
    on_roof: bool


@dataclass(frozen=True, eq=False)
class HistoryProblem:
    """A building, the modes that are used, and the loads that act on it together."""

    system: System
    omega: Vector  # per mode, in rad/s
    damping: Vector  # per mode, as a ratio
    shapes: Matrix  # [kept DOF, mode], mass-normalised
    loads: Sequence[TimeLoad]
    duration: float  # s
    watched: Sequence[WatchedPoints] = ()

    def steps(self, dt: float) -> int:
        """Return the number of steps of `dt` that cover the duration."""
        return max(math.ceil(self.duration / dt - 1e-6), 1)

    def static_parts(self) -> Matrix:
        """Return the displacements that no mode describes, [kept DOF, load], per unit of each load's function.

        They are those of loaded DOFs without mass. In a sparse system they also hold the static response of the
        stiff modes that were not found: the missing mass.
        """
        forces = np.column_stack([load.forces for load in self.loads])
        if self.system.is_sparse:
            modal_displacements = self.shapes.T @ forces / self.omega[:, None] ** 2
            return self.system.deflection(forces) - self.shapes @ modal_displacements
        massless = np.flatnonzero(self.system.dofs.mass == 0)
        stiffness = self.system.stiffness[np.ix_(massless, massless)]
        parts = np.zeros(forces.shape)
        parts[massless] = np.linalg.solve(stiffness, forces[massless])
        return parts


@dataclass(frozen=True, eq=False)
class ModalHistory:
    """The solution of a problem at one time step. The displacements are `basis @ coordinates`."""

    dt: float  # s
    time: Vector  # per step, in s
    functions: Matrix  # [load, step]
    oscillator_peaks: Matrix  # [load, mode]: of each mode's oscillator under that load's function alone
    motion: Motion  # of the modal coordinates η
    basis: Matrix  # [kept DOF, column]: the shapes, then any static parts
    coordinates: Matrix  # [column of the basis, step]
    peak: Response  # the largest magnitude of every quantity


def peaks_of(values: Matrix) -> Vector:
    """Return the largest magnitude along the last axis."""
    # Adding zero turns −0.0 into 0.0.
    return np.maximum(values.max(axis=-1), -values.min(axis=-1)) + 0.0


def solve(problem: HistoryProblem, dt: float, method: str) -> ModalHistory:
    """Step every mode from rest, at steps of `dt` seconds, by one of `stepping.METHODS`."""
    time = np.arange(problem.steps(dt) + 1) * dt
    functions = np.array([load.at(time) for load in problem.loads])
    displacement, velocity, acceleration = np.zeros((3, len(problem.omega), len(time)))
    oscillator_peaks = []
    for load, function in zip(problem.loads, functions, strict=True):
        oscillators = integrate(problem.omega, problem.damping, function, dt, method)
        oscillator_peaks.append(peaks_of(oscillators.displacement))
        load_factors = (load.forces @ problem.shapes)[:, None]
        displacement += load_factors * oscillators.displacement
        velocity += load_factors * oscillators.velocity
        acceleration += load_factors * oscillators.acceleration
    motion = Motion(displacement, velocity, acceleration)
    return superpose(problem, dt, functions, np.array(oscillator_peaks), motion)


def superpose(
    problem: HistoryProblem, dt: float, functions: Matrix, oscillator_peaks: Matrix, motion: Motion
) -> ModalHistory:
    """Add up the modes and the static parts, and find every quantity's peak. See `ModalHistory` for the shapes."""
    basis = problem.shapes
    coordinates = motion.displacement
    static_parts = problem.static_parts()
    if static_parts.any():
        basis = np.hstack([basis, static_parts])
        coordinates = np.vstack([coordinates, functions])
    peaks = problem.system.operator.summarise_rows(basis, lambda rows: row_peaks(rows, coordinates))
    return ModalHistory(
        dt=dt,
        time=np.arange(functions.shape[1]) * dt,
        functions=functions,
        oscillator_peaks=oscillator_peaks,
        motion=motion,
        basis=basis,
        coordinates=coordinates,
        peak=Response(problem.system.layout, peaks, signed=False),
    )


def row_peaks(rows: Matrix, coordinates: Matrix) -> Vector:
    """Return the peak of each row of `rows @ coordinates`, without holding that whole product in memory."""
    first_steps = range(0, coordinates.shape[1], _TILE_STEPS)
    windows = [coordinates[:, first : first + _TILE_STEPS] for first in first_steps]
    amplitudes = [peaks_of(window) for window in windows]
    magnitudes = np.abs(rows)
    typical_row = magnitudes.sum(axis=0)
    # The strongest stretches of time come first. Most of the others can then be skipped, since even the sum of their
    # terms' peaks stays below the peaks already found.
    strongest_first = np.argsort([-(typical_row @ amplitude) for amplitude in amplitudes])
    peaks = np.zeros(len(rows))
    for number in strongest_first:
        window = np.ascontiguousarray(windows[number])
        bounds = (1 + 1e-9) * (magnitudes @ amplitudes[number])
        may_rise = ~(bounds <= peaks)  # written so that NaN is not skipped
        for tile_number in np.unique(np.flatnonzero(may_rise) // _TILE_ROWS):
            tile = slice(tile_number * _TILE_ROWS, (tile_number + 1) * _TILE_ROWS)
            np.maximum(peaks[tile], peaks_of(rows[tile] @ window), out=peaks[tile])
    return peaks


def floor_motion(problem: HistoryProblem, history: ModalHistory, quantity: str) -> Motion:
    """Return the histories [storey, step] of the storeys' "ux", "uy" or "rz".

    Displacement and velocity are relative to the ground. The acceleration is total.
    """
    rows = problem.system.operator.storey(quantity, history.basis)
    modal_rows = rows[:, : len(problem.omega)]
    acceleration = modal_rows @ history.motion.acceleration
    for load, function in zip(problem.loads, history.functions, strict=True):
        if load.ground and quantity == f"u{load.ground}":
            acceleration += function
    return Motion(
        displacement=rows @ history.coordinates,
        velocity=modal_rows @ history.motion.velocity,
        acceleration=acceleration,
    )


def floor_quantities(system: System) -> list[str]:
    """Return the ways in which a floor moves: "ux", and in a spatial model "uy" and "rz" too."""
    return [name for name in ("ux", "uy", "rz") if name in system.layout.rows]
