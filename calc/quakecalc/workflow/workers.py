"""Processes that stay alive for a whole build.

Snakemake's own process per job would import SciPy or WeasyPrint again each time, and its threads share one core.
"""

import atexit
import contextlib
import gc
import multiprocessing
import os
import signal
import threading
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from importlib import import_module
from typing import Any

MOST = 8  # each holds some 200 MB of libraries


def start(workflow: Any) -> Executor:
    """A job on a cluster is one stage, which needs no more processes."""
    cores = (workflow.resource_settings.cores or 1) if workflow.is_main_process else 1
    if cores <= 1:
        return ThreadPoolExecutor(1)
    count = min(cores, MOST)
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), prepare)
    atexit.register(pool.shutdown, cancel_futures=True)
    for _ in range(min(count, 2)):  # these imports overlap with Snakemake's own start
        pool.submit(_import, "quakecalc.stages.checks.verifications")
    return pool


def prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Laying out pages makes millions of objects that all stay in use; collecting often costs a quarter of the time.
    gc.set_threshold(200_000, 20, 20)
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
