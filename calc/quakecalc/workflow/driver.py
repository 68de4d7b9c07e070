"""Starts Snakemake for `quakecalc build`, and waits for it to end."""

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
from quakecalc.workflow.locking import LOCK_HOLDER
from quakecalc.workflow.requests import Plan, Request
from quakecalc.workflow.store import write_atomically
from quakecalc.workflow.workers import NO_PDF

_POLL_SECONDS = 0.05


def log_path(plan: Plan) -> Path:
    """Return the file that receives Snakemake's own output."""
    return plan.store.folder / "logs" / "snakemake.log"


def run_snakemake(
    plan: Plan,
    request: Request,
    cores: int,
    words: Sequence[str],
    verbose: bool,
    on_poll: Callable[[], None] = lambda: None,
) -> int:
    """Run the workflow, and return Snakemake's exit status. The caller must hold the folder's lock.

    Args:
        plan: the jobs of the build.
        request: what the plan was made from. Snakemake makes the same plan from it.
        cores: how many jobs may run at once.
        words: further words for Snakemake's command line.
        verbose: whether Snakemake's output goes to the terminal. Otherwise it goes to `log_path`.
        on_poll: is called every so often while Snakemake runs, and once at its end.
    """
    with ExitStack() as cleanup:
        config = request.as_config()
        working_folder = paths.plain(plan.folder)
        config_file = plan.store.folder / "request.json"
        if paths.is_deep(plan.folder):  # Windows would not let Snakemake change into it
            working_folder = cleanup.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))
            config["stand_in"] = working_folder
            config_file = Path(working_folder, config_file.name)
        write_atomically(config_file, json.dumps(config, indent=1).encode())

        log_path(plan).parent.mkdir(exist_ok=True)
        log = cleanup.enter_context(log_path(plan).open("wb"))
        command = _command(config_file, working_folder, cores, words)
        return _run_and_poll(command, None if verbose else log, on_poll, request.pdf)


def _command(config_file: Path, working_folder: str, cores: int, words: Sequence[str]) -> list[str]:
    early_workers = 0 if words else cores  # the user's words may ask for a cluster or a dry run, which need none
    # -P keeps the working folder off the import path, where a user's own files could hide a library.
    command = [sys.executable, "-P", "-m", "quakecalc.workflow.launching", str(early_workers)]
    command += ["--snakefile", str(SNAKEFILE)]
    command += ["--configfile", paths.plain(config_file)]
    command += ["--workflow-profile", str(ROOT / "profiles" / "default")]
    command += ["--directory", working_folder]
    command += ["--cores", str(cores)]
    return command + with_shipped_profiles(words)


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


def _run_and_poll(command: Sequence[str], output: IO[bytes] | None, on_poll: Callable[[], None], pdf: bool) -> int:
    environment = os.environ | {
        "OPENBLAS_NUM_THREADS": "1",
        "PYTHONUTF8": "1",
        LOCK_HOLDER: str(os.getpid()),
        NO_PDF: "" if pdf else "1",
    }
    # Snakemake watches the pipe on its input, and ends when this process does.
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=output, stderr=output, env=environment) as process:
        try:
            while True:
                try:
                    return process.wait(_POLL_SECONDS)
                except subprocess.TimeoutExpired:
                    on_poll()
        finally:
            process.kill()
            on_poll()
