"""What differs between two reports, for `diff` and for "Changes since revision A"."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from quakecalc.audit.issued import Issued, extract, from_pdf
from quakecalc.errors import Fault, InputError
from quakecalc.report.dossier import Dossier

ROUND_OFF = 1e-9
PREVIOUS = ("project", "previous")


@dataclass(frozen=True)
class Change:
    """`old` is None for what was added, `new` for what was removed."""

    id: str
    old: Any
    new: Any
    text: str = ""
    unit: str = ""

    @property
    def percent(self) -> float | None:
        return 100 * (self.new - self.old) / abs(self.old) if self.old and self.new is not None else None


@dataclass(frozen=True)
class Changes:
    revision: str  # of the old report; its fingerprint if it has none
    inputs: tuple[Change, ...]
    results: tuple[Change, ...]
    verdicts: tuple[Change, ...]
    versions: tuple[Change, ...]
    steps: frozenset[str]  # the ids of the new report's steps that are new or print other numbers

    @staticmethod
    def shown(value: Any, mark: str = ".") -> str:
        """An input's value, with enough figures for a small change to show."""
        if isinstance(value, float):
            return f"{value:.10g}".replace(".", mark)
        if value is None or isinstance(value, bool):
            return {None: "–", True: "true", False: "false"}[value]
        text = " ".join(str(value).split())
        if re.fullmatch("[0-9a-f]{64}", text):
            return f"SHA-256 {text[:12]}…"
        return text if len(text) <= 120 else text[:119] + "…"


def compare(old: Issued, new: Issued) -> Changes:
    before = old.steps["steps"]
    return Changes(
        old.manifest["revision"][:40] or old.manifest["fingerprint"][:12],
        tuple(
            change
            for change in _values(old.manifest["values"], new.manifest["values"])
            if not change.id.startswith(("project.previous", "project.revisions."))
            and not _new_default(change, old, new)
        ),
        _entries(old.results["key_results"], new.results["key_results"], "value"),
        _entries(old.results["verdicts"], new.results["verdicts"], "status"),
        _values(old.manifest["versions"], new.manifest["versions"]),
        frozenset(
            id
            for id, step in new.steps["steps"].items()
            if step["kind"] in ("step", "matrix") and not (id in before and _prints_the_same(before[id], step))
        ),
    )


@dataclass(frozen=True)
class PreviousReport:
    issued: Issued

    def extract(self) -> bytes:
        return extract(self.issued)

    def changes(self, attachments: Mapping[str, bytes]) -> Changes:
        return compare(self.issued, Issued("this report", attachments))


def previous_report(dossier: Dossier, read: Callable[[bytes, str], Issued] = from_pdf) -> PreviousReport | None:
    if (file := dossier.title.previous) is None:
        return None
    try:
        return PreviousReport(read(file.data or b"", file.name).whole())
    except InputError as error:
        faults = (Fault(f"{file.name!r}: {fault.cause}", fault.mend, PREVIOUS) for fault in error.faults)
        raise dossier.source.locate(InputError(*faults)) from None


def _new_default(change: Change, old: Issued, new: Issued) -> bool:
    """A key that came with a newer release, and that nobody typed, is no change of the input."""
    if change.old is not None or old.manifest["versions"].get("quakecalc") == new.manifest["versions"].get("quakecalc"):
        return False
    known, tables = ({file["sha256"] for file in side.manifest["inputs"]} for side in (old, new))
    key = [part for part in change.id.split(".") if not part.isdigit()][-1]
    had = any(key in id.split(".") for id in old.manifest["values"])
    return "project.yaml" in new.files and tables <= known and not had and key.encode() not in new.files["project.yaml"]


def _values(old: Mapping[str, Any], new: Mapping[str, Any]) -> tuple[Change, ...]:
    return tuple(
        Change(key, old.get(key), new.get(key)) for key in {**new, **old} if _moved(old.get(key), new.get(key))
    )


def _entries(old: Mapping[str, Any], new: Mapping[str, Any], field: str) -> tuple[Change, ...]:
    labels = {**old, **new}
    moved = _values(*({id: entry[field] for id, entry in side.items()} for side in (old, new)))
    return tuple(
        Change(found.id, found.old, found.new, labels[found.id]["text"], labels[found.id].get("unit", ""))
        for found in moved
    )


def _moved(old: Any, new: Any, scale: float = 0.0) -> bool:
    if isinstance(old, list) and isinstance(new, list):
        scale = max([scale, *(abs(item) for item in new if isinstance(item, float))])
        return len(old) != len(new) or any(_moved(a, b, scale) for a, b in zip(old, new, strict=True))
    if isinstance(old, float) and isinstance(new, float):
        return not math.isclose(old, new, rel_tol=ROUND_OFF, abs_tol=ROUND_OFF * scale)
    return bool(old != new)


def _prints_the_same(old: Mapping[str, Any], new: Mapping[str, Any]) -> bool:
    if new["kind"] == "matrix":
        return not _moved(old.get("value"), new.get("value"))
    return all(old.get(key) == new.get(key) for key in ("formula", "substituted", "printed", "unit"))
