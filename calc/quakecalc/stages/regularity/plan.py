"""Regularity in plan, 4.2.3.2. A basement's floors are listed, but not judged."""

import math
from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8.model import RECESS, SLENDERNESS, plan_utilisation, torsional_radius, within
from quakecalc.stages.model import Model
from quakecalc.stages.regularity.outlines import largest_recess, sides
from quakecalc.stages.shared.labels import storey_column
from quakecalc.stages.shared.superstructure import counted
from quakecalc.working.blocks import Column, Notice
from quakecalc.working.expr import Expr, branch, larger, smaller, sqrt, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column


def in_plan(sheet: Sheet, model: Model, sized: Sequence[bool]) -> tuple[bool, bool, dict[str, object]]:
    """Whether the criteria are met, whether the building is torsionally flexible, and results."""
    assert model.floor_data
    f, system = model.floor_data, model.system
    most, recesses = _slenderness(sheet, model, sized), _recesses(sheet, model)
    polar = var("I_p,{j}", model.polar_inertia, "floors", "j")
    gyration = branch(model.masses, [0.0], [0.0, sqrt(polar / model.masses)])
    radii = {"x": torsional_radius(f["yy"], f["θy"], f["θθ"]), "y": torsional_radius(f["xx"], f["θx"], f["θθ"])}
    worst = {d: _highest(model, plan_utilisation(f[f"e0{d}"], radii[d], gyration)) for d in "xy"}
    text = say("Radius of gyration of the mass of floor {j}.")
    ls = sheet.step("regularity.ls", text, "l_s,{j}", gyration, "m", "4.2.3.2(6)", shown=sorted(set(worst.values())))
    columns, results = [column(ls, "m")], {"ls": ls.value, "recess": recesses}
    met, flexible = within(most, SLENDERNESS) and within(recesses.max(), RECESS), False
    for d in "xy":
        text = say(
            "Torsional radius of floor {j} along {direction}: the root of torsional over lateral stiffness.",
            direction=d,
        )
        r = sheet.step(f"regularity.r{d}", text, f"r_{d},{{j}}", radii[d], "m", "4.2.3.2(6)", shown=[worst[d]])
        text = say(
            "Floor {j} meets both $e_0$ ≤ 0.30 $r$ and $r$ ≥ $l_s$ along {direction} if this is at most 1.", direction=d
        )
        use = sheet.step(
            f"regularity.use{d}",
            text,
            f"U_{d},{{j}}",
            plan_utilisation(f[f"e0{d}"], r, ls),
            "",
            say("4.2.3.2(6), eq. 4.1"),
            shown=[worst[d]],
        )
        columns += [column(f[f"e0{d}"], "m"), column(r, "m"), column(use)]
        results |= {f"e0{d}": np.abs(f[f"e0{d}"].value), f"r{d}": r.value}
        met = met and within(use.value[worst[d]], 1)
        flexible = flexible or not within((ls / r).value[model.basements :].max(), 1)
    results["centre_of_stiffness"] = system.centres + np.column_stack([f["e0x"].value, f["e0y"].value])
    sheet.table("plan-regularity", say("Criteria for regularity in plan"), storey_column(model.storeys), *columns)
    sheet.paragraph(
        say("The numerical criteria are met on every floor.")
        if met
        else say("The numerical criteria are not met: the building is not regular in plan.")
    )
    if flexible:
        sheet.add(
            Notice(
                say(
                    "The building is torsionally flexible ($r$ < $l_s$). For concrete, 5.2.2.1 then limits the "
                    "behaviour factor."
                ),
                ("system",),
            )
        )
    return met, flexible, dict(results)


def _highest(model: Model, values: Expr) -> int:
    """The floor above the basement that has the largest value."""
    return model.basements + int(values.value[model.basements :].argmax())


def _slenderness(sheet: Sheet, model: Model, sized: Sequence[bool]) -> float:
    """A floor's sides are those of its real outline, unless it has no area or the storey gives its `plan`."""
    assert model.plans is not None
    sizes = np.array(
        [
            plan if given or outline.is_empty else sides(outline)
            for plan, given, outline in zip(model.plans, sized, model.outlines, strict=True)
        ]
    )
    if not sizes[model.basements :].all():
        text = say("A floor has no width in plan, so the slenderness limit is not met.")
        sheet.given("regularity.slenderness", text, "L_min", 0.0, "m", "floors", "4.2.3.2(5)")
        return math.inf
    source = "floors" if np.allclose(sizes, model.plans) else "floor-sides"
    Lx, Ly = (var(f"L_{axis},{{j}}", sizes[:, k], source, "j") for k, axis in enumerate("xy"))
    if source != "floors":
        caption = say("Sides of the least rectangle round each floor")
        columns = (Column(column(side).head, side.value, "m") for side in (Lx, Ly))
        sheet.table(source, caption, storey_column(model.storeys), *columns, uses=["floors"])
    formula = counted(model, larger(Lx, Ly) / smaller(Lx, Ly))
    text, shown = say("Slenderness in plan of floor {j}; the limit is 4."), [_highest(model, formula)]
    return sheet.step("regularity.slenderness", text, "λ_p,{j}", formula, "", "4.2.3.2(5)", shown=shown).value.max()


def _recesses(sheet: Sheet, model: Model) -> Vector:
    """Per floor, the largest as a share of its area."""
    judged = [j >= model.basements and not outline.is_empty for j, outline in enumerate(model.outlines)]
    areas = np.array(
        [(largest_recess(o), o.area) if on else (0, 0) for o, on in zip(model.outlines, judged, strict=True)]
    )
    if not (areas[:, 0] > 1e-3 * areas[:, 1]).any():
        if any(judged):
            sheet.paragraph(say("No floor's outline has a recess, so the plan is compact (4.2.3.2(3))."))
        return np.zeros(model.storeys)
    recess, area = (var(symbol, areas[:, k], "recesses", "j") for k, symbol in enumerate(("A_r,{j}", "A_f,{j}")))
    formula = branch(area, [0.0], [0.0, 100 * recess / area])
    text = say("Largest recess of floor {j}, measured to its convex hull, over its area. The limit is 5 %.")
    share = sheet.step("regularity.recess", text, "μ_r,{j}", formula, "%", "4.2.3.2(3)", shown=[formula.value.argmax()])
    columns = [Column(column(operand).head, operand.value, "m²") for operand in (recess, area)]
    caption = say("Each floor's largest recess, and its area")
    sheet.table("recesses", caption, storey_column(model.storeys), *columns, column(share, "%"), uses=["floors"])
    return share.value / 100
