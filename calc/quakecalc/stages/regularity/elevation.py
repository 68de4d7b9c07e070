"""Regularity in elevation, 4.2.3.3: storey ratios, and columns and walls that stop."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.stages.model import Model
from quakecalc.stages.regularity.trial import Trial
from quakecalc.stages.shared.diaphragms import name_column
from quakecalc.stages.shared.labels import storey_column
from quakecalc.stages.shared.walls import footprint, uprights_in
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.geometry.uprights import Upright
from quakecalc.structure.system.diaphragm_rows import GROUND
from quakecalc.working.blocks import Column, Notice
from quakecalc.working.expr import branch, var
from quakecalc.working.message import notation, say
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
        formula, symbol = branch(V, [0.0], [0.0, V / drift]), model.named("k_{j}", d)
        k = sheet.step(f"regularity.k{d}", text, symbol, formula, "kN/m", "4.2.3.3(3)", shown=[0])
        columns += [
            column(V, "kN"),
            column(drift, "m"),
            column(k, "kN/m"),
            Column(say("Stiffness ratio"), ratios(k.value)),
        ]
        above = k.value[model.basements :]
        if regular is not False and (soft := np.flatnonzero(above[:-1] < SOFT * above[1:])).size:
            _warn_of_soft_storey(sheet, model.basements + int(soft[0]) + 1, d)
        results |= {f"stiffness_{d}": k.value, f"stiffness_ratio_{d}": listed(ratios(k.value))}
    caption = say("Mass and stiffness of each storey, and their ratios to the storey below")
    sheet.table("elevation", caption, storey_column(model.storeys), *columns, uses=["stiffness"])
    text = say(
        "A ratio well above 1 marks a soft storey below. A drift includes the tilt of the storeys beneath it, so a "
        "uniform wall or cantilever shows ratios well below 1."
    )
    with sheet.aside():
        sheet.paragraph(text)
    return results


def diaphragm_ratios(sheet: Sheet, model: Model, trial: Trial, regular: bool | None) -> dict[str, dict[str, object]]:
    """The same tower by tower: each diaphragm against the one that carries it."""
    parts, table = model.diaphragms, "diaphragm-elevation"
    below = np.array([one.carried_by[0][0] for one in parts])
    judged = (below != GROUND) & np.array([parts[k].storey >= model.basements for k in below])

    def ratios(values: np.ndarray) -> np.ndarray:
        defined = (below != GROUND) & (values[below] != 0)
        return np.divide(values, values[below], out=np.full(len(values), np.nan), where=defined)

    masses = np.array([one.mass for one in parts])
    columns, found = [Column(notation("$m_j$"), masses, "t"), Column(say("Mass ratio"), ratios(masses))], {}
    found["mass_ratio"] = ratios(masses)
    for d, response in trial.responses.items():
        shears = np.abs(response[f"diaphragm_shear_{d}"])
        V = var(model.named("V_{j}", d), shears * (shears > 1e-9 * shears.max()), table, "j")
        drift = var(model.named("d_{j}", d), np.abs(response[f"diaphragm_drift_{d}"]), table, "j")
        text = say(
            "Stiffness in {direction} under diaphragm $j$ = {j}: its shear over its drift, under 1000 kN spread by "
            "mass times height.",
            direction=d,
        )
        formula, symbol = branch(V * drift, [0.0], [0.0, V / drift]), model.named("k_{j}", d)
        with sheet.direction(d):
            k = sheet.step(f"regularity.diaphragm.k.{d}", text, symbol, formula, "kN/m", "4.2.3.3(3)", shown=[0])
        ratio = ratios(k.value)
        columns += [column(V, "kN"), column(drift, "m"), column(k, "kN/m"), Column(say("Stiffness ratio"), ratio)]
        if regular is not False and (soft := below[judged & (SOFT * ratio > 1)]).size:
            _warn_of_soft_storey(sheet, parts[soft[0]].name, d)
        found |= {f"stiffness_{d}": k.value, f"stiffness_ratio_{d}": ratio}
    caption = say("Mass and stiffness of each diaphragm, and their ratios to the one that carries it")
    sheet.table(table, caption, name_column(model), *columns, uses=["stiffness"])
    return {
        one.name: {key: None if math.isnan(values[k]) else values[k] for key, values in found.items()}
        for k, one in enumerate(parts)
    }


def _warn_of_soft_storey(sheet: Sheet, storey: int | str, d: str) -> None:
    text = say(
        "Storey {storey} has under 70 % of the stiffness in {direction} of the one above. Consider whether the "
        "building is regular in elevation.",
        storey=storey,
        direction=d,
    )
    sheet.add(Notice(text, RESTS_ON_IT))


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
