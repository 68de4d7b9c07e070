"""What the workbook says of a given value: its meaning, its unit and its source. An operand carries none of them."""

import re

from quakecalc.report.contents import Contents
from quakecalc.report.language import ReportLanguage
from quakecalc.report.workbook.given_values import GivenValue, dotted_key, is_input
from quakecalc.stages.modal_response.workbook_steps import UNIT_SHAPES
from quakecalc.stages.tables.national_parameters import NATIONAL_TABLE as NATIONAL
from quakecalc.working.blocks import Array, NationalValue, Step, Table
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message, notation, say

# By the last part of an input's key.
_INPUT_UNITS = {
    "height": "m",
    "b": "m",
    "h": "m",
    "mass": "t",
    "area": "m²",
    "permanent": "kN/m²",
    "imposed": "kN/m²",
}


def step_text(step: Step, words: ReportLanguage) -> str:
    """Return a step's sentence as it reads for every mode n and storey j."""
    letters = {axis: axis for axis in step.expr.axes}
    return words.text(step.text, **letters)


def meaning_and_unit(given: GivenValue, contents: Contents, words: ReportLanguage) -> tuple[Message | str, str]:
    """Return the sentence that describes a given value, and its unit."""
    operand = given.operand
    if given.step.expr.op == "var":  # the step only states this value
        return step_text(given.step, words), given.step.unit
    if operand.ref == UNIT_SHAPES:
        if "n" in operand.axes:
            return say("Response to a mass-normalised shape."), ""
        return say("Response per unit torque."), ""
    if re.fullmatch("(raw-)?shapes(-[xy])?", operand.ref) and operand.axes == "nj":
        return say("Mode shapes, one per row."), "" if operand.ref == "raw-shapes" else "1/√t"
    place = contents.places.get(operand.ref)
    if place and isinstance(place.block, Array):
        return place.block.text, place.block.units

    unit = _input_unit(operand, contents)
    if operand.ref == "input:damping":
        return say("Damping ratio."), ""
    if operand.ref.endswith("{j}/height"):
        return say("Height of storey {j}.", j="j"), unit
    if given.step.expr.op == "stack" and operand.symbol.startswith("m_"):
        return say("Mass of floor {j}.", j=operand.symbol.removeprefix("m_")), unit
    return say("Used in: {step}", step=step_text(given.step, words)), unit


def _input_unit(operand: Expr, contents: Contents) -> str:
    if operand.ref == NATIONAL:
        units = (value.unit for value in contents.every(NationalValue) if value.symbol == operand.symbol)
        return next(units, "")
    if is_input(operand):
        return _INPUT_UNITS.get(operand.ref.rpartition("/")[2], "")
    return ""


def source(operand: Expr, contents: Contents, project_file: str) -> Message | str:
    """Return where a checker finds a given value: a key of the project file, a step, a table or a file."""
    if operand.ref.startswith("input:"):
        return notation("{file}: {key}", file=project_file, key=dotted_key(operand.ref))
    place = contents.place(operand.ref)
    if place is None:
        return say("The matrix calculation")
    if not isinstance(place.block, Table):
        return say("Step {number}", number=place.number)
    if place.number:
        return say("Table {number}", number=place.number)
    return f"tables/{place.file}.csv"
