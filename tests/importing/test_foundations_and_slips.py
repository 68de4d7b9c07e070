"""Imported rafts, walls on springs, offsets, loads, stairs and slips of the designer, against closed forms."""

import math
import random

import numpy as np
import pytest
import shapely

from quakecalc.importing.conversion.load_shapes import KNOTS, simplest_shape
from support.etabs_text import BAY, FIXED, POST, SEISMIC, G, Imported, cantilever_period, model

STRONG, SHEAR = 0.3 * 0.6**3 / 12, 0.15
OWN_MASS = ('INCLUDEELEMENTS "No"', 'INCLUDEELEMENTS "Yes"')
TWO_STOREYS = ('  STORY "L1"', '  STORY "L2"  HEIGHT 3\n  STORY "L1"')
UPPER_BAY = "".join(line.replace('"L1"', '"L2"') + "\n" for line in BAY.splitlines() if '"L1"' in line)
RAFT = """\
  SHELLPROP "RAFT"  PROPTYPE "Slab"  MATERIAL "C"  MODELINGTYPE "ShellThin"  SLABTHICKNESS 2
  POINT "a" -1 -1
  POINT "b" 1 -1
  POINT "c" 1 1
  POINT "d" -1 1
  AREA "R" FLOOR 4 "a" "b" "c" "d" 0 0 0 0
  AREAASSIGN "R" "Base" SECTION "RAFT"
"""
ON_RAFT = (f'"1" "Base" {FIXED}', '"1" "Base" RESTRAINT "UX UY"')
WALL = f"""\
  POINT "1" 0 0
  POINT "2" 3 0
  AREA "W" PANEL 4 "1" "2" "2" "1" 1 1 0 0
  AREAASSIGN "W" "L1" SECTION "WALL"
  POINTASSIGN "1" "Base" RESTRAINT "UX UY RX"
  POINTASSIGN "2" "Base" RESTRAINT "UX UY RX"
  POINTASSIGN "1" "L1" DIAPH "D1"
  POINTASSIGN "2" "L1" DIAPH "D1"
  POINTLOAD "1" "L1" TYPE "FORCE" LC "Dead" FZ {-5 * G}
  POINTLOAD "2" "L1" TYPE "FORCE" LC "Dead" FZ {-5 * G}
"""


def period_in_x(results):
    return results["modes"]["period"][int(np.argmax(results["modes"]["mass_ratio"]["x"]))]


def test_a_post_on_a_stiff_raft_rocks_on_the_area_springs(tmp_path):
    springs = '  AREASPRING "S" U3 20000\n  AREAASSIGN "R" "Base" SPRINGPROP "S"'
    results = Imported(tmp_path, model(POST, RAFT, springs, base=ON_RAFT)).results()
    rocking = 20000 * 2**4 / 12
    # The springs of the raft's nodes overstate its second moment of area by 2 / n², with n elements across.
    assert period_in_x(results) == pytest.approx(cantilever_period(10, STRONG, SHEAR, 3, 9 / rocking), rel=0.06)


@pytest.mark.parametrize("as_line", [False, True])
def test_point_and_line_springs_under_a_raft_keep_their_sum(tmp_path, as_line):
    springs = ['  POINTSPRING "P" UZ 30000', *(f'  POINTASSIGN "{point}" "Base" SPRINGPROP "P"' for point in "abcd")]
    if as_line:
        springs = [
            f'  LINE "{a}" BEAM "{a}" "{b}" 0\n  LINEASSIGN "{a}" "Base" SPRINGK2 15000'
            for a, b in zip("abcd", "bcda", strict=True)
        ]
    imported = Imported(tmp_path, model(POST, RAFT, *springs, base=ON_RAFT))
    rafts = imported.frame.rafts
    areas = [shapely.Polygon(raft.outline, raft.openings).area for raft in rafts]
    assert sum(areas) == pytest.approx(4) and "raft_patches" in imported.account.approximated
    assert np.dot(areas, [raft.subgrade for raft in rafts]) == pytest.approx(120_000, rel=1e-5)
    assert imported.results(SEISMIC)["verdicts"]["drift.x"]["status"] == "pass"


def test_a_raft_is_extended_under_a_wall_that_runs_off_it(tmp_path):
    springs = '  AREASPRING "S" U3 90000\n  AREAASSIGN "R" "Base" SPRINGPROP "S"'
    imported = Imported(tmp_path, model(WALL, RAFT, springs))
    assert imported.account.approximated["raft_extended"].names == ("W@L1",)
    reactions = imported.results()["static"]["permanent"]["reactions"]
    assert sum(reaction["Fz"] for reaction in reactions.values()) == pytest.approx(10 * G, rel=1e-5)


def test_a_wall_without_columns_rocks_on_the_springs_at_its_corners(tmp_path):
    springs = ['  POINTSPRING "P" UZ 5000', *(f'  POINTASSIGN "{point}" "Base" SPRINGPROP "P"' for point in "12")]
    results = Imported(tmp_path, model(WALL, *springs)).results(SEISMIC)
    rocking = 2 * 5000 * 1.5**2
    assert period_in_x(results) == pytest.approx(cantilever_period(10, 0.2 * 27 / 12, 0.5, 3, 9 / rocking), rel=0.01)
    reactions = results["static"]["permanent"]["reactions"]
    assert [reactions[node]["Fz"] for node in ("1@Base", "2@Base")] == pytest.approx([5 * G] * 2, rel=1e-5)


def test_a_slab_on_the_ground_between_fixed_columns_is_no_raft(tmp_path):
    imported = Imported(tmp_path, model(POST, RAFT))
    assert not imported.frame.rafts and imported.frame.supports == {"1@Base": "fixed"}


def test_offsets_follow_the_cardinal_point_and_their_axes(tmp_path):
    lines = [
        '  LINEASSIGN "B1" "L1" CARDINALPT 8 TRANSFORMSTIFF "Yes" OFFSETYI 0.1 OFFSETYJ 0.3',
        '  LINEASSIGN "B2" "L1" CARDINALPT 2 TRANSFORMSTIFF "Yes" OFFSETZI 0.1 OFFSETZJ 0.1 OFFSETSYS LOCAL',
        '  LINEASSIGN "B3" "L1" CARDINALPT 8 OFFSETXI 0.2',
    ]
    members = Imported(tmp_path, model(BAY, *lines)).frame.members
    assert members["B1@L1"].offset == (0, 0.1, -0.25) and members["B1@L1"].end_offset == (0, 0.3, -0.25)
    assert members["B2@L1"].offset == (0.1, 0, 0.25)  # along y, axis 3 is x
    assert not members["B3@L1"].offset


def test_point_and_partial_loads_keep_their_place_and_the_joints_their_masses(tmp_path):
    lines = [
        '  LINEASSIGN "B1" "L1" RELEASE "PINNED"',
        '  LINELOAD "B1" "L1" TYPE "POINTF" DIR "GRAV" LC "Dead" FVAL 60 RDIST 0.5',
        '  LINELOAD "B1" "L1" TYPE "TRAPF" DIR "GRAV" LC "Dead" FSTART 0 FEND 20 RDSTART 0 RDEND 0.5',
    ]
    results = Imported(tmp_path, model(BAY, *lines, bare=("FVAL 5\n", "FVAL 0\n"))).results(SEISMIC)
    # The triangle weighs 30 kN and acts at 2 m, so the reactions are 30 + 20 and 30 + 10 kN.
    assert results["design_effects"]["spans"]["B1@L1"]["combined"]["My"][5] == pytest.approx(40 * 3)
    assert results["diaphragms"]["1"]["polar_inertia"] == pytest.approx(50 * 40 / 90 * 6**2 / G)


def test_any_load_on_a_beam_keeps_its_sum_its_reactions_and_its_moments():
    rng = random.Random(5)
    steps = (np.arange(2000) + 0.5) / 2000
    for _ in range(30):
        wanted = np.interp(steps, [0, *sorted(rng.random() for _ in range(3)), 1], [rng.random() for _ in range(5)])
        wanted /= wanted.sum()
        shape = simplest_shape((1 - np.abs(steps - KNOTS[:, None]) / 0.25).clip(min=0) @ wanted, 0.015)
        found = np.interp(steps, shape.positions, shape.values) / len(steps)
        assert min(shape.values) >= 0 and found.sum() + sum(shape.end_forces) == pytest.approx(1, abs=1e-5)
        assert found @ steps + shape.end_forces[1] == pytest.approx(wanted @ steps, abs=0.006)
        midspan = np.minimum(steps, 1 - steps) / 2
        assert found @ midspan == pytest.approx(wanted @ midspan, abs=0.016 / 8)


def test_a_ramp_over_two_storeys_is_cut_at_the_floor_and_keeps_its_weight(tmp_path):
    ramp = '  AREA "S" FLOOR 4 "1" "2" "3" "4" 2 0 0 2\n  AREAASSIGN "S" "L2" SECTION "MEM"'
    load = '  AREALOAD "S" "L2" TYPE "UNIFF" DIR "GRAV" LC "Dead" FVAL 2'
    imported = Imported(tmp_path, model(BAY, UPPER_BAY, ramp, load, two=TWO_STOREYS))
    assert [stair.panels[0][1] for stair in imported.frame.stairs] == [(3, 0, 3), (6, 0, 3)]
    assert [stair.loads.permanent for stair in imported.frame.stairs] == pytest.approx([2 * math.sqrt(2)] * 2, rel=1e-5)


def test_a_parapet_above_the_top_floor_is_a_load(tmp_path):
    parapet = '  POINT "5" 0 0 -1\n  POINT "6" 6 0 -1\n  AREA "P" PANEL 4 "1" "2" "6" "5" 0 0 0 0'
    with_it = Imported(tmp_path / "a", model(BAY, parapet, '  AREAASSIGN "P" "L1" SECTION "WALL"', own=OWN_MASS))
    without = Imported(tmp_path / "b", model(BAY, own=OWN_MASS))
    added = with_it.results()["mass"]["storeys"][0] - without.results()["mass"]["storeys"][0]
    assert added == pytest.approx(6 * 0.2 * 25 / G) and "above_top" in with_it.account.approximated


def test_a_stray_beam_is_a_finding_and_keeps_its_weight(tmp_path):
    cuts = "".join(f'  POINT "p{k}" {k * 0.3} 0\n  POINTASSIGN "p{k}" "L1" USERJOINT "Yes"\n' for k in range(1, 20))
    stray = '  POINT "5" 9 0\n  POINT "6" 9 4\n  LINE "B9" BEAM "5" "6" 0\n  LINEASSIGN "B9" "L1" SECTION "BM"'
    with_it = Imported(tmp_path / "a", model(BAY, cuts, stray, own=OWN_MASS))
    results = with_it.results(SEISMIC)
    without = Imported(tmp_path / "b", model(BAY, cuts, own=OWN_MASS)).results()
    assert with_it.account.review["stray_members"].names == ("B9@L1",)
    assert results["mass"]["storeys"][0] - without["mass"]["storeys"][0] == pytest.approx(4 * 0.125 * 25 / G, rel=1e-4)
    assert results["verdicts"]["drift.x"]["status"] == "pass"


def test_a_tie_keeps_clear_of_a_column_that_is_in_no_diaphragm(tmp_path):
    bare = "".join(line + "\n" for line in BAY.splitlines() if "AREA" not in line)
    tied = "".join(f'  POINTASSIGN "{k}" "L1" DIAPH "D1"\n  POINTLOAD "{k}" "L1" LC "Dead" FZ -9\n' for k in "1234")
    post = POST.replace('"1"', '"9"').replace('"C1"', '"C9"').replace('"9" 0 0', '"9" 3 2')
    imported = Imported(tmp_path, model(bare, tied, post))
    assert "diaphragms" not in imported.account.approximated
    free_post = cantilever_period(10, STRONG, SHEAR)
    assert any(period == pytest.approx(free_post, rel=1e-4) for period in imported.results()["modes"]["period"])


@pytest.mark.parametrize(("sides", "proposed"), [((1, 2, 3, 4), True), ((1,), False)])
def test_a_box_of_walls_under_a_frame_is_proposed_as_a_basement(tmp_path, sides, proposed):
    walls = []
    for k in sides:
        walls.append(f'  AREA "W{k}" PANEL 4 "{k}" "{k % 4 + 1}" "{k % 4 + 1}" "{k}" 1 1 0 0')
        walls.append(f'  AREAASSIGN "W{k}" "L1" SECTION "WALL"')
    imported = Imported(tmp_path, model(BAY, UPPER_BAY, *walls, two=TWO_STOREYS))
    assert ("basement" in imported.account.review) == proposed == ("give each basement: true" in imported.text)
    assert not any(storey.basement for storey in imported.project.storeys)
