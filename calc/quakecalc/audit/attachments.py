"""Compares a report's manifest, results and steps with their hashes, with its inputs and with the recalculation."""

import re
from collections.abc import Iterator
from typing import Any

from quakecalc.audit import comparable, values
from quakecalc.audit.findings import AuditFinding, agrees, mismatches, not_compared, some
from quakecalc.audit.issued import HASHED_OUTPUTS, Issued
from quakecalc.report.report_data import EXTRACT, ReportData, sha256
from quakecalc.stages.graph.versions import code_version

_VERDICT_OF_EVERY_VERSION = re.compile(r"verdicts\.(model|gap|torsion|(drift|theta|modes|lateral_force)\.[xy])")
_VERDICT_STATUS = re.compile(r"verdicts\.(.*)\.status")


def hash_faults(issued: Issued) -> Iterator[str]:
    """Yield a sentence for each attachment that is missing, changed or added, judged by the manifest alone."""
    manifest = issued.manifest
    hashes = dict(manifest.get("spreadsheets", {}))
    for entry in manifest["inputs"]:
        if entry["attachment"]:
            hashes[entry["attachment"]] = entry["sha256"]
    hashes["project.yaml"] = manifest["project"]["sha256"]
    for name in HASHED_OUTPUTS:
        hashes[name] = manifest["outputs"].get(name)

    for name, listed_hash in hashes.items():
        if name not in issued.files:
            yield f"attachment {name} is missing"
        elif name != EXTRACT and sha256(issued.files[name]) != listed_hash:
            yield f"attachment {name} was changed: its SHA-256 differs from that in the manifest"
    for name in sorted(issued.files.keys() - hashes.keys() - {"manifest.json"}):
        yield f"attachment {name} was added: the manifest does not list it"


def same_code(issued: Issued) -> bool:
    """Return whether the report was made by the very source code that is running now."""
    return bool(issued.manifest["versions"].get("code") == code_version()["code"])


def manifest_faults(issued: Issued, report_data: ReportData) -> Iterator[str]:
    """Yield a sentence for each claim of the manifest that the embedded inputs, in `report_data`, contradict."""
    claimed = issued.manifest
    expected = report_data.manifest
    for name, file in report_data.files.items():
        if file.data is None and file.sha256 not in report_data.withheld:
            yield f"the input {name} is not attached, though the project does not withhold it"

    keys = ["title", "revision", "project", "inputs"]
    if claimed["versions"].items() >= code_version().items():
        keys += ["fingerprint", "stages"]
    elif claimed["fingerprint"] == expected["fingerprint"]:
        yield "manifest.json: the versions were changed: they differ from those installed, but the fingerprint does not"
    for key in keys:
        if _without_lf_hashes(claimed[key]) != _without_lf_hashes(expected[key]):
            yield f"manifest.json: '{key}' is not what the embedded inputs give"

    for difference in values.differences(claimed["values"], expected["values"], values.Margins(values.SAME_VERSION)):
        if same_code(issued) or not difference.is_one_sided:  # another version may know other keys
            yield f"manifest.json: the input {difference}"


def _without_lf_hashes(entry: Any) -> Any:
    """Return the entry without the inputs' `lf_sha256`, which release 0.1.0 did not write."""
    if not isinstance(entry, list):
        return entry
    items = [dict(item) for item in entry]
    for item in items:
        item.pop("lf_sha256", None)
    return items


def compare_stored(issued: Issued, rebuilt: Issued, same_versions: bool, complete: bool) -> Iterator[AuditFinding]:
    """Yield the findings on results.json and steps.json.

    Args:
        issued: the report that was sent.
        rebuilt: its recalculation.
        same_versions: whether quakecalc and every library have the versions that made the report.
        complete: whether every stage could be recalculated.
    """
    steps_form = comparable.whole_steps if same_versions and complete else comparable.values_of_steps
    steps = (steps_form(issued.steps, rebuilt.steps), steps_form(rebuilt.steps, issued.steps))
    results = (comparable.comparable_results(issued.results), comparable.comparable_results(rebuilt.results))
    tolerance = values.SAME_VERSION if same_versions else values.ACROSS_VERSIONS

    for name, (stored, recalculated) in {"results.json": results, "steps.json": steps}.items():
        if issued.files[name] == rebuilt.files[name]:
            yield agrees(f"{name}, byte for byte")
            continue
        found = list(values.differences(stored, recalculated, values.margins_for(rebuilt.results, tolerance)))
        scope = name
        if not complete:
            found = [difference for difference in found if difference.kind != "only stored"]
            scope = f"{name} as far as it could be recalculated"
        wrong = [
            difference for difference in found if same_code(issued) or _is_wrong_in_any_version(difference, rebuilt)
        ]
        faults = [f"attachment {name}: {difference}" for difference in wrong]
        yield from mismatches(faults, f"{scope}, within a relative tolerance of {tolerance:g}")
        wrong_paths = {difference.path for difference in wrong}
        yield from _excused_by_version(name, [difference for difference in found if difference.path not in wrong_paths])


def _excused_by_version(name: str, excused: list[values.Difference]) -> Iterator[AuditFinding]:
    for difference in excused:
        if difference.kind == "value" and difference.path.endswith(".status"):
            yield AuditFinding("caution", f"this version gives another verdict: {difference}")
    if excused:
        paths = sorted(difference.path for difference in excused)
        text = f"in {name}, entries that only one version has, or whose wording differs: {some(paths, 6)}"
        yield not_compared(text, "what depends on the software's versions")


def _is_wrong_in_any_version(difference: values.Difference, rebuilt: Issued) -> bool:
    """Return whether it changes a number, misquotes the input, or leaves out a failure that every version looks for."""
    path = difference.path
    verdicts = rebuilt.results["verdicts"]
    if path.startswith("lines."):
        return not difference.is_one_sided
    if difference.kind == "only rebuilt" and _VERDICT_OF_EVERY_VERSION.fullmatch(path):
        return bool(verdicts[path.removeprefix("verdicts.")]["status"] == "fail")
    if difference.kind != "value":
        return False
    if status := _VERDICT_STATUS.fullmatch(path):
        # A later version may check more, or withhold a pass with a new warning while every number stays.
        has_warning = bool(verdicts.get(status[1], {}).get("warnings"))
        pass_is_withheld = has_warning and difference.stored == "pass" and difference.rebuilt == "not checked"
        return difference.stored != "not checked" and not pass_is_withheld
    return difference.stored is not None
