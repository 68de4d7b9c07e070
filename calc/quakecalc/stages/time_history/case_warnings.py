"""The warnings that a time history's step, duration and modes may call for."""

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
            "Case {name}: the step could not be made fine enough to promise peaks within 1 %. Use fewer "
            "modes or the exact method.",
            name=name,
        )
    yield from _step_too_long(name, solved)
    yield from _load_lost(name, solved)

    problem = solved.problem
    history = solved.history
    sway = np.abs(history.motion.displacement[main_mode(problem, history)])
    if sway.any() and sway.argmax() == len(sway) - 1:
        yield say("Case {name}: the response is still growing at the last step. Use a longer duration.", name=name)
    has_static_part = len(history.coordinates) > solved.mode_count
    if has_static_part and not problem.system.is_sparse:
        yield say(
            "Case {name}: a load acts where there is no mass. The velocities and accelerations there leave out the "
            "part that follows the load at once.",
            name=name,
        )
    mass_ratio = min(solved.modes.mass_ratio[d][: solved.mode_count].sum() for d in solved.model.directions)
    if mass_ratio < _ENOUGH_MASS:
        share = 100 * float(mass_ratio)
        yield say("Case {name}: the modes used carry only {share} % of the mass.", name=name, share=share)


def _step_too_long(name: str, solved: SolvedCase) -> Iterator[Message]:
    dt = solved.case.dt
    mode = last_that_matters(solved.problem, solved.history)
    period = float(solved.modes.period.value[mode])
    if dt and dt > period / 10 * (1 + 1e-4):
        yield say(
            "Case {name}: the step of {dt} s exceeds a tenth of the period of mode {mode} ({period} s), which "
            "matters. Peaks may be missed; leave out dt to have it chosen.",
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
                "Case {name}: the steps pass over points of the load, so part of it is lost. Use a step that lands "
                "on them.",
                name=name,
            )
        peak_afterwards = np.abs(load.values[~in_duration]).max(initial=0.0)
        if peak_afterwards > _STRONG_PART * np.abs(load.values).max():
            yield say("Case {name}: the duration ends before the strong part of the load does.", name=name)
