"""`build --watch`: builds again whenever the project file, or a file that it names, changes."""

from collections.abc import Callable, Mapping
from pathlib import Path

from watchfiles import watch as changes_in

from quakecalc.cli.status import DONE
from quakecalc.workflow.requests import Plan
from quakecalc.workflow.store import file_hash

_LOOK_AGAIN_MS = 1000  # even without an event, which catches a save that was made during the build


def watch(plan: Plan, replan: Callable[[], Plan], build: Callable[[Plan], int]) -> int:
    """Build the plan, and after each change the plan that `replan` returns. Ctrl-C ends it."""
    files: set[Path] = set()
    try:
        while True:
            # A refused project names no files, so those of the earlier plans stay watched.
            files |= {path.resolve() for path in plan.input_files}
            hashes = {path: file_hash(path) for path in files}
            build(plan)
            print("Watching for changes. Press Ctrl-C to stop.")
            _wait_for_change(hashes, plan, replan)
            plan = replan()
    except KeyboardInterrupt:
        return DONE


def _wait_for_change(hashes: Mapping[Path, str | None], plan: Plan, replan: Callable[[], Plan]) -> None:
    # The folders are watched, because editors save by replacing a file.
    folders = {path.parent for path in hashes if path.parent.is_dir()} or {Path()}
    for _ in changes_in(*folders, recursive=False, rust_timeout=_LOOK_AGAIN_MS, yield_on_timeout=True):
        if any(file_hash(path) != digest for path, digest in hashes.items()):
            return
        # A file that was missing is not among those watched, but its arrival changes the refusal.
        if plan.refused and _refusals(replan()) != _refusals(plan):
            return


def _refusals(plan: Plan) -> list[str]:
    return [str(error) for error in plan.refused.values()]
