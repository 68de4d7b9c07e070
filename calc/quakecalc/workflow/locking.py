"""One build at a time in a folder. Snakemake deletes a job's output before it runs it, so two would trip each other."""

import contextlib
import os
import sys
import threading
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from quakecalc import paths
from quakecalc.errors import Fault, InputError

LOCK = "build.lock"
HELD = "QUAKECALC_HOLDS_LOCK"  # for Snakemake: the process that has the lock, and keeps Snakemake's input open


def acquire(stages: Path) -> BaseFileLock:
    """The system releases it when its holder dies, so it never needs unlocking by hand."""
    try:
        stages.mkdir(parents=True, exist_ok=True)
        lock = FileLock(stages / LOCK, thread_local=False)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            print("Another build is using this folder; waiting for it.", file=sys.stderr)
            lock.acquire()
    except OSError as error:
        cause = f"the output folder cannot be written: {error.strerror}."
        raise InputError(Fault(cause, "Choose another with --out.", file=paths.plain(stages.parent))) from None
    return lock


def acquire_or_share(stages: Path) -> BaseFileLock | None:
    """For Snakemake's own process. Under a parent's lock it must not outlive that parent."""
    if not (parent := os.environ.pop(HELD, "")):
        return acquire(stages)
    threading.Thread(target=_exit_with_parent, args=(int(parent),), daemon=True).start()
    return None


def _exit_with_parent(parent: int) -> None:
    if sys.platform == "win32":
        # While a thread waits on standard input here, a DLL that looks at it, as SciPy's do, never finishes loading.
        import _winapi

        with contextlib.suppress(OSError):  # it has gone already
            _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
    else:
        while os.read(0, 1):
            pass
    os._exit(1)
