"""Runs one job by handing its tasks to the workers, and logs why it failed so that the command can tell the user.

A job's log is JSON. It has `done`; or `faults`, for bad input; or `error` and `traceback`.
"""

import json
import traceback
from concurrent.futures import Executor
from dataclasses import asdict
from typing import Any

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
    """Run the job, and save its output and its log in the store. An error is logged and raised again."""
    try:
        if job.stage == "figures":
            _draw_figures(store, target, pool)
        elif job.stage == "report":
            _write_report(store, target, pool)
        else:
            pool.submit(tasks.calculate, store, job).result()
    except Exception as error:
        write_atomically(store.log(job), json.dumps(_log_of_error(error, job), indent=1).encode())
        raise
    write_atomically(store.log(job), json.dumps({"done": job.title}).encode())


def _log_of_error(error: Exception, job: Job) -> dict[str, Any]:
    if isinstance(error, InputError):
        return {"faults": [asdict(fault) for fault in error.faults]}
    return {"error": _cause(error, job), "traceback": traceback.format_exc().splitlines()}


def _cause(error: Exception, job: Job) -> str:
    if isinstance(error, WorkerKilled):
        return memory.killed_message("its process", job.stage)
    if memory.is_out_of_memory(error):
        return memory.out_of_memory_message(error, job.stage)
    if isinstance(error, SelfCheckError | OSError):
        return str(error)
    return f"{type(error).__name__}: {error}"


def failure(store: Store, target: Target, job: Job) -> Exception | None:
    """Return the error in the job's log, worded for the user, or None if the job has not failed."""
    try:
        log = json.loads(store.log(job).read_bytes())
    except (OSError, ValueError):
        return None
    if "faults" in log:
        faults = [Fault(**fields | {"key": tuple(fields["key"])}) for fields in log["faults"]]
        return target.locate(job, InputError(*faults))
    if "error" in log:
        log_file = paths.plain(store.log(job))
        return RuntimeError(f"stage {job.title} stopped: {log['error']}\n    Details are in {log_file}")
    return None


def _draw_figures(store: Store, target: Target, pool: Executor) -> None:
    """Draw the figures that are not in the store yet, in parallel."""
    language = target.report_data.language
    figure_paths, undrawn = pool.submit(tasks.list_figures, store, target.report_data).result()
    drawings = [pool.submit(tasks.draw_figure, store, path, figure, language) for path, figure in undrawn.items()]
    for drawing in drawings:
        drawing.result()
    store.save(target.figures, Output(figure_paths), store.hashes(figure_paths.values()))


def _write_report(store: Store, target: Target, pool: Executor) -> None:
    """Write the HTML and the spreadsheets in parallel, then typeset the parts in parallel, and then bind the PDF."""
    job = target.report
    figure_paths = store.load(target.figures).data
    pages_task = pool.submit(tasks.write_pages, store, target.report_data, job, figure_paths)
    spreadsheets_task = pool.submit(tasks.write_spreadsheets, store, target.report_data, job)
    draft = pages_task.result()
    outcome = draft.report.results

    def finish(with_pdf: bool) -> dict[str, str]:
        spreadsheet_paths = list(spreadsheets_task.result())
        return pool.submit(tasks.finish, store, job, draft, spreadsheet_paths, with_pdf).result()

    try:
        if target.pdf:
            _typeset_parts(store, draft, pool)
        last_files = finish(target.pdf)
    except NoPango as error:
        outcome["no_pdf"] = str(error)
        last_files = finish(with_pdf=False)
    outcome_file = store.put({f"{stem(job)}.outcome.json": json.dumps(outcome).encode()})
    store.save(job, Output(None), draft.files | last_files | spreadsheets_task.result() | outcome_file)


def _typeset_parts(store: Store, draft: tasks.ReportDraft, pool: Executor) -> None:
    """Typeset the parts that are not in the store yet. The longest start first, so that the workers end together."""
    parts = sorted(split(draft.report.html, draft.figures), key=lambda part: -part.effort)
    parts_by_path = {tasks.part_path(part): part for part in parts}
    running = []
    for path, part in parts_by_path.items():
        if store.read_shared(path) is None:
            running.append(pool.submit(tasks.typeset_part, store, path, part))
    for task in running:
        task.result()
