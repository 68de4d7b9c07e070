"""Rebuilds a report in memory from the inputs inside its PDF, and compares."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from quakecalc.audit import attachments, corrections, values
from quakecalc.audit.changes import PreviousReport, previous_report
from quakecalc.audit.findings import Finding, agrees, mismatch, mismatches, not_compared, some
from quakecalc.audit.issued import SUMMARY, Issued, Received, read_limited
from quakecalc.audit.limited import FILE_SECONDS, MEMORY, limited
from quakecalc.audit.pages import compare_pages
from quakecalc.audit.pictures import words_in
from quakecalc.audit.sheets import compare_sheets
from quakecalc.audit.wording import Expectation
from quakecalc.errors import InputError
from quakecalc.report.composed import Composed
from quakecalc.report.composition import compose
from quakecalc.report.dossier import EXTRACT, Dossier, sha256
from quakecalc.report.figures.drawing import draw
from quakecalc.report.gathering import figures_of, gather
from quakecalc.report.language import language
from quakecalc.report.pages.units import summary_forms
from quakecalc.report.pdf.fonts import foreign_letters
from quakecalc.report.pdf.writing import NoPango
from quakecalc.report.spreadsheets import spreadsheets
from quakecalc.stages.graph.job import Output
from quakecalc.stages.graph.results import run_jobs
from quakecalc.stages.graph.wiring import Graph
from quakecalc.working.message import say

_PROVENANCE = ("versions", "fingerprint", "stages", "outputs")  # what only the very same software can repeat
_NOT_LAYING_OUT = ("python", "numpy", "scipy", "xlsxwriter", "fonttools")
LETTERS_A_SECOND = 10_000  # of a report's HTML: what its size adds to the time limit


@dataclass(frozen=True)
class Rebuild:
    dossier: Dossier  # as it is embedded
    graph: Graph  # what could be run of it
    outputs: Mapping[str, Output[Any]]
    previous: PreviousReport | None
    report: Composed  # with the author's style sheet and provenance, to be compared
    sheets: Mapping[str, bytes]  # the tables and the workbook, by their paths in an output folder

    @property
    def complete(self) -> bool:
        return self.graph == self.dossier.graph

    @cached_property
    def figures(self) -> dict[str, str]:
        found = figures_of(gather(self.graph, self.outputs))
        return {file: draw(figure, self.dossier.language) for file, figure in found.items()}

    @property
    def seconds(self) -> float:
        return FILE_SECONDS + len(self.report.html) / LETTERS_A_SECOND

    @cached_property
    def pdf(self) -> bytes:
        return self.laid_out(self.report)

    def laid_out(self, report: Composed) -> bytes:
        if self.dossier.options.css or self.dossier.title.logo:  # a stranger's, which may take for ever to lay out
            memory = MEMORY + 2000 * len(report.html)
            return limited("the style sheet or logo", 3 * self.seconds, report.pdf, self.figures, memory=memory)
        return report.pdf(self.figures)


def recalculate(issued: Issued, dossier: Dossier) -> Rebuild:
    graph = _runnable(dossier.graph)
    outputs, previous = run_jobs(graph.jobs), previous_report(dossier, read_limited)
    # Templates are programs, so the stock ones stand in for a stranger's.
    shown = replace(dossier, graph=graph, options=dossier.options.model_copy(update={"templates": {}}))
    report = compose(shown, outputs, previous, {key: issued.manifest[key] for key in _PROVENANCE})
    sheets = spreadsheets(shown, outputs)
    return Rebuild(dossier, graph, outputs, previous, report.with_spreadsheets(sheets), sheets)


def _runnable(graph: Graph) -> Graph:
    """Without the jobs that rest on a record known by its hash only."""
    blocked: set[str] = set()
    for job in graph.jobs:
        file = job.arguments["file"] if job.stage == "record" else None
        if (file and file.data is None) or any(needed.key in blocked for needed in job.needs):
            blocked.add(job.key)
    return replace(graph, reported=tuple(job for job in graph.reported if job.key not in blocked))


def compare(received: Received, rebuild: Rebuild, pictures: bool) -> Iterator[Finding]:
    """Raises NoPango, after all that needs no rebuilt page, if none can be made."""
    issued, rebuilt = received.issued, Issued("the rebuild", rebuild.report.attachments)
    for name in sorted(received.later.keys() | issued.files.keys()):
        if name not in issued.files:
            yield Finding("added", f"the attachment {name}")
        elif issued.files[name] != received.later.get(name):
            yield mismatch(f"attachment {name} was changed or removed after the report was issued")
    yield from _limits(issued, rebuild)
    yield from mismatches(
        attachments.manifest_faults(issued, rebuild.dossier), "the manifest, with the embedded inputs"
    )
    try:
        yield from attachments.compare_stored(issued, rebuilt, not _other_versions(issued, rebuild), rebuild.complete)
    except InputError as error:
        yield from mismatches(f"attachment: {fault.cause}" for fault in error.faults)
        return
    yield from compare_sheets(issued, rebuilt, attachments.same_code(issued), rebuild.complete)
    yield from corrections.explaining(issued, rebuilt)
    try:
        pdf, failure = rebuild.pdf, None
    except NoPango as error:
        pdf, failure = b"", error
    if pdf == received.data and not rebuild.dossier.options.css:
        yield agrees("every page: the rebuilt PDF is the same, byte for byte")
        return
    expected = _expectation(issued, rebuilt, rebuild, pictures)
    sent = received.data, received.data[: received.length]
    yield from limited(issued.name, rebuild.seconds, compare_pages, issued.name, *sent, pdf, expected)
    if failure:
        raise failure


def _other_versions(issued: Issued, rebuild: Rebuild) -> dict[str, str]:
    here, claimed = rebuild.dossier.manifest["versions"], issued.manifest["versions"]
    other = (key for key in here | claimed if here.get(key) != claimed.get(key))
    return {key: f"{key} {claimed.get(key, 'not recorded')} (here {here.get(key, 'not recorded')})" for key in other}


def _limits(issued: Issued, rebuild: Rebuild) -> Iterator[Finding]:
    dossier = rebuild.dossier
    if other := _other_versions(issued, rebuild):
        text = f"the fingerprint and stage keys: the report was made with other versions: {some(other.values())}"
        yield not_compared(text, "what depends on the software's versions")
    if not rebuild.complete:
        names = (name for name, file in dossier.files.items() if file.data is None)
        left = (job.title for job in dossier.graph.reported if job not in rebuild.graph.reported)
        text = f"the results, steps and printed numbers of {some(left)}: they rest on {some(names)}, "
        yield not_compared(text + "which the PDF holds as a hash only. Supply it with --record.", "a withheld record")
    if dossier.options.css:
        text = "what the author's style sheet hides or rewords: it is an input, so the rebuilt pages have it too"
        yield not_compared(text, "what the author's style sheet hides or rewords")
    if dossier.options.templates:
        text = "the layout and its words: the project has templates of its own, which are never run from a PDF"
        yield not_compared(text, "what the author's templates print")
    if any(entry["attachment"] == EXTRACT for entry in issued.manifest["inputs"]):
        text = "the previous revision with its hash: the PDF holds only an extract of it"
        yield not_compared(text, "the previous revision")


def _expectation(issued: Issued, rebuilt: Issued, rebuild: Rebuild, pictures: bool) -> Expectation:
    options, words, other = (
        rebuild.dossier.options,
        language(rebuild.dossier.language),
        _other_versions(issued, rebuild),
    )
    same_wording = rebuild.complete and not options.templates and not {"code", "templates"} & other.keys()
    # Round-off of another processor shows in the stored files, and then may show on the pages too.
    same_figures = all(issued.manifest["outputs"].get(name) == sha256(rebuilt.files[name]) for name in SUMMARY[1:])
    same_tools = other.keys() <= set(_NOT_LAYING_OUT) and not foreign_letters([rebuild.report.html])
    steps, verdicts = list(issued.steps["steps"].values()), issued.results["verdicts"].values()
    summary = {
        entry["text"]: summary_forms(entry["value"], entry["unit"]) for entry in issued.results["key_results"].values()
    }
    fail, failures = words_in(words.text(say("FAIL"))), set()
    banner = words_in(words.text(say("The building FAILS {count} of the checks made", count="")))
    for verdict in verdicts:
        use = verdict["utilisation"]
        figure = [] if use is None else [f"{use:.{3 if 0.99 < use < 1.01 else 2}f}"]
        if figure:
            summary[verdict["text"]] = figure
        if verdict["status"] == "fail":
            failures |= {(*figure, *fail), *((word,) for word in banner if word.isupper())}
    own = [file for file in (options.css, *options.templates.values()) if file]
    typed = [(file.data or b"").decode(errors="replace") for file in own]
    told = [json.dumps([step.get(key) for key in ("number", "clause", "text", "substituted")]) for step in steps]
    told += [*issued.results["warnings"], *(str(verdict.get("remark")) for verdict in verdicts)]
    stored = [
        [side.results, [step.get("value") for step in side.steps["steps"].values()]] for side in (issued, rebuilt)
    ]
    return Expectation(
        same_layout=same_wording and same_figures and same_tools,
        same_wording=same_wording,
        own_styles=bool(own),
        pictures=pictures,
        steps={
            step["number"]: step["printed"].partition("e")[0] for step in steps if {"number", "printed"} <= set(step)
        },
        summary=summary,
        failures=frozenset(failures),
        passes=words_in(words.text(say("pass")))[-1],
        fails=fail[0],
        labels=frozenset(entry.number for entry in gather(rebuild.graph, rebuild.outputs, rebuild.dossier).entries),
        known=frozenset(words_in(" ".join(typed + told))),
        values=[] if same_wording else sorted(set(map(abs, values.numbers_in(stored)))),
        versions=[f"{name} {version}" for name, version in issued.manifest["versions"].items()],
    )
