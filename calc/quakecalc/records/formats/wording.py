"""What free text above the samples says about them: step, count and peak."""

import re
from collections.abc import Iterator

from quakecalc.records.formats.channel import StatedPeak, stated_peak
from quakecalc.records.units import unit_named
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.bare_numbers import NUMBER, number
from quakecalc.tabular.lines import Line, Lines, header_field
from quakecalc.tabular.spelling import ACCELERATION_UNIT, unit_symbol
from quakecalc.tabular.titles import Statement, is_former, statement
from quakecalc.tabular.vocabulary import folded, has
from quakecalc.working.message import Message, say

_IS = r"""[\s".]*(?:[=:,;\s]|of\b|is\b|de\b|von\b)[\s=:,;"]*?"""
_VALUE = r"(?:\d+(?:[.,]\d+)?|\.\d+)(?:[ed][-+]?\d{1,3})?"
_OWN_UNIT = r"(?:\s*[(\[]\s*([\w/]+)\s*[)\]]|[_/](m?s|hz)|\s+in\s+(\w+))?"
_STEP = re.compile(rf"(?:{words.STEP}|^\W*step){_OWN_UNIT}{_IS}({_VALUE})(?:\s*/\s*(\d+))?[\s,;\"]*([^\W\d]*)")
_RATE = re.compile(rf"{words.RATE}{_OWN_UNIT}{_IS}({_VALUE})()(?![\d])\s*([^\W\d]*)")
_BARE_RATE = re.compile(rf"(?<![\w.,])()()()({_VALUE})()\s*(sps\b|samples\s?(?:/|per )\s?s)")
_NEW = re.compile(
    rf"{words.RESAMPLED}(?:\s+{words.FROM}.{{0,40}}?)?\s+(?:{words.TO}|at)\s+()()()({_VALUE})()\s*(m?s|sec|hz)\b"
)
_MAGNITUDE = r"\bms\s*[=:]?\s*\d[.,]\d+"  # not milliseconds
_LOWEST_RATE = 10
_COUNT = re.compile(rf"{words.COUNT}{_IS}(\d+)(?![.,]?\d)")


def mentions_spectra(header: Lines) -> bool:
    return any(has(words.SPECTRUM, line.text) for line in header)


def header_steps(header: Lines) -> tuple[Statement[float], ...]:
    """Every time step that the header gives for the samples as they are, also by way of their rate."""
    return tuple(statement(step, line) for line in header for step in _steps(line))


def _steps(line: Line) -> Iterator[float]:
    text = re.sub(_MAGNITUDE, "", folded(line.text[:400]))
    for pattern in (_STEP, _RATE, _BARE_RATE, _NEW):
        for match in pattern.finditer(text):
            *own, written, divisor, after = match.groups("")
            value, unit = (number(written) or 0.0) / (number(divisor) or 1), "".join(own) or after
            if not value or _is_superseded(text, match):
                continue
            symbol = unit_symbol(unit) if unit else None
            if symbol in ("s", "ms"):
                yield value / 1000 if symbol == "ms" else value
            elif pattern is _STEP and symbol != "Hz":
                if value < 1 or has(words.STEP, text):  # not "Step 1"
                    yield value
            # A low number without a unit is a step under the wrong name, or no rate at all, as in "FS = 2 g".
            elif (rate := value * (1000 if unit == "khz" else 1)) >= (1 if symbol == "Hz" else _LOWEST_RATE):
                yield 1 / rate


def _is_superseded(text: str, match: re.Match[str]) -> bool:
    """Whether the step or rate is one that the samples had before they were resampled."""
    unit, after_unit, after_value = match[6], text[match.end() :], text[match.end(4) :]
    # "0.005 s to 0.02 s", in any language
    onwards = rf"\s*(?!for|over)(?:\w{{1,5}}|-+>|→|=>)\s*(?:\w+\s*=\s*)?{_VALUE}\s*{unit}\b"
    return bool(
        is_former(text[: match.start()], after_unit)
        or (unit and re.match(onwards, after_unit))
        or re.match(rf"\s*(?:{words.TO}\s|-+>|→|=>)\s*{_VALUE}", after_value)
        or re.search(rf"(?<!\(){words.RESAMPLED}(?!\s+{words.FROM})", after_value)
    )


def header_count(header: Lines) -> float | None:
    for text in (folded(line.text[:400]) for line in header):
        for match in _COUNT.finditer(text):
            if not is_former(text[: match.start()], text[match.end() :]):
                return float(match[1])
    return None


def header_peak(header: Lines) -> StatedPeak | None:
    name = r"(?:pga|peak (?:ground )?acceleration)\s*[=:]\s*"
    header = [line for line in header if not has(rf"{words.FORMER}|unscaled|target", line.text)]
    unit = unit_named(header_field(rf"{name}{NUMBER}\s*({ACCELERATION_UNIT})", header))
    return stated_peak(header_field(rf"{name}({NUMBER})\s*{ACCELERATION_UNIT}", header), unit)


def unapplied_factor(header: Lines) -> tuple[Message, ...]:
    """A record's scale factor has nearly always been applied, but nothing shows it."""
    pattern = rf"{words.SCALE}[\s:=,;\"]*({_VALUE})(?![\d.,]*\s*(?:/|{ACCELERATION_UNIT}))"
    found = (re.search(pattern, folded(line.text[:400])) for line in header)
    return tuple(
        say("The file mentions a scale factor of {factor}. The samples are taken as they stand.", factor=match[1])
        for match in found
        if match and number(match[1]) != 1
    )
