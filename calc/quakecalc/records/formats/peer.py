"""PEER AT2: a few titles, a line with NPTS and DT in either order of words and numbers, then the samples."""

from quakecalc.records import cautions
from quakecalc.records.formats import wording
from quakecalc.records.formats.channel import Channel, not_acceleration
from quakecalc.records.formats.quantity import refuse_other_quantity
from quakecalc.records.formats.table import read_table
from quakecalc.tabular.bare_numbers import NUMBER, number
from quakecalc.tabular.lines import TextLines, find_line, has_line, header_field
from quakecalc.tabular.titles import Statement, acceleration_units, refuse_factors, stated

_WORDS_FIRST = r"NPTS\s*=\s*\d+\W+DT\s*="  # NPTS= 4000, DT= .01 SEC
_NUMBERS_FIRST = rf"^\W*\d+[\s,;]+{NUMBER}\W+NPTS\W+DT"  # 4000 .01 NPTS, DT
_USUAL_HEADER_LINES = 4
_DIRECTION_AFTER_STATION = r"\d/\d.*,.*,\s*([\w-]+)[\s,;\"]*(?:\(.*)?$"  # event, date, station, direction


def read(lines: TextLines) -> list[Channel]:
    """Return the one channel of a PEER file, or none if the file is of another format."""
    index = find_line(f"{_WORDS_FIRST}|{_NUMBERS_FIRST}", lines)
    if index is None:
        return []
    header = lines[: index + 1]
    last_line = header[-1:]
    count = number(header_field(r"NPTS\s*=\s*(\d+)", last_line) or header_field(r"^\W*(\d+)", last_line))
    steps = wording.header_steps(last_line)
    if not steps:
        steps = stated(number(header_field(rf"\d[\s,;]+?({NUMBER})\W+NPTS", last_line)))

    table = read_table(lines[index + 1 :])
    # People keep this header above columns of their own. Such a file is read as a plain table.
    has_a_row_for_each_sample = len(table.widths) == count and table.widths.max() > 1
    if table.header or has_a_row_for_each_sample:
        return []
    if wording.mentions_spectra(header) and table.values.min() >= 0:
        raise not_acceleration("spectra")
    units = _stated_units(header)

    if len(header) == _USUAL_HEADER_LINES:
        name = header_field(_DIRECTION_AFTER_STATION, header[1:2])
        warnings = cautions.in_titles(header, name)
    else:
        # In a longer header, as of a rotated record, a direction may be that of the record it was made from.
        name = ""
        warnings = cautions.in_titles(header, "horizontal")
    channel = Channel(
        samples=table.values,
        lines=table.lines,
        name=name,
        units=tuple(units),
        steps=steps,
        count=count,
        warnings=(*table.warnings, *warnings),
    )
    return [channel]


def _stated_units(header: TextLines) -> list[Statement[str]]:
    """Return the units that the header states. Refuse another quantity, or a factor."""
    # The line that describes the samples comes first, since the event and the station may be called anything.
    description = [line for line in header if has_line(r"time (?:history|series)", [line])]
    refuse_other_quantity(description or header)
    refuse_factors(description or [line for line in header if acceleration_units([line])])
    return acceleration_units(description) or acceleration_units(header)
