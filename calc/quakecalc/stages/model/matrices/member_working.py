"""The working of single members: their stiffness terms and matrices."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.project.schema.project import Detail
from quakecalc.stages.shared.analysis_model import Skeleton
from quakecalc.stages.shared.members import (
    STIFFNESS_UNITS,
    end_labels,
    kind_name,
    member_matrices,
    named_members,
    roles,
)
from quakecalc.structure.elements.beam import local_stiffness
from quakecalc.structure.elements.sections import Properties
from quakecalc.structure.geometry.frame import Frame, flexible_lengths
from quakecalc.working.blocks import Array
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

SMALL = {False: 8, True: 4}  # members of a plane or a spatial model up to which `auto` prints them all


def prints_all(frame: Frame, detail: Detail) -> bool:
    return detail.level == "full" or (detail.level == "auto" and len(frame.members) <= SMALL[frame.spatial])


def work_members(sheet: Sheet, skeleton: Skeleton, sections: Mapping[str, Properties], detail: Detail) -> list[str]:
    """Returns the ids of the global matrices printed."""
    frame = skeleton.frame
    named, plain = named_members(frame, detail), frame.reported[skeleton.plain[frame.reported]]
    if not len(plain):
        return []
    sheet.heading(say("Member stiffness matrices"))
    text = say(
        "Local x runs from a member's start (1) to its end (2). Local y is the global y for a vertical member, else "
        "horizontal; u, v and w are the displacements along local x, y and z. A roll turns y and z about x; a wall "
        "is rolled so that its local z lies along its length."
    )
    with sheet.aside(not named):
        sheet.paragraph(text)
    chosen, ids = list(named), []
    if prints_all(frame, detail):
        chosen = plain.tolist()
    elif detail.level == "auto":
        chosen += plain[np.unique(roles(frame)[plain], return_index=True)[1]].tolist()
        text = say(
            "One member of each kind is worked here. The others follow in the same way from the table of members."
        )
        with sheet.aside():
            sheet.paragraph(text)
    for i in sorted(set(chosen)):
        if skeleton.plain[i]:
            with sheet.aside(i not in named):
                ids.append(_work_member(sheet, skeleton, sections[frame.sections[i]], i))
    return ids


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
    unreleased = local_stiffness(replace(frame.only([i]), released=np.zeros((1, 12), bool)), skeleton.rigidity[[i]])[0]
    terms = _stiffness_terms(sheet, id, frame, i, section, length, unreleased)
    k, turn = member_matrices(skeleton, i)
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
    terms, whole = [], L
    if "A" in values and frame.end_zones[i].any() and not np.isclose((E * values["A"] / L).value, k[0, 0]):
        whole = var("L_0", frame.lengths[i], "members")  # its end zones stretch and twist with it
    if "A" in values:
        terms.append(
            sheet.step(f"{id}.axial", say("Axial stiffness."), "k_N", E * values["A"] / whole, "kN/m", agrees=k[0, 0])
        )
    if frame.kinds[i] in ("truss", "infill"):
        return terms
    if G and "J" in values:
        terms.append(
            sheet.step(
                f"{id}.torsion", say("Torsional stiffness."), "k_T", G * values["J"] / whole, "kNm/rad", agrees=k[3, 3]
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
