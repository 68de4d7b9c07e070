"""Stage `design_effects`: gravity and the earthquake together."""

from collections.abc import Mapping, Sequence
from typing import Any

from quakecalc.ec8.behaviour import MOST_IN_WALLS
from quakecalc.ec8.model import within
from quakecalc.project.schema.analyses import Rsa, StructuralSystem
from quakecalc.project.schema.design_effects import DesignEffects
from quakecalc.project.schema.materials import Material
from quakecalc.project.schema.national import National
from quakecalc.stages.action import Spectrum
from quakecalc.stages.checks import Checked
from quakecalc.stages.design_effects import envelopes
from quakecalc.stages.design_effects.foundations.actions import footings_of, foundation_actions, support_factors
from quakecalc.stages.design_effects.foundations.uplift import tension_and_uplift
from quakecalc.stages.design_effects.members.axial import axial_loads
from quakecalc.stages.design_effects.members.dimensions import clear_heights, dimensions
from quakecalc.stages.design_effects.members.frame_diagrams import frame_figures
from quakecalc.stages.design_effects.members.worked_members import worked_beam, worked_column
from quakecalc.stages.design_effects.second_order.least_effects import AnalysisSpectrum, with_least_effects
from quakecalc.stages.design_effects.situation.design_basis import (
    BLOCK,
    NO_CLASS,
    Basis,
    ductility_class,
    require_known,
)
from quakecalc.stages.design_effects.situation.design_situation import Situation, shaking_of
from quakecalc.stages.design_effects.situation.missing_weight import missing_weight_text, missing_weights
from quakecalc.stages.design_effects.situation.vertical_elements import Walls
from quakecalc.stages.design_effects.walls.ductile_walls import Around, wall_effects
from quakecalc.stages.graph.job import Output
from quakecalc.stages.gravity import Static
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.regularity import Regular
from quakecalc.stages.rsa import Modal
from quakecalc.stages.shared.labels import CLASS_RULES
from quakecalc.stages.shared.verdicts import bears_on
from quakecalc.working.blocks import Doubt, Notice
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


def run(
    options: DesignEffects,
    declared: Mapping[str, float | StructuralSystem],
    analysis: Rsa,
    damping: float | Sequence[float],
    national: National,
    materials: Mapping[str, Material],
    slab_thickness: Sequence[float],
    model: Model,
    modes: Eigen,
    static: Static,
    spectrum: Spectrum,
    rsa: Modal,
    published: Mapping[str, Any],
    regularity: Regular | None,
    checked: Checked | None,
) -> Output[None]:
    """`published` are the modal analysis's results. Without `seismic` there are envelopes, but no verdicts."""
    assert model.skeleton and model.statics
    sheet, factor = Sheet(BLOCK), checked.amplification if checked else None
    shaking = shaking_of(model, modes, damping, rsa.design, published["rsa"], factor)
    case = Situation(model, model.skeleton, model.statics, static.combined, rsa.design, factor, shaking)
    results: dict[str, Any] = {"amplification": factor.value if factor else 1.0}
    if checked and checked.partial:
        analysed = AnalysisSpectrum(analysis, spectrum, modes, damping, published["rsa"])
        case, results = with_least_effects(sheet, case, checked.partial, analysed)
    walls = Walls(case)
    basis = None
    _introduce(sheet, case)
    if checked and not checked.covered:
        uncovered = say("$θ$ is beyond what this analysis covers.")
        sheet.add(Notice(say("{doubt} The envelopes and design forces are too low.", doubt=uncovered)))
    envelope = envelopes.envelopes(sheet, case)
    results["concurrent"] = envelopes.acting_together(sheet, case)
    results["spans"] = envelopes.along_beams(sheet, case)
    for rank, figure in enumerate(frame_figures(case)):
        with sheet.aside(rank > 0):
            sheet.add(figure)
    worked_beam(sheet, case)
    worked_column(sheet, case, walls.columns)
    clear, footings = clear_heights(case, slab_thickness), footings_of(walls)
    if declared:
        names = [alias for footing in footings for alias in footing.aliases]
        require_known(options, names + [alias for one in walls.pieces for alias in walls.aliases(one)])
        doubt = _why_not_final(checked, published["rsa"])
        basis = Basis(options, ductility_class(case, options, declared), rsa.q, rsa.elastic, materials, doubt)
        if basis.ductility is None:
            sheet.add(Doubt(NO_CLASS, CLASS_RULES))
        missing = missing_weights(case)
        if missing.any():
            # More weight holds most supports down, but on an overhang it lifts those behind, so no margin is safe.
            sheet.add(Doubt(missing_weight_text(missing), ("uplift",)))
        results |= {"ductility": basis.ductility, "axial": axial_loads(sheet, walls, basis, national, missing)}
        dimensions(sheet, walls, basis, clear)
    dual = {
        d: _is_dual(declared.get(d), regularity.lines[d].wall_share if regularity else None) for d in model.directions
    }
    periods = {d: modes.fundamental_period(d) for d in model.directions}
    results["walls"] = wall_effects(sheet, walls, basis, Around(dual, periods, spectrum.shape, clear))
    if basis:
        results["foundations"] = foundation_actions(sheet, walls, footings, basis)
        supports = footings[: len(case.layout.supports)]  # the groups follow them
        factors = support_factors(supports, basis, model.directions)
        results["uplift"] = tension_and_uplift(sheet, case, walls.columns, factors)
    return Output(None, {"envelope": envelope, BLOCK: results}, sheet.blocks)


def _introduce(sheet: Sheet, case: Situation) -> None:
    sheet.heading(say("The seismic design situation"))
    text = say(
        "Every force is $G + ψ_2 Q ± E$ (3.2.4), where $E$ is the design value of the modal analysis. The index G "
        "stands for both gravity terms. The extremes of different forces do not come at once: with the extreme of $E$, "
        "another force $F$ is $Σ w_n F_n$, with the weights that give $E = Σ w_n E_n$. Under CQC, "
        "$w_n = Σ ρ_mn E_m / E$."
    )
    sheet.paragraph(text)
    if case.amplification:
        sheet.paragraph(
            say("$E$ includes the factor {factor} for second-order effects.", factor=case.amplification.value)
        )


def _why_not_final(checked: Checked | None, modal_results: Mapping[str, Any]) -> Message | None:
    """Return the first reason why the forces for the design of walls and foundations may be too low."""
    for doubt in checked.doubts if checked else ():
        if bears_on(doubt, "foundations"):
            return doubt.text
    if modal_results["combination"] == "srss" and modal_results["modes"]["close"]:
        return say("SRSS is used on close modes.")
    return None


def _is_dual(declared: float | StructuralSystem | None, wall_share: float | None) -> bool:
    """Unless both the engineer and the model leave nearly all of the shear to the walls."""
    with_frames = isinstance(declared, StructuralSystem) and declared.system in ("frame", "dual", "wall_dual")
    return with_frames or wall_share is None or within(wall_share, MOST_IN_WALLS["wall_dual"])
