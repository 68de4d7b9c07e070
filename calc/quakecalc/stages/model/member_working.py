"""The working of single members: their stiffness terms and matrices."""

from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.project import Detail
from quakecalc.stages.shared.analysis_model import Skeleton
from quakecalc.structure.elements.beam import flexible_lengths, local_stiffness, transformations
from quakecalc.structure.elements.sections import Properties
from quakecalc.structure.geometry.frame import FREEDOMS, Frame
from quakecalc.working.blocks import Array
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

SMALL = {False: 8, True: 4}  # members of a plane or a spatial model up to which `auto` prints them all
STIFFNESS_UNITS = "kN, m, rad"


def kind_name(kind: str) -> Message:
    return {
        "column": say("column"),
        "beam": say("beam"),
        "truss": say("bar"),
        "wall": say("wall"),
        "infill": say("infill strut"),
    }[kind]


def roles(frame: Frame) -> np.ndarray:
    """Each member's kind, with upright beams called columns."""
    kinds = np.array(frame.kinds, dtype="U8")
    return np.where((kinds == "beam") & frame.vertical, "column", kinds)


def named_members(frame: Frame | None, detail: Detail) -> list[int]:
    known = {frame.members[i]: i for i in frame.reported.tolist()} if frame else {}
    faults = []
    for i, name in enumerate(detail.members):
        if name not in known:
            near = get_close_matches(name, known, 1)
            mend = f"Did you mean {near[0]}?" if near else "Name a member of the model."
            faults.append(Fault(f"there is no member {name}.", mend, ("report", "detail", "members", i)))
    if faults:
        raise InputError(*faults)
    return [known[name] for name in detail.members]


def prints_all(frame: Frame, detail: Detail) -> bool:
    return detail.level == "full" or (detail.level == "auto" and len(frame.members) <= SMALL[frame.spatial])


def single(frame: Frame, i: int) -> Frame:
    """The frame with one member only."""
    return replace(
        frame,
        **{name: getattr(frame, name)[i : i + 1] for name in ("ends", "rigidity", "released", "end_zones", "roll")},
    )


def member_matrices(frame: Frame, i: int) -> tuple[Matrix, Matrix]:
    """Local stiffness and transformation, over the degrees of freedom that the frame has."""
    places = [first + k for first in (0, 6) for k in frame.freedoms]
    one, square = single(frame, i), np.ix_(places, places)
    return local_stiffness(one)[0][square], transformations(one)[0][square]


def end_labels(skeleton: Skeleton, i: int) -> tuple[list[str], list[str]]:
    """Local and global. A node on a rigid floor in space has no number of its own, so there nodes are named."""
    frame = skeleton.frame
    local = [f"{('u', 'v', 'w', 'θx', 'θy', 'θz')[k]}{end}" for end in (1, 2) for k in frame.freedoms]
    if frame.spatial:
        return local, [f"{FREEDOMS[k]}{end}" for end in (1, 2) for k in range(6)]
    return local, [str(skeleton.node_numbers[node, k]) for node in frame.ends[i] for k in frame.freedoms]


def work_members(sheet: Sheet, skeleton: Skeleton, sections: Mapping[str, Properties], detail: Detail) -> list[str]:
    """Returns the ids of the global matrices printed."""
    frame = skeleton.frame
    chosen = named_members(frame, detail)
    sheet.heading(say("Member stiffness matrices"))
    text = say(
        "Local x runs from a member's start (1) to its end (2). Local y is the global y for a vertical member, else "
        "horizontal; u, v and w are the displacements along local x, y and z. A roll turns y and z about x; a wall "
        "is rolled so that its local z lies along its length."
    )
    sheet.paragraph(text)
    if prints_all(frame, detail):
        chosen = frame.reported.tolist()
    elif detail.level == "auto":
        kinds = roles(frame)[frame.reported]
        chosen += frame.reported[np.unique(kinds, return_index=True)[1]].tolist()
        sheet.paragraph(
            say("One member of each kind is worked here. The others follow in the same way from the table of members.")
        )
    return [_work_member(sheet, skeleton, sections[frame.sections[i]], i) for i in sorted(set(chosen))]


def _work_member(sheet: Sheet, skeleton: Skeleton, section: Properties, i: int) -> str:
    frame, name = skeleton.frame, skeleton.frame.members[i]
    id, (start, end) = f"member.{name}", (frame.nodes[node] for node in frame.ends[i])
    kind = kind_name(str(roles(frame)[i]))
    sheet.heading(
        say("Member {name} ({kind}), from node {start} to node {end}", name=name, kind=kind, start=start, end=end),
        minor=True,
    )
    text = (
        say("Flexible length, between the rigid end zones.")
        if frame.end_zones[i].any()
        else say("Length of the member.")
    )
    length = sheet.given(f"{id}.length", text, "L", flexible_lengths(frame)[i], "m", "members")
    unreleased = local_stiffness(replace(single(frame, i), released=np.zeros((1, 12), bool)))[0]
    terms = _stiffness_terms(sheet, id, frame, i, section, length, unreleased)
    k, turn = member_matrices(frame, i)
    local, outer = end_labels(skeleton, i)
    text = (
        say("Local stiffness matrix, with the released end moments condensed out.")
        if frame.released[i].any()
        else say("Local stiffness matrix.")
    )
    sheet.add(Array(f"{id}.local", text, "k", k, local, local, STIFFNESS_UNITS, tuple(term.ref for term in terms)))
    text = say("Transformation from the nodes' global displacements to the member's local ones.")
    sheet.add(Array(f"{id}.transformation", text, "T", turn, local, outer, "", ("members", "nodes")))
    uses = (f"{id}.local", f"{id}.transformation")
    text = say("Stiffness matrix in global axes.")
    sheet.add(Array(f"{id}.global", text, "T^T k T", turn.T @ k @ turn, outer, outer, STIFFNESS_UNITS, uses))
    return f"{id}.global"


def _stiffness_terms(
    sheet: Sheet, id: str, frame: Frame, i: int, section: Properties, L: Expr, k: Matrix
) -> list[Expr]:
    E, G, values = section.material.E, section.material.G, section.values
    terms = []
    if "A" in values:
        terms.append(
            sheet.step(f"{id}.axial", say("Axial stiffness."), "k_N", E * values["A"] / L, "kN/m", agrees=k[0, 0])
        )
    if frame.kinds[i] in ("truss", "infill"):
        return terms
    if G and "J" in values:
        terms.append(
            sheet.step(
                f"{id}.torsion", say("Torsional stiffness."), "k_T", G * values["J"] / L, "kNm/rad", agrees=k[3, 3]
            )
        )
    for axis, across, sway, turn in (("y", "z", 2, 4), ("z", "y", 1, 5)):
        if f"I{axis}" not in values:
            continue
        I = values[f"I{axis}"]
        forms = [12 * E * I / L**3, 6 * E * I / L**2, 4 * E * I / L, 2 * E * I / L]
        if G and f"Av{across}" in values:
            text = say("Ratio of shear to bending flexibility, for bending about {axis}.", axis=axis)
            phi = sheet.step(f"{id}.shear.{axis}", text, f"Φ_{axis}", 12 * E * I / (G * values[f"Av{across}"] * L**2))
            unit = L * (1 + phi)
            forms = [
                12 * E * I / (L**3 * (1 + phi)),
                6 * E * I / (L**2 * (1 + phi)),
                (4 + phi) * E * I / unit,
                (2 - phi) * E * I / unit,
            ]
        described = (
            (say("Shear force for a unit sway, bending about {axis}.", axis=axis), "kN/m", k[sway, sway]),
            (say("End moment for a unit sway, bending about {axis}.", axis=axis), "kNm/m", abs(k[sway, turn])),
            (say("Moment for a unit rotation of the same end, about {axis}.", axis=axis), "kNm/rad", k[turn, turn]),
            (say("Moment carried over to the far end, about {axis}.", axis=axis), "kNm/rad", k[turn, turn + 6]),
        )
        for number, (form, (text, units, solved)) in enumerate(zip(forms, described, strict=True), 1):
            terms.append(sheet.step(f"{id}.{axis}{number}", text, f"k_{axis}{number}", form, units, agrees=solved))
    return terms
