"""What the report says of offsets: their table, in m, and the axial force, in kN, of beams under a rigid floor."""

import math
from collections.abc import Iterator

import numpy as np

from quakecalc.stages.model.building import AnalysisModel
from quakecalc.stages.tables.labels import first_names
from quakecalc.structure.elements.beam import within_one_region, within_plane_of_plate
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.working.blocks import Assumption, Column, Notice, input_ref
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

MOST_PRINTED_OFFSETS = 20


def write_offsets(sheet: Sheet, frame: FrameGeometry) -> None:
    """Write the table of the members that have an offset. Of those with equal offsets, the first is printed."""
    members = frame.reported_members[frame.offsets[frame.reported_members].any(axis=(1, 2))]
    if not len(members):
        return
    text = say(
        "An offset member or wall is joined to its nodes by rigid arms. Its loads and its mass act on its own axis, "
        "and its forces are given about that axis. Reactions are given about the nodes."
    )
    sheet.add(Assumption(text))

    offsets = frame.offsets[members]
    columns = [Column(say("Member"), [frame.members[member] for member in members])]
    for end in (0, 1):
        for axis in (0, 1, 2) if frame.spatial else (0, 2):
            columns.append(Column(notation(f"$e_{'xyz'[axis]}{end + 1}$"), offsets[:, end, axis], "m"))
    _, first_of_equals = np.unique(offsets.reshape(len(members), -1).round(6), axis=0, return_index=True)
    printed = sorted(first_of_equals.tolist())[:MOST_PRINTED_OFFSETS]
    caption = say("Offsets from the nodes to the members' axes at the start (1) and the end (2), in global axes")
    sheet.table("offsets", caption, *columns, uses=[input_ref("structure")], rows=printed)


def hanging_beam_notices(analysis: AnalysisModel) -> Iterator[Notice]:
    """Warn of beams above or below a rigid floor. Their own moment is only a part of what they resist with it."""
    frame = analysis.frame
    plate_of = analysis.membership.plate_of
    in_floor = within_one_region(plate_of[frame.ends]) & frame.is_kind("beam")
    hanging = np.flatnonzero(in_floor & ~within_plane_of_plate(frame, plate_of))
    if not len(hanging):
        return
    text = say(
        "Beams {names} are offset from the plane of a rigid floor, which acts as their flange. A part of each beam's "
        "moment is carried by an axial force $N$ in the beam and the opposite force in the floor. Design these beams "
        "for $N$ and $M_y$ together.",
        names=first_names([frame.members[member] for member in hanging.tolist()]),
    )
    yield Notice(text, ("resistance.beams",), math.inf)
