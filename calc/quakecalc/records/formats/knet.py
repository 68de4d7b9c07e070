"""K-NET and KiK-net: the ASCII format, with the digitiser's counts, and the CSV format, in gal."""

import re

from quakecalc.records import cautions
from quakecalc.records.formats.channel import Channel, TimeColumn, stated_peak
from quakecalc.records.formats.quantity import refuse_other_field
from quakecalc.records.formats.table import as_columns, read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import NUMBER, number
from quakecalc.tabular.cells import cells
from quakecalc.tabular.headings import read_heading
from quakecalc.tabular.lines import TextLine, TextLines, damaged_header, find_line, has_line, header_field
from quakecalc.tabular.titles import stated
from quakecalc.working.message import Message, say

# KiK-net numbers its channels: three at the foot of the borehole, then three at the surface.
_CHANNELS = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}
_VERTICAL_CHANNELS = ("3", "6")


def read(lines: TextLines) -> list[Channel]:
    """Return the one channel of a file in the ASCII format, or none if the file is of another format."""
    if not has_line(r"^Sampling Freq\(Hz\)\s+\d+Hz|^Scale Factor\s+\d+\(gal\)/", lines):
        return []
    rate = number(_number_after(r"Sampling Freq\(Hz\)", lines))
    duration = number(_number_after(r"Duration Time\(s\)", lines))
    # The scale factor is written as 2000(gal)/8388608.
    full_scale = number(_number_after("Scale Factor", lines))
    full_scale_counts = number(_number_after("Scale Factor.*/", lines))
    if not (rate and duration and full_scale and full_scale_counts):
        raise damaged_header("the sampling frequency, duration and scale factor", lines)
    unit_text = header_field(r"^Scale Factor.*\((.*)\)", lines)
    refuse_other_field(unit_text)

    table = read_table(lines)
    name = header_field(r"^Dir\.(.*)", lines)
    channel = Channel(
        samples=(table.values - table.values.mean()) * full_scale / full_scale_counts,
        lines=table.lines,
        name=name,
        units=stated(unit_named(unit_text)),
        steps=stated(1 / rate),
        count=rate * duration,
        peak=stated_peak(_number_after(r"Max\. Acc\. \(gal\)", lines), "cm/s2"),
        magnitude=number(_number_after(r"Mag\.", lines)),
        notes=(say("The counts are scaled by the header's factor, and their mean is removed."),),
        warnings=(*table.warnings, *_warnings(name)),
    )
    return [channel]


def read_csv(lines: TextLines) -> list[Channel]:
    """Return the channels of a file in the CSV format, or none if the file is of another format.

    In its header, each row of names has its values in the next row. A row of samples is a date, a time in s, and
    a value for each channel.
    """
    if not has_line(r"^\W*K(?:-NET|iK-net) CSV", lines[:1]):
        return []
    heading_index = find_line(r"^\W*Time\W+RelativeTime", lines)
    if heading_index is None:
        raise damaged_header("the columns' names", lines)
    separator = ";" if ";" in lines[heading_index].text else ","
    header = [cells(line.text.replace("#", ""), separator) for line in lines[: heading_index + 1]]
    without_dates = [TextLine(line.number, line.text.partition(separator)[2]) for line in lines[heading_index + 1 :]]
    table = read_table(without_dates)
    times, *series = as_columns(table)
    time_heading, *headings = map(read_heading, header[-1][1:])
    if len(series) != len(headings):
        raise damaged_header("a name for each column", lines[heading_index:])
    for heading in headings:
        refuse_other_field(heading.unit)

    rate = _number_below("SamplingFrequency(Hz)", header)
    duration = _number_below("DurationTime(s)", header)
    channels = []
    for index, (samples, heading) in enumerate(zip(series, headings, strict=True)):
        # The channels' names stand between the word Offset and the offsets.
        offset = _number_below("Offset", header, rows_down=2, columns_right=index)
        notes = []
        if offset:
            notes.append(say("The header's offset of {offset} gal is removed.", offset=offset))
        channel = Channel(
            samples=samples - (offset or 0.0),
            lines=table.lines,
            column=index + 3,
            heading=heading,
            name=heading.name,
            units=stated(heading.unit or None),
            steps=stated(1 / rate if rate else None),
            time_column=TimeColumn(times=times, lines=table.lines, column=2, heading=time_heading),
            count=rate * duration if rate and duration else None,
            magnitude=_number_below("Magnitude", header),
            notes=tuple(notes),
            warnings=(*table.warnings, *_warnings(heading.name)),
        )
        channels.append(channel)
    return channels


def _number_after(name: str, lines: TextLines) -> str:
    return header_field(rf"^{name}\s*({NUMBER})", lines)


def _number_below(name: str, rows: list[list[str]], rows_down: int = 1, columns_right: int = 0) -> float | None:
    """Return the number in a cell below the first that holds the name, or None if there is none."""
    for row, lower_row in zip(rows, rows[rows_down:], strict=False):
        if name in row:
            column = row.index(name) + columns_right
            return number(lower_row[column]) if column < len(lower_row) else None
    return None


def _warnings(name: str) -> list[Message]:
    channel = _CHANNELS.get(name, name)
    warnings = []
    if name in _VERTICAL_CHANNELS:
        warnings.append(cautions.vertical(f"{name} ({channel})"))
    if re.fullmatch(r"[NEU]-?[SWD]1", channel):
        warnings.append(cautions.in_borehole(f"KiK-net {channel}"))
    return warnings
