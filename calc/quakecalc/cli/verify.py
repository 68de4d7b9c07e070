"""`quakecalc verify`: recalculates a report from the inputs in its PDF, and prints what agrees and what does not."""

import sys
from argparse import Namespace
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from quakecalc.audit import attachments, clean_copy, corrections
from quakecalc.audit.embedded import embedded_report_data, withheld_records
from quakecalc.audit.findings import AuditFinding, mismatches
from quakecalc.audit.issued import Issued, ReceivedPdf, receive
from quakecalc.audit.limited import FILE_SECONDS, limited
from quakecalc.audit.rebuild import Rebuild, recalculate
from quakecalc.audit.verification import compare
from quakecalc.cli.console import show
from quakecalc.cli.status import DONE, MISMATCH, OTHER_FAILURE
from quakecalc.cli.verdicts import describe_verdict
from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.files import read_bytes
from quakecalc.report.language import available
from quakecalc.report.pdf.writing import NoPango
from quakecalc.working.numbers import rounded
from quakecalc.working.statuses import status_word
from quakecalc.working.typeset import number_text

_NOT_VERIFIED = "NOT VERIFIED: the report is not what its inputs give."
_INSTALL_HINT = "Install the version of quakecalc that made the report."


def run(arguments: Namespace) -> int:
    """Print the recalculated results, then the findings, then the conclusion. Return the exit status."""
    offered_records = {file: read_bytes(Path(file), limits.FILE_BYTES) for file in arguments.record}
    received = _read_pdf(arguments.report)
    issued = received.issued
    supplied_records = withheld_records(issued, offered_records)
    hash_faults = list(attachments.hash_faults(issued))
    if arguments.out:  # a folder that cannot be used is refused before the long calculation
        clean_copy.replaceable(Path(arguments.out), Path(arguments.report))
    try:
        rebuild = recalculate(issued, embedded_report_data(issued, supplied_records))
    except InputError as error:
        return _report_refused_inputs(issued, hash_faults, error)

    verdicts = _verdicts(issued, rebuild)
    _print_recalculated(verdicts, rebuild.report.results)
    print("\nCompared with the report:")
    findings = list(mismatches(hash_faults, f"the {len(issued.files)} attachments, with the manifest's hashes"))
    _print_findings(findings)
    no_pango = None
    try:
        for finding in compare(received, rebuild, pictures=bool(arguments.out)):
            findings.append(finding)
            _print_findings([finding])
    except NoPango as error:
        no_pango = error
    print()

    if arguments.out:
        _write_clean_copy(Path(arguments.out), Path(arguments.report), rebuild, findings, has_pdf=no_pango is None)
    _print_corrections(findings)
    _print_failed_checks(verdicts, rebuild.wrong_declarations())
    return _conclude(findings, no_pango)


def _read_pdf(name: str) -> ReceivedPdf:
    data = read_bytes(Path(name), limits.TOTAL_BYTES)
    received = limited(name, FILE_SECONDS, receive, data, name)
    language_code = received.issued.manifest["language"]
    if language_code not in available():
        cause = f"the report is in the language {language_code[:20]!r}, which this installation lacks"
        raise InputError(Fault(cause, _INSTALL_HINT, file=name))
    return received


def _report_refused_inputs(issued: Issued, hash_faults: list[str], error: InputError) -> int:
    """Deal with embedded inputs that do not build. That is a mismatch, unless another version may have taken them."""
    known_corrections = []
    if not hash_faults:
        known_corrections = list(dict.fromkeys(corrections.refusing(issued, error.faults)))
        if not known_corrections and not attachments.same_code(issued):
            cause = "this version refuses the embedded inputs, so nothing is verified"
            raise InputError(Fault(cause, _INSTALL_HINT, file=issued.name), *error.faults) from None
    input_faults = [f"the embedded inputs do not build: {fault}" for fault in error.faults]
    _print_findings([*mismatches(hash_faults + input_faults), *known_corrections])
    print()
    _print_corrections(known_corrections)
    print(_NOT_VERIFIED)
    return MISMATCH


def _verdicts(issued: Issued, rebuild: Rebuild) -> dict[str, Any]:
    """Return the recalculated verdicts by their ids, and the stored ones that could not be recalculated."""
    verdicts = dict(rebuild.report.results["verdicts"])
    if not rebuild.complete:
        with suppress(InputError):  # the stored results are damaged, which the comparison will say
            for verdict_id, verdict in issued.results["verdicts"].items():
                verdicts.setdefault(verdict_id, verdict | {"text": f"{verdict['text']} (as stored, NOT recalculated)"})
    return verdicts


def _print_recalculated(verdicts: Mapping[str, Any], results: Mapping[str, Any]) -> None:
    print("Recalculated from the inputs in the PDF (not read from its pages):")
    for verdict in verdicts.values():
        status = status_word(verdict)
        show(f"{status:<14}{describe_verdict(verdict)}. {verdict.get('remark', '')}".rstrip())
    if not verdicts:
        print("no check      Analysis only: no Eurocode 8 check is made.")
    for warning in results["warnings"]:
        show(f"{'warning':<14}{warning}")
    for result in results["key_results"].values():
        value = number_text(rounded(result["value"]))
        show(f"{'result':<14}{result['text']}: {value} {result['unit']}".rstrip())


def _print_findings(findings: Iterable[AuditFinding]) -> None:
    for finding in findings:
        if finding.kind in ("mismatch", "caution"):
            show(f"{finding.kind.upper():<14}{finding.text}")
        elif finding.kind != "picture":
            show(f"{finding.kind:<14}{finding.text}")


def _of_kind(findings: Iterable[AuditFinding], kind: str) -> list[AuditFinding]:
    return [finding for finding in findings if finding.kind == kind]


def _write_clean_copy(
    out: Path, report: Path, rebuild: Rebuild, findings: Sequence[AuditFinding], has_pdf: bool
) -> None:
    pictures = {f"differences/{finding.text}": finding.data for finding in _of_kind(findings, "picture")}
    clean_copy.write(out, clean_copy.clean_files(rebuild) | pictures, report)
    report_file = "report.pdf" if has_pdf else "report.html"
    show(f"A clean report, with its tables and workbook: {out / report_file}")
    if pictures:
        show(f"Pages that differ, with the received page on the left: {out / 'differences'}")


def _print_corrections(findings: Sequence[AuditFinding]) -> None:
    names = dict.fromkeys(finding.topic for finding in _of_kind(findings, "correction"))
    if names:
        print(f"Corrected since this report was made: {'; '.join(names)}. Ask the author to rebuild the report.")


def _print_failed_checks(verdicts: Mapping[str, Any], wrong_declarations: set[str]) -> None:
    failed = {verdict_id: verdict["text"] for verdict_id, verdict in verdicts.items() if verdict["status"] == "fail"}
    if not failed:
        return
    names = "; ".join(failed.values())
    if failed.keys() <= wrong_declarations:
        show(f"The declared structural system FAILS and needs correcting: {names}. No other check fails.")
    elif all(verdict_id.startswith("designer.") for verdict_id in failed):
        show(f"The comparison with the designer's model FAILS: {names}. No other check fails.")
    else:
        show(f"The building FAILS {len(failed)} of the checks made: {names}.")


def _conclude(findings: Sequence[AuditFinding], no_pango: NoPango | None) -> int:
    """Print the last line, and return the exit status."""
    if no_pango:
        print(f"The pages could not be rebuilt, so the report is not verified.\n{no_pango}", file=sys.stderr)
    if _of_kind(findings, "mismatch"):
        print(_NOT_VERIFIED)
        return MISMATCH
    if no_pango:
        return OTHER_FAILURE

    has_additions = bool(_of_kind(findings, "added"))
    topics = list(dict.fromkeys(finding.topic for finding in _of_kind(findings, "not compared")))
    if topics:
        if has_additions:
            topics.append("the additions listed above")
        show(f"Verified in part: no mismatch was found, but these were not compared: {'; '.join(topics)}.")
    elif has_additions:
        show("Verified as issued: the report is what its inputs give. The additions listed above are not validated.")
    else:
        show("Verified: the report is what its inputs give.")
    return DONE
