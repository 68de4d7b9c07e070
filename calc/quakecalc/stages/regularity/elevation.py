"""Regularity in elevation, 4.2.3.3: storey ratios, and columns and walls that stop."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.stages.model import Model
from quakecalc.stages.regularity.trial import Trial
from quakecalc.stages.shared.labels import storey_column
from quakecalc.stages.shared.walls import footprint, uprights_in
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.geometry.uprights import Upright
from quakecalc.working.blocks import Column, Notice
from quakecalc.working.expr import branch, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column

SOFT = 0.7  # of the storey above: a common mark of a soft storey, though not the standard's
RESTS_ON_IT = ("lateral_force", "system")  # the verdicts
MOST_NAMED = 6


def storey_ratios(sheet: Sheet, model: Model, trial: Trial, regular: bool | None) -> dict[str, object]:
    masses = model.masses.value

    def ratios(values: np.ndarray) -> np.ndarray:
        return np.append(
            np.nan, np.divide(values[1:], values[:-1], out=np.full(len(values) - 1, np.nan), where=values[:-1] != 0)
        )

    def listed(values: np.ndarray) -> list[float | None]:
        return [None if math.isnan(value) else value for value in values.tolist()]

    columns = [column(model.masses, "t"), Column(say("Mass ratio"), ratios(masses))]
    results: dict[str, object] = {"mass_ratio": listed(ratios(masses))}
    for d, drifts in trial.drifts.items():
        V = var(model.named("V_{j}", d), trial.shears, "elevation", "j")
        drift = var(model.named("d_{j}", d), drifts, "elevation", "j")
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
        above = k.value[model.basements :]
        if regular is not False and (soft := np.flatnonzero(above[:-1] < SOFT * above[1:])).size:
            text = say(
                "Storey {storey} has under 70 % of the stiffness in {direction} of the one above. Consider whether "
                "the building is regular in elevation.",
                storey=model.basements + int(soft[0]) + 1,
                direction=d,
            )
            sheet.add(Notice(text, RESTS_ON_IT))
        results |= {f"stiffness_{d}": k.value, f"stiffness_ratio_{d}": listed(ratios(k.value))}
    caption = say("Mass and stiffness of each storey, and their ratios to the storey below")
    sheet.table("elevation", caption, storey_column(model.storeys), *columns, uses=["stiffness"])
    text = say(
        "A ratio well above 1 marks a soft storey below. A drift includes the tilt of the storeys beneath it, so a "
        "uniform wall or cantilever shows ratios well below 1."
    )
    sheet.paragraph(text)
    return results


def interrupted(sheet: Sheet, model: Model) -> list[str]:
    """The columns and walls that start above the base, or above the top of a rigid basement."""
    if not (frame := model.frame):
        return []
    names = []
    for storey in range(model.basements, model.storeys):
        below = uprights_in(model, storey - 1)
        on_columns = {one.head for one in below if not one.wall} - {one.head for one in below if one.wall}
        names += [
            frame.members[one.member]
            for one in uprights_in(model, storey)
            if frame.xyz[one.foot, 2] > frame.levels[model.basements] + NEAR
            and (not one.carried or (one.wall and one.foot in on_columns and not _over_wall(model, one)))
        ]
    sheet.paragraph(
        say("These columns or walls do not run down to the foundation (4.2.3.3(2)): {names}.", names=_listed(names))
        if names
        else say("Every column and wall runs down to the foundation, or to a rigid basement (4.2.3.3(2)).")
    )
    return names


def _over_wall(model: Model, wall: Upright) -> bool:
    assert model.frame
    middle = footprint(model.frame, wall).centroid
    below = uprights_in(model, wall.storey - 1)
    return any(one.wall and footprint(model.frame, one).dwithin(middle, NEAR) for one in below)


def warn_of_curtailed_walls(sheet: Sheet, model: Model) -> None:
    """A wall may end with its part of the building. One that ends under a storey that goes on is a break."""
    if not (frame := model.frame):
        return
    names = []
    for storey in range(model.basements, model.storeys - 1):
        above = uprights_in(model, storey + 1)
        walls = shapely.union_all([footprint(frame, one) for one in above if one.wall])
        plan = shapely.union_all([footprint(frame, one) for one in above]).convex_hull
        for wall in (one for one in uprights_in(model, storey) if one.wall):
            middle = footprint(frame, wall).centroid
            if plan.dwithin(middle, NEAR) and not walls.dwithin(middle, NEAR):
                names.append(frame.members[wall.member])
    if names:
        text = say(
            "These walls end below a storey that goes on: {names}. Consider whether the building is regular in "
            "elevation.",
            names=_listed(names),
        )
        sheet.add(Notice(text, RESTS_ON_IT))


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:MOST_NAMED]) + (", …" if len(names) > MOST_NAMED else "")
