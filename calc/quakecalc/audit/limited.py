"""Runs a task on an untrusted PDF in a process of its own, which ends itself if it takes too much time or memory."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from quakecalc.errors import Fault, InputError

# These are seconds of the processor's time, so that a busy computer does not refuse a sound report.
FILE_SECONDS = 20
PAGE_SECONDS = 10
MEMORY = 2_000_000_000  # bytes

# The exit statuses with which the process ends itself.
_TOO_SLOW = 71
_TOO_LARGE = 72
_START = "import pickle, sys; sys.path = pickle.load(sys.stdin.buffer); import quakecalc.audit.limited as m; m.serve()"
_deadlines: list[float] = []  # processor times; the earliest one holds
TaskResult = TypeVar("TaskResult")


def refusal(name: str, cause: str) -> InputError:
    """Return the error that refuses the report `name`."""
    return InputError(Fault(cause, "Use a report.pdf or an output folder as quakecalc wrote it.", file=name))


def limited(
    name: str, seconds: float, task: Callable[..., TaskResult], *arguments: Any, memory: int = MEMORY
) -> TaskResult:
    """Return `task(*arguments)`, run in another process. Whatever stops that process is a refusal of the file.

    Args:
        name: the file's name, for the refusal.
        seconds: the limit of the processor's time.
        task: a function that can be pickled, as can its arguments and its result.
        memory: the limit of the memory, in bytes.
    """
    request = pickle.dumps(sys.path) + pickle.dumps((seconds, memory, task, arguments))
    # -P keeps the working folder off the import path: it may hold files that came with the report.
    command = [sys.executable, "-P", "-c", _START]
    try:
        done = subprocess.run(command, input=request, capture_output=True, timeout=60 + 20 * seconds)
        status = done.returncode
    except subprocess.TimeoutExpired:
        status = _TOO_SLOW
    if status == _TOO_SLOW:
        limits = f"{seconds:.0f} s in all and {PAGE_SECONDS} s for a page"
        raise refusal(name, f"the PDF is beyond the time limit of {limits}")
    if status == _TOO_LARGE:
        raise refusal(name, f"the PDF is beyond the memory limit of {memory / 1e9:.3g} GB")
    if status:
        raise refusal(name, "the PDF is damaged: it could not be read to the end")
    result: TaskResult | Exception = pickle.loads(done.stdout)
    if isinstance(result, Exception):
        raise result
    return result


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Limit the processor's time for a part of a task that `limited` runs."""
    deadline = time.process_time() + seconds
    _deadlines.append(deadline)
    try:
        yield
    finally:
        _deadlines.remove(deadline)


def serve() -> None:
    """In the limited process: read the task from standard input, and write its result or error to standard output."""
    answer = sys.stdout.buffer
    sys.stdout = sys.stderr  # so that nothing which a library prints spoils the answer
    try:
        import psutil

        seconds, memory, task, arguments = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_enforce_limits, args=(psutil.Process(), memory), daemon=True).start()
        with time_limit(seconds):
            result = task(*arguments)
    except Exception as error:
        result = error
    pickle.dump(result, answer)
    answer.flush()
    os._exit(0)


def _enforce_limits(process: Any, memory: int) -> None:
    """End this process at its limits. A thread does it, because Windows has neither signals nor resource limits."""
    while True:
        if time.process_time() > min(_deadlines, default=float("inf")):
            os._exit(_TOO_SLOW)
        if process.memory_info().rss > memory:
            os._exit(_TOO_LARGE)
        time.sleep(0.05)
