"""PEER AT2: a few titles, a line with NPTS and DT in either order of words and numbers, then the samples."""

from quakecalc.records import cautions
from quakecalc.records.formats import wording
from quakecalc.records.formats.channel import Channel, not_acceleration
from quakecalc.records.formats.quantity import refuse_other_quantity
from quakecalc.records.formats.table import read_table
from quakecalc.tabular.bare_numbers import NUMBER, number
from quakecalc.tabular.lines import Lines, find_line, header_field
from quakecalc.tabular.titles import acceleration_units, refuse_factors, stated

_WORDS_FIRST = r"NPTS\s*=\s*\d+\W+DT\s*="
_NUMBERS_FIRST = rf"^\W*\d+[\s,;]+{NUMBER}\W+NPTS\W+DT"


def read(lines: Lines) -> list[Channel]:
    index = find_line(f"{_WORDS_FIRST}|{_NUMBERS_FIRST}", lines)
    if index is None:
        return []
    sizes = lines[index : index + 1]
    count = number(header_field(r"NPTS\s*=\s*(\d+)", sizes) or header_field(r"^\W*(\d+)", sizes))
    steps = wording.header_steps(sizes) or stated(number(header_field(rf"\d[\s,;]+?({NUMBER})\W+NPTS", sizes)))
    table = read_table(lines[index + 1 :])
    # People keep this header above columns of their own.
    if table.header or (len(table.widths) == count and table.widths.max() > 1):
        return []
    titles = lines[: index + 1]
    if wording.mentions_spectra(titles) and table.values.min() >= 0:
        raise not_acceleration("spectra")
    # The second line names the event and the station, which may be called anything.
    described = [line for line in titles if find_line(r"time (?:history|series)", [line]) is not None]
    refuse_other_quantity(described or titles)
    refuse_factors(described or [line for line in titles if acceleration_units([line])])
    units = acceleration_units(described) or acceleration_units(titles)
    # Under a longer header, as of a rotated record, that line may name a parent's direction.
    name = header_field(r"\d/\d.*,.*,\s*([\w-]+)[\s,;\"]*(?:\(.*)?$", titles[1:2]) if len(titles) == 4 else ""
    warnings = (*table.warnings, *cautions.in_titles(titles, name if len(titles) == 4 else "horizontal"))
    return [
        Channel(table.values, table.lines, name=name, units=tuple(units), steps=steps, count=count, warnings=warnings)
    ]
