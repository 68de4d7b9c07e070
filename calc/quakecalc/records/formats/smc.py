"""USGS SMC: lines of text, 48 integers, 50 reals, comments that start with a bar, then samples in cm/s²."""

from quakecalc.errors import Fault, InputError
from quakecalc.records import cautions
from quakecalc.records.formats.channel import Channel, not_acceleration, stated_peak
from quakecalc.records.formats.quantity import refuse_other_quantity
from quakecalc.records.formats.table import read_table
from quakecalc.tabular.bare_numbers import number, split_words
from quakecalc.tabular.lines import Lines, damaged_header, find_line, header_field
from quakecalc.tabular.titles import stated
from quakecalc.working.message import Message

_KIND = r"^\d (UNKNOWN|UNCORRECTED ACCELEROGRAM|CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER)"
_INTEGER_LINES, _REAL_LINES = 6, 10
# Places among the integers
_FROM_VERTICAL, _COUNT, _PROBLEM, _STRUCTURE, _FLOOR, _ON_BRIDGE, _ON_DAM = 12, 16, 17, 18, 24, 26, 27
_STRUCTURES = {1: "building", 2: "bridge", 3: "dam"}
_RATE, _MAGNITUDES, _EXTREMES = 1, (5, 6, 7), (29, 31)  # among the reals
_UNDEFINED, _UNDEFINED_INTEGER = 1e38, -32768


def read(lines: Lines) -> list[Channel]:
    kind = header_field(_KIND, lines[:10]).lower() or ("unknown" if lines and lines[0].text.strip() == "*" else "")
    start = find_line(r"^(?:\s*-?\d+\b){8}$", lines)
    if not kind or start is None:
        return []
    if "accelerogram" not in kind and kind != "unknown":
        raise not_acceleration(kind if kind in ("velocity", "displacement") else "spectra")
    if kind == "unknown":
        refuse_other_quantity([*lines[:start], *(line for line in lines if line.text.startswith("|"))])
    middle, end = start + _INTEGER_LINES, start + _INTEGER_LINES + _REAL_LINES
    integers = [word for line in lines[start:middle] for word in line.text.split()]
    reals = [word for line in lines[middle:end] for word in split_words(line.text)]
    if (len(integers), len(reals)) != (48, 50):
        raise damaged_header("48 integers and 50 real numbers", lines[start:])
    rate = _defined(reals[_RATE])
    if not rate:
        cause = "the header gives no sampling rate, so the samples are unevenly spaced"
        raise InputError(Fault(cause, "Use the corrected accelerogram of this record.", line=lines[middle].number))
    table = read_table([line for line in lines[end:] if not line.text.startswith("|")])
    extremes = [reals[index] for index in _EXTREMES if _defined(reals[index])]
    peak = max(extremes, key=lambda text: abs(_defined(text) or 0)) if len(extremes) == 2 else ""
    name = header_field(r"component\s*=\s*(\S+)", lines[:start])
    known = {i: int(number(word) or 0) for i, word in enumerate(integers) if number(word) != _UNDEFINED_INTEGER}
    marks = _cautions(known, name) + ([cautions.unprocessed(lines[0].text.strip())] if "uncorrected" in kind else [])
    marks += cautions.in_titles([line for line in lines[:start] if "station" in line.text], "horizontal")
    return [
        Channel(
            table.values,
            table.lines,
            name=name,
            units=stated(None if kind == "unknown" else "cm/s2"),  # of an unknown kind, it may be velocity
            steps=stated(1 / rate),
            count=number(integers[_COUNT]),
            peak=stated_peak(peak, "cm/s2"),
            magnitude=next(filter(None, (_defined(reals[index]) for index in _MAGNITUDES)), None),
            warnings=(*table.warnings, *marks),
        )
    ]


def _cautions(known: dict[int, int], name: str) -> list[Message]:
    found = []
    if known.get(_FROM_VERTICAL) in (0, 180) and not cautions.is_vertical(name):
        found.append(cautions.vertical(name or f"{known[_FROM_VERTICAL]}°"))
    if known.get(_PROBLEM, 0) > 0:
        found.append(cautions.faulty(f"problem flag {known[_PROBLEM]}"))
    structure = known.get(_STRUCTURE, 0)
    # A bridge or a dam has an instrument in the free field too, at place 0.
    beside = structure in (2, 3) and known.get(_ON_BRIDGE if structure == 2 else _ON_DAM) == 0
    if (structure > 0 and not beside) or known.get(_FLOOR, 0) > 1:
        floor = f", floor {known[_FLOOR]}" if _FLOOR in known else ""
        found.append(cautions.in_structure(_STRUCTURES.get(structure, "structure") + floor))
    return found


def _defined(text: str) -> float | None:
    value = number(text)
    return value if value is not None and abs(value) < _UNDEFINED else None
