"""Floors taken from their bays, and the warnings of models that may understate the demand."""

import numpy as np
import pytest

from support.building import SEISMIC, analyse, grid, member, project, typed_grid, wall

X = [0, 5, 10, 15, 20]
CRACKED = {
    "column": {"material": "concrete", "b": 0.45, "h": 0.45, "cracked": True},
    "beam": {"material": "concrete", "b": 0.3, "h": 0.5, "cracked": True},
}


def of(structure, storeys=((3, 100),) * 2, sections=CRACKED, agR=1.0):
    return analyse(project(structure, storeys, sections, seismic=SEISMIC | {"agR": agR}))


def warned(results, *words):
    return any(all(word in text for word in words) for text in results["warnings"])


def centroid(bays):
    return np.mean([(5 * i + 2.5, 5 * k + 2.5) for i, k in bays], axis=0)


ALL = {(i, k) for i in range(4) for k in range(4)}


@pytest.mark.parametrize("beams", [True, False])
@pytest.mark.parametrize(
    ("remove", "gone"),
    [
        (["*[DE][45]-*"], {(2, 2), (2, 3), (3, 2), (3, 3)}),
        (["*C[45]-*"], {(1, 2), (1, 3), (2, 2), (2, 3)}),
        (["*B3-*"], {(0, 1), (0, 2), (1, 1), (1, 2)}),
        ([], set()),
    ],
    ids=["L", "U", "court", "full"],
)
def test_the_centre_is_that_of_the_bays_that_exist(remove, gone, beams):
    structure = grid(X, X, remove=remove)
    if not beams:
        del structure["grid"]["beams"]
    if remove == ["*B3-*"] and not beams:
        structure["grid"]["remove"] = ["*[AB]3-*"]  # a column left alone on the edge would need a slab to reach it
    results = of(structure, [(3, 100)])
    assert results["mass"]["centres"][0] == pytest.approx(centroid(ALL - gone))
    assert not warned(results, "slabs")


def test_a_typed_and_turned_l_plan_has_its_own_centre():
    frame = typed_grid(X[:3], X[:3], [3], lambda name: "C3-" in name)
    turn = np.array([[0.8, 0.6], [-0.6, 0.8]])
    frame["nodes"] = {name: [*(at[:2] @ turn), at[2]] for name, at in frame["nodes"].items()}
    assert of(frame, [(3, 100)])["mass"]["centres"][0] == pytest.approx(centroid([(0, 0), (1, 0), (0, 1)]) @ turn)


@pytest.mark.parametrize("remove", [["B-?1-?2-*", "B-?2-?3-*"], ["C-B2-*"], ["B-B?-B?-*", "B-?2-?2-*"]])
def test_a_rectangle_with_fewer_beams_or_columns_is_still_one_whole_floor(remove):
    results = of(grid([0, 4, 10], [0, 3, 8], remove=remove))
    assert results["mass"]["centres"] == [[5, 4]] * 2 and not warned(results, "slabs")


@pytest.mark.parametrize(
    "structure",
    [
        grid(X, [0, 5], remove=["B-B?-C?-2"]),
        grid(X, remove=["B-B-C-2"]),
        grid(X, [0, 5], remove=["B-*[CDE]?-1"]),
        grid(X, remove=["B-?-[CDE]-1"]),
    ],
    ids=["towers", "towers in a plane", "mezzanine", "mezzanine in a plane"],
)
def test_a_floor_that_is_not_one_slab_cannot_pass(structure):
    results = of(structure, agR=0.6)
    assert warned(results, "slabs") and results["verdicts"]["drift.x"]["status"] == "not checked"
    assert any("slabs" in text for text in results["verdicts"]["drift.x"]["warnings"])


def test_a_frame_tied_to_a_wall_in_a_plane_is_no_tower():
    results = of(grid(X, walls=[wall("D", "E", cracked=True)], remove=["B-C-D-*"]))
    assert not results["warnings"] and results["verdicts"]["drift.x"]["status"] == "pass"


def test_uncracked_concrete_passes_only_with_room_to_crack():
    whole = {name: section | {"cracked": False} for name, section in CRACKED.items()}
    use = of(grid(X), sections=whole)["verdicts"]["drift.x"]["utilisation"]
    ample, tight = (of(grid(X), sections=whole, agR=target / use) for target in (0.4, 0.8))
    assert warned(ample, "uncracked", "C-") and ample["verdicts"]["drift.x"]["status"] == "pass"
    assert tight["verdicts"]["drift.x"]["status"] == "not checked"


def test_one_uncracked_wall_among_cracked_members_is_named():
    assert warned(of(grid(X, walls=[wall("D", "E")])), "uncracked", "W-D-E-1")


def test_a_cracked_core_has_half_the_stiffness_of_a_whole_one():
    def period(**options):
        walls = [wall(a, b, **options) for a, b in (("A1", "B1"), ("B1", "B2"), ("A2", "B2"), ("A1", "A2"))]
        return of(grid([0, 4], [0, 4], walls), [(3, 100)] * 8)["modes"]["period"][0]

    assert period(cracked=True) == period(stiffness_factor=0.5) == pytest.approx(period() * 2**0.5, rel=1e-3)


def test_shear_deformation_is_asked_for_only_where_it_is_missing():
    def deep(**more):
        return of(grid([0, 2, 4]), sections=CRACKED | {"beam": CRACKED["beam"] | {"h": 0.7} | more})

    assert warned(deep(), "shear: true", "B-A-B-1") and not warned(deep(shear=True), "shear: true")


def portal(foot=(0, 0), supports=("a", "d"), **beam):
    nodes = {"a": [*foot, 0], "b": [0, 0, 3], "c": [6, 0, 3], "d": [6, 0, 0]}
    members = {"C1": member("a", "b", "column"), "C2": member("d", "c", "column"), "B": member("b", "c", "beam")}
    return {"type": "frame3d", "nodes": nodes, "members": members, "supports": dict.fromkeys(supports, "fixed")} | beam


def test_a_column_within_a_thousandth_of_plumb_keeps_its_axes():
    oblong = {"column": {"material": "concrete", "b": 0.3, "h": 0.6, "cracked": True}}
    plumb, near, far = (of(portal((0, lean)), [(3, 40)], CRACKED | oblong) for lean in (0, 0.003, 0.004))
    assert near["modes"]["period"] == pytest.approx(plumb["modes"]["period"], rel=1e-3)
    assert not warned(near, "not quite vertical") and warned(far, "not quite vertical", "C1")


def test_a_column_without_a_support_is_named():
    assert warned(of(portal(supports=["d"]), [(3, 40)]), "no support", "C1")


@pytest.mark.parametrize("pieces", [2, 3, 5])
def test_a_skew_pinned_beam_in_pieces_is_no_mechanism(pieces):
    frame = typed_grid([0, 6], [0, 5], [3])
    whole = of(frame, [(3, 40)])["modes"]["period"]
    names = ["A1-1", *(f"n{i}" for i in range(1, pieces)), "B2-1"]
    frame["nodes"] |= {
        f"n{i}": [round(6 * i / pieces + 0.001 * (i % 2), 3), round(5 * i / pieces, 3), 3] for i in range(1, pieces)
    }
    frame["members"] |= {f"P{i}": member(names[i], names[i + 1], "beam") for i in range(pieces)}
    frame["members"]["P0"]["releases"] = {"start": ["T", "My", "Mz"]}
    frame["members"][f"P{pieces - 1}"]["releases"] = {"end": ["T", "My", "Mz"]}
    assert of(frame, [(3, 40)])["modes"]["period"] == pytest.approx(whole)
