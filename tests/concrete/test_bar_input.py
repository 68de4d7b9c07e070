"""The keys under `reinforcement`: the ways to type them, their table, and what is refused."""

import io
import re

import pytest
import xlsxwriter

from quakecalc import InputError, analyse
from quakecalc.stages.graph.wiring import project_graph
from support.commands import quakecalc
from support.projects import changed, faults, source

PROJECT = """\
format: 1
materials: {c: {class: C30/37}}
sections:
  column: {material: c, b: 0.4, h: 0.5, cracked: true}
  beam: {material: c, b: 0.3, h: 0.5, cracked: true}
storeys: [{height: 3}]
structure: {type: frame2d, grid: {x: [0, 6], columns: column, beams: beam}}
loads: [{members: "B-*", permanent: 20}]
seismic: {agR: 0.2 g, ground: B, spectrum_type: 1, q: 3}
design_effects: {ductility: DCM}
reinforcement:
  steel: B500C
  cover: 30 mm
  members:
    - {members: B-*, top: [4x18, 2x18, 2x18+2x16], bottom: 3x16, slab: 200 mm2, hoops: {diameter: 8 mm, spacing: 0.1}}
    - {members: C-*, bars: {diameter: 20 mm, b: 3, h: 4}, hoops: {diameter: 10 mm, spacing: 0.1, legs: {b: 3, h: 4}}}
"""
BEAM_LINE, COLUMN_LINE = 15, 16
WITH_TABLE = PROJECT.partition("  members:\n")[0] + "  members: bars.csv\n"
TABLE = """\
Members;Top;Top middle;Top end;Bottom;Slab (mm2);Bar diameter (mm);Bars b;Bars h;\
Hoop diameter (mm);Hoop spacing (cm);Legs b;Legs h
B-*;4Ø18;2Ø18;2Ø18 + 2Ø16;3Ø16;200;;;;8;10;;
C-*;;;;;;20;3;4;10;10,0;3;4
"""


def entries(text, files=None):
    return [dict(entry) for entry in source(text, files).project.reinforcement.members]


@pytest.mark.parametrize("spelling", ["3 x 16", "3×16", "3Ø16", "3φ16", "3 fi 16", "3H16", "3X16 mm"])
def test_a_layer_of_bars_may_be_spelt_as_drawings_spell_it(spelling):
    assert entries(changed(PROJECT, "3x16", spelling)) == entries(PROJECT)


def test_a_table_gives_the_same_entries_as_typing_them():
    assert entries(WITH_TABLE, {"bars.csv": TABLE}) == entries(PROJECT)
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet()
        for row, line in enumerate(TABLE.replace("10,0", "10").splitlines()):
            sheet.write_row(row, 0, [float(cell) if cell.isdigit() else cell for cell in line.split(";")])
    assert entries(changed(WITH_TABLE, "bars.csv", "bars.xlsx"), {"bars.xlsx": data.getvalue()}) == entries(PROJECT)


def test_in_a_table_the_bars_and_hoops_beside_a_boundary_length_are_the_boundarys():
    table = "members,boundary length (m),bar diameter (mm),bars b,bars h,hoop diameter (mm),hoop spacing (mm)\n"
    (entry,) = entries(WITH_TABLE, {"bars.csv": table + "S-*,0.8,18,2,5,8,100\n"})
    assert (entry["boundary"].bars.total, entry["boundary"].hoops.spacing, entry["bars"]) == (10, 0.1, None)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("B500C", "B700C", 12, "fyk = 700 MPa is out of range"),
        ("B500C", "S355", 12, "not a grade of reinforcing steel"),
        ("30 mm", "30", 13, "a bare 30 is ambiguous"),
        ("3x16", "16", BEAM_LINE, "not a layer of bars"),
        ("3x16", "16x3", BEAM_LINE, "diameter of 3 mm is out of range"),
        ("3x16", "1x16", BEAM_LINE, "number of bars"),
        ("3x16", "[3x16, 2x16]", BEAM_LINE, "the list has 2 values"),
        ("200 mm2", "200", BEAM_LINE, "a bare 200 is ambiguous"),
        ("b: 3, h: 4}, hoops", "b: 3}, hoops", COLUMN_LINE, "number of bars is missing"),
        ("  cover:", "  q0: 2\n  cover:", 13, "less than q"),
        ("  cover:", "  infill_strength: 0.2 MPa\n  cover:", 13, "has no infills"),
        ("seismic: {agR: 0.2 g, ground: B, spectrum_type: 1, q: 3}\ndesign_effects: {ductility: DCM}", "", 10, "needs"),
    ],
)
def test_a_bad_value_is_refused_with_its_line(old, new, line, words):
    (fault,) = faults(changed(PROJECT, old, new))
    assert fault.line == line and words in fault.cause


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("C-*", "K-*", COLUMN_LINE, "'K-*' matches no concrete member"),
        ("C-*", "B-*", COLUMN_LINE, "bars applies to none of the members"),
        (" bottom: 3x16,", "", BEAM_LINE, "has top, but no bottom"),
        ("3x16", "6x20", BEAM_LINE, "they need 321 mm, and it has 300 mm"),
        ("b: 3, h: 4}, hoops", "b: 8, h: 4}, hoops", COLUMN_LINE, "they need 415 mm, and it has 400 mm"),
        ("b: 3, h: 4}, hoops", "count: 8}, hoops", COLUMN_LINE, "is a rectangle"),
        ("legs: {b: 3", "legs: {b: 4", COLUMN_LINE, "has only 3 bars"),
        ("class: C30/37", "E: 33 GPa", 2, "concrete class of c is missing"),
        ("class: C30/37", "E: 16 GPa", 2, "concrete class of c is missing"),
    ],
)
def test_bars_that_do_not_suit_the_model_are_refused_with_their_line(tmp_path, old, new, line, words):
    path = tmp_path / "p.yaml"
    path.write_text(changed(PROJECT, old, new), "utf-8")
    with pytest.raises(InputError) as caught:
        analyse(path)
    (fault,) = caught.value.faults
    assert fault.line == line and words in fault.cause


def test_bars_from_a_table_that_do_not_fit_are_refused_with_the_tables_line(tmp_path):
    (tmp_path / "p.yaml").write_text(WITH_TABLE, "utf-8")
    (tmp_path / "bars.csv").write_text(changed(TABLE, "3Ø16", "7Ø16"), "utf-8")
    outcome = quakecalc("check", tmp_path / "p.yaml")
    assert outcome.status == 2 and re.search(r"bars\.csv:2: .*do not fit", outcome.err)


def test_changing_the_bars_changes_the_key_of_no_other_stage():
    before, after = (
        {job.stage: job.key for job in project_graph(source(text).project).jobs}
        for text in (PROJECT, changed(PROJECT, "3x16", "4x16"))
    )
    assert [stage for stage in before if before[stage] != after[stage]] == ["resistance"]
