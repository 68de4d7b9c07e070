"""What free text above the samples says about them: quantity, unit, step, count and peak."""

import re

from quakecalc.errors import Fault, InputError
from quakecalc.records.formats.channel import StatedPeak, not_acceleration, stated_peak
from quakecalc.records.units import SPELLING, unit_named
from quakecalc.tabular.bare_numbers import NUMBER, number
from quakecalc.tabular.lines import Lines, field

_ACCELERATION = r"(?<![a-z])(?:acc(?:el[ae]ration|el|n)?(?![a-z])|ubrzanj|akceleracij|убрзањ)"
_VELOCITY = r"(?<![a-z])(?:vel(?:oc\w*)?(?![a-z])|brzin|брзин)"
_DISPLACEMENT = r"(?<![a-z])(?:(?:dis|dsp|displ?|displacements?)(?![a-z])|pomak|pomeranj|померањ)"
_SPECTRA = r"spe[ck]t[ra]|спект|fourier"
_SPECTRAL_LABEL = r"(?<![a-z])(?:period|freq|frekv|период|(?:ps[av]|s[adve])\s*(?:[(\[]|$))"
_LENGTH = r"(?:mm|cm|m|in|inch|ft)"
_AS_UNIT = r"(?:[(\[_]|^|\bunits?(?:\s+of|\s*[:=])\s|\bin\s)\s*{}\s*(?:[)\],;.]|$)"
_TIME = r"^\W*(?:t|time\w*|vrijeme|vreme|време|zeit|temps|tempo|tiempo|s|secs?|seconds?|ms)(?![^\W_])"
_MILLISECONDS = r"(?<![a-z])(?:ms|msec|millisec\w*)(?![-^\w⁻])"
_PEAK = r"(?<![a-z])(?:pga|peak|max\w*|min(?:imum)?|rms|full.scale|scaled|ag)(?![a-z])"
_IS = r"""[\s"]*(?:[=:,;\s]|of\b|is\b)[\s=:,;"]*?"""
_STEP = r"(?<![a-z])(?:dt|Δt|delta[ _]?t|time[ _]?(?:step|increment|interval)|sampl\w+[ _](?:interval|period)|korak)"
_RATE = r"sampl\w+[ _](?:rate|freq\w*)(?:\s*[(\[]hz[)\]])?"
_COUNT = r"(?:npts|ndata|(?:number|no\.?) of (?:data points|points|samples|data|values))"
_VALUE = r"(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eEdD][-+]?\d{1,3})?"
_FACTOR = r"(?:10\s?(?:\^|\*\*)?\s?-?\d*|0[.,]0*1|1e[-+]?\d+)"
_SCALED = (
    rf"{SPELLING}\s*[/*x×]\s*{_FACTOR}|(?:[(\[*x×]|\bunits? of|\bin)\s*(?:1/)?{_FACTOR}\s*[*x×]?\s*{SPELLING}"
    r"|[(\[]\s*(?:counts?|volts?|[uµμ]g|[uµμn]m/s[^)\]]*|mgal)\s*[)\]]|milli.?g|micro.?g"
)


def _has(pattern: str, text: str) -> bool:
    return re.search(pattern, text, re.IGNORECASE) is not None


def names_time(label: str) -> bool:
    return _has(_TIME, label) and not _has(SPELLING, label) and not _has(_ACCELERATION, label)


def seconds_in(label: str) -> float:
    """The size of a time's unit."""
    return 0.001 if _has(_MILLISECONDS, label) else 1.0


def names_acceleration(text: str) -> bool:
    return _has(_ACCELERATION, text) or _has(SPELLING, text)


def names_spectra(label: str) -> bool:
    return _has(_SPECTRAL_LABEL, label)


def mentions_spectra(header: Lines) -> bool:
    return any(_has(_SPECTRA, line.text) for line in header)


def other_quantity(text: str) -> str | None:
    """Velocity or displacement, if the text names one of them or its unit, and no unit of acceleration."""
    if _has(SPELLING, text):
        return None
    if _has(_VELOCITY, text) or _has(_AS_UNIT.format(rf"{_LENGTH}[/_]s(?:ec)?"), text):
        return "velocity"
    return "displacement" if _has(_DISPLACEMENT, text) or _has(_AS_UNIT.format(_LENGTH), text) else None


def refuse_other_quantity(header: Lines) -> None:
    """Lines about peaks or the site's shear-wave velocity do not describe the samples."""
    lines = [line for line in header if not _has(rf"{_PEAK}|pg[vd]|shear|vs.?30|depth|elev|altit|dist", line.text)]
    if any(_has(_ACCELERATION, line.text) and not other_quantity(line.text) for line in lines) and header_unit(lines):
        return
    for line in lines:
        if quantity := other_quantity(line.text):
            raise not_acceleration(quantity, line.number)


def label_unit(label: str) -> str | None:
    """The unit in a column's heading."""
    _refuse_scaled(label)
    if re.search(r"\w G$", label) and not _has(rf"{_ACCELERATION}|\bin G$", label):  # a name, such as Station G
        return None
    return _only({unit_named(text) for text in re.findall(SPELLING, label, re.IGNORECASE)})


def header_unit(header: Lines) -> str | None:
    """The unit that titles give for the samples. That of a quoted value, as in 'PGA 0.32 g', says nothing of them."""
    found = set()
    for line in header:
        text = re.sub(rf"{_PEAK}[^,;]*", "", line.text, flags=re.IGNORECASE)
        _refuse_scaled(text)
        for match in re.finditer(SPELLING, text, re.IGNORECASE):
            before = text[: match.start()]
            introduced = _has(r"""(?:[(\[]|\bin\s|(?:\bunits?|\bjedinic[ae])(?:\s+(?:of|are|is))?\W)[\s"]*$""", before)
            # A lone g is also an initial, or short for the year.
            if introduced or ("/" in match[0] and not _has(r"\d\s*$", before)):
                found.add(unit_named(match[0]))
    return _only(found)


def header_step(header: Lines) -> float | None:
    steps = set()
    for line in header:
        pattern = rf"{_STEP}(\s*[(\[]\w+[)\]]|_m?s)?{_IS}({_VALUE})(?:\s*/\s*(\d+))?\s*(\w*)"
        for before, value, divisor, after in re.findall(pattern, line.text, re.IGNORECASE):
            steps.add((number(value) or 0.0) / (number(divisor) or 1) * seconds_in(f"{before} {after}"))
    rate = number(field(rf"{_RATE}{_IS}({_VALUE})(?![\d.,]|\s*(?:s|ms|sec|khz)\b)", header))
    if len(steps) > 1:
        raise InputError(Fault("the header gives several time steps", "Leave only the one that applies."))
    # A rate below 1 is a step under the wrong name.
    return steps.pop() if steps else 1 / rate if rate and rate > 1 else None


def header_count(header: Lines) -> float | None:
    return number(field(rf"{_COUNT}{_IS}(\d+)(?![.,]?\d)", header))


def header_peak(header: Lines) -> StatedPeak | None:
    name = r"(?:pga|peak (?:ground )?acceleration)\s*[=:]\s*"
    unit = unit_named(field(rf"{name}{NUMBER}\s*({SPELLING})", header))
    return stated_peak(field(rf"{name}({NUMBER})\s*{SPELLING}", header), unit)


def _refuse_scaled(text: str) -> None:
    if scaled := re.search(_SCALED, text, re.IGNORECASE):
        cause = f"the samples are in a scaled or unknown unit, {scaled[0].strip('([ ])')!r}"
        raise InputError(Fault(cause, "Convert them to g, m/s2 or cm/s2, and correct the heading."))


def _only(units: set[str | None]) -> str | None:
    if len(units) > 1:
        cause = f"the header gives several units: {', '.join(sorted(map(str, units)))}"
        raise InputError(Fault(cause, "Leave only the one that applies to the samples."))
    return next(iter(units), None)
