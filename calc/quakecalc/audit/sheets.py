"""The attached tables and workbook against the recalculated ones."""

import csv
import io
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

from quakecalc.audit import values
from quakecalc.audit.findings import Finding, agrees, mismatches, not_compared, some
from quakecalc.audit.issued import Issued
from quakecalc.report.spreadsheets import WORKBOOK

TOLERANCE = values.ACROSS_VERSIONS  # a table's lesser columns carry the round-off of its greater ones
_TOPIC = "some of the attached tables, or the workbook"
_VALUE = re.compile(r"<v>([^<]*)</v>")
_STYLE = re.compile(r' s="\d+"')  # a number's format follows its size, and so its round-off


def compare_sheets(issued: Issued, rebuilt: Issued, same_code: bool, complete: bool) -> Iterator[Finding]:
    """Another version may have other tables and columns. A report of the first release has none attached."""
    theirs, ours = (set(side.manifest.get("spreadsheets", ())) for side in (issued, rebuilt))
    faults = [f"attachment {name} is missing" for name in sorted(ours - theirs) if same_code]
    lone = sorted(theirs - ours)
    if same_code and complete:
        faults, lone = faults + [f"attachment {name} is not among the calculation's tables" for name in lone], []
    both = sorted(theirs & ours & issued.files.keys())
    differing = [name for name in both if issued.files[name] != rebuilt.files[name]]
    for name in differing:
        if name != WORKBOOK:
            unlike, wrong = _table_faults(issued.files[name], rebuilt.files[name])
            strict = same_code and complete
            faults += [f"attachment {name}: {fault}" for fault in (*unlike[: 1 if strict else 0], *wrong[:3])]
            lone += [name] if unlike and not strict else []
        elif same_code and complete:
            faults += [f"attachment {name}: {fault}" for fault in _workbook_faults(issued, rebuilt)]
            lone.append(f"the formats of {name}")
        else:
            lone.append(name)
    if faults:
        yield from mismatches(faults)
    elif both:
        how = f"within a relative tolerance of {TOLERANCE:g}" if set(differing) - set(lone) else "byte for byte"
        yield agrees(f"{len(set(both) - set(lone))} attached tables and workbooks, {how}")
    if lone:
        yield not_compared(f"what this rebuild lacks or makes otherwise: {some(lone, 6)}", _TOPIC)


def _columns(data: bytes) -> list[tuple[str, list[Any]]]:
    rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))
    return [(head, list(map(_cell, cells))) for head, *cells in zip(*rows, strict=True)]


def _cell(text: str) -> float | str:
    try:
        return value if math.isfinite(value := float(text)) else text
    except ValueError:
        return text


def _table_faults(sent: bytes, rebuilt: bytes) -> tuple[list[str], list[str]]:
    """What differs in form or wording, and what differs in value."""
    try:
        theirs = _columns(sent)
    except (ValueError, csv.Error):
        return [], ["it is not a table"]
    ours = _columns(rebuilt)
    if [(head, len(cells)) for head, cells in theirs] != [(head, len(cells)) for head, cells in ours]:
        return ["its columns or rows are not the calculation's"], []
    found = [
        difference
        for (head, one), (_, two) in zip(theirs, ours, strict=True)
        for difference in values.differences(one, two, TOLERANCE, head)
    ]
    return [str(item) for item in found if item.kind != "value"], [str(item) for item in found if item.kind == "value"]


def _workbook_faults(issued: Issued, rebuilt: Issued) -> Iterator[str]:
    """Every part but the styles: its text and formulas exactly, and its values within the tolerance."""
    ours = zipfile.ZipFile(io.BytesIO(rebuilt.files[WORKBOOK]))
    try:
        theirs = zipfile.ZipFile(io.BytesIO(issued.files[WORKBOOK]))
        if theirs.namelist() != ours.namelist():
            yield "its parts are not the calculation's"
            return
        for part in (part for part in ours.infolist() if part.filename != "xl/styles.xml"):
            with theirs.open(part.filename) as stream:  # a stranger's zip may unpack to anything
                sent = stream.read(2 * part.file_size + 1000).decode()
            sent = sent.replace(issued.manifest["fingerprint"], rebuilt.manifest["fingerprint"])
            one, two = (_VALUE.split(_STYLE.sub("", text)) for text in (sent, ours.read(part).decode()))
            if one[::2] != two[::2]:
                yield f"the text or formulas of {part.filename} are not the calculation's"
            elif wrong := next(_wrong_values(one[1::2], two[1::2]), None):
                yield f"{part.filename} has the value {wrong[0][:40]}; the calculation gives {wrong[1]}"
    except (zipfile.BadZipFile, zlib.error, ValueError, NotImplementedError, RuntimeError, EOFError, OSError):
        yield "it is not a workbook"


def _wrong_values(theirs: list[str], ours: list[str]) -> Iterator[tuple[str, str]]:
    for pair in zip(theirs, ours, strict=True):
        one, two = map(_cell, pair)
        numbers = isinstance(one, float) and isinstance(two, float)
        if one != two and not (numbers and math.isclose(one, two, rel_tol=TOLERANCE, abs_tol=TOLERANCE)):  # type: ignore[arg-type]
            yield pair
