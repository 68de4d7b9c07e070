"""USGS SMC: lines of text, 48 integers, 50 reals, comments that start with a bar, then samples in cm/s²."""

from quakecalc.errors import Fault, InputError
from quakecalc.records import cautions
from quakecalc.records.formats.channel import Channel, not_acceleration, stated_peak
from quakecalc.records.formats.quantity import refuse_other_quantity
from quakecalc.records.formats.table import read_table
from quakecalc.tabular.bare_numbers import number, split_words
from quakecalc.tabular.lines import TextLine, TextLines, damaged_header, find_line, header_field
from quakecalc.tabular.titles import stated
from quakecalc.working.message import Message

_KIND = r"^\d (UNKNOWN|UNCORRECTED ACCELEROGRAM|CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER)"
_INTEGER_LINES = 6
_REAL_LINES = 10
_UNDEFINED_INTEGER = -32768
_UNDEFINED_REAL = 1e38  # or anything larger

# Positions, from 0, among the integers:
_ANGLE_FROM_VERTICAL = 12  # degrees
_COUNT = 16
_PROBLEM_FLAG = 17
_STRUCTURE = 18
_FLOOR = 24
_PLACE_ON_STRUCTURE = {"bridge": 26, "dam": 27}
# And among the reals:
_RATE = 1  # Hz
_MAGNITUDES = (5, 6, 7)
_MAXIMUM_AND_MINIMUM = (29, 31)

_STRUCTURES = {1: "building", 2: "bridge", 3: "dam"}


def read(lines: TextLines) -> list[Channel]:
    """Return the one channel of an SMC file, or none if the file is of another format."""
    kind = _kind(lines)
    integers_start = find_line(r"^(?:\s*-?\d+\b){8}$", lines)
    if not kind or integers_start is None:
        return []
    text_header = lines[:integers_start]
    _refuse_other_kind(kind, [*text_header, *filter(_is_comment, lines)])

    reals_start = integers_start + _INTEGER_LINES
    reals_end = reals_start + _REAL_LINES
    integers = [word for line in lines[integers_start:reals_start] for word in line.text.split()]
    reals = [word for line in lines[reals_start:reals_end] for word in split_words(line.text)]
    if len(integers) != 48 or len(reals) != 50:
        raise damaged_header("48 integers and 50 real numbers", lines[integers_start:])
    rate = _defined_real(reals[_RATE])
    if not rate:
        cause = "the header gives no sampling rate, so the samples are unevenly spaced"
        raise InputError(Fault(cause, "Use the corrected accelerogram of this record.", line=lines[reals_start].number))
    table = read_table([line for line in lines[reals_end:] if not _is_comment(line)])

    name = header_field(r"component\s*=\s*(\S+)", text_header)
    warnings = _flag_warnings(integers, name)
    if "uncorrected" in kind:
        warnings.append(cautions.unprocessed(lines[0].text.strip()))
    warnings += cautions.in_titles([line for line in text_header if "station" in line.text], "horizontal")
    magnitudes = [_defined_real(reals[position]) for position in _MAGNITUDES]
    channel = Channel(
        samples=table.values,
        lines=table.lines,
        name=name,
        units=stated(None if kind == "unknown" else "cm/s2"),  # an unknown kind may be velocity
        steps=stated(1 / rate),
        count=number(integers[_COUNT]),
        peak=stated_peak(_peak_text(reals), "cm/s2"),
        magnitude=next(filter(None, magnitudes), None),
        warnings=(*table.warnings, *warnings),
    )
    return [channel]


def _kind(lines: TextLines) -> str:
    """Return what the first line says that the file holds, in lower case; or "" if it is not an SMC file."""
    kind = header_field(_KIND, lines[:10]).lower()
    if not kind and lines and lines[0].text.strip() == "*":  # the format's mark for an empty line
        return "unknown"
    return kind


def _refuse_other_kind(kind: str, text_lines: TextLines) -> None:
    if kind == "unknown":
        refuse_other_quantity(text_lines)
    elif kind in ("velocity", "displacement"):
        raise not_acceleration(kind)
    elif "accelerogram" not in kind:
        raise not_acceleration("spectra")


def _is_comment(line: TextLine) -> bool:
    return line.text.startswith("|")


def _defined_real(text: str) -> float | None:
    value = number(text)
    if value is None or abs(value) >= _UNDEFINED_REAL:
        return None
    return value


def _peak_text(reals: list[str]) -> str:
    """Return the larger in magnitude of the header's maximum and minimum, or "" unless it gives both."""
    extremes = [reals[position] for position in _MAXIMUM_AND_MINIMUM]
    if not all(map(_defined_real, extremes)):
        return ""
    return max(extremes, key=lambda text: abs(_defined_real(text) or 0))


def _flag_warnings(integers: list[str], name: str) -> list[Message]:
    flags = {
        position: int(number(text) or 0) for position, text in enumerate(integers) if number(text) != _UNDEFINED_INTEGER
    }
    warnings = []
    if flags.get(_ANGLE_FROM_VERTICAL) in (0, 180) and not cautions.is_vertical(name):
        warnings.append(cautions.vertical(name or f"{flags[_ANGLE_FROM_VERTICAL]}°"))
    if flags.get(_PROBLEM_FLAG, 0) > 0:
        warnings.append(cautions.faulty(f"problem flag {flags[_PROBLEM_FLAG]}"))

    structure_code = flags.get(_STRUCTURE, 0)
    structure = _STRUCTURES.get(structure_code, "structure")
    # A bridge or a dam has an instrument in the free field too, at place 0.
    is_in_free_field = structure in _PLACE_ON_STRUCTURE and flags.get(_PLACE_ON_STRUCTURE[structure]) == 0
    if (structure_code > 0 and not is_in_free_field) or flags.get(_FLOOR, 0) > 1:
        if _FLOOR in flags:
            structure += f", floor {flags[_FLOOR]}"
        warnings.append(cautions.in_structure(structure))
    return warnings
