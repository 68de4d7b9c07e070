"""Stage `lateral_force`: the lateral force method of EN 1998-1 4.3.3.2, one direction at a time.

The period T1 (s) gives the base shear Fb = Sd(T1) m λ (kN), which is spread over the floors as static forces.
"""

from dataclasses import dataclass
from typing import Any

from quakecalc.ec8 import lateral as clauses
from quakecalc.ec8.modal import plane_torsion_factor
from quakecalc.ec8.model import within
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.analyses import LateralForce, PlaneTorsion
from quakecalc.stages.action import Spectrum
from quakecalc.stages.building.superstructure import storey_count
from quakecalc.stages.building.top_displacement import split_top_displacement
from quakecalc.stages.graph.job import Output
from quakecalc.stages.lateral_force.conditions import work_conditions
from quakecalc.stages.lateral_force.floor_forces import work_floor_forces
from quakecalc.stages.lateral_force.period_estimates import fitting_estimate, period_estimates, work_plausibility
from quakecalc.stages.modal_response.diaphragm_tables import write_response
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.regularity import RegularityFindings
from quakecalc.stages.tables.labels import in_direction
from quakecalc.stages.tables.national_parameters import frame_position
from quakecalc.stages.tables.response_tables import response_tables
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Highlight, Notice, input_ref
from quakecalc.working.expr import Expr, num, series, total, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class LateralForceResult:
    """The outcome of the lateral force method in one direction."""

    period: Expr  # T1, in s
    base_shear: Expr  # kN
    forces: Expr  # over the storeys, in kN


@dataclass(frozen=True)
class _MethodInputs:
    """What both directions share."""

    options: LateralForce
    torsion: PlaneTorsion | None
    regularity: RegularityFindings
    model: StructuralModel
    modes: ModalProperties
    spectrum: Spectrum
    height: Expr  # above any basement, in m
    mass: Expr  # above any basement, in t


def run(
    options: LateralForce,
    torsion: PlaneTorsion | None,
    regularity: RegularityFindings,
    model: StructuralModel,
    modes: ModalProperties,
    spectrum: Spectrum,
) -> Output[dict[str, LateralForceResult]]:
    """Apply the method in each direction of the model, and judge whether it is permitted.

    Args:
        options: Which period and which distribution of the forces to use.
        torsion: For a plane model, where the frame stands in the building, if accidental torsion is wanted.
        regularity: What is known of the building's regularity and material.
        model: The building.
        modes: Its modes.
        spectrum: The design spectrum.
    """
    sheet = Sheet("lateral_force")
    text = say(
        "The lateral force method represents the seismic action by static forces from the fundamental mode only. The "
        "results are given for comparison: the checks use the modal response spectrum analysis."
    )
    sheet.paragraph(text)
    height, mass = _work_height_and_mass(sheet, model)
    inputs = _MethodInputs(
        options=options,
        torsion=torsion,
        regularity=regularity,
        model=model,
        modes=modes,
        spectrum=spectrum,
        height=height,
        mass=mass,
    )
    outcomes = {}
    results = {}
    for direction in model.directions:
        with sheet.direction(direction):
            outcomes[direction], results[direction] = _work_direction(sheet, inputs, direction)

    sheet.heading(say("Conditions for use of the lateral force method"))
    periods = {direction: outcome.period for direction, outcome in outcomes.items()}
    for direction in model.directions:
        with sheet.direction(direction):
            results[direction]["applicable"] = work_conditions(
                sheet, direction, periods, spectrum, regularity.elevation
            )
    return Output(outcomes, {"lateral_force": results}, sheet.blocks)


def _work_height_and_mass(sheet: Sheet, model: StructuralModel) -> tuple[Expr, Expr]:
    """Return the height and the mass above any basement."""
    if not model.basement_count:
        text = say("Height of the building above its base.")
        height = sheet.step("lateral.height", text, "H", total(model.storey_heights, "j"), "m")
        return height, var("m", model.storey_masses.value.sum(), "mass.total")
    storeys = range(model.basement_count, model.storey_count)
    text = say(
        "Height above the rigid basement. The floor heights and the number of storeys also count from the top of the "
        "basement."
    )
    formula = series(model.storey_heights.at(j=j) for j in storeys)
    height = sheet.step("lateral.height", text, "H_sup", formula, "m", "4.3.3.2.2(3)")
    formula = series(model.storey_masses.at(j=j) for j in storeys)
    mass = sheet.step("lateral.mass", say("Mass above the rigid basement."), "m_sup", formula, "t", "4.3.3.2.2(1)")
    return height, mass


def _work_direction(sheet: Sheet, inputs: _MethodInputs, direction: str) -> tuple[LateralForceResult, dict[str, Any]]:
    """Write the method in one direction. Return its outcome, and its part of results.json."""
    model = inputs.model
    distribution = inputs.options.distribution

    def titled(text: Message) -> Message:
        return in_direction(text, direction, model.directions)

    sheet.heading(titled(say("Fundamental period")))
    period, estimates = _work_period(sheet, inputs, direction)
    with sheet.aside():
        sheet.heading(titled(say("Equivalent single-degree-of-freedom system")))
        one_mass = _work_one_mass_system(sheet, model, inputs.modes, direction)

    sheet.heading(titled(say("Base shear and floor forces")))
    Sd, correction = _work_ordinate_and_correction(sheet, inputs, direction, period)
    base_shear = sheet.step(
        f"lateral.{direction}.base_shear",
        say("Seismic base shear."),
        model.symbol_in_direction("F_b", direction),
        clauses.base_shear(Sd, inputs.mass, correction),
        "kN",
        say("4.3.3.2.2, eq. 4.5"),
    )
    text = titled(say("For comparison: lateral force base shear, without torsion"))
    sheet.add(Highlight(f"lateral_force.base_shear.{direction}", text, base_shear.value, "kN", base_shear.ref))
    all_forces = work_floor_forces(sheet, model, inputs.modes, direction, base_shear, distribution)
    forces = all_forces[distribution]
    response = _work_response(sheet, inputs, direction, forces, distribution)

    results: dict[str, Any] = {
        "period": period.value,
        "sd": Sd.value,
        "correction": correction.value,
        "base_shear": base_shear.value,
        "response": response,
        "one_mass": one_mass,
        "estimates": {name: estimate.value for name, estimate in estimates.items()},
        "forces": {name: spread.value for name, spread in all_forces.items()},
    }
    if inputs.torsion:
        results |= _work_plane_torsion(sheet, inputs.torsion, inputs.regularity.infills_irregular, base_shear, response)
    if _sways_by_more_than_bending(model):
        with sheet.aside():
            sheet.heading(say("Components of the top displacement"))
            results["top_displacement"] = split_top_displacement(sheet, "lateral.sway", model, forces)
    return LateralForceResult(period=period, base_shear=base_shear, forces=forces), results


def _work_period(sheet: Sheet, inputs: _MethodInputs, direction: str) -> tuple[Expr, dict[str, Expr]]:
    """Return the period that the method uses, and by name all the estimates of it."""
    model = inputs.model
    key = ("lateral_force", "period", direction)
    choice = inputs.options.period.get(direction, "modal")  # type: ignore[call-overload]
    fitting = fitting_estimate(model, inputs.regularity.material, direction)
    estimates = period_estimates(sheet, model, inputs.modes, direction, inputs.height, wanted=(fitting, choice))
    # A bare T_1 is the period of mode 1 throughout the report, so any other period has its direction.
    is_mode_1 = choice == "modal" and inputs.modes.fundamental[direction] == 0
    symbol = "T_1" if is_mode_1 and len(model.directions) == 1 else f"T_1,{direction}"
    if not isinstance(choice, str):
        formula = var(symbol, choice, input_ref(*key))
    elif choice in estimates:
        formula = estimates[choice]
    else:
        cause = f"the estimate '{choice}' needs walls or a plan size along {direction}, which this model does not have."
        raise InputError(Fault(cause, "Choose modal, another estimate, or a number.", key))

    if choice == "walls" and fitting != "walls":
        text = say(
            "The period is estimated by the formula for shear walls, but the section is that of a column (5.1.2). "
            "The base shear of the lateral force method may be wrong. Choose another period in lateral_force."
        )
        sheet.add(Notice(text, (f"lateral_force.{direction}",)))
    is_by_height = choice in (*clauses.CT, "walls")
    if is_by_height and not within(inputs.height.value, clauses.TALLEST_FOR_CT):
        text = say(
            "The period is estimated by eq. 4.6, which holds only up to a height of 40 m. The building is taller: use "
            "the modal period in lateral_force."
        )
        sheet.add(Notice(text, (f"lateral_force.{direction}",)))
    period = sheet.step(
        f"lateral.{direction}.period",
        say("Fundamental period used in the lateral force method."),
        symbol,
        formula,
        "s",
        "4.3.3.2.2(2)",
        uses=[f"fundamental-{direction}"] if choice == "modal" else [],
    )
    work_plausibility(sheet, model, direction, estimates["modal"], estimates[fitting], inputs.height)
    return period, estimates


def _work_one_mass_system(
    sheet: Sheet, model: StructuralModel, modes: ModalProperties, direction: str
) -> dict[str, float]:
    """Write the oscillator that stands for the mode of T1. Return its mass (t), stiffness (kN/m) and height (m)."""
    step_id = f"lateral.{direction}.one"
    mode = modes.fundamental[direction]
    subscript = f"_{direction}" if len(model.directions) > 1 else ""
    text = say("Equivalent mass: the effective modal mass of mode {mode}.", mode=mode + 1)
    mass = sheet.step(f"{step_id}.mass", text, f"m{subscript}^*", modes.effective_mass[direction].at(n=mode), "t")
    text = say("Equivalent stiffness, which gives the period of the mode.")
    stiffness = sheet.step(f"{step_id}.stiffness", text, f"k{subscript}^*", modes.omega.at(n=mode) ** 2 * mass, "kN/m")

    shape = modes.floor_shapes[direction].at(n=mode)
    levels = modes.floor_heights
    lever_arm = total(model.storey_masses * shape * levels, "j") / modes.participation[direction].at(n=mode)
    height = sheet.step(
        f"{step_id}.height",
        say("Equivalent height, which gives the base moment of the mode."),
        f"h{subscript}^*",
        lever_arm,
        "m",
    )
    return {"mass": mass.value, "stiffness": stiffness.value, "height": height.value}


def _work_ordinate_and_correction(
    sheet: Sheet, inputs: _MethodInputs, direction: str, period: Expr
) -> tuple[Expr, Expr]:
    """Return Sd(T1) in m/s², and λ."""
    step_id = f"lateral.{direction}"
    spectrum = inputs.spectrum
    text = say("Ordinate of the design spectrum at the fundamental period.")
    formula = spectrum.design(period, direction)
    Sd = sheet.step(f"{step_id}.sd", text, f"S_d({period.symbol})", formula, "m/s²", "3.2.2.5(4)")

    text = say(
        "Correction factor: 0.85 if the fundamental period is at most 2 $T_C$ and the building has more than two "
        "storeys, otherwise 1."
    )
    formula = num(1)  # for a ground type without TC
    if spectrum.shape:
        formula = clauses.correction(period, spectrum.shape.TC, storey_count(inputs.model))
    symbol = inputs.model.symbol_in_direction("λ", direction)
    correction = sheet.step(f"{step_id}.correction", text, symbol, formula, "", "4.3.3.2.2(1)", uses=[period.ref])
    return Sd, correction


def _work_response(sheet: Sheet, inputs: _MethodInputs, direction: str, forces: Expr, distribution: str) -> Response:
    """Write the tables of the static response to the floor forces, and return that response."""
    model = inputs.model
    system = model.system
    operator = model.force_operator(inputs.spectrum.q[direction].value)
    response = operator(system.deflection(system.patterns[direction] @ forces.value))
    if distribution == "height":
        caption = say("Response to the lateral forces distributed by height")
    else:
        caption = say("Response to the lateral forces distributed by the mode shape")
    caption = in_direction(caption, direction, model.directions)
    with sheet.aside():
        uses = [forces.ref, "stiffness"]
        write_response(sheet, model, f"lateral-{direction}", caption, response, uses, direction=direction)
    return response


def _work_plane_torsion(
    sheet: Sheet, torsion: PlaneTorsion, infills_irregular: bool, base_shear: Expr, response: Response
) -> dict[str, Any]:
    """Write the factor δ of 4.3.3.2.4 on a plane frame's effects. Return it and the increased response as results."""
    sheet.heading(say("Accidental torsion"))
    distance, span = frame_position(torsion)
    text = say("Factor for accidental torsion, applied to all action effects in this frame.")
    doublings = 0
    if torsion.two_models:
        doublings += 1
        text = say(
            "{sentence} The building is analysed with two plane models, so the coefficient 0.6 is doubled.",
            sentence=text,
        )
    if infills_irregular:
        doublings += 1
        text = say("{sentence} Irregular infills double the eccentricity.", sentence=text)
    formula = plane_torsion_factor(distance, span, doublings)
    delta = sheet.step("lateral.delta", text, "δ", formula, "", say("4.3.3.2.4, eq. 4.12"))
    text = say("Base shear of this frame, increased for accidental torsion.")
    sheet.step("lateral.delta.base_shear", text, "F_b,δ", delta * base_shear, "kN", "4.3.3.2.4")
    increased = Response(response.layout, delta.value * response.values)
    caption = say("Response to the lateral forces, increased for accidental torsion")
    response_tables(sheet, "lateral-torsion", caption, increased, ["lateral-x", delta.ref])
    return {"delta": delta.value, "with_torsion": increased}


def _sways_by_more_than_bending(model: StructuralModel) -> bool:
    """Return whether the model is a cantilever that also slides, rocks or deforms in shear."""
    if not model.member_model or not model.member_model.cantilever:
        return False
    stick = model.member_model.cantilever
    return bool(stick.sliding_spring or stick.rocking_spring or stick.shear_flexibility)
