"""A time history's self-checks: an upper bound on its peaks, and a second solution by direct integration."""

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.dynamics.direct import integrate_coupled
from quakecalc.dynamics.history import HistoryProblem, ModalHistory, peaks_of
from quakecalc.dynamics.stepping import integrate
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, relative

_LARGE_MODEL = 200  # DOFs with mass; beyond this the matrix exponential takes too long


def self_checks(sheet: Sheet, name: str, problem: HistoryProblem, history: ModalHistory, method: str) -> None:
    """Write both self-checks of the case called `name`. One that fails stops the build."""
    load_factors = np.array([load.forces @ problem.shapes for load in problem.loads])
    text = say("Case {name}: no peak response exceeds the sum of the modal peaks (ABS)", name=name)
    sheet.self_check(f"abs_bound.{name}", text, _excess_over_abs(problem, history, load_factors), 1e-9)

    scheme, samples = _direct_scheme(problem, history, method)
    residual = _direct_integration_residual(problem, history, method, scheme, load_factors, samples)
    steps = samples - 1
    text = say(
        "Case {name}: direct integration of the coupled equations gives the same response over the first {steps} time "
        "steps",
        name=name,
        steps=steps,
    )
    # Round-off in the stiffness shifts the period, and the shift in phase grows with time.
    phase_shift = problem.system.round_off * problem.omega[0] * steps * history.dt
    sheet.self_check(f"direct_integration.{name}", text, residual, float(np.clip(phase_shift, 1e-5, 1e-3)))


def _excess_over_abs(problem: HistoryProblem, history: ModalHistory, load_factors: Matrix) -> float:
    """Return the largest share by which a peak exceeds the sum of its modal peaks. The factors are [load, mode]."""
    modal_bounds = (np.abs(load_factors) * history.oscillator_peaks).sum(axis=0)
    static_bounds = peaks_of(history.coordinates[len(modal_bounds) :])
    bounds = np.append(modal_bounds, static_bounds)
    upper = problem.system.operator.summarise_rows(history.basis, lambda rows: np.abs(rows) @ bounds)
    scales = upper.clip(min=1e-12 * upper.max() or 1.0)
    excess = (history.peak.values - upper) / scales
    return max(float(excess.max()), 0.0)


def _modes_are_cut_off(problem: HistoryProblem) -> bool:
    return len(problem.omega) < len(problem.system.dynamic_dofs)


def _direct_scheme(problem: HistoryProblem, history: ModalHistory, method: str) -> tuple[str, int]:
    """Return the method of the direct integration, and the number of samples that it can afford."""
    if len(problem.system.dynamic_dofs) > _LARGE_MODEL:
        return "newmark_average", min(len(history.time), 200)
    if method == "exact":
        return "exact", min(len(history.time), 20_000)
    # Modes that were cut off may be unstable at this step.
    scheme = "newmark_average" if _modes_are_cut_off(problem) else method
    return scheme, min(len(history.time), 5000)


def _direct_integration_residual(
    problem: HistoryProblem, history: ModalHistory, method: str, scheme: str, load_factors: Matrix, samples: int
) -> float:
    """Return the relative difference between the modal and the direct displacements over the first samples."""
    system = problem.system
    functions = history.functions[:, :samples]
    modal_load = load_factors.T @ functions
    modal_damping = 2 * problem.damping * problem.omega
    eta = history.motion.displacement[:, :samples]
    if scheme != method:  # so that both solutions have the same scheme's error
        eta = integrate(problem.omega, problem.damping, modal_load, history.dt, scheme).displacement

    if system.is_sparse:  # too large to step whole: its stiffness is taken within the shapes that were found
        stiffness = problem.shapes.T @ (system.stiffness @ problem.shapes)
        unit_masses = np.ones(len(eta))
        direct = integrate_coupled(unit_masses, np.diag(modal_damping), stiffness, modal_load.T, history.dt, scheme)
        return relative(direct - eta.T, direct)

    mass = system.dofs.mass[system.dynamic_dofs]
    shapes = problem.shapes[system.dynamic_dofs]
    inertia = mass[:, None] * shapes
    stiffness, recovery = system.condensed()
    damping = inertia * modal_damping @ inertia.T
    if _modes_are_cut_off(problem):  # only the part of the load that the modes used can take
        load = modal_load.T @ inertia.T
    else:
        condensed_forces = np.array([one.forces for one in problem.loads]) @ recovery
        load = functions.T @ condensed_forces
    direct = integrate_coupled(mass, damping, stiffness, load, history.dt, scheme)
    return relative(direct - (shapes @ eta).T, direct)
