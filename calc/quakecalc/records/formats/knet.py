"""K-NET and KiK-net ASCII: a header that ends at 'Memo.', then the digitiser's counts."""

from quakecalc.records.formats.channel import Channel, stated_peak
from quakecalc.records.formats.table import read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import NUMBER, number
from quakecalc.tabular.lines import Lines, damaged_header, field, find
from quakecalc.working.message import say


def read(lines: Lines) -> list[Channel]:
    if find(r"^Sampling Freq\(Hz\)\s+\d+Hz|^Scale Factor\s+\d+\(gal\)/", lines) is None:
        return []

    def value(name: str) -> str:
        return field(rf"^{name}\s*({NUMBER})", lines)

    rate, duration = number(value(r"Sampling Freq\(Hz\)")), number(value(r"Duration Time\(s\)"))
    full_scale, counts = number(value("Scale Factor")), number(value("Scale Factor.*/"))
    if not (rate and duration and full_scale and counts):
        raise damaged_header("the sampling frequency, duration and scale factor", lines)
    table = read_table(lines)
    return [
        Channel(
            (table.values - table.values.mean()) * full_scale / counts,
            name=field(r"^Dir\.(.*)", lines),
            unit=unit_named(field(r"^Scale Factor.*\((.*)\)", lines)),
            dt=1 / rate,
            count=rate * duration,
            peak=stated_peak(value(r"Max\. Acc\. \(gal\)"), "cm/s2"),
            magnitude=number(value(r"Mag\.")),
            notes=(say("The counts are scaled by the header's factor, and their mean is removed."),),
            warnings=table.warnings,
        )
    ]
