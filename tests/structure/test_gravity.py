"""Gravity loads against the closed forms of beam theory, against OpenSeesPy, and by equilibrium."""

import numpy as np
import pytest

from quakecalc import InputError
from support.building import E, G, analyse, flattened, grid, member, project, random_frame, wall
from support.shells import box, building, columns, core, slab

W, L, EI = 12.0, 6.0, E * 0.25 * 0.6**3 / 12
USE = {"category": "B", "occupancy": "correlated"}


def held_beam(section="beam", rise=0.0, **options):
    """Between fixed supports, beside a column that has the mass."""
    structure = {
        "type": "frame2d",
        "nodes": {"a": [0, 0], "b": [L, rise], "foot": [9, 0], "head": [9, 3]},
        "members": {"B": member("a", "b", section, **options), "C": member("foot", "head", "column")},
        "supports": dict.fromkeys(("a", "b", "foot"), "fixed"),
    }
    found = analyse(project(structure, [(3, 10)], loads=[{"members": "B", "permanent": W}]))["static"]["permanent"]
    return found["members"]["B"], found["reactions"]


@pytest.mark.parametrize(
    ("options", "shears", "moments"),
    [
        ({}, [W * L / 2] * 2, [-W * L**2 / 12, W * L**2 / 12]),
        ({"releases": {"end": ["My"]}}, [5 * W * L / 8, 3 * W * L / 8], [-W * L**2 / 8, 0]),
        ({"releases": {"start": ["My"]}}, [3 * W * L / 8, 5 * W * L / 8], [0, W * L**2 / 8]),
        ({"releases": {"start": ["My"], "end": ["My"]}}, [W * L / 2] * 2, [0, 0]),
        ({"type": "truss"}, [W * L / 2] * 2, [0, 0]),
        ({"end_zones": [0.5, 1.5]}, [W * 2] * 2, [-W * 16 / 12, W * 16 / 12]),
    ],
)
def test_fixed_end_forces(options, shears, moments):
    forces, reactions = held_beam(**options)
    assert forces["Vz"] == pytest.approx(shears) and forces["My"] == pytest.approx(moments, abs=1e-9)
    assert reactions["a"]["Fz"] + reactions["b"]["Fz"] == pytest.approx(W * L)
    assert reactions["a"]["My"] + reactions["b"]["My"] - L * reactions["b"]["Fz"] == pytest.approx(-W * L**2 / 2)


def test_shear_deformation_lessens_a_propped_cantilevers_moment():
    ratio = 12 * E * 0.4 * 1.2**3 / 12 / (G * 0.48 * 5 / 6 * L**2)
    assert held_beam("stocky", releases={"end": ["My"]})[0]["My"][0] == pytest.approx(-W * L**2 / (2 * (4 + ratio)))


def test_a_sloping_member_takes_its_load_along_and_across():
    forces, length = held_beam(rise=2.5)[0], 6.5
    assert forces["N"] == pytest.approx([W * 2.5 / 2] * 2) and forces["Vz"] == pytest.approx([W * L / 2] * 2)
    assert forces["My"][0] == pytest.approx(-W * L * length / 12)


def test_a_bay_gives_its_beams_triangles_and_trapezoids():
    """With all but rigid columns: 5 w L² / 96 for a triangle, and w L² / 12 (1 − 2α² + α³) for a trapezoid."""
    structure = grid([0, 6], [0, 4], columns="rigid") | {"slabs": [slab(box(0, 0, 6, 4), 10)]}
    rigid = {"rigid": {"material": "concrete", "A": 1e3, "Iy": 1e4, "Iz": 1e4, "J": 1e4}}
    members = analyse(project(structure, [{"height": 3}], rigid))["static"]["permanent"]["members"]
    assert members["B-A1-A2-1"]["My"][0] == pytest.approx(-5 * 20 * 16 / 96, rel=1e-6)
    assert members["B-A1-B1-1"]["My"][0] == pytest.approx(-20 * 36 / 12 * (1 - 2 / 9 + 1 / 27), rel=1e-6)
    assert members["B-A1-B1-1"]["Vz"] == pytest.approx([40, 40])


def test_without_beams_a_slab_gives_its_load_to_the_nearest_column():
    structure = grid([0, 4, 10], [0, 5]) | {"slabs": [slab(box(0, 0, 10, 5), 10)]}
    del structure["grid"]["beams"]
    reactions = analyse(project(structure, [{"height": 3}]))["static"]["permanent"]["reactions"]
    assert [reactions[f"{line}1-0"]["Fz"] for line in "ABC"] == pytest.approx([50, 125, 75])


@pytest.mark.parametrize("model", ["column", "shell"])
def test_a_wall_takes_its_share_of_the_slab_its_own_weight_and_a_load_on_its_top(model):
    walls = [wall(a, b, model=model, name=name) for name, a, b in (("L", "A1", "A2"), ("R", "B1", "B2"))]
    structure = grid([0, 6], [0, 4], walls, remove=["*"]) | {
        "slabs": [slab(box(0, 0, 6, 4), 10)],
        "self_weight": True,
        "mesh_check": False,
    }
    results = analyse(project(structure, [{"height": 3}], loads=[{"members": "L-1", "permanent": 7}]))
    top, own = (10 + 5) * 12, 25 * 0.2 * 4 * 3
    assert results["static"]["permanent"]["members"]["L-1"]["N"] == pytest.approx([top + 28 + own, -top - 28])
    assert results["mass"]["storeys"] == pytest.approx([(2 * top + 28 + own) / 9.81])


def test_gravity_takes_psi_2_and_the_mass_phi_psi_2_unless_the_storey_gives_its_own():
    loads = [
        {"members": "B-*", "permanent": 20, "imposed": 10, **USE},
        {"nodes": "A-1", "imposed": 50, "category": "E"},
    ]
    results = analyse(project(grid([0, 5]), [{"height": 3}, (3, 20)], loads=loads))
    assert results["mass"]["storeys"] == pytest.approx([(5 * 22.4 + 40) / 9.81, 20])
    carried = {case: sum(r["Fz"] for r in found["reactions"].values()) for case, found in results["static"].items()}
    assert carried == pytest.approx({"permanent": 200, "imposed": 150, "combined": 270})
    assert any("storeys 2" in text and "10 %" in text for text in results["warnings"])


def loaded_frame(seed, spatial):
    data, rng = random_frame(seed, spatial), np.random.default_rng(seed)
    names = [name for name, entry in data["structure"]["members"].items() if "type" not in entry]
    data["loads"] = [{"members": name, "permanent": float(rng.uniform(0, 30))} for name in names]
    data["structure"]["self_weight"] = False
    return data


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("spatial", [False, True])
def test_reactions_balance_the_loads_in_force_and_in_moment(seed, spatial):
    data = loaded_frame(seed, spatial)
    xyz = {name: np.array([at[0], at[1] if spatial else 0, at[-1]]) for name, at in data["structure"]["nodes"].items()}
    total = np.zeros(6)
    for load in data["loads"]:
        a, b = (xyz[node] for node in data["structure"]["members"][load["members"]]["nodes"])
        force = np.array([0, 0, -load["permanent"] * np.linalg.norm(b - a)])
        total += (*force, *np.cross((a + b) / 2, force))
    size = np.abs(total).max()
    for node, found in analyse(data)["static"]["permanent"]["reactions"].items():
        reaction = np.array([found.get(name, 0.0) for name in ("Fx", "Fy", "Fz", "Mx", "My", "Mz")])
        total += (*reaction[:3], *(np.cross(xyz[node], reaction[:3]) + reaction[3:]))
    assert np.abs(total).max() < 1e-8 * size


@pytest.mark.parametrize("seed", range(3))
def test_member_loads_beside_opensees(seed):
    from support.peers.opensees_frame import Frame

    data = loaded_frame(seed, True)
    for entry in data["structure"]["members"].values():
        entry.pop("end_zones", None)  # OpenSees does not load them
    # The columns rake, so only a slab with a thickness keeps a floor rigid under gravity.
    rigid = [j for j, storey in enumerate(data["storeys"], 1) if storey.get("rigid", True)]
    slab = {"outline": [[-1, -1], [12, -1], [12, 7], [-1, 7]], "material": "concrete", "thickness": 0.1, "weight": 0}
    data["structure"]["slabs"] = [slab | {"storeys": rigid}] if rigid else []
    found, expected = flattened(analyse(data)["static"]["permanent"]), flattened(Frame(data).under(data["loads"]))
    for path, values in expected.items():
        if path[-1] == "N" and path[1].startswith("B-") and int(path[1][-1]) in rigid:
            continue  # OpenSees gives a rigid floor's ties no force; test_floor_ties.py checks those by statics
        np.testing.assert_allclose(found[path], values, atol=1e-5, rtol=1e-6, err_msg=str(path))


def post(load, **more):
    structure = {"type": "frame2d", "nodes": {1: [0, 0], 2: [0, 4]}, "members": {"C": member(1, 2, "column")}}
    structure |= {"supports": {1: "fixed"}, "p_delta": True} | more
    return project(structure, [(4, 50)], loads=[{"nodes": "2", "permanent": load / 2, "imposed": load / 0.6, **USE}])


def test_p_delta_takes_the_load_over_the_height_from_the_stiffness():
    stiffness = 3 * E * 0.3 * 0.5**3 / 12 / 4**3
    assert analyse(post(900))["stiffness"]["condensed"] == [[pytest.approx(stiffness - 900 / 4)]]
    assert analyse(post(900, p_delta_factor=1.5))["stiffness"]["condensed"] == [[pytest.approx(stiffness - 1350 / 4)]]
    with pytest.raises(InputError, match="buckles under its own weight"):
        analyse(post(4 * stiffness * 1.001))


def test_p_delta_softens_a_shell_wall_as_it_does_a_wide_column():
    def lost(model):
        structure = grid([0, 2], walls=[wall("A", "B", model=model, name="W")]) | {"mesh_check": False}
        data = [
            project(structure | {"p_delta": on}, [(9, 50)], loads=[{"members": "W-1", "permanent": 450}])
            for on in (False, True)
        ]
        return np.subtract(*(analyse(one)["stiffness"]["condensed"][0][0] for one in data))

    assert lost("column") == pytest.approx(100)
    assert lost("shell") == pytest.approx(1.2 * 100, rel=0.02)  # its elements follow the bent shape: 6 P / 5 L


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_skew_buildings_lose_no_load(seed):
    rng = np.random.default_rng(seed)
    outline = (np.array(box(0, 0, 9, 7)) + rng.uniform(-0.8, 0.8, (4, 2))).round(2)
    area = abs(outline[:, 0] @ np.roll(outline[:, 1], 1) - outline[:, 1] @ np.roll(outline[:, 0], 1)) / 2
    frame = columns({"P": ([7.5, 1.5], 2), "Q": ([7, 5.5], 2)}, [0, 3, 6])
    floor = slab(outline.tolist(), 6, bending=seed > 0, rigid=seed < 2)
    results = analyse(building([3, 3], core(1.5, 2, 4.5, 4), [floor], mesh=1.2, self_weight=True, **frame))
    weight = 2 * (11 * area + 5 * (10 * 3 - 2) + 2 * 25 * 0.25 * 3)
    assert sum(one["Fz"] for one in results["static"]["permanent"]["reactions"].values()) == pytest.approx(weight)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"loads": [{"members": "B-X*", "permanent": 1}]}, r"loads\[1\].members: 'B-X\*' matches no member"),
        ({"loads": [{"nodes": "Z-1", "permanent": 1}]}, r"loads\[1\].nodes: 'Z-1' matches no node"),
        ({"loads": [{"members": "B-*", "imposed": 1}]}, "psi_e or category is missing"),
        ({"loads": [{"members": "B-*"}]}, "permanent or imposed is missing"),
        ({"design_effects": {"ductility": "DCM"}}, "design_effects needs gravity loads"),
        ({"structure": grid([0, 5]) | {"p_delta": True}}, "p_delta needs gravity loads"),
        ({"structure": {"type": "shear", "stiffness": 1e4}, "loads": [{"nodes": "1", "permanent": 1}]}, "do not apply"),
    ],
)
def test_no_load_is_dropped_silently(change, cause):
    with pytest.raises(InputError, match=rf"building.yaml:\d+: .*{cause}"):
        analyse(project(grid([0, 5]), [(3, 20)]) | change)


def test_a_project_without_loads_has_no_gravity():
    assert "static" not in analyse(project(grid([0, 5]) | {"self_weight": True}, [(3, 20)]))
