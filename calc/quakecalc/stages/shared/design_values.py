"""Design values as the modal analysis hands them on, and the working of any one of them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Vector
from quakecalc.ec8 import modal as clauses
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, smaller, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class Design:
    response: Response
    rule: str  # for the directions
    modal: dict[str, Response]  # by direction of action, the chosen rule
    by_action: dict[str, Response]  # the chosen rule plus accidental torsion
    torsion: dict[str, Response]
    delta: Expr | None
    storeys: dict[str, Expr]  # shear, moment, displacement and drift in each direction, as design values
    parts: dict[str, dict[str, Expr]]  # the same, by direction of action
    operands: dict[str, dict[str, Expr]]  # by direction of action, the storey quantities of `modal`
    ceilings: dict[str, Response]  # where displacements are capped: `modal` under the elastic spectrum


@dataclass(frozen=True, eq=False)
class WorstColumns:
    """Per storey, the column or wall end that drifts most for its height. Where there is none, its name is blank."""

    names: list[str]
    rows: Indices  # of the operator
    heights: Vector

    def drifts(self, response: Response) -> Vector:
        return np.where([bool(name) for name in self.names], response.values[self.rows], 0.0)


def _worst_columns(response: Response, d: str, storey_heights: Vector) -> WorstColumns:
    layout, start = response.layout, response.layout.rows[f"column_drift_{d}"].start
    names, rows, heights = [""] * layout.storeys, np.zeros(layout.storeys, int), storey_heights.copy()
    most = np.zeros(layout.storeys)
    ratios = response[f"column_drift_{d}"] / np.array(layout.column_heights)
    for i, (j, ratio) in enumerate(zip(layout.column_storeys, ratios.tolist(), strict=True)):
        if ratio > most[j] * (1 + 1e-8):  # of equals the first, whatever the round-off
            names[j], rows[j], heights[j], most[j] = layout.columns[i], start + i, layout.column_heights[i], ratio
    return WorstColumns(names, rows, heights)


def columns_apart(model: Model, response: Response, d: str) -> WorstColumns | None:
    """None where the columns only repeat the storeys' drifts, as under a plane frame's rigid floors."""
    found = _worst_columns(response, d, model.heights.value)
    if not model.frame or not any(found.names):
        return None
    free = response.layout.spatial or model.storeys < len(model.system.dynamic)
    storeys = response[f"drift_{d}"] / model.heights.value
    return found if free or (found.drifts(response) / found.heights > storeys * (1 + 1e-9)).any() else None


def real_part(design: Design, q: Expr, modal: Expr, twist: Expr | None, ceiling: Expr) -> Expr:
    """ds under one action, held to the elastic displacement, 4.3.4(1). Accidental torsion is not capped."""
    part = smaller(q * modal, ceiling)
    part = part + q * abs(twist) if twist else part
    return design.delta * part if design.delta else part


def combined(responses: Mapping[str, Response], rule: str, factors: Mapping[str, float] | None = None) -> Response:
    parts = [var("", response.values * (factors[d] if factors else 1.0), axes="j") for d, response in responses.items()]
    values = parts[0] if len(parts) == 1 else clauses.combine_directions(parts[0], parts[1], rule)
    return Response(responses["x"].layout, values.value, signed=False)


def torsion_displacements(model: Model, design: Design, d: str) -> Vector:
    """Return the displacements of the kept DOFs under the accidental torques of the action in `d`."""
    storey_torques = design.torsion[d]["torque"]
    floor_torques = storey_torques - np.append(storey_torques[1:], 0.0)
    return model.system.deflection(model.system.twists[d] @ floor_torques)


def design_formula(
    sheet: Sheet,
    id: str,
    caption: Message,
    design: Design,
    row: int,
    unit: str,
    q: Mapping[str, Expr] | None = None,
    elastic: bool = False,
) -> Expr:
    """How one row of the operator becomes a design value, with a table of its parts. An `elastic` part needs no `q`."""
    columns = [
        Column(say("Action"), list(design.modal)),
        Column(say("Modes combined, $E$"), [found.values[row] for found in design.modal.values()], unit),
    ]
    if design.torsion:
        columns.append(
            Column(say("Accidental torsion, $E_a$"), [found.values[row] for found in design.torsion.values()], unit)
        )
    capped = design.ceilings if q else {}
    if capped:
        columns.append(Column(say("Elastic spectrum, $E_e$"), [found.values[row] for found in capped.values()], unit))
    sheet.table(id, caption, *columns, uses=["design"])
    parts = []
    for d, found in design.modal.items():
        real = found.values[row] > 1e-9 * design.response.values[row]  # or round-off where symmetry gives zero
        part = var(f"E_{d}", found.values[row] * real, id)
        twist = var(f"E_a,{d}", design.torsion[d].values[row], id) if d in design.torsion else None
        if q and capped:
            parts.append(real_part(design, q[d], part, twist, var(f"E_e,{d}", capped[d].values[row] * real, id)))
            continue
        if twist:
            part += q[d] * abs(twist) if q and elastic else abs(twist)
        part = design.delta * part if design.delta else part
        parts.append(q[d] * part if q and not elastic else part)
    return parts[0] if len(parts) == 1 else clauses.combine_directions(parts[0], parts[1], design.rule)
