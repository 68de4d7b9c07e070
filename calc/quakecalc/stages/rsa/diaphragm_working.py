"""The motion of each diaphragm, for buildings in which a storey's mean is not the motion of any floor.

The diaphragm with the largest drift is worked from the mode shapes to the seismic action effect. Displacements and
drifts are in m, at the diaphragms' mass centres, and are not multiplied by q.
"""

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.stages.modal_response.combining import significant_modes
from quakecalc.stages.modal_response.design_values import DesignValues, design_formula
from quakecalc.stages.rsa.context import RsaContext
from quakecalc.stages.tables.labels import mode_column, quantity_key
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import column


def diaphragm_motion(context: RsaContext, key: str, displacements: Matrix) -> Matrix:
    """Return a quantity such as "ux" or "drift_x" as [mode, diaphragm], under `displacements` [kept DOF, mode]."""
    system = context.model.system
    rows = system.layout.rows[f"diaphragm_{key}"]
    return system.operator.select(np.arange(rows.start, rows.stop), displacements).T


def write_fundamental_motion(context: RsaContext, direction: str, Sa: Expr, displacements: Matrix) -> None:
    """Write each diaphragm's displacement and drift in the fundamental mode. `displacements` is [kept DOF, mode]."""
    mode = context.modes.dominant_mode(direction, context.mode_count)
    columns = [Column(say("Diaphragm"), context.model.system.layout.diaphragms)]
    for name in ("u", "drift"):
        values = diaphragm_motion(context, quantity_key(name, direction), displacements)
        columns.append(Column(notation(f"${context.symbol(name, direction, 'D,n')}$"), values[mode], "m"))
    caption = context.titled(say("Displacement and drift of each diaphragm in the fundamental mode"), direction)
    context.sheet.table(f"rsa-{direction}-first-diaphragms", caption, *columns, uses=["shapes", Sa.ref])


def write_design_drift(context: RsaContext, direction: str, Sa: Expr, of_modes: Response, design: DesignValues) -> None:
    """Work the largest drift of any diaphragm in one direction.

    Args:
        context: The inputs and the sheet.
        direction: That of the drift, and of the action whose modes are worked.
        Sa: Each mode's spectral acceleration under that action, in m/s².
        of_modes: The combined modes under that action, without any missing mass.
        design: The seismic action effects.
    """
    sheet = context.sheet
    layout = design.response.layout
    key = f"diaphragm_drift_{direction}"
    diaphragm = int(design.response[key].round(12).argmax())  # round-off must not choose between equal towers
    row = layout.rows[key].start + diaphragm
    name = layout.diaphragms[diaphragm]
    step_id = f"design.diaphragm.{direction}"

    modal = _write_modal_drifts(context, direction, Sa, diaphragm)
    description = say("Drift of diaphragm {name} in {direction}", name=name, direction=direction)
    context.combiner.step(
        id=f"{step_id}.combined",
        what=description,
        symbol=context.symbol("drift", direction, "D"),
        modal=modal,
        unit="m",
        rule=context.rule,
        solved=of_modes.values[row],
        shown=None,
    )

    formula = design_formula(sheet, f"{step_id}.parts", description, design, row, "m")
    text = say(
        "{what}, for both components of the seismic action combined. No diaphragm has a larger drift.", what=description
    )
    symbol = f"d_Ed,{direction},D"
    sheet.step(f"{step_id}.drift", text, symbol, formula, "m", "4.3.3.5.1", agrees=design.response.values[row])


def _write_modal_drifts(context: RsaContext, direction: str, Sa: Expr, diaphragm: int) -> Expr:
    """Write and return one diaphragm's drift in each mode."""
    name = context.model.system.layout.diaphragms[diaphragm]
    table_id = f"design-diaphragm-{direction}-modal"
    shapes = context.modes.shapes[:, : context.mode_count]
    in_shapes = diaphragm_motion(context, f"drift_{direction}", shapes)[:, diaphragm]
    shape_drift = var(f"Δφ_{direction},D,{{n}}", in_shapes, table_id, "n")
    formula = context.participation(direction) * shape_drift * Sa / context.omega**2
    largest_mode = int(np.abs(formula.value).argmax())

    text = say("Drift of diaphragm {name} in mode {n}, from the drift $Δφ$ of the mode shape.", name=name)
    symbol = context.symbol("drift", direction, "D,{n}")
    modal = context.sheet.step(f"design.diaphragm.{direction}.modal", text, symbol, formula, "m", shown=[largest_mode])

    shape_column = Column(notation(f"$Δφ_{direction},D,n$"), in_shapes, "1/√t")
    context.sheet.table(
        table_id,
        say("Drift of diaphragm {name} in {direction}, mode by mode", name=name, direction=direction),
        mode_column(context.mode_count),
        shape_column,
        column(modal, "m"),
        rows=significant_modes(modal.value),
        uses=["shapes"],
    )
    return modal
