"""Gives every value of the workbook its cells, and every step its formulas."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from quakecalc.report.contents import Contents, ReportChapter
from quakecalc.report.language import ReportLanguage
from quakecalc.report.report_data import ReportData
from quakecalc.report.workbook.cells import FIRST_ROW, CellBlock, cells_within, place_value
from quakecalc.report.workbook.formulas import fits, formula
from quakecalc.report.workbook.given_values import GivenValue, OperandUse, place_given_values
from quakecalc.report.workbook.linking import linked
from quakecalc.stages.graph.job import Output
from quakecalc.working.blocks import Heading, Step
from quakecalc.working.expr import Expr, operands
from quakecalc.working.message import say

LARGEST_GRID = 10_000  # cells; a step with more is left out, and one with such an operand is given as values
_LONGEST_SHEET_NAME = 31  # Excel's limit
# In these chapters, a value from the matrix calculation depends on the seismic action or the damping.
_CHAPTERS_FOLLOWING_ACTION = ("rsa", "time_history", "checks", "design_effects", "pushover", "resistance")


@dataclass(frozen=True)
class WorkbookLayout:
    """Where everything stands in the workbook. `lay_out` fills it."""

    inputs: str  # the name of the sheet of inputs
    fixed: str  # the name of the sheet of values from the matrix calculation
    chapters: dict[str, list[tuple[int, Step | Heading]]] = field(default_factory=dict)  # by sheet, with their rows
    titles: dict[str, str] = field(default_factory=dict)  # by sheet, in full, since a sheet's name is cut short
    steps: dict[str, CellBlock] = field(default_factory=dict)  # by id
    given_values: list[GivenValue] = field(default_factory=list)
    operands: dict[Expr, CellBlock] = field(default_factory=dict)
    formulas: dict[str, list[str]] = field(default_factory=dict)  # by id, row by row; none for a step given as values
    stale: dict[str, str] = field(default_factory=dict)  # by id, the symbol that keeps it from following the inputs


@dataclass(frozen=True)
class _PlacedStep:
    step: Step
    follows_action: bool
    operands: list[Expr] | None  # each once; None if one of them is too large for the workbook


def sheet_name(text: str) -> str:
    """Return a text as Excel allows it for the name of a sheet."""
    return re.sub(r"[\[\]:*?/\\]", " ", text)[:_LONGEST_SHEET_NAME].strip(" '")


def lay_out(
    report_data: ReportData, outputs: Mapping[str, Output[Any]], contents: Contents, words: ReportLanguage
) -> WorkbookLayout:
    """Return the cells and formulas of the whole workbook. `outputs` are the jobs', by key."""
    layout = WorkbookLayout(
        inputs=sheet_name(words.text(say("Inputs"))), fixed=sheet_name(words.text(say("Fixed values")))
    )
    steps: dict[str, _PlacedStep] = {}
    for chapter, blocks in linked(report_data, outputs, contents):
        steps |= _place_chapter(layout, chapter, blocks, words)

    other_operands = _link_operands_to_steps(layout, steps)
    calculated_operands = set(layout.operands)
    given = place_given_values(other_operands, report_data.values, layout.inputs, layout.fixed)
    layout.given_values.extend(given.listed)
    layout.operands.update(given.cells)

    for id, placed in steps.items():
        if placed.operands is not None:
            formulas = _formulas(placed.step, layout)
            if all(fits(text) for text in formulas):
                layout.formulas[id] = formulas
        stale_symbol = _stale_symbol(placed, layout, given.stale, calculated_operands)
        if stale_symbol:
            layout.stale[id] = stale_symbol
    return layout


def _place_chapter(
    layout: WorkbookLayout, chapter: ReportChapter, blocks: Sequence[Step | Heading], words: ReportLanguage
) -> dict[str, _PlacedStep]:
    """Give a chapter its sheet, and return by id those of its steps that get cells."""
    title = f"{chapter.number} {words.text(chapter.title)}"
    sheet = sheet_name(title)
    layout.titles[sheet] = title
    layout.chapters[sheet] = []
    placed = {}
    row = FIRST_ROW
    for block in blocks:
        layout.chapters[sheet].append((row, block))
        if isinstance(block, Step) and np.size(block.expr.value) <= LARGEST_GRID:
            layout.steps[block.id], row = place_value(sheet, row, block.expr)
            follows_action = chapter.name in _CHAPTERS_FOLLOWING_ACTION
            placed[block.id] = _PlacedStep(
                step=block, follows_action=follows_action, operands=_operands_if_small(block)
            )
        else:
            row += 1
    return placed


def _operands_if_small(step: Step) -> list[Expr] | None:
    distinct = list(dict.fromkeys(operands(step.expr)))
    if any(np.size(operand.data) > LARGEST_GRID for operand in distinct):
        return None
    return distinct


def _link_operands_to_steps(layout: WorkbookLayout, steps: Mapping[str, _PlacedStep]) -> list[OperandUse]:
    """Give each operand that a step calculates that step's cells. Return the first use of every other operand."""
    others: dict[Expr, OperandUse] = {}
    for id, placed in steps.items():
        for operand in placed.operands or ():
            cells = None
            if operand.ref in steps and operand.ref != id:
                cells = cells_within(operand, steps[operand.ref].step.expr, layout.steps[operand.ref])
            if cells:
                layout.operands[operand] = cells
            elif operand not in others:
                others[operand] = OperandUse(
                    operand=operand, step=placed.step, order=len(others), follows_action=placed.follows_action
                )
    return list(others.values())


def _formulas(step: Step, layout: WorkbookLayout) -> list[str]:
    formula_at = formula(step.expr, layout.steps[step.id].sheet, layout.operands.__getitem__)
    elements = np.ndindex(np.shape(step.expr.value))
    return [formula_at(dict(zip(step.expr.axes, element, strict=True))) for element in elements]


def _stale_symbol(
    placed: _PlacedStep, layout: WorkbookLayout, stale_operands: set[Expr], calculated_operands: set[Expr]
) -> str:
    """Return the symbol of a fixed value that keeps a step from following a change of the inputs, or ""."""
    if placed.follows_action and placed.step.id not in layout.formulas:
        return placed.step.symbol
    for operand in placed.operands or ():
        if operand in stale_operands:
            return operand.symbol
        if operand in calculated_operands and operand.ref in layout.stale:
            return layout.stale[operand.ref]
    return ""
