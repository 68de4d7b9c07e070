"""Stage `resistance` from start to end."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from quakecalc.ec8.behaviour import LEAST_Q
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
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.ductility import write_ductility_demands
from quakecalc.stages.resistance.findings import KindFindings, MemberResistances, MemberSummary
from quakecalc.stages.resistance.materials import concrete_names, write_concretes, write_steel
from quakecalc.stages.resistance.verdicts import TITLES, joined_outcome, kind_verdict
from quakecalc.stages.resistance.walls import check_coupling_beams, check_walls
from quakecalc.structure.system.response import Response
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

CHAPTER = "resistance"  # also the key in the results
PERMANENT_FACTOR = 1.35  # γG, EN 1990 eq. 6.10
IMPOSED_FACTOR = 1.5  # γQ
_CHECKS: Sequence[Callable[[Sheet, ResistanceContext], KindFindings]] = (check_walls, check_coupling_beams)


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
    effects: DesignForces,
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
        effects: The seismic action effects.

    Returns:
        Each member's summary, and the results `resistance` in kN, kNm and m, with their working.
    """
    assert model.member_model and model.gravity_cases
    bars = bars_by_member(reinforcement, model.member_model)
    sheet = Sheet(CHAPTER)
    sheet.heading(say("Materials and ductility"))
    steel = write_steel(sheet, reinforcement)
    concretes = write_concretes(sheet, concrete_names(model.member_model, materials, bars), materials, national)
    ductility = effects.ductility or _class_to_assume(spectrum)
    demands = {} if ductility == "DCL" else write_ductility_demands(sheet, reinforcement, model, modes, spectrum)

    permanent, imposed, _ = model.gravity_cases.responses
    layout = permanent.layout
    context = ResistanceContext(
        model=model,
        member_model=model.member_model,
        sections=sections,
        reinforcement=reinforcement,
        bars=bars,
        options=options,
        effects=effects,
        gravity=static.combined,
        seismic=Response(layout, effects.seismic_values, signed=False),
        persistent=Response(layout, PERMANENT_FACTOR * permanent.values + IMPOSED_FACTOR * imposed.values),
        ductility=ductility,
        steel=steel,
        concretes=concretes,
        demands=demands,
        systems=spectrum.systems,
    )

    findings = [check(sheet, context) for check in _CHECKS]
    for name in asked:
        any(kind.work(sheet, name) for kind in findings)
    for id in TITLES:
        outcomes = [kind.outcomes[id] for kind in findings if id in kind.outcomes]
        if outcomes:
            sheet.add(kind_verdict(id, joined_outcome(outcomes)))

    results: dict[str, dict[str, Any]] = {}
    summaries: dict[str, MemberSummary] = {}
    for kind in findings:
        summaries |= kind.members
        for key, values in kind.results.items():
            results.setdefault(key, {}).update(values)
    design_effects = {key: values for kind in findings for key, values in kind.design_effects.items()}
    return Output(
        MemberResistances(members=summaries), {CHAPTER: results, "design_effects": design_effects}, sheet.blocks
    )


def _class_to_assume(spectrum: Spectrum) -> str:
    """Without a stated class, a q of 1.5 needs no ductility. A higher q needs at least the rules of DCM."""
    return "DCL" if all(within(q.value, LEAST_Q) for q in spectrum.q.values()) else "DCM"
