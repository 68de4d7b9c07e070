"""Processes that stay alive for a whole build.

Snakemake's own process per job would import SciPy or WeasyPrint again each time, and its threads share one core.
"""

import contextlib
import gc
import multiprocessing
import os
import signal
import threading
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from importlib import import_module

MOST = 8  # each holds some 200 MB of libraries


def start(cores: int) -> Executor:
    if cores <= 1:
        return ThreadPoolExecutor(1)
    count = min(cores, MOST)
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _prepare)
    # The imports overlap with Snakemake's own start.
    for module in ("quakecalc.stages.checks", "quakecalc.report.figures")[:count]:
        pool.submit(_import, module)
    return pool


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Laying out pages makes millions of objects that all stay in use; collecting often costs a quarter of the time.
    gc.set_threshold(200_000, 20, 20)
    threading.Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)


def _import(module: str) -> None:
    with contextlib.suppress(Exception):  # the job that needs it will say what is wrong
        import_module(module)
