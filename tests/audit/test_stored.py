"""An archived project and its report stay usable. When these fail, mend the code, not the stored files."""

import pytest

from quakecalc import analyse
from quakecalc.audit.issued import read_issued
from support import ROOT
from support.commands import quakecalc
from support.reports import carrier, composed, dossier_of

PROJECT, REPORT = (ROOT / "tests" / "stored" / name for name in ("hut.yaml", "report.pdf"))


def test_the_project_gives_the_results_in_its_report():
    issued = read_issued(str(REPORT))
    assert issued.files["project.yaml"].splitlines() == PROJECT.read_bytes().splitlines()
    now = analyse(PROJECT)["key_results"]
    for id, result in issued.results["key_results"].items():
        assert now[id]["value"] == pytest.approx(result["value"], rel=1e-6)


def test_the_report_verifies_under_another_version(monkeypatch):
    monkeypatch.setattr("quakecalc.report.dossier.templates_version", lambda: "later")
    done = quakecalc("verify", REPORT)
    assert done.status == 0 and "other versions" in done.out and "steps as printed" in done.out, done


def test_the_report_is_compared_and_explained(tmp_path):
    revised = composed(dossier_of(PROJECT.read_text("utf-8").replace("41.5", "166")))
    (tmp_path / "b.pdf").write_bytes(carrier(revised.attachments))
    changes = quakecalc("diff", REPORT, tmp_path / "b.pdf").out
    assert "storeys.1.mass: 41.5 -> 166" in changes and "0.4267 -> 0.8533 s (+100.0 %)" in changes
    assert "absent" not in changes.partition("Key results")[0]  # keys of later releases, at their defaults
    assert "hut.yaml:6: - {height: 3, mass: 41.5}" in quakecalc("explain", REPORT, "T1").out
