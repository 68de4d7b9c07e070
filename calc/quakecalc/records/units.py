"""Units of acceleration, as agencies and people spell them."""

import re

STANDARD_GRAVITY = 9.80665

_IN_GRAVITY = {"g": 1.0, "%g": 0.01, "mg": 0.001}
_IN_METRES = {"m/s2": 1.0, "cm/s2": 0.01, "mm/s2": 0.001, "in/s2": 0.0254, "ft/s2": 0.3048}
UNITS = (*_IN_GRAVITY, *_IN_METRES)

_SECOND = r"s(?:ec(?:ond)?)?"
_SQUARED = r"(?:\s?(?:\^|\*\*)?\s?[2²])"
_PER_SECOND_SQUARED = (
    rf"\s?(?:/|_|per)\s?{_SECOND}(?:{_SQUARED}|\s?[/_*]\s?{_SECOND}|s)|[ .·*]?s(?:\^?-2|⁻²)|/\({_SECOND}{_SQUARED}\)"
)
# A regular expression without groups, for use with re.IGNORECASE.
SPELLING = rf"(?<![a-zµμ])(?:(?:mm|cm|m|in|inch|ft)(?:{_PER_SECOND_SQUARED})|gals?|%\s?g|mg|g(?:'?s)?)(?![^\W_])"


def unit_named(text: str) -> str | None:
    """The entry of UNITS that the text spells, if any."""
    text = text.strip().lower()
    if not re.fullmatch(SPELLING, text):
        return None
    if length := re.match("mm|cm|m(?!g)|in|ft", text):
        return f"{length[0]}/s2"
    if text.startswith("gal"):
        return "cm/s2"
    return "g" if text.startswith("g") else "".join(text.split())


def in_si(unit: str, gravity: float) -> float:
    """The size of one of UNITS in m/s²."""
    return _IN_GRAVITY[unit] * gravity if unit in _IN_GRAVITY else _IN_METRES[unit]
