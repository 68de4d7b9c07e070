"""Member forces from the modal analysis: chooses the governing members, and lists their design values in kN and kNm.

A member is named here by its position among the members that the results report.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Mask, Vector
from quakecalc.project.schema.project import Detail
from quakecalc.stages.building.members import kind_name, member_kinds, named_members
from quakecalc.stages.drawings.frame_diagrams import frame_diagrams
from quakecalc.stages.modal_response.design_values import DesignValues
from quakecalc.stages.rsa.context import RsaContext
from quakecalc.stages.rsa.direction import DirectionResponse
from quakecalc.stages.rsa.member_working import AXIAL_KINDS, write_member_working
from quakecalc.stages.tables.response_tables import member_columns
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column
from quakecalc.working.message import say


@dataclass(frozen=True)
class _GoverningMembers:
    """The members that the report picks out."""

    listed: list[int]  # each has the largest of some force among its kind
    worked: list[int]  # one of each kind, whose force is worked from the modes
    most_bent: int | None  # of the worked ones; a short report prints only its working


def write_member_forces(
    context: RsaContext, responses: Mapping[str, DirectionResponse], design: DesignValues, detail: Detail
) -> None:
    """Write the governing members' design values, the force diagrams, and the working of a few members."""
    sheet = context.sheet
    frame = context.model.frame
    assert frame
    kinds = member_kinds(frame)[frame.reported_members]
    is_secondary = frame.secondary[frame.reported_members]
    governing = _governing_members(design.response, kinds, ~is_secondary)
    sheet.heading(say("Member forces"))
    caption = say(
        "Seismic action effects in the governing members. Each has the largest value of at least one internal force "
        "among the members of its type"
    )
    sheet.table(
        "governing-members", caption, *_columns(design.response, kinds, governing.listed), uses=["design-members"]
    )
    most_bent = [governing.most_bent]
    worked = governing.worked
    if is_secondary.any():
        secondary = _governing_members(design.response, kinds, is_secondary)
        caption = say("Seismic action effects in the governing secondary members, at the design displacements")
        columns = _columns(design.response, kinds, secondary.listed)
        sheet.table("governing-secondary-members", caption, *columns, uses=["design-members"])
        most_bent.append(secondary.most_bent)
        worked = worked + secondary.worked

    fundamental_shapes = {}
    for direction, response in responses.items():
        mode = context.modes.dominant_mode(direction, context.mode_count)
        fundamental_shapes[direction] = response.displacements[:, mode]
    sheet.draw(
        frame_diagrams, context.model, "design", say("Seismic action effects"), design.response, fundamental_shapes
    )

    requested = np.searchsorted(frame.reported_members, named_members(frame, detail)).tolist()
    to_work = list(requested)
    if detail.level != "summary":
        to_work += worked
    for member in dict.fromkeys(to_work):  # each once, in this order
        is_requested = member in requested
        with sheet.aside(when=not is_requested and member not in most_bent):
            write_member_working(context, responses, design, member, is_requested)


def _governing_members(response: Response, kinds: np.ndarray, among: Mask) -> _GoverningMembers:
    """Choose the members to list and to work from those `among`. `kinds` has each member's kind."""
    largest = {force: response.member(force).max(axis=1) for force in response.layout.end_forces}  # of both ends
    bending = np.max([values for force, values in largest.items() if force.startswith("M")], axis=0)
    distinct_kinds = sorted(set(kinds[among].tolist()))
    works_a_beam = len(distinct_kinds) == 1 or not response.layout.spatial

    listed = set()
    worked = []
    for kind in distinct_kinds:
        of_kind = np.flatnonzero(among & (kinds == kind))
        for values in largest.values():
            if values[of_kind].max() > 1e-6:
                listed.add(_first_largest(of_kind, values))
        if kind in AXIAL_KINDS:
            worked.append(_first_largest(of_kind, largest["N"]))
        elif kind != "beam" or works_a_beam:
            worked.append(_first_largest(of_kind, bending))

    return _GoverningMembers(
        listed=sorted(listed, key=lambda member: (kinds[member], member)),
        worked=worked,
        most_bent=max(worked, key=lambda member: round(bending[member], 6), default=None),
    )


def _first_largest(members: Indices, values: Vector) -> int:
    """Return the first of the members with the largest value. Round-off must not choose between symmetric ones."""
    is_largest = values[members] >= values[members].max() * (1 - 1e-8)
    return int(members[np.argmax(is_largest)])


def _columns(response: Response, kinds: np.ndarray, members: list[int]) -> list[Column]:
    forces = [Column(of_all.head, of_all.values[members], of_all.unit) for of_all in member_columns(response)]
    return [
        Column(say("Member"), [response.layout.members[member] for member in members]),
        Column(say("Kind"), [kind_name(str(kinds[member])) for member in members]),
        *forces,
    ]
