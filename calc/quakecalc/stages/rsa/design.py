"""Design values: accidental torsion is added to each direction of action, and then the directions are combined.

EN 1998-1 4.3.3.3.3 and 4.3.3.5.1. Every value is a magnitude, in kN, kNm or m. Here `action` is the direction of the
seismic action, and `direction` that of the quantity which it causes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from quakecalc.ec8 import modal as clauses
from quakecalc.stages.lateral_force import LateralForceResult
from quakecalc.stages.modal_response.design_values import DesignValues, combine_actions
from quakecalc.stages.modal_response.diaphragm_tables import write_response
from quakecalc.stages.rsa.accidental_torsion import write_accidental_torques, write_plane_torsion_factor
from quakecalc.stages.rsa.context import RsaContext, governing_storey
from quakecalc.stages.rsa.diaphragm_working import write_design_drift
from quakecalc.stages.rsa.direction import DirectionResponse
from quakecalc.stages.tables.labels import MAIN_QUANTITIES, name_and_letter, quantity_key
from quakecalc.structure.system.response import Response, unit_of
from quakecalc.working.blocks import Assumption, Highlight, PlausibilityCheck, Verdict
from quakecalc.working.expr import Expr, series, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class _DesignResponse:
    """The design value of every quantity, with what it is made of. Mappings are by direction of action."""

    modal: Mapping[str, DirectionResponse]
    torsion: dict[str, Response]  # of a spatial model; otherwise empty
    delta: Expr | None  # the torsion factor of a plane model
    by_action: dict[str, Response]  # modal plus accidental torsion
    combined: Response  # both directions of action together


def write_design_values(
    context: RsaContext,
    responses: Mapping[str, DirectionResponse],
    lateral: Mapping[str, LateralForceResult] | None,
    infills_irregular: bool,
) -> DesignValues:
    """Write the accidental torsion and the design values, and return them. `responses` are by direction of action."""
    sheet = context.sheet
    layout = context.model.system.layout
    torsion = {}
    if lateral and layout.spatial:
        torsion = write_accidental_torques(context, lateral, infills_irregular)
    delta = write_plane_torsion_factor(context, infills_irregular)
    if not torsion and not delta:
        _note_missing_torsion(sheet, with_verdict=bool(lateral))
    design = _design_response(responses, torsion, delta, context.options.directions)

    storeys, parts = _write_storey_values(context, design)
    values = DesignValues(
        response=design.combined,
        rule=context.options.directions,
        modal={action: response.total for action, response in responses.items()},
        by_action=design.by_action,
        torsion=torsion,
        delta=delta,
        storeys=storeys,
        parts=parts,
        operands={action: response.operands for action, response in responses.items()},
        elastic_responses={action: response.elastic for action, response in responses.items() if response.elastic},
    )
    if context.by_diaphragm:
        for direction, response in responses.items():
            with sheet.direction(direction):
                write_design_drift(context, direction, response.Sa, response.of_modes, values)
    _write_tables(context, values)
    return values


def _write_tables(context: RsaContext, design: DesignValues) -> None:
    text = say(
        "Each seismic action effect is a magnitude, and acts with either sign. Gravity loads are not included. The "
        "displacements and drifts in this chapter are not yet multiplied by $q$."
    )
    context.sheet.paragraph(text)
    steps = {key: operand.ref for key, operand in design.storeys.items()}
    uses = list(steps.values())
    caption = say("Seismic action effects")
    write_response(
        context.sheet, context.model, "design", caption, design.response, uses, steps=steps, with_members=True
    )


def _design_response(
    responses: Mapping[str, DirectionResponse], torsion: dict[str, Response], delta: Expr | None, rule: str
) -> _DesignResponse:
    """Add accidental torsion to every quantity, and combine the directions of action by `rule`."""
    by_action = {}
    for action, response in responses.items():
        from_torques = np.abs(torsion[action].values) if torsion else 0.0
        values = response.total.values + from_torques
        if delta:
            values = values * delta.value
        by_action[action] = Response(response.total.layout, values, signed=False)
    return _DesignResponse(
        modal=responses, torsion=torsion, delta=delta, by_action=by_action, combined=combine_actions(by_action, rule)
    )


def _note_missing_torsion(sheet: Sheet, with_verdict: bool) -> None:
    sheet.add(Assumption(say("Accidental torsion is not included.")))
    if with_verdict:
        remark = say(
            "Accidental torsion is not included, so the action effects in the outer frames are underestimated."
        )
        sheet.add(Verdict(id="torsion", text=say("Accidental torsion (4.3.2)"), status="not checked", remark=remark))


def _write_storey_values(
    context: RsaContext, design: _DesignResponse
) -> tuple[dict[str, Expr], dict[str, dict[str, Expr]]]:
    """Write the storeys' design values. Return them by key, and also their parts by key and direction of action."""
    sheet = context.sheet
    layout = design.combined.layout
    sheet.heading(say("Seismic action effects"))
    if layout.spatial:
        text = say(
            "The effects of the two horizontal components of the seismic action are combined by the {rule} rule.",
            rule=context.options.directions.upper(),
        )
        sheet.add(Assumption(text))

    storeys = {}
    parts = {}
    for direction in layout.directions:
        with sheet.direction(direction):
            for name in MAIN_QUANTITIES:
                key = quantity_key(name, direction)
                if layout.spatial:
                    storeys[key], parts[key] = _write_spatial_value(context, design, name, direction)
                else:
                    storeys[key] = _write_plane_value(sheet, design, name)
                    parts[key] = {"x": storeys[key]}
        _write_base_values(context, direction, storeys)

    if layout.spatial and design.combined["torque"][0]:
        storeys["torque"] = _write_design_torque(context, design)
    return storeys, parts


def _write_plane_value(sheet: Sheet, design: _DesignResponse, name: str) -> Expr:
    """Return a storey quantity of a plane model. It needs a step of its own only if δ increases it."""
    key = quantity_key(name, "x")
    modal = design.modal["x"].operands[key]
    if not design.delta:
        return modal

    description, letter = name_and_letter(name)
    return sheet.step(
        f"design.{key}",
        say("{what}, increased for accidental torsion.", what=description),
        f"{letter}_Ed,{{j}}",
        design.delta * modal,
        unit_of(name),
        "4.3.3.3.3(3)",
        shown=[governing_storey(name, design.combined[key])],
    )


def _write_spatial_value(
    context: RsaContext, design: _DesignResponse, name: str, direction: str
) -> tuple[Expr, dict[str, Expr]]:
    """Write a storey quantity of a spatial model. Return its design value, and its part under each action."""
    key = quantity_key(name, direction)
    shown = []
    if name in ("shear", "drift") and context.prints_storeys(name):
        shown = [governing_storey(name, design.combined[key])]
    parts = {action: _write_part(context, design, name, direction, action, shown) for action in "xy"}

    description, letter = name_and_letter(name)
    value = context.sheet.step(
        f"design.{key}",
        say(
            "{what} in {direction}, for both components of the seismic action combined.",
            what=description,
            direction=direction,
        ),
        f"{letter}_Ed,{direction},{{j}}",
        clauses.combine_directions(parts["x"], parts["y"], context.options.directions),
        unit_of(name),
        "4.3.3.5.1",
        shown=shown,
        agrees=design.combined[key],
    )
    return value, parts


def _write_part(
    context: RsaContext, design: _DesignResponse, name: str, direction: str, action: str, storeys_shown: Sequence[int]
) -> Expr:
    """Write and return a storey quantity of a spatial model under one action, with its accidental torsion."""
    description, _ = name_and_letter(name)
    key = quantity_key(name, direction)
    formula = design.modal[action].operands[key]
    words = {"what": description, "direction": direction, "action": action}
    if design.torsion:
        symbol = context.symbol(name, direction, f"a{action},{{j}}")
        from_torques = var(symbol, design.torsion[action][key], f"torsion-{action}-all", "j")
        formula = formula + abs(from_torques)
        text = say(
            "{what} in {direction} due to the seismic action in {action}, including accidental torsion.", **words
        )
        clause = "4.3.3.3.3(2)"
    else:
        text = say("{what} in {direction} due to the seismic action in {action}.", **words)
        clause = ""

    # A part that is mere round-off beside the design value is not printed.
    shown = [j for j in storeys_shown if formula.value[j] > 1e-9 * design.combined[key][j]]
    symbol = context.symbol(name, direction, f"E{action},{{j}}")
    return context.sheet.step(f"design.{key}.{action}", text, symbol, formula, unit_of(name), clause, shown=shown)


def _write_base_values(context: RsaContext, direction: str, storeys: Mapping[str, Expr]) -> None:
    """Put the base shear and moment on the first page, and write the base shear as a share of the weight."""
    sheet = context.sheet
    titles = {"shear": say("Design base shear"), "overturning": say("Design base moment")}
    for name, title in titles.items():
        operand = storeys[quantity_key(name, direction)]
        highlight = Highlight(
            id=f"design.{name}.{direction}",
            text=context.titled(title, direction),
            value=operand.value[0],
            unit=unit_of(name),
            ref=f"{operand.ref}#0",
        )
        sheet.add(highlight)

    base_shear = storeys[f"shear_{direction}"].at(j=0)
    weight = var("m", context.model.storey_masses.value.sum(), "mass.total") * context.model.g
    with sheet.direction(direction):
        text = say("Design base shear as a percentage of the seismic weight.")
        symbol = f"c_V{context.subscript(direction)}"
        share = sheet.step(f"design.over_weight.{direction}", text, symbol, 100 * base_shear / weight, "%")
        sheet.add(
            PlausibilityCheck(
                id=share.ref, text=say("Base shear / seismic weight"), value=share.value, unit="%", ref=share.ref
            )
        )


def _write_design_torque(context: RsaContext, design: _DesignResponse) -> Expr:
    parts = {}
    for action, response in design.modal.items():
        terms = [replace(response.operands["torque"], symbol=f"M_t,E{action},{{j}}")]
        if design.torsion:
            accidental = var(f"M_t,a{action},{{j}}", design.torsion[action]["torque"], f"torsion-{action}-all", "j")
            terms.append(abs(accidental))
        parts[action] = series(terms)

    return context.sheet.step(
        "design.torque",
        say(
            "Torsional moment in storey {j}, for both components of the seismic action combined. Each component "
            "includes any accidental torsion."
        ),
        "M_t,Ed,{j}",
        clauses.combine_directions(parts["x"], parts["y"], context.options.directions),
        "kNm",
        "4.3.3.5.1",
        shown=[0],
        agrees=design.combined["torque"],
    )
