"""Design values as the modal analysis hands them on, and the working of any one of them."""

from collections.abc import Mapping
from dataclasses import dataclass

from quakecalc.ec8 import modal as clauses
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, var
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


def combined(responses: Mapping[str, Response], rule: str, factors: Mapping[str, float] | None = None) -> Response:
    parts = [var("", response.values * (factors[d] if factors else 1.0), axes="j") for d, response in responses.items()]
    values = parts[0] if len(parts) == 1 else clauses.combine_directions(parts[0], parts[1], rule)
    return Response(responses["x"].layout, values.value, signed=False)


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
    sheet.table(id, caption, *columns, uses=["design"])
    parts = []
    for d, found in design.modal.items():
        real = found.values[row] > 1e-9 * design.response.values[row]  # or round-off where symmetry gives zero
        part = var(f"E_{d}", found.values[row] * real, id)
        if d in design.torsion:
            twist = abs(var(f"E_a,{d}", design.torsion[d].values[row], id))
            part += q[d] * twist if q and elastic else twist
        part = design.delta * part if design.delta else part
        parts.append(q[d] * part if q and not elastic else part)
    return parts[0] if len(parts) == 1 else clauses.combine_directions(parts[0], parts[1], design.rule)
