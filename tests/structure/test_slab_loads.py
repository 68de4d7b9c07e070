"""Slabs that do not bend: overhangs against statics, one floor typed in several ways, and the check of moments."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from quakecalc import InputError
from quakecalc.errors import SelfCheckError
from quakecalc.structure.loads import slab_shares
from quakecalc.structure.loads.load_list import LoadList
from support.building import analyse, flattened, grid, wall
from support.floors import PINNED, as_slabs, cut_up, one_storey, random_floor

LOAD = 8.0  # kN/m²
BENDS = {"bending": True, "material": "concrete", "thickness": 0.2}
BALCONY = shapely.box(0, 4, 5, 6.5)
BALCONY_MOMENT = LOAD * 2.5**2 / 2  # kNm per metre of its root


def permanent(structure, *shapes, sections=None):
    slabs = [slab for shape in shapes for slab in as_slabs(shape, LOAD)]
    return analyse(one_storey(structure, slabs, sections))["static"]["permanent"]


def pinned_grid(xs, ys):
    return grid(xs, ys, override={"B-*": PINNED})


def load_on(static, beam):
    return sum(static["members"][beam]["Vz"])


def assert_same(found, expected, atol):
    for path, values in flattened(expected).items():
        np.testing.assert_allclose(flattened(found)[path], values, atol=atol, err_msg=str(path))


@pytest.mark.parametrize("shapes", [[shapely.box(0, 0, 5, 6.5)], [shapely.box(0, 0, 5, 4), BALCONY]])
def test_a_balcony_is_held_down_by_its_back_span(shapes):
    """Statics: the 45° rule's 6 m² on each long beam, and the couple M / 4 m between the two."""
    static = permanent(pinned_grid([0, 5], [0, 4]), *shapes)
    couple = 5 * BALCONY_MOMENT / 4
    assert load_on(static, "B-A2-B2-1") == pytest.approx(LOAD * (6 + BALCONY.area) + couple)
    assert load_on(static, "B-A1-B1-1") == pytest.approx(LOAD * 6 - couple)
    assert load_on(static, "B-A1-A2-1") == pytest.approx(LOAD * 4)
    assert static["members"]["B-A2-B2-1"]["T"] == pytest.approx([0, 0], abs=1e-6)


def test_balconies_on_opposite_sides_each_load_their_own_bay():
    static = permanent(pinned_grid([0, 5], [-4, 0, 4]), shapely.box(0, -6.5, 5, 6.5))
    assert load_on(static, "B-A2-B2-1") == pytest.approx(2 * (LOAD * 6 - 5 * BALCONY_MOMENT / 4))


def test_a_corner_overhang_keeps_its_resultant():
    """Statics: the corner column takes 4 m² and both couples, 4 m³ over each span."""
    frame, wrapped = pinned_grid([0, 5], [0, 4]), shapely.box(0, 0, 7, 6)
    with_corner = permanent(frame, wrapped)["reactions"]
    without = permanent(frame, wrapped.difference(shapely.box(5, 4, 7, 6)))["reactions"]
    added = {node: (with_corner[node]["Fz"] - without[node]["Fz"]) / LOAD for node in with_corner}
    assert added == pytest.approx({"A1-0": 0, "B1-0": -1, "A2-0": -0.8, "B2-0": 5.8}, abs=1e-6)


def test_a_slab_past_its_columns_follows_the_lever_rule():
    static = permanent(grid([0, 4, 10], [0, 5, 10], remove=["B-*"]), shapely.box(0, 0, 10, 12))
    per_metre = {1: 2.5, 2: 5 - 2 / 5, 3: 2.5 + 2 + 2 / 5}
    for line, width in zip("ABC", (2, 5, 3), strict=True):
        for row, depth in per_metre.items():
            assert static["reactions"][f"{line}{row}-0"]["Fz"] == pytest.approx(LOAD * width * depth)


@pytest.mark.parametrize(("J", "twists"), [(1e-3, True), (1e-8, True), (0, False)])
def test_without_a_back_span_the_edge_beam_takes_torsion_and_the_columns_bending(J, twists):
    beam = {"beam": {"material": "concrete", "A": 0.1, "Iy": 1e-3, "Iz": 1e-4, "J": J}}
    data = one_storey(pinned_grid([0, 5], [0, 4]), as_slabs(BALCONY, LOAD), beam)
    results = analyse(data)
    members = results["static"]["permanent"]["members"]
    half = 5 * BALCONY_MOMENT / 2
    assert np.abs(members["B-A2-B2-1"]["T"]) == pytest.approx([half * twists] * 2, abs=1e-6)
    assert abs(members["C-A2-1"]["Mz"][1]) == pytest.approx(half)
    assert any("no back-span" in text for text in results["warnings"])


@pytest.mark.parametrize("model", ["column", "shell"])
def test_a_slab_past_a_lone_wall_bends_it(model):
    frame = grid([0, 5], [0, 4], [wall("A2", "B2", model=model)], remove=["*"])
    reactions = permanent(frame, shapely.box(0, 3, 5, 6.5))["reactions"]
    assert sum(one["Mx"] for one in reactions.values()) == pytest.approx(5 * (BALCONY_MOMENT - LOAD / 2))


def test_an_overhang_on_hinges_alone_is_refused():
    hinged = {"C-*": {"releases": {"end": ["My", "Mz"]}}, "B-*": PINNED}
    with pytest.raises(InputError, match=r"building.yaml:\d+: .*would tip"):
        permanent(grid([0, 5], [0, 4], override=hinged), BALCONY)


def test_a_heavier_strip_and_an_opening_stay_within_their_bay():
    """Statics, by the lever rule between the rows of columns. The next bay's far beam keeps the 45° rule's load."""
    strip, opening = shapely.box(0, 2.5, 6, 4), shapely.box(2, 0.5, 4, 1.5)
    rest = shapely.box(0, 0, 6, 8).difference(strip).difference(opening)
    data = one_storey(pinned_grid([0, 6], [0, 4, 8]), as_slabs(rest, 5) + as_slabs(strip, 8))
    static = analyse(data)["static"]["permanent"]
    assert static["reactions"]["A1-0"]["Fz"] == pytest.approx((5 * 12 + 3 * 9 * 0.75 / 4 - 5 * 2 * 3 / 4) / 2)
    assert load_on(static, "B-A3-B3-1") == pytest.approx(5 * 8)


def test_a_corridor_that_bends_leaves_the_beams_their_loads():
    frame, corridor = grid([0, 8], [0, 5, 10]) | {"mesh": 1, "rigid_columns": False}, shapely.box(0, 4.25, 8, 5.75)
    rooms = shapely.box(0, 0, 8, 10).difference(corridor)
    slabs = as_slabs(rooms, LOAD) + as_slabs(corridor, LOAD, **BENDS | {"thickness": 0.02})
    static = analyse(one_storey(frame, slabs))["static"]["permanent"]
    assert load_on(static, "B-A1-B1-1") == pytest.approx(LOAD * 13.75)
    one_slab = permanent(frame, shapely.box(0, 0, 8, 10))
    assert static["reactions"]["A2-0"]["Fz"] == pytest.approx(one_slab["reactions"]["A2-0"]["Fz"], rel=5e-3)


@pytest.mark.parametrize("seed", range(12))
def test_a_floor_typed_in_parts_gives_the_forces_of_one_slab(seed):
    """The parts' imposed loads differ, so that each is shared out on its own."""
    frame, floor = random_floor(seed)
    slabs = []
    for number, part in enumerate(cut_up(floor, seed), 1):
        loads = {"permanent": LOAD, "imposed": number, "category": "E"}
        slabs += as_slabs(part, LOAD, loads=loads)
    in_parts = analyse(one_storey(frame, slabs))["static"]["permanent"]
    # Chords stand for the parabolas between columns and beams, to 0.2 % of an area.
    assert_same(in_parts, permanent(frame, floor), atol=1e-5 if seed % 6 in (4, 5) else 0.2)


@pytest.mark.parametrize("seed", range(12))
def test_reactions_balance_unequal_slabs_in_force_and_in_moment(seed):
    frame, floor = random_floor(seed)
    frame["walls"] = []
    slabs, expected = [], np.zeros(3)
    for number, part in enumerate(cut_up(floor, seed), 1):
        options = BENDS if number == 2 and seed % 6 == 4 else {}
        slabs += as_slabs(part, 3 * number, **options)
        expected += 3 * number * part.area * np.array([1, part.centroid.y, -part.centroid.x])
    found = np.zeros(3)
    for node, one in analyse(one_storey(frame | {"mesh": 1}, slabs))["static"]["permanent"]["reactions"].items():
        x, y = frame["grid"]["x"]["ABCD".index(node[0])], frame["grid"]["y"][int(node[1]) - 1]
        found += (one["Fz"], one["Mx"] + y * one["Fz"], one["My"] - x * one["Fz"])
    assert found == pytest.approx(expected, rel=1e-6)


def test_the_self_check_notices_a_lost_overhang_moment(monkeypatch):
    monkeypatch.setattr(slab_shares.FloorLoadPath, "_carry_overhang", lambda *_: np.zeros(2))
    with pytest.raises(SelfCheckError, match="gravity_moments"):
        permanent(grid([0, 5], [0, 4]), shapely.box(0, 0, 5, 4.25))


def test_the_self_check_notices_a_load_moved_along_a_plane_frame(monkeypatch):
    sound = LoadList.lines

    def on_the_next_beam(loads):
        return replace(sound(loads), member=np.array([loads.frame.members.index("B-B-C-1")]))

    monkeypatch.setattr(LoadList, "lines", on_the_next_beam)
    with pytest.raises(SelfCheckError, match="gravity_moments"):
        analyse(one_storey(grid([0, 5, 10]), []) | {"loads": [{"members": "B-A-B-1", "permanent": 10}]})
