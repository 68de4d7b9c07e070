"""Modal time history: from loads that vary in time to the peak of every quantity."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.stepping import Motion, integrate
from quakecalc.structure.system.reduced import System
from quakecalc.structure.system.response import Response


@dataclass(frozen=True, eq=False)
class TimeLoad:
    """Forces on the kept degrees of freedom, times a function that is linear between its points and else zero."""

    forces: Vector
    times: Vector
    values: Vector
    ground: str = ""  # the direction, when the function is a ground acceleration

    def at(self, time: Vector) -> Vector:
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
    system: System
    omega: Vector
    damping: Vector
    shapes: Matrix
    loads: Sequence[TimeLoad]
    duration: float
    watched: Sequence[WatchedPoints] = ()

    def steps(self, dt: float) -> int:
        return max(math.ceil(self.duration / dt - 1e-6), 1)

    def static_parts(self) -> Matrix:
        """Per load, the displacement that no mode describes: that of loaded degrees of freedom without mass."""
        forces = np.column_stack([load.forces for load in self.loads])
        if self.system.is_sparse:  # and that of the stiff modes that were not found: the missing mass
            return self.system.deflection(forces) - self.shapes @ (self.shapes.T @ forces / self.omega[:, None] ** 2)
        n = np.flatnonzero(self.system.dofs.mass == 0)
        parts = np.zeros(forces.shape)
        parts[n] = np.linalg.solve(self.system.stiffness[np.ix_(n, n)], forces[n])
        return parts


@dataclass(frozen=True, eq=False)
class ModalHistory:
    dt: float
    time: Vector
    functions: Matrix  # [load, step]
    oscillator_peaks: Matrix  # [load, mode]: of each mode's oscillator under that load's function alone
    motion: Motion  # of the modal coordinates
    basis: Matrix  # the shapes, then any static parts
    coordinates: Matrix  # their multipliers, [column of the basis, step]
    peak: Response


def peaks_of(values: Matrix) -> Vector:
    return np.maximum(values.max(axis=-1), -values.min(axis=-1)) + 0.0


def solve(problem: HistoryProblem, dt: float, method: str) -> ModalHistory:
    time = np.arange(problem.steps(dt) + 1) * dt
    functions = np.array([load.at(time) for load in problem.loads])
    parts = np.zeros((3, len(problem.omega), len(time)))
    oscillator_peaks = []
    for load, function in zip(problem.loads, functions, strict=True):
        unit = integrate(problem.omega, problem.damping, function, dt, method)
        oscillator_peaks.append(peaks_of(unit.displacement))
        for part, history in zip(parts, (unit.displacement, unit.velocity, unit.acceleration), strict=True):
            part += (load.forces @ problem.shapes)[:, None] * history
    return superpose(problem, dt, functions, np.array(oscillator_peaks), Motion(*parts))


def superpose(
    problem: HistoryProblem, dt: float, functions: Matrix, oscillator_peaks: Matrix, motion: Motion
) -> ModalHistory:
    basis, coordinates = problem.shapes, motion.displacement
    if (static := problem.static_parts()).any():
        basis, coordinates = np.hstack([basis, static]), np.vstack([coordinates, functions])
    peak = problem.system.operator.reduce(basis, lambda block: row_peaks(block, coordinates))
    response = Response(problem.system.layout, peak, signed=False)
    time = np.arange(functions.shape[1]) * dt
    return ModalHistory(dt, time, functions, oscillator_peaks, motion, basis, coordinates, response)


def row_peaks(rows: Matrix, coordinates: Matrix) -> Vector:
    """In tiles that stay in the processor's cache, so that memory does not grow with members × steps."""
    peaks = np.zeros(len(rows))
    for first in range(0, coordinates.shape[1], 800):
        window = np.ascontiguousarray(coordinates[:, first : first + 800])
        for start in range(0, len(rows), 64):
            tile = slice(start, start + 64)
            np.maximum(peaks[tile], peaks_of(rows[tile] @ window), out=peaks[tile])
    return peaks


def floor_motion(problem: HistoryProblem, history: ModalHistory, quantity: str) -> Motion:
    """[storey, step] of ux, uy or rz: displacement and velocity relative to the ground, acceleration in total."""
    rows = problem.system.operator.storey(quantity, history.basis)
    modal = rows[:, : len(problem.omega)]
    acceleration = modal @ history.motion.acceleration
    for load, function in zip(problem.loads, history.functions, strict=True):
        if load.ground and quantity == f"u{load.ground}":
            acceleration += function
    return Motion(rows @ history.coordinates, modal @ history.motion.velocity, acceleration)
