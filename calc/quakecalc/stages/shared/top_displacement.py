"""A cantilever's top displacement as a sum of parts, by virtual work."""

from quakecalc.stages.shared.analysis_model import Model
from quakecalc.stages.shared.labels import storey_column
from quakecalc.working.expr import Expr, series, total, total_above
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column


def split_top_displacement(sheet: Sheet, id: str, model: Model, forces: Expr) -> dict[str, float]:
    """The sum must equal the matrix solution, which it checks."""
    assert model.skeleton and model.skeleton.stick
    stick, h, system = model.skeleton.stick, model.heights, model.system
    V = sheet.step(f"{id}.shear", say("Shear in storey {j}."), "V_{j}", total_above(forces), "kN", shown=[0])
    M = sheet.step(
        f"{id}.moment", say("Moment at the foot of storey {j}."), "M_{j}", total_above(V * h), "kNm", shown=[0]
    )
    arm = sheet.step(
        f"{id}.arm", say("Height from the foot of storey {j} to the top."), "a_{j}", total_above(h), "m", shown=[0]
    )
    text = say("Share of storey {j}'s bending in the top displacement, by virtual work.")
    work = h * (M * arm - (M + V * arm) * h / 2 + V * h**2 / 3) / stick.bending
    bending = sheet.step(f"{id}.bending", text, "δ_b,{j}", work, "m", shown=[0])
    columns = [column(V, "kN"), column(M, "kNm"), column(arm, "m"), column(bending, "m")]
    formulas = {}
    if stick.sliding:
        formulas["sliding"] = (say("Sliding of the base."), "u_sl", V.at(j=0) / stick.sliding)
    if stick.rocking:
        formulas["rocking"] = (say("Rocking of the base."), "u_ro", M.at(j=0) * arm.at(j=0) / stick.rocking)
    formulas["bending"] = (say("Bending of all storeys."), "u_b", total(bending, "j"))
    if stick.shear_flexibility:
        text = say("Shear deformation of storey {j}.")
        shear = sheet.step(f"{id}.racking", text, "δ_v,{j}", V * h * stick.shear_flexibility, "m", shown=[0])
        columns.append(column(shear, "m"))
        formulas["shear"] = (say("Shear deformation of all storeys."), "u_v", total(shear, "j"))
    sheet.table(
        f"{id}-parts", say("Each storey's share of the top displacement"), storey_column(model.storeys), *columns
    )
    solved = system.operator.storey("ux", system.deflection(system.patterns["x"] @ forces.value))[-1]
    parts = {
        name: sheet.step(f"{id}.top.{name}", text, symbol, expr, "m", agrees=solved if len(formulas) == 1 else None)
        for name, (text, symbol, expr) in formulas.items()
    }
    if len(parts) > 1:
        text = say("Top displacement. Axial strain adds nothing to a single stick's sway.")
        sheet.step(f"{id}.top", text, "u_top", series(parts.values()), "m", agrees=solved)
    return {name: parts[name].value if name in parts else 0.0 for name in ("sliding", "rocking", "bending", "shear")}
