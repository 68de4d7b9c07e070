"""Snakemake used directly and through a cluster executor, and the same bytes whichever way a report is built."""

import os
import re
import sys

import pytest

from quakecalc.resources import ROOT
from support.commands import (
    BARE,
    CALCULATIONS,
    COMMAND,
    assert_fresh,
    built,
    copy_of_built,
    edit,
    issued_files,
    quakecalc,
    separately,
    write_project,
)  # fmt: skip


def snakemake(project, out, *more, **environment):
    words = ["--cores", "2", *more, "--config", f"project={project}", f"out={out}"]
    return separately(sys.executable, "-m", "snakemake", *words, cwd=ROOT, **environment)


def test_dry_run_and_dag_show_the_rules_and_run_none(tmp_path):
    project, out = write_project(tmp_path), tmp_path / "out"
    dry, dag = snakemake(project, out, "-n"), snakemake(project, out, "--dag", "dot")
    assert set(re.findall(r"^(?:local)?rule (\w+):", dry.out, re.MULTILINE)) >= CALCULATIONS | {"figures", "report"}
    assert dag.out.startswith("digraph") and set(re.findall(r'label = "([a-z_]+)', dag.out)) >= CALCULATIONS
    assert not list(out.glob("stages/*.json"))


def test_the_same_bytes_whatever_the_folder_clock_zone_locale_cores_and_driver(tmp_path):
    here, there = tmp_path / "plain", tmp_path / """it's a "{kuća}" $x č"""
    locale = "C" if str(ROOT).isascii() else "C.UTF-8"  # Python itself would not start from such a checkout under C
    first = snakemake(write_project(here, BARE), here / "out", TZ="UTC", LC_ALL=locale)
    assert first.status == 0, first.err
    write_project(there, BARE)
    elsewhere = {"TZ": "Asia/Tokyo", "LC_ALL": "C.UTF-8", "LANGUAGE": "hr", "SOURCE_DATE_EPOCH": "1700000000"}
    second = separately(*COMMAND, "build", "hut.yaml", "--cores", "1", cwd=there, PYTHONHASHSEED="7", **elsewhere)
    assert second.status == 0, second.err
    files = issued_files(here / "out")
    assert files == issued_files(there / "reports" / "hut")
    assert files["report.pdf"].startswith(b"%PDF")
    assert not [name for name, data in files.items() for path in (tmp_path, ROOT) if os.fsencode(path) in data]
    assert "byte for byte\n\nVerified:" in quakecalc("verify", here / "out" / "report.pdf").out


@pytest.mark.skipif(os.name != "posix", reason="the submit command is a shell script")
@pytest.mark.skipif(" " in sys.executable, reason="Snakemake does not quote the interpreter's path in a job's script")
def test_jobs_go_through_a_cluster_executor(tmp_path):
    pytest.importorskip("snakemake_executor_plugin_cluster_generic")
    job, submit = copy_of_built(tmp_path / "shared disk", BARE), tmp_path / "submit"
    submit.write_text(f'#!/bin/sh\necho job >> "{tmp_path}/queue"\nsh "$1" >> "{tmp_path}/node.log" 2>&1\necho 1\n')
    submit.chmod(0o755)
    next((job / "out" / "stages").glob("eigen-*.npz")).unlink()
    edit(job / "hut.yaml", "Hut", "Shed")
    done = quakecalc(
        "build", job / "hut.yaml", "--out", job / "out", "--no-pdf", "--", "--executor", "cluster-generic",
        "--cluster-generic-submit-cmd", submit, "--jobs", "2", "--seconds-between-status-checks", "1",
    )  # fmt: skip
    assert (done.status, done.ran) == (0, ["eigen", "figures", "report"]), (
        job / "out/stages/logs/snakemake.log"
    ).read_text()
    assert (tmp_path / "queue").read_text() == "job\n" * 3
    assert_fresh(job)
    assert issued_files(job / "out")["report.html"] != issued_files(built(BARE) / "out")["report.html"]
