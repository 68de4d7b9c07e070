"""Whether the storeys declared as a rigid basement are one, and whether there is one that is not declared."""

import math

import numpy as np

from quakecalc.ec8.model import within
from quakecalc.stages.model import Model
from quakecalc.stages.regularity.elevation import RESTS_ON_IT
from quakecalc.stages.regularity.trial import Trial
from quakecalc.working.blocks import Notice
from quakecalc.working.expr import series, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

# The standard gives no number for "rigid", so both are ours.
MOST_SWAY = 0.25  # a declared basement's mean drift ratio, over that of the building above
JUMP = 10.0  # an undeclared one's stiffness, over that of the storey above. A plain cantilever reaches 3


def check_basement(sheet: Sheet, model: Model, trial: Trial) -> None:
    for d in model.directions if model.basements else ():
        _declared(sheet, model, trial, d)
    if count := _evident(model, trial):
        text = say(
            "Up to storey {storey} the building is over 10 times as stiff as just above. If that is a rigid basement, "
            "give those storeys basement: true, so that heights, masses and the structural system count from its top.",
            storey=count,
        )
        sheet.add(Notice(text, RESTS_ON_IT))


def _declared(sheet: Sheet, model: Model, trial: Trial, d: str) -> None:
    drifts = var(model.named("d_{j}", d), trial.drifts[d], "elevation", "j")
    below, depth, above, height = (
        series(values.at(j=j) for j in storeys)
        for storeys in (range(model.basements), range(model.basements, model.storeys))
        for values in (drifts, model.heights)
    )
    if not above.value:
        return
    text = say(
        "The basement's mean drift ratio in {direction} over that of the building above. Up to 0.25 it is taken as "
        "rigid.",
        direction=d,
    )
    ratio = sheet.step(
        f"regularity.basement.{d}",
        text,
        model.named("r_b", d),
        abs(below) * height / (abs(above) * depth),
        "",
        say("not a Eurocode formula"),
    )
    if not within(ratio.value, MOST_SWAY):
        text = say(
            "The declared basement is not rigid in {direction}: its drift ratio is {ratio} times that of the building "
            "above. Model its walls, or remove basement: true.",
            direction=d,
            ratio=round(ratio.value, 2),
        )
        sheet.add(Notice(text, RESTS_ON_IT, math.inf))


def _evident(model: Model, trial: Trial) -> int:
    """The storeys of a box that is stiff in every direction, or 0. Far up, such a jump is a light top storey."""
    loaded = int(np.count_nonzero(trial.shears))
    flexibility = np.abs([drifts[:loaded] / trial.shears[:loaded] for drifts in trial.drifts.values()])
    counts = range(model.basements + 1, min(max(model.storeys // 2, 2), loaded - 1) + 1)
    return max((n for n in counts if (JUMP * flexibility[:, :n].max(axis=1) < flexibility[:, n]).all()), default=0)
