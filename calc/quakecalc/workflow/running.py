"""Runs one job for the Snakefile, and keeps why it failed for the command line to tell."""

import json
import traceback
from concurrent.futures import Executor
from dataclasses import asdict

from quakecalc import paths
from quakecalc.errors import Fault, InputError, SelfCheckError
from quakecalc.report.pdf.parts import split
from quakecalc.report.pdf.writing import NoPango
from quakecalc.stages.graph.job import Job, Output
from quakecalc.workflow import memory, tasks
from quakecalc.workflow.requests import Target
from quakecalc.workflow.store import Store, stem, write_atomically
from quakecalc.workflow.workers import WorkerKilled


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
            why = {"error": _cause(error, job), "traceback": traceback.format_exc().splitlines()}
        write_atomically(store.log(job), json.dumps(why, indent=1).encode())
        raise
    write_atomically(store.log(job), json.dumps({"done": job.title}).encode())


def _cause(error: Exception, job: Job) -> str:
    if isinstance(error, WorkerKilled):
        return memory.killed_message("its process", job.stage)
    if memory.is_out_of_memory(error):
        return memory.out_of_memory_message(error, job.stage)
    if isinstance(error, SelfCheckError | OSError):
        return str(error)
    return f"{type(error).__name__}: {error}"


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
        return RuntimeError(
            f"stage {job.title} stopped: {why['error']}\n    Details are in {paths.plain(store.log(job))}"
        )
    return None


def _figures(store: Store, target: Target, pool: Executor) -> None:
    dossier = target.dossier
    places, missing = pool.submit(tasks.list_figures, store, dossier).result()
    for drawing in [
        pool.submit(tasks.draw_figure, store, path, figure, dossier.language) for path, figure in missing.items()
    ]:
        drawing.result()
    store.save(target.figures, Output(places), store.hashes(places.values()))


def _report(store: Store, target: Target, pool: Executor) -> None:
    job, dossier = target.report, target.dossier
    composed = pool.submit(tasks.write_pages, store, dossier, job, store.load(target.figures).data)
    sheets = pool.submit(tasks.write_spreadsheets, store, dossier, job)
    pages = composed.result()
    files, outcome = pages.files, pages.report.results

    def finish(with_pdf: bool) -> dict[str, str]:
        return pool.submit(tasks.finish, store, job, pages, list(sheets.result()), with_pdf).result()

    try:
        if target.pdf:
            _set_parts(store, pages, pool)
        files |= finish(target.pdf)
    except NoPango as error:
        outcome["no_pdf"] = str(error)
        files |= finish(False)
    files |= sheets.result() | store.put({f"{stem(job)}.outcome.json": json.dumps(outcome).encode()})
    store.save(job, Output(None), files)


def _set_parts(store: Store, pages: tasks.Pages, pool: Executor) -> None:
    parts = sorted(split(pages.report.html, pages.figures), key=lambda part: -part.effort)
    missing = {path: part for part in parts if store.kept(path := tasks.part_path(part)) is None}
    for setting in [pool.submit(tasks.set_part, store, path, part) for path, part in missing.items()]:
        setting.result()
