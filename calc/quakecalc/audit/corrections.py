"""Tells the holder of an older report which corrections, made since its release, may concern it."""

import re
from collections.abc import Iterator, Sequence

from quakecalc.audit import attachments
from quakecalc.audit.evidence import gather_evidence
from quakecalc.audit.findings import AuditFinding, some
from quakecalc.audit.issued import Issued
from quakecalc.audit.known_faults import CORRECTIONS_SINCE, Correction
from quakecalc.errors import Fault


def explaining(issued: Issued, rebuilt: Issued) -> Iterator[AuditFinding]:
    """Yield the corrections that may change this report, and a caution for changes that none of them explains."""
    candidates = _corrections_since(issued)
    if not candidates:
        return
    evidence = gather_evidence(issued, rebuilt)
    changed_groups = {path.partition(".")[0] for path in evidence.changed_paths} - {"warnings", "steps"}
    unexplained = set(changed_groups)
    applying = [correction for correction in candidates if correction.may_apply(evidence)]
    for correction in applying:
        explained = changed_groups.intersection(correction.changes)
        unexplained -= explained
        if explained:
            yield _finding(
                correction, issued, f"This correction can explain the changes in: {some(sorted(explained))}."
            )
        else:
            yield _finding(correction, issued, "This correction adds a warning or a result, or changes a step.")
    if applying and unexplained:
        yield AuditFinding("caution", f"no known correction explains the changes in: {some(sorted(unexplained))}")


def refusing(issued: Issued, faults: Sequence[Fault]) -> Iterator[AuditFinding]:
    """Yield the first correction that fits each input which an earlier release misread and this one refuses."""
    for fault in faults:
        for correction in _corrections_since(issued):
            if fault.file and _explains_refusal(correction, fault):
                yield _finding(correction, issued, f"{fault.file} is now refused.")
                break


def _explains_refusal(correction: Correction, fault: Fault) -> bool:
    is_in_project_file = fault.file.lower().endswith((".yaml", ".yml"))
    if "table" in fault.key or "records" in fault.key or not is_in_project_file:
        return bool(correction.refused_table and re.search(correction.refused_table, fault.cause))
    return bool(correction.refused_model and re.search(correction.refused_model, str(fault), re.DOTALL))


def _corrections_since(issued: Issued) -> Sequence[Correction]:
    if attachments.same_code(issued):
        return ()
    return CORRECTIONS_SINCE.get(issued.manifest["versions"].get("quakecalc"), ())


def _finding(correction: Correction, issued: Issued, effect: str) -> AuditFinding:
    release = issued.manifest["versions"]["quakecalc"]
    text = f"'{correction.name}': in {release}, {correction.fault}. {effect}"
    return AuditFinding("correction", text, topic=correction.name)
