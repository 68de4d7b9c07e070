"""GeoNet V2A: for each component text, ten lines of numbers, then acceleration, velocity and displacement."""

from quakecalc.errors import Fault, InputError
from quakecalc.records import cautions
from quakecalc.records.formats.channel import Channel, stated_peak
from quakecalc.records.formats.table import read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import NUMBER, number
from quakecalc.tabular.lines import Lines, damaged_header, find_line, header_field, split_sections
from quakecalc.tabular.spelling import ACCELERATION_UNIT
from quakecalc.tabular.titles import stated

_OPENING = r"\s*Corrected accelerogram"
_NUMERIC_HEADER = 10
_COUNTS = 3  # the line of that header whose fourth to sixth numbers count the three series


def read(lines: Lines) -> list[Channel]:
    if find_line(f"^{_OPENING}", lines) is None or find_line(r"^Acceleration:\s+peak", lines) is None:
        return []
    return [_channel(section) for section in split_sections(_OPENING, lines)]


def _channel(lines: Lines) -> Channel:
    start = find_line(r"^(?:\s*-?\d+\b){10}$", lines)
    count = number(header_field(r"Number of points\s*(\d+)", lines))
    if start is None or not count or len(lines) <= start + _NUMERIC_HEADER:
        raise damaged_header("the number of points and ten lines of numbers", lines)
    header, table = lines[:start], read_table(lines[start + _NUMERIC_HEADER :])
    counts = [int(number(word) or 0) for word in lines[start + _COUNTS].text.split()[3:6]]
    # Nothing marks the end of the acceleration, so only the total shows that no line was lost.
    if counts[:1] != [count] or sum(counts) != len(table.values):
        cause = f"the header counts {sum(counts)} values for {count:.0f} points, but {len(table.values)} follow it"
        raise InputError(Fault(cause, "Get a complete copy of the record.", line=lines[start + _COUNTS].number))
    unit = unit_named(header_field(rf"^Acceleration:\s+peak\s*{NUMBER}\s*({ACCELERATION_UNIT})", header))
    return Channel(
        table.values[: counts[0]],
        table.lines[table.widths.cumsum() - table.widths < count],
        name=header_field(r"^Component\s+(\S+)", header),
        units=stated(unit),
        steps=stated(number(header_field(rf"data at\s*({NUMBER})\s*sec", header))),
        peak=stated_peak(header_field(rf"^Acceleration:\s+peak\s*({NUMBER})", header), unit),
        magnitude=number(header_field(r"^Epicentre.*km\s*M[wLs]?\s*(\d\.\d+)", header)),
        warnings=(*table.warnings, *cautions.in_titles(header[2:3], "horizontal")),
    )
