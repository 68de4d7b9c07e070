"""Gives every value of the workbook its cells, and every step its formulas."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from quakecalc.report.contents import Contents
from quakecalc.report.dossier import Dossier
from quakecalc.report.language import Language
from quakecalc.report.workbook.formulas import Cells, fits, formula
from quakecalc.report.workbook.linking import linked
from quakecalc.stages.graph.job import Output
from quakecalc.stages.shared.hidden_steps import UNIT_SHAPES
from quakecalc.stages.shared.parameters import TABLE as NATIONAL
from quakecalc.working.blocks import Heading, Step, input_key
from quakecalc.working.expr import Expr, operands, var
from quakecalc.working.message import say

LARGEST_GRID = 10_000  # cells
NUMBER, TEXT, SYMBOL, VALUE, UNIT, REPORTED, DIFFERENCE, CLAUSE, FORMULA = range(9)  # the columns
FIRST_ROW = 3
# Their values from the matrices depend on the action or the damping.
_FOLLOW_THE_ACTION = ("rsa", "time_history", "checks", "design_effects")
_INPUT_ORDER = ("seismic", "damping", "gravity", "rsa", "checks", NATIONAL, "storeys")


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


def _leaves(expr: Expr) -> list[Expr]:
    return list(dict.fromkeys(operands(expr)))


def sheet_name(text: str) -> str:
    return re.sub(r"[\[\]:*?/\\]", " ", text)[:31].strip(" '")


def _placed(sheet: str, row: int, expr: Expr) -> tuple[Cells, int]:
    """The cells of a value described in `row`, and the next free row. Modes run down and storeys across."""
    if not expr.axes:
        return Cells(sheet, row, VALUE), row + 1
    down, across = ("", "j") if expr.axes == "j" else (expr.axes[0], expr.axes[1:])
    return Cells(sheet, row + 2, VALUE, down, across), row + 3 + (expr.size(down) if down else 1)


def _at_corner(expr: Expr) -> Cells:
    """A value's cells before it has a place, from which those of its parts are offsets."""
    return replace(_placed("", 0, expr)[0], row=0, column=0)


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


def dotted_key(ref: str) -> str:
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
    typed = values.get(dotted_key(leaf.ref))
    if leaf.ref == "input:damping" and typed is not None and np.all(leaf.data == typed):
        return var("ζ", typed, leaf.ref)
    return leaf


def _same_name(leaf: Expr, whole: Expr) -> bool:
    def matches(pattern: str, text: str) -> bool:
        return bool(re.fullmatch(r"(\d+|\{[mnj]\})".join(map(re.escape, re.split(r"\{[mnj]\}", pattern))), text))

    typed_once = leaf.ref.startswith("input:") and not leaf.ref.startswith(("input:national", "input:records"))
    same_letter = typed_once and leaf.symbol[:1] == whole.symbol[:1]
    return matches(whole.ref, leaf.ref) and (same_letter or matches(whole.symbol, leaf.symbol))


def is_input(leaf: Expr) -> bool:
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
    # The largest first, so that a row or one element finds the grid that it is part of.
    for order, (leaf, step, stale) in sorted(enumerate(loose), key=lambda item: -np.size(item[1][0].data)):
        named = _canonical(leaf, values)
        alone = var(named.symbol, named.data, named.ref, named.axes)
        family = wholes.setdefault(re.sub(r"\d+|\{[mnj]\}", "#", named.ref) + named.symbol[:1], [])
        for whole, part in product(family, (named, alone)):
            if (offset := _within(part, whole, _at_corner(whole))) and _same_name(part, whole):
                listed[whole] = min(listed[whole], (order, step, stale), key=lambda use: use[0])
                break
        else:
            whole, offset = alone, _at_corner(alone)
            family.append(whole)
            listed[whole] = order, step, stale
        origin[leaf] = whole, offset
    rows = {layout.inputs: FIRST_ROW, layout.fixed: FIRST_ROW}
    givens = {}
    for whole in sorted(listed, key=lambda leaf: (_rank(leaf) if is_input(leaf) else (0, False), listed[leaf][0])):
        sheet = layout.inputs if is_input(whole) else layout.fixed
        cells, rows[sheet] = _placed(sheet, rows[sheet], whole)
        _, step, stale = listed[whole]
        givens[whole] = Given(whole, cells, step, stale and sheet == layout.fixed and whole.ref != UNIT_SHAPES)
    layout.givens.extend(givens.values())
    for leaf, (whole, offset) in origin.items():
        cells = givens[whole].cells
        layout.operands[leaf] = replace(
            offset, sheet=cells.sheet, row=cells.row + offset.row, column=cells.column + offset.column
        )
    return {leaf for leaf, (whole, _) in origin.items() if givens[whole].stale}


def lay_out(dossier: Dossier, outputs: Mapping[str, Output[Any]], contents: Contents, words: Language) -> Layout:
    layout = Layout(sheet_name(words.text(say("Inputs"))), sheet_name(words.text(say("Fixed values"))))
    steps: dict[str, tuple[Step, bool]] = {}
    for section, blocks in linked(dossier, outputs, contents):
        title = f"{section.number} {words.text(section.title)}"
        sheet, row = sheet_name(title), FIRST_ROW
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
