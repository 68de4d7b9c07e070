"""Whether enough modes are used (EN 1998-1 4.3.3.3.1), and whether they are far enough apart for SRSS (4.3.3.3.2).

Periods are in s. The report gives the effective modal masses in % of the mass.
"""

import math
from dataclasses import asdict

import numpy as np

from quakecalc.ec8.modal import close_pairs
from quakecalc.project.schema.analyses import Rsa
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.tables.labels import RESPONSE_CHECKS, in_direction
from quakecalc.working.blocks import Notice, Status, Verdict
from quakecalc.working.expr import leading, total, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

SAME_PERIOD = 0.999  # the ratio of two periods above which the modes are taken as a pair, as in a symmetric building


def check_modes(
    sheet: Sheet, model: StructuralModel, modes: ModalProperties, count: int, options: Rsa, with_verdicts: bool
) -> dict[str, object]:
    """Write the checks on the first `count` modes, and return their part of results.json."""
    sheet.heading(say("Modes taken into account"))
    text = say(
        "The analysis uses {used} of the model's {count} modes.", used=count, count=len(model.system.dynamic_dofs)
    )
    sheet.paragraph(text)
    results: dict[str, object] = {"used": count}
    for direction in model.directions:
        with sheet.direction(direction):
            results[direction] = _check_effective_mass(sheet, model, modes, count, direction, with_verdicts)

    periods = modes.period.value
    if count < modes.count and periods[count] > SAME_PERIOD * periods[count - 1]:
        text = say(
            "Mode {mode} is used, but the next mode, which has the same period, is not. The forces may be too low. "
            "Increase rsa.modes to include both.",
            mode=count,
        )
        sheet.add(Notice(text, ("modes", *RESPONSE_CHECKS)))

    close = _check_close_modes(sheet, modes, count, options.combination, with_verdicts)
    results["close"] = [[first + 1, second + 1] for first, second in close]
    return results


def _check_effective_mass(
    sheet: Sheet, model: StructuralModel, modes: ModalProperties, count: int, direction: str, with_verdict: bool
) -> dict[str, object]:
    """Write whether the modes used carry enough of the mass in one direction, and return the results."""
    sufficiency = modes.sufficiency(direction, count)
    mass_in_modes = total(leading(modes.effective_mass[direction], count), "n")
    total_mass = var(
        model.symbol_in_direction("m_sum", direction), model.system.free_mass(direction), f"modes.sum.{direction}"
    )
    text = say(
        "Sum of the effective modal masses in {direction}, as a percentage of the total mass.", direction=direction
    )
    formula = 100 * mass_in_modes / total_mass
    share = sheet.step(
        f"rsa.{direction}.share", text, model.symbol_in_direction("μ", direction), formula, "%", "4.3.3.3.1(3)"
    )

    remark = say(
        "The effective modal masses sum to {share} % ({first}). The largest omitted mode has {left} % ({second}).",
        share=share.value,
        first=say("at least 90 %") if sufficiency.reaches_90 else say("below 90 %"),
        left=round(100 * sufficiency.largest_left_out, 2),
        second=say("not above 5 %") if sufficiency.includes_all_above_5 else say("above 5 %"),
    )
    sheet.paragraph(remark)
    if model.system.layout.spatial and not (sufficiency.reaches_90 or sufficiency.includes_all_above_5):
        text = say(
            "Neither criterion is met, so 4.3.3.3.1(5) requires at least {least} modes, and a period of at most 0.20 "
            "s for the last mode. The last mode used has a period of {period} s.",
            least=3 * modes.storeys**0.5,
            period=float(modes.period.value[count - 1]),
        )
        sheet.paragraph(text)

    status: Status = "pass"
    if not sufficiency.enough:
        status = "fail"
        text = say(
            "Too few modes are used in {direction}: their effective masses sum to {share} % of the total mass. The "
            "forces may be too low. Increase rsa.modes.",
            direction=direction,
            share=share.value,
        )
        sheet.add(Notice(text, (f"modes.{direction}", *RESPONSE_CHECKS)))
    if with_verdict:
        title = in_direction(say("Sum of effective modal masses (4.3.3.3.1)"), direction, model.directions)
        sheet.add(Verdict(id=f"modes.{direction}", text=title, status=status, remark=remark, ref=share.ref))
    return asdict(sufficiency) | {"enough": sufficiency.enough}


def _check_close_modes(
    sheet: Sheet, modes: ModalProperties, count: int, rule: str, with_verdict: bool
) -> list[tuple[int, int]]:
    """Write whether SRSS is permitted. Return the pairs of modes, from 0, whose periods are too close for it."""
    periods = modes.period.value
    mass_ratios = np.max(list(modes.mass_ratio.values()), axis=0)  # in whichever direction is larger
    close = close_pairs(periods[:count], mass_ratios[:count])
    if not close:
        text = say(
            "No two modes with significant effective mass have periods within 10 % of each other, so SRSS is "
            "permitted (4.3.3.3.2)."
        )
        sheet.paragraph(text)
        return close

    first, second = close[0]
    fact = say(
        "Modes {first} and {second} have periods within 10 % of each other ({a} s and {b} s).",
        first=first + 1,
        second=second + 1,
        a=float(periods[first]),
        b=float(periods[second]),
    )
    if rule != "srss":
        sheet.paragraph(say("{fact} SRSS would not be permitted (4.3.3.3.2).", fact=fact))
        return close

    text = say("SRSS is not permitted here (4.3.3.3.2) and can be badly wrong: use CQC. {fact}", fact=fact)
    sheet.add(Notice(text, ("combination", *RESPONSE_CHECKS), understates=math.inf))
    if with_verdict:
        title = say("Use of SRSS (4.3.3.3.2)")
        sheet.add(Verdict(id="combination", text=title, status="note", remark=fact, ref="periods", about_method=True))
    return close
