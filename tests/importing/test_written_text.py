"""The code pages of names, and that the reader takes whatever the import writes."""

import csv
import io
import re
import shutil

import pytest

from quakecalc import analyse
from quakecalc.importing.etabs.decoding import decode_model
from quakecalc.importing.importer import import_model, save
from quakecalc.project.loading import load
from support import ROOT
from support.etabs_text import BAY, Imported, model

SMALL = ROOT / "tests" / "etabs-small"
NAMES = {
    "cp1250": [
        "Piętro 1",
        "Słup",
        "Ściana",
        "Grindă",
        "Stâlp|Planşeu",
        "Fundaţie",
        "Ploča",
        "Střecha|Zatížení",
        "Tető",
    ],
    "cp1252": ["Stütze", "Sótano|Diseño", "Fundação|Térreo", "1º Piso", "Poutre 2ème", "Più", "Søjle", "Ø20", "kN/m²"],
    "cp1254": ["Kiriş", "Döşeme|Çatı"],
    "cp1251": ["Этаж", "Колона|Греда"],
    "cp1253": ["Πλάκα", "Στύλος|Δοκός"],
    "cp1256": ["ستون|طبقه"],
    "cp950": ["樓板", "一樓|大梁"],
    "gbk": ["楼板|剪力墙"],
    "cp932": ["鉄筋コンクリート|柱"],
    "cp949": ["기둥|슬래브|콘크리트"],
}


@pytest.mark.parametrize("page", NAMES)
def test_a_few_words_show_the_code_page(page):
    for names in NAMES[page]:
        text = "".join(f'  STORY "{name}" HEIGHT 3\r\n' for name in names.split("|"))
        assert decode_model(text.encode(page), None) == (text, page)


def test_polish_names_and_the_account_of_their_page():
    found = import_model(SMALL / "polish-names.e2k", "m.yaml")
    project = found.files["m.yaml"].decode()
    assert all(name in project for name in ("Piętro 3", "Słup żelbetowy", "Ciężar własny"))
    assert re.search(r"--encoding\.\n +code_page: .*cp1250", project)


@pytest.mark.parametrize("file_name", ["Widmo odpowiedzi łąka.txt", "Widmo odpowiedzi ³¹ka.txt"])
def test_a_spectrum_file_with_a_polish_name_is_found(tmp_path, file_name):
    shutil.copy(SMALL / "polish-spectrum-file.e2k", tmp_path)
    shutil.copy(next(SMALL.glob("Widmo*")), tmp_path / file_name)
    save(import_model(tmp_path / "polish-spectrum-file.e2k", "m.yaml").files, tmp_path)
    assert analyse(tmp_path / "m.yaml")["rsa"]["x"]["cqc"]["shear_x"][0] == pytest.approx(530.4, rel=1e-3)


def test_a_modulus_with_three_decimals_is_not_ambiguous(tmp_path):
    save(import_model(SMALL / "soft-material.e2k", "m.yaml").files, tmp_path)
    assert pytest.approx(210673) == load(tmp_path / "m.yaml").project.materials["SOFT"].E


@pytest.mark.parametrize(
    "shape",
    [
        '"Steel Pipe" D 2 T 0.001',
        '"Steel Tube" D 2 B 2 TF 0.001 TW 0.001',
        '"Steel I/Wide Flange" D 2 B 0.3 TF 0.001 TW 0.001',
        '"Rectangular" D 0.6 B 0.3 A2MOD 1E9',
        '"HD400X1299"',
        '"SHCF100X100X12"',
    ],
)
def test_an_unusual_section_is_written_so_that_it_is_read(tmp_path, shape):
    assert (
        "COL" in Imported(tmp_path, model(BAY, shape=('"Concrete Rectangular"  D 0.6 B 0.3', shape))).project.sections
    )


def saved_by_a_spreadsheet(data):
    """As in a country with decimal commas: semicolons, shortest numbers, and its own words for true and false."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=";")
    for row in csv.reader(io.StringIO(data.decode("utf-8-sig"))):
        cells = []
        for cell in row:
            assert not re.fullmatch(r"[-\d.e+]+ \w\S*", cell), "a unit stands in a cell"
            if re.fullmatch(r"-?[\d.]+(e[-+]\d+)?", cell):
                cell = f"{float(cell):.10G}".replace(".", ",")
            cells.append({"true": "PRAWDA", "false": "FAŁSZ"}.get(cell, cell))
        writer.writerow(cells)
    return stream.getvalue().encode("cp1250")


def test_tables_that_a_spreadsheet_saved_again_give_the_same_results(tmp_path):
    """Every decimal coordinate here could be read as thousands, and a section's name could be read as a number."""
    more = '  LINELOAD "B1" "L1" TYPE "UNIFF" DIR "GRAV" LC "Dead" FVAL 12.345\n'
    more += '  POINTLOAD "1" "L1" TYPE "FORCE" LC "Live" FZ -2500.5\n  LINEASSIGN "B1" "L1" RIGIDZONE 1'
    text = model(BAY.replace('" 6 ', '" 6.125 '), more, name=('"BM"', '"0.50"'))
    found = Imported(tmp_path, text)
    before = found.results()
    for name, data in found.files.items():
        if name.endswith(".csv"):
            (found.path.parent / name).write_bytes(saved_by_a_spreadsheet(data))
    after = analyse(found.path)
    assert after["modes"]["period"] == pytest.approx(before["modes"]["period"], rel=1e-9)
    assert after["mass"]["storeys"] == pytest.approx(before["mass"]["storeys"], rel=1e-9)


def test_a_narrow_part_of_a_slab_that_closes_up_is_no_gap(tmp_path):
    """The slab has a spike 1.9 m long and 2 mm wide, and one edge 10 mm from its beam."""
    (tmp_path / "p.yaml").write_text(
        """\
format: 1
materials: {c: {class: C30/37}}
sections: {s: {material: c, b: 0.4, h: 0.4, cracked: true}}
storeys: [{height: 3}]
structure:
  type: frame3d
  grid: {x: [0, 6], y: [0, 5], columns: s, beams: s}
  slabs:
    - {outline: [[0, 0], [6, 0], [6, 2], [7.9, 2.001], [6, 2.002], [6, 4.99], [0, 4.99]], material: c, thickness: 0.2,
       loads: {permanent: 5}}
"""
    )
    gaps = [re.search(r"up to ([\d.]+) mm", warning) for warning in analyse(tmp_path / "p.yaml")["warnings"]]
    assert [float(gap[1]) for gap in gaps if gap] == [10]
