"""Warn if the time step, the duration or the number of modes of a time history may make its results inaccurate.

Times and periods are in s.
"""

from collections.abc import Iterator

import numpy as np

from quakecalc.stages.time_history.mode_shares import last_that_matters, main_mode
from quakecalc.stages.time_history.solved_case import SolvedCase
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import relative

# As shares of a load's peak:
_MOST_MISSED = 0.02  # by which the steps may miss one of its points
_STRONG_PART = 0.5  # a value above this belongs to its strong part
_ENOUGH_MASS = 0.9  # 4.3.3.3.1(3)


def case_warnings(name: str, solved: SolvedCase, accurate: bool) -> Iterator[Message]:
    """Yield every reason to doubt the peaks. `accurate` is False if a chosen step could not be made fine enough."""
    if not accurate:
        yield say(
            "Case {name}: the time step could not be made fine enough, so the peaks may be in error by more than 1 %. "
            "Use fewer modes or the exact method.",
            name=name,
        )
    yield from _step_too_long(name, solved)
    yield from _load_lost(name, solved)

    problem = solved.problem
    history = solved.history
    sway = np.abs(history.motion.displacement[main_mode(problem, history)])
    if sway.any() and sway.argmax() == len(sway) - 1:
        yield say(
            "Case {name}: the response is still growing at the last time step, so the peak may be missed. Use a "
            "longer duration.",
            name=name,
        )
    has_static_part = len(history.coordinates) > solved.mode_count
    if has_static_part and not problem.system.is_sparse:
        yield say(
            "Case {name}: a load acts where there is no mass. The velocities and accelerations at that point omit the "
            "quasi-static part of the response.",
            name=name,
        )
    mass_ratio = min(solved.modes.mass_ratio[d][: solved.mode_count].sum() for d in solved.model.directions)
    if mass_ratio < _ENOUGH_MASS:
        share = 100 * float(mass_ratio)
        yield say(
            "Case {name}: the effective masses of the modes used sum to only {share} % of the mass, so the forces may "
            "be too low. Use more modes.",
            name=name,
            share=share,
        )


def _step_too_long(name: str, solved: SolvedCase) -> Iterator[Message]:
    dt = solved.case.dt
    mode = last_that_matters(solved.problem, solved.history)
    period = float(solved.modes.period.value[mode])
    if dt and dt > period / 10 * (1 + 1e-4):
        yield say(
            "Case {name}: the time step of {dt} s exceeds a tenth of the period of mode {mode} ({period} s), a "
            "significant mode. Peaks may be missed. Omit dt, so that the step is chosen automatically.",
            name=name,
            dt=dt,
            mode=mode + 1,
            period=period,
        )


def _load_lost(name: str, solved: SolvedCase) -> Iterator[Message]:
    """Yield a warning for each load that the steps pass over, or that goes on after the duration."""
    time = solved.history.time
    for load, sampled in zip(solved.problem.loads, solved.history.functions, strict=True):
        in_duration = load.times <= time[-1]
        missed = np.interp(load.times[in_duration], time, sampled) - load.values[in_duration]
        if solved.case.dt and relative(missed, load.values) > _MOST_MISSED:
            yield say(
                "Case {name}: the time steps pass over points of the load history, so part of the load is lost. "
                "Choose dt so that a step falls on every point.",
                name=name,
            )
        peak_afterwards = np.abs(load.values[~in_duration]).max(initial=0.0)
        if peak_afterwards > _STRONG_PART * np.abs(load.values).max():
            yield say(
                "Case {name}: the analysis ends before the strong part of the load has ended, so the peak may be "
                "missed. Use a longer duration.",
                name=name,
            )
