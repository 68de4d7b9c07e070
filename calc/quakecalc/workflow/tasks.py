"""The tasks that a worker process runs. Each reads its inputs from the store, and writes its results there.

Heavy modules are imported within the functions, because Snakemake's own process imports this module too.
"""

import gc
import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from quakecalc.report.composed import ComposedReport
from quakecalc.report.pdf import writing as pdf
from quakecalc.report.pdf.parts import Part, TypesetPart
from quakecalc.report.report_data import ReportData, templates_version
from quakecalc.stages.graph.job import Job, Output, digest
from quakecalc.stages.graph.versions import RENDERING, code_version, library_versions
from quakecalc.workflow.codec import encode
from quakecalc.workflow.store import Store, stem
from quakecalc.working.blocks import Figure


@dataclass(frozen=True)
class ReportDraft:
    """A report that lacks only its spreadsheets and its PDF."""

    report: ComposedReport  # with only those results that the terminal and the summary of many buildings print
    figures: dict[str, str]  # the SVG of each, by its name in the report
    files: dict[str, str]  # the hashes of the files written so far, by their paths in the store


def calculate(store: Store, job: Job) -> None:
    """Run one stage of the calculation."""
    store.save(job, job.run(store.load))


def _load_outputs(store: Store, report_data: ReportData) -> dict[str, Output[Any]]:
    outputs: dict[str, Output[Any]] = {}
    for job in report_data.graph.jobs:
        if job.stage == "record":  # it holds only samples, and no page prints them from there
            outputs[job.key] = Output(None)
        else:
            outputs[job.key] = store.load(job)
    return outputs


def _put_report_files(store: Store, job: Job, files: Mapping[str, bytes]) -> dict[str, str]:
    """Write files into the report job's own folder, and return their hashes by their paths in the store."""
    return store.put({f"{stem(job)}/{name}": data for name, data in files.items()})


def figure_path(figure: Figure, language: str) -> str:
    """Return the figure's path in the store. It hashes what is drawn, so an unchanged figure is not drawn again."""
    tree, arrays = encode((figure.panels, figure.across, figure.height))
    content_hash = hashlib.sha256(json.dumps(tree).encode())
    for array in arrays.values():
        content_hash.update(array.tobytes())
    versions = [code_version(), library_versions(RENDERING)["matplotlib"], language, templates_version("*.po")]
    return f"figures/{digest([content_hash.hexdigest(), versions])}.svg"


def draw_figure(store: Store, path: str, figure: Figure, language: str) -> None:
    """Draw one figure as SVG."""
    from quakecalc.report.figures.drawing import draw

    store.write_shared(path, draw(figure, language).encode())


def list_figures(store: Store, report_data: ReportData) -> tuple[dict[str, str], dict[str, Figure]]:
    """Return each figure's path in the store, by its name; and the figures still to be drawn, by their paths."""
    from quakecalc.report.gathering import figures_of, gather

    figures = figures_of(gather(report_data.graph, _load_outputs(store, report_data)))
    paths = {name: figure_path(figure, report_data.language) for name, figure in figures.items()}
    undrawn = {path: figures[name] for name, path in paths.items() if store.read_shared(path) is None}
    return paths, undrawn


def write_pages(store: Store, report_data: ReportData, job: Job, figure_paths: Mapping[str, str]) -> ReportDraft:
    """Write the report's HTML, its JSON files and its figures."""
    from quakecalc.audit.changes import previous_report
    from quakecalc.report.composition import compose

    figures = {name: (store.read_shared(path) or b"").decode() for name, path in figure_paths.items()}
    report = compose(report_data, _load_outputs(store, report_data), previous_report(report_data))
    files = _put_report_files(store, job, report.files(figures))
    outcome = {key: report.results[key] for key in ("verdicts", "warnings", "key_results")}
    return ReportDraft(report=replace(report, results=outcome), figures=figures, files=files)


def write_spreadsheets(store: Store, report_data: ReportData, job: Job) -> dict[str, str]:
    """Write the tables and the workbook, and return their hashes by their paths in the store."""
    from quakecalc.report.spreadsheets import spreadsheets

    return _put_report_files(store, job, spreadsheets(report_data, _load_outputs(store, report_data)))


def part_path(part: Part) -> str:
    """Return the path in the store of a typeset part of the report. It hashes the part's content."""
    return f"parts/{digest([part.html, part.figures, code_version(), library_versions(RENDERING)])}.part"


def typeset_part(store: Store, path: str, part: Part) -> None:
    """Typeset one part of the report into its pages, and keep them in the store."""
    store.write_shared(path, _typeset(part))


def _typeset(part: Part) -> bytes:
    data = pdf.typeset(part).as_bytes()
    gc.collect(1)  # the boxes of a layout refer to each other, and the collector seldom runs here
    return data


def finish(
    store: Store, job: Job, draft: ReportDraft, spreadsheet_paths: Sequence[str], with_pdf: bool
) -> dict[str, str]:
    """List the spreadsheets in the manifest, and bind the PDF. Return the hashes of those files and of the parts."""
    spreadsheets = {path: (store.folder / path).read_bytes() for path in spreadsheet_paths}
    report = draft.report.with_spreadsheets(spreadsheets)
    files = {"manifest.json": report.attachments["manifest.json"]}
    part_paths = []

    def stored_part(part: Part) -> TypesetPart:
        path = part_path(part)
        part_paths.append(path)
        data = store.read_shared(path)
        if data is None:  # it was removed from the store meanwhile
            data = _typeset(part)
            store.write_shared(path, data)
        return TypesetPart.from_bytes(data)

    if with_pdf:
        files["report.pdf"] = pdf.write_pdf(
            report.html, draft.figures, report.attachments, report.identifier, stored_part
        )
    return _put_report_files(store, job, files) | store.hashes(part_paths)
