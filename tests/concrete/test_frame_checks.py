"""Beams, columns and joints, from project files to verdicts.

The files in frame-cases credit their sources. The other values are worked by hand here from the clauses.
"""

import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from quakecalc import concrete
from quakecalc.stages.resistance.beams.stress_block import StressBlocks
from support.loaded import MATERIALS, SECTIONS, wall
from support.reference import unmet
from support.reinforced import (
    COLUMN_BARS,
    FCD,
    FYD,
    LOAD,
    PERSISTENT,
    QUASI_PERMANENT,
    bar_area,
    members_of,
    reinforced,
    reinforcement,
    remark,
    typed,
)
from support.seismic import analysed, site, status

CASES = sorted((Path(__file__).parent / "frame-cases").glob("*.yaml"))
PORTAL = {"1": (0, 0), "2": (0, 3), "3": (6, 3), "4": (6, 0)}
PORTAL_MEMBERS = {"C1": ("1", "2"), "C2": ("4", "3"), "B": ("2", "3")}
INFILL = {"material": "brick", "thickness": 0.2, "width": 0.6}


def hoops(diameter, spacing, **keys):
    return {"diameter": diameter, "spacing": spacing} | keys


def statuses(results):
    kinds = ("resistance", "capacity", "detailing")
    return {id: verdict["status"] for id, verdict in results["verdicts"].items() if id.startswith(kinds)}


def infilled(storeys, ductility="DCM", **keys):
    infills = [INFILL | {"from": "A", "to": "C", "storeys": storeys}]
    project = reinforced(structure={"infills": infills}, ductility=ductility)
    project["reinforcement"] |= keys
    return project | {"materials": MATERIALS | {"brick": {"E": 2e6}}}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_a_reference_frame_gives_its_expected_values(case):
    assert unmet(case) == []


def test_the_bars_change_no_result_of_the_analysis(tmp_path):
    project = reinforced(storeys=2)
    with_bars = analysed(tmp_path, project)
    assert set(statuses(with_bars).values()) == {"pass", "note"}
    del project["reinforcement"]
    without = analysed(tmp_path, project)
    assert "resistance" not in without and not statuses(without)
    assert all(with_bars[key] == without[key] for key in ("modes", "rsa", "static", "envelope"))
    assert status(without, "foundations") == "not checked" and "foundations" not in with_bars["verdicts"]


def test_a_columns_bars_set_the_factor_on_its_foundation_actions(tmp_path):
    results = analysed(tmp_path, reinforced(seismic=site(agR=4)))
    moment = max(abs(results["envelope"][bound]["members"]["C-A-1"]["My"][0]) for bound in ("max", "min"))
    overstrength = members_of(results)["C-A-1"]["h"]["MRd_max"][0] / moment
    assert 1 < overstrength < 3
    assert results["design_effects"]["foundations"]["A-0"]["factor"]["x"] == approx(overstrength)


@pytest.mark.parametrize("fck", [25e3, 70e3])
def test_the_closed_form_of_a_stress_block_agrees_with_the_section_solver(fck):
    random = np.random.default_rng(3)
    laws = concrete.design_strengths(fck, 500e3)
    flange, depth, x = random.uniform((0.3, 0.05, 0.02), (1.5, 0.2, 0.18), (20, 3)).T
    values = (0.3, flange, depth, 0.55, laws.fc, laws.eps_c2, laws.eps_cu2, laws.exponent)
    blocks = StressBlocks(*np.broadcast_arrays(*values))
    force, moment = blocks.force_and_moment(x)
    sections = [
        concrete.beam_section_of_areas(
            concrete.BeamShape(0.3, 0.6, bf, hf), laws, top=0.0, bottom=area, top_depth=0.05, bottom_depth=0.05
        )
        for bf, hf, area in zip(flange, depth, force / laws.fy, strict=True)
    ]
    assert moment == approx(concrete.moment_resistance(concrete.section_batch(sections), 0.0, concrete.PLUS_Z), 1e-5)
    assert blocks.lever_arm(moment, np.full(20, 0.25)) == approx(moment / force)


def test_a_heavy_moment_gets_compression_bars_and_a_heavier_one_fails(tmp_path):
    pinned = PORTAL_MEMBERS | {"B": ("2", "3", {"releases": {"start": ["My"], "end": ["My"]}})}

    def designed(load):
        options = {"ductility": "DCL", "seismic": site(q=1.5, agR=0.5), "reinforcement": reinforcement()}
        return analysed(tmp_path, typed(PORTAL, pinned, loads=[{"members": "B", "permanent": load}], **options))

    # The block fills 17/21 of b x and acts at 99/238 x; x = 0.45 d.
    d = 0.452
    force = 17 / 21 * 0.3 * 0.45 * d * FCD
    couple = (1.35 * 80 * 36 / 8 - force * d * (1 - 99 / 238 * 0.45)) / (d - 0.048)
    results = designed(80)
    required = members_of(results)["B"]["As_required"]
    assert (required["top"][1], required["bottom"][1]) == approx((couple / FYD, (force + couple) / FYD))
    assert status(results, "resistance.beams.bending") == "note"
    assert status(designed(200), "resistance.beams.bending") == "fail"


def test_a_point_load_between_the_stations_sets_the_moment_and_the_shears(tmp_path):
    pinned = PORTAL_MEMBERS | {"B": ("2", "3", {"releases": {"start": ["My"], "end": ["My"]}})}
    project = typed(PORTAL, pinned, loads=[{"members": "B", "at": 2.1, "permanent": 100}])
    members = members_of(analysed(tmp_path, project))
    beam, column = members["B"], members["C1"]
    assert beam["MEd_pos"][1] == approx(135 * 2.1 * 3.9 / 6, 1e-4)
    assert beam["V_Ed"] == approx([135 * 3.9 / 6, 135 * 3.9 / 6, 135 * 2.1 / 6])
    assert beam["V_capacity"] == approx([100 * 3.65 / 5.5, 100 * 3.65 / 5.5, 100 * 1.85 / 5.5])  # no end moments
    assert column["h"]["V_capacity"] == approx(1.1 * column["h"]["MRd_max"][0] / 2.75)  # nor at the column's head


def test_a_cantilever_has_no_capacity_shear_and_brings_only_its_own_moment_to_the_joint(tmp_path):
    results = analysed(tmp_path, typed(PORTAL | {"5": (7.5, 3)}, PORTAL_MEMBERS | {"B2": ("3", "5")}))
    span, cantilever = (members_of(results)[name] for name in ("B", "B2"))
    assert cantilever["V_capacity"] == [0, 0, 0]
    assert cantilever["V_Ed"][0] == approx(PERSISTENT * 1.5)
    with_sagging = span["MRd_pos"][2] + QUASI_PERMANENT * 1.5**2 / 2
    assert results["resistance"]["joints"]["3"]["x"]["MRb"] == approx(max(with_sagging, span["MRd_neg"][2]))


def test_a_beam_reaches_its_whole_resistance_at_a_wall_and_its_joint_there_is_not_checked(tmp_path):
    results = analysed(tmp_path, reinforced(x=(0, 3, 9), structure={"walls": [wall("A", "B")]}))
    beam = members_of(results)["B-B-C-1"]
    assert beam["clear_length"] == approx(5.75)
    sway = (beam["MRd_neg"][0] + beam["MRd_pos"][2]) / 5.75
    assert beam["V_capacity"][0] == approx(QUASI_PERMANENT * 5.75 / 2 + sway)
    assert set(results["resistance"]["joints"]) == {"C-1", "C-2", "C-3"}
    assert status(results, "capacity.strong_column") == "note"


def test_a_round_column_has_the_resistances_of_its_circle(tmp_path):
    project = reinforced(
        {"members": "C*", "bars": {"diameter": 0.02, "count": 8}, "hoops": hoops(0.01, 0.08)}, storeys=1
    )
    project["sections"] = SECTIONS | {"column": {"material": "c", "d": 0.5, "cracked": True}}
    results = analysed(tmp_path, project)
    column = members_of(results)["C-B-1"]
    # The section solver is tested against structuralcodes on this very section.
    section = concrete.round_section(0.5, concrete.design_strengths(30e3, 500e3), diameter=0.02, count=8, inset=0.04)
    N = results["envelope"]["min"]["members"]["C-B-1"]["N"][0]
    assert column["h"]["MRd_min"][0] == approx(concrete.failure_state(section, N, concrete.PLUS_Z).MRd)
    assert column["h"]["slenderness"] == approx(2.75 / 0.125)
    core = 0.5 - 0.07
    assert column["confinement"]["omega_wd"] == approx(4 * bar_area(0.01) / (core * 0.08) * FYD / FCD)
    assert column["confinement"]["alpha"] == approx((1 - 0.08 / (2 * core)) ** 2)
    hoops_per_length = math.pi / 2 * bar_area(0.01) / 0.08
    cot = math.sqrt(math.pi * 0.5 / 4 * 0.528 * FCD / (FYD * hoops_per_length) - 1)
    assert column["h"]["VRd_s"][0] == approx(hoops_per_length * 0.9 * (0.25 + 0.4 / math.pi) * FYD * cot)
    assert members_of(results)["B-A-B-1"]["clear_length"] == approx(5.5)


def test_a_slender_column_takes_its_second_order_moment_and_a_crushed_one_fails(tmp_path):
    def checked(weight):
        loads = [{"nodes": ["2", "3"], "permanent": weight}]
        entry = {"members": "C*", "effective_length": 3}
        return analysed(
            tmp_path, typed(PORTAL, PORTAL_MEMBERS, entry, loads=loads, ductility="DCL", seismic=site(q=1.5))
        )

    N, l0, As = 2700, 3 * 2.75, 10 * bar_area(0.02)
    omega, n = As * FYD / (0.2 * FCD), N / (0.2 * FCD)
    gyration = math.sqrt((6 * 0.2**2 + 4 * (0.2 / 3) ** 2) / 10)
    creep = 1 + 2 * (0.35 + 30 / 200 - l0 * math.sqrt(12) / 0.5 / 150)
    e2 = (1 + omega - n) / (0.6 + omega) * creep * FYD / 200e6 / (0.45 * (0.25 + gyration)) * l0**2 / 10
    laws = concrete.design_strengths(30e3, 500e3)
    section = concrete.column_section(0.4, 0.5, laws, diameter=0.02, along_b=3, along_h=4, inset=0.04)
    expected = N * (e2 + l0 / 400) / concrete.failure_state(section, N, concrete.PLUS_Z).MRd
    assert members_of(checked(2000))["C1"]["utilisation"]["bending_persistent"] == approx(expected)

    crushed = checked(4500)
    squash_load = 0.2 * FCD + As * 400e3  # the bars reach 400 MPa at 2 ‰
    assert members_of(crushed)["C1"]["utilisation"]["bending_persistent"] == approx(1.35 * 4500 / squash_load, 1e-3)
    assert status(crushed, "resistance.columns.bending") == "fail"


def test_the_required_area_of_a_column_just_resists_and_more_than_4_percent_fails(tmp_path):
    def designed(agR):
        options = {"ductility": "DCL", "seismic": site(q=1.5, agR=agR), "reinforcement": reinforcement()}
        return analysed(tmp_path, reinforced(storeys=1, x=(0, 6), y=(0, 5), **options))

    column = members_of(designed(4))["C-B1-1"]
    assert column["As_required"] > 0.002 * 0.2
    assert 0.998 < max(column["utilisation"]["bending"], column["utilisation"]["bending_persistent"]) <= 1
    results = designed(25)
    assert members_of(results)["C-B1-1"]["As_required"] is None
    assert status(results, "resistance.columns.bending") == "fail"


@pytest.mark.parametrize(
    "faults",
    [
        {
            "resistance.beams.bending": ({"members": "B-A-B-2", "top": "2x12"}, "Hogging moment in B-A-B-2"),
            "resistance.beams.shear": (
                {"members": "B-B-C-2", "hoops": hoops(0.006, 0.1, middle=0.3)},
                "B-B-C-2 (middle)",
            ),
            "detailing.joints": ({"members": "B-B-C-1", "top": "2x28", "bottom": "2x25"}, "joint B-1 (x): 28 mm"),
            "detailing.columns": ({"members": "C-B-2", "hoops": hoops(0.01, 0.1)}, "held bars in C-B-2"),
        },
        {
            "detailing.beams": ({"members": "B-A-B-2", "hoops": hoops(0.008, 0.13)}, "130 mm, against a limit of 125"),
            "capacity.strong_column": ({"members": "C-B-*", "bars": {"diameter": 0.01, "b": 3, "h": 4}}, "joint B-2"),
            "resistance.columns.shear": ({"members": "C-A-2", "free_length": 0.7}, "C-A-2"),
        },
    ],
)
def test_each_weak_member_fails_its_own_check(tmp_path, faults):
    results = analysed(tmp_path, reinforced(*(entry for entry, _ in faults.values())))
    for verdict, (_, words) in faults.items():
        assert status(results, verdict) == "fail" and words in remark(results, verdict), verdict


def test_a_short_beam_in_dch_fails_for_want_of_inclined_bars_and_class_b_steel_is_not_allowed(tmp_path):
    project = reinforced({"members": "B*", "top": "4x20", "bottom": "4x20"}, x=(0, 2), ductility="DCH")
    project["reinforcement"]["steel"] = "B500B"
    results = analysed(tmp_path, project)
    beam = members_of(results)["B-A-B-1"]
    largest = beam["V_capacity"][0]
    zeta = (QUASI_PERMANENT * 1.5 - largest) / largest
    fctd = 0.7 * 300 * 30 ** (2 / 3) / 1.5
    assert beam["utilisation"]["shear_reversal"] == approx(largest / ((2 + zeta) * fctd * 0.3 * 0.452))
    assert beam["utilisation"]["shear_reversal"] > 1
    assert status(results, "resistance.beams.shear") == status(results, "detailing.steel") == "fail"


def test_secondary_members_have_the_rules_of_ec2_alone(tmp_path):
    sparse = {
        "members": "C-C-*",
        "bars": {"diameter": 0.016, "b": 2, "h": 2},
        "hoops": {"diameter": 0.008, "spacing": 0.15},
    }
    structure = {"walls": [wall("A", "B")], "secondary": ["C-C-*", "B-B-C-*"]}
    results = analysed(tmp_path, reinforced(sparse, x=(0, 5, 11), structure=structure))
    column, beam = (members_of(results)[name] for name in ("C-C-1", "B-B-C-1"))
    assert column["h"]["V_capacity"] == 0 and beam["V_capacity"] == [0, 0, 0] and "confinement" not in column
    envelope = [results["envelope"][bound]["members"]["C-C-3"]["Vz"] for bound in ("max", "min")]
    assert members_of(results)["C-C-3"]["h"]["V_Ed"] >= np.abs(envelope).max() - 1e-9
    assert status(results, "detailing.columns") == "pass"
    assert "joints" not in results["resistance"]


def test_infills_of_unknown_strength_leave_the_columns_shear_unchecked_and_make_columns_critical(tmp_path):
    results = analysed(tmp_path, infilled("2-3"))
    assert status(results, "resistance.infills") == status(results, "resistance.columns.shear") == "not checked"
    # The ground storey, and the outer columns with infill on one side, have wider hoops in their middle.
    assert "In all, 7 fail: C-A-1, C-B-1, C-C-1, C-A-2, C-C-2" in remark(results, "detailing.columns")


def test_the_masonrys_strength_gives_the_struts_shear_and_in_dch_the_factor_on_an_open_storey(tmp_path):
    results = analysed(tmp_path, infilled("2-3", "DCH", infill_strength=50))
    eta = 1 + 50 * 0.2 * 12 / results["rsa"]["design"]["shear_x"][0]
    assert results["resistance"]["infill_factors"] == approx([eta, 1, 1])
    assert members_of(results)["C-B-2"]["h"]["V_infill"] == approx(50 * 0.2 * 6)
    advised = analysed(tmp_path, infilled("2-3", "DCM", infill_strength=50))
    assert advised["resistance"]["infill_factors"] == [1, 1, 1] and "advice" in remark(advised, "resistance.infills")
    raised, plain = (members_of(each)["C-B-1"]["utilisation"]["bending"] for each in (results, advised))
    assert raised == approx(eta * plain)  # the middle column has no gravity moment and no seismic axial force


@pytest.mark.parametrize(
    ("section", "verdict"),
    [
        ({"material": "c", "A": 0.15, "Iy": 0.002}, "resistance.beams.bending"),
        ({"material": "steel", "profile": "IPE 300"}, "resistance.other"),
    ],
)
def test_a_member_that_the_rules_do_not_cover_is_not_checked_nor_are_its_joints(tmp_path, section, verdict):
    project = reinforced(materials=MATERIALS | {"steel": {"grade": "S355"}}, sections=SECTIONS | {"odd": section})
    project["structure"]["grid"]["override"] = {"B-A-B-1": "odd"}
    results = analysed(tmp_path, project)
    assert "not_checked" in members_of(results)["B-A-B-1"]
    assert status(results, verdict) == status(results, "capacity.strong_column") == "not checked"
    assert "B-A-B-1" in remark(results, verdict)


def test_a_rafter_under_much_compression_is_not_checked_as_a_beam(tmp_path):
    nodes = {"1": (0, 0), "2": (5, 3), "3": (10, 0)}
    project = typed(nodes, {"B1": ("1", "2"), "B2": ("2", "3")}, loads=[{"nodes": "2", "permanent": 400}])
    project["reinforcement"]["members"].pop()
    results = analysed(tmp_path, project)
    assert status(results, "resistance.beams.bending") == "not checked"
    assert "counts as a column" in members_of(results)["B1"]["not_checked"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"ductility": None}, "ductility class is not given"),
        ({"seismic": site(q=12)}, "this check fails"),
    ],
)
def test_nothing_passes_on_forces_in_doubt(tmp_path, changes, words):
    results = analysed(tmp_path, reinforced(**changes))
    assert status(results, "resistance.beams.bending") == status(results, "resistance.beams.shear") == "not checked"
    assert words in remark(results, "resistance.beams.bending")


def test_a_weight_that_is_given_only_as_mass_lets_no_member_pass(tmp_path):
    project = reinforced(loads=[{"members": "B*"} | LOAD | {"permanent": 5}])
    project["storeys"] = [{"height": 3, "mass": 25, "repeat": 3}]
    project["reinforcement"]["members"].pop(0)
    results = analysed(tmp_path, project)
    assert status(results, "resistance.beams.bending") == "not checked"  # nor do the required areas stand
    assert "pass" not in [value for id, value in statuses(results).items() if id.startswith(("resistance", "capacity"))]


def test_columns_with_bars_beside_beams_without_give_notes_on_what_the_beams_decide(tmp_path):
    found = statuses(analysed(tmp_path, reinforced(reinforcement=reinforcement({"members": "C*"} | COLUMN_BARS))))
    assert found["resistance.columns.bending"] == "pass"
    assert found["resistance.columns.shear"] == found["capacity.strong_column"] == found["detailing.beams"] == "note"
