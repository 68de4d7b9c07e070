"""`verify --out` writes a clean report, and overwrites nothing but its own."""

import pytest

from support.commands import issued_files, quakecalc

pytestmark = pytest.mark.slow


def test_it_writes_the_report_and_replaces_only_its_own_files(verify, report, tmp_path):
    out = tmp_path / "clean"
    for _ in range(2):
        assert verify(report, "--out", out).status == 0
        (out / "mine.txt").write_text("mine")
    files = issued_files(out)
    assert files["report.pdf"] == report and "check.xlsx" in files and any(name.endswith(".csv") for name in files)
    again = quakecalc("verify", out / "report.pdf", "--out", out)
    assert again.status == 2 and "the report that is being verified" in again.err
    (out / "check.xlsx").write_bytes(b"the checker's own sums")
    done = verify(report, "--out", out)
    assert done.status == 2 and "check.xlsx" in done.err
    assert issued_files(out) == files | {"check.xlsx": b"the checker's own sums"}


@pytest.mark.parametrize("name", ["report.pdf", "tables/mine.csv", "verify.json", "figures", ""])
def test_it_refuses_a_place_that_another_file_has(verify, report, tmp_path, name):
    path = tmp_path / "clean" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("mine")
    done = verify(report, "--out", tmp_path / "clean")
    assert done.status == 2 and "--out" in done.err and path.read_text() == "mine"
