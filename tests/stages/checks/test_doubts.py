"""When a check may not pass although its utilisation is low, by the rules of 4.3.2 and 4.4.2.2."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from quakecalc.stages.checks.doubts import _missing_torsion
from quakecalc.working.expr import var
from support.seismic import G, analysed, oscillator, site, status, table


@pytest.mark.parametrize(("theta", "verdict"), [(0.15, "pass"), (0.25, "not checked")])
def test_a_small_drift_does_not_pass_where_theta_is_beyond_the_analysis(tmp_path, theta, verdict):
    """θ = q P / (k h), with q = h = 3 and P = 100 g."""
    structure = {"type": "shear", "stiffness": [100 * G / theta]}
    results = analysed(tmp_path, oscillator(structure=structure, seismic=site(agR=0.5)))
    assert results["checks"]["x"]["theta"] == approx([theta])
    assert results["verdicts"]["drift.x"]["utilisation"] < 1
    assert status(results, "drift.x") == verdict


@pytest.mark.parametrize(
    ("widths", "in_doubt"),
    [([0, 8, 8, 8], False), ([8, 0, 8, 8], True), ([8, 8, 0, 8], True), ([8, 8, 8, 0], False), ([1, 1, 1, 1], False)],
    ids=["basement", "first floor above it", "light floor", "floor without mass", "narrow floors"],
)
def test_only_a_floor_with_mass_above_the_basement_needs_a_width_for_its_torque(widths, in_doubt):
    system = SimpleNamespace(layout=SimpleNamespace(spatial=True), widths={"x": np.full(4, 8), "y": np.array(widths)})
    masses = var("m_{j}", np.array([100, 100, 0.5, 0]), axes="j")
    model = SimpleNamespace(system=system, storey_masses=masses, storey_count=4, basement_count=1)
    reason = _missing_torsion(SimpleNamespace(accidental_eccentricity=0.05), model)
    assert (reason is not None) == in_doubt


def test_theta_beyond_the_analysis_in_one_direction_withholds_the_pass_in_both(tmp_path):
    """θ = q P / (k h) is 0.25 in y and 0.05 in x, with q = h = 3, P = 100 g and four columns."""
    results = analysed(tmp_path, table(kx=100 * G / 0.05 / 4, ky=100 * G / 0.25 / 4, seismic=site(agR="0.3 m/s2")))
    assert [results["checks"][d]["theta"][0] for d in "xy"] == approx([0.05, 0.25])
    assert results["verdicts"]["drift.x"]["utilisation"] < 1
    assert status(results, "drift.x") == "not checked"


@pytest.mark.parametrize("spatial", [False, True])
def test_only_a_spatial_model_needs_an_accidental_eccentricity(spatial):
    """A plane model has the factor δ of 4.3.3.2.4 in its place."""
    model = SimpleNamespace(system=SimpleNamespace(layout=SimpleNamespace(spatial=spatial)))
    reason = _missing_torsion(SimpleNamespace(accidental_eccentricity=0), model)
    assert (reason is not None) == spatial
