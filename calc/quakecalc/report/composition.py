"""Makes a report's HTML and attachments from the stages' outputs, in memory."""

from collections.abc import Mapping
from typing import Any, Protocol

from quakecalc.report.composed import ComposedReport
from quakecalc.report.gathering import gather
from quakecalc.report.language import language
from quakecalc.report.pages.page import ReportPage
from quakecalc.report.pages.rendering import render
from quakecalc.report.pages.steps import all_worked
from quakecalc.report.pages.steps_file import steps_file
from quakecalc.report.report_data import EXTRACT, ReportData, as_json, sha256
from quakecalc.report.spreadsheets import private_tables
from quakecalc.stages.graph.job import Output
from quakecalc.stages.graph.results import results_of


class PreviousRevision(Protocol):
    """What a report needs of the revision before it."""

    def extract(self) -> bytes:
        """Return a PDF with only what a comparison reads."""

    def changes(self, attachments: Mapping[str, bytes]) -> object:
        """Return what differs in the report that has these attachments, for the templates."""


def compose(
    report_data: ReportData,
    outputs: Mapping[str, Output[Any]],
    previous: PreviousRevision | None,
    provenance: Mapping[str, Any] | None = None,
) -> ComposedReport:
    """Return the report, still without its spreadsheets.

    Args:
        report_data: the project or study.
        outputs: of its jobs, by key.
        previous: the revision whose changes the report lists, if any.
        provenance: entries that replace the manifest's on the pages, so that `verify` can print another build's.
    """
    contents = gather(report_data.graph, outputs, report_data)
    words = language(report_data.language)
    worked_steps = all_worked(contents)
    results = results_of(report_data.graph, outputs)
    steps = steps_file(contents, worked_steps, report_data.source, words)

    attachments = {"results.json": as_json(results), "steps.json": as_json(steps)}
    output_hashes = {name: sha256(data) for name, data in attachments.items()}
    manifest = report_data.manifest | {"outputs": output_hashes}
    attachments["manifest.json"] = as_json(manifest, indent=1)
    attachments |= _attached_inputs(report_data, previous)

    changes = previous.changes(attachments) if previous else None
    page = ReportPage(report_data=report_data, contents=contents, worked_steps=worked_steps, words=words)
    html = render(page, manifest | dict(provenance or {}), changes)
    return ComposedReport(
        html=html, attachments=attachments, results=results, private=private_tables(report_data, contents)
    )


def _attached_inputs(report_data: ReportData, previous: PreviousRevision | None) -> dict[str, bytes]:
    attachments = {"project.yaml": report_data.source.data}
    for name, file in report_data.files.items():
        attachment_name = report_data.attachment_name(name, file)
        if not attachment_name or file.data is None:
            continue
        # When `verify` rebuilds a report, the file at hand is the extract already, and has another hash.
        if previous and attachment_name == EXTRACT and sha256(file.data) == file.sha256:
            attachments[attachment_name] = previous.extract()
        else:
            attachments[attachment_name] = file.data
    return attachments
