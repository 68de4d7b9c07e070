"""Whether the lateral force method is permitted: a short period and regularity in elevation. EN 1998-1 4.3.3.2.1."""

from collections.abc import Mapping

from quakecalc.ec8 import lateral as clauses
from quakecalc.ec8.model import within
from quakecalc.stages.action import Spectrum
from quakecalc.stages.tables.labels import in_direction
from quakecalc.working.blocks import Status, Verdict
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


def work_conditions(
    sheet: Sheet, direction: str, periods: Mapping[str, Expr], spectrum: Spectrum, regular_in_elevation: bool | None
) -> bool:
    """Write the verdict for one direction.

    Args:
        sheet: Where the working goes.
        direction: "x" or "y".
        periods: By direction, T1 in s. The method needs both to be short.
        spectrum: Gives TC, unless the ground type has none.
        regular_in_elevation: None if that is not known.

    Returns:
        Whether this direction's period is short enough, in a building that is not known to be irregular.
    """
    period = periods[direction]
    if spectrum.shape:
        step_id = f"lateral.{direction}"
        text = say("Longest period for which the method is permitted.")
        formula = clauses.period_limit(spectrum.shape.TC)
        limit = sheet.step(f"{step_id}.limit", text, "T_lim", formula, "s", say("4.3.3.2.1, eq. 4.4"))
        text = say("Ratio of the fundamental period in {direction} to the limit.", direction=direction)
        symbol = f"U_T,{direction}" if len(periods) > 1 else "U_T"
        ratio = sheet.step(f"{step_id}.utilisation", text, symbol, period / limit, "", "4.3.3.2.1(2)")
        is_short = within(period.value, limit.value)
        status, remark = _judge(direction, periods, limit.value, regular_in_elevation)
        utilisation = None if status == "note" else ratio.value
        ref = ratio.ref
    else:
        is_short = False
        status = "not checked"
        remark = say("The period limit needs $T_C$, which the standard does not define for this ground type.")
        utilisation = None
        ref = period.ref
    sheet.paragraph(remark)
    title = in_direction(say("Use of the lateral force method (4.3.3.2.1)"), direction, list(periods))
    verdict_id = f"lateral_force.{direction}"
    sheet.add(Verdict(verdict_id, title, status, remark, ref, utilisation=utilisation, about_method=True))
    return is_short and regular_in_elevation is not False


def _judge(
    direction: str, periods: Mapping[str, Expr], limit: float, regular_in_elevation: bool | None
) -> tuple[Status, Message]:
    """Return the verdict's status and remark. A method that is not permitted is a note: no check rests on it."""
    for other in (direction, *periods):
        if not within(periods[other].value, limit):
            remark = say(
                "Not permitted: the period in {axis} is too long, {period} s against a limit of {limit} s. Modal "
                "analysis governs.",
                axis=other,
                period=float(periods[other].value),
                limit=float(limit),
            )
            return "note", remark
    if regular_in_elevation is False:
        return "note", say("Not permitted: the building is not regular in elevation. Modal analysis governs.")

    values = {"period": float(periods[direction].value), "limit": float(limit)}
    if regular_in_elevation is None:
        remark = say(
            "The period of {period} s is within the limit of {limit} s, but regularity in elevation is not declared.",
            **values,
        )
        return "not checked", remark
    remark = say(
        "The period of {period} s is within the limit of {limit} s, and the building is declared regular in elevation.",
        **values,
    )
    return "pass", remark
