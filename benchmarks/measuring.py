"""Timing side by side, and the peak memory of a command with all its children."""

import contextlib
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import psutil


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str = ""


def in_turn(calls: Mapping[str, Callable[[], object]], repeats: int) -> dict[str, float]:
    """Median seconds. The calls alternate, so that a slow spell of the machine falls on all alike."""
    times: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(repeats):
        for name, call in calls.items():
            start = time.perf_counter()
            call()
            times[name].append(time.perf_counter() - start)
    return {name: median(values) for name, values in times.items()}


def command(words: Sequence[str | Path], folder: Path) -> Run:
    """Memory is the resident size of the whole process tree, sampled ten times a second."""
    peak, start = 0, time.perf_counter()
    with subprocess.Popen(words, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        root = psutil.Process(process.pid)
        while True:
            try:
                output = process.communicate(timeout=0.1)[0]
                break
            except subprocess.TimeoutExpired:
                with contextlib.suppress(psutil.Error):
                    peak = max(peak, sum(part.memory_info().rss for part in (root, *root.children(recursive=True))))
    if process.returncode:
        raise RuntimeError(f"{words} failed:\n{output}")
    return Run(time.perf_counter() - start, peak / 1e6, output)


def typical(runs: Sequence[Run]) -> Run:
    return Run(median(run.seconds for run in runs), max(run.megabytes for run in runs), runs[-1].output)
