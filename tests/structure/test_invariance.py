"""Seeded random frames give the same answers however they are written down, and are in equilibrium."""

from copy import deepcopy

import numpy as np
import pytest

from support.building import FLAT, SEISMIC, analyse, disagreement, flattened, grid, project, random_frame, static, wall

pytestmark = pytest.mark.parametrize("seed", range(10, 13))


def seismic_frame(seed):
    return random_frame(seed) | {"seismic": SEISMIC, "rsa": {"combination": "cqc"}}


def assert_same(found, expected):
    np.testing.assert_allclose(found["modes"]["period"], expected["modes"]["period"], rtol=1e-8)
    assert disagreement(found["rsa"]["design"], expected["rsa"]["design"])[0] < 1e-7


def test_renumbered(seed):
    data = seismic_frame(seed)
    frame, rng = deepcopy(data["structure"]), np.random.default_rng(seed)
    names = dict(zip(frame["nodes"], map(str, rng.permutation(len(frame["nodes"]))), strict=True))
    for block in ("nodes", "supports", "node_masses"):
        frame[block] = dict(sorted((names[name], value) for name, value in frame[block].items()))
    frame["members"] = {
        name: entry | {"nodes": [names[node] for node in entry["nodes"]]}
        for name, entry in reversed(frame["members"].items())
    }
    found = analyse(data | {"structure": frame})
    reactions = found["rsa"]["design"]["reactions"]
    found["rsa"]["design"]["reactions"] = {old: reactions[new] for old, new in names.items() if new in reactions}
    assert_same(found, analyse(data))


@pytest.mark.parametrize("shift", [(-40.3, 17.1, -6.2), (5e5, 4e6, 312.7)])
def test_shifted(seed, shift):
    data = seismic_frame(seed)
    moved = deepcopy(data)
    moved["structure"]["nodes"] = {name: np.add(at, shift) for name, at in data["structure"]["nodes"].items()}
    for storey in moved["storeys"]:
        storey |= {"centre": np.add(storey["centre"], shift[:2])} if "centre" in storey else {}
    assert_same(analyse(moved), analyse(data))


def test_turned_by_a_right_angle(seed):
    data = seismic_frame(seed)
    turned = deepcopy(data)
    frame, swap = turned["structure"], str.maketrans("xy", "yx")
    frame["nodes"] = {name: [-y, x, z] for name, (x, y, z) in frame["nodes"].items()}
    for name, support in frame["supports"].items():
        if isinstance(support, dict):
            frame["supports"][name] = {key.translate(swap): value for key, value in support.items()}
    for storey in turned["storeys"]:
        storey |= {"centre": [-storey["centre"][1], storey["centre"][0]]} if "centre" in storey else {}
    found, expected = analyse(turned)["rsa"], analyse(data)["rsa"]
    for ours, theirs in ((found["y"]["cqc"], expected["x"]["cqc"]), (found["design"], expected["design"])):
        back = {name.translate(swap): values for name, values in ours.items()}
        back["reactions"] = {
            node: {name.translate(swap): value for name, value in forces.items()}
            for node, forces in ours["reactions"].items()
        }
        assert disagreement(back, theirs)[0] < 1e-7


def test_typed_in_other_units(seed):
    data = seismic_frame(seed)
    other = deepcopy(data)
    frame = other["structure"]
    frame["nodes"] = {name: [f"{1000 * value!r} mm" for value in at] for name, at in frame["nodes"].items()}
    frame["node_masses"] = {name: f"{1000 * mass} kg" for name, mass in frame["node_masses"].items()}
    for entry in frame["members"].values():
        entry |= {"roll": f"{float(np.degrees(entry['roll']))} deg"} if "roll" in entry else {}
    for storey in other["storeys"]:
        storey["height"] = f"{100 * storey['height']} cm"
    other["materials"]["concrete"]["E"], other["sections"]["bar"]["A"] = "30 GPa", "100 cm2"
    assert_same(analyse(other), analyse(data))


def test_the_reactions_balance_forces_and_moments(seed):
    data = random_frame(seed)
    data["structure"] |= {"node_masses": {}, "self_weight": False}
    results = analyse(data)
    masses, nodes = np.array([s["mass"] for s in data["storeys"]]), data["structure"]["nodes"]
    places = np.column_stack([results["mass"]["centres"], np.cumsum([s["height"] for s in data["storeys"]])])
    for k, d in enumerate("xy"):
        found, force = static(results, d), np.eye(3)[k]
        total = np.append(masses.sum() * force, np.cross(masses @ places, force))
        for node in data["structure"]["supports"]:
            held = np.array([found[f"reactions/{node}/{name}"] for name in ("Fx", "Fy", "Fz", "Mx", "My", "Mz")])
            total += held + np.append([0, 0, 0], np.cross(nodes[node], held[:3]))
        np.testing.assert_allclose(total, 0, atol=1e-8 * masses.sum())


def test_equal_periods_give_the_same_shapes_wherever_the_building_stands(seed):
    found = []
    for x, y in ((0, 0), np.random.default_rng(seed).uniform(-50, 50, 2).round(3).tolist()):
        walls = [wall(*ends.split()) for ends in ("B1 C1", "B4 C4", "A2 A3", "D2 D3")]
        structure = grid([x + 5 * i for i in range(4)], [y + 5 * i for i in range(4)], walls)
        data = project(structure, [(3, 200)] * 4, {"column": {"material": "concrete", "d": 0.5}}, rsa=FLAT)
        found.append(analyse(data)["modes"])
    assert found[0]["period"][0] == found[0]["period"][1]
    assert found[0]["mass_ratio"]["y"][0] == found[0]["mass_ratio"]["x"][1] == pytest.approx(0, abs=1e-15)
    for path, shape in flattened(found[0]["shape"]).items():
        np.testing.assert_allclose(flattened(found[1]["shape"])[path], shape, atol=1e-9)
    shapes = {name: np.array(values) for name, values in found[0]["shape"].items()}
    products = sum(m * shapes[name] @ shapes[name].T for name, m in {"ux": 200, "uy": 200, "rz": 7500}.items())
    np.testing.assert_allclose(products, np.eye(12), atol=1e-12)
