"""The HTML report of the latest save. It is made when it is asked for, and only its new figures are drawn."""

import asyncio
import multiprocessing
import os
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from importlib import import_module

from quakecalc.audit.changes import previous_report
from quakecalc.live.session import Failure, Save, Session
from quakecalc.report.composed import Composed
from quakecalc.report.composition import compose
from quakecalc.report.dossier import Dossier
from quakecalc.report.gathering import figures_of, gather
from quakecalc.workflow import workers
from quakecalc.workflow.tasks import figure_path
from quakecalc.working.blocks import Figure

PAINTERS = min(os.cpu_count() or 1, 4)
DRAWING = "quakecalc.report.figures.drawing"


class HtmlReport:
    def __init__(self, session: Session) -> None:
        self._session = session
        # Figures are half of the work, so other processes draw them while this one writes the text.
        self._painters, self._writer = _painters(), ThreadPoolExecutor(1)
        self._figures: dict[str, asyncio.Future[str]] = {}  # by content
        self._making: tuple[Save, asyncio.Task[bytes | Failure]] | None = None

    def warm_up(self) -> None:
        for _ in range(PAINTERS):
            self._painters.submit(_import_drawing)

    def close(self) -> None:
        for pool in (self._painters, self._writer):
            pool.shutdown(wait=False, cancel_futures=True)

    async def latest(self) -> bytes | Failure:
        while True:
            save = await self._session.latest()
            if made := save.failure or await self._of(save):
                return made

    async def _of(self, save: Save) -> bytes | Failure | None:
        """None if another save came meanwhile."""
        if not self._making or self._making[0] is not save:
            if self._making:
                self._making[1].cancel()
            self._making = save, self._session.spawn(self._make(save))
        task = self._making[1]
        await self._session.until(lambda: task.done() or self._session.current is not save)
        return task.result() if self._session.current is save else None

    async def _make(self, save: Save) -> bytes | Failure:
        assert save.dossier
        loop, dossier = asyncio.get_running_loop(), save.dossier
        try:
            figures = await loop.run_in_executor(self._writer, _figures, save, dossier)
            drawings = self._drawings(dict(figures.values()), dossier.language)
            report = await loop.run_in_executor(self._writer, _composed, save, dossier)
            # Shielded, since the next save's report may want the same figure.
            drawn = {name: await asyncio.shield(drawings[content]) for name, (content, _) in figures.items()}
            return (await loop.run_in_executor(self._writer, report.files, drawn))["report.html"]
        except Exception as error:
            if isinstance(error, BrokenExecutor):  # a process was killed; the next save gets new ones
                self._painters, self._figures = _painters(), {}
            return Failure.of(error, save.source)

    def _drawings(self, wanted: dict[str, Figure], language: str) -> dict[str, "asyncio.Future[str]"]:
        for content in self._figures.keys() - wanted.keys():
            self._figures.pop(content).cancel()
        for content, figure in wanted.items():
            if content not in self._figures:
                self._figures[content] = asyncio.wrap_future(self._painters.submit(_draw, figure, language))
        return dict(self._figures)


def _painters() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(PAINTERS, multiprocessing.get_context("spawn"), workers.prepare)


def _figures(save: Save, dossier: Dossier) -> dict[str, tuple[str, Figure]]:
    """By name, each with the key of its content."""
    figures = figures_of(gather(dossier.graph, save.outputs))
    return {name: (figure_path(figure, dossier.language), figure) for name, figure in figures.items()}


def _composed(save: Save, dossier: Dossier) -> Composed:
    return compose(dossier, save.outputs, previous_report(dossier))


def _import_drawing() -> None:
    import_module(DRAWING)


def _draw(figure: Figure, language: str) -> str:
    svg: str = import_module(DRAWING).draw(figure, language)
    return svg
