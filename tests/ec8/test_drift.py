"""Where the drift is judged, the cap on displacements, and topography. Closed forms, and OpenSeesPy."""

import math

import numpy as np
import pytest
from pytest import approx

from support.building import analyse, project, typed_grid
from support.seismic import G, analysed, frame, noise, oscillator, record, site, status, table, warned


@pytest.mark.parametrize(("at", "verdict"), [("worst", "fail"), ("centre", "not checked")])
def test_a_corner_over_the_limit(tmp_path, at, verdict):
    """The centre is on the limit, at 0.03 m. Each accidental torque adds 0.0015 m at an edge."""
    found = analysed(tmp_path, table(checks={"drift_at": at}))
    drift = found["verdicts"]["drift.x"]
    assert found["checks"]["x"]["drift_utilisation"] == approx([1])
    assert drift["utilisation"] == approx(math.hypot(0.0315, 0.0015) / 0.03 if at == "worst" else 1)
    assert any("exceeds the limit" in text for text in drift["warnings"]) is (at == "centre")
    assert drift["status"] == verdict  # its concrete is uncracked


def sloping(**blocks):
    """A plane frame whose last column is half as high."""
    building = frame(1, **blocks)
    building["structure"] |= {"nodes": {"S": [10, 1.5]}, "supports": {"S": "fixed"}}
    building["structure"]["members"] = {"C-C-1": {"nodes": ["S", "C-1"], "section": "c"}}
    return building


@pytest.mark.slow
def test_a_short_column_drifts_over_its_own_height(tmp_path):
    records = {name: record(tmp_path, name, noise(seed)) for seed, name in enumerate("abc")}
    sets = {"records": records, "record_sets": {"s": {"x": list("abc")}}, "time_history": {"t": {"set": "s"}}}
    found = analysed(tmp_path, sloping(**sets))
    checks = found["checks"]["x"]
    for id, results in (("drift.x", checks), ("drift.x.t", checks["sets"]["t"])):
        assert results["worst_column"] == ["C-C-1"]
        assert results["worst_column_drift_ratio"] == approx([2 * results["drift_ratio"][0]])
        assert found["verdicts"][id]["utilisation"] == approx(2 * results["drift_ratio"][0] / 0.005)


def corner_drift(data, storey, below, at, centres, height):
    """ν q dr / h in x at the ordinate `at`, from OpenSeesPy's modes by CQC, the two directions by SRSS."""
    from support.peers.opensees_frame import Frame

    periods, modal = Frame(data).solve()
    T, r = periods, periods[:, None] / periods
    rho = 0.02 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 0.01 * r * (1 + r) ** 2)
    Sd = 1.2 * data["seismic"]["agR"] * np.where(T < 0.15, 2 / 3 + T / 0.9, 2.5 / 3 * np.minimum(1, 0.5 / T))
    squares = 0.0
    for found in modal.values():
        moved = found["ux",] - found["rz",] * (at - np.array(centres))
        drift = Sd * (moved[:, storey] - (moved[:, below] if below is not None else 0))
        squares += drift @ rho @ drift
    return 0.5 * 3 * math.sqrt(squares) / height


def test_a_setback_building_against_opensees():
    structure = typed_grid([0, 6], [0, 5, 10], [3] * 4, lambda name: "3-" in name and name[-1] in "34")
    data = project(structure, [(3, 80)] * 2 + [(3, 40)] * 2, seismic=site(), rsa={"accidental_eccentricity": 0})
    found = analyse(data | {"regularity": {"plan": True, "elevation": True}})
    expected = [
        max(corner_drift(data, j, j - 1 if j else None, y, [5, 5, 2.5, 2.5], 3) for y in (0, 10 if j < 2 else 5))
        for j in range(4)
    ]
    assert found["checks"]["x"]["worst_column_drift_ratio"] == approx(expected, rel=1e-6)
    assert found["verdicts"]["drift.x"]["utilisation"] == approx(max(expected) / 0.005, rel=1e-6)
    setback = {"storey": 3, "direction": "y", "kind": "unsymmetric", "depth": 5, "dimension": 10, "utilisation": 5}
    assert (found["regularity"]["elevation"], found["regularity"]["setbacks"]) == (False, [approx(setback)])


def test_short_columns_on_one_side_against_opensees():
    """The building of traps/short-columns.yaml. Action in y twists it, which adds to the corner's drift in x."""
    structure = typed_grid([0, 5, 10, 15], [0, 5, 10], [4.5, 3])
    for line in "123":
        structure["nodes"][f"D{line}-0"][2] = 3.0
    column = {"A": 0.16, "Iy": 0.4**4 / 24, "Iz": 0.4**4 / 24, "J": 0.1408 * 0.4**4}
    beam = {"A": 0.15, "Iy": 0.3 * 0.5**3 / 24, "Iz": 0.5 * 0.3**3 / 24, "J": 0.002817}
    sections = {  # the factor stands for that file's E of 33 GPa
        name: {"material": "concrete"} | {key: 1.1 * value for key, value in section.items()}
        for name, section in (("column", column), ("beam", beam))
    }
    data = project(structure, [(4.5, 150), (3, 150)], sections, seismic=site(agR=0.25 * G))
    expected = corner_drift(data, 0, None, 0, [5, 5], 1.5)
    found = analyse(data | {"rsa": {"accidental_eccentricity": 0}})
    assert found["checks"]["x"]["worst_column_drift_ratio"][0] == approx(expected, rel=1e-6)


@pytest.mark.parametrize(("period", "capped"), [(0.4, False), (3.0, True), (0.05, True)])
def test_the_cap_is_the_elastic_displacement(tmp_path, period, capped):
    Se = {0.4: 6, 3.0: 6 * 0.5 * 2 / 9, 0.05: 2.4 * 1.5}[period]
    free, held = (analysed(tmp_path, oscillator(period, checks={"cap_displacement": cap})) for cap in (False, True))
    elastic = Se * (period / 2 / math.pi) ** 2
    assert held["checks"]["x"]["displacement"] + held["checks"]["x"]["drift"] == approx([elastic] * 2)
    assert (free["checks"]["x"]["displacement"][0] > 1.01 * elastic) is capped
    assert held["rsa"]["design"] == free["rsa"]["design"]


def test_the_cap_reaches_columns_and_gaps_but_not_accidental_torsion(tmp_path):
    """T = 3 s, where Sd is its bound of 0.4 m/s². The torque of 0.5 × 40 kNm acts on Kθ = 50 K."""
    K = 100 * (2 * math.pi / 3) ** 2
    found = analysed(tmp_path, table(kx=K / 4, ky=K / 4, checks={"cap_displacement": True, "gaps": [{}]}))["checks"]
    centre, twist = 100 * (2 / 3) / K, 3 * 5 * 20 / (50 * K)
    assert found["x"]["drift"] == approx([centre])
    assert found["gaps"][0]["required"] == approx(math.hypot(centre + twist, twist))
    assert found["x"]["worst_column_drift_ratio"] == approx([0.5 * math.hypot(centre + twist, twist) / 3])


def test_a_design_table_cannot_be_capped(tmp_path):
    rsa = {"spectrum": {"table": [[0, 2], [4, 2]], "unit": "m/s2"}}
    assert warned(analysed(tmp_path, oscillator(rsa=rsa, checks={"cap_displacement": True})), "not capped")


@pytest.mark.parametrize(("topography", "factor"), [("flat", 1), ("slope", 1.2), ("ridge", 1.4), (1.3, 1.3)])
@pytest.mark.parametrize(("period", "Sd"), [(0.4, 2), (3, 0.4)])
def test_topography_multiplies_the_horizontal_action(tmp_path, topography, factor, period, Sd):
    checks = {"elements": [{"name": "tank", "weight": 10, "z": 0}]}
    found = analysed(tmp_path, oscillator(period, seismic=site(topography=topography), checks=checks))
    assert found["rsa"]["design"]["shear_x"] == approx([100 * Sd * factor])
    assert found["checks"]["elements"][0]["sa"] == approx(2.4 / G * factor)
    assert (found["site"]["ag"], found["site"]["avg"]) == approx((2, 1.8))


def test_srss_with_close_modes_passes_nothing(tmp_path):
    building = table(seismic=site(agR="0.1 m/s2"))
    found = [analysed(tmp_path, building | {"rsa": {"combination": rule}}) for rule in ("cqc", "srss")]
    assert [status(one, "drift.x") for one in found] == ["pass", "not checked"]
