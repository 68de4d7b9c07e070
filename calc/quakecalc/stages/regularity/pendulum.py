"""Whether a structure is an inverted pendulum, 5.1.2."""

import numpy as np

from quakecalc.ec8.behaviour import TOP_HEAVY
from quakecalc.ec8.model import within
from quakecalc.stages.model import Model
from quakecalc.stages.regularity.structures import Structure
from quakecalc.stages.shared.superstructure import floor_levels
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.working.blocks import Notice
from quakecalc.working.expr import series
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


def is_pendulum(sheet: Sheet, model: Model, one: Structure) -> bool:
    """A floor's mass is spread over its storey: lumped, two equal storeys would have half of it in the top third."""
    if one.storeys == 1:
        return _untied_columns(sheet, model, one)
    tops, masses = floor_levels(model)[: one.top], one.masses.value[model.basements : one.top]
    parts = ((tops - 2 / 3 * tops[-1]) / model.heights.value[: one.top]).clip(0, 1)
    upper = series(one.masses.at(j=j) * round(parts[j], 4) for j in np.flatnonzero(parts > 1e-4).tolist())
    text = say(
        "Share of the mass in the top third of the height, each floor's being spread over its storey. From 50 % the "
        "building is an inverted pendulum."
    )
    whole = series(one.masses.at(j=j) for j in range(model.basements, one.top))
    share = sheet.step(f"regularity.top_mass{one.tag}", text, "μ_t", 100 * upper / whole, "%", "5.1.2")
    if within(TOP_HEAVY, share.value):
        return True
    if not within(masses[-1], 0.55 * masses.sum()):
        text = say("The top floor has over half of the mass. Consider whether the building is an inverted pendulum.")
        sheet.add(Notice(text, ("system",)))
    return False


def _untied_columns(sheet: Sheet, model: Model, one: Structure) -> bool:
    standing = one.lowest
    if not model.skeleton or not standing or any(upright.wall for upright in standing):
        return False
    heads = model.skeleton.frame.xyz[[upright.head for upright in standing], :2]
    untied = np.linalg.matrix_rank(heads - heads[0], tol=2 * NEAR) < len(model.directions)
    sheet.paragraph(
        say("One storey on a single column, or on a single row of them, is an inverted pendulum (5.1.2).")
        if untied
        else say(
            "One storey whose column tops are tied both ways is no inverted pendulum, provided that $ν_d$ ≤ 0.3 in "
            "every column (5.1.2). That is for the engineer to check."
        )
    )
    return bool(untied)
