"""Imported models against closed forms."""

import itertools
import math
import random

import numpy as np
import pytest
import shapely

from quakecalc import InputError
from quakecalc.importing.conversion.carriers import LoadCarrier, LoadCarriers
from quakecalc.importing.conversion.loads import end_reactions
from quakecalc.importing.model import ImportedBarLoad
from support.etabs_text import BAY, FIXED, POST, SEISMIC, E, G, Imported, cantilever_period, model

STRONG, WEAK, SHEAR = 0.3 * 0.6**3 / 12, 0.6 * 0.3**3 / 12, 0.15
OWN_MASS = ('INCLUDEELEMENTS "No"', 'INCLUDEELEMENTS "Yes"')
SELF_WEIGHT = ('"Dead"  SELFWEIGHT 0', '"Dead" SELFWEIGHT 1')
BAY_WEIGHT = 24 * 5 + 25 * (24 * 0.2 + 4 * 0.18 * 1.5 + 0.125 * 2 * (5.4 + 3.7))  # beams over their clear lengths


def period_in(results, d):
    return results["modes"]["period"][int(np.argmax(results["modes"]["mass_ratio"][d]))]


def post(folder, *more, **changes):
    return Imported(folder, model(POST, *more, **changes))


def test_modifiers_of_section_and_member_multiply_and_the_angle_turns_them(tmp_path):
    more = '  FRAMESECTION "COL" I3MOD 0.5 A3MOD 0.4', '  LINEASSIGN "C1" "L1" PROPMODI33 0.7 ANG 90'
    results = post(tmp_path, *more).results()
    assert period_in(results, "y") == pytest.approx(cantilever_period(10, 0.35 * STRONG, SHEAR), rel=1e-5)
    assert period_in(results, "x") == pytest.approx(cantilever_period(10, WEAK, 0.4 * SHEAR), rel=1e-5)


def test_the_angle_turns_anticlockwise(tmp_path):
    shape = post(tmp_path, '  LINEASSIGN "C1" "L1" ANG 30').results()["modes"]["shape"]
    assert shape["uy"][1][0] / shape["ux"][1][0] == pytest.approx(math.tan(math.radians(30)), rel=1e-5)


def test_a_column_that_leans_by_a_merge_keeps_its_axes(tmp_path):
    more = '  POINT "2" 0 0.0035\n  POINT "3" 1 0.0035\n  LINE "B" BEAM "2" "3" 0\n  LINEASSIGN "B" "L1" SECTION "BM"'
    found = post(tmp_path, more)
    assert found.account.approximated["merged"].count == 1 and len(found.frame.nodes) == 3
    assert period_in(found.results(), "x") == pytest.approx(cantilever_period(10, STRONG, SHEAR), rel=1e-4)


def test_a_rigid_zone_is_its_share_of_the_offset(tmp_path):
    results = post(tmp_path, '  LINEASSIGN "C1" "L1" LENGTHOFFI 1 LENGTHOFFJ 0 RIGIDZONE 0.5').results()
    assert period_in(results, "x") == pytest.approx(cantilever_period(10, STRONG, SHEAR, 2.5), rel=1e-5)


def test_automatic_offsets_reach_the_faces_and_releases_keep_their_axes(tmp_path):
    zones = [f'  LINEASSIGN "{name}" "L1" RIGIDZONE 1' for name in ("B1", "B2", "C1")]
    ends = '  LINEASSIGN "B3" "L1" RELEASE "M3I TJ M2J"', '  LINEASSIGN "B4" "L1" RELEASE "PINNED"'
    members = Imported(tmp_path, model(BAY, *zones, *ends)).frame.members
    assert [members[f"{name}@L1"].end_zones for name in ("B1", "B2", "C1")] == [(0.3, 0.3), (0.15, 0.15), (0, 0.5)]
    assert dict(members["B3@L1"].releases) == {"start": ("My",), "end": ("T", "Mz")}
    assert dict(members["B4@L1"].releases) == {"start": ("T", "My", "Mz"), "end": ("My", "Mz")}


def test_springs(tmp_path):
    spring = '  POINTSPRING "K" UX 20000 RY 90000\n  POINTASSIGN "1" "Base" SPRINGPROP "K"'
    results = post(tmp_path, spring, held=(FIXED, 'RESTRAINT "UY UZ RX RZ"')).results()
    expected = cantilever_period(10, STRONG, SHEAR, more_flexibility=1 / 20000 + 9 / 90000)
    assert period_in(results, "x") == pytest.approx(expected, rel=1e-5)


def test_springs_along_beams_and_under_a_raft_keep_their_sum(tmp_path):
    ground = "".join(f'  LINEASSIGN "B{k}" "Base" SECTION "BM" SPRINGK2 1000\n' for k in range(1, 5))
    raft = '  AREAASSIGN "F1" "Base" SECTION "MEM" SPRINGK3 500'
    found = Imported(tmp_path, model(BAY, ground, raft, held=(FIXED, 'RESTRAINT "UX UY"')))
    assert sum(support.uz for support in found.frame.supports.values()) == pytest.approx(20 * 1000 + 24 * 500, rel=1e-5)
    fixed = Imported(tmp_path / "fixed", model(BAY)).results()
    assert period_in(found.results(), "x") > 2 * period_in(fixed, "x")


def test_p_delta_takes_the_models_own_factors(tmp_path):
    more = '  PDELTA METHOD "ITERATIVE"', '  PDELTA LOAD "Dead" FACTOR 6'
    stiffness = 10 * (2 * math.pi / cantilever_period(10, WEAK, SHEAR)) ** 2 - 6 * 10 * G / 3
    assert period_in(post(tmp_path, *more).results(), "y") == pytest.approx(
        2 * math.pi * (10 / stiffness) ** 0.5, rel=1e-5
    )


def test_a_plane_analysis(tmp_path):
    for k, (active, inertia) in enumerate({"UX UZ RY": STRONG, "UY UZ RX": WEAK}.items()):
        found = post(tmp_path / str(k), f'  ACTIVEDOF "{active}"', '  POINTASSIGN "1" "L1" DIAPH "D1"')
        assert found.frame.type == ("frame2d", "frame3d")[k]
        assert found.results()["modes"]["period"][0] == pytest.approx(cantilever_period(10, inertia, SHEAR), rel=1e-5)


def test_members_are_split_at_joints_and_crossings(tmp_path):
    more = """\
  POINT "5" 3 0.001\n  POINT "6" 3 4\n  POINT "7" 0 2\n  POINT "8" 6 2
  LINE "S1" BEAM "5" "6" 0\n  LINE "S2" BEAM "7" "8" 0
  LINEASSIGN "S1" "L1" SECTION "BM" RELEASE "M3I M3J"\n  LINEASSIGN "S2" "L1" SECTION "BM" """
    found = Imported(tmp_path, model(BAY, more))
    members = found.frame.members
    assert len(members) == 4 + 12 and members["S1.1@L1"].nodes[1] == members["S2.2@L1"].nodes[0]
    assert [tuple(dict(members[f"S1.{k}@L1"].releases).values()) for k in (1, 2)] == [(("My",), ()), ((), ("My",))]
    assert found.results()["mass"]["storeys"] == pytest.approx([120 / G], rel=1e-5)
    apart = Imported(tmp_path / "apart", model(BAY, more + 'MESHATINTERSECTIONS "NO"'))
    assert "S1@L1" in apart.frame.members


def test_the_mass_source(tmp_path):
    live = '  AREALOAD "F1" "L1" TYPE "UNIFF" DIR "GRAV" LC "Live" FVAL 2'
    once = Imported(tmp_path / "a", model(BAY, live, own=OWN_MASS))
    assert once.results()["mass"]["storeys"] == pytest.approx([(BAY_WEIGHT + 12) / G], rel=1e-5)
    assert not {"self_weight_twice", "mass_missing"} & set(once.account.review)
    twice = Imported(tmp_path / "b", model(BAY, own=OWN_MASS, weight=SELF_WEIGHT))
    assert twice.results()["mass"]["storeys"] == pytest.approx([(2 * BAY_WEIGHT - 120) / G], rel=1e-5)
    assert twice.account.review["self_weight_twice"].names == ("Dead",)


def test_the_review(tmp_path):
    more = """\
  LOADPATTERN "Finishes" TYPE "Super Dead" SELFWEIGHT 0
  AREALOAD "F1" "L1" TYPE "UNIFF" DIR "GRAV" LC "Finishes" FVAL 2
  FRAMESECTION "BM" I3MOD 0.5
  POINT "9" 8 0\n  LINE "B9" BEAM "2" "9" 0\n  LINEASSIGN "B9" "L1" SECTION "BM" """
    review = Imported(tmp_path, model(BAY, more, weight=SELF_WEIGHT)).account.review
    assert {key: finding.names for key, finding in review.items()} == {
        "mass_missing": ("Finishes",), "uncracked": ("COL",), "outside_diaphragm": ("9@L1",), "no_action": (),
    }  # fmt: skip
    assert review["mass_missing"].understates == pytest.approx(
        1 + 48 / (BAY_WEIGHT + 25 * (4 * 0.18 * 1.5 + 0.125 * 1.7)), abs=1e-4
    )


def test_a_two_way_slab_loads_its_beams_by_the_45_degree_rule_and_a_deck_one_way(tmp_path):
    pinned = [f'  LINEASSIGN "B{k}" "L1" RELEASE "PINNED"' for k in (1, 2)]
    imported = Imported(tmp_path / "a", model(BAY, *pinned))
    results = imported.results(SEISMIC)
    # Simply supported under a trapezoid of peak w with ramps a: V = w (L - a) / 2 and M = w (3 L² - 4 a²) / 24.
    for beam, span in (("B1@L1", 6), ("B2@L1", 4)):
        shear = results["static"]["permanent"]["members"][beam]["Vz"][0]
        assert abs(shear) == pytest.approx(10 * (span - 2) / 2, rel=0.002)
        midspan = results["design_effects"]["spans"][beam]["combined"]["My"][5]
        assert midspan == pytest.approx(10 * (3 * span**2 - 4 * 2**2) / 24, rel=0.015)
    one_way = '  SHELLPROP "MEM" ONEWAYLOADDIST "Yes"', '  AREAASSIGN "F1" "L1" ANG 90'
    assert Imported(tmp_path / "b", model(BAY, *one_way)).line_loads() == pytest.approx({"B1@L1": 10, "B3@L1": 10})


def test_any_area_gives_its_whole_load_and_one_way_its_centroid_too():
    rng = random.Random(3)
    for _ in range(25):
        area = shapely.MultiPoint([(rng.uniform(0, 9), rng.uniform(0, 6)) for _ in range(6)]).convex_hull
        ring = [(*point, 0.0) for point in area.exterior.coords]
        carriers = LoadCarriers([LoadCarrier("member", "", ("", ""), a, b) for a, b in itertools.pairwise(ring)])
        for span in (None, rng.uniform(0, 3)):
            tributary = carriers.share_area(area, 0.0, span)
            which, shares = tributary.carriers, tributary.at_ends
            assert shares.sum() == pytest.approx(area.area) and shares.min() > -1e-12
        centre = np.einsum("ke,ked->d", shares, carriers.ends[which])[:2] / area.area
        assert centre == pytest.approx(area.centroid.coords[0], abs=0.01)


def test_the_pieces_of_a_bar_keep_a_loads_force_and_moment():
    rng = random.Random(4)
    for _ in range(50):
        (a, b), w0, w1 = sorted([rng.random(), rng.random()]), rng.uniform(0, 9), rng.uniform(0, 9)
        cuts = [0, *sorted(rng.random() for _ in range(3)), 1]
        spans = list(itertools.pairwise(cuts))
        forces = np.array(
            [end_reactions(ImportedBarLoad("", w0, w1, a, b), span, 7 * (span[1] - span[0])) for span in spans]
        )
        total = 7 * (b - a) * (w0 + w1) / 2
        assert forces.sum() == pytest.approx(total)
        assert (forces * spans).sum() == pytest.approx(total * (a + (b - a) * (w0 + 2 * w1) / (3 * (w0 + w1))))
        assert sum(
            sum(end_reactions(ImportedBarLoad("", 5, 5, cuts[2], cuts[2]), span, 1)) for span in spans
        ) == pytest.approx(5)


def test_a_mass_at_a_point_of_the_diaphragm_keeps_its_centre(tmp_path):
    more = '  POINT "M" 2 1.5\n  POINTASSIGN "M" "L1" DIAPH "D1" MASSUXUY 30 MASSRZ 351'
    mass = Imported(tmp_path, model(BAY, more, unloaded=("FVAL 5", "FVAL 0"))).results()["mass"]
    assert mass["storeys"] == pytest.approx([30], rel=1e-4) and mass["centres"][0] == pytest.approx([2, 1.5], abs=0.02)


def test_joints_of_a_diaphragm_that_no_slab_covers_are_tied(tmp_path):
    far = (
        POST.replace('"1"', '"9"').replace('"C1"', '"C9"').replace("0 0", "10 2") + '  POINTASSIGN "9" "L1" DIAPH "D1"'
    )
    found = Imported(tmp_path, model(BAY, far))
    assert "tie" in found.account.approximated and len(found.results()["modes"]["period"]) == 3
    free = Imported(tmp_path / "free", model(BAY, far.replace('"D1"', '"DISCONNECTED"')))
    assert free.results()["modes"]["period"][0] == pytest.approx(cantilever_period(10, WEAK, SHEAR), rel=1e-5)


def test_a_support_that_holds_a_rigid_floor_and_a_storey_without_mass(tmp_path):
    above = POST.replace('"L1"', '"L2"').replace(f'  POINTASSIGN "1" "Base" {FIXED}\n', "")
    held = "".join(f'  POINTASSIGN "{k}" "L1" {FIXED}\n' for k in (1, 3))
    changes = {"storey": ('  STORY "L1"', '  STORY "L2" HEIGHT 3\n  STORY "L1"'), "unloaded": ("FVAL 5", "FVAL 0")}
    found = Imported(tmp_path, model(BAY, above, held, **changes))
    assert found.account.approximated["held_floor"].count == 2 and found.project.storeys[0].mass == 0
    assert period_in(found.results(), "x") == pytest.approx(cantilever_period(10, STRONG, SHEAR), rel=1e-4)


WALL = f"""\
  POINT "1" 0 0\n  POINT "2" 4 0
  POINTASSIGN "1" "Base" {FIXED}\n  POINTASSIGN "2" "Base" {FIXED}
  ACTIVEDOF "UX UZ RY"
"""


def test_a_wall_against_timoshenkos_cantilever(tmp_path):
    panel = '  AREA "W1" PANEL 4 "1" "2" "2" "1" 1 1 0 0\n  AREAASSIGN "W1" "L1" SECTION "WALL" PIER "P1"'
    load = '  LINE "N" LINE "1" "2" 0\n  LINELOAD "N" "L1" TYPE "UNIFF" DIR "GRAV" LC "Dead" FVAL 50'
    tied = "".join(f'  POINTASSIGN "{k}" "L1" DIAPH "D1"\n' for k in (1, 2))
    found = Imported(tmp_path, model(WALL, panel, load, tied, tall=("HEIGHT 3", "HEIGHT 20")))
    assert found.frame.walls[0].group == "P1"
    expected = cantilever_period(200 / G, 0.2 * 4**3 / 12, 0.8 * 5 / 6, 20)
    assert found.results()["modes"]["period"][0] == pytest.approx(expected, rel=0.01)


def test_panels_above_each_other_are_one_wall_with_openings(tmp_path):
    more = """\
  POINT "a" 0 0 2\n  POINT "b" 4 0 2\n  POINT "c" 0 0 0.5\n  POINT "d" 4 0 0.5
  POINT "e" 1 0\n  POINT "f" 2 0\n  POINT "g" 2 0 2.5\n  POINT "h" 1 0 2.5
  AREA "W1" PANEL 4 "1" "2" "b" "a" 1 1 0 0\n  AREA "W2" PANEL 4 "c" "d" "2" "1" 0 0 0 0
  AREA "A" AREA 4 "e" "f" "g" "h" 1 1 0 0\n  AREAASSIGN "A" "L1" OPENING "Yes"
  AREAASSIGN "W1" "L1" SECTION "WALL"\n  AREAASSIGN "W2" "L1" SECTION "WALL" """
    (wall,) = Imported(tmp_path, model(WALL, more, own=OWN_MASS)).frame.walls
    assert (wall.start, wall.end) == ((0, 0), (4, 0))
    assert {tuple(dict(opening).values()) for opening in wall.openings} == {(0, 4, 1.5, 1), (1, 1, 0.5, 0)}


@pytest.mark.slow
def test_a_stair_becomes_a_shell_that_keeps_its_mass_and_stiffens_the_frame(tmp_path):
    stair = '  AREA "S" FLOOR 4 "1" "2" "3" "4" 1 0 0 1\n  AREAASSIGN "S" "L1" SECTION "MEM"'
    found, bare = (Imported(tmp_path / str(len(more)), model(BAY, more, own=OWN_MASS)) for more in (stair, ""))
    results = found.results(SEISMIC)
    assert results["mass"]["storeys"] == pytest.approx([(BAY_WEIGHT + 5 * 4 * math.hypot(6, 3) / 2) / G], rel=1e-4)
    # A strut of the flight's whole section: k = E A cos² / L.
    strut = 2 * math.pi * math.sqrt(results["mass"]["storeys"][0] * 45**1.5 / (E * 0.8 * 36))
    assert period_in(results, "x") == pytest.approx(strut, rel=0.25) and strut < 0.5 * period_in(bare.results(), "x")
    assert "framework" not in found.account.approximated and results["verdicts"]["drift.x"]["status"] == "pass"


def test_floors_off_the_storey_levels(tmp_path):
    def lowered(by):
        return BAY + "".join(
            f'  POINT "{k}" {x} {y} {by}\n' for k, (x, y) in enumerate([(0, 0), (6, 0), (6, 4), (0, 4)], 1)
        )

    found = Imported(
        tmp_path / "a",
        model(lowered(1.5), post := POST.replace('"1"', '"9"').replace('"C1"', '"C9"').replace("0 0", "9 9")),
    )
    assert [storey.height for storey in found.project.storeys] == [3, 1.5]
    assert found.results()["mass"]["storeys"] == pytest.approx([120 / G, 10], rel=1e-5)
    step = Imported(tmp_path / "b", model(lowered(0.2), post))
    assert len(step.project.storeys) == 1 and "moved_to_floor" in step.account.approximated
    with pytest.raises(InputError, match="above the top storey"):
        Imported(tmp_path / "c", model(lowered(-2), post))


def test_a_member_that_floats_is_left_out(tmp_path):
    more = '  POINT "8" 20 0\n  POINT "9" 25 0\n  LINE "X" BEAM "8" "9" 0\n  LINEASSIGN "X" "L1" SECTION "BM"'
    found = Imported(tmp_path, model(BAY, more))
    assert found.account.left_out["floating"].names == ("X@L1",) and len(found.results()["modes"]["period"]) == 3
