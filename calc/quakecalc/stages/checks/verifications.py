"""Stage `checks` from start to end: θ and damage limitation, then gaps and non-structural elements. Section 4.4."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from quakecalc.project.schema.analyses import Checks, Rsa
from quakecalc.project.schema.gravity_loads import Loads
from quakecalc.project.schema.national import National
from quakecalc.stages.action import SeismicAction
from quakecalc.stages.checks.diaphragm_weights import write_diaphragm_weights
from quakecalc.stages.checks.displacements import real_response
from quakecalc.stages.checks.doubts import analysis_doubts, theta_beyond_analysis
from quakecalc.stages.checks.drift_limits import write_drift_criterion
from quakecalc.stages.checks.gaps import CLEARLY_MORE, check_gaps, check_tower_gaps, write_largest_displacements
from quakecalc.stages.checks.non_structural import write_element_forces
from quakecalc.stages.checks.partial_second_order import PartialSecondOrder, partial_second_order
from quakecalc.stages.checks.places import CheckedPlaces, diaphragm_places, storey_places
from quakecalc.stages.checks.second_order import write_amplified_values
from quakecalc.stages.checks.storey_summary import storey_results, write_storey_summary
from quakecalc.stages.checks.sway import SwayDemand, check_sway
from quakecalc.stages.checks.wall_drifts import with_wall_points
from quakecalc.stages.checks.weights import CarriedWeights, write_storey_weights
from quakecalc.stages.graph.job import Output
from quakecalc.stages.gravity import GravityEffects
from quakecalc.stages.lateral_force import LateralForceResult
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.rsa import RsaResult
from quakecalc.stages.tables.labels import DISPLACEMENT_CHECKS, in_direction
from quakecalc.stages.time_history import SetResponse
from quakecalc.working.blocks import Assumption, Doubt, Highlight, Notice
from quakecalc.working.expr import Expr
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class Checked:
    """What the design effects need to know from the checks."""

    amplification: Expr | None  # the one factor on every seismic effect, if any
    covered: bool  # θ is everywhere within what the analysis covers
    doubts: Sequence[Doubt]  # why the analysis may understate the demand
    partial: PartialSecondOrder | None  # with `p_delta`, where the effects must still be amplified


@dataclass(frozen=True)
class _SwayOutcome:
    """The checks of θ and drift. The diaphragms decide where they differ from the storeys."""

    results: dict[str, Any]  # by direction: each storey's worst, with any diaphragms' own under "diaphragms"
    deciding_places: CheckedPlaces
    deciding_weights: CarriedWeights
    deciding_results: dict[str, Any]  # by direction


def run(
    *,
    options: Checks,
    importance: str | float,
    agR_damage: float | None,
    national: National,
    loads: Sequence[Loads | None],
    analysis: Rsa,
    model: StructuralModel,
    modes: ModalProperties,
    site: SeismicAction,
    rsa: RsaResult,
    lateral: Mapping[str, LateralForceResult],
    sets: Mapping[str, SetResponse],
    static: GravityEffects | None,
    p_delta: float,
) -> Output[Checked]:
    """Make the safety verifications that rest on displacements.

    Args:
        options: The block `checks` of the project file.
        importance: The importance class, or the importance factor.
        agR_damage: The ground acceleration for damage limitation in m/s², if it is given.
        national: The national parameters ν, γI, φ and ψ2.
        loads: Per storey, the area loads from which its mass was found, if it was.
        analysis: The options of the modal analysis.
        model: The building.
        modes: Its modes.
        site: The seismic action.
        rsa: The design values of the modal analysis.
        lateral: The lateral force method by direction, which gives T1.
        sets: The response to each set of records, by the name of its case.
        static: The gravity solution, if the model has gravity loads.
        p_delta: The factor on the geometric stiffness; 0 in a first-order analysis.

    Returns:
        The results `checks`, in kN and m, with their working and verdicts.
    """
    sheet = Sheet("checks")
    _note_how_displacements_are_found(sheet, options, rsa)
    design_values = rsa.design.response
    rsa = with_wall_points(model, modes, site, analysis, rsa)
    real = real_response(rsa)
    criterion = write_drift_criterion(sheet, options, importance, agR_damage, national, site)
    if len(real.layout.columns) > len(design_values.layout.columns):
        text = say(
            "Where no rigid floor restrains a wall, the top of the wall can bow. So the drift is also calculated at "
            "every node along the top of each wall. Such a point is named by the wall and the distance from the "
            "wall's start."
        )
        sheet.paragraph(text)

    weights = write_storey_weights(sheet, model, loads, national, static)
    demand = SwayDemand(rsa=rsa, real=real, record_sets=sets, criterion=criterion, p_delta=p_delta)
    sway = _check_storeys_and_diaphragms(sheet, model, weights, demand)
    amplification, amplified = write_amplified_values(sheet, sway.deciding_places, design_values, sway.deciding_results)

    covered = all(None not in results["amplification"] for results in sway.deciding_results.values())
    doubts = analysis_doubts(analysis, model, modes, sets)
    if not covered:
        doubts.insert(0, theta_beyond_analysis())
    sheet.add(*doubts)

    results = sway.results | amplified
    results["drift_at"] = options.drift_at
    results["nu"] = criterion.nu.value
    results["drift_limit"] = criterion.limit.value
    largest_displacements = write_largest_displacements(sheet, sway.deciding_places, rsa, real)
    _highlight_displacements(sheet, sway, largest_displacements)
    results["gaps"] = check_gaps(sheet, options.gaps, largest_displacements)
    tower_gaps = check_tower_gaps(sheet, model, real)
    if tower_gaps:
        results["tower_gaps"] = tower_gaps
    results["elements"] = write_element_forces(sheet, model, options.elements, site, lateral)

    partial = partial_second_order(sway.deciding_places, sway.deciding_weights, p_delta, rsa.q, sway.deciding_results)
    checked = Checked(amplification=amplification, covered=covered, doubts=doubts, partial=partial)
    return Output(checked, {"checks": results}, sheet.blocks)


def _note_how_displacements_are_found(sheet: Sheet, options: Checks, rsa: RsaResult) -> None:
    """Say so where the design displacements are not simply q times the analysed ones."""
    if rsa.elastic:
        text = say(
            "The modal analysis uses an elastic spectrum. The forces are not reduced by $q$, and the displacements "
            "are not multiplied by $q$."
        )
        sheet.add(Notice(text, DISPLACEMENT_CHECKS))
    if rsa.design.elastic_responses:
        text = say(
            "Displacements and drifts, including the drifts in $θ$, are limited to the values from the elastic "
            "spectrum (4.3.4)."
        )
        sheet.add(Assumption(text))
    elif options.cap_displacement and not rsa.elastic:
        text = say(
            "The displacements are not capped, although cap_displacement is set: a tabulated design spectrum has no "
            "elastic spectrum to compare with."
        )
        sheet.add(Notice(text, DISPLACEMENT_CHECKS))


def _check_storeys_and_diaphragms(
    sheet: Sheet, model: StructuralModel, storey_weights: CarriedWeights, demand: SwayDemand
) -> _SwayOutcome:
    storeys = storey_places(model)
    diaphragms = diaphragm_places(model, demand.real.layout)
    if diaphragms is None:
        results = check_sway(sheet, storeys, storey_weights, demand)
        return _SwayOutcome(results, deciding_places=storeys, deciding_weights=storey_weights, deciding_results=results)

    sheet.heading(say("Diaphragms"))
    text = say(
        "The drift of each diaphragm is measured from the floor that supports the diaphragm, and the worst diaphragm "
        "decides the verdict. If several floors support a diaphragm, the governing column under the diaphragm is "
        "checked too."
    )
    sheet.paragraph(text)
    weights = write_diaphragm_weights(sheet, diaphragms, storey_weights)
    first_block = len(sheet.blocks)
    deciding = check_sway(sheet, diaphragms, weights, demand)
    write_storey_summary(sheet, diaphragms, sheet.blocks[first_block:])
    results = {}
    for d in model.directions:
        results[d] = storey_results(diaphragms, deciding[d])
        results[d]["diaphragms"] = {name: _of_one_place(deciding[d], k) for k, name in enumerate(diaphragms.names)}
    return _SwayOutcome(results, deciding_places=diaphragms, deciding_weights=weights, deciding_results=deciding)


def _of_one_place(results: Mapping[str, Any], j: int) -> dict[str, Any]:
    """Return the results with each list over the places replaced by its value at place `j`."""
    return {key: _of_one_place(values, j) if isinstance(values, dict) else values[j] for key, values in results.items()}


def _highlight_displacements(sheet: Sheet, sway: _SwayOutcome, largest: Mapping[str, Expr]) -> None:
    """Give the first page the displacement of the top floor, and that of any point which moves more.

    Of several diaphragms on the top floor, the one that moves most is taken.
    """
    places = sway.deciding_places
    directions = places.model.directions
    top_places = [j for j, storey in enumerate(places.storeys) if storey == places.storeys.max()]
    at_top = {d: sway.deciding_results[d]["displacement"][top_places] for d in directions}

    top_text = say("Top displacement $d_s$")
    if any(largest[d].value > at_top[d].max() * CLEARLY_MORE for d in directions):
        top_text = say("Top displacement at the centre of mass")
        for d in directions:
            text = in_direction(say("Largest displacement $d_s,max$"), d, directions)
            sheet.add(Highlight(f"largest_displacement.{d}", text, largest[d].value, "m", largest[d].ref))
    for d in directions:
        ref = f"{places.step_id(d)}.displacement#{top_places[at_top[d].argmax()]}"
        sheet.add(Highlight(f"displacement.{d}", in_direction(top_text, d, directions), at_top[d].max(), "m", ref))
