"""Calculates a report again, in memory, from the inputs inside its PDF."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from quakecalc.audit.changes import PreviousReport, previous_report
from quakecalc.audit.issued import Issued, read_limited
from quakecalc.audit.limited import FILE_SECONDS, MEMORY, limited
from quakecalc.report.composed import ComposedReport
from quakecalc.report.composition import compose
from quakecalc.report.figures.drawing import draw
from quakecalc.report.gathering import figures_of, gather
from quakecalc.report.report_data import ReportData
from quakecalc.report.spreadsheets import spreadsheets
from quakecalc.stages.graph.job import Job, Output
from quakecalc.stages.graph.results import run_jobs
from quakecalc.stages.graph.wiring import JobGraph
from quakecalc.working.blocks import Verdict

# Only the very same software can repeat these keys of the manifest, so the rebuilt pages print the author's.
_PROVENANCE_KEYS = ("versions", "fingerprint", "stages", "outputs")
# What each letter of a report's HTML adds to the limits of time and memory.
_LETTERS_PER_SECOND = 10_000
_BYTES_PER_LETTER = 2000


@dataclass(frozen=True)
class Rebuild:
    """The recalculation of an issued report. Its figures and its PDF are made when they are first used."""

    report_data: ReportData  # the inputs, as they are embedded
    graph: JobGraph  # the jobs that could be run; not those that rest on a withheld record
    outputs: Mapping[str, Output[Any]]  # by the jobs' keys
    previous: PreviousReport | None
    report: ComposedReport  # with the author's style sheet and provenance, so that it can be compared
    sheets: Mapping[str, bytes]  # the tables and the workbook, by their paths in an output folder

    @property
    def complete(self) -> bool:
        """Whether every job could be run."""
        return self.graph == self.report_data.graph

    def wrong_declarations(self) -> set[str]:
        """Return the ids of the verdicts that fail for a wrong declaration alone, which understates no force."""
        verdicts = gather(self.graph, self.outputs).every(Verdict)
        return {verdict.id for verdict in verdicts if verdict.about_declaration}

    @cached_property
    def figures(self) -> dict[str, str]:
        """The SVG of each figure, by the name of its file."""
        figures = figures_of(gather(self.graph, self.outputs))
        return {name: draw(figure, self.report_data.language) for name, figure in figures.items()}

    @property
    def time_limit(self) -> float:
        """The seconds of the processor's time that are allowed for comparing the pages."""
        return FILE_SECONDS + len(self.report.html) / _LETTERS_PER_SECOND

    @cached_property
    def pdf(self) -> bytes:
        """The rebuilt PDF. Raises NoPango where none can be made."""
        return self.lay_out(self.report)

    def lay_out(self, report: ComposedReport) -> bytes:
        """Return the report's PDF. A stranger's style sheet or logo may take for ever, so it is given limits."""
        if not self.report_data.options.css and not self.report_data.title.logo:
            return report.pdf(self.figures)
        memory = MEMORY + _BYTES_PER_LETTER * len(report.html)
        return limited("the style sheet or logo", 3 * self.time_limit, report.pdf, self.figures, memory=memory)


def recalculate(issued: Issued, report_data: ReportData) -> Rebuild:
    """Run the stages on the embedded inputs, which are in `report_data`, and compose the report from their results."""
    graph = _without_withheld_records(report_data.graph)
    outputs = run_jobs(graph.jobs)
    previous = previous_report(report_data, read_limited)
    # Templates are programs, so the stock ones stand in for a stranger's.
    stock_options = report_data.options.model_copy(update={"templates": {}})
    safe_report_data = replace(report_data, graph=graph, options=stock_options)
    provenance = {key: issued.manifest[key] for key in _PROVENANCE_KEYS}
    report = compose(safe_report_data, outputs, previous, provenance)
    sheets = spreadsheets(safe_report_data, outputs)
    return Rebuild(
        report_data=report_data,
        graph=graph,
        outputs=outputs,
        previous=previous,
        report=report.with_spreadsheets(sheets),
        sheets=sheets,
    )


def _without_withheld_records(graph: JobGraph) -> JobGraph:
    """Return the graph without the jobs that rest on a record which is known only by its hash."""
    blocked: set[str] = set()
    for job in graph.jobs:
        if _reads_withheld_record(job) or any(needed.key in blocked for needed in job.needs):
            blocked.add(job.key)
    return replace(graph, reported=tuple(job for job in graph.reported if job.key not in blocked))


def _reads_withheld_record(job: Job) -> bool:
    if job.stage != "record":
        return False
    file = job.arguments["file"]
    return file is not None and file.data is None
