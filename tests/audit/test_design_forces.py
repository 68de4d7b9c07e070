"""`explain` and `diff` on the design forces of a small building with gravity loads."""

import json
import re
import sys

import pytest
import yaml

from quakecalc.audit.derivation import derivation
from quakecalc.audit.explanation import explain
from quakecalc.audit.issued import SUMMARY, Issued
from quakecalc.audit.rebuild import recalculate
from quakecalc.audit.wall_changes import changed_wall_forces
from quakecalc.errors import InputError
from quakecalc.report.workbook.given_values import dotted_key
from quakecalc.report.workbook.input_keys import key_text
from quakecalc.working.blocks import input_ref
from support.commands import quakecalc
from support.loaded import eccentric, lone_wall
from support.reports import composed, report_data_of


def issued(project):
    return Issued("report", composed(report_data_of(yaml.safe_dump({"format": 1} | project))).attachments)


def with_doubled_action(project):
    return project | {"seismic": project["seismic"] | {"agR": 2 * project["seismic"]["agR"]}}


def as_folder(folder, report):
    folder.mkdir()
    for name in SUMMARY:
        (folder / name).write_bytes(report.files[name])
    return folder


@pytest.fixture(scope="module")
def spatial():
    return issued(eccentric())


@pytest.fixture(scope="module")
def wall():
    return issued(lone_wall(3))


def test_every_short_derivation_is_short(spatial):
    lengths = {step_id: len(list(explain(spatial, step_id))) for step_id in spatial.steps["steps"]}
    assert max(lengths.values()) <= 100, max(lengths, key=lengths.get)


@pytest.mark.parametrize("depth", [None, 3, sys.maxsize])
def test_no_step_is_printed_twice(spatial, depth):
    steps = spatial.steps["steps"]
    for step_id in ("walls.shear", "column.seismic", "design.shear_x#0"):
        printed = [node.step_id for node in derivation(steps, step_id, depth).with_descendants() if node.step_id]
        assert len(printed) == len(set(printed)) > 1


def test_the_whole_tree_reaches_the_inputs_that_the_short_one_leaves_out(spatial):
    short = "\n".join(explain(spatial, "design.shear_x#0"))
    whole = "\n".join(explain(spatial, "design.shear_x#0", sys.maxsize))
    assert "[+]" in short and "input seismic.agR" not in short
    assert "[+]" not in whole and "input seismic.agR" in whole


@pytest.mark.parametrize("force", ["column", "foundations.vertical"])
def test_a_design_force_is_derived_from_gravity_and_then_from_the_modes(spatial, force):
    steps = spatial.steps["steps"]
    gravity, seismic = derivation(steps, f"{force}.max", None).children
    assert "_G" in gravity.operands[0]["symbol"] and seismic.step_id == f"{force}.seismic"
    opened = {node.step_id for node in seismic.with_descendants() if not node.is_cut_off}
    for d in "xy":
        assert {f"{force}.modal.{d}", f"{force}.modal.{d}.combined", f"{force}.torsion.{d}"} <= opened


def test_list_entries_count_from_1_and_names_stay():
    assert key_text(["structure", "walls", "0", "thickness"]) == "structure.walls.1.thickness"
    assert dotted_key(input_ref("checks", "gaps", 1, "width")) == "checks.gaps.2.width"
    assert dotted_key(input_ref("sections", "300", "b")) == "sections.300.b"


def test_explain_and_the_workbook_name_an_input_as_diff_does():
    report = issued(lone_wall(2, checks={"gaps": [{"direction": "x", "width": 0.1}]}))
    uses = [use for step in report.steps["steps"].values() for use in step["uses"] if use.get("written")]
    numbered = {key_text(use["input"]) for use in uses if any(part.isdecimal() for part in use["input"])}
    assert "checks.gaps.1.width" in numbered
    for key in numbered:
        assert any(f"{known}.".startswith(f"{key}.") for known in report.manifest["values"]), key


def test_diff_gives_wall_forces_and_utilisations(wall, tmp_path):
    """The analysis is linear, and gravity gives a lone wall no shear. So twice the action gives twice the shear."""
    stronger = issued(with_doubled_action(lone_wall(3)))
    out = quakecalc("diff", as_folder(tmp_path / "a", wall), as_folder(tmp_path / "b", stronger)).out
    assert re.search(r"Wall W along x, design shear, storey 1: \S+ -> \S+ kN \(\+100.0 %\)", out)
    assert "compression" not in out
    utilisations = out.partition("Changed utilisations:\n")[2].partition("\n\n")[0]
    assert re.search(r"Damage limitation.*\(\+100.0 %\)", utilisations)


def test_diff_gives_the_seismic_effects_in_walls_without_gravity_loads():
    project = lone_wall(2) | {"storeys": [{"height": 3, "mass": 50, "repeat": 2}]}
    del project["loads"], project["design_effects"]
    changes = changed_wall_forces(issued(project), issued(with_doubled_action(project)))
    assert {change.text for change in changes} == {"Wall W, seismic Vz, storey 1", "Wall W, seismic My, storey 1"}
    assert [change.percent for change in changes] == pytest.approx([100, 100])


def edited(report, edit):
    results = json.loads(report.files["results.json"])
    edit(results["design_effects"]["walls"]["W"]["x"])
    return Issued("edited", {**report.files, "results.json": json.dumps(results).encode()})


def test_a_change_above_the_governing_storey_is_listed(wall):
    def raise_top_shear(forces):
        forces["V_Ed"][2] *= 1.01

    changes = changed_wall_forces(wall, edited(wall, raise_top_shear))
    assert [change.text for change in changes] == ["Wall W along x, design shear, storey 3"]


def test_damaged_wall_forces_are_refused(wall):
    with pytest.raises(InputError, match="wall forces"):
        changed_wall_forces(wall, edited(wall, lambda forces: forces.update(V="many")))


def test_verify_tells_a_wrong_declaration_from_a_failure_of_the_building():
    """A lone wall is no frame. But a q of 7 is used in the analysis, so it understates the forces."""
    for q, expected in (({"system": "frame", "ductility": "DCM", "bays": 3}, {"system.x"}), (7, set())):
        project = lone_wall(2)
        project["seismic"] = project["seismic"] | {"q": q}
        report_data = report_data_of(yaml.safe_dump({"format": 1} | project))
        rebuild = recalculate(issued(project), report_data)
        assert rebuild.report.results["verdicts"]["system.x"]["status"] == "fail"
        assert rebuild.wrong_declarations() == expected
