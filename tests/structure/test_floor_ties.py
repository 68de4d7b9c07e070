"""Rigid floors under rafters, raking columns and trusses, against OpenSeesPy with no floor constraint, and statics."""

import copy

import numpy as np
import pytest

from support.building import analyse, disagreement, member, project, static
from support.peers.opensees_frame import Frame

PINNED = {"start": ["My"], "end": ["My"]}


def portals(seed, spatial, tied):
    """Two uneven bays with a raking column; in space, three such frames with eaves beams."""
    rng = np.random.default_rng(seed)
    x = np.cumsum([0, *rng.uniform(8, 14, 2)]).round(2)
    ridges = [((x[i] + x[i + 1]) / 2 + rng.uniform(-2, 2), 5 + rng.uniform(1, 3)) for i in range(2)]
    nodes, members, supports, loads = {}, {}, {}, []
    for k, y in enumerate([0, 5, 11] if spatial else [None]):
        across = [y] if spatial else []
        for i in range(3):
            nodes[f"f{i}{k}"] = [x[i] - 0.8 * (i == 0), *across, 0]
            nodes[f"e{i}{k}"] = [x[i], *across, 5]
            members[f"C{i}{k}"] = member(f"f{i}{k}", f"e{i}{k}", "column")
            supports[f"f{i}{k}"] = "pinned" if i == 1 else "fixed"
            if k:
                members[f"E{i}{k}"] = member(f"e{i}{k - 1}", f"e{i}{k}", "beam")
        for i, (along, height) in enumerate(ridges):
            nodes[f"r{i}{k}"] = [along, *across, height]
            for side in (0, 1):
                members[f"R{i}{side}{k}"] = member(f"e{i + side}{k}", f"r{i}{k}", "beam")
                loads.append({"members": f"R{i}{side}{k}", "permanent": rng.uniform(4, 12)})
        if tied:
            members[f"T{k}"] = member(f"e0{k}", f"e1{k}", "bar", type="truss")
    frame = {"type": "frame3d" if spatial else "frame2d", "nodes": nodes, "members": members, "supports": supports}
    return project(frame, [(5, 40)], loads=loads)


def without_floors(data):
    free = copy.deepcopy(data)
    for storey in free["storeys"]:
        storey["rigid"] = False
    return Frame(free).under(data["loads"])


def gravity(data):
    return analyse(data)["static"]["permanent"]


@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("spatial", [False, True])
def test_uneven_portals_agree_with_opensees(spatial, tied):
    data = portals(3, spatial, tied)
    assert disagreement(gravity(data), without_floors(data))[0] < 1e-6


def test_a_slab_without_thickness_does_not_tie():
    data = portals(4, spatial=True, tied=False)
    expected = without_floors(data)
    data["structure"]["slabs"] = [{"outline": [[0, 0], [30, 0], [30, 11], [0, 11]]}]
    assert disagreement(gravity(data), expected)[0] < 1e-6


def trussed_roof(tie=True, spatial=False, **column_options):
    """Rafters of 5 m by 2 m under 10 kN/m. By statics their thrust is W L / (8 f)."""
    nodes, members, supports = {}, {}, {}
    for k, across in enumerate([[0], [4]] if spatial else [[]]):
        places = {"a": (0, 0), "b": (0, 4), "c": (5, 6), "d": (10, 4), "e": (10, 0)}
        nodes |= {f"{name}{k}": [x, *across, z] for name, (x, z) in places.items()}
        members[f"CL{k}"] = member(f"a{k}", f"b{k}", "column", **column_options)
        members[f"CR{k}"] = member(f"e{k}", f"d{k}", "column")
        members[f"RL{k}"] = member(f"b{k}", f"c{k}", "beam", releases=PINNED)
        members[f"RR{k}"] = member(f"c{k}", f"d{k}", "beam", releases=PINNED)
        supports |= {f"a{k}": "fixed", f"e{k}": "fixed"}
        if tie:
            members[f"T{k}"] = member(f"b{k}", f"d{k}", "bar", type="truss")
    frame = {"type": "frame3d" if spatial else "frame2d", "nodes": nodes, "members": members, "supports": supports}
    return project(frame, [(4, 30)], loads=[{"members": "R*", "permanent": 10}])


THRUST = 20 * np.hypot(5, 2) * 10 / (8 * 2)
CONCRETE_SLAB = {"outline": [[0, 0], [10, 0], [10, 4], [0, 4]], "material": "concrete", "thickness": 0.15}


def test_a_tie_in_a_real_slab_shows_the_whole_thrust():
    data = trussed_roof(spatial=True)
    data["structure"]["slabs"] = [CONCRETE_SLAB]
    assert gravity(data)["members"]["T1"]["N"] == pytest.approx([-THRUST, THRUST], rel=1e-6)


def test_a_real_slab_ties_and_the_report_gives_its_force():
    data = trussed_roof(tie=False, spatial=True)
    data["structure"]["slabs"] = [CONCRETE_SLAB]
    results = analyse(data)
    assert results["static"]["permanent"]["reactions"]["a0"]["Fx"] == pytest.approx(0, abs=1e-6)
    assert any(f"thrust of up to {THRUST:.0f} kN" in warning for warning in results["warnings"])


def test_a_leaning_column_is_no_mechanism():
    members = gravity(trussed_roof(type="truss"))["members"]
    assert members["T0"]["N"][1] == pytest.approx(THRUST, rel=1e-6)


def test_a_roof_that_needs_the_floor_as_its_tie_is_warned_of():
    warnings = analyse(trussed_roof(tie=False, type="truss"))["warnings"]
    assert any("cannot carry gravity unless floors 1 act as ties" in warning for warning in warnings)


def test_a_tie_carries_the_inertia_of_a_leaning_column_to_the_other():
    response = static(analyse(trussed_roof(type="truss")))
    assert response["members/T0/N"] == pytest.approx([15, -15])  # half of 30 t at 1 m/s², pushed along the tie


def test_an_untied_portal_with_one_stiff_column_is_warned_of():
    uneven = portals(3, spatial=False, tied=False)
    uneven["structure"]["members"]["C20"]["section"] = "stocky"
    assert any("make the columns sway together" in warning for warning in analyse(uneven)["warnings"])
    assert not any("sway together" in warning for warning in analyse(trussed_roof())["warnings"])


def test_the_chords_of_a_storey_deep_truss_agree_with_opensees():
    nodes = {f"{row}{i}": [4 * i, z] for row, z in (("b", 4), ("t", 7)) for i in range(5)} | {"l": [0, 0], "r": [16, 0]}
    members = {"CL": member("l", "b0", "column"), "CR": member("r", "b4", "column")}
    members |= {f"V{i}": member(f"b{i}", f"t{i}", "column") for i in range(5)}
    for i in range(4):
        members |= {f"{row.upper()}{i}": member(f"{row}{i}", f"{row}{i + 1}", "beam") for row in "bt"}
        ends = (f"t{i}", f"b{i + 1}") if i < 2 else (f"b{i}", f"t{i + 1}")
        members[f"D{i}"] = member(*ends, "bar", type="truss")
    frame = {"type": "frame2d", "nodes": nodes, "members": members, "supports": {"l": "fixed", "r": "fixed"}}
    data = project(frame, [(4, 30), (3, 30)], loads=[{"members": f"B{i}", "permanent": 20} for i in range(4)])
    assert disagreement(gravity(data), without_floors(data))[0] < 1e-6


def test_frames_side_by_side_in_a_plane_still_sway_together():
    data = trussed_roof(type="truss")
    frame = data["structure"]
    frame["nodes"] |= {"a0": [-1, 0], "w0": [20, 0], "w1": [20, 4]}
    frame["members"] |= {"W": member("w0", "w1", "stocky"), "CR0": member("e0", "d0", "column", type="truss")}
    frame["supports"]["w0"] = "fixed"
    # The raking prop, at 1 in 4, carries half of the roof. Only the wall can take its horizontal part.
    assert abs(gravity(data)["reactions"]["w0"]["Fx"]) == pytest.approx(10 * np.hypot(5, 2) / 4, rel=1e-5)
