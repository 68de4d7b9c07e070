"""Oscillator stepping against Chopra's tables, closed forms and SciPy."""

import math

import numpy as np
import pytest
from scipy.linalg import expm

from quakecalc.dynamics.stepping import METHODS, exact_coefficients, integrate, stable_step

# A. K. Chopra, Dynamics of Structures, 4th ed. (2012), Examples 5.1 to 5.4.
HALF_SINE = {
    "exact": [0, 0.0318, 0.2274, 0.6336, 1.1339, 1.4896, 1.448, 0.9037, 0.0579, -0.7577, -1.2432],
    "newmark_average": [0, 0.0437, 0.2326, 0.6121, 1.0825, 1.4309, 1.4231, 0.9622, 0.1908, -0.6044, -1.1442],
    "newmark_linear": [0, 0.03, 0.2193, 0.6166, 1.113, 1.4782, 1.4625, 0.9514, 0.1273, -0.6954, -1.2208],
    "central_difference": [0, 0, 0.1914, 0.6293, 1.1825, 1.5808, 1.5412, 0.9141, -0.0247, -0.8968, -1.3726],
}


@pytest.mark.parametrize("method", METHODS)
def test_half_sine_pulse_matches_chopra(method):
    force = 10 * np.sin(np.pi * np.minimum(np.arange(11) / 6, 1))
    motion = integrate([math.sqrt(10 / 0.2533)], [0.05], force / 0.2533, 0.1, method)
    assert motion.displacement[0] == pytest.approx(HALF_SINE[method], abs=1.2e-4)


def test_coefficients_match_the_published_worked_example():
    # "Ogledni primjer", modal equation 1.
    printed = [0.96619334, 0.019670377, 0.000131909, 6.62666e-05, -3.3555642, 0.95591674, 0.009761613, 0.009908764]
    assert exact_coefficients([13.061], [0.02], 0.02)[0] == pytest.approx(printed, rel=5e-6)


@pytest.mark.parametrize("damping", [0, 0.05, 0.7, 0.999999])
@pytest.mark.parametrize("angle", [1e-5, 1e-3, 0.1, 0.999, 1.001, 30])
def test_coefficients_match_scipy_matrix_exponential(angle, damping):
    system = np.array([[0, 1, 0, 0], [-(angle**2), -2 * damping * angle, 1, 0], [0, 0, 0, 1], [0, 0, 0, 0]])
    step = expm(system)[:2]
    step[:, 2] -= step[:, 3]
    assert exact_coefficients([angle], [damping], 1.0)[0] == pytest.approx(step.ravel(), rel=1e-10, abs=1e-15)


@pytest.mark.parametrize("angle", [1e-5, 1e-2, 3, 1e4])
def test_sudden_load_matches_closed_form(angle):
    omega, time = angle / 0.01, np.arange(5000) * 0.01
    motion = integrate([omega], [0], np.ones(5000), 0.01)
    displacement = 2 * (np.sin(omega * time / 2) / omega) ** 2
    assert motion.displacement[0] == pytest.approx(displacement, abs=1e-7 * displacement.max())
    assert motion.velocity[0] * omega == pytest.approx(np.sin(omega * time), abs=1e-7)
    assert motion.acceleration[0] == pytest.approx(np.cos(omega * time), abs=1e-7)


@pytest.mark.parametrize("steps", [1, 2, 15, 16, 17, 33, 49, 1000, 40_000])
def test_blocks_equal_the_plain_recurrence(steps):
    random = np.random.default_rng(steps)
    omega, damping, load = random.uniform(1, 400, 3), random.uniform(0, 0.2, 3), random.normal(size=(3, steps))
    rows = exact_coefficients(omega, damping, 0.01).reshape(3, 2, 4)
    states = np.zeros((3, 2, steps))
    for i in range(steps - 1):
        states[:, :, i + 1] = np.einsum("nij,nj->ni", rows, np.hstack([states[:, :, i], load[:, i : i + 2]]))
    motion = integrate(omega, damping, load, 0.01)
    np.testing.assert_allclose(motion.displacement, states[:, 0], rtol=0, atol=1e-14)
    np.testing.assert_allclose(motion.velocity, states[:, 1], rtol=0, atol=1e-12)


@pytest.mark.parametrize("method", METHODS[1:])
def test_approximate_methods_converge_at_second_order(method):
    def error(steps):
        time = np.linspace(0, 2, steps + 1)
        motions = [integrate([7], [0.1], 1 - time, 2 / steps, name) for name in (method, "exact")]
        return abs(motions[0].displacement - motions[1].displacement).max()

    assert error(200) / error(400) == pytest.approx(4, rel=0.02)


@pytest.mark.parametrize(("method", "ratio"), [("central_difference", 0.318), ("newmark_linear", 0.551)])
def test_stable_step_is_chopras_and_is_where_growth_starts(method, ratio):
    limit = stable_step(method, 1.0)
    assert limit == pytest.approx(ratio, abs=5e-4)
    below, above = (integrate([2 * np.pi], [0.05], np.ones(400), limit * f, method) for f in (0.99, 1.01))
    assert abs(below.displacement).max() < 1 < abs(above.displacement).max()


def test_unconditionally_stable_methods():
    assert stable_step("exact", 0.1) == stable_step("newmark_average", 0.1) == math.inf
    # Average acceleration conserves energy, so a sudden load never gives more than twice the static value.
    motion = integrate([1e6], [0], np.ones(5000), 0.01, "newmark_average")
    assert motion.displacement.max() * 1e12 == pytest.approx(2, rel=1e-6)


def test_a_load_for_other_oscillators_is_not_broadcast():
    with pytest.raises(ValueError, match="does not fit"):
        integrate([1, 2, 3], [0, 0, 0], np.ones((2, 10)), 0.01)
