"""Values as YAML and CSV, in which the model's names stay text."""

import csv
import io
import json
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from quakecalc.importing.conversion.names import tidy

WIDTH = 120
_WORDS = ("y", "n", "yes", "no", "on", "off", "true", "false", "null")  # that some YAML readers take for no text


class Verbatim(str):
    """Written as it is: a key's own word, or a number with its unit."""


def number(value: float, digits: int = 6) -> str:
    text = f"{value + 0.0:.{digits}g}"
    return re.sub(r"^(-?\d+)e", r"\1.0e", text)


def length(value: float) -> Verbatim:
    """To a thousandth of a millimetre, so that storey heights add up to the nodes' levels."""
    return Verbatim(number(round(value, 6), 12))


def with_unit(value: float, unit: str, below: float = 0.0) -> Verbatim:
    """With `below`, the unit is left out where the number is smaller than that, and so cannot be mistaken."""
    return Verbatim(number(value) if abs(value) < below else f"{number(value)} {unit}")


def flow(value: object) -> str:
    match value:
        case Verbatim():
            return value
        case str():
            text = tidy(value)
            plain = re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", text) and text.lower() not in _WORDS
            return text if plain else json.dumps(text, ensure_ascii=False)
        case bool():
            return str(value).lower()
        case int():
            return str(value)
        case float():
            return number(value)
        case Mapping():
            return "{" + ", ".join(f"{key}: {flow(item)}" for key, item in value.items()) + "}"
        case Iterable():
            return f"[{', '.join(map(flow, value))}]"
    raise TypeError(f"{type(value).__name__} cannot be written")


def comment(text: str, indent: int = 0) -> list[str]:
    start = " " * indent + "# "
    return textwrap.wrap(" ".join(text.split()), WIDTH, initial_indent=start, subsequent_indent=start)


def remarked(line: str, remark: str) -> str:
    return f"{line}  # {tidy(remark)}" if remark else line


def ranges(numbers: Iterable[int]) -> Verbatim:
    """As 1-3, or [1-3, 7]."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])]
    parts = [str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs]
    return Verbatim(parts[0] if len(parts) == 1 else f"[{', '.join(parts)}]")


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Without the columns that are empty."""
    cells = [[_cell(value) for value in row] for row in rows]
    used = [k for k in range(len(headings)) if any(row[k] for row in cells)]
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows([row[k] for k in used] for row in (headings, *cells))
    text = out.getvalue()
    # A name that has another separator in it must not decide how the file is read.
    text = "sep=,\n" + text if re.search("[;|]", text) else text
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _cell(value: object) -> str:
    if isinstance(value, str) and not isinstance(value, Verbatim):
        # A spreadsheet would run it as a formula; the table's reader takes the apostrophe off again.
        return f"'{value}" if value.startswith(("=", "+", "-", "@")) else value
    return "" if value is None else flow(value)
