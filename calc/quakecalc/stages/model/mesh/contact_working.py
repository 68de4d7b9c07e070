"""Reports how the parts that touch were joined, lists those that were not, and checks the model against the solids.

Distances are in m. The sentences give small gaps in mm.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.project.schema import building
from quakecalc.stages.tables.labels import DEMAND_CHECKS, first_names
from quakecalc.structure.geometry.contacts.audit import ContactAudit
from quakecalc.structure.geometry.contacts.records import Joint, JointKind, UnjoinedContact, UnjoinedReason
from quakecalc.structure.geometry.drawing.draft import NOTICED, Draft
from quakecalc.working.blocks import Assumption, Column, Notice, input_ref
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

PRINTED_ROWS = 20  # of each table; the CSV file has them all


def report_contacts(sheet: Sheet, structure: building.Frame, draft: Draft, audit: ContactAudit) -> None:
    """Write the joints that were made, the contacts that are not joined, their warnings and the self-check."""
    if draft.joints or draft.meshed_for or audit.unjoined:
        sheet.heading(say("Connections between members, walls and slabs"), minor=True)
        sheet.paragraph(
            say(
                "Every member, wall and slab is taken as a solid of its real size. Solids that are no more than 25 mm "
                "apart are in contact, and are joined even where their nodes differ."
            )
        )
    if draft.meshed_for:
        _table_of_meshed_walls(sheet, draft)
    if draft.joints:
        _table_of_joints(sheet, draft.joints)
    if audit.unjoined:
        _table_of_unjoined(sheet, draft, audit.unjoined)
    sheet.add(*_assumptions(draft))
    sheet.add(*_notes_on_joints(draft))
    sheet.add(*_notes_on_meshed_walls(structure, draft))
    sheet.add(*_warnings_of_unjoined(audit.unjoined))
    sheet.self_check("contacts", say("Every contact between two parts is joined or listed"), len(audit.missing), 0.5)


def _printed(count: int) -> range | None:
    return None if count <= PRINTED_ROWS else range(PRINTED_ROWS)


def _wall_names(draft: Draft) -> dict[int, str]:
    """Return the name of each shell wall, by entry."""
    return {panel.entry: panel.name.rpartition("-")[0] for panel in draft.shells}


def _table_of_meshed_walls(sheet: Sheet, draft: Draft) -> None:
    names = _wall_names(draft)
    sheet.table(
        "meshed-walls",
        say(
            "Walls without openings that are modelled as shells, because another part meets them away from their grid "
            "points"
        ),
        Column(say("Wall"), [names[entry] for entry in draft.meshed_for]),
        Column(say("In contact with"), list(draft.meshed_for.values())),
        uses=[input_ref("structure", "walls", entry) for entry in draft.meshed_for],
        rows=_printed(len(draft.meshed_for)),
    )


def _table_of_joints(sheet: Sheet, joints: Sequence[Joint]) -> None:
    descriptions: dict[JointKind, Message] = {
        "axis": say("wall moved onto the other wall's axis"),
        "end": say("wall ended at the other wall's axis"),
        "face": say("beam ended at the wall's face; the distance is within the wall"),
        "strip": say("slab continued to the axis, without load"),
        "gap": say("small gap closed"),
        "link": say("stiff link between the axes"),
        "node": say("common node added"),
    }
    # A member beside a wall has many links to it, which are one joint to the reader.
    distinct = {(joint.first, joint.second, joint.kind): joint for joint in joints}
    for first, second, kind in list(distinct):
        if kind == "face":  # which needs a node there
            distinct.pop((first, second, "node"), None)
    rows = sorted(distinct.values(), key=lambda joint: list(descriptions).index(joint.kind))
    sheet.table(
        "joints",
        say("Connections added between parts that touch but have no common node in the input"),
        Column(say("Part"), [joint.first for joint in rows]),
        Column(say("In contact with"), [joint.second for joint in rows]),
        Column(say("Joint"), [descriptions[joint.kind] for joint in rows]),
        Column(say("Distance"), np.array([joint.distance for joint in rows]).round(6), "m"),
        uses=[input_ref("structure")],
        rows=_printed(len(rows)),
    )


def _table_of_unjoined(sheet: Sheet, draft: Draft, unjoined: Sequence[UnjoinedContact]) -> None:
    reasons: dict[UnjoinedReason, Message] = {
        "declared": say("declared separate"),
        "side by side": say("the parts lie side by side"),
        "crossing bar": say("a pin-ended bar passes without ending there"),
        "walls": say("the walls' axes do not meet"),
        "slab": say("the slab does not reach the axis"),
    }
    keys = {name: bar.key for name, bar in draft.bars.items()}
    keys |= {member: keys[parts[0]] for member, parts in draft.parts_of.items()}
    keys |= {panel.name: ("structure", "walls", panel.entry) for panel in draft.shells}
    sheet.table(
        "unjoined",
        say("Contacts that are not joined"),
        Column(say("Part"), [contact.first for contact in unjoined]),
        Column(say("In contact with"), [contact.second for contact in unjoined]),
        Column(say("Reason"), [reasons[contact.reason] for contact in unjoined]),
        Column(say("Line"), [input_ref(*keys[contact.first]) for contact in unjoined], input_lines=True),
        uses=list(dict.fromkeys(input_ref(*keys[contact.first]) for contact in unjoined)),
        rows=_printed(len(unjoined)),
    )


def _assumptions(draft: Draft) -> Iterator[Assumption]:
    if draft.link_sections:
        yield Assumption(
            say("Where two parts touch but their axes do not meet, a weightless stiff link joins the axes.")
        )
    if any(joint.kind == "face" for joint in draft.joints):
        yield Assumption(
            say(
                "The end forces of a beam that frames into a wall are given at the wall's face. The beam's load within "
                "the wall acts on the wall."
            )
        )
    if any(panel.base == "springs" for panel in draft.shells):
        yield Assumption(
            say("A shell wall on springs has its own rigid footing, with the springs at the footing's centre.")
        )


def _notes_on_joints(draft: Draft) -> Iterator[Notice]:
    if gaps := [joint for joint in draft.joints if joint.kind == "gap"]:
        yield Notice(
            say(
                "{names} are up to {gap} mm apart in the input, and were joined. List the members under "
                "structure.separate if they are meant to be apart.",
                names=first_names([f"{joint.first} / {joint.second}" for joint in gaps]),
                gap=round(1000 * max(joint.distance for joint in gaps), 1),
            )
        )
    if misses := draft.contacts.near_misses:
        text = say(
            "In each pair {names}, the first member stops up to {gap} mm short of the second part, and so acts as a "
            "cantilever. Extend the member if that part supports it.",
            names=first_names([f"{miss.member} / {miss.other}" for miss in misses]),
            gap=round(1000 * max(miss.gap for miss in misses)),
        )
        yield Notice(text, DEMAND_CHECKS)
    if draft.replaced_off_axis:
        yield Notice(
            say(
                "Members {names} of the grid lie within walls that are off the grid line. The walls replace them, and "
                "take the beams' loads. Write keep_columns: true to keep them.",
                names=first_names(list(draft.replaced_off_axis)),
            )
        )
    if strips := [joint for joint in draft.joints if joint.kind == "strip" and joint.distance > NOTICED]:
        yield Notice(
            say(
                "The axes of {names} are just outside a slab that touches their faces. The slab is joined to them, and "
                "its load is taken within its outline only.",
                names=first_names(list(dict.fromkeys(joint.first for joint in strips))),
            )
        )


def _notes_on_meshed_walls(structure: building.Frame, draft: Draft) -> Iterator[Notice]:
    """Yield a warning where becoming a shell has changed what a plain wall stands on."""
    names = _wall_names(draft)
    on_beams = [
        contact.panel.entry
        for contact in draft.contacts.members_on_walls
        if contact.along and contact.panel.storey > 1 and draft.meshed_for.get(contact.panel.entry) == contact.first
        if contact.place[2] <= contact.panel.foot + NOTICED
    ]
    if on_beams:
        yield Notice(
            say(
                "Walls {names} stand on beams. They are modelled as shells, so that the beams bend under them.",
                names=first_names([names[entry] for entry in dict.fromkeys(on_beams)]),
            )
        )
    grid_base = structure.grid.base if structure.grid else None
    on_ground = [panel.entry for panel in draft.shells if panel.storey == 1 and panel.entry in draft.meshed_for]
    if pinned := [entry for entry in on_ground if (structure.walls[entry].base or grid_base) == "pinned"]:
        yield Notice(
            say(
                "Walls {names} have a pinned base, but are modelled as shells. A shell wall is restrained along its "
                "whole base and cannot rock, so the model may be too stiff. Give these walls springs as their base if "
                "they can rock.",
                names=first_names([names[entry] for entry in pinned]),
            ),
            DEMAND_CHECKS,
            math.inf,
        )


def _warnings_of_unjoined(unjoined: Sequence[UnjoinedContact]) -> Iterator[Notice]:
    def pairs(*reasons: UnjoinedReason) -> str:
        return first_names([f"{contact.first} / {contact.second}" for contact in unjoined if contact.reason in reasons])

    if names := pairs("side by side"):
        text = say(
            "{names} lie side by side and touch, but are not joined, so no force passes between them. Enter them as "
            "one part if they act together, or list one of them under structure.separate.",
            names=names,
        )
        yield Notice(text, DEMAND_CHECKS)
    if names := pairs("walls", "slab"):
        text = say(
            "{names} touch but could not be joined, so their forces may be wrong. Draw them to a common axis, or list "
            "one of them under structure.separate.",
            names=names,
        )
        yield Notice(text, DEMAND_CHECKS, math.inf)
