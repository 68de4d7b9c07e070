"""What parts a file's columns, and a line cut into its cells."""

import csv
import re
from itertools import pairwise

from quakecalc.errors import Fault, InputError
from quakecalc.tabular.bare_numbers import is_number, number, split_words
from quakecalc.tabular.lines import Lines
from quakecalc.tabular.numerals import split_number
from quakecalc.tabular.spelling import BRACKETS

SPACES = " "

ONLY_NUMBERS = re.compile(r"""(?=[^\d]*\d)[\s"',;|]*[-+.\d][-+.,;|\d\s"'eEdD]*""")
MISSING = re.compile(r"[-+]?(?:nan|inf|infinity)|n/?a|null|none|#[A-Z/0]+[!?]|#N/A|[*?]+|#{2,}|-", re.IGNORECASE)
_DECLARED = re.compile(r'"?sep=([,;|\t]?)"?')
_WITH_ITS_BRACKETS = re.compile(rf"{BRACKETS}|[^ \t(\[]+(?:\s*{BRACKETS})*|\S")
_SAMPLED = 5000
_ENOUGH_TO_TELL = 10


def cells(text: str, separator: str) -> list[str]:
    """One line's cells, without the empty ones at its end."""
    if separator == SPACES:
        text = text.replace('"', " ").rstrip(",;")
        return _WITH_ITS_BRACKETS.findall(text[:1000]) if "(" in text or "[" in text else split_words(text)
    row = text.split(separator)
    if '"' in text and len(text) < csv.field_size_limit():
        row = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    row = [cell.strip().strip("'") for cell in row]
    while row and not row[-1]:
        row.pop()
    return row


def separator_of(lines: Lines, one_column: bool) -> str:
    """Judged by the lines of numbers, since titles may hold anything.

    With `one_column`, 3,5 on a line of its own is one number rather than two.
    """
    if lines and (declared := _DECLARED.fullmatch(lines[0].text)):
        return declared[1] or ("\t" if any("\t" in line.text for line in lines) else SPACES)
    with_digits = [line.text for line in lines[:: len(lines) // _SAMPLED + 1] if re.search(r"\d", line.text)]
    texts = [text for text in with_digits if ONLY_NUMBERS.fullmatch(text)]
    if not one_column and 4 * len(texts) <= len(with_digits):
        texts = with_digits[-50:]
    for separator in ";|\t":
        if _parts(separator, texts) or (not one_column and _parts(separator, texts[-1:])):
            return separator
    if one_column:
        return _comma_or_spaces([text.rstrip(",;") for text in texts], lines)
    bare = [re.sub(r'"[^"]*"', "0", text) for text in texts]
    spaced = sum(bool(re.search(r"[0-9] +[-+.]?[0-9]", text)) for text in bare)
    commas = {text.count(",") for text in bare}
    headed = any(re.match(r'[ "]*[^\W\d]', line.text) and {line.text.count(",")} == commas != {0} for line in lines)
    parted = any(re.search(r", |,-|\.\d+,|,\d+\.", text) for text in bare[-1:])
    return SPACES if 2 * spaced >= max(len(bare), 1) and not (headed or parted) else ","


def _parts(separator: str, texts: list[str]) -> bool:
    """Tabs that merely pad a row's start, or follow its commas, part nothing."""
    having = [text for text in texts if separator in text]
    between = sum(separator in text.strip(separator + " ") for text in having)
    if 2 * len(having) <= len(texts) and between < _ENOUGH_TO_TELL:
        return False
    parts = [cell for text in texts[:20] + texts[-20:] for cell in cells(text, separator) if cell]
    several = [cell for cell in parts if ONLY_NUMBERS.fullmatch(cell) and not _is_one_number(cell)]
    return 3 * len(several) < len(parts)


def _is_one_number(cell: str) -> bool:
    numeral = split_number(cell)
    return (is_number(cell) or (numeral is not None and not numeral.unit)) and not cell.endswith(",")


def _comma_or_spaces(texts: list[str], lines: Lines) -> str:
    with_comma = [text for text in texts if "," in text]
    pieces = [word for text in with_comma for word in split_words(text)]
    if sum(is_number(word) and word[-1] != "," for word in pieces) < 0.9 * len(pieces):
        return ","
    if len(pieces) == len(with_comma) == len(texts) and _are_counted(pieces):
        mend = "Save the file with decimal points, or with semicolons between its columns."
        raise InputError(Fault(f"{pieces[0]!r} may be one number with a decimal comma, or two numbers", mend))
    # Notes beside a single column, or beside every row, are all that shows the separator.
    if all(len(split_words(text)) == 1 for text in texts[:50]):
        for separator in ";\t" if with_comma else ";\t,":
            noted = re.compile(rf'"?[-+]?(?:\d*[.,]\d[\deE+-]*|0)"?{separator}.*[^\W\deE]')
            if any(noted.match(line.text) for line in lines[:200]):
                return separator
    return SPACES


def _are_counted(pieces: list[str]) -> bool:
    """Whether what stands before the commas rises like a column of its own."""
    heads = [number(piece.partition(",")[0]) or 0.0 for piece in pieces]
    return len(heads) > 2 and all(one < other for one, other in pairwise(heads))
