"""Regularity, the lateral force method and the modal rules, against closed forms worked in each test."""

import math

import numpy as np
import pytest
from pytest import approx

from quakecalc import InputError
from quakecalc.ec8.modal import sufficiency
from support.seismic import REGULAR, G, analysed, frame, oscillator, shear_building, site, status, table, warned

# The floor of `table` has K = 20 000 kN/m each way and Kθ = 10⁶ kNm, so r = √50 m and T = 0.444 s, on the plateau.
RADIUS = math.sqrt(50)


def test_torsional_radii_and_centre_of_stiffness(tmp_path):
    found = analysed(tmp_path, table(x=12, y=8, kx=4000, ky=9000, storey={"centre": [7, 3.5]}))["regularity"]
    twist = 4 * (4000 * 4**2 + 9000 * 6**2)
    assert found["centre_of_stiffness"][0] == approx([6, 4])
    assert found["e0x"] + found["e0y"] == approx([1, 0.5])
    assert found["rx"] + found["ry"] == approx([math.sqrt(twist / 36000), math.sqrt(twist / 16000)])
    assert found["ls"] == approx([math.sqrt((144 + 64) / 12)])


@pytest.mark.parametrize(
    ("shape", "regular"),
    [
        ({"storey": {"centre": [5 + 0.299 * RADIUS, 5]}}, True),
        ({"storey": {"centre": [5 + 0.301 * RADIUS, 5]}}, False),
        ({"storey": {"centre": [5, 5 - 0.301 * RADIUS]}}, False),
        ({"storey": {"polar_inertia": 4990}}, True),
        ({"storey": {"polar_inertia": 5010}}, False),
        ({"x": 40}, True),
        ({"x": 40.1}, False),
    ],
)
def test_the_numbers_overrule_a_declaration_of_regularity_in_plan(tmp_path, shape, regular):
    found = analysed(tmp_path, table(**shape, regularity=REGULAR))
    assert found["regularity"]["plan"] is regular
    assert warned(found, "treated as not regular") is not regular


@pytest.mark.parametrize(("declared", "verdict"), [(True, "pass"), (False, "fail"), (None, "not checked")])
def test_a_plane_model_needs_regularity_in_plan(tmp_path, declared, verdict):
    assert status(analysed(tmp_path, oscillator(regularity={"plan": declared})), "model") == verdict


def test_storey_ratios(tmp_path):
    storeys = [{"height": 3, "mass": mass} for mass in (100, 80, 20)]
    project = shear_building(storeys=3, structure={"type": "shear", "stiffness": [1e5, 2e5, 5e4]})
    found = analysed(tmp_path, project | {"storeys": storeys})["regularity"]
    assert found["mass_ratio"][1:] == approx([0.8, 0.25])
    assert found["stiffness_ratio_x"][1:] == approx([2, 0.25])


@pytest.mark.parametrize(
    ("period", "ground", "elevation", "applicable", "verdict"),
    [
        (1.6, "A", True, True, "pass"),
        (1.61, "A", True, False, "note"),
        (2.0, "D", True, True, "pass"),
        (2.01, "D", True, False, "note"),
        (0.4, "A", False, False, "note"),
        (0.4, "A", None, True, "not checked"),
    ],
)
def test_conditions_of_the_lateral_force_method(tmp_path, period, ground, elevation, applicable, verdict):
    found = analysed(tmp_path, oscillator(period, seismic=site(ground=ground), regularity={"elevation": elevation}))
    assert (found["lateral_force"]["x"]["applicable"], status(found, "lateral_force.x")) == (applicable, verdict)


@pytest.mark.parametrize(("period", "verdict"), [(2.0, "pass"), (2.1, "note")])
def test_the_method_needs_both_periods_to_be_short(tmp_path, period, verdict):
    found = analysed(tmp_path, table(lateral_force={"period": {"y": period}}, regularity=REGULAR))
    assert status(found, "lateral_force.x") == verdict


@pytest.mark.parametrize(("storeys", "period", "correction"), [(3, 1.0, 0.85), (3, 1.01, 1), (2, 1.0, 1)])
def test_base_shear(tmp_path, storeys, period, correction):
    found = analysed(tmp_path, shear_building(storeys, lateral_force={"period": period}))["lateral_force"]["x"]
    assert found["base_shear"] == approx(100 * storeys * correction / period)


@pytest.mark.parametrize("distribution", ["height", "mode"])
def test_distributions_and_the_one_mass_system(tmp_path, distribution):
    """A uniform shear building's first mode is sin(j π / (2 n + 1))."""
    found = analysed(tmp_path, shear_building(lateral_force={"distribution": distribution}))["lateral_force"]["x"]
    z, mode = np.array([3, 6, 9]), np.sin(np.array([1, 2, 3]) * math.pi / 7)
    shape, mass = z if distribution == "height" else mode, 100 * mode.sum() ** 2 / (mode @ mode)
    assert found["response"]["force_x"] == approx(510 * shape / shape.sum())
    stiffness = mass * 4 * 2000 * math.sin(math.pi / 14) ** 2
    assert found["one_mass"] == approx({"mass": mass, "stiffness": stiffness, "height": z @ mode / mode.sum()})


def test_period_estimates(tmp_path):
    found = analysed(tmp_path, shear_building())["lateral_force"]["x"]["estimates"]
    sway, power = np.array([3, 5, 6]) * 100 * G / 2e5, 9**0.75
    assert found == approx(
        {
            "modal": math.pi / math.sqrt(2000) / math.sin(math.pi / 14),
            "steel_frame": 0.085 * power, "concrete_frame": 0.075 * power, "other": 0.05 * power,
            "displacement": 2 * math.sqrt(sway[-1]), "rayleigh": 2 * math.pi * math.sqrt(sway @ sway / G / sway.sum()),
            "frame_rule": 0.061 * power, "storey_rule_low": 0.18, "storey_rule_high": 0.27,
        }
    )  # fmt: skip


@pytest.mark.parametrize(("storeys", "ratio"), [(3, 5 / 9), (1, 0.9)])
def test_period_estimates_for_walls(tmp_path, storeys, ratio):
    found = analysed(tmp_path, frame(storeys, walls=["AB"]))["lateral_force"]["x"]["estimates"]
    assert found["walls"] == approx(0.075 / math.sqrt(0.2 + ratio**2) * (3 * storeys) ** 0.75)
    assert found["wall_rule"] == approx(0.09 * 3 * storeys / math.sqrt(10))


def test_an_estimate_outside_its_range(tmp_path):
    for storeys, warns in ((13, False), (14, True)):
        assert warned(analysed(tmp_path, shear_building(storeys, lateral_force={"period": "other"})), "40 m") is warns
    with pytest.raises(InputError, match="needs walls"):
        analysed(tmp_path, shear_building(lateral_force={"period": "walls"}))


@pytest.mark.parametrize(
    ("two_models", "infills", "static", "modal"),
    [(False, False, 1.3, 1.6), (True, False, 1.6, 1.6), (False, True, 1.6, 2.2), (True, True, 2.2, 2.2)],
)
def test_accidental_torsion_of_a_plane_model(tmp_path, two_models, infills, static, modal):
    rsa = {"plane_torsion": {"distance": 10, "span": 20, "two_models": two_models}}
    found = analysed(tmp_path, oscillator(rsa=rsa, regularity={"infills_irregular": infills}))
    lateral = found["lateral_force"]["x"]
    assert lateral["delta"] == approx(static)
    assert lateral["response"]["shear_x"] + lateral["with_torsion"]["shear_x"] == approx([200, 200 * static])
    assert found["rsa"]["design"]["shear_x"] == approx([200 * modal])


@pytest.mark.parametrize(("infills", "share"), [(False, 0.05), (True, 0.1)])
@pytest.mark.parametrize("rule", ["srss", "100-30"])
def test_accidental_torques_and_directions(tmp_path, infills, share, rule):
    project = table(x=16, rsa={"directions": rule}, regularity={"infills_irregular": infills})
    found = analysed(tmp_path, project)["rsa"]
    x, y = share * 10 * 200, share * 16 * 200
    assert np.abs(found["x"]["torsion"]["torque"] + found["y"]["torsion"]["torque"]) == approx([x, y])
    assert found["design"]["torque"] == approx([math.hypot(x, y) if rule == "srss" else y + 0.3 * x])
    lever = 5000 * 5 / (4 * 5000 * (25 + 64))  # a column's shear in x under a unit torque
    own, other = 50 + x * lever, y * lever
    expected = math.hypot(own, other) if rule == "srss" else own + 0.3 * other
    assert found["design"]["members"]["C-A1-1"]["Vz"][0] == approx(expected)


@pytest.mark.parametrize(("share", "warns"), [(0, True), (0.049, True), (0.05, False)])
def test_less_eccentricity_than_the_code_asks_for_warns(tmp_path, share, warns):
    assert warned(analysed(tmp_path, table(rsa={"accidental_eccentricity": share})), "less than the 0.05") is warns


@pytest.mark.parametrize(
    ("ratios", "used", "last", "storeys", "met"),
    [
        ([0.9, 0.1], 1, 1, 9, (True, False, False)),
        ([0.899, 0.051, 0.05], 1, 1, 9, (False, False, False)),
        ([0.85, 0.05, 0.05, 0.05], 1, 1, 9, (False, True, False)),
        ([0.1] * 10, 6, 0.2, 4, (False, False, True)),
        ([0.1] * 10, 6, 0.201, 4, (False, False, False)),
        ([0.1] * 10, 6, 0.2, 5, (False, False, False)),
    ],
)
def test_enough_modes(ratios, used, last, storeys, met):
    found = sufficiency(np.array(ratios), np.full(len(ratios), last), used, storeys, spatial=True)
    assert (found.reaches_90, found.includes_all_above_5, found.meets_fallback, found.enough) == (*met, any(met))


def test_the_fallback_on_modes_is_for_spatial_models_only():
    assert not sufficiency(np.full(10, 0.1), np.full(10, 0.2), 6, 4, spatial=False).enough


@pytest.mark.parametrize(("storeys", "verdict"), [(3, "pass"), (4, "fail")])  # mode 1 has 91.4 % and 89.3 %
def test_one_mode_of_a_uniform_shear_building(tmp_path, storeys, verdict):
    found = analysed(tmp_path, shear_building(storeys, rsa={"modes": 1}))
    assert status(found, "modes.x") == verdict
    assert warned(found, "Too few modes") is (verdict == "fail")


@pytest.mark.parametrize(("ratio", "rule", "warns"), [(0.899, "srss", False), (0.901, "srss", True), (1, "cqc", False)])
def test_srss_with_close_periods_warns(tmp_path, ratio, rule, warns):
    found = analysed(tmp_path, table(ky=5000 / ratio**2, rsa={"combination": rule}))
    assert warned(found, "SRSS is not permitted") is warns


def test_missing_mass(tmp_path):
    """Two equal storeys: mode 1 has 1/2 + 1/√5 of the mass. The table makes every ordinate 2 m/s²."""
    rsa = {"modes": 1, "missing_mass": True, "spectrum": {"table": [[0, 2], [4, 2]], "unit": "m/s2"}}
    found, share = analysed(tmp_path, shear_building(2, rsa=rsa)), 0.5 + 1 / math.sqrt(5)
    assert found["rsa"]["design"]["shear_x"][0] == approx(400 * math.hypot(share, 1 - share))
    assert warned(found, "instead of the EN 1998-1 spectrum")
