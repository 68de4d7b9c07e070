"""Compares a received PDF with its recalculation: the manifest, the results, the tables, and then the pages."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from quakecalc.audit import attachments, corrections, values
from quakecalc.audit.findings import AuditFinding, agrees, mismatch, mismatches, not_compared, some
from quakecalc.audit.issued import HASHED_OUTPUTS, Issued, ReceivedPdf
from quakecalc.audit.limited import limited
from quakecalc.audit.pages import compare_pages
from quakecalc.audit.pictures import words_in
from quakecalc.audit.rebuild import Rebuild
from quakecalc.audit.sheets import compare_sheets
from quakecalc.audit.wording import PageExpectation
from quakecalc.errors import InputError
from quakecalc.report.gathering import gather
from quakecalc.report.language import ReportLanguage, language
from quakecalc.report.pages.units import summary_forms
from quakecalc.report.pdf.fonts import foreign_letters
from quakecalc.report.pdf.writing import NoPango
from quakecalc.report.report_data import EXTRACT, sha256
from quakecalc.working.message import say

# Another version of these moves nothing on a page, as long as the results stay the same.
_NOT_IN_THE_LAYOUT = {"python", "numpy", "scipy", "xlsxwriter", "fonttools"}


def compare(received: ReceivedPdf, rebuild: Rebuild, pictures: bool) -> Iterator[AuditFinding]:
    """Yield all findings on a report. With `pictures`, the pages that differ are among them.

    Raises:
        NoPango: no page can be rebuilt here. All findings that need no rebuilt page are yielded first.
    """
    issued = received.issued
    rebuilt = Issued("the rebuild", rebuild.report.attachments)
    yield from _later_attachments(received)
    yield from _limitations(issued, rebuild)
    manifest_faults = attachments.manifest_faults(issued, rebuild.report_data)
    yield from mismatches(manifest_faults, "the manifest, with the embedded inputs")
    same_versions = not _other_versions(issued, rebuild)
    try:
        yield from attachments.compare_stored(issued, rebuilt, same_versions, rebuild.complete)
    except InputError as error:
        yield from mismatches(f"attachment: {fault.cause}" for fault in error.faults)
        return
    yield from compare_sheets(issued, rebuilt, attachments.same_code(issued), rebuild.complete)
    yield from corrections.explaining(issued, rebuilt)

    try:
        rebuilt_pdf = rebuild.pdf
    except NoPango:
        yield from _page_findings(received, b"", rebuild, _expectation(issued, rebuilt, rebuild, pictures))
        raise
    if rebuilt_pdf == received.data and not rebuild.report_data.options.css:
        yield agrees("every page: the rebuilt PDF is the same, byte for byte")
    else:
        yield from _page_findings(received, rebuilt_pdf, rebuild, _expectation(issued, rebuilt, rebuild, pictures))


def _page_findings(
    received: ReceivedPdf, rebuilt_pdf: bytes, rebuild: Rebuild, expected: PageExpectation
) -> list[AuditFinding]:
    name = received.issued.name
    issued_pdf = received.data[: received.issued_length]
    return limited(name, rebuild.time_limit, compare_pages, name, received.data, issued_pdf, rebuilt_pdf, expected)


def _later_attachments(received: ReceivedPdf) -> Iterator[AuditFinding]:
    """Yield the attachments that were added, changed or removed after the report was issued."""
    original = received.issued.files
    for name in sorted(received.final_attachments.keys() | original.keys()):
        if name not in original:
            yield AuditFinding("added", f"the attachment {name}")
        elif original[name] != received.final_attachments.get(name):
            yield mismatch(f"attachment {name} was changed or removed after the report was issued")


def _other_versions(issued: Issued, rebuild: Rebuild) -> dict[str, str]:
    """Return each piece of software whose version here is not the report's, with a phrase that gives both versions."""
    installed = rebuild.report_data.manifest["versions"]
    claimed = issued.manifest["versions"]
    other = {}
    for name in installed | claimed:
        if installed.get(name) != claimed.get(name):
            other[name] = f"{name} {claimed.get(name, 'not recorded')} (here {installed.get(name, 'not recorded')})"
    return other


def _limitations(issued: Issued, rebuild: Rebuild) -> Iterator[AuditFinding]:
    """Yield what cannot be compared, as far as that is known before the comparison."""
    report_data = rebuild.report_data
    if other := _other_versions(issued, rebuild):
        text = f"the fingerprint and stage keys: the report was made with other versions: {some(other.values())}"
        yield not_compared(text, "what depends on the software's versions")
    if not rebuild.complete:
        records = [name for name, file in report_data.files.items() if file.data is None]
        skipped_jobs = [job.title for job in report_data.graph.reported if job not in rebuild.graph.reported]
        text = (
            f"the results, steps and printed numbers of {some(skipped_jobs)}: they depend on {some(records)}, "
            "which the PDF holds as a hash only. Supply the record with --record."
        )
        yield not_compared(text, "a withheld record")
    if report_data.options.css:
        text = "what the author's style sheet hides or rewords: the rebuilt pages use the same style sheet"
        yield not_compared(text, "what the author's style sheet hides or rewords")
    if report_data.options.templates:
        text = "the layout and its words: the project has templates of its own, which are never run from a PDF"
        yield not_compared(text, "what the author's templates print")
    if any(entry["attachment"] == EXTRACT for entry in issued.manifest["inputs"]):
        text = "the previous revision with its hash: the PDF holds only an extract of it"
        yield not_compared(text, "the previous revision")


def _expectation(issued: Issued, rebuilt: Issued, rebuild: Rebuild, pictures: bool) -> PageExpectation:
    """Work out how closely the pages must agree, and what they must print."""
    options = rebuild.report_data.options
    other_software = _other_versions(issued, rebuild).keys()
    same_wording = rebuild.complete and not options.templates and other_software.isdisjoint({"code", "templates"})
    # Another processor's round-off shows in the stored files, and may then show on the pages too.
    same_numbers = all(issued.manifest["outputs"].get(name) == sha256(rebuilt.files[name]) for name in HASHED_OUTPUTS)
    same_typesetting = other_software <= _NOT_IN_THE_LAYOUT and not foreign_letters([rebuild.report.html])

    own_files = [file for file in (options.css, *options.templates.values()) if file]
    own_texts = [(file.data or b"").decode(errors="replace") for file in own_files]
    report_language = language(rebuild.report_data.language)
    contents = gather(rebuild.graph, rebuild.outputs, rebuild.report_data)
    return PageExpectation(
        same_layout=same_wording and same_numbers and same_typesetting,
        same_wording=same_wording,
        own_styles=bool(own_files),
        pictures=pictures,
        step_results=_printed_step_results(issued),
        summary=_printed_summary(issued.results),
        failures=_failure_phrases(issued.results, report_language),
        pass_word=words_in(report_language.text(say("pass")))[-1],
        fail_word=words_in(report_language.text(say("FAIL")))[0],
        labels=frozenset(entry.number for entry in contents.entries),
        known_words=frozenset(words_in(" ".join([*own_texts, *_stored_texts(issued)]))),
        magnitudes=[] if same_wording else sorted(_magnitudes(issued) | _magnitudes(rebuilt)),
        versions=[f"{name} {version}" for name, version in issued.manifest["versions"].items()],
    )


def _printed_step_results(issued: Issued) -> dict[str, str]:
    """Return each printed step's result without its power of ten, by the step's number."""
    printed_steps = [step for step in issued.steps["steps"].values() if "number" in step and "printed" in step]
    return {step["number"]: step["printed"].partition("e")[0] for step in printed_steps}


def _printed_summary(results: Mapping[str, Any]) -> dict[str, list[str]]:
    """Return the ways in which each key result and each utilisation may be printed, by its name."""
    summary = {}
    for key_result in results["key_results"].values():
        summary[key_result["text"]] = list(summary_forms(key_result["value"], key_result["unit"]))
    for verdict in results["verdicts"].values():
        if verdict["utilisation"] is not None:
            summary[verdict["text"]] = _printed_utilisation(verdict)
    return summary


def _printed_utilisation(verdict: Mapping[str, Any]) -> list[str]:
    """Return the utilisation as the pages print it: one word, or none."""
    utilisation = verdict["utilisation"]
    if utilisation is None:
        return []
    if 0.99 < utilisation < 1.01:
        return [f"{utilisation:.3f}"]
    return [f"{utilisation:.2f}"]


def _failure_phrases(results: Mapping[str, Any], report_language: ReportLanguage) -> frozenset[tuple[str, ...]]:
    """Return the phrases that must be legible: each failure's row, and the capitals of the banner."""
    fail_words = words_in(report_language.text(say("FAIL")))
    banner = words_in(report_language.text(say("The building FAILS {count} of the checks made", count="")))
    phrases: set[tuple[str, ...]] = set()
    for verdict in results["verdicts"].values():
        if verdict["status"] == "fail":
            phrases.add((*_printed_utilisation(verdict), *fail_words))
            phrases.update((word,) for word in banner if word.isupper())
    return frozenset(phrases)


def _stored_texts(issued: Issued) -> Iterator[str]:
    for step in issued.steps["steps"].values():
        yield json.dumps([step.get(key) for key in ("number", "clause", "text", "substituted")])
    yield from issued.results["warnings"]
    for verdict in issued.results["verdicts"].values():
        yield str(verdict.get("remark"))


def _magnitudes(report: Issued) -> set[float]:
    step_values = [step.get("value") for step in report.steps["steps"].values()]
    return {abs(number) for number in values.numbers_in([report.results, step_values])}
