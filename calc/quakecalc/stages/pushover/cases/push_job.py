"""Stage `push`: the capacity curve of one case. It knows nothing of the site, so a new site does not rerun it."""

from dataclasses import dataclass

from quakecalc.plastic.pushing import Push, push
from quakecalc.project.schema.pushover import PushCase
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.pushover.cases.pattern import force_pattern, lateral_load
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel

# Of the roof's height. Targets seldom pass 2 % of it, and few events follow once a mechanism has formed. The stage
# `pushover` pushes further where a site needs more.
USUAL_LENGTH = 0.04


@dataclass(frozen=True, eq=False)
class PushedCase:
    """A case with its capacity curve."""

    case: PushCase
    push: Push


def run(
    case: PushCase, least_length: float, model: StructuralModel, modes: ModalProperties, hinges: HingeModel
) -> Output[PushedCase]:
    """Push the frame until its roof has moved by `USUAL_LENGTH` of its height, and by `least_length` in m at least."""
    pattern = force_pattern(model, modes, case)
    length = max(least_length, USUAL_LENGTH * float(model.elevations[pattern.roof + 1]))
    load = lateral_load(model, hinges, case, pattern)
    return Output(PushedCase(case=case, push=push(hinges.solver, hinges.gravity, load, length)))
