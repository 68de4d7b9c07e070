"""What differs between two reports, for `diff` and for a report's page "Changes since revision A"."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from quakecalc.audit.issued import Issued, extract, from_pdf
from quakecalc.errors import Fault, InputError
from quakecalc.report.report_data import ReportData

ROUND_OFF = 1e-9  # relative; a smaller difference is no change
PREVIOUS = ("project", "previous")  # the key that names the previous revision's PDF
_LONGEST_TEXT = 120


@dataclass(frozen=True)
class Change:
    """One input, key result, verdict or version that differs between the old report and the new one."""

    id: str
    old: Any  # None if it was added
    new: Any  # None if it was removed
    text: str = ""  # the name of a key result or a verdict
    unit: str = ""

    @property
    def percent(self) -> float | None:
        """The change in per cent of the old value, or None if either value is absent or the old one is zero."""
        if not self.old or self.new is None:
            return None
        return float(100 * (self.new - self.old) / abs(self.old))


@dataclass(frozen=True)
class Changes:
    """All that differs between two reports."""

    revision: str  # of the old report; its fingerprint if it names no revision
    inputs: tuple[Change, ...]
    results: tuple[Change, ...]
    verdicts: tuple[Change, ...]
    versions: tuple[Change, ...]
    steps: frozenset[str]  # the ids of the new report's steps that are new or print other numbers

    @staticmethod
    def shown(value: Any, mark: str = ".") -> str:
        """Return an input's value as text, with enough figures to show a small change. `mark` is the decimal mark."""
        if isinstance(value, float):
            return f"{value:.10g}".replace(".", mark)
        if value is None:
            return "–"
        if isinstance(value, bool):
            return str(value).lower()
        text = " ".join(str(value).split())
        if re.fullmatch("[0-9a-f]{64}", text):
            return f"SHA-256 {text[:12]}…"
        if len(text) > _LONGEST_TEXT:
            return text[: _LONGEST_TEXT - 1] + "…"
        return text


def changed_utilisations(old: Issued, new: Issued) -> tuple[Change, ...]:
    """Return the verdicts whose utilisation differs, whether or not their status does."""
    return _changed_entries(old.results["verdicts"], new.results["verdicts"], "utilisation")


def compare(old: Issued, new: Issued) -> Changes:
    """Return the changes from the old report to the new one. Nothing is recalculated."""
    return Changes(
        revision=old.manifest["revision"][:40] or old.manifest["fingerprint"][:12],
        inputs=_changed_inputs(old, new),
        results=_changed_entries(old.results["key_results"], new.results["key_results"], "value"),
        verdicts=_changed_entries(old.results["verdicts"], new.results["verdicts"], "status"),
        versions=_changed_values(old.manifest["versions"], new.manifest["versions"]),
        steps=_changed_steps(old.steps["steps"], new.steps["steps"]),
    )


@dataclass(frozen=True)
class PreviousReport:
    """The earlier revision that a project names in `project.previous`."""

    issued: Issued

    def extract(self) -> bytes:
        """Return a PDF with only its manifest, results and steps, which holds no record."""
        return extract(self.issued)

    def changes(self, attachments: Mapping[str, bytes]) -> Changes:
        """Return the changes from it to the report that has these attachments."""
        return compare(self.issued, Issued("this report", attachments))


def previous_report(report_data: ReportData, read: Callable[[bytes, str], Issued] = from_pdf) -> PreviousReport | None:
    """Return the project's previous revision, or None if it names none. `read` takes a PDF's bytes and its name."""
    file = report_data.title.previous
    if file is None:
        return None
    try:
        return PreviousReport(read(file.data or b"", file.name).checked())
    except InputError as error:
        faults = [Fault(f"{file.name!r}: {fault.cause}", fault.mend, PREVIOUS) for fault in error.faults]
        raise report_data.source.locate(InputError(*faults)) from None


def _changed_inputs(old: Issued, new: Issued) -> tuple[Change, ...]:
    changes = []
    for change in _changed_values(old.manifest["values"], new.manifest["values"]):
        is_bookkeeping = change.id.startswith(("project.previous", "project.revisions."))
        if not is_bookkeeping and not _is_new_default(change, old, new):
            changes.append(change)
    return tuple(changes)


def _is_new_default(change: Change, old: Issued, new: Issued) -> bool:
    """Return whether this is a key that came with a newer release and that nobody typed, which is no change."""
    is_same_release = old.manifest["versions"].get("quakecalc") == new.manifest["versions"].get("quakecalc")
    if change.old is not None or is_same_release or "project.yaml" not in new.files:
        return False
    if not _input_hashes(new) <= _input_hashes(old):  # the key may stand in a changed table
        return False
    key = [part for part in change.id.split(".") if not part.isdigit()][-1]
    was_known = any(key in dotted_key.split(".") for dotted_key in old.manifest["values"])
    is_typed = key.encode() in new.files["project.yaml"]
    return not was_known and not is_typed


def _input_hashes(report: Issued) -> set[str]:
    return {file["sha256"] for file in report.manifest["inputs"]}


def _changed_values(old: Mapping[str, Any], new: Mapping[str, Any]) -> tuple[Change, ...]:
    changes = [Change(key, old=old.get(key), new=new.get(key)) for key in {**new, **old}]
    return tuple(change for change in changes if _differs(change.old, change.new))


def _changed_entries(old: Mapping[str, Any], new: Mapping[str, Any], field: str) -> tuple[Change, ...]:
    """Return the key results or the verdicts whose `field` differs, each with its name and unit."""
    old_values = {entry_id: entry[field] for entry_id, entry in old.items()}
    new_values = {entry_id: entry[field] for entry_id, entry in new.items()}
    entries = {**old, **new}
    changes = []
    for change in _changed_values(old_values, new_values):
        entry = entries[change.id]
        changes.append(Change(change.id, change.old, change.new, text=entry["text"], unit=entry.get("unit", "")))
    return tuple(changes)


def _changed_steps(old: Mapping[str, Any], new: Mapping[str, Any]) -> frozenset[str]:
    changed = set()
    for step_id, step in new.items():
        if step["kind"] not in ("step", "matrix"):
            continue
        if step_id not in old or not _prints_the_same(old[step_id], step):
            changed.add(step_id)
    return frozenset(changed)


def _differs(old: Any, new: Any, scale: float = 0.0) -> bool:
    """Return whether two values differ by more than round-off. In a list, that is relative to its largest number."""
    if isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            return True
        magnitudes = [abs(item) for item in new if isinstance(item, float)]
        scale = max([scale, *magnitudes])
        return any(_differs(old_item, new_item, scale) for old_item, new_item in zip(old, new, strict=True))
    if isinstance(old, float) and isinstance(new, float):
        return not math.isclose(old, new, rel_tol=ROUND_OFF, abs_tol=ROUND_OFF * scale)
    return bool(old != new)


def _prints_the_same(old: Mapping[str, Any], new: Mapping[str, Any]) -> bool:
    if new["kind"] == "matrix":
        return not _differs(old.get("value"), new.get("value"))
    return all(old.get(key) == new.get(key) for key in ("formula", "substituted", "printed", "unit"))
