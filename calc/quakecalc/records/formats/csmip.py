"""CSMIP volume 2: for each channel a header, then acceleration, velocity and displacement, each under a title."""

from quakecalc.errors import Fault, InputError
from quakecalc.records import cautions
from quakecalc.records.formats.channel import Channel, not_acceleration, stated_peak
from quakecalc.records.formats.table import read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import NUMBER, number
from quakecalc.tabular.lines import Lines, damaged_header, find_line, header_field, split_sections
from quakecalc.tabular.spelling import ACCELERATION_UNIT
from quakecalc.tabular.titles import acceleration_units, stated

_OPENING = r"\s*corrected accelerogram.*\bchan"


def read(lines: Lines) -> list[Channel]:
    if find_line(r"^\s*uncorrected accelerogram data", lines[:1]) is not None and find_line(r"^\s*chan\s*\d+:", lines):
        cause = "this is an uncorrected CSMIP record, volume 1, which is not read"
        raise InputError(Fault(cause, "Use its corrected accelerogram, volume 2.", line=lines[0].number))
    if find_line(_OPENING, lines) is None:
        return []
    if find_line(r"^\s*response and fourier", lines) is not None:
        raise not_acceleration("spectra")
    return [_channel(section) for section in split_sections(_OPENING, lines)]


def _channel(lines: Lines) -> Channel:
    blocks = split_sections(r"\s*\d+ points of (?:accel|veloc|displ) data|/&", lines)
    if not blocks or find_line("points of accel", blocks[0][:1]) is None:
        raise damaged_header("the title of the acceleration samples", lines)
    title = blocks[0][:1]
    table = read_table(blocks[0][1:])
    peak_unit = unit_named(header_field(rf"peak acceleration\s*=\s*{NUMBER}\s*({ACCELERATION_UNIT})", lines))
    return Channel(
        table.values,
        table.lines,
        name=" ".join(header_field(r"chan\s*\d+:\s*(.*?)(?:\bfrom\b|\(|$)", lines).split()),
        units=tuple(acceleration_units(title)),
        steps=stated(number(header_field(rf"spaced at\s*({NUMBER})\s*sec", title))),
        count=number(header_field(r"(\d+) points", title)),
        peak=stated_peak(header_field(rf"peak acceleration\s*=\s*({NUMBER})", lines), peak_unit),
        magnitude=number(header_field(r"\bM[WLS]\s*[=:]\s*(\d\.\d+)", lines)),
        warnings=(*table.warnings, *cautions.of_location(header_field(r"^\s*chan.*location:(.*)", lines))),
    )
