"""Find the separator between a file's columns, and cut a line into its cells."""

import csv
import re
from itertools import pairwise

from quakecalc.errors import Fault, InputError
from quakecalc.tabular.bare_numbers import is_number, number, split_words
from quakecalc.tabular.lines import TextLines
from quakecalc.tabular.numerals import split_number
from quakecalc.tabular.spelling import BRACKETS

SPACES = " "  # as a separator: any run of spaces and tabs

# A line of numbers and separators
ONLY_NUMBERS = re.compile(r"""(?=[^\d]*\d)[\s"',;|]*[-+.\d][-+.,;|\d\s"'eEdD]*""")
# What programs write in place of a value
MISSING = re.compile(r"[-+]?(?:nan|inf|infinity)|n/?a|null|none|#[A-Z/0]+[!?]|#N/A|[*?]+|#{2,}|-", re.IGNORECASE)
# Excel's first line, as in sep=;
_DECLARED_SEPARATOR = re.compile(r'"?sep=([,;|\t]?)"?')
# "acc (g)" is one cell, even between spaces.
_WORD_WITH_BRACKETS = re.compile(rf"{BRACKETS}|[^ \t(\[]+(?:\s*{BRACKETS})*|\S")
_SAMPLED_LINES = 5000  # of a long file, to judge its separator by
_ENOUGH_LINES = 10  # with a separator between two numbers, to show that the file uses it
_LONGEST_TITLE = 1000  # characters


def cells(text: str, separator: str) -> list[str]:
    """Return one line's cells, without their quotes and without the empty cells at its end."""
    if separator == SPACES:
        text = text.replace('"', " ").rstrip(",;")
        if "(" in text or "[" in text:
            return _WORD_WITH_BRACKETS.findall(text[:_LONGEST_TITLE])
        return split_words(text)
    row = text.split(separator)
    if '"' in text and len(text) < csv.field_size_limit():
        row = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    row = [cell.strip().strip("'") for cell in row]
    while row and not row[-1]:
        row.pop()
    return row


def filled_cells(text: str, separator: str) -> list[str]:
    """Return those of a line's cells that are not empty."""
    return [cell for cell in cells(text, separator) if cell]


def separator_of(lines: TextLines, one_column: bool) -> str:
    """Return the separator between a file's columns: a comma, semicolon, bar, tab or `SPACES`.

    It is judged by the lines of numbers, since titles may hold anything.

    Args:
        lines: The whole file.
        one_column: Whether the table may have a single column. Then 3,5 on a line of its own is one number.
    """
    declared = _declared_separator(lines)
    if declared:
        return declared
    stride = len(lines) // _SAMPLED_LINES + 1
    with_digits = [line.text for line in lines[::stride] if re.search(r"\d", line.text)]
    texts = [text for text in with_digits if ONLY_NUMBERS.fullmatch(text)]
    if not one_column and 4 * len(texts) <= len(with_digits):
        # The rows hold names or units too, so the last lines are taken to be the table.
        texts = with_digits[-50:]
    for separator in ";|\t":
        if _separates(separator, texts) or (not one_column and _separates(separator, texts[-1:])):
            return separator
    if one_column:
        return _separator_of_samples([text.rstrip(",;") for text in texts], lines)
    return _separator_of_short_table(texts, lines)


def _declared_separator(lines: TextLines) -> str | None:
    declaration = _DECLARED_SEPARATOR.fullmatch(lines[0].text) if lines else None
    if not declaration:
        return None
    if declaration[1]:
        return declaration[1]
    # A tab or a space was lost with the end of the line.
    return "\t" if any("\t" in line.text for line in lines) else SPACES


def _separates(separator: str, texts: list[str]) -> bool:
    """Return whether the separator cuts the lines into single numbers. Tabs that only pad a row do not."""
    with_separator = [text for text in texts if separator in text]
    with_it_inside = [text for text in with_separator if separator in text.strip(separator + " ")]
    if 2 * len(with_separator) <= len(texts) and len(with_it_inside) < _ENOUGH_LINES:
        return False
    pieces = []
    for text in texts[:20] + texts[-20:]:
        pieces += filled_cells(text, separator)
    with_several_numbers = [cell for cell in pieces if ONLY_NUMBERS.fullmatch(cell) and not _is_one_number(cell)]
    return 3 * len(with_several_numbers) < len(pieces)


def _is_one_number(cell: str) -> bool:
    if cell.endswith(","):
        return False
    numeral = split_number(cell)
    return is_number(cell) or (numeral is not None and not numeral.unit)


def _separator_of_short_table(texts: list[str], lines: TextLines) -> str:
    """Choose between commas and spaces, for a table that has at least two columns."""
    unquoted = [re.sub(r'"[^"]*"', "0", text) for text in texts]
    with_spaces = [text for text in unquoted if re.search(r"[0-9] +[-+.]?[0-9]", text)]
    if not unquoted or 2 * len(with_spaces) < len(unquoted):
        return ","
    # There are spaces between the digits, but they may only group thousands.
    comma_counts = {text.count(",") for text in unquoted}
    heading_comma_counts = {line.text.count(",") for line in lines if re.match(r'[ "]*[^\W\d]', line.text)}
    has_matching_heading = len(comma_counts) == 1 and comma_counts != {0} and comma_counts <= heading_comma_counts
    has_comma_that_is_not_decimal = re.search(r", |,-|\.\d+,|,\d+\.", unquoted[-1])
    if has_matching_heading or has_comma_that_is_not_decimal:
        return ","
    return SPACES


def _separator_of_samples(texts: list[str], lines: TextLines) -> str:
    """Choose between commas and spaces, for a table that may be one column with decimal commas."""
    with_comma = [text for text in texts if "," in text]
    pieces = [word for text in with_comma for word in split_words(text)]
    decimal_numbers = [word for word in pieces if is_number(word) and word[-1] != ","]
    if len(decimal_numbers) < 0.9 * len(pieces):
        return ","
    if len(pieces) == len(with_comma) == len(texts) and _whole_parts_rise(pieces):
        mend = "Save the file with decimal points, or with semicolons between its columns."
        raise InputError(Fault(f"{pieces[0]!r} may be one number with a decimal comma, or two numbers", mend))
    if all(len(split_words(text)) == 1 for text in texts[:50]):
        # Notes beside a single column, or beside every row, are all that shows the separator.
        return _separator_before_notes(lines, candidates=";\t" if with_comma else ";\t,")
    return SPACES


def _separator_before_notes(lines: TextLines, candidates: str) -> str:
    for separator in candidates:
        sample_and_note = re.compile(rf'"?[-+]?(?:\d*[.,]\d[\deE+-]*|0)"?{separator}.*[^\W\deE]')
        if any(sample_and_note.match(line.text) for line in lines[:200]):
            return separator
    return SPACES


def _whole_parts_rise(pieces: list[str]) -> bool:
    """Return whether what stands before the commas rises like a column of its own."""
    whole_parts = [number(piece.partition(",")[0]) or 0.0 for piece in pieces]
    return len(whole_parts) > 2 and all(earlier < later for earlier, later in pairwise(whole_parts))
