"""Rebuilds a report in memory from the inputs inside its PDF, and compares."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from quakecalc.audit import values
from quakecalc.audit.changes import previous_report
from quakecalc.audit.embedded import embedded_dossier, withheld_records
from quakecalc.audit.findings import Finding, agrees, mismatches, not_compared, some
from quakecalc.audit.issued import SUMMARY, Issued, from_pdf
from quakecalc.audit.other_pages import Allowance, compare_numbers
from quakecalc.audit.printed import Printed, read_pages
from quakecalc.audit.printed_steps import compare_steps
from quakecalc.audit.same_pages import compare_exactly
from quakecalc.audit.words import words_of
from quakecalc.errors import Fault, InputError
from quakecalc.report.composition import compose
from quakecalc.report.dossier import EXTRACT, Dossier, sha256
from quakecalc.report.figures.drawing import draw
from quakecalc.report.gathering import figures_of, gather
from quakecalc.report.language import available, language
from quakecalc.report.pdf.writing import NoPango
from quakecalc.stages.graph.results import run_jobs
from quakecalc.stages.graph.versions import code_version
from quakecalc.stages.graph.wiring import Graph

_PROVENANCE = ("versions", "fingerprint", "stages", "outputs")  # what only the very same software can repeat


def verify(data: bytes, name: str, records: Mapping[str, bytes]) -> Iterator[Finding]:
    """`records` are files offered for those withheld. Raises InputError for what is not a readable report."""
    issued = from_pdf(data, name)
    claimed = issued.manifest
    if claimed["language"] not in available():
        cause = f"the report is in the language {claimed['language'][:20]!r}, which this installation lacks"
        raise InputError(Fault(cause, "Install the version that made it.", file=name))
    supplied = withheld_records(issued, records)
    hashes = list(_hash_faults(issued))
    yield from mismatches(hashes, f"the {len(issued.files)} attachments, with the manifest's hashes")
    try:
        dossier = embedded_dossier(issued, supplied)
        graph = _runnable(dossier.graph)
        outputs = run_jobs(graph.jobs)
        # Templates are programs, so the stock ones stand in for a stranger's.
        stock = replace(dossier, graph=graph, options=dossier.options.model_copy(update={"templates": {}}))
        report = compose(stock, outputs, previous_report(stock), {key: claimed[key] for key in _PROVENANCE})
    except InputError as error:
        if not hashes and claimed["versions"].get("code") != code_version()["code"]:
            cause = "this version refuses the embedded inputs, so nothing is verified"
            raise InputError(Fault(cause, "Install the version that made it.", file=name), *error.faults) from None
        yield from mismatches(f"the embedded inputs do not build: {fault}" for fault in error.faults)
        return
    rebuilt, complete = Issued("the rebuild", report.attachments), graph == dossier.graph
    yield from _limits(claimed, dossier, graph)
    yield from mismatches(_manifest_faults(claimed, dossier), "the manifest, with the embedded inputs")
    same = claimed["versions"] == dossier.manifest["versions"]
    try:
        yield from _compare_stored(issued, rebuilt, same, complete)
    except InputError as error:
        yield from mismatches(f"attachment: {fault.cause}" for fault in error.faults)
        return
    own_layout = bool(dossier.options.templates)
    figures = {file: draw(figure, dossier.language) for file, figure in figures_of(gather(graph, outputs)).items()}
    try:
        pdf, failure = report.pdf(figures), None
    except NoPango as error:
        pdf, failure = b"", error
    if pdf == data:
        yield agrees("every page: the rebuilt PDF is the same, byte for byte")
        return
    found = read_pages(data, name)
    yield from mismatches(_additions(found))
    if failure:
        yield from compare_steps(found, issued.steps["steps"], own_layout)
        raise failure
    expected = read_pages(pdf, "the rebuild")
    # Round-off of another processor shows in the stored files, and then may show on the pages too.
    if same and complete and not own_layout and not _rounded_otherwise(issued, rebuilt):
        yield from compare_exactly(found, expected)
    else:
        yield from compare_steps(found, issued.steps["steps"], own_layout)
        yield from compare_numbers(found, expected, _allowance(issued, rebuilt, dossier, complete))


def _runnable(graph: Graph) -> Graph:
    """Without the jobs that rest on a record known by its hash only."""
    blocked: set[str] = set()
    for job in graph.jobs:
        file = job.arguments["file"] if job.stage == "record" else None
        if (file and file.data is None) or any(needed.key in blocked for needed in job.needs):
            blocked.add(job.key)
    return Graph(tuple(job for job in graph.reported if job.key not in blocked))


def _hash_faults(issued: Issued) -> Iterator[str]:
    manifest = issued.manifest
    listed = {entry["attachment"]: entry["sha256"] for entry in manifest["inputs"] if entry["attachment"]}
    listed |= {"project.yaml": manifest["project"]["sha256"]}
    listed |= {name: manifest["outputs"].get(name) for name in SUMMARY[1:]}
    for name, digest in listed.items():
        if name not in issued.files:
            yield f"attachment {name} is missing"
        elif name != EXTRACT and sha256(issued.files[name]) != digest:
            yield f"attachment {name} was changed: its SHA-256 is not the manifest's"
    for name in sorted(issued.files.keys() - listed.keys() - {"manifest.json"}):
        yield f"attachment {name} was added: the manifest does not list it"


def _limits(claimed: Mapping[str, Any], dossier: Dossier, graph: Graph) -> Iterator[Finding]:
    here = dossier.manifest["versions"]
    if other := [key for key in here | claimed["versions"] if here.get(key) != claimed["versions"].get(key)]:
        pairs = (f"{key} {claimed['versions'].get(key)} (here {here.get(key)})" for key in other)
        yield not_compared(f"the fingerprint and stage keys: the report was made with other versions: {some(pairs)}")
    if graph != dossier.graph:
        names = (name for name, file in dossier.files.items() if file.data is None)
        left = (job.title for job in dossier.graph.reported if job not in graph.reported)
        yield not_compared(
            f"the results, steps and printed numbers of {some(left)}: they rest on {some(names)}, "
            "which the PDF holds as a hash only. Supply it with --record."
        )
    if dossier.options.templates:
        yield not_compared("the layout: the project has templates of its own, which are never run from a PDF")
    if any(entry["attachment"] == EXTRACT for entry in claimed["inputs"]):
        yield not_compared("the previous revision with its hash: the PDF holds only an extract of it")


def _manifest_faults(claimed: Mapping[str, Any], dossier: Dossier) -> Iterator[str]:
    ours = dossier.manifest
    for name, file in dossier.files.items():
        if file.data is None and file.sha256 not in dossier.withheld:
            yield f"the input {name} is not attached, though the project does not withhold it"
    same_code = all(claimed["versions"].get(key) == version for key, version in code_version().items())
    if not same_code and claimed["fingerprint"] == ours["fingerprint"]:
        yield "manifest.json: its versions were changed, since its fingerprint is the one that this installation gives"
    for key in ("title", "revision", "project", "inputs", *(("fingerprint", "stages") if same_code else ())):
        if claimed[key] != ours[key]:
            yield f"manifest.json: '{key}' is not what the embedded inputs give"
    for found in values.differences(claimed["values"], ours["values"], values.SAME_VERSION):
        if same_code or not found.kind.startswith("only"):  # another version may know other keys
            yield f"manifest.json: the input {found}"


def _compare_stored(issued: Issued, rebuilt: Issued, same: bool, complete: bool) -> Iterator[Finding]:
    tolerance = values.SAME_VERSION if same else values.ACROSS_VERSIONS
    steps = issued.steps, rebuilt.steps
    pairs = {
        "results.json": (values.comparable_results(issued.results), values.comparable_results(rebuilt.results)),
        "steps.json": steps
        if same and complete
        else (values.comparable_steps(*steps), values.comparable_steps(*steps[::-1])),
    }
    for name, (stored, ours) in pairs.items():
        if issued.files[name] == rebuilt.files[name]:
            yield agrees(f"{name}, byte for byte")
            continue
        found = [item for item in values.differences(stored, ours, tolerance) if complete or item.kind != "only stored"]
        wrong = [item for item in found if same or item.kind == "value" or _hides(item, issued, rebuilt)]
        scope = "" if complete else " as far as it could be rebuilt"
        agreed = f"{name}{scope}, within a relative tolerance of {tolerance:g}"
        yield from mismatches((f"attachment {name}: {item}" for item in wrong), agreed)
        if others := [item.path for item in found if item.kind != "value" and item not in wrong[:100]] * (not same):
            yield not_compared(f"in {name}, what the two versions name or word differently: {some(others, 6)}")


def _hides(item: values.Difference, issued: Issued, rebuilt: Issued) -> bool:
    """Whether a failed check is left out, or a line of the input misquoted: no version may do either."""
    if item.path.startswith("lines."):
        return item.kind == "wording"
    verdict = rebuilt.results["verdicts"].get(item.path.removeprefix("verdicts."), {})
    return item.kind == "only rebuilt" and verdict.get("status") == "fail"


def _rounded_otherwise(issued: Issued, rebuilt: Issued) -> bool:
    return any(issued.manifest["outputs"].get(name) != sha256(rebuilt.files[name]) for name in SUMMARY[1:])


def _additions(found: Printed) -> Iterator[str]:
    yield from (f"the PDF has active content that quakecalc never writes ({name})" for name in found.active)
    yield from (f"page {sheet.number} has {what} over it" for sheet in found.sheets for what in sheet.laid_over)


def _counts(report: Issued) -> list[str]:
    """Those in the banner that a later version may raise, by knowing more that it cannot check or should warn of."""
    unchecked = [verdict for verdict in report.results["verdicts"].values() if verdict["status"] == "not checked"]
    return [str(len(unchecked)), str(len(report.results["warnings"]))]


def _allowance(issued: Issued, rebuilt: Issued, dossier: Dossier, complete: bool) -> Allowance:
    ours = rebuilt.steps["steps"]
    renumbered = (
        (step["number"], ours.get(id, {}).get("number", ""))
        for id, step in issued.steps["steps"].items()
        if "number" in step and ours.get(id, {}).get("number") != step["number"]
    )
    numbers = values.numbers_in([rebuilt.results, [step.get("value") for step in ours.values()]])
    own = dossier.options.templates.values()
    typed = (word for file in own for word in words_of((file.data or b"").decode(errors="replace")))
    claimed, here = issued.manifest["versions"], dossier.manifest["versions"]
    return Allowance(
        words=language(dossier.language),
        renumbered=frozenset([*renumbered, *zip(_counts(issued), _counts(rebuilt), strict=True)]),
        values=sorted(map(abs, numbers)),
        typed=frozenset(typed),
        own_layout=bool(own),
        same_wording=complete and all(claimed.get(key) == here[key] for key in ("code", "templates")),
        versions=claimed,
        complete=complete,
    )
