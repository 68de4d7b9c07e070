"""Several files, sweeps and studies as one workflow."""

import csv
import json
import math

import pytest

from support.commands import BARE, RECORD, edit, quakecalc


def summary(out):
    with (out / "summary.csv").open(encoding="utf-8-sig") as file:
        return {row["building"]: row for row in csv.DictReader(file)}


def test_files_and_variants_share_stages_and_a_bad_one_stops_no_other(tmp_path):
    unreadable = BARE + "records: {kick: {file: empty.txt, unit: g, dt: 0.02}}\n"
    (tmp_path / "empty.txt").write_text("no numbers\n")
    texts = {
        "a": BARE + "sweep: {storeys.1.mass: [41.5, 166, -1]}\n",
        "b č": BARE.replace("Hut", "Shed"),
        "c": unreadable,
    }
    for name, text in texts.items():
        (tmp_path / f"{name}.yaml").write_text(text)
    out = tmp_path / "out"
    words = ["build", *(tmp_path / f"{name}.yaml" for name in texts), "--out", out, "--no-pdf", "--cores", 1]
    done = quakecalc(*words)
    assert done.status == 2 and "empty.txt" in done.err and "a.yaml:6" in done.err
    assert [done.ran.count(stage) for stage in ("stiffness", "eigen", "report")] == [2, 2, 3]
    light, heavy, bad, other, stopped = (rows := summary(out)).values()
    assert [row["status"] for row in (other, bad, stopped)] == ["not checked", "refused", "not built"]
    period = next(head for head in light if head.endswith("[s]"))
    assert float(light[period]) == pytest.approx(2 * math.pi * math.sqrt(41.5 / 9000))
    assert float(heavy[period]) == pytest.approx(2 * float(other[period]))
    assert json.loads((out / list(rows)[1] / "results.json").read_bytes())["mass"]["storeys"] == [166]
    assert "b č" in (out / "summary.svg").read_text("utf-8")

    for name in texts:
        edit(tmp_path / f"{name}.yaml", "height: 3", "height: -3")
    assert quakecalc(*words).status == 2
    assert {row["status"] for row in summary(out).values()} == {"refused"}


def test_files_of_one_name_are_refused(tmp_path):
    done = quakecalc("build", tmp_path / "a" / "hut.yaml", tmp_path / "b" / "hut.yaml", "--out", tmp_path)
    assert done.status == 2 and "share the folder 'hut'" in done.err


def test_a_study_reruns_only_the_model_that_changed(tmp_path):
    (tmp_path / "kick.txt").write_text(RECORD)
    (tmp_path / "a.yaml").write_text(BARE)
    (tmp_path / "b.yaml").write_text(BARE.replace("9000", "5000"))
    (tmp_path / "study.yaml").write_text(
        "format: 1\nmodels: {A: a.yaml, B: b.yaml}\nrecords: {kick: {file: kick.txt, unit: m/s2, dt: 0.02}}\n"
        "time_history: {quake: {ground: {x: kick}, dt: 0.02}}\n"
    )
    words = ["study", tmp_path / "study.yaml", "--out", tmp_path / "out", "--no-pdf", "--cores", 1]
    assert quakecalc(*words).ran.count("time_history") == 2
    edit(tmp_path / "b.yaml", "5000", "6000")
    again = quakecalc(*words)
    assert again.status == 0
    assert again.ran == ["stiffness", "eigen", "time_history", "comparison", "figures", "report"]
    assert "eigen          cached A\n" in again.out and "eigen          ran    B\n" in again.out
