"""ESM and ITACA (DYNA), which AFAD now issues too: lines of KEY: value, then one sample a line."""

from quakecalc.records.formats import wording
from quakecalc.records.formats.channel import Channel, not_acceleration, stated_peak
from quakecalc.records.formats.table import read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import number
from quakecalc.tabular.lines import Lines, field, find


def read(lines: Lines) -> list[Channel]:
    if find(r"^\W*SAMPLING_INTERVAL_S\s*:", lines) is None or find(r"^\W*NDATA\s*:", lines) is None:
        return []

    def value(key: str) -> str:
        return field(rf"^\W*{key}\s*:(.*)", lines).strip('",; ')

    kind, units = value("DATA_TYPE"), value("UNITS")
    if "spectr" in kind.lower():
        raise not_acceleration("spectra")
    if quantity := wording.other_quantity(kind) or wording.other_quantity(units):
        raise not_acceleration(quantity)
    table = read_table(lines)
    return [
        Channel(
            table.values,
            name=value("STREAM") or value("COMPONENT"),
            unit=wording.label_unit(f"({units})"),
            dt=number(value("SAMPLING_INTERVAL_S")),
            count=number(value("NDATA")),
            peak=stated_peak(value(r"PGA_[^:\s]+"), unit_named(field(r"^\W*PGA_([^:\s]+)", lines))),
            magnitude=number(value("MAGNITUDE_W")) or number(value("MAGNITUDE_S")) or number(value("MAGNITUDE_L")),
            warnings=table.warnings,
        )
    ]
