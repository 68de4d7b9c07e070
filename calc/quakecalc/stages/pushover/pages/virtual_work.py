"""The self-checks of a push, and the working of its collapse load by virtual work. Units are kN, m and rad.

In a mechanism only the hinges deform. So the work of the lateral forces equals that of the hinges' forces, less that
of the gravity loads. With P-Δ, the gravity loads also work through the sway that the frame already has.
"""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Vector
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.pushover.cases.outcome import CaseOutcome
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel, force_symbol
from quakecalc.stages.pushover.judging.mechanisms import mechanism_text, swaying_storeys
from quakecalc.stages.pushover.pages.events import events_table_id, hinge_numbers
from quakecalc.stages.pushover.pages.hinge_tables import HINGE_TABLE, end_names
from quakecalc.stages.pushover.pages.target_working import pattern_table_id, step_id
from quakecalc.working.blocks import Column
from quakecalc.working.expr import var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, relative

# The trace of hardening and the margin within which events count as one leave errors of about 1e-6.
_LIMIT = 1e-4
# A mechanism is found with the trace of hardening, so its members are not quite rigid.
_VIRTUAL_WORK_LIMIT = 2e-3
_MOVES = 1e-4  # of the largest work in a hinge: with less, a hinge is no part of the mechanism
_PRINTED_HINGES = 24


@dataclass(frozen=True, eq=False)
class VirtualWork:
    """The terms of the equation of virtual work, in kNm, for a motion of the roof by 1 m."""

    hinges: Indices  # those that move
    force: Vector  # [moving hinge]: its strength, with its hardening so far
    deformation: Vector  # [moving hinge]
    of_gravity: float
    of_sway: float  # what P-Δ adds to the work of gravity
    per_shear: float  # the lateral forces' work for a base shear of 1 kN, in m

    @property
    def of_hinges(self) -> float:
        """The work that the hinges absorb."""
        return float(self.force @ self.deformation)

    @property
    def base_shear(self) -> float:
        """The base shear in kN that holds the mechanism in equilibrium."""
        return (self.of_hinges - self.of_gravity - self.of_sway) / self.per_shear


def virtual_work(hinges: HingeModel, outcome: CaseOutcome) -> VirtualWork | None:
    """Return the virtual work of the mechanism at the curve's end, or None if there is no mechanism."""
    mechanism = outcome.mechanism
    if mechanism is None:
        return None
    solver = hinges.solver
    state = outcome.at_end.state
    force = solver.yield_force(state.turning) + solver.hardening * state.deformation
    work = np.abs(force * mechanism.deformation)
    moving = np.flatnonzero(work > _MOVES * work.max())
    return VirtualWork(
        hinges=moving,
        force=force[moving],
        deformation=mechanism.deformation[moving],
        # The elastic forces under gravity are in equilibrium with it, so they do the same work in the hinges.
        of_gravity=float(solver.gravity_force @ mechanism.deformation),
        of_sway=float(state.displacement @ solver.geometric_stiffness @ mechanism.motion),
        per_shear=float(outcome.load.forces @ mechanism.motion),
    )


def write_virtual_work(sheet: Sheet, model: StructuralModel, hinges: HingeModel, outcome: CaseOutcome) -> None:
    """Write the base shear at the curve's end again, from the mechanism and the hinges' strengths alone."""
    work = virtual_work(hinges, outcome)
    if work is None:
        sheet.paragraph(say("No mechanism has formed at the end of the curve, so its largest shear is a lower bound."))
        return
    text = say(
        "At the end of the curve the hinges form a mechanism in {storeys}. Virtual work gives its base shear without "
        "the stiffness, from a motion that moves the roof by 1 m.",
        storeys=mechanism_text(swaying_storeys(model, hinges, outcome)),
    )
    sheet.paragraph(text)
    table = f"pushover-{outcome.case.id}-mechanism"
    numbers = hinge_numbers(hinges, outcome)[work.hinges]
    order = np.argsort(numbers)
    moving = work.hinges[order]
    sheet.table(
        table,
        say(
            "Hinges of the mechanism of push {case}, with their virtual rotations or elongations",
            case=outcome.case.name,
        ),
        Column(say("Hinge"), numbers[order]),
        Column(say("Member"), [hinges.frame.members[member] for member in hinges.places.member[moving].tolist()]),
        Column(say("Position"), end_names(hinges, moving)),
        Column(say("Force"), [force_symbol(force) for force in hinges.places.force[moving].tolist()]),
        Column(say("Value (kNm or kN)"), work.force[order]),
        Column(notation("$δ$"), work.deformation[order]),
        Column(notation("$W$"), (work.force * work.deformation)[order], "kNm"),
        uses=[HINGE_TABLE, events_table_id(outcome)],
        rows=None if len(moving) <= _PRINTED_HINGES else (),
    )
    absorbed = var("W_h", work.of_hinges, table)
    text = say("Base shear of the mechanism: the hinges' work $W_h$ over the mean displacement $u_F$ of the forces.")
    if abs(work.of_gravity) > _MOVES * work.of_hinges:
        absorbed -= var("W_G", work.of_gravity, HINGE_TABLE)
        text = say("{sentence} $W_G$ is the work of the gravity loads.", sentence=text)
    if hinges.p_delta:
        absorbed -= var("W_PΔ", work.of_sway, events_table_id(outcome))
        text = say("{sentence} $W_PΔ$ is the work of the weight through the sway so far.", sentence=text)
    formula = absorbed / var("u_F", work.per_shear, pattern_table_id(outcome))
    sheet.step(step_id(outcome, "collapse"), text, "F_b,m", formula, "kN")


def write_self_checks(sheet: Sheet, hinges: HingeModel, outcomes: list[CaseOutcome]) -> None:
    """Check every push at its target and at its end, or stop the build."""
    solver = hinges.solver
    on_curve = []
    unbalanced = []
    above_strength = []
    by_work = []
    for outcome in outcomes:
        peak = outcome.base_shear.max()
        for building in (outcome.assessed, outcome.at_end):
            state = building.state
            on_curve.append(relative(state.base_shear - outcome.push.shear_at(building.roof), peak))
            direction = outcome.case.direction
            reactions = building.response[f"reaction_F{direction}"] - hinges.gravity_response[f"reaction_F{direction}"]
            unbalanced.append(relative(reactions.sum() + outcome.case.sense * state.base_shear, peak))
            force = state.force - solver.hardening * state.deformation
            above_strength.append(max((force / solver.yield_force(np.where(force < 0, -1.0, 1.0))).max() - 1, 0.0))
        work = virtual_work(hinges, outcome)
        if work:
            by_work.append(relative(work.base_shear - outcome.push.shear_at(outcome.end), peak))

    text = say("Pushover: a direct solution with the hinges that turn gives the base shear of the curve")
    sheet.self_check("pushover.curve", text, max(on_curve), _LIMIT)
    text = say("Pushover: the reactions balance the base shear")
    sheet.self_check("pushover.equilibrium", text, max(unbalanced), _LIMIT)
    text = say("Pushover: no hinge's force is above its strength")
    sheet.self_check("pushover.strength", text, max(above_strength), _LIMIT)
    if by_work:
        text = say("Pushover: virtual work gives the base shear of each mechanism")
        sheet.self_check("pushover.virtual_work", text, max(by_work), _VIRTUAL_WORK_LIMIT)
