"""A report's attachments against their hashes, their inputs and the recalculation."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from quakecalc.audit import values
from quakecalc.audit.findings import Finding, agrees, mismatches, not_compared, some
from quakecalc.audit.issued import SUMMARY, Issued
from quakecalc.report.dossier import EXTRACT, Dossier, sha256
from quakecalc.stages.graph.versions import code_version

_IN_EVERY_VERSION = re.compile(r"verdicts\.(model|gap|torsion|(drift|theta|modes|lateral_force)\.[xy])")


def hash_faults(issued: Issued) -> Iterator[str]:
    manifest = issued.manifest
    listed = {entry["attachment"]: entry["sha256"] for entry in manifest["inputs"] if entry["attachment"]}
    listed = manifest.get("spreadsheets", {}) | listed
    listed |= {"project.yaml": manifest["project"]["sha256"]}
    listed |= {name: manifest["outputs"].get(name) for name in SUMMARY[1:]}
    for name, digest in listed.items():
        if name not in issued.files:
            yield f"attachment {name} is missing"
        elif name != EXTRACT and sha256(issued.files[name]) != digest:
            yield f"attachment {name} was changed: its SHA-256 is not the manifest's"
    for name in sorted(issued.files.keys() - listed.keys() - {"manifest.json"}):
        yield f"attachment {name} was added: the manifest does not list it"


def same_code(issued: Issued) -> bool:
    return bool(issued.manifest["versions"].get("code") == code_version()["code"])


def manifest_faults(issued: Issued, dossier: Dossier) -> Iterator[str]:
    claimed, ours = issued.manifest, dossier.manifest
    for name, file in dossier.files.items():
        if file.data is None and file.sha256 not in dossier.withheld:
            yield f"the input {name} is not attached, though the project does not withhold it"
    same_keys = claimed["versions"].items() >= code_version().items()
    if not same_keys and claimed["fingerprint"] == ours["fingerprint"]:
        yield "manifest.json: its versions were changed, since its fingerprint is the one that this installation gives"
    for key in ("title", "revision", "project", "inputs", *(("fingerprint", "stages") if same_keys else ())):
        if _described(claimed[key]) != _described(ours[key]):
            yield f"manifest.json: '{key}' is not what the embedded inputs give"
    for found in values.differences(claimed["values"], ours["values"], values.SAME_VERSION):
        if same_code(issued) or not found.kind.startswith("only"):  # another version may know other keys
            yield f"manifest.json: the input {found}"


def _described(entry: Any) -> Any:
    """Without what the first release did not say of an input."""
    if isinstance(entry, list):
        return [{key: value for key, value in item.items() if key != "lf_sha256"} for item in entry]
    return entry


def compare_stored(issued: Issued, rebuilt: Issued, same: bool, complete: bool) -> Iterator[Finding]:
    """`same` is whether every version is."""
    tolerance = values.SAME_VERSION if same else values.ACROSS_VERSIONS
    steps = issued.steps, rebuilt.steps
    pairs: Mapping[str, tuple[Any, Any]] = {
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
        wrong = [item for item in found if same_code(issued) or _no_version_may(item, rebuilt)]
        scope = "" if complete else " as far as it could be rebuilt"
        agreed = f"{name}{scope}, within a relative tolerance of {tolerance:g}"
        yield from mismatches((f"attachment {name}: {item}" for item in wrong), agreed)
        others = sorted({item.path for item in found} - {item.path for item in wrong})
        for item in found:
            if item.kind == "value" and item.path.endswith(".status") and item.path in others:
                yield Finding("caution", f"this version judges otherwise: {item}")
        if others:
            text = f"in {name}, what only one version has, or words differently: {some(others, 6)}"
            yield not_compared(text, "what depends on the software's versions")


def _no_version_may(item: values.Difference, rebuilt: Issued) -> bool:
    """Change a number, misquote a line of the input, or leave out a failure that every version looks for."""
    if item.path.startswith("lines."):
        return not item.kind.startswith("only")
    if _IN_EVERY_VERSION.fullmatch(item.path) and item.kind == "only rebuilt":
        return bool(rebuilt.results["verdicts"][item.path.removeprefix("verdicts.")]["status"] == "fail")
    if item.path.startswith("verdicts.") and item.path.endswith(".status"):
        # A later version may check more, or withhold a pass with a new warning while every number stays.
        warned = rebuilt.results["verdicts"].get(item.path[len("verdicts.") : -len(".status")], {}).get("warnings")
        withheld = (item.stored, item.rebuilt) == ("pass", "not checked") and warned
        return item.kind == "value" and item.stored != "not checked" and not withheld
    return item.kind == "value" and item.stored is not None
