"""Stage `regularity`: in plan and in elevation, and the model that they permit. Section 4.2.3."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8.model import SLENDERNESS, plan_utilisation, torsional_radius, within
from quakecalc.project.schema.analyses import Regularity
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model import Model
from quakecalc.stages.shared.labels import storey_column
from quakecalc.structure.geometry.frame import local_axes
from quakecalc.working.blocks import Column, Notice, Status, Verdict
from quakecalc.working.expr import Expr, branch, larger, series, smaller, sqrt, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column

TRIAL_LOAD = 1000.0  # kN
SOFT = 0.7  # of the storey above: a common mark of a soft storey, though not the standard's


@dataclass(frozen=True)
class Lines:
    """What resists one direction, as far as the model shows it."""

    bays: int | None
    walls: int | None
    wall_aspect: Expr | None
    wall_share: Expr | None = None  # of the base shear, in %


@dataclass(frozen=True)
class Regular:
    plan: bool | None  # None is not known
    elevation: bool | None
    torsionally_flexible: bool
    infills_irregular: bool
    storeys: int
    lines: dict[str, Lines]


def _declared(value: bool | None) -> Message:
    return say("not declared") if value is None else say("declared regular") if value else say("declared not regular")


def run(model: Model, declared: Regularity) -> Output[Regular]:
    sheet = Sheet("regularity")
    sheet.heading(say("Regularity in plan"))
    sheet.paragraph(
        say(
            "Symmetry, a compact outline and stiff floors are for the engineer to judge (4.2.3.2): {declared}.",
            declared=_declared(declared.plan),
        )
    )
    plan, flexible, results, ref = declared.plan, False, dict[str, object](), ""
    if model.floor_data:
        criteria_met, flexible, results = _in_plan(sheet, model)
        ref = "regularity.slenderness"
        if not criteria_met:
            plan = False
            if declared.plan:
                sheet.add(
                    Notice(
                        say(
                            "The building is declared regular in plan but fails the criteria of 4.2.3.2, so it is "
                            "treated as not regular."
                        )
                    )
                )
    else:
        sheet.paragraph(
            say("A plane model cannot show the eccentricities and torsional radii, so they are not checked.")
        )
    sheet.heading(say("Regularity in elevation"))
    text = say(
        "4.2.3.3 asks for continuous systems, and for mass and stiffness that stay constant or fall gradually. It "
        "gives no number, so the ratios below are for the engineer to judge: {declared}.",
        declared=_declared(declared.elevation),
    )
    sheet.paragraph(text)
    forces = _trial_forces(model)
    moved = {d: model.system.deflection(model.system.patterns[d] @ forces) for d in model.directions}
    results |= _in_elevation(sheet, model, forces, moved, declared.elevation)
    lines = {d: _lines(sheet, model, d, moved[d]) for d in model.directions}
    sheet.heading(say("Permitted model and method"))
    _permitted(sheet, model, plan, declared.elevation, ref or "elevation")
    results |= {
        "plan": plan,
        "elevation": declared.elevation,
        "torsionally_flexible": flexible if model.floor_data else None,
    }
    regular = Regular(plan, declared.elevation, flexible, declared.infills_irregular, model.storeys, lines)
    return Output(regular, {"regularity": results}, sheet.blocks)


def _in_plan(sheet: Sheet, model: Model) -> tuple[bool, bool, dict[str, object]]:
    assert model.floor_data and model.plans is not None
    f, system = model.floor_data, model.system
    Lx, Ly = (var(f"L_{axis},{{j}}", model.plans[:, k], "floors", "j") for k, axis in enumerate("xy"))
    slender = larger(Lx, Ly) / smaller(Lx, Ly)
    if np.isfinite(slender.value).all():
        text = say("Slenderness in plan of floor {j}; the limit is 4.")
        most = sheet.step(
            "regularity.slenderness", text, "λ_p,{j}", slender, "", "4.2.3.2(5)", shown=[slender.value.argmax()]
        ).value.max()
    else:
        sheet.given(
            "regularity.slenderness",
            say("A floor has no width in plan, so the slenderness limit is not met."),
            "L_min",
            0.0,
            "m",
            "floors",
            "4.2.3.2(5)",
        )
        most = math.inf
    polar = var("I_p,{j}", model.polar_inertia, "floors", "j")
    gyration = branch(model.masses, [0.0], [0.0, sqrt(polar / model.masses)])
    radii = {"x": torsional_radius(f["yy"], f["θy"], f["θθ"]), "y": torsional_radius(f["xx"], f["θx"], f["θθ"])}
    worst = {d: int(plan_utilisation(f[f"e0{d}"], radii[d], gyration).value.argmax()) for d in "xy"}
    text = say("Radius of gyration of the mass of floor {j}.")
    ls = sheet.step("regularity.ls", text, "l_s,{j}", gyration, "m", "4.2.3.2(6)", shown=sorted(set(worst.values())))
    columns, results, met, flexible = [column(ls, "m")], {"ls": ls.value}, within(most, SLENDERNESS), False
    for d in "xy":
        text = say(
            "Torsional radius of floor {j} along {direction}: the root of torsional over lateral stiffness.",
            direction=d,
        )
        r = sheet.step(f"regularity.r{d}", text, f"r_{d},{{j}}", radii[d], "m", "4.2.3.2(6)", shown=[worst[d]])
        text = say(
            "Floor {j} meets both $e_0$ ≤ 0.30 $r$ and $r$ ≥ $l_s$ along {direction} if this is at most 1.", direction=d
        )
        use = sheet.step(
            f"regularity.use{d}",
            text,
            f"U_{d},{{j}}",
            plan_utilisation(f[f"e0{d}"], r, ls),
            "",
            say("4.2.3.2(6), eq. 4.1"),
            shown=[worst[d]],
        )
        columns += [column(f[f"e0{d}"], "m"), column(r, "m"), column(use)]
        results |= {f"e0{d}": np.abs(f[f"e0{d}"].value), f"r{d}": r.value}
        met, flexible = met and within(use.value.max(), 1), flexible or not within((ls.value / r.value).max(), 1)
    results["centre_of_stiffness"] = system.centres + np.column_stack([f["e0x"].value, f["e0y"].value])
    sheet.table("plan-regularity", say("Criteria for regularity in plan"), storey_column(model.storeys), *columns)
    sheet.paragraph(
        say("The numerical criteria are met on every floor.")
        if met
        else say("The numerical criteria are not met: the building is not regular in plan.")
    )
    if flexible:
        sheet.add(
            Notice(
                say(
                    "The building is torsionally flexible ($r$ < $l_s$). For concrete, 5.2.2.1 then limits the "
                    "behaviour factor."
                )
            )
        )
    return met, flexible, results


def _in_elevation(
    sheet: Sheet, model: Model, forces: Vector, deflections: Mapping[str, Vector], declared: bool | None
) -> dict[str, object]:
    system, masses = model.system, model.masses.value

    def ratios(values: np.ndarray) -> np.ndarray:
        return np.append(
            np.nan, np.divide(values[1:], values[:-1], out=np.full(len(values) - 1, np.nan), where=values[:-1] != 0)
        )

    def listed(values: np.ndarray) -> list[float | None]:
        return [None if math.isnan(value) else value for value in values.tolist()]

    columns = [column(model.masses, "t"), Column(say("Mass ratio"), ratios(masses))]
    results: dict[str, object] = {"mass_ratio": listed(ratios(masses))}
    for d, moved in deflections.items():
        V = var(model.named("V_{j}", d), np.cumsum(forces[::-1])[::-1], "elevation", "j")
        drift = var(model.named("d_{j}", d), system.operator.storey(f"drift_{d}", moved), "elevation", "j")
        text = say(
            "Stiffness of storey {j} in {direction}: its shear over its drift, under 1000 kN spread by mass times "
            "height.",
            direction=d,
        )
        k = sheet.step(
            f"regularity.k{d}",
            text,
            model.named("k_{j}", d),
            branch(V, [0.0], [0.0, V / drift]),
            "kN/m",
            "4.2.3.3(3)",
            shown=[0],
        )
        columns += [
            column(V, "kN"),
            column(drift, "m"),
            column(k, "kN/m"),
            Column(say("Stiffness ratio"), ratios(k.value)),
        ]
        if declared is not False and (soft := np.flatnonzero(k.value[:-1] < SOFT * k.value[1:])).size:
            text = say(
                "Storey {storey} has under 70 % of the stiffness in {direction} of the one above. Consider whether "
                "the building is regular in elevation.",
                storey=int(soft[0]) + 1,
                direction=d,
            )
            sheet.add(Notice(text))
        results |= {f"stiffness_{d}": k.value, f"stiffness_ratio_{d}": listed(ratios(k.value))}
    caption = say("Mass and stiffness of each storey, and their ratios to the storey below")
    sheet.table("elevation", caption, storey_column(model.storeys), *columns, uses=["stiffness"])
    text = say(
        "A ratio well above 1 marks a soft storey below. A drift includes the tilt of the storeys beneath it, so a "
        "uniform wall or cantilever shows ratios well below 1."
    )
    sheet.paragraph(text)
    return results


def _permitted(sheet: Sheet, model: Model, plan: bool | None, elevation: bool | None, ref: str) -> None:
    status: Status
    if model.floor_data:
        status, remark = "pass", say("A spatial model is always permitted.")
    elif plan is None:
        status, remark = "not checked", say("A plane model needs regularity in plan, which is not declared.")
    elif plan:
        status, remark = "pass", say("The building is declared regular in plan, so a plane model is permitted.")
    else:
        status, remark = "fail", say("A building that is not regular in plan needs a spatial model.")
    sheet.paragraph(remark)
    sheet.add(Verdict("model", say("Model permitted (4.2.3.1)"), status, remark, ref))
    if elevation is None:
        text = say(
            "Modal analysis is always permitted. The lateral force method needs regularity in elevation, which is "
            "not declared."
        )
    elif elevation:
        text = say(
            "Modal analysis is always permitted, and so is the lateral force method if the period is short enough."
        )
    else:
        text = say(
            "A building that is not regular in elevation needs modal analysis, and a behaviour factor reduced by 20 %."
        )
    sheet.paragraph(text)


def _lines(sheet: Sheet, model: Model, d: str, moved: Vector) -> Lines:
    bays = None
    if frame := model.frame:
        # The frame with the fewest bays decides, which errs on the safe side.
        feet = frame.xyz[frame.ends[frame.vertical & (frame.level_of[frame.ends].min(axis=1) == 0), 0], :2].round(3)
        counts = np.unique(np.unique(feet, axis=0)[:, 1 - "xy".index(d)], return_counts=True)[1]
        bays = int(counts[counts > 1].min()) - 1 if (counts > 1).any() else None
    walls = model.walls_along(d)
    if not walls:
        return Lines(bays, None, None)
    heights, lengths = (
        series(var(f"{symbol},{i}", getattr(wall, size), "members") for i, wall in enumerate(walls, 1))
        for symbol, size in (("h_w", "height"), ("l_w", "length"))
    )
    return Lines(bays, len(walls), heights / lengths, _wall_share(sheet, model, d, moved) if model.frame else None)


def _trial_forces(model: Model) -> Vector:
    shares = model.masses.value * model.elevations[1:]
    return TRIAL_LOAD * shares / shares.sum()


def _wall_share(sheet: Sheet, model: Model, d: str, moved: Vector) -> Expr:
    assert model.frame
    frame, response = model.frame, model.system.operator(moved)
    walls = ((np.array(frame.kinds) == "wall") & (frame.level_of[frame.ends[:, 0]] == 0))[frame.reported]
    along = local_axes(frame)[frame.reported][walls][:, :, "xy".index(d)]
    shear = -sum(
        response[name][walls] @ along[:, axis] for axis, name in ((1, "Vy"), (2, "Vz")) if name in response.layout.rows
    )
    text = say(
        "The walls' share of the base shear in {direction} under those 1000 kN. Above 65 % the building is a wall "
        "system.",
        direction=d,
    )
    share = 100 * var("V_w", shear, "elevation") / TRIAL_LOAD
    return sheet.step(f"regularity.walls.{d}", text, model.named("μ_w", d), share, "%", "5.1.2")
