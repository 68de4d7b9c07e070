"""Offsets of members and walls, against OpenSeesPy's joint offsets, closed forms and equilibrium."""

import numpy as np
import pytest

import quakecalc
from support.building import (
    E,
    analyse,
    disagreement,
    flattened,
    grid,
    member,
    project,
    random_frame,
    static,
    text_of,
    typed_grid,
    wall,
)
from support.peers.opensees_frame import Frame

REACTIONS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
PLATE = {"material": "concrete", "thickness": 0.15}


def offset_frame(seed, spatial=True):
    """A random frame in which most beams and columns have offsets, half of them different ones at the two ends."""
    data, rng = random_frame(seed, spatial), np.random.default_rng(seed)
    data["structure"]["self_weight"] = False
    for entry in data["structure"]["members"].values():
        if "type" not in entry and rng.random() < 0.7:
            for key in ("offset", "end_offset")[: rng.integers(1, 3)]:
                entry[key] = rng.uniform(-0.25, 0.25, 3 if spatial else 2).round(2).tolist()
    return data


def axis_of(data, name):
    """The nodes of a member and the ends of its own axis, as xyz."""
    entry, nodes = data["structure"]["members"][name], data["structure"]["nodes"]
    first = entry.get("offset", [0, 0, 0])
    points = [*(nodes[node] for node in entry["nodes"]), first, entry.get("end_offset", first)]
    xyz = np.array([(at[0], at[1] if len(at) == 3 else 0, at[-1]) for at in points], float)
    return xyz[:2], xyz[:2] + xyz[2:]


def resultant_of_reactions(results, places):
    total = np.zeros(6)
    for node, found in results["static"]["permanent"]["reactions"].items():
        reaction = np.array([found.get(name, 0.0) for name in REACTIONS])
        total += (*reaction[:3], *(np.cross(places(node), reaction[:3]) + reaction[3:]))
    return total


@pytest.mark.parametrize(("seed", "spatial"), [(0, True), (1, True), (2, True), (3, False), (4, False)])
def test_periods_and_modal_forces_beside_opensees(seed, spatial):
    data = offset_frame(seed, spatial)
    results, (periods, modal) = analyse(data), Frame(data).solve()
    np.testing.assert_allclose(results["modes"]["period"], periods, rtol=1e-6)
    modes = [flattened(mode) for mode in results["rsa"]["x"]["modal"]]
    size = np.abs(modal["x"]["shear_x",]).max()
    for path, values in modal["x"].items():
        if path[0] in ("members", "reactions"):
            np.testing.assert_allclose([mode[path] for mode in modes], values, rtol=1e-6, atol=1e-6 * size)


@pytest.mark.parametrize("seed", range(2))
def test_member_loads_beside_opensees(seed):
    data = offset_frame(seed)
    data["storeys"] = [{"height": storey["height"], "mass": 50, "rigid": False} for storey in data["storeys"]]
    data["loads"], on_axes = [], []
    for name, entry in data["structure"]["members"].items():
        entry.pop("end_zones", None)  # OpenSees does not load them
        if "type" not in entry:
            nodes, axis = axis_of(data, name)
            data["loads"].append({"members": name, "permanent": 20})
            ratio = np.linalg.norm(np.diff(nodes, axis=0)) / np.linalg.norm(np.diff(axis, axis=0))
            on_axes.append({"members": name, "permanent": 20 * ratio})
    found = analyse(data)["static"]["permanent"]
    assert disagreement(found, Frame(data).under(on_axes))[0] < 1e-7


@pytest.mark.parametrize(("seed", "spatial"), [(0, True), (1, True), (2, True), (3, False), (4, False)])
def test_reactions_balance_loads_that_act_on_the_offset_axes(seed, spatial):
    data = offset_frame(seed, spatial)
    names = [name for name, entry in data["structure"]["members"].items() if "type" not in entry]
    data["loads"] = [{"members": name, "permanent": 5.0 + k} for k, name in enumerate(names)]
    loads = np.zeros(6)
    for load in data["loads"]:
        nodes, axis = axis_of(data, load["members"])
        force = np.array([0, 0, -load["permanent"] * np.linalg.norm(nodes[1] - nodes[0])])
        loads += (*force, *np.cross(axis.mean(axis=0), force))
    places = {name: (at[0], at[1] if spatial else 0, at[-1]) for name, at in data["structure"]["nodes"].items()}
    assert np.abs(loads + resultant_of_reactions(analyse(data), places.get)).max() < 1e-8 * np.abs(loads).max()


@pytest.mark.parametrize("bending", [False, True])
def test_a_slab_keeps_its_resultant_on_offset_beams_and_columns(bending):
    moved = {
        "B-A1-B1-*": {"offset": [0, -0.15, -0.3], "end_offset": [0.1, 0.1, -0.2]},
        "C-B2-*": {"offset": [0.3, 0, 0]},
    }
    slab = PLATE | {"outline": [[0, 0], [6, 0], [6, 4], [0, 4]], "bending": bending, "loads": {"permanent": 10}}
    structure = grid([0, 6], [0, 4], override=moved) | {"slabs": [slab], "mesh": 1, "mesh_check": False}
    results = analyse(project(structure, [{"height": 3}]))
    places = {"A1-0": (0, 0, 0), "B1-0": (6, 0, 0), "A2-0": (0, 4, 0), "B2-0": (6, 4, 0)}
    np.testing.assert_allclose(resultant_of_reactions(results, places.get), [0, 0, 240, 480, -720, 0], atol=1e-6)


def test_an_eccentric_column_bends_by_its_load_times_the_offset():
    structure = {
        "type": "frame2d",
        "nodes": {"foot": [0, 0], "head": [0, 3]},
        "members": {"C": member("foot", "head", "column", offset=[0.2, 0])},
        "supports": {"foot": "fixed"},
    }
    found = analyse(project(structure, [(3, 10)], loads=[{"nodes": "head", "permanent": 100}]))["static"]["permanent"]
    assert np.abs(found["members"]["C"]["My"]) == pytest.approx([20, 20])
    assert found["reactions"]["foot"]["My"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("model", ["column", "shell"])
def test_offset_walls_are_the_walls_typed_where_they_stand(model):
    """Without beams nothing tells the two apart: not the masses, the twist, P-delta or the walls' own forces."""

    def building(x, y, offset):
        ends = [("A2", "A3", offset), ("D3", "D2", 0), ("B1", "C1", -offset), ("B4", "C4", 0)]
        walls = [wall(a, b, offset=e, model=model, name=a) for a, b, e in ends]
        structure = grid(x, y, walls, remove=["*"]) | {"self_weight": True, "p_delta": True, "mesh": 1}
        floor = {"height": 3, "mass": 60, "centre": [5, 4], "polar_inertia": 900, "plan": [10, 9]}
        loads = [{"members": "D3-*", "permanent": 300}]
        return analyse(project(structure | {"mesh_check": False}, [floor, floor], loads=loads))

    offset, moved = building([0, 3, 7, 10], [0, 3, 6, 9], 0.3), building([-0.3, 3, 7, 10], [-0.3, 3, 6, 9], 0)
    np.testing.assert_allclose(offset["mass"]["centres"], moved["mass"]["centres"], rtol=1e-9)
    np.testing.assert_allclose(offset["modes"]["period"], moved["modes"]["period"], rtol=1e-4)
    assert disagreement(offset["rsa"]["design"]["members"], moved["rsa"]["design"]["members"])[0] < 1e-4
    assert disagreement(offset["static"]["permanent"]["members"], moved["static"]["permanent"]["members"])[0] < 1e-4


def test_a_beam_under_a_rigid_floor_works_with_it_as_a_flange():
    """Equal and opposite end moments bend it about the floor: I + A e², by the parallel-axis theorem."""
    structure = typed_grid([0, 6], None, [3])
    structure["members"]["B-A-B-1"]["offset"] = [0, -0.3]
    results = analyse(project(structure, [(3, 10)], loads=[{"members": "B-*", "permanent": 30}]))
    beam_stiffness = 2 * E * (0.25 * 0.6**3 / 12 + 0.25 * 0.6 * 0.3**2) / 6
    column_stiffness = 4 * E * 0.3 * 0.5**3 / 12 / 3
    rotation = 30 * 6**2 / 12 / (beam_stiffness + column_stiffness)
    found = results["static"]["permanent"]["members"]
    assert abs(found["C-A-1"]["My"][1]) == pytest.approx(column_stiffness * rotation)
    assert abs(found["B-A-B-1"]["N"][0]) == pytest.approx(E * 0.25 * 0.6 * 2 * 0.3 * rotation / 6)
    assert any("acts as their flange" in str(warning) for warning in results["warnings"])


def test_a_member_through_two_floors_is_the_same_as_its_two_parts():
    parts = typed_grid([0, 6], None, [3, 3])
    whole = typed_grid([0, 6], None, [3, 3], without=lambda name: name.startswith("C-A"))
    whole["nodes"]["A-0"], whole["supports"]["A-0"] = [0, 0], "fixed"
    whole["members"]["C"] = member("A-0", "A-2", "column", offset=[0.2, 0], end_offset=[-0.1, 0])
    parts["members"]["C-A-1"] |= {"offset": [0.2, 0], "end_offset": [0.05, 0]}
    parts["members"]["C-A-2"] |= {"offset": [0.05, 0], "end_offset": [-0.1, 0]}
    one, two = (static(analyse(project(frame, [(3, 30), (3, 30)]))) for frame in (whole, parts))
    np.testing.assert_allclose(one["members/C/2/My"], two["members/C-A-2/My"], rtol=1e-9)


def test_a_beam_that_touches_a_column_only_by_its_offset_is_joined_to_it():
    structure = typed_grid([0, 8], [0, 5], [3])
    structure["nodes"] |= {"foot": [4, -0.45, 0], "head": [4, -0.45, 3]}
    structure["members"]["prop"] = member("foot", "head", "column")
    structure["supports"]["foot"] = "fixed"

    def force_in_prop():
        results = analyse(project(structure, [(3, 30)], loads=[{"members": "B-A1-B1-1", "permanent": 30}]))
        return results["static"]["permanent"]["reactions"]["foot"]["Fz"]

    assert force_in_prop() == pytest.approx(0, abs=1e-9)
    structure["members"]["B-A1-B1-1"]["offset"] = [0, -0.2, 0]
    assert force_in_prop() > 50


def test_offsets_in_a_table_of_members(tmp_path):
    structure = typed_grid([0, 6], None, [3])
    structure["members"]["B-A-B-1"] |= {"offset": [0, -0.3], "end_offset": [0.1, -0.2]}
    rows = ["name,start,end,section,offset_x (cm),offset_z (cm),end_offset_x (cm),end_offset_z (cm)"]
    rows += ["C-A-1,A-0,A-1,column,,,,", "C-B-1,B-0,B-1,column,,,,", "B-A-B-1,A-1,B-1,beam,0,-30,10,-20"]
    (tmp_path / "members.csv").write_text("\n".join(rows), "utf-8")
    (tmp_path / "p.yaml").write_text(text_of(project(structure | {"members": "members.csv"}, [(3, 30)])))
    typed = analyse(project(structure, [(3, 30)]))
    assert quakecalc.analyse(tmp_path / "p.yaml")["modes"]["period"] == pytest.approx(typed["modes"]["period"])


@pytest.mark.parametrize(
    ("structure", "cause"),
    [
        (grid([0, 6], override={"B-*": {"offset": [0, 0, -0.3]}}), "has 2 components, not 3"),
        (grid([0, 6], [0, 5], override={"B-*": {"offset": [0, -0.3]}}), "has 3 components, not 2"),
        (grid([0, 6], override={"B-*": {"offset": [0, -30]}}), "cm"),
        (grid([0, 4], override={"B-*": {"offset": [2, 0], "end_offset": [-2, 0]}}), "differ by over half"),
        (grid([0, 6], walls=[wall("A", "B", offset=0.1)]), "a wall's offset"),
    ],
)
def test_bad_offsets_are_refused(structure, cause):
    with pytest.raises(quakecalc.InputError, match=cause):
        analyse(project(structure, [(3, 30)]))
