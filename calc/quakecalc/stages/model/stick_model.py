"""A model with one horizontal DOF to a floor, given by storey stiffnesses or by a matrix.

Stiffness is in kN/m, flexibility in m/kN and mass in t.
"""

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.project.schema.building import GivenMatrix, Shear
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.drawings.model_views import stick_figure
from quakecalc.stages.model.loads.masses import storey_masses
from quakecalc.stages.tables.labels import FEW, storey_column
from quakecalc.structure.system.stick_model import shear_matrix, stick_system
from quakecalc.working.blocks import Array, Assumption, Chapter, input_ref
from quakecalc.working.expr import Expr, stack, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column


def work_stick_model(
    sheet: Sheet, structure: Shear | GivenMatrix, heights: Expr, masses: Expr, g: Expr
) -> StructuralModel:
    """Return the model, and write its table of storeys, its figure and its stiffness matrix.

    `heights` in m and `masses` in t run over the storeys. `g` is in m/s².
    """
    flexibility = None
    if isinstance(structure, Shear):
        stiffness = shear_matrix(np.array(structure.stiffness))
    elif structure.flexibility:
        flexibility = np.array(structure.flexibility)
        stiffness = np.linalg.inv(flexibility)
    else:
        stiffness = np.array(structure.stiffness)
    symmetric = (stiffness + stiffness.T) / 2
    system = stick_system(symmetric, masses.value, heights.value)
    model = StructuralModel(
        system=system,
        storey_heights=heights,
        storey_masses=storey_masses(sheet, masses, heights, system, on_supports=0.0),
        g=g,
        flexibility=flexibility,
    )
    sheet.add(Chapter("stiffness"))
    sheet.heading(say("Structural model"))
    sheet.add(stick_figure(model))
    _write_stiffness_matrix(sheet, structure, model)
    return model


def _write_stiffness_matrix(sheet: Sheet, structure: Shear | GivenMatrix, model: StructuralModel) -> None:
    """Write K, after the springs or the flexibility matrix that it comes from."""
    labels = model.system.dofs.labels
    stiffness = model.system.stiffness
    if isinstance(structure, Shear):
        sheet.add(Assumption(say("The floors do not rotate, so each storey is modelled as one shear spring.")))
        _write_storey_springs(sheet, structure, stiffness)
        text = say("Stiffness matrix, assembled from the storey stiffnesses.")
        source = "stiffness.diagonal"
    elif model.flexibility is not None:
        text = say("Flexibility matrix as given: the displacement of each floor under a unit force on each floor.")
        uses = (input_ref("structure", "flexibility"),)
        sheet.add(Array("flexibility", text, "a", model.flexibility, labels, labels, units="m/kN", uses=uses))
        text = say("Stiffness matrix: the inverse of the flexibility matrix.")
        source = "flexibility"
    else:
        text = say("Stiffness matrix as given.")
        source = input_ref("structure")
    sheet.add(Array("stiffness", text, "K", stiffness, labels, labels, units="kN/m", uses=(source,)))


def _write_storey_springs(sheet: Sheet, structure: Shear, stiffness: Matrix) -> None:
    """Write the diagonal of K from the storeys' springs: K_jj = k_j + k_j+1."""
    storeys = len(stiffness)
    k = var("k_{j}", structure.stiffness, input_ref("structure", "stiffness", "{j}"), "j")
    sums = [k.at(j=j) + k.at(j=j + 1) for j in range(storeys - 1)]
    sums.append(k.at(j=storeys - 1))  # the roof has no spring above it
    diagonal = sheet.step(
        "stiffness.diagonal",
        say("Diagonal term for floor {j}: the sum of the storey stiffnesses below and above the floor."),
        "K_{j},{j}",
        stack(sums, "j"),
        "kN/m",
        shown=range(storeys if storeys <= FEW else 1),
        agrees=np.diag(stiffness),
    )
    columns = [storey_column(storeys), column(k, "kN/m"), column(diagonal, "kN/m")]
    sheet.table("springs", say("Storey stiffnesses"), *columns)
