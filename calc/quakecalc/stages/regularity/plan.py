"""The numerical criteria for regularity in plan, EN 1998-1 4.2.3.2. A basement's floors are listed, but not judged.

They are the slenderness, the recesses, the eccentricity and torsional radius, and the floors' in-plane stiffness.
Lengths are in m.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8.model import RECESS, SLENDERNESS, STIFF_FLOOR, plan_utilisation, torsional_radius, within
from quakecalc.stages.building.diaphragms import has_several_diaphragms, in_plane_deformation, unprinted_blocks
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.elevation import by_diaphragm
from quakecalc.stages.regularity.outlines import largest_recess
from quakecalc.stages.regularity.plan_floors import PlanFloors, storey_floors, write_diaphragm_floors
from quakecalc.working.blocks import Column, Notice
from quakecalc.working.expr import Expr, branch, larger, num, smaller, sqrt, stack, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column

NEGLIGIBLE_RECESS = 1e-3  # of the floor's area; far below the limit, so the report does not list it


@dataclass(frozen=True)
class PlanFindings:
    """What the numerical criteria in plan show."""

    criteria_met: bool
    torsionally_flexible: bool  # r < ls on some floor
    results: dict[str, Any]  # for results.json


def check_plan(sheet: Sheet, model: StructuralModel, has_own_plan: Sequence[bool]) -> PlanFindings:
    """Write the criteria for a spatial model. `has_own_plan` marks the storeys that give their own `plan`."""
    if has_several_diaphragms(model):
        unprinted = Sheet("regularity")
        results = _check_storeys(unprinted, model, has_own_plan).results
        sheet.add(*unprinted_blocks(unprinted))
        findings = _check_diaphragms(sheet, model)
        results["diaphragms"] = by_diaphragm(model, findings.results)
    else:
        findings = _check_storeys(sheet, model, has_own_plan)
        results = findings.results

    criteria_met = findings.criteria_met
    bow_ratios = _write_floor_bowing(sheet, model)
    if bow_ratios:
        criteria_met = criteria_met and within(max(bow_ratios.values()), STIFF_FLOOR)
        results["floor_bow"] = bow_ratios

    if criteria_met:
        sheet.paragraph(say("The numerical criteria are met on every floor."))
    else:
        sheet.paragraph(say("The numerical criteria are not met: the building is not regular in plan."))
    if findings.torsionally_flexible:
        text = say(
            "The building is torsionally flexible ($r$ < $l_s$). For concrete, 5.2.2.1 then limits the behaviour "
            "factor."
        )
        sheet.add(Notice(text, ("system",)))
    return PlanFindings(criteria_met=criteria_met, torsionally_flexible=findings.torsionally_flexible, results=results)


def _check_storeys(sheet: Sheet, model: StructuralModel, has_own_plan: Sequence[bool]) -> PlanFindings:
    floors = storey_floors(model, has_own_plan)
    findings = _check_floors(sheet, model, floors)
    del findings.results["slenderness"]  # results.json lists it only for diaphragms
    findings.results["centre_of_stiffness"] = model.system.centres + floors.stiffness_centre_offsets
    return findings


def _check_diaphragms(sheet: Sheet, model: StructuralModel) -> PlanFindings:
    sheet.paragraph(say("Each diaphragm is judged as a floor of its own, loaded alone. Here $j$ counts them."))
    floors = write_diaphragm_floors(sheet, model)
    findings = _check_floors(sheet, model, floors)
    mass_centres = np.array([diaphragm.centre for diaphragm in model.diaphragms])
    findings.results["centre_of_stiffness"] = mass_centres + floors.stiffness_centre_offsets
    return findings


def _check_floors(sheet: Sheet, model: StructuralModel, floors: PlanFloors) -> PlanFindings:
    """Write the slenderness, the recesses and the criteria for torsion of every floor."""
    slenderness = _write_slenderness(sheet, model, floors)
    recesses = _write_recesses(sheet, floors)
    torsion = _check_torsion(sheet, floors)

    slenderness_met = None not in slenderness and within(max(slenderness), SLENDERNESS)
    is_compact = within(recesses.max(), RECESS)
    results = {"ls": torsion.results["ls"], "recess": recesses, "slenderness": slenderness}
    return PlanFindings(
        criteria_met=slenderness_met and is_compact and torsion.criteria_met,
        torsionally_flexible=torsion.torsionally_flexible,
        results=results | torsion.results,
    )


def _check_torsion(sheet: Sheet, floors: PlanFloors) -> PlanFindings:
    """Write the criteria e0 ≤ 0.30 r and r ≥ ls of 4.2.3.2(6), worked for the floor that governs each direction."""
    prefix = floors.step_prefix
    flexibility = floors.flexibility
    gyration_formula = branch(floors.masses, [0.0], [0.0, sqrt(floors.polar_inertia / floors.masses)])
    radius_formulas = {
        "x": torsional_radius(flexibility["yy"], flexibility["θy"], flexibility["θθ"]),
        "y": torsional_radius(flexibility["xx"], flexibility["θx"], flexibility["θθ"]),
    }
    governing = {}
    for direction in "xy":
        formula = plan_utilisation(floors.eccentricity[direction], radius_formulas[direction], gyration_formula)
        governing[direction] = floors.governing(formula)

    text = say("Radius of gyration of the mass of floor {j}.")
    shown = sorted(set(governing.values()))
    ls = sheet.step(f"{prefix}.ls", text, "l_s,{j}", gyration_formula, "m", "4.2.3.2(6)", shown=shown)
    columns = [floors.first_column, column(ls, "m")]
    results = {"ls": ls.value}

    criteria_met = True
    torsionally_flexible = False
    for direction, floor in governing.items():
        e0 = floors.eccentricity[direction]
        text = say(
            "Torsional radius of floor {j} along {direction}: the root of torsional over lateral stiffness.",
            direction=direction,
        )
        formula = radius_formulas[direction]
        r = sheet.step(
            f"{prefix}.r{direction}", text, f"r_{direction},{{j}}", formula, "m", "4.2.3.2(6)", shown=[floor]
        )

        text = say(
            "Floor {j} meets both $e_0$ ≤ 0.30 $r$ and $r$ ≥ $l_s$ along {direction} if this is at most 1.",
            direction=direction,
        )
        utilisation = sheet.step(
            f"{prefix}.use{direction}",
            text,
            f"U_{direction},{{j}}",
            plan_utilisation(e0, r, ls),
            clause=say("4.2.3.2(6), eq. 4.1"),
            shown=[floor],
        )

        columns += [column(e0, "m"), column(r, "m"), column(utilisation)]
        results[f"e0{direction}"] = np.abs(e0.value)
        results[f"r{direction}"] = r.value
        if not within(utilisation.value[floor], 1):
            criteria_met = False
        if not within((ls / r).value[floors.judged].max(), 1):
            torsionally_flexible = True

    sheet.table(f"{floors.table_prefix}plan-regularity", say("Criteria for regularity in plan"), *columns)
    return PlanFindings(criteria_met=criteria_met, torsionally_flexible=torsionally_flexible, results=results)


def _write_floor_bowing(sheet: Sheet, model: StructuralModel) -> dict[str, float]:
    """Write and return, by direction, the largest ratio of a floor's in-plane deformation to its rigid motion.

    The result is empty where all floors are rigid.
    """
    flexible = [
        k
        for k, diaphragm in enumerate(model.diaphragms)
        if not diaphragm.rigid and diaphragm.storey >= model.basement_count
    ]
    if not flexible:
        return {}

    ratios = {}
    for direction in "xy":
        deformation = in_plane_deformation(model, direction)
        worst = max(flexible, key=deformation.bow_over_peak)
        if not deformation.peak[worst]:
            continue
        bow = var("δ", deformation.bow[worst], "stiffness")
        peak = var("u", deformation.peak[worst], "stiffness")
        # A floor between supports that hardly move is all bow, and the ratio must stay finite.
        rigid_motion = peak - bow if bow.value < 0.99 * peak.value else 0.01 * peak

        text = say(
            "Floor {name} is not rigid. Under the weights turned to {direction} it moves by up to $u$, and bows by "
            "$δ$ about its best rigid motion. It counts as stiff while this is at most 0.1.",
            name=model.diaphragms[worst].name,
            direction=direction,
        )
        symbol = model.symbol_in_direction("μ_f", direction)
        step = sheet.step(f"regularity.bow.{direction}", text, symbol, bow / rigid_motion, "", "4.2.3.2(4), 4.3.1(4)")
        ratios[direction] = step.value
    return ratios


def _write_slenderness(sheet: Sheet, model: StructuralModel, floors: PlanFloors) -> list[Any]:
    """Write and return each floor's longer side over its shorter one. All are None if a floor has no width."""
    step_id = f"{floors.step_prefix}.slenderness"
    if not floors.sides[floors.judged].all():
        text = say("A floor has no width in plan, so the slenderness limit is not met.")
        sheet.given(step_id, text, "L_min", 0.0, "m", "floors", "4.2.3.2(5)")
        return [None] * len(floors.sides)

    # The table of floors in the model's chapter may already list these sides.
    assert model.floor_sizes is not None
    already_listed = model.floor_sizes.shape == floors.sides.shape and np.allclose(floors.sides, model.floor_sizes)
    table_id = "floors" if already_listed else f"{floors.table_prefix}floor-sides"
    Lx = var("L_x,{j}", floors.sides[:, 0], table_id, "j")
    Ly = var("L_y,{j}", floors.sides[:, 1], table_id, "j")
    if not already_listed:
        caption = say("Sides of the least rectangle round each floor")
        columns = [floors.first_column, _source_column(Lx, "m"), _source_column(Ly, "m")]
        with sheet.aside():
            sheet.table(table_id, caption, *columns, uses=["floors"])

    formula = larger(Lx, Ly) / smaller(Lx, Ly)
    if not floors.judged.all():
        formula = stack([formula.at(j=j) if judged else num(0) for j, judged in enumerate(floors.judged)], "j")
    text = say("Slenderness in plan of floor {j}; the limit is 4.")
    slenderness = sheet.step(step_id, text, "λ_p,{j}", formula, "", "4.2.3.2(5)", shown=[floors.governing(formula)])
    return list(slenderness.value)


def _recess_and_floor_areas(floors: PlanFloors) -> tuple[Vector, Vector]:
    """Return the area of each floor's largest recess, and its own area, in m². Both are 0 in the basement."""
    recess_areas = np.zeros(len(floors.outlines))
    floor_areas = np.zeros(len(floors.outlines))
    for j, outline in enumerate(floors.outlines):
        if floors.judged[j] and not outline.is_empty:
            recess_areas[j] = largest_recess(outline)
            floor_areas[j] = outline.area
    return recess_areas, floor_areas


def _write_recesses(sheet: Sheet, floors: PlanFloors) -> Vector:
    """Write and return each floor's largest recess as a fraction of its area, 4.2.3.2(3)."""
    recess_areas, floor_areas = _recess_and_floor_areas(floors)
    if not (recess_areas > NEGLIGIBLE_RECESS * floor_areas).any():
        if any(not floors.outlines[j].is_empty for j in np.flatnonzero(floors.judged).tolist()):
            sheet.paragraph(say("No floor's outline has a recess, so the plan is compact (4.2.3.2(3))."))
        return np.zeros(len(floors.outlines))

    table_id = f"{floors.table_prefix}recesses"
    recess = var("A_r,{j}", recess_areas, table_id, "j")
    area = var("A_f,{j}", floor_areas, table_id, "j")
    formula = branch(area, [0.0], [0.0, 100 * recess / area])
    text = say("Largest recess of floor {j}, measured to its convex hull, over its area. The limit is 5 %.")
    largest = formula.value.argmax()
    share = sheet.step(f"{floors.step_prefix}.recess", text, "μ_r,{j}", formula, "%", "4.2.3.2(3)", shown=[largest])

    columns = [floors.first_column, _source_column(recess, "m²"), _source_column(area, "m²"), column(share, "%")]
    with sheet.aside():
        sheet.table(table_id, say("Each floor's largest recess, and its area"), *columns, uses=["floors"])
    return share.value / 100


def _source_column(operand: Expr, unit: str) -> Column:
    """Return a column for the table that is the operand's own source, so that it refers to nothing further."""
    return Column(column(operand).head, operand.value, unit)
