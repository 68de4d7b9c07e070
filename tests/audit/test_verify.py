"""`verify` passes what quakecalc issued, and names what was edited afterwards."""

import base64
import re
import sys
from functools import cache

import pytest
from pypdf.annotations import FreeText

from quakecalc.audit import printed
from quakecalc.audit.issued import from_pdf
from quakecalc.project.study import load_study
from quakecalc.report.dossier import study_dossier
from quakecalc.report.language import available
from quakecalc.report.pdf.writing import lay_out
from support import reports
from support.commands import BARE, PROJECT, RECORD, quakecalc
from support.reports import dossier_of, pdf_of, with_attachment, with_json, with_matching_manifest, with_number

PERIOD = "0.4267"  # 2 π √(41.5 / 9000)
WITH_RECORD = BARE + "records:" + PROJECT.partition("records:")[2]
read_pages = cache(printed.read_pages)


@pytest.fixture
def verify(tmp_path, monkeypatch):
    monkeypatch.setattr("quakecalc.report.composition.write_pdf", reports.write_pdf)
    monkeypatch.setattr("quakecalc.audit.verification.read_pages", read_pages)
    monkeypatch.setenv("QUAKECALC_TRACEBACK", "1")

    def run(data, *more):
        (tmp_path / "report.pdf").write_bytes(data)
        return quakecalc("verify", tmp_path / "report.pdf", *more)

    return run


@pytest.fixture(scope="module")
def report():
    return pdf_of(dossier_of(BARE))


@pytest.fixture(scope="module")
def older():
    """As another version might have made it: other hashes, other words, and so other line and page breaks."""
    dossier = dossier_of(BARE)
    dossier.manifest.update(fingerprint="0123456789ab", versions=dossier.manifest["versions"] | {"code": "f" * 20})
    return pdf_of(dossier, lambda html: html.replace("Total mass of the storeys", "The sum of all the masses " * 30))


def faults(outcome):
    assert outcome.status == 1 and "NOT VERIFIED" in outcome.out, outcome
    return "\n".join(line for line in outcome.out.splitlines() if line.startswith("MISMATCH"))


def test_a_report_verifies_even_when_saved_by_another_program(verify, report):
    done = verify(reports.saved(reports.opened(report)))
    assert done.status == 0 and "text and drawing of all" in done.out and "\nVerified:" in done.out


def test_an_edited_number_is_named_with_its_page(verify, report):
    edited, page = with_number(report, PERIOD, "0.4867")
    assert re.search(f"page {page}.*'0.4867' is printed; the calculation gives '{PERIOD}'", faults(verify(edited)))


def test_a_shape_or_an_annotation_laid_over_a_page_is_named(verify, report):
    writer = reports.opened(reports.with_drawing(report, 2, lambda old: old + b"\nq 1 1 1 rg 50 90 500 200 re f Q"))
    writer.add_annotation(0, FreeText(text="Approved", rect=(50, 550, 200, 650)))
    found = faults(verify(reports.saved(writer)))
    assert "page 2 is drawn differently" in found and "page 1 has an annotation (FreeText)" in found


def test_an_edited_or_added_attachment_is_named(verify, report):
    writer = reports.opened(with_attachment(report, "results.json", lambda old: old[:200]))
    writer.add_attachment("loads.txt", b"none")
    found = faults(verify(reports.saved(writer)))
    assert "attachment results.json was changed" in found and "attachment loads.txt was added" in found


@pytest.mark.parametrize(
    ("name", "old", "new", "named"),
    [
        ("results.json", b'"period":[0.42', b'"period":[0.52', "results.json: modes.period[1] is 0.52"),
        ("steps.json", b'"printed":"0.4267"', b'"printed":"0.4867"', "steps.json: steps.modes.period#0.printed"),
        ("project.yaml", b"41.5", b"45.1", "results.json: mass.storeys[1] is 41.5"),
    ],
)
def test_an_edited_attachment_is_caught_though_the_manifest_matches(verify, report, name, old, new, named):
    edited = with_matching_manifest(with_attachment(report, name, lambda data: data.replace(old, new)))
    assert named in faults(verify(edited))


def test_an_edited_version_does_not_excuse_an_edited_page(verify, report):
    edited, page = with_number(report, PERIOD, "0.4867")
    edited, _ = with_number(edited, "lumped", "dumped")
    edited = with_json(edited, "manifest.json", lambda manifest: manifest["versions"].update(babel="2.0.1"))
    found = faults(verify(edited))
    assert re.search(f"page {page}.*'0.4867'", found) and "'dumped'" in found
    assert "babel 2.0.1 is not the one on the pages" in found


def test_across_versions_the_tolerance_and_what_was_not_compared_are_stated(verify, older):
    done = verify(older)
    assert done.status == 0 and "Verified in part" in done.out, done.out
    assert re.search("not compared +the wording of pages", done.out) and "steps as printed" in done.out

    def scaled(factor):
        def change(results):
            results["modes"]["period"][0] *= factor

        return verify(with_matching_manifest(with_json(older, "results.json", change))).out

    assert "results.json, within a relative tolerance of 1e-06" in scaled(1 + 1e-7)
    assert "attachment results.json: modes.period[1]" in scaled(1 + 1e-5)


def test_across_versions_an_edited_table_or_step_is_caught(verify, older):
    edited, first = with_number(older, PERIOD, "0.4867")  # among the key results
    edited, second = with_number(edited, "14.726", "14.276")  # ω, in its step
    found = faults(verify(edited))
    assert re.search(f"page {first}.*'0.4867'", found)
    assert re.search(rf"page {second}, step [\d.]+: its result 14.726 is not printed", found)


def test_a_withheld_record_limits_what_is_verified_until_it_is_supplied(verify, tmp_path):
    report = pdf_of(dossier_of(WITH_RECORD.replace("unit:", "embed: false, unit:")))
    assert RECORD.encode() not in from_pdf(report, "").files.values()
    partly = verify(report)
    assert partly.status == 0 and "Verified in part" in partly.out, partly.out
    assert re.search("not compared .*time_history quake.*kick.txt", partly.out)
    assert "0.4867" in faults(verify(with_number(report, PERIOD, "0.4867")[0]))
    (tmp_path / "mine.txt").write_text(RECORD)
    assert "\nVerified:" in verify(report, "--record", tmp_path / "mine.txt").out
    (tmp_path / "mine.txt").write_text(RECORD + "0\n")
    assert verify(report, "--record", tmp_path / "mine.txt").status == 2


def test_a_variant_in_another_language_with_an_extract_of_its_previous_revision_verifies(verify):
    text = BARE.replace("A}", "B, previous: a.pdf}") + "sweep: {storeys.1.mass: [40, 50]}\n"
    text += "records: {kick: {file: kick.txt, unit: m/s2, dt: 0.02, embed: false}}\n"
    previous = reports.carrier(reports.composed(dossier_of(WITH_RECORD)).attachments)
    done = verify(pdf_of(dossier_of(text, {"a.pdf": previous}, {"storeys.1.mass": "50"}, available()[-1])))
    assert done.status == 0 and "only an extract" in done.out, done.out


def test_a_study_verifies_without_its_folder(verify, tmp_path):
    folder = tmp_path / "study"
    for name in ("a", "b"):
        (folder / name).mkdir(parents=True)
        (folder / name / "model.yaml").write_text(
            BARE.partition("storeys")[0] + "storeys: {file: storeys.csv}\nstructure: {type: shear, stiffness: 9000}\n"
        )
        (folder / name / "storeys.csv").write_text(f"height,mass\n3,{ord(name)}\n")
    (folder / "kick.txt").write_text(RECORD)
    models = "format: 1\nmodels: {A: a/model.yaml, B: b/model.yaml}\n"
    (folder / "study.yaml").write_text(models + WITH_RECORD.removeprefix(BARE))
    report = pdf_of(study_dossier(load_study(folder / "study.yaml")))
    folder.rename(tmp_path / "gone")
    assert "\nVerified:" in verify(report).out


def test_embedded_templates_are_not_run_but_the_steps_are_checked(verify, monkeypatch):
    own = {"house/title_block.html.j2": b"<footer>Office, phone 555123 {{ 6 * 7 }}</footer>"}
    report = pdf_of(dossier_of(BARE + "report: {templates: house}\n", own))
    compiled = []
    compile = sys.modules["jinja2"].Environment.compile
    monkeypatch.setattr("jinja2.Environment.compile", lambda *a, **k: compiled.append(a[1]) or compile(*a, **k))
    done = verify(report)
    assert done.status == 0 and "never run" in done.out and "steps as printed" in done.out, done.out
    assert compiled and not any("555123" in source for source in compiled)
    assert "its result 14.726 is not printed" in faults(verify(with_number(report, "14.726", "14.276")[0]))


@pytest.mark.parametrize("kind", ["project", "study"])
def test_a_path_in_the_embedded_project_is_never_opened(verify, report, tmp_path, monkeypatch, kind):
    (tmp_path / "kick.txt").write_text(RECORD)
    (tmp_path / "model.yaml").write_text(BARE)
    monkeypatch.chdir(tmp_path)
    text = WITH_RECORD.replace("kick.txt", f"'{tmp_path}/kick.txt'")
    if kind == "study":
        text = text.replace(BARE, "format: 1\nmodels: {A: model.yaml}\n")
        report = with_json(report, "manifest.json", lambda manifest: manifest.update(kind=kind))
    edited = with_matching_manifest(with_attachment(report, "project.yaml", lambda _: text.encode()))
    assert faults(verify(edited)).count("not among the embedded ones") == (2 if kind == "study" else 1)


def test_a_style_sheet_reaches_neither_a_file_nor_a_postscript_interpreter(tmp_path, monkeypatch):
    from PIL import Image

    Image.new("RGB", (2, 2)).save(tmp_path / "mine.png")
    png, seen, real = (tmp_path / "mine.png").read_bytes(), [], Image.open
    monkeypatch.setattr(Image, "open", lambda file, *more: seen.append(file.getvalue()) or real(file, *more))
    inline = ("data:image/png;base64," + base64.b64encode(data).decode() for data in (png, b"%!PS-Adobe-3.0 EPSF-3.0"))
    lay_out("".join(f'<p style="background: url({url})">a' for url in ((tmp_path / "mine.png").as_uri(), *inline)), {})
    assert seen == [png]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda report: b"text", "not a PDF"),
        (lambda report: report[: len(report) // 2], "damaged"),
        (lambda report: reports.carrier({}), "not a quakecalc report"),
        (lambda report: reports.carrier({"manifest.json": b"[" * 100_000}), "damaged"),
        (lambda report: reports.carrier({"manifest.json": b'{"format": 1, "kind": 3}'}), "damaged at 'kind'"),
        (lambda report: reports.carrier({"manifest.json": b'{"format": 2}'}), "newer format"),
        (lambda report: with_json(report, "manifest.json", lambda tree: tree.update(language="../hr")), "lacks"),
    ],
)
def test_what_is_not_a_readable_report_exits_with_2(verify, report, spoil, cause):
    done = verify(spoil(report))
    assert done.status == 2 and cause in done.err


def test_attachments_beyond_the_limits_or_of_one_name_are_refused(verify, report, monkeypatch):
    writer = reports.opened(report)
    writer.add_attachment("results.json", b"{}")
    assert "ambiguous" in verify(reports.saved(writer)).err
    monkeypatch.setattr("quakecalc.project.limits.FILE_BYTES", 1000)
    assert "size limits" in verify(report).err
