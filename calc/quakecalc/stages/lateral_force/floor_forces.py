"""The base shear spread over the floors, by their heights and by the mode of T1. EN 1998-1 4.3.3.2.3."""

from dataclasses import dataclass

from quakecalc.ec8 import lateral as clauses
from quakecalc.stages.building.superstructure import above_basement
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.tables.labels import in_direction, storey_column
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column


@dataclass(frozen=True)
class _ForceDistribution:
    """One way to spread the base shear: in proportion to each floor's mass times a shape."""

    shape: Expr  # over the storeys
    shape_unit: str
    sum_symbol: str
    force_symbol: str
    sum_unit: str
    sum_text: Message
    force_text: Message
    clause: Message


def work_floor_forces(
    sheet: Sheet, model: StructuralModel, modes: ModalProperties, direction: str, base_shear: Expr, chosen: str
) -> dict[str, Expr]:
    """Write both distributions, and return their floor forces in kN under "height" and "mode".

    A short report prints only the `chosen` one.
    """
    masses = above_basement(model, model.storey_masses)
    forces = {}
    columns = {}
    for name, distribution in _distributions(model, modes, direction).items():
        with sheet.aside(name != chosen):
            forces[name] = _work_distribution(sheet, f"lateral.{direction}.{name}", distribution, base_shear, masses)
        columns[name] = [column(distribution.shape, distribution.shape_unit), column(forces[name], "kN")]

    mass_ref = "" if model.basement_count else masses.ref
    first_columns = [
        storey_column(model.storey_count),
        Column(column(model.storey_masses).head, masses.value, "t", mass_ref),
    ]
    with sheet.aside():
        caption = in_direction(
            say("Floor forces, distributed by height and by mode shape"), direction, model.directions
        )
        sheet.table(f"lateral-forces-{direction}", caption, *first_columns, *columns["height"], *columns["mode"])
    with sheet.digest():
        caption = in_direction(say("Floor forces"), direction, model.directions)
        sheet.table(f"lateral-forces-{direction}-main", caption, *first_columns, *columns[chosen])
    return forces


def _distributions(model: StructuralModel, modes: ModalProperties, direction: str) -> dict[str, _ForceDistribution]:
    by_height = _ForceDistribution(
        shape=modes.floor_heights,
        shape_unit="m",
        sum_symbol="Σ_h",
        force_symbol=model.symbol_in_direction("F_h,{j}", direction),
        sum_unit="t·m",
        sum_text=say("Sum of the products of floor height and floor mass."),
        force_text=say("Horizontal force on floor {j}, distributed by height."),
        clause=say("4.3.3.2.3, eq. 4.11"),
    )
    by_mode = _ForceDistribution(
        shape=modes.floor_shapes[direction].at(n=modes.fundamental[direction]),
        shape_unit="1/√t",
        sum_symbol=model.symbol_in_direction("Σ_s", direction),
        force_symbol=model.symbol_in_direction("F_s,{j}", direction),
        sum_unit="√t",
        sum_text=say("Sum of the products of modal displacement and floor mass."),
        force_text=say("Horizontal force on floor {j}, distributed by the mode shape."),
        clause=say("4.3.3.2.3, eq. 4.10"),
    )
    return {"height": by_height, "mode": by_mode}


def _work_distribution(
    sheet: Sheet, step_id: str, distribution: _ForceDistribution, base_shear: Expr, masses: Expr
) -> Expr:
    """Write one distribution, worked for the top floor, and return its forces."""
    weight_sum = sheet.step(
        f"{step_id}.sum",
        distribution.sum_text,
        distribution.sum_symbol,
        clauses.weight_sum(distribution.shape, masses),
        distribution.sum_unit,
        distribution.clause,
    )
    return sheet.step(
        f"{step_id}.force",
        distribution.force_text,
        distribution.force_symbol,
        clauses.floor_forces(base_shear, distribution.shape, masses, weight_sum),
        "kN",
        distribution.clause,
        shown=[masses.size("j") - 1],
    )
