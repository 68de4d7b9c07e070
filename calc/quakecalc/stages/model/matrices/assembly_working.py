"""The working of the assembly of a frame's stiffness matrix, and of its static condensation.

The DOFs with mass are called b, and those without mass n. The condensed matrix is Kc = Kbb − Kbn Knn⁻¹ Knb, in kN, m
and rad.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices
from quakecalc.project.schema.project import Detail
from quakecalc.stages.building.members import STIFFNESS_UNITS
from quakecalc.stages.building.structural_model import MemberModel, StructuralModel
from quakecalc.stages.model.matrices.dynamic_matrices import dynamic_labels
from quakecalc.structure.geometry.frame import DOF_NAMES
from quakecalc.structure.system.assembling.assembly import Assembly
from quakecalc.structure.system.assembling.dofs import IndependentDofs
from quakecalc.structure.system.reduced_system import System
from quakecalc.working.blocks import Array, Column
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

# By the report's level of detail, the most DOFs for which the assembled matrix is printed.
MOST_PRINTED_DOFS = {"summary": 0, "auto": 18, "full": 60}
_SUBMATRIX_DESCRIPTIONS = {
    "bb": say("Submatrix of the degrees of freedom with mass (b)."),
    "bn": say("Submatrix that couples the degrees of freedom with mass (b) to those without mass (n)."),
    "nb": say("Transpose of the coupling submatrix $K_bn$."),
    "nn": say("Submatrix of the degrees of freedom without mass (n)."),
}


@dataclass(frozen=True, eq=False)
class _DofGroups:
    """The DOFs, grouped as the condensation treats them."""

    with_mass: Indices  # rows of the assembled matrix
    massless: Indices  # rows of the assembled matrix, without those that nothing stiffens
    restrained_numbers: Indices  # these have no row, only a printed number


def write_condensation(
    sheet: Sheet,
    model: StructuralModel,
    dofs: IndependentDofs,
    assembly: Assembly,
    member_matrix_ids: Sequence[str],
    detail: Detail,
) -> None:
    """Write how the members' matrices become the condensed one. `member_matrix_ids` are those already written."""
    assert model.member_model
    system = model.system
    sheet.heading(say("Assembly and static condensation"))
    if system.is_sparse:
        _write_sparse_size(sheet, system)
        return
    groups = _group_dofs(model.member_model, dofs, assembly)
    text = say(
        "The members' global matrices are assembled into the stiffness matrix of the structure. Of the degrees of "
        "freedom, {restrained} are restrained, {dynamic} carry mass (b) and {massless} carry none (n).",
        restrained=len(groups.restrained_numbers),
        dynamic=len(groups.with_mass),
        massless=len(groups.massless),
    )
    sheet.paragraph(text)
    if assembly.idle_rotation_stiffness.nnz:
        sheet.paragraph(say("Rotational degrees of freedom without stiffness are omitted."))

    uses = ("members", "supports", *member_matrix_ids)
    if len(dofs.mass) <= MOST_PRINTED_DOFS[detail.level]:
        _write_dof_groups(sheet, system, dofs, groups)
        if model.frame:
            _write_node_numbers(sheet, model.member_model)
        submatrix_ids = _write_submatrices(sheet, dofs, groups, assembly, uses)
        _write_condensed_matrix(sheet, system, submatrix_ids)
    else:
        _write_condensed_matrix(sheet, system, uses)


def _group_dofs(member_model: MemberModel, dofs: IndependentDofs, assembly: Assembly) -> _DofGroups:
    # The condensed matrix has the DOFs of the rigid plates first, plate by plate, and then those of single nodes.
    with_mass = np.flatnonzero(dofs.mass > 0)
    plate = dofs.plate[with_mass]
    order = np.argsort(np.where(plate > 0, plate, np.inf), kind="stable")
    has_stiffness = assembly.stiffness.diagonal() != 0
    numbers = np.unique(member_model.dof_numbers)  # 0 marks a motion out of a plane frame's plane
    return _DofGroups(
        with_mass=with_mass[order],
        massless=np.flatnonzero((dofs.mass == 0) & has_stiffness),
        restrained_numbers=numbers[(numbers > 0) & ~np.isin(numbers, dofs.number)],
    )


def _write_dof_groups(sheet: Sheet, system: System, dofs: IndependentDofs, groups: _DofGroups) -> None:
    """Write the numbers of the DOFs in each group, and the names by which those with mass go from here on."""
    numbers_with_mass = dofs.number[groups.with_mass]
    numbers_by_group = (groups.restrained_numbers, numbers_with_mass, dofs.number[groups.massless])
    sheet.table(
        "freedoms",
        say("Degrees of freedom"),
        Column(say("Group"), [say("restrained"), say("with mass (b)"), say("without mass (n)")]),
        Column(say("Numbers"), [", ".join(map(str, numbers)) for numbers in numbers_by_group]),
    )
    pairs = zip(numbers_with_mass, dynamic_labels(system), strict=True)
    names = ", ".join(f"{number} = {label}" for number, label in pairs)
    sheet.paragraph(
        say(
            "In the condensed matrix and later chapters, the degrees of freedom with mass have these names: {names}.",
            names=names,
        )
    )


def _write_node_numbers(sheet: Sheet, member_model: MemberModel) -> None:
    frame = member_model.frame
    columns = [Column(DOF_NAMES[dof], member_model.dof_numbers[:, dof]) for dof in frame.dofs]
    caption = say("Numbers of the degrees of freedom; the nodes of a rigid floor share those of its mass centre")
    sheet.table("numbering", caption, Column(say("Node"), frame.nodes), *columns)


def _write_submatrices(
    sheet: Sheet, dofs: IndependentDofs, groups: _DofGroups, assembly: Assembly, uses: tuple[str, ...]
) -> tuple[str, ...]:
    """Write Kbb, Kbn, Knb and Knn, or Kbb alone if every DOF has mass. Return their ids."""
    stiffness = assembly.stiffness.toarray()
    indices = {"b": groups.with_mass, "n": groups.massless}
    ids = []
    for subscript, text in _SUBMATRIX_DESCRIPTIONS.items():
        if "n" in subscript and not len(groups.massless):
            continue
        rows = indices[subscript[0]]
        columns = indices[subscript[1]]
        submatrix = Array(
            id=f"stiffness.{subscript}",
            text=text,
            symbol=f"K_{subscript}",
            values=stiffness[np.ix_(rows, columns)],
            rows=[str(number) for number in dofs.number[rows]],
            columns=[str(number) for number in dofs.number[columns]],
            units=STIFFNESS_UNITS,
            uses=uses,
        )
        sheet.add(submatrix)
        ids.append(submatrix.id)
    return tuple(ids)


def _write_condensed_matrix(sheet: Sheet, system: System, uses: tuple[str, ...]) -> None:
    labels = dynamic_labels(system)
    condensed, _ = system.condensed()
    matrix = Array(
        id="stiffness",
        text=say(
            "Condensed stiffness matrix. The condensation is exact, because no inertia force acts on the degrees of "
            "freedom without mass."
        ),
        symbol="K_c = K_bb − K_bn K_nn^-1 K_nb",
        values=condensed,
        rows=labels,
        columns=labels,
        units=STIFFNESS_UNITS,
        uses=uses,
    )
    with sheet.aside():
        sheet.add(matrix)


def _write_sparse_size(sheet: Sheet, system: System) -> None:
    text = say(
        "The stiffness matrix is not condensed, because too many degrees of freedom carry mass. Only the lowest modes "
        "are calculated."
    )
    sheet.paragraph(text)
    sheet.table(
        "stiffness",
        say("Size of the stiffness matrix"),
        Column(say("Quantity"), [say("Degrees of freedom"), say("with mass (b)")]),
        Column(say("Count"), np.array([len(system.dofs.mass), len(system.dynamic_dofs)])),
        uses=["members", "supports"],
    )
