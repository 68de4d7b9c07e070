"""Forces on non-structural elements, 4.3.5.2."""

from collections.abc import Mapping, Sequence
from typing import Any

from quakecalc.ec8 import checks as clauses
from quakecalc.project.schema.analyses import Element
from quakecalc.stages.action import Action
from quakecalc.stages.lateral_force import Lateral
from quakecalc.stages.model import Model
from quakecalc.stages.shared.superstructure import floor_levels
from quakecalc.working.blocks import Verdict, input_ref
from quakecalc.working.expr import var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


def elements(
    sheet: Sheet, model: Model, listed: Sequence[Element], site: Action, lateral: Mapping[str, Lateral]
) -> list[dict[str, Any]]:
    if not listed:
        return []
    sheet.heading(say("Forces on non-structural elements"))
    if site.shape is None:
        remark = say("Their forces need the soil factor, which this ground type lacks.")
        sheet.paragraph(remark)
        sheet.add(Verdict("elements", say("Forces on non-structural elements"), "not checked", remark))
        return []
    alpha, H = (
        var("α", site.ag.value / model.gravity.value, "site.alpha"),
        var("H", floor_levels(model)[-1], "lateral.height"),
    )
    if site.shape.ag.value != site.ag.value:  # amplified by the topography
        alpha = site.shape.ag / model.gravity
    results = []
    for i, element in enumerate(listed):
        z, Ta, weight, importance, q = (
            var(symbol, getattr(element, key), input_ref("checks", "elements", i, key))
            for symbol, key in (("z", "z"), ("T_a", "period"), ("W_a", "weight"), ("γ_a", "importance"), ("q_a", "q"))
        )
        forms = {
            d: clauses.element_coefficient(alpha, site.shape.S, z, H, Ta, found.period) for d, found in lateral.items()
        }
        d = max(forms, key=lambda direction: forms[direction].value)
        text = say("Seismic coefficient of {name}; the action in {direction} governs.", name=element.name, direction=d)
        Sa = sheet.step(f"element.{i + 1}.sa", text, "S_a", forms[d], "", say("4.3.5.2, eq. 4.25"))
        text = say("Horizontal force on {name}, for the design of its fixings.", name=element.name)
        force = sheet.step(
            f"element.{i + 1}.force",
            text,
            "F_a",
            clauses.element_force(Sa, weight, importance, q),
            "kN",
            say("4.3.5.2, eq. 4.24"),
        )
        results.append({"name": element.name, "sa": Sa.value, "force": force.value})
    return results
