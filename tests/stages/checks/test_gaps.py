"""The displacement that a seismic gap must allow, against the rigid-body motion and the bow of a floor."""

import math

import pytest
from pytest import approx

from support.posts import changed, posts, slab
from support.seismic import analysed, site, table

NO_TORSION = {"accidental_eccentricity": 0}


def test_a_flexible_floor_needs_the_gap_of_its_middle(tmp_path):
    """The stout columns fix the ends of a deep beam of 18 m × 6 m, whose middle is no node of the frame.

    Under an even load its peak over its mean deflection is 15/8 in bending and 3/2 in shear.
    """
    bending = 18**4 / 384 / (6**3 / 12)  # w L⁴ / (384 E I), for w / (E t) = 1
    shear = 18**2 / 8 * 1.2 * 2.4 / 6  # 1.2 w L² / (8 G A), with E / G = 2.4
    peak_over_mean = (bending + shear) / (bending * 8 / 15 + shear * 2 / 3)
    deck = slab(0, 18, [1], rigid=False, thickness=0.002)
    project = posts({0: (150, [1]), 18: (150, [1])}, [deck], rsa=NO_TORSION, checks={"gaps": [{"direction": "y"}]})
    checked = analysed(tmp_path, changed(project, mesh=2, mesh_check=False))["checks"]
    assert checked["gaps"][0]["required"] == approx(peak_over_mean * checked["y"]["displacement"][0], rel=0.05)


@pytest.mark.parametrize(("d", "overhang"), [("x", 6), ("y", 2)])
def test_a_rigid_slab_that_twists_needs_the_gap_of_its_edge(tmp_path, d, overhang):
    """The edge moves by at most the columns' displacement plus the rotation times the overhang beyond them."""
    floor = slab(-2, 8, [1], y=(-6, 12))
    results = analysed(tmp_path, posts({0: (40, [1]), 6: (40, [1])}, [floor], checks={"gaps": [{"direction": d}]}))
    at_columns = results["checks"][d]["worst_column_drift_ratio"][0] * 3 / 0.5  # h / ν
    rotation = 3 * results["rsa"]["design"]["rz"][0]
    assert results["checks"]["gaps"][0]["required"] == approx(at_columns + rotation * overhang)


def test_a_floor_without_slabs_needs_the_gap_of_its_corner(tmp_path):
    gaps = [{"direction": "y", "width": 0.5}]
    results = analysed(tmp_path, table(ky=3000, storey={"centre": [7, 5]}, checks={"gaps": gaps}))
    corner = results["checks"]["y"]["worst_column_drift_ratio"][0] * 3 / 0.5  # h / ν
    assert corner > 1.1 * results["checks"]["y"]["displacement"][0]
    assert results["verdicts"]["gap.1"]["utilisation"] == approx(corner / 0.5)


def test_the_property_line_is_as_far_as_the_softer_direction_needs(tmp_path):
    results = analysed(tmp_path, table(kx=20000, ky=3000, rsa=NO_TORSION))
    assert f"at least {results['checks']['y']['displacement'][0]:.4g} m" in results["verdicts"]["gap"]["remark"]


def test_a_skew_gap_takes_both_directions_of_each_tower(tmp_path):
    """The corners are 0.3 m apart in x and 0.4 m in y, so each tower closes the gap by 0.6 dx + 0.8 dy."""
    slabs = [slab(0, 6, [1]), slab(6.3, 12.3, [1], load=20, y=(6.4, 12.4))]
    project = posts({0: (40, [1]), 6: (40, [1]), 7: (30, [1]), 13: (30, [1])}, slabs, rsa=NO_TORSION)
    for place in project["structure"]["nodes"].values():
        if place[0] >= 7:
            place[:2] = [place[0] - 0.7, place[1] + 6.4]
    project["sections"] = {name: section | {"b": 0.6} for name, section in project["sections"].items()}
    results = analysed(tmp_path, project)
    in_x, in_y = (results["checks"][d]["diaphragms"] for d in "xy")
    closing = [0.6 * in_x[name]["displacement"] + 0.8 * in_y[name]["displacement"] for name in ("1a", "1b")]
    assert results["verdicts"]["gap.towers"]["utilisation"] == approx(0.7 * math.hypot(*closing) / 0.5)


def test_the_narrowest_of_several_gaps_decides(tmp_path):
    slabs = [slab(0, 6, [1]), slab(8, 14.97, [1]), slab(15, 21, [1])]
    results = analysed(tmp_path, posts({x: (24, [1]) for x in (0, 6, 8, 14, 15, 21)}, slabs))
    verdict = results["verdicts"]["gap.towers"]
    required = results["checks"]["tower_gaps"][-1]["required"]
    assert (verdict["status"], verdict["storey"], verdict["utilisation"]) == ("fail", 1, approx(required / 0.03))
    assert 0.03 < required < 0.06


def test_an_element_takes_the_direction_in_which_it_resonates(tmp_path):
    """Eq. 4.25 with z = H and Ta = T1 gives 5.5 α S. The topography's 1.2 is in α."""
    T1_y = 2 * math.pi * math.sqrt(100 / (4 * 2000))
    element = {"name": "tank", "weight": 10, "z": 3, "period": T1_y, "q": 1}
    project = table(kx=20000, ky=2000, seismic=site(topography="slope"), checks={"elements": [element]})
    found = analysed(tmp_path, project)["checks"]["elements"][0]
    assert found["sa"] == approx(5.5 * 1.2 * 2 / 9.81 * 1.2, rel=1e-4)
