"""The first ITACA format: about ten lines of 'Name : value', then five samples a line."""

from quakecalc.records.formats import wording
from quakecalc.records.formats.channel import Channel, not_acceleration, stated_peak
from quakecalc.records.formats.table import read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import NUMBER
from quakecalc.tabular.lines import Lines, field, find


def read(lines: Lines) -> list[Channel]:
    if find(r"^Station Code / Name\s*:", lines) is None:
        return []
    table = read_table(lines)
    header = table.header
    if wording.mentions_spectra(header[-1:]) or table.values.min() > 0:
        raise not_acceleration("spectra")
    wording.refuse_other_quantity(header[-1:])
    return [
        Channel(
            table.values,
            name=field(r"^Orientation\s*:(.*)", header),
            unit=wording.header_unit(header[-1:]),
            dt=wording.header_step(header),
            count=wording.header_count(header),
            peak=stated_peak(field(rf"^PGA.*:\s*({NUMBER})", header), unit_named(field(r"^PGA \((.*)\)", header))),
            warnings=table.warnings,
        )
    ]
