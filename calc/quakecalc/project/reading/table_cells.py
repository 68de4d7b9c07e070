"""A CSV file or a workbook as rows of cells, with the lines above its numbers set apart."""

import csv
import io
import re
from collections.abc import Iterable
from typing import NamedTuple

from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.reading.tree import Scalar
from quakecalc.project.schema.measures import FLEXIBILITY, LENGTH, STIFFNESS, Measure
from quakecalc.refusal import Refusal, quoted
from quakecalc.tabular.numerals import plain, split_number
from quakecalc.tabular.text import decode, is_workbook, workbook_rows
from quakecalc.tabular.units import parse_unit

Cells = list[Scalar]
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_ALSO_WORDS = ("in", "In", "IN", "G", "M", "T")  # as in "Block G"
_MULTIPLIER = re.compile(
    r"10 ?(\^|\*\*|[⁻¹²³⁴-⁹])|(?<![a-z])[x×*·] ?10|\b1(\.0)?e[-+]?[0-9]|\b1 ?000\b|thousand|million", re.I
)


class Table(NamedTuple):
    """Numbers, with the words above them."""

    titles: Cells
    heads: list[Cells]  # column names and units, as wide as the rows
    rows: list[Cells]


def table_fault(cell: Scalar, cause: str, mend: str) -> InputError:
    return InputError(Fault(cause, mend, file=cell.file, line=cell.line))


def read_rows(data: bytes, name: str, sheet: str | None = None) -> list[Cells]:
    """At least one row, all of one width, without the empty rows and columns."""
    delimiter = ""
    if is_workbook(data):
        lines = list(enumerate(workbook_rows(data, name, sheet), start=1))
    elif sheet is not None:
        raise Refusal(f"{quoted(name)} is not a workbook, so it has no sheets", "Remove `sheet`.")
    else:
        delimiter, lines = _csv_rows(decode(data, name), name)
    too_many = InputError(
        Fault(f"the table has more than the limit of {limits.VALUES} cells", "Give fewer.", file=name)
    )
    if sum(len(row) for _, row in lines) > 2 * limits.VALUES:
        raise too_many
    texts = [(line, ["" if cell is None else plain(str(cell)) for cell in row]) for line, row in lines if row]
    texts = [(line, row) for line, row in texts if any(row)]
    used = sorted({index for _, row in texts for index, text in enumerate(row) if text})
    if len(texts) * len(used) > limits.VALUES:
        raise too_many
    if not texts:
        raise InputError(Fault("the table is empty", "Check the file and the sheet.", file=name))
    mark = _decimal_mark((text for _, row in texts for text in row), delimiter) if delimiter else "."
    return [[Scalar(row[i] if i < len(row) else "", line, name, mark=mark) for i in used] for line, row in texts]


def _decimal_mark(texts: Iterable[str], delimiter: str) -> str:
    """One number such as 3,5 or 0.125 shows what the marks of 1,250 and 1.250 mean."""
    numerals = (split_number(text) for text in texts if "," in text or "." in text)
    marks = {n.mark for n in numerals if n and n.mark and not n.may_be_thousands and (not n.unit or is_unit(n.unit))}
    if len(marks) == 1:
        return marks.pop()
    # Semicolons come from the countries that write thousands with a point.
    return "" if marks or delimiter == ";" else "."


def split_table(rows: list[Cells]) -> Table:
    """For a table of numbers only, which begins where half of a row's cells are numbers."""
    start = next((index for index, row in enumerate(rows) if _has_numbers(row)), None)
    if start is None:
        raise table_fault(rows[-1][0], "the table has no rows of numbers", "Check the file and the sheet.")
    refuse_multipliers(rows[:start])
    used = [index for index, column in enumerate(zip(*rows[start:], strict=True)) if any(cell.text for cell in column)]
    table = Table([], [], [[row[index] for index in used] for row in rows[start:]])
    for row in rows[:start]:
        filled = [index for index, cell in enumerate(row) if cell.text]
        if filled != [0] and set(filled) <= set(used):
            table.heads.append([row[index] for index in used])
        else:
            table.titles.extend(row[index] for index in filled)
    return table


def refuse_multipliers(heads: list[Cells]) -> None:
    for cell in (cell for row in heads for cell in row if _MULTIPLIER.search(cell.text)):
        raise table_fault(cell, f"{quoted(cell.text)} seems to state a multiplier", "Give the values in full.")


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
    """Every unit of the measure that the cells mention, but for that of a quantity, as in "ag = 0.25 g".

    For a stiffness or a flexibility, whatever looks like one counts, so that t/m is refused rather than overlooked.
    """
    found = []
    for cell in cells:
        text = re.sub(r"(?<![\w^])[0-9][0-9.,]* ?[^\s,;()\[\]]*", " ", re.sub(" ?/ ?", "/", cell.text[:1000]))
        words = [word.strip(".") for word in re.split(r"[\s,;:=_()\[\]]+", text) if word not in _ALSO_WORDS]
        for word in dict.fromkeys([*map(str.strip, _BRACKETS.findall(text)), *words]):
            ratio = measure in (STIFFNESS, FLEXIBILITY) and any(is_unit(part, LENGTH) for part in word.split("/"))
            if is_unit(word, measure) or (ratio and "/" in word):
                found.append(cell._replace(text=word))
    return found


def _has_numbers(row: Cells) -> bool:
    # A damaged number counts too, or its row would pass for a title and be dropped.
    filled = [cell.text for cell in row if cell.text]
    return 2 * sum(
        is_number(text) or bool(re.fullmatch(r"[-+.,; ]*[0-9][0-9eE+.,; ]*", text)) for text in filled
    ) >= len(filled)


def _csv_rows(text: str, name: str) -> tuple[str, list[tuple[int, list[object]]]]:
    declared = re.match(r'"?sep=([,;|\t ])"?\n', text)
    if declared:
        text = text[declared.end() - 1 :]
    if text.count("\n") > limits.VALUES:
        raise InputError(Fault(f"the table has more than the limit of {limits.VALUES} lines", "Give fewer.", file=name))
    delimiter = declared[1] if declared else _delimiter(text)
    if delimiter == " ":
        words = re.compile(r"[^ ]+(?: [(\[][^)\]]{0,40}[)\]])?")
        return delimiter, [(line, words.findall(row)) for line, row in enumerate(text.split("\n"), start=1)]
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[tuple[int, list[object]]] = []
    try:
        for row in reader:
            # An unclosed quote would swallow the rows below it.
            if any(re.search(r"\n[^\n]*[0-9]" + re.escape(delimiter), cell) for cell in row):
                raise csv.Error("a quote is not closed")
            rows.append((reader.line_num, list(row)))
    except csv.Error as error:
        line = rows[-1][0] + 1 if rows else 1
        raise InputError(Fault(f"this is not a CSV table: {error}", "Check its quotes.", (), name, line)) from None
    return delimiter, rows


def _delimiter(text: str) -> str:
    """Judged by the lines with digits, and by the last of those, since titles may hold anything."""
    lines = [re.sub(r'"[^"]*"', "0", line).strip(" ") for line in text.split("\n") if re.search("[0-9]", line)][-50:]
    for delimiter in ";\t|":
        if lines and (2 * sum(delimiter in line for line in lines) > len(lines) or delimiter in lines[-1]):
            return delimiter
    spaced = sum(bool(re.search("[0-9] +[-+.]?[0-9]", line)) for line in lines)
    head = next((line for line in text.split("\n") if re.match(r'[ "]*[^\W\d][^,]*,', line)), None)
    return " " if 2 * spaced >= max(len(lines), 1) and not head else ","
