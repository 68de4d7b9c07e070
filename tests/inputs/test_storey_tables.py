"""Storeys and matrices as people head them, and the account of how they were read."""

import pytest

from quakecalc.project.study import load_study
from quakecalc.report.gathering import gather
from quakecalc.report.report_data import project_report_data, study_report_data
from quakecalc.stages.graph.results import run_jobs
from quakecalc.workflow.requests import Target
from quakecalc.working.blocks import Table
from support.projects import SHEAR, changed, faults, source

STOREYS = changed(changed(SHEAR, "[{height: 3, mass: 10, repeat: 2}]", "t.csv"), "[2000, 1000]", "2000")
MATRIX = changed(SHEAR, "shear, stiffness: [2000, 1000]", "matrix, stiffness: t.csv")


def storeys(table):
    return [(storey.height, storey.mass) for storey in source(STOREYS, {"t.csv": table}).project.storeys]


def labelled(labels, head="storey;height;mass", down=True):
    rows = [f"{label};{values}\n" for label, values in zip(labels.split(","), ("4;120", "3;100", "3;80"), strict=True)]
    return head + "\n" + "".join(rows[::-1] if down else rows)


@pytest.mark.parametrize(
    "labels",
    [
        *("1,2,Roof", "Story1,Story2,ROOF", "EG,1. OG,Dach", "RDC,R+1,Toiture", "Prizemlje,1. kat,Krov", "G,1,RF"),
        *("Piano terra,Piano 1,Copertura", "Basement,Ground,Roof", "B2,B1,GF", "B1,1,2", "B1,B2,B3", "-1,0,1"),
        *("1st floor,2nd floor,Roof level", "Planta baja,Planta 1,Cubierta"),
    ],
)
@pytest.mark.parametrize("down", [True, False])
def test_named_levels_in_either_order(labels, down):
    assert storeys(labelled(labels, down=down)) == [(4, 120), (3, 100), (3, 80)]


@pytest.mark.parametrize(
    "head",
    [
        *("Geschoss;Höhe [m];Masse [t]", "Étage;Hauteur (m);Masse (tonnes)", "Piano;Altezza (metri);Massa (t)"),
        *("Kat;Visina kata (m);Masa (t)", "Этаж;Высота, м;Масса, т", "Story;Story height;Floor mass(t)"),
        *("LEVEL;HEIGHT (M);MASS (T)", "Frame 6 x 10 m\nHeight;10\nstorey;height;mass", "No.;h;mass\n;metres;tonnes"),
        "Total mass 300000 kg\nstorey;height;mass",
    ],
)
def test_headings(head):
    assert storeys(labelled("1,2,3", head)) == [(4, 120), (3, 100), (3, 80)]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (labelled("1,Roof,2"), "follows"),
        (labelled("2,1,Roof"), "follows"),
        (labelled("1,Roof,Roof"), "follows"),
        (labelled("Ground,2,3"), "follows"),
        (labelled("1,2,Summe"), "not a storey's number"),
        (labelled("1,2,3", "storey;height;mass (t) x 10"), "multiplier"),
        (labelled("1,2,3", "storey;height;mass (1000 kg)"), "multiplier"),
        (labelled("1,2,3", "storey;height;mass (10³ t)"), "multiplier"),
        (labelled("1,2,3", "Massen in Tausend kg\nstorey;height;mass"), "multiplier"),
        (labelled("1,2,3", "Units: cm, kg\nstorey;height;mass"), "states no unit"),
        (labelled("1,2,3", "All masses in kg\nstorey;height;mass (t)"), "is in t"),
        (labelled("1,2,3", "storey;height;mass (Zentner)"), "unknown"),
        (labelled("1,2,3", "storey;height;Gewicht (kN)"), "unknown column"),
    ],
    ids=lambda value: value[:40],
)
def test_refusals(table, cause):
    assert cause in faults(STOREYS, {"t.csv": table})[0].cause


def test_basement_column():
    loaded = source(STOREYS, {"t.csv": "height,mass,basement\n3,90,yes\n3,40,\n3,40,no\n"})
    assert [storey.basement for storey in loaded.project.storeys] == [True, False, False]


@pytest.mark.parametrize(
    "table",
    [
        "n,2\nE,33\n3500,-1000\n-1000,1000\n",
        "Steifigkeitsmatrix in MN/m\n3,5;-1\n-1;1\n",
        "K [kN/mm]\n3.5 -1\n-1 1\n",
        "Frame 6 x 10 m, k1 = 2.5 MN/m\n3500,-1000\n-1000,1000\n",
    ],
)
def test_matrices(table):
    assert source(MATRIX, {"t.csv": table}).project.structure.stiffness == ((3500, -1000), (-1000, 1000))


@pytest.mark.parametrize(
    ("title", "cause"),
    [
        *((title, "multiplier") for title in ("K (×1000)", "K / 10^6", "K mal 1000", "K in 10^3 kN/m", "K = 1e3 *")),
        *((title, "multiplier") for title in ("K in thousands", "K [1000 kN/m]", "K (1e6)", "1000 x K")),
        ("K in Mp/cm", "not a known unit"),
        ("Flexibility in mm/kN", "wrong unit"),
        ("K in kN/m\nUnits: MN/m", "states both"),
    ],
)
def test_matrices_refused(title, cause):
    assert cause in faults(MATRIX, {"t.csv": title + "\n3,-1\n-1,1\n"})[0].cause


PROJECT = """\
format: 1
storeys: s.csv
structure: {type: matrix, stiffness: k.csv}
rsa: {spectrum: {table: a.csv}}
records: {r: r.csv}
"""
FILES = {
    "s.csv": "Block A\nstorey,height (cm),mass\nRoof,300,30\n1,400,40\n",
    "k.csv": "K in MN/m\n35,-10\n-10,10\n",
    "a.csv": "T,Sa % g\n0,24\n0.5,60\n4,4\n",
    "r.csv": "t (ms),v (m/s),acc (gal)\n0,0,1.5\n20,0,-90\n40,0,80\n60,0,2.5\n",
}


def test_the_report_tells_how_each_table_was_read():
    report_data = project_report_data(source(PROJECT, FILES))
    tables = {
        table.id: table
        for table in gather(report_data.graph, run_jobs(report_data.graph.jobs), report_data).every(Table)
    }

    def printed(id):
        rows = zip(*(column.values for column in tables[id].columns), strict=True)
        return [tables[id].caption.english(), *("|".join(getattr(cell, "text", cell) for cell in row) for row in rows)]

    assert printed("table-storeys") == [
        "How s.csv was read: 2 rows, from line 3 to line 4, with the top storey first",
        "1|storey|storey||Roof|1",
        "2|height (cm)|height|cm|300|400",
        "3|mass|mass|t|30|40",
    ]
    assert printed("table-structure-stiffness")[1:] == ["1||stiffness|MN/m|35|-10", "2||stiffness|MN/m|-10|10"]
    assert printed("table-rsa-spectrum-table")[1:] == ["1|T|period|s|0|4", "2|Sa % g|spectral acceleration|%g|24|4"]
    assert printed("read-r") == [
        "How r was read: 4 rows, from line 2 to line 5",
        "1|t (ms)|time|ms|0|60",
        "3|acc (gal)|ground acceleration|cm/s²|1.5|2.5",
    ]


@pytest.mark.parametrize("name", FILES)
def test_a_table_that_gives_the_same_values_otherwise_makes_a_new_report(name):
    def key(files):
        return Target("", project_report_data(source(PROJECT, files)), pdf=False).report.key

    assert key(FILES) == key(dict(FILES)) != key(FILES | {name: "A title\n" + FILES[name]})


def test_a_study_tells_how_its_models_tables_were_read(tmp_path):
    study = "format: 1\nmodels: {A: a.yaml}\nrecords: {r: r.csv}\ntime_history: {one: {ground: {x: r}}}\n"
    for name, text in (FILES | {"a.yaml": PROJECT, "study.yaml": study}).items():
        (tmp_path / name).write_text(text, "utf-8")
    report_data = study_report_data(load_study(tmp_path / "study.yaml"))
    tables = {
        table.id: table
        for table in gather(report_data.graph, run_jobs(report_data.graph.jobs), report_data).every(Table)
    }
    assert tables["table-A-storeys"].caption.english().startswith("How s.csv (A) was read: 2 rows")
    assert "table-A-rsa-spectrum-table" not in tables  # a study does not use it
