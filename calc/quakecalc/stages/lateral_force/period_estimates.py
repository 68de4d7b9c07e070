"""Every estimate of the fundamental period, beside the computed one."""

from collections.abc import Collection

import numpy as np

from quakecalc.dynamics.modes import rayleigh_period
from quakecalc.ec8 import lateral as clauses
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.shared.labels import in_direction, storey_column
from quakecalc.stages.shared.superstructure import above_basement, moving_mass, storey_count
from quakecalc.stages.shared.walls import whole_walls
from quakecalc.working.blocks import Column
from quakecalc.working.expr import PI, Expr, sqrt, total, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, column


def fitting_estimate(model: Model, material: str | None, d: str) -> str:
    """The name of the standard's formula for a building like this one, 4.3.3.2.2(3) and (4)."""
    if whole_walls(model, d, spread=30):
        return "walls"
    bare = model.frame and not {"truss", "infill", "wall", "shell"} & set(model.frame.kinds)
    return f"{material}_frame" if bare and material else "other"


def period_estimates(
    sheet: Sheet, id: str, model: Model, modes: Eigen, d: str, H: Expr, wanted: Collection[object]
) -> dict[str, Expr]:
    """A short report prints only the `wanted` ones."""
    system, foreign, by_height = model.system, say("not a Eurocode formula"), say("4.3.3.2.2, eq. 4.6")
    weights = moving_mass(model, d) * model.gravity.value
    moved = system.deflection(weights)
    sway = var(model.named("u_w,{j}", d), system.operator.storey(f"u{d}", moved), f"sway-{d}", "j")
    caption = in_direction(say("Displacements under the weights turned horizontal"), d, model.directions)
    with sheet.aside("rayleigh" not in wanted and "displacement" not in wanted):
        sheet.table(
            f"sway-{d}",
            caption,
            storey_column(model.storeys),
            column(sway, "m"),
            uses=["stiffness", "mass"],
        )
    if system.lumped:
        kinetic = total(model.masses * sway**2, "j")
        other = system.dofs.mass @ moved**2 - kinetic.value
        if other > 1e-9 * kinetic.value:
            text = say(
                "Mass times displacement squared of all other motion under those weights: sway across, twist, and "
                "within the floors."
            )
            with sheet.aside():
                kinetic += sheet.given(f"{id}.other_motion", text, "R", other, "t·m²", f"sway-{d}")
        rayleigh = 2 * PI * sqrt(kinetic / (model.gravity * total(above_basement(model, model.masses) * sway, "j")))
    else:
        rayleigh = var("T", rayleigh_period(system, weights), f"sway-{d}")
    storeys = var("n", storey_count(model), "storeys")
    forms: dict[str, tuple[Message, Expr, Message | str]] = {
        "steel_frame": (
            say("Steel moment frames"),
            clauses.period_from_height(clauses.CT["steel_frame"], H),
            by_height,
        ),
        "concrete_frame": (
            say("Concrete moment frames, eccentric bracing"),
            clauses.period_from_height(clauses.CT["concrete_frame"], H),
            by_height,
        ),
        "other": (say("Other structures"), clauses.period_from_height(clauses.CT["other"], H), by_height),
    }
    if walls := whole_walls(model, d, spread=30):
        sizes = [
            (var(f"t_{i}", wall.thickness, "members"), var(f"l_w,{i}", wall.length, "members"))
            for i, wall in enumerate(walls, 1)
        ]
        text = say(
            "Effective area of the walls in the first storey. Only the ratio is squared, as in the corrected standard."
        )
        area = sheet.step(f"{id}.wall_area", text, "A_c", clauses.wall_area(sizes, H), "m²", say("4.3.3.2.2, eq. 4.8"))
        forms["walls"] = (
            say("Shear walls"),
            clauses.period_from_height(clauses.wall_coefficient(area), H),
            say("4.3.3.2.2, eq. 4.7"),
        )
    forms["displacement"] = (
        say("From the top displacement"),
        clauses.period_from_displacement(abs(sway.at(j=model.storeys - 1))),
        say("4.3.3.2.2, eq. 4.9"),
    )
    forms["rayleigh"] = (say("Rayleigh's method"), rayleigh, "4.3.3.2.2(2)")
    forms["frame_rule"] = (say("Rule of thumb for concrete frames"), 0.061 * H**0.75, foreign)
    if model.plans is not None and (length := model.plans[model.basements, "xy".index(d)]):
        forms["wall_rule"] = (
            say("Rule of thumb for concrete walls"),
            0.09 * H / sqrt(var(f"L_{d}", length, "floors" if system.layout.spatial else "nodes")),
            foreign,
        )
    forms["storey_rule_low"] = (say("By the number of storeys, lower value"), 0.06 * storeys, foreign)
    forms["storey_rule_high"] = (say("By the number of storeys, upper value"), 0.09 * storeys, foreign)
    n = modes.fundamental[d]
    computed = say("Computed: mode {n}", n=n + 1)
    estimates = {"modal": modes.period.at(n=n)}
    for name, (text, formula, clause) in forms.items():
        # The second direction repeats only what depends on the direction.
        repeated = d == "y" and name not in ("walls", "displacement", "rayleigh", "wall_rule", *wanted)
        if repeated:
            estimates[name] = var("T", formula.value, f"lateral.x.{name}")
        else:
            with sheet.aside(name not in wanted):
                estimates[name] = sheet.step(
                    f"{id}.{name}", say("Period estimate: {method}.", method=text), "T", formula, "s", clause
                )
    values = np.array([estimate.value for estimate in estimates.values()])
    with sheet.aside():
        sheet.table(
            f"period-estimates-{d}",
            in_direction(say("Period estimates beside the computed period"), d, model.directions),
            Column(
                say("Method"),
                [
                    computed,
                    *(form[0] for form in forms.values()),
                ],
            ),
            Column(say("Clause"), ["4.3.3.2.2(2)", *(form[2] for form in forms.values())]),
            Column(notation("$T$"), values, "s"),
            Column(say("Ratio"), values / values[0]),
        )
    return estimates
