"""Numbers as people type them: decimal commas, grouped digits, a true minus sign, and a unit behind."""

import re
from typing import NamedTuple

from quakecalc.refusal import Refusal, quoted

# Not Unicode normalisation, which would turn 10⁶ into 106.
LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\uff0d", "-")
    | dict.fromkeys("\u200b\u200e\u200f\u2060", "")
    | dict(zip("’．（）［］％／０１２３４５６７８９", "'.()[]%/0123456789", strict=True))
)
WIDE_SPACES = "\u00a0\u2007\u2009\u200a\u202f"
_PLAIN = LOOKALIKES | str.maketrans(dict.fromkeys(WIDE_SPACES + "\t", " "))
_SPLIT = re.compile(r"([-+]?) ?([.,]?[0-9](?:[0-9.,'_ ]*[0-9])?\.?)([eE][-+]?[0-9]{1,3})? *(.*)")
_SIMPLE = re.compile(r"[0-9]*[.,]?[0-9]*")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([ '_.,])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_THREE_DECIMALS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class Numeral(NamedTuple):
    decimal: str  # as float() and Fraction() read it
    unit: str
    mark: str  # the decimal mark that was typed, if any
    may_be_thousands: bool  # 1,250 or 1.250


def plain(text: str) -> str:
    return text.translate(_PLAIN).strip()


def split_number(text: str) -> Numeral | None:
    """None if the text does not begin with a well-formed number."""
    match = _SPLIT.fullmatch(plain(text)) if len(text) <= 100 else None
    if not match:
        return None
    sign, digits, exponent, unit = match.groups("")
    if _SIMPLE.fullmatch(digits):
        mark = "," if "," in digits else "." if "." in digits else ""
        doubtful = not exponent and bool(_THREE_DECIMALS.fullmatch(digits))
        return Numeral(sign + digits.replace(",", ".") + exponent, unit, mark, doubtful)
    if grouped := _GROUPED.fullmatch(digits):
        whole, separator, decimals = grouped.groups("")
        mark = digits[len(whole)] if decimals else ""
        return Numeral(f"{sign}{whole.replace(separator, '')}.{decimals or 0}{exponent}", unit, mark, False)
    return None


def two_readings(numeral: Numeral, why: str) -> Refusal:
    typed = numeral.decimal.replace(".", numeral.mark)
    # Any count of decimals but three is plain.
    small = numeral.decimal.rstrip("0").rstrip(".") if typed.endswith("0") else numeral.decimal + "0"
    large = numeral.decimal.replace(".", "")
    return Refusal(f"{typed} is ambiguous: {why}", f"Write {small} or {large}, whichever is meant.")


def read_numeral(text: str, mark: str = ".") -> Numeral:
    """`mark` is the one that is known to be decimal in 1.250 or 1,250."""
    numeral = split_number(text)
    if numeral is None:
        word = plain(text).lower().lstrip("+-.")
        if word in ("true", "false", "yes", "no", "on", "off"):
            raise Refusal(f"{quoted(text)} is a yes or no, where a number is needed", "Write the number.")
        kind = "a finite number" if word in ("nan", "inf", "infinity") else "a number"
        raise Refusal(f"{quoted(text)} is not {kind}", "Write a number such as 3.5 or 33e6, with its unit if wanted.")
    if numeral.may_be_thousands and numeral.mark != mark:
        word = "comma" if numeral.mark == "," else "point"
        raise two_readings(numeral, f"the {word} may be a decimal {word} or a thousands separator")
    return numeral
