"""Works one member's largest end moment, or a bar's axial force, from the nodes' displacements to the design value.

Forces are in kN, moments in kNm, and displacements in m and rad.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.building.members import STIFFNESS_UNITS, end_labels, member_matrices
from quakecalc.stages.modal_response.combining import significant_modes
from quakecalc.stages.modal_response.design_values import DesignValues, design_formula
from quakecalc.stages.rsa.context import RsaContext
from quakecalc.stages.rsa.direction import DirectionResponse
from quakecalc.stages.tables.labels import force_symbol, force_unit, mode_column
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Array
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, column

AXIAL_KINDS = ("truss", "infill")  # members that carry an axial force only


@dataclass(frozen=True, eq=False)
class _WorkedForce:
    """The end force of a member that is worked, under the direction of action that governs it."""

    member: int  # in the frame
    member_name: str
    force: str  # "N", "My" or "Mz"
    end: int  # 0 for the start, 1 for the end
    row: int  # of the response operator
    direction: str
    modal_values: Vector  # [mode], signed
    in_opposite_sense: bool  # it is larger when the frame sways the other way, with the other diagonals in tension

    @property
    def step_id(self) -> str:
        """The start of the ids of its steps and tables."""
        return f"forces.{self.member_name}"


def write_member_working(
    context: RsaContext,
    responses: Mapping[str, DirectionResponse],
    design: DesignValues,
    position: int,
    is_requested: bool,
) -> None:
    """Write the working of the member at a `position` among those reported.

    A member that `is_requested` in the project file is printed in full, even in a short report.
    """
    sheet = context.sheet
    worked = _force_to_work(context, responses, design.response, position)
    response = responses[worked.direction]
    unit = force_unit(worked.force)
    description = say(
        "{force} of member {name} at end {end}",
        force=notation(f"${force_symbol(worked.force)}$"),
        name=worked.member_name,
        end=worked.end + 1,
    )

    sheet.heading(say("Forces in member {name}", name=worked.member_name), minor=True)
    uses = _write_origin(context, worked, response.displacements, is_requested)
    modal = _write_modal_values(sheet, worked, description, uses)
    has_missing_mass = response.total is not response.of_modes
    subscript = f"{worked.direction},modes" if has_missing_mass else worked.direction  # E_x includes the missing mass
    context.combiner.step(
        id=f"{worked.step_id}.combined",
        what=description,
        symbol=f"E_{subscript}",
        modal=modal,
        unit=unit,
        rule=context.rule,
        solved=response.of_modes.values[worked.row],
        shown=None,
    )

    is_spatial = design.response.layout.spatial
    if is_spatial or design.delta or has_missing_mass:
        formula = design_formula(sheet, f"{worked.step_id}.parts", description, design, worked.row, unit)
        text = say(
            "Seismic action effect $E_d$ in this member, from the combined modal values in the table above and any "
            "accidental torsion."
        )
        clause = "4.3.3.5.1" if is_spatial else "4.3.3.3.3"
        from_matrices = design.response.values[worked.row]
        sheet.step(f"{worked.step_id}.design", text, "E_d", formula, unit, clause, agrees=from_matrices)


def _force_to_work(
    context: RsaContext, responses: Mapping[str, DirectionResponse], design: Response, position: int
) -> _WorkedForce:
    """Choose the force, the end and the direction. Values are rounded so that round-off does not decide a tie."""
    model = context.model
    assert model.frame
    layout = design.layout
    member = int(model.frame.reported_members[position])
    if model.frame.kinds[member] in AXIAL_KINDS:
        forces = ["N"]
    else:
        forces = [force for force in layout.end_forces if force.startswith("M")]

    design_values = {}
    for force in forces:
        for end in range(len(layout.end_forces[force])):
            design_values[force, end] = round(design.member(force)[position, end], 6)
    force, end = max(design_values, key=lambda place: design_values[place])
    row = layout.rows[force].start + position * len(layout.end_forces[force]) + end
    direction = max(responses, key=lambda action: round(responses[action].of_modes.values[row], 6))

    operator = context.operators[direction]
    displacements = responses[direction].displacements
    in_worse_sense = operator.worse_sense.select(np.array([row]), displacements)[0]
    in_positive_sense = operator.select(np.array([row]), displacements)[0]
    return _WorkedForce(
        member=member,
        member_name=layout.members[position],
        force=force,
        end=end,
        row=row,
        direction=direction,
        modal_values=in_worse_sense,
        in_opposite_sense=not np.array_equal(in_worse_sense, in_positive_sense),
    )


def _write_origin(context: RsaContext, worked: _WorkedForce, displacements: Matrix, is_requested: bool) -> list[str]:
    """Write where the modal values come from, and return the ids of what they rest on."""
    member_model = context.model.member_model
    assert member_model
    if member_model.frame.secondary[worked.member]:
        text = say(
            "The member is secondary. Its displacements are those of the full model, when the floors have {factor} "
            "times the displacements of the primary model (4.2.2(1), 4.3.4).",
            factor=context.displacement_factor(worked.direction),
        )
        context.sheet.paragraph(text)
    if worked.in_opposite_sense:
        text = say(
            "The member force is larger when the frame sways in the opposite sense, with the other diagonals in "
            "tension. Each modal value is therefore calculated with those diagonals active, under the inertia forces "
            "of the mode."
        )
    elif worked.force == "N" and worked.member in member_model.floor_ties:
        text = say(
            "The member lies in a rigid diaphragm, so its axial force is found from equilibrium. Each modal value is "
            "the sum of the forces along the member's line, on one side of the member."
        )
    elif member_model.is_single_element[worked.member]:
        with context.sheet.aside(when=not is_requested):
            return [_write_end_forces(context, worked, displacements)]
    else:
        text = say(
            "The member is part of the finite element mesh. Each modal value is the sum of the element forces at the "
            "member's end."
        )
    context.sheet.paragraph(text)
    return [f"rsa.{worked.direction}.sa", "shapes"]


def _write_modal_values(sheet: Sheet, worked: _WorkedForce, description: Message, uses: list[str]) -> Expr:
    """Write the table of the force in each mode, and return those values as an operand."""
    table_id = f"{worked.step_id}.modal"
    modal = var("E_{n}", worked.modal_values, table_id, "n")
    caption = say("{what}, mode by mode", what=description)
    columns = [mode_column(len(worked.modal_values)), column(modal, force_unit(worked.force))]
    sheet.table(table_id, caption, *columns, rows=significant_modes(worked.modal_values), uses=uses)
    return modal


def _end_displacements(context: RsaContext, worked: _WorkedForce, displacements: Vector) -> Vector:
    """Return the global displacements of a member's start and then its end, from those of the kept DOFs."""
    model = context.model
    assert model.frame and model.member_model
    at_nodes = model.node_displacements(displacements)
    if model.secondary and model.frame.secondary[worked.member]:
        design_displacements = context.displacement_factor(worked.direction) * displacements
        in_full_model = model.secondary.imposed_sway.displacements(design_displacements)
        at_nodes = (model.member_model.dofs_to_nodes @ in_full_model).reshape(at_nodes.shape)
    at_ends = at_nodes[np.ix_(model.frame.ends[worked.member], model.frame.dofs)].ravel()
    at_ends[np.abs(at_ends) < 1e-9 * np.abs(at_ends).max()] = 0.0  # round-off where symmetry gives zero
    return at_ends


def _end_forces(k: Matrix, T: Matrix, u: Vector) -> Vector:
    """Return k T u, the local end forces. One that is mere round-off of its terms is set to zero."""
    forces = k @ T @ u
    size_of_terms = np.abs(k) @ np.abs(T) @ np.abs(u)
    forces[np.abs(forces) < 1e-9 * size_of_terms] = 0.0
    return forces


def _write_end_forces(context: RsaContext, worked: _WorkedForce, displacements: Matrix) -> str:
    """Write u, k T and k T u for the mode in which the force is largest. Return the id of the end forces."""
    model = context.model
    assert model.member_model
    mode = int(np.abs(worked.modal_values).argmax())
    k, T = member_matrices(model.member_model, worked.member)
    u = _end_displacements(context, worked, displacements[:, mode])
    _, global_labels = end_labels(model.member_model, worked.member)
    force_labels = [f"{force}{end}" for end in (1, 2) for force in model.system.layout.end_forces]

    end_displacements = Array(
        id=f"{worked.step_id}.displacements",
        text=say(
            "End displacements of the member in global axes, in mode {mode}, for the seismic action in {direction}.",
            mode=mode + 1,
            direction=worked.direction,
        ),
        symbol="u^T",
        values=u[None],
        rows=[""],
        columns=global_labels,
        units="m, rad",
        uses=(f"rsa.{worked.direction}.sa", "shapes"),
    )
    stiffness = Array(
        id=f"{worked.step_id}.stiffness",
        text=say(
            "Local stiffness matrix of the member times its transformation matrix: the end forces per unit global "
            "displacement."
        ),
        symbol="k T",
        values=k @ T,
        rows=force_labels,
        columns=global_labels,
        units=STIFFNESS_UNITS,
        uses=("members",),
    )
    end_forces = Array(
        id=f"{worked.step_id}.ends",
        text=say("End forces of the member in local axes, in the same mode."),
        symbol="(k T u)^T",
        values=_end_forces(k, T, u)[None],
        rows=[""],
        columns=force_labels,
        units="kN, kNm",
        uses=(end_displacements.id, stiffness.id),
    )
    context.sheet.add(end_displacements, stiffness, end_forces)
    return end_forces.id
