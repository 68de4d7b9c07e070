"""Stage `rsa`: modal response spectrum analysis, 4.3.3.3."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from quakecalc.project.schema.analyses import Rsa
from quakecalc.project.schema.project import Detail
from quakecalc.stages.action.spectrum import Spectrum
from quakecalc.stages.graph.job import Output
from quakecalc.stages.lateral_force.method import Lateral
from quakecalc.stages.modes.eigen import Eigen, leading
from quakecalc.stages.records.motion import GroundMotion
from quakecalc.stages.rsa import design as rsa_design
from quakecalc.stages.rsa import member_forces as rsa_members
from quakecalc.stages.rsa import modes_used as rsa_modes
from quakecalc.stages.rsa.design import Design
from quakecalc.stages.rsa.direction import Setting, analyse_direction
from quakecalc.stages.rsa.ordinates import Ordinates
from quakecalc.stages.shared.analysis_model import Model, modal_damping, mode_count
from quakecalc.stages.shared.combining import Combiner, work_correlation
from quakecalc.working.blocks import Assumption
from quakecalc.working.expr import Expr
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class Modal:
    design: Design
    q: dict[str, Expr]
    elastic: bool  # the spectrum was not reduced by q, so its displacements are already the real ones


def run(
    options: Rsa,
    damping: float | Sequence[float],
    detail: Detail,
    infills_irregular: bool,
    model: Model,
    modes: Eigen,
    spectrum: Spectrum,
    lateral: Mapping[str, Lateral] | None,
    motion: GroundMotion | None,
) -> Output[Modal]:
    sheet, count = Sheet("rsa"), mode_count(options.modes, modes.count, "rsa")
    sheet.add(Assumption(say("Design values combine the modes by {rule}.", rule=options.combination.upper())))
    text = say(
        "Each mode's peak response is read from the spectrum. The peaks do not come at the same moment, so they are "
        "combined. Every quantity is formed mode by mode and combined last."
    )
    sheet.paragraph(text)
    results: dict[str, Any] = {"combination": options.combination}
    results["modes"] = rsa_modes.check_modes(sheet, model, modes, count, options, to_code=bool(lateral))
    zeta = modal_damping(damping, count, modes.count)
    combiner = Combiner(
        sheet, work_correlation(sheet, leading(modes.omega, count), zeta, modes.mass_ratio["x"][:count])
    )
    ordinates = Ordinates(options.spectrum, spectrum, motion, zeta)
    setting = Setting(sheet, model, modes, count, options, ordinates, combiner)
    directions = {d: analyse_direction(setting, d) for d in model.directions}
    design = rsa_design.design_values(setting, directions, lateral, infills_irregular)
    for d, found in directions.items():
        results[d] = found.results | ({"torsion": design.torsion[d]} if d in design.torsion else {})
    if model.frame:
        rsa_members.governing_members(setting, directions, design, detail)
    if lateral:
        rsa_design.beside_lateral_force(setting, directions, lateral)
    return Output(
        Modal(design, spectrum.q, ordinates.elastic), {"rsa": results | {"design": design.response}}, sheet.blocks
    )
