"""Checks that a basement declared as rigid is rigid, and looks for a rigid basement that is not declared.

Both tests use the storey drifts, in m, under the trial load: static horizontal floor forces in proportion to mass times
height (see `trial.py`). A drift ratio is drift divided by height, and both limits are pure numbers.
"""

import math

import numpy as np

from quakecalc.ec8.model import within
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.elevation import ELEVATION_VERDICTS
from quakecalc.stages.regularity.trial import TrialResponse
from quakecalc.working.blocks import Notice
from quakecalc.working.expr import Expr, series, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

# The standard gives no number for "rigid", so both limits are quakecalc's own.
RIGID_DRIFT_RATIO = 0.25  # the most that a declared basement's mean drift ratio may be, over that of the building above
STIFFNESS_JUMP = 10.0  # an undeclared basement's stiffness over that of the storey above; a plain cantilever reaches 3


def check_basement(sheet: Sheet, model: StructuralModel, trial: TrialResponse) -> None:
    """Write the check of a declared basement, and warn of stiff lower storeys that are not declared as one."""
    if model.basement_count:
        for direction in model.directions:
            _check_declared_basement(sheet, model, trial, direction)

    stiff_storeys = _undeclared_basement_storeys(model, trial)
    if stiff_storeys:
        text = say(
            "Up to storey {storey} the building is over 10 times as stiff as in the next storey. If the lower storeys "
            "form a rigid basement, give them basement: true, so that heights, masses and the structural system count "
            "from the top of the basement.",
            storey=stiff_storeys,
        )
        sheet.add(Notice(text, ELEVATION_VERDICTS))


def _check_declared_basement(sheet: Sheet, model: StructuralModel, trial: TrialResponse, direction: str) -> None:
    """Write the basement's drift ratio over that of the building above, and warn if it is too large."""
    drifts = var(model.symbol_in_direction("d_t,{j}", direction), trial.drifts[direction], "elevation", "j")
    basement = range(model.basement_count)
    superstructure = range(model.basement_count, model.storey_count)
    basement_drift = _sum_over(drifts, basement)
    basement_height = _sum_over(model.storey_heights, basement)
    drift_above = _sum_over(drifts, superstructure)
    height_above = _sum_over(model.storey_heights, superstructure)
    if not drift_above.value:
        return

    text = say(
        "Mean drift ratio of the basement in {direction}, divided by the mean drift ratio of the storeys above. Up to "
        "0.25 the basement is taken as rigid.",
        direction=direction,
    )
    formula = abs(basement_drift) * height_above / (abs(drift_above) * basement_height)
    symbol = model.symbol_in_direction("r_b", direction)
    ratio = sheet.step(f"regularity.basement.{direction}", text, symbol, formula, clause=say("not a Eurocode formula"))

    if not within(ratio.value, RIGID_DRIFT_RATIO):
        text = say(
            "The declared basement is not rigid in {direction}: the drift ratio of the basement is {ratio} times the "
            "drift ratio of the storeys above, and the limit is 0.25. Model the basement walls, or remove basement: "
            "true.",
            direction=direction,
            ratio=round(ratio.value, 2),
        )
        sheet.add(Notice(text, ELEVATION_VERDICTS, understates=math.inf))


def _sum_over(values: Expr, storeys: range) -> Expr:
    return series(values.at(j=j) for j in storeys)


def _undeclared_basement_storeys(model: StructuralModel, trial: TrialResponse) -> int:
    """Return how many storeys from the bottom are far stiffer in every direction than the next one, or 0."""
    loaded = int(np.count_nonzero(trial.shears))
    drifts = np.array(list(trial.drifts.values()))
    flexibility = np.abs(drifts[:, :loaded] / trial.shears[:loaded])  # [direction, storey], m/kN

    # Only the lower half is searched. Further up, such a jump marks a light top storey.
    lower_half = max(model.storey_count // 2, 2)
    highest = min(lower_half, loaded - 1)
    for count in range(highest, model.basement_count, -1):
        softest_below = flexibility[:, :count].max(axis=1)
        if (STIFFNESS_JUMP * softest_below < flexibility[:, count]).all():
            return count
    return 0
