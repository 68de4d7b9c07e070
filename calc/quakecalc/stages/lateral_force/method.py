"""Stage `lateral_force`: the lateral force method, 4.3.3.2."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from quakecalc.ec8 import lateral as clauses
from quakecalc.ec8.modal import plane_torsion_factor
from quakecalc.ec8.model import within
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.analyses import LateralForce, PlaneTorsion
from quakecalc.stages.action import Spectrum
from quakecalc.stages.graph.job import Output
from quakecalc.stages.lateral_force.period_estimates import fitting_estimate, period_estimates
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.regularity import Regular
from quakecalc.stages.shared.labels import in_direction, storey_column
from quakecalc.stages.shared.parameters import frame_position
from quakecalc.stages.shared.response_tables import response_tables
from quakecalc.stages.shared.superstructure import above_basement, floor_levels, storey_count
from quakecalc.stages.shared.top_displacement import split_top_displacement
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Highlight, Notice, Sanity, Status, Verdict, input_ref
from quakecalc.working.expr import Expr, num, series, total, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column


@dataclass(frozen=True)
class Lateral:
    period: Expr
    base_shear: Expr
    forces: Expr


def run(
    options: LateralForce,
    torsion: PlaneTorsion | None,
    regularity: Regular,
    model: Model,
    modes: Eigen,
    spectrum: Spectrum,
) -> Output[dict[str, Lateral]]:
    sheet, found, results = Sheet("lateral_force"), {}, {}
    sheet.paragraph(
        say(
            "This method replaces the earthquake by static forces from the first mode alone. The checks use the "
            "modal analysis; this stands beside it."
        )
    )
    H, mass = _height_and_mass(sheet, model)
    for d in model.directions:
        with sheet.direction(d):
            found[d], results[d] = _direction(sheet, d, H, mass, options, torsion, regularity, model, modes, spectrum)
    sheet.heading(say("Conditions of the method"))
    for d in model.directions:
        with sheet.direction(d):
            results[d]["applicable"] = _conditions(sheet, model, d, found, spectrum, regularity)
    return Output(found, {"lateral_force": results}, sheet.blocks)


def _direction(
    sheet: Sheet,
    d: str,
    H: Expr,
    mass: Expr,
    options: LateralForce,
    torsion: PlaneTorsion | None,
    regularity: Regular,
    model: Model,
    modes: Eigen,
    spectrum: Spectrum,
) -> tuple[Lateral, dict[str, Any]]:
    id, key = f"lateral.{d}", ("lateral_force", "period", d)
    sheet.heading(in_direction(say("Fundamental period"), d, model.directions))
    choice = options.period.get(d, "modal")  # type: ignore[call-overload]
    fitting = fitting_estimate(model, regularity.material, d)
    estimates = period_estimates(sheet, id, model, modes, d, H, (fitting, choice))
    if isinstance(choice, str) and choice not in estimates:
        cause = f"the estimate '{choice}' needs walls or a plan size along {d}, which this model does not have."
        raise InputError(Fault(cause, "Choose modal, another estimate, or a number.", key))
    if choice in (*clauses.CT, "walls") and not within(H.value, clauses.TALLEST_FOR_CT):
        text = say("The period is estimated by eq. 4.6, which holds only up to a height of 40 m.")
        sheet.add(Notice(text, (f"lateral_force.{d}",)))
    used = estimates[choice] if isinstance(choice, str) else var("T_1", choice, input_ref(*key))
    text = say("The period that this method uses.")
    mode_choice = [f"fundamental-{d}"] if choice == "modal" else []
    period = sheet.step(f"{id}.period", text, model.named("T_1", d), used, "s", "4.3.3.2.2(2)", uses=mode_choice)
    _beside_estimate(sheet, model, d, estimates["modal"], estimates[fitting], H)
    with sheet.aside():
        one_mass = _one_mass_system(sheet, id, model, modes, d)
    sheet.heading(in_direction(say("Base shear and its distribution"), d, model.directions))
    text = say("Design spectrum at that period.")
    Sd = sheet.step(f"{id}.sd", text, f"S_d({period.symbol})", spectrum.design(period, d), "m/s²", "3.2.2.5(4)")
    text = say("Correction factor: 0.85 if $T_1$ ≤ 2 $T_C$ and there are more than two storeys, else 1.")
    formula = clauses.correction(period, spectrum.shape.TC, storey_count(model)) if spectrum.shape else num(1)
    correction = sheet.step(f"{id}.correction", text, "λ", formula, "", "4.3.3.2.2(1)", uses=[period.ref])
    shear = clauses.base_shear(Sd, mass, correction)
    Fb = sheet.step(
        f"{id}.base_shear",
        say("Seismic base shear."),
        model.named("F_b", d),
        shear,
        "kN",
        say("4.3.3.2.2, eq. 4.5"),
    )
    text = in_direction(say("For comparison: lateral force base shear, without torsion"), d, model.directions)
    sheet.add(Highlight(f"lateral_force.base_shear.{d}", text, Fb.value, "kN", Fb.ref))
    forces = _distributions(sheet, id, model, modes, d, Fb, options.distribution)
    chosen = forces[options.distribution]
    response = model.system.operator(model.system.deflection(model.system.patterns[d] @ chosen.value))
    caption = (
        say("Response to the forces spread by height")
        if options.distribution == "height"
        else say("Response to the forces spread by the mode")
    )
    with sheet.aside():
        response_tables(
            sheet, f"lateral-{d}", in_direction(caption, d, model.directions), response, [chosen.ref, "stiffness"], d
        )
    found = Lateral(period, Fb, chosen)
    results: dict[str, Any] = {
        "period": period.value, "sd": Sd.value, "correction": correction.value, "base_shear": Fb.value,
        "response": response, "one_mass": one_mass,
        "estimates": {name: value.value for name, value in estimates.items()},
        "forces": {name: value.value for name, value in forces.items()},
    }  # fmt: skip
    if torsion:
        results |= _with_torsion(sheet, torsion, regularity.infills_irregular, Fb, response)
    stick = model.skeleton.stick if model.skeleton else None
    if stick and (stick.sliding or stick.rocking or stick.shear_flexibility):
        with sheet.aside():
            sheet.heading(say("Parts of the top displacement"))
            results["top_displacement"] = split_top_displacement(sheet, "lateral.sway", model, chosen)
    return found, results


def _beside_estimate(sheet: Sheet, model: Model, d: str, computed: Expr, estimate: Expr, H: Expr) -> None:
    text = say("The computed period over the estimate.")
    ratio = sheet.step(f"lateral.{d}.over_estimate", text, "r_T", computed / estimate)
    name = say("Estimate by eq. 4.6")
    if not within(H.value, clauses.TALLEST_FOR_CT):
        name = say("Estimate by eq. 4.6, meant for up to 40 m")
    for key, text, value, unit, ref in (
        ("period", say("Computed period $T_1$"), computed.value, "s", f"{computed.ref}#{computed.index[0]}"),
        ("estimate", name, estimate.value, "s", estimate.ref),
        ("ratio", say("Period over its estimate"), ratio.value, "", ratio.ref),
    ):
        sheet.add(Sanity(f"{key}.{d}", text, value, unit, ref))


def _height_and_mass(sheet: Sheet, model: Model) -> tuple[Expr, Expr]:
    if not model.basements:
        text = say("Height of the building above its base.")
        H = sheet.step("lateral.height", text, "H", total(model.heights, "j"), "m")
        return H, var("m", model.masses.value.sum(), "mass.total")
    height, mass = (
        series(values.at(j=j) for j in range(model.basements, model.storeys))
        for values in (model.heights, model.masses)
    )
    text = say("Height above the rigid basement. The floors' heights and the number of storeys count from there too.")
    H = sheet.step("lateral.height", text, "H", height, "m", "4.3.3.2.2(3)")
    return H, sheet.step("lateral.mass", say("Mass above the rigid basement."), "m", mass, "t", "4.3.3.2.2(1)")


def _conditions(
    sheet: Sheet, model: Model, d: str, found: Mapping[str, Lateral], spectrum: Spectrum, regular: Regular
) -> bool:
    """False if a condition is known to fail in this direction. The verdict needs the other direction's period too."""
    status: Status
    id, period, longest = f"lateral.{d}", found[d].period, max(one.period.value for one in found.values())
    short, utilisation, ref = False, None, period.ref
    if spectrum.shape:
        text = say("Longest period for which the method is permitted.")
        limit = sheet.step(
            f"{id}.limit",
            text,
            "T_lim",
            clauses.period_limit(spectrum.shape.TC),
            "s",
            say("4.3.3.2.1, eq. 4.4"),
        )
        text = say("The period in {direction} over that limit.", direction=d)
        use = sheet.step(f"{id}.utilisation", text, "U", period / limit, "", "4.3.3.2.1(2)")
        short, utilisation, ref = within(period.value, limit.value), use.value, use.ref
    if not spectrum.shape:
        status, remark = "not checked", say("The period limit needs $T_C$, which this ground type lacks.")
    elif not short:
        status, remark = "note", say("Not permitted: the period is too long. Modal analysis governs.")
    elif not within(longest, limit.value):
        status, remark = "note", say("Not permitted: the other direction's period is too long. Modal analysis governs.")
    elif regular.elevation is False:
        status, remark = "note", say("Not permitted: not regular in elevation. Modal analysis governs.")
    elif regular.elevation is None:
        status, remark = "not checked", say("The period is short enough, but regularity in elevation is not declared.")
    else:
        status, remark = "pass", say("The period is short enough, and the building is declared regular in elevation.")
    sheet.paragraph(remark)
    text = in_direction(say("Use of the lateral force method (4.3.3.2.1)"), d, model.directions)
    sheet.add(
        Verdict(f"lateral_force.{d}", text, status, remark, ref, utilisation=None if status == "note" else utilisation)
    )
    return short and regular.elevation is not False


def _with_torsion(
    sheet: Sheet, given: PlaneTorsion, infills_irregular: bool, Fb: Expr, response: Response
) -> dict[str, Any]:
    sheet.heading(say("Accidental torsion"))
    x, span = frame_position(given)
    text = say("Factor on every effect in this frame.")
    if given.two_models:
        text = say("{sentence} Two plane models stand for the building, which doubles the 0.6.", sentence=text)
    if infills_irregular:
        text = say("{sentence} Irregular infills double the eccentricity.", sentence=text)
    formula = plane_torsion_factor(x, span, given.two_models + infills_irregular)
    delta = sheet.step("lateral.delta", text, "δ", formula, "", say("4.3.3.2.4, eq. 4.12"))
    text = say("Base shear of this frame, increased for accidental torsion.")
    sheet.step("lateral.delta.base_shear", text, "F_b,δ", delta * Fb, "kN", "4.3.3.2.4")
    increased = Response(response.layout, delta.value * response.values)
    caption = say("Response to the lateral forces, increased for accidental torsion")
    response_tables(sheet, "lateral-torsion", caption, increased, ["lateral-x", delta.ref])
    return {"delta": delta.value, "with_torsion": increased}


def _one_mass_system(sheet: Sheet, id: str, model: Model, modes: Eigen, d: str) -> dict[str, float]:
    n = modes.fundamental[d]
    sheet.heading(in_direction(say("Equivalent one-mass system"), d, model.directions))
    shape, z = modes.floor_shapes[d].at(n=n), var("z_{j}", floor_levels(model), "storeys", "j")
    text = say("Its mass: the effective mass of mode {mode}.", mode=n + 1)
    mass = sheet.step(f"{id}.one.mass", text, "m^*", modes.effective_mass[d].at(n=n), "t")
    stiffness = sheet.step(
        f"{id}.one.stiffness",
        say("Its stiffness, which gives the same period."),
        "k^*",
        modes.omega.at(n=n) ** 2 * mass,
        "kN/m",
    )
    lever = total(model.masses * shape * z, "j") / modes.participation[d].at(n=n)
    height = sheet.step(f"{id}.one.height", say("Its height, which gives the same base moment."), "h^*", lever, "m")
    return {"mass": mass.value, "stiffness": stiffness.value, "height": height.value}


def _distributions(sheet: Sheet, id: str, model: Model, modes: Eigen, d: str, Fb: Expr, chosen: str) -> dict[str, Expr]:
    shapes = {
        "height": (var("z_{j}", floor_levels(model), "storeys", "j"), "h", "t·m", say("4.3.3.2.3, eq. 4.11"),
                   say("Sum of height times mass."), say("Force on floor {j}, spread by height.")),
        "mode": (modes.floor_shapes[d].at(n=modes.fundamental[d]), "s", "√t", say("4.3.3.2.3, eq. 4.10"),
                 say("Sum of modal displacement times mass."), say("Force on floor {j}, spread by the mode shape.")),
    }  # fmt: skip
    masses = above_basement(model, model.masses)
    forces, columns = {}, [Column(column(model.masses).head, masses.value, "t", "" if model.basements else masses.ref)]
    for name, (shape, letter, unit, clause, summed, text) in shapes.items():
        with sheet.aside(name != chosen):
            weights = sheet.step(
                f"{id}.{name}.sum", summed, f"Σ_{letter}", clauses.weight_sum(shape, masses), unit, clause
            )
            formula = clauses.floor_forces(Fb, shape, masses, weights)
            forces[name] = sheet.step(
                f"{id}.{name}.force", text, f"F_{letter},{{j}}", formula, "kN", clause, shown=[model.storeys - 1]
            )
        columns += [column(shape, "m" if name == "height" else "1/√t"), column(forces[name], "kN")]
    caption = in_direction(say("Floor forces by both distributions"), d, model.directions)
    with sheet.aside():
        sheet.table(f"lateral-forces-{d}", caption, storey_column(model.storeys), *columns)
    with sheet.digest():
        used = columns[1:3] if chosen == "height" else columns[3:]
        caption = in_direction(say("Floor forces"), d, model.directions)
        sheet.table(f"lateral-forces-{d}-main", caption, storey_column(model.storeys), columns[0], *used)
    return forces
