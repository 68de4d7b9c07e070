"""Starts Snakemake for `quakecalc build`, and follows its jobs by their files."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from quakecalc import paths
from quakecalc.resources import ROOT, SNAKEFILE
from quakecalc.workflow.locking import HELD
from quakecalc.workflow.requests import Plan, Request
from quakecalc.workflow.store import write_atomically
from quakecalc.workflow.workers import NO_PDF


def log_path(plan: Plan) -> Path:
    return plan.store.folder / "logs" / "snakemake.log"


def run_snakemake(
    plan: Plan, request: Request, cores: int, words: Sequence[str], show: bool, look: Callable[[], None]
) -> int:
    """`look` is called every so often while it runs. Its output goes to a log unless `show`."""
    with ExitStack() as held:
        config, folder, settings = request.as_config(), paths.plain(plan.folder), plan.store.folder / "request.json"
        if paths.is_deep(plan.folder):  # Snakemake changes into its folder, and names its files from there
            folder = config["stand_in"] = held.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))
            settings = Path(folder, settings.name)
        write_atomically(settings, json.dumps(config, indent=1).encode())
        # -P keeps the working folder off the import path, where a user's own files could shadow a library.
        command = [sys.executable, "-P", "-m", "quakecalc.workflow.launching", str(0 if words else cores)]
        command += ["--snakefile", str(SNAKEFILE)]
        command += ["--configfile", paths.plain(settings), "--workflow-profile", str(ROOT / "profiles" / "default")]
        command += ["--directory", folder, "--cores", str(cores), *with_shipped_profiles(words)]
        log_path(plan).parent.mkdir(exist_ok=True)
        log = held.enter_context(log_path(plan).open("wb"))
        return _follow(command, None if show else log, look, request.pdf)


def with_shipped_profiles(words: Sequence[str]) -> list[str]:
    """Return the words for Snakemake, with the full path of any profile that comes with quakecalc.

    So `--profile profiles/slurm` works in every folder. A profile of that name in the working folder comes first.
    """
    resolved: list[str] = []
    for word in words:
        flag, equals_sign, value = word.partition("=")
        if flag == "--profile" and equals_sign:
            resolved += [flag, _profile_path(value)]
        elif resolved[-1:] == ["--profile"]:
            resolved.append(_profile_path(word))
        else:
            resolved.append(word)
    return resolved


def _profile_path(name: str) -> str:
    shipped = ROOT / name
    if not Path(name).exists() and shipped.parent == ROOT / "profiles" and shipped.is_dir():
        return str(shipped)
    return name


def _follow(command: Sequence[str], output: IO[bytes] | None, look: Callable[[], None], pdf: bool) -> int:
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1", HELD: str(os.getpid())}
    environment[NO_PDF] = "" if pdf else "1"
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=output, stderr=output, env=environment) as process:
        try:
            while True:
                try:
                    return process.wait(0.05)
                except subprocess.TimeoutExpired:
                    look()
        finally:
            process.kill()
            look()
