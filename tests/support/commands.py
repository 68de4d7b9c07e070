"""Runs quakecalc's commands on a project small enough to build many times."""

import contextlib
import io
import json
import os
import re
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from quakecalc import analyse
from quakecalc.cli import main
from quakecalc.resources import PACKAGE
from quakecalc.workflow import driver
from support import warm_snakemake
from support.once import made_once

PROJECT = """\
format: 1
project: {title: Hut, revision: A}
storeys:
  - {height: 3, mass: 41.5}
structure: {type: shear, stiffness: [9000]}
seismic: {agR: 0.1 g, importance: II, ground: C, spectrum_type: 1, q: 1.5}
records:
  kick: {file: kick.txt, unit: m/s2, dt: 0.02}
time_history:
  quake: {ground: {x: kick}, dt: 0.02}
"""
SPECTRAL = PROJECT.partition("records:")[0]
BARE = PROJECT.partition("seismic:")[0]
RECORD = "".join(f"{(-1) ** (i // 7) * (i % 7) * 0.317:.3f}\n" for i in range(60))
CALCULATIONS = {"stiffness", "eigen", "site", "regularity", "spectrum", "lateral_force", "rsa", "checks"}
CALCULATIONS |= {"record", "motion", "time_history"}
COMMAND = (sys.executable, "-m", "quakecalc")


@dataclass(frozen=True)
class Outcome:
    status: int
    out: str
    err: str

    @property
    def ran(self):
        return re.findall(r"^(\w+) +ran\b", self.out, re.MULTILINE)


def quakecalc(*words):
    """In this process, which saves starting Python; a build still runs Snakemake in a process of its own."""
    out, err = io.StringIO(), io.StringIO()
    with (
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        mock.patch.object(driver, "subprocess", warm_snakemake.SUBPROCESS),
    ):
        status = main(list(map(str, words)))
    return Outcome(status, out.getvalue(), err.getvalue())


def environment(**more):
    return os.environ | {"PYTHONPATH": str(PACKAGE.parent)} | more


def separately(*command, cwd=None, **more):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=environment(**more), capture_output=True, text=True)
    return Outcome(done.returncode, done.stdout, done.stderr)


def build_words(folder, *more):
    return ["build", str(folder / "hut.yaml"), "--out", str(folder / "out"), "--cores", "1", "--no-pdf", *more]


def build(folder, *more):
    return quakecalc(*build_words(folder, *more))


def write_project(folder, text=PROJECT):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "kick.txt").write_text(RECORD)
    (folder / "hut.yaml").write_text(text, "utf-8")
    return folder / "hut.yaml"


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


def built(text=PROJECT):
    """A folder with hut.yaml and its build in out/, made once for all tests. Do not change it."""

    def fill(folder):
        write_project(folder, text)
        first = build(folder)
        assert first.status == 0 and {"stiffness", "report"} <= set(first.ran), first

    return made_once(f"build of {text}", fill)


def copy_of_built(folder, text=PROJECT):
    return Path(shutil.copytree(built(text), folder / "job"))


def issued_files(out):
    found = (path for pattern in ("*.*", "tables/*", "figures/*") for path in out.glob(pattern) if path.is_file())
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in found}


def assert_fresh(folder):
    assert json.loads((folder / "out" / "results.json").read_bytes()) == analyse(folder / "hut.yaml")


def wait_until(condition, process):
    """The limit only keeps a broken program from hanging the tests."""
    for _ in range(30_000):
        if condition():
            return
        assert process.poll() is None or condition(), "the process ended first"
        time.sleep(0.01)
    raise AssertionError("it never happened")
