"""What a worker does. Each task reads its inputs from the store and writes its results there."""

import gc
import hashlib
import json
from collections.abc import Mapping
from typing import Any

from quakecalc.report.dossier import Dossier, sha256, templates_version
from quakecalc.stages.job import Job, Output, digest
from quakecalc.stages.versions import RENDERING, code_version, library_versions
from quakecalc.workflow.codec import encode
from quakecalc.workflow.store import Store, stem
from quakecalc.working.blocks import Figure

_STAMP = "<!-- sha256 {} -->\n"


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


def stored_figure(store: Store, path: str) -> str | None:
    """None unless it is there and whole."""
    try:
        svg, mark, stamp = (store.folder / path).read_bytes().decode().rpartition(_STAMP[:12])
    except (OSError, UnicodeError):
        return None
    return svg if mark + stamp == _STAMP.format(sha256((path + svg).encode())) else None


def draw_figure(store: Store, path: str, figure: Figure, language: str) -> None:
    from quakecalc.report.figures import draw

    svg = draw(figure, language)
    store.put({path: (svg + _STAMP.format(sha256((path + svg).encode()))).encode()})


def list_figures(store: Store, dossier: Dossier) -> tuple[dict[str, str], dict[str, Figure]]:
    """Each figure's path in the store, by its name; and those still to draw, by their paths."""
    from quakecalc.report.gathering import figures_of, gather

    figures = figures_of(gather(dossier.graph, _outputs(store, dossier)))
    paths = {name: figure_path(figure, dossier.language) for name, figure in figures.items()}
    return paths, {paths[name]: figure for name, figure in figures.items() if stored_figure(store, paths[name]) is None}


def write_pages(
    store: Store, dossier: Dossier, job: Job, paths: Mapping[str, str], pdf: bool
) -> tuple[dict[str, str], dict[str, Any]]:
    """The hashes of the files written, and what the terminal and the summary of many buildings tell of the report."""
    from quakecalc.report.issue import compose
    from quakecalc.report.pdf import NoPango

    figures = {name: stored_figure(store, path) or "" for name, path in paths.items()}
    issue = compose(dossier, _outputs(store, dossier))
    files, outcome = issue.files(figures), {key: issue.results[key] for key in ("verdicts", "warnings", "key_results")}
    try:
        if pdf:
            files["report.pdf"] = issue.pdf(figures)
    except NoPango as error:
        outcome["no_pdf"] = str(error)
    written = store.put({f"{stem(job)}/{name}": data for name, data in files.items()})
    del issue, files
    gc.collect()  # a worker may go on to the next report
    return written, outcome


def write_spreadsheets(store: Store, dossier: Dossier, job: Job) -> dict[str, str]:
    from quakecalc.report.spreadsheets import spreadsheets

    return store.put(
        {f"{stem(job)}/{name}": data for name, data in spreadsheets(dossier, _outputs(store, dossier)).items()}
    )
