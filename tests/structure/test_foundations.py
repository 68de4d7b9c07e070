"""Rafts and line springs, against closed forms, OpenSeesPy and equilibrium."""

import numpy as np
import pytest

import quakecalc
from support.building import SEISMIC, E, G, analyse, grid, member, project, wall
from support.peers.opensees_plates import PlateModel
from support.plates import (
    CENTRE,
    HEIGHT,
    INERTIA,
    LINES,
    LOADS,
    MASS,
    frame_in,
    raft,
    rectangle,
    tower,
    warned,
)

LENGTH, WIDTH, SUBGRADE = 4.0, 1.2, 30000


def rocking_wall(weight, mass=20, model="column", **springs):
    """A plane wall on a strip footing, with a load spread along its top."""
    line_springs = springs or {"subgrade": SUBGRADE, "width": WIDTH}
    one_wall = wall("A", "B", name="W", model=model, line_springs=line_springs)
    loads = [{"members": "W-1", "permanent": weight / LENGTH}]
    return project(grid([0, LENGTH], walls=[one_wall]), [(HEIGHT, mass)], loads=loads, seismic=SEISMIC | {"q": 1.5})


def post_on(rafts, load, x=0.0):
    structure = {
        "type": "frame3d",
        "nodes": {"foot": [x, 0, 0], "head": [x, 0, HEIGHT]},
        "members": {"post": member("foot", "head", "column")},
        "rafts": rafts,
        "mesh": 0.25,
        "rigid_columns": False,
    }
    return project(structure, [(HEIGHT, load / 9.81)], LINES, loads=[{"nodes": "head", "permanent": load}])


def test_a_wide_column_on_line_springs_has_the_period_of_a_cantilever_on_k_l3_over_12():
    results = analyse(rocking_wall(200, vertical=36000, horizontal=50000))
    bending = HEIGHT**3 / (3 * E * 0.2 * LENGTH**3 / 12)
    shear = HEIGHT / (G * 0.2 * LENGTH * 5 / 6)
    rocking = HEIGHT**2 / (36000 * LENGTH**3 / 12)
    sliding = 1 / (50000 * LENGTH)
    period = 2 * np.pi * np.sqrt(20 * (bending + shear + rocking + sliding))
    assert results["modes"]["period"][0] == pytest.approx(period, rel=1e-4)
    assert results["ground"]["W"]["permanent"]["p_max"] == pytest.approx(200 / (LENGTH * 0.2))


@pytest.mark.parametrize(("model", "tolerance"), [("column", 1e-6), ("shell", 0.015)])
def test_the_pressure_under_a_stiff_wall_is_n_over_a_plus_m_over_w(model, tolerance):
    data = rocking_wall(400, mass=40, model=model)
    data["seismic"]["agR"] = 0.6
    data["structure"]["mesh"] = 0.25
    results = analyse(data)
    bending = results["rsa"]["design"]["overturning_x"][0] / (WIDTH * LENGTH**2 / 6)
    found = results["design_effects"]["ground"]["W"]
    assert found["p_max"] == pytest.approx(400 / (WIDTH * LENGTH) + bending, rel=tolerance)
    assert found["p_min"] == pytest.approx(400 / (WIDTH * LENGTH) - bending, rel=tolerance)
    assert found["uplift_share"] == 0
    assert results["verdicts"]["uplift.ground"]["status"] == results["verdicts"]["drift.x"]["status"] == "pass"


def test_springs_that_pull_raise_the_drift_that_must_pass_as_for_a_footing_that_lifts():
    """For e > L/6 the length in contact is c = 3 (L/2 − e), and the rotation 2 N / (k B c²)."""
    results = analyse(rocking_wall(200))
    eccentricity = results["rsa"]["design"]["overturning_x"][0] / 200
    assert LENGTH / 6 < eccentricity < LENGTH / 2
    lifting = 2 * 200 / (SUBGRADE * WIDTH * (3 * (LENGTH / 2 - eccentricity)) ** 2)
    held_down = 200 * eccentricity / (SUBGRADE * WIDTH * LENGTH**3 / 12)
    assert results["design_effects"]["rocking_factor"] == pytest.approx(lifting / held_down, rel=0.05)
    assert results["verdicts"]["uplift.ground"]["status"] == "note"
    assert warned(results, "Foundations lift")


def test_no_drift_passes_on_a_footing_that_would_overturn():
    results = analyse(rocking_wall(60))
    assert results["checks"]["x"]["drift_ratio"][0] < 0.005
    assert results["verdicts"]["drift.x"]["status"] == "not checked"
    assert results["design_effects"]["rocking_factor"] is None


def test_a_short_wall_that_lifts_beside_a_stiff_one_does_not_hold_back_the_drift():
    walls = [wall("A", "B", base="fixed"), wall("C", "D", name="W", line_springs={"vertical": 1e6})]
    loads = [{"members": "W-A-B-1", "permanent": 200}, {"members": "W-1", "permanent": 0.2}]
    data = project(grid([0, 4, 9, 10], walls=walls), [{"height": HEIGHT}], loads=loads, seismic=SEISMIC)
    data["structure"]["grid"]["remove"] = ["B-B-C-1"]
    results = analyse(data)
    design = results["rsa"]["design"]
    share = design["members"]["W-1"]["Vz"][0] / design["shear_x"][0]
    assert results["design_effects"]["rocking_factor"] == pytest.approx(1 / (1 - share))
    assert results["verdicts"]["drift.x"]["status"] == "pass"
    assert results["verdicts"]["uplift.ground"]["status"] == "note"


def test_a_long_narrow_raft_settles_as_hetenyis_beam_on_an_elastic_foundation():
    """Hetényi (1946), the infinite beam under a point load: w = P λ / 2k, and the beam lifts beyond λ x = 3π/4."""
    results = analyse(post_on([raft(rectangle(-14, -0.25, 14, 0.25), thickness=0.2)], 100))
    k = SUBGRADE * 0.5
    lam = (k / (4 * E * 0.5 * 0.2**3 / 12)) ** 0.25
    found = results["ground"]["R"]
    assert found["settlement"] == pytest.approx(100 * lam / (2 * k), rel=0.01)
    assert found["permanent"]["p_min"] == pytest.approx(-np.exp(-np.pi) * found["permanent"]["p_max"], rel=0.02)
    assert results["verdicts"]["ground.gravity"]["status"] == "note"


def test_a_raft_fails_if_the_resultant_of_its_gravity_loads_is_outside_it():
    data = post_on([raft(rectangle(-1, -1, 1, 1))], 100)
    data["structure"]["nodes"]["head"][0] = 1.2
    assert analyse(data)["verdicts"]["ground.gravity"]["status"] == "fail"


def test_a_stiff_raft_adds_its_own_weight_and_loads_but_no_mass():
    data = post_on([raft(rectangle(-2, -1, 2, 1), stiffness_factor=1e4, weight=10, loads=LOADS)], 400, x=0.5)
    bare = analyse(data)
    data["structure"]["self_weight"] = True
    results = analyse(data)
    post = 0.16 * 25 * HEIGHT
    found = results["ground"]["R"]["characteristic"]
    assert found["force"] == pytest.approx(400 + post + 8 * (10 + 4 + 3))
    assert found["p_max"] == pytest.approx(found["force"] / 8 + (400 + post) * 0.5 / (2 * 4**2 / 6), rel=0.005)
    assert results["static"]["permanent"]["reactions"]["foot"]["Fz"] == pytest.approx(400 + post)
    assert results["mass"]["storeys"][0] - bare["mass"]["storeys"][0] == pytest.approx(post / 2 / 9.81)


def test_a_frame_on_a_raft_beside_opensees():
    data = tower(
        2, LINES, mesh=0.25, rigid_columns=False, rafts=[raft(rectangle(-0.75, -0.25, 3.25, 4.5), thickness=0.25)]
    )
    data["loads"] = [{"nodes": "*-2", "permanent": 150}, {"nodes": "A1-1", "permanent": 100}]
    results = analyse(data)

    model = PlateModel()
    columns = frame_in(model, 2)
    areas = model.plate((-0.75, -0.25, 0), (4, 0, 0), (0, 4.75, 0), 0.25)
    model.springs(areas, SUBGRADE)
    for storey in (1, 2):
        model.rigid_floor(CENTRE, storey * HEIGHT)
    np.testing.assert_allclose(results["modes"]["period"], model.periods(MASS, INERTIA), rtol=1e-3)

    down = -np.eye(6)[2]
    loads = {model.node((x, y, 6)): 150 * down for x in (0, 3) for y in (0, 4)}
    model.solve(loads | {model.node((0, 0, 3)): 100 * down})
    pressures = [-SUBGRADE * model.displacement(at)[2] for at, tag in list(model.tags.items()) if tag in areas]
    found = results["ground"]["R"]["permanent"]
    assert (found["p_max"], found["p_min"]) == pytest.approx((max(pressures), min(pressures)), rel=1e-3)
    moment = results["static"]["permanent"]["members"]["C-A1-1"]["My"][0]
    assert abs(moment) == pytest.approx(abs(model.forces(columns["C-A1-1"][0])[4]), rel=5e-3)


def untidy_building(seed):
    """Walls of both kinds and a floor, on a skew raft or on line springs, with the ground's stiffness by chance."""
    rng = np.random.default_rng(seed)
    horizontal = {"horizontal": 20000} if seed % 2 else {}
    walls = [
        wall("A1", "A2"),
        wall([2, 4], [5, 4], openings=[{"at": 1, "width": 0.9, "height": 2}]),
        wall([5, 4], [5, round(rng.uniform(1, 2), 2)]),
    ]
    structure = grid([0, 6], [0, 4], walls=walls) | {"self_weight": True, "mesh": 1.0, "mesh_check": False}
    structure["slabs"] = [{"outline": rectangle(0, 0, 6, 4), "weight": 4, "loads": LOADS}]
    structure["p_delta"] = seed == 1
    for each in walls if seed >= 2 else ():
        each["line_springs"] = {"vertical": round(rng.uniform(2e4, 9e4)), "width": 1, **horizontal}
    if seed != 3:
        outline = (np.array(rectangle(-1, -1, 7, 5)) + rng.uniform(-0.4, 0.4, (4, 2))).round(2)
        structure["rafts"] = [raft(outline, subgrade=round(rng.uniform(1e4, 9e4)), loads=LOADS, **horizontal)]
    return project(structure, [{"height": HEIGHT, "repeat": 2}], seismic=SEISMIC)


@pytest.mark.parametrize("seed", range(4))
def test_the_ground_carries_what_stands_on_it(seed):
    data = untidy_building(seed)
    results = analyse(data)
    reactions = results["static"]["permanent"]["reactions"]
    on_ground = sum(each["permanent"]["force"] for each in results["ground"].values())
    if "rafts" in data["structure"]:
        expected = sum(each["Fz"] for each in reactions.values()) + results["ground"]["R"]["area"] * (0.4 * 25 + 4)
    else:
        expected = sum(each["Fz"] for name, each in reactions.items() if name.startswith("W"))
        assert warned(results, "Only a part of the building")
    assert on_ground == pytest.approx(expected, rel=1e-7)
    for mode in results["rsa"]["x"]["modal"][:3]:
        base_shear = -sum(each["Fx"] for each in mode["reactions"].values())
        assert base_shear == pytest.approx(mode["shear_x"][0], abs=1e-5)


def test_a_raft_in_two_parts_is_one_plate_and_a_very_stiff_one_is_a_fixed_base():
    whole = analyse(tower(rafts=[raft(rectangle(-1, -1, 4, 5))]))
    on_springs = tower(rafts=[raft(rectangle(-1, -1, 4, 5))])
    on_springs["structure"]["grid"]["base"] = {"uz": 1e4}
    replaced = analyse(on_springs)
    assert replaced["modes"]["period"] == whole["modes"]["period"]
    assert warned(replaced, "replace the springs")
    halves = [raft(rectangle(-1, -1, 4, 2)), raft(rectangle(-1, 2.01, 4, 5), name="S")]
    np.testing.assert_allclose(analyse(tower(rafts=halves))["modes"]["period"], whole["modes"]["period"], rtol=2e-3)
    stiff = tower(rafts=[raft(rectangle(-1, -1, 4, 5), subgrade=1e12, stiffness_factor=1e3)])
    np.testing.assert_allclose(analyse(stiff)["modes"]["period"], analyse(tower())["modes"]["period"], rtol=1e-3)
    assert warned(whole, "the ground pressure and the uplift are not checked")


WHOLE = rectangle(-1, -1, 4, 5)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"rafts": [raft(rectangle(10, 10, 12, 12))]}, "no column and no wall stands on the raft"),
        ({"rafts": [raft(WHOLE, subgrade="0 kN/m3")]}, "no spring carries the raft"),
        ({"rafts": [raft(WHOLE, subgrade=30)]}, "may mean 30 MN/m3"),
        ({"rafts": [raft(WHOLE), raft(rectangle(0, 0, 9, 1), name="S")]}, "overlaps raft 1"),
        ({"rafts": [raft([[0, 0], [4, 5], [4, 0], [0, 5]])]}, "crosses itself"),
        ({"rafts": [raft(WHOLE, openings=[rectangle(3, 3, 9, 9)])]}, "outside its raft"),
        ({"rafts": [raft(rectangle(-1, -1, 4, 2))], "walls": [wall("A1", "A2")]}, "of the wall is beside the raft"),
        ({"walls": [wall("A1", "A2", line_springs={"subgrade": 30000})]}, "only with width"),
        ({"walls": [wall("A1", "A2", base="fixed", line_springs={"vertical": 3e4})]}, "cannot be given together"),
        ({"walls": [wall("A1", "A2", storeys=[2], line_springs={"vertical": 3e4})]}, "starts at the base"),
    ],
)
def test_refusals(keys, cause):
    with pytest.raises(quakecalc.InputError, match=cause) as refusal:
        analyse(tower(2, **keys))
    assert "building.yaml:" in str(refusal.value)
