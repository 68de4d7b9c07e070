"""A cantilever's top displacement as a sum of parts, by virtual work: sliding, rocking, bending and shear."""

from typing import NamedTuple

from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.tables.labels import storey_column
from quakecalc.working.expr import Expr, series, total, total_above
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column

PARTS = ("sliding", "rocking", "bending", "shear")


class _SwayPart(NamedTuple):
    """One part of the top displacement, before it is written as a step."""

    text: Message
    symbol: str
    formula: Expr  # m


def split_top_displacement(
    sheet: Sheet, id: str, model: StructuralModel, forces: Expr, subscript: str = "{j}"
) -> dict[str, float]:
    """Write the parts of a cantilever's top displacement, and check their sum against the matrix solution.

    Args:
        sheet: Where the working goes.
        id: The start of the ids of its steps and its table.
        model: A cantilever.
        forces: The horizontal force on each floor, in kN.
        subscript: That of the shears and moments under these forces.

    Returns:
        Each of PARTS in m, with 0 for those that the model does not have.
    """
    parts = _work_storeys(sheet, id, model, forces, subscript)
    system = model.system
    deflection = system.deflection(system.patterns["x"] @ forces.value)
    solved = system.operator.storey("ux", deflection)[-1]

    only_part = len(parts) == 1
    steps = {}
    for name, part in parts.items():
        agrees = solved if only_part else None
        steps[name] = sheet.step(f"{id}.top.{name}", part.text, part.symbol, part.formula, "m", agrees=agrees)
    if not only_part:
        text = say("Total displacement at the top. Axial strain does not add to the sway of a cantilever.")
        sheet.step(f"{id}.top", text, "u_top", series(steps.values()), "m", agrees=solved)
    return dict.fromkeys(PARTS, 0.0) | {name: step.value for name, step in steps.items()}


def _work_storeys(sheet: Sheet, id: str, model: StructuralModel, forces: Expr, subscript: str) -> dict[str, _SwayPart]:
    """Write each storey's forces and deformations, and return the formulas of the parts that the model has."""
    assert model.member_model and model.member_model.cantilever
    stick = model.member_model.cantilever
    h = model.storey_heights

    def storey_step(name: str, text: Message, symbol: str, formula: Expr, unit: str) -> Expr:
        return sheet.step(f"{id}.{name}", text, symbol, formula, unit, shown=[0])

    V = storey_step("shear", say("Shear in storey {j}."), f"V_{subscript}", total_above(forces), "kN")
    text = say("Overturning moment at the base of storey {j}.")
    M = storey_step("moment", text, f"M_{subscript}", total_above(V * h), "kNm")
    arm = storey_step(
        "arm", say("Height from the base of storey {j} to the top of the building."), "a_{j}", total_above(h), "m"
    )
    # The integral over the storey of the moment times the moment of a unit force at the top, over EI.
    virtual_work = h * (M * arm - (M + V * arm) * h / 2 + V * h**2 / 3) / stick.bending_rigidity
    text = say("Top displacement due to bending of storey {j}, by virtual work.")
    bending = storey_step("bending", text, "δ_b,{j}", virtual_work, "m")
    columns = [column(V, "kN"), column(M, "kNm"), column(arm, "m"), column(bending, "m")]

    parts = {}
    if stick.sliding_spring:
        parts["sliding"] = _SwayPart(
            say("Top displacement due to sliding of the base."), "u_sl", V.at(j=0) / stick.sliding_spring
        )
    if stick.rocking_spring:
        parts["rocking"] = _SwayPart(
            say("Top displacement due to rocking of the base."), "u_ro", M.at(j=0) * arm.at(j=0) / stick.rocking_spring
        )
    parts["bending"] = _SwayPart(say("Top displacement due to bending of all storeys."), "u_b", total(bending, "j"))
    if stick.shear_flexibility:
        text = say("Top displacement due to shear deformation of storey {j}.")
        shear = storey_step("racking", text, "δ_v,{j}", V * h * stick.shear_flexibility, "m")
        columns.append(column(shear, "m"))
        parts["shear"] = _SwayPart(
            say("Top displacement due to shear deformation of all storeys."), "u_v", total(shear, "j")
        )
    caption = say("Contribution of each storey to the top displacement")
    sheet.table(f"{id}-parts", caption, storey_column(model.storey_count), *columns)
    return parts
