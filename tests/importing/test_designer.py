"""Spectra, the files beside a model, the page beside the designer's model, and the real models."""

import json
import math

import pytest

from quakecalc import InputError, analyse
from quakecalc.importing.importer import import_model, save
from support import SHARED
from support.commands import quakecalc
from support.etabs_text import BAY, POST, SEISMIC, G, Imported, cantilever_period, model

PERIODS = [cantilever_period(10, inertia, 0.15) for inertia in (0.6 * 0.3**3 / 12, 0.3 * 0.6**3 / 12)]
CASE = '  LOADCASE "EX" TYPE "Response Spectrum"\n  LOADCASE "EX" ACCEL "U1" FUNC "S" SF {}'
FLAT = '  FUNCTION "S" FUNCTYPE "SPECTRUM" SPECTYPE "USER"\n  FUNCTION "S" TIMEVAL "0 0.3 1 0.3"'
EUROCODE = (
    '  FUNCTION "S" FUNCTYPE "SPECTRUM" SPECTYPE "EUROCODE8 2004" AG 0.2 SPECTRUMTYPE 1 GROUNDTYPE "B" S 1.2 TB 0.15 '
    "TC 0.5 TD 2 BETA 0.2 Q 3"
)
LOG = """\
 ETABS Ultimate 64-bit 19.1.0 Build 2420
 File: m.LOG
 B E G I N   A N A L Y S I S                                2020/01/02  10:00:05
    WITH RESTRAINTS                        =           1
 NUMBER OF FRAME/TENDON ELEMENTS           =           1
 E I G E N   M O D A L   A N A L Y S I S
 USING STIFFNESS AT ZERO (UNSTRESSED) INITIAL CONDITIONS
 Found mode      1 of      1:  EV= 1.0000000E+00, f=    1.000000, T=    9.000000
""" + "".join(
    f" Found mode      {n} of      2:  EV= 1.0E+00, f= 1.0, T=    {T:.6f}\n" for n, T in enumerate(PERIODS, 1)
)
OUT = """\
 1, CONSTR = RIGID, DOF = U1 U2 R3
                     TRANSLATIONAL MASS AND MASS MOMENTS OF INERTIA
                  U1          U2          U3
           {0:.6f}   {0:.6f}     .000000
                     CENTER OF MASS
  GLOBAL          U1          U2          U3
     X         3.000       3.000       3.000
     Z      {1:.3f}    {1:.3f}    {1:.3f}
"""
SHEAR = """\
format: 1
storeys: [{height: 4, mass: 50}]
structure: {type: shear, stiffness: [5000]}
"""
REAL = json.loads((SHARED / "etabs" / "index.json").read_text()) if (SHARED / "etabs").is_dir() else []


def typed(folder, text):
    (folder / "p.yaml").write_text(SHEAR + text, "utf-8")
    return analyse(folder / "p.yaml")


def test_the_models_spectrum_is_used_with_its_factor_and_no_action_is_invented(tmp_path):
    found = Imported(tmp_path, model(POST, FLAT, CASE.format(1.5 * G)))
    assert found.project.seismic is None and found.account.review["scale_factor"].names == ("EX: 1.5 g",)
    assert found.results()["rsa"]["x"]["cqc"]["shear_x"][0] == pytest.approx(10 * 0.45 * G, rel=1e-5)


def test_a_spectrum_file_is_looked_for_beside_the_model_only(tmp_path):
    (tmp_path / "Site.TXT").write_text("T Sa\n0,0 2,5\n4,0 2,5\n")
    for k, path in enumerate(("D:\\job\\site.txt", "../Site.TXT", str(tmp_path / "Site.TXT"))):
        text = model(POST, f'  FUNCTION "S" FUNCTYPE "SPECTRUM" FILE "{path}" HEADERLINES 1', CASE.format(1))
        elsewhere = Imported(tmp_path / str(k), text)
        assert elsewhere.project.rsa is None and elsewhere.account.left_out["spectrum"].names == ("S",)
    assert Imported(tmp_path, text).project.rsa.spectrum.table[:2] == ((0, 2.5), (4, 2.5))


@pytest.mark.parametrize(("scale", "status"), [(1, "pass"), (0.8, "fail")])
def test_a_eurocode_function_gives_the_action_and_is_held_against_it(tmp_path, scale, status):
    found = Imported(tmp_path, model(POST, EUROCODE, CASE.format(scale * G)))
    seismic, results = found.project.seismic, found.results()
    assert (seismic.agR, seismic.ground, seismic.q["x"]) == (pytest.approx(0.2 * G), "B", 3)
    compared = results["designer"]["spectra"]["x"]
    assert compared["theirs"] == pytest.approx([scale * ours for ours in compared["ours"]], rel=2e-3)
    assert results["verdicts"]["designer.spectrum"]["status"] == status


def test_the_last_periods_of_the_log_are_compared(tmp_path):
    (tmp_path / "m.log").write_text(LOG)
    results = Imported(tmp_path, model(POST)).results()
    assert [found["difference"] for found in results["designer"]["values"].values()] == pytest.approx([0, 0], abs=1e-5)
    assert results["verdicts"]["designer.results"]["status"] == "pass"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("19.1.0", "18.0.2"),
        ("m.LOG", "other.LOG"),
        ("ELEMENTS           =           1", "ELEMENTS           =         400"),
        ("RESTRAINTS                        =           1", "RESTRAINTS = 0"),
        ("AT ZERO", "AT THE END"),
    ],
)
def test_a_log_of_another_model_is_warned_of_and_cannot_pass(tmp_path, old, new):
    (tmp_path / "m.LOG").write_text(LOG.replace(old, new))
    results = Imported(tmp_path, model(POST)).results()
    assert any("may not belong" in warning for warning in results["warnings"])
    assert results["verdicts"]["designer.results"]["status"] == "not checked"


def test_a_log_from_before_the_last_save(tmp_path):
    (tmp_path / "m.LOG").write_text(LOG)
    for saved, stale in (("1/2/2020 10:00:00", False), ("1/2/2020 3:00:00 PM", True), ("25.03.2020 09:00:00", True)):
        (tmp_path / "m.$et").write_text(model(POST, date=("1/2/2020 10:00:00", saved)))
        assert ("foreign_log" in import_model(tmp_path / "m.$et", "m.yaml").account.review) == stale


@pytest.mark.parametrize(
    ("mass", "level", "read"), [(12.2, 3, True), (12.2, 3000, True), (12.2, 7, False), (900, 3, False)]
)
def test_masses_of_the_out_file_are_taken_only_in_units_that_fit(tmp_path, mass, level, read):
    (tmp_path / "m.OUT").write_text(OUT.format(mass, level))
    found = Imported(tmp_path, model(BAY))
    assert ("results" not in found.account.left_out) == read
    expected = {"theirs": 12.2, "ours": 120 / G, "difference": 120 / G / 12.2 - 1}
    assert found.results()["designer"]["values"] == (
        {"diaphragm_masses.1": pytest.approx(expected, rel=1e-2)} if read else {}
    )


@pytest.mark.parametrize(("elements", "lost"), [(None, False), (4, True), (9, False)])
def test_a_slab_that_etabs_cannot_mesh_is_left_out_only_if_its_log_lacks_it(tmp_path, elements, lost):
    more = """\
  POINT "5" 8 0\n  POINT "6" 9 2\n  POINT "7" 8 4\n  AREA "F2" FLOOR 5 "2" "5" "6" "7" "3" 0 0 0 0 0
  AREAASSIGN "F1" "L1" OBJMESHTYPE "MESHN1XN2" MESHFLOORN1 2 MESHFLOORN2 2
  AREAASSIGN "F2" "L1" SECTION "MEM" DIAPH "D1" OBJMESHTYPE "MESHN1XN2" MESHFLOORN1 2 MESHFLOORN2 2"""
    if elements:
        (tmp_path / "m.LOG").write_text(f" NUMBER OF SHELL ELEMENTS = {elements}\n")
    found = Imported(tmp_path, model(BAY, more))
    assert found.account.review["cannot_mesh"].names == ("F2@L1",)
    assert ("lost_slabs" in found.account.left_out, len(found.frame.slabs)) == (lost, 2 - lost)


def test_typed_values_from_any_program_against_the_tolerance(tmp_path):
    """One oscillator: ω = 10 rad/s, V = m Sa and d = Sa / ω²."""
    block = (
        "rsa: {spectrum: {table: [[0, 2], [4, 2]], unit: m/s2}}\ndesigner: "
        "{periods: [0.65], mass: 50000 kg, masses: [51], "
        "base_shear: {x: 0.1 MN}, drifts: {x: [20 mm]}, drift_ratios: {x: [0.5 %]}, tolerance: TOL}"
    )
    results = typed(tmp_path, block.replace("TOL", "4 %"))
    ours = {key: found["ours"] for key, found in results["designer"]["values"].items()}
    expected = {"periods.1": math.pi / 5, "mass": 50, "masses.1": 50, "base_shear.x": 100, "drifts.x.1": 0.02}
    assert ours == pytest.approx(expected | {"drift_ratios.x.1": 0.005})
    assert results["verdicts"]["designer.results"]["status"] == "pass"
    verdict = typed(tmp_path, block.replace("TOL", "3 %"))["verdicts"]["designer.results"]
    assert verdict["status"] == "fail" and "Period of mode 1 differs by -3.34 %" in verdict["remark"]


@pytest.mark.parametrize("block", ["{}", "{periods: [0.63, 0.2]}", "{periods: [0.63], base_shear: {x: 100}}"])
def test_what_cannot_be_compared_does_not_pass(tmp_path, block):
    assert typed(tmp_path, f"designer: {block}")["verdicts"]["designer.results"]["status"] == "not checked"


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ("{masses: [1, 2]}", "2 entries for 1"),
        ("{base_shear: {y: 5}}", "no direction y"),
        ("{periods: [1, 2]}", "fall"),
    ],
)
def test_values_that_do_not_fit_are_refused(tmp_path, block, cause):
    with pytest.raises(InputError, match=f"p.yaml:4: .*{cause}"):
        typed(tmp_path, f"designer: {block}")


def test_missing_mass_takes_from_the_margin_of_a_check(tmp_path):
    def drift(review):
        text = SEISMIC + f"imported: {{program: X, review: {review}}}"
        return typed(tmp_path, text)["verdicts"]["drift.x"]

    use = drift("{}")["utilisation"]
    assert drift(f"{{mass_missing: {{understates: {0.9 / use}}}}}")["status"] == "pass"
    assert drift(f"{{mass_missing: {{understates: {1.1 / use}}}}}")["status"] == "not checked"


@pytest.mark.slow
def test_the_report_has_the_page_and_names_stay_text(tmp_path):
    (tmp_path / "m.LOG").write_text(LOG)
    found = Imported(tmp_path, model(POST, EUROCODE, CASE.format(G), name=('"COL"', '"=<i>$x$"')))
    assert quakecalc("build", found.path, "--out", tmp_path / "r", "--no-pdf", "--cores", 1).status == 0
    page = (tmp_path / "r" / "report.html").read_text("utf-8")
    assert "Comparison with the designer" in page and "=&lt;i&gt;$x$" in page and "<i>$x$" not in page
    assert ",=<i>" not in (tmp_path / "r" / "tables" / "import-review.csv").read_text("utf-8")
    assert "m.yaml" in quakecalc("explain", tmp_path / "r", "designer.difference").out


@pytest.mark.slow
@pytest.mark.parametrize("entry", [e for e in REAL if e.keys() & {"periods", "base_shear"}], ids=lambda e: e["file"])
def test_real_models_against_etabs(tmp_path, entry):
    path = SHARED / "etabs" / entry["file"]
    if entry.get("may_refuse"):
        with pytest.raises(InputError, match="above the top storey"):
            import_model(path, "m.yaml")
        return
    files = dict(import_model(path, "m.yaml").files)
    files["m.yaml"] = files["m.yaml"].replace(b"  base_level:", b"  mesh_check: false\n  base_level:")
    save(files, tmp_path)
    results, periods = analyse(tmp_path / "m.yaml"), entry.get("periods", [])
    assert results["modes"]["period"][: len(periods)] == pytest.approx(periods, rel=0.01)
    assert "foreign_log" not in results["imported"]["review"]
    if "base_shear" in entry:
        assert results["rsa"]["x"]["cqc"]["shear_x"][0] == pytest.approx(entry["base_shear"], rel=0.001)
