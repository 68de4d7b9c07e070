"""The attached tables and workbook against the recalculated ones."""

import io
import zipfile

import pytest

from quakecalc.audit.attachments import hash_faults
from quakecalc.audit.issued import Issued
from quakecalc.audit.sheets import compare_sheets
from quakecalc.report.composition import compose
from quakecalc.report.spreadsheets import spreadsheets
from quakecalc.stages.graph.results import run_jobs
from support.commands import BARE, PROJECT
from support.reports import report_data_of


def attachments(text):
    report_data = report_data_of(text)
    outputs = run_jobs(report_data.graph.jobs)
    return compose(report_data, outputs, None).with_spreadsheets(spreadsheets(report_data, outputs)).attachments


@pytest.fixture(scope="module")
def files():
    return attachments(BARE)


def faults(files, name, data, same_code=True):
    assert data != files[name]
    found = compare_sheets(Issued("", files | {name: data}), Issued("", files), same_code, True)
    return " ".join(finding.text for finding in found if finding.kind == "mismatch")


def edited_workbook(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as book, zipfile.ZipFile(out := io.BytesIO(), "w") as copy:
        for name in book.namelist():
            copy.writestr(name, book.read(name).replace(old, new))
    return out.getvalue()


@pytest.mark.parametrize("same_code", [True, False])
def test_an_edited_table_is_named_and_round_off_is_not(files, same_code):
    table = files["storeys.csv"]
    assert "45.1" in faults(files, "storeys.csv", table.replace(b"41.5", b"45.1"), same_code)
    assert not faults(files, "storeys.csv", table.replace(b"41.5", b"41.50000000001"), same_code)
    assert "not a table" in faults(files, "storeys.csv", b"\xff", same_code)
    assert "storeys.csv was changed" in " ".join(hash_faults(Issued("", files | {"storeys.csv": b""})))


def test_an_edited_workbook_is_named_and_round_off_is_not(files):
    def after(old, new):
        return faults(files, "check.xlsx", edited_workbook(files["check.xlsx"], old, new))

    assert "45.1" in after(b"<v>41.5</v>", b"<v>45.1</v>")
    assert "formulas" in after(b"SQRT(", b"ABS(")
    assert not after(b"<v>41.5</v>", b"<v>41.50000000001</v>")
    assert "not a workbook" in faults(files, "check.xlsx", b"PK")


def test_the_workbook_has_nothing_of_the_platform(files):
    parts = zipfile.ZipFile(io.BytesIO(files["check.xlsx"])).infolist()
    assert {(part.compress_type, part.create_system, part.date_time[0]) for part in parts} == {(0, 0, 1980)}


@pytest.mark.slow
def test_no_attached_table_gives_away_a_withheld_record():
    text = BARE + "records:" + PROJECT.partition("records:")[2]
    lacking = attachments(text).keys() - attachments(text.replace("unit:", "embed: false, unit:")).keys()
    assert {"record-kick.csv", "history-quake-steps.csv", "history-quake-floors.csv"} < lacking
