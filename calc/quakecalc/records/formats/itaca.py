"""The first ITACA format: about ten lines of 'Name : value', then five samples a line."""

from quakecalc.records import cautions
from quakecalc.records.formats import wording
from quakecalc.records.formats.channel import Channel, not_acceleration, stated_peak
from quakecalc.records.formats.quantity import refuse_other_quantity
from quakecalc.records.formats.table import read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import NUMBER
from quakecalc.tabular.lines import Lines, find_line, header_field
from quakecalc.tabular.titles import acceleration_units


def read(lines: Lines) -> list[Channel]:
    if find_line(r"^Station Code / Name\s*:", lines) is None:
        return []
    table = read_table(lines)
    header = table.header
    if wording.mentions_spectra(header[-1:]) or table.values.min() > 0:
        raise not_acceleration("spectra")
    refuse_other_quantity(header[-1:])
    processing = [line for line in header if line.text.startswith("Processing")]
    return [
        Channel(
            table.values,
            table.lines,
            name=header_field(r"^Orientation\s*:(.*)", header),
            units=tuple(acceleration_units(header[-1:])),
            steps=wording.header_steps(header),
            count=wording.header_count(header),
            peak=stated_peak(
                header_field(rf"^PGA.*:\s*({NUMBER})", header), unit_named(header_field(r"^PGA \((.*)\)", header))
            ),
            warnings=(*table.warnings, *cautions.in_titles(processing, "horizontal")),
        )
    ]
