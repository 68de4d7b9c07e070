"""A time history's self-checks, and the warnings that its step and duration may call for."""

from collections.abc import Iterator

import numpy as np

from quakecalc.dynamics.direct import integrate_coupled
from quakecalc.dynamics.history import HistoryProblem, ModalHistory, peaks_of
from quakecalc.dynamics.stepping import integrate
from quakecalc.project.schema.analyses import Case
from quakecalc.stages.modes import Eigen
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, relative

MATTERS = 0.05  # of the largest mode's share in a base shear, or the top floor's displacement or acceleration


def _storey_amplitudes(problem: HistoryProblem, prefix: str, storey: int) -> np.ndarray:
    """Return, per mode, the resultant in plan of a storey's shear ("shear_") or displacement ("u")."""
    operator = problem.system.operator
    components = [operator.storey(f"{prefix}{d}", problem.shapes)[storey] for d in operator.layout.directions]
    return np.hypot.reduce(np.abs(components))


def _top_amplitudes(problem: HistoryProblem) -> np.ndarray:
    """Return, per mode, how far the top moves. Two roofs that move against each other have a mean of nothing."""
    amplitudes = _storey_amplitudes(problem, "u", -1)
    for group in problem.watched:
        if group.on_roof:
            amplitudes = np.maximum(amplitudes, np.abs(group.rows @ problem.shapes).max(axis=0))
    return amplitudes


def shares(problem: HistoryProblem, history: ModalHistory) -> np.ndarray:
    """Per mode, its largest peak in a base shear or top displacement, over that of the largest mode."""
    eta = peaks_of(history.motion.displacement)
    parts = [_storey_amplitudes(problem, "shear_", 0) * eta, _top_amplitudes(problem) * eta]
    return np.max([part / (part.max() or 1.0) for part in parts], axis=0)


def last_that_matters(problem: HistoryProblem, history: ModalHistory) -> int:
    jolts = _top_amplitudes(problem) * peaks_of(history.motion.acceleration)
    largest = np.maximum(shares(problem, history), jolts / (jolts.max() or 1.0))
    return int(np.flatnonzero(largest >= MATTERS).max(initial=0))


def doubts(name: str, case: Case, problem: HistoryProblem, history: ModalHistory, modes: Eigen) -> Iterator[Message]:
    n = last_that_matters(problem, history)
    period = float(modes.period.value[n])
    if case.dt and case.dt > period / 10 * (1 + 1e-4):
        yield say(
            "Case {name}: the step of {dt} s exceeds a tenth of the period of mode {mode} ({period} s), which "
            "matters. Peaks may be missed; leave out dt to have it chosen.",
            name=name, dt=case.dt, mode=n + 1, period=period,
        )  # fmt: skip
    for load, function in zip(problem.loads, history.functions, strict=True):
        inside = load.times <= history.time[-1]
        if (
            case.dt
            and relative(np.interp(load.times[inside], history.time, function) - load.values[inside], load.values)
            > 0.02
        ):
            yield say(
                "Case {name}: the steps pass over points of the load, so part of it is lost. Use a step that lands "
                "on them.",
                name=name,
            )
        if np.abs(load.values[~inside]).max(initial=0.0) > 0.5 * np.abs(load.values).max():
            yield say("Case {name}: the duration ends before the strong part of the load does.", name=name)
    sway = np.abs(history.motion.displacement[int(shares(problem, history).argmax())])
    if sway.any() and sway.argmax() == len(sway) - 1:
        yield say("Case {name}: the response is still growing at the last step. Use a longer duration.", name=name)
    if len(history.coordinates) > len(problem.omega) and not problem.system.is_sparse:
        yield say(
            "Case {name}: a load acts where there is no mass. The velocities and accelerations there leave out the "
            "part that follows the load at once.",
            name=name,
        )
    carried = min(modes.mass_ratio[d][: len(problem.omega)].sum() for d in problem.system.layout.directions)
    if carried < 0.9:
        yield say(
            "Case {name}: the modes used carry only {share} % of the mass.", name=name, share=100 * float(carried)
        )


def self_checks(sheet: Sheet, name: str, problem: HistoryProblem, history: ModalHistory, method: str) -> None:
    participation = np.array([load.forces @ problem.shapes for load in problem.loads])
    bounds = (np.abs(participation) * history.oscillator_peaks).sum(axis=0)
    bounds = np.append(bounds, peaks_of(history.coordinates[len(bounds) :]))
    upper = problem.system.operator.reduce(history.basis, lambda block: np.abs(block) @ bounds)
    excess = float(((history.peak.values - upper) / upper.clip(min=1e-12 * upper.max() or 1.0)).max())
    sheet.self_check(
        f"abs_bound.{name}",
        say("Case {name}: no peak exceeds the sum of its modal peaks (ABS)", name=name),
        max(excess, 0.0),
        1e-9,
    )
    steps, residual = _direct_integration(problem, history, method, participation)
    text = say(
        "Case {name}: direct integration of the coupled equations repeats the first {steps} steps",
        name=name,
        steps=steps,
    )
    # Round-off in the stiffness shifts the period, and the shift in phase grows with time.
    drift = problem.system.round_off * problem.omega[0] * steps * history.dt
    sheet.self_check(f"direct_integration.{name}", text, residual, float(np.clip(drift, 1e-5, 1e-3)))


def _direct_integration(
    problem: HistoryProblem, history: ModalHistory, method: str, participation: np.ndarray
) -> tuple[int, float]:
    system = problem.system
    mass, shapes = system.dofs.mass[system.dynamic], problem.shapes[system.dynamic]
    large, cut_off = len(mass) > 200, shapes.shape[1] < len(mass)
    # The exponential is too dear for a large model, and modes that were cut off may be unstable at this step.
    scheme = "newmark_average" if large or (cut_off and method != "exact") else method
    steps = min(len(history.time), 200 if large else 20_000 if scheme == "exact" else 5000)
    modal_load = participation.T @ history.functions[:, :steps]
    eta = history.motion.displacement[:, :steps]
    if scheme != method:
        eta = integrate(problem.omega, problem.damping, modal_load, history.dt, scheme).displacement
    if system.is_sparse:  # too large to step whole: its stiffness is taken within the shapes that were found
        stiffness, damping = (
            problem.shapes.T @ (system.stiffness @ problem.shapes),
            np.diag(2 * problem.damping * problem.omega),
        )
        direct = integrate_coupled(np.ones(len(eta)), damping, stiffness, modal_load.T, history.dt, scheme)
        return steps - 1, relative(direct - eta.T, direct)
    inertia, (stiffness, recovery) = mass[:, None] * shapes, system.condensed()
    damping = inertia * (2 * problem.damping * problem.omega) @ inertia.T
    forces = np.array([load.forces for load in problem.loads]) @ recovery
    load = modal_load.T @ inertia.T if cut_off else history.functions[:, :steps].T @ forces
    direct = integrate_coupled(mass, damping, stiffness, load, history.dt, scheme)
    return steps - 1, relative(direct - (shapes @ eta).T, direct)
