"""The Turkish national network's text format: a header, then N-S, E-W and U-D side by side.

The samples stay in the file's own unit of acceleration, which each channel records. Time steps are in s.
"""

import re

from quakecalc.records.formats import wording
from quakecalc.records.formats.channel import Channel, stated_peak
from quakecalc.records.formats.quantity import refuse_other_field
from quakecalc.records.formats.table import as_columns, read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import NUMBER, number
from quakecalc.tabular.lines import TextLines, damaged_header, has_line, header_field
from quakecalc.tabular.titles import stated
from quakecalc.working.message import say


def read(lines: TextLines) -> list[Channel]:
    """Return the three channels of an AFAD file, or none if the file is of another format."""
    if not has_line(r"STRONG GROUND MOTION RECORDS OF T", lines):
        return []
    table = read_table(lines)
    header = table.header
    columns = as_columns(table)
    names = re.findall(r"[A-Z]-[A-Z]", header[-1].text)
    if len(names) != len(columns):
        raise damaged_header("a direction for each column", header[-1:])
    unit_text = header_field(r"PGA VALUES\s*\((.*?)\)", header)
    refuse_other_field(unit_text)
    unit = unit_named(unit_text)
    notes = []
    if has_line("^RAW PGA", header):
        notes.append(say("The agency issues this format as recorded, without filtering."))
    return [
        Channel(
            samples=samples,
            lines=table.lines,
            column=column,
            name=name,
            units=stated(unit),
            steps=wording.header_steps(header),
            count=wording.header_count(header),
            peak=stated_peak(header_field(rf"PGA VALUES.*\({name}\)\s*({NUMBER})", header), unit),
            magnitude=number(header_field(rf"MAGNITUDE\s*:\s*({NUMBER})", header)),
            notes=tuple(notes),
            warnings=table.warnings,
        )
        for column, (name, samples) in enumerate(zip(names, columns, strict=True), 1)
    ]
