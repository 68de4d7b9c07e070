"""A line for each stage as it finishes, under a progress bar when a person is watching."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from quakecalc.workflow.requests import Plan


@contextmanager
def following(plan: Plan, missing: set[str], bar: bool) -> Iterator[Callable[[], None]]:
    """Gives a function that reports whatever has finished since it was last called."""
    waiting = [key for key in plan.jobs if key in missing]
    display = None
    if bar and waiting and sys.stdout.isatty():
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

        columns = (
            SpinnerColumn("dots" if sys.stdout.encoding.lower().startswith("utf") else "line"),
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
        )
        display = Progress(*columns, transient=True)
        task = display.add_task("starting", total=len(waiting))
        display.start()

    def tell(key: str, state: str) -> None:
        target, job = plan.jobs[key]
        where = " ".join(part for part in (job.label, f"[{target.name}]" if target.name else "") if part)
        print(f"{job.stage:<14} {state:<7}{where}".rstrip())

    def look() -> None:
        for key in [key for key in waiting if plan.store.path(plan.jobs[key][1]).exists()]:
            waiting.remove(key)
            tell(key, "ran")
        if display and waiting:
            display.update(task, completed=len(missing) - len(waiting), description=plan.jobs[waiting[0]][1].stage)

    try:
        for key in plan.jobs:
            if key not in missing:
                tell(key, "cached")
        yield look
    finally:
        if display:
            display.stop()
