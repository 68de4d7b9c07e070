"""Parts that touch are joined. Each test types one building in two ways, or compares it with statics or OpenSeesPy."""

from functools import cache

import numpy as np
import pytest

from quakecalc import InputError
from quakecalc.errors import SelfCheckError
from quakecalc.structure.geometry.drawing import drafting
from support.building import SEISMIC, analyse, grid, member, project, static, text_of, wall
from support.shells import box, building, columns, shell, slab
from support.untidy import SECTIONS, Building, Typing

COARSE = {"mesh": 1.0, "mesh_check": False}
HINGED = {"releases": {"start": ["My"], "end": ["My"]}}


def gravity(results, name, force):
    return results["static"]["combined"]["members"][name][force]


def total_reaction(results):
    return sum(reaction["Fz"] for reaction in results["static"]["permanent"]["reactions"].values())


def warned(results, *words):
    return any(all(word in text for word in words) for text in results["warnings"])


@cache
def figures(seed, typing):
    results = analyse(Building(seed).typed(typing))
    design = results["rsa"]["design"]
    in_slab = results["static"]["combined"].get("slab_shear", {})  # the mesh decides how a beam and its slab share
    return [
        *results["modes"]["period"][:3],
        *(gravity(results, name, "N")[0] for name in ("C00", "C10", "C21")),
        *(gravity(results, name, "Vz")[0] + in_slab.get(name, [0])[0] for name in ("S1", "X01", "T02")),
        design["members"]["C00"]["My"][0],
        design["groups"]["core"]["Mx"][0],
        results["static"]["combined"]["groups"]["core"]["N"][0],
    ]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("typing", "tolerance"),
    [
        (Typing(whole_members=True, walls_to_faces=True), 1e-6),  # the same elements
        (Typing(wall_in_pieces=True, slab_in_parts=True), 0.01),  # another mesh
    ],
    ids=["whole members, walls to faces", "wall and slab in pieces"],
)
def test_one_building_typed_in_two_ways_gives_one_answer(seed, typing, tolerance):
    assert figures(seed, typing) == pytest.approx(figures(seed, Typing()), rel=tolerance)


def test_beams_drawn_to_faces_differ_only_by_their_stiff_ends():
    """A beam of 4 m is up to 7.5 % shorter between the faces, and its forces change by no more than that."""
    assert figures(0, Typing(beams_to_faces=True)) == pytest.approx(figures(0, Typing()), rel=0.075)


def test_a_column_through_the_floors_has_its_own_name_and_a_part_in_each_storey():
    whole = analyse(Building(0).typed(Typing(whole_members=True)))
    assert gravity(whole, "C10", "N") == [gravity(whole, "C10/1", "N")[0], gravity(whole, "C10/2", "N")[1]]
    assert gravity(whole, "C10/1", "N")[0] > 1.5 * gravity(whole, "C10/2", "N")[0]


def test_the_moment_over_a_column_between_the_ends_of_a_beam_is_reported():
    """Closed form: two equal spans under an even load have w L² / 8 and 5 w L / 8 at the middle support."""
    nodes = {f"{p}{j}": [x, 3 * j] for p, x in zip("abc", (0, 4, 8), strict=True) for j in (0, 1)}
    members = {p: member(f"{p}0", f"{p}1", "post", releases={"end": ["My"]}) for p in "abc"}
    members["B"] = member("a1", "c1", "beam")
    frame = {"type": "frame2d", "nodes": nodes, "members": members, "supports": {f"{p}0": "fixed" for p in "abc"}}
    post = {"post": {"material": "concrete", "A": 1e3, "Iy": 1e-3}}
    results = analyse(project(frame, [{"height": 3}], post, loads=[{"members": "B", "permanent": 10}]))
    assert results["inner_sections"] == {"member": ["B"], "at": [4.0]}
    forces = results["static"]["combined"]["inner_sections"]
    assert np.abs(forces["My"][0]) == pytest.approx([20, 20], rel=1e-4)
    assert forces["Vz"][0] == pytest.approx([25, 25], rel=1e-4)


def on_basement(basement, **more):
    """A wall and a column that stand on a basement wall between its grid points, and a beam from one to the other."""
    frame = columns({"P": ([8, 4], 2)}, [0, 3, 6])
    frame["nodes"] |= {"foot": [6, 0, 3], "head": [6, 0, 6], "tip": [4, 0, 6], "on": [7, 0, 3], "to": [7, 4, 3]}
    frame["members"] |= {
        "K": member("foot", "head", "slender"),
        "B": member("tip", "head", "beam"),
        "D": member("on", "to", "slender"),
        "E": member("to", "P-1", "beam"),
    }
    walls = [*basement, shell("S", [1, 0], [4, 0], storeys=[2]), shell("T", [2, 0], [2, 3], storeys=[1, 2])]
    data = building([3, 3], walls, [slab(box(0, 0, 8, 4), storeys=[1, 2])], **frame, **more)
    # The peer joins these to the wall at one node, which would be much softer than a stout member.
    data["sections"]["slender"] = {"material": "concrete", "b": 0.15, "h": 0.15}
    return data


def test_a_plain_wall_that_others_meet_agrees_with_opensees():
    """Two meshes, two elements and two kinds of joint: the forces may differ by 5 % of the largest of their kind."""
    from support.peers.opensees_shells import Building as Peer

    periods, expected = Peer(on_basement([shell("W", [0, 0], [8, 0], storeys=[1])]), 0.25, embedded=0.5).solve()
    lines = {"x": [0, 8], "y": [0, 4], "columns": "square", "remove": ["C-*"]}
    results = analyse(on_basement([wall("A1", "B1", name="W", storeys=[1])], grid=lines))
    assert results["modes"]["period"][:3] == pytest.approx(periods[:3], rel=0.02)
    for direction in "xy":
        ours = static(results, direction)
        names = ["W-1", "S-2", "T-1", "T-2", "K"]
        found = [[ours[f"members/{name}/{force}"][0] for force in ("N", "Vz", "My")] for name in names]
        reference = np.abs([expected[direction][name] for name in names])
        np.testing.assert_allclose(np.abs(found), reference, rtol=0, atol=0.05 * reference.max())


def plane_wall(walls, x=(0, 6, 12), storeys=2, loads=(), **more):
    structure = grid(list(x), walls=walls, **more.pop("options", {})) | COARSE | more
    return project(structure, [{"height": 3}] * storeys, SECTIONS, loads=[{"members": "B-*", "permanent": 30}, *loads])


def test_a_wall_that_nothing_meets_away_from_its_grid_points_stays_a_wide_column():
    assert "mesh" not in analyse(plane_wall([wall("A", "B")]))


def test_a_plain_wall_under_a_shell_is_the_wall_that_coordinates_give():
    upper = wall([1, 0], [4, 0], name="S", storeys=[2])
    by_grid = analyse(plane_wall([wall("A", "B", name="K", storeys=[1]), upper]) | {"seismic": SEISMIC})
    by_coordinates = analyse(plane_wall([wall([0, 0], [6, 0], name="K", storeys=[1]), upper]) | {"seismic": SEISMIC})
    assert by_grid["modes"]["period"] == pytest.approx(by_coordinates["modes"]["period"], rel=0.01)
    assert gravity(by_grid, "S-2", "N") == pytest.approx(gravity(by_coordinates, "S-2", "N"), rel=0.01)
    assert gravity(by_grid, "S-2", "N")[0] > 90  # the load on its own 3 m


def test_a_plain_wall_that_becomes_a_shell_gets_its_second_mesh():
    data = plane_wall([wall("A", "B")], nodes={"p": [2, 6], "q": [2, 7]}, members={"P": member("p", "q", "column")})
    data["structure"]["mesh_check"] = True
    assert "second" in analyse(data)["mesh"]


def test_a_wide_column_that_cannot_honour_a_contact_is_refused_with_its_line():
    data = plane_wall([wall("A", "B", storeys=[1], model="column"), wall([1, 0], [4, 0], name="S", storeys=[2])])
    with pytest.raises(InputError, match="S-2 touches the wall away from its grid points") as refusal:
        analyse(data)
    assert text_of(data).splitlines()[refusal.value.faults[0].line - 1].strip() == "model: column"


def test_a_beam_that_runs_into_a_wall_is_the_beam_typed_from_its_face():
    short = wall([0, 0], [2, 0], name="W")
    running = analyse(plane_wall([short], x=(0, 6)))
    typed = {f"B-A-B-{j}": member(f"f{j}", f"B-{j}", "beam") for j in (1, 2)}
    on_wall = [{"members": "W-*", "permanent": 30}]
    from_face = analyse(plane_wall([short], x=(0, 6), loads=on_wall, nodes={"f1": [2, 3], "f2": [2, 6]}, members=typed))
    assert total_reaction(running) == pytest.approx(2 * 6 * 30)
    for force in ("Vz", "My"):
        assert gravity(running, "B-A-B-1", force) == pytest.approx(gravity(from_face, "B-A-B-1", force), rel=1e-6)


def test_a_wall_in_the_middle_of_a_bay_leaves_two_beams_and_all_the_load():
    results = analyse(plane_wall([wall([2, 0], [4, 0], name="W")], x=(0, 6)))
    left, right = (gravity(results, f"B-A-B-1/{k}", "Vz") for k in (1, 2))
    assert sum(left) == pytest.approx(2 * 30) and left == pytest.approx(right[::-1])
    assert gravity(results, "B-A-B-1", "Vz") == [left[0], right[1]]
    assert total_reaction(results) == pytest.approx(2 * 6 * 30)


def test_a_wall_between_the_faces_of_two_columns_acts_with_them():
    """Closed form: a cantilever of the wall and both columns as one section, in bending and in the web's shear."""
    structure = grid([0, 4], walls=[wall([0.2, 0], [3.8, 0])]) | {"mesh_check": False}
    del structure["grid"]["beams"]
    results = analyse(project(structure, [(3, 0)] * 5 + [(3, 100)], SECTIONS))
    inertia = 0.2 * 3.6**3 / 12 + 2 * (0.4**4 / 12 + 0.4**2 * 2**2)
    flexibility = 18**3 / (3 * 30e6 * inertia) + 18 / (12.5e6 * 0.2 * 4)
    assert results["modes"]["period"][0] == pytest.approx(2 * np.pi * np.sqrt(100 * flexibility), rel=0.02)


def test_a_column_off_centre_on_another_bends_it_by_its_load_times_the_offset():
    """Statics."""
    nodes = {"a": [0, 0], "b": [0, 3], "c": [0.1, 3], "d": [0.1, 6]}
    members = {"lower": member("a", "b", "column"), "upper": member("c", "d", "column")}
    frame = {"type": "frame2d", "nodes": nodes, "members": members, "supports": {"a": "fixed"}}
    results = analyse(project(frame, [(3, 10)] * 2, SECTIONS, loads=[{"nodes": "d", "permanent": 200}]))
    assert np.abs(gravity(results, "lower", "My")) == pytest.approx([20, 20], rel=1e-6)


def test_a_beam_drawn_to_the_far_face_of_its_support_has_its_end_shear():
    """Statics."""
    secondary = {"nodes": {"p": [2, -0.15, 3], "q": [2, 5.15, 3]}, "members": {"S": member("p", "q", "beam", **HINGED)}}
    data = project(
        grid([0, 6], [0, 5]) | secondary, [{"height": 3}], SECTIONS, loads=[{"members": "S", "permanent": 10}]
    )
    assert gravity(analyse(data), "S", "Vz") == pytest.approx([26.5, 26.5])


def test_beams_that_cross_share_their_load_unless_declared_separate():
    """Statics: two equal beams on symmetric supports take half each."""
    nodes = {"p": [3, 0, 3], "q": [3, 6, 3], "r": [0, 3, 3], "s": [6, 3, 3]}
    members = {"X": member("r", "s", "beam", **HINGED), "Y": member("p", "q", "beam", **HINGED)}
    structure = grid([0, 6], [0, 6]) | {"nodes": nodes | {"m": [3, 3, 3], "n": [3, 3, 3.5]}}
    structure["members"] = members | {"post": member("m", "n", "column")}
    results = analyse(project(structure, [{"height": 3}], SECTIONS, loads=[{"nodes": "n", "permanent": 100}]))
    assert gravity(results, "X", "Vz") == pytest.approx([25, 25])

    fixed_ends = {"X": member("B1-1", "A2-1", "beam", **HINGED), "Y": member("A1-1", "B2-1", "beam", **HINGED)}
    apart = grid([0, 6], [0, 6]) | {"members": fixed_ends, "separate": ["X"]}
    results = analyse(project(apart, [{"height": 3}], SECTIONS, loads=[{"members": "X", "permanent": 10}]))
    assert gravity(results, "Y", "Vz") == pytest.approx([0, 0], abs=1e-6)


@pytest.mark.parametrize(("end", "is_warned"), [(0.1, False), (0.2, True), (0.6, False)])
def test_a_beam_that_stops_just_short_of_a_wall_is_warned_of(end, is_warned):
    beam = {"nodes": {"p": [3, end, 3], "q": [3, 5, 3]}, "members": {"S": member("p", "q", "beam")}}
    structure = grid([0, 6], [0, 5], [wall("A1", "B1", name="W")]) | beam | COARSE
    assert warned(analyse(project(structure, [(3, 50)], SECTIONS)), "S / W-1", "cantilever") == is_warned


def test_a_thinner_wall_flush_on_a_wall_of_the_grid_is_the_wall_on_its_axis():
    def period(offset):
        walls = [wall("A1", "B1", thickness=0.3, storeys=[1]), wall([0, offset], [6, offset], storeys=[2])]
        return analyse(project(grid([0, 6], [0, 5], walls) | COARSE, [(3, 50)] * 2, SECTIONS))["modes"]["period"]

    assert period(-0.05) == pytest.approx(period(0), rel=1e-6)


def test_a_wall_off_the_grid_line_takes_the_load_of_the_beam_that_it_replaces():
    structure = grid([0, 6], [0, 5], [wall([0, -0.05], [6, -0.05])]) | COARSE
    results = analyse(project(structure, [{"height": 3}], SECTIONS, loads=[{"members": "B-*", "permanent": 10}]))
    assert "B-A1-B1-1" not in results["static"]["combined"]["members"]
    assert total_reaction(results) == pytest.approx(2 * (6 + 5) * 10)


def test_a_pattern_under_separate_that_names_nothing_is_refused():
    with pytest.raises(InputError, match="'Z\\*' matches no member or wall"):
        analyse(plane_wall([], separate=["Z*"]))


def test_twin_columns_at_a_movement_joint_stay_apart_and_are_listed():
    nodes = {f"{p}{j}": [x, 3 * j] for p, x in zip("abcd", (0, 5, 5.42, 10), strict=True) for j in (0, 1)}
    members = {p: member(f"{p}0", f"{p}1", "column") for p in "abcd"}
    members |= {"left": member("a1", "b1", "beam"), "right": member("c1", "d1", "beam")}
    frame = {"type": "frame2d", "nodes": nodes, "members": members, "supports": {f"{p}0": "fixed" for p in "abcd"}}
    results = analyse(project(frame, [{"height": 3}], SECTIONS, loads=[{"members": "left", "permanent": 20}]))
    assert gravity(results, "b", "N")[0] + gravity(results, "a", "N")[0] == pytest.approx(100)
    assert warned(results, "b / c", "side by side")


@pytest.mark.parametrize("floor", [{}, {"rigid": False}, {"bending": True}], ids=str)
def test_a_slab_drawn_to_the_faces_of_its_walls_rests_on_them_with_its_own_load(floor):
    def room(inset, load):
        a, b, c, d = box(0, 0, 5, 4)
        walls = [shell("S", a, b), shell("E", b, c), shell("N", d, c), shell("W", a, d)]
        return analyse(building([3], walls, [slab(box(inset, inset, 5 - inset, 4 - inset), load, **floor)], mesh=1.0))

    to_faces, to_axes = room(0.1, 10), room(0, 10 * 4.8 * 3.8 / 20)
    assert total_reaction(to_faces) == pytest.approx(10 * 4.8 * 3.8)
    assert to_faces["modes"]["period"][0] == pytest.approx(to_axes["modes"]["period"][0], rel=0.02)
    assert gravity(to_faces, "S-1", "N")[0] == pytest.approx(gravity(to_axes, "S-1", "N")[0], rel=0.02)


def test_the_audit_stops_a_model_in_which_a_contact_was_missed(monkeypatch):
    monkeypatch.setattr(drafting, "join_members", lambda *_, **__: None)
    data = plane_wall([], nodes={"p": [3, 0], "q": [3, 3]}, members={"P": member("p", "q", "column")})
    data["structure"]["supports"] = {"p": "fixed"}
    with pytest.raises(SelfCheckError, match="contacts"):
        analyse(data)


SPRINGS = {"ux": 5e5, "uz": 2e5, "ry": 3e5}


@pytest.mark.parametrize("own", [True, False], ids=["its own", "the grid's"])
def test_a_shell_wall_on_springs_sways_as_the_closed_form_says(own):
    """A cantilever in bending and shear, with its footing's sliding and rocking."""
    structure = grid([0, 3], walls=[wall("A", "B", model="shell", **({"base": SPRINGS} if own else {}))]) | COARSE
    structure["grid"]["base"] = "fixed" if own else SPRINGS
    results = analyse(project(structure, [(3, 0), (3, 0), (3, 50)]))
    flexibility = 9**3 / (3 * 30e6 * 0.2 * 27 / 12) + 1.2 * 9 / (12.5e6 * 0.6) + 1 / 5e5 + 81 / 3e5
    assert results["modes"]["period"][0] == pytest.approx(2 * np.pi * np.sqrt(50 * flexibility), rel=0.002)
    assert abs(static(results)["reactions/W-A-B-0/My"]) == pytest.approx(50 * 9)


def test_joined_shells_on_springs_agree_with_wide_columns_and_balance_their_loads():
    def core(**options):
        walls = [wall(a, b, **options) for a, b in (("A1", "B1"), ("A1", "A2"), ("A2", "B2"))]
        walls[1]["base"] = "fixed"
        structure = grid([0, 4], [0, 4], walls, base={"uz": 4e5, "rx": 6e5, "ry": 6e5}) | COARSE
        return analyse(project(structure | {"slabs": [slab(box(0, 0, 4, 4))]}, [{"height": 3}] * 4))

    shells = core(model="shell")
    assert total_reaction(shells) == pytest.approx(4 * 16 * 8)
    assert shells["modes"]["period"][:2] == pytest.approx(core()["modes"]["period"][:2], rel=0.15)
