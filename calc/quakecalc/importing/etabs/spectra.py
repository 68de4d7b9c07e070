"""The response spectrum cases with their functions, and a Eurocode 8 action where the model has one."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from quakecalc.importing.account import Account
from quakecalc.importing.etabs.analysis_files import read_beside
from quakecalc.importing.etabs.text import EtabsEntry, EtabsFile, look_up, to_number
from quakecalc.importing.model import GRAVITY, ImportedSeismicAction, ImportedSpectrumCase, Origin

Points = list[tuple[float, float]]
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?"


def spectrum_cases(text: EtabsFile, folder: Path, account: Account) -> tuple[ImportedSpectrumCase, ...]:
    functions, found = text.named("FUNCTION"), []
    points: dict[str, Points] = {}
    for case, axis, name, factor in _accelerations(text):
        function = look_up(functions, name)
        if name not in points:
            points[name] = _checked(_points(text, function, folder)) if function else []
        if not points[name] or factor == 0:
            account.leave_out("spectrum", Origin(name, line=(function or case).line))
            continue
        # A case that is turned by a right angle acts in the other direction.
        turned = round(case.number("ANG", "ANGLE") / 90) % 2
        scale = abs(factor) * text.length
        found.append(
            ImportedSpectrumCase(
                case.origin,
                "xy"[(axis + turned) % 2],
                tuple((T, value * scale) for T, value in points[name]),
                1.0
                if factor == 1 and scale * max(value for _, value in points[name]) > 0.1 * text.length
                else scale / GRAVITY,
                case.number("CONSTDAMP", "DAMP", default=0.05),
                {"SRSS": "srss", "ABS": "abs", "ABSOLUTE": "abs"}.get(case.word("MODECOMBO"), "cqc"),
                max((case.number(key) for key in case.values if re.fullmatch("ECC(EN)?(RATIO.*)?", key)), default=0.0),
            )
        )
    account.read["spectra"] = sum(map(bool, points.values()))
    return tuple(found)


def _accelerations(text: EtabsFile) -> Iterator[tuple[EtabsEntry, int, str, float]]:
    """Each case's leading horizontal acceleration: its axis, function and factor. Cases in one direction come first."""
    parts: dict[str, list[tuple[EtabsEntry, int, str, float]]] = defaultdict(list)
    cases = text.named("LOADCASE")
    for line in text.each("LOADCASE", 1):
        case = cases[line.names[0]]
        if case.word("TYPE") == "RESPONSE SPECTRUM" and line.word("ACCEL") in ("U1", "U2"):
            parts[case.names[0]].append((case, int(line.word("ACCEL") == "U2"), line.text("FUNC"), line.number("SF")))
    for name, case in text.named("RSCASE").items():
        given = [k for k in (1, 2) if case.text(f"FUNC{k}")]
        parts[name] += [(case, k - 1, case.text(f"FUNC{k}"), case.number(f"SF{k}")) for k in given]
    for both in sorted(filter(None, parts.values()), key=len):
        largest = max(abs(part[3]) for part in both)
        yield from (part for part in both if abs(part[3]) > 0.5 * largest or not largest)


def _points(text: EtabsFile, function: EtabsEntry, folder: Path) -> Points:
    numbers = [
        to_number(word, line.line)
        for line in text.each("FUNCTION", 1)
        if line.names == function.names
        for word in line.text("TIMEVAL").split()
    ]
    if not numbers and function.text("FILE"):
        content = read_beside(folder, re.split(r"[\\/]", function.text("FILE"))[-1])
        for row in content.splitlines()[int(function.number("HEADERLINES")) :]:
            decimal_commas = "." not in row and len(row.replace(";", " ").split()) > 1 and ", " not in row
            words = re.sub("[;,]", " ", row.replace(",", ".") if decimal_commas else row).split()
            if not all(re.fullmatch(_NUMBER, word) for word in words):
                return []
            numbers += map(float, words)
    if not numbers:
        return _eurocode_points(function)
    pairs = list(zip(numbers[::2], numbers[1::2], strict=False)) if len(numbers) % 2 == 0 else []
    return sorted((1 / f, value) for f, value in pairs if f > 0) if function.word("DATATYPE") == "F&V" else pairs


def _checked(points: Points) -> Points:
    """With a step in the function as a steep slope. Nothing if it is no spectrum."""
    if len(points) < 2 or min(map(min, points)) < 0 or any(b[0] < a[0] for a, b in pairwise(points)):
        return []
    rising = points[:1]
    for T, value in points[1:]:
        rising.append((max(T, rising[-1][0] + 1e-4), value))
    return rising if any(value for _, value in rising) else []


def _eurocode_points(function: EtabsEntry) -> Points:
    """EN 1998-1 eqs. 3.13 to 3.16 in g, with the function's own parameters."""
    if "EUROCODE" not in function.word("SPECTYPE") or function.word("DIRECTION") == "VERTICAL":
        return []
    ag, S, TB, TC, TD, q = (function.number(key) for key in ("AG", "S", "TB", "TC", "TD", "Q"))
    if min(ag, S, TB, TC, TD, q) <= 0:
        return []
    T = np.unique(np.round([0, TB, TD, *np.geomspace(TC, 10, 80)], 4))
    falling = 2.5 / q * TC / np.maximum(T, TC) * TD / np.maximum(T, TD)
    shape = S * np.where(T < TB, 2 / 3 + T / TB * (2.5 / q - 2 / 3), falling)
    values = ag * np.maximum(shape, function.number("BETA", default=0.2) * (T > TC))
    return list(zip(T.tolist(), values.tolist(), strict=True))


def code_action(text: EtabsFile) -> ImportedSeismicAction | None:
    """From a function that a case uses, or else from an automatic seismic load."""
    functions = text.named("FUNCTION")
    used = [look_up(functions, name) for _, _, name, _ in _accelerations(text)]
    candidates = [entry for entry in used if entry and "EUROCODE" in entry.word("SPECTYPE")]
    candidates += [line.entry(2) for line in text.lines("SEISMIC") if "EUROCODE" in "".join(line.words[1:2]).upper()]
    for entry in candidates:
        ag, q, ground = entry.number("AG"), entry.number("Q"), entry.word("GROUNDTYPE", "SOILTYPE")
        kind = re.sub(r"\D", "", entry.text("SPECTRUMTYPE"))
        if 0 < ag < 1 and 1 <= q <= 20 and ground in tuple("ABCDE") and kind in ("1", "2"):
            return ImportedSeismicAction(ag, ground, int(kind), q)
    return None
