"""ESM and ITACA (DYNA), which AFAD now issues too: lines of KEY: value, then one sample a line."""

from collections.abc import Callable

from quakecalc.records import cautions
from quakecalc.records.formats.channel import Channel, not_acceleration, stated_peak
from quakecalc.records.formats.quantity import refuse_other_field
from quakecalc.records.formats.table import read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.bare_numbers import number
from quakecalc.tabular.headings import read_heading
from quakecalc.tabular.lines import Lines, find_line, header_field
from quakecalc.tabular.titles import stated
from quakecalc.tabular.vocabulary import has
from quakecalc.working.message import Message


def read(lines: Lines) -> list[Channel]:
    if find_line(r"^\W*SAMPLING_INTERVAL_S\s*:", lines) is None or find_line(r"^\W*NDATA\s*:", lines) is None:
        return []

    def value(key: str) -> str:
        return header_field(rf"^\W*{key}\s*:(.*)", lines).strip('",; ')

    kind, units = value("DATA_TYPE"), value("UNITS")
    if "spectr" in kind.lower():
        raise not_acceleration("spectra")
    refuse_other_field(kind)
    refuse_other_field(units)
    table, heading = read_table(lines), read_heading(f"acceleration ({units})")
    return [
        Channel(
            table.values,
            table.lines,
            name=value("STREAM") or value("COMPONENT"),
            heading=heading if heading.doubt else None,
            units=stated(heading.unit or None),
            steps=stated(number(value("SAMPLING_INTERVAL_S"))),
            count=number(value("NDATA")),
            peak=stated_peak(value(r"PGA_[^:\s]+"), unit_named(header_field(r"^\W*PGA_([^:\s]+)", lines))),
            magnitude=number(value("MAGNITUDE_W")) or number(value("MAGNITUDE_S")) or number(value("MAGNITUDE_L")),
            warnings=(*table.warnings, *_cautions(value)),
        )
    ]


def _cautions(value: Callable[[str], str]) -> list[Message]:
    def marked(key: str, pattern: str) -> list[str]:
        return [f"{key}: {value(key)}"] if has(pattern, value(key)) else []

    raw = marked("PROCESSING", rf"^(?:none|no)\b|{words.UNPROCESSED}") + marked("DATA_TYPE", words.UNPROCESSED)
    raw += marked("BASELINE_CORRECTION", r"\bnot?\b|none")
    bad = marked("LATE/NORMAL_TRIGGERED", "^l") + marked("PROCESSING", rf"\bbad\b|{words.FAULTY}")
    bad += [mark for n in range(1, 6) for mark in marked(f"USER{n}", words.FAULTY)]
    deep = abs(number(value("SENSOR_DEPTH_M")) or 0) > cautions.SHALLOW
    # LOCATION is a code or an address, so only plain words in it count.
    place = marked("LOCATION", r"\b(?:roof|floor|storey|bore.?hole|down.?hole)\b")
    found = [cautions.in_borehole(f"SENSOR_DEPTH_M: {value('SENSOR_DEPTH_M')}")] if deep else []
    found = found or cautions.of_location("".join(place))
    return [*found, *map(cautions.unprocessed, raw[:1]), *map(cautions.faulty, bad[:1])]
