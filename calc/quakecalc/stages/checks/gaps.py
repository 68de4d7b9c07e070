"""The checks that a project asks for by listing things: gaps, non-structural elements, and drifts under record sets."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.ec8.model import within
from quakecalc.project.schema.analyses import Element, Gap
from quakecalc.stages.action.site import Action
from quakecalc.stages.lateral_force.method import Lateral
from quakecalc.stages.rsa.analysis import Modal
from quakecalc.stages.rsa.design import design_formula
from quakecalc.stages.shared.analysis_model import Model, in_direction, storey_column
from quakecalc.stages.time_history.set_response import SetResponse
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Status, Verdict, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column


def judged(passed: bool, remark: Message, doubt: Message | None) -> tuple[Status, Message]:
    """An analysis that may understate the demand can fail a check, but cannot pass it."""
    if passed and doubt:
        return "not checked", say("{remark} {doubt}", remark=remark, doubt=doubt)
    return "pass" if passed else "fail", remark


def gaps(
    sheet: Sheet, model: Model, listed: Sequence[Gap], rsa: Modal, real: Response, doubt: Message | None
) -> list[dict[str, Any]]:
    sheet.heading(say("Seismic gap"))
    largest = {}
    for d in model.directions:
        text = say(
            "Largest design displacement in {direction} of any point of a floor: the least distance to the property "
            "line.",
            direction=d,
        )
        centre, points = real[f"u{d}"].max(), real[f"node_u{d}"]
        formula = var("d_s", centre, f"checks.{d}.displacement")
        if points.max() > centre * (1 + 1e-9):
            row = real.layout.rows[f"node_u{d}"].start + int(points.argmax())
            what = say("Displacement in {direction} of the node that moves most", direction=d)
            formula = design_formula(sheet, f"gap-{d}", what, rsa.design, row, "m", rsa.q, rsa.elastic)
        largest[d] = sheet.step(
            f"gap.{d}", text, model.named("d_s,max", d), formula, "m", "4.4.2.7(2)", agrees=max(centre, points.max())
        )
    if not listed:
        remark = say(
            "No gap is described. The property line must be at least {distance} m away.",
            distance=max(ds.value for ds in largest.values()),
        )
        sheet.add(Verdict("gap", say("Seismic gap (4.4.2.7)"), "not checked", remark, "gap.x"))
    results = []
    for i, gap in enumerate(listed):
        source, name = partial(input_ref, "checks", "gaps", i), gap.name or str(i + 1)
        neighbour = None if gap.neighbour is None else var("d_s,adj", gap.neighbour, source("neighbour"))
        formula = clauses.gap(largest[gap.direction], neighbour, gap.floors_level)
        text = say("Required width of gap “{name}”, to the property line.", name=name)
        if gap.floors_level:
            text = say(
                "Required width of gap “{name}”, reduced since the neighbour's floors are level with these.", name=name
            )
        elif neighbour:
            text = say(
                "Required width of gap “{name}”, not reduced since the neighbour's floors are not declared level.",
                name=name,
            )
        needed = sheet.step(f"gap.{i + 1}.needed", text, "Δ_min", formula, "m", "4.4.2.7")
        status: Status = "not checked"
        remark, use = say("It needs {needed} m; its width is not given.", needed=needed.value), None
        if gap.width is not None:
            remark = say("It needs {needed} m and has {width} m.", needed=needed.value, width=gap.width)
            status, remark = judged(within(needed.value, gap.width), remark, doubt)
            if gap.width:
                formula = needed / var("Δ", gap.width, source("width"))
                use = sheet.step(
                    f"gap.{i + 1}.utilisation", say("Utilisation of the gap."), "U", formula, "", "4.4.2.7"
                ).value
        sheet.add(
            Verdict(
                f"gap.{i + 1}",
                say("Seismic gap “{name}” (4.4.2.7)", name=name),
                status,
                remark,
                needed.ref,
                utilisation=use,
            )
        )
        results.append({"name": name, "required": needed.value, "width": gap.width})
    return results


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
    alpha, H = var("α", site.ag.value / model.gravity.value, "site.alpha"), var("H", model.height, "lateral.height")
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


def set_drifts(
    sheet: Sheet, model: Model, d: str, name: str, found: SetResponse, nu: Expr, limit: Expr, spectral: Vector
) -> dict[str, Any]:
    title = in_direction(say("Damage limitation under the records of case {name}", name=name), d, model.directions)
    sheet.heading(title)
    text = say(
        "Records are at the elastic level: their drifts are real ones and are not multiplied by $q$, while their "
        "forces are about $q$ times the design forces. They include no accidental torsion."
    )
    sheet.paragraph(text)
    formula = clauses.drift_ratio(nu, found.drifts[d], model.heights)
    worst = int(formula.value.argmax())
    text = say("Drift ratio of storey {j} under the records, in the frequent earthquake.")
    ratio = sheet.step(f"checks.{d}.set.{name}", text, "r_R,{j}", formula, "", "4.4.3.2(1)", shown=[worst])
    use = sheet.step(
        f"{ratio.ref}.utilisation",
        say("Utilisation of storey {j}; it passes up to 1."),
        "U_R,{j}",
        ratio / limit,
        "",
        "4.4.3.2(1)",
        shown=[worst],
    )
    columns = column(found.drifts[d], "m"), column(ratio), Column(say("From the spectrum"), spectral), column(use)
    sheet.table(f"drift-{d}-{name}", title, storey_column(model.storeys), *columns)
    remark = say(
        "Drift ratio {ratio} % against a limit of {limit} %.",
        ratio=100 * float(ratio.value[worst]),
        limit=100 * limit.value,
    )
    status, remark = judged(within(use.value[worst], 1), remark, found.doubt)
    sheet.add(Verdict(f"drift.{d}.{name}", title, status, remark, f"{use.ref}#{worst}", worst + 1, use.value[worst]))
    return {"drift": found.drifts[d].value, "drift_ratio": ratio.value}
