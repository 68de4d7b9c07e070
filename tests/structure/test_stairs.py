"""Stairs and ramps, against OpenSeesPy, closed forms and equilibrium."""

from functools import cache

import numpy as np
import pytest

import quakecalc
from support.building import SEISMIC, analyse, grid, member, project, wall
from support.peers.opensees_plates import PlateModel
from support.plates import (
    CENTRE,
    HEIGHT,
    INERTIA,
    LINES,
    LOADS,
    MASS,
    PLATE,
    dog_leg,
    frame_in,
    places_of_supports,
    raft,
    rectangle,
    sum_of_reactions,
    tower,
    warned,
)

RAMP = {"from": [1.5, 0], "to": [1.5, 4], "width": 2}


def with_landing_beams(stair):
    """Two storeys, with a beam between the columns on line 1 at each landing."""
    nodes = {f"{point}{j}": [x, 0, HEIGHT * (j - 0.5)] for j in (1, 2) for point, x in (("p", 0), ("q", 3))}
    members = {f"L{j}": member(f"p{j}", f"q{j}", "beam") for j in (1, 2)}
    return tower(2, LINES, nodes=nodes, members=members, stairs=[stair], mesh=0.25)


@cache
def dog_leg_of_shells():
    return analyse(with_landing_beams(dog_leg(model="shell", loads={"permanent": 5})))


def dog_leg_in_opensees():
    model = PlateModel()
    columns = frame_in(model, 2)
    for foot in (0, HEIGHT):
        model.member((0, 0, foot + 1.5), (3, 0, foot + 1.5), LINES["beam"])
        model.plate((0.25, 4, foot), (0, -3, 1.5), (1, 0, 0), 0.16)
        model.plate((0, 0, foot + 1.5), (3, 0, 0), (0, 1, 0), 0.16)
        model.plate((1.75, 1, foot + 1.5), (1, 0, 0), (0, 3, 1.5), 0.16)
    model.fix_base()
    for storey in (1, 2):
        model.rigid_floor(CENTRE, storey * HEIGHT)
    return model, columns


def test_a_dog_leg_stair_beside_opensees():
    results = dog_leg_of_shells()
    model, columns = dog_leg_in_opensees()
    np.testing.assert_allclose(results["modes"]["period"], model.periods(MASS, INERTIA), rtol=0.015)

    response = results["lateral_force"]["y"]["response"]
    model.solve({floor: force * np.eye(6)[1] for floor, force in zip(model.floors, response["force_y"], strict=True)})
    for name, pieces in columns.items():
        shears = [model.forces(pieces[0])[1], model.forces(pieces[-1])[7]]
        np.testing.assert_allclose(np.abs(response["members"][name]["Vy"]), np.abs(shears), atol=0.005 * 200)
    in_columns = sum(model.forces(columns[f"C-{point}-2"][0])[1] for point in ("A1", "A2", "B1", "B2"))
    assert -response["stairs"]["ST-2"]["Fy"] == pytest.approx(response["shear_y"][1] - abs(in_columns), rel=0.01)

    model.solve({node: -5 * area * np.eye(6)[2] for node, area in model.plan_areas.items()})
    for name, pieces in columns.items():
        found = results["static"]["permanent"]["members"][name]["N"][0]
        assert found == pytest.approx(model.forces(pieces[0])[0], rel=0.02, abs=0.1)


def test_a_landing_shows_in_the_shear_and_the_drift_of_its_columns():
    results = analyse(tower(stairs=[dog_leg(model="shell", loads=LOADS)]))
    bare = analyse(tower())
    (joint,) = results["design_effects"]["short_columns"]["C-A1-1"]
    assert joint["height"] == 1.5
    forces = [
        results["envelope"][bound]["members"]["C-A1-1"][force] for bound in ("max", "min") for force in ("Vy", "Vz")
    ]
    np.testing.assert_allclose([joint["V_below"], joint["V_above"]], np.abs(forces).max(axis=0))
    design = results["rsa"]["design"]
    assert max(design["members"]["C-A1-1"]["Vz"]) > 1.1 * max(design["members"]["C-A2-1"]["Vz"])
    assert bare["modes"]["period"][0] > 1.2 * results["modes"]["period"][0]
    assert "-1/" in results["verdicts"]["drift.y"]["remark"]


def test_a_ramp_that_is_load_alone_is_a_simple_span_and_has_its_mass_where_it_stands():
    ramp = {"name": "ST", **PLATE, "flights": [RAMP | {"from": [1.25, 0], "to": [1.25, 4]}], "loads": LOADS}
    data = tower(stairs=[ramp], self_weight=True)
    data["storeys"] = [{"height": HEIGHT}]
    results = analyse(data)
    del data["structure"]["stairs"]
    bare = analyse(data)

    permanent = 0.16 * 25 * 2 * 5 + 4 * 2 * 4  # the ramp is 5 m long, and 4 m in plan
    foot = results["static"]["permanent"]["reactions"]["ST-0"]
    assert (foot["Fz"], foot["Fy"]) == pytest.approx((permanent / 2, 0), rel=1e-4, abs=1e-9)
    assert results["gravity"]["storeys"][0] - bare["gravity"]["storeys"][0] == pytest.approx((permanent + 0.9 * 8) / 2)
    mass = (permanent + 0.9 * 8) / 2 / 9.81
    assert results["mass"]["storeys"][0] - bare["mass"]["storeys"][0] == pytest.approx(mass)
    # The floor's share grows linearly along the ramp, so its centroid is at two thirds.
    moments = [np.multiply(each["mass"]["centres"][0], each["mass"]["storeys"][0]) for each in (results, bare)]
    np.testing.assert_allclose((moments[0] - moments[1]) / mass, [1.25, 8 / 3], rtol=0.005)
    np.testing.assert_allclose(
        np.diag(results["stiffness"]["condensed"])[:2], np.diag(bare["stiffness"]["condensed"])[:2]
    )


def test_a_stair_that_would_brace_the_frame_is_warned_of_unless_it_slides():
    results = analyse(tower(stairs=[dog_leg(loads=LOADS)]))
    assert warned(results, "would brace the structure")
    assert warned(results, "Landings shorten columns C-A1-1, C-B1-1")
    assert not warned(analyse(tower(stairs=[dog_leg(loads=LOADS, movement_joint=True)])), "load alone")


def test_a_landing_that_just_misses_a_wall_is_warned_of():
    walls = [wall([0.5, -0.16], [2.5, -0.16])]
    assert warned(analyse(tower(walls=walls, stairs=[dog_leg()], mesh=1, mesh_check=False)), "stop just short of W1-1")


def test_a_wall_with_large_elements_still_carries_a_landing_within_its_lowest_row():
    landing = {**PLATE, "landings": [{"outline": rectangle(0.5, 0.1, 2.5, 1), "height": 1}], "loads": LOADS}
    results = analyse(tower(walls=[wall([0.4, 0], [2.6, 0])], stairs=[landing], mesh=2, mesh_check=False))
    found = sum_of_reactions(results["static"]["imposed"], places_of_supports(results))
    np.testing.assert_allclose(found[2:5], 3 * 1.8 * np.array([1, 0.55, -1.5]))


def test_a_stair_between_stiff_walls_makes_them_shells_and_is_not_warned_of():
    walls = [wall(*ends, thickness=0.3) for ends in (("A1", "A2"), ("A1", "B1"), ("B1", "B2"), ("A2", "B2"))]
    results = analyse(tower(walls=walls, stairs=[dog_leg(loads=LOADS)], mesh=0.75, mesh_check=False))
    assert results["mesh"]["elements"] > 0
    assert not warned(results, "load alone")


def test_one_stair_typed_in_three_ways():
    """As flights and a landing; as panels; and as a stair for each panel, which only ties join."""
    panels = [
        [[0.25, 4, 0], [1.25, 4, 0], [1.25, 1, 1.5], [0.25, 1, 1.5]],
        [[0, 0, 1.5], [0, 1, 1.5], [3, 1, 1.5], [3, 0, 1.5]],
        [[1.75, 1, 1.5], [2.75, 1, 1.5], [2.75, 4, 3], [1.75, 4, 3]],
    ]
    common = {**PLATE, "model": "shell", "loads": {"permanent": 5}}
    expected = dog_leg_of_shells()
    for stairs in ([common | {"panels": panels}], [common | {"panels": [panel]} for panel in panels]):
        data = with_landing_beams(None)
        data["structure"]["stairs"] = stairs
        results = analyse(data)
        np.testing.assert_allclose(results["modes"]["period"], expected["modes"]["period"], rtol=2e-3)
        moments = [each["static"]["permanent"]["members"]["L2"]["My"] for each in (results, expected)]
        np.testing.assert_allclose(*moments, rtol=0.01)


def untidy_building(seed):
    """A turned stair in an opening, with a wall at its landing, on floors and a ground of every kind."""
    rng = np.random.default_rng(seed)
    turn = rng.uniform(-0.3, 0.3)
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])

    def placed(points):
        return (np.array(points, float) @ rotation + (2.3, 1.4)).round(3)

    stair = dog_leg(model=("shell", "load")[seed % 2], loads=LOADS)
    for flight in stair["flights"]:
        flight |= {end: placed(flight[end]) for end in ("from", "to")}
    stair["landings"] = [{"outline": placed(rectangle(0, 0, 3, 1)), "height": round(rng.uniform(1.1, 1.8), 2)}]
    slab = {"outline": rectangle(0, 0, 7, 7), "openings": [placed(rectangle(0, 0, 3, 4))], **PLATE, "loads": LOADS}
    slab |= [{}, {"bending": True}, {"rigid": False}][seed // 2]
    structure = grid([0, 7], [0, 7], walls=[wall(*placed([[0, 0], [3, 0]])), wall("B1", "B2")])
    structure |= {"slabs": [slab], "stairs": [stair], "self_weight": True, "mesh": 1.0, "mesh_check": False}
    if seed in (2, 5):
        structure["rafts"] = [raft(rectangle(-1, -1, 8, 8))]
    return project(structure, [{"height": HEIGHT}, {"height": 3.4}], seismic=SEISMIC), stair


@pytest.mark.parametrize("seed", range(6))
def test_the_reactions_balance_a_stairs_load_and_the_storeys_their_shear(seed):
    data, stair = untidy_building(seed)
    del data["structure"]["slabs"][0]["loads"]
    results = analyse(data)
    # Only the stair has an imposed load: 3 kN/m² on 9 m² in each storey.
    flights = np.mean([flight[end] for flight in stair["flights"] for end in ("from", "to")], axis=0)
    x, y = (6 * flights + 3 * stair["landings"][0]["outline"].mean(axis=0)) / 9
    found = sum_of_reactions(results["static"]["imposed"], places_of_supports(results))
    np.testing.assert_allclose(found, [0, 0, 54, 54 * y, -54 * x, 0], rtol=1e-3, atol=1e-5)

    for direction in "xy":
        response = results["lateral_force"][direction]["response"]
        in_diaphragms = [each[f"shear_{direction}"] for each in response["diaphragms"].values()]
        np.testing.assert_allclose(in_diaphragms, response[f"shear_{direction}"], rtol=1e-5)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {"flights": [RAMP | {"to": [1.5, 9]}], "landings": []},
            "upper edge of the flight, at z = 3 m, touches nothing",
        ),
        ({"flights": [RAMP | {"foot": 2, "head": 1}]}, "does not rise"),
        ({"flights": [RAMP | {"to": [1.5, 0]}]}, "0.1 m long or wide"),
        ({"flights": [], "landings": [{"outline": rectangle(1, 1, 2, 2)}]}, "nothing supports the landing"),
        ({"landings": [{"outline": rectangle(0, 0, 3, 1), "height": 4.5}]}, "above the storey"),
        ({"panels": [[[0, 0, 0], [3, 0, 0], [3, 0, 3]]]}, "steeper than 80°"),
        ({"flights": [], "landings": []}, "flights, landings or panels is missing"),
        ({"separate": ["X*"]}, "matches no member"),
        ({"model": "shell", "movement_joint": True}, "cannot be a shell"),
    ],
)
def test_refusals(changes, cause):
    with pytest.raises(quakecalc.InputError, match=cause) as refusal:
        analyse(tower(stairs=[dog_leg(**changes)]))
    assert "building.yaml:" in str(refusal.value)


def test_a_wall_that_must_stay_a_wide_column_cannot_take_a_landing_unless_it_is_separate():
    walls = [wall("A1", "A2", model="column")]
    with pytest.raises(quakecalc.InputError, match="ST-1 touches the wall"):
        analyse(tower(walls=walls, stairs=[dog_leg()]))
    assert "mesh" not in analyse(tower(walls=walls, stairs=[dog_leg(separate=["W-*"])]))
