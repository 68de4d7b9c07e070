"""Peaks of each diaphragm and of the worst point, against SciPy's lsim and closed forms."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import linalg, signal

from quakecalc.stages.graph.results import run_jobs
from support.seismic import analysed, jobs_of, noise, record, site, warned

E = 30e6
DT = 0.01
KINDS = ("displacement", "velocity", "acceleration")


def lsim_motion(masses, stiffness, influence, ground):
    """Relative displacement and velocity and total acceleration, each [time, DOF], with 5 % damping in every mode."""
    masses, size = np.array(masses, float), len(masses)
    squares, shapes = linalg.eigh(stiffness, np.diag(masses))
    inertia = masses[:, None] * shapes
    damping = inertia * (0.1 * np.sqrt(squares)) @ inertia.T
    total = -np.hstack([stiffness, damping]) / masses[:, None]
    rates = np.vstack([np.eye(size, 2 * size, size), total])
    push = np.append(np.zeros(size), -np.array(influence))[:, None]
    system = rates, push, np.vstack([np.eye(2 * size), total]), np.zeros((3 * size, 1))
    time = np.arange(10 * (len(ground) - 1) + 1) * DT / 10
    output = signal.lsim(system, np.interp(time, np.arange(len(ground)) * DT, ground), time)[1]
    return dict(zip(KINDS, np.hsplit(output, 3), strict=True))


def oscillator_peaks(mass, stiffness, ground):
    motion = lsim_motion([mass], np.array([[stiffness]]), [1], ground)
    return {kind: np.abs(values).max() for kind, values in motion.items()}


def cantilever(stiffness, height=3):
    inertia = stiffness * height**3 / (3 * E)
    return {"material": "m", "A": 10.0, "Iy": inertia, "Iz": inertia, "J": 1e-12}


def square(x):
    return [[x, 0], [x + 4, 0], [x + 4, 4], [x, 4]]


def two_tables(low=5000.0, high=20000.0, **blocks):
    """Two slabs of 80 t that share nothing, each on four cantilevers: at 3 m, and at 6 m."""
    nodes, members = {}, {}
    for name, x, z in (("low", 0, 3), ("high", 10, 6)):
        for i, corner in enumerate(square(x)):
            nodes |= {f"{name}{i}": [*corner, 0], f"{name}-top{i}": [*corner, z]}
            members[f"{name}-c{i}"] = {"nodes": [f"{name}{i}", f"{name}-top{i}"], "section": name}
    supports = {name: "fixed" for name in nodes if "top" not in name}
    slabs = [{"storeys": [1], "outline": square(0)}, {"storeys": [2], "outline": square(10)}]
    return {
        "materials": {"m": {"E": E}},
        "sections": {"low": cantilever(low), "high": cantilever(high, 6)},
        "storeys": [{"height": 3, "mass": 80, "repeat": 2}],
        "structure": {"type": "frame3d", "nodes": nodes, "members": members, "supports": supports, "slabs": slabs},
    } | blocks


def twin_tables(other=20000.0, **blocks):
    """The same with both slabs at 3 m."""
    building = two_tables(**blocks)
    building["sections"]["high"] = cantilever(other)
    building["storeys"] = [{"height": 3, "mass": 160}]
    building["structure"]["slabs"][1]["storeys"] = [1]
    for place in building["structure"]["nodes"].values():
        place[2] = min(place[2], 3)
    return building


def quake(folder, direction="x"):
    return {"records": {"r": record(folder, "r", noise(1))}, "time_history": {"c": {"ground": {direction: "r"}}}}


def key_result(results, name):
    return results["key_results"][f"history.c.{name}"]["value"]


def test_each_tower_has_its_own_peaks_and_the_top_is_the_worst(tmp_path):
    results = analysed(tmp_path, twin_tables(**quake(tmp_path)))
    found = results["time_history"]["c"]
    expected = {"1a": oscillator_peaks(80, 2e4, noise(1)), "1b": oscillator_peaks(80, 8e4, noise(1))}
    for kind in KINDS:
        for name, peaks in expected.items():
            assert found["diaphragms"][name][kind]["ux"] == approx(peaks[kind], rel=0.01)
        worst = max(peaks[kind] for peaks in expected.values())
        assert found["top"][kind]["ux"] == approx(worst, rel=0.01)
        assert found["worst_point"][kind]["ux"] == approx([worst], rel=0.01)
    assert key_result(results, "displacement.x") == approx(found["top"]["displacement"]["ux"])
    assert found["peak"]["ux"][0] < 0.8 * key_result(results, "displacement.x")
    assert "history.c.corner.x" not in results["key_results"]


def test_the_roof_of_a_lower_tower_can_govern(tmp_path):
    results = analysed(tmp_path, two_tables(**quake(tmp_path)))
    assert key_result(results, "displacement.x") == approx(
        oscillator_peaks(80, 2e4, noise(1))["displacement"], rel=0.01
    )


def test_a_tower_without_a_slab_is_not_lost(tmp_path):
    building = twin_tables(other=500.0, **quake(tmp_path))
    del building["structure"]["slabs"][1]
    building["structure"]["node_masses"] = {f"high-top{i}": 20 for i in range(4)}
    expected = oscillator_peaks(20, 500, noise(1))["displacement"]
    assert key_result(analysed(tmp_path, building), "displacement.x") == approx(expected, rel=0.01)


def test_a_force_case_takes_the_softer_tower(tmp_path):
    """Undamped, a force applied at once gives twice the static displacement. Each slab takes half of it."""
    case = {"force": {"x": [100]}, "function": [[0, 1], [2, 1]], "duration": 2}
    results = analysed(tmp_path, twin_tables(damping=0, time_history={"c": case}))
    assert key_result(results, "displacement.x") == approx(2 * 50 / 2e4, rel=0.01)
    stiffer = results["time_history"]["c"]["diaphragms"]["1b"]
    assert stiffer["velocity"]["ux"] == approx(50 / math.sqrt(8e4 * 80), rel=0.01)
    assert stiffer["acceleration"]["ux"] == approx(50 / 80, rel=0.01)


def test_a_step_too_long_for_one_tower_is_pointed_out(tmp_path):
    building = twin_tables(other=2e5, **quake(tmp_path))
    building["time_history"]["c"]["dt"] = 0.01
    assert warned(analysed(tmp_path, building), "exceeds a tenth of the period")


@pytest.mark.parametrize("direction", ["x", "y"])
def test_the_corners_of_a_twisting_floor(tmp_path, direction):
    """Four cantilevers at the corners of 10 m × 6 m, with the mass centre off theirs."""
    k, centre = 5000.0, np.array([6.5, 4.0])
    arms = np.array([[0, 0], [10, 0], [10, 6], [0, 6]]) - centre
    rows = {"ux": np.array([[1, 0, -y] for _, y in arms]), "uy": np.array([[0, 1, x] for x, _ in arms])}
    stiffness = k * sum(row.T @ row for row in rows.values())
    motion = lsim_motion([100, 100, 2500], stiffness, np.eye(3)["xy".index(direction)], noise(1))
    building = {
        "materials": {"m": {"E": E}},
        "sections": {"c": cantilever(k)},
        "storeys": [{"height": 3, "mass": 100, "centre": centre.tolist(), "polar_inertia": 2500}],
        "structure": {"type": "frame3d", "grid": {"x": [0, 10], "y": [0, 6], "columns": "c"}},
    }
    results = analysed(tmp_path, building | quake(tmp_path, direction))
    floor = results["time_history"]["c"]["diaphragms"]["1"]
    for kind in KINDS:
        assert floor[kind]["rz"] == approx(np.abs(motion[kind][:, 2]).max(), rel=0.01)
        for across, quantity in ((1, "ux"), (0, "uy")):
            corners = np.abs(motion[kind] @ rows[quantity].T).max(axis=0)
            assert floor["worst_point"][kind][quantity] == approx(corners.max(), rel=0.01)
            assert floor["worst_point"]["at"][kind][quantity][across] == approx(
                (arms + centre)[corners.argmax(), across]
            )
    along = f"u{direction}"
    assert key_result(results, f"displacement.{direction}") == approx(floor["displacement"][along])
    assert key_result(results, f"corner.{direction}") == approx(floor["worst_point"]["displacement"][along])


def test_the_worst_node_of_a_plane_floor_that_stretches(tmp_path):
    """Two cantilevers of 50 t, joined by a soft bar."""
    structure = {
        "type": "frame2d",
        "nodes": {"a": [0, 0], "b": [0, 3], "c": [5, 0], "d": [5, 3]},
        "members": {
            "soft": {"nodes": ["a", "b"], "section": "soft"},
            "stiff": {"nodes": ["c", "d"], "section": "stiff"},
            "bar": {"nodes": ["b", "d"], "section": "bar", "type": "truss"},
        },
        "supports": {"a": "fixed", "c": "fixed"},
        "node_masses": {"b": 50, "d": 50},
    }
    building = {
        "materials": {"m": {"E": E}},
        "sections": {"soft": cantilever(5e3), "stiff": cantilever(8e4), "bar": {"material": "m", "A": 5 * 3e3 / E}},
        "storeys": [{"height": 3, "mass": 0, "rigid": False}],
        "structure": structure,
    }
    found = analysed(tmp_path, building | quake(tmp_path))["time_history"]["c"]
    motion = lsim_motion([50, 50], np.array([[8e3, -3e3], [-3e3, 8.3e4]]), [1, 1], noise(1))
    for kind in KINDS:
        assert found["top"][kind]["ux"] == approx(np.abs(motion[kind]).max(), rel=0.01)


def flexible_roof(mesh):
    """A thin slab of 24 m × 4 m between two end walls."""
    walls = [{"from": [x, 0], "to": [x, 4], "material": "m", "thickness": 0.3} for x in (0, 24)]
    outline = [[0, 0], [24, 0], [24, 4], [0, 4]]
    slab = {"outline": outline, "material": "m", "thickness": 0.05, "rigid": False}
    return {
        "materials": {"m": {"E": E}},
        "storeys": [{"height": 3, "mass": 150}],
        "structure": {"type": "frame3d", "mesh": mesh, "mesh_check": False, "walls": walls, "slabs": [slab]},
    }


@pytest.mark.parametrize(("mesh", "truncated"), [(2.0, False), (0.5, True)])
def test_the_worst_node_of_a_flexible_slab(tmp_path, mesh, truncated):
    """Each mode's oscillator by lsim, summed at every node. The mass that no mode has moves with the ground."""
    jobs = jobs_of(tmp_path, flexible_roof(mesh) | quake(tmp_path, "y"))
    outputs = {job.stage: output for job, output in zip(jobs, run_jobs(jobs, drawn=False).values(), strict=True)}
    model, modes = outputs["stiffness"].data, outputs["eigen"].data
    assert modes.complete is not truncated
    on_roof = model.member_model.shell_mesh.xyz[:, 2] == 3
    factors = modes.participation["y"].value
    sums = dict.fromkeys(KINDS, 0.0)
    for n in np.flatnonzero(np.abs(factors) > 1e-6):
        shape = model.node_displacements(modes.shapes[:, n])[on_roof, 1] * factors[n]
        motion = lsim_motion([1], np.array([[modes.omega.value[n] ** 2]]), [1], noise(1))
        ground = np.interp(np.arange(len(motion["velocity"])) / 10, np.arange(300), noise(1))[:, None]
        motion["acceleration"] = motion["acceleration"] - ground
        sums = {kind: sums[kind] + motion[kind] * shape for kind in KINDS}
    sums["acceleration"] += ground

    found = outputs["time_history"].results["time_history"]["c"]
    for kind in KINDS:
        assert found["top"][kind]["uy"] == approx(np.abs(sums[kind]).max(), rel=0.01)
    assert found["diaphragms"]["1"]["worst_point"]["at"]["displacement"]["uy"][0] == approx(12, abs=0.6)
    assert found["top"]["displacement"]["uy"] > 1.3 * found["peak"]["uy"][0]


def test_a_rigid_overhang_of_a_flexible_slab_is_followed_to_its_tip(tmp_path):
    building = flexible_roof(2.0)
    building["structure"]["slabs"].append({"outline": [[-60, 0], [0, 0], [0, 4], [-60, 4]]})
    found = analysed(tmp_path, building | quake(tmp_path, "y"))["time_history"]["c"]
    assert found["diaphragms"]["1"]["worst_point"]["at"]["displacement"]["uy"][0] == approx(-60)


@pytest.mark.parametrize(("count", "statistic"), [(3, np.max), (7, np.mean)])
def test_a_set_summarises_each_tower_before_it_takes_the_worst(tmp_path, count, statistic):
    names = [f"r{seed}" for seed in range(count)]
    blocks = {
        "seismic": site(),
        "records": {name: record(tmp_path, name, noise(seed)) for seed, name in enumerate(names)},
        "record_sets": {"s": {"x": names, "scale": 1}},
        "time_history": {"c": {"set": "s"}},
    }
    results = analysed(tmp_path, twin_tables(other=6000.0, **blocks))
    found = results["time_history"]["c"]
    towers = [[oscillator_peaks(80, k, noise(seed)) for seed in range(count)] for k in (2e4, 2.4e4)]
    for kind in KINDS:
        expected = [statistic([peaks[kind] for peaks in tower]) for tower in towers]
        assert [found["diaphragms"][name][kind]["ux"] for name in ("1a", "1b")] == approx(expected, rel=0.01)
        assert found["top"][kind]["ux"] == approx(max(expected), rel=0.01)
        first = max(tower[0][kind] for tower in towers)
        assert found["runs"]["1"]["top"][kind]["ux"] == approx(first, rel=0.01)
    assert key_result(results, "displacement.x") == approx(found["top"]["displacement"]["ux"])
