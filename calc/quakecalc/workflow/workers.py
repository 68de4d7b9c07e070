"""The worker processes of a build, which stay alive until the build ends.

Snakemake's own process per job would import SciPy or WeasyPrint again each time, and its threads share one core.
"""

import atexit
import contextlib
import multiprocessing
import os
import queue
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import cache, partial
from importlib import import_module
from typing import Any

from quakecalc.workflow.memory import collect_garbage_seldom

MOST_WORKERS = 8  # each holds some 200 MB of libraries
NO_PDF = "QUAKECALC_NO_PDF"  # when this environment variable is set, WeasyPrint is not loaded in advance
ATTEMPTS = 2  # a worker may be killed while it is idle, or because another task took the memory


class WorkerKilled(Exception):
    """Each process that tried the task ended without an answer."""


class WorkerPool(Executor):
    """Worker processes that fail one at a time.

    When one process of a ProcessPoolExecutor dies, all its present and future tasks fail. So each worker here is an
    executor of its own. A dead worker is replaced, and its task is tried again. That is safe, because every task
    writes its files atomically.
    """

    def __init__(self, size: int, start_method: str) -> None:
        self._context = multiprocessing.get_context(start_method)
        self._waiting_threads = ThreadPoolExecutor(size)
        # The worker that was used last is taken first: it has the libraries loaded already.
        self._idle_workers: queue.LifoQueue[Executor] = queue.LifoQueue()
        for _ in range(size):
            self._idle_workers.put(self._new_worker())

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        """Run the task in the next free worker. The future raises WorkerKilled if every attempt is killed."""
        return self._waiting_threads.submit(self._run, partial(task, *arguments, **keywords))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Stop taking tasks, and end the workers."""
        self._waiting_threads.shutdown(wait, cancel_futures=cancel_futures)
        while not self._idle_workers.empty():
            self._idle_workers.get().shutdown(wait)

    def _new_worker(self) -> Executor:
        """Return an executor of one process, which starts with its first task."""
        return ProcessPoolExecutor(1, self._context, prepare)

    def _run(self, task: Callable[[], Any]) -> Any:
        worker = self._idle_workers.get()
        try:
            for _ in range(ATTEMPTS):
                try:
                    return worker.submit(task).result()
                except BrokenProcessPool:
                    worker.shutdown()
                    worker = self._new_worker()
            raise WorkerKilled
        finally:
            self._idle_workers.put(worker)


def start(workflow: Any) -> Executor:
    """Return the executor for a run of the Snakefile: worker processes, or on one core a thread."""
    cores = workflow.resource_settings.cores or 1
    # A job on a cluster is not the main process. It runs one stage, which needs no more processes.
    if workflow.is_main_process and cores > 1:
        return processes(cores)
    return ThreadPoolExecutor(1)


@cache
def processes(cores: int) -> WorkerPool:
    """Return the pool of worker processes, and let them start to load their libraries."""
    size = min(cores, MOST_WORKERS)
    if _start_fork_server():
        pool = WorkerPool(size, "forkserver")
    else:
        pool = WorkerPool(size, "spawn")
        pool.submit(_import_early, "quakecalc.stages.checks")
        pool.submit(_import_early, "quakecalc.report.figures.drawing")
    atexit.register(pool.shutdown, cancel_futures=True)
    return pool


def _start_fork_server() -> bool:
    """Start the process that loads the libraries once, and whose copies are the workers. Return whether it runs."""
    if sys.platform != "linux":  # Windows cannot copy a process, and macOS cannot do it safely
        return False
    from multiprocessing import forkserver

    forkserver.set_forkserver_preload(["quakecalc.workflow.preloading"])
    try:
        forkserver.ensure_running()
    except OSError:  # the temporary folder's path is too long for a socket
        return False
    return True


def prepare() -> None:
    """Set up a new worker process: it leaves Ctrl-C to its parent, and ends when its parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    collect_garbage_seldom()
    atexit.register(os._exit, 0)  # all its work is on disk, so freeing its objects one by one would only delay
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)


def _import_early(module: str) -> None:
    with contextlib.suppress(Exception):  # the job that needs the module will say what is wrong
        import_module(module)
