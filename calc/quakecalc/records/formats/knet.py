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
from quakecalc.tabular.lines import Line, Lines, damaged_header, find_line, header_field
from quakecalc.tabular.titles import stated
from quakecalc.working.message import Message, say

# KiK-net numbers its channels: three at the foot of the borehole, then three at the surface.
_CHANNELS = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def read(lines: Lines) -> list[Channel]:
    """The header ends at 'Memo.'."""
    if find_line(r"^Sampling Freq\(Hz\)\s+\d+Hz|^Scale Factor\s+\d+\(gal\)/", lines) is None:
        return []

    def value(name: str) -> str:
        return header_field(rf"^{name}\s*({NUMBER})", lines)

    rate, duration = number(value(r"Sampling Freq\(Hz\)")), number(value(r"Duration Time\(s\)"))
    full_scale, counts = number(value("Scale Factor")), number(value("Scale Factor.*/"))
    if not (rate and duration and full_scale and counts):
        raise damaged_header("the sampling frequency, duration and scale factor", lines)
    unit_text = header_field(r"^Scale Factor.*\((.*)\)", lines)
    refuse_other_field(unit_text)
    table, name = read_table(lines), header_field(r"^Dir\.(.*)", lines)
    return [
        Channel(
            (table.values - table.values.mean()) * full_scale / counts,
            table.lines,
            name=name,
            units=stated(unit_named(unit_text)),
            steps=stated(1 / rate),
            count=rate * duration,
            peak=stated_peak(value(r"Max\. Acc\. \(gal\)"), "cm/s2"),
            magnitude=number(value(r"Mag\.")),
            notes=(say("The counts are scaled by the header's factor, and their mean is removed."),),
            warnings=(*table.warnings, *_cautions(name)),
        )
    ]


def read_csv(lines: Lines) -> list[Channel]:
    """Each row of names has its values in the next. A row of samples opens with the date."""
    if find_line(r"^\W*K(?:-NET|iK-net) CSV", lines[:1]) is None:
        return []
    at = find_line(r"^\W*Time\W+RelativeTime", lines)
    if at is None:
        raise damaged_header("the columns' names", lines)
    separator = ";" if ";" in lines[at].text else ","
    rows = [cells(line.text.replace("#", ""), separator) for line in lines[: at + 1]]

    def below(name: str, down: int = 1) -> list[float | None]:
        found = [(row, index) for index, row in enumerate(rows[:-down]) if name in row]
        return [number(cell) for row, index in found[:1] for cell in rows[index + down][row.index(name) :]]

    table = read_table([Line(line.number, line.text.partition(separator)[2]) for line in lines[at + 1 :]])
    (times, *series), (timed, *headings) = as_columns(table), map(read_heading, rows[at][1:])
    if len(series) != len(headings):
        raise damaged_header("a name for each column", lines[at:])
    for heading in headings:
        refuse_other_field(heading.unit)
    rate, duration, magnitude = (
        [*below(name), None][0] for name in ("SamplingFrequency(Hz)", "DurationTime(s)", "Magnitude")
    )
    offsets = [*below("Offset", 2), *[None] * len(series)]
    return [
        Channel(
            samples - (offset or 0.0),
            table.lines,
            index + 3,
            heading,
            name=heading.name,
            units=stated(heading.unit or None),
            steps=stated(1 / rate if rate else None),
            clock=TimeColumn(times, table.lines, 2, timed),
            count=rate * duration if rate and duration else None,
            magnitude=magnitude,
            notes=(say("The header's offset of {offset} gal is removed.", offset=offset),) if offset else (),
            warnings=(*table.warnings, *_cautions(heading.name)),
        )
        for index, (samples, heading, offset) in enumerate(zip(series, headings, offsets, strict=False))
    ]


def _cautions(name: str) -> list[Message]:
    channel = _CHANNELS.get(name, name)
    found = [cautions.vertical(f"{name} ({channel})")] if name in ("3", "6") else []
    return found + ([cautions.in_borehole(f"KiK-net {channel}")] if re.fullmatch(r"[NEU]-?[SWD]1", channel) else [])
