"""Spectrum analysis against SciPy's eigh with the textbook formulas written out."""

import numpy as np
import pytest
from scipy import integrate, linalg, signal

from quakecalc import InputError, read_record
from support.building import ELCENTRO, FLAT, analyse, grid, project

MASS, SPRINGS = np.array([80.0, 60.0, 1.0]), np.array([9e4, 6e4, 550])  # the light top is tuned to the building
DRIFT = np.eye(3) - np.eye(3, k=-1)
SQUARES, SHAPES = linalg.eigh(DRIFT.T @ np.diag(SPRINGS) @ DRIFT, np.diag(MASS))
OMEGA = np.sqrt(SQUARES)


def rsa(**blocks):
    return analyse(project({"type": "shear", "stiffness": SPRINGS}, [(3, m) for m in MASS], **blocks))["rsa"]["x"]


def modal_shears(sa):
    return SPRINGS[:, None] * DRIFT @ SHAPES * (MASS @ SHAPES) * sa / SQUARES


def test_cqc_with_unequal_damping_against_the_white_noise_integral():
    zeta = np.array([0.02, 0.1, 0.05])

    def products(w):
        transfer = 1 / (SQUARES - w**2 + 2j * zeta * OMEGA * w)
        return np.outer(transfer, transfer.conj()).real

    covariance = integrate.quad_vec(products, 0, 1e5, points=OMEGA, epsrel=1e-10)[0]
    rho, shears = covariance / np.sqrt(np.outer(*[np.diag(covariance)] * 2)), modal_shears(1)
    assert rho[0, 1] > 0.2
    expected = np.sqrt(np.einsum("jm,mn,jn->j", shears, rho, shears))
    np.testing.assert_allclose(rsa(damping=zeta)["cqc"]["shear_x"], expected, rtol=1e-7)


def test_without_damping_cqc_is_srss():
    np.testing.assert_allclose(rsa(damping=0)["cqc"]["shear_x"], np.linalg.norm(modal_shears(1), axis=1))


def test_without_damping_equal_periods_still_move_as_one():
    data = project(grid([0, 6], [0, 6]), [(3, 50)], {"column": {"material": "concrete", "d": 0.5}}, damping=0)
    found = analyse(data)["rsa"]["y"]["cqc"]
    assert [found["shear_x"][0], found["shear_y"][0]] == pytest.approx([0, 50], abs=1e-9)


def test_a_table_in_g_with_two_modes():
    table = np.array([[0, 0.2], [0.15, 0.6], [0.28, 0.5], [2, 0.1]])
    found = rsa(rsa={"spectrum": {"table": table, "unit": "g"}, "modes": 2})
    shears = modal_shears(9.81 * np.interp(2 * np.pi / OMEGA, *table.T))[:, :2]
    np.testing.assert_allclose([mode["shear_x"] for mode in found["modal"]], shears.T)
    np.testing.assert_allclose(found["abs"]["shear_x"], np.abs(shears).sum(axis=1))
    np.testing.assert_allclose(found["srss"]["drift_x"], np.linalg.norm(shears, axis=1) / SPRINGS)


def test_the_missing_mass_is_the_static_rest():
    found = rsa(rsa=FLAT | {"modes": 1, "missing_mass": True})
    first = modal_shears(1)[:, 0]
    np.testing.assert_allclose(found["srss"]["shear_x"], np.hypot(first, [141, 61, 1] - first))


def test_a_records_spectrum_at_each_modes_damping_against_lsim():
    zeta, record = [0.02, 0.1, 0.0], read_record(ELCENTRO)
    found = rsa(rsa={"spectrum": {"record": "quake"}}, records={"quake": str(ELCENTRO)}, damping=zeta)
    time = np.arange((len(record.acceleration) - 1) * 16 + 1) * record.dt / 16
    ground = np.interp(time, time[::16], record.acceleration) * 9.81 / 9.80665
    peaks = [
        np.abs(signal.lsim(([w**2], [1, 2 * z * w, w**2]), ground, time)[1]).max()
        for w, z in zip(OMEGA, zeta, strict=True)
    ]
    np.testing.assert_allclose(found["sa"], peaks, rtol=0.002)


@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        ({"rsa": FLAT | {"modes": 4}}, "has only 3"),
        ({"damping": [0.05, 0.05]}, "2 damping ratios"),
        ({"rsa": {"spectrum": {"table": [[0, 1], [0.2, 1]], "unit": "g"}}}, "spectrum ends at 0.2 s"),
    ],
)
def test_refusals(blocks, words):
    with pytest.raises(InputError, match=words):
        rsa(**blocks)
