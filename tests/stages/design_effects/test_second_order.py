"""With p_delta no design effect is less than the first-order one times 1 / (1 − θ).

The expected values are closed forms, or come from the same building without p_delta.
"""

import math

import numpy as np
import pytest
from pytest import approx

from support.loaded import MATERIALS, wall
from support.seismic import G, analysed, site

E = 33e6


def with_p_delta(project, factor=1.0):
    return project | {"structure": project["structure"] | {"p_delta": True, "p_delta_factor": factor}}


def posts(q=3.3):
    """Three cantilevers of 6 m, each under 625 kN."""
    return {
        "materials": MATERIALS,
        "sections": {"c": {"material": "c", "b": 0.5, "h": 0.5, "cracked": True}},
        "storeys": [{"height": 6}],
        "structure": {"type": "frame2d", "grid": {"x": [0, 12, 24], "columns": "c"}},
        "loads": [{"nodes": "?-1", "permanent": 625}],
        "seismic": site(q=q),
        "design_effects": {"ductility": "DCM"},
    }


STIFFNESS = 3 * E * 0.5**4 / 24 / 6**3


def post_shear(stiffness, q=3.3):
    """Mass times Sd, between TC and TD."""
    period = 2 * math.pi * math.sqrt(625 / G / stiffness)
    return 625 / G * 2.0 * 1.2 * 2.5 / q * 0.5 / period


@pytest.mark.parametrize("factor", [1.0, 2.0, 3.0])
def test_a_post_has_the_first_order_effects_over_one_less_theta(tmp_path, factor):
    results = analysed(tmp_path, with_p_delta(posts(), factor))
    shear = post_shear(STIFFNESS) / (1 - 3.3 * 625 / (STIFFNESS * 6))
    assert results["envelope"]["max"]["members"]["C-A-1"]["My"][0] == approx(6 * shear)
    assert results["envelope"]["max"]["reactions"]["A-0"]["Fx"] == approx(shear)
    assert results["design_effects"]["foundations"]["A-0"]["seismic"][0][0] == approx(3.3 * shear)
    softened = STIFFNESS - factor * 625 / 6
    assert results["modes"]["period"] == approx([2 * math.pi * math.sqrt(625 / G / softened)])


def test_q_times_the_geometric_stiffness_needs_nothing_more(tmp_path):
    results = analysed(tmp_path, with_p_delta(posts(), 3.3))
    softened = STIFFNESS - 3.3 * 625 / 6
    moment = 6 * STIFFNESS * post_shear(softened) / softened
    assert results["envelope"]["max"]["members"]["C-A-1"]["My"][0] == approx(moment)
    assert results["design_effects"]["amplification"] == 1


def random_building(seed):
    """A slender frame, plane or spatial, some with walls, springs or two towers, under a random analysis."""
    rng = np.random.default_rng(seed)
    spatial = bool(seed % 2)
    storeys = int(rng.integers(2, 6))
    side = rng.uniform(0.27, 0.36)
    grid = {"x": np.cumsum([0, *rng.uniform(4, 7, 3)]).round(1).tolist(), "columns": "column", "beams": "beam"}
    structure = {"type": "frame3d" if spatial else "frame2d", "grid": grid}
    rsa = {"combination": str(rng.choice(["cqc", "cqc", "abs"]))}
    q = round(rng.uniform(2, 4), 1)
    if spatial:
        grid["y"] = [0, 5]
        rsa["directions"] = str(rng.choice(["srss", "100-30"]))
    else:
        rsa["plane_torsion"] = {"distance": 2, "span": 20}
    if seed % 6 == 1:
        structure["walls"] = [wall("A1", "A2", group="g")]
    if seed % 6 == 2:
        grid["base"] = {"ry": 4e4}
    if seed % 6 == 3:
        door = {"at": 1.5, "width": 1.5, "height": 2.2}
        structure |= {"walls": [wall("A1", "A2", group="g", openings=[door])], "mesh": 1.5, "mesh_check": False}
    if seed % 6 == 4:
        rsa |= {"modes": 2, "missing_mass": True}
    if seed % 6 == 5:
        outlines = [[[a, 0], [b, 0], [b, 5], [a, 5]] for a, b in (grid["x"][:2], grid["x"][2:])]
        structure["slabs"] = [{"outline": outline, "loads": {"permanent": 2}} for outline in outlines]
    project = {
        "materials": MATERIALS,
        "sections": {
            "column": {"material": "c", "b": side, "h": side * rng.uniform(1, 1.2), "cracked": True},
            "beam": {"material": "c", "b": 0.25, "h": rng.uniform(0.4, 0.55), "cracked": True},
        },
        "storeys": [{"height": round(rng.uniform(2.8, 3.8), 1)} for _ in range(storeys)],
        "structure": structure,
        "loads": [{"members": "B-*", "permanent": rng.uniform(12, 22)}, {"nodes": "D*-2", "permanent": 40}],
        "seismic": site(q=q, ground=str(rng.choice(list("ABCD")))),
        "rsa": rsa,
        "design_effects": {"ductility": "DCM"},
    }
    return project, float(rng.choice([1.0, rng.uniform(1, 0.98 * q)]))


def flat(values):
    parts = [flat(part) for part in values.values()] if isinstance(values, dict) else [np.ravel(values)]
    return np.concatenate([[], *parts])


def seismic_effects(results):
    """Every seismic part of the design effects by its kind, without the factor of a first-order analysis."""
    effects = results["design_effects"]
    found = {}
    for part in results["envelope"]["max"].keys() & {"members", "reactions", "groups"}:
        most, least = results["envelope"]["max"][part], results["envelope"]["min"][part]
        for force in next(iter(most.values())):
            found[part, force] = flat({name: np.subtract(most[name][force], least[name][force]) / 2 for name in most})
    found["spans"] = flat({k: np.subtract(v["max"]["My"], v["combined"]["My"]) for k, v in effects["spans"].items()})
    found["foundations"] = flat({name: np.diag(one["seismic"]) for name, one in effects["foundations"].items()})
    return found


@pytest.mark.parametrize("seed", range(12))
def test_p_delta_never_gives_smaller_effects(tmp_path, seed):
    project, factor = random_building(seed)
    first = analysed(tmp_path, project)
    second = analysed(tmp_path, with_p_delta(project, factor))
    checks = [first["checks"][d] for d in "xy" if d in first["checks"]]
    theta = max(max(flat({k: v["theta"] for k, v in c.get("diaphragms", {"": c}).items()})) for c in checks)
    assert 0.03 < theta < 0.3
    assert second["design_effects"]["first_order"]["period"][0] == approx(first["modes"]["period"][0], rel=1e-3)
    assert second["design_effects"]["amplification"] == approx(1 / (1 - theta), rel=0.01)
    scale = 1 / (1 - theta) / first["design_effects"]["amplification"]
    with_it = seismic_effects(second)
    # The first-order response is formed from the modes, which miss a little of a shell wall's bending across its plane.
    across_a_shell = {"Vy", "Vx", "Fx", "Mz", "My", "T"} if "mesh" in project["structure"] else set()
    for kind, without in seismic_effects(first).items():
        tolerance = 0.012 if kind[-1] in across_a_shell else 0.0025
        assert (with_it[kind] >= scale * without - tolerance * without.max() - 1e-6).all(), kind
        assert with_it[kind].max() <= 1.05 * scale * without.max() + 1e-6, kind
    for name, planes in first["design_effects"]["walls"].items():
        for plane, without in planes.items():
            for key in ("V_Ed", "M_Ed"):
                assert second["design_effects"]["walls"][name][plane][key][0] >= 0.998 * without[key][0]
