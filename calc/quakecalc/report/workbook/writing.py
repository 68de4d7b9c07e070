"""Writes the workbook: a first sheet with the key results, the inputs, a sheet per chapter, and the fixed values."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import numpy as np
from xlsxwriter import Workbook

from quakecalc.report.contents import Contents
from quakecalc.report.language import ReportLanguage
from quakecalc.report.report_data import ReportData
from quakecalc.report.workbook.cells import (
    CLAUSE,
    DIFFERENCE,
    FIRST_ROW,
    FORMULA,
    GRID_OFFSET,
    NUMBER,
    TEXT,
    UNIT,
    VALUE,
    CellBlock,
)
from quakecalc.report.workbook.descriptions import meaning_and_unit, source, step_text
from quakecalc.report.workbook.layout import WorkbookLayout, lay_out, sheet_name
from quakecalc.report.workbook.member_sheets import member_tables, write_member_table
from quakecalc.report.workbook.sheets import (
    COLUMN_WIDTHS,
    LINE_HEIGHT,
    CellFormats,
    SheetWriter,
    number_format,
    with_index_letters,
)
from quakecalc.stages.graph.job import Output
from quakecalc.stages.modal_response.workbook_steps import result_of
from quakecalc.working.blocks import Heading, Highlight, Step, Verdict
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message, say
from quakecalc.working.typeset import FormulaSetter

_CREATED = datetime(2000, 1, 1, tzinfo=UTC)  # fixed, so that equal input gives equal bytes
_PAPER_CODES = {"A4": 9, "Letter": 1}  # Excel's
_STOREYS_PER_PRINTED_PAGE = 12
_LONGEST_SYMBOLIC_FORMULA = 80  # characters


def workbook(
    report_data: ReportData, outputs: Mapping[str, Output[Any]], contents: Contents, words: ReportLanguage
) -> bytes:
    """Return the .xlsx file. `outputs` are the jobs', by key."""
    layout = lay_out(report_data, outputs, contents, words)
    out = io.BytesIO()
    with Workbook(out, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        writer = _WorkbookWriter(book, report_data, contents, words, layout)
        writer.first_sheet()
        writer.given_values(layout.inputs, "input", say("Each input is listed once, in kN, m, t, s and rad."))
        for name in layout.chapters:
            writer.chapter(name)
        writer.given_values(layout.fixed, "fixed", say("Values from the matrix calculation, in kN, m, t, s and rad."))
        writer.member_sheets()
    return out.getvalue()


@dataclass(frozen=True)
class _KeyResult:
    title: Message
    step: Step
    element: tuple[int, ...]  # an index from 0 for each axis of the step


class _WorkbookWriter:
    """Each public method adds one sheet."""

    def __init__(
        self, book: Workbook, report_data: ReportData, contents: Contents, words: ReportLanguage, layout: WorkbookLayout
    ) -> None:
        self._book = book
        self._report_data = report_data
        self._contents = contents
        self._words = words
        self._layout = layout
        self._formats = CellFormats(book)
        over_storeys = [step.expr for step in contents.steps.values() if "j" in step.expr.axes]
        self._storey_count = max((expr.size("j") for expr in over_storeys), default=0)
        self._numbers_in_report: dict[str, list[str]] = defaultdict(list)
        for entry in contents.entries:
            if isinstance(entry.block, Step):
                self._numbers_in_report[entry.block.id].append(entry.number)

    def _new_sheet(self, name: str, title: str, heads: Sequence[Any] = ()) -> SheetWriter:
        worksheet = self._book.add_worksheet(name)
        for column, width in enumerate(COLUMN_WIDTHS):
            worksheet.set_column(column, column, width)
        last_column = VALUE + max(self._storey_count, len(COLUMN_WIDTHS))
        worksheet.set_column(len(COLUMN_WIDTHS), last_column, COLUMN_WIDTHS[VALUE])
        worksheet.hide_gridlines(2)  # on the screen and in print
        worksheet.set_landscape()
        worksheet.set_paper(_PAPER_CODES[self._report_data.options.paper])
        worksheet.fit_to_pages(1 + self._storey_count // _STOREYS_PER_PRINTED_PAGE, 0)
        worksheet.set_row(0, 24)
        sheet = SheetWriter(worksheet, self._formats, self._words)
        sheet.text(0, NUMBER, title, "title")
        if heads:
            sheet.heads(FIRST_ROW - 1, heads)
            worksheet.freeze_panes(FIRST_ROW, 0)
        return sheet

    def member_sheets(self) -> None:
        """Add a sheet for each table of the concrete members."""
        for name, table in member_tables(self._contents, self._words):
            write_member_table(self._new_sheet(name, name), table, self._formats, self._words)

    def _number_of(self, step: Step) -> str:
        """Return a step's number in the report, or the range of its elements' numbers."""
        numbers = self._numbers_in_report.get(step.id, [""])
        if len(numbers) == 1:
            return numbers[0]
        return f"{numbers[0]}–{numbers[-1]}"

    def chapter(self, name: str) -> None:
        """Add the sheet of a chapter's steps."""
        heads = [say("Step"), "", say("Symbol"), say("Value"), say("Unit")]
        heads += [say("Report"), say("Difference"), say("Clause"), say("Formula")]
        sheet = self._new_sheet(name, self._layout.titles[name], heads)
        for row, block in self._layout.chapters[name]:
            if isinstance(block, Heading):
                sheet.worksheet.write_row(row, 0, [None] * len(heads), self._formats.get("heading"))
                sheet.text(row, TEXT, block.text, "heading")
            else:
                self._step(sheet, row, block)

    def _step(self, sheet: SheetWriter, row: int, step: Step) -> None:
        text = step_text(step, self._words)
        limitation = self._limitation(step)
        if limitation:
            text += "\n" + self._words.text(limitation)
        sheet.text(row, NUMBER, self._number_of(step), "faint")
        sheet.sentence(row, text, is_warning=limitation is not None)
        sheet.symbol(row, step.symbol)
        sheet.text(row, UNIT, step.unit, "unit")
        sheet.text(row, CLAUSE, step.clause, "unit")
        sheet.text(row, FORMULA, _in_symbols(step.expr), "faint")
        if step.id in self._layout.steps:
            formulas = self._layout.formulas.get(step.id)
            sheet.values(self._layout.steps[step.id], step.expr, "plain" if formulas else "fixed", formulas)
            if not step.expr.axes:
                sheet.reported(row, step.expr.value)

    def _limitation(self, step: Step) -> Message | None:
        """Return why a step does not follow a change of the inputs, or None if it does."""
        if step.id not in self._layout.steps:
            return say("This step is too large for the workbook, and is left out.")
        if step.id not in self._layout.formulas:
            return say("This step is too large for formulas, so only its values are given.")
        if step.id in self._layout.stale:
            symbol = with_index_letters(self._layout.stale[step.id])
            return say("This step is not fully updated when an input changes: {symbol} is fixed.", symbol=symbol)
        return None

    def given_values(self, name: str, style: str, note: Message) -> None:
        """Add the sheet of the inputs or of the fixed values."""
        heads = (say("Step"), "", say("Symbol"), say("Value"), say("Unit"), say("Source"), "")
        sheet = self._new_sheet(name, name, heads)
        sheet.text(1, NUMBER, note, "faint")
        for given in self._layout.given_values:
            if given.cells.sheet != name:
                continue
            row = given.cells.row
            if given.operand.axes:
                row -= GRID_OFFSET
            meaning, unit = meaning_and_unit(given, self._contents, self._words)
            sheet.text(row, NUMBER, self._number_of(given.step), "faint")
            sheet.sentence(row, self._words.text(meaning), is_warning=given.stale)
            sheet.symbol(row, given.operand.symbol)
            sheet.text(row, UNIT, unit, "unit")
            sheet.text(row, UNIT + 1, source(given.operand, self._contents, self._report_data.source.name), "faint")
            sheet.values(given.cells, given.operand, style)

    def first_sheet(self) -> None:
        """Add the sheet that explains the colours, repeats the key results and links to the other sheets."""
        name = sheet_name(self._words.text(say("Read me")))
        sheet = self._new_sheet(name, self._report_data.title.title or self._report_data.source.name)
        sheet.text(1, NUMBER, say("Workbook for calculation {code}", code=self._report_data.fingerprint), "faint")
        row = self._colour_key(sheet) + 1

        heads = [say("Step"), say("Key results"), say("Symbol"), say("Value"), say("Unit")]
        sheet.heads(row, [*heads, say("Report"), say("Difference")])
        for result in self._key_results():
            row += 1
            self._key_result(sheet, name, row, result)

        of_members = [name for name, _ in member_tables(self._contents, self._words)]
        other_sheets = (self._layout.inputs, *self._layout.chapters, self._layout.fixed, *of_members)
        for link_row, other in enumerate(other_sheets, row + 2):
            target = f"internal:{CellBlock(other, 0, 0).prefix(name)}A1"
            title = self._layout.titles.get(other, other)
            sheet.worksheet.write_url(link_row, TEXT, target, self._formats.get("link"), title)

    def _colour_key(self, sheet: SheetWriter) -> int:
        """Explain the three kinds of cell, and return the next free row."""
        labels = {"plain": say("Formula"), "input": say("Input"), "fixed": say("Fixed")}
        explanations = {
            "plain": say(
                "Each step of the report is given under its number, with the same formula as in the report. Modes "
                "$n$ run down and storeys $j$ across. A step without a number is not printed in the report."
            ),
            "input": say(
                "When you change an input on the sheet {sheet}, the spectrum, forces, combinations and checks are "
                "updated. A step that cannot be fully updated has a red note.",
                sheet=self._layout.inputs,
            ),
            "fixed": say(
                "Fixed values, such as the eigenvalues and mode shapes, come from the matrix calculation and are "
                "not recalculated. After a change of mass, height or stiffness the workbook shows only a trend. The"
                " governing storeys and the choice of steps are also fixed. Build the project again before you rely"
                " on a change."
            ),
        }
        merged_width = sum(COLUMN_WIDTHS[TEXT : DIFFERENCE + 1])
        for row, (style, explanation) in enumerate(explanations.items(), FIRST_ROW):
            sheet.text(row, NUMBER, labels[style], style)
            sheet.worksheet.merge_range(row, TEXT, row, DIFFERENCE, "", self._formats.get("text"))
            sheet.text(row, TEXT, explanation, "text")
            line_count = 1 + len(self._words.text(explanation)) // merged_width
            sheet.worksheet.set_row(row, LINE_HEIGHT * line_count + 8)
        return FIRST_ROW + len(explanations)

    def _key_result(self, sheet: SheetWriter, name: str, row: int, result: _KeyResult) -> None:
        step = result.step
        cells = self._layout.steps[step.id]
        indices = dict(zip(step.expr.axes, result.element, strict=True))
        value = float(np.asarray(step.expr.value)[result.element])
        sheet.text(row, NUMBER, self._number_of(step), "faint")
        sheet.sentence(row, self._words.text(result.title), is_warning=step.id in self._layout.stale)
        sheet.symbol(row, result_of(step).at(**indices).symbol)
        cell_format = self._formats.get("plain", number_format(value))
        sheet.worksheet.write_formula(row, VALUE, f"={cells.prefix(name)}{cells.name(indices)}", cell_format, value)
        sheet.text(row, UNIT, step.unit, "unit")
        sheet.reported(row, value)

    def _key_results(self) -> Iterator[_KeyResult]:
        """Yield the key results, and the verdicts that pass or fail, whose value is one cell of the workbook."""
        blocks: list[Highlight | Verdict] = [*self._contents.every(Highlight)]
        blocks += [verdict for verdict in self._contents.every(Verdict) if verdict.status in ("pass", "fail")]
        for block in blocks:
            id = block.ref if block.ref in self._layout.steps else block.ref.rpartition("#")[0]
            if id not in self._layout.steps:
                continue
            step = self._contents.steps[id]
            element = tuple(int(index) for index in re.findall(r"\d+", block.ref.removeprefix(id)))
            if len(element) == len(step.expr.axes):
                yield _KeyResult(title=block.text, step=step, element=element)


def _in_symbols(expr: Expr) -> str:
    """Return a short formula of one form in symbols, and "" for any other: its cell shows that better."""
    if not expr.args or not _has_one_form(expr):
        return ""
    line = with_index_letters(FormulaSetter(html=False).line(expr))
    if len(line) > _LONGEST_SYMBOLIC_FORMULA:
        return ""
    return line


def _has_one_form(expr: Expr) -> bool:
    return expr.op not in ("sum", "above", "stack", "branch") and all(_has_one_form(arg) for arg in expr.args)
