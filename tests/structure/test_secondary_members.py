"""Secondary seismic members, EN 1998-1 4.2.2, against OpenSeesPy and closed forms."""

import copy

import numpy as np
import pytest

import quakecalc
from quakecalc.structure.system import frame_model
from support.building import (
    ELCENTRO,
    SEISMIC,
    E,
    analyse,
    disagreement,
    flattened,
    grid,
    member,
    project,
    typed_grid,
    wall,
)
from support.peers.opensees_frame import Frame

REGULAR = {"plan": True, "elevation": True}
PLATE = {"material": "concrete", "thickness": 0.2, "cracked": True}
WALL_STIFFNESS = 3 * E * (0.3 * 2**3 / 12) / 3**3  # of a cantilever, 3 EI / h³
COLUMN_STIFFNESS = 3 * E * (0.3 * 0.5**3 / 12) / 3**3


def two_cantilevers(**structure):
    """A primary wall and a secondary column, which only a rigid floor of 100 t joins."""
    nodes = {"W0": [0, 0], "W1": [0, 3], "C0": [6, 0], "C1": [6, 3]}
    members = {"W": member("W0", "W1", "wall"), "C": member("C0", "C1", "column")}
    frame = {"type": "frame2d", "nodes": nodes, "members": members, "supports": {"W0": "fixed", "C0": "fixed"}}
    sections = {"wall": {"material": "concrete", "b": 0.3, "h": 2}}
    return project(frame | {"secondary": ["C"]} | structure, [(3, 100)], sections, seismic=SEISMIC)


def test_a_secondary_column_is_bent_by_the_design_displacement():
    results = analyse(two_cantilevers())
    assert results["modes"]["period"] == pytest.approx([2 * np.pi * np.sqrt(100 / WALL_STIFFNESS)])
    for response in (results["rsa"]["design"], results["lateral_force"]["x"]["response"]):
        base_shear = response["shear_x"][0]
        expected = COLUMN_STIFFNESS * 3 * base_shear / WALL_STIFFNESS
        assert abs(response["members"]["W"]["Vz"][0]) == pytest.approx(base_shear)
        assert abs(response["members"]["C"]["Vz"][0]) == pytest.approx(expected)
        assert abs(response["reactions"]["C0"]["My"]) == pytest.approx(3 * expected)
    assert results["secondary"]["members"] == ["C"]
    assert results["secondary"]["added_stiffness"]["x"] == pytest.approx(100 * COLUMN_STIFFNESS / WALL_STIFFNESS, 1e-5)
    assert results["verdicts"]["secondary"]["status"] == "pass"


def test_elastic_analyses_do_not_multiply_by_q():
    data = two_cantilevers() | {"rsa": {"spectrum": "elastic"}}
    data["records"] = {"r": {"file": str(ELCENTRO), "unit": "g"}}
    data["time_history"] = {"quake": {"ground": {"x": "r"}, "duration": 3}}
    results = analyse(data)
    for response in (results["rsa"]["design"], results["time_history"]["quake"]["peak"]):
        assert response["members"]["C"]["Vz"][0] == pytest.approx(COLUMN_STIFFNESS * response["ux"][0])


@pytest.mark.parametrize(("depth", "status"), [(1.06, "pass"), (1.07, "fail")])
def test_the_limit_is_15_per_cent_of_the_primary_stiffness(depth, status):
    data = two_cantilevers()
    data["sections"]["column"] = {"material": "concrete", "b": 0.3, "h": depth}
    verdict = analyse(data)["verdicts"]["secondary"]
    assert (verdict["status"], verdict["utilisation"]) == (status, pytest.approx((depth / 2) ** 3 / 0.15, 1e-5))


def test_a_secondary_column_in_pieces_leans_on_the_wall_with_its_mass():
    data = two_cantilevers(p_delta=True, secondary=["C*"], node_masses={"middle": 5})
    data["structure"]["nodes"]["middle"] = [6, 1.5]
    data["structure"]["members"] |= {"C": member("C0", "middle", "column"), "C2": member("middle", "C1", "column")}
    results = analyse(data | {"loads": [{"nodes": "C1", "permanent": 90000}]})
    assert results["modes"]["period"] == pytest.approx([2 * np.pi * np.sqrt(105 / (WALL_STIFFNESS - 90000 / 3))])
    assert results["static"]["permanent"]["reactions"]["C0"]["Fz"] == pytest.approx(90000)


def test_a_secondary_brace_adds_its_force_to_a_primary_support():
    data = two_cantilevers(secondary=["C", "D"])
    data["structure"]["members"]["D"] = member("W0", "C1", "bar", type="truss")
    results = analyse(data)
    assert results["modes"]["period"][0] == pytest.approx(2 * np.pi * np.sqrt(100 / WALL_STIFFNESS))
    response = results["lateral_force"]["x"]["response"]
    from_brace = abs(response["members"]["D"]["N"][0]) * 6 / np.hypot(6, 3)
    assert from_brace > 10
    assert -response["reactions"]["W0"]["Fx"] == pytest.approx(response["shear_x"][0] + from_brace)


def eccentric_frame():
    """Three deep primary columns among secondary ones, under floors whose centres of mass are off the middle."""
    frame = typed_grid([0, 5, 11], [0, 6], [4, 3])
    primary = {"C-A1": {}, "C-C2": {}, "C-B1": {"roll": np.pi / 2}}
    for name, entry in frame["members"].items():
        if name[:4] in primary:
            entry |= {"section": "deep"} | primary[name[:4]]
    frame["secondary"] = [name for name in frame["members"] if name[:4] not in primary]
    sections = {"deep": {"material": "concrete", "b": 0.4, "h": 3}}
    storeys = [{"height": h, "mass": 80, "centre": [6, 2.5], "polar_inertia": 900} for h in (4, 3)]
    return project(frame, storeys, sections, seismic=SEISMIC | {"q": {"x": 3, "y": 2}})


def test_both_models_beside_opensees():
    data = eccentric_frame()
    results = analyse(data)
    without_bending = copy.deepcopy(data)
    without_bending["sections"]["prop"] = {"A": 0.15, "Iy": 1e-9, "Iz": 1e-9, "J": 1e-9}
    for name in data["structure"]["secondary"]:
        without_bending["structure"]["members"][name]["section"] = "prop"
    periods, per_unit_acceleration = Frame(without_bending).solve()
    np.testing.assert_allclose(results["modes"]["period"], periods, rtol=1e-5)

    # The full model's forces under unit floor displacements are its responses to unit loads over its flexibility.
    flexibility, responses = zip(*Frame(data)._unit_responses(), strict=True)
    responses = [flattened(response) for response in responses]
    for d, q in (("x", 3), ("y", 2)):
        primary = per_unit_acceleration[d]
        Sa = np.array(results["rsa"][d]["sa"])[:, None]
        floors = Sa * np.stack([primary[name,] for name in ("ux", "uy", "rz")], axis=2).reshape(len(Sa), -1)
        torsion = results["rsa"][d]["torsion"]
        floors = np.vstack([floors, np.column_stack([torsion["ux"], torsion["uy"], torsion["rz"]]).ravel()])
        loads = np.linalg.solve(np.array(flexibility), q * floors.T).T
        found = [flattened(response) for response in (*results["rsa"][d]["modal"], torsion)]
        for path in responses[0]:
            if path[0] == "members" and path[1] not in data["structure"]["secondary"]:
                np.testing.assert_allclose([mode[path] for mode in found[:-1]], Sa * primary[path], atol=0.02)
            elif path[0] == "members" or path[:2] == ("reactions", "B2-0"):
                expected = loads @ np.array([response[path] for response in responses])
                np.testing.assert_allclose([mode[path] for mode in found], expected, atol=0.02)


def test_a_model_that_is_not_condensed_gives_the_same_forces(monkeypatch):
    condensed = analyse(eccentric_frame())["lateral_force"]["y"]["response"]
    monkeypatch.setattr(frame_model, "MOST_MODES", 0)
    assert disagreement(analyse(eccentric_frame())["lateral_force"]["y"]["response"], condensed)[0] < 1e-8


def test_gravity_is_carried_by_the_full_model():
    data = eccentric_frame() | {"loads": [{"members": "B-*", "permanent": 30}]}
    with_secondary = analyse(data)
    del data["structure"]["secondary"]
    assert disagreement(with_secondary["static"]["permanent"], analyse(data)["static"]["permanent"])[0] < 1e-9
    beam = with_secondary["envelope"]["max"]["members"]["B-A1-B1-1"]["My"][0]
    gravity = with_secondary["static"]["combined"]["members"]["B-A1-B1-1"]["My"][0]
    assert beam == pytest.approx(gravity + with_secondary["rsa"]["design"]["members"]["B-A1-B1-1"]["My"][0])


def four_walls(*more_walls, **structure):
    ends = [("B1", "C1"), ("B4", "C4"), ("A2", "A3"), ("D2", "D3")]
    walls = [wall(start, end, cracked=True) for start, end in ends]
    return grid([0, 4, 8, 12], [0, 4, 8, 12], [*walls, *more_walls]) | structure


@pytest.mark.parametrize("model", ["column", "shell"])
def test_a_secondary_wall_takes_no_part_in_the_modes_or_the_classification(model):
    def results(*more_walls):
        structure = four_walls(*more_walls, mesh=1, mesh_check=False)
        structure["grid"]["remove"] = ["*"]
        seismic = SEISMIC | {"q": {"ductility": "DCH"}}
        return analyse(project(structure, [(3, 100)] * 2, seismic=seismic, regularity=REGULAR))

    alone, found = results(), results(wall("B2", "C3", name="S", thickness=0.05, secondary=True, model=model))
    np.testing.assert_allclose(found["modes"]["period"], alone["modes"]["period"], rtol=1e-5)
    assert found["spectrum"]["q"] == pytest.approx(alone["spectrum"]["q"])
    assert found["rsa"]["design"]["members"]["S-1"]["Vz"][0] > 10


@pytest.mark.parametrize("model", ["column", "shell"])
def test_a_secondary_wall_is_no_flange_of_the_primary_wall_that_it_meets(model):
    def period(*more_walls):
        structure = grid([0, 4, 8], walls=[wall("A", "B", model=model), *more_walls], remove=["*"])
        return analyse(project(structure | {"mesh": 1, "mesh_check": False}, [(3, 100)] * 2))["modes"]["period"][0]

    assert period(wall("B", "C", secondary=True, model=model)) == pytest.approx(period(), 1e-4)


def test_the_ground_under_a_secondary_wall_takes_the_moment_of_the_design_displacement():
    footing = {"subgrade": 30000, "width": 1.0}
    walls = [wall("A", "B"), wall("C", "D", name="S", secondary=True, line_springs=footing)]
    structure = grid([0, 6, 9, 11], walls=walls, remove=["*"])
    results = analyse(project(structure, [(3, 100)], seismic=SEISMIC, loads=[{"members": "S-1", "permanent": 490}]))
    moment = results["rsa"]["design"]["reactions"]["W-C-D-0"]["My"]
    # A rigid footing of 1 m by 2 m: p = N / A + M / W.
    assert results["key_results"]["ground_pressure"]["value"] - 490 == pytest.approx(moment / (2**2 / 6), 0.05)


def test_a_wall_that_only_secondary_beams_meet_has_its_envelope_worked():
    """Its moment at the top is only what the residual stiffness leaves."""
    structure = four_walls(secondary=["C-*", "B-*"], self_weight=True)
    structure["slabs"] = [PLATE | {"outline": [[0, 0], [12, 0], [12, 12], [0, 12]], "loads": {"permanent": 3}}]
    data = project(structure, [{"height": 3}] * 4, seismic=SEISMIC, design_effects={"ductility": "DCM"})
    assert analyse(data)["rsa"]["design"]["members"]["W-B1-C1-4"]["My"][1] < 0.01


def test_secondary_members_cannot_make_a_building_regular():
    structure = four_walls(wall("A1", "A2", name="S", thickness=0.6, secondary=True), secondary=["C-*", "B-*"])
    results = analyse(project(structure, [(3, 100)] * 2, seismic=SEISMIC, regularity=REGULAR))
    regularity = results["regularity"]
    assert max(regularity["e0x"]) < 0.01
    assert regularity["with_secondary"]["e0x"][0] > 0.3 * regularity["with_secondary"]["rx"][0]
    assert regularity["plan"] is False
    assert results["verdicts"]["secondary"]["status"] == "fail"
    assert results["verdicts"]["system.x"]["status"] != "pass"


def test_a_primary_column_on_a_secondary_one_is_interrupted():
    structure = four_walls(secondary=["C-A1-1"])
    results = analyse(project(structure, [(3, 100)] * 2, seismic=SEISMIC, regularity=REGULAR))
    assert results["regularity"]["interrupted"] == ["C-A1-2"]


def test_flat_slabs_round_walls_pass_at_their_q_once_declared():
    def results(declared):
        slab = PLATE | {"outline": [[0, 0], [12, 0], [12, 12], [0, 12]], "bending": True, "secondary": declared}
        slab["loads"] = {"permanent": 8}
        structure = four_walls(slabs=[slab], mesh=2, mesh_check=False, secondary=["C-*"] if declared else [])
        del structure["grid"]["beams"]
        sections = {"column": {"material": "concrete", "b": 0.4, "h": 0.4, "cracked": True}}
        seismic = SEISMIC | {"q": {"ductility": "DCM"}}
        return analyse(project(structure, [{"height": 3, "repeat": 2}], sections, seismic=seismic, regularity=REGULAR))

    found = results(declared=True)
    statuses = {name: found["verdicts"][name]["status"] for name in ("secondary", "system.x", "system.y")}
    assert set(statuses.values()) == {"pass"}
    assert found["spectrum"]["q"]["x"] == pytest.approx(3.0 * (1 + 6 / 4) / 3)
    assert "axial.columns" not in found["verdicts"]
    foundations = found["design_effects"]["foundations"]
    assert foundations["B2-0"]["factor"]["x"] == 1
    assert foundations["W-B1-C1-0"]["factor"]["x"] > 1
    # The slab holds the column's head, so the full model bends it more than a cantilever at the same drift.
    drift = found["spectrum"]["q"]["x"] * found["rsa"]["design"]["drift_x"][0]
    assert found["rsa"]["design"]["members"]["C-B2-1"]["My"][0] > 3 * E * 0.4**4 / 24 * drift / 3**2


@pytest.mark.parametrize(
    ("structure", "message"),
    [
        (
            grid([0, 6]) | {"secondary": ["C-*"]},
            r":\d+: structure.secondary: .* mechanism: floor 1 is free to move in x",
        ),
        (grid([0, 6]) | {"secondary": ["C-*-2"]}, "floor 2 is free to move in x"),
        (grid([0, 6], walls=[wall("A", "B", secondary=True)]), r"walls\[1\].secondary: .* mechanism"),
        (grid([0, 6]) | {"secondary": ["X-*"]}, "matches no member"),
        (four_walls(wall("B2", "C2", group="g"), wall("B3", "C3", group="g", secondary=True)), "group g are primary"),
    ],
)
def test_refusals(structure, message):
    with pytest.raises(quakecalc.InputError, match=message):
        analyse(project(structure, [(3, 50)] * 2))
