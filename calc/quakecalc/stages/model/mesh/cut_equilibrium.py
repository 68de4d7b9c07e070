"""A check on the forces of shell walls: at the foot of each storey, walls and members must balance the load above.

The load is a trial one, spread over the floors by mass times height. Shears are in kN and moments in kNm.
"""

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.model.building import AnalysisModel
from quakecalc.stages.tables.labels import in_direction, storey_column
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.system.cross_checks.storey_resultants import StoreyResultants, storey_resultants
from quakecalc.working.blocks import Column
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

TRIAL_BASE_SHEAR = 1000  # kN, as the report's sentence says
TOLERANCE = 1e-5  # of the shear or the moment at the base
MOST_PRINTED_STOREYS = 6  # a taller building prints four of its storeys
_RESULTANTS = (("V", "kN"), ("M", "kNm"))


def write_cut_equilibrium(sheet: Sheet, model: StructuralModel, analysis: AnalysisModel) -> None:
    """Write a table for each direction, and the self-check that the forces balance."""
    sheet.heading(say("Equilibrium check of the wall forces"), minor=True)
    text = say(
        "A reference load of 1000 kN is distributed over the floors in proportion to mass times height. At the base of "
        "each storey, the sum of the element forces must equal the load above. The moments include the couples of the "
        "axial forces."
    )
    sheet.paragraph(text)
    floor_forces = model.storey_masses.value * model.elevations[1:]
    floor_forces *= TRIAL_BASE_SHEAR / floor_forces.sum()
    applied = _load_above(floor_forces, model.storey_heights.value)
    compared = len(_RESULTANTS)
    if model.gravity_cases and model.gravity_cases.p_delta:
        compared = 1  # P-delta adds to the moments, so only the shears balance

    errors = []
    for direction in model.directions:
        internal = _internal_forces(model, analysis, floor_forces, direction)
        share_of_base = (internal.walls + internal.others - applied) / applied[0]
        errors.append(share_of_base[:, :compared])
        _write_table(sheet, model, direction, _columns(internal, applied, compared))
    if every_wall_has_a_cut(analysis.mesh):
        text = say("At the base of every storey, the forces in the walls and members balance the load above")
        largest_error = float(np.abs(errors).max())
        sheet.self_check("cut_equilibrium", text, largest_error, max(TOLERANCE, model.system.round_off))


def _load_above(floor_forces: Vector, heights: Vector) -> Matrix:
    """Return what the floor forces apply at each storey's foot, [storey, shear or overturning moment]."""
    shears = _sum_from_top(floor_forces)
    moments = _sum_from_top(shears * heights)
    return np.column_stack([shears, moments])


def _sum_from_top(per_storey: Vector) -> Vector:
    return np.cumsum(per_storey[::-1])[::-1]


def _internal_forces(
    model: StructuralModel, analysis: AnalysisModel, floor_forces: Vector, direction: str
) -> StoreyResultants:
    """Solve for the floor forces, and sum the elements' own forces at each storey's foot."""
    system = model.system
    displacements = system.deflection(system.patterns[direction] @ floor_forces)
    node_displacements = analysis.parts.dofs.to_nodes @ (system.operator.expansion @ displacements)
    return storey_resultants(analysis.parts, analysis.solved.assembly, node_displacements, direction)


def every_wall_has_a_cut(mesh: Mesh) -> bool:
    """Return whether the sums miss no wall. The parapet under a window as long as its wall has no cut of its own."""
    for wall in mesh.walls:
        has_cut = wall.panel.name in wall.panel.members
        reaches_foot = (wall.nodes[:, 0] >= 0).any()
        if reaches_foot and not has_cut:
            return False
    return True


def _columns(internal: StoreyResultants, applied: Matrix, compared: int) -> list[Column]:
    """Return four columns for each of the first `compared` resultants."""
    parts = (
        (say("shell walls"), internal.walls),
        (say("other members"), internal.others),
        (say("sum"), internal.walls + internal.others),
        (say("load"), applied),
    )
    columns = []
    for resultant, (symbol, unit) in enumerate(_RESULTANTS[:compared]):
        for part, values in parts:
            heading = say("{force}, {part}", force=notation(f"${symbol}$"), part=part)
            columns.append(Column(heading, values[:, resultant], unit))
    return columns


def _write_table(sheet: Sheet, model: StructuralModel, direction: str, columns: list[Column]) -> None:
    caption = say("Internal forces at the base of each storey, compared with the reference load above")
    printed_rows = None
    if model.storey_count > MOST_PRINTED_STOREYS:
        printed_rows = sorted({0, 1, model.storey_count // 2, model.storey_count - 1})
    sheet.table(
        f"cut-equilibrium-{direction}",
        in_direction(caption, direction, model.directions),
        storey_column(model.storey_count),
        *columns,
        uses=["stiffness"],
        rows=printed_rows,
    )
