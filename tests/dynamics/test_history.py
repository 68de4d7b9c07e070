"""Time histories against SciPy's lsim on the coupled equations, and against closed forms."""

import re
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from scipy import linalg, signal

from quakecalc import InputError, read_record
from support.building import ELCENTRO, E, G, analyse, grid, project

METHODS = ("exact", "newmark_average", "newmark_linear", "central_difference")
MASS, SPRINGS = np.array([60.0, 50.0, 30.0]), np.array([9e4, 6e4, 2e4])
DRIFT = np.eye(3) - np.eye(3, k=-1)
K = DRIFT.T @ np.diag(SPRINGS) @ DRIFT
FORCES = np.array([50.0, -20.0, 75.0])
RECORDS = {"quake": {"file": str(ELCENTRO), "unit": "g"}}
PULSES = {
    "jump at the start": ([[0, 1], [0.5, 0]], 1.0),
    "jumps at both ends": ([[0, 1], [0.13, 1]], 1.0),
    "short and late": ([[0, 0], [0.3, 0], [0.301, 1], [0.307, -0.5]], 0.8),
    "awkward times": ([[0, 0], [0.0314159, 1], [0.2718282, 0.7]], 0.9),
    "ends while rising": ([[0, 0], [1, 1]], 0.0313),
    "let go after a slow rise": ([[0, 0], [1.5, 1]], 2.0),
}


def shear_building(case, damping=0.05, **blocks):
    structure = {"type": "shear", "stiffness": SPRINGS}
    return project(structure, [(3, m) for m in MASS], time_history={"case": case}, damping=damping, **blocks)


def history(data):
    return analyse(data)["time_history"]["case"]


def coupled(mass, stiffness, damping):
    """From forces to displacements, velocities and accelerations."""
    squares, shapes = linalg.eigh(stiffness, np.diag(mass))
    inertia, one = mass[:, None] * shapes, np.eye(len(mass))
    viscous = inertia * (2 * np.asarray(damping) * np.sqrt(squares)) @ inertia.T
    rates = np.block([[0 * one, one], [-stiffness / mass[:, None], -viscous / mass[:, None]]])
    push = np.vstack([0 * one, one / mass])
    return rates, push, np.vstack([np.eye(len(rates)), rates[len(mass) :]]), np.vstack([0 * push, one / mass])


def continuous(system, forces, function, duration):
    """lsim from point to point of the load, so that jumps are exact. Returns u, v, a as [time, freedom]."""
    pieces = [*pairwise(function), ((function[-1][0], 0), (1e9, 0))]
    state, outputs = None, []
    for (start, first), (end, last) in pieces:
        if start < duration:
            time = np.linspace(0, min(end, duration) - start, 1500)
            load = np.outer(first + (last - first) * time / (end - start), forces)
            _, output, states = signal.lsim(system, load, time, state)
            state, outputs = states[-1], [*outputs, output]
    return np.hsplit(np.vstack(outputs), 3)


def peak(values):
    return np.abs(values).max(axis=0)


def assert_peaks(found, u, v, a, rtol):
    expected = {"ux": u, "drift_x": u @ DRIFT.T, "shear_x": u @ DRIFT.T * SPRINGS, "force_x": u @ K}
    pairs = [(found["peak"][name], values) for name, values in expected.items()]
    for got, values in [*pairs, (found["velocity"]["ux"], v), (found["acceleration"]["ux"], a)]:
        np.testing.assert_allclose(got, peak(values), rtol=rtol, atol=rtol * 0.01 * peak(values).max())


@cache
def under_pulse(name, damping):
    return continuous(coupled(MASS, K, damping), FORCES, *PULSES[name])


@cache
def under_elcentro(parts):
    record = read_record(ELCENTRO)
    time = np.arange(400 * parts + 1) * record.dt / parts
    ground = np.interp(time, np.arange(len(record.acceleration)) * record.dt, record.acceleration)
    ground *= 9.81 / 9.80665  # a project's g is its gravity
    u, v, a = np.hsplit(signal.lsim(coupled(MASS, K, 0.02), -np.outer(ground, MASS), time)[1], 3)
    return u, v, a + ground[:, None]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", PULSES)
def test_the_chosen_step_gives_pulse_peaks_within_one_per_cent(name, method):
    function, duration = PULSES[name]
    damping = 0.0 if name == "jumps at both ends" else 0.05
    case = {"force": {"x": FORCES}, "function": function, "duration": duration, "method": method}
    found = history(shear_building(case, damping))
    assert_peaks(found, *under_pulse(name, damping), rtol=0.01)
    assert duration / found["dt"] < 100_000


@pytest.mark.parametrize("method", METHODS)
def test_the_chosen_step_gives_elcentro_peaks_within_one_per_cent(method):
    found = history(shear_building({"ground": {"x": "quake"}, "duration": 8, "method": method}, 0.02, records=RECORDS))
    assert_peaks(found, *under_elcentro(20), rtol=0.01)
    assert found["dt"] >= 0.0005


def test_the_exact_method_repeats_lsim_at_every_step():
    case = {"ground": {"x": "quake"}, "duration": 8, "dt": 0.02, "step_table": True}
    steps = history(shear_building(case, 0.02, records=RECORDS))["steps"]
    for name, expected in zip(("ux", "ux_dot", "ux_ddot"), under_elcentro(1), strict=True):
        np.testing.assert_allclose(steps[name], expected.T, atol=1e-10 * np.abs(expected).max())


@pytest.mark.parametrize("method", METHODS[1:])
def test_the_other_methods_converge_to_lsim_with_second_order(method):
    errors = []
    for parts in (10, 20):
        case = {"ground": {"x": "quake"}, "duration": 8, "dt": 0.02 / parts, "step_table": True, "method": method}
        steps = history(shear_building(case, 0.02, records=RECORDS))["steps"]
        found = [np.array(steps[name]).T[::parts] for name in ("ux", "ux_dot", "ux_ddot")]
        errors.append([np.abs(a - b).max() for a, b in zip(found, under_elcentro(1), strict=True)])
    np.testing.assert_allclose(np.divide(*errors), 4, rtol=0.03)


def test_force_in_y_and_torque_on_an_eccentric_floor_against_lsim():
    """One column, 1 m and 2 m off the mass centre: K by hand."""
    section = {"material": "concrete", "A": 1, "Iy": 0.02, "Iz": 0.01, "J": 0.03}
    storey = {"height": 3, "mass": 20, "centre": [1, 2], "polar_inertia": 90}
    arms = np.array([[1, 0, 2], [0, 1, -1], [0, 0, 1]])
    stiffness = arms.T @ np.diag([3 * E * 0.02 / 27, 3 * E * 0.01 / 27, G * 0.03 / 3]) @ arms
    function, damping = [[0, 0], [0.1, 1], [0.25, 0]], [0.02, 0.05, 0.1]
    case = {"force": {"y": [40], "torque": [-70]}, "function": function, "duration": 1}
    found = history(
        project(grid([0], [0]), [storey], {"column": section}, time_history={"case": case}, damping=damping)
    )
    u, v, a = continuous(coupled(np.array([20, 20, 90.0]), stiffness, damping), [0, 40, -70], function, 1)
    for part, names, expected in (
        ("peak", ("ux", "uy", "rz"), u),
        ("peak", ("shear_x", "shear_y", "torque"), u @ stiffness),
        ("velocity", ("ux", "uy", "rz"), v),
        ("acceleration", ("ux", "uy", "rz"), a),
    ):
        np.testing.assert_allclose([found[part][name][0] for name in names], peak(expected), rtol=0.01)


def test_a_sudden_force_on_a_massless_floor_in_closed_form():
    """The mass's spring overshoots to twice the force; the massless floor's follows the force at once."""
    case = {"force": {"x": [0, 10]}, "function": [[0, 1], [2, 1]], "duration": 1}
    structure = {"type": "shear", "stiffness": [1e4, 2e3]}
    results = analyse(project(structure, [(3, 20), (3, 0)], time_history={"case": case}, damping=0))
    found = results["time_history"]["case"]
    assert any("where there is no mass" in warning for warning in results["warnings"])
    np.testing.assert_allclose(found["peak"]["shear_x"], [20, 10], rtol=0.01)
    np.testing.assert_allclose(found["peak"]["ux"], [20 / 1e4, 20 / 1e4 + 10 / 2e3], rtol=0.01)


def test_one_mode_under_a_sudden_force_in_closed_form():
    case = {"force": {"x": FORCES}, "function": [[0, 1], [2, 1]], "duration": 1, "modes": 1}
    squares, shapes = linalg.eigh(K, np.diag(MASS))
    expected = 2 * shapes[:, 0] * (shapes[:, 0] @ FORCES) / squares[0]
    np.testing.assert_allclose(history(shear_building(case, 0))["peak"]["ux"], expected, rtol=0.01)


@pytest.mark.parametrize(("method", "share"), [("central_difference", 1 / np.pi), ("newmark_linear", 3**0.5 / np.pi)])
def test_an_unstable_step_is_refused_and_the_named_one_is_stable(method, share):
    """The limits are those of Chopra, Dynamics of Structures, 5.3 and 5.4."""
    limit = share * 2 * np.pi / np.sqrt(linalg.eigvalsh(K, np.diag(MASS))[-1])
    case = {"force": {"x": FORCES}, "function": [[0, 1], [0.5, 0]], "duration": 30, "method": method}
    with pytest.raises(InputError, match="unstable") as refusal:
        analyse(shear_building(case | {"dt": 1.001 * limit}))
    named = float(re.search(r"Use dt: ([\d.]+)", str(refusal.value))[1])
    assert 0.99 * limit < named < limit
    steps = history(shear_building(case | {"dt": named, "step_table": True}))["steps"]
    assert np.abs(steps["ux"])[:, -1].max() < 0.5 * np.abs(steps["ux"]).max()


def test_a_very_long_period_moves_as_a_free_mass():
    case = {"force": {"x": [10]}, "function": [[0, 1], [1, 1]], "duration": 1, "dt": 0.001}
    found = history(project({"type": "shear", "stiffness": 1e-5}, [(3, 50)], time_history={"case": case}))
    assert found["peak"]["ux"][0] == pytest.approx(10 / 50 / 2, rel=1e-4)


def test_a_torque_on_a_floor_that_nothing_holds_is_refused():
    section = {"material": "concrete", "A": 1, "Iy": 0.02, "Iz": 0.01, "J": 0}
    case = {"force": {"torque": [10]}, "function": [[0, 1], [1, 0]], "duration": 1}
    with pytest.raises(InputError, match="floor 1 cannot carry a torque"):
        analyse(project(grid([0], [0]), [(3, 20)], {"column": section}, time_history={"case": case}))
