"""ESM and ITACA (DYNA), which AFAD now issues too: lines of KEY: value, then one sample a line."""

from quakecalc.records import cautions
from quakecalc.records.formats.channel import Channel, not_acceleration, stated_peak
from quakecalc.records.formats.quantity import refuse_other_field
from quakecalc.records.formats.table import read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.bare_numbers import number
from quakecalc.tabular.headings import read_heading
from quakecalc.tabular.lines import TextLines, has_line, header_field
from quakecalc.tabular.titles import stated
from quakecalc.tabular.vocabulary import has
from quakecalc.working.message import Message

# For each warning, the keys of the header and the values that call for it.
_UNPROCESSED = {
    "PROCESSING": rf"^(?:none|no)\b|{words.UNPROCESSED}",
    "DATA_TYPE": words.UNPROCESSED,
    "BASELINE_CORRECTION": r"\bnot?\b|none",
}
_FAULTY = {
    "LATE/NORMAL_TRIGGERED": "^l",
    "PROCESSING": rf"\bbad\b|{words.FAULTY}",
    **{f"USER{index}": words.FAULTY for index in range(1, 6)},
}
# LOCATION is a code or an address, so only plain words in it count.
_OFF_THE_GROUND = {"LOCATION": r"\b(?:roof|floor|storey|bore.?hole|down.?hole)\b"}


def read(lines: TextLines) -> list[Channel]:
    """Return the one channel of an ESM file, or none if the file is of another format."""
    if not has_line(r"^\W*SAMPLING_INTERVAL_S\s*:", lines) or not has_line(r"^\W*NDATA\s*:", lines):
        return []
    data_type = _value("DATA_TYPE", lines)
    unit_text = _value("UNITS", lines)
    if "spectr" in data_type.lower():
        raise not_acceleration("spectra")
    refuse_other_field(data_type)
    refuse_other_field(unit_text)

    table = read_table(lines)
    # Read as a heading, a scaled or unknown unit gets a doubt, which is refused later.
    heading = read_heading(f"acceleration ({unit_text})")
    peak_unit = unit_named(header_field(r"^\W*PGA_([^:\s]+)", lines))
    magnitudes = [number(_value(f"MAGNITUDE_{scale}", lines)) for scale in "WSL"]
    channel = Channel(
        samples=table.values,
        lines=table.lines,
        name=_value("STREAM", lines) or _value("COMPONENT", lines),
        heading=heading if heading.doubt else None,
        units=stated(heading.unit or None),
        steps=stated(number(_value("SAMPLING_INTERVAL_S", lines))),
        count=number(_value("NDATA", lines)),
        peak=stated_peak(_value(r"PGA_[^:\s]+", lines), peak_unit),
        magnitude=magnitudes[0] or magnitudes[1] or magnitudes[2],
        warnings=(*table.warnings, *_place_warnings(lines), *_quality_warnings(lines)),
    )
    return [channel]


def _value(key: str, lines: TextLines) -> str:
    return header_field(rf"^\W*{key}\s*:(.*)", lines).strip('",; ')


def _first_match(patterns_by_key: dict[str, str], lines: TextLines) -> str:
    """Return "KEY: value" for the first key whose value has its pattern, or "" if none has."""
    for key, pattern in patterns_by_key.items():
        value = _value(key, lines)
        if has(pattern, value):
            return f"{key}: {value}"
    return ""


def _place_warnings(lines: TextLines) -> list[Message]:
    depth = _value("SENSOR_DEPTH_M", lines)
    if abs(number(depth) or 0) > cautions.SHALLOW:
        return [cautions.in_borehole(f"SENSOR_DEPTH_M: {depth}")]
    return cautions.of_location(_first_match(_OFF_THE_GROUND, lines))


def _quality_warnings(lines: TextLines) -> list[Message]:
    warnings = []
    unprocessed = _first_match(_UNPROCESSED, lines)
    if unprocessed:
        warnings.append(cautions.unprocessed(unprocessed))
    faulty = _first_match(_FAULTY, lines)
    if faulty:
        warnings.append(cautions.faulty(faulty))
    return warnings
