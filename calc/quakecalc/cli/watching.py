"""`--watch`: build again whenever the project file, or a file that it names, changes."""

from collections.abc import Callable
from pathlib import Path

from watchfiles import watch as changes_in

from quakecalc.cli.status import DONE
from quakecalc.workflow.requests import Plan
from quakecalc.workflow.store import file_hash


def watch(plan: Plan, replan: Callable[[], Plan], build: Callable[[Plan], int]) -> int:
    files: set[Path] = set()
    try:
        while True:
            files |= {path.resolve() for path in plan.watched}  # a refused file names none, so the earlier ones stay
            seen = {path: file_hash(path) for path in files}
            build(plan)
            print("Watching for changes; Ctrl-C stops.")
            # Folders are watched because editors save by replacing a file. The time-out catches a save made meanwhile.
            folders = {path.parent for path in files if path.parent.is_dir()} or {Path()}
            for _ in changes_in(*folders, recursive=False, rust_timeout=1000, yield_on_timeout=True):
                if any(file_hash(path) != found for path, found in seen.items()):
                    break
                # A file that was missing is not among those watched, but its arrival changes the refusal.
                if plan.refused and _refusals(replan()) != _refusals(plan):
                    break
            plan = replan()
    except KeyboardInterrupt:
        return DONE


def _refusals(plan: Plan) -> list[str]:
    return list(map(str, plan.refused.values()))
