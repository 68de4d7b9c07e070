"""GeoNet V2A: for each component text, ten lines of numbers, then acceleration, velocity and displacement.

The samples stay in the file's own unit of acceleration, which each channel records. Time steps are in s.
"""

from quakecalc.errors import Fault, InputError
from quakecalc.records import cautions
from quakecalc.records.formats.channel import Channel, stated_peak
from quakecalc.records.formats.table import read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import NUMBER, number
from quakecalc.tabular.lines import TextLines, damaged_header, find_line, has_line, header_field, split_sections
from quakecalc.tabular.spelling import ACCELERATION_UNIT
from quakecalc.tabular.titles import stated

_OPENING = r"\s*Corrected accelerogram"
_NUMERIC_HEADER_LINES = 10
_LINE_OF_COUNTS = 3  # within that header; its fourth to sixth numbers count the three series


def read(lines: TextLines) -> list[Channel]:
    """Return a channel for each component of a GeoNet file, or none if the file is of another format."""
    if not has_line(f"^{_OPENING}", lines) or not has_line(r"^Acceleration:\s+peak", lines):
        return []
    return [_channel(section) for section in split_sections(_OPENING, lines)]


def _channel(section: TextLines) -> Channel:
    start = find_line(r"^(?:\s*-?\d+\b){10}$", section)  # the first line of ten integers
    count = number(header_field(r"Number of points\s*(\d+)", section))
    if start is None or not count or len(section) <= start + _NUMERIC_HEADER_LINES:
        raise damaged_header("the number of points and ten lines of numbers", section)
    header = section[:start]
    table = read_table(section[start + _NUMERIC_HEADER_LINES :])

    # Nothing marks the end of the acceleration, so only the total shows that no line was lost.
    line_of_counts = section[start + _LINE_OF_COUNTS]
    counts = [int(number(word) or 0) for word in line_of_counts.text.split()[3:6]]
    if counts[:1] != [count] or sum(counts) != len(table.values):
        cause = f"the header counts {sum(counts)} values for {count:.0f} points, but {len(table.values)} follow it"
        raise InputError(Fault(cause, "Get a complete copy of the record.", line=line_of_counts.number))

    values_before_row = table.widths.cumsum() - table.widths
    unit = unit_named(header_field(rf"^Acceleration:\s+peak\s*{NUMBER}\s*({ACCELERATION_UNIT})", header))
    station = header[2:3]
    return Channel(
        samples=table.values[: counts[0]],
        lines=table.lines[values_before_row < count],
        name=header_field(r"^Component\s+(\S+)", header),
        units=stated(unit),
        steps=stated(number(header_field(rf"data at\s*({NUMBER})\s*sec", header))),
        peak=stated_peak(header_field(rf"^Acceleration:\s+peak\s*({NUMBER})", header), unit),
        magnitude=number(header_field(r"^Epicentre.*km\s*M[wLs]?\s*(\d\.\d+)", header)),
        warnings=(*table.warnings, *cautions.in_titles(station, "horizontal")),
    )
