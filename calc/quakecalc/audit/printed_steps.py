"""Each numbered step on the pages against steps.json. This needs no rebuilt page, so it holds for any layout."""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from quakecalc.audit.findings import Finding, mismatches, not_compared, some
from quakecalc.audit.printed import Printed
from quakecalc.audit.words import words_of

_ASCENT = 8.0  # points above a step's number at which its first line begins


def compare_steps(printed: Printed, steps: Mapping[str, Any], own_layout: bool) -> Iterator[Finding]:
    numbered = {
        step["number"]: step for step in steps.values() if step["kind"] in ("step", "matrix") and "number" in step
    }
    regions = _regions(printed, set(numbered))
    faults = [
        f"page {page}, step {number}: {fault}"
        for number, page, words in regions
        if numbered[number]["kind"] == "step" and (fault := _fault(numbered[number], words))
    ]
    seen = {number for number, _, _ in regions}
    if missing := [number for number in numbered if number not in seen]:
        if own_layout:
            yield not_compared(f"steps {some(missing)}, whose numbers were not found on the pages")
        else:
            faults.append(f"steps {some(missing)} are not on the pages")
    yield from mismatches(faults, f"{len(seen)} steps as printed, with steps.json" if seen else "")


def _regions(printed: Printed, numbers: set[str]) -> list[tuple[str, int, list[str]]]:
    """The words from each step's number to the next one's. The numbers are told from values by their column."""
    columns: dict[int, list[tuple[int, float, str]]] = defaultdict(list)
    for sheet in printed.sheets:
        for run in sheet.runs:
            if run.text.strip() in numbers:
                columns[round(run.x)].append((sheet.number, run.y - _ASCENT, run.text.strip()))
    column = max(columns, key=lambda x: (len({mark[2] for mark in columns[x]}), -x), default=0)
    # A bar in the margin may shift a number a little.
    marks = sorted(mark for x in columns if abs(x - column) <= 1 for mark in columns[x])
    starts, words = [mark[:2] for mark in marks], [list[str]() for _ in marks]
    for sheet in printed.sheets:
        for run in sheet.runs:
            if place := bisect_right(starts, (sheet.number, run.y)):
                words[place - 1] += (word.replace(",", ".").replace("−", "-") for word in words_of(run.text))
    return [(number, page, found) for (page, _, number), found in zip(marks, words, strict=True)]


def _fault(step: Mapping[str, Any], words: list[str]) -> str | None:
    value = step.get("printed", "")
    result = re.escape(value.replace("e", " × 10 "))
    if not re.search(f"= {result} (?!× 10 )", " ".join(words) + " "):
        return f"its result {value} is not printed"
    operands = re.findall(r"(?<![\w.])(?<!e-)\d+(?:\.\d+)?", step.get("substituted") or "")
    if lacking := Counter(operands) - Counter(word.lstrip("-+") for word in words):
        return f"its operand {next(iter(lacking))} is not printed"
    return None
