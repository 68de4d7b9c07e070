"""The weight and the height in θ = Ptot dr / (Vtot h), against a take-down by hand. A slab weighs 10 kN/m²."""

import pytest
from pytest import approx

from support.posts import changed, posts, slab, stiffness
from support.seismic import G, analysed, oscillator, site, status
from support.stage_outputs import outputs_by_stage


def weight_in_theta(results, name, height, d="x"):
    """Work Ptot back from θ of a diaphragm that has one carrier."""
    checked = results["checks"][d]["diaphragms"][name]
    shear = results["rsa"]["design"]["diaphragms"][name][f"shear_{d}"]
    return checked["theta"] * shear * height / checked["drift"]


def hall_with_mezzanine(**blocks):
    """A roof of 720 kN on columns of 6 m, and a free mezzanine of 360 kN between them."""
    lines = {0: (50, [1, 2]), 12: (50, [1, 2]), 3: (30, [1]), 9: (30, [1])}
    return posts(lines, [slab(3, 9, [1]), slab(0, 12, [2])], 2, **blocks)


def test_a_load_on_columns_that_pass_a_level_leans_on_the_diaphragm_above(tmp_path):
    crane = [{"nodes": ["n0_?_1", "n12_?_1"], "permanent": 50}]
    results = analysed(tmp_path, hall_with_mezzanine(loads=crane))
    assert weight_in_theta(results, "2", height=6) == approx(720 + 4 * 50)
    assert weight_in_theta(results, "1", height=3) == approx(360)


def two_towers(**blocks):
    """Floors of 360 and 720 kN."""
    return posts({x: (40, [1]) for x in (0, 6, 8, 14)}, [slab(0, 6, [1]), slab(8, 14, [1], load=20)], **blocks)


def test_a_load_beside_the_diaphragms_of_a_level_is_shared_by_their_weights(tmp_path):
    project = two_towers(loads=[{"nodes": "top", "permanent": 90}])
    project["structure"]["nodes"] |= {"foot": [20, 0, 0], "top": [20, 0, 3]}
    project["structure"]["members"]["mast"] = {"nodes": ["foot", "top"], "section": "s40"}
    project["structure"]["supports"]["foot"] = "fixed"
    results = analysed(tmp_path, project)
    assert [weight_in_theta(results, name, height=3) for name in ("1a", "1b")] == approx([360 + 30, 720 + 60])


def test_a_diaphragm_on_higher_ground_leans_over_its_shorter_height(tmp_path):
    """θ = q P / (k h), with columns of 2 m under the second tower."""
    project = two_towers()
    for name, place in project["structure"]["nodes"].items():
        if name.endswith("_0") and place[0] >= 8:
            place[2] = 1
    checked = analysed(tmp_path, project)["checks"]["x"]["diaphragms"]
    assert checked["1b"]["theta"] == approx(3 * 720 / (stiffness(40, 2) * 2))
    assert checked["1b"]["drift_ratio"] == approx(0.5 * checked["1b"]["drift"] / 2)
    assert checked["1a"]["theta"] == approx(3 * 360 / (stiffness(40) * 3))


def test_each_tower_has_its_own_theta_in_each_direction_after_a_second_order_analysis(tmp_path):
    """Worked back to first order, θ = q P / (k h) whatever the factor on the geometric stiffness."""
    project = two_towers(seismic=site(q={"x": 3, "y": 2}), rsa={"accidental_eccentricity": 0})
    results = analysed(tmp_path, changed(project, p_delta=True, p_delta_factor=2))
    for d, q in (("x", 3), ("y", 2)):
        thetas = [checked["theta"] for checked in results["checks"][d]["diaphragms"].values()]
        assert thetas == approx([q * weight / (stiffness(40) * 3) for weight in (360, 720)])
        assert results["design_effects"]["first_order"]["theta"][d] == approx(thetas, rel=1e-4)
    assert results["design_effects"]["amplification"] == approx(1 / (1 - 3 * 720 / (stiffness(40) * 3)))


@pytest.mark.parametrize("d", ["x", "y"])
def test_each_share_of_a_roof_leans_as_far_as_its_own_columns(tmp_path, d):
    """Three quarters of the roof are nearest to the mezzanine's columns, and the stout ones are its main carrier."""
    lines = {0: (40, [1, 2]), 6: (40, [1, 2]), 12: (70, [2])}
    outputs = outputs_by_stage(tmp_path, posts(lines, [slab(0, 6, [1]), slab(0, 12, [2])], 2))
    roof = outputs["checks"].results["checks"][d]["diaphragms"]["2"]
    design = outputs["rsa"].data.design.response
    drifts = dict(zip(design.layout.columns, 3 * design[f"column_drift_{d}"], strict=True))
    on_mezzanine = max(drifts[f"cn{x}_{y}_2"] for x in (0, 6) for y in (0, 6))
    mean_ratio = 0.25 * roof["drift"] / 6 + 0.75 * on_mezzanine / 3
    assert roof["theta"] == approx(720 * mean_ratio / design[f"diaphragm_shear_{d}"][1])


def test_only_the_storey_whose_mass_is_clearly_heavier_counts_by_its_mass(tmp_path):
    project = posts({0: (50, [1, 2]), 6: (50, [1, 2])}, [slab(0, 6, [1, 2])])
    project["storeys"] = [{"height": 3, "mass": 1.11 * 360 / G}, {"height": 3, "mass": 1.09 * 360 / G}]
    results = analysed(tmp_path, project)
    checked = results["checks"]["x"]
    shears = results["rsa"]["design"]["shear_x"]
    weights = [3 * checked["theta"][j] * shears[j] / checked["drift"][j] for j in (0, 1)]
    assert weights == approx([2.11 * 360, 360])


def test_a_roof_is_shared_along_y_as_it_is_along_x(tmp_path):
    """Of the roof's 720 kN, the 9 m of its 12 m that are nearest to the mezzanine's columns stand on the mezzanine."""
    project = posts({0: (40, [1, 2]), 6: (40, [1, 2]), 12: (70, [2])}, [slab(0, 6, [1]), slab(0, 12, [2])], 2)
    structure = project["structure"]
    structure["nodes"] = {name: [y + 20, x + 30, z] for name, (x, y, z) in structure["nodes"].items()}
    for floor in structure["slabs"]:
        floor["outline"] = [[y + 20, x + 30] for x, y in floor["outline"]]
    assert weight_in_theta(analysed(tmp_path, project), "1", height=3) == approx(360 + 0.75 * 720)


def test_the_geometric_stiffness_rests_on_the_loads_even_where_theta_takes_a_mass(tmp_path):
    """The shear that the members resist is V + P de / h, where P is 720 and 360 kN of loads."""
    project = posts({0: (50, [1, 2]), 6: (50, [1, 2])}, [slab(0, 6, [1, 2])])
    project["storeys"] = [{"height": 3}, {"height": 3, "mass": 1.5 * 360 / G}]
    results = analysed(tmp_path, changed(project, p_delta=True))
    design = results["rsa"]["design"]
    resisted = [design["shear_x"][j] + P * design["drift_x"][j] / 3 for j, P in enumerate((720, 360))]
    assert results["checks"]["x"]["resisted_shear"] == approx(resisted)


def test_a_storage_floor_has_all_its_imposed_load_in_its_mass(tmp_path):
    """Table 4.2 gives φ = 1 to category E, so Ptot = (8 + 0.8 × 5) × 100 kN."""
    loads = {"permanent": 8, "imposed": 5, "area": 100, "category": "E"}
    project = oscillator(storeys=[{"height": 3, "loads": loads}])
    theta = analysed(tmp_path, project)["checks"]["x"]["theta"]
    assert theta == approx([3 * 1200 / (project["structure"]["stiffness"][0] * 3)])


def test_one_storey_beyond_the_limit_fails_theta_and_has_no_factor(tmp_path):
    """θ = q P / (k h) is 0.25 below and 0.15 above."""
    structure = {"type": "shear", "stiffness": [200 * G / 0.25, 100 * G / 0.15]}
    results = analysed(tmp_path, oscillator(storeys=[{"height": 3, "mass": 100, "repeat": 2}], structure=structure))
    assert results["checks"]["x"]["amplification"] == [None, approx(1 / 0.85)]
    assert "amplified" not in results["checks"]
    verdict = results["verdicts"]["theta.x"]
    assert (verdict["status"], verdict["storey"], verdict["utilisation"]) == ("fail", 1, approx(1.25))


def test_the_largest_factor_of_any_storey_amplifies_the_whole_building(tmp_path):
    """θ = q P / (k h) is 0.05 below and 0.15 above."""
    structure = {"type": "shear", "stiffness": [200 * G / 0.05, 100 * G / 0.15]}
    results = analysed(tmp_path, oscillator(storeys=[{"height": 3, "mass": 100, "repeat": 2}], structure=structure))
    shears = results["rsa"]["design"]["shear_x"]
    assert results["checks"]["amplified"]["shear_x"] == approx([shear / 0.85 for shear in shears])
    assert (status(results, "theta.x"), results["verdicts"]["theta.x"]["storey"]) == ("pass", 2)
