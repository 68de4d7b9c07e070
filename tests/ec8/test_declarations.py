"""Declarations that the model contradicts. The expected values are the standard's limits, worked by hand."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import affinity

from quakecalc import InputError
from quakecalc.stages.regularity.outlines import largest_recess, setbacks, sides
from support.seismic import REGULAR, analysed, frame, shear_building, site, status, table, warned

STEPPED = ["[BC]-A-*[2-5]", "[BC]-B-*[3-5]", "[BC]-C-*[45]", "[BC]-D-*5"]  # one more bay goes with each storey


def declared(system, ductility="DCM", **more):
    return site(q={"system": system, "ductility": ductility} | more)


def gridded(x, y=None, storeys=2, remove=(), **blocks):
    building = frame(storeys, **blocks)
    building["structure"]["grid"] |= {"x": x, "remove": list(remove)} | ({"y": y} if y else {})
    building["structure"]["type"] = "frame3d" if y else "frame2d"
    return building


@pytest.mark.parametrize("angle", np.random.default_rng(1).uniform(0, 360, 6))
def test_an_outlines_measures_do_not_depend_on_its_turn(angle):
    notched = shapely.box(0, 0, 30, 7) - shapely.box(4, 0, 8, 2) - shapely.box(12, 0, 15, 2) - shapely.box(20, 3, 25, 6)
    turned = affinity.rotate(notched, angle)
    assert (largest_recess(turned), sorted(sides(turned))) == (approx(8, rel=1e-5), approx([7, 30]))


@pytest.mark.parametrize(
    ("cut", "along_x", "along_y"),
    [
        ((0, 0, 3, 10), (3, 0, 0), (0, 0, 0)),
        ((16, 8, 20, 10), (0, 4, 0), (0, 2, 0)),
        ((8, 0, 13, 10), (0, 0, 5), (0, 0, 0)),
    ],
)
def test_setbacks_of_a_face_a_corner_and_between_towers(cut, along_x, along_y):
    lower = shapely.box(0, 0, 20, 10)
    assert [setbacks(lower, lower - shapely.box(*cut), axis) for axis in (0, 1)] == [approx(along_x), approx(along_y)]


@pytest.mark.parametrize(("side", "regular"), [(3.0, True), (3.1, False)])
def test_a_recess_of_5_per_cent(tmp_path, side, regular):
    building = gridded([0, 10 - side, 10], [0, 10 - side, 10], 1, ["*C3-*"])
    found = analysed(tmp_path, building)["regularity"]
    assert (found["recess"], found["plan"]) == (approx([side**2 / 2 / (100 - side**2)], rel=1e-5), regular)


@pytest.mark.parametrize(
    ("x", "storeys", "remove", "regular"),
    [
        ([0, 2, 18, 20], 2, ["*[AD]-*2"], True),
        ([0, 2.1, 17.9, 20], 2, ["*[AD]-*2"], False),
        ([0, 2, 20], 2, ["*A-*2"], True),
        ([0, 2.1, 20], 2, ["*A-*2"], False),
        ([0, 5, 15, 20], 7, ["*[AD]-*[2-7]"], True),
        ([0, 5.1, 14.9, 20], 7, ["*[AD]-*[2-7]"], False),
        ([0, 5, 15, 20], 6, ["*[AD]-*[2-6]"], False),
        ([0, 2, 3.8, 5.4, 6, 20], 5, STEPPED, True),
        ([0, 2, 3.8, 5.4, 6.1, 20], 5, STEPPED, False),
        ([0, 5, 10], 3, ["C-B-1"], False),
        ([0, 5, 10], 3, ["C-B-3"], True),
    ],
)
def test_setbacks_and_columns_that_stop(tmp_path, x, storeys, remove, regular):
    building = gridded(x, None, storeys, remove, seismic=declared("frame", bays=1))
    found = analysed(tmp_path, building)
    assert (found["regularity"]["elevation"], warned(found, "treated as not regular")) == (regular, not regular)
    assert found["spectrum"]["q"]["x"] == approx(3.6 * (1 if regular else 0.8))
    assert found["lateral_force"]["x"]["applicable"] is (regular and found["lateral_force"]["x"]["period"] <= 2)


def test_a_column_may_stand_on_a_basement(tmp_path):
    building = gridded([0, 5, 10], remove=["C-B-1"])
    building["storeys"] = [{"height": 3, "mass": 50, "basement": True}, {"height": 3, "mass": 50, "repeat": 2}]
    assert analysed(tmp_path, building)["regularity"]["interrupted"] == []


def test_walls_that_start_or_end_on_the_way_up(tmp_path):
    building = frame(walls=["AB"])
    building["structure"]["walls"][0]["storeys"] = "2-3"
    assert analysed(tmp_path, building)["regularity"]["interrupted"] == ["W-A-B-2"]
    building["structure"]["walls"][0]["storeys"] = "1-2"
    assert warned(analysed(tmp_path, building), "end below the top of the building: W-A-B-2")


@pytest.mark.parametrize(("depth", "q", "verdict"), [(1.0, 5.85, "pass"), (1.01, 4.4, "fail")])
def test_a_section_over_four_times_as_long_as_thick_is_a_wall(tmp_path, depth, q, verdict):
    building = frame(seismic=declared("frame", "DCH"))
    building["sections"]["c"] |= {"b": 0.25, "h": depth}
    del building["structure"]["grid"]["beams"]
    found = analysed(tmp_path, building)
    assert (found["spectrum"]["q"]["x"], status(found, "system.x")) == (approx(q), verdict)


@pytest.mark.parametrize(("share", "verdict"), [(0.249, "fail"), (0.251, "pass")])
def test_walls_are_coupled_from_a_quarter_of_their_moment(tmp_path, share, verdict):
    """Two cantilevers and a beam between their axes, axially rigid: the couple is 3 k / (1 + 6 k) of V h."""
    k, wall = share / (3 - 6 * share), 0.2 * 2**3 / 12
    building = frame(1, 1, seismic=declared("coupled_walls"))
    building["sections"] = {
        "c": {"material": "m", "b": 0.2, "h": 2, "A": 1e3},
        "b": {"material": "m", "A": 1, "Iy": k * wall * 5 / 3},
    }
    building["structure"]["grid"]["beams"] = "b"
    found = analysed(tmp_path, building)
    assert (found["regularity"]["coupling"]["x"], status(found, "system.x")) == (approx(100 * share, 1e-4), verdict)


@pytest.mark.parametrize(
    ("y", "walls"), [(None, ["AB", "DE"]), ([0, 5], [("A1", "B1"), ("A1", "A2"), ("B1", "B2"), ("A2", "B2")])]
)
def test_neither_a_core_nor_walls_with_columns_between_are_coupled(tmp_path, y, walls):
    x = [0, 5] if y else [0, 4, 6, 8, 12]
    found = analysed(tmp_path, gridded(x, y, 6, walls=walls, seismic=declared("coupled_walls")))
    assert (found["regularity"]["coupling"]["x"], status(found, "system.x")) == (0, "fail")


@pytest.mark.parametrize(("top", "q", "verdict"), [(199, 3.9, "not checked"), (200, 1.5, "fail")])
def test_half_the_mass_in_the_top_third(tmp_path, top, q, verdict):
    storeys = [{"height": 3, "mass": mass} for mass in (100, 100, top)]
    found = analysed(
        tmp_path, shear_building(seismic=declared("frame", bays=2), regularity=REGULAR) | {"storeys": storeys}
    )
    assert (found["spectrum"]["q"]["x"], status(found, "system.x")) == (approx(q), verdict)


def test_one_row_of_columns_is_an_inverted_pendulum(tmp_path):
    found = analysed(tmp_path, gridded([0, 5, 10], [0], 1, seismic=declared("frame", "DCH")))
    assert (found["spectrum"]["q"], status(found, "system.y")) == ({"x": 2, "y": 2}, "fail")


@pytest.mark.parametrize(("system", "q"), [("inverted_pendulum", 2), ("torsionally_flexible", 3 * 2 / 3)])
def test_kw_is_for_torsionally_flexible_systems_and_not_for_pendulums(tmp_path, system, q):
    found = analysed(tmp_path, frame(seismic=declared(system, "DCH", wall_aspect=1)))
    assert found["spectrum"]["q"]["x"] == approx(q)


@pytest.mark.parametrize(
    ("q", "regularity", "verdict"),
    [(5.85, REGULAR, "pass"), (5.9, REGULAR, "fail"), (4.7, REGULAR | {"elevation": False}, "fail"),
     (4.7, {}, "not checked"), (4.1, {}, "pass")],
)  # fmt: skip
def test_a_number_is_used_as_given_and_held_against_the_highest_class(tmp_path, q, regularity, verdict):
    found = analysed(tmp_path, frame(seismic=site(q=q), regularity=regularity))
    assert (found["spectrum"]["q"]["x"], status(found, "system.x")) == (q, verdict)


def test_a_number_for_a_torsionally_flexible_building_or_another_material(tmp_path):
    building = table(storey={"polar_inertia": 5100}, seismic=site(q=3.3))
    assert status(analysed(tmp_path, building), "system.x") == "fail"
    assert "system.x" not in analysed(tmp_path, building | {"materials": {"m": {"E": 1.1e7}}})["verdicts"]


@pytest.mark.parametrize(
    ("system", "ductility", "more", "regularity", "q"),
    [
        ("moment_frame", "DCL", {}, {}, 1.5),
        ("moment_frame", "DCM", {}, {"elevation": False}, 3.2),
        ("moment_frame", "DCH", {"bays": 1}, {}, 6),
        ("moment_frame", "DCH", {"bays": 3}, {"plan": False}, 5.75),
        ("moment_frame", "DCH", {"overstrength": 1.6}, {}, 8),
        ("eccentric_bracing", "DCH", {}, {}, 6),
        ("diagonal_bracing", "DCH", {}, {}, 4),
        ("v_bracing", "DCM", {}, {}, 2),
        ("v_bracing", "DCH", {}, {}, 2.5),
        ("dual", "DCH", {}, {}, 4.8),
        ("inverted_pendulum", "DCH", {}, {}, 2),
    ],
)
def test_behaviour_factor_of_steel(tmp_path, system, ductility, more, regularity, q):
    seismic = declared(f"steel_{system}", ductility, **more)
    found = analysed(tmp_path, shear_building(seismic=seismic, regularity=REGULAR | regularity))
    assert found["spectrum"]["q"]["x"] == approx(q)


def test_keys_of_the_other_material_are_refused(tmp_path):
    with pytest.raises(InputError, match="overstrength does not apply to a concrete system"):
        analysed(tmp_path, frame(seismic=declared("frame", overstrength=1.4)))


@pytest.mark.parametrize(("heads", "q"), [((), 5.5), ((5,), 4), ((2.5, 2.5), 2.5), ((2, 3), 5.5)])
def test_bracing_overrules_a_declared_moment_frame(tmp_path, heads, q):
    tops = sorted({0, 5, *heads})
    nodes = {"a": [0, 0], "b": [5, 0]} | {f"t{i}": [x, 3] for i, x in enumerate(tops)}
    pairs = [("a", "t0"), ("b", f"t{len(tops) - 1}"), *((f"t{i}", f"t{i + 1}") for i in range(len(tops) - 1))]
    members = {"".join(pair): {"nodes": list(pair), "section": "c"} for pair in pairs}
    for foot, x in zip("ab", heads, strict=False):
        members[foot] = {"nodes": [foot, f"t{tops.index(x)}"], "section": "c", "type": "truss"}
    building = frame(1, seismic=declared("steel_moment_frame", "DCH"), materials={"m": {"E": 2.1e8}})
    building["sections"]["c"] = {"material": "m", "A": 0.005, "Iy": 5e-5}
    building["structure"] = {"type": "frame2d", "nodes": nodes, "members": members}
    found = analysed(
        tmp_path, building | {"structure": building["structure"] | {"supports": dict.fromkeys("ab", "fixed")}}
    )
    assert found["spectrum"]["q"]["x"] == approx(q)
    assert (status(found, "system.x") == "pass") is math.isclose(q, 5.5)
