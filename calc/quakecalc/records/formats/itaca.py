"""The first ITACA format: about ten lines of 'Name : value', then five samples a line."""

from quakecalc.records import cautions
from quakecalc.records.formats import wording
from quakecalc.records.formats.channel import Channel, not_acceleration, stated_peak
from quakecalc.records.formats.quantity import refuse_other_quantity
from quakecalc.records.formats.table import read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import NUMBER
from quakecalc.tabular.lines import TextLines, has_line, header_field
from quakecalc.tabular.titles import acceleration_units


def read(lines: TextLines) -> list[Channel]:
    """Return the one channel of a file in this format, or none if the file is of another."""
    if not has_line(r"^Station Code / Name\s*:", lines):
        return []
    table = read_table(lines)
    header = table.header
    description = header[-1:]  # the line that gives the quantity and its unit
    if wording.mentions_spectra(description) or table.values.min() > 0:
        raise not_acceleration("spectra")
    refuse_other_quantity(description)
    processing = [line for line in header if line.text.startswith("Processing")]
    peak_unit = unit_named(header_field(r"^PGA \((.*)\)", header))
    channel = Channel(
        samples=table.values,
        lines=table.lines,
        name=header_field(r"^Orientation\s*:(.*)", header),
        units=tuple(acceleration_units(description)),
        steps=wording.header_steps(header),
        count=wording.header_count(header),
        peak=stated_peak(header_field(rf"^PGA.*:\s*({NUMBER})", header), peak_unit),
        warnings=(*table.warnings, *cautions.in_titles(processing, "horizontal")),
    )
    return [channel]
