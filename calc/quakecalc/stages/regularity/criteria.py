"""The chapter on regularity, EN 1998-1 4.2.3: in plan, in elevation, the structural system, and the permitted model.

The engineer declares regularity. The model can overrule "regular", but it never makes a building regular on its own.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8.model import within
from quakecalc.project.schema.analyses import Regularity
from quakecalc.project.schema.materials import Material
from quakecalc.stages.building.diaphragms import has_several_diaphragms, unprinted_blocks
from quakecalc.stages.building.superstructure import storey_count
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.basement import check_basement
from quakecalc.stages.regularity.continuity import check_continuity, warn_of_curtailed_walls
from quakecalc.stages.regularity.elevation import ELEVATION_VERDICTS, write_diaphragm_ratios, write_storey_ratios
from quakecalc.stages.regularity.pendulum import check_inverted_pendulum
from quakecalc.stages.regularity.plan import PlanFindings, check_plan
from quakecalc.stages.regularity.secondary_regularity import warn_of_soft_storeys_of_full_model, with_plan_of_full_model
from quakecalc.stages.regularity.secondary_stiffness import check_secondary_stiffness
from quakecalc.stages.regularity.setbacks import check_setbacks
from quakecalc.stages.regularity.structures import SeparateStructure, separate_towers, whole_model
from quakecalc.stages.regularity.system import LateralSystem, primary_material, write_lateral_system
from quakecalc.stages.regularity.trial import TrialResponse, apply_trial_load
from quakecalc.working.blocks import Column, Notice, Status, Verdict
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class ClassifiedStructure:
    """The structural system of one tower, or of the whole model."""

    name: str  # of a tower's top diaphragm
    storeys: int  # above the basement
    pendulum: bool  # it is an inverted pendulum
    systems: dict[str, LateralSystem]  # by direction


@dataclass(frozen=True)
class RegularityFindings:
    """What the stage finds about regularity and the structural system."""

    plan: bool | None  # regular in plan; None if that is not known
    elevation: bool | None  # regular in elevation; None if that is not known
    elevation_overruled: bool  # the model shows an irregularity that was not declared
    torsionally_flexible: bool
    pendulum: bool  # the building, or one of its towers, is an inverted pendulum
    infills_irregular: bool  # in plan, as declared
    storeys: int  # above the basement
    systems: dict[str, LateralSystem]  # what resists each direction
    material: str | None  # "concrete" or "steel", if every member is of it
    towers: Sequence[ClassifiedStructure] = ()  # where there are any, their systems decide in place of the whole's


def run(
    model: StructuralModel, declared: Regularity, sized: Sequence[bool], materials: Mapping[str, Material]
) -> Output[RegularityFindings]:
    """Judge the building's regularity and classify its structural system.

    Args:
        model: The analysis model.
        declared: What the engineer declares about regularity.
        sized: [storey], whether the storey gives its own `plan` in the project file.
        materials: Those of the sections and the walls, by name.

    Returns:
        The findings, the "regularity" part of results.json, and the chapter's working.
    """
    sheet = Sheet("regularity")
    trial = apply_trial_load(model)

    secondary_results = check_secondary_stiffness(sheet, model)
    plan = _check_plan(sheet, model, declared.plan, sized)
    regular_in_plan = declared.plan if plan.criteria_met else False
    sheet.paragraph(_conclusion_in_plan(regular_in_plan, declared.plan))
    regular_in_elevation, elevation_results = _check_elevation(sheet, model, trial, declared.elevation)
    whole, towers = _classify_structures(sheet, model, trial)
    _write_classification_data(sheet, towers or [whole])
    pendulum = any(structure.pendulum for structure in towers or [whole])

    sheet.heading(say("Permitted model and method"))
    _write_permitted_model(sheet, model, regular_in_plan)
    sheet.paragraph(_permitted_methods(regular_in_elevation))

    results = plan.results
    for name, ratios in elevation_results.pop("diaphragms", {}).items():
        results["diaphragms"][name] |= ratios
    if towers:
        results["structures"] = {
            tower.name: _wall_results(tower.systems) | {"inverted_pendulum": tower.pendulum} for tower in towers
        }
    results |= elevation_results
    results["plan"] = regular_in_plan
    results["elevation"] = regular_in_elevation
    results["torsionally_flexible"] = plan.torsionally_flexible if model.floor_flexibilities else None
    results["inverted_pendulum"] = pendulum
    results |= _wall_results(whole.systems)

    findings = RegularityFindings(
        plan=regular_in_plan,
        elevation=regular_in_elevation,
        elevation_overruled=regular_in_elevation != declared.elevation,
        torsionally_flexible=plan.torsionally_flexible,
        pendulum=pendulum,
        infills_irregular=declared.infills_irregular,
        storeys=storey_count(model),
        systems=whole.systems,
        material=primary_material(model, materials),
        towers=towers,
    )
    return Output(data=findings, results={"regularity": results} | secondary_results, blocks=sheet.blocks)


def _declaration(regular: bool | None) -> Message:
    """Return the engineer's declaration in words."""
    if regular is None:
        return say("not declared")
    if regular:
        return say("declared regular")
    return say("declared not regular")


def _conclusion_in_plan(regular: bool | None, declared: bool | None) -> Message:
    if declared is False:
        return say("As declared by the engineer, the building is treated as not regular in plan.")
    if regular is None:
        return say("Regularity in plan is not declared. Declare it with regularity.plan.")
    if regular:
        return say("The building is treated as regular in plan.")
    return say("The building is treated as not regular in plan.")


def _conclusion_in_elevation(regular: bool | None, declared: bool | None) -> Message:
    if declared is False:
        return say("As declared by the engineer, the building is treated as not regular in elevation.")
    if regular is None:
        return say("Regularity in elevation is not declared. Declare it with regularity.elevation.")
    if regular:
        return say("The building is treated as regular in elevation.")
    return say("The building is treated as not regular in elevation.")


def _check_plan(
    sheet: Sheet, model: StructuralModel, declared: bool | None, has_own_plan: Sequence[bool]
) -> PlanFindings:
    """Write the section on regularity in plan. A plane model shows nothing that could overrule the declaration."""
    sheet.heading(say("Regularity in plan"))
    if not model.floor_flexibilities:
        text = say(
            "The engineer judges the symmetry, the compactness of the outline and the in-plane stiffness of the floors "
            "(4.2.3.2). Regularity in plan: {declared}.",
            declared=_declaration(declared),
        )
        sheet.paragraph(text)
        text = say(
            "The eccentricities, the torsional radii and torsional flexibility are not checked, because the model is a "
            "plane model."
        )
        sheet.paragraph(text)
        return PlanFindings(criteria_met=True, torsionally_flexible=False, results={})

    text = say(
        "The engineer judges the symmetry and the in-plane stiffness of the floors (4.2.3.2). Regularity in plan: "
        "{declared}.",
        declared=_declaration(declared),
    )
    sheet.paragraph(text)
    findings = with_plan_of_full_model(sheet, model, check_plan(sheet, model, has_own_plan), has_own_plan)
    if declared and not findings.criteria_met:
        text = say(
            "The building is declared regular in plan but fails the criteria of 4.2.3.2, so the building is treated as "
            "not regular. Set regularity.plan to false."
        )
        sheet.add(Notice(text, ("model", "system")))
    return findings


def _check_elevation(
    sheet: Sheet, model: StructuralModel, trial: TrialResponse, declared: bool | None
) -> tuple[bool | None, dict[str, Any]]:
    """Write the section on regularity in elevation. Return whether the building is regular, and the results."""
    sheet.heading(say("Regularity in elevation"))
    interrupted = check_continuity(sheet, model)
    setbacks = []
    if model.frame:
        setbacks = check_setbacks(sheet, model)

    criteria_met = not interrupted and all(within(setback.utilisation, 1) for setback in setbacks)
    regular = declared if criteria_met else False
    if declared and not criteria_met:
        _warn_of_overruled_elevation(sheet, interrupted)

    text = say(
        "Mass and stiffness must remain constant or reduce gradually with height (4.2.3.3(3)). The standard gives no "
        "limit, so the engineer judges the ratios below. Regularity in elevation: {declared}.",
        declared=_declaration(declared),
    )
    sheet.paragraph(text)
    text = say(
        "Stiffnesses and shares of the base shear are found under a horizontal reference load of 1000 kN (subscript "
        "t), distributed in proportion to mass times height."
    )
    sheet.paragraph(text)
    if has_several_diaphragms(model):
        unprinted = Sheet("regularity")
        results = write_storey_ratios(unprinted, model, trial, regular)
        sheet.add(*unprinted_blocks(unprinted))
        results["diaphragms"] = write_diaphragm_ratios(sheet, model, trial, regular)
    else:
        results = write_storey_ratios(sheet, model, trial, regular)

    warn_of_soft_storeys_of_full_model(sheet, model, regular)
    if regular:
        warn_of_curtailed_walls(sheet, model)
    check_basement(sheet, model, trial)
    sheet.paragraph(_conclusion_in_elevation(regular, declared))
    results["setbacks"] = [setback.as_results() for setback in setbacks]
    results["interrupted"] = interrupted
    return regular, results


def _warn_of_overruled_elevation(sheet: Sheet, interrupted: Sequence[str]) -> None:
    if interrupted:
        cause = say("{name} does not run down to the foundation", name=interrupted[0])
    else:
        cause = say("a setback exceeds its limit")
    text = say(
        "The building is declared regular in elevation, but {cause} (4.2.3.3), so the building is treated as not "
        "regular. Set regularity.elevation to false.",
        cause=cause,
    )
    sheet.add(Notice(text, ELEVATION_VERDICTS))


def _classify_structures(
    sheet: Sheet, model: StructuralModel, trial: TrialResponse
) -> tuple[ClassifiedStructure, list[ClassifiedStructure]]:
    """Write the section on the structural system. Return that of the whole model, and those of any towers."""
    sheet.heading(say("Structural system"))
    towers = separate_towers(model)
    if not towers:
        return _classify(sheet, model, trial, whole_model(model)), []

    unprinted = Sheet("regularity")
    whole = _classify(unprinted, model, trial, whole_model(model))
    sheet.add(*unprinted_blocks(unprinted))
    classified_towers = []
    for tower in towers:
        sheet.heading(
            say("Structure T{number}, below diaphragm {name}", number=tower.number, name=tower.name), minor=True
        )
        classified_towers.append(_classify(sheet, model, trial, tower))
    return whole, classified_towers


def _classify(
    sheet: Sheet, model: StructuralModel, trial: TrialResponse, structure: SeparateStructure
) -> ClassifiedStructure:
    systems = {}
    for direction in model.directions:
        with sheet.direction(direction):
            systems[direction] = write_lateral_system(sheet, model, trial.responses[direction], structure, direction)
    pendulum = check_inverted_pendulum(sheet, model, structure)
    return ClassifiedStructure(name=structure.name, storeys=structure.storeys, pendulum=pendulum, systems=systems)


def _write_classification_data(sheet: Sheet, structures: Sequence[ClassifiedStructure]) -> None:
    """Write the table of all that decides the structural system, with a row for each structure and direction."""
    names = []
    directions = []
    systems = []
    for structure in structures:
        for direction, system in structure.systems.items():
            names.append(structure.name)
            directions.append(direction)
            systems.append(system)

    def numbers(values: Sequence[float | None]) -> Vector:
        return np.array([np.nan if value is None else value for value in values], float)

    def counts(values: Sequence[int | None]) -> list[str]:
        return [str(value or "–") for value in values]

    columns = [Column(say("Diaphragm"), names)] if any(names) else []
    columns += [
        Column(say("Direction"), directions),
        Column(say("Base shear in walls"), numbers([system.wall_share for system in systems]), "%"),
        Column(say("Number of walls"), counts([system.walls for system in systems])),
        Column(say("Largest number of bays"), counts([system.most_bays for system in systems])),
    ]
    if any(system.coupling for system in systems):
        columns.append(Column(say("Degree of coupling"), [system.coupling for system in systems], "%"))
    if any(system.brace_share for system in systems):
        columns.append(Column(say("Base shear in braces"), [system.brace_share for system in systems], "%"))

    is_unknown = all(system.wall_share is None for system in systems)
    caption = say("Data for the classification of the structural system")
    rows = () if is_unknown else None
    sheet.table("structural-system", caption, *columns, uses=["elevation"], rows=rows, quiet=is_unknown)


def _wall_results(systems: Mapping[str, LateralSystem]) -> dict[str, Any]:
    """Return the walls' share of the base shear and their degree of coupling by direction, in %, for results.json."""
    return {
        "wall_share": {direction: system.wall_share for direction, system in systems.items()},
        "coupling": {direction: system.coupling for direction, system in systems.items()},
    }


def _write_permitted_model(sheet: Sheet, model: StructuralModel, regular_in_plan: bool | None) -> None:
    """Write the verdict on whether a plane or a spatial model is permitted, 4.2.3.1."""
    status: Status
    if model.floor_flexibilities:
        status = "pass"
        remark = say("A spatial model is always permitted.")
    elif regular_in_plan is None:
        status = "not checked"
        remark = say("A plane model needs regularity in plan, which is not declared.")
    elif regular_in_plan:
        status = "pass"
        remark = say("The building is declared regular in plan, so a plane model is permitted.")
    else:
        status = "fail"
        remark = say("A building that is not regular in plan needs a spatial model.")

    # A plane model rests on the declaration alone, which the first page repeats.
    ref = "plan-criteria" if model.floor_flexibilities else ""
    sheet.paragraph(remark)
    sheet.add(
        Verdict(id="model", text=say("Type of structural model (4.2.3.1)"), status=status, remark=remark, ref=ref)
    )


def _permitted_methods(regular_in_elevation: bool | None) -> Message:
    """Return the sentence that says which methods of analysis are permitted."""
    if regular_in_elevation is None:
        return say(
            "Modal analysis is always permitted. The lateral force method needs regularity in elevation, which is "
            "not declared."
        )
    if regular_in_elevation:
        return say(
            "Modal analysis is always permitted, and so is the lateral force method if the period is short enough."
        )
    return say(
        "A building that is not regular in elevation needs modal analysis, and a behaviour factor reduced by 20 %."
    )
