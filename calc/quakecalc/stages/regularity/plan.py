"""Regularity in plan, 4.2.3.2. A basement's floors are listed, but not judged."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from quakecalc.arrays import Mask, Matrix, Vector
from quakecalc.ec8.model import RECESS, SLENDERNESS, STIFF_FLOOR, plan_utilisation, torsional_radius, within
from quakecalc.stages.model import Model
from quakecalc.stages.regularity.outlines import largest_recess, sides
from quakecalc.stages.shared.diaphragms import has_several, in_plane, name_column, values_only
from quakecalc.stages.shared.labels import storey_column
from quakecalc.structure.system.diaphragm_rows import unit_loads
from quakecalc.working.blocks import Column, Notice
from quakecalc.working.expr import Expr, branch, larger, num, smaller, sqrt, stack, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column


@dataclass(frozen=True, eq=False)
class Floors:
    """The storeys' floors, or each diaphragm where a level has several."""

    head: Column
    judged: Mask  # above the basement
    masses: Expr
    polar_inertia: Expr
    flexibility: Mapping[str, Expr]  # and the eccentricities
    outlines: Sequence[shapely.Geometry]
    sizes: Matrix
    id: str = "regularity"
    prefix: str = ""  # of its tables' ids

    def highest(self, values: Expr) -> int:
        return int(np.where(self.judged, values.value, -np.inf).argmax())


def in_plan(sheet: Sheet, model: Model, sized: Sequence[bool]) -> tuple[bool, bool, dict[str, Any]]:
    """Whether the criteria are met, whether the building is torsionally flexible, and results."""
    several, floors = has_several(model), _storeys(model, sized)
    storeys = Sheet("regularity") if several else sheet
    met, flexible, results = _criteria(storeys, model, floors)
    del results["slenderness"]
    results["centre_of_stiffness"] = model.system.centres + _offsets(floors)
    if several:
        sheet.add(*values_only(storeys))
        sheet.paragraph(say("Each diaphragm is judged as a floor of its own, loaded alone. Here $j$ counts them."))
        floors = _diaphragms(sheet, model)
        met, flexible, each = _criteria(sheet, model, floors)
        each["centre_of_stiffness"] = [one.centre for one in model.diaphragms] + _offsets(floors)
        results["diaphragms"] = {
            one.name: {key: values[k] for key, values in each.items()} for k, one in enumerate(model.diaphragms)
        }
    if bows := _bows(sheet, model):
        met, results["floor_bow"] = met and within(max(bows.values()), STIFF_FLOOR), bows
    sheet.paragraph(
        say("The numerical criteria are met on every floor.")
        if met
        else say("The numerical criteria are not met: the building is not regular in plan.")
    )
    if flexible:
        text = say(
            "The building is torsionally flexible ($r$ < $l_s$). For concrete, 5.2.2.1 then limits the behaviour "
            "factor."
        )
        sheet.add(Notice(text, ("system",)))
    return met, flexible, results


def _offsets(floors: Floors) -> Matrix:
    return np.column_stack([floors.flexibility[f"e0{d}"].value for d in "xy"])


def _storeys(model: Model, sized: Sequence[bool]) -> Floors:
    """A floor's sides are those of its real outline, unless it has no area or the storey gives its `plan`."""
    assert model.floor_data and model.plans is not None
    sizes = [
        plan if given or outline.is_empty else sides(outline)
        for plan, given, outline in zip(model.plans, sized, model.outlines, strict=True)
    ]
    judged, polar = np.arange(model.storeys) >= model.basements, var("I_p,{j}", model.polar_inertia, "floors", "j")
    head = storey_column(model.storeys)
    return Floors(head, judged, model.masses, polar, model.floor_data, model.outlines, np.array(sizes))


def _diaphragms(sheet: Sheet, model: Model) -> Floors:
    parts, id, table = model.diaphragms, "regularity.diaphragm", "diaphragm-flexibility"
    load = dict(zip("xyθ", unit_loads(model.system.dofs, len(parts)).values(), strict=True))
    moved = {name: model.system.deflection(forces.T) for name, forces in load.items()}
    units = {"xx": "m/kN", "yy": "m/kN", "θx": "rad/kN", "θy": "rad/kN", "θθ": "rad/kNm"}
    found = {pair: np.einsum("ij,ji->i", load[pair[0]], moved[pair[1]]) for pair in units}
    for d in "xy":  # round-off where symmetry gives zero
        found[f"θ{d}"][np.abs(found[f"θ{d}"]) < 1e-8 * np.sqrt(found[d + d] * found["θθ"])] = 0.0
    f = {pair: var(f"f_{pair},{{j}}", values, table, "j") for pair, values in found.items()}
    masses = var("m_{j}", [one.mass for one in parts], table, "j")
    polar = var("I_p,{j}", [one.polar_inertia for one in parts], table, "j")
    columns = [column(masses, "t"), column(polar, "t·m²"), *(column(f[pair], unit) for pair, unit in units.items())]
    caption = say("Flexibilities of the floors at their mass centres")
    sheet.table(table, caption, name_column(model), *columns, uses=["stiffness"])
    for d, offset in (("x", -(f["θy"] / f["θθ"])), ("y", f["θx"] / f["θθ"])):
        text = say("Distance in {direction} from the mass centre of floor {j} to its centre of stiffness.", direction=d)
        shown = [np.abs(offset.value).argmax()]
        f[f"e0{d}"] = sheet.step(f"{id}.e0{d}", text, f"e_0{d},{{j}}", offset, "m", "4.2.3.2(6)", shown=shown)
    sizes = np.array([one.size if one.outline.is_empty else sides(one.outline) for one in parts])
    judged, outlines = np.array([one.storey >= model.basements for one in parts]), [one.outline for one in parts]
    return Floors(name_column(model), judged, masses, polar, f, outlines, sizes, id, "diaphragm-")


def _criteria(sheet: Sheet, model: Model, floors: Floors) -> tuple[bool, bool, dict[str, Any]]:
    f, id = floors.flexibility, floors.id
    slenderness, recesses = _slenderness(sheet, model, floors), _recesses(sheet, floors)
    gyration = branch(floors.masses, [0.0], [0.0, sqrt(floors.polar_inertia / floors.masses)])
    radii = {"x": torsional_radius(f["yy"], f["θy"], f["θθ"]), "y": torsional_radius(f["xx"], f["θx"], f["θθ"])}
    worst = {d: floors.highest(plan_utilisation(f[f"e0{d}"], radii[d], gyration)) for d in "xy"}
    text = say("Radius of gyration of the mass of floor {j}.")
    ls = sheet.step(f"{id}.ls", text, "l_s,{j}", gyration, "m", "4.2.3.2(6)", shown=sorted(set(worst.values())))
    columns, results = [column(ls, "m")], {"ls": ls.value, "recess": recesses, "slenderness": slenderness}
    met, flexible = None not in slenderness and within(max(slenderness), SLENDERNESS), False
    for d in "xy":
        text = say(
            "Torsional radius of floor {j} along {direction}: the root of torsional over lateral stiffness.",
            direction=d,
        )
        r = sheet.step(f"{id}.r{d}", text, f"r_{d},{{j}}", radii[d], "m", "4.2.3.2(6)", shown=[worst[d]])
        text = say(
            "Floor {j} meets both $e_0$ ≤ 0.30 $r$ and $r$ ≥ $l_s$ along {direction} if this is at most 1.", direction=d
        )
        formula, clause = plan_utilisation(f[f"e0{d}"], r, ls), say("4.2.3.2(6), eq. 4.1")
        use = sheet.step(f"{id}.use{d}", text, f"U_{d},{{j}}", formula, "", clause, shown=[worst[d]])
        columns += [column(f[f"e0{d}"], "m"), column(r, "m"), column(use)]
        results |= {f"e0{d}": np.abs(f[f"e0{d}"].value), f"r{d}": r.value}
        met = met and within(use.value[worst[d]], 1)
        flexible = flexible or not within((ls / r).value[floors.judged].max(), 1)
    sheet.table(f"{floors.prefix}plan-regularity", say("Criteria for regularity in plan"), floors.head, *columns)
    return met and within(recesses.max(), RECESS), flexible, results


def _bows(sheet: Sheet, model: Model) -> dict[str, float]:
    """By direction, the most that a floor's own deformation adds to its displacement. Empty where all are rigid."""
    soft = [k for k, one in enumerate(model.diaphragms) if not one.rigid and one.storey >= model.basements]
    found = {}
    for d in "xy" if soft else ():
        bent = in_plane(model, d)
        k = max(soft, key=lambda k: bent.bow[k] / (bent.peak[k] or 1.0))
        if bent.peak[k]:
            text = say(
                "Floor {name} is not rigid. Under the weights turned to {direction} it moves by up to $u$, and bows by "
                "$δ$ about its best rigid motion. It counts as stiff while this is at most 0.1.",
                name=model.diaphragms[k].name, direction=d,
            )  # fmt: skip
            bow, peak = var("δ", bent.bow[k], "stiffness"), var("u", bent.peak[k], "stiffness")
            # A floor between supports that hardly move is all bow, and the ratio must stay finite.
            formula = bow / (peak - bow if bow.value < 0.99 * peak.value else 0.01 * peak)
            step = sheet.step(f"regularity.bow.{d}", text, model.named("μ_f", d), formula, "", "4.2.3.2(4), 4.3.1(4)")
            found[d] = step.value
    return found


def _slenderness(sheet: Sheet, model: Model, floors: Floors) -> list[Any]:
    """Per floor; None throughout if one has no width."""
    sizes, id = floors.sizes, f"{floors.id}.slenderness"
    if not sizes[floors.judged].all():
        text = say("A floor has no width in plan, so the slenderness limit is not met.")
        sheet.given(id, text, "L_min", 0.0, "m", "floors", "4.2.3.2(5)")
        return [None] * len(sizes)
    assert model.plans is not None
    as_listed = model.plans.shape == sizes.shape and np.allclose(sizes, model.plans)
    source = "floors" if as_listed else f"{floors.prefix}floor-sides"
    Lx, Ly = (var(f"L_{axis},{{j}}", sizes[:, k], source, "j") for k, axis in enumerate("xy"))
    if source != "floors":
        caption = say("Sides of the least rectangle round each floor")
        columns = (Column(column(side).head, side.value, "m") for side in (Lx, Ly))
        with sheet.aside():
            sheet.table(source, caption, floors.head, *columns, uses=["floors"])
    formula = larger(Lx, Ly) / smaller(Lx, Ly)
    if not floors.judged.all():
        formula = stack([formula.at(j=j) if on else num(0) for j, on in enumerate(floors.judged)], "j")
    text, shown = say("Slenderness in plan of floor {j}; the limit is 4."), [floors.highest(formula)]
    return list(sheet.step(id, text, "λ_p,{j}", formula, "", "4.2.3.2(5)", shown=shown).value)


def _recesses(sheet: Sheet, floors: Floors) -> Vector:
    """Per floor, the largest as a share of its area."""
    judged = [on and not outline.is_empty for on, outline in zip(floors.judged, floors.outlines, strict=True)]
    table = f"{floors.prefix}recesses"
    areas = np.array(
        [(largest_recess(o), o.area) if on else (0, 0) for o, on in zip(floors.outlines, judged, strict=True)]
    )
    if not (areas[:, 0] > 1e-3 * areas[:, 1]).any():
        if any(judged):
            sheet.paragraph(say("No floor's outline has a recess, so the plan is compact (4.2.3.2(3))."))
        return np.zeros(len(judged))
    recess, area = (var(symbol, areas[:, k], table, "j") for k, symbol in enumerate(("A_r,{j}", "A_f,{j}")))
    formula = branch(area, [0.0], [0.0, 100 * recess / area])
    text = say("Largest recess of floor {j}, measured to its convex hull, over its area. The limit is 5 %.")
    share = sheet.step(
        f"{floors.id}.recess", text, "μ_r,{j}", formula, "%", "4.2.3.2(3)", shown=[formula.value.argmax()]
    )
    columns = [Column(column(operand).head, operand.value, "m²") for operand in (recess, area)]
    caption = say("Each floor's largest recess, and its area")
    with sheet.aside():
        sheet.table(table, caption, floors.head, *columns, column(share, "%"), uses=["floors"])
    return share.value / 100
