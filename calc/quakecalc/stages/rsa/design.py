"""Design values: accidental torsion added to each direction, then the directions combined."""

from collections.abc import Mapping

import numpy as np

from quakecalc.ec8 import modal as clauses
from quakecalc.stages.lateral_force import Lateral
from quakecalc.stages.rsa.context import RsaContext
from quakecalc.stages.rsa.direction import DirectionResponse, governing_storey
from quakecalc.stages.shared.design_values import Design, combined
from quakecalc.stages.shared.labels import RESPONSE_CHECKS, described, quantity, quantity_head, storey_column
from quakecalc.stages.shared.parameters import frame_position
from quakecalc.stages.shared.response_tables import response_tables
from quakecalc.structure.system.response import Response, unit_of
from quakecalc.working.blocks import Assumption, Column, Highlight, Notice, Sanity, Verdict, input_ref
from quakecalc.working.expr import Expr, series, var
from quakecalc.working.message import say
from quakecalc.working.sheet import column


def design_values(
    context: RsaContext,
    directions: Mapping[str, DirectionResponse],
    lateral: Mapping[str, Lateral] | None,
    infills_irregular: bool,
) -> Design:
    sheet, model, options = context.sheet, context.model, context.options
    layout = model.system.layout
    torsion = _torsion(context, lateral, infills_irregular) if lateral and layout.spatial else {}
    delta = _delta(context, infills_irregular)
    if not torsion and not delta:
        text = say("Accidental torsion is not included.")
        sheet.add(Assumption(text))
        if lateral:
            remark = say("It is not included, so the effects in the outer frames are understated.")
            sheet.add(Verdict("torsion", say("Accidental torsion (4.3.2)"), "not checked", remark))
    by_action = {}
    for d, found in directions.items():
        values = found.chosen.values + (np.abs(torsion[d].values) if torsion else 0.0)
        by_action[d] = Response(layout, values * (delta.value if delta else 1.0), signed=False)
    response = combined(by_action, options.directions)
    sheet.heading(say("Design values"))
    if layout.spatial:
        sheet.add(
            Assumption(say("The two horizontal directions are combined by {rule}.", rule=options.directions.upper()))
        )
    storeys, parts = {}, {}
    for d in layout.directions:
        with sheet.direction(d):
            for name in ("shear", "overturning", "u", "drift"):
                key = quantity(name, d)
                shown = (
                    [governing_storey(name, response[key])] if name in ("shear", "drift") or not layout.spatial else []
                )
                parts[key] = {
                    action: _with_torsion(
                        context,
                        name,
                        d,
                        action,
                        found.operands[key],
                        torsion.get(action),
                        delta,
                        {j: response[key][j] for j in shown},
                    )
                    for action, found in directions.items()
                }
                storeys[key] = parts[key]["x"]
                if layout.spatial:
                    what, letter = described(name)
                    formula = clauses.combine_directions(parts[key]["x"], parts[key]["y"], options.directions)
                    text = say("{what} in {direction}, under both directions of action.", what=what, direction=d)
                    storeys[key] = sheet.step(
                        f"design.{key}",
                        text,
                        f"{letter}_Ed,{d},{{j}}",
                        formula,
                        unit_of(name),
                        "4.3.3.5.1",
                        shown=shown,
                        agrees=response[key],
                    )
        for name, text in (("shear", say("Design base shear")), ("overturning", say("Design base moment"))):
            operand = storeys[quantity(name, d)]
            sheet.add(
                Highlight(
                    f"design.{name}.{d}", context.titled(text, d), operand.value[0], unit_of(name), f"{operand.ref}#0"
                )
            )
        with sheet.direction(d):
            _over_weight(context, d, storeys[f"shear_{d}"])
    if layout.spatial and response["torque"][0]:
        storeys["torque"] = _design_torque(context, directions, torsion, response)
    sheet.paragraph(
        say(
            "Each design value is a magnitude, to be taken with either sign. The displacements and drifts in this "
            "chapter are not yet multiplied by $q$."
        )
    )
    steps = {key: operand.ref for key, operand in storeys.items()}
    response_tables(
        sheet, "design", say("Design values"), response, list(steps.values()), steps=steps, with_members=True
    )
    return Design(
        response,
        options.directions,
        {d: found.chosen for d, found in directions.items()},
        by_action,
        torsion,
        delta,
        storeys,
        parts,
        {d: found.operands for d, found in directions.items()},
        {d: found.ceiling for d, found in directions.items() if found.ceiling},
    )


def _over_weight(context: RsaContext, d: str, shear: Expr) -> None:
    weight = var("m", context.model.masses.value.sum(), "mass.total") * context.model.gravity
    text = say("The design base shear as a share of the weight.")
    share = context.sheet.step(f"design.over_weight.{d}", text, "c_V", 100 * shear.at(j=0) / weight, "%")
    context.sheet.add(Sanity(share.ref, say("Base shear over weight"), share.value, "%", share.ref))


def _design_torque(
    context: RsaContext, directions: Mapping[str, DirectionResponse], torsion: Mapping[str, Response], design: Response
) -> Expr:
    parts = []
    for d, found in directions.items():
        accidental = [abs(var(f"M_a,{d},{{j}}", torsion[d]["torque"], f"torsion-{d}-all", "j"))] if torsion else []
        parts.append(series([found.operands["torque"], *accidental]))
    text = say("Torque in storey {j}: modal plus accidental for the action in x, and the same for y.")
    formula = clauses.combine_directions(parts[0], parts[1], context.options.directions)
    return context.sheet.step(
        "design.torque", text, "M_t,Ed,{j}", formula, "kNm", "4.3.3.5.1", shown=[0], agrees=design["torque"]
    )


def _with_torsion(
    context: RsaContext,
    name: str,
    d: str,
    action: str,
    modal: Expr,
    torsion: Response | None,
    delta: Expr | None,
    shown: Mapping[int, float],
) -> Expr:
    """`shown` are the storeys to print, with their design values: beside those, a part may be mere round-off."""
    (what, letter), key = described(name), quantity(name, d)
    if not context.model.system.layout.spatial:
        if not delta:
            return modal
        text = say("{what}, increased for accidental torsion.", what=what)
        return context.sheet.step(
            f"design.{key}", text, f"{letter}_Ed,{{j}}", delta * modal, unit_of(name), "4.3.3.3.3(3)", shown=shown
        )
    formula, text = (
        modal,
        say("{what} in {direction}, under the action in {action}.", what=what, direction=d, action=action),
    )
    if torsion:
        formula = modal + abs(var(f"{letter}_a,{{j}}", torsion[key], f"torsion-{action}-all", "j"))
        text = say(
            "{what} in {direction}, under the action in {action} with its accidental torsion.",
            what=what,
            direction=d,
            action=action,
        )
    return context.sheet.step(
        f"design.{key}.{action}",
        text,
        f"{letter}_E{action},{{j}}",
        formula,
        unit_of(name),
        "4.3.3.3.3(2)" if torsion else "",
        shown=[j for j, whole in shown.items() if formula.value[j] > 1e-9 * whole],
    )


def _torsion(context: RsaContext, lateral: Mapping[str, Lateral], infills_irregular: bool) -> dict[str, Response]:
    sheet, model, given = context.sheet, context.model, context.options.accidental_eccentricity
    if given is not None and given < clauses.ECCENTRICITY:
        text = say("The accidental eccentricity is {given}, less than the 0.05 that 4.3.2 asks for.", given=given)
        sheet.add(Notice(text, ("torsion", *RESPONSE_CHECKS)))
    if given == 0:
        return {}
    sheet.heading(say("Accidental torsion"))
    if context.ordinates.elastic:
        text = say(
            "The accidental torques are at the design level, unlike the elastic modal response to which they are "
            "added. The checks multiply their displacements by $q$."
        )
        sheet.add(Notice(text))
    ratio = var("e", clauses.ECCENTRICITY if given is None else given, input_ref("rsa", "accidental_eccentricity"))
    text, clause = (
        say("Accidental eccentricity, as a share of the floor's size across the action."),
        say("4.3.2, eq. 4.3"),
    )
    if infills_irregular:
        ratio, text = (
            2 * ratio,
            say("Accidental eccentricity, doubled because the infills are declared irregular in plan."),
        )
        assumed = say("The infills' irregularity in plan is mild. A severe one needs them in the model (4.3.6.3.1).")
        sheet.add(Assumption(assumed))
    ratio = sheet.step("torsion.ratio", text, "e_a", ratio, "", "4.3.6.3.1(4)" if infills_irregular else clause)
    if len(model.diaphragms) > model.storeys:
        text = say(
            "Where a floor has several diaphragms, each takes its share by mass of the floor's force, times its own "
            "width. The floor's width below is their mean by mass."
        )
        sheet.paragraph(text)
    responses = {}
    for d, across in ("xy", "yx"):
        with sheet.direction(d):
            responses[d] = _torques(context, d, across, ratio, lateral[d].forces)
    return responses


def _torques(context: RsaContext, d: str, across: str, ratio: Expr, forces: Expr) -> Response:
    sheet, model = context.sheet, context.model
    size = var(f"L_{across},{{j}}", model.system.widths[d], "floors", "j")
    if not size.value.all():
        sheet.add(
            Notice(
                say(
                    "A floor has no width across {direction}, so it gets no accidental torque. Give the storey's plan.",
                    direction=d,
                ),
                RESPONSE_CHECKS,
            )
        )
    text = say("Torque on floor {j} for the action in {direction}, from the lateral force method's force.", direction=d)
    torque = sheet.step(
        f"torsion.{d}",
        text,
        f"M_a{d},{{j}}",
        ratio * size * forces,
        "kNm",
        say("4.3.3.3.3, eq. 4.17"),
        shown=[model.storeys - 1],
    )
    response = model.system.operator.worse_sense(model.system.deflection(model.system.twists[d] @ torque.value))
    caption = context.titled(say("Accidental torques and the response to them"), d)
    columns = {
        key: Column(quantity_head(key), response[key], unit_of(key))
        for key in ("ux", "uy", "drift_x", "drift_y", "rz", "torque")
    }
    first = storey_column(model.storeys), column(torque, "kNm")
    with sheet.aside():
        sheet.table(f"torques-{d}", caption, *first, *columns.values())
    with sheet.digest():
        sheet.table(f"torques-{d}-main", caption, *first, *(columns[key] for key in ("torque", "rz", f"drift_{d}")))
    response_tables(sheet, f"torsion-{d}", caption, response, [torque.ref, "stiffness"], d, printed=False)
    return response


def _delta(context: RsaContext, infills_irregular: bool) -> Expr | None:
    given = context.options.plane_torsion
    if given is None:
        return None
    context.sheet.heading(say("Accidental torsion"))
    x, span = frame_position(given)
    text = say("Factor on every effect in this frame. Modal analysis doubles the 0.6 of eq. 4.12.")
    if infills_irregular:
        text = say("{sentence} Irregular infills double the eccentricity.", sentence=text)
    return context.sheet.step(
        "torsion.delta", text, "δ", clauses.plane_torsion_factor(x, span, 1 + infills_irregular), "", "4.3.3.3.3(3)"
    )


def beside_lateral_force(
    context: RsaContext, directions: Mapping[str, DirectionResponse], lateral: Mapping[str, Lateral]
) -> None:
    context.sheet.heading(say("Beside the lateral force method"))
    for d, found in directions.items():
        modal = found.operands[f"shear_{d}"].at(j=0)
        if modal.value:
            text = say(
                "The lateral force method's base shear in {direction} over the modal one, both without accidental "
                "torsion.",
                direction=d,
            )
            context.sheet.step(f"rsa.{d}.beside", text, "r_V", lateral[d].base_shear / modal)
