"""Numbers without units or grouped digits, as Fortran and spreadsheets write long columns of them."""

import math
import re

# A regular expression without groups. Fortran writes D for E, and drops the letter before an exponent of three digits.
NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+]?\d{1,3})?"
_NUMBER = re.compile(rf"{NUMBER}|[-+]?\d?\.\d+[-+][1-3]\d\d", re.ASCII)
_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[-+])")
_BEFORE_SIGN = re.compile(r"(?<=[\d.])(?=[-+]\d*[.,])")
_NARROWEST_FIELD = 6


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def spelled_plainly(text: str) -> str:
    """A number's text as Python reads it. A comma is a decimal mark."""
    return _BARE_EXPONENT.sub("e", text.strip().lower().replace(",", ".").replace("d", "e"))


def number(text: str) -> float | None:
    """None for anything but one finite number."""
    if not is_number(text.strip()):
        return None
    try:
        value = float(text)
    except ValueError:
        value = float(spelled_plainly(text))
    return value if math.isfinite(value) else None


def split_words(text: str) -> list[str]:
    """A line cut at its spaces, and between numbers that fill their fields and so run together."""
    plain = text.split() if text.isascii() else re.findall(r"[^ \t]+", text)
    if all(map(is_number, plain)):
        return plain
    for cut in (_BEFORE_SIGN.sub(" ", text).split(), _equal_fields(text)) if text.isascii() else ():
        if cut and all(map(is_number, cut)):
            return cut
    return plain


def _equal_fields(text: str) -> list[str]:
    """Fields of one width with the decimal point at the same place in each, if the line is made of such."""
    width, rest = divmod(len(text), text.count(".") or 1)
    if rest or width < _NARROWEST_FIELD:
        return []
    fields = [text[start : start + width] for start in range(0, len(text), width)]
    return [field.strip() for field in fields] if len({field.find(".") for field in fields}) == 1 else []
