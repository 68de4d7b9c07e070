"""Stage `design_effects`: gravity and the earthquake together."""

from collections.abc import Mapping, Sequence
from typing import Any

from quakecalc.ec8.behaviour import MOST_IN_WALLS
from quakecalc.ec8.modal import ECCENTRICITY
from quakecalc.ec8.model import within
from quakecalc.project.schema.analyses import RecordSpectrum, Rsa, StructuralSystem
from quakecalc.project.schema.design_effects import DesignEffects
from quakecalc.project.schema.materials import Material
from quakecalc.project.schema.national import National
from quakecalc.stages.action import Spectrum
from quakecalc.stages.checks import Checked
from quakecalc.stages.design_effects import envelopes
from quakecalc.stages.design_effects.axial import axial_loads
from quakecalc.stages.design_effects.basis import BLOCK, Basis, ductility_class, require_known
from quakecalc.stages.design_effects.dimensions import clear_heights, dimensions
from quakecalc.stages.design_effects.ductile_walls import Around, wall_effects
from quakecalc.stages.design_effects.foundations import footings_of, foundation_actions
from quakecalc.stages.design_effects.frame_diagrams import frame_figures
from quakecalc.stages.design_effects.situation import Situation, shaking_of
from quakecalc.stages.design_effects.uprights import Walls
from quakecalc.stages.design_effects.worked_members import worked_beam, worked_column
from quakecalc.stages.graph.job import Output
from quakecalc.stages.gravity import Static
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.regularity import Regular
from quakecalc.stages.rsa import Modal
from quakecalc.working.blocks import Notice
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
    walls, basis, uncovered = Walls(case), None, None
    _introduce(sheet, case)
    if checked and not checked.covered:
        uncovered = say("$θ$ is beyond what this analysis covers.")
        sheet.add(Notice(say("{doubt} The envelopes and design forces are too low.", doubt=uncovered)))
    envelope = envelopes.envelopes(sheet, case)
    results = {"amplification": factor.value if factor else 1.0, "concurrent": envelopes.acting_together(sheet, case)}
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
        doubt = uncovered or _doubt(analysis, model, modes, published["rsa"])
        basis = Basis(
            options, ductility_class(case, options, declared), rsa.q, rsa.elastic, materials, uncovered, doubt
        )
        results |= {"ductility": basis.ductility, "axial": axial_loads(sheet, walls, basis, national)}
        dimensions(sheet, walls, basis, clear)
    dual = {
        d: _is_dual(declared.get(d), regularity.lines[d].wall_share if regularity else None) for d in model.directions
    }
    periods = {d: modes.fundamental_period(d) for d in model.directions}
    results["walls"] = wall_effects(sheet, walls, basis, Around(dual, periods, spectrum.shape, clear))
    if basis:
        results["foundations"] = foundation_actions(sheet, walls, footings, basis)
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


def _doubt(analysis: Rsa, model: Model, modes: Eigen, results: Mapping[str, Any]) -> Message | None:
    """Why the modal analysis may understate the forces."""
    if isinstance(analysis.spectrum, RecordSpectrum):
        return say("One record's spectrum is not the design action.")
    if not modes.enough(analysis.modes, model.directions):
        return say("Too few modes are used.")
    if analysis.combination == "srss" and results["modes"]["close"]:
        return say("SRSS is used on close modes.")
    given = analysis.accidental_eccentricity
    if model.system.layout.spatial and given is not None and given < ECCENTRICITY:
        return say("The accidental eccentricity is less than 4.3.2 asks for.")
    return None


def _is_dual(declared: float | StructuralSystem | None, wall_share: float | None) -> bool:
    """Unless both the engineer and the model leave nearly all of the shear to the walls."""
    with_frames = isinstance(declared, StructuralSystem) and declared.system in ("frame", "dual", "wall_dual")
    return with_frames or wall_share is None or within(wall_share, MOST_IN_WALLS["wall_dual"])
