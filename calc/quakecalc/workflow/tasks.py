"""What a worker does. Each task reads its inputs from the store and writes its results there."""

import gc
import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from quakecalc.report.composed import Composed
from quakecalc.report.dossier import Dossier, templates_version
from quakecalc.report.pdf import writing as pdf
from quakecalc.report.pdf.paging import Galley
from quakecalc.report.pdf.parts import Part
from quakecalc.stages.graph.job import Job, Output, digest
from quakecalc.stages.graph.versions import RENDERING, code_version, library_versions
from quakecalc.workflow.codec import encode
from quakecalc.workflow.store import Store, stem
from quakecalc.working.blocks import Figure


def calculate(store: Store, job: Job) -> None:
    store.save(job, job.run(store.load))


def _outputs(store: Store, dossier: Dossier) -> dict[str, Output[Any]]:
    # A record job holds only samples, which no page prints from it.
    return {job.key: Output(None) if job.stage == "record" else store.load(job) for job in dossier.graph.jobs}


def figure_path(figure: Figure, language: str) -> str:
    """Named by what is drawn, so that a figure whose data did not change is not drawn again."""
    tree, arrays = encode((figure.panels, figure.across, figure.height))
    data = hashlib.sha256(json.dumps(tree).encode() + b"".join(array.tobytes() for array in arrays.values()))
    versions = [code_version(), library_versions(RENDERING)["matplotlib"], language, templates_version("*.po")]
    return f"figures/{digest([data.hexdigest(), versions])}.svg"


def draw_figure(store: Store, path: str, figure: Figure, language: str) -> None:
    from quakecalc.report.figures.drawing import draw

    store.keep(path, draw(figure, language).encode())


def list_figures(store: Store, dossier: Dossier) -> tuple[dict[str, str], dict[str, Figure]]:
    """Each figure's path in the store, by its name; and those still to draw, by their paths."""
    from quakecalc.report.gathering import figures_of, gather

    figures = figures_of(gather(dossier.graph, _outputs(store, dossier)))
    paths = {name: figure_path(figure, dossier.language) for name, figure in figures.items()}
    return paths, {paths[name]: figure for name, figure in figures.items() if store.kept(paths[name]) is None}


@dataclass(frozen=True)
class Pages:
    """A report that lacks only its spreadsheets and its PDF."""

    report: Composed  # of its results only what the terminal and the summary of many buildings tell
    figures: dict[str, str]
    files: dict[str, str]  # the hashes of those written


def write_pages(store: Store, dossier: Dossier, job: Job, paths: Mapping[str, str]) -> Pages:
    from quakecalc.audit.changes import previous_report
    from quakecalc.report.composition import compose

    figures = {name: (store.kept(path) or b"").decode() for name, path in paths.items()}
    report = compose(dossier, _outputs(store, dossier), previous_report(dossier))
    written = store.put({f"{stem(job)}/{name}": data for name, data in report.files(figures).items()})
    outcome = {key: report.results[key] for key in ("verdicts", "warnings", "key_results")}
    return Pages(replace(report, results=outcome), figures, written)


def part_path(part: Part) -> str:
    return f"parts/{digest([part.html, part.figures, code_version(), library_versions(RENDERING)])}.part"


def set_part(store: Store, path: str, part: Part) -> None:
    store.keep(path, _typeset(part))


def _typeset(part: Part) -> bytes:
    data = pdf.typeset(part).as_bytes()
    gc.collect(1)  # the boxes of a layout refer to each other, and the collector seldom runs here
    return data


def finish(store: Store, job: Job, pages: Pages, sheets: Sequence[str], with_pdf: bool) -> dict[str, str]:
    """Lists the spreadsheets in the manifest, and binds the PDF. Returns the hashes of its files and of the parts."""
    report = pages.report.with_spreadsheets({path: (store.folder / path).read_bytes() for path in sheets})
    files, parts = {"manifest.json": report.attachments["manifest.json"]}, []

    def galley_of(part: Part) -> Galley:
        parts.append(path := part_path(part))
        data = store.kept(path)
        if data is None:  # the contents, once their page numbers are known
            data = _typeset(part)
            store.keep(path, data)
        return Galley.from_bytes(data)

    if with_pdf:
        files["report.pdf"] = pdf.write_pdf(
            report.html, pages.figures, report.attachments, report.identifier, galley_of
        )
    return store.put({f"{stem(job)}/{name}": data for name, data in files.items()}) | store.hashes(parts)


def write_spreadsheets(store: Store, dossier: Dossier, job: Job) -> dict[str, str]:
    from quakecalc.report.spreadsheets import spreadsheets

    return store.put(
        {f"{stem(job)}/{name}": data for name, data in spreadsheets(dossier, _outputs(store, dossier)).items()}
    )
