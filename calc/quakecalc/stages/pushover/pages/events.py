"""The events of a push: its hinges numbered in the order in which they yield, and the table that lists them."""

import numpy as np

from quakecalc.arrays import Indices
from quakecalc.stages.drawings.plots import MM
from quakecalc.stages.pushover.cases.outcome import CaseOutcome
from quakecalc.stages.pushover.cases.target import areas_under
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel, force_symbol
from quakecalc.stages.pushover.pages.hinge_tables import HINGE_TABLE, end_names
from quakecalc.working.blocks import Column
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

_PRINTED_EVENTS = 40
_FIRST_EVENTS = 20  # of a longer table, beside the rows on which the target's working rests


def events_table_id(outcome: CaseOutcome) -> str:
    """Return the id of a push's table of events."""
    return f"pushover-{outcome.case.id}-events"


def hinge_numbers(hinges: HingeModel, outcome: CaseOutcome) -> Indices:
    """Return [hinge]: its number from 1 in the order of yielding, with gravity's first; 0 if it never yields."""
    in_push = outcome.push.changes.hinge[outcome.changes]
    in_order = list(dict.fromkeys([*np.flatnonzero(hinges.yields_under_gravity).tolist(), *in_push.tolist()]))
    numbers = np.zeros(hinges.solver.hinge_count, int)
    numbers[in_order] = np.arange(1, len(in_order) + 1)
    return numbers


def write_events(sheet: Sheet, hinges: HingeModel, outcome: CaseOutcome, pattern_table: str) -> None:
    """Write the table with a row for each change of a hinge, and a last row for the end of the curve."""
    changes = outcome.push.changes
    changed = changes.hinge[outcome.changes]
    points = np.append(changes.point[outcome.changes], len(outcome.displacement) - 1)
    what_happens = {1: say("yields, positive"), -1: say("yields, negative"), 0: say("locks")}
    events = [what_happens[sense] for sense in changes.sense[outcome.changes].astype(int).tolist()]
    displacement = outcome.displacement[points]
    sheet.table(
        events_table_id(outcome),
        say(
            "Events of push {case}, with the roof displacement, the base shear and the area under the curve",
            case=outcome.case.name,
        ),
        Column(say("Hinge"), [*map(str, hinge_numbers(hinges, outcome)[changed].tolist()), ""]),
        Column(say("Member"), [*(hinges.frame.members[member] for member in hinges.places.member[changed]), ""]),
        Column(say("Position"), [*end_names(hinges, changed), ""]),
        Column(say("Force"), [*map(force_symbol, hinges.places.force[changed].tolist()), ""]),
        Column(say("Event"), [*events, say("end of the curve")]),
        Column(notation("$d_n$"), MM * displacement, "mm"),
        Column(notation("$F_b$"), outcome.base_shear[points], "kN"),
        Column(notation("$E_n$"), areas_under(outcome.displacement, outcome.base_shear)[points], "kNm"),
        uses=[HINGE_TABLE, pattern_table],
        rows=_printed_rows(displacement, outcome.idealisation.fitted_to),
    )


def _printed_rows(displacement: np.ndarray, fitted_to: float) -> list[int] | None:
    """Return the first rows, the two either side of the point to which the curve is fitted, and the last."""
    count = len(displacement)
    if count <= _PRINTED_EVENTS:
        return None
    after = min(int(np.searchsorted(displacement, fitted_to)), count - 1)
    return sorted({*range(_FIRST_EVENTS), max(after - 1, 0), after, count - 1})
