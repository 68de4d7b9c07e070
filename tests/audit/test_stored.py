"""An archived project and its report stay usable. When these fail, mend the code, not the stored files."""

import pytest

from quakecalc import analyse
from quakecalc.audit.issued import read_issued
from support import ROOT
from support.commands import quakecalc
from support.reports import carrier, composed, report_data_of

PROJECT, REPORT = (ROOT / "tests" / "stored" / name for name in ("hut.yaml", "report.pdf"))


def test_the_project_gives_the_results_in_its_report():
    issued = read_issued(str(REPORT))
    assert issued.files["project.yaml"].splitlines() == PROJECT.read_bytes().splitlines()
    now = analyse(PROJECT)["key_results"]
    for id, result in issued.results["key_results"].items():
        assert now[id]["value"] == pytest.approx(result["value"], rel=1e-6)


def test_the_report_verifies_under_another_version(monkeypatch):
    monkeypatch.setattr("quakecalc.report.report_data.templates_version", lambda: "later")
    done = quakecalc("verify", REPORT)
    assert done.status == 0 and "other versions" in done.out and "steps as printed" in done.out, done


def test_the_report_is_compared_and_explained(tmp_path):
    revised = composed(report_data_of(PROJECT.read_text("utf-8").replace("41.5", "166")))
    (tmp_path / "b.pdf").write_bytes(carrier(revised.attachments))
    changes = quakecalc("diff", REPORT, tmp_path / "b.pdf").out
    assert "storeys.1.mass: 41.5 -> 166" in changes and "0.4267 -> 0.8533 s (+100.0 %)" in changes
    assert "absent" not in changes.partition("Changed key results")[0]  # keys of later releases, at their defaults
    assert "hut.yaml:6: - {height: 3, mass: 41.5}" in quakecalc("explain", REPORT, "T1").out


PAVILION = ROOT / "tests" / "stored" / "0.2.0" / "pavilion.yaml"  # shell walls, a bending slab and gravity loads
PAVILION_REPORT = PAVILION.with_name("report.pdf")


def test_the_project_of_0_2_0_gives_the_results_in_its_report():
    issued = read_issued(str(PAVILION_REPORT))
    assert issued.manifest["versions"]["quakecalc"] == "0.2.0"
    assert issued.files["project.yaml"].splitlines() == PAVILION.read_bytes().splitlines()
    now = analyse(PAVILION)["key_results"]
    assert "gravity" in issued.results["key_results"]
    for id, result in issued.results["key_results"].items():
        assert now[id]["value"] == pytest.approx(result["value"], rel=1e-6)


def test_the_report_of_0_2_0_verifies():
    done = quakecalc("verify", PAVILION_REPORT)
    assert done.status == 0 and "quakecalc 0.2.0 (here" in done.out and "steps as printed" in done.out, done.out


def test_the_report_of_0_2_0_is_compared_and_explained(tmp_path):
    revised = composed(report_data_of(PAVILION.read_text("utf-8").replace("imposed: 3", "imposed: 5")))
    (tmp_path / "b.pdf").write_bytes(carrier(revised.attachments))
    inputs, _, results = quakecalc("diff", PAVILION_REPORT, tmp_path / "b.pdf").out.partition("Changed key results:\n")
    assert "structure.slabs.1.loads.imposed: 3 -> 5" in inputs and "absent" not in inputs
    assert "Design base shear, direction x" in results
    assert "pavilion.yaml:19: seismic: {agR: 0.1 g" in quakecalc("explain", PAVILION_REPORT, "ag").out
