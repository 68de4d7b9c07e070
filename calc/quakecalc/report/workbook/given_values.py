"""Gives cells to the operands that no step calculates: the inputs, and the fixed values of the matrix calculation.

Each value stands in the workbook once. An operand that is one row or one element of another shares its cells.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from quakecalc.report.workbook.cells import FIRST_ROW, CellBlock, cells_within, place_value
from quakecalc.report.workbook.input_keys import key_text
from quakecalc.stages.design_effects.situation.seismic_steps import is_independent_of_action
from quakecalc.stages.modal_response.workbook_steps import UNIT_SHAPES
from quakecalc.stages.tables.national_parameters import NATIONAL_TABLE as NATIONAL
from quakecalc.working.blocks import Step, input_key
from quakecalc.working.expr import Expr, var

# What a checker is likeliest to change comes first.
_INPUT_ORDER = ("seismic", "damping", "gravity", "rsa", "checks", NATIONAL, "storeys")
_INDEX_PLACE = r"\{[mnj]\}"  # in a symbol or ref, where the number of a mode or storey goes


@dataclass(frozen=True)
class OperandUse:
    """The first use of an operand that no step calculates."""

    operand: Expr
    step: Step
    order: int  # among all such uses
    follows_action: bool  # the step is in a chapter whose values depend on the seismic action or the damping


@dataclass(frozen=True)
class GivenValue:
    """A value on the sheet of inputs or of fixed values."""

    operand: Expr
    cells: CellBlock
    step: Step  # the first that uses it
    stale: bool  # it depends on the action, but stays as it is when the action is changed in the workbook


@dataclass(frozen=True)
class GivenValues:
    """The result of `place_given_values`."""

    listed: list[GivenValue]  # in their order on the sheets
    cells: dict[Expr, CellBlock]  # of every operand, listed itself or as a part of another
    stale: set[Expr]  # the operands among them that are stale


def place_given_values(
    uses: Sequence[OperandUse], input_values: Mapping[str, Any], inputs_sheet: str, fixed_sheet: str
) -> GivenValues:
    """Return the cells of these operands on the two named sheets. `input_values` are the project's, by dotted key."""
    first_uses, parts = _find_wholes(uses, input_values)
    next_row = {inputs_sheet: FIRST_ROW, fixed_sheet: FIRST_ROW}
    listed = {}
    for whole in sorted(first_uses, key=lambda whole: (_rank(whole), first_uses[whole].order)):
        use = first_uses[whole]
        sheet = inputs_sheet if is_input(whole) else fixed_sheet
        cells, next_row[sheet] = place_value(sheet, next_row[sheet], whole)
        is_stale = (
            use.follows_action
            and not is_input(whole)
            and whole.ref != UNIT_SHAPES
            and not is_independent_of_action(whole.ref)
        )
        listed[whole] = GivenValue(operand=whole, cells=cells, step=use.step, stale=is_stale)

    found = GivenValues(listed=list(listed.values()), cells={}, stale=set())
    for operand, (whole, offset) in parts.items():
        corner = listed[whole].cells
        found.cells[operand] = replace(
            offset, sheet=corner.sheet, row=corner.row + offset.row, column=corner.column + offset.column
        )
        if listed[whole].stale:
            found.stale.add(operand)
    return found


def _find_wholes(
    uses: Sequence[OperandUse], input_values: Mapping[str, Any]
) -> tuple[dict[Expr, OperandUse], dict[Expr, tuple[Expr, CellBlock]]]:
    """Find the *wholes*: the values that are no part of a larger one.

    Returns:
        By whole, the first use of any part of it. And by operand, its whole and its cells from that one's corner.
    """
    families: dict[str, list[Expr]] = {}  # wholes whose names differ only in their numbers
    first_uses: dict[Expr, OperandUse] = {}
    parts = {}
    # The largest come first, so that a row or one element finds the array that it is part of.
    for use in sorted(uses, key=lambda use: -np.size(use.operand.data)):
        operand = _as_typed(use.operand, input_values)
        as_whole = var(operand.symbol, operand.data, operand.ref, operand.axes)
        family_name = re.sub(rf"\d+|{_INDEX_PLACE}", "#", operand.ref) + operand.symbol[:1]
        family = families.setdefault(family_name, [])
        part = _find_in_family(family, (operand, as_whole))
        if part is None:
            family.append(as_whole)
            part = (as_whole, _cells_from_corner(as_whole))
        parts[use.operand] = part
        whole, _ = part
        if whole not in first_uses or use.order < first_uses[whole].order:
            first_uses[whole] = use
    return first_uses, parts


def _find_in_family(family: Sequence[Expr], forms: Sequence[Expr]) -> tuple[Expr, CellBlock] | None:
    for whole, operand in product(family, forms):
        offset = cells_within(operand, whole, _cells_from_corner(whole))
        if offset and _has_name_of(operand, whole):
            return whole, offset
    return None


def _cells_from_corner(expr: Expr) -> CellBlock:
    """Return a value's cells as if they began at row 0 and column 0, before it has its place."""
    cells, _ = place_value("", 0, expr)
    return replace(cells, row=0, column=0)


def _has_name_of(operand: Expr, whole: Expr) -> bool:
    if not _matches(whole.ref, operand.ref):
        return False
    is_typed_once = operand.ref.startswith("input:") and not operand.ref.startswith(("input:national", "input:records"))
    if is_typed_once and operand.symbol[:1] == whole.symbol[:1]:
        return True
    return _matches(whole.symbol, operand.symbol)


def _matches(general: str, name: str) -> bool:
    """Return whether `name` is `general` with none, some or all of its indices filled in, as h_2 is h_{j}."""
    fixed_pieces = [re.escape(piece) for piece in re.split(_INDEX_PLACE, general)]
    pattern = rf"(\d+|{_INDEX_PLACE})".join(fixed_pieces)
    return bool(re.fullmatch(pattern, name))


def _as_typed(operand: Expr, input_values: Mapping[str, Any]) -> Expr:
    """Return q or the damping as one number if it was typed as one, though the report has it by direction or mode."""
    if operand.ref.startswith("input:seismic/q/"):
        q_in_y = input_values.get("seismic.q.y", operand.data)
        if q_in_y == input_values.get("seismic.q.x"):
            return var("q", operand.data, "input:seismic/q")
    if operand.ref == "input:damping":
        typed = input_values.get("damping")
        if typed is not None and np.all(operand.data == typed):
            return var("ζ", typed, operand.ref)
    return operand


def dotted_key(ref: str) -> str:
    """Return an input's key as the manifest has it, with the entries of lists counted from 1."""
    return key_text(input_key(ref))


def is_input(operand: Expr) -> bool:
    """Return whether an operand belongs on the sheet of inputs, where a checker may change it."""
    if operand.ref.startswith("input:"):
        return not operand.ref.startswith("input:records")
    return operand.ref == NATIONAL


def _rank(operand: Expr) -> tuple[int, bool]:
    """Return the key that sorts the inputs: by _INPUT_ORDER, and single values before arrays."""
    if not is_input(operand):
        return 0, False
    top_key = operand.ref.removeprefix("input:").partition("/")[0]
    position = _INPUT_ORDER.index(top_key) if top_key in _INPUT_ORDER else len(_INPUT_ORDER)
    return position, bool(operand.axes)
