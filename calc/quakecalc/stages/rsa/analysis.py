"""Run the modal response spectrum analysis: choose the modes, analyse each direction, then find the design values.

Forces are in kN, moments in kNm, displacements in m, periods in s and accelerations in m/s².
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from quakecalc.project.schema.analyses import Rsa
from quakecalc.project.schema.project import Detail
from quakecalc.stages.action import Spectrum
from quakecalc.stages.building.diaphragms import differ_from_storeys
from quakecalc.stages.graph.job import Output
from quakecalc.stages.lateral_force import LateralForceResult
from quakecalc.stages.modal_response.combining import CombinationWriter, work_correlation
from quakecalc.stages.modal_response.design_values import DesignValues
from quakecalc.stages.modal_response.mode_choice import modal_damping, mode_count
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.records import GroundMotion
from quakecalc.stages.rsa.context import RsaContext
from quakecalc.stages.rsa.design import write_design_values
from quakecalc.stages.rsa.direction import DirectionResponse, analyse_direction
from quakecalc.stages.rsa.member_forces import write_member_forces
from quakecalc.stages.rsa.modes_used import check_modes
from quakecalc.stages.rsa.ordinates import ModalOrdinates
from quakecalc.working.blocks import Assumption
from quakecalc.working.expr import Expr, leading
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class RsaResult:
    """What the modal analysis hands on to the checks."""

    design: DesignValues
    q: dict[str, Expr]  # by direction
    elastic: bool  # the spectrum was not reduced by q, so its displacements are already the real ones


def run(
    options: Rsa,
    damping: float | Sequence[float],
    detail: Detail,
    infills_irregular: bool,
    capped: bool,
    model: StructuralModel,
    modes: ModalProperties,
    spectrum: Spectrum,
    lateral: Mapping[str, LateralForceResult] | None,
    motion: GroundMotion | None,
) -> Output[RsaResult]:
    """Run the modal response spectrum analysis.

    Args:
        options: The project's `rsa` block.
        damping: As a fraction of critical: one ratio, or one for each mode.
        detail: How much working the report prints, and for which members.
        infills_irregular: The infills are declared irregular in plan, which doubles the accidental eccentricity.
        capped: The design displacements are limited to those from the elastic spectrum.
        model: The analysis model.
        modes: Its modes.
        spectrum: The spectra and q.
        lateral: The lateral force method by direction. None without a site, when nothing is checked to the standard.
        motion: The record whose spectrum is used, if the project chooses one.

    Returns:
        The design values, the "rsa" part of results.json, and the working.
    """
    sheet = Sheet("rsa")
    count = mode_count(options.modes, modes.count, "rsa")
    sheet.add(Assumption(say("The modal responses are combined by the {rule} rule.", rule=options.combination.upper())))
    text = say(
        "The peak response of each mode is calculated from the spectrum. The modal peaks do not occur at the same "
        "time, so a combination rule is applied. Each force and displacement is combined from its own modal values."
    )
    sheet.paragraph(text)
    if differ_from_storeys(model):
        text = say(
            "The diaphragms of this building do not form one stack of floors. Displacements and drifts are therefore "
            "given for each diaphragm, at its mass centre. A diaphragm's drift is measured from the diaphragm that "
            "carries it. Storey forces are totals over all diaphragms."
        )
        sheet.paragraph(text)
    results: dict[str, Any] = {"combination": options.combination}
    results["modes"] = check_modes(sheet, model, modes, count, options, with_verdicts=bool(lateral))

    zeta = modal_damping(damping, count, modes.count)
    rho = work_correlation(sheet, leading(modes.omega, count), zeta, modes.mass_ratio)
    context = RsaContext(
        sheet=sheet,
        model=model,
        modes=modes,
        mode_count=count,
        options=options,
        ordinates=ModalOrdinates(choice=options.spectrum, spectrum=spectrum, motion=motion, zeta=zeta),
        combiner=CombinationWriter(sheet, rho),
        capped=capped,
    )

    responses = {}
    for direction in model.directions:
        with sheet.direction(direction):
            responses[direction] = analyse_direction(context, direction)
    design = write_design_values(context, responses, lateral, infills_irregular)
    if model.frame:
        write_member_forces(context, responses, design, detail)
    if lateral:
        with sheet.aside():
            _compare_with_lateral_force(sheet, responses, lateral)

    for direction, response in responses.items():
        results[direction] = dict(response.results)
        if direction in design.torsion:
            results[direction]["torsion"] = design.torsion[direction]
    results["design"] = design.response
    modal = RsaResult(design=design, q=spectrum.q, elastic=context.ordinates.is_elastic)
    return Output(data=modal, results={"rsa": results}, blocks=sheet.blocks)


def _compare_with_lateral_force(
    sheet: Sheet, responses: Mapping[str, DirectionResponse], lateral: Mapping[str, LateralForceResult]
) -> None:
    sheet.heading(say("Comparison with the lateral force method"))
    for direction, response in responses.items():
        modal_shear = response.operands[f"shear_{direction}"].at(j=0)
        if modal_shear.value:
            text = say(
                "Base shear in {direction} from the lateral force method, divided by the base shear from the modal "
                "analysis. Both are without accidental torsion.",
                direction=direction,
            )
            symbol = "r_V" if len(responses) == 1 else f"r_V,{direction}"
            sheet.step(f"rsa.{direction}.beside", text, symbol, lateral[direction].base_shear / modal_shear)
