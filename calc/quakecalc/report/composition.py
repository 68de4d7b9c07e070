"""From the stages' outputs to the files of a report, in memory."""

from collections.abc import Mapping
from typing import Any, Protocol

from quakecalc.report.composed import Composed
from quakecalc.report.dossier import EXTRACT, Dossier, as_json, sha256
from quakecalc.report.gathering import gather
from quakecalc.report.language import language
from quakecalc.report.pages.rendering import Page, render
from quakecalc.report.pages.steps import all_worked, trace
from quakecalc.report.spreadsheets import private_tables
from quakecalc.stages.graph.job import Output
from quakecalc.stages.graph.results import results_of


class Previous(Protocol):
    """What a report needs of the revision before it."""

    def extract(self) -> bytes:
        """A PDF with only what a comparison reads."""

    def changes(self, attachments: Mapping[str, bytes]) -> object:
        """What differs in the report that has these attachments, for the templates."""


def compose(
    dossier: Dossier,
    outputs: Mapping[str, Output[Any]],
    previous: Previous | None,
    provenance: Mapping[str, Any] | None = None,
) -> Composed:
    """`provenance` replaces entries of the manifest on the pages, so that `verify` can print those of another build."""
    contents, words = gather(dossier.graph, outputs, dossier), language(dossier.language)
    lines, results = all_worked(contents), results_of(dossier.graph, outputs)
    steps = trace(contents, lines, dossier.source, words)
    made = {"results.json": as_json(results), "steps.json": as_json(steps)}
    manifest = dossier.manifest | {"outputs": {name: sha256(data) for name, data in made.items()}}
    attachments = made | {"manifest.json": as_json(manifest, indent=1), "project.yaml": dossier.source.data}
    for name, file in dossier.files.items():
        if (attached := dossier.attachment_name(name, file)) and file.data is not None:
            # When `verify` rebuilds, the file at hand is the extract already.
            cut = attached == EXTRACT and sha256(file.data) == file.sha256
            attachments[attached] = previous.extract() if previous and cut else file.data
    changes = previous.changes(attachments) if previous else None
    html = render(Page(dossier, contents, lines, words), manifest | dict(provenance or {}), changes)
    return Composed(html, attachments, results, private_tables(dossier, contents))
