"""Follows one project file, and runs for each save the stages whose keys are new.

Its state changes only on the event loop; threads are handed pure work.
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
from quakecalc.report.dossier import Dossier, as_json, project_dossier
from quakecalc.stages.graph.job import Job, Output
from quakecalc.stages.graph.results import results_of
from quakecalc.stages.model import Model
from quakecalc.structure.system.reduction import FreeToMove

LOOK = 0.025  # s between looks at the files' times
OUTCOME = ("verdicts", "warnings", "key_results")


class ServerStopped(Exception):
    """The server is stopping, so what was waited for will not come."""


@dataclass(frozen=True)
class Failure:
    faults: tuple[Fault, ...]
    bad_input: bool

    @staticmethod
    def of(error: Exception, source: Source | None) -> "Failure":
        if isinstance(error, InputError):
            return Failure((source.locate(error) if source else error).faults, True)
        if os.environ.get("QUAKECALC_TRACEBACK"):
            traceback.print_exception(error)
        cause = str(error) if isinstance(error, SelfCheckError) else f"{type(error).__name__}: {error}"
        return Failure((Fault(cause, "Start the command with QUAKECALC_TRACEBACK=1 to see where."),), False)


@dataclass(eq=False)
class Save:
    """One state of the file and of all that it names. It fills in as the stages finish."""

    number: int
    inputs: WatchedInputs
    source: Source | None = None
    dossier: Dossier | None = None
    outputs: dict[str, Output[Any]] = field(default_factory=dict)
    results: dict[str, Any] | None = None
    json: bytes = b""
    before: dict[str, Any] | None = None  # the OUTCOME of the last save that had results
    failure: Failure | None = None
    mechanism: FreeToMove | None = None

    @property
    def done(self) -> bool:
        return bool(self.results or self.failure)

    def key(self, stage: str) -> str:
        assert self.dossier
        return next(job.key for job in self.dossier.graph.reported if job.stage == stage)

    @property
    def model(self) -> Model | None:
        output = self.outputs.get(self.key("stiffness")) if self.dossier else None
        return output.data if output else None


class Session:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.current = self._read(1)
        self.good: Save | None = None  # the last with results
        self.news = 0  # counts the changes of anything that the page shows
        self._modelled: Save | None = None
        self._outputs: dict[str, Output[Any]] = {}
        self._worker = ThreadPoolExecutor(1)
        self._reading, self._calculating, self._told = asyncio.Lock(), asyncio.Lock(), asyncio.Event()
        self._tasks: set[asyncio.Task[Any]] = set()
        self._closed = False

    @property
    def drawn(self) -> Save | None:
        """The save whose model the page shows."""
        now = self.current
        return now if now.mechanism or (now.model and not now.failure) else self.good or self._modelled

    def start(self) -> None:
        self.spawn(self._calculate(self.current))
        self.spawn(self._watch())

    def close(self) -> None:
        self._closed = True
        for task in self._tasks:
            task.cancel()
        self._worker.shutdown(wait=False, cancel_futures=True)
        self.tell()

    def spawn(self, work: Coroutine[Any, Any, Any]) -> "asyncio.Task[Any]":
        """Work that outlives the request which asked for it, and whose end is news."""
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        task.add_done_callback(lambda _: self.tell())
        return task

    def tell(self) -> None:
        self.news += 1
        self._told.set()
        self._told = asyncio.Event()

    async def until(self, condition: Callable[[], bool]) -> None:
        while not (self._closed or condition()):
            await self._told.wait()
        if self._closed:
            raise ServerStopped

    async def refresh(self) -> Save:
        """The save that is on the disk now, finished or not."""
        async with self._reading:
            if await asyncio.to_thread(self.current.inputs.changed):
                self.current = await asyncio.to_thread(self._read, self.current.number + 1)
                self.spawn(self._calculate(self.current))
                self.tell()
            return self.current

    async def latest(self) -> Save:
        """With its results or its faults. It reads the files itself, so it does not depend on the watcher."""
        await self.refresh()
        await self.until(lambda: self.current.done)
        return self.current

    def _read(self, number: int) -> Save:
        save = Save(number, WatchedInputs(self.path))
        try:
            save.source = save.inputs.load()
            save.dossier = project_dossier(save.source)
        except Exception as error:
            save.failure = Failure.of(error, save.source)
        return save

    async def _watch(self) -> None:
        """Times are polled, since notices of change miss network drives, and files that do not exist yet."""
        last = seen = None
        while True:
            await asyncio.sleep(LOOK)
            stamps = await asyncio.to_thread(self.current.inputs.stamps)
            if stamps == last and stamps != seen:  # the editor has finished writing
                seen = stamps
                await self.refresh()
            last = stamps

    async def _calculate(self, save: Save) -> None:
        if save.dossier is None:
            return
        async with self._calculating:
            try:
                await self._run(save, save.dossier)
            except Exception as error:
                save.failure = Failure.of(error, save.source)
                # Without its traceback, which would keep every matrix of the assembly.
                save.mechanism = error.with_traceback(None) if isinstance(error, FreeToMove) else None
            # The last good save's outputs stay until the next has results too, so that an undo is immediate.
            self._outputs = (self.good.outputs if self.good else {}) | save.outputs
            if save.results:
                save.before = (
                    {key: self.good.results[key] for key in OUTCOME} if self.good and self.good.results else None
                )
                self.good = save

    async def _run(self, save: Save, dossier: Dossier) -> None:
        loop, jobs = asyncio.get_running_loop(), dossier.graph.jobs
        save.outputs |= {job.key: self._outputs[job.key] for job in jobs if job.key in self._outputs}

        def output_of(job: Job) -> Output[Any]:
            return save.outputs[job.key]

        def joined() -> tuple[dict[str, Any], bytes]:
            results = results_of(dossier.graph, save.outputs)
            return results, _quick_json(results)

        for job in jobs:
            if save is not self.current:
                return
            if job.key not in save.outputs:
                save.outputs[job.key] = await loop.run_in_executor(self._worker, job.run, output_of)
            if job.stage == "stiffness":
                self._modelled = save
                self.tell()
        save.results, save.json = await loop.run_in_executor(self._worker, joined)


def _quick_json(results: dict[str, Any]) -> bytes:
    """The same values as `as_json` writes, in a fraction of its time. That one refuses what is not finite."""
    data = to_json(results, inf_nan_mode="constants")
    return as_json(results) if b"NaN" in data or b"Infinity" in data else data
