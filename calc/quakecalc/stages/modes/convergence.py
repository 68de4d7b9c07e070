"""The longest periods beside those of a second mesh."""

from typing import Any

import numpy as np

from quakecalc.stages.model import Model, SecondMesh
from quakecalc.stages.shared.labels import RESPONSE_CHECKS, mode_column
from quakecalc.working.blocks import Assumption, Column, Notice, input_ref
from quakecalc.working.expr import Expr, leading, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column

MOST_CHANGE = 3.0  # %


def compare_meshes(sheet: Sheet, model: Model, period: Expr, second: SecondMesh | None) -> dict[str, Any]:
    if not (first := model.skeleton.shells if model.skeleton else None):
        return {}
    if not second:
        sheet.add(Assumption(say("The mesh is not compared with a second one: mesh_check is off.")))
        return {}
    size, elements, periods = second.size, second.elements, second.periods[: period.size("n")]
    sheet.heading(say("The periods on a second mesh"))
    text = say(
        "The model is meshed again with edges of up to {size} m in place of {first} m, which gives {elements} elements "
        "in place of {before}.",
        size=size, first=first.size, elements=elements, before=first.elements,
    )  # fmt: skip
    sheet.paragraph(text)
    T, other = leading(period, len(periods)), var("T_2nd,{n}", periods, "second-mesh", "n")
    worst = int(np.abs(periods / T.value - 1).argmax())
    text = say("Change in the period of mode {n}.")
    change = sheet.step("mesh.change", text, "ΔT_{n}", 100 * (other - T) / T, "%", shown=[worst])
    columns = column(T, "s"), Column(say("Second mesh"), periods, "s"), column(change, "%")
    caption = say("The longest periods on both meshes")
    sheet.table("second-mesh", caption, mode_column(len(periods)), *columns, uses=[input_ref("structure")])
    if elements == first.elements:
        sheet.add(
            Notice(
                say(
                    "The second mesh is the same as the first, so it shows nothing. Give structure.mesh a smaller size."
                )
            )
        )
    if (largest := float(abs(change.value[worst]))) > MOST_CHANGE:
        text = say(
            "On a second mesh the period of mode {mode} changes by {change} %, more than 3 %. Give structure.mesh a "
            "size below {size} m.",
            mode=worst + 1, change=round(largest, 1), size=first.size,
        )  # fmt: skip
        sheet.add(Notice(text, RESPONSE_CHECKS, (1 + largest / 100) ** 2))
    return {"mesh": {"second": {"size": size, "elements": elements, "period": periods, "change": change.value / 100}}}
