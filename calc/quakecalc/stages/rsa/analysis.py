"""Stage `rsa`: modal response spectrum analysis, 4.3.3.3."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from quakecalc.project.schema.analyses import Rsa
from quakecalc.project.schema.project import Detail
from quakecalc.stages.action import Spectrum
from quakecalc.stages.graph.job import Output
from quakecalc.stages.lateral_force import Lateral
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.records import GroundMotion
from quakecalc.stages.rsa.context import RsaContext
from quakecalc.stages.rsa.design import beside_lateral_force, design_values
from quakecalc.stages.rsa.direction import analyse_direction
from quakecalc.stages.rsa.member_forces import governing_members
from quakecalc.stages.rsa.modes_used import check_modes
from quakecalc.stages.rsa.ordinates import ModalOrdinates
from quakecalc.stages.shared.combining import Combiner, work_correlation
from quakecalc.stages.shared.design_values import Design
from quakecalc.stages.shared.mode_choice import modal_damping, mode_count
from quakecalc.working.blocks import Assumption
from quakecalc.working.expr import Expr, leading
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
    capped: bool,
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
    results["modes"] = check_modes(sheet, model, modes, count, options, to_code=bool(lateral))
    zeta = modal_damping(damping, count, modes.count)
    combiner = Combiner(
        sheet, work_correlation(sheet, leading(modes.omega, count), zeta, modes.mass_ratio["x"][:count])
    )
    ordinates = ModalOrdinates(options.spectrum, spectrum, motion, zeta)
    context = RsaContext(sheet, model, modes, count, options, ordinates, combiner, capped)
    directions = {}
    for d in model.directions:
        with sheet.direction(d):
            directions[d] = analyse_direction(context, d)
    design = design_values(context, directions, lateral, infills_irregular)
    for d, found in directions.items():
        results[d] = found.results | ({"torsion": design.torsion[d]} if d in design.torsion else {})
    if model.frame:
        governing_members(context, directions, design, detail)
    if lateral:
        with sheet.aside():
            beside_lateral_force(context, directions, lateral)
    return Output(
        Modal(design, spectrum.q, ordinates.elastic), {"rsa": results | {"design": design.response}}, sheet.blocks
    )
