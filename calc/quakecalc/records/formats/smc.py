"""USGS SMC: lines of text, 48 integers, 50 reals, comments that start with a bar, then samples in cm/s²."""

from quakecalc.errors import Fault, InputError
from quakecalc.records.formats.channel import Channel, not_acceleration, stated_peak
from quakecalc.records.formats.table import read_table
from quakecalc.tabular.bare_numbers import number, words
from quakecalc.tabular.lines import Lines, damaged_header, field, find
from quakecalc.working.message import say

_KIND = r"^\d (UNCORRECTED ACCELEROGRAM|CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER)"
_INTEGER_LINES, _REAL_LINES = 6, 10
_COUNT = 16  # among the integers
_RATE, _MAGNITUDES, _EXTREMES = 1, (5, 6, 7), (29, 31)  # among the reals
_UNDEFINED = 1e38


def read(lines: Lines) -> list[Channel]:
    kind = field(_KIND, lines[:10]).lower()
    start = find(r"^(?:\s*-?\d+\b){8}$", lines)
    if not kind or start is None:
        return []
    if "accelerogram" not in kind:
        raise not_acceleration(kind if kind in ("velocity", "displacement") else "spectra")
    middle, end = start + _INTEGER_LINES, start + _INTEGER_LINES + _REAL_LINES
    integers = [word for line in lines[start:middle] for word in line.text.split()]
    reals = [word for line in lines[middle:end] for word in words(line.text)]
    if (len(integers), len(reals)) != (48, 50):
        raise damaged_header("48 integers and 50 real numbers", lines[start:])
    rate = _defined(reals[_RATE])
    if not rate:
        cause = "the header gives no sampling rate, so the samples are unevenly spaced"
        raise InputError(Fault(cause, "Use the corrected accelerogram of this record.", line=lines[middle].number))
    table = read_table([line for line in lines[end:] if not line.text.startswith("|")])
    extremes = [reals[index] for index in _EXTREMES if _defined(reals[index])]
    peak = max(extremes, key=lambda text: abs(_defined(text) or 0)) if len(extremes) == 2 else ""
    uncorrected = [say("The record is uncorrected: its baseline may drift.")] if kind.startswith("un") else []
    return [
        Channel(
            table.values,
            name=field(r"component\s*=\s*(\S+)", lines[:start]),
            unit="cm/s2",
            dt=1 / rate,
            count=number(integers[_COUNT]),
            peak=stated_peak(peak, "cm/s2"),
            magnitude=next(filter(None, (_defined(reals[index]) for index in _MAGNITUDES)), None),
            warnings=(*table.warnings, *uncorrected),
        )
    ]


def _defined(text: str) -> float | None:
    value = number(text)
    return value if value is not None and abs(value) < _UNDEFINED else None
