"""Point, partial and linear loads on members, and the weight of infills."""

import copy
from itertools import pairwise

import numpy as np
import pytest

from quakecalc import InputError
from support.building import SEISMIC, analyse, disagreement, grid, infill, member, project, random_frame, wall
from support.floors import PINNED
from support.peers.opensees_frame import Frame, ops

G = 9.81
SLAB = {"outline": [[0, 0], [6, 0], [6, 4], [0, 4]]}
FIXED_BEAM = {
    "type": "frame2d",
    "nodes": {"a": [0, 0], "b": [6, 0], "c": [0, 3]},
    "members": {"B": member("a", "b", "beam"), "C": member("a", "c", "column")},
    "supports": {"a": "fixed", "b": "fixed"},
}


def loaded(structure, *loads, storeys=({"height": 3},), **blocks):
    return analyse(project(structure, list(storeys), loads=list(loads), **blocks))


def forces(structure, *loads, **options):
    return loaded(structure, *loads, **options)["static"]["permanent"]


@pytest.mark.parametrize(
    ("load", "moments"),
    [
        ({"at": 2, "permanent": 27}, [27 * 2 * 4**2 / 36, 27 * 2**2 * 4 / 36]),  # P a b² / L², P a² b / L²
        ({"permanent": [0, 10]}, [10 * 36 / 30, 10 * 36 / 20]),  # w L² / 30, w L² / 20
        ({"to": 3, "permanent": 8}, [11 * 8 * 36 / 192, 5 * 8 * 36 / 192]),  # 11 w L² / 192, 5 w L² / 192
    ],
)
def test_fixed_end_moments_are_those_of_the_closed_forms(load, moments):
    found = forces(FIXED_BEAM, {"members": "B"} | load, storeys=[(3, 10)])["members"]["B"]
    assert np.abs(found["My"]) == pytest.approx(moments, rel=1e-12)


def cut_at(data, name, places):
    """Type a member as several, with nodes at these distances. Return the new nodes."""
    structure = data["structure"]
    whole = structure["members"].pop(name)
    start, end = (np.array(structure["nodes"][node], float) for node in whole["nodes"])
    inner = {f"{name}.{k}": (start + at * (end - start) / np.linalg.norm(end - start)) for k, at in enumerate(places)}
    structure["nodes"] |= inner
    zones = whole.get("end_zones", (0, 0))
    for k, nodes in enumerate(pairwise([whole["nodes"][0], *inner, whole["nodes"][1]])):
        outer = [side for side, is_outer in (("start", k == 0), ("end", k == len(inner))) if is_outer]
        structure["members"][f"{name}/{k}"] = whole | {
            "nodes": list(nodes),
            "releases": {side: whole.get("releases", {}).get(side, ()) for side in outer},
            "end_zones": [zones[0] * ("start" in outer), zones[1] * ("end" in outer)],
        }
    return list(inner)


@pytest.mark.parametrize(("seed", "spatial"), [(1, True), (2, False), (4, True), (5, False)])
def test_a_crooked_frame_agrees_with_opensees_which_has_nodes_under_the_loads(seed, spatial):
    """Three Gauss forces have the fixed-end forces of a linear load, so the two models are the same."""
    data = random_frame(seed, spatial)
    data["structure"]["self_weight"] = False
    data["storeys"] = [{"height": storey["height"], "mass": 10, "rigid": False} for storey in data["storeys"]]
    for entry in data["structure"]["members"].values():
        entry.get("releases", {}).update({side: ["My"] for side in entry.get("releases", {})})
    names = [name for name in data["structure"]["members"] if name[0] == "B"][:5]
    names.append("up")
    shares, weights = np.polynomial.legendre.leggauss(3)
    shares = (shares + 1) / 2
    peer_data = copy.deepcopy(data)
    data["loads"] = []
    nodal = {}
    for name in names:
        data["loads"] += [
            {"members": name, "at": 0.5, "permanent": 40},
            {"members": name, "from": 0.6, "to": 1.6, "permanent": [30, 5]},
        ]
        nodes = cut_at(peer_data, name, [0.5, *(0.6 + shares)])
        nodal |= dict(zip(nodes, [40, *((30 - 25 * shares) * weights / 2)], strict=True))

    class LoadedAtNodes(Frame):
        def _end_forces(self):
            for node, force in nodal.items():
                ops.load(self.tags[node], 0, 0, -float(force), 0, 0, 0)
            assert ops.analyze(1) == 0
            ops.reactions()
            return super()._end_forces()

    expected = LoadedAtNodes(peer_data).under([])
    members = expected["members"]
    for name in names:
        first, *_, last = (members.pop(f"{name}/{k}") for k in range(5))
        members[name] = {force: [first[force][0], last[force][1]] for force in first}
    found = analyse(data)["static"]["permanent"]
    assert disagreement(found, expected)[0] < 1e-7


def test_the_envelope_has_both_sides_of_each_point_load():
    frame = grid([0, 6], override={"B-*": PINNED | {"end_zones": [0.2, 0.2]}})
    over_columns = [{"members": "B-*", "at": at, "permanent": 99} for at in (0, 0.1, 0.2, 5.8, 6, 6.02)]
    results = loaded(frame, {"members": "B-*", "at": 2, "permanent": 28}, *over_columns, seismic=SEISMIC)
    span = results["design_effects"]["spans"]["B-A-B-1"]
    assert len(span["x"]) == 11
    assert span["combined"]["Vz"] == pytest.approx([19] * 4 + [-9] * 7)
    assert span["under_loads"]["x"] == pytest.approx([2, 2])
    assert span["under_loads"]["combined"]["Vz"] == pytest.approx([19, -9])
    assert span["under_loads"]["max"]["My"] == pytest.approx([28 * 1.8 * 3.8 / 5.6] * 2)  # P a b / L


def test_a_station_under_a_load_has_the_seismic_moment_of_its_place():
    span = loaded(grid([0, 6]), {"members": "B-*", "at": 1.2, "permanent": 90}, seismic=SEISMIC)["design_effects"]
    span = span["spans"]["B-A-B-1"]
    assert span["max"]["My"][2] > span["combined"]["My"][2] + 1
    for bound in ("max", "min"):
        assert span["under_loads"][bound]["My"] == pytest.approx([span[bound]["My"][2]] * 2)
        assert span["under_loads"][bound]["Vz"][1] == pytest.approx(span[bound]["Vz"][2])


def test_a_beam_over_a_column_takes_its_loads_as_two_beams_do():
    two = grid([0, 4, 9])
    one = grid([0, 4, 9], remove=["B-*"]) | {"members": {"B": member("C-1", "A-1", "beam")}}
    expected = forces(
        two,
        {"members": "B-A-B-1", "from": 2, "permanent": [10, 20]},
        {"members": "B-B-C-1", "to": 1, "permanent": [20, 25]},
        {"nodes": "B-1", "permanent": 50},
    )
    found = forces(
        one, {"members": "B", "from": 4, "to": 7, "permanent": [25, 10]}, {"members": "B", "at": 5, "permanent": 50}
    )
    assert disagreement(found["reactions"], expected["reactions"])[0] < 1e-9


def test_distances_on_a_column_through_two_floors_run_from_its_foot():
    frame = grid([0, 6], remove=["C-A-*"])
    frame |= {"members": {"P": member("A-0", "A-2", "column")}, "supports": {"A-0": "fixed"}}
    results = loaded(frame, {"members": "P*", "at": 4, "permanent": 30 * G}, storeys=[{"height": 3, "repeat": 2}])
    assert results["mass"]["storeys"] == pytest.approx([20, 10])


@pytest.mark.parametrize("model", ["column", "shell"])
def test_distances_on_a_wall_run_from_its_own_start(model):
    frame = grid([0, 4], walls=[wall("B", "A", name="W", model=model)])
    (reaction,) = forces(frame, {"members": "W-1", "at": 0.7, "permanent": 10})["reactions"].values()
    assert (reaction["Fz"], reaction["My"]) == pytest.approx((10, -10 * 1.3))


def test_a_lintel_takes_a_load_by_its_name_but_not_by_its_walls_pattern():
    door = {"at": 3, "width": 1, "height": 2.2}
    frame = grid([0, 5], walls=[wall("A", "B", name="W", openings=[door])]) | {"mesh_check": False}
    loads = [{"members": "W-1/L1", "permanent": 10}, {"members": "W-*", "permanent": 2}]
    loads.append({"members": "W-1/L1", "at": 0.05, "permanent": 8})
    found = forces(frame, *loads)
    (reaction,) = found["reactions"].values()
    assert (reaction["Fz"], reaction["My"]) == pytest.approx((28, -10 - 8 * 0.55))
    assert sum(found["members"]["W-1/L1"]["Vz"]) == pytest.approx(10 + 2 + 8)


def test_the_mass_of_a_partial_load_is_where_it_stands():
    loads = [{"members": "B-A1-B1-1", "from": 1, "to": 4, "permanent": 2 * G}]
    loads += [{"members": "B-A2-B2-1", "at": 2.5, "permanent": 2 * G}]
    diaphragm = loaded(grid([0, 6], [0, 4]) | {"slabs": [SLAB]}, *loads)["diaphragms"]["1"]
    assert diaphragm["centre"] == pytest.approx([2.5, 1])
    assert diaphragm["polar_inertia"] == pytest.approx(6 * 3**2 / 12 + 6 * 1**2 + 2 * 3**2)


def test_loads_on_an_offset_beam_move_with_it():
    frame = grid([0, 6], [0, 4], override={"B-A1-B1-1": {"offset": [0, -0.2, -0.3]}})
    whole = loaded(frame, {"members": "B-A1-B1-1", "permanent": 10})
    halves = loaded(frame, *({"members": "B-A1-B1-1", end: 3, "permanent": 10} for end in ("from", "to")))
    assert disagreement(halves["static"]["permanent"], whole["static"]["permanent"])[0] < 1e-9
    at_end = loaded(frame, {"members": "B-A1-B1-1", "at": 6, "permanent": 10})
    assert at_end["mass"]["centres"][0] == pytest.approx([6, -0.2])


@pytest.mark.parametrize("beams", [True, False])
def test_an_infill_loads_what_is_under_it_and_shares_its_mass(beams):
    frame = grid([0, 6], [0, 4], infills=[infill("A1", "B1", weight=G / 3, width=0.01)])
    if not beams:
        frame["grid"]["remove"] = ["B-?1-?1-*"]
    results = loaded(frame | {"slabs": [SLAB]}, storeys=[{"height": 3, "repeat": 2}])
    permanent = results["static"]["permanent"]
    assert sum(reaction["Fz"] for reaction in permanent["reactions"].values()) == pytest.approx(12 * G)
    assert results["mass"]["storeys"] == pytest.approx([6, 3])
    inertias = [diaphragm["polar_inertia"] for diaphragm in results["diaphragms"].values()]
    assert inertias == pytest.approx([6 * 6**2 / 12, 3 * 6**2 / 12])
    if beams:
        assert permanent["members"]["B-A1-B1-1"]["Vz"] == pytest.approx([3 * G, 3 * G])
        assert permanent["members"]["B-A1-B1-2"]["Vz"] == pytest.approx([0, 0], abs=1e-9)


@pytest.mark.parametrize(
    ("load", "cause"),
    [
        ({"at": 6.1}, r"at: the load is outside member B-A-B-1: it is at 6.1 m, and the member is 6 m long"),
        ({"from": 2, "to": 7}, "to: the load is outside member"),
        ({"from": 6}, "from: the load is outside member"),
        ({"from": 3, "to": 2}, "not after its start"),
        ({"at": -1}, "at: "),
        ({"at": 1, "permanent": "5 kN/m"}, "permanent: "),
        ({"imposed": [0, 3]}, "psi_e or category is missing"),
    ],
)
def test_a_faulty_load_is_refused_with_its_line(load, cause):
    with pytest.raises(InputError, match=rf"building.yaml:\d+: loads.*{cause}"):
        loaded(grid([0, 6]), {"members": "B-*", "permanent": 5} | load)
