"""The horizontal forces on non-structural elements, in kN. 4.3.5.2."""

from collections.abc import Mapping, Sequence
from typing import Any

from quakecalc.ec8 import checks as clauses
from quakecalc.project.schema.analyses import Element
from quakecalc.stages.action import SeismicAction
from quakecalc.stages.building.superstructure import floor_levels
from quakecalc.stages.lateral_force import LateralForceResult
from quakecalc.stages.model import StructuralModel
from quakecalc.working.blocks import Verdict, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


def write_element_forces(
    sheet: Sheet,
    model: StructuralModel,
    elements: Sequence[Element],
    site: SeismicAction,
    lateral: Mapping[str, LateralForceResult],
) -> list[dict[str, Any]]:
    """Write and return each element's seismic coefficient and force. `lateral` gives T1 in each direction."""
    if not elements:
        return []
    title = say("Forces on non-structural elements")
    sheet.heading(title)
    if site.shape is None:
        remark = say(
            "The forces on non-structural elements are not calculated: the standard gives no soil factor for this "
            "ground type."
        )
        sheet.paragraph(remark)
        sheet.add(Verdict("elements", title, "not checked", remark))
        return []
    alpha = var("α", site.ag.value / model.g.value, "site.alpha")
    if site.shape.ag.value != site.ag.value:  # amplified by the topography
        alpha = site.shape.ag / model.g
    H = var("H", floor_levels(model)[-1], "lateral.height")

    results = []
    for index, element in enumerate(elements):
        z = _operand("z", element, index, "z")
        Ta = _operand("T_a", element, index, "period")
        coefficients = {}
        for d, method in lateral.items():
            coefficients[d] = clauses.element_coefficient(alpha, site.shape.S, z, H, Ta, T1=method.period)
        results.append(_write_force(sheet, element, index, coefficients))
    return results


def _write_force(sheet: Sheet, element: Element, index: int, coefficients: Mapping[str, Expr]) -> dict[str, Any]:
    """Work one element's force, from the direction whose coefficient Sa is larger."""
    id = f"element.{index + 1}"
    sheet.heading(element.name, minor=True)
    d = max(coefficients, key=lambda direction: coefficients[direction].value)
    text = say("Seismic coefficient of {name}; the action in {direction} governs.", name=element.name, direction=d)
    Sa = sheet.step(f"{id}.sa", text, "S_a", coefficients[d], "", say("4.3.5.2, eq. 4.25"))

    formula = clauses.element_force(
        coefficient=Sa,
        weight=_operand("W_a", element, index, "weight"),
        importance=_operand("γ_a", element, index, "importance"),
        q=_operand("q_a", element, index, "q"),
    )
    text = say("Horizontal force on {name}, for the design of the element's fixings.", name=element.name)
    force = sheet.step(f"{id}.force", text, "F_a", formula, "kN", say("4.3.5.2, eq. 4.24"))
    return {"name": element.name, "sa": Sa.value, "force": force.value}


def _operand(symbol: str, element: Element, index: int, key: str) -> Expr:
    """Return one key of an element as an operand that points at its line in the project file."""
    return var(symbol, getattr(element, key), input_ref("checks", "elements", index, key))
