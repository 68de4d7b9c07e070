"""Starts Snakemake for `quakecalc build`, and follows its jobs by their files."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from quakecalc.resources import ROOT, SNAKEFILE
from quakecalc.workflow.locking import HELD
from quakecalc.workflow.requests import Plan, Request
from quakecalc.workflow.store import write_atomically


def log_path(plan: Plan) -> Path:
    return plan.store.folder / "logs" / "snakemake.log"


def run_snakemake(
    plan: Plan, request: Request, cores: int, words: Sequence[str], show: bool, look: Callable[[], None]
) -> int:
    """`look` is called every so often while it runs. Its output goes to a log unless `show`."""
    settings = plan.store.folder / "request.json"
    write_atomically(settings, json.dumps(request.as_config(), indent=1).encode())
    # -P keeps the working folder off the import path, where a user's own files could shadow a library.
    command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(SNAKEFILE), "--configfile", str(settings)]
    command += ["--workflow-profile", str(ROOT / "profiles" / "default"), "--directory", str(plan.folder)]
    command += ["--cores", str(cores), *words]
    log_path(plan).parent.mkdir(exist_ok=True)
    with log_path(plan).open("wb") as log:
        output = None if show else log
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1", HELD: "1"}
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
