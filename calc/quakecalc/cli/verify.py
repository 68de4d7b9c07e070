"""`quakecalc verify`."""

import sys
from argparse import Namespace
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from quakecalc.audit import attachments, clean_copy, corrections
from quakecalc.audit.embedded import embedded_dossier, withheld_records
from quakecalc.audit.findings import Finding, mismatches
from quakecalc.audit.issued import Issued, receive
from quakecalc.audit.limited import FILE_SECONDS, limited
from quakecalc.audit.verification import compare, recalculate
from quakecalc.cli.console import show
from quakecalc.cli.status import DONE, MISMATCH, OTHER_FAILURE
from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.files import read_bytes
from quakecalc.report.language import available
from quakecalc.report.pdf.writing import NoPango
from quakecalc.working.numbers import rounded
from quakecalc.working.statuses import status_word
from quakecalc.working.typeset import number_text

_NOT_VERIFIED = "NOT VERIFIED: the report is not what its inputs give."


def run(arguments: Namespace) -> int:
    name, out = arguments.report, Path(arguments.out) if arguments.out else None
    records = {file: read_bytes(Path(file), limits.FILE_BYTES) for file in arguments.record}
    received = limited(name, FILE_SECONDS, receive, read_bytes(Path(name), limits.TOTAL_BYTES), name)
    issued = received.issued
    if (code := issued.manifest["language"]) not in available():
        cause = f"the report is in the language {code[:20]!r}, which this installation lacks"
        raise InputError(Fault(cause, "Install the version that made it.", file=name))
    supplied, hashes = withheld_records(issued, records), list(attachments.hash_faults(issued))
    if out:
        clean_copy.replaceable(out, Path(name))
    try:
        rebuild = recalculate(issued, embedded_dossier(issued, supplied))
    except InputError as error:
        return _unbuilt(issued, hashes, error)
    failures = _recalculated(rebuild.report.results, None if rebuild.complete else issued)
    found: list[Finding] = []
    _tell(mismatches(hashes, f"the {len(issued.files)} attachments, with the manifest's hashes"), found)
    try:
        _tell(compare(received, rebuild, pictures=bool(out)), found)
        no_pages = None
    except NoPango as error:
        no_pages = error
    print()
    if out:
        pictures = {f"differences/{finding.text}": finding.data for finding in found if finding.kind == "picture"}
        clean_copy.write(out, clean_copy.clean_files(rebuild) | pictures, Path(name))
        show(f"A clean report, with its tables and workbook: {out / ('report.html' if no_pages else 'report.pdf')}")
        if pictures:
            show(f"Pages that differ, as sent on the left: {out / 'differences'}")
    _advise(found)
    if failures:
        show(f"The building FAILS {len(failures)} of the checks made: {'; '.join(failures)}.")
    if no_pages:
        print(f"The pages could not be rebuilt, so the report is not verified.\n{no_pages}", file=sys.stderr)
    if any(finding.kind == "mismatch" for finding in found):
        print(_NOT_VERIFIED)
        return MISMATCH
    if not no_pages:
        show(_conclusion(found))
    return OTHER_FAILURE if no_pages else DONE


def _tell(findings: Iterable[Finding], told: list[Finding]) -> None:
    for finding in findings:
        told.append(finding)
        if finding.kind != "picture":
            show(
                f"{finding.kind.upper() if finding.kind in ('mismatch', 'caution') else finding.kind:<14}{finding.text}"
            )


def _unbuilt(issued: Issued, hashes: list[str], error: InputError) -> int:
    named = [] if hashes else list(dict.fromkeys(corrections.refusing(issued, error.faults)))
    if not hashes and not named and not attachments.same_code(issued):
        cause = "this version refuses the embedded inputs, so nothing is verified"
        raise InputError(Fault(cause, "Install the version that made it.", file=issued.name), *error.faults) from None
    _tell(mismatches([*hashes, *(f"the embedded inputs do not build: {fault}" for fault in error.faults)]), [])
    _tell(named, [])
    print()
    _advise(named)
    print(_NOT_VERIFIED)
    return MISMATCH


def _advise(found: list[Finding]) -> None:
    if names := dict.fromkeys(finding.topic for finding in found if finding.kind == "correction"):
        print(f"Corrected since this report was made: {'; '.join(names)}. Ask the author to rebuild it.")


def _recalculated(results: Mapping[str, Any], partial: Issued | None) -> list[str]:
    """Prints them, and returns the failed checks. `partial` is the report, if some of it could not be recalculated."""
    print("Recalculated from the inputs in the PDF, whatever its pages say:")
    verdicts = dict(results["verdicts"])
    with suppress(InputError):  # the comparison will name the damage
        for id, verdict in partial.results["verdicts"].items() if partial else ():
            verdicts.setdefault(id, verdict | {"text": f"{verdict['text']} (as stored, NOT recalculated)"})
    for id, verdict in verdicts.items():
        details = [f"storey {verdict['storey']}"] if verdict.get("storey") else []
        details += [f"utilisation {verdict['utilisation']:.2f}"] if verdict["utilisation"] is not None else []
        status, remark = status_word(id, verdict["status"]), verdict.get("remark", "")
        show(f"{status:<14}{verdict['text']}{': ' * bool(details)}{', '.join(details)}. {remark}".rstrip())
    if not verdicts:
        print("no check      Analysis only: no Eurocode 8 check is made.")
    for warning in results["warnings"]:
        show(f"{'warning':<14}{warning}")
    for result in results["key_results"].values():
        show(f"{'result':<14}{result['text']}: {number_text(rounded(result['value']))} {result['unit']}".rstrip())
    print("\nCompared with the report:")
    return [verdict["text"] for verdict in verdicts.values() if verdict["status"] == "fail"]


def _conclusion(found: list[Finding]) -> str:
    added = any(finding.kind == "added" for finding in found)
    if any(finding.kind == "not compared" for finding in found):
        topics = [finding.topic for finding in found if finding.kind == "not compared"] + [
            "the additions listed above"
        ] * added
        return (
            f"Verified in part: no mismatch was found, but these were not compared: {'; '.join(dict.fromkeys(topics))}."
        )
    if added:
        return "Verified as issued: the report is what its inputs give. The additions listed above are not validated."
    return "Verified: the report is what its inputs give."
