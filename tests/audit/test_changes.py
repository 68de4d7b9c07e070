"""`diff`, `explain`, and "Changes since revision A"."""

import math
import re

import pytest

from quakecalc.audit.issued import SUMMARY, from_pdf
from support.commands import BARE, PROJECT, RECORD, SPECTRAL, build, quakecalc, write_project
from support.reports import carrier, composed, report_data_of

STRONGER = SPECTRAL.replace("0.1 g", "0.5 g").replace("revision: A", "revision: B")


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    path = tmp_path_factory.mktemp("issued") / "a.pdf"
    path.write_bytes(carrier(composed(report_data_of(SPECTRAL)).attachments))
    return path


def as_folder(folder, report):
    for name in SUMMARY:
        (folder / name).write_bytes(report.attachments[name])
    return folder


def test_diff_gives_inputs_percentages_and_verdicts(old, tmp_path):
    done = quakecalc("diff", old, as_folder(tmp_path, composed(report_data_of(STRONGER))))
    assert done.status == 0 and "seismic.agR: 0.981 -> 4.905" in done.out
    shear = 41.5 * 0.981 * 1.15 * 2.5 / 1.5
    assert f"{shear:.3f} -> {5 * shear:.2f} kN (+400.0 %)" in done.out
    assert re.search("Damage limitation.*: pass -> fail", done.out)
    assert "period" not in done.out.lower() and "storeys" not in done.out
    assert quakecalc("diff", old, old).out.count(": none") == 5


def test_a_folder_whose_results_were_edited_is_refused(old, tmp_path):
    folder = as_folder(tmp_path, composed(report_data_of(BARE)))
    (folder / "results.json").write_bytes((folder / "results.json").read_bytes().replace(b"41.5", b"14.5"))
    done = quakecalc("diff", old, folder)
    assert done.status == 2 and "results.json was changed" in done.err


def test_previous_adds_the_changes_and_marks_only_the_steps_that_changed(old):
    report = composed(report_data_of(STRONGER.replace("B}", "B, previous: a.pdf}"), {"a.pdf": old.read_bytes()}))
    section = report.html.partition('<section class="changes">')[2].partition("</section>")[0]
    assert all(text in section for text in ("Changes since revision A", "seismic.agR", "4.905", "+400", "FAIL"))
    assert "project.previous" not in section
    marked = " ".join(re.findall(r'class="step changed".*', report.html))
    assert "Design ground acceleration" in marked and "Period of mode" not in marked
    assert old.read_bytes() in report.attachments.values()
    assert "Changes since" not in composed(report_data_of(STRONGER)).html


def test_a_record_withheld_now_does_not_travel_inside_the_previous_report():
    previous = carrier(composed(report_data_of(PROJECT)).attachments)
    text = PROJECT.replace("A}", "B, previous: a.pdf}").replace("unit:", "embed: false, unit:")
    files = composed(report_data_of(text, {"a.pdf": previous})).attachments
    inner = [data for name in files if name.endswith(".pdf") for data in from_pdf(files[name], name).files.values()]
    assert RECORD.encode() in from_pdf(previous, "").files.values()
    assert inner and RECORD.encode() not in [*inner, *files.values()]


def test_a_bad_previous_is_refused_with_its_line(tmp_path):
    project = write_project(tmp_path, BARE.replace("A}", "B, previous: a.pdf}"))
    (tmp_path / "a.pdf").write_bytes(carrier({}))
    for done in (build(tmp_path), quakecalc("check", project)):
        assert done.status == 2 and "hut.yaml:2: project.previous" in done.err and "not a quakecalc report" in done.err


def test_the_report_that_the_build_replaces_cannot_be_its_previous(old, tmp_path):
    write_project(tmp_path, BARE.replace("A}", "B, previous: out/../out/report.pdf}"))
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "report.pdf").write_bytes(old.read_bytes())
    done = build(tmp_path)
    assert done.status == 2 and "hut.yaml:2" in done.err and "compared with itself" in done.err
    assert (tmp_path / "out" / "report.pdf").read_bytes() == old.read_bytes()


def test_explain_takes_a_symbol_a_number_or_an_id_and_ends_at_the_input_lines(old):
    tree = quakecalc("explain", old, "T1").out.split("\n\n")[0].strip()
    assert f"T_1 = {2 * math.pi * math.sqrt(41.5 / 9000):.4f} s" in tree.splitlines()[0]
    assert "hut.yaml:4: - {height: 3, mass: 41.5}" in tree and "hut.yaml:5: structure:" in tree
    assert "seismic" not in tree
    for name in (tree.split()[0], "step " + tree.split()[0], "modes.period#0"):
        assert quakecalc("explain", old, name).out.strip() == tree
    assert quakecalc("explain", old, "Table 1.1").out.startswith("Table 1.1  Storeys")
    assert "hut.yaml" not in quakecalc("explain", old, "T1", "--depth", 1).out
    assert "(not written: the default)" in quakecalc("explain", old, "gravity").out
    unknown = quakecalc("explain", old, "modes.perod")
    assert unknown.status == 2 and "modes.period" in unknown.err


def test_explain_opens_each_step_once(old):
    tree = quakecalc("explain", old, "theta1", "--depth", "all").out
    opened = re.findall(r"─ (\d+\.\d+)  ", tree)
    assert len(opened) > 10 and len(opened) == len(set(opened)) and "in another branch" in tree


def test_every_reference_in_the_steps_leads_somewhere():
    steps = from_pdf(carrier(composed(report_data_of(PROJECT)).attachments), "").checked().steps
    uses = [use for step in steps["steps"].values() for use in step["uses"]]
    assert {use["id"] for use in uses if "id" in use} <= set(steps["steps"])
    assert {str(line) for use in uses for line in use.get("lines", ())} == set(steps["lines"]) >= {"4", "8", "10"}
