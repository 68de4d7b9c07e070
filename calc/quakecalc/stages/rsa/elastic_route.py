"""Displacements from the elastic spectrum, compared with q times those from the design spectrum. EN 1998-1 4.3.4.

Displacements are in m, and spectral accelerations in m/s².
"""

from dataclasses import replace

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.dynamics.combination import RULES, combine
from quakecalc.stages.building.diaphragms import unprinted_blocks
from quakecalc.stages.modal_response.diaphragm_tables import diaphragm_columns
from quakecalc.stages.rsa.context import RsaContext
from quakecalc.stages.tables.labels import FEW, quantity_head, quantity_key, storey_column
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column

_COMPARISON = say(
    "Displacements from the elastic spectrum, from the design spectrum, and from the design spectrum times $q$"
)


def write_displacement_comparison(context: RsaContext, direction: str, of_modes: Response) -> dict[str, Vector]:
    """Write the floors' displacements by both routes, and return them with the elastic ordinates for results.json.

    `of_modes` is the combined response to the design spectrum, without any missing mass.
    """
    sheet = context.sheet
    sheet.heading(context.titled(say("Displacements from the elastic and the design spectrum"), direction))
    text = say(
        "The actual displacements are not reduced by $q$. They can be calculated from $S_e$, or from $q S_d$ as in "
        "4.3.4. The two results differ if a period is below $T_B$, if the lower bound of $S_d$ applies, or if the "
        "damping is not 5 %."
    )
    sheet.paragraph(text)
    step_id = f"rsa.{direction}.elastic.sa"
    Se = context.ordinates.write_elastic(sheet, step_id, context.periods, context.worked_modes(direction))
    if not context.by_diaphragm:
        return _compare_floors(context, direction, Se, of_modes)

    # The floors' displacements are means of several diaphragms. They keep their steps, but are not printed.
    scratch = Sheet("rsa")
    off_the_page = replace(context, sheet=scratch, combiner=replace(context.combiner, sheet=scratch))
    results = _compare_floors(off_the_page, direction, Se, of_modes)
    sheet.add(*unprinted_blocks(scratch))
    _compare_diaphragms(context, direction, Se, of_modes)
    return results


def _compare_diaphragms(context: RsaContext, direction: str, Se: Expr, of_modes: Response) -> None:
    """Write each diaphragm's displacement from both spectra."""
    key = f"diaphragm_u{direction}"
    elastic = _elastic_response(context, direction, Se.value, missing=None)
    q = context.ordinates.spectrum.q[direction]
    context.sheet.table(
        f"displacements-{direction}-diaphragms",
        context.titled(_COMPARISON, direction),
        Column(say("Diaphragm"), of_modes.layout.diaphragms),
        Column(notation(f"$u_{direction},e$"), elastic[key], "m"),
        Column(notation(f"$u_{direction}$"), of_modes[key], "m"),
        Column(notation(f"$u_{direction},q$"), q.value * of_modes[key], "m"),
        uses=[Se.ref, q.ref, f"rsa.{direction}.sa", "shapes"],
    )


def _compare_floors(context: RsaContext, direction: str, Se: Expr, of_modes: Response) -> dict[str, Vector]:
    """Write each floor's displacement from both spectra, and return the values for results.json."""
    sheet = context.sheet
    top = context.model.storey_count - 1
    elastic = _write_elastic_displacements(context, direction, Se)

    q = context.ordinates.spectrum.q[direction]
    symbol = context.symbol("u", direction, "{j}")
    reduced = var(symbol, of_modes[f"u{direction}"], f"rsa.{direction}.{context.rule}.u", "j")
    text = say("Displacement of floor {j} from the design spectrum, times $q$.")
    symbol = context.symbol("u", direction, "q,{j}")
    scaled = sheet.step(f"rsa.{direction}.scaled", text, symbol, q * reduced, "m", say("4.3.4, eq. 4.23"), shown=[top])

    sheet.table(
        f"displacements-{direction}",
        context.titled(_COMPARISON, direction),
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
    symbol = context.symbol("u", direction, "e,{j},{n}")
    modal = context.sheet.step(f"{step_id}.modal", text, symbol, formula, "m", shown=shown)

    by_rule = combine(modal.value.T, context.combiner.rho.value)  # [storey, rule]
    needs_table = context.rule == "cqc" and context.mode_count > FEW  # too long to print here
    return context.combiner.step(
        id=f"{step_id}.u",
        what=say("Displacement of floor {j} from the elastic spectrum"),
        symbol=context.symbol("u", direction, "e,{j}"),
        modal=modal,
        unit="m",
        rule=context.rule,
        solved=by_rule[:, RULES.index(context.rule)],
        shown=[] if needs_table else [top],
    )


def _elastic_response(context: RsaContext, direction: str, Se: Vector, missing: Response | None) -> Response:
    """Return every quantity under the elastic spectrum. Any `missing` mass adds q times its design response."""
    displacements = context.peak_displacements(direction, Se)
    of_modes = context.combine_modes(displacements, context.model.system.operator)[context.rule]
    if not missing:
        return of_modes

    of_missing_mass = context.ordinates.spectrum.q[direction].value * np.abs(missing.values)
    if context.rule == "abs":
        return Response(of_modes.layout, of_modes.values + of_missing_mass, signed=False)
    return Response(of_modes.layout, np.hypot(of_modes.values, of_missing_mass), signed=False)


def write_elastic_response(context: RsaContext, direction: str, Se: Vector, missing: Response | None) -> Response:
    """Write and return the response to the elastic ordinates `Se` [mode], which caps the design displacements."""
    response = _elastic_response(context, direction, Se, missing)
    keys = []
    for along in response.layout.directions:
        keys += [quantity_key("u", along), quantity_key("drift", along)]
    columns = [storey_column(context.model.storey_count)]
    columns += [Column(quantity_head(key), response[key], "m") for key in keys]

    table_id = f"elastic-{direction}"
    text = say("Displacements and drifts from the elastic spectrum: upper limits of the design displacements")
    caption = context.titled(text, direction)
    uses = [f"rsa.{direction}.elastic.sa", "shapes", "correlation"]
    if context.by_diaphragm:
        context.sheet.table(table_id, caption, *columns, uses=uses, rows=(), quiet=True)
        context.sheet.table(f"{table_id}-diaphragms", caption, *diaphragm_columns(response, keys), uses=uses)
    else:
        context.sheet.table(table_id, caption, *columns, uses=uses)
    return response
