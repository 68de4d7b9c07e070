"""The method of the pushover, and the table of its hinges."""

from collections import defaultdict

import numpy as np

from quakecalc.stages.pushover.hinges.hinge_model import HingeModel, force_symbol, member_names
from quakecalc.stages.pushover.hinges.strengths import FROM_BARS
from quakecalc.stages.tables.labels import first_names
from quakecalc.structure.system.hinges.places import N
from quakecalc.working.blocks import Assumption, Column, input_ref
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

HINGE_TABLE = "pushover-hinges"
_PRINTED_GROUPS = 16


def write_method(sheet: Sheet, hinges: HingeModel) -> None:
    """Write how the pushover is modelled, with the choices that the standard leaves open."""
    sheet.heading(say("Method and hinges"))
    text = say(
        "The building carries G + ψ2 Q and is then pushed sideways, 4.3.3.4.2. Rigid-plastic hinges lie at both ends "
        "of each member's flexible length, and a bar has one axial hinge. The frame is linear between two events, so "
        "each corner of a capacity curve is a hinge that yields. A hinge whose moment falls back locks again."
    )
    sheet.paragraph(text)
    text = say(
        "A positive $M_y$ stretches a member's local −z face, which is a beam's underside and a column's +x side. A "
        "positive $M_z$ stretches the −y face, and a positive $N$ is tension. Displacements count from the gravity "
        "state; forces and hinge rotations include it."
    )
    sheet.paragraph(text)
    if hinges.p_delta:
        sheet.paragraph(say("P-Δ effects are included through the constant axial forces of G + ψ2 Q."))
    text = say(
        "The pushover assumes that one shape governs the response. It leaves out the higher modes in elevation and the "
        "vertical action, and does not work out the deformation capacities of EN 1998-3."
    )
    sheet.add(Assumption(text))


def write_hinges(sheet: Sheet, hinges: HingeModel, uses: list[str]) -> None:
    """Write every hinge to a file, and print the groups of hinges with equal properties. `uses` are refs."""
    typed = [input_ref("pushover", "hinges")] if (hinges.properties.entry != FROM_BARS).any() else []
    _write_groups(sheet, hinges, [*typed, *uses])
    places = hinges.places
    sheet.table(
        HINGE_TABLE,
        say("Every hinge, with its force under gravity. Moments are in kNm and axial forces in kN"),
        Column(say("Member"), [hinges.frame.members[member] for member in places.member.tolist()]),
        Column(say("Position"), end_names(hinges, np.arange(len(places.member)))),
        Column(say("Force"), [force_symbol(force) for force in places.force.tolist()]),
        *_property_columns(hinges, np.arange(len(places.member))),
        Column(say("Under gravity"), hinges.gravity.force + hinges.solver.hardening * hinges.gravity.deformation),
        uses=[*typed, *uses],
        rows=(),
    )
    if hinges.yields_under_gravity.any():
        names = member_names(hinges.frame, places.member[hinges.yields_under_gravity])
        sheet.paragraph(say("Gravity alone yields hinges in these members: {names}.", names=first_names(names)))


def end_names(hinges: HingeModel, chosen: np.ndarray) -> list[Message | str]:
    """Return where in its member each of the chosen hinges is. An axial hinge has no place."""
    words = (say("start"), say("end"))
    places = hinges.places.take(chosen)
    return ["" if force == N else words[end] for end, force in zip(places.end, places.force, strict=True)]


def _write_groups(sheet: Sheet, hinges: HingeModel, uses: list[str]) -> None:
    """Write one row for each set of typed hinges with equal properties. Those from the bars have their own table."""
    properties = hinges.properties
    groups = defaultdict(list)
    for hinge in np.flatnonzero(properties.entry != FROM_BARS).tolist():
        key = (properties.entry[hinge], hinges.places.force[hinge], properties.hardening[hinge])
        groups[*key, properties.capacity[hinge]].append(hinge)
    if not groups:
        return
    ordered = [groups[key] for key in sorted(groups)]
    firsts = np.array([group[0] for group in ordered])
    examples = []
    for group in ordered:
        names = member_names(hinges.frame, hinges.places.member[group])
        examples.append(names[0] if len(names) == 1 else f"{names[0]} … {names[-1]}")
    sheet.table(
        f"{HINGE_TABLE}-given",
        say("Hinges with given strengths: moments in kNm with rotations in rad, and axial forces in kN with m"),
        Column(say("Members"), examples),
        Column(say("Hinges"), np.array([len(group) for group in ordered])),
        Column(say("Force"), [force_symbol(force) for force in hinges.places.force[firsts].tolist()]),
        *_property_columns(hinges, firsts),
        Column(
            say("Line"),
            [input_ref("pushover", "hinges", entry) for entry in properties.entry[firsts]],
            input_lines=True,
        ),
        uses=uses,
        rows=range(min(len(ordered), _PRINTED_GROUPS)),
    )


def _property_columns(hinges: HingeModel, chosen: np.ndarray) -> list[Column]:
    properties = hinges.properties.take(chosen)
    strength = say("Strength")
    return [
        Column(say("positive"), properties.strength[:, 0], group=strength),
        Column(say("negative"), properties.strength[:, 1], group=strength),
        Column(say("Hardening"), properties.hardening),
        Column(say("Plastic capacity"), np.where(np.isinf(properties.capacity), np.nan, properties.capacity)),
    ]
