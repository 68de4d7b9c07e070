"""The HTML report of the latest save. It is made when it is asked for, and only its new figures are drawn."""

import asyncio
import multiprocessing
import os
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from importlib import import_module

from quakecalc.audit.changes import previous_report
from quakecalc.live.session import Failure, Save, Session
from quakecalc.report.composed import ComposedReport
from quakecalc.report.composition import compose
from quakecalc.report.gathering import figures_of, gather
from quakecalc.report.report_data import ReportData
from quakecalc.workflow import workers
from quakecalc.workflow.tasks import figure_path
from quakecalc.working.blocks import Figure

PAINTERS = min(os.cpu_count() or 1, 4)  # processes that draw figures

_DRAWING_MODULE = "quakecalc.report.figures.drawing"  # slow to import, so only the painters load it


class HtmlReport:
    """Makes the report. Figures are half of the work, so other processes draw them while a thread writes the text."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._painters = _painters()
        self._writer = ThreadPoolExecutor(1)
        self._drawings: dict[str, asyncio.Future[str]] = {}  # SVG text, by the key of the figure's content
        self._task: asyncio.Task[bytes | Failure] | None = None
        self._save_of_task: Save | None = None

    def warm_up(self) -> None:
        """Start the painters now, so that the first report does not wait for them."""
        for _ in range(PAINTERS):
            self._painters.submit(_import_drawing)

    def close(self) -> None:
        """Stop the painters and the writer without waiting for their work."""
        for pool in (self._painters, self._writer):
            pool.shutdown(wait=False, cancel_futures=True)

    async def latest(self) -> bytes | Failure:
        """Return the report of the file as last saved, or why there is none."""
        while True:
            save = await self._session.latest()
            if save.failure:
                return save.failure
            outcome = await self._report_of(save)
            if outcome:
                return outcome

    async def _report_of(self, save: Save) -> bytes | Failure | None:
        """Wait for the report of one save. Return None if the file is saved again meanwhile."""
        if self._task is None or self._save_of_task is not save:
            if self._task:
                self._task.cancel()
            self._task = self._session.spawn(self._make(save))
            self._save_of_task = save
        task = self._task
        await self._session.until(lambda: task.done() or self._session.current is not save)
        if self._session.current is not save:
            return None
        return task.result()

    async def _make(self, save: Save) -> bytes | Failure:
        assert save.report_data
        report_data = save.report_data
        loop = asyncio.get_running_loop()
        try:
            figures = await loop.run_in_executor(self._writer, _figures, save, report_data)
            drawings = self._start_drawing(dict(figures.values()), report_data.language)
            report = await loop.run_in_executor(self._writer, _composed, save, report_data)
            svgs = {}
            for name, (content_key, _) in figures.items():
                # Shielded, since the next save's report may want the same figure.
                svgs[name] = await asyncio.shield(drawings[content_key])
            files = await loop.run_in_executor(self._writer, report.files, svgs)
            return files["report.html"]
        except Exception as error:
            if isinstance(error, BrokenExecutor):  # a process was killed; the next save gets new ones
                self._painters = _painters()
                self._drawings = {}
            return Failure.of(error, save.source)

    def _start_drawing(self, wanted: dict[str, Figure], language: str) -> dict[str, "asyncio.Future[str]"]:
        """Start the drawings that are new, drop those that are no longer wanted, and return all by content key."""
        for content_key in self._drawings.keys() - wanted.keys():
            self._drawings.pop(content_key).cancel()
        for content_key, figure in wanted.items():
            if content_key not in self._drawings:
                drawing = self._painters.submit(_draw, figure, language)
                self._drawings[content_key] = asyncio.wrap_future(drawing)
        return dict(self._drawings)


def _painters() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(PAINTERS, multiprocessing.get_context("spawn"), workers.prepare)


def _figures(save: Save, report_data: ReportData) -> dict[str, tuple[str, Figure]]:
    """Return the report's figures by name, each with the key of its content."""
    figures = figures_of(gather(report_data.graph, save.outputs))
    return {name: (figure_path(figure, report_data.language), figure) for name, figure in figures.items()}


def _composed(save: Save, report_data: ReportData) -> ComposedReport:
    return compose(report_data, save.outputs, previous_report(report_data))


def _import_drawing() -> None:
    import_module(_DRAWING_MODULE)


def _draw(figure: Figure, language: str) -> str:
    svg: str = import_module(_DRAWING_MODULE).draw(figure, language)
    return svg
