"""COSMOS 1.20: for each channel text, integers, reals and comments, each under a line that counts them, then data."""

from quakecalc.errors import Fault, InputError
from quakecalc.records import cautions
from quakecalc.records.formats.channel import Channel, not_acceleration, stated_peak
from quakecalc.records.formats.table import read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import number, split_words
from quakecalc.tabular.lines import Lines, damaged_header, find_line, header_field, split_sections
from quakecalc.tabular.titles import stated
from quakecalc.working.message import Message

_OPENING = r".{0,40}\(Format v\s?\d+\.\d+ with\s*\d+ text lines\)"
_DATA = r"^\s*(\d+)\s+\w[\w .]*\bpts\b"
_UNKNOWN = -999
# The format's own numbers of its header values, which count from 1.
_STAGE, _PARAMETER, _STATION_TYPE, _AZIMUTH, _PROBLEM = 1, 2, 19, 54, 76
_MAGNITUDES, _RAW_STEP, _STEP_IN_MS, _PEAK = (13, 14, 15), 34, 62, 64
_PARAMETERS = {2: "velocity", 3: "displacement", 4: "displacement"}
_UPRIGHT = {400: "Up", 401: "Down", 402: "Vertical"}
_STRUCTURES = (5, 10, 11, 12, 13, 14, 15, 20)


def read(lines: Lines) -> list[Channel]:
    if find_line(f"^{_OPENING}", lines[:5]) is None:
        return []
    found = [(section, _quantity(section)) for section in split_sections(_OPENING, lines)]
    channels = [_channel(section) for section, quantity in found if quantity == "acceleration"]
    if not channels:
        raise not_acceleration(found[0][1], lines[0].number)
    return channels


def _quantity(lines: Lines) -> str:
    if find_line("spectr", lines[:1]) is not None:
        return "spectra"
    code = int(number(_values("Integer", lines).get(_PARAMETER, "")) or 1)
    return "acceleration" if code == 1 else _PARAMETERS.get(code, "another quantity")


def _values(kind: str, lines: Lines) -> dict[int, str]:
    """The header values that are known, by their numbers."""
    at = find_line(rf"^\s*\d+\s+{kind}.header values follow", lines)
    if at is None:
        raise damaged_header(f"its {kind.lower()} values", lines)
    title = lines[at : at + 1]
    count, rows = int(header_field(r"^\s*(\d+)", title)), int(header_field(r"follow on\s*(\d+)", title) or 0)
    found = [word for line in lines[at + 1 : at + 1 + rows] for word in split_words(line.text)]
    if len(found) != count or None in map(number, found):
        raise damaged_header(f"the {count} {kind.lower()} values that it announces", title)
    return {index: word for index, word in enumerate(found, 1) if number(word) != _UNKNOWN}


def _channel(lines: Lines) -> Channel:
    integers = {index: int(number(word) or 0) for index, word in _values("Integer", lines).items()}
    reals = _values("Real", lines)
    at = find_line(_DATA, lines)
    if at is None:
        raise damaged_header("the line that counts the samples", lines)
    header, title = lines[:at], lines[at : at + 1]
    spelt = header_field(r"units\s*=\s*([^(,]+)", title)
    unit = unit_named(spelt)
    if unit is None:
        cause = f"the samples are in an unknown unit, {spelt!r}"
        raise InputError(Fault(cause, "Use the corrected accelerogram (V2) of this record.", line=title[0].number))
    table = read_table([line for line in lines[at + 1 :] if not line.text.lower().startswith("end-of-data")])
    in_ms, stage = number(reals.get(_STEP_IN_MS, "")), integers.get(_STAGE, 2)
    # Processing may have changed the step of the raw record.
    raw = number(reals.get(_RAW_STEP, "")) if stage < 2 else None
    azimuth = integers.get(_AZIMUTH, 0)
    name = " ".join(header_field(r"Sta Chan\s*\d*:\s*(.*?)(?:\(|Location|$)", header).split())
    name = name if name and azimuth not in _UPRIGHT else _UPRIGHT.get(azimuth, str(azimuth or ""))
    return Channel(
        table.values,
        table.lines,
        name=name,
        units=stated(unit),
        steps=stated(in_ms / 1000 if in_ms else raw),
        count=number(header_field(_DATA, title)),
        peak=stated_peak(reals.get(_PEAK, ""), unit) if stage == 2 else None,
        magnitude=next(filter(None, (number(reals.get(index, "")) for index in _MAGNITUDES)), None),
        warnings=(*table.warnings, *_cautions(header, integers)),
    )


def _cautions(header: Lines, integers: dict[int, int]) -> list[Message]:
    found = cautions.of_location(location := header_field(r"Location:(.*)", header))
    if not found and integers.get(_STATION_TYPE) in _STRUCTURES and find_line("free.?field|on ground", header) is None:
        found.append(cautions.in_structure(f"station type {integers[_STATION_TYPE]} {location}".strip()))
    if integers.get(_STAGE, 2) < 2:
        found.append(cautions.unprocessed(header[0].text.partition("(")[0].strip()))
    if integers.get(_PROBLEM, 0) > 0:
        found.append(cautions.faulty(f"problem flag {integers[_PROBLEM]}"))
    return found
