"""Measures the time of calls side by side, and the time and peak memory of a command with all its children."""

import contextlib
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import psutil

SAMPLING_INTERVAL = 0.1  # s, between two readings of the memory


@dataclass(frozen=True)
class Measurement:
    """The time, the peak memory and the printed output of a command."""

    seconds: float
    megabytes: float
    output: str = ""


def time_alternately(calls: Mapping[str, Callable[[], object]], repeats: int) -> dict[str, float]:
    """Return each call's median time in s. The calls alternate, so that a slow spell of the machine hits all alike."""
    times: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(repeats):
        for name, call in calls.items():
            start = time.perf_counter()
            call()
            times[name].append(time.perf_counter() - start)
    return {name: median(values) for name, values in times.items()}


def measure_command(command: Sequence[str | Path], folder: Path) -> Measurement:
    """Run a command in a folder, and return its time and the peak resident size of its whole process tree."""
    peak_bytes = 0
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        root = psutil.Process(process.pid)
        while True:
            try:
                output, _ = process.communicate(timeout=SAMPLING_INTERVAL)
                break
            except subprocess.TimeoutExpired:
                with contextlib.suppress(psutil.Error):  # a process may end while it is being read
                    peak_bytes = max(peak_bytes, _resident_bytes(root))
    if process.returncode:
        raise RuntimeError(f"{command} failed:\n{output}")
    return Measurement(seconds=time.perf_counter() - start, megabytes=peak_bytes / 1e6, output=output)


def _resident_bytes(root: psutil.Process) -> int:
    processes = [root, *root.children(recursive=True)]
    return sum(process.memory_info().rss for process in processes)


def summarise(runs: Sequence[Measurement]) -> Measurement:
    """Return the median time, the largest memory and the last output of repeated runs."""
    return Measurement(
        seconds=median(run.seconds for run in runs),
        megabytes=max(run.megabytes for run in runs),
        output=runs[-1].output,
    )
