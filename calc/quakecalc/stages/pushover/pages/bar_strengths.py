"""The mean material strengths of the pushover, and the table of the hinges whose strengths come from the bars."""

import numpy as np

from quakecalc.stages.pushover.hinges.bar_strengths import CONCRETE_MARGIN, STEEL_RATIO
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel, force_symbol
from quakecalc.stages.pushover.hinges.strengths import FROM_BARS
from quakecalc.stages.pushover.pages.hinge_tables import end_names
from quakecalc.working.blocks import Column, input_ref
from quakecalc.working.expr import var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

_TABLE = "pushover-hinges-bars"
_PRINTED_HINGES = 12
_MPA = 1e3  # kPa


def write_bar_strengths(sheet: Sheet, hinges: HingeModel) -> list[str]:
    """Write the strengths that come from the bars, and return the refs of that working; none if no hinge has such."""
    chosen = np.flatnonzero(hinges.properties.entry == FROM_BARS)
    if hinges.from_bars is None or not len(chosen):
        return []
    text = say(
        "Hinges without a given strength take it from their bars, with mean material strengths and the section model "
        "of EN 1992-1-1 6.1. Columns and walls are taken at the axial force of G + ψ2 Q, and beams without one."
    )
    sheet.paragraph(text)
    steps = []
    for name, fck in hinges.from_bars.fck.items():
        formula = var("f_ck", fck / _MPA, input_ref("materials", name)) + CONCRETE_MARGIN / _MPA
        text = say("Mean strength of the concrete {name}.", name=name)
        steps.append(sheet.step(f"pushover.fcm.{name}", text, "f_cm", formula, "MPa", say("EN 1992-1-1 Table 3.1")))
    formula = STEEL_RATIO * var("f_yk", hinges.from_bars.fyk / _MPA, input_ref("reinforcement", "steel"))
    text = say("Mean yield strength of the bars. The factor is a usual one, and is not from the standard.")
    steps.append(sheet.step("pushover.fym", text, "f_ym", formula, "MPa", "4.3.3.4.1(4)"))

    frame = hinges.frame
    places = hinges.places.take(chosen)
    compression = places.compression_in(frame, hinges.gravity_response) * frame.is_column_or_wall[places.member]
    strength = hinges.properties.strength[chosen]
    sheet.table(
        _TABLE,
        say("Hinges with strengths from the bars. Of those with equal strengths, the first is printed"),
        Column(say("Member"), [frame.members[member] for member in places.member.tolist()]),
        Column(say("Position"), end_names(hinges, chosen)),
        Column(say("Force"), [force_symbol(force) for force in places.force.tolist()]),
        Column(say("Compression"), compression + 0.0, "kN"),
        Column(say("positive"), strength[:, 0], "kNm", group=say("Strength")),
        Column(say("negative"), strength[:, 1], "kNm", group=say("Strength")),
        uses=[*(step.ref for step in steps), input_ref("reinforcement", "members")],
        rows=_varied_rows(strength),
    )
    return [_TABLE]


def _varied_rows(strength: np.ndarray) -> list[int]:
    """Return rows with distinct strengths, spread from the weakest to the strongest."""
    _, firsts = np.unique(strength.round(1), axis=0, return_index=True)
    spread = np.linspace(0, len(firsts) - 1, min(len(firsts), _PRINTED_HINGES)).round().astype(int)
    return sorted(firsts[spread].tolist())
