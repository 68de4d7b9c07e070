"""Which modes matter in a time history, judged by their peaks in the base shear and at the top.

A mode's share is its peak divided by the peak of the largest mode, so it has no unit.
"""

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.dynamics.history import HistoryProblem, ModalHistory, peaks_of

MATTERS = 0.05  # a mode matters if it gives this much of what the largest mode gives; the report states it


def main_mode(problem: HistoryProblem, history: ModalHistory) -> int:
    """Return the mode, from 0, that gives the most base shear or top displacement."""
    return int(_shares(problem, history).argmax())


def last_that_matters(problem: HistoryProblem, history: ModalHistory) -> int:
    """Return the stiffest mode, from 0, that matters to the base shear or to the motion of the top."""
    top_accelerations = _top_amplitudes(problem) * peaks_of(history.motion.acceleration)
    shares = np.maximum(_shares(problem, history), _over_largest(top_accelerations))
    return int(np.flatnonzero(shares >= MATTERS).max(initial=0))


def _shares(problem: HistoryProblem, history: ModalHistory) -> Vector:
    """Return, per mode, its peak base shear or top displacement over the largest mode's, whichever is more."""
    modal_peaks = peaks_of(history.motion.displacement)
    base_shears = _storey_amplitudes(problem, "shear_", 0) * modal_peaks
    top_displacements = _top_amplitudes(problem) * modal_peaks
    return np.maximum(_over_largest(base_shears), _over_largest(top_displacements))


def _over_largest(values: Vector) -> Vector:
    return values / (values.max() or 1.0)


def _storey_amplitudes(problem: HistoryProblem, prefix: str, storey: int) -> Vector:
    """Return, per mode, the resultant in plan of a storey's shear ("shear_") or displacement ("u")."""
    operator = problem.system.operator
    components = [operator.storey(f"{prefix}{d}", problem.shapes)[storey] for d in operator.layout.directions]
    return np.hypot.reduce(np.abs(components))


def _top_amplitudes(problem: HistoryProblem) -> Vector:
    """Return, per mode, how far the top moves. Two roofs that move against each other have a mean of nothing."""
    amplitudes = _storey_amplitudes(problem, "u", -1)
    for group in problem.watched:
        if group.on_roof:
            amplitudes = np.maximum(amplitudes, np.abs(group.rows @ problem.shapes).max(axis=0))
    return amplitudes
