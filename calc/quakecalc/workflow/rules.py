"""What the rules of the Snakefile call. This runs in Snakemake's own process, or in one of its jobs on a cluster."""

import sys
import threading
from collections.abc import Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient

from quakecalc import paths
from quakecalc.errors import InputError
from quakecalc.stages.graph.job import Job, digest
from quakecalc.workflow import locking, publishing, workers
from quakecalc.workflow.replacing import NotReplaced
from quakecalc.workflow.requests import CACHE_FOLDER, Request, make_plan
from quakecalc.workflow.running import failure, run_job
from quakecalc.workflow.store import stem, write_atomically
from quakecalc.workflow.summary import require_summary_closed, summarise

_BAD_INPUT = 2  # the exit status


class Build:
    """One run of the Snakefile: its plan, its lock, and the actions of its rules."""

    def __init__(self, config: Mapping[str, Any], workflow: Any, pool: Executor) -> None:
        """`config` and `workflow` are Snakemake's objects of those names. `pool` runs the jobs' tasks."""
        self._lock = None
        try:
            self.plan = make_plan(Request.from_config(config))
            if workflow.is_main_process:
                self._report_refusals()
                self._lock = locking.acquire_or_share(self.plan.store.folder)
        except InputError as error:
            print(error, file=sys.stderr)
            raise SystemExit(_BAD_INPUT) from None

        self._pool = pool
        if self.plan.many and workflow.is_main_process and not isinstance(pool, workers.WorkerPool):
            # On one core too, a building that runs out of memory must not take Snakemake and the others with it.
            self._pool = workers.processes(1)
        # `quakecalc build` publishes by itself. It kills Snakemake on Ctrl-C, which could leave half a replacement.
        self._publishes = self._lock is not None or not workflow.is_main_process
        # Snakemake looks only at names. Where the output folder is too deep for it, a stand-in holds empty files.
        self._working_folder = Path(config.get("stand_in") or self.plan.folder)
        self._targets_by_key = {digest([target.name, target.report.key]): target for target in self.plan.targets}
        if workflow.is_main_process:
            self._show_what_is_done()

    def _report_refusals(self) -> None:
        for name, error in self.plan.refused.items():
            if name:
                print(f"{name} is left out:", file=sys.stderr)
            print(error, file=sys.stderr)
            self._warn_of_old_report(name)
        if not self.plan.targets:
            raise SystemExit(_BAD_INPUT)

    def _show_what_is_done(self) -> None:
        """Leave Snakemake a file for each job that is done, and for no other."""
        for key in self.plan.jobs.keys() - publishing.discard_damaged(self.plan):
            self._mark_in_stand_in(self.plan.job(key))
        for key, target in self._targets_by_key.items():
            is_built = self.plan.store.path(target.report).exists()
            if not is_built or not publishing.is_published(self.plan, target):
                (self._working_folder / _publish_output(key)).unlink(missing_ok=True)

    @property
    def folder(self) -> str:
        """Snakemake's working folder."""
        return paths.plain(self._working_folder)

    @property
    def everything(self) -> list[str]:
        """The output of every job. Each is asked for by name, so that it is made again if it is missing."""
        job_outputs = [_job_output(job) for _, job in self.plan.jobs.values()]
        return job_outputs + [_publish_output(key) for key in self._targets_by_key]

    def needs(self, wildcards: Any) -> list[str]:
        """Return the inputs of the job with this key. `ancient` makes Snakemake ignore their time stamps."""
        if wildcards.key in self._targets_by_key:
            needed = [self._targets_by_key[wildcards.key].report]
        else:
            needed = self.plan.job(wildcards.key).needs
        return [ancient(_job_output(job)) for job in needed]

    def run(self, key: str) -> None:
        """Run the job with this key."""
        target, job = self.plan.jobs[key]
        try:
            run_job(self.plan.store, target, job, self._pool)
        except Exception as error:
            raise WorkflowError(str(failure(self.plan.store, target, job) or error)) from None
        self._mark_in_stand_in(job)

    def _mark_in_stand_in(self, job: Job) -> None:
        if self._working_folder != self.plan.folder:
            write_atomically(self._working_folder / _job_output(job), b"")

    def publish(self, key: str) -> None:
        """Put the report with this key into its folder, unless `quakecalc build` will do that."""
        target = self._targets_by_key[key]
        if self._publishes:
            require_summary_closed(self.plan)
            publishing.publish(self.plan, target)
        outcome = publishing.outcome(self.plan.store, target)
        if outcome.get("no_pdf"):
            print(outcome["no_pdf"], file=sys.stderr)
        write_atomically(self._working_folder / _publish_output(key), b"{}\n")

    def finish(self) -> None:
        """After the last job, whether all succeeded or not: warn of old reports, and write the summary."""
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):  # the scheduler's last timer would delay the exit by a second
                thread.cancel()
        for target in self.plan.targets:
            if not self.plan.store.path(target.report).exists():
                self._warn_of_old_report(target.name)
        if self.plan.many and self._publishes:
            try:
                summarise(self.plan)
            except NotReplaced as error:
                raise WorkflowError(str(error)) from None

    def _warn_of_old_report(self, name: str) -> None:
        old_report = publishing.old_report(self.plan.folder / name)
        if old_report:
            print(publishing.OLD_REPORT_NOTICE.format(paths.plain(old_report)), file=sys.stderr)


def _job_output(job: Job) -> str:
    return f"{CACHE_FOLDER}/{stem(job)}.json"


def _publish_output(key: str) -> str:
    return f"{CACHE_FOLDER}/publish-{key}.json"
