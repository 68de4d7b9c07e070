"""The mode of T1 is the one with the largest (Σ m z φ)². Against SciPy's eigh on matrices written out by hand."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import linalg

from quakecalc.dynamics import modes as solver
from quakecalc.ec8.modal import fundamental_mode
from support.building import analyse, member, project
from support.seismic import analysed, noise, record, site, warned

E = 30e6


@pytest.mark.parametrize(
    ("shares", "periods", "mode"),
    [
        ([0.1, 0.7, 0.2], [5, 0.2, 0.1], 1),
        ([0.5, 0.5 + 1e-12], [1, 0.5], 0),  # round-off does not decide
        ([0.4, 0.25, 0.35], [1, 0.5, 0.5], 2),  # equal periods compete as one
        ([0.4, 0.25, 0.35], [1, 0.5, 0.499], 0),
    ],
)
def test_the_rule(shares, periods, mode):
    assert fundamental_mode(np.array(shares), np.array(periods, float)) == mode


@pytest.mark.parametrize("seed", range(12))
def test_random_shear_buildings_with_and_without_a_basement(seed):
    random = np.random.default_rng(seed)
    masses = 10 ** random.uniform(0, 3, 5)
    springs = 10 ** random.uniform(3, 6, 5)
    heights = random.uniform(2.5, 5, 5)
    basements = seed % 3
    drift = np.eye(5) - np.eye(5, k=-1)
    squares, shapes = linalg.eigh(drift.T @ np.diag(springs) @ drift, np.diag(masses))
    z = (np.cumsum(heights) - heights[:basements].sum()).clip(min=0)
    shares = (masses * z @ shapes) ** 2 / (masses @ z**2)

    storeys = [{"height": heights[j], "mass": masses[j], "basement": j < basements} for j in range(5)]
    found = analyse(project({"type": "shear", "stiffness": springs}, storeys, seismic=site()))
    assert found["modes"]["sway_share"]["x"] == approx(shares, abs=1e-9)
    assert found["lateral_force"]["x"]["period"] == approx(2 * math.pi / math.sqrt(squares[shares.argmax()]))


def test_a_mass_between_the_floors_counts_at_its_own_height():
    """Two cantilevers apart: 100 t at 2 m and 20 t at 6 m, so that m z² is 400 and 720."""
    structure = {
        "type": "frame2d",
        "nodes": {"a": [0, 0], "b": [0, 2], "c": [5, 0], "d": [5, 6]},
        "members": {"low": member("a", "b", "post"), "high": member("c", "d", "post")},
        "supports": {"a": "fixed", "c": "fixed"},
        "node_masses": {"b": 100},
    }
    post = {"post": {"material": "concrete", "A": 10, "Iy": 0.01}}
    found = analyse(project(structure, [(6, 20)], post, seismic=site()))
    assert max(found["modes"]["sway_share"]["x"]) == approx(720 / 1120)
    assert found["lateral_force"]["x"]["period"] == approx(2 * math.pi * math.sqrt(20 * 6**3 / (3 * E * 0.01)))


def test_a_twisting_first_mode_is_not_t1_for_any_of_its_uses(tmp_path):
    """One floor with its mass 0.5 m off the centre of four cantilevers that stand close together."""
    k, mass, inertia, offset = 5000.0, 100.0, 15000.0, 0.5
    stiffness = 4 * k * np.array([[1, offset], [offset, offset**2 + 2 * 2.0**2]])
    squares, shapes = linalg.eigh(stiffness, np.diag([mass, inertia]))
    assert abs(shapes[0, 1]) > abs(shapes[0, 0])
    T1 = 2 * math.pi / math.sqrt(squares[1])

    entries = {name: record(tmp_path, name, noise(seed)) for seed, name in enumerate("abc")}
    entries["a"]["sa"] = 3.0
    building = {
        "materials": {"m": {"E": E}},
        "sections": {"c": {"material": "m", "A": 1.0, "Iy": k * 9 / E, "Iz": k * 9 / E, "J": 1e-12}},
        "storeys": [{"height": 3, "mass": mass, "centre": [2, 2 + offset], "polar_inertia": inertia}],
        "structure": {"type": "frame3d", "grid": {"x": [0, 4], "y": [0, 4], "columns": "c"}},
        "seismic": site(),
        "records": entries,
        "record_sets": {"set": {"x": list("abc")}},
        "record_analysis": {"periods": [T1]},
    }
    found = analysed(tmp_path, building)
    assert found["lateral_force"]["x"]["period"] == approx(T1, rel=1e-6)
    assert found["records"]["a"]["oscillators"]["psa"] == approx([3.0], rel=1e-3)
    assert found["rsa"]["x"]["torsion"]["torque"][0] == approx(0.05 * 4 * 2.0 * mass, rel=1e-6)  # Sd is 2 m/s²


def mast_on_a_podium():
    """A heavy, soft storey with 95 % of the mass, and apart from it a stiff mast with the larger m z²."""
    nodes = {"foot": [-5, 0], "head": [-5, 30]}
    members = {"mast": member("foot", "head", "mast")}
    masses = {"head": 15}
    for i in range(30):
        nodes |= {f"a{i}": [i, 0], f"b{i}": [i, 3]}
        members[f"c{i}"] = member(f"a{i}", f"b{i}", "post")
        masses[f"b{i}"] = 10 + i / 10
    supports = {name: "fixed" for name, (_, z) in nodes.items() if z == 0}
    structure = {"type": "frame2d", "nodes": nodes, "members": members, "supports": supports, "node_masses": masses}
    sections = {"post": {"material": "concrete", "A": 9, "Iy": 1e-4}, "mast": {"material": "concrete", "A": 9, "Iy": 9}}
    storeys = [{"height": 3, "mass": 0, "rigid": False}, {"height": 27, "mass": 0, "rigid": False}]
    return project(structure, storeys, sections, seismic=site())


@pytest.fixture
def truncated(monkeypatch):
    """Makes even a small model sparse, so that only its lowest modes are found."""
    monkeypatch.setattr("quakecalc.structure.system.frame_model.MOST_MODES", 5)


def test_the_search_for_modes_goes_on_until_it_has_that_of_t1(truncated):
    found = analyse(mast_on_a_podium())
    assert found["modes"]["fundamental"]["x"] == 31
    assert found["lateral_force"]["x"]["period"] == approx(2 * math.pi * math.sqrt(15 * 30**3 / (3 * E * 9)))
    assert not warned(found, "is uncertain")


def test_a_search_that_ends_too_soon_warns(truncated, monkeypatch):
    monkeypatch.setattr(solver, "MOST_MODES", 24)
    found = analyse(mast_on_a_podium())
    assert any("is uncertain" in text for text in found["verdicts"]["lateral_force.x"]["warnings"])
