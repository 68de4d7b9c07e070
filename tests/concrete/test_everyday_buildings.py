"""Whole buildings that use the loads, the secondary members and the bars together."""

from pathlib import Path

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
