"""What a report shows of its concrete members: the first page, the working, the workbook, and `explain`."""

import json
import re
import zipfile

import pytest
import yaml
from pytest import approx

from quakecalc.report.pages.members import member_finding
from quakecalc.stages.graph.results import reported_blocks, run_jobs
from quakecalc.stages.graph.wiring import JobGraph
from quakecalc.working.blocks import Figure, Step, Table, Verdict
from support.commands import built, copy_of_built, quakecalc
from support.reinforced import BEAM_BARS, reinforced, reinforcement
from support.seismic import jobs_of

PROJECT = yaml.safe_dump({"format": 1} | reinforced(x=(0, 6)), sort_keys=False)


def blocks_of(folder, project):
    jobs = jobs_of(folder, project)
    outputs = run_jobs(jobs)
    return reported_blocks(JobGraph(tuple(jobs)), outputs), outputs[jobs[-1].key]


def test_the_first_page_says_that_the_members_hold_and_the_workbook_lists_them():
    out = built(PROJECT) / "out"
    cover = (out / "report.html").read_text("utf-8").partition('<section class="cover">')[2].partition("</section>")[0]
    verdicts = json.loads((out / "results.json").read_bytes())["verdicts"]
    worst = max(
        (verdict for id, verdict in verdicts.items() if id.startswith(("resistance", "capacity"))),
        key=lambda verdict: verdict["utilisation"] or 0,
    )
    assert "The concrete members hold" in cover and f"is {round(worst['utilisation'], 2)}" in cover
    assert re.search(r" in (\S+)", worst["remark"])[1] in cover
    with zipfile.ZipFile(out / "check.xlsx") as book:
        assert b'name="Columns"' in book.read("xl/workbook.xml") and b"C-B-3" in book.read("xl/sharedStrings.xml")


def test_explain_works_any_member_or_joint_by_name():
    out = built(PROJECT) / "out"
    resistance = json.loads((out / "results.json").read_bytes())["resistance"]
    column = quakecalc("explain", out, "C-B-2")
    utilisations = [float(value) for value in re.findall(r"^    U = .* = (\S+)$", column.out, re.MULTILINE)]
    expected = resistance["members"]["C-B-2"]["utilisation"]
    assert utilisations == approx([max(expected["bending"], expected["bending_persistent"]), expected["shear"]], 1e-3)
    assert "Depth of the neutral axis" in column.out
    assert "Joint B-2 (x) in full" in quakecalc("explain", out, "B-2").out
    misspelt = quakecalc("explain", out, "C-B-22")
    assert misspelt.status == 2 and "Did you mean 'C-B-2'?" in misspelt.err


def test_explain_refuses_to_work_a_member_from_inputs_that_are_not_the_reports(tmp_path):
    out = copy_of_built(tmp_path, PROJECT) / "out"
    with zipfile.ZipFile(out / "inputs.zip", "w") as archive:
        archive.writestr("project.yaml", PROJECT.replace("4x18", "4x20"))
    outcome = quakecalc("explain", out, "B-A-B-2")
    assert outcome.status == 2 and "other results than the report has" in outcome.err


@pytest.mark.parametrize("has_bars", [True, False])
def test_every_member_can_be_worked_and_its_steps_give_its_results(tmp_path, has_bars):
    names = ["B-A1-B1-1", "B-A1-A2-3", "C-A1-1", "C-B2-2"]
    project = reinforced(x=(0, 6), y=(0, 5), ductility="DCH", report={"detail": {"members": names}})
    if not has_bars:
        project["reinforcement"] = reinforcement()
    blocks, output = blocks_of(tmp_path, project)
    ids = [block.id for block in output.blocks if isinstance(block, Step | Table | Figure)]
    assert len(set(ids)) == len(ids)
    steps = {block.id: block.expr.value for block in output.blocks if isinstance(block, Step)}
    for name in names:
        results = output.results["resistance"]["members"][name]
        shears = [value for id, value in steps.items() if id.startswith(f"resistance.{name}.") and id.endswith(".V_Ed")]
        expected = results["V_Ed"] if name.startswith("B") else [results[plane]["V_Ed"] for plane in "hb"]
        assert len(shears) == 1 and any(shears[0] == approx(value) for value in expected)
    assert ("required-beams" in ids) != has_bars
    if not has_bars:
        assert member_finding([block for block in blocks if isinstance(block, Verdict)]).status == "note"
        assert output.data.members["C-A1-1"].required["total"] == (
            output.results["resistance"]["members"]["C-A1-1"]["As_required"],
        )


def test_the_first_page_names_a_member_that_fails(tmp_path):
    blocks, output = blocks_of(tmp_path, reinforced({"members": "B-A-B-2"} | BEAM_BARS | {"top": "2x12"}, x=(0, 6)))
    finding = member_finding([block for block in blocks if isinstance(block, Verdict)])
    assert finding.status == "fail" and "B-A-B-2" in finding.worst.english()
    assert [name for name, summary in output.data.members.items() if summary.status == "fail"] == ["B-A-B-2"]
