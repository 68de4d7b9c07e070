"""COSMOS 1.20: for each channel text, integers, reals and comments, each under a line that counts them, then data."""

from quakecalc.errors import Fault, InputError
from quakecalc.records import cautions
from quakecalc.records.formats.channel import Channel, not_acceleration, stated_peak
from quakecalc.records.formats.table import read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import number, split_words
from quakecalc.tabular.lines import (
    TextLine,
    TextLines,
    damaged_header,
    find_line,
    has_line,
    header_field,
    split_sections,
)
from quakecalc.tabular.titles import stated
from quakecalc.working.message import Message

_OPENING = r".{0,40}\(Format v\s?\d+\.\d+ with\s*\d+ text lines\)"
_DATA_TITLE = r"^\s*(\d+)\s+\w[\w .]*\bpts\b"  # the line above the samples, which counts them
_UNKNOWN = -999

# The format's own numbers of its header values, which count from 1. Among the integers:
_PROCESSING_STAGE = 1
_QUANTITY = 2
_STATION_TYPE = 19
_AZIMUTH = 54
_PROBLEM_FLAG = 76
# Among the reals:
_MAGNITUDES = (13, 14, 15)
_RAW_STEP = 34  # s
_STEP_IN_MS = 62
_PEAK = 64

# The codes that those values take.
_CORRECTED = 2  # the processing stage of volume 2
_QUANTITIES = {1: "acceleration", 2: "velocity", 3: "displacement", 4: "displacement"}
_VERTICAL_AZIMUTHS = {400: "Up", 401: "Down", 402: "Vertical"}
_STATIONS_ON_STRUCTURES = (5, 10, 11, 12, 13, 14, 15, 20)


def read(lines: TextLines) -> list[Channel]:
    """Return a channel for each section of accelerations in a COSMOS file, or none if the file is of another format."""
    if not has_line(f"^{_OPENING}", lines[:5]):
        return []
    sections = split_sections(_OPENING, lines)
    quantities = [_quantity(section) for section in sections]
    if "acceleration" not in quantities:
        raise not_acceleration(quantities[0], lines[0].number)
    return [
        _channel(section) for section, quantity in zip(sections, quantities, strict=True) if quantity == "acceleration"
    ]


def _quantity(section: TextLines) -> str:
    if has_line("spectr", section[:1]):
        return "spectra"
    code = number(_header_values("Integer", section).get(_QUANTITY, "")) or 1
    return _QUANTITIES.get(int(code), "another quantity")


def _header_values(kind: str, section: TextLines) -> dict[int, str]:
    """Return the text of the "Integer" or "Real" header values that are known, by their numbers."""
    index = find_line(rf"^\s*\d+\s+{kind}.header values follow", section)
    if index is None:
        raise damaged_header(f"its {kind.lower()} values", section)
    title = section[index : index + 1]
    count = int(header_field(r"^\s*(\d+)", title))
    line_count = int(header_field(r"follow on\s*(\d+)", title) or 0)
    texts = []
    for line in section[index + 1 : index + 1 + line_count]:
        texts += split_words(line.text)
    if len(texts) != count or None in map(number, texts):
        raise damaged_header(f"the {count} {kind.lower()} values that it should list", title)
    return {position: text for position, text in enumerate(texts, 1) if number(text) != _UNKNOWN}


def _channel(section: TextLines) -> Channel:
    integers = {position: int(number(text) or 0) for position, text in _header_values("Integer", section).items()}
    reals = _header_values("Real", section)
    index = find_line(_DATA_TITLE, section)
    if index is None:
        raise damaged_header("the line that counts the samples", section)
    header = section[:index]
    title = section[index]
    unit = _unit(title)
    table = read_table([line for line in section[index + 1 :] if not line.text.lower().startswith("end-of-data")])

    stage = integers.get(_PROCESSING_STAGE, _CORRECTED)
    magnitudes = [number(reals.get(position, "")) for position in _MAGNITUDES]
    return Channel(
        samples=table.values,
        lines=table.lines,
        name=_component_name(header, integers.get(_AZIMUTH, 0)),
        units=stated(unit),
        steps=stated(_step(reals, stage)),
        count=number(header_field(_DATA_TITLE, [title])),
        peak=stated_peak(reals.get(_PEAK, ""), unit) if stage == _CORRECTED else None,
        magnitude=next(filter(None, magnitudes), None),
        warnings=(*table.warnings, *_warnings(header, integers)),
    )


def _unit(title: TextLine) -> str:
    text = header_field(r"units\s*=\s*([^(,]+)", [title])
    unit = unit_named(text)
    if unit is None:
        cause = f"the samples are in an unknown unit, {text!r}"
        raise InputError(Fault(cause, "Use the corrected accelerogram (V2) of this record.", line=title.number))
    return unit


def _step(reals: dict[int, str], stage: int) -> float | None:
    """Return the time step in s. That of the raw record counts only before processing, which may change it."""
    in_milliseconds = number(reals.get(_STEP_IN_MS, ""))
    if in_milliseconds:
        return in_milliseconds / 1000
    if stage < _CORRECTED:
        return number(reals.get(_RAW_STEP, ""))
    return None


def _component_name(header: TextLines, azimuth: int) -> str:
    if azimuth in _VERTICAL_AZIMUTHS:
        return _VERTICAL_AZIMUTHS[azimuth]
    name = header_field(r"Sta Chan\s*\d*:\s*(.*?)(?:\(|Location|$)", header)
    return " ".join(name.split()) or str(azimuth or "")


def _warnings(header: TextLines, integers: dict[int, int]) -> list[Message]:
    location = header_field(r"Location:(.*)", header)
    warnings = cautions.of_location(location)
    station_type = integers.get(_STATION_TYPE)
    if not warnings and station_type in _STATIONS_ON_STRUCTURES and not has_line("free.?field|on ground", header):
        warnings.append(cautions.in_structure(f"station type {station_type} {location}".strip()))
    if integers.get(_PROCESSING_STAGE, _CORRECTED) < _CORRECTED:
        first_words, _, _ = header[0].text.partition("(")
        warnings.append(cautions.unprocessed(first_words.strip()))
    if integers.get(_PROBLEM_FLAG, 0) > 0:
        warnings.append(cautions.faulty(f"problem flag {integers[_PROBLEM_FLAG]}"))
    return warnings
