"""Periods, storey values, member end forces and reactions, mode by mode, against OpenSeesPy."""

import numpy as np
import pytest

from support.building import SEISMIC, analyse, flattened, grid, infill, member, project, random_frame, typed_grid, wall
from support.peers.opensees_frame import Frame

STOREYS = [(4, 80), (3, 70), (3, 50)]
HEIGHTS = [4, 3, 3]


def assert_as_opensees(data, typed=None, tolerance=1e-8, skip=lambda path: False):
    results, (periods, modal) = analyse(data), Frame(typed or data).solve()
    np.testing.assert_allclose(results["modes"]["period"], periods, rtol=tolerance)
    for d, expected in modal.items():
        modes = [flattened(mode) for mode in results["rsa"][d]["modal"]]
        srss = flattened(results["rsa"][d]["srss"])
        for path, values in expected.items():
            if not skip(path):
                size = np.abs(expected[(f"u{d}" if path[0].startswith(("u", "rz", "drift")) else f"shear_{d}",)]).max()
                limits = {"rtol": tolerance, "atol": tolerance * size, "err_msg": f"{d} {path}"}
                np.testing.assert_allclose([mode[path] for mode in modes], values, **limits)
                np.testing.assert_allclose(srss[path], np.linalg.norm(values, axis=0), **limits)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("spatial", [False, True])
def test_random_frames(seed, spatial):
    assert_as_opensees(random_frame(seed, spatial), tolerance=1e-6)


def test_setback_and_l_plan_by_removal_with_overrides():
    x, y = [0, 5, 11], [0, 4, 9]
    changes = {"C-A?-1..2": "stocky", "C-B1-*": {"roll": 0.5}, "B-A1-B1-*": {"releases": {"end": ["My"]}}}
    changes["C-A1-1"] = {"end_zones": [0, 0.3]}
    structure = grid(x, y, override=changes, remove=["*C3-*", "*C?-3"])
    typed = typed_grid(x, y, HEIGHTS, lambda name: "C3-" in name or name[-4:] in ("C1-3", "C2-3"))
    for name, entry in typed["members"].items():
        entry |= {"section": "stocky"} if name[:3] == "C-A" and name[-1] != "3" else {}
        entry |= {"roll": 0.5} if name[:4] == "C-B1" else {}
        entry |= {"releases": {"end": ["My"]}} if name[:7] == "B-A1-B1" else {}
    typed["members"]["C-A1-1"]["end_zones"] = [0, 0.3]
    # By hand: the L is an 11 × 4 and a 5 × 5 rectangle, and the top floor the 5 × 9 of bays A to B.
    area, centre, own = np.array([44, 25]), np.array([[5.5, 2], [2.5, 6.5]]), np.array([137, 50]) / 12
    middle = area @ centre / 69
    shapes = [(middle, area @ (own + ((centre - middle) ** 2).sum(axis=1)) / 69)] * 2 + [([2.5, 4.5], 106 / 12)]
    storeys = [
        {"height": h, "mass": m, "centre": list(at), "polar_inertia": m * square}
        for (h, m), (at, square) in zip(STOREYS, shapes, strict=True)
    ]
    assert_as_opensees(project(structure, STOREYS), project(typed, storeys))


def test_typed_nodes_on_a_grid_and_a_massless_storey():
    storeys = [(4, 80), (3, 0), (3, 50)]
    structure, typed = grid([0, 6], [0, 5]), typed_grid([0, 6], [0, 5], HEIGHTS)
    structure |= {"nodes": {"corner": [6, 5, 7], "anchor": [9, 7, 0]}, "supports": {"anchor": "fixed"}}
    structure |= {"members": {"stay": member("anchor", "corner", "bar", type="truss")}, "node_masses": {"A1-3": 6}}
    typed["nodes"]["anchor"], typed["supports"]["anchor"], typed["node_masses"] = [9, 7, 0], "fixed", {"A1-3": 6}
    typed["members"]["stay"] = member("anchor", "B2-2", "bar", type="truss")
    assert_as_opensees(project(structure, storeys), project(typed, storeys))


def test_infills_over_two_bays():
    x, y = [0, 5, 11], [0, 4]
    typed = typed_grid(x, y, HEIGHTS)
    for a, b in (("A1", "B1"), ("B1", "C1")):
        for j in (2, 3):
            typed["members"][f"I-{a}-{b}-{j}a"] = member(f"{a}-{j - 1}", f"{b}-{j}", "strut", type="truss")
            typed["members"][f"I-{a}-{b}-{j}b"] = member(f"{b}-{j - 1}", f"{a}-{j}", "strut", type="truss")
    structure = grid(x, y, infills=[infill("C1", "A1", storeys="2-3", width=0.8)])
    assert_as_opensees(project(structure, STOREYS), project(typed, STOREYS, {"strut": {"A": 0.08, "E": 4e6}}))


def wide(length):
    return {"b": 0.2, "h": length, "shear": True}


@pytest.mark.parametrize("base", ["fixed", {"ux": 4e5, "uz": 9e5, "ry": 2e6}])
def test_coupled_walls_as_wide_columns_with_rigid_offsets(base):
    walls = [wall("A", "B", base=base), wall("C", "E", base=base)]
    nodes = {f"W-{w}-{j}": [x, z] for w, x in (("A-B", 1.5), ("C-E", 7)) for j, z in enumerate([0, 4, 7, 10])}
    members = {}
    for j in (1, 2, 3):
        members |= {f"W-{w}-{j}": member(f"W-{w}-{j - 1}", f"W-{w}-{j}", w) for w in ("A-B", "C-E")}
        members[f"B-B-C-{j}"] = member(f"W-A-B-{j}", f"W-C-E-{j}", "beam", end_zones=[1.5, 2])
    typed = {"type": "frame2d", "nodes": nodes, "members": members, "supports": {"W-A-B-0": base, "W-C-E-0": base}}
    reference = project(typed, STOREYS, {"A-B": wide(3), "C-E": wide(4)})
    # The arms are 10⁴ times as stiff as the wall, not rigid.
    assert_as_opensees(project(grid([0, 3, 5, 6, 9], walls=walls), STOREYS), reference, 1e-4)


def test_a_wall_that_stands_on_columns():
    nodes = {"A-0": [0, 0], "B-0": [4, 0], "A-1": [0, 4], "B-1": [4, 4]} | {f"W{j}": [2, 1 + 3 * j] for j in (1, 2, 3)}
    members = {f"C-{p}-1": member(f"{p}-0", f"{p}-1", "column") for p in "AB"}
    members |= {f"arm{p}": member(f"{p}-1", "W1", "arm") for p in "AB"}
    members |= {f"W-A-B-{j}": member(f"W{j - 1}", f"W{j}", "wall") for j in (2, 3)}
    typed = {"type": "frame2d", "nodes": nodes, "members": members, "supports": {"A-0": "fixed", "B-0": "fixed"}}
    sections = {"wall": wide(4), "arm": {"A": 1.0, "Iy": 1e5, "Iz": 1.0, "J": 1.0}}
    structure = grid([0, 4], walls=[wall("A", "B", storeys=[2, 3])])
    assert_as_opensees(project(structure, STOREYS), project(typed, STOREYS, sections), 1e-4)


def test_walls_in_x_in_y_and_askew_on_an_eccentric_plan():
    places = {"A1-B1": (2, 0, 4, 0), "C1-C2": (9, 2.5, 5, np.pi / 2), "A3-B2": (2, 6.5, 5, -np.arctan2(3, 4))}
    structure = grid([0, 4, 9], [0, 5, 8], [wall(*name.split("-")) for name in places], remove=["*"])
    typed = {"type": "frame3d", "nodes": {}, "members": {}, "supports": {f"W-{name}-0": "fixed" for name in places}}
    for name, (x, y, _, roll) in places.items():
        typed["nodes"] |= {f"W-{name}-{j}": [x, y, z] for j, z in enumerate([0, 4, 7, 10])}
        for j in (1, 2, 3):
            typed["members"][f"W-{name}-{j}"] = member(f"W-{name}-{j - 1}", f"W-{name}-{j}", name, roll=roll)
    storeys = [{"height": h, "mass": m, "centre": [4.5, 4], "polar_inertia": m * 145 / 12} for h, m in STOREYS]
    sections = {name: wide(place[2]) for name, place in places.items()}
    assert_as_opensees(project(structure, storeys), project(typed, storeys, sections), 1e-6)


def test_every_analysis_runs_on_random_frames():
    for seed in range(4):
        data = random_frame(seed)
        ones = [10.0] * len(data["storeys"])
        del data["rsa"]
        case = {"force": {"y": ones, "torque": ones}, "function": [[0, 1], [0.5, 0]], "duration": 1, "dt": 0.01}
        results = analyse(data | {"seismic": SEISMIC, "time_history": {"pulse": case}})
        assert all(np.isfinite(values).all() for values in flattened(results["rsa"]["design"]).values())
