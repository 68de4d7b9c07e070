"""Values as YAML and as CSV, written so that a name such as NO, 010 or =A1 stays text."""

import csv
import io
import json
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence

from quakecalc.importing.conversion.names import tidy

_COMMENT_WIDTH = 120
_RESERVED_WORDS = ("y", "n", "yes", "no", "on", "off", "true", "false", "null")  # not text for some YAML readers
_FORMULA_STARTS = ("=", "+", "-", "@")  # a spreadsheet runs a cell that starts with one of these
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")  # 210.673 means 210 673 to some readers
_NAME_LIKE_NUMBER = re.compile(r"0\d+|\d*[.,/:eE-][\d.,/:+-]*\d")  # a spreadsheet rewrites 010, 0.30 and 30-50
_DECIMAL = re.compile(r"-?\d+\.\d+")


class Verbatim(str):
    """Text that is written exactly as it is, without quotes: for example, a number with its unit."""


def number(value: float, digits: int = 6) -> str:
    """Return a number to some significant digits, in a form that every YAML reader takes as a number."""
    text = f"{value + 0.0:.{digits}g}"  # adding 0.0 turns -0.0 into 0.0
    return re.sub(r"^(-?\d+)e", r"\1.0e", text)  # YAML 1.1 reads 1e+10 as text, and 1.0e+10 as a number


def length(value: float) -> Verbatim:
    """Return a length in m to a thousandth of a millimetre, so that storey heights add up to the nodes' levels."""
    return Verbatim(number(round(value, 6), digits=12))


def with_unit(value: float, unit: str, bare_below: float = 0.0) -> Verbatim:
    """Return a number with its unit.

    A value below `bare_below` is written without the unit. Give a limit up to which the project's reader takes a bare
    number in this unit, and does not suspect another.
    """
    if abs(value) < bare_below:
        return Verbatim(number(value))
    digits = number(value)
    if _LIKE_THOUSANDS.fullmatch(digits):
        digits += "0"
    return Verbatim(f"{digits} {unit}")


def inline(value: object) -> str:
    """Return a value, a list or a mapping as YAML on one line."""
    match value:
        case Verbatim():
            return value
        case str():
            return _quoted_if_needed(tidy(value))
        case bool():
            return str(value).lower()
        case int():
            return str(value)
        case float():
            return number(value)
        case Mapping():
            pairs = [f"{key}: {inline(item)}" for key, item in value.items()]
            return "{" + ", ".join(pairs) + "}"
        case Iterable():
            items = [inline(item) for item in value]
            return "[" + ", ".join(items) + "]"
    raise TypeError(f"{type(value).__name__} cannot be written")


def _quoted_if_needed(text: str) -> str:
    if re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", text) and text.lower() not in _RESERVED_WORDS:
        return text
    return json.dumps(text, ensure_ascii=False)


def comment(text: str, indent: int = 0) -> list[str]:
    """Return the lines of a YAML comment."""
    start = " " * indent + "# "
    single_spaced = " ".join(text.split())
    return textwrap.wrap(single_spaced, _COMMENT_WIDTH, initial_indent=start, subsequent_indent=start)


def with_remark(line: str, remark: str) -> str:
    """Return a line of YAML with a comment at its end, unless the remark is empty."""
    if not remark:
        return line
    return f"{line}  # {tidy(remark)}"


def storey_ranges(storeys: Iterable[int]) -> Verbatim:
    """Return storey numbers in the form 2, 1-3 or [1-3, 7]."""
    runs: list[list[int]] = []
    for storey in sorted(storeys):
        if runs and storey == runs[-1][-1] + 1:
            runs[-1].append(storey)
        else:
            runs.append([storey])

    ranges = []
    for run in runs:
        if len(run) == 1:
            ranges.append(str(run[0]))
        else:
            ranges.append(f"{run[0]}-{run[-1]}")
    if len(ranges) == 1:
        return Verbatim(ranges[0])
    return Verbatim("[" + ", ".join(ranges) + "]")


def csv_table(headings: Sequence[str], rows: Iterable[Mapping[str, object]]) -> bytes:
    """Return a CSV file, without the columns that are empty in every row.

    Args:
        headings: All possible columns, in order.
        rows: Each row's values by heading. A missing value or None is an empty cell.
    """
    rows = list(rows)
    filled_rows = [{heading: _cell(value) for heading, value in row.items()} for row in rows]
    _show_decimal_mark(rows, filled_rows)
    used_headings = [heading for heading in headings if any(row.get(heading) for row in filled_rows)]

    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(used_headings)
    for row in filled_rows:
        writer.writerow([row.get(heading, "") for heading in used_headings])
    text = stream.getvalue()

    if ";" in text or "|" in text:  # they are in a name, and must not be taken for the separator
        text = "sep=,\n" + text
    if text.isascii():
        return text.encode("utf-8")
    return text.encode("utf-8-sig")  # with the mark by which a spreadsheet knows UTF-8


def _show_decimal_mark(rows: Sequence[Mapping[str, object]], cells: Sequence[dict[str, str]]) -> None:
    """Add 0.0000001 to one of the `cells` if every decimal number among them looks like 1.125.

    A spreadsheet with decimal commas saves that as 1,125, and the reader then needs one number that cannot be in
    thousands. A trailing zero would not do, because the spreadsheet drops it.
    """
    doubtful = []
    for row, texts in zip(rows, cells, strict=True):
        for heading, value in row.items():
            if not isinstance(value, float | Verbatim):
                continue
            if _LIKE_THOUSANDS.fullmatch(texts[heading]):
                doubtful.append((texts, heading))
            elif _DECIMAL.fullmatch(texts[heading]):
                return
    for texts, heading in doubtful[:1]:
        texts[heading] += "0001"


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):  # a spreadsheet would translate true and false into its own language
        return "yes" if value else "no"
    if isinstance(value, Verbatim) or not isinstance(value, str):
        return inline(value)
    if value.startswith(_FORMULA_STARTS) or _NAME_LIKE_NUMBER.fullmatch(value):
        return f"'{value}"  # the reader of tables takes the apostrophe off again
    return value
