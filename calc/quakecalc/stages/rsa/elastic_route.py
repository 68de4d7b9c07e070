"""Displacements from the elastic spectrum, beside q times those from the design spectrum. 4.3.4."""

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.dynamics.combination import RULES, combine
from quakecalc.stages.rsa.context import RsaContext
from quakecalc.stages.shared.labels import (
    FEW,
    quantity,
    quantity_head,
    storey_column,
)
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, leading, var
from quakecalc.working.message import say
from quakecalc.working.sheet import column


def displacements_twice(context: RsaContext, d: str, T: Expr, design: Response) -> dict[str, Vector]:
    sheet, model, modes, count = context.sheet, context.model, context.modes, context.count
    id, rule, top = f"rsa.{d}.elastic", context.options.combination, model.storeys - 1
    worked = modes.worked(d, count)
    sheet.heading(context.titled(say("Displacements from the elastic and the design spectrum"), d))
    text = say(
        "The real displacements are not reduced by $q$. They follow from $S_e$, or from $q S_d$ as in 4.3.4. The two "
        "differ in three cases: a period below $T_B$, $S_d$ held at its lower bound, and damping other than 5 %."
    )
    sheet.paragraph(text)
    Se = context.ordinates.elastic_step(sheet, f"{id}.sa", T, worked)
    omega, gamma, shape = (
        leading(operand, count) for operand in (modes.omega, modes.participation[d], modes.floor_shapes[d])
    )
    text = say("Displacement of floor {j} in mode {n}, from the elastic spectrum.")
    modal = sheet.step(
        f"{id}.modal", text, "u_e,{j},{n}", gamma * shape * Se / omega**2, "m", shown=[(n, top) for n in worked]
    )
    solved = combine(modal.value.T, context.combiner.rho.value)[:, RULES.index(rule)]
    what = say("Displacement of floor {j} from the elastic spectrum")
    elastic = context.combiner.step(
        f"{id}.u", what, "u_e,{j}", modal, "m", rule, solved, [] if rule == "cqc" and count > FEW else [top]
    )
    reduced = var("u_{j}", design[f"u{d}"], f"rsa.{d}.{rule}.u", "j")
    text = say("Displacement of floor {j} from the design spectrum, times $q$.")
    scaled = sheet.step(
        f"rsa.{d}.scaled",
        text,
        "u_q,{j}",
        context.ordinates.spectrum.q[d] * reduced,
        "m",
        say("4.3.4, eq. 4.23"),
        shown=[top],
    )
    caption = context.titled(say("Displacements by both routes"), d)
    rows = None if model.storeys <= 10 else [0, model.storeys // 2, top]
    sheet.table(
        f"displacements-{d}",
        caption,
        storey_column(model.storeys),
        column(elastic, "m"),
        column(reduced, "m"),
        column(scaled, "m"),
        rows=rows,
    )
    return {"se": Se.value, "elastic_displacement": elastic.value, "design_displacement": scaled.value}


def elastic_response(context: RsaContext, d: str, Se: Vector, missing: Response | None) -> Response:
    """Every quantity by the chosen rule. The missing mass joins as q times its design response."""
    modes, count, rule, system = context.modes, context.count, context.options.combination, context.model.system
    peaks = modes.participation[d].value[:count] * Se / modes.omega.value[:count] ** 2
    by_rule = system.operator.reduce(
        modes.shapes[:, :count] * peaks, lambda block: combine(block, context.combiner.rho.value)
    )
    values = by_rule[:, RULES.index(rule)]
    if missing:
        rest = context.ordinates.spectrum.q[d].value * np.abs(missing.values)
        values = values + rest if rule == "abs" else np.hypot(values, rest)
    response = Response(system.layout, values, signed=False)
    names = [quantity(name, along) for along in system.layout.directions for name in ("u", "drift")]
    context.sheet.table(
        f"elastic-{d}",
        context.titled(say("Displacements and drifts from the elastic spectrum, which cap the design ones"), d),
        storey_column(context.model.storeys),
        *(Column(quantity_head(name), response[name], "m") for name in names),
        uses=[f"rsa.{d}.elastic.sa", "shapes", "correlation"],
    )
    return response
