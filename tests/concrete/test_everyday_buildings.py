"""Whole buildings that use the loads, the secondary members and the bars together."""

import math
from pathlib import Path

from pytest import approx

from quakecalc import analyse
from quakecalc.resources import CONFIG
from support.pages import made

MEMBER_CHECKS = [f"resistance.{kind}.{way}" for kind in ("beams", "columns", "walls") for way in ("bending", "shear")]


def with_status(results, *statuses):
    return {id for id, verdict in results["verdicts"].items() if verdict["status"] in statuses}


def test_flat_slabs_on_secondary_columns_pass_with_a_core_at_its_q():
    results = analyse(Path(__file__).parent / "flat-slabs.yaml")
    passed = with_status(results, "pass")
    assert passed >= {"secondary", "system.x", "system.y", "drift.x", "drift.y", "theta.x", "theta.y", *MEMBER_CHECKS}
    assert with_status(results, "fail", "not checked") == {"gap"}
    # A core alone in the middle is torsionally flexible, so q = 2 kw, with kw = (1 + 9 m / 5 m) / 3.
    assert "torsionally flexible system, with q = 1.867" in results["verdicts"]["system.x"]["remark"]
    assert not any(results["resistance"]["members"]["C-A1-1"][plane].get("V_capacity") for plane in "bh")


def test_the_apartment_block_holds():
    results = made(CONFIG / "apartment-block.yaml").results
    assert with_status(results, "pass") >= set(MEMBER_CHECKS)
    assert not with_status(results, "fail", "not checked")


def test_the_apartment_blocks_mass_is_that_of_a_take_down_by_hand():
    flats = 5 * (25.2 * 13.6 - 3.6 * 4) * (4.5 + 2 + 0.15 * 2)
    balconies = 8 * 8.8 * 1.6 * (4.5 + 1.5 + 0.15 * 2.5)
    roof = 25.2 * 13.6 * (3.5 + 2.5) + 2 * 3 * (2 + 0.8 * 12)
    # The lower half of the basement's columns, walls and stair rests on the supports.
    columns = (5 * 10 + 6 / 2) * 3 * 0.45**2 * 25
    grid_lines = 4 * 25.2 + 6 * 13.6
    on_walls = (2 * 25.2 + 2 * 13.6 + 2 * 5.8) + 5 * (4 * 5.8 + 3.6 + 2 * 5.4)
    beams = (6 * grid_lines - on_walls) * 0.3 * 0.5 * 25
    walls = (2 * (25.2 + 13.6) * 0.3 * 1.5 + (2 * 5.8 + 3.6 + 2 * 5.4) * 0.25 * 15 + 2 * 5.8 * 0.25 * 16.5) * 25
    stair = 4.5 * (4 * (2 * 1.3 * math.hypot(2.4, 1.5) + 3.6 * 1.6) + 12 * (3 + 0.24 * 3))
    brickwork = 5 * (51.6 * 6 + 2 * 5.8 * 7 + 2 * 5.8 * 3 * 2.8)
    weight = flats + balconies + roof + columns + beams + walls + stair + brickwork
    masses = made(CONFIG / "apartment-block.yaml").results["mass"]["storeys"]
    assert sum(masses) == approx(weight / 9.81, rel=1e-6)
