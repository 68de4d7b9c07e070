"""Reads a stranger's PDF in a process of its own, which ends itself when it takes too much time or memory."""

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

# Seconds are the processor's, so that a busy machine does not refuse a sound report.
FILE_SECONDS = 20
PAGE_SECONDS = 10
MEMORY = 2_000_000_000
_TOO_SLOW, _TOO_LARGE = 71, 72
_START = "import pickle, sys; sys.path = pickle.load(sys.stdin.buffer); import quakecalc.audit.limited as m; m.serve()"
_deadlines: list[float] = []
Result = TypeVar("Result")


def refusal(name: str, cause: str) -> InputError:
    return InputError(Fault(cause, "Use a report.pdf or an output folder as quakecalc wrote it.", file=name))


def limited(name: str, seconds: float, task: Callable[..., Result], *arguments: Any, memory: int = MEMORY) -> Result:
    """The task's result. Whatever stops it is a refusal of the file `name`."""
    order = pickle.dumps(sys.path) + pickle.dumps((seconds, memory, task, arguments))
    try:
        # -P: the working folder may hold files that came with the report.
        command = [sys.executable, "-P", "-c", _START]
        done = subprocess.run(command, input=order, capture_output=True, timeout=60 + 20 * seconds)
        status = done.returncode
    except subprocess.TimeoutExpired:
        status = _TOO_SLOW
    if status:
        causes = {
            _TOO_SLOW: f"the PDF is beyond the time limit of {seconds:.0f} s in all and {PAGE_SECONDS} s for a page",
            _TOO_LARGE: f"the PDF is beyond the memory limit of {memory / 1e9:.3g} GB",
        }
        raise refusal(name, causes.get(status, "the PDF is damaged: its reader stopped"))
    result: Result | Exception = pickle.loads(done.stdout)
    if isinstance(result, Exception):
        raise result
    return result


@contextmanager
def within(seconds: float) -> Iterator[None]:
    """A shorter limit for a part of a task."""
    _deadlines.append(deadline := time.process_time() + seconds)
    try:
        yield
    finally:
        _deadlines.remove(deadline)


def serve() -> None:
    answer, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        import psutil

        seconds, memory, task, arguments = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_watch, args=(psutil.Process(), memory), daemon=True).start()
        with within(seconds):
            result = task(*arguments)
    except Exception as error:
        result = error
    pickle.dump(result, answer)
    answer.flush()
    os._exit(0)


def _watch(process: Any, memory: int) -> None:
    """A thread, because Windows has neither signals nor limits on resources."""
    while True:
        if time.process_time() > min(_deadlines, default=float("inf")):
            os._exit(_TOO_SLOW)
        if process.memory_info().rss > memory:
            os._exit(_TOO_LARGE)
        time.sleep(0.05)
