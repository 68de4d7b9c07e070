"""Stage `resistance` from start to end."""

from collections.abc import Mapping, Sequence
from typing import Any

from quakecalc.ec8.behaviour import LEAST_Q, MOST_IN_WALLS, WALL_SYSTEMS
from quakecalc.ec8.model import within
from quakecalc.project.schema.building import Infill
from quakecalc.project.schema.design_effects import DesignEffects
from quakecalc.project.schema.materials import Material, Section
from quakecalc.project.schema.national import National
from quakecalc.project.schema.reinforcement import Reinforcement
from quakecalc.stages.action import Spectrum
from quakecalc.stages.building.bars import bars_by_member
from quakecalc.stages.design_effects import DesignForces
from quakecalc.stages.graph.job import Output
from quakecalc.stages.gravity import GravityEffects
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.regularity import RegularityFindings
from quakecalc.stages.resistance.basis import steel_verdict, write_basis, write_doubts
from quakecalc.stages.resistance.context import IMPOSED_FACTOR, PERMANENT_FACTOR, ResistanceContext
from quakecalc.stages.resistance.drawings import write_area_drawings, write_utilisation_drawings
from quakecalc.stages.resistance.ductility import write_ductility_demands
from quakecalc.stages.resistance.findings import KindFindings, MemberResistances, MemberSummary
from quakecalc.stages.resistance.frames import check_frames
from quakecalc.stages.resistance.infills import InfillInputs, infill_bays, write_infill_effects
from quakecalc.stages.resistance.materials import concrete_names, write_concretes, write_steel
from quakecalc.stages.resistance.schedule import write_schedule
from quakecalc.stages.resistance.verdicts import TITLES, joined_outcome, kind_verdict
from quakecalc.stages.resistance.walls import check_coupling_beams, check_walls
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Chapter
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

CHAPTER = "resistance"  # also the key in the results


def run(
    *,
    reinforcement: Reinforcement,
    options: DesignEffects,
    national: National,
    materials: Mapping[str, Material],
    sections: Mapping[str, Section],
    infills: Sequence[Infill],
    asked: Sequence[str],
    model: StructuralModel,
    modes: ModalProperties,
    static: GravityEffects,
    spectrum: Spectrum,
    regularity: RegularityFindings,
    effects: DesignForces,
    explained: str = "",
) -> Output[MemberResistances]:
    """Check every concrete member, or find the areas that it requires.

    Args:
        reinforcement: The block of that name in the project file.
        options: The block `design_effects`.
        national: The national parameters for concrete.
        materials: By name.
        sections: By name, as typed.
        infills: The entries of `structure.infills`.
        asked: The members that are worked in full beside the governing ones.
        model: The building.
        modes: Its modes.
        static: Its forces under gravity.
        spectrum: The design spectrum and q.
        regularity: Gives the walls' share of the base shear.
        effects: The seismic action effects.
        explained: For `explain`, the name of one member or joint. The blocks are then its working alone.

    Returns:
        Each member's summary, and the results `resistance` in kN, kNm and m, with their working.
    """
    assert model.member_model and model.gravity_cases
    bars = bars_by_member(reinforcement, model.member_model)
    ductility = effects.ductility or _class_to_assume(spectrum)
    frame_directions = [direction for direction in model.directions if _is_frame(direction, spectrum, regularity)]
    permanent, imposed, _ = model.gravity_cases.responses
    seismic = Response(permanent.layout, effects.seismic_values, signed=False)

    sheet = Sheet(CHAPTER)
    write_basis(sheet, ductility)
    sheet.heading(say("Materials and ductility"))
    steel = write_steel(sheet, reinforcement)
    concretes = write_concretes(sheet, concrete_names(model.member_model, materials, bars), materials, national)
    demands = {} if ductility == "DCL" else write_ductility_demands(sheet, reinforcement, model, modes, spectrum)
    masonry = InfillInputs(
        model=model,
        bays=infill_bays(model.member_model, infills),
        strength=reinforcement.infill_strength,
        seismic=seismic,
        q=spectrum.q,
        binding=frame_directions if ductility == "DCH" else [],
    )
    context = ResistanceContext(
        model=model,
        member_model=model.member_model,
        sections=sections,
        reinforcement=reinforcement,
        bars=bars,
        options=options,
        effects=effects,
        gravity=static.combined,
        seismic=seismic,
        persistent=Response(permanent.layout, PERMANENT_FACTOR * permanent.values + IMPOSED_FACTOR * imposed.values),
        ductility=ductility,
        steel=steel,
        concretes=concretes,
        demands=demands,
        frame_directions=frame_directions,
        infills=write_infill_effects(sheet, masonry),
    )

    findings = check_frames(sheet, context)
    of_columns = {support: omega for kind in findings for support, omega in kind.overstrengths.items()}
    findings.append(check_walls(sheet, context, of_columns))
    findings.append(check_coupling_beams(sheet, context))  # last, since it overrules a member's summary as a beam
    summaries: dict[str, MemberSummary] = {}
    for kind in findings:
        summaries |= kind.members
    sheet.add(Chapter(CHAPTER))  # the walls also write in the chapter of the design effects
    results = _joined_results(context, findings)
    write_utilisation_drawings(sheet, context, summaries, results[CHAPTER].get("joints", {}))
    write_schedule(sheet, context, summaries)
    write_area_drawings(sheet, context, summaries)
    _write_verdicts(sheet, context, findings)
    if explained:
        sheet = Sheet(CHAPTER)
    for name in [explained] if explained else asked:
        for kind in findings:
            kind.work(sheet, name)
    return Output(MemberResistances(members=summaries), results, sheet.blocks)


def _class_to_assume(spectrum: Spectrum) -> str:
    """Without a stated class, a q of 1.5 needs no ductility. A higher q needs at least the rules of DCM."""
    return "DCL" if all(within(q.value, LEAST_Q) for q in spectrum.q.values()) else "DCM"


def _is_frame(direction: str, spectrum: Spectrum, regularity: RegularityFindings) -> bool:
    """Return whether frames resist at least half of the action, as in a frame or a frame-equivalent dual system.

    A torsionally flexible system or an inverted pendulum may be either, so the walls' share decides, in any tower.
    """
    system = spectrum.systems.get(direction)
    if system in ("frame", "dual"):
        return True
    if system in WALL_SYSTEMS and not regularity.towers:
        return False
    systems = [tower.systems[direction] for tower in regularity.towers] or [regularity.systems[direction]]
    return any(within(found.wall_share or 0.0, MOST_IN_WALLS["dual"]) for found in systems)


def _write_verdicts(sheet: Sheet, context: ResistanceContext, findings: Sequence[KindFindings]) -> None:
    write_doubts(sheet, context)
    for id in TITLES:
        outcomes = [kind.outcomes[id] for kind in findings if id in kind.outcomes]
        if id == "resistance.infills" and context.infills.outcome:
            outcomes.append(context.infills.outcome)
        if outcomes:
            sheet.add(kind_verdict(id, joined_outcome(outcomes)))
    sheet.add(steel_verdict(context))


def _joined_results(context: ResistanceContext, findings: Sequence[KindFindings]) -> dict[str, Any]:
    resistance: dict[str, Any] = {"ductility": context.ductility}
    if context.demands:
        resistance["mu_phi"] = {direction: demand.mu.value for direction, demand in context.demands.items()}
    if context.infills.bays:
        resistance["infill_factors"] = context.infills.factors
    design_effects: dict[str, Any] = {}
    for kind in findings:
        _merge(resistance, kind.results)
        design_effects |= kind.design_effects
    members = resistance["members"]
    for whole in context.frame.divided:
        parts = [name for name in members if name.rpartition("/")[0] == whole]
        if parts:
            members[whole] = {"parts": parts, "utilisation": _largest_utilisations([members[part] for part in parts])}
    return {CHAPTER: resistance, "design_effects": design_effects}


def _largest_utilisations(entries: Sequence[Mapping[str, Any]]) -> dict[str, float]:
    largest: dict[str, float] = {}
    for entry in entries:
        for key, value in entry.get("utilisation", {}).items():
            largest[key] = max(value, largest.get(key, value))
    return largest


def _merge(results: dict[str, Any], more: Mapping[str, Any]) -> None:
    """Add results in depth, since a coupling beam has some as a beam too."""
    for key, value in more.items():
        if isinstance(results.get(key), dict):
            _merge(results[key], value)
        else:
            results[key] = dict(value) if isinstance(value, dict) else value
