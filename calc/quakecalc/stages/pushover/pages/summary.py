"""The tables over all pushes: their targets, the hinges' rotations, and the axial forces that the hinges ignore."""

from collections.abc import Sequence

import numpy as np

from quakecalc.stages.drawings.plots import MM
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.pushover.cases.outcome import CaseOutcome, first_yield, overstrength
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel, force_symbol
from quakecalc.stages.pushover.judging.demands import hinge_points
from quakecalc.stages.pushover.judging.interaction import axial_forces
from quakecalc.stages.pushover.judging.mechanisms import mechanism_text, swaying_storeys
from quakecalc.stages.pushover.judging.verdicts import RotationCheck, ending_text
from quakecalc.stages.pushover.pages.events import events_table_id
from quakecalc.stages.pushover.pages.hinge_tables import HINGE_TABLE, end_names
from quakecalc.stages.pushover.pages.target_working import step_id
from quakecalc.structure.system.hinges.places import N
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, sqrt, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

TARGET_TABLE = "pushover-targets"
CURVE_TABLE = "pushover-curves"
ROTATION_TABLE = "pushover-rotations"
_PRINTED_ROWS = 8


def write_case_tables(
    sheet: Sheet, model: StructuralModel, hinges: HingeModel, outcomes: Sequence[CaseOutcome]
) -> None:
    """Write what each curve shows, and each push's equivalent system and target."""
    names = Column(say("Push"), [outcome.case.name for outcome in outcomes])
    points = [first_yield(hinges, outcome) for outcome in outcomes]
    first_shears = [np.nan if point is None else o.base_shear[point] for o, point in zip(outcomes, points, strict=True)]
    ultimates = np.array([outcome.ultimate for outcome in outcomes], float)
    sheet.table(
        CURVE_TABLE,
        say(
            "The capacity curves: the shear at first yield, the largest shear, and the storeys that sway in a mechanism"
        ),
        names,
        Column(notation("$F_b,1$"), np.array(first_shears), "kN"),
        Column(notation("$F_b,max$"), np.array([outcome.base_shear.max() for outcome in outcomes]), "kN"),
        Column(notation("$α_u$ / $α_1$"), np.array([overstrength(hinges, outcome) for outcome in outcomes], float)),
        Column(say("Capacity used up at"), MM * ultimates, "mm"),
        Column(say("End of the curve"), MM * np.array([outcome.end for outcome in outcomes]), "mm"),
        Column(say("Mechanism"), [mechanism_text(swaying_storeys(model, hinges, outcome)) for outcome in outcomes]),
        uses=[events_table_id(outcome) for outcome in outcomes],
    )
    for outcome in outcomes:
        if outcome.end == outcome.push.displacement[-1] and outcome.push.ending != "length":
            reason = ending_text(outcome.push.ending)
            sheet.paragraph(say("Push {case} stopped because {reason}.", case=outcome.case.name, reason=reason))
    fitted = [outcome.idealisation for outcome in outcomes]
    sheet.table(
        TARGET_TABLE,
        say("Equivalent systems and target displacements"),
        names,
        Column(notation("$Γ$"), np.array([outcome.pattern.gamma for outcome in outcomes])),
        Column(notation("$m*$"), np.array([outcome.pattern.mass for outcome in outcomes]), "t"),
        Column(notation("$F_y*$"), np.array([each.Fy for each in fitted]), "kN"),
        Column(notation("$d_y*$"), MM * np.array([each.dy for each in fitted]), "mm"),
        Column(notation("$T*$"), np.array([each.period for each in fitted]), "s"),
        Column(notation("$d_t$"), MM * np.array([each.target for each in fitted]), "mm"),
        uses=[step_id(outcome, "target") for outcome in outcomes],
    )


def write_rotations(sheet: Sheet, hinges: HingeModel, outcomes: Sequence[CaseOutcome], check: RotationCheck) -> str:
    """Write the hinges that have yielded at the target, from the most used. Return the ref for the verdict."""
    total = check.demand.total
    order = np.lexsort((-total.round(9), -check.utilisation.round(6)))
    yielded = order[total[order] > 0]
    if not len(yielded):
        return TARGET_TABLE
    places = hinges.places.take(yielded)
    cases = check.demand.case[yielded]
    pushed = np.array([outcome.assessed.state.deformation[yielded] for outcome in outcomes])
    factors = np.array([outcome.torsion_at(hinge_points(hinges.frame, places)) for outcome in outcomes])
    of_governing_push = (cases, np.arange(len(yielded)))
    capacity = np.where(np.isinf(check.capacity), np.nan, check.capacity)[yielded]
    torsion_columns = [Column(notation("$c_t$"), factors[of_governing_push])] if hinges.frame.spatial else []

    text = say(
        "The demand $θ_Ed$ is the plastic rotation $θ_p$ at the target in the worst push. Where all the members of a "
        "joint have yielded, each hinge is also given the rotation that it could take over from the others."
    )
    if hinges.frame.spatial:
        text = say(
            "{sentence} The rotation is multiplied by the factor $c_t$ for torsion, and the two directions are "
            "combined by SRSS.",
            sentence=text,
        )
    sheet.paragraph(text)
    sheet.table(
        ROTATION_TABLE,
        say("Plastic rotations at the target in rad, and plastic elongations of bars in m"),
        Column(say("Member"), [hinges.frame.members[member] for member in places.member.tolist()]),
        Column(say("Position"), end_names(hinges, yielded)),
        Column(say("Force"), [force_symbol(force) for force in places.force.tolist()]),
        Column(say("Push"), [outcomes[case].case.name for case in cases.tolist()]),
        Column(notation("$θ_p$"), pushed[of_governing_push]),
        *torsion_columns,
        Column(notation("$θ_Ed$"), total[yielded]),
        Column(notation("$θ_Rd$"), capacity),
        Column(say("Utilisation"), total[yielded] / capacity),
        uses=[TARGET_TABLE, HINGE_TABLE],
        rows=range(min(len(yielded), _PRINTED_ROWS)),
    )
    if np.isinf(check.capacity[check.governing]):
        return ROTATION_TABLE
    return _write_governing_rotation(sheet, hinges, check).ref


def _write_governing_rotation(sheet: Sheet, hinges: HingeModel, check: RotationCheck) -> Expr:
    hinge = check.governing
    demands = [var(f"θ_{d}", values[hinge], ROTATION_TABLE) for d, values in check.demand.by_direction.items()]
    demand = var("θ_Ed", check.demand.total[hinge], ROTATION_TABLE)
    if len(demands) > 1:
        demand = sqrt(demands[0] ** 2 + demands[1] ** 2)
    formula = demand / var("θ_Rd", check.capacity[hinge], HINGE_TABLE)
    text = say("Utilisation of the governing hinge, {hinge}.", hinge=hinges.name_of(hinge))
    return sheet.step("pushover.rotation", text, "u_θ", formula, "", "4.4.2.2(5)", agrees=check.utilisation[hinge])


def write_axial_forces(sheet: Sheet, hinges: HingeModel, outcomes: Sequence[CaseOutcome]) -> None:
    """Write N at the target beside gravity's, for the columns and walls with hinges, from the largest change."""
    places = hinges.places
    candidates = np.flatnonzero(hinges.frame.is_column_or_wall[places.member] & (places.force != N))
    if not len(candidates):
        return
    first_of_member = candidates[np.unique(places.member[candidates], return_index=True)[1]]
    forces = [axial_forces(hinges, outcome.assessed) for outcome in outcomes]
    gravity = forces[0].gravity[first_of_member]
    pushed = np.array([each.pushed[first_of_member] for each in forces])
    order = np.argsort(-np.abs(pushed - gravity).max(axis=0).round(6), kind="stable")
    at_target = say("At the target")
    sheet.table(
        "pushover-axial",
        say("Compression in the columns and walls whose axial force changes most. Their hinges' strengths ignore it"),
        Column(say("Member"), [hinges.frame.members[member] for member in places.member[first_of_member][order]]),
        Column(say("Under gravity"), gravity[order], "kN"),
        Column(notation("$N_min$"), pushed.min(axis=0)[order], "kN", group=at_target),
        Column(notation("$N_max$"), pushed.max(axis=0)[order], "kN", group=at_target),
        uses=[TARGET_TABLE],
        rows=range(min(len(order), _PRINTED_ROWS)),
    )
