"""What the Snakefile's rules call."""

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
from quakecalc.workflow.requests import STAGES, Request, make_plan
from quakecalc.workflow.running import failure, run_job
from quakecalc.workflow.store import stem, write_atomically
from quakecalc.workflow.summary import require_free, summarise


class Build:
    def __init__(self, config: Mapping[str, Any], workflow: Any, pool: Executor) -> None:
        self._lock = None
        try:
            self.plan = make_plan(Request.from_config(config))
            if workflow.is_main_process:
                for name, refusal in self.plan.refused.items():
                    print(f"{name} is left out:\n{refusal}" if name else refusal, file=sys.stderr)
                    self._tell_old(name)
                if not self.plan.targets:
                    raise SystemExit(2)
                self._lock = locking.acquire_or_share(self.plan.store.folder)
        except InputError as error:
            print(error, file=sys.stderr)
            raise SystemExit(2) from None
        self._pool = pool
        if self.plan.many and workflow.is_main_process and not isinstance(pool, workers.WorkerPool):
            # On one core too, a building that runs out of memory must not take Snakemake and the others with it.
            self._pool = workers.processes(1)
        # `quakecalc build` replaces the issued files itself: it kills Snakemake on Ctrl-C, which could not undo a half.
        self._issues = self._lock is not None or not workflow.is_main_process
        # Snakemake looks only at names, so in place of a folder too deep for it, one with empty files will do.
        self._seen = Path(config.get("stand_in") or self.plan.folder)
        self._markers = {digest([target.name, target.report.key]): target for target in self.plan.targets}
        if workflow.is_main_process:
            for key in self.plan.jobs.keys() - publishing.sweep_damaged(self.plan):
                self._mark(self.plan.jobs[key][1])
            for key, target in self._markers.items():
                if not (self.plan.store.path(target.report).exists() and publishing.is_published(self.plan, target)):
                    (self._seen / STAGES / f"publish-{key}.json").unlink(missing_ok=True)

    @property
    def folder(self) -> str:
        return paths.plain(self._seen)

    @property
    def everything(self) -> list[str]:
        """Every stage is asked for by name, so that each is restored if it is missing."""
        jobs = [f"{STAGES}/{stem(job)}.json" for _, job in self.plan.jobs.values()]
        return jobs + [f"{STAGES}/publish-{key}.json" for key in self._markers]

    def needs(self, wildcards: Any) -> list[str]:
        """Marked ancient: a key in the name says all, and time stamps say nothing."""
        target = self._markers.get(wildcards.key)
        needed = [target.report] if target else self.plan.jobs[wildcards.key][1].needs
        return [ancient(f"{STAGES}/{stem(job)}.json") for job in needed]

    def run(self, key: str) -> None:
        target, job = self.plan.jobs[key]
        try:
            run_job(self.plan.store, target, job, self._pool)
        except Exception as error:
            raise WorkflowError(str(failure(self.plan.store, target, job) or error)) from None
        self._mark(job)

    def _mark(self, job: Job) -> None:
        if self._seen != self.plan.folder:
            write_atomically(self._seen / STAGES / f"{stem(job)}.json", b"")

    def publish(self, key: str) -> None:
        target = self._markers[key]
        if self._issues:
            require_free(self.plan)
            publishing.publish(self.plan, target)
        if reason := publishing.outcome(self.plan.store, target).get("no_pdf"):
            print(reason, file=sys.stderr)
        write_atomically(self._seen / STAGES / f"publish-{key}.json", b"{}\n")

    def finish(self) -> None:
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):  # the scheduler's last one would hold up the exit by a second
                thread.cancel()
        for target in self.plan.targets:
            if not self.plan.store.path(target.report).exists():
                self._tell_old(target.name)
        if self.plan.many and self._issues:
            try:
                summarise(self.plan)
            except NotReplaced as error:
                raise WorkflowError(str(error)) from None

    def _tell_old(self, name: str) -> None:
        if old := publishing.old_report(self.plan.folder / name):
            print(publishing.OLD.format(paths.plain(old)), file=sys.stderr)
