"""One frame gives one answer however it is typed: whole or in pieces, from either end, and at any angle in plan."""

import math

import numpy as np
import pytest
from pytest import approx

from support.reinforced import LOAD, PERSISTENT, QUASI_PERMANENT, members_of, reinforced, remark, typed
from support.seismic import analysed, status

# Two storeys and two unequal bays. A node's name is its column line and its level.
LINES = {"a": 0.0, "b": 6.0, "c": 10.5}
NODES = {f"{line}{level}": (x, 3.0 * level) for line, x in LINES.items() for level in range(4)}
COLUMNS = {f"C{line}{level}": (f"{line}{level - 1}", f"{line}{level}") for line in LINES for level in (1, 2, 3)}
BEAMS = {f"B{a}{level}": (f"{a}{level}", f"{b}{level}") for a, b in ("ab", "bc") for level in (1, 2, 3)}


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return analysed(tmp_path_factory.mktemp("plain"), typed(NODES, COLUMNS | BEAMS, storeys=3))


def retyped(folder, without, members, nodes=None):
    kept = {name: ends for name, ends in (COLUMNS | BEAMS).items() if name not in without}
    return analysed(folder, typed(NODES | (nodes or {}), kept | members, storeys=3))


def assert_same_verdicts(results, expected):
    for id, verdict in expected["verdicts"].items():
        if id.startswith(("resistance", "capacity", "detailing")):
            found = results["verdicts"][id]
            assert found["status"] == verdict["status"], id
            assert (found["utilisation"] or 0) == approx(verdict["utilisation"] or 0, 0.02), id


def test_members_that_run_the_other_way_give_the_mirrored_results(tmp_path, plain):
    results = retyped(tmp_path, ("Ba1", "Cb2"), {"Ba1": ("b1", "a1"), "Cb2": ("b2", "b1")})
    for key in ("MEd_neg", "MEd_pos", "V_capacity", "V_Ed"):
        assert members_of(results)["Ba1"][key] == approx(members_of(plain)["Ba1"][key][::-1])
    column, expected = (members_of(each)["Cb2"] for each in (results, plain))
    assert column["utilisation"] == approx(expected["utilisation"])
    assert column["h"]["V_capacity"] == approx(expected["h"]["V_capacity"])
    assert results["resistance"]["joints"]["b1"]["x"] == approx(plain["resistance"]["joints"]["b1"]["x"])


def test_a_beam_typed_over_two_spans_is_checked_span_by_span(tmp_path, plain):
    results = retyped(tmp_path, ("Ba1", "Bb1"), {"B1": ("a1", "c1")})
    whole = members_of(results)["B1"]
    for span, name in zip(whole["spans"], ("Ba1", "Bb1"), strict=True):
        for key in ("MEd_neg", "MEd_pos", "V_capacity", "V_Ed", "clear_length"):
            assert span[key] == approx(members_of(plain)[name][key], rel=0.02, abs=0.5), key
    assert whole["MEd_neg"][1] == whole["spans"][0]["MEd_neg"][2]
    assert_same_verdicts(results, plain)


def test_a_beam_and_a_column_typed_in_pieces_keep_their_clear_lengths_and_capacity_shears(tmp_path, plain):
    pieces = {"Ba1": ("a1", "m"), "Bm": ("b1", "m"), "Cb2": ("b1", "n"), "Cn": ("n", "b2")}
    results = retyped(tmp_path, ("Ba1", "Cb2"), pieces, {"m": (2.4, 3.0), "n": (6.0, 4.0)})
    members = members_of(results)
    expected = members_of(plain)
    assert members["Ba1"]["clear_length"] == members["Bm"]["clear_length"] == approx(5.5)
    at_ends = [members["Ba1"]["V_capacity"][0], members["Bm"]["V_capacity"][0]]
    assert at_ends == approx(expected["Ba1"]["V_capacity"][::2])
    for piece in ("Cb2", "Cn"):
        assert members[piece]["clear_length"] == approx(2.5)
        assert members[piece]["h"]["V_capacity"] == approx(expected["Cb2"]["h"]["V_capacity"], 1e-3)
    assert "m" not in results["resistance"]["joints"]
    assert_same_verdicts(results, plain)


def test_a_column_typed_through_its_floors_is_checked_storey_by_storey(tmp_path, plain):
    results = retyped(tmp_path, ("Cb1", "Cb2", "Cb3"), {"Cb": ("b0", "b3")})
    members = members_of(results)
    for storey in (1, 2, 3):
        assert members[f"Cb/{storey}"]["utilisation"] == approx(members_of(plain)[f"Cb{storey}"]["utilisation"])
    assert members["Cb"]["utilisation"]["bending"] == max(
        members[part]["utilisation"]["bending"] for part in members["Cb"]["parts"]
    )


def test_a_beam_at_half_height_makes_short_columns_but_does_not_shorten_their_buckling_length(tmp_path, plain):
    results = retyped(tmp_path, (), {"Bhalf": ("p", "q")}, {"p": (0.0, 1.5), "q": (6.0, 1.5)})
    column = members_of(results)["Ca1"]
    assert [piece["clear_length"] for piece in column["pieces"]] == approx([1.25, 1.0])
    assert column["h"]["slenderness"] == approx(members_of(plain)["Ca1"]["h"]["slenderness"])
    assert column["h"]["V_capacity"] > 1.5 * members_of(plain)["Ca1"]["h"]["V_capacity"]
    assert "critical throughout in Ca1 [" in remark(results, "detailing.columns")


def one_bay(angle, roll=0.0, more_nodes=None, more_members=None, **options):
    """Three storeys on four columns, turned in plan by `angle`. The columns' sections turn by `roll` more."""
    turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    corners = {"a": (0, 0), "b": (6, 0), "c": (6, 5), "d": (0, 5)}
    places = {f"{name}{level}": (*xy, 3 * level) for name, xy in corners.items() for level in range(4)} | (
        more_nodes or {}
    )
    nodes = {name: (*(place[:2] @ turn).tolist(), place[2]) for name, place in places.items()}
    members = {}
    for level in (1, 2, 3):
        members |= {
            f"C{name}{level}": (f"{name}{level - 1}", f"{name}{level}", {"roll": angle + roll}) for name in corners
        }
        members |= {f"B{a}{b}{level}": (f"{a}{level}", f"{b}{level}") for a, b in ("ab", "bc", "dc", "ad")}
    return typed(nodes, members | (more_members or {}), storeys=3, **options)


def test_a_building_turned_in_plan_has_the_same_capacity_design(tmp_path):
    square, turned = (analysed(tmp_path, one_bay(angle)) for angle in (0.0, 0.4))
    for name in ("Bab2", "Bbc2"):
        for key in ("V_capacity", "clear_length"):
            assert members_of(turned)[name][key] == approx(members_of(square)[name][key])
    for plane in "xy":
        joint, expected = (each["resistance"]["joints"]["b2"][plane] for each in (turned, square))
        assert (joint["MRb"], joint["MRc"]) == approx((expected["MRb"], expected["MRc"]), 0.01)


def test_a_column_at_an_angle_to_its_beams_counts_with_a_lower_bound_of_its_resistance(tmp_path):
    results = analysed(tmp_path, one_bay(0.0, roll=math.radians(30)))
    cos, sin = math.cos(math.radians(30)), 0.5
    ends = ((members_of(results)["Cb2"], 1), (members_of(results)["Cb3"], 0))
    expected = sum(1 / (cos / column["h"]["MRd_min"][end] + sin / column["b"]["MRd_min"][end]) for column, end in ends)
    assert results["resistance"]["joints"]["b2"]["x"]["MRc"] == approx(expected)
    assert members_of(results)["Bab2"]["clear_length"] == approx(6 - 0.5 / cos)


def test_a_beam_on_two_girders_takes_its_end_moments_from_the_analysis_and_loads_their_spans(tmp_path):
    project = one_bay(0.0, more_nodes={"p": (3, 0, 3), "q": (3, 5, 3)}, more_members={"Bx": ("p", "q")})
    project["loads"] = [{"members": "B*"} | LOAD]
    results = analysed(tmp_path, project)
    cross_beam, girder = (members_of(results)[name] for name in ("Bx", "Bab1"))
    assert cross_beam["clear_length"] == approx(5) and girder["clear_length"] == approx(5.5)
    assert cross_beam["V_Ed"][0] == approx(PERSISTENT * 2.5)
    moments = results["design_effects"]["spans"]["Bx"]
    analysed_sway = (-moments["min"]["My"][0] + max(moments["max"]["My"][-1], 0)) / 5
    assert cross_beam["V_capacity"][0] == approx(QUASI_PERMANENT * 2.5 + analysed_sway)
    sway = (girder["MRd_neg"][0] + girder["MRd_pos"][2]) / 5.5
    assert girder["V_capacity"][0] == approx(QUASI_PERMANENT * (5.5 / 2 + 2.5 / 2) + sway, 1e-3)


def test_columns_under_a_flat_slab_reach_their_whole_resistance_and_cannot_show_the_strong_column_rule(tmp_path):
    slab = {"outline": [[0, 0], [4, 0], [4, 4], [0, 4]], "material": "c", "thickness": 0.2, "bending": True}
    structure = {"slabs": [slab | {"cracked": True, "loads": {"permanent": 8}}], "mesh": 2, "mesh_check": False}
    project = reinforced(x=(0, 4), y=(0, 4), structure=structure, loads=[])
    del project["structure"]["grid"]["beams"], project["reinforcement"]["members"][0]
    results = analysed(tmp_path, project)
    column = members_of(results)["C-A1-2"]
    assert column["h"]["V_capacity"] == approx(1.1 * sum(column["h"]["MRd_max"]) / 3)
    assert status(results, "capacity.strong_column") == status(results, "resistance.columns.bending") == "not checked"
    assert "flat slab" in remark(results, "capacity.strong_column")
