"""What a short report prints, and that nothing is lost by it."""

import json
import re

import numpy as np
import pytest

from quakecalc.audit.explanation import explain
from quakecalc.audit.issued import Issued
from quakecalc.report.contents import arrange
from quakecalc.report.language import language
from quakecalc.report.pages.front import worst_first
from quakecalc.report.pages.tables import typeset_table
from quakecalc.report.spreadsheets import spreadsheets
from quakecalc.stages.tables.labels import in_direction, storey_column
from quakecalc.working.blocks import (
    Caveat,
    Column,
    Heading,
    Notice,
    Paragraph,
    PlausibilityCheck,
    Scope,
    Step,
    Table,
    Verdict,
)
from quakecalc.working.expr import var
from quakecalc.working.message import notation
from quakecalc.working.sheet import Sheet, column
from support import ROOT
from support.pages import made, of_class, text_of

TEXT = notation("text")
BLOCK = """
format: 1
materials: {c: {class: C30/37}}
sections: {column: {material: c, b: 0.4, h: 0.6, cracked: true}, beam: {material: c, b: 0.3, h: 0.6, cracked: true}}
storeys: [{height: 3, mass: 48, repeat: 3}]
structure: {type: frame3d, grid: {x: [0, 8], y: [0, 5], columns: column, beams: beam}}
seismic: {agR: 0.1 g, importance: II, ground: B, spectrum_type: 1, q: 3}
"""


def printed(sheet, short=True, full=False):
    entries = arrange(sheet.blocks, short, full=full).sections[0].entries
    return [entry.block.text if isinstance(entry.block, Heading) else entry.id for entry in entries]


def test_an_aside_goes_with_its_heading_unless_a_printed_step_needs_it():
    sheet = Sheet("inputs")
    with sheet.aside():
        sheet.heading("gone")
        sheet.step("idle", TEXT, "a", var("a", 1.0))
        sheet.heading("back")
        first = sheet.step("first", TEXT, "b", var("b", 2.0))
        second = sheet.step("second", TEXT, "c", 2 * first)
        sheet.add(Notice(TEXT))
    sheet.step("result", TEXT, "d", 2 * second)
    with sheet.digest():
        sheet.table("digest", TEXT, storey_column(2))
    assert printed(sheet) == ["back", "first", "second", "", "result", "digest"]
    assert printed(sheet, short=False) == ["gone", "idle", "back", "first", "second", "", "result"]


@pytest.mark.parametrize("short", [True, False])
def test_working_for_a_full_report_is_printed_in_no_other_but_its_warning_is(short):
    sheet = Sheet("inputs")
    sheet.heading("kept")
    with sheet.only_in_full():
        sheet.heading("algebra", minor=True)
        helper = sheet.step("helper", TEXT, "a", var("a", 1.0))
        sheet.add(Notice(TEXT))
    sheet.step("result", TEXT, "b", 2 * helper)
    assert printed(sheet, short) == ["kept", "", "result"]
    assert "helper" in arrange(sheet.blocks, short).places
    assert printed(sheet, short=False, full=True) == ["kept", "algebra", "helper", "", "result"]


@pytest.mark.parametrize(("governing", "other"), ["xy", "yx"])
def test_the_direction_that_governs_is_worked_and_the_other_stands_beside_it(governing, other):
    sheet, heights = Sheet("inputs"), var("h_{j}", [3.0, 4.0], "heights", "j")
    for d, factor in (("x", 2), ("y", 3)):
        with sheet.direction(d):
            sheet.add(Paragraph(notation("both")), Paragraph(notation(f"own {factor}")))
            found = sheet.step(f"same.{d}", TEXT, "a_{j}", var("f", factor) * heights, shown=[0])
            sheet.step(f"form.{d}", TEXT, "b", var("b", 1.0) ** factor)
            sheet.step(f"named.{d}", notation("{name}", name=f"C{factor}"), "c", var("c", 1.0))
            sheet.table(f"table-{d}", in_direction(TEXT, d, "xy"), storey_column(2), column(heights), column(found))
        sheet.add(Verdict(f"drift.{d}", TEXT, "pass", TEXT, utilisation=0.9 if d == governing else 0.5))
    assert printed(sheet) == [
        "", "", f"same.{governing}#0", f"form.{governing}", f"form.{other}", f"named.{governing}", f"named.{other}",
        f"table-{governing}", "",
    ]  # fmt: skip
    both, own, step, *_, table, others = arrange(sheet.blocks, True).sections[0].entries
    sentences = [entry.block.text.english()[:5] for entry in (both, own, others)]
    assert sentences == ["both", f"In {governing}:", f"In {other}:"]
    assert step.twin.id == f"same.{other}#0" and table.block.caption == TEXT
    columns = [(one.group, list(one.values)) for one in table.block.columns[1:]]
    assert columns == [("", [3, 4]), ("x", [6, 8]), ("y", [9, 12])]


def test_a_warning_is_printed_once_in_a_chapter():
    sheet = Sheet("inputs")
    sheet.add(Notice(TEXT), Notice(notation("other")), Notice(TEXT, ("drift.y",)))
    entries = arrange(sheet.blocks).sections[0].entries
    assert [entry.block.text.english() for entry in entries] == ["text", "other"]


def cells(*columns):
    (part,) = typeset_table(Table("id", TEXT, columns), language("en"), short=True).parts
    return [(one.unit, list(one.cells)) for one in part]


def test_tables_give_displacements_in_mm_and_equal_storeys_one_line():
    drift, height = (Column(notation(f"${symbol}_j$"), np.array([0.01234, 0.0056, 0.0056]), "m") for symbol in "dh")
    assert cells(storey_column(3), drift, height) == [
        ("", ["1", "2–3"]), ("mm", ["12.3", "5.6"]), ("m", ["0.01234", "0.00560"]),
    ]  # fmt: skip


@pytest.mark.parametrize("count", range(1, 40, 3))
def test_a_folded_table_keeps_every_row_in_order(count):
    found = [texts for _, texts in cells(storey_column(count), Column("V", 10 * np.arange(count), "kN"))]
    rows = [
        pair for names, values in zip(found[::2], found[1::2], strict=True) for pair in zip(names, values, strict=True)
    ]
    assert [row for row in rows if row[0]] == [(str(j + 1), str(10 * j)) for j in range(count)]
    assert (len(found) > 2) == (count > 5)


def test_the_worst_verdict_is_first_and_has_its_warning_in_full():
    found = worst_first([
        Verdict("low", TEXT, "pass", TEXT, utilisation=0.2, warnings=(Caveat(1, TEXT, True),)),
        Verdict("high", TEXT, "pass", TEXT, utilisation=0.9),
        Verdict("open", TEXT, "not checked", TEXT),
        Verdict("failed", TEXT, "fail", TEXT, utilisation=1.1, warnings=(Caveat(1, TEXT, False),)),
    ])  # fmt: skip
    assert [verdict.id for verdict in found] == ["failed", "open", "high", "low"]
    assert found[0].warnings[0].first and not found[-1].warnings[0].first


def block(folder, more=""):
    (path := folder / f"block{len(more)}.yaml").write_text(BLOCK + more)
    return made(path)


@pytest.mark.slow
def test_a_short_report_has_the_same_results_explains_every_step_and_attaches_what_it_cites(tmp_path):
    short, full = block(tmp_path), block(tmp_path, "report: {detail: full}")
    assert short.composed.results == full.composed.results
    teaching = "Equivalent single-degree-of-freedom system"
    assert teaching in text_of(full.tree) and teaching not in text_of(short.tree)
    issued = Issued("", short.composed.attachments)
    steps = issued.steps["steps"]
    assert {step.id for step in short.contents.every(Step) if not step.expr.axes} <= steps.keys()
    unprinted = [id for id, step in steps.items() if step["kind"] == "step" and "number" not in step]
    assert len(unprinted) > 50
    for id in unprinted:
        assert f" = {steps[id]['printed']}" in next(explain(issued, id, 0))
    attached = short.composed.with_spreadsheets(spreadsheets(short.report_data, short.outputs)).attachments
    cited = set(re.findall(r"[\w-]+\.(?:csv|xlsx)", " ".join(short.tree.itertext())))
    assert len(cited) > 5 and cited <= json.loads(attached["manifest.json"])["spreadsheets"].keys() <= attached.keys()


@pytest.mark.slow
def test_the_sanity_figures_by_hand(tmp_path):
    report = block(tmp_path)
    found, results = {one.id: one.value for one in report.contents.every(PlausibilityCheck)}, report.composed.results
    assert found["mass.per_area"] == pytest.approx(48 / 40)
    assert found["estimate.y"] == pytest.approx(0.075 * 9**0.75)  # EN 1998-1 eq. 4.6, a concrete frame
    shear = results["key_results"]["design.shear.y"]["value"]
    assert found["design.over_weight.y"] == pytest.approx(100 * shear / (3 * 48 * 9.81))
    assert "Mass per floor area1.2t/m²" in text_of(of_class(report.tree, "cover")[0])


@pytest.mark.parametrize("name", ["cantilever", "frame-pulse"])
def test_a_small_model_prints_every_step(name):
    contents = made(ROOT / "config" / f"{name}.yaml").contents
    numbered = [entry for entry in contents.entries if isinstance(entry.block, Step) and not entry.beside]
    expected = 0
    scope = Scope()
    for block in contents.blocks:
        if isinstance(block, Scope):
            scope = block
        elif isinstance(block, Step) and not scope.only_in_full:
            expected += len(block.shown)
    assert len(numbered) == expected > 50


def test_what_a_projects_own_cover_leaves_out_follows_the_verdicts(tmp_path):
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "cover.html.j2").write_text("<section>Ours</section>")
    (tmp_path / "own" / "contents.html.j2").write_text("<nav></nav>")
    (tmp_path / "a.yaml").write_text((ROOT / "config" / "frame-pulse.yaml").read_text() + "report: {templates: own}")
    tree = made(tmp_path / "a.yaml").tree
    assert "Total mass" in text_of(of_class(tree, "summary")[0])
    assert of_class(of_class(tree, "appendices")[0], "symbols")
