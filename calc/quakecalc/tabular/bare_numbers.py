"""Numbers without units or grouped digits, as Fortran and spreadsheets write long columns of them."""

import math
import re

# A regular expression without groups. Fortran writes D for E, and drops the letter before an exponent of three digits.
NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+]?\d{1,3})?"
_NUMBER = re.compile(rf"{NUMBER}|[-+]?\d?\.\d+[-+][1-3]\d\d", re.ASCII)
_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[-+])")
_BEFORE_SIGN = re.compile(r"(?<=[\d.])(?=[-+]\d*[.,])")
_NARROWEST_FIELD = 6  # characters


def is_number(text: str) -> bool:
    """Return whether the whole text is one number."""
    return _NUMBER.fullmatch(text) is not None


def spelled_plainly(text: str) -> str:
    """Return a number's text in the form that Python reads. A comma is taken as a decimal mark."""
    text = text.strip().lower().replace(",", ".").replace("d", "e")
    return _BARE_EXPONENT.sub("e", text)


def number(text: str) -> float | None:
    """Return the value of the text, or None if it is anything but one finite number."""
    if not is_number(text.strip()):
        return None
    try:
        value = float(text)
    except ValueError:
        value = float(spelled_plainly(text))
    return value if math.isfinite(value) else None


def split_words(text: str) -> list[str]:
    """Cut a line at its spaces, and between numbers that fill their fields and so run together."""
    if not text.isascii():
        return re.findall(r"[^ \t]+", text)  # a no-break space may group digits, so it does not cut
    at_spaces = text.split()
    if all(map(is_number, at_spaces)):
        return at_spaces
    at_signs = _BEFORE_SIGN.sub(" ", text).split()
    for pieces in (at_signs, _equal_fields(text)):
        if pieces and all(map(is_number, pieces)):
            return pieces
    return at_spaces


def _equal_fields(text: str) -> list[str]:
    """Cut a line into fields of one width, if that puts the decimal point at the same place in each."""
    field_count = text.count(".") or 1
    width, remainder = divmod(len(text), field_count)
    if remainder or width < _NARROWEST_FIELD:
        return []
    fields = [text[start : start + width] for start in range(0, len(text), width)]
    point_positions = {field.find(".") for field in fields}
    if len(point_positions) != 1:
        return []
    return [field.strip() for field in fields]
