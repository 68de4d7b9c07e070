"""Writes the workbook's sheets."""

import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from html import unescape
from typing import Any

import numpy as np
from xlsxwriter import Workbook

from quakecalc.report.contents import Contents
from quakecalc.report.dossier import Dossier
from quakecalc.report.language import Language
from quakecalc.report.workbook.formulas import Cells
from quakecalc.report.workbook.layout import (
    CLAUSE,
    DIFFERENCE,
    FIRST_ROW,
    FORMULA,
    NUMBER,
    REPORTED,
    SYMBOL,
    TEXT,
    UNIT,
    VALUE,
    Given,
    Layout,
    dotted_key,
    is_input,
    lay_out,
    sheet_name,
)
from quakecalc.stages.graph.job import Output
from quakecalc.stages.shared.hidden_steps import UNIT_SHAPES, result_of
from quakecalc.stages.shared.parameters import TABLE as NATIONAL
from quakecalc.working.blocks import Array, Heading, Highlight, NationalValue, Step, Table, Verdict
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message, notation, say
from quakecalc.working.typeset import Setter, symbol_html

_CREATED = datetime(2000, 1, 1, tzinfo=UTC)  # fixed, so that equal input gives equal bytes
_INPUT_UNITS = {
    "height": "m", "b": "m", "h": "m", "mass": "t", "area": "m²", "permanent": "kN/m²", "imposed": "kN/m²",
}  # fmt: skip

_STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "text": {"text_wrap": True},
    "title": {"bold": True, "font_size": 14, "font_color": "#17406b"},
    "heading": {"bold": True, "font_color": "#17406b", "bg_color": "#d5e1ee"},
    "head": {"bold": True, "font_color": "white", "bg_color": "#17406b"},
    "head right": {"bold": True, "font_color": "white", "bg_color": "#17406b", "align": "right"},
    "head indented": {"bold": True, "font_color": "white", "bg_color": "#17406b", "align": "left", "indent": 1},
    "label": {"font_color": "#555d66", "bg_color": "#f1f3f5", "align": "right"},
    "faint": {"font_color": "#555d66"},
    "warning": {"font_color": "#b3501e", "text_wrap": True},
    "link": {"font_color": "#17406b", "underline": True},
    "input": {"font_color": "#0000ff", "bg_color": "#fff8d6", "border": 1, "border_color": "#d9cf9a"},
    "fixed": {"bg_color": "#e9ecef"},
    "unit": {"align": "left", "indent": 1},
    "sub": {"font_script": 2},
    "sup": {"font_script": 1},
}
_WIDTHS = (11, 66, 15, 13, 13, 13, 13, 16)


def _digits(values: Any) -> str:
    """A number format with five significant figures for the largest value."""
    largest = float(np.abs(values).max())
    order = math.floor(math.log10(largest)) if largest else 0
    if not -4 <= order < 9:
        return "0.0000E+00"
    return "0." + "0" * (4 - order) if order < 4 else "0"


def _general(symbol: str) -> str:
    return re.sub(r"\{([mnj])\}", r"\1", symbol)


def _in_symbols(expr: Expr) -> str:
    """Only a short formula of one form: the cell itself shows the others better."""

    def simple(part: Expr) -> bool:
        return part.op not in ("sum", "above", "stack", "branch") and all(map(simple, part.args))

    line = _general(Setter(html=False).line(expr)) if expr.args and simple(expr) else ""
    return line if len(line) <= 80 else ""


class _Book:
    def __init__(self, book: Workbook, dossier: Dossier, contents: Contents, words: Language, layout: Layout) -> None:
        self.book, self.dossier, self.contents, self.words, self.layout = book, dossier, contents, words, layout
        self.formats: dict[tuple[str, str], Any] = {}
        self.widest = max((step.expr.size("j") for step in contents.steps.values() if "j" in step.expr.axes), default=0)
        self.numbers: dict[str, list[str]] = {}
        for entry in contents.entries:
            if isinstance(entry.block, Step):
                self.numbers.setdefault(entry.block.id, []).append(entry.number)

    def style(self, name: str, digits: str = "General") -> Any:
        if (name, digits) not in self.formats:
            self.formats[name, digits] = self.book.add_format({"valign": "top", "num_format": digits, **_STYLES[name]})
        return self.formats[name, digits]

    def put(self, sheet: Any, row: int, column: int, item: Any, style: str = "plain") -> None:
        """Always as text, whatever it begins with."""
        text = self.words.text(item)
        # XlsxWriter takes a string between these tags for its own XML.
        sheet.write_string(row, column, text + " " if text.startswith("<r>") else text, self.style(style))

    def sentence(self, sheet: Any, row: int, text: str, style: str = "text") -> None:
        self.put(sheet, row, TEXT, text, style)
        sheet.set_row(row, min(15 * sum(1 + len(line) // _WIDTHS[TEXT] for line in text.split("\n")) + 2, 400))

    def symbol(self, sheet: Any, row: int, symbol: str) -> None:
        runs: list[Any] = []
        for script, part in re.findall(r"(?:<(su[bp])>)?([^<]+)(?:</su[bp]>)?", _without_italics(symbol)):
            runs += [self.style(script), unescape(part)] if script else [unescape(part)]
        if len(runs) > 2:
            sheet.write_rich_string(row, SYMBOL, *runs, self.style("plain"))
        else:
            self.put(sheet, row, SYMBOL, _general(symbol))

    def sheet(self, name: str, title: Any, heads: Sequence[Any] = ()) -> Any:
        sheet = self.book.add_worksheet(name)
        for column, width in enumerate(_WIDTHS):
            sheet.set_column(column, column, width)
        sheet.set_column(len(_WIDTHS), VALUE + max(self.widest, len(_WIDTHS)), _WIDTHS[VALUE])
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(9 if self.dossier.options.paper == "A4" else 1)
        sheet.fit_to_pages(1 + self.widest // 12, 0)
        sheet.set_row(0, 24)
        self.put(sheet, 0, NUMBER, title, "title")
        if heads:
            self.heads(sheet, FIRST_ROW - 1, heads)
            sheet.freeze_panes(FIRST_ROW, 0)
        return sheet

    def heads(self, sheet: Any, row: int, heads: Sequence[Any]) -> None:
        for column, head in enumerate(heads):
            numeric = column == VALUE or (column in (REPORTED, DIFFERENCE) and say("Report") in heads)
            style = "head right" if numeric else "head indented" if column in (UNIT, CLAUSE) else "head"
            self.put(sheet, row, column, head, style)

    def number(self, id: str) -> str:
        found = self.numbers.get(id, [""])
        return found[0] if len(found) == 1 else f"{found[0]}–{found[-1]}"

    def text_of(self, step: Step) -> str:
        return self.words.text(step.text, **{axis: axis for axis in step.expr.axes})

    def grid(self, sheet: Any, cells: Cells, expr: Expr, style: str, formulas: Sequence[str] | None = None) -> None:
        for i in range(expr.size(cells.down)) if cells.down else ():
            self.put(sheet, cells.row + i, SYMBOL, f"{cells.down} = {i + 1}", "label")
        for i in range(expr.size(cells.across)) if cells.across else ():
            self.put(sheet, cells.row - 1, VALUE + i, f"{cells.across} = {i + 1}", "label")
        look = self.style(style, "General" if style == "input" else _digits(expr.value))
        width = expr.size(cells.across) if cells.across else 1
        for i, value in enumerate((np.ravel(expr.value) + 0.0).tolist()):
            row, column = cells.row + i // width, VALUE + i % width
            if cells.down and not cells.across:  # values over modes span many powers of ten
                look = self.style(style, "General" if style == "input" else _digits(value))
            if formulas:
                sheet.write_formula(row, column, formulas[i], look, value)
            else:
                sheet.write_number(row, column, value, look)

    def beside(self, sheet: Any, row: int, value: float) -> None:
        here, there = (Cells("", row, column).name({}) for column in (VALUE, REPORTED))
        sheet.write_number(row, REPORTED, value, self.style("faint", _digits(value)))
        sheet.write_formula(row, DIFFERENCE, f"={here}-{there}", self.style("faint", _digits(value)), 0)

    def chapter(self, name: str) -> None:
        heads = (say("Step"), "", say("Symbol"), say("Value"), say("Unit"), say("Report"), say("Difference"))
        sheet = self.sheet(name, self.layout.titles[name], (*heads, say("Clause"), say("Formula")))
        for row, block in self.layout.chapters[name]:
            if isinstance(block, Heading):
                sheet.write_row(row, 0, [None] * (FORMULA + 1), self.style("heading"))
                self.put(sheet, row, TEXT, block.text, "heading")
            else:
                self.step(sheet, row, block)

    def step(self, sheet: Any, row: int, step: Step) -> None:
        cells, formulas = self.layout.steps.get(step.id), self.layout.formulas.get(step.id)
        remark = None
        if cells is None:
            remark = say("Left out: too large for the workbook.")
        elif formulas is None:
            remark = say("Given as values: too large for formulas.")
        elif cause := self.layout.stale.get(step.id):
            remark = say("Does not follow a change of the inputs in full: {symbol} is fixed.", symbol=_general(cause))
        text = self.text_of(step) + (f"\n{self.words.text(remark)}" if remark else "")
        self.put(sheet, row, NUMBER, self.number(step.id), "faint")
        self.sentence(sheet, row, text, "warning" if remark else "text")
        self.symbol(sheet, row, step.symbol)
        self.put(sheet, row, UNIT, step.unit, "unit")
        self.put(sheet, row, CLAUSE, step.clause, "unit")
        self.put(sheet, row, FORMULA, _in_symbols(step.expr), "faint")
        if cells:
            self.grid(sheet, cells, step.expr, "plain" if formulas else "fixed", formulas)
            if not step.expr.axes:
                self.beside(sheet, row, step.expr.value)

    def givens(self, name: str, style: str, note: Message) -> None:
        sheet = self.sheet(name, name, (say("Step"), "", say("Symbol"), say("Value"), say("Unit"), say("Source"), ""))
        self.put(sheet, 1, NUMBER, note, "faint")
        for given in (given for given in self.layout.givens if given.cells.sheet == name):
            row = given.cells.row - (2 if given.leaf.axes else 0)
            text, unit = self.meaning(given)
            self.put(sheet, row, NUMBER, self.number(given.step.id), "faint")
            self.sentence(sheet, row, text, "warning" if given.stale else "text")
            self.symbol(sheet, row, given.leaf.symbol)
            self.put(sheet, row, UNIT, unit, "unit")
            self.put(sheet, row, UNIT + 1, self.source(given.leaf), "faint")
            self.grid(sheet, given.cells, given.leaf, style)

    def meaning(self, given: Given) -> tuple[str, str]:
        """The sentence and the unit of an operand, which has neither of its own."""
        leaf, step = given.leaf, given.step
        if step.expr.op == "var":
            return self.text_of(step), step.unit
        if leaf.ref == UNIT_SHAPES:
            text = say("Response to a mass-normalised shape.") if "n" in leaf.axes else say("Response per unit torque.")
            return self.words.text(text), ""
        if re.fullmatch("(raw-)?shapes(-[xy])?", leaf.ref) and leaf.axes == "nj":
            return self.words.text(say("Mode shapes, one per row.")), "" if leaf.ref == "raw-shapes" else "1/√t"
        place = self.contents.places.get(leaf.ref)
        if place and isinstance(place.block, Array):
            return self.words.text(place.block.text), place.block.units
        unit = _INPUT_UNITS.get(leaf.ref.rpartition("/")[2], "") if is_input(leaf) else ""
        if leaf.ref == NATIONAL:
            unit = next((v.unit for v in self.contents.every(NationalValue) if v.symbol == leaf.symbol), "")
        if leaf.ref == "input:damping":
            return self.words.text(say("Damping ratio.")), ""
        if leaf.ref.endswith("{j}/height"):
            return self.words.text(say("Height of storey {j}.", j="j")), unit
        if step.expr.op == "stack" and leaf.symbol.startswith("m_"):
            return self.words.text(say("Mass of floor {j}.", j=leaf.symbol[2:])), unit
        return self.words.text(say("For: {step}", step=self.text_of(step))), unit

    def source(self, leaf: Expr) -> Message | str:
        if leaf.ref.startswith("input:"):
            return notation("{file}: {key}", file=self.dossier.source.name, key=dotted_key(leaf.ref))
        place = self.contents.place(leaf.ref)
        if place is None:
            return say("The matrix calculation")
        if not isinstance(place.block, Table):
            return say("Step {number}", number=place.number)
        return say("Table {number}", number=place.number) if place.number else f"tables/{place.file}.csv"

    def front(self) -> None:
        name = sheet_name(self.words.text(say("Read me")))
        sheet = self.sheet(name, self.dossier.title.title or self.dossier.source.name)
        self.put(sheet, 1, NUMBER, say("Workbook for calculation {code}", code=self.dossier.fingerprint), "faint")
        notes = (
            ("plain", say("Formula"), say(
                "Every step of the report, under its number, as a formula made from the expression that the report "
                "prints. Modes $n$ run down and storeys $j$ across. Steps without a number are not on the page."
            )),
            ("input", say("Input"), say(
                "Change one on the sheet {sheet}, and the spectrum, forces, combinations and checks follow. A step "
                "that cannot follow in full says so in red.", sheet=self.layout.inputs,
            )),
            ("fixed", say("Fixed"), say(
                "Taken from the matrix calculation, like the eigenvalues and mode shapes. They are not solved again: "
                "after a change of mass, height or stiffness the workbook only shows a trend. Nor does it choose again "
                "which storey governs or which steps apply. Build the project again before relying on a change."
            )),
        )  # fmt: skip
        for row, (style, label, text) in enumerate(notes, FIRST_ROW):
            self.put(sheet, row, NUMBER, label, style)
            sheet.merge_range(row, TEXT, row, DIFFERENCE, "", self.style("text"))
            self.put(sheet, row, TEXT, text, "text")
            sheet.set_row(row, 15 * (1 + len(self.words.text(text)) // sum(_WIDTHS[TEXT:CLAUSE])) + 8)
        row = FIRST_ROW + len(notes) + 1
        heads = (say("Step"), say("Key results"), say("Symbol"), say("Value"), say("Unit"), say("Report"))
        self.heads(sheet, row, (*heads, say("Difference")))
        for title, step, element in self.key_results():
            row += 1
            cells, value = self.layout.steps[step.id], float(np.asarray(step.expr.value)[element])
            at = dict(zip(step.expr.axes, element, strict=True))
            self.put(sheet, row, NUMBER, self.number(step.id), "faint")
            self.sentence(sheet, row, self.words.text(title), "warning" if step.id in self.layout.stale else "text")
            self.symbol(sheet, row, result_of(step).at(**at).symbol)
            look = self.style("plain", _digits(value))
            sheet.write_formula(row, VALUE, f"={cells.prefix(name)}{cells.name(at)}", look, value)
            self.put(sheet, row, UNIT, step.unit, "unit")
            self.beside(sheet, row, value)
        for i, other in enumerate((self.layout.inputs, *self.layout.chapters, self.layout.fixed), row + 2):
            target = f"internal:{Cells(other, 0, 0).prefix(name)}A1"
            sheet.write_url(i, TEXT, target, self.style("link"), self.layout.titles.get(other, other))

    def key_results(self) -> Iterator[tuple[Message, Step, tuple[int, ...]]]:
        verdicts = [verdict for verdict in self.contents.every(Verdict) if verdict.status in ("pass", "fail")]
        blocks: list[Highlight | Verdict] = [*self.contents.every(Highlight), *verdicts]
        for block in blocks:
            id = block.ref if block.ref in self.layout.steps else block.ref.rpartition("#")[0]
            if id in self.layout.steps:
                step = self.contents.steps[id]
                element = tuple(map(int, re.findall(r"\d+", block.ref[len(id) :])))
                if len(element) == len(step.expr.axes):
                    yield block.text, step, element


def _without_italics(symbol: str) -> str:
    return re.sub("</?i>", "", symbol_html(_general(symbol)))


def workbook(dossier: Dossier, outputs: Mapping[str, Output[Any]], contents: Contents, words: Language) -> bytes:
    layout, out = lay_out(dossier, outputs, contents, words), io.BytesIO()
    with Workbook(out, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        writer = _Book(book, dossier, contents, words, layout)
        writer.front()
        writer.givens(layout.inputs, "input", say("Each input stands here once, in kN, m, t, s and rad."))
        for name in layout.chapters:
            writer.chapter(name)
        writer.givens(layout.fixed, "fixed", say("Values from the matrix calculation, in kN, m, t, s and rad."))
    return out.getvalue()
