"""Modes whose nature follows from symmetry or from a closed form, and the names and pictures that they get."""

import numpy as np
import pytest

from quakecalc.working.blocks import Table
from support.drawn import drawn, slab, strokes, words

GRID = {"x": [0, 6], "y": [0, 6], "columns": "post", "beams": "beam"}


def names(stages):
    return [name.english() for name in stages["eigen"].data.names]


def test_a_symmetric_building_has_pure_modes_even_where_they_move_little_mass():
    stages, figures = drawn({"grid": GRID})
    assert names(stages)[0] == "sway in y"  # the columns' weak way
    assert sorted(names(stages)) == ["sway in x"] * 2 + ["sway in y"] * 2 + ["torsion"] * 2
    share = round(100 * stages["eigen"].data.mass_ratio["y"][0])
    assert {"sway in y", f"mass: 0 % in x, {share} % in y"} <= set(words(figures["shapes"].panels[0]))
    table = next(b for b in stages["eigen"].blocks if isinstance(b, Table) and b.id == "periods")
    assert [name.english() for name in table.columns[-1].values] == names(stages)


def test_an_eccentric_mass_couples_only_the_sway_across_it_with_torsion():
    storeys = [{"height": 3, "mass": 100, "centre": [6, 3], "polar_inertia": 2700}]  # equal uncoupled periods, nearly
    stages, _ = drawn({"grid": GRID | {"columns": "square"}}, storeys)
    assert sorted(names(stages)) == ["sway in x", "sway in y with torsion", "sway in y with torsion"]


def test_a_tower_that_moves_alone_is_named_and_drawn_so():
    grid = GRID | {"x": [0, 6, 16, 22], "remove": ["B-B?-C?-*"], "override": {"C-[AB]*": "stout"}}
    stages, figures = drawn({"grid": grid, "slabs": [slab(0, 0, 6, 6), slab(16, 0, 22, 6)]}, mass=None)
    assert names(stages)[0] == "sway in y, tower 1b–2b alone" and all(name.endswith("alone") for name in names(stages))
    rest, moved = (strokes(figures["shapes"].panels[0], style) for style in ("band", "bent"))
    assert np.abs(moved[0] - rest[0]).max() < 1e-9 and np.abs(moved[1] - rest[1])[:, 1].min() > 0.1


@pytest.mark.slow
def test_a_long_floor_between_walls_bends_and_is_drawn_bent():
    walls = [{"from": [x, 0], "to": [x, 4], "material": "c", "thickness": 0.4} for x in (0, 32)]
    floor = slab(0, 0, 32, 4, rigid=False, bending=True)
    stages, figures = drawn({"walls": walls, "slabs": [floor], "mesh": 2, "mesh_check": False}, storeys=1, mass=None)
    across = stages["eigen"].data.fundamental["y"]
    assert names(stages)[across] == "floor bending in its plane"
    assert "floor stretching in its plane" in names(stages)
    rest, moved = (strokes(figures["shapes"].panels[across], style)[0] for style in ("band", "bent"))
    along, sag = (rest[:, 0] - rest[:, 0].min()) / np.ptp(rest[:, 0]), np.abs(moved - rest)[:, 1]
    assert sag / sag.max() == pytest.approx(np.sin(np.pi * along), abs=0.1)  # a simply supported beam's first mode


def test_a_light_mass_on_a_mast_is_local():
    mast = {"nodes": {"tip": [0, 0, 9]}, "members": {"M": {"nodes": ["A1-2", "tip"], "section": "beam"}}}
    stages, _ = drawn({"grid": GRID, "node_masses": {"tip": 0.1}} | mast)
    assert names(stages).count("local") == 2 and names(stages).count("vertical") == 1
