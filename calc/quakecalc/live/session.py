"""Follow one project file, and calculate it again at each save.

Only the stages whose inputs have changed are run. The state changes only on the event loop: threads are given work
that changes nothing.
"""

import asyncio
import os
import traceback
from collections.abc import Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic_core import to_json

from quakecalc.errors import Fault, InputError, SelfCheckError
from quakecalc.live.inputs import WatchedInputs
from quakecalc.project.loading import Source
from quakecalc.report.report_data import ReportData, as_json, project_report_data
from quakecalc.stages.graph.job import Job, Output
from quakecalc.stages.graph.results import results_of
from quakecalc.stages.model import StructuralModel
from quakecalc.structure.system.solving.mechanisms import MechanismError

POLL_INTERVAL = 0.025  # s between looks at the files' times

_COMPARED_RESULTS = ("verdicts", "warnings", "key_results")  # the page shows how these change from save to save


class ServerStopped(Exception):
    """The server is stopping, so what was waited for will not come."""


@dataclass(frozen=True)
class Failure:
    """Why a save has no results."""

    faults: tuple[Fault, ...]
    bad_input: bool  # False if the program is at fault, and not the project

    @staticmethod
    def of(error: Exception, source: Source | None) -> "Failure":
        """Describe an error. With `source`, a fault of the input gets its file and line."""
        if isinstance(error, InputError):
            if source:
                error = source.locate(error)
            return Failure(faults=error.faults, bad_input=True)
        if os.environ.get("QUAKECALC_TRACEBACK"):
            traceback.print_exception(error)
        cause = str(error)
        if not isinstance(error, SelfCheckError):
            cause = f"{type(error).__name__}: {cause}"
        fault = Fault(cause, "Start the command with QUAKECALC_TRACEBACK=1 to see where the error occurred.")
        return Failure(faults=(fault,), bad_input=False)


@dataclass(eq=False)
class Save:
    """One state of the project file and of all the files that it names. It is filled in as the stages finish."""

    number: int  # from 1
    inputs: WatchedInputs
    source: Source | None = None
    report_data: ReportData | None = None
    outputs: dict[str, Output[Any]] = field(default_factory=dict)  # by the key of their job
    results: dict[str, Any] | None = None
    json: bytes = b""  # the results, as results.json
    previous_outcome: dict[str, Any] | None = None  # the compared results of the last save that had any
    failure: Failure | None = None
    mechanism: MechanismError | None = None  # the refusal of a structure that can move freely

    @property
    def done(self) -> bool:
        """Whether the calculation has ended, with results or with a failure."""
        return bool(self.results or self.failure)

    def key(self, stage: str) -> str:
        """Return the key of a stage's job, which is a hash of its inputs."""
        assert self.report_data
        return next(job.key for job in self.report_data.graph.reported if job.stage == stage)

    @property
    def model(self) -> StructuralModel | None:
        """The analysis model, once the stage `stiffness` has made it."""
        if not self.report_data:
            return None
        output = self.outputs.get(self.key("stiffness"))
        return output.data if output else None


class Session:
    """The saves of one project file while the server runs."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.current = self._read(1)
        self.good: Save | None = None  # the last save with results
        self.change_count = 0  # of anything that the page shows
        self._last_with_model: Save | None = None
        self._reusable_outputs: dict[str, Output[Any]] = {}
        self._worker = ThreadPoolExecutor(1)
        self._reading = asyncio.Lock()
        self._calculating = asyncio.Lock()
        self._changed = asyncio.Event()
        self._tasks: set[asyncio.Task[Any]] = set()
        self._closed = False

    @property
    def drawn(self) -> Save | None:
        """The save whose model the page shows: the current one if it can be drawn, or else an earlier one."""
        current = self.current
        if current.mechanism or (current.model and not current.failure):
            return current
        return self.good or self._last_with_model

    def start(self) -> None:
        """Begin to calculate the file and to watch it."""
        self.spawn(self._calculate(self.current))
        self.spawn(self._watch())

    def close(self) -> None:
        """Stop all work, and release the requests that are waiting."""
        self._closed = True
        for task in self._tasks:
            task.cancel()
        self._worker.shutdown(wait=False, cancel_futures=True)
        self.announce_change()

    def spawn(self, work: Coroutine[Any, Any, Any]) -> "asyncio.Task[Any]":
        """Start work that goes on after the request which asked for it. The page is told when it ends."""
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        task.add_done_callback(lambda _: self.announce_change())
        return task

    def announce_change(self) -> None:
        """Wake every request that is waiting in `until`."""
        self.change_count += 1
        self._changed.set()
        self._changed = asyncio.Event()

    async def until(self, condition: Callable[[], bool]) -> None:
        """Wait until the condition holds. Raise `ServerStopped` if the server stops first."""
        while not (self._closed or condition()):
            await self._changed.wait()
        if self._closed:
            raise ServerStopped

    async def refresh(self) -> Save:
        """Return the save that is on the disk now, whether or not its calculation has ended."""
        async with self._reading:
            if await asyncio.to_thread(self.current.inputs.changed):
                self.current = await asyncio.to_thread(self._read, self.current.number + 1)
                self.spawn(self._calculate(self.current))
                self.announce_change()
            return self.current

    async def latest(self) -> Save:
        """Return the save that is on the disk now, once it has its results or its faults."""
        await self.refresh()  # so that the answer does not depend on the watcher
        await self.until(lambda: self.current.done)
        return self.current

    def _read(self, number: int) -> Save:
        save = Save(number, WatchedInputs(self.path))
        try:
            save.source = save.inputs.load()
            save.report_data = project_report_data(save.source)
        except Exception as error:
            save.failure = Failure.of(error, save.source)
        return save

    async def _watch(self) -> None:
        """Poll the files' times. The system's notices of change miss network drives, and files that are not there."""
        last_polled = None
        last_read = None
        while True:
            await asyncio.sleep(POLL_INTERVAL)
            stamps = await asyncio.to_thread(self.current.inputs.stamps)
            has_editor_finished = stamps == last_polled
            if has_editor_finished and stamps != last_read:
                last_read = stamps
                await self.refresh()
            last_polled = stamps

    async def _calculate(self, save: Save) -> None:
        if save.report_data is None:
            return
        async with self._calculating:
            try:
                await self._run_stages(save, save.report_data)
            except Exception as error:
                save.failure = Failure.of(error, save.source)
                if isinstance(error, MechanismError):
                    # The traceback would keep every matrix of the assembly in memory.
                    save.mechanism = error.with_traceback(None)

            # The last good save's outputs stay until the next has results too, so that an undo is immediate.
            good_outputs = self.good.outputs if self.good else {}
            self._reusable_outputs = good_outputs | save.outputs
            if save.results:
                if self.good and self.good.results:
                    save.previous_outcome = {key: self.good.results[key] for key in _COMPARED_RESULTS}
                self.good = save

    async def _run_stages(self, save: Save, report_data: ReportData) -> None:
        """Run the jobs that have no output yet, and stop early if the file is saved again."""
        loop = asyncio.get_running_loop()
        jobs = report_data.graph.jobs
        for job in jobs:
            if job.key in self._reusable_outputs:
                save.outputs[job.key] = self._reusable_outputs[job.key]

        def output_of(job: Job) -> Output[Any]:
            return save.outputs[job.key]

        def results_and_json() -> tuple[dict[str, Any], bytes]:
            results = results_of(report_data.graph, save.outputs)
            return results, _quick_json(results)

        for job in jobs:
            if save is not self.current:
                return
            if job.key not in save.outputs:
                save.outputs[job.key] = await loop.run_in_executor(self._worker, job.run, output_of)
            if job.stage == "stiffness":
                self._last_with_model = save
                self.announce_change()
        save.results, save.json = await loop.run_in_executor(self._worker, results_and_json)


def _quick_json(results: dict[str, Any]) -> bytes:
    """Return the same values as `as_json` writes, in a fraction of its time."""
    content = to_json(results, inf_nan_mode="constants")
    if b"NaN" in content or b"Infinity" in content:
        return as_json(results)  # which refuses a number that is not finite
    return content
