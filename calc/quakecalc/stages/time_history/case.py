"""Stage `time_history`: one case, or one motion of a record set, by modal superposition.

Units are kN, m, t, s and rad. The response is elastic: it is not reduced by q.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.dynamics.combination import RULES, combine, correlation_matrix
from quakecalc.dynamics.history import (
    HistoryProblem,
    ModalHistory,
    TimeLoad,
    floor_motion,
    floor_quantities,
    peaks_of,
    solve,
)
from quakecalc.dynamics.step_choice import solve_to_one_per_cent
from quakecalc.dynamics.stepping import exact_coefficients, integrate, stable_step
from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.schema.analyses import Case
from quakecalc.stages.graph.job import Output
from quakecalc.stages.modal_response.mode_choice import modal_damping, mode_count
from quakecalc.stages.modal_response.rule_ratios import ComparedQuantity, compared_quantities, work_ratios
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.records import GroundMotion, ScaledSet
from quakecalc.stages.tables.response_tables import response_tables
from quakecalc.stages.time_history.case_warnings import case_warnings
from quakecalc.stages.time_history.case_working import work_case
from quakecalc.stages.time_history.floor_peaks import (
    PointPeaks,
    floor_peaks,
    floor_results,
    top_results,
    watched_points,
)
from quakecalc.stages.time_history.floor_points import floor_points
from quakecalc.stages.time_history.self_checks import self_checks
from quakecalc.stages.time_history.solved_case import GroundInput, SolvedCase
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Assumption, Notice
from quakecalc.working.expr import leading
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

MOST_MODAL_STEPS = 20_000_000  # modes times steps, which is about 1 GB of histories


@dataclass(frozen=True)
class HistoryPeaks:
    """What a record set's summary and a study need of one time history."""

    peak: Response  # the largest magnitude of every quantity
    estimates: dict[str, Response]  # by combination rule, from the records' own spectra; empty under floor forces
    compared: Sequence[ComparedQuantity]  # the quantities for which those are set beside the peaks
    dt: float  # s
    points: PointPeaks  # of the points of `floor_points`
    storey_rates: PointPeaks  # the storeys' own peak velocities and accelerations


def run(
    name: str,
    case: Case,
    damping: float | Sequence[float],
    model: StructuralModel,
    modes: ModalProperties,
    motions: Mapping[str, GroundMotion],
    record_set: ScaledSet | None = None,
    member: int = 0,
) -> Output[HistoryPeaks]:
    """Run one time history.

    Args:
        name: The case's name.
        case: Its load, method, step and duration.
        damping: One ratio for all modes, or one for each.
        model: The building.
        modes: Its modes.
        motions: By name, the records that the case uses.
        record_set: If the case runs a set, that set. Then no working is written here, only warnings and self-checks.
        member: Which of the set's motions to run, from 0.
    """
    if record_set:
        grounds = {d: GroundInput(of_set[member], 1.0) for d, of_set in record_set.motions.items()}
        label = f"{name}, {member + 1}"
    else:
        grounds = {str(d): GroundInput(motions[ground.record], ground.factor) for d, ground in case.ground.items()}
        label = name
    solved, accurate = _solve_case(name, case, damping, model, modes, grounds)
    peaks = HistoryPeaks(
        peak=solved.history.peak,
        estimates=_rule_estimates(solved),
        compared=compared_quantities(model),
        dt=solved.history.dt,
        points=solved.point_peaks,
        storey_rates=_storey_rates(solved),
    )

    sheet = Sheet("time_history")
    text = say(
        "The time-history analyses are linear, start from rest, and use the modal viscous damping. Their results are "
        "not reduced by $q$."
    )
    sheet.add(Assumption(text))
    if not record_set:
        work_case(sheet, solved)
    verdicts = tuple(f"drift.{d}.{name}" for d in model.directions)
    for warning in case_warnings(label, solved, accurate):
        sheet.add(Notice(warning, verdicts))
    self_checks(sheet, label, solved.problem, solved.history, case.method)

    if record_set:
        results = {"runs": {str(member + 1): _set_member_results(solved)}}
    else:
        results = _case_results(solved, peaks) | _work_estimates(sheet, name, peaks)
    return Output(peaks, {"time_history": {name: results}}, sheet.blocks)


def _solve_case(
    name: str,
    case: Case,
    damping: float | Sequence[float],
    model: StructuralModel,
    modes: ModalProperties,
    grounds: Mapping[str, GroundInput],
) -> tuple[SolvedCase, bool]:
    """Return the solved case, and False if a step that was left to be chosen could not be made fine enough."""
    count = mode_count(case.modes, modes.count, "time_history", name)
    omega = leading(modes.omega, count)
    zeta = modal_damping(damping, count, modes.count)
    shapes = modes.shapes[:, :count]
    _require_twisting_stiffness(name, case, model)
    loads = _loads(model, case, grounds)
    points = floor_points(model)
    problem = HistoryProblem(
        system=replace(model.system, operator=model.force_operator(q=1.0)),  # the displacements are not reduced
        omega=omega.value,
        damping=zeta.value,
        shapes=shapes,
        loads=loads,
        duration=case.duration or max(float(load.times[-1]) for load in loads),
        watched=watched_points(points, shapes, loads),
    )
    history, accurate = _solve(name, case, problem)
    solved = SolvedCase(
        name=name,
        case=case,
        model=model,
        modes=modes,
        grounds=grounds,
        omega=omega,
        zeta=zeta,
        problem=problem,
        history=history,
        points=points,
        point_peaks=floor_peaks(points, problem, history),
    )
    return solved, accurate


def _require_twisting_stiffness(name: str, case: Case, model: StructuralModel) -> None:
    system = model.system
    for storey in np.flatnonzero(case.force.get("torque", ())).tolist():
        if not system.patterns["torque"][~system.dofs.is_idle_rotation, storey].any():
            cause = f"floor {storey + 1} cannot carry a torque: nothing holds it against turning about z."
            hint = "Give its members a torsion constant J, or take the torque off."
            raise InputError(Fault(cause, hint, ("time_history", name, "force", "torque")))


def _loads(model: StructuralModel, case: Case, grounds: Mapping[str, GroundInput]) -> list[TimeLoad]:
    """Return one load for each direction in which the ground moves, or else the one load of the floor forces."""
    system = model.system
    if not grounds:
        forces = [system.patterns[kind] @ np.array(values) for kind, values in case.force.items()]
        times, values = np.array(case.function).T
        return [TimeLoad(forces=np.sum(forces, axis=0), times=times, values=values)]
    return [
        TimeLoad(
            forces=-system.dofs.mass * system.influence(direction),
            times=ground.motion.times,
            values=ground.factor * ground.motion.acceleration,
            ground=direction,
        )
        for direction, ground in grounds.items()
    ]


def _solve(name: str, case: Case, problem: HistoryProblem) -> tuple[ModalHistory, bool]:
    """Solve at the case's step or at a chosen one. Refuse a step that is unstable, or too many steps."""
    count = len(problem.omega)
    shortest_period = 2 * np.pi / problem.omega[-1]
    stable = stable_step(case.method, shortest_period)
    key = ("time_history", name)
    if case.dt and case.dt >= stable:
        cause = (
            f"a step of {case.dt:g} s is unstable with {case.method}: mode {count}, of period {shortest_period:.4g} s, "
            f"needs a step below {stable:.4g} s."
        )
        digits = 3 - int(np.floor(np.log10(stable)))
        safe_step = np.floor(stable * 0.999 * 10**digits) / 10**digits
        hint = f"Use dt: {safe_step:g} or less, fewer modes, or method: exact."
        raise InputError(Fault(cause, hint, (*key, "dt")))

    most_steps = min(limits.TIME_STEPS, MOST_MODAL_STEPS // count)
    steps = problem.steps(case.dt or min(stable / 2, problem.duration))
    if steps > most_steps:
        cause = (
            f"{steps} steps of {count} modes are beyond the limits of {limits.TIME_STEPS} steps and "
            f"{MOST_MODAL_STEPS} modes × steps."
        )
        raise InputError(Fault(cause, "Use a longer step, a shorter duration, fewer modes, or method: exact.", key))
    if case.dt:
        return solve(problem, case.dt, case.method), True
    return solve_to_one_per_cent(problem, case.method, most_steps)


def _rule_estimates(solved: SolvedCase) -> dict[str, Response]:
    """Return each rule's estimate of the peaks, from the records' own spectra. A case of floor forces has none."""
    if not solved.grounds:
        return {}
    problem = solved.problem
    history = solved.history
    operator = problem.system.operator
    rho = correlation_matrix(solved.omega, solved.zeta)
    by_direction: list[Matrix] = []  # each [quantity, rule]
    for load, function, spectrum in zip(problem.loads, history.functions, history.oscillator_peaks, strict=True):
        if solved.case.method != "exact":  # a record's spectrum does not depend on how the building is stepped
            spectrum = peaks_of(integrate(problem.omega, problem.damping, function, history.dt).displacement)
        modal_peaks = problem.shapes * (load.forces @ problem.shapes * spectrum)
        by_direction.append(operator.summarise_rows(modal_peaks, lambda rows: combine(rows, rho)))
    # The directions add for ABS, and otherwise combine by SRSS.
    added = np.sum(by_direction, axis=0)
    by_srss = np.sqrt(np.sum(np.square(by_direction), axis=0))
    estimates = {}
    for i, rule in enumerate(RULES):
        values = added[:, i] if rule == "abs" else by_srss[:, i]
        estimates[rule] = Response(operator.layout, values.copy(), signed=False)
    return estimates


def _storey_rates(solved: SolvedCase) -> PointPeaks:
    """Return the storeys' peak velocities and total accelerations."""
    rates: PointPeaks = {"velocity": {}, "acceleration": {}}
    for quantity in floor_quantities(solved.model.system):
        motion = floor_motion(solved.problem, solved.history, quantity)
        rates["velocity"][quantity] = peaks_of(motion.velocity)
        rates["acceleration"][quantity] = peaks_of(motion.acceleration)
    return rates


def _set_member_results(solved: SolvedCase) -> dict[str, Any]:
    """Return the results of one motion of a set. They leave out the members, which the set's summary has."""
    peak = solved.history.peak
    return {
        "dt": solved.history.dt,
        "duration": solved.problem.duration,
        "peak": {quantity: peak[quantity] for quantity in peak.layout.quantities},
        "top": top_results(solved.points, solved.point_peaks),
    }


def _case_results(solved: SolvedCase, peaks: HistoryPeaks) -> dict[str, Any]:
    problem = solved.problem
    results: dict[str, Any] = {"dt": peaks.dt, "duration": problem.duration, "peak": peaks.peak}
    results |= peaks.storey_rates
    results |= floor_results(solved.points, solved.point_peaks)
    if solved.case.method == "exact":
        results["coefficients"] = exact_coefficients(problem.omega, problem.damping, peaks.dt)
    if solved.case.step_table:
        results["steps"] = _step_results(problem, solved.history)
    return results


def _step_results(problem: HistoryProblem, history: ModalHistory) -> dict[str, Any]:
    """Return the modal coordinates and the storeys' motion at every step."""
    steps = {"time": history.time, "eta": history.motion.displacement, "eta_dot": history.motion.velocity}
    for quantity in floor_quantities(problem.system):
        motion = floor_motion(problem, history, quantity)
        steps[quantity] = motion.displacement
        steps[f"{quantity}_dot"] = motion.velocity
        steps[f"{quantity}_ddot"] = motion.acceleration
    return steps


def _work_estimates(sheet: Sheet, name: str, peaks: HistoryPeaks) -> dict[str, Any]:
    """Write the rules' estimates beside the peaks, if the case has any, and return their results."""
    if not peaks.estimates:
        return {}
    with sheet.aside():
        ratios = work_ratios(sheet, name, peaks.peak, peaks.estimates, peaks.compared)
    for rule, response in peaks.estimates.items():
        caption = say("Case {name}: estimate by {rule}", name=name, rule=rule.upper())
        response_tables(sheet, f"history-{name}-{rule}", caption, response, [f"history-{name}-modes"], printed=False)
    return {"rsa": peaks.estimates, "ratios": ratios}
