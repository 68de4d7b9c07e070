"""Mechanisms that have no bearing on the sway, membrane walls, and walls with a free base."""

import random

import numpy as np
import pytest

from quakecalc import InputError
from support import ROOT
from support.building import analyse, member, project, typed_grid
from support.once import analysed_once
from support.shells import box, building, columns, shell, slab

PINNED = {"start": ["T", "My", "Mz"], "end": ["My", "Mz"]}
MEMBRANE = {"m22": 0.001, "m12": 0.001}
SEISMIC = {"seismic": {"agR": "0.1 g", "importance": "II", "ground": "B", "spectrum_type": 1, "q": 1.5}}


def warned(results, words):
    return [text for text in results["warnings"] if words in text]


def test_a_pinned_beam_out_of_line_spins_without_stopping_the_analysis():
    """Four cantilevers: T = 2 π √(m h³ / 12 E I)."""
    results = analysed_once(ROOT / "tests" / "untidy" / "pinned-beam-out-of-line.yaml")
    assert results["modes"]["period"][:2] == pytest.approx([0.35521] * 2, rel=1e-4)
    assert "E1 (T, p)" in warned(results, "can spin")[0]


@pytest.mark.parametrize("seed", range(6))
def test_pinned_beams_in_the_air_leave_the_sway_as_it_is_and_their_loads_reach_the_ground(seed):
    rng = random.Random(seed)
    storeys = [{"height": 3, "mass": 40, "centre": [3, 2.5], "plan": [6, 5]}]
    frame = typed_grid([0, 6], [0, 5], [3])
    bare = analyse(project(frame, storeys))

    tips = [f"tip{k}" for k in range(rng.randint(1, 4))]
    frame["nodes"] |= {tip: [1.2 * (k + 1), -rng.uniform(0.6, 1.5), 3] for k, tip in enumerate(tips)}
    chain = ["A1-1", *tips, "B1-1"]
    for k in range(len(chain) - 1):
        frame["members"][f"P{k}"] = member(*chain[k : k + 2][:: rng.choice((1, -1))], "beam", releases=PINNED)
    results = analyse(project(frame, storeys, loads=[{"nodes": tips, "permanent": 10}]))

    assert results["modes"]["period"] == pytest.approx(bare["modes"]["period"], rel=1e-7)
    reactions = results["static"]["permanent"]["reactions"].values()
    assert sum(reaction["Fz"] for reaction in reactions) == pytest.approx(10 * len(tips))
    assert len(warned(results, "free to move vertically")) == 1


def test_a_sway_mechanism_is_still_refused_beside_a_loose_beam():
    frame = typed_grid([0, 6], [0, 5], [3])
    frame["supports"] = dict.fromkeys(frame["supports"], "pinned")
    for name, bar in frame["members"].items():
        if name.startswith("B"):
            bar["releases"] = PINNED
    frame["nodes"]["tip"] = [3, -1, 3]
    frame["members"] |= {end: member(end, "tip", "beam", releases=PINNED) for end in ("A1-1", "B1-1")}
    with pytest.raises(InputError, match=r"mechanism: node .* is free to move in [xy]"):
        analyse(project(frame, [(3, 40)]))


def walled_frame(p_delta, load, **wall):
    """Four columns, and a wall along x that carries the load."""
    places = {name: (xy, 1) for name, xy in zip("abcd", box(0, 0, 6, 6), strict=True)}
    return building(
        [{"height": 3, "mass": 100}],
        [shell("W", [1, 3], [5, 3], **wall)],
        [slab(box(0, 0, 6, 6), load=0)],
        {"loads": [{"members": "W-1", "permanent": load / 4}]},
        p_delta=p_delta,
        mesh=0.5,
        **columns(places, [0, 3]),
    )


def stiffness_in_y(results):
    return 100 * results["modes"]["omega"][int(np.argmax(results["modes"]["mass_ratio"]["y"]))] ** 2


def test_a_membrane_wall_leans_on_the_floor_by_p_over_h_and_does_not_buckle():
    first, second = (analyse(walled_frame(p_delta, 6000, modifiers=MEMBRANE)) for p_delta in (False, True))
    assert stiffness_in_y(first) - stiffness_in_y(second) == pytest.approx(6000 / 3, rel=1e-3)


def test_a_wall_that_bends_still_buckles():
    with pytest.raises(InputError, match="buckles"):
        analyse(walled_frame(True, 6000, thickness=0.03))


def test_the_unbraced_end_of_a_membrane_wall_has_no_drift_across_the_wall():
    data = walled_frame(False, 100, modifiers=MEMBRANE, to=[9, 3]) | SEISMIC
    data["storeys"] = [{"height": 3}]
    data["structure"]["slabs"][0]["loads"]["permanent"] = 10
    checks = analyse(data)["checks"]
    by_diaphragm = checks.get("diaphragms", {}).get("1", checks)
    assert by_diaphragm["y"]["worst_column"][0].startswith("C-")


def test_a_free_base_lets_a_wall_act_with_its_ground_beam():
    """A deep wall on a beam between two springs settles as a rigid body, and each spring takes its lever share."""
    spring = {"uz": 10_000, "ry": "free", "rz": "free"}
    data = building(
        [{"height": 3, "mass": 10, "plan": [4, 4]}],
        [shell("W", [0, 0], [4, 0], base="free")],
        blocks={"loads": [{"members": "W-1", "at": 1, "permanent": 100}]},
        nodes={"a": [0, 0, 0], "b": [4, 0, 0]},
        members={"G": member("a", "b", "square")},
        supports={"a": spring, "b": spring},
        mesh=0.5,
    )
    results = analyse(data)
    reactions = results["static"]["permanent"]["reactions"]
    assert [reactions[node]["Fz"] for node in "ab"] == pytest.approx([75, 25])
    in_x = results["modes"]["omega"][int(np.argmax(results["modes"]["mass_ratio"]["x"]))]
    assert 10 * in_x**2 == pytest.approx(2 * 10_000 * 2**2 / 3**2, rel=0.02)


def test_the_shear_under_a_diaphragm_includes_what_a_lintel_takes():
    door = [{"at": 0, "width": 2, "height": 2.2}]
    walls = [shell("A", [0, 0], [2, 0]), shell("L", [2, 0], [4, 0], openings=door), shell("B", [4, 0], [6, 0])]
    walls += [
        shell("C", [0, 0], [0, 5]),
        shell("D", [6, 0], [6, 5]),
        shell("E", [9, 0], [12, 0]),
        shell("F", [9, 0], [9, 3]),
    ]
    results = analyse(building([3], walls, [slab(box(0, 0, 6, 5)), slab(box(9, 0, 12, 3))], SEISMIC, mesh=0.5))
    mode = int(np.argmax(results["modes"]["mass_ratio"]["x"]))
    response = results["rsa"]["x"]["modal"][mode]
    under_diaphragms = sum(diaphragm["shear_x"] for diaphragm in response["diaphragms"].values())
    assert under_diaphragms == pytest.approx(response["shear_x"][0], rel=1e-6)


def test_tie_beams_need_a_level_that_is_not_rigid():
    with pytest.raises(InputError, match="only tie beams is no rigid diaphragm"):
        analyse(project(typed_grid([0, 6], [0, 5], [3]), [{"height": 3, "mass": 40, "tie_beams": True}]))
