"""The profiles that come with quakecalc are found from any folder."""

import os
import re
import shlex
import sys

import pytest

from quakecalc.resources import ROOT
from quakecalc.workflow.driver import with_shipped_profiles
from support.commands import BARE, assert_fresh, copy_of_built, edit, quakecalc


def test_a_shipped_profile_is_found_unless_the_user_has_one_of_that_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shipped = ["--profile", str(ROOT / "profiles" / "slurm")]
    assert with_shipped_profiles(["--profile", "profiles/slurm"]) == shipped
    assert with_shipped_profiles(["--profile=profiles/slurm/"]) == shipped
    for words in (["--profile", "slurm"], ["--profile", "config"], ["--profile", "profiles/pbs"], ["profiles/slurm"]):
        assert with_shipped_profiles(words) == words
    (tmp_path / "profiles" / "slurm").mkdir(parents=True)
    assert with_shipped_profiles(["--profile", "profiles/slurm"]) == ["--profile", "profiles/slurm"]


@pytest.mark.skipif(os.name != "posix", reason="the submit command is a shell script")
@pytest.mark.skipif(" " in sys.executable, reason="Snakemake does not quote the interpreter's path in a job's script")
def test_the_manuals_slurm_command_builds_outside_a_checkout(tmp_path, monkeypatch):
    """A script stands in for the scheduler. The memory and the time that it is asked for come from the profile."""
    pytest.importorskip("snakemake_executor_plugin_cluster_generic")
    manual = (ROOT / "docs" / "commands.md").read_text("utf-8")
    documented = re.search(r"^quakecalc build \S+ (-- --profile .*)$", manual, re.MULTILINE)[1]
    job = copy_of_built(tmp_path, BARE)
    edit(job / "hut.yaml", "Hut", "Shed")
    submit = tmp_path / "submit"
    submit.write_text(f'#!/bin/sh\necho "$1 $2" >> "{tmp_path}/queue"\nsh "$3" >> "{tmp_path}/log" 2>&1\necho 1\n')
    submit.chmod(0o755)
    mock_scheduler = [
        *("--executor", "cluster-generic"),
        *("--cluster-generic-submit-cmd", f"{submit} {{resources.mem_mb}} {{resources.runtime}}"),
        *("--seconds-between-status-checks", "1"),
    ]
    monkeypatch.chdir(job)
    done = quakecalc("build", "hut.yaml", "--out", "out", "--no-pdf", *shlex.split(documented), *mock_scheduler)
    assert (done.status, done.ran) == (0, ["report"]), (job / "out/stages/logs/snakemake.log").read_text()
    assert (tmp_path / "queue").read_text() == "2000 15\n"
    assert_fresh(job)
