"""CSMIP volume 2: for each channel a header, then acceleration, velocity and displacement, each under a title.

The samples stay in the file's own unit of acceleration, which each channel records. Time steps are in s.
"""

from quakecalc.errors import Fault, InputError
from quakecalc.records import cautions
from quakecalc.records.formats.channel import Channel, not_acceleration, stated_peak
from quakecalc.records.formats.table import read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import NUMBER, number
from quakecalc.tabular.lines import TextLines, damaged_header, has_line, header_field, split_sections
from quakecalc.tabular.spelling import ACCELERATION_UNIT
from quakecalc.tabular.titles import acceleration_units, stated

_OPENING = r"\s*corrected accelerogram.*\bchan"


def read(lines: TextLines) -> list[Channel]:
    """Return a channel for each section of a CSMIP file, or none if the file is of another format."""
    if has_line(r"^\s*uncorrected accelerogram data", lines[:1]) and has_line(r"^\s*chan\s*\d+:", lines):
        cause = "this is an uncorrected CSMIP record, volume 1, which is not read"
        raise InputError(Fault(cause, "Use its corrected accelerogram, volume 2.", line=lines[0].number))
    if not has_line(_OPENING, lines):
        return []
    if has_line(r"^\s*response and fourier", lines):
        raise not_acceleration("spectra")
    return [_channel(section) for section in split_sections(_OPENING, lines)]


def _channel(section: TextLines) -> Channel:
    # Each block is a title and its samples, and the line /& ends the last.
    blocks = split_sections(r"\s*\d+ points of (?:accel|veloc|displ) data|/&", section)
    if not blocks or not has_line("points of accel", blocks[0][:1]):
        raise damaged_header("the title of the acceleration samples", section)
    title = blocks[0][:1]
    table = read_table(blocks[0][1:])
    name = header_field(r"chan\s*\d+:\s*(.*?)(?:\bfrom\b|\(|$)", section)
    peak_unit = unit_named(header_field(rf"peak acceleration\s*=\s*{NUMBER}\s*({ACCELERATION_UNIT})", section))
    location = header_field(r"^\s*chan.*location:(.*)", section)
    return Channel(
        samples=table.values,
        lines=table.lines,
        name=" ".join(name.split()),
        units=tuple(acceleration_units(title)),
        steps=stated(number(header_field(rf"spaced at\s*({NUMBER})\s*sec", title))),
        count=number(header_field(r"(\d+) points", title)),
        peak=stated_peak(header_field(rf"peak acceleration\s*=\s*({NUMBER})", section), peak_unit),
        magnitude=number(header_field(r"\bM[WLS]\s*[=:]\s*(\d\.\d+)", section)),
        warnings=(*table.warnings, *cautions.of_location(location)),
    )
