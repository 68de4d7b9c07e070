"""Processes that stay alive for a whole build.

Snakemake's own process per job would import SciPy or WeasyPrint again each time, and its threads share one core.
"""

import atexit
import contextlib
import gc
import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache
from importlib import import_module
from typing import Any

MOST = 8  # each holds some 200 MB of libraries
NO_PDF = "QUAKECALC_NO_PDF"  # in the environment, it spares loading WeasyPrint ahead
# Imports and layouts make millions of objects that all stay in use; collecting often costs a quarter of the time.
SELDOM = 200_000, 20, 20


def start(workflow: Any) -> Executor:
    """A job on a cluster is one stage, which needs no more processes."""
    cores = (workflow.resource_settings.cores or 1) if workflow.is_main_process else 1
    return processes(cores) if cores > 1 else ThreadPoolExecutor(1)


@cache
def processes(cores: int) -> Executor:
    forks = _serves_forks()
    pool = ProcessPoolExecutor(
        min(cores, MOST), multiprocessing.get_context("forkserver" if forks else "spawn"), prepare
    )
    atexit.register(pool.shutdown, cancel_futures=True)
    for module in () if forks else ("stages.checks", "report.figures.drawing"):  # while Snakemake starts
        pool.submit(_import, f"quakecalc.{module}")
    return pool


def _serves_forks() -> bool:
    """On Linux one process loads the libraries and the workers are its copies. macOS cannot copy one safely."""
    if sys.platform != "linux":
        return False
    from multiprocessing import forkserver

    forkserver.set_forkserver_preload(["quakecalc.workflow.preloading"])
    try:
        forkserver.ensure_running()
    except OSError:  # the temporary folder's path is too long for a socket
        return False
    return True


def prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(*SELDOM)
    atexit.register(os._exit, 0)  # all its work is on disk, so freeing those objects one by one would only delay
    threading.Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)


def _import(module: str) -> None:
    with contextlib.suppress(Exception):  # the job that needs it will say what is wrong
        import_module(module)
