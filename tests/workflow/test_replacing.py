"""A report's files are replaced all or none. Windows's refusal to touch an open file is injected here."""

import csv
import errno
import os
import random
import shutil
from pathlib import Path

import pytest

from quakecalc.workflow.replacing import NotReplaced, replace_together
from support.commands import BARE, assert_fresh, build, copy_of_built, edit, issued_files, quakecalc

CHANGES = ((os, "rename"), (os, "replace"), (os, "unlink"))


def hold(patch, *held, calls=CHANGES):
    def refusing(call):
        def refuse(*files, **options):
            if set(map(Path, files)) & set(held):
                raise PermissionError(errno.EACCES, "The file is being used by another process")
            return call(*files, **options)

        return refuse

    for module, name in calls:
        patch.setattr(module, name, refusing(getattr(module, name)))


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("fault", [PermissionError(13, "held"), OSError(errno.ENOSPC, "full"), KeyboardInterrupt()])
def test_a_fault_at_any_step_leaves_every_file_as_it_was(tmp_path, monkeypatch, seed, fault):
    draw, names = random.Random(seed), ["report.pdf", "a.json", "b.json", "tables/c.csv", "tables/d.csv"]
    before = {name: b"old " + name.encode() for name in draw.sample(names, 4)}
    changes = {name: b"new " + name.encode() for name in draw.sample(names, 5)} | {draw.choice(list(before)): None}
    replace_together(tmp_path, before)
    for step in range(100):
        calls = iter(range(100))

        def failing(call, step=step, calls=calls):
            def fail(path, *more, **options):
                tidying = call.__name__ == "unlink" and str(path).endswith(".partial")
                if not tidying and next(calls) == step:
                    raise fault
                return call(path, *more, **options)

            return fail

        with monkeypatch.context() as patch:
            for owner, name in ((Path, "write_bytes"), (shutil, "copy2"), (os, "replace"), (os, "unlink")):
                patch.setattr(owner, name, failing(getattr(owner, name)))
            try:
                replace_together(tmp_path, changes)
                break
            except (NotReplaced, KeyboardInterrupt):
                assert contents(tmp_path) == before
    assert step == 4 + 4 + 5  # written, copied, put in place
    assert contents(tmp_path) == {name: data for name, data in changes.items() if data}


def test_a_file_that_cannot_be_put_back_is_named(tmp_path, monkeypatch):
    replace_together(tmp_path, {"a": b"old", "b": b"old"})
    replace = os.replace

    def once(*files):
        replace(*files)
        hold(monkeypatch, tmp_path / "a", tmp_path / "b")

    monkeypatch.setattr(os, "replace", once)
    with pytest.raises(NotReplaced, match="mixes two builds: the old a could not"):
        replace_together(tmp_path, {"a": b"new", "b": b"new"})


@pytest.mark.slow
def test_an_open_file_keeps_the_old_report_whole_and_the_next_build_runs_nothing(tmp_path, monkeypatch):
    job = copy_of_built(tmp_path, BARE)
    out = job / "out"
    (out / "report.pdf").write_bytes(b"%PDF of the old building")
    before, tables = issued_files(out), sorted(f"tables/{path.name}" for path in out.glob("tables/*"))
    edit(job / "hut.yaml", "41.5", "83")
    table = next(name for name in tables if b"41.5" in before[name])
    for names, calls in (
        (["report.pdf", "check.xlsx"], CHANGES),
        ([table], CHANGES),
        (["manifest.json"], CHANGES[1:]),  # opened after the look at it, when all the others are in place
    ):
        with monkeypatch.context() as patch:
            hold(patch, *(out / name for name in names), calls=calls)
            done = build(job)
        assert done.status == 3 and f"close {' and '.join(names)}," in done.err and "is the old report" in done.err
        assert ("Close the file before this build ends" in done.err) == bool(done.ran)
        assert issued_files(out) == before
    done = build(job)
    assert (done.status, done.ran) == (0, []) and not (out / "report.pdf").exists()
    assert_fresh(job)


@pytest.mark.slow
def test_the_summary_never_shows_other_results_than_the_buildings_folders(tmp_path, monkeypatch):
    out, files = tmp_path / "out", [tmp_path / "a.yaml", tmp_path / "b.yaml"]
    words = ["build", *files, "--out", out, "--no-pdf", "--cores", 1]
    for file in files:
        file.write_text(BARE)
    assert quakecalc(*words).status == 0
    before = [issued_files(out / name) for name in (".", "a", "b")]
    for file in files:
        edit(file, "Hut", "Shed")
    with monkeypatch.context() as patch:
        hold(patch, out / "summary.csv")
        done = quakecalc(*words)
    assert done.status == 3 and "close summary.csv," in done.err
    assert [issued_files(out / name) for name in (".", "a", "b")] == before

    hold(monkeypatch, out / "a" / "report.html")
    assert quakecalc(*words).status == 3
    assert issued_files(out / "a") == before[1] and issued_files(out / "b") != before[2]
    with (out / "summary.csv").open(encoding="utf-8-sig") as file:
        assert [row["status"] for row in csv.DictReader(file)] == ["not built", "not checked"]
