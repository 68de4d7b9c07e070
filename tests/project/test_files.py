"""What a project takes from other files: tables, national sets, attachments, and a study's models."""

import io
import os

import openpyxl
import pytest

from quakecalc.errors import Fault, InputError
from quakecalc.project.loading import EmbeddedFiles, load, load_bytes
from quakecalc.project.study import load_study
from support.projects import CANTILEVER, SHEAR, SPACE, changed, faults, source

STOREYS = changed(SHEAR, "[{height: 3, mass: 10, repeat: 2}]", "t.csv")
MATRIX = changed(SHEAR, "shear, stiffness: [2000, 1000]", "matrix, stiffness: {file: t.csv}")
SPECTRUM = SHEAR + "rsa: {spectrum: {table: t.csv}}"


@pytest.mark.parametrize(
    "table",
    [
        "height,mass\n3.5,1250\n3,40\n",
        "Block A, 2025\n\nStorey;Height (cm);Mass [kg]\n1;350;1 250 000\n;;\n2;300;40000,0\n",
        "sep=;\nheight;mass\n3,500;1.250,0\n3,0;40\n",
        "height\tmass\nmm\tt\n3500\t1250\n3000\t40\n",
        "height_m  mass (t)\n3.5  1250\n3  40 \n",
        'level,mass,height,note\nStory2,40,3,roof\nStory1,1250 t,"3,5",\n',
    ],
)
def test_storeys_from_csv(table):
    storeys = source(STOREYS, {"t.csv": table}).project.storeys
    assert [(storey.height, storey.mass) for storey in storeys] == [(3.5, 1250), (3, 40)]


def test_storeys_from_a_named_sheet():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["other"])
    sheet = book.create_sheet("S")
    for row in ([], ["height", "permanent (kPa)", "area", "repeat"], [3.125, 8, 50, 2]):
        sheet.append(row)
    book.save(data)
    loaded = source(changed(STOREYS, "t.csv", "{file: t.xlsx, sheet: S}"), {"t.xlsx": data.getvalue()})
    assert [(storey.height, storey.loads.permanent) for storey in loaded.project.storeys] == [(3.125, 8)] * 2
    (fault,) = loaded.locate(InputError(Fault("x", key=("storeys", 1, "height")))).faults
    assert (fault.file, fault.line, loaded.line(fault.key)) == ("t.xlsx", 3, 2)


@pytest.mark.parametrize(
    "table",
    [
        "3500,-1000\n-1000,1000\n",
        "K in kN / mm\n3,5;-1\n-1;1\n",
        "MN/m,u1,u2\nu1,3.5,-1\nu2,-1,1\n",
        ",1,2\n1,3500,-1000\n2,-1000,1000\n",
    ],
)
def test_matrix_from_csv(table):
    assert source(MATRIX, {"t.csv": table}).project.structure.stiffness == ((3500, -1000), (-1000, 1000))


@pytest.mark.parametrize(
    "table",
    ["T (s),Sa (g)\n0,0.1\n0.5,0.2\n", "Site 4, soil B, ag = 0.1 g\nT [ms];Sa [cm/s²]\n0;98,1\n500;196,2\n"],
)
def test_spectrum_from_csv(table):
    assert source(SPECTRUM, {"t.csv": table}).project.rsa.spectrum.table == ((0, 0.981), (0.5, 1.962))


@pytest.mark.parametrize(
    ("text", "table", "line", "cause"),
    [
        (STOREYS, "height,mass\n3,40\n\n3,-1\n", 4, "negative"),
        (STOREYS, "height,mass\n3,5,40\n3,40\n", 2, "no name"),
        (STOREYS, "height;mass\n3;1.250\n3;40\n", 2, "thousands"),
        (STOREYS, 'height,mass\n3.5,"1,250"\n3,40\n', 2, "thousands"),
        (STOREYS, "height,weight\n3,40\n3,40\n", 1, "unknown column"),
        (STOREYS, "height,mass (kN)\n3,40\n", 2, "wrong unit"),
        (STOREYS, "Masses in kg\nheight,mass\n3,40\n3,40\n", 1, "states no unit"),
        (STOREYS, "height,mass\n3,40\n3,40\n6,80\n", 4, "sum of the others"),
        (STOREYS, "storey,height,mass\n1,3,40\nTotal,3,40\n", 3, "not a storey's number"),
        (STOREYS, "storey,height,mass\n1,3,40\n3,3,40\n", 3, "storey 3 follows storey 1"),
        (STOREYS, 'height,mass,note\n3,40,"a\n3,40,b\n', 2, "quote is not closed"),
        (MATRIX, "3,-1\n-2,1\n", 2, "not symmetric"),
        (MATRIX, "K x 10^3\n3,-1\n-1,1\n", 1, "multiplier"),
        (MATRIX, "K in t/cm\n3,-1\n-1,1\n", 1, "wrong unit"),
        (MATRIX, "u2,u1\n1,-1\n-1,3\n", 1, "bottom storey up"),
        (SPECTRUM, "f (Hz),Sa (g)\n1,0.1\n2,0.2\n", 1, "frequency"),
        (SPECTRUM, "T,Sd (m)\n1,0.1\n2,0.2\n", 1, "wrong unit"),
        (SPECTRUM, "T,Sa (g)\n1,0.1\n1,0.2\n", 3, "must increase"),
    ],
)
def test_a_fault_names_the_tables_line(text, table, line, cause):
    fault = next(fault for fault in faults(text, {"t.csv": table}) if fault.file == "t.csv")
    assert (fault.line, cause in fault.cause) == (line, True)


def test_the_unit_of_a_spectrum_is_never_guessed():
    assert "not stated" in faults(SPECTRUM, {"t.csv": "ag = 0.2 g\nT,Sa\n0,1\n1,2\n"})[0].cause
    text = changed(SPECTRUM, "t.csv", "t.csv, unit: m/s2")
    assert "states g, but" in faults(text, {"t.csv": "T,Sa (g)\n0,1\n1,2\n"})[0].cause


def national(text, files=None):
    values = source(text, files).project.national.values
    return {key: (parameter.value, parameter.origin) for key, parameter in values.items()}


def test_national_values_keep_their_origin():
    values = national(SPACE)
    assert values["beta"] == (0.1, "override")
    assert values["spectra.2.D.TC"] == (0.6, "set")
    assert values["zones.5.spectrum_type"] == (1, "set")
    assert values["spectra.1.C.S"] == (1.15, "recommended")
    assert values["low_seismicity.ag"] == (0.08, "recommended")
    assert len(national(SHEAR)) == 4 + 4 + 2 + 2 + 40 + 8 + 4 + 8 + 2


def test_own_national_set():
    text = SHEAR + "national: annex.yaml"
    assert national(text, {"annex.yaml": "nu: {II: 0.45}"})["nu.II"] == (0.45, "set")
    (fault,) = faults(text, {"annex.yaml": "name: A\nspectra:\n  1:\n    B: {TC: 0.1}"})
    assert (fault.file, fault.line, "0.15, 0.1 and 2 s" in fault.cause) == ("annex.yaml", 4, True)
    assert "no spectrum_type" in faults(text, {"annex.yaml": "zones: {a: {agR: 1}}"})[0].cause
    assert faults(SHEAR + "national: frence")[0].mend == "Did you mean 'france'?"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def test_a_project_loads_again_from_its_own_files(tmp_path):
    text = STOREYS + "project: {logo: č l.svg}\nreport: {css: a.css, templates: t/}\nrecords: {r: 'sub\\r.txt'}"
    files = {"t.csv": "height,mass,repeat\n3,1,2", "č l.svg": "<svg/>", "a.css": "", "t/a.j2": "a", "t/b.txt": ""}
    write(tmp_path, {"p.yaml": text, "sub/r.txt": "1", **files})
    first = load(tmp_path / "p.yaml")
    assert set(first.files) == {"t.csv", "č l.svg", "a.css", "t/a.j2", "sub\\r.txt"}
    assert (first.name, first.project.report.templates["a.j2"].name) == ("p.yaml", "t/a.j2")
    assert load_bytes(first.data, first.name, EmbeddedFiles(first.files)).project == first.project

    def hash_only(name):
        return EmbeddedFiles(first.files | {name: first.files[name].model_copy(update={"data": None})})

    assert load_bytes(first.data, "p", hash_only("sub\\r.txt")).project.records["r"].file.data is None
    with pytest.raises(InputError, match="only the hash"):
        load_bytes(first.data, "p", hash_only("a.css"))


@pytest.mark.parametrize(
    ("name", "message"), [("recrd.txt", "Did you mean 'record.txt'"), (".", "is a folder"), ("pipe", "not a regular")]
)
def test_files_that_cannot_be_read(tmp_path, name, message):
    write(tmp_path, {"p.yaml": SHEAR + f"records: {{r: {name}}}", "record.txt": ""})
    if name == "pipe":
        getattr(os, "mkfifo", lambda _: pytest.skip("no pipes here"))(tmp_path / name)
    with pytest.raises(InputError, match=rf"(?s)p\.yaml:4: records\.r\.file.*{message}"):
        load(tmp_path / "p.yaml")


STUDY = """\
format: 1
gravity: 10
models: {A: sub/a.yaml, B: b.yaml}
records: {r: {file: quake.txt, pga: 0.2 g}}
time_history: {one: {ground: {x: r}}}
"""


@pytest.fixture
def study(tmp_path):
    def loaded(text, b=CANTILEVER):
        write(tmp_path, {"s.yaml": text, "sub/a.yaml": SPACE, "b.yaml": b, "quake.txt": "1", "sub/quake.txt": "2"})
        return load_study(tmp_path / "s.yaml")

    return loaded


def test_a_study_and_its_models_have_their_own_files_and_gravity(study):
    loaded = study(STUDY)
    model = loaded.models["A"].project
    assert (loaded.records["r"].pga, loaded.records["r"].file.data) == (2, b"1")
    assert (model.records["real"].pga, model.records["real"].file.data) == (1.962, b"2")
    assert set(loaded.source.files) == {"sub/a.yaml", "b.yaml", "quake.txt"}
    assert loaded.source.line(("time_history", "one")) == 5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{x: r}", "{x: r, y: r}", "y does not apply to type cantilever"),
        ("file: quake.txt", "artificial: {}", "needs the `seismic` block"),
        ("ground: {x: r}", "force: {x: [1]}", "force does not apply to a study"),
        ("gravity: 10", "seismic: {agR: 1, ground: B, spectrum_type: 1, q: 2}", "unknown key 'q'"),
    ],
)
def test_faults_of_a_study(study, old, new, message):
    with pytest.raises(InputError, match=message):
        study(changed(STUDY, old, new))


def test_a_study_lists_its_models_faults_with_its_own(study):
    with pytest.raises(InputError, match=r"(?s)s\.yaml:5: .*unknown record.*b\.yaml:14: .*negative"):
        study(changed(STUDY, "x: r", "x: s"), changed(CANTILEVER, "mass: 40", "mass: -4"))
