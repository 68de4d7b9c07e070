"""A CSV file or a workbook as rows of cells, with the lines above its numbers set apart."""

import csv
import io
import re
from typing import NamedTuple

from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.measures import Measure
from quakecalc.project.numerals import plain, split_number
from quakecalc.project.refusal import Refusal, quoted
from quakecalc.project.tree import Scalar
from quakecalc.project.units import parse_unit
from quakecalc.text import decode, is_workbook, workbook_rows

Cells = list[Scalar]
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_MULTIPLIER = re.compile(r"10 ?(\^|\*\*|[⁻¹²³⁴-⁹])|[x×*·] ?10|\b1(\.0)?e[-+]?[0-9]|\b1 ?000\b|thousand|million", re.I)


class Table(NamedTuple):
    heads: list[Cells]  # titles, column names and units
    rows: list[Cells]  # all as wide as the heads


def table_fault(cell: Scalar, cause: str, mend: str) -> InputError:
    return InputError(Fault(cause, mend, file=cell.file, line=cell.line))


def read_table(data: bytes, name: str, sheet: str | None = None) -> Table:
    if is_workbook(data):
        lines = list(enumerate(workbook_rows(data, name, sheet), start=1))
    elif sheet is not None:
        raise Refusal(f"{quoted(name)} is not a workbook, so it has no sheets", "Remove `sheet`.")
    else:
        lines = _csv_rows(decode(data, name), name)
    texts = [(line, ["" if cell is None else plain(str(cell)) for cell in row]) for line, row in lines]
    texts = [(line, row) for line, row in texts if any(row)]
    used = sorted({index for _, row in texts for index, text in enumerate(row) if text})
    if len(texts) * len(used) > limits.VALUES:
        raise InputError(Fault(f"the table has more than the limit of {limits.VALUES} cells", "Give fewer.", file=name))
    # One number such as 3,5 or 0,125 shows what the comma of 1,250 means.
    numerals = (split_number(text) for _, row in texts for text in row if "," in text)
    comma = not is_workbook(data) and any(n and n.mark == "," and not n.may_be_thousands for n in numerals)
    rows = [
        [Scalar(row[index] if index < len(row) else "", line, name, decimal_comma=comma) for index in used]
        for line, row in texts
    ]
    start = next((index for index, row in enumerate(rows) if _has_numbers(row)), None)
    if start is None:
        raise InputError(Fault("the table has no rows of numbers", "Check the file and the sheet.", file=name))
    for cell in (cell for row in rows[:start] for cell in row if _MULTIPLIER.search(cell.text)):
        raise table_fault(cell, f"{quoted(cell.text)} seems to state a multiplier", "Give the values in full.")
    return Table(rows[:start], rows[start:])


def is_number(text: str) -> bool:
    """With or without a unit, but not a title such as "3 storeys"."""
    numeral = split_number(text)
    return numeral is not None and (not numeral.unit or is_unit(numeral.unit))


def is_unit(text: str, measure: Measure | None = None) -> bool:
    try:
        unit = parse_unit(text)
    except Refusal:
        return False
    return measure is None or measure.fits(unit)


def split_head(text: str) -> tuple[str, str]:
    """The name and the unit of `mass (t)`, `mass [t]`, `mass, t`, `mass / t`, `mass in t` or `mass_t`."""
    if (match := _BRACKETS.search(text)) and match.end() == len(text):
        return text[: match.start()].strip(), match[1].strip().strip("-")
    for gap in re.finditer(r" in |[ _,/]+", text[:100]):
        if is_unit(text[gap.end() :]):
            return text[: gap.start()], text[gap.end() :]
    return text, ""


def stated_units(cells: Cells, measure: Measure) -> list[Scalar]:
    """Every unit of the measure that the cells mention, in brackets or among other words."""
    found = []
    for cell in cells:
        words = [word.strip(".") for word in re.split(r"[\s,;:=_()\[\]]+", cell.text) if word.lower() != "in"]
        candidates = dict.fromkeys([*_BRACKETS.findall(cell.text), split_head(cell.text)[1], *words])
        found += [cell._replace(text=word.strip()) for word in candidates if is_unit(word.strip(), measure)]
    return found


def _has_numbers(row: Cells) -> bool:
    """A title line may hold a number too, such as a job's, but never more numbers than words."""
    filled = [cell.text for cell in row if cell.text]
    numbers = sum(map(is_number, filled))
    return 2 * numbers >= len(filled)


def _csv_rows(text: str, name: str) -> list[tuple[int, list[object]]]:
    declared = re.match(r'"?sep=(.)"?\n', text)
    if declared:
        text = text[declared.end() - 1 :]
    delimiter = declared[1] if declared else _delimiter(text)
    if delimiter == " ":
        return [
            (line, list(re.findall(r"[^ ]+(?: [(\[][^)\]]*[)\]])?", row)))
            for line, row in enumerate(text.split("\n"), 1)
        ]
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=False)
    try:
        return [(reader.line_num, list(row)) for row in reader]
    except csv.Error as error:
        raise InputError(
            Fault(f"this is not a CSV table: {error}", "Check its quotes.", (), name, reader.line_num)
        ) from None


def _delimiter(text: str) -> str:
    """Judged by the lines with digits, and by the last of those, since titles may hold anything."""
    lines = [re.sub(r'"[^"]*"', "0", line).strip(" ") for line in text.split("\n") if re.search("[0-9]", line)][-50:]
    for delimiter in ";\t|":
        if lines and (2 * sum(delimiter in line for line in lines) > len(lines) or delimiter in lines[-1]):
            return delimiter
    spaced = sum(bool(re.search("[0-9] +[-+.]?[0-9]", line)) for line in lines)
    head = next((line for line in text.split("\n") if re.match(r'[ "]*[^\W\d][^,]*,', line)), None)
    return " " if 2 * spaced >= max(len(lines), 1) and not head else ","
