"""Stage `time_history`: one case, or one motion of a set, by modal superposition."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.dynamics.combination import RULES, combine, correlation_matrix
from quakecalc.dynamics.history import HistoryProblem, ModalHistory, TimeLoad, floor_motion, peaks_of, solve
from quakecalc.dynamics.step_choice import solve_to_one_per_cent
from quakecalc.dynamics.stepping import exact_coefficients, integrate, stable_step
from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.schema.analyses import Case
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.records import GroundMotion, ScaledSet
from quakecalc.stages.shared.mode_choice import modal_damping, mode_count
from quakecalc.stages.shared.response_tables import response_tables
from quakecalc.stages.shared.rule_ratios import ComparedQuantity, compared_quantities, work_ratios
from quakecalc.stages.time_history import self_checks
from quakecalc.stages.time_history.case_working import SolvedCase, work_case
from quakecalc.stages.time_history.floor_peaks import (
    PointPeaks,
    floor_peaks,
    floor_results,
    top_results,
    watched_points,
)
from quakecalc.stages.time_history.floor_points import floor_points
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Assumption, Notice
from quakecalc.working.expr import Expr, leading
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

MOST_MODAL_STEPS = 20_000_000  # modes times steps, which is about 1 GB of histories


@dataclass(frozen=True)
class HistoryPeaks:
    peak: Response
    estimates: dict[str, Response]
    probes: Sequence[ComparedQuantity]
    dt: float
    points: PointPeaks  # of the points of `floor_points`
    storey_rates: PointPeaks  # the storeys' own peak velocities and accelerations


def run(
    name: str,
    case: Case,
    damping: float | Sequence[float],
    model: Model,
    modes: Eigen,
    motions: Mapping[str, GroundMotion],
    record_set: ScaledSet | None = None,
    member: int = 0,
) -> Output[HistoryPeaks]:
    sheet, count = Sheet("time_history"), mode_count(case.modes, modes.count, "time_history", name)
    grounds = {str(d): (motions[ground.record], ground.factor) for d, ground in case.ground.items()}
    if record_set:
        grounds = {d: (family[member], 1.0) for d, family in record_set.motions.items()}
    omega, zeta = leading(modes.omega, count), modal_damping(damping, count, modes.count)
    _require_twisting_stiffness(name, case, model)
    loads = _loads(model, case, grounds)
    duration = case.duration or max(float(load.times[-1]) for load in loads)
    points = floor_points(model)
    shapes = modes.shapes[:, :count]
    watched = watched_points(points, shapes, loads)
    problem = HistoryProblem(model.system, omega.value, zeta.value, shapes, loads, duration, watched)
    history, accurate = _solve(name, case, problem)
    point_peaks = floor_peaks(points, problem, history)
    estimates = _estimates(problem, history, case.method, omega, zeta) if grounds else {}
    sheet.add(
        Assumption(
            say(
                "Time histories are linear, start from rest, and have the same viscous damping as the modes. They "
                "are not reduced by $q$."
            )
        )
    )
    results: dict[str, Any] = {"dt": history.dt, "duration": duration, "peak": history.peak}
    label = f"{name}, {member + 1}" if record_set else name
    if not record_set:
        work_case(
            SolvedCase(sheet, name, case, model, modes, problem, history, grounds, omega, zeta, points, point_peaks)
        )
    verdicts = tuple(f"drift.{d}.{name}" for d in model.directions)
    if not accurate:
        sheet.add(
            Notice(
                say(
                    "Case {name}: the step could not be made fine enough to promise peaks within 1 %. Use fewer "
                    "modes or the exact method.",
                    name=label,
                ),
                verdicts,
            )
        )
    sheet.add(*(Notice(doubt, verdicts) for doubt in self_checks.doubts(label, case, problem, history, modes)))
    self_checks.self_checks(sheet, label, problem, history, case.method)
    floors = {key: floor_motion(problem, history, key) for key in ("ux", "uy", "rz") if key in model.system.layout.rows}
    rates: PointPeaks = {
        "velocity": {key: peaks_of(motion.velocity) for key, motion in floors.items()},
        "acceleration": {key: peaks_of(motion.acceleration) for key, motion in floors.items()},
    }
    found = HistoryPeaks(history.peak, estimates, compared_quantities(model), history.dt, point_peaks, rates)
    if record_set:
        storeys = {key: history.peak[key] for key in model.system.layout.quantities}
        results |= {"peak": storeys, "top": top_results(points, point_peaks)}
        return Output(found, {"time_history": {name: {"runs": {str(member + 1): results}}}}, sheet.blocks)
    results |= rates | floor_results(points, point_peaks)
    if case.method == "exact":
        results["coefficients"] = exact_coefficients(problem.omega, problem.damping, history.dt)
    if case.step_table:
        results["steps"] = {
            "time": history.time,
            "eta": history.motion.displacement,
            "eta_dot": history.motion.velocity,
        }
        for key, motion in floors.items():
            results["steps"] |= {
                key: motion.displacement,
                f"{key}_dot": motion.velocity,
                f"{key}_ddot": motion.acceleration,
            }
    if estimates:
        with sheet.aside():
            results |= {"rsa": estimates, "ratios": work_ratios(sheet, name, history.peak, estimates, found.probes)}
        for rule, response in estimates.items():
            caption = say("Case {name}: estimate by {rule}", name=name, rule=rule.upper())
            response_tables(
                sheet, f"history-{name}-{rule}", caption, response, [f"history-{name}-modes"], printed=False
            )
    return Output(found, {"time_history": {name: results}}, sheet.blocks)


def _require_twisting_stiffness(name: str, case: Case, model: Model) -> None:
    for j in np.flatnonzero(case.force.get("torque", ())).tolist():
        if not model.system.patterns["torque"][~model.system.dofs.unheld, j].any():
            cause = f"floor {j + 1} cannot carry a torque: nothing holds it against turning about z."
            mend = "Give its members a torsion constant J, or take the torque off."
            raise InputError(Fault(cause, mend, ("time_history", name, "force", "torque")))


def _loads(model: Model, case: Case, grounds: Mapping[str, tuple[GroundMotion, float]]) -> list[TimeLoad]:
    system = model.system
    if grounds:
        return [
            TimeLoad(-system.dofs.mass * system.influence(d), m.times, factor * m.acceleration, d)
            for d, (m, factor) in grounds.items()
        ]
    forces = np.sum([system.patterns[kind] @ np.array(values) for kind, values in case.force.items()], axis=0)
    times, values = np.array(case.function).T
    return [TimeLoad(forces, times, values)]


def _solve(name: str, case: Case, problem: HistoryProblem) -> tuple[ModalHistory, bool]:
    count, shortest = len(problem.omega), 2 * np.pi / problem.omega[-1]
    most, stable = min(limits.TIME_STEPS, MOST_MODAL_STEPS // count), stable_step(case.method, shortest)
    key = ("time_history", name)
    if case.dt and case.dt >= stable:
        digits = 3 - int(np.floor(np.log10(stable)))
        cause = (
            f"a step of {case.dt:g} s is unstable with {case.method}: mode {count}, of period {shortest:.4g} s, needs "
            f"a step below {stable:.4g} s."
        )
        mend = f"Use dt: {np.floor(stable * 0.999 * 10**digits) / 10**digits:g} or less, fewer modes, or method: exact."
        raise InputError(Fault(cause, mend, (*key, "dt")))
    if (steps := problem.steps(case.dt or min(stable / 2, problem.duration))) > most:
        cause = (
            f"{steps} steps of {count} modes are beyond the limits of {limits.TIME_STEPS} steps and "
            f"{MOST_MODAL_STEPS} modes × steps."
        )
        raise InputError(Fault(cause, "Use a longer step, a shorter duration, fewer modes, or method: exact.", key))
    return (
        (solve(problem, case.dt, case.method), True) if case.dt else solve_to_one_per_cent(problem, case.method, most)
    )


def _estimates(
    problem: HistoryProblem, history: ModalHistory, method: str, omega: Expr, zeta: Expr
) -> dict[str, Response]:
    rho, operator = correlation_matrix(omega, zeta), problem.system.operator
    parts: list[Matrix] = []
    for load, function, peaks in zip(problem.loads, history.functions, history.oscillator_peaks, strict=True):
        if method != "exact":  # a record's spectrum does not depend on how the building is stepped
            peaks = peaks_of(integrate(problem.omega, problem.damping, function, history.dt).displacement)
        parts.append(
            operator.reduce(problem.shapes * (load.forces @ problem.shapes * peaks), lambda block: combine(block, rho))
        )
    added, squared = np.sum(parts, axis=0), np.sqrt(np.sum(np.square(parts), axis=0))
    return {
        rule: Response(operator.layout, (added if rule == "abs" else squared)[:, i].copy(), signed=False)
        for i, rule in enumerate(RULES)
    }
