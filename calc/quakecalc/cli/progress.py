"""Prints a line for each job of a build as it finishes, above a progress bar if the output is a terminal."""

import sys
from typing import Any, Self

from quakecalc.workflow.requests import Plan


class StageProgress:
    """Follows a build's jobs by their output files. Use it in a `with` block, and call `update` every so often."""

    def __init__(self, plan: Plan, to_run: set[str], with_bar: bool) -> None:
        """`to_run` holds the keys of the jobs that are not cached."""
        self._plan = plan
        self._to_run = to_run
        self._waiting = [key for key in plan.jobs if key in to_run]
        self._bar: Any = None
        if with_bar and self._waiting and sys.stdout.isatty():
            self._bar = _new_bar()
            self._bar_task = self._bar.add_task("starting", total=len(self._waiting))

    def __enter__(self) -> Self:
        for key in self._plan.jobs:
            if key not in self._to_run:
                self._print_job(key, "cached")
        if self._bar:
            self._bar.start()
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar:
            self._bar.stop()

    def update(self) -> None:
        """Print the jobs that have finished since the last call."""
        finished = [key for key in self._waiting if self._plan.store.path(self._plan.job(key)).exists()]
        for key in finished:
            self._waiting.remove(key)
            self._print_job(key, "ran")
        if self._bar and self._waiting:
            next_stage = self._plan.job(self._waiting[0]).stage
            self._bar.update(self._bar_task, completed=len(self._to_run) - len(self._waiting), description=next_stage)

    def _print_job(self, key: str, state: str) -> None:
        target, job = self._plan.jobs[key]
        labels = []
        if job.label:
            labels.append(job.label)
        if target.name:
            labels.append(f"[{target.name}]")
        print(f"{job.stage:<14} {state:<7}{' '.join(labels)}".rstrip())


def _new_bar() -> Any:
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    has_unicode = sys.stdout.encoding.lower().startswith("utf")
    return Progress(
        SpinnerColumn("dots" if has_unicode else "line"),
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        transient=True,
    )
