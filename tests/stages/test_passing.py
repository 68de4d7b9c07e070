"""No check passes on a demand that may be too low: without torsion, without the floors, or off its worst point."""

import math

import numpy as np
import pytest
from pytest import approx

from support.loaded import MATERIALS, SECTIONS, loaded, wall
from support.seismic import G, analysed, noise, record, site, status, table

DEMANDS = ("drift.x", "drift.y", "theta.x", "theta.y", "gap.1", "axial.columns", "uplift.columns", "uplift.supports")


def low_frame(**blocks):
    return loaded(1, (0, 6, 12), (0, 6, 12), seismic=site(agR=1), checks={"gaps": [{"width": 1}]}, **blocks)


@pytest.mark.parametrize(("eccentricity", "verdict"), [(0, "not checked"), (0.03, "not checked"), (0.05, "pass")])
def test_every_demand_needs_the_accidental_torsion(tmp_path, eccentricity, verdict):
    results = analysed(tmp_path, low_frame(rsa={"accidental_eccentricity": eccentricity}))
    assert {id: status(results, id) for id in DEMANDS} == dict.fromkeys(DEMANDS, verdict)
    assert status(results, "dimensions") == "pass"


FACADE = ["B-A?-A?-{}", "B-C?-C?-{}", "B-?1-?1-{}", "B-?3-?3-{}"]


def office(floors, facade=8.0, loaded_storeys=(), side=0.4):
    """Six storeys of 12 m × 12 m. The floors, in kN/m², are on the beams only in `loaded_storeys`."""
    loads = [{"members": [name.format("*") for name in FACADE], "permanent": facade}]
    storeys = [{"height": 3, "mass": floors * 144 / G} for _ in range(6)]
    for storey in loaded_storeys:
        storeys[storey - 1] = {"height": 3}
        loads.append({"members": f"B-*-{storey}", "permanent": floors * 144 / 72})
    sections = SECTIONS | {"column": SECTIONS["column"] | {"b": side, "h": side}}
    project = loaded(6, (0, 6, 12), (0, 6, 12), {"self_weight": True}, seismic=site(agR="0.03 g"), sections=sections)
    return project | {"storeys": storeys, "loads": loads}


@pytest.mark.parametrize(
    "project",
    [office(9), office(9, facade=27), office(9, loaded_storeys=(1, 2, 3))],
    ids=["light facade", "facade as heavy as the floors", "upper floors only"],
)
def test_floors_given_only_as_mass_pass_neither_axial_load_nor_uplift(tmp_path, project):
    """By its tributary area the middle column has 6 × 9 × 36 kN and the beams, so νd is about 0.7."""
    verdicts = analysed(tmp_path, project)["verdicts"]
    for id in ("axial.columns", "uplift.columns", "uplift.supports"):
        assert verdicts[id]["status"] == "not checked" and "only as mass" in verdicts[id]["remark"]


def test_a_column_that_can_take_all_the_missing_weight_passes(tmp_path):
    results = analysed(tmp_path, office(5, loaded_storeys=range(1, 6), side=0.7))
    assert (status(results, "axial.columns"), status(results, "uplift.supports")) == ("pass", "not checked")


def test_masses_that_repeat_the_loads_withhold_nothing(tmp_path):
    results = analysed(tmp_path, low_frame() | {"storeys": [{"height": 3, "mass": 72 * 32.4 / G}]})
    assert {status(results, id) for id in DEMANDS} == {"pass"}


def coupled(agR, material="c", **more):
    doors = [{"at": 3, "width": 1, "height": 2.25}]
    panel = wall([0, 0], [7, 0], name="W", openings=doors, material=material) | more
    return {
        "materials": MATERIALS | {"brick": {"E": 6e6}},
        "storeys": [{"height": 3, "repeat": 4}],
        "structure": {"type": "frame2d", "walls": [panel], "mesh": 1, "mesh_check": False},
        "loads": [{"members": "W-*", "permanent": 100}],
        "seismic": site(agR=agR),
        "design_effects": {"ductility": "DCM"},
    }


@pytest.mark.parametrize("more", [{}, {"material": "brick"}, {"group": "g"}])
def test_a_pier_lifts_though_its_wall_does_not(tmp_path, more):
    results = analysed(tmp_path, coupled(6, **more))
    least = results["envelope"]["min"]
    tension = -least["members"]["W-1/P1"]["N"][0]
    assert tension > 0 and min(support["Fz"] for support in least["reactions"].values()) == approx(2800)
    verdict = results["verdicts"]["uplift.supports"]
    assert verdict["status"] == "note" and f"{tension:.4g} kN, in W-1/P1 (x = 1.5 m)" in verdict["remark"]


def test_the_utilisation_is_the_piers(tmp_path):
    """By symmetry each pier has half of the 2800 kN."""
    results = analysed(tmp_path, coupled(0.5))
    seismic = results["rsa"]["design"]["members"]["W-1/P1"]["N"][0]
    verdict = results["verdicts"]["uplift.supports"]
    assert (verdict["status"], verdict["utilisation"]) == ("pass", approx(3 * seismic / 1400, rel=1e-4))


def test_a_wall_of_a_core_is_judged_alone(tmp_path):
    core = [wall(a, b, group="core") for a, b in (("A1", "A2"), ("A1", "B1"), ("B1", "B2"))]
    results = analysed(tmp_path, loaded(5, (0, 3, 9), (0, 4), {"walls": core}, seismic=site(agR=3)))
    least = {name: forces["Fz"] for name, forces in results["envelope"]["min"]["reactions"].items()}
    name = min(least, key=least.get)
    assert name.startswith("W-") and least[name] < 0
    assert f"{-least[name]:.4g} kN, in {name} (" in results["verdicts"]["uplift.supports"]["remark"]


def hall(pieces=1, angle=0.0, **blocks):
    """30 m × 9 m under a thin deck. The long walls are pinned at their feet, and typed in so many pieces."""

    def turned(x, y):
        return [x * math.cos(angle) - y * math.sin(angle), x * math.sin(angle) + y * math.cos(angle)]

    walls = [wall(turned(x, 0), turned(x, 9), name=name) for name, x in (("A", 0), ("B", 30))]
    for name, y in (("C", 0), ("D", 9)):
        for k in range(pieces):
            ends = turned(30 * k / pieces, y), turned(30 * (k + 1) / pieces, y)
            walls.append(wall(*ends, name=f"{name}{k}", base="pinned"))
    outline = [turned(x, y) for x, y in ((0, 0), (30, 0), (30, 9), (0, 9))]
    roof = {"outline": outline, "material": "deck", "thickness": 0.002, "rigid": False, "loads": {"permanent": 3}}
    return {
        "materials": MATERIALS | {"deck": {"E": 3e6}},
        "storeys": [{"height": 4}],
        "structure": {"type": "frame3d", "mesh": 3, "mesh_check": False, "walls": walls, "slabs": [roof]},
        "seismic": site(q=1.5),
    } | blocks


@pytest.mark.parametrize(
    ("blocks", "tolerance"),
    [
        ({}, 1e-5),
        ({"angle": 0.5}, 2e-3),
        ({"rsa": {"combination": "abs", "directions": "100-30"}}, 1e-5),
        ({"rsa": {"spectrum": {"table": [[0, 1], [0.3, 4], [2, 1]], "unit": "m/s2"}}}, 1e-5),
        ({"rsa": {"spectrum": "elastic"}, "damping": 0.02}, 0.01),
        ({"checks": {"cap_displacement": True}, "damping": 0.1}, 0.01),
    ],
)
def test_a_wall_drifts_as_much_whole_as_in_halves(tmp_path, blocks, tolerance):
    """In halves the middle is a wall's end, whose drift the modal analysis itself combines."""
    whole, halves = (analysed(tmp_path, hall(pieces, **blocks))["checks"]["y"] for pieces in (1, 2))
    assert whole["worst_column"][0].endswith("/15.00 m") and halves["worst_column"][0][-2:] in ("/1", "/2")
    assert whole["worst_column_drift_ratio"] == approx(halves["worst_column_drift_ratio"], rel=tolerance)


def test_a_deck_bows_as_a_shear_beam(tmp_path):
    """Its first mode is a half sine, whose peak is 4 / π times the spectral displacement."""
    results = analysed(tmp_path, hall(rsa={"accidental_eccentricity": 0}))
    mode = int(np.argmax(results["modes"]["mass_ratio"]["y"]))
    displacement = results["rsa"]["y"]["sa"][mode] / results["modes"]["omega"][mode] ** 2
    expected = 0.5 * 1.5 * 4 / math.pi * displacement / 4
    assert results["checks"]["y"]["worst_column_drift_ratio"] == approx([expected], rel=0.03)


def test_the_mean_of_a_flexible_roof_does_not_pass_for_its_middle(tmp_path):
    worst = analysed(tmp_path, hall())["verdicts"]["drift.y"]["utilisation"]
    project = hall(seismic=site(q=1.5, agR=2 * 1.1 / worst), checks={"drift_at": "centre"})
    verdict = analysed(tmp_path, project)["verdicts"]["drift.y"]
    assert verdict["utilisation"] < 1 and verdict["status"] == "not checked"


@pytest.mark.parametrize(
    ("project", "reason"), [(table(), "no accidental torsion"), (hall(), "only at the ends of the walls")]
)
def test_records_need_a_margin_for_what_they_leave_out(tmp_path, project, reason):
    records = {name: record(tmp_path, name, noise(seed)) for seed, name in enumerate("abc")}
    sets = {"s": {"x": list("abc"), "y": list("bca")}}
    project = project | {"records": records, "record_sets": sets, "time_history": {"t": {"set": "s"}}}

    def verdict(agR):
        seismic = project["seismic"] | {"agR": f"{agR:.9f} m/s2"}
        return analysed(tmp_path, project | {"seismic": seismic})["verdicts"]["drift.y.t"]

    at_limit = verdict(0.99 / verdict(1.0)["utilisation"])
    assert at_limit["utilisation"] == approx(0.99, rel=1e-3)
    assert at_limit["status"] == "not checked" and reason in at_limit["remark"]
