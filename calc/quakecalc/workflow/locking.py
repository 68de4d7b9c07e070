"""Lets one build at a time use a folder. Snakemake deletes a job's output before running it, so two would clash."""

import contextlib
import os
import sys
import threading
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from quakecalc import paths
from quakecalc.errors import Fault, InputError

LOCK_FILE = "build.lock"
LOCK_HOLDER = "QUAKECALC_HOLDS_LOCK"  # an environment variable for Snakemake: the id of the process with the lock


def acquire(cache: Path) -> BaseFileLock:
    """Wait for the lock of a cache folder, and return it. The system releases it if its holder dies."""
    try:
        cache.mkdir(parents=True, exist_ok=True)
        lock = FileLock(cache / LOCK_FILE, thread_local=False)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            print("Another build is using this folder; waiting for that build to end.", file=sys.stderr)
            lock.acquire()
    except OSError as error:
        cause = f"the output folder cannot be written: {error.strerror}."
        raise InputError(Fault(cause, "Choose another folder with --out.", file=paths.plain(cache.parent))) from None
    return lock


def acquire_or_share(cache: Path) -> BaseFileLock | None:
    """In Snakemake's process: return the lock, or None if `quakecalc build` holds it already.

    In that case Snakemake must not outlive the command, so it is made to end with it.
    """
    holder = os.environ.pop(LOCK_HOLDER, "")
    if not holder:
        return acquire(cache)
    threading.Thread(target=_exit_with_process, args=(int(holder),), daemon=True).start()
    return None


def _exit_with_process(process_id: int) -> None:
    if sys.platform == "win32":
        # Standard input cannot be used here. While a thread waits on it, SciPy's DLLs never finish loading.
        import _winapi

        with contextlib.suppress(OSError):  # the process has ended already
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, process_id)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
    else:
        while os.read(0, 1):  # standard input is a pipe from that process, and closes when it ends
            pass
    os._exit(1)
