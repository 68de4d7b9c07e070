"""Drift, θ, gaps, regularity and q of models with slabs: by closed forms, and by towers alone and together."""

import math

import pytest
from pytest import approx

from support.posts import E, changed, posts, slab, stiffness
from support.seismic import ELCENTRO, REGULAR, G, analysed, site, status, warned

pytestmark = pytest.mark.slow


def wall(name, start, end, **more):
    return {"name": name, "from": start, "to": end, "material": "m", "thickness": 0.25} | more


def walled(walls, slabs, storeys=4, **blocks):
    return {
        "materials": {"m": {"E": E, "unit_weight": 25}},
        "storeys": [{"height": 3, "repeat": storeys}],
        "structure": {"type": "frame3d", "walls": walls, "slabs": slabs, "mesh": 1.5, "mesh_check": False},
        "seismic": site(q={"system": "coupled_walls", "ductility": "DCM"}),
        "regularity": REGULAR,
    } | blocks


def test_two_towers_give_what_each_gives_alone(tmp_path):
    """Without accidental torsion, which the lateral force method shares out over the whole model."""
    towers = {
        "a": ({0: (70, [1, 2]), 6: (60, [1, 2])}, slab(0, 6, [1, 2])),
        "b": ({9: (40, [1]), 15: (35, [1])}, slab(9, 15, [1])),
    }
    options = {"rsa": {"accidental_eccentricity": 0}}
    both = analysed(tmp_path, posts(towers["a"][0] | towers["b"][0], [towers["a"][1], towers["b"][1]], 2, **options))
    for names, (lines, floor) in zip((["1a", "2"], ["1b"]), towers.values(), strict=True):
        alone = analysed(tmp_path, posts(lines, [floor], len(names), **options))
        for d in "xy":
            for key in ("displacement", "drift", "theta", "drift_ratio", "worst_column_drift_ratio"):
                found = [both["checks"][d]["diaphragms"][name][key] for name in names]
                assert found == approx(alone["checks"][d][key], rel=1e-6), key
        for key in ("e0x", "rx", "ry", "ls"):
            assert [both["regularity"]["diaphragms"][name][key] for name in names] == approx(alone["regularity"][key])
    assert both["regularity"]["setbacks"] == []


def stiff_and_soft(**blocks):
    lines = {0: (80, [1]), 6: (80, [1]), 7: (22, [1]), 13: (22, [1])}
    return posts(lines, [slab(0, 6, [1], 40), slab(7, 13, [1])], **blocks)


def test_a_soft_tower_does_not_pass_on_the_mean(tmp_path):
    """θ = q P / (k h) under each slab."""
    found = analysed(tmp_path, stiff_and_soft(checks={"drift_at": "centre"}))
    checks, theta = found["checks"]["x"], 3 * 360 / (stiffness(22) * 3)
    assert checks["diaphragms"]["1b"]["theta"] == approx(theta)
    assert checks["diaphragms"]["1a"]["theta"] == approx(3 * 1440 / (stiffness(80) * 3))
    assert checks["diaphragms"]["1a"]["theta"] < 0.1 < theta and checks["diaphragms"]["1a"]["drift_utilisation"] < 1
    assert checks["theta"][0] == approx(theta) and checks["drift_utilisation"][0] > 1
    assert status(found, "drift.x") == "fail"
    assert found["checks"]["amplified"]["shear_x"][0] == approx(found["rsa"]["design"]["shear_x"][0] / (1 - theta))


def test_gap_between_towers(tmp_path):
    found = analysed(tmp_path, stiff_and_soft(rsa={"accidental_eccentricity": 0}))
    moves = [one["displacement"] for one in found["checks"]["x"]["diaphragms"].values()]
    assert found["checks"]["tower_gaps"] == [
        {"between": ["1a", "1b"], "required": approx(0.7 * math.hypot(*moves)), "width": 1}
    ]
    assert status(found, "gap.towers") == "not checked"  # without accidental torsion
    assert status(analysed(tmp_path, stiff_and_soft()), "gap.towers") == "pass"
    close = changed(stiff_and_soft(), slabs=[slab(0, 6.97, [1], 40), slab(7, 13, [1])])
    assert status(analysed(tmp_path, close), "gap.towers") == "fail"


def test_records_are_judged_per_diaphragm(tmp_path):
    blocks = {
        "records": {"one": {"file": ELCENTRO}},
        "record_sets": {"few": {"x": ["one"]}},
        "time_history": {"all": {"set": "few"}},
        "checks": {"drift_at": "centre"},
    }
    found = analysed(tmp_path, stiff_and_soft(**blocks))
    peak = found["time_history"]["all"]["peak"]["diaphragms"]["1b"]["drift_x"]
    assert found["verdicts"]["drift.x.all"]["utilisation"] == approx(0.5 * peak / 3 / 0.005)


def test_a_roof_over_a_free_mezzanine_leans_over_its_own_height(tmp_path):
    lines = {0: (50, [2]), 12: (50, [2]), 3: (30, [1]), 9: (30, [1])}
    found = analysed(tmp_path, posts(lines, [slab(3, 9, [1]), slab(0, 12, [2])], 2))["checks"]["x"]["diaphragms"]
    assert found["1"]["theta"] == approx(3 * 360 / (stiffness(30) * 3))
    assert found["2"]["theta"] == approx(3 * 720 / (stiffness(50, 6) * 6))
    assert found["2"]["drift_ratio"] == approx(0.5 * found["2"]["displacement"] / 6)


def test_a_mezzanine_carries_the_roof_that_is_nearest_to_its_columns(tmp_path):
    """Of the roof's 12 m, the 9 m from x = 0 are nearest to the mezzanine's columns, however stout the others are."""
    lines = {0: (40, [1, 2]), 6: (40, [1, 2]), 12: (70, [2])}
    found = analysed(tmp_path, posts(lines, [slab(0, 6, [1]), slab(0, 12, [2])], 2, checks={"drift_at": "centre"}))
    lower, shear = found["checks"]["x"]["diaphragms"]["1"], found["rsa"]["design"]["diaphragms"]["1"]["shear_x"]
    assert lower["theta"] == approx((360 + 0.75 * 720) * lower["drift"] / (shear * 3))
    roof = found["checks"]["x"]["diaphragms"]["2"]
    assert found["verdicts"]["drift.x"]["utilisation"] == approx(roof["worst_column_drift_ratio"] / 0.005)


def test_a_bridge_leans_on_its_towers(tmp_path):
    project = posts({x: (40, [1]) for x in (0, 6, 12, 18)}, [slab(0, 6, [1]), slab(7, 11, [1]), slab(12, 18, [1])])
    for y in (0, 6):
        project["structure"]["nodes"] |= {f"b{x}_{y}": [x, y, 3] for x in (7, 11)}
        ends = [f"n6_{y}_1", f"b7_{y}", f"b11_{y}", f"n12_{y}_1"]
        project["structure"]["members"] |= {f"g{y}_{i}": {"nodes": ends[i : i + 2], "section": "s40"} for i in range(3)}
    found = analysed(tmp_path, project)
    parts, shear = found["checks"]["x"]["diaphragms"], found["rsa"]["design"]["diaphragms"]["1a"]["shear_x"]
    assert (parts["1b"]["theta"], status(found, "theta.x")) == (0, "pass")
    assert parts["1a"]["theta"] == approx((360 + 240 / 2) * parts["1a"]["drift"] / (shear * 3))


def one_floor(theta, load=10, **blocks):
    """A first-order θ = q P / (k h), by the choice of q."""
    q = theta * stiffness(20) / 2 * 3 / (36 * load)
    project = posts({0: (20, [1]), 6: (20, [1])}, [slab(0, 6, [1], load)], seismic=site(q=q), **blocks)
    project["sections"]["s20"]["cracked"] = True
    return project


@pytest.mark.parametrize(("theta", "verdict"), [(0.15, "pass"), (0.299, "pass"), (0.301, "fail")])
def test_a_second_order_analysis_is_worked_back_and_not_amplified(tmp_path, theta, verdict):
    found = analysed(tmp_path, changed(one_floor(theta), p_delta=True))
    assert (found["checks"]["x"]["theta"], status(found, "theta.x")) == (approx([theta]), verdict)
    assert "amplified" not in found["checks"]


@pytest.mark.parametrize(("theta", "factor", "amplification"), [(0.25, 1, 4 / 3), (0.25, 3, 1), (0.09, 1, 1 / 0.91)])
def test_less_than_q_times_the_geometric_stiffness_is_made_up_for(tmp_path, theta, factor, amplification):
    project = one_floor(theta, load=theta * stiffness(20) / 72)
    found = analysed(tmp_path, changed(project, p_delta=True, p_delta_factor=factor))
    assert found["design_effects"]["amplification"] == approx(amplification, rel=1e-4)


@pytest.mark.parametrize(
    ("ductility", "q", "verdict"),
    [("DCM", 3.0, "pass"), ("DCM", 4.0, "fail"), ("DCH", 4.0, "pass")],
)
def test_a_given_q_is_held_against_the_class_of_the_design_effects(tmp_path, ductility, q, verdict):
    project = one_floor(0.05, regularity={"plan": True, "elevation": True})
    project |= {"seismic": project["seismic"] | {"q": q}, "design_effects": {"ductility": ductility}}
    assert status(analysed(tmp_path, project), "system.x") == verdict


def test_p_delta_is_named_as_the_mend(tmp_path):
    verdict = analysed(tmp_path, one_floor(0.25))["verdicts"]["theta.x"]
    assert verdict["status"] == "fail" and "p_delta" in verdict["remark"]


@pytest.mark.parametrize(("heavier", "used"), [(0.95, 1), (1.09, 1), (1.3, 1.3)])
def test_masses_stand_in_for_loads_that_are_too_light(tmp_path, heavier, used):
    project = one_floor(0.15, storeys=1) | {"storeys": [{"height": 3, "mass": heavier * 360 / G}]}
    for p_delta in (False, True):
        found = analysed(tmp_path, changed(project, p_delta=p_delta))
        assert found["checks"]["x"]["theta"] == approx([0.15 * used])
    assert used == 1 or status(found, "theta.x") == "not checked"


def test_the_gap_reaches_the_edge_of_an_overhanging_slab(tmp_path):
    """Sway and twist are uncoupled, so the edge moves by u + 9 m × rz; the twist is the accidental one."""
    project = posts({0: (40, [1]), 6: (40, [1])}, [slab(0, 6, [1], y=(-6, 12))], checks={"gaps": [{"width": 1}]})
    found = analysed(tmp_path, project)
    sway, twists = found["rsa"]["x"]["cqc"]["ux"][0], [9 * abs(found["rsa"][d]["torsion"]["rz"][0]) for d in "xy"]
    exact = 3 * math.hypot(sway + twists[0], twists[1])
    assert exact <= found["checks"]["gaps"][0]["required"] <= 1.05 * exact


def box(ends=(1, 5), **more):
    sides = {"S": ([1, 0], [11, 0]), "N": ([1, 6], [11, 6])}
    return [wall(name, *axis, **more) for name, axis in sides.items()] + [
        wall(name, [x, ends[0]], [x, ends[1]]) for name, x in (("W", 0), ("E", 12))
    ]


def test_doors_couple_a_wall_by_the_couple_of_its_piers(tmp_path):
    """The piers' centres are 5.5 m apart, and under the trial load N × 5.5 m and their moments make up the walls'."""
    floors = [slab(0, 12, [1, 2, 3, 4])]
    solid = analysed(tmp_path, walled(box((0, 6)), floors))
    assert solid["regularity"]["coupling"]["x"] == approx(0, abs=1e-6)
    assert status(solid, "system.x") == "fail"
    found = analysed(tmp_path, walled(box((0, 6), openings=[{"at": 4.5, "width": 1, "height": 2.1}]), floors))
    lateral = found["lateral_force"]["x"]["response"]
    couple = 2 * abs(lateral["members"]["S-1/P1"]["N"][0]) * 5.5
    assert found["regularity"]["coupling"]["x"] == approx(100 * couple / lateral["overturning_x"][0], rel=0.03)
    assert 98 < found["regularity"]["wall_share"]["x"] <= 100
    assert status(found, "system.x") == "pass"


def test_a_core_is_one_wall(tmp_path):
    """With one more wall in y that makes two, so αu/α1 = 1.0 and q = 4.0 in DCH."""
    corners = [[3, 0], [9, 0], [9, 3], [3, 3]]
    walls = [wall(f"C{i}", corners[i - 1], corners[i]) for i in range(4)] + [wall("G", [6, 4], [6, 6])]
    q = {"system": "uncoupled_walls", "ductility": "DCH"}
    found = analysed(tmp_path, walled(walls, [slab(3, 9, [1, 2, 3, 4], y=(0, 6))], seismic=site(q=q)))
    assert found["spectrum"]["q"]["y"] == approx(4.0)


def test_the_less_ductile_of_two_separate_towers_sets_q(tmp_path):
    floors = [1, 2]
    project = posts({20: (90, floors), 26: (90, floors)}, [slab(0, 12, floors), slab(20, 26, floors, 30)], 2)
    blocks = {"seismic": site(q={"system": "dual", "ductility": "DCM"}), "regularity": REGULAR}
    found = analysed(tmp_path, changed(project, walls=box(), mesh=1.5, mesh_check=False) | blocks)
    alone = analysed(tmp_path, walled(box(), [slab(0, 12, floors)], 2, **blocks))
    assert found["regularity"]["wall_share"]["y"] < 50
    assert found["spectrum"]["q"] == approx(alone["spectrum"]["q"])
    assert status(found, "system.y") == "fail"


@pytest.mark.parametrize(("q", "verdict"), [("DCM", "not checked"), ("DCL", "pass")])
def test_flat_slabs_are_no_ductile_frame(tmp_path, q, verdict):
    project = posts({0: (40, [1]), 6: (40, [1])}, [slab(0, 6, [1], bending=True)], regularity=REGULAR)
    seismic = site(q={"system": "frame", "ductility": q})
    found = analysed(tmp_path, changed(project, mesh=2, mesh_check=False) | {"seismic": seismic})
    assert (status(found, "system.x"), warned(found, "flat slabs")) == (verdict, q == "DCM")


@pytest.mark.parametrize(("thickness", "regular"), [(0.2, True), (0.002, False)])
def test_a_floor_that_is_not_rigid_must_be_stiff_to_be_regular(tmp_path, thickness, regular):
    floor = slab(0, 18, [1], rigid=False, thickness=thickness)
    project = posts({0: (40, [1]), 18: (40, [1])}, [floor], regularity=REGULAR, checks={"gaps": [{"direction": "y"}]})
    found = analysed(tmp_path, changed(project, mesh=1.5, mesh_check=False))
    assert found["regularity"]["plan"] is regular
    assert found["checks"]["gaps"][0]["required"] > found["checks"]["y"]["displacement"][0]


def test_v_bracing_in_any_storey_sets_q(tmp_path):
    grid = {"x": [0, 6], "columns": "c", "beams": "c"}
    braces = [{"from": "A", "to": "B", "section": "c", "pattern": p, "storeys": [j]} for j, p in ((1, "X"), (2, "V"))]
    project = {
        "materials": {"m": {"grade": "S355"}},
        "sections": {"c": {"material": "m", "shape": "I", "h": 0.4, "b": 0.09, "tw": 0.008, "tf": 0.012}},
        "storeys": [{"height": 3, "mass": 20, "repeat": 2}],
        "structure": {"type": "frame2d", "grid": grid, "braces": braces},
        "seismic": site(q={"system": "steel_diagonal_bracing", "ductility": "DCM"}),
        "regularity": REGULAR,
    }
    found = analysed(tmp_path, project)
    assert (found["spectrum"]["q"]["x"], found["regularity"]["wall_share"]["x"]) == (2.0, 0)
