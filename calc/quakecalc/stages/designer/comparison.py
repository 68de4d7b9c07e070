"""Writes the table of the designer's values and ours, and the verdict `designer.results`."""

from collections.abc import Sequence
from typing import Any

from quakecalc.ec8.model import within
from quakecalc.project.schema.designer import Designer
from quakecalc.stages.designer.compared_values import ComparedValue
from quakecalc.stages.graph.verdicts import judged
from quakecalc.working.blocks import Column, Verdict, input_ref
from quakecalc.working.expr import var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

_VERDICT_ID = "designer.results"
_VERDICT_TITLE = say("Agreement with the designer's model")


def write_comparison(sheet: Sheet, designer: Designer, values: Sequence[ComparedValue]) -> dict[str, Any]:
    """Write the comparison and its verdict, and return the compared values for results.json."""
    sheet.heading(say("Comparison of results"))
    if not values:
        remark = say("The designer's results are not given. Enter them under the key designer in the project file.")
        sheet.paragraph(remark)
        sheet.add(Verdict(id=_VERDICT_ID, text=_VERDICT_TITLE, status="not checked", remark=remark))
        return {}

    introduction = say(
        "The designer's values come from {program}. Each difference is the value of this calculation minus the "
        "designer's value, as a percentage of the designer's value. Agreement shows that two programs solve the model "
        "alike, not that the model is correct.",
        program=designer.program or say("the designer's program"),
    )
    sheet.paragraph(introduction)
    _write_table(sheet, values, designer.tolerance)
    _write_verdict(sheet, values, designer.tolerance)
    return {value.result_key: _as_result(value) for value in values}


def _write_table(sheet: Sheet, values: Sequence[ComparedValue], tolerance: float) -> None:
    sheet.table(
        "designer",
        say(
            "Comparison with the designer's results, with a tolerance of {tolerance} %",
            tolerance=round(100 * tolerance, 6),
        ),
        Column(say("Quantity"), [value.label for value in values]),
        Column(say("Unit"), [value.unit for value in values]),
        Column(say("Designer"), [value.theirs for value in values], mixed=True),
        Column(say("This calculation"), [value.our_value for value in values], mixed=True),
        Column(say("Difference"), [round(100 * value.difference, 2) for value in values], "%"),
        Column(say("Result"), [_outcome(value, tolerance) for value in values]),
        uses=[input_ref("designer"), "periods"],
    )


def _outcome(value: ComparedValue, tolerance: float) -> Message:
    if value.ours is None:
        return say("not checked")
    if within(abs(value.difference), tolerance):
        return say("pass")
    return say("FAIL")


def _write_verdict(sheet: Sheet, values: Sequence[ComparedValue], tolerance: float) -> None:
    """Judge the largest difference. The verdict cannot pass while we have no value for one of the designer's."""
    compared = [value for value in values if value.ours is not None]
    incomplete = say("This calculation has no counterpart for some of the designer's values.")
    if not compared:
        sheet.add(Verdict(id=_VERDICT_ID, text=_VERDICT_TITLE, status="not checked", remark=incomplete, ref="designer"))
        return

    worst = max(compared, key=lambda value: abs(value.difference))
    assert worst.ours is not None
    theirs = var("E_des", worst.theirs, input_ref("designer", *worst.key))
    step = sheet.step(
        "designer.difference",
        say("Largest difference from the designer's results: {what}.", what=worst.label),
        symbol="Δ",
        expr=100 * (worst.ours - theirs) / theirs,
        unit="%",
        clause=say("comparison"),
    )

    remark = say(
        "{what} differs by {difference} % against a tolerance of {tolerance} %.",
        what=worst.label,
        difference=round(100 * worst.difference, 2),
        tolerance=round(100 * tolerance, 6),
    )
    utilisation = abs(worst.difference) / tolerance
    reason_not_to_pass = incomplete if len(compared) < len(values) else None
    status, remark = judged(within(utilisation, 1), remark, reason_not_to_pass)
    verdict = Verdict(
        id=_VERDICT_ID,
        text=_VERDICT_TITLE,
        status=status,
        remark=remark,
        ref=step.ref,
        utilisation=utilisation,
    )
    sheet.add(verdict)


def _as_result(value: ComparedValue) -> dict[str, float]:
    if value.ours is None:
        return {"theirs": value.theirs}
    return {"theirs": value.theirs, "ours": value.our_value, "difference": value.difference}
