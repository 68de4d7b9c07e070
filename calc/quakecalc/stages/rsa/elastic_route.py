"""Displacements from the elastic spectrum, compared with q times those from the design spectrum. EN 1998-1 4.3.4.

Displacements are in m, and spectral accelerations in m/s².
"""

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.dynamics.combination import RULES, combine
from quakecalc.stages.rsa.context import RsaContext
from quakecalc.stages.tables.labels import FEW, quantity_head, quantity_key, storey_column
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import column


def write_displacement_comparison(context: RsaContext, direction: str, of_modes: Response) -> dict[str, Vector]:
    """Write the floors' displacements by both routes, and return them with the elastic ordinates for results.json.

    `of_modes` is the combined response to the design spectrum, without any missing mass.
    """
    sheet = context.sheet
    top = context.model.storey_count - 1
    sheet.heading(context.titled(say("Displacements from the elastic and the design spectrum"), direction))
    text = say(
        "The real displacements are not reduced by $q$. They follow from $S_e$, or from $q S_d$ as in 4.3.4. The two "
        "differ in three cases: a period below $T_B$, $S_d$ held at its lower bound, and damping other than 5 %."
    )
    sheet.paragraph(text)
    step_id = f"rsa.{direction}.elastic.sa"
    Se = context.ordinates.write_elastic(sheet, step_id, context.periods, context.worked_modes(direction))
    elastic = _write_elastic_displacements(context, direction, Se)

    q = context.ordinates.spectrum.q[direction]
    reduced = var("u_{j}", of_modes[f"u{direction}"], f"rsa.{direction}.{context.rule}.u", "j")
    text = say("Displacement of floor {j} from the design spectrum, times $q$.")
    scaled = sheet.step(
        f"rsa.{direction}.scaled", text, "u_q,{j}", q * reduced, "m", say("4.3.4, eq. 4.23"), shown=[top]
    )

    sheet.table(
        f"displacements-{direction}",
        context.titled(say("Displacements by both routes"), direction),
        storey_column(context.model.storey_count),
        column(elastic, "m"),
        column(reduced, "m"),
        column(scaled, "m"),
        rows=context.sample_storeys(),
    )
    return {"se": Se.value, "elastic_displacement": elastic.value, "design_displacement": scaled.value}


def _write_elastic_displacements(context: RsaContext, direction: str, Se: Expr) -> Expr:
    """Write the floors' displacements under the elastic spectrum, mode by mode and combined. Return the latter."""
    step_id = f"rsa.{direction}.elastic"
    top = context.model.storey_count - 1
    formula = context.participation(direction) * context.floor_shapes(direction) * Se / context.omega**2
    text = say("Displacement of floor {j} in mode {n}, from the elastic spectrum.")
    shown = [(n, top) for n in context.worked_modes(direction)]
    modal = context.sheet.step(f"{step_id}.modal", text, "u_e,{j},{n}", formula, "m", shown=shown)

    by_rule = combine(modal.value.T, context.combiner.rho.value)  # [storey, rule]
    needs_table = context.rule == "cqc" and context.mode_count > FEW  # too long to print here
    return context.combiner.step(
        id=f"{step_id}.u",
        what=say("Displacement of floor {j} from the elastic spectrum"),
        symbol="u_e,{j}",
        modal=modal,
        unit="m",
        rule=context.rule,
        solved=by_rule[:, RULES.index(context.rule)],
        shown=[] if needs_table else [top],
    )


def _elastic_response(context: RsaContext, direction: str, Se: Vector, missing: Response | None) -> Response:
    """Return every quantity under the elastic spectrum. Any `missing` mass adds q times its design response."""
    displacements = context.peak_displacements(direction, Se)
    of_modes = context.combine_modes(displacements)[context.rule]
    if not missing:
        return of_modes

    of_missing_mass = context.ordinates.spectrum.q[direction].value * np.abs(missing.values)
    if context.rule == "abs":
        return Response(of_modes.layout, of_modes.values + of_missing_mass, signed=False)
    return Response(of_modes.layout, np.hypot(of_modes.values, of_missing_mass), signed=False)


def write_elastic_response(context: RsaContext, direction: str, Se: Vector, missing: Response | None) -> Response:
    """Write and return the response to the elastic ordinates `Se` [mode], which caps the design displacements."""
    response = _elastic_response(context, direction, Se, missing)
    columns = [storey_column(context.model.storey_count)]
    for along in response.layout.directions:
        for key in (quantity_key("u", along), quantity_key("drift", along)):
            columns.append(Column(quantity_head(key), response[key], "m"))
    context.sheet.table(
        f"elastic-{direction}",
        context.titled(say("Displacements and drifts from the elastic spectrum, which cap the design ones"), direction),
        *columns,
        uses=[f"rsa.{direction}.elastic.sa", "shapes", "correlation"],
    )
    return response
