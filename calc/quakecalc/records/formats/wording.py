"""Read the time step, the count and the peak from the free text above a record's samples."""

import re
from collections.abc import Iterator

from quakecalc.records.formats.channel import StatedPeak, stated_peak
from quakecalc.records.units import unit_named
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.bare_numbers import NUMBER, number
from quakecalc.tabular.lines import TextLine, TextLines, header_field
from quakecalc.tabular.spelling import ACCELERATION_UNIT, unit_symbol
from quakecalc.tabular.titles import Statement, is_former, statement
from quakecalc.tabular.vocabulary import folded, has
from quakecalc.working.message import Message, say

_LONGEST_LINE = 400  # characters; the rest of a line is not searched
_LOWEST_RATE = 10  # Hz; a lower number without a unit is no sampling rate, as in "FS = 2 g"

# These patterns are matched against text in lower case and without accents.
_IS = r"""[\s".]*(?:[=:,;\s]|of\b|is\b|de\b|von\b)[\s=:,;"]*?"""  # between a name and its value
_VALUE = r"(?:\d+(?:[.,]\d+)?|\.\d+)(?:[ed][-+]?\d{1,3})?"
# "dt (ms)", "dt_ms" or "dt in ms"
_UNIT_OF_NAME = r"(?:\s*[(\[]\s*(?P<in_brackets>[\w/]+)\s*[)\]]|[_/](?P<suffix>m?s|hz)|\s+in\s+(?P<after_in>\w+))?"
# "dt = 0.02 s" or "time step: 1/50"
_STEP = re.compile(
    rf"(?:{words.STEP}|^\W*step){_UNIT_OF_NAME}{_IS}(?P<value>{_VALUE})(?:\s*/\s*(?P<divisor>\d+))?"
    r"[\s,;\"]*(?P<unit>[^\W\d]*)"
)
# "Sampling rate: 50 Hz"
_RATE = re.compile(rf"{words.RATE}{_UNIT_OF_NAME}{_IS}(?P<value>{_VALUE})(?![\d])\s*(?P<unit>[^\W\d]*)")
# "50 sps"
_BARE_RATE = re.compile(rf"(?<![\w.,])(?P<value>{_VALUE})\s*(?P<unit>sps\b|samples\s?(?:/|per )\s?s)")
# "Resampled from 200 Hz to 50 Hz"
_RESAMPLED_TO = re.compile(
    rf"{words.RESAMPLED}(?:\s+{words.FROM}.{{0,40}}?)?\s+(?:{words.TO}|at)\s+"
    rf"(?P<value>{_VALUE})\s*(?P<unit>m?s|sec|hz)\b"
)
_MAGNITUDE = r"\bms\s*[=:]?\s*\d[.,]\d+"  # Ms 7.1 is not in milliseconds
_COUNT = re.compile(rf"{words.COUNT}{_IS}(\d+)(?![.,]?\d)")
_PEAK_IS = r"(?:pga|peak (?:ground )?acceleration)\s*[=:]\s*"
_SCALE_FACTOR = rf"{words.SCALE}[\s:=,;\"]*({_VALUE})(?![\d.,]*\s*(?:/|{ACCELERATION_UNIT}))"


def mentions_spectra(header: TextLines) -> bool:
    """Return whether any line has a word such as "spectrum" or "Fourier"."""
    return any(has(words.SPECTRUM, line.text) for line in header)


def header_steps(header: TextLines) -> tuple[Statement[float], ...]:
    """Return every time step, in s, that the header gives for the samples as they now are. A rate counts too."""
    return tuple(statement(step, line) for line in header for step in _steps_in(line))


def header_count(header: TextLines) -> float | None:
    """Return the number of samples that the header gives, if it gives one."""
    for line in header:
        text = _searched_text(line)
        for match in _COUNT.finditer(text):
            if not is_former(text[: match.start()], text[match.end() :]):
                return float(match[1])
    return None


def header_peak(header: TextLines) -> StatedPeak | None:
    """Return the peak acceleration that the header gives, unless it is that of the record before scaling."""
    lines = [line for line in header if not has(rf"{words.FORMER}|unscaled|target", line.text)]
    unit = unit_named(header_field(rf"{_PEAK_IS}{NUMBER}\s*({ACCELERATION_UNIT})", lines))
    return stated_peak(header_field(rf"{_PEAK_IS}({NUMBER})\s*{ACCELERATION_UNIT}", lines), unit)


def unapplied_factor(header: TextLines) -> tuple[Message, ...]:
    """Return a warning for each scale factor in the header. It has nearly always been applied, but nothing shows it."""
    warnings = []
    for line in header:
        match = re.search(_SCALE_FACTOR, _searched_text(line))
        if match and number(match[1]) != 1:
            warnings.append(
                say(
                    "The file mentions a scale factor of {factor}. This factor is not applied to the samples.",
                    factor=match[1],
                )
            )
    return tuple(warnings)


def _searched_text(line: TextLine) -> str:
    return folded(line.text[:_LONGEST_LINE])


def _steps_in(line: TextLine) -> Iterator[float]:
    text = re.sub(_MAGNITUDE, "", _searched_text(line))
    for pattern in (_STEP, _RATE, _BARE_RATE, _RESAMPLED_TO):
        for match in pattern.finditer(text):
            step = _step_of(match)
            if step is not None and not _is_superseded(match):
                yield step


def _step_of(match: re.Match[str]) -> float | None:
    """Return the time step in s that a match of one of the four patterns gives, or None if it gives none."""
    parts = match.groupdict("")
    value = (number(parts["value"]) or 0.0) / (number(parts.get("divisor", "")) or 1)
    if not value:
        return None
    unit = parts.get("in_brackets") or parts.get("suffix") or parts.get("after_in") or parts["unit"]
    symbol = unit_symbol(unit) if unit else None
    if symbol == "s":
        return value
    if symbol == "ms":
        return value / 1000
    if match.re is _STEP and symbol != "Hz":
        is_numbered_step = value >= 1 and not has(words.STEP, match.string)  # as in "Step 1"
        return None if is_numbered_step else value
    rate = value * 1000 if unit == "khz" else value
    lowest_rate = 1 if symbol == "Hz" else _LOWEST_RATE
    if rate < lowest_rate:
        return None
    return 1 / rate


def _is_superseded(match: re.Match[str]) -> bool:
    """Return whether the step or rate is one that the samples had before they were resampled."""
    text = match.string
    unit = match["unit"]
    after_unit = text[match.end() :]
    after_value = text[match.end("value") :]
    if is_former(text[: match.start()], after_unit):
        return True
    # "0.005 s to 0.02 s", in any language
    changes_to = rf"\s*(?!for|over)(?:\w{{1,5}}|-+>|→|=>)\s*(?:\w+\s*=\s*)?{_VALUE}\s*{unit}\b"
    if unit and re.match(changes_to, after_unit):
        return True
    # "0.005 to 0.02"
    if re.match(rf"\s*(?:{words.TO}\s|-+>|→|=>)\s*{_VALUE}", after_value):
        return True
    # "0.005 s, resampled", but not "0.02 s (resampled)" or "0.02 s, resampled from ..."
    return re.search(rf"(?<!\(){words.RESAMPLED}(?!\s+{words.FROM})", after_value) is not None
