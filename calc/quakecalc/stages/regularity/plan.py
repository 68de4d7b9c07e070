"""The numerical criteria for regularity in plan, EN 1998-1 4.2.3.2. A basement's floors are listed, but not judged.

They are the slenderness, the recesses, the eccentricity and torsional radius, and the floors' in-plane stiffness.
Lengths are in m.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8.model import (
    ECCENTRICITY,
    RECESS,
    SLENDERNESS,
    STIFF_FLOOR,
    plan_utilisation,
    torsional_radius,
)
from quakecalc.stages.building.diaphragms import has_several_diaphragms, in_plane_deformation, unprinted_blocks
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.criteria_table import RegularityCriterion, write_plan_criteria
from quakecalc.stages.regularity.elevation import by_diaphragm
from quakecalc.stages.regularity.outlines import largest_recess
from quakecalc.stages.regularity.plan_floors import PlanFloors, storey_floors, write_diaphragm_floors
from quakecalc.stages.regularity.structural_outline import with_walled_openings
from quakecalc.working.blocks import Column, Notice
from quakecalc.working.expr import Expr, branch, larger, num, smaller, sqrt, stack, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, column

NEGLIGIBLE_RECESS = 1e-3  # of the floor's area; far below the limit, so the report does not list it


@dataclass(frozen=True)
class PlanFindings:
    """What the numerical criteria in plan show."""

    criteria_met: bool
    torsionally_flexible: bool  # r < ls on some floor
    results: dict[str, Any]  # for results.json
    criteria: Sequence[RegularityCriterion] = ()


@dataclass(frozen=True)
class _FloorChecks:
    """The criteria that are judged floor by floor."""

    criteria: list[RegularityCriterion]
    torsionally_flexible: bool
    results: dict[str, Any]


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

    bowing = _write_floor_bowing(sheet, model)
    if bowing:
        results["floor_bow"] = {direction: criterion.value for direction, criterion in bowing.items()}
    criteria = [*findings.criteria, *bowing.values()]
    write_plan_criteria(sheet, criteria)

    if findings.torsionally_flexible:
        text = say(
            "The building is torsionally flexible: the torsional radius $r$ of a floor is less than the radius of "
            "gyration $l_s$. For concrete, 5.2.2.1 then limits the behaviour factor. Stiffer walls or frames on the "
            "perimeter increase $r$."
        )
        sheet.add(Notice(text, ("system",)))
    else:
        text = say("The building is not torsionally flexible: $r$ ≥ $l_s$ on every floor in both directions (5.2.2.1).")
        sheet.paragraph(text)
    criteria_met = all(criterion.is_met for criterion in criteria)
    return PlanFindings(
        criteria_met=criteria_met,
        torsionally_flexible=findings.torsionally_flexible,
        results=results,
        criteria=criteria,
    )


def _check_storeys(sheet: Sheet, model: StructuralModel, has_own_plan: Sequence[bool]) -> _FloorChecks:
    floors = storey_floors(model, has_own_plan)
    findings = _check_floors(sheet, model, floors)
    del findings.results["slenderness"]  # results.json lists it only for diaphragms
    findings.results["centre_of_stiffness"] = model.system.centres + floors.stiffness_centre_offsets
    return findings


def _check_diaphragms(sheet: Sheet, model: StructuralModel) -> _FloorChecks:
    sheet.paragraph(
        say(
            "Each diaphragm is checked as a separate floor, with the load on this diaphragm only. In this section, "
            "floor $j$ means diaphragm number $j$, and the subscript is D$j$."
        )
    )
    floors = write_diaphragm_floors(sheet, model)
    findings = _check_floors(sheet, model, floors)
    mass_centres = np.array([diaphragm.centre for diaphragm in model.diaphragms])
    findings.results["centre_of_stiffness"] = mass_centres + floors.stiffness_centre_offsets
    return findings


def _check_floors(sheet: Sheet, model: StructuralModel, floors: PlanFloors) -> _FloorChecks:
    """Write the slenderness, the recesses and the criteria for torsion of every floor."""
    slenderness = _write_slenderness(sheet, model, floors)
    recesses = _write_recesses(sheet, model, floors)
    torsion = _check_torsion(sheet, floors)

    slenderness_values = np.array([math.nan if value is None else value for value in slenderness])
    source = f"{floors.step_prefix}.slenderness"
    criteria = [
        _criterion(floors, say("Slenderness $λ_p$"), "4.2.3.2(5)", slenderness_values, SLENDERNESS, source),
        _criterion(floors, say("Recess, in % of the floor area"), "4.2.3.2(3)", 100 * recesses, 100 * RECESS, "floors"),
    ]
    results = {"ls": torsion.results["ls"], "recess": recesses, "slenderness": slenderness}
    return _FloorChecks(
        criteria=criteria + torsion.criteria,
        torsionally_flexible=torsion.torsionally_flexible,
        results=results | torsion.results,
    )


def _criterion(
    floors: PlanFloors, name: Message, clause: str, values: Vector, limit: float, source: str
) -> RegularityCriterion:
    """Return a criterion at the floor above the basement that has the largest of the `values`."""
    floor = int(np.where(floors.judged, values, -np.inf).argmax())
    value = float(values[floor])
    floor_name = floors.names[floor] if value > 0 else "–"
    return RegularityCriterion(name=name, clause=clause, floor=floor_name, value=value, limit=limit, source=source)


def _check_torsion(sheet: Sheet, floors: PlanFloors) -> _FloorChecks:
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
    ls = sheet.step(f"{prefix}.ls", text, f"l_s,{floors.index}", gyration_formula, "m", "4.2.3.2(6)", shown=shown)
    columns = [floors.first_column, column(ls, "m")]
    results = {"ls": ls.value}

    eccentricity_criteria = []
    radius_criteria = []
    for direction, floor in governing.items():
        e0 = floors.eccentricity[direction]
        text = say(
            "Torsional radius of floor {j} along {direction}: the square root of the ratio of torsional to lateral "
            "stiffness.",
            direction=direction,
        )
        formula = radius_formulas[direction]
        r = sheet.step(
            f"{prefix}.r{direction}", text, f"r_{direction},{floors.index}", formula, "m", "4.2.3.2(6)", shown=[floor]
        )

        text = say(
            "Utilisation of the criteria $e_0$ ≤ 0.30 $r$ and $r$ ≥ $l_s$ for floor {j} along {direction}. The limit "
            "is 1.",
            direction=direction,
        )
        utilisation = sheet.step(
            f"{prefix}.use{direction}",
            text,
            f"U_{direction},{floors.index}",
            plan_utilisation(e0, r, ls),
            clause=say("4.2.3.2(6), eq. 4.1"),
            shown=[floor],
        )

        columns += [column(e0, "m"), column(r, "m"), column(utilisation)]
        results[f"e0{direction}"] = np.abs(e0.value)
        results[f"r{direction}"] = r.value

        name = say("Eccentricity {ratio}", ratio=notation(f"$e_0{direction}$ / $r_{direction}$"))
        ratios = np.abs(e0.value) / r.value
        eccentricity_criteria.append(_criterion(floors, name, "4.2.3.2(6)", ratios, ECCENTRICITY, r.ref))
        name = say("Torsional flexibility {ratio}", ratio=notation(f"$l_s$ / $r_{direction}$"))
        radius_criteria.append(_criterion(floors, name, "4.2.3.2(6), 5.2.2.1", (ls / r).value, 1.0, r.ref))

    caption = say("Structural eccentricities and torsional radii")
    sheet.table(f"{floors.table_prefix}plan-regularity", caption, *columns)
    return _FloorChecks(
        criteria=eccentricity_criteria + radius_criteria,
        torsionally_flexible=not all(criterion.is_met for criterion in radius_criteria),
        results=results,
    )


def _write_floor_bowing(sheet: Sheet, model: StructuralModel) -> dict[str, RegularityCriterion]:
    """Write and return, by direction, the criterion on the largest ratio of a floor's bow to its rigid motion.

    The result is empty where all floors are rigid.
    """
    flexible = [
        k
        for k, diaphragm in enumerate(model.diaphragms)
        if not diaphragm.rigid and diaphragm.storey >= model.basement_count
    ]
    if not flexible:
        return {}

    criteria = {}
    for direction in "xy":
        deformation = in_plane_deformation(model, direction)
        worst = max(flexible, key=deformation.bow_over_peak)
        if not deformation.peak[worst]:
            continue
        name = model.diaphragms[worst].name
        step_id = f"regularity.bow.{direction}"
        text = say(
            "Largest displacement of floor {name} under the gravity loads applied in {direction}.",
            name=name,
            direction=direction,
        )
        symbol = model.symbol_in_direction("u_f", direction)
        peak = sheet.given(f"{step_id}.peak", text, symbol, deformation.peak[worst], "m", "stiffness")
        text = say("In-plane deformation of floor {name} under the same loads.", name=name)
        symbol = model.symbol_in_direction("δ_f", direction)
        bow = sheet.given(f"{step_id}.deformation", text, symbol, deformation.bow[worst], "m", "stiffness")
        # A floor between supports that hardly move is all bow, and the ratio must stay finite.
        rigid_motion = peak - bow if bow.value < 0.99 * peak.value else 0.01 * peak

        text = say(
            "Ratio of the in-plane deformation of floor {name} to the rigid-body displacement in {direction}. The "
            "limit for a stiff floor is 0.1.",
            name=name,
            direction=direction,
        )
        symbol = model.symbol_in_direction("μ_f", direction)
        step = sheet.step(step_id, text, symbol, bow / rigid_motion, "", "4.2.3.2(4), 4.3.1(4)")
        criteria[direction] = RegularityCriterion(
            name=say("In-plane deformation of the floor in {direction}", direction=direction),
            clause="4.2.3.2(4)",
            floor=name,
            value=step.value,
            limit=STIFF_FLOOR,
            source=step.ref,
        )
    return criteria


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
    letter = "L" if already_listed else "l"
    Lx = var(f"{letter}_x,{floors.index}", floors.sides[:, 0], table_id, "j")
    Ly = var(f"{letter}_y,{floors.index}", floors.sides[:, 1], table_id, "j")
    if not already_listed:
        caption = say("Sides of the smallest rectangle that encloses each floor")
        columns = [floors.first_column, _source_column(Lx, "m"), _source_column(Ly, "m")]
        with sheet.aside():
            sheet.table(table_id, caption, *columns, uses=["floors"])

    formula = larger(Lx, Ly) / smaller(Lx, Ly)
    if not floors.judged.all():
        formula = stack([formula.at(j=j) if judged else num(0) for j, judged in enumerate(floors.judged)], "j")
    text = say("Slenderness in plan of floor {j}; the limit is 4.")
    slenderness = sheet.step(
        step_id, text, f"λ_p,{floors.index}", formula, "", "4.2.3.2(5)", shown=[floors.governing(formula)]
    )
    return list(slenderness.value)


def _recess_and_floor_areas(model: StructuralModel, floors: PlanFloors) -> tuple[Vector, Vector]:
    """Return the area of each floor's largest recess, and its own area, in m². Both are 0 in the basement."""
    recess_areas = np.zeros(len(floors.outlines))
    floor_areas = np.zeros(len(floors.outlines))
    for j, outline in enumerate(floors.outlines):
        if floors.judged[j] and not outline.is_empty:
            recess_areas[j] = largest_recess(with_walled_openings(model, outline, floors.storeys[j]))
            floor_areas[j] = outline.area
    return recess_areas, floor_areas


def _write_recesses(sheet: Sheet, model: StructuralModel, floors: PlanFloors) -> Vector:
    """Write and return each floor's largest recess as a fraction of its area, 4.2.3.2(3)."""
    recess_areas, floor_areas = _recess_and_floor_areas(model, floors)
    if not (recess_areas > NEGLIGIBLE_RECESS * floor_areas).any():
        if any(not floors.outlines[j].is_empty for j in np.flatnonzero(floors.judged).tolist()):
            sheet.paragraph(
                say(
                    "No floor has a recess (4.2.3.2(3)). Openings, and stair wells that are closed by walls, are not "
                    "recesses."
                )
            )
        return np.zeros(len(floors.outlines))

    table_id = f"{floors.table_prefix}recesses"
    recess = var(f"A_r,{floors.index}", recess_areas, table_id, "j")
    area = var(f"A_f,{floors.index}", floor_areas, table_id, "j")
    formula = branch(area, [0.0], [0.0, 100 * recess / area])
    text = say(
        "Largest recess of floor {j}, between the outline and the convex envelope, as a share of the floor area. The "
        "limit is 5 %."
    )
    largest = formula.value.argmax()
    share = sheet.step(
        f"{floors.step_prefix}.recess", text, f"μ_r,{floors.index}", formula, "%", "4.2.3.2(3)", shown=[largest]
    )

    columns = [floors.first_column, _source_column(recess, "m²"), _source_column(area, "m²"), column(share, "%")]
    with sheet.aside():
        sheet.table(table_id, say("Largest recess and area of each floor"), *columns, uses=["floors"])
    return share.value / 100


def _source_column(operand: Expr, unit: str) -> Column:
    """Return a column for the table that is the operand's own source, so that it refers to nothing further."""
    return Column(column(operand).head, operand.value, unit)
