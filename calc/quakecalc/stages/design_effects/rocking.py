"""How much further a building sways than its model shows, because the ground cannot pull as the springs do.

There are two estimates, and the smaller one counts. The first is the growth of the rotation of a rigid rectangular
footing that lifts. The second, for walls on line springs, leaves their share of the base shear to the rest.
"""

import math

import numpy as np

from quakecalc.arrays import Mask, Vector
from quakecalc.stages.building.plates import GroundModel
from quakecalc.stages.design_effects.situation.design_situation import DesignSituation
from quakecalc.stages.plates.pressures import eccentricity_ratio, overturns, rotation_growth, tension_ratios
from quakecalc.stages.tables.labels import DISPLACEMENT_CHECKS, RESISTANCE_CHECKS, first_names
from quakecalc.working.blocks import Column, Notice
from quakecalc.working.expr import var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

TABLE = "ground-tension"
MOST_SHARE = 0.9  # of the base shear. A choice: walls that take more leave no structure to speak of
# A foundation that rocks sheds load to the rest of the structure, so the forces there may grow as the drifts do.
_DOUBTED = (*DISPLACEMENT_CHECKS, "axial", "uplift.ground", *RESISTANCE_CHECKS)


def write_rocking(
    sheet: Sheet, situation: DesignSituation, ground: GroundModel, gravity: Vector, least: Vector
) -> float:
    """Write and return the factor on the sway: 1 if no spring pulls, and inf if nothing bounds it.

    `gravity` and `least` are the pressures [point] in kN/m² under G + ψ2 Q, and with the earthquake against it.
    """
    ratios = tension_ratios(ground, gravity, least)
    lifts = ratios > 0
    if not lifts.any():
        return 1.0
    tension = float(ratios.max())
    share = _share_of_base_shear(situation, ground, lifts)
    sheet.table(
        TABLE,
        say("Foundations that lift: the pull of the springs over the gravity load, and the share of the base shear"),
        Column(notation("$τ$"), np.array([tension if math.isfinite(tension) else np.nan])),
        Column(notation("$v$"), np.array([share])),
        uses=["ground-seismic"],
        quiet=True,
    )
    estimates = [math.inf]
    if not overturns(tension):
        estimates.append(_work_rigid_footing(sheet, tension))
    if share < MOST_SHARE:
        text = say("Factor on the sway if the walls that lift carry no shear. $v$ is their share of the base shear.")
        estimates.append(sheet.step("ground.without_walls", text, "k_w", 1 / (1 - var("v", share, TABLE))).value)
    growth = float(min(estimates))

    names = first_names([ground.foundations[number].name for number in np.argsort(-ratios)[: lifts.sum()]])
    if math.isinf(growth):
        text = say(
            "Foundations would overturn in the seismic design situation, and only the pull of the model's springs "
            "holds them down: {names}. The drifts, the forces and the ground pressures are too low. Enlarge or anchor "
            "these foundations.",
            names=names,
        )
    else:
        text = say(
            "Foundations lift in the seismic design situation, but the model's springs hold them down: {names}. The "
            "largest ground pressure is too low. The sway could be {percent} % larger, and the checks allow for that.",
            names=names,
            percent=math.ceil(100 * (growth - 1)),
        )
    sheet.add(Notice(text, _DOUBTED, growth))
    return growth


def _work_rigid_footing(sheet: Sheet, tension: float) -> float:
    text = say(
        "Ratio $6 e / L$ of a rigid rectangular footing whose springs pull as much. $τ$ is the sum of the springs' "
        "pull over the gravity load."
    )
    ratio = sheet.step("ground.eccentricity", text, "u", eccentricity_ratio(var("τ", tension, TABLE)))
    text = say("Factor on the rotation of that footing if the ground cannot pull.")
    return float(sheet.step("ground.rocking", text, "k_u", rotation_growth(ratio)).value)


def _share_of_base_shear(situation: DesignSituation, ground: GroundModel, lifts: Mask) -> float:
    """Return the larger share of the base shear, in x or y, on the foundations that lift. A raft takes all."""
    lifting = [ground.foundations[number] for number in np.flatnonzero(lifts).tolist()]
    if any(foundation.block == "rafts" for foundation in lifting):
        return 1.0
    frame = situation.frame
    walls = np.flatnonzero(np.isin(frame.members, [f"{foundation.name}-1" for foundation in lifting]))
    is_lifting = np.isin(situation.layout.supports, [frame.nodes[foot] for foot in frame.ends[walls, 0]])
    shares = []
    for direction in situation.model.directions:
        in_walls = situation.seismic[f"reaction_F{direction}"][is_lifting].sum()
        base_shear = situation.seismic[f"shear_{direction}"][0]
        shares.append(in_walls / base_shear if base_shear else 0.0)
    return min(float(max(shares)), 1.0)
