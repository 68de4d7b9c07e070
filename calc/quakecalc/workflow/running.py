"""Runs one job for the Snakefile, and keeps why it failed for the command line to tell."""

import json
import traceback
from concurrent.futures import Executor
from dataclasses import asdict

from quakecalc.errors import Fault, InputError, SelfCheckError
from quakecalc.stages.job import Job, Output
from quakecalc.workflow import tasks
from quakecalc.workflow.plan import Target
from quakecalc.workflow.store import Store, file_hash, write_atomically


def run_job(store: Store, target: Target, job: Job, pool: Executor) -> None:
    """The job's log is JSON: `{"done": ...}`, or why not."""
    try:
        if job.stage == "figures":
            _figures(store, target, pool)
        elif job.stage == "report":
            _report(store, target, pool)
        else:
            pool.submit(tasks.calculate, store, job).result()
    except Exception as error:
        if isinstance(error, InputError):
            why: dict[str, object] = {"faults": [asdict(fault) for fault in error.faults]}
        else:
            cause = str(error) if isinstance(error, SelfCheckError | OSError) else f"{type(error).__name__}: {error}"
            why = {"error": cause, "traceback": traceback.format_exc().splitlines()}
        write_atomically(store.log(job), json.dumps(why, indent=1).encode())
        raise
    write_atomically(store.log(job), json.dumps({"done": job.title}).encode())


def failure(store: Store, target: Target, job: Job) -> Exception | None:
    try:
        why = json.loads(store.log(job).read_bytes())
    except (OSError, ValueError):
        return None
    if "faults" in why:
        return target.locate(
            job, InputError(*(Fault(**fault | {"key": tuple(fault["key"])}) for fault in why["faults"]))
        )
    if "error" in why:
        return RuntimeError(f"stage {job.title} stopped: {why['error']}\n    Details are in {store.log(job)}")
    return None


def _figures(store: Store, target: Target, pool: Executor) -> None:
    dossier = target.dossier
    paths, missing = pool.submit(tasks.list_figures, store, dossier).result()
    for drawing in [
        pool.submit(tasks.draw_figure, store, path, figure, dossier.language) for path, figure in missing.items()
    ]:
        drawing.result()
    store.save(target.figures, Output(paths), {path: file_hash(store.folder / path) or "" for path in paths.values()})


def _report(store: Store, target: Target, pool: Executor) -> None:
    job, paths = target.report, store.load(target.figures).data
    pages = pool.submit(tasks.write_pages, store, target.dossier, job, paths, target.pdf)
    sheets = pool.submit(tasks.write_spreadsheets, store, target.dossier, job)
    files, outcome = pages.result()
    files |= sheets.result()
    store.save(
        job, Output(None), files | store.put({f"{job.stage}-{job.key}.outcome.json": json.dumps(outcome).encode()})
    )
