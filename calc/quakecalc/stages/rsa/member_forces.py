"""Member forces from the modal analysis: the governing members, worked from their end displacements."""

from collections.abc import Mapping

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.project.schema.project import Detail
from quakecalc.stages.drawings.frame_diagrams import frame_diagrams
from quakecalc.stages.rsa.context import RsaContext
from quakecalc.stages.rsa.direction import DirectionResponse
from quakecalc.stages.shared import members
from quakecalc.stages.shared.design_values import Design, design_formula
from quakecalc.stages.shared.labels import FEW, force_symbol, force_unit, mode_column
from quakecalc.stages.shared.response_tables import member_columns
from quakecalc.working.blocks import Array, Column
from quakecalc.working.expr import var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import column


def governing_members(
    context: RsaContext, directions: Mapping[str, DirectionResponse], design: Design, detail: Detail
) -> None:
    sheet, model, response = context.sheet, context.model, design.response
    assert model.frame
    frame, layout = model.frame, response.layout
    kinds = members.roles(frame)[frame.reported]
    largest = {force: response.member(force).max(axis=1) for force in layout.end_forces}
    bending = np.max([values for force, values in largest.items() if force[0] == "M"], axis=0)
    sheet.heading(say("Member forces"))
    governing, worked = set(), []
    for kind in sorted(set(kinds.tolist())):
        these = np.flatnonzero(kinds == kind)
        governing |= {_first_largest(these, values) for values in largest.values() if values[these].max() > 1e-6}
        if kind != "beam" or len(set(kinds.tolist())) == 1 or not layout.spatial:
            worked.append(_first_largest(these, largest["N"] if kind in ("truss", "infill") else bending))
    rows = sorted(governing, key=lambda i: (kinds[i], i))
    sheet.table(
        "governing-members",
        say("Design values of the members that have the largest of any force among their kind"),
        Column(say("Member"), [layout.members[i] for i in rows]),
        Column(say("Kind"), [members.kind_name(str(kinds[i])) for i in rows]),
        *(Column(part.head, part.values[rows], part.unit) for part in member_columns(response)),
        uses=["design-members"],
    )
    shapes = {d: found.displacements[:, context.modes.dominant(d, context.count)] for d, found in directions.items()}
    sheet.draw(frame_diagrams, model, "design", say("Design values"), response, shapes)
    named = np.searchsorted(frame.reported, members.named_members(frame, detail)).tolist()
    first = max(worked, key=lambda i: round(bending[i], 6), default=None)
    for i in dict.fromkeys(named + ([] if detail.level == "summary" else worked)):
        with sheet.aside(i not in (first, *named)):
            _work_member(context, directions, design, i, i in named)


def _first_largest(among: np.ndarray, values: np.ndarray) -> int:
    """Symmetric members tie, and round-off must not choose between them."""
    return int(among[np.argmax(values[among] >= values[among].max() * (1 - 1e-8))])


def _work_member(
    context: RsaContext, directions: Mapping[str, DirectionResponse], design: Design, i: int, named: bool
) -> None:
    """Its largest end moment, or a bar's axial force, from the nodes' displacements to the design value."""
    sheet, model, layout = context.sheet, context.model, design.response.layout
    assert model.frame and model.skeleton
    frame, name, rule = model.frame, layout.members[i], context.options.combination
    index, id = int(frame.reported[i]), f"forces.{name}"
    candidates = (
        ["N"]
        if frame.kinds[index] in ("truss", "infill")
        else [force for force in layout.end_forces if force[0] == "M"]
    )
    force, end = max(
        ((f, e) for f in candidates for e in range(len(layout.end_forces[f]))),
        key=lambda at: round(design.response.member(at[0])[i, at[1]], 6),
    )
    row = layout.rows[force].start + i * len(layout.end_forces[force]) + end
    symbol, unit = force_symbol(force), force_unit(force)
    d = max(directions, key=lambda action: round(directions[action].modal.values[row], 6))
    values = model.system.operator.worse_sense.select(np.array([row]), directions[d].displacements)[0]
    n = int(np.abs(values).argmax())
    sheet.heading(say("Forces in member {name}", name=name), minor=True)
    uses = [f"rsa.{d}.sa", "shapes"]
    in_positive_sense = model.system.operator.select(np.array([row]), directions[d].displacements)[0]
    if not np.array_equal(values, in_positive_sense):
        text = say(
            "This force is larger in the opposite sense of sway, in which the other diagonals are in tension. Each "
            "mode's value is that of the frame with those diagonals, under the mode's inertia forces."
        )
        sheet.paragraph(text)
    elif force == "N" and index in model.skeleton.floor_ties:
        text = say(
            "The member lies in a rigid floor. Each mode's value is the sum of the forces along the member's line, on "
            "one side of the member."
        )
        sheet.paragraph(text)
    elif model.skeleton.plain[index]:
        with sheet.aside(not named):
            uses = [_end_forces(context, id, index, d, n, directions[d].displacements[:, n])]
    else:
        sheet.paragraph(
            say("It is part of the mesh, so each mode's value is the sum of its elements' forces at that end.")
        )
    modal = var("E_{n}", values, f"{id}.modal", "n")
    what = say("{force} of member {name} at end {end}", force=notation(f"${symbol}$"), name=name, end=end + 1)
    caption = say("{what}, mode by mode", what=what)
    heavy = np.flatnonzero(np.abs(values) >= 0.02 * np.abs(values).max())
    with sheet.aside(not named and rule == "cqc" and len(values) > FEW):
        sheet.table(
            f"{id}.modal",
            caption,
            mode_column(len(values)),
            column(modal, unit),
            rows=None if len(values) <= 6 else heavy,
            uses=uses,
        )

    context.combiner.step(f"{id}.combined", what, f"E_{d}", modal, unit, rule, directions[d].modal.values[row], None)
    if layout.spatial or design.delta or directions[d].modal is not directions[d].chosen:
        formula = design_formula(sheet, f"{id}.parts", what, design, row, unit)
        text = say("Its design value, from each direction's combined value and any accidental torsion.")
        clause = "4.3.3.5.1" if layout.spatial else "4.3.3.3.3"
        sheet.step(f"{id}.design", text, "E_d", formula, unit, clause, agrees=design.response.values[row])


def _end_forces(context: RsaContext, id: str, index: int, d: str, n: int, displacement: Vector) -> str:
    """In one mode, from the member's matrix. Returns the id of the result."""
    sheet, model = context.sheet, context.model
    assert model.skeleton
    frame, layout = model.skeleton.frame, model.system.layout
    k, turn = members.member_matrices(model.skeleton, index)
    outer = members.end_labels(model.skeleton, index)[1]
    moved = model.nodal(displacement)[np.ix_(frame.ends[index], frame.freedoms)].ravel()
    moved[np.abs(moved) < 1e-9 * np.abs(moved).max()] = 0.0  # round-off where symmetry gives zero
    uses = (f"rsa.{d}.sa", "shapes")
    text = say(
        "Global displacements of its ends in mode {mode}, for the action in {direction}.", mode=n + 1, direction=d
    )
    sheet.add(Array(f"{id}.displacements", text, "u^T", moved[None], [""], outer, "m, rad", uses))
    ends = [f"{part}{at}" for at in (1, 2) for part in layout.end_forces]
    text = say("Its local stiffness times its transformation: the end forces per unit of each global displacement.")
    sheet.add(Array(f"{id}.stiffness", text, "k T", k @ turn, ends, outer, members.STIFFNESS_UNITS, ("members",)))
    text = say("The forces on its ends in that mode, in local axes.")
    forces = k @ turn @ moved
    forces[np.abs(forces) < 1e-9 * (np.abs(k) @ np.abs(turn) @ np.abs(moved))] = 0.0
    sheet.add(
        Array(
            f"{id}.ends",
            text,
            "(k T u)^T",
            forces[None],
            [""],
            ends,
            "kN, kNm",
            (f"{id}.displacements", f"{id}.stiffness"),
        )
    )
    return f"{id}.ends"
