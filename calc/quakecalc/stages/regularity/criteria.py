"""Stage `regularity`: in plan and in elevation, the structural system, and the model that they permit. 4.2.3."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from quakecalc.ec8.model import within
from quakecalc.project.schema.analyses import Regularity
from quakecalc.project.schema.materials import Material
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model import Model
from quakecalc.stages.regularity.basement import check_basement
from quakecalc.stages.regularity.elevation import (
    RESTS_ON_IT,
    diaphragm_ratios,
    interrupted,
    storey_ratios,
    warn_of_curtailed_walls,
)
from quakecalc.stages.regularity.pendulum import is_pendulum
from quakecalc.stages.regularity.plan import in_plan
from quakecalc.stages.regularity.setbacks import check_setbacks
from quakecalc.stages.regularity.structures import Structure, towers, whole_model
from quakecalc.stages.regularity.system import Lines, lines_along, material_of
from quakecalc.stages.regularity.trial import Trial, trial_load
from quakecalc.stages.shared.diaphragms import has_several, values_only
from quakecalc.stages.shared.superstructure import storey_count
from quakecalc.working.blocks import Notice, Status, Verdict
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class Tower:
    """One of several structures that share only the base."""

    name: str
    storeys: int
    pendulum: bool
    lines: dict[str, Lines]


@dataclass(frozen=True)
class Regular:
    plan: bool | None  # None is not known
    elevation: bool | None
    elevation_overruled: bool  # the model shows an irregularity that was not declared
    torsionally_flexible: bool
    pendulum: bool
    infills_irregular: bool
    storeys: int  # above the basement
    lines: dict[str, Lines]
    material: str | None  # concrete or steel, if every member is of it
    towers: Sequence[Tower] = ()  # where there are any, they decide in place of `lines`


def _declared(value: bool | None) -> Message:
    return say("not declared") if value is None else say("declared regular") if value else say("declared not regular")


def run(model: Model, declared: Regularity, sized: Sequence[bool], materials: Sequence[Material]) -> Output[Regular]:
    """`sized` marks the storeys that give their own `plan`."""
    material = material_of(materials) if model.skeleton else None
    sheet, trial = Sheet("regularity"), trial_load(model)
    plan, flexible, results = _plan(sheet, model, declared.plan, sized)
    elevation, more = _elevation(sheet, model, trial, declared.elevation)
    sheet.heading(say("Structural system"))
    separate = towers(model)
    together = Sheet("regularity") if separate else sheet
    whole, each = _system(together, model, trial, whole_model(model)), []
    sheet.add(*(values_only(together) if separate else ()))
    for one in separate:
        sheet.heading(say("The structure under diaphragm {name}", name=one.name), minor=True)
        each.append(_system(sheet, model, trial, one))
    lines, pendulum = whole.lines, any(one.pendulum for one in each or [whole])
    sheet.heading(say("Permitted model and method"))
    ref = "regularity.diaphragm.slenderness" if has_several(model) else "regularity.slenderness"
    _permitted(sheet, model, plan, elevation, ref if model.floor_data else "elevation")
    for name, ratios in more.pop("diaphragms", {}).items():
        results["diaphragms"][name] |= ratios
    if each:
        results["structures"] = {one.name: _shares(one.lines) | {"inverted_pendulum": one.pendulum} for one in each}
    results |= more | {
        "plan": plan,
        "elevation": elevation,
        "torsionally_flexible": flexible if model.floor_data else None,
        "inverted_pendulum": pendulum,
        **_shares(lines),
    }
    overruled, infills = elevation != declared.elevation, declared.infills_irregular
    regular = Regular(
        plan, elevation, overruled, flexible, pendulum, infills, storey_count(model), lines, material, each
    )
    return Output(regular, {"regularity": results}, sheet.blocks)


def _system(sheet: Sheet, model: Model, trial: Trial, structure: Structure) -> Tower:
    lines = {}
    for d in model.directions:
        with sheet.direction(d):
            lines[d] = lines_along(sheet, model, d, trial, structure)
    return Tower(structure.name, structure.storeys, is_pendulum(sheet, model, structure), lines)


def _shares(lines: Mapping[str, Lines]) -> dict[str, Any]:
    return {key: {d: getattr(found, key) for d, found in lines.items()} for key in ("wall_share", "coupling")}


def _plan(
    sheet: Sheet, model: Model, declared: bool | None, sized: Sequence[bool]
) -> tuple[bool | None, bool, dict[str, Any]]:
    sheet.heading(say("Regularity in plan"))
    if not model.floor_data:
        text = say(
            "Symmetry, a compact outline and stiff floors are for the engineer to judge (4.2.3.2): {declared}.",
            declared=_declared(declared),
        )
        sheet.paragraph(text)
        sheet.paragraph(
            say("A plane model cannot show the eccentricities and torsional radii, so they are not checked.")
        )
        return declared, False, {}
    text = say(
        "Symmetry and stiff floors are for the engineer to judge (4.2.3.2): {declared}.", declared=_declared(declared)
    )
    sheet.paragraph(text)
    met, flexible, results = in_plan(sheet, model, sized)
    if declared and not met:
        text = say(
            "The building is declared regular in plan but fails the criteria of 4.2.3.2, so it is treated as not "
            "regular."
        )
        sheet.add(Notice(text, ("model", "system")))
    return declared if met else False, flexible, results


def _elevation(sheet: Sheet, model: Model, trial: Trial, declared: bool | None) -> tuple[bool | None, dict[str, Any]]:
    sheet.heading(say("Regularity in elevation"))
    stopping, setbacks = interrupted(sheet, model), check_setbacks(sheet, model)
    met = not stopping and all(within(setback.utilisation, 1) for setback in setbacks)
    if declared and not met:
        text = say(
            "The building is declared regular in elevation, but {cause} (4.2.3.3), so it is treated as not regular.",
            cause=say("{name} does not run down to the foundation", name=stopping[0])
            if stopping
            else say("a setback exceeds its limit"),
        )
        sheet.add(Notice(text, RESTS_ON_IT))
    regular = declared if met else False
    text = say(
        "4.2.3.3 asks for continuous systems, and for mass and stiffness that stay constant or fall gradually. It "
        "gives no number, so the ratios below are for the engineer to judge: {declared}.",
        declared=_declared(declared),
    )
    sheet.paragraph(text)
    storeys = Sheet("regularity") if has_several(model) else sheet
    results = storey_ratios(storeys, model, trial, regular)
    if has_several(model):
        sheet.add(*values_only(storeys))
        results["diaphragms"] = diaphragm_ratios(sheet, model, trial, regular)
    if regular:
        warn_of_curtailed_walls(sheet, model)
    check_basement(sheet, model, trial)
    listed = [
        {key: value for key, value in asdict(setback).items() if value != ""} | {"utilisation": setback.utilisation}
        for setback in setbacks
    ]
    return regular, results | {"setbacks": listed, "interrupted": stopping}


def _permitted(sheet: Sheet, model: Model, plan: bool | None, elevation: bool | None, ref: str) -> None:
    status: Status
    if model.floor_data:
        status, remark = "pass", say("A spatial model is always permitted.")
    elif plan is None:
        status, remark = "not checked", say("A plane model needs regularity in plan, which is not declared.")
    elif plan:
        status, remark = "pass", say("The building is declared regular in plan, so a plane model is permitted.")
    else:
        status, remark = "fail", say("A building that is not regular in plan needs a spatial model.")
    sheet.paragraph(remark)
    sheet.add(Verdict("model", say("Model permitted (4.2.3.1)"), status, remark, ref))
    if elevation is None:
        text = say(
            "Modal analysis is always permitted. The lateral force method needs regularity in elevation, which is "
            "not declared."
        )
    elif elevation:
        text = say(
            "Modal analysis is always permitted, and so is the lateral force method if the period is short enough."
        )
    else:
        text = say(
            "A building that is not regular in elevation needs modal analysis, and a behaviour factor reduced by 20 %."
        )
    sheet.paragraph(text)
