"""Accidental torsion, EN 1998-1 4.3.2 and 4.3.3.3.3.

A spatial model gets static torques on its floors, in kNm. A plane model gets a factor δ on every effect.
"""

from collections.abc import Mapping

from quakecalc.ec8 import modal as clauses
from quakecalc.stages.lateral_force import LateralForceResult
from quakecalc.stages.modal_response.diaphragm_tables import diaphragm_columns
from quakecalc.stages.rsa.context import RsaContext
from quakecalc.stages.tables.labels import RESPONSE_CHECKS, quantity_head, storey_column
from quakecalc.stages.tables.national_parameters import frame_position
from quakecalc.stages.tables.response_tables import response_tables
from quakecalc.structure.system.response import Response, unit_of
from quakecalc.working.blocks import Assumption, Column, Notice, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column


def write_accidental_torques(
    context: RsaContext, lateral: Mapping[str, LateralForceResult], infills_irregular: bool
) -> dict[str, Response]:
    """Write a spatial model's accidental torques, and return the signed response to them by direction of action.

    The result is empty if the project sets the eccentricity to zero.
    """
    sheet = context.sheet
    eccentricity = context.options.accidental_eccentricity
    if eccentricity is None:
        eccentricity = clauses.ECCENTRICITY
    if eccentricity < clauses.ECCENTRICITY:
        text = say(
            "The accidental eccentricity is {given}, less than the 0.05 required by 4.3.2, so torsional effects are "
            "underestimated. Increase rsa.accidental_eccentricity.",
            given=eccentricity,
        )
        sheet.add(Notice(text, ("torsion", *RESPONSE_CHECKS)))
    if eccentricity == 0:
        return {}

    sheet.heading(say("Accidental torsion"))
    if context.ordinates.is_elastic:
        text = say(
            "The accidental torsional moments come from the design spectrum, but are added to an elastic modal "
            "response. The checks multiply the displacements due to these moments by $q$."
        )
        sheet.add(Notice(text))
    ratio = _write_eccentricity(sheet, eccentricity, infills_irregular)
    if len(context.model.diaphragms) > context.model.storey_count:
        text = say(
            "Where a floor has several diaphragms, the floor force is divided among them in proportion to mass, and "
            "each uses its own width for the eccentricity. The floor width $L$ below is the mass-weighted mean of "
            "these widths."
        )
        sheet.paragraph(text)

    system = context.model.system
    responses = {}
    for direction in "xy":
        with sheet.direction(direction):
            torques = _write_torques(context, direction, ratio, lateral[direction].forces)
            displacements = system.deflection(system.accidental_torques[direction] @ torques.value)
            # The torques come from the design spectrum, whichever spectrum the modes read.
            operator = context.model.force_operator(context.ordinates.spectrum.q[direction].value)
            responses[direction] = operator.worse_sense(displacements)
            _write_response_tables(context, direction, torques, responses[direction])
    return responses


def _write_eccentricity(sheet: Sheet, eccentricity: float, infills_irregular: bool) -> Expr:
    """Write and return the accidental eccentricity as a fraction of the floor's size."""
    ratio = var("e", eccentricity, input_ref("rsa", "accidental_eccentricity"))
    if not infills_irregular:
        text = say("Accidental eccentricity, as a fraction of the floor dimension perpendicular to the seismic action.")
        return sheet.step("torsion.ratio", text, "e_a", ratio, clause=say("4.3.2, eq. 4.3"))

    text = say(
        "The irregularity of the infills in plan is assumed not to be severe. Severely irregular infills must be "
        "included in the model (4.3.6.3.1)."
    )
    sheet.add(Assumption(text))
    text = say("Accidental eccentricity, doubled because the infills are declared irregular in plan.")
    return sheet.step("torsion.ratio", text, "e_a", 2 * ratio, clause="4.3.6.3.1(4)")


def _write_torques(context: RsaContext, direction: str, ratio: Expr, floor_forces: Expr) -> Expr:
    """Write and return the torque on each floor, from the lateral force method's `floor_forces` in kN."""
    across = "y" if direction == "x" else "x"
    widths = var(f"L_{across},{{j}}", context.model.system.widths[direction], "floors", "j")
    if not widths.value.all():
        text = say(
            "A floor has no width perpendicular to {direction}, so no accidental torsional moment acts on that floor. "
            "Give the storey's dimensions with the key plan.",
            direction=direction,
        )
        context.sheet.add(Notice(text, RESPONSE_CHECKS))

    text = say(
        "Accidental torsional moment on floor {j} for the seismic action in {direction}. The floor force is from the "
        "lateral force method.",
        direction=direction,
    )
    return context.sheet.step(
        f"torsion.{direction}",
        text,
        f"M_a{direction},{{j}}",
        ratio * widths * floor_forces,
        "kNm",
        say("4.3.3.3.3, eq. 4.17"),
        shown=[context.model.storey_count - 1],
    )


def _write_response_tables(context: RsaContext, direction: str, torques: Expr, response: Response) -> None:
    sheet = context.sheet
    caption = context.titled(say("Accidental torsional moments and their effects"), direction)

    def columns(*keys: str) -> list[Column]:
        of_response = [Column(quantity_head(key), response[key], unit_of(key)) for key in keys]
        return [storey_column(context.model.storey_count), column(torques, "kNm"), *of_response]

    uses = [torques.ref, "stiffness"]
    if context.by_diaphragm:
        sheet.table(f"torques-{direction}", caption, *columns("torque"))
        title = context.titled(
            say("Rotation and drift of each diaphragm due to the accidental torsional moments"), direction
        )
        motions = diaphragm_columns(response, ("rz", f"drift_{direction}"))
        sheet.table(f"torques-{direction}-main", title, *motions, uses=uses)
    else:
        with sheet.aside():
            sheet.table(f"torques-{direction}", caption, *columns("ux", "uy", "drift_x", "drift_y", "rz", "torque"))
        with sheet.digest():
            sheet.table(f"torques-{direction}-main", caption, *columns("torque", "rz", f"drift_{direction}"))
    response_tables(sheet, f"torsion-{direction}", caption, response, uses, direction, printed=False)


def write_plane_torsion_factor(context: RsaContext, infills_irregular: bool) -> Expr | None:
    """Write and return δ for a plane model, or None if the project does not give the frame's position."""
    position = context.options.plane_torsion
    if position is None:
        return None

    context.sheet.heading(say("Accidental torsion"))
    text = say(
        "Factor for accidental torsion, applied to all action effects in this frame. For modal analysis, the "
        "coefficient 0.6 of eq. 4.12 is doubled."
    )
    eccentricity_factor = 1
    if infills_irregular:
        text = say("{sentence} Irregular infills double the eccentricity.", sentence=text)
        eccentricity_factor = 2
    distance, span = frame_position(position)
    formula = clauses.plane_torsion_factor(distance, span, eccentricity_factor)
    return context.sheet.step("torsion.delta", text, "δ", formula, clause="4.3.3.3.3(3)")
