"""Stage `pushover`: from the capacity curves and the site to the targets, the verdicts and the report's chapter."""

from collections.abc import Sequence

from quakecalc.ec8 import spectra
from quakecalc.errors import Fault, InputError
from quakecalc.stages.action import Spectrum
from quakecalc.stages.graph.job import Output
from quakecalc.stages.modal_response.mode_choice import modal_damping
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.pushover.cases.outcome import CaseOutcome, PushSetting, assess
from quakecalc.stages.pushover.cases.pattern import force_pattern
from quakecalc.stages.pushover.cases.push_job import PushedCase
from quakecalc.stages.pushover.cases.target import ElasticDemand
from quakecalc.stages.pushover.cases.torsion import roof_edges
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel
from quakecalc.stages.pushover.judging.limits import ALL_VERDICTS, model_limits
from quakecalc.stages.pushover.judging.mechanisms import mechanism_verdict
from quakecalc.stages.pushover.judging.overstrength import check_overstrength
from quakecalc.stages.pushover.judging.shear import check_shears
from quakecalc.stages.pushover.judging.verdicts import RotationCheck, check_rotations, curve_verdict, rotation_verdict
from quakecalc.stages.pushover.pages import summary
from quakecalc.stages.pushover.pages.bar_strengths import write_bar_strengths
from quakecalc.stages.pushover.pages.curve_figures import capacity_curves, n2_figure
from quakecalc.stages.pushover.pages.events import write_events
from quakecalc.stages.pushover.pages.hinge_elevations import hinge_elevations
from quakecalc.stages.pushover.pages.hinge_tables import write_hinges, write_method
from quakecalc.stages.pushover.pages.target_working import (
    pattern_table_id,
    write_equivalent_system,
    write_target,
    write_torsion,
)
from quakecalc.stages.pushover.pages.virtual_work import write_self_checks, write_virtual_work
from quakecalc.stages.pushover.results import case_results
from quakecalc.stages.resistance import MemberResistances
from quakecalc.working.blocks import Doubt, Highlight
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

CHAPTER = "pushover"  # also the key in the results


def run(
    pushes: Sequence[PushedCase],
    report_at: Sequence[float],
    damping: float | Sequence[float],
    model: StructuralModel,
    modes: ModalProperties,
    hinges: HingeModel,
    spectrum: Spectrum,
    resistance: MemberResistances | None,
) -> Output[None]:
    """Assess the pushes at the site.

    Args:
        pushes: The cases with their capacity curves.
        report_at: Displacements of the roof at which the base shear is reported, in m.
        damping: As a share of critical: one value, or one for each mode.
        model: The elastic model.
        modes: Its modes.
        hinges: The frame with its hinges.
        spectrum: The site's spectrum, and q.
        resistance: The members' resistances, if the project has bars.

    Returns:
        The results `pushover`, and the working.
    """
    zeta = modal_damping(damping, modes.count, modes.count)
    demand = _elastic_demand(spectrum, zeta)
    setting = PushSetting(model=model, hinges=hinges, demand=demand, least_length=max(report_at, default=0.0))
    outcomes = [_outcome(setting, modes, zeta, pushed) for pushed in pushes]
    rotations = check_rotations(model, hinges, outcomes)

    sheet = Sheet(CHAPTER)
    write_method(sheet, hinges)
    write_hinges(sheet, hinges, uses=write_bar_strengths(sheet, hinges))
    sheet.heading(say("Capacity curves and target displacements"))
    sheet.draw(capacity_curves, outcomes)
    summary.write_case_tables(sheet, model, hinges, outcomes)
    worked = _governing_pushes(outcomes, rotations)
    for outcome in outcomes:
        _write_push(sheet, setting, outcome, is_governing=outcome in worked)
    _write_checks(sheet, setting, outcomes, rotations, spectrum, resistance)
    write_self_checks(sheet, hinges, outcomes)
    results = {outcome.case.name: case_results(setting, outcome, report_at) for outcome in outcomes}
    return Output(None, {CHAPTER: results}, sheet.blocks)


def _elastic_demand(spectrum: Spectrum, zeta: Expr) -> ElasticDemand:
    if spectrum.shape is None:
        cause = "the pushover needs the standard's elastic spectrum, which ground types S1 and S2 do not have."
        raise InputError(Fault(cause, "Remove pushover, or give another ground type.", ("seismic", "ground")))
    eta = spectra.damping_correction(zeta.at(n=0))
    return ElasticDemand(shape=spectrum.shape, eta=var("η", eta.value, "spectrum.eta"))


def _outcome(setting: PushSetting, modes: ModalProperties, zeta: Expr, pushed: PushedCase) -> CaseOutcome:
    case = pushed.case
    pattern = force_pattern(setting.model, modes, case)
    edges = None
    if setting.hinges.frame.spatial:
        edges = roof_edges(setting.model, modes, setting.demand.shape, zeta, case.direction, pattern.roof)
    return assess(setting, case, pattern, pushed.push, edges)


def _of_each_direction(outcomes: Sequence[CaseOutcome]) -> list[list[CaseOutcome]]:
    directions = dict.fromkeys(outcome.case.direction for outcome in outcomes)
    return [[outcome for outcome in outcomes if outcome.case.direction == direction] for direction in directions]


def _governing_pushes(outcomes: Sequence[CaseOutcome], rotations: RotationCheck) -> list[CaseOutcome]:
    """Return a push in each direction: one that ends early, else that with the most used or the most turned hinge."""

    def severity(outcome: CaseOutcome) -> tuple[bool, float, float]:
        deformation = abs(outcome.assessed.state.deformation)
        utilisation = (deformation / rotations.capacity).max()
        return not outcome.is_long_enough, round(float(utilisation), 6), round(float(deformation.max()), 8)

    return [max(chosen, key=severity) for chosen in _of_each_direction(outcomes)]


def _write_push(sheet: Sheet, setting: PushSetting, outcome: CaseOutcome, is_governing: bool) -> None:
    """Write one push step by step. Only a full report prints those that do not govern."""
    model = setting.model
    hinges = setting.hinges
    with sheet.only_in_full(not is_governing):
        sheet.heading(say("Push {case}", case=outcome.case.name))
        system = write_equivalent_system(sheet, model, outcome)
        write_events(sheet, hinges, outcome, pattern_table_id(outcome))
        target = write_target(sheet, setting, outcome, system)
        if is_governing:
            sheet.draw(n2_figure, outcome, setting.demand)
            sheet.draw(hinge_elevations, model, hinges, outcome)
        write_torsion(sheet, outcome)
        write_virtual_work(sheet, model, hinges, outcome)
    if is_governing:
        direction = outcome.case.direction
        text = say("Target displacement of the governing push in {direction}", direction=direction)
        sheet.add(Highlight(f"pushover.target.{direction}", text, target.value, "m", target.ref))


def _write_checks(
    sheet: Sheet,
    setting: PushSetting,
    outcomes: Sequence[CaseOutcome],
    rotations: RotationCheck,
    spectrum: Spectrum,
    resistance: MemberResistances | None,
) -> None:
    model = setting.model
    hinges = setting.hinges
    sheet.heading(say("Checks of the pushover"))
    sheet.add(curve_verdict(outcomes, summary.CURVE_TABLE))
    sheet.add(*mechanism_verdict(model, hinges, outcomes, summary.CURVE_TABLE))
    ref = summary.write_rotations(sheet, hinges, outcomes, rotations)
    sheet.add(*rotation_verdict(hinges, outcomes, rotations, ref))
    check_shears(sheet, hinges, outcomes, resistance, summary.TARGET_TABLE)
    for chosen in _of_each_direction(outcomes):
        check_overstrength(sheet, hinges, chosen, spectrum, summary.CURVE_TABLE)
    summary.write_axial_forces(sheet, hinges, outcomes)
    sheet.add(*model_limits(model, hinges, outcomes))
    if spectrum.table is not None:
        text = say("The targets rest on the standard's elastic spectrum, and not on the project's tabulated one.")
        sheet.add(Doubt(text, ALL_VERDICTS))
