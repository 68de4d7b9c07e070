"""Whether enough modes are used, and whether they are far enough apart for SRSS."""

import math
from dataclasses import asdict

import numpy as np

from quakecalc.ec8.modal import close_pairs
from quakecalc.project.schema.analyses import Rsa
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.shared.labels import RESPONSE_CHECKS, in_direction
from quakecalc.working.blocks import Notice, Verdict
from quakecalc.working.expr import leading, total, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


def _sufficiency(sheet: Sheet, model: Model, modes: Eigen, count: int, d: str, to_code: bool) -> dict[str, object]:
    found = modes.sufficiency(d, count)
    used = leading(modes.effective_mass[d], count)
    summed = total(used, "n")
    whole = var(model.named("m_sum", d), model.system.free_mass(d), f"modes.sum.{d}")
    text = say("Share of the mass in {direction} that these modes carry.", direction=d)
    share = sheet.step(f"rsa.{d}.share", text, model.named("μ", d), 100 * summed / whole, "%", "4.3.3.3.1(3)")
    remark = say(
        "Effective mass {share} %: {first}. Largest mode left out {left} %: {second}.",
        share=share.value,
        first=say("reaches 90 %") if found.reaches_90 else say("below 90 %"),
        left=round(100 * found.largest_left_out, 2),
        second=say("none above 5 %") if found.includes_all_above_5 else say("above 5 %"),
    )
    sheet.paragraph(remark)
    if model.system.layout.spatial and not (found.reaches_90 or found.includes_all_above_5):
        values = {"least": 3 * modes.storeys**0.5, "period": float(modes.period.value[count - 1])}
        sheet.paragraph(
            say(
                "Failing both, 4.3.3.3.1(5) asks for at least {least} modes, the last no longer than 0.20 s. The "
                "last here is {period} s.",
                **values,
            )
        )
    if not found.enough:
        sheet.add(
            Notice(
                say(
                    "Too few modes are used in {direction}: they carry {share} % of the mass. The forces may be "
                    "too low.",
                    direction=d,
                    share=share.value,
                ),
                (f"modes.{d}", *RESPONSE_CHECKS),
            )
        )
    if to_code:
        text = in_direction(say("Enough modes (4.3.3.3.1)"), d, model.directions)
        sheet.add(Verdict(f"modes.{d}", text, "pass" if found.enough else "fail", remark, share.ref))
    return asdict(found) | {"enough": found.enough}


def check_modes(sheet: Sheet, model: Model, modes: Eigen, count: int, options: Rsa, to_code: bool) -> dict[str, object]:
    sheet.heading(say("Modes used"))
    sheet.paragraph(
        say("The analysis uses {used} of the model's {count} modes.", used=count, count=len(model.system.dynamic))
    )
    periods, results = modes.period.value, dict[str, object](used=count)
    for d in model.directions:
        with sheet.direction(d):
            results[d] = _sufficiency(sheet, model, modes, count, d, to_code)
    if count < modes.count and periods[count] > 0.999 * periods[count - 1]:
        text = say("Mode {mode} is used but the next, of the same period, is not. Use both.", mode=count)
        sheet.add(Notice(text, ("modes", *RESPONSE_CHECKS)))
    close = close_pairs(periods[:count], np.max(list(modes.mass_ratio.values()), axis=0)[:count])
    if close:
        first, second = close[0]
        values = {"first": first + 1, "second": second + 1, "a": float(periods[first]), "b": float(periods[second])}
        fact = say("Modes {first} and {second} have periods within 10 % of each other ({a} s and {b} s).", **values)
        if options.combination == "srss":
            text = say("SRSS is not permitted here (4.3.3.3.2) and can be badly wrong: use CQC. {fact}", fact=fact)
            sheet.add(Notice(text, ("combination", *RESPONSE_CHECKS), math.inf))
            if to_code:
                sheet.add(Verdict("combination", say("Use of SRSS (4.3.3.3.2)"), "note", fact, "periods"))
        else:
            sheet.paragraph(say("{fact} SRSS would not be permitted (4.3.3.3.2).", fact=fact))
    else:
        sheet.paragraph(
            say(
                "No two modes that carry mass have periods within 10 % of each other, so SRSS is permitted (4.3.3.3.2)."
            )
        )
    return {**results, "close": [[first + 1, second + 1] for first, second in close]}
