"""check.xlsx: every step of the report as a live formula, made from the step's own expression.

Three passes: `linked` adds the steps that the report leaves to its matrices, `lay_out` gives every value its cells,
and `workbook` writes them.
"""

import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from html import unescape
from itertools import product
from typing import Any

import numpy as np
from xlsxwriter import Workbook

from quakecalc.dynamics.combination import correlation
from quakecalc.report.contents import Contents, Section
from quakecalc.report.dossier import Dossier
from quakecalc.report.excel import Cells, fits, formula
from quakecalc.report.language import Language
from quakecalc.stages.combining import Combiner
from quakecalc.stages.eigen import leading
from quakecalc.stages.job import Output
from quakecalc.stages.model import quantity_head
from quakecalc.stages.parameters import TABLE as NATIONAL
from quakecalc.stages.rsa_direction import quantity
from quakecalc.structure.response import unit_of
from quakecalc.working.blocks import Array, Chapter, Heading, Highlight, NationalValue, Step, Table, Verdict, input_key
from quakecalc.working.expr import Expr, larger, operands, total, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet
from quakecalc.working.typeset import Setter, symbol_html

LARGEST_GRID = 10_000  # cells
NUMBER, TEXT, SYMBOL, VALUE, UNIT, REPORTED, DIFFERENCE, CLAUSE, FORMULA = range(9)  # the columns
_FIRST_ROW = 3
_CREATED = datetime(2000, 1, 1, tzinfo=UTC)  # fixed, so that equal input gives equal bytes
_UNIT_SHAPES = "unit-shapes"
_FOLLOW_THE_ACTION = ("rsa", "time_history", "checks")  # their values from the matrices depend on action or damping
_INPUT_ORDER = ("seismic", "damping", "gravity", "rsa", "checks", NATIONAL, "storeys")
_INPUT_UNITS = {
    "height": "m", "b": "m", "h": "m", "mass": "t", "area": "m²", "permanent": "kN/m²", "imposed": "kN/m²",
}  # fmt: skip


# Linking


def _equal(one: Any, other: Any) -> bool:
    return np.shape(one) == np.shape(other) and bool(np.abs(one - other).max() <= 1e-9 * np.abs(other).max())


def _result(step: Step) -> Expr:
    return var(step.symbol, step.expr.value, step.id, step.expr.axes)


def _leaves(expr: Expr) -> list[Expr]:
    return list(dict.fromkeys(operands(expr)))


class _Linker:
    """The report takes some operands from its matrices. As plain values they would not follow q or the damping."""

    def __init__(self, dossier: Dossier, outputs: Mapping[str, Output[Any]], contents: Contents) -> None:
        self.data = {job.stage: outputs[job.key].data for job in dossier.graph.reported}
        self.values, self.steps, self.sheet = dossier.values, contents.steps, Sheet("rsa")
        self.rho = next((block.values for block in contents.every(Array) if block.id == "correlation"), None)
        self.made: dict[str, Expr] = {}

    def steps_for(self, step: Step) -> list[Step]:
        """The step with its operands redirected, after the new steps that it needs."""
        self.sheet.blocks.clear()
        modal = re.fullmatch(r"rsa\.([xy])\.modal\.(\w+)", step.id)
        if modal and step.expr.op == "var":
            expr = self._modal(modal[1], quantity(modal[2], modal[1]))
            expr = expr if _equal(expr.value, step.expr.value) else step.expr
        else:
            expr = self._redirected(step.expr)
        return [*(block for block in self.sheet.blocks if isinstance(block, Step)), replace(step, expr=expr)]

    def _redirected(self, expr: Expr) -> Expr:
        if expr.op != "var":
            args = tuple(map(self._redirected, expr.args))
            return expr if args == expr.args else replace(expr, args=args)
        source = self.steps.get(expr.ref)
        if source and source.expr.axes == "j" and not expr.index and _equal(expr.data, source.expr.value.max()):
            return larger(*(_result(source).at(j=j) for j in range(source.expr.size("j"))))
        found = self._source(expr)
        return replace(expr, ref=found.ref) if found else expr

    def _source(self, leaf: Expr) -> Expr | None:
        if leaf.ref == "correlation":
            return self._correlation()
        if found := re.fullmatch(r"rsa-([xy])-modal", leaf.ref):
            return self._modal_step(found[1], f"drift_{found[1]}")
        if leaf.index != (None,) or leaf.axes != "j":
            return None
        if found := re.fullmatch(r"rsa-([xy])-(abs|srss|cqc)(-all)?", leaf.ref):
            return self._combined(found[1], found[2], leaf)
        if found := re.fullmatch(r"torsion-([xy])(-all)?", leaf.ref):
            return self._twisted(found[1], leaf)
        return None

    def _step(self, id: str, text: Message, symbol: str, expr: Expr, unit: str, clause: str = "") -> Expr:
        if id not in self.made:
            self.made[id] = self.sheet.step(id, text, symbol, expr, unit, clause, shown=())
        return self.made[id]

    def _correlation(self) -> Expr:
        if "rho" not in self.made:
            assert self.rho is not None
            count = len(self.rho)
            omega = leading(self.data["eigen"].omega, count)
            ratios = [self.values.get(f"damping.{n + 1}", self.values.get("damping")) for n in range(count)]
            zeta = var("ζ_{n}", ratios, "input:damping", "n")
            expr = correlation(omega.as_other_mode() / omega, zeta.as_other_mode(), zeta)
            if not _equal(expr.value, self.rho):  # 0/0 without damping
                return var("ρ_{m},{n}", self.rho, "correlation", "mn")
            self._step("rho", say("Correlation of modes {m} and {n}."), "ρ_{m},{n}", expr, "", "4.3.3.3.2(3)")
        return self.made["rho"]

    def _modal(self, d: str, name: str) -> Expr:
        modes, Sa = self.data["eigen"], _result(self.steps[f"rsa.{d}.sa"])
        count = Sa.size("n")
        gamma, omega = leading(modes.participation[d], count), leading(modes.omega, count)
        text = say("Peak of the coordinate of mode {n} under the action in {direction}.", direction=d)
        peak = self._step(f"link.{d}", text, "y_{n}", gamma * Sa / omega**2, "m √t")
        shapes = self.data["stiffness"].system.operator.storey(name, modes.shapes[:, :count]).T
        return var(f"{_letter(name)},φ,{{j}},{{n}}", shapes, _UNIT_SHAPES, "nj") * peak

    def _modal_step(self, d: str, name: str) -> Expr:
        id = f"link.{d}.{name}"
        if id in self.made:
            return self.made[id]
        text = say(
            "{symbol} at storey {j} in mode {n}, action in {direction}: the shape's own value times the peak.",
            symbol=quantity_head(name),
            direction=d,
        )
        return self._step(id, text, f"{_letter(name)},{{j}},{{n}}", self._modal(d, name), unit_of(name))

    def _combined(self, d: str, rule: str, leaf: Expr) -> Expr | None:
        names = self.data["stiffness"].system.layout.quantities
        name = next((name for name in names if leaf.symbol == f"{_letter(name)},{{j}}"), None)
        id = f"link.{d}.{name}.{rule}"
        if name is None or id in self.made:
            return self.made.get(id)
        what = say("{symbol} at storey {j}, action in {direction}", symbol=quantity_head(name), direction=d)
        rho = self._correlation() if rule == "cqc" else leaf  # the other rules do not read it
        self.made[id] = Combiner(self.sheet, rho).step(
            id, what, leaf.symbol, self._modal_step(d, name), unit_of(name), rule, None, []
        )
        return self.made[id]

    def _twisted(self, d: str, leaf: Expr) -> Expr | None:
        if f"torsion.{d}" not in self.steps:
            return None
        torque = total(_result(self.steps[f"torsion.{d}"]), "j")
        if not torque.value:
            return None
        share = var(f"({leaf.symbol} / ΣM_a{d})", leaf.data / torque.value, _UNIT_SHAPES, "j")
        text = say("Response of storey {j} to the accidental torques in {direction}, by their sum.", direction=d)
        unit = {"V": "kN", "M": "kNm", "u": "m", "d": "m"}.get(leaf.symbol[0], "")
        same = (made for id, made in self.made.items() if id.startswith(f"link.torsion.{d}."))
        known = next((made for made in same if made.symbol == leaf.symbol and _equal(made.data, leaf.data)), None)
        return known or self._step(f"link.torsion.{d}.{len(self.made)}", text, leaf.symbol, share * torque, unit)


def _letter(name: str) -> str:
    return quantity_head(name).text.strip("$")


def linked(
    dossier: Dossier, outputs: Mapping[str, Output[Any]], contents: Contents
) -> list[tuple[Section, list[Step | Heading]]]:
    """Each chapter's headings and steps, those that the page does not show included."""
    linker = _Linker(dossier, outputs, contents)
    chapters: dict[str, list[Step | Heading]] = {section.name: [] for section in contents.sections}
    current = "inputs"
    for block in contents.blocks:
        if isinstance(block, Chapter):
            current = block.name
        elif isinstance(block, Heading | Step) and current in chapters:
            chapters[current] += linker.steps_for(block) if isinstance(block, Step) else [block]
    found = []
    for section in contents.sections:
        blocks = chapters[section.name]
        kept = [
            block
            for block, following in zip(blocks, [*blocks[1:], None], strict=False)
            if isinstance(block, Step) or isinstance(following, Step) or (following and following.minor > block.minor)
        ]
        if any(isinstance(block, Step) for block in kept):
            found.append((section, kept))
    return found


# Layout


@dataclass(frozen=True)
class Given:
    """An operand that no step gives."""

    leaf: Expr
    cells: Cells
    step: Step  # the first that uses it
    stale: bool  # it depends on the action, but stays as it is when the action is changed


@dataclass(frozen=True)
class Layout:
    inputs: str  # the names of the two sheets of values
    fixed: str
    chapters: dict[str, list[tuple[int, Step | Heading]]] = field(default_factory=dict)  # by sheet, with their rows
    titles: dict[str, str] = field(default_factory=dict)  # in full, since a sheet's name is cut short
    steps: dict[str, Cells] = field(default_factory=dict)
    givens: list[Given] = field(default_factory=list)
    operands: dict[Expr, Cells] = field(default_factory=dict)
    formulas: dict[str, list[str]] = field(default_factory=dict)  # row by row; none for a step given as values
    stale: dict[str, str] = field(default_factory=dict)  # by step, the symbol that keeps it from following the inputs


def _sheet_name(text: str) -> str:
    return re.sub(r"[\[\]:*?/\\]", " ", text)[:31].strip(" '")


def _placed(sheet: str, row: int, expr: Expr) -> tuple[Cells, int]:
    """The cells of a value described in `row`, and the next free row. Modes run down and storeys across."""
    if not expr.axes:
        return Cells(sheet, row, VALUE), row + 1
    down, across = ("", "j") if expr.axes == "j" else (expr.axes[0], expr.axes[1:])
    return Cells(sheet, row + 2, VALUE, down, across), row + 3 + (expr.size(down) if down else 1)


def _elements(expr: Expr) -> Iterator[dict[str, int]]:
    return (dict(zip(expr.axes, at, strict=True)) for at in product(*map(range, np.shape(expr.value))))


def _within(leaf: Expr, whole: Expr, cells: Cells) -> Cells | None:
    """The part of `whole` that an operand names, if it really has the operand's values."""
    if len(leaf.index) != len(whole.axes):
        return None
    sizes, names = iter(np.shape(leaf.data)), iter(leaf.axes)
    if any(i is not None and i >= size for i, size in zip(leaf.index, np.shape(whole.value), strict=True)):
        return None
    part = np.asarray(whole.value)[tuple(slice(next(sizes)) if i is None else i for i in leaf.index)]
    if np.shape(part) != np.shape(leaf.data) or np.abs(part - leaf.data).max() > 1e-9 * np.abs(whole.value).max():
        return None
    places = dict(zip(whole.axes, leaf.index, strict=True))
    running = {axis: next(names) for axis, i in places.items() if i is None}
    row, column = cells.position({axis: i for axis, i in places.items() if i is not None})
    return Cells(cells.sheet, row, column, running.get(cells.down, ""), running.get(cells.across, ""))


def _dotted(ref: str) -> str:
    """An input's key as the manifest has it, with lists counted from 1."""
    parts = input_key(ref)
    listed = parts[0] == "storeys"
    return ".".join(str(int(part) + 1) if listed and str(part).isdecimal() else str(part) for part in parts)


def _canonical(leaf: Expr, values: Mapping[str, Any]) -> Expr:
    """One number in the project file is one cell, though the report repeats it for each mode or direction."""
    if not leaf.ref.startswith("input:"):
        return leaf
    if leaf.ref.startswith("input:seismic/q/") and values.get("seismic.q.y", leaf.data) == values.get("seismic.q.x"):
        return var("q", leaf.data, "input:seismic/q")
    typed = values.get(_dotted(leaf.ref))
    if leaf.ref == "input:damping" and typed is not None and np.all(leaf.data == typed):
        return var("ζ", typed, leaf.ref)
    return leaf


def _same_name(leaf: Expr, whole: Expr) -> bool:
    def matches(pattern: str, text: str) -> bool:
        return bool(re.fullmatch(r"(\d+|\{[mnj]\})".join(map(re.escape, re.split(r"\{[mnj]\}", pattern))), text))

    typed_once = leaf.ref.startswith("input:") and not leaf.ref.startswith(("input:national", "input:records"))
    same_letter = typed_once and leaf.symbol[:1] == whole.symbol[:1]
    return matches(whole.ref, leaf.ref) and (same_letter or matches(whole.symbol, leaf.symbol))


def _is_input(leaf: Expr) -> bool:
    return leaf.ref == NATIONAL or (leaf.ref.startswith("input:") and not leaf.ref.startswith("input:records"))


def _rank(leaf: Expr) -> tuple[int, bool]:
    """What a checker is likeliest to change comes first."""
    top = leaf.ref.removeprefix("input:").partition("/")[0]
    return _INPUT_ORDER.index(top) if top in _INPUT_ORDER else len(_INPUT_ORDER), bool(leaf.axes)


def _place_givens(layout: Layout, loose: Sequence[tuple[Expr, Step, bool]], values: Mapping[str, Any]) -> set[Expr]:
    """List each loose operand once, and return those that are stale."""
    wholes: dict[str, list[Expr]] = {}
    origin: dict[Expr, tuple[Expr, Cells]] = {}
    listed: dict[Expr, tuple[int, Step, bool]] = {}
    corner = Cells("", 0, 0)
    # The largest first, so that a row or one element finds the grid that it is part of.
    for order, (leaf, step, stale) in sorted(enumerate(loose), key=lambda item: -np.size(item[1][0].data)):
        named = _canonical(leaf, values)
        alone = var(named.symbol, named.data, named.ref, named.axes)
        family = wholes.setdefault(re.sub(r"\d+|\{[mnj]\}", "#", named.ref) + named.symbol[:1], [])
        for whole, part in product(family, (named, alone)):
            grid = replace(_placed("", 0, whole)[0], row=0, column=0) if whole.axes else corner
            if (offset := _within(part, whole, grid)) and _same_name(part, whole):
                listed[whole] = min(listed[whole], (order, step, stale), key=lambda use: use[0])
                break
        else:
            whole, offset = alone, replace(_placed("", 0, alone)[0], row=0, column=0)
            family.append(whole)
            listed[whole] = order, step, stale
        origin[leaf] = whole, offset
    rows = {layout.inputs: _FIRST_ROW, layout.fixed: _FIRST_ROW}
    givens = {}
    for whole in sorted(listed, key=lambda leaf: (_rank(leaf) if _is_input(leaf) else (0, False), listed[leaf][0])):
        sheet = layout.inputs if _is_input(whole) else layout.fixed
        cells, rows[sheet] = _placed(sheet, rows[sheet], whole)
        _, step, stale = listed[whole]
        givens[whole] = Given(whole, cells, step, stale and sheet == layout.fixed and whole.ref != _UNIT_SHAPES)
    layout.givens.extend(givens.values())
    for leaf, (whole, offset) in origin.items():
        cells = givens[whole].cells
        layout.operands[leaf] = replace(
            offset, sheet=cells.sheet, row=cells.row + offset.row, column=cells.column + offset.column
        )
    return {leaf for leaf, (whole, _) in origin.items() if givens[whole].stale}


def lay_out(dossier: Dossier, outputs: Mapping[str, Output[Any]], contents: Contents, words: Language) -> Layout:
    layout = Layout(_sheet_name(words.text(say("Inputs"))), _sheet_name(words.text(say("Fixed values"))))
    steps: dict[str, tuple[Step, bool]] = {}
    for section, blocks in linked(dossier, outputs, contents):
        title = f"{section.number} {words.text(section.title)}"
        sheet, row = _sheet_name(title), _FIRST_ROW
        layout.titles[sheet] = title
        rows = layout.chapters[sheet] = []
        for block in blocks:
            rows.append((row, block))
            if isinstance(block, Step) and np.size(block.expr.value) <= LARGEST_GRID:
                layout.steps[block.id], row = _placed(sheet, row, block.expr)
                steps[block.id] = block, section.name in _FOLLOW_THE_ACTION
            else:
                row += 1
    live, sources = {}, {}
    loose: dict[Expr, tuple[Expr, Step, bool]] = {}
    for id, (step, follows) in steps.items():
        leaves = _leaves(step.expr)
        if all(np.size(leaf.data) <= LARGEST_GRID for leaf in leaves):
            live[id] = leaves
            for leaf in leaves:
                known = leaf.ref in steps and leaf.ref != id
                if known and (cells := _within(leaf, steps[leaf.ref][0].expr, layout.steps[leaf.ref])):
                    layout.operands[leaf], sources[leaf] = cells, leaf.ref
                else:
                    loose.setdefault(leaf, (leaf, step, follows))
    stale = _place_givens(layout, list(loose.values()), dossier.values)
    for id, (step, follows) in steps.items():
        if id in live:
            at = formula(step.expr, layout.steps[id].sheet, layout.operands.__getitem__)
            texts = [at(element) for element in _elements(step.expr)]
            if all(map(fits, texts)):
                layout.formulas[id] = texts
        causes = (
            leaf.symbol if leaf in stale else layout.stale.get(sources.get(leaf, "")) for leaf in live.get(id, ())
        )
        if cause := step.symbol if follows and id not in layout.formulas else next(filter(None, causes), None):
            layout.stale[id] = cause
    return layout


# Writing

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
            self.heads(sheet, _FIRST_ROW - 1, heads)
            sheet.freeze_panes(_FIRST_ROW, 0)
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
        if leaf.ref == _UNIT_SHAPES:
            text = say("Response to a mass-normalised shape.") if "n" in leaf.axes else say("Response per unit torque.")
            return self.words.text(text), ""
        if re.fullmatch("(raw-)?shapes(-[xy])?", leaf.ref) and leaf.axes == "nj":
            return self.words.text(say("Mode shapes, one per row.")), "" if leaf.ref == "raw-shapes" else "1/√t"
        place = self.contents.places.get(leaf.ref)
        if place and isinstance(place.block, Array):
            return self.words.text(place.block.text), place.block.units
        unit = _INPUT_UNITS.get(leaf.ref.rpartition("/")[2], "") if _is_input(leaf) else ""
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
            return notation("{file}: {key}", file=self.dossier.source.name, key=_dotted(leaf.ref))
        place = self.contents.place(leaf.ref)
        if place is None:
            return say("The matrix calculation")
        if not isinstance(place.block, Table):
            return say("Step {number}", number=place.number)
        return say("Table {number}", number=place.number) if place.number else f"tables/{place.file}.csv"

    def front(self) -> None:
        name = _sheet_name(self.words.text(say("Read me")))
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
        for row, (style, label, text) in enumerate(notes, _FIRST_ROW):
            self.put(sheet, row, NUMBER, label, style)
            sheet.merge_range(row, TEXT, row, DIFFERENCE, "", self.style("text"))
            self.put(sheet, row, TEXT, text, "text")
            sheet.set_row(row, 15 * (1 + len(self.words.text(text)) // sum(_WIDTHS[TEXT:CLAUSE])) + 8)
        row = _FIRST_ROW + len(notes) + 1
        heads = (say("Step"), say("Key results"), say("Symbol"), say("Value"), say("Unit"), say("Report"))
        self.heads(sheet, row, (*heads, say("Difference")))
        for title, step, element in self.key_results():
            row += 1
            cells, value = self.layout.steps[step.id], float(np.asarray(step.expr.value)[element])
            at = dict(zip(step.expr.axes, element, strict=True))
            self.put(sheet, row, NUMBER, self.number(step.id), "faint")
            self.sentence(sheet, row, self.words.text(title), "warning" if step.id in self.layout.stale else "text")
            self.symbol(sheet, row, _result(step).at(**at).symbol)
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
