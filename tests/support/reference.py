"""The reference cases in tests/cases, each compared with its published or independently computed values."""

import json
import re
from dataclasses import dataclass
from functools import reduce

import numpy as np

import quakecalc
from support import ROOT
from support.once import analysed_once

CASES = sorted((ROOT / "tests" / "cases").glob("*.yaml"))
_TRAP_FOLDERS = ("traps", "load-paths", "everyday")
TRAPS = sorted(trap for folder in _TRAP_FOLDERS for trap in (ROOT / "tests" / folder).glob("*.yaml"))


@dataclass(frozen=True)
class Comparison:
    """The element of one expected value that uses most of its tolerance."""

    path: str
    index: tuple[int, ...]
    expected: float
    found: float
    allowed: float

    @property
    def agrees(self):
        return abs(self.found - self.expected) <= self.allowed


def source_of(case):
    return _expectations(case)["source"]


def compare(case):
    results = quakecalc.analyse(case)
    return [_compared(results, entry) for entry in _expectations(case)["values"]]


def unmet(trap):
    """Beside values, a trap may expect a pattern in some warning, a failed verdict, or one of several words.

    A trap with `or_warns` accepts a warning that matches it in place of the right values.
    """
    results = analysed_once(trap)
    failed = [id for id, verdict in results["verdicts"].items() if verdict["status"] == "fail"]

    def holds(entry):
        if "warns" in entry:
            return any(re.search(entry["warns"], text, re.IGNORECASE) for text in results["warnings"])
        if "fails" in entry:
            return any(id.startswith(entry["fails"]) for id in failed)
        return _at(results, entry["path"]) in entry["is"] if "is" in entry else _compared(results, entry).agrees

    expected = _expectations(trap)
    if "or_warns" in expected and holds({"warns": expected["or_warns"]}):
        return []
    entries = expected["values"]
    assert entries
    return [entry for entry in entries if not holds(entry)]


def _at(results, path):
    return reduce(lambda at, key: at[int(key) if isinstance(at, list) else key], path.split("/"), results)


def _expectations(case):
    return json.loads(case.with_suffix(".expected.json").read_text("utf-8"))


def _compared(results, entry):
    found, expected = np.asarray(_at(results, entry["path"]), float), np.asarray(entry["value"], float)
    if entry.get("leading"):
        found = found[: len(expected)]
    if found.shape != expected.shape:
        raise ValueError(f"{entry['path']} has the shape {found.shape}, not {expected.shape}")
    if entry.get("magnitude"):
        found, expected = np.abs(found), np.abs(expected)
    allowed = np.asarray(entry.get("atol", 0.0) + entry.get("rtol", 0.0) * np.abs(expected))
    used = np.abs(found - expected) / np.maximum(allowed, 1e-200)
    at = tuple(map(int, np.unravel_index(np.argmax(used), used.shape)))  # argmax picks a NaN first
    return Comparison(entry["path"], at, float(expected[at]), float(found[at]), float(allowed[at]))
