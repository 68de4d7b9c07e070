"""`verify` passes what quakecalc issued, and names what was edited afterwards."""

import base64
import re

import pytest

from quakecalc.audit.issued import from_pdf
from quakecalc.project.study import load_study
from quakecalc.report.language import available
from quakecalc.report.pdf.writing import lay_out
from quakecalc.report.report_data import study_report_data
from support import reports
from support.commands import BARE, PROJECT, RECORD
from support.reports import (
    faults,
    pdf_of,
    report_data_of,
    with_attachment,
    with_json,
    with_matching_manifest,
    with_number,
)

PERIOD = "0.4267"  # 2 π √(41.5 / 9000)
WITH_RECORD = BARE + "records:" + PROJECT.partition("records:")[2]
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def older():
    """As another version might have made it: other hashes, other words, and so other line and page breaks."""
    report_data = reports.made_with(report_data_of(BARE), code="f" * 20)
    return pdf_of(
        report_data, lambda html: html.replace("Total mass of the storeys", "The sum of all the masses " * 30)
    )


def test_a_report_verifies_even_when_saved_by_another_program(verify, report):
    done = verify(reports.saved(reports.opened(report)))
    assert done.status == 0 and "text and pictures of all" in done.out and "\nVerified:" in done.out


def test_an_edited_number_is_named_with_its_page(verify, report):
    edited, page = with_number(report, PERIOD, "0.4867")
    assert re.search(f"page {page}.*'0.4867' is printed; the calculation gives '{PERIOD}'", faults(verify(edited)))


def test_a_shape_on_a_page_is_named(verify, report):
    assert "page 2 looks different" in faults(verify(reports.painted_over(report, 2, (50, 700, 300, 760))))
    edited = reports.with_drawing(report, 2, lambda old: b"q 100 100 2 2 re f Q\n" + old)
    assert "page 2 looks different:" in faults(verify(edited))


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
    assert re.search("not compared +the appearance of", done.out) and "steps as printed" in done.out

    def scaled(factor):
        def change(results):
            results["modes"]["period"][0] *= factor

        return verify(with_matching_manifest(with_json(older, "results.json", change))).out

    assert "results.json, within a relative tolerance of 1e-06" in scaled(1 + 1e-7)
    assert "attachment results.json: modes.period[1]" in scaled(1 + 1e-5)


def test_across_versions_what_is_new_is_no_mismatch(verify, older):
    def less(results):
        del results["key_results"]["period.1"], results["modes"]["period"]
        results["warnings"].append("A warning that is no longer given.")

    done = verify(with_json(older, "results.json", less))
    assert "attachment results.json:" not in faults(done) and "modes.period" in done.out  # only its hash is wrong


def test_across_versions_an_edited_table_or_step_is_caught(verify, older):
    edited, first = with_number(older, PERIOD, "0.4867")  # among the key results
    edited, second = with_number(edited, "14.726", "14.276")  # ω, in its step
    found = faults(verify(edited))
    assert re.search(f"page {first}.*'0.4867'", found)
    assert re.search(f"page {second}.*'14.276'", found) and re.search(r"step [\d.]+: its result 14.726 is not", found)


def test_a_withheld_record_limits_what_is_verified_until_it_is_supplied(verify, tmp_path):
    report = pdf_of(report_data_of(WITH_RECORD.replace("unit:", "embed: false, unit:")))
    assert RECORD.encode() not in from_pdf(report, "").files.values()
    partly = verify(report)
    assert partly.status == 0 and "Verified in part" in partly.out, partly.out
    assert re.search("not compared .*time_history quake.*kick.txt", partly.out)
    assert "0.4867" in faults(verify(with_number(report, PERIOD, "0.4867")[0]))
    (tmp_path / "mine.txt").write_text(RECORD)
    assert "\nVerified:" in verify(report, "--record", tmp_path / "mine.txt").out
    (tmp_path / "mine.txt").write_text(RECORD + "0\n")
    assert verify(report, "--record", tmp_path / "mine.txt").status == 2


def test_a_project_with_crlf_line_ends_has_the_same_fingerprint_and_verifies(verify, tmp_path):
    text = WITH_RECORD.replace("unit:", "embed: false, unit:")
    text = text.replace("storeys:\n  - {height: 3, mass: 41.5}", "storeys: {file: storeys.csv}")

    def checked_out(end, more="", **own):
        files = {"kick.txt": RECORD, "storeys.csv": "height,mass\n3,41.5\n", **own}
        return report_data_of(
            (text + more).replace("\n", end), {k: v.replace("\n", end).encode() for k, v in files.items()}
        )

    styled = {"a.css": "p {}\n", "own/cover.html.j2": "Cover\n"}
    found = [
        checked_out("\n"),
        checked_out("\r\n"),
        checked_out("\r\n", "report: {css: a.css, templates: own}\n", **styled),
    ]
    assert len({report_data.fingerprint for report_data in found}) == 1
    assert checked_out("\r\n", **{"kick.txt": RECORD + "0\n"}).fingerprint != found[0].fingerprint
    report = pdf_of(found[1])
    assert verify(report).status == 0
    (tmp_path / "mine.txt").write_bytes(RECORD.encode())
    assert "\nVerified:" in verify(report, "--record", tmp_path / "mine.txt").out


def test_a_variant_in_another_language_with_an_extract_of_its_previous_revision_verifies(verify):
    text = BARE.replace("A}", "B, previous: a.pdf}") + "sweep: {storeys.1.mass: [40, 50]}\n"
    text += "records: {kick: {file: kick.txt, unit: m/s2, dt: 0.02, embed: false}}\n"
    previous = reports.carrier(reports.composed(report_data_of(WITH_RECORD)).attachments)
    done = verify(pdf_of(report_data_of(text, {"a.pdf": previous}, {"storeys.1.mass": "50"}, available()[-1])))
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
    report = pdf_of(study_report_data(load_study(folder / "study.yaml")))
    folder.rename(tmp_path / "gone")
    assert "\nVerified:" in verify(report).out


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
    assert faults(verify(edited)).count("not among the files embedded in the report") == (2 if kind == "study" else 1)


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
