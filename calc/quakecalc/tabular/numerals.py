"""Numbers as people type them: decimal commas, grouped digits, a true minus sign, and a unit behind."""

import re
from typing import NamedTuple

from quakecalc.refusal import Refusal, quoted

# Dashes, invisible characters and full-width forms, as their plain equivalents.
# Unicode normalisation is not used, because it would turn 10⁶ into 106.
LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\uff0d", "-")
    | dict.fromkeys("\u200b\u200e\u200f\u2060", "")
    | dict(zip("’．（）［］％／０１２３４５６７８９", "'.()[]%/0123456789", strict=True))
)
WIDE_SPACES = "\u00a0\u2007\u2009\u200a\u202f"
_PLAIN = LOOKALIKES | str.maketrans(dict.fromkeys(WIDE_SPACES + "\t", " "))
# The groups are the sign, the digits with their marks, the exponent and whatever follows.
_NUMBER_AND_UNIT = re.compile(r"([-+]?) ?([.,]?[0-9](?:[0-9.,'_ ]*[0-9])?\.?)([eE][-+]?[0-9]{1,3})? *(.*)")
_SIMPLE = re.compile(r"[0-9]*[.,]?[0-9]*")
# The groups are the whole part, its separator of thousands and the decimals, as in 1 250,5.
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([ '_.,])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_THREE_DECIMALS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_LONGEST_NUMERAL = 100  # characters


class Numeral(NamedTuple):
    """A typed number, taken apart."""

    decimal: str  # as float() and Fraction() read it
    unit: str  # whatever follows the number
    mark: str  # the decimal mark that was typed, if any
    may_be_thousands: bool  # as in 1,250 or 1.250


def plain(text: str) -> str:
    """Return the text with plain minus signs, digits and spaces, and with no space at either end."""
    return text.translate(_PLAIN).strip()


def split_number(text: str) -> Numeral | None:
    """Take a number and its unit apart. Return None if the text does not begin with a well-formed number."""
    if len(text) > _LONGEST_NUMERAL:
        return None
    match = _NUMBER_AND_UNIT.fullmatch(plain(text))
    if not match:
        return None
    sign, digits, exponent, unit = match.groups("")
    if _SIMPLE.fullmatch(digits):
        return Numeral(
            decimal=sign + digits.replace(",", ".") + exponent,
            unit=unit,
            mark=digits.strip("0123456789"),
            may_be_thousands=not exponent and bool(_THREE_DECIMALS.fullmatch(digits)),
        )
    grouped = _GROUPED.fullmatch(digits)
    if not grouped:
        return None
    whole, separator, decimals = grouped.groups("")
    return Numeral(
        decimal=f"{sign}{whole.replace(separator, '')}.{decimals or 0}{exponent}",
        unit=unit,
        mark=digits[len(whole)] if decimals else "",
        may_be_thousands=False,
    )


def ambiguous_number(numeral: Numeral, why: str) -> Refusal:
    """Return the refusal of a number such as 1.250, which shows how to write either meaning."""
    typed = numeral.decimal.replace(".", numeral.mark)
    # Any count of decimals but three has only one meaning.
    as_decimal = numeral.decimal + "0"
    if typed.endswith("0"):
        as_decimal = numeral.decimal.rstrip("0").rstrip(".")
    as_thousands = numeral.decimal.replace(".", "")
    return Refusal(f"{typed} is ambiguous: {why}", f"Write {as_decimal} or {as_thousands}, whichever is meant.")


def read_numeral(text: str, mark: str = ".") -> Numeral:
    """Take a number and its unit apart, or raise a `Refusal` that says why the text is not a clear number.

    Args:
        text: The cell or value, as typed.
        mark: The mark that is known to be decimal in 1.250 or 1,250; "" if neither is.
    """
    numeral = split_number(text)
    if numeral is None:
        raise _not_a_number(text)
    if numeral.may_be_thousands and numeral.mark != mark:
        word = "comma" if numeral.mark == "," else "point"
        raise ambiguous_number(numeral, f"the {word} may be a decimal {word} or a thousands separator")
    return numeral


def _not_a_number(text: str) -> Refusal:
    word = plain(text).lower().lstrip("+-.")
    if word in ("true", "false", "yes", "no", "on", "off"):
        return Refusal(f"{quoted(text)} is a yes or no, where a number is needed", "Write the number.")
    wanted = "a finite number" if word in ("nan", "inf", "infinity") else "a number"
    return Refusal(f"{quoted(text)} is not {wanted}", "Write a number such as 3.5 or 33e6, with its unit if wanted.")
