"""The text of a model: dialects, units, code pages, names, and what is refused."""

import csv
import io
import random
import re

import pytest

from quakecalc import InputError
from quakecalc.importing.importer import import_model
from quakecalc.importing.sections import catalogue, shapes
from support.commands import quakecalc
from support.etabs_text import BAY, POST, SEISMIC, G, Imported, cantilever_period, model, write_model

STRONG, WEAK, SHEAR = 0.3 * 0.6**3 / 12, 0.6 * 0.3**3 / 12, 0.15
LINK = '  LINKASSIGN "K1" "L1" LINKPROP "Rubber"'


def refusal(folder, text, **options):
    with pytest.raises(InputError) as caught:
        import_model(write_model(folder, text), "m.yaml", **options)
    return caught.value.faults[0]


def line_of(text, part):
    return text[: text.index(part)].count("\n") + 1


@pytest.mark.parametrize(
    ("force", "length", "kN", "m"),
    [("N", "MM", 1e-3, 1e-3), ("KGF", "CM", G / 1000, 0.01), ("TON", "M", G, 1), ("KIP", "IN", 4.448221615, 0.0254)],
)
def test_version_9_in_any_units_gives_the_closed_form(tmp_path, force, length, kN, m):
    text = f"""$ PROGRAM INFORMATION
  PROGRAM "ETABS" VERSION "9.7.4"
  UNITS "{force}" "{length}"
  STORY "RF" HEIGHT {3 / m}
  STORY "BASE" ELEV {-1 / m}
  MATERIAL "CONC" M {2.5 / kN * m**4} W {24 / kN * m**3} TYPE "ISOTROPIC" E {30e6 / kN * m**2} U 0.2
  FRAMESECTION "C" MATERIAL "CONC" SHAPE "Rectangular" D {0.6 / m} B {0.3 / m}
  POINT "1" 0 0
  LINE "C1" COLUMN "1" "1" 1
  POINTASSIGN "1" "BASE" RESTRAINT "UX UY UZ RX RY RZ"
  LINEASSIGN "C1" "RF" SECTION "C" ANG 0 MESH "POINTSANDLINES"
  LOADCASE "DL" TYPE "DEAD" SELFWEIGHT 0
  POINTLOAD "1" "RF" TYPE "FORCE" LC "DL" FZ {-20 * G / kN}
  MASSOPTIONS GRAVITY {G / m} SOURCE "MASSANDLOADS" LATERALONLY "YES" STORYLEVELONLY "YES"
  MASSOPTIONS LOAD "DL" FACTOR 0.5
  END
"""
    mass = 10 + 2.5 * 0.18 * 1.5
    expected = [cantilever_period(mass, WEAK, SHEAR), cantilever_period(mass, STRONG, SHEAR)]
    assert Imported(tmp_path, text).results()["modes"]["period"] == pytest.approx(expected, rel=1e-4)


def test_decimal_commas_and_keys_without_a_space_before_them(tmp_path):
    odd = re.sub(r"(?<= \d)\.(?=\d+\s)", ",", model(BAY)).replace('"MEM" DIAPH', '"MEM"DIAPH')
    assert "D 0,6" in odd
    assert Imported(tmp_path / "a", odd).files == Imported(tmp_path / "b", model(BAY)).files


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("主要柱子功能", "cp950"),
        ("框架柱混凝土", "gbk"),
        ("Stub čelični", "cp1250"),
        ("Колона", "utf-8"),
        ("Στύλος", "utf-16"),
    ],
)
def test_names_are_read_in_their_code_page(tmp_path, name, page):
    found = Imported(tmp_path, model(POST, name=('"COL"', f'"{name}"')), page)
    assert list(found.project.sections) == [name]
    assert ("code_page" in found.account.approximated) == (not page.startswith("utf"))


def test_the_code_page_may_be_named(tmp_path):
    found = Imported(tmp_path, model(POST, name=('"COL"', '"ستون"')), "cp1256", encoding="cp1256")
    assert list(found.project.sections) == ["ستون"]
    assert "no code page" in refusal(tmp_path, model(POST), encoding="klingon").cause


@pytest.mark.parametrize(
    "name",
    ["NO", "010", "1e5", "null", "~", "=1+1", "-A", "@x", "a: b # c", "{x}, [y]", "a;b|c", "<b>&", "*a", "1,5", "!t"],
)
def test_names_stay_text(tmp_path, name):
    quoted = f'"{name}"'
    text = model(BAY, a=('"COL"', quoted), b=('"C"', quoted), c=('"Dead"  TYPE', f"{quoted} TYPE"), d=('"F1"', quoted))
    text = text.replace('LC "Dead"', f"LC {quoted}").replace('"Dead"  1', f"{quoted} 1").replace('"B1"', quoted)
    found = Imported(tmp_path, text)
    assert name in found.project.sections and list(found.project.materials) == list(found.typed["materials"]) == [name]
    assert found.frame.members["C1@L1"].section == found.frame.slabs[0].name == name
    assert set(found.line_loads()) <= set(found.frame.members) | set(found.frame.nodes)
    for file, data in found.files.items():
        cells = [cell for row in csv.reader(io.StringIO(data.decode("utf-8-sig"))) for cell in row]
        assert file == "m.yaml" or not [cell for cell in cells if re.match(r"[=+@]|-\D", cell)]


def test_a_quote_in_a_name(tmp_path):
    assert list(Imported(tmp_path, model(POST, name=('"COL"', '"24"" x 12\'"'))).project.sections) == ["24″ x 12′"]


def test_no_user_path_or_log_is_copied(tmp_path):
    spectrum = '  FUNCTION "S" FUNCTYPE "SPECTRUM" FILE "C:\\Users\\jsmith\\s.txt"\n  RSCASE "X" FUNC1 "S" SF1 1'
    found = Imported(tmp_path, model(BAY, spectrum))
    assert "spectrum" in found.account.left_out
    for data in found.files.values():
        assert not re.search(f"smith|secret|Users|{re.escape(tmp_path.name)}", data.decode(), re.IGNORECASE)


def test_a_file_cut_off_anywhere_is_refused(tmp_path):
    text = model(BAY)
    for end in random.Random(1).sample(range(200, text.index("$ LOG")), 25):
        fault = refusal(tmp_path, text[:end])
        assert "cut off" in fault.cause and "Export" in fault.mend


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\x08\x00\x00\x00ETABS", "binary"),
        ('TABLE:  "PROGRAM CONTROL"\n ProgramName=SAP2000', "SAP2000"),
        ('PROGRAM "SAFE" VERSION "16"\nEND', "SAFE"),
        ("", "not an ETABS"),
    ],
)
def test_other_files_are_told_what_to_export(tmp_path, text, cause):
    fault = refusal(tmp_path, text)
    assert cause in fault.cause and ".e2k" in fault.mend and fault.file.endswith("m.e2k")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"KN"  "M"', '"STONE"  "M"', "units"),
        ("D 0.6", "D 0.6x", "expected a number"),
        ("D 0.6", "D nan", "expected a number"),
        ('LINEASSIGN "C1" "L1"', 'LINEASSIGN "C1" "L9"', "no storey"),
        ('LINEASSIGN "C1" "L1"', 'LINEASSIGN "C9" "L1"', "no line"),
        ('LINEASSIGN "C1" "L1"', 'LINEASSIGN "C1" "Base"', "below the base"),
        ('LC "Dead"', 'LC "Snow"', "no load pattern"),
    ],
)
def test_a_fault_has_its_line(tmp_path, old, new, cause):
    text = model(POST, change=(old, new))
    fault = refusal(tmp_path, text)
    assert cause in fault.cause and fault.line == line_of(text, new)


@pytest.mark.slow
def test_damaged_models_are_imported_or_refused_but_never_crash(tmp_path):
    rng, lines, outcomes = random.Random(2), model(BAY).split("\n"), set()
    for _ in range(60):
        k = rng.randrange(2, len(lines) - 8)
        words = lines[k].split()
        words[rng.randrange(len(words))] = rng.choice(["", "0", "-1", "1e9", '""', '"1"', "X"])
        try:
            import_model(write_model(tmp_path, "\n".join([*lines[:k], " ".join(words), *lines[k + 1 :]])), "m.yaml")
            outcomes.add("imported")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"imported", "refused"}


@pytest.mark.parametrize(
    ("more", "name", "topic"),
    [
        (LINK, "K1", "links"),
        ('  LINE "K2" LINE "1" "3" 1\n  LINEASSIGN "K2" "L1" LINKPROP "Damper"', "K2", "links"),
        ('  LINE "D" BRACE "1" "2" 1\n  LINEASSIGN "D" "L1" SECTION "Mystery"', "Mystery", "unknown_section"),
        ('  LINEASSIGN "B1" "L1" M3ISPRING 500', "M3ISPRING", "unknown_stiffness"),
        ('  AREATHICKNESSOVERWRITE "F1" "L1" 0.3', "AREATHICKNESS", "unknown_stiffness"),
    ],
)
def test_what_is_stiff_or_heavy_is_refused_by_name_and_line(tmp_path, more, name, topic):
    text = model(BAY, more)
    fault = refusal(tmp_path, text)
    assert name in fault.cause and "--partial" in fault.mend and fault.line == line_of(text, more.split("\n")[-1])
    assert Imported(tmp_path, text, partial=True).account.left_out[topic].line == fault.line


def test_no_check_passes_on_a_partial_import(tmp_path):
    def statuses(found):
        return {verdict["status"] for verdict in found.results(SEISMIC)["verdicts"].values()}

    assert "pass" in statuses(Imported(tmp_path / "whole", model(BAY)))
    assert "pass" not in statuses(Imported(tmp_path / "partial", model(BAY, LINK), partial=True))


def test_an_unknown_keyword_is_listed(tmp_path):
    found = Imported(tmp_path, model(POST, '  WARPDRIVE "x" 1', '  LINEASSIGN "C1" "L1" GLITTER 3'))
    assert set(found.account.left_out["not_understood"].names) == {"WARPDRIVE", "C1@L1 (GLITTER)"}


def test_the_command_prints_its_account_and_never_overwrites(tmp_path):
    path, out = write_model(tmp_path, model(BAY)), tmp_path / "job" / "p.yaml"
    done = quakecalc("import", path, "--out", out)
    assert done.status == 0 and re.search(r"8  Columns, beams", done.out) and "`seismic` block" in done.out
    assert "\n# seismic:" in out.read_text("utf-8")
    for kept in ("p.yaml", "p-loads.csv"):
        for file in out.parent.iterdir():
            file.unlink()
        (out.parent / kept).write_text("mine")
        again = quakecalc("import", path, "--out", out)
        assert again.status == 2 and "never overwrites" in again.err
        assert [(file.name, file.read_text()) for file in out.parent.iterdir()] == [(kept, "mine")]


def test_steel_by_name():
    """AISC Steel Construction Manual, Table 1-1: W24X55 has A = 16.2 in2, Ix = 1350 in4, Iy = 29.1 in4."""
    inch, found = catalogue.INCH, catalogue.by_name("w24x55")
    assert found.properties[:3] == pytest.approx([16.2 * inch**2, 1350 * inch**4, 29.1 * inch**4])
    assert catalogue.by_name("W610X82") == found
    assert catalogue.by_name("HE300B").project_keys == (("profile", "HEB300"),)
    assert catalogue.by_name("HSS5-1/2X4X1/4")[:2] == pytest.approx([5.5 * inch, 4 * inch])
    assert pytest.approx(2 * 0.2 * 0.013 + 0.374 * 0.008) == catalogue.by_name("H400×200×8×13").properties.A
    assert catalogue.by_name("W24X56") is catalogue.by_name("HSS1X1X1/0") is None


def test_the_table_of_w_shapes_agrees_with_their_plates():
    rolled = [name for name in catalogue._american() if name.startswith("W")]
    assert len(rolled) > 500
    for row in csv.DictReader(io.StringIO(catalogue.files(catalogue.__package__).joinpath("american.csv").read_text())):
        if row["name"].startswith("W"):
            plates = shapes.i_shape(*(float(row[f"{key} (in)"]) for key in ("h", "b", "tw", "tf"))).properties
            assert plates[:3] == pytest.approx([float(row[k]) for k in ("A (in2)", "Iy (in4)", "Iz (in4)")], rel=0.05)


def test_a_table_gives_the_sections_that_are_only_named(tmp_path):
    text = model(POST, named=('SHAPE "Concrete Rectangular"  D 0.6 B 0.3', 'SHAPE "UC305"'))
    assert "--sections" in refusal(tmp_path, text).mend
    table = tmp_path / "sections.csv"
    table.write_text("name,h (mm),b (mm),A (cm2),Iy (cm4),Iz (cm4),J (cm4)\nUC 305,308,305,123,22200,7310,91\n")
    section = Imported(tmp_path, text, sections=table).project.sections["COL"]
    assert (section.A, section.Iy, section.Iz) == pytest.approx((0.0123, 2.22e-4, 7.31e-5))
    table.write_text(table.read_text().replace("A (cm2)", "A"))
    fault = refusal(tmp_path, text, sections=table)
    assert "no unit" in fault.cause and (fault.file, fault.line) == (str(table), 2)


@pytest.mark.parametrize(
    ("shape", "area", "Iy"),
    [
        ('"General" D 0.4 B 0.2 AREA 0.05 I33 2E-3 I22 1E-3 TORSION 1E-4', 0.05, 2e-3),
        (
            '"Concrete Tee" D 0.6 B 0.8 TF 0.2 TW 0.2',
            0.24,
            0.8 * 0.2**3 / 12 + 0.2 * 0.4**3 / 12 + 0.16 * 0.01 + 0.08 * 0.04,
        ),
        ('"Steel Tube" D 0.4 B 0.2 TF 0.02 TW 0.01', 0.08 - 0.36 * 0.18, (0.2 * 0.4**3 - 0.18 * 0.36**3) / 12),
        ('"Filled Steel Tube" D 0.4 B 0.2 TF 0.02 TW 0.01 FILLMATERIAL "C"', 0.08, 0.2 * 0.4**3 / 12),
        (
            '"Concrete Encasement Rectangle" D 0.6 B 0.3 EMBEDDEDSECTION "S" ENCASEMENTMATERIAL "C"\n'
            '  MATERIAL "St" E 2.1E8\n'
            '  FRAMESECTION "S" MATERIAL "St" SHAPE "Steel Plate" D 0.3 B 0.02',
            0.18 + 6 * 0.006,
            STRONG + 6 * 0.02 * 0.3**3 / 12,
        ),
        ('"SD Section"\n  SDSECTION "COL" SHAPE 1 SHAPETYPE "RECTANGLE" D 0.6 B 0.3 XC 1 YC 2', 0.18, STRONG),
    ],
)
def test_shapes_against_closed_forms(tmp_path, shape, area, Iy):
    found = Imported(tmp_path, model(POST, shape=('"Concrete Rectangular"  D 0.6 B 0.3', shape))).project.sections[
        "COL"
    ]
    assert (found.A, found.Iy) == pytest.approx((area, Iy), rel=1e-5)
