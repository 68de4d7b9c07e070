"""Models with one sway DOF per floor and no members: a shear building, or a stiffness matrix that is typed in."""

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.elements.numbering import UX
from quakecalc.structure.system.reduced_system import System, SystemDofs
from quakecalc.structure.system.response import ResponseLayout
from quakecalc.structure.system.rows.storey_rows import StoreyGeometry
from quakecalc.structure.system.storey_system import make_system


def stick_system(stiffness: Matrix, masses: Vector, heights: Vector) -> System:
    """Return the system of a model with one sway per floor. Its one support takes the base shear and moment.

    Args:
        stiffness: [storey, storey], in kN/m.
        masses: [storey], in t.
        heights: [storey], in m.
    """
    count = len(masses)
    storeys = np.arange(count)
    levels = np.append(0.0, np.cumsum(heights))
    in_plan = np.zeros((count, 2))
    dofs = SystemDofs(
        labels=[f"ux{storey + 1}" for storey in range(count)],
        component=np.full(count, UX),
        xyz=np.column_stack([in_plan, levels[1:]]),
        mass=masses,
        is_idle_rotation=np.zeros(count, bool),
        diaphragm=storeys,
        of_rigid_plate=np.ones(count, bool),
        is_interior=np.zeros(count, bool),
    )
    geometry = StoreyGeometry(levels=levels, centres=in_plan, diaphragm_storeys=storeys, diaphragm_sizes=in_plan)
    layout = ResponseLayout(spatial=False, storeys=count, supports=["base"], floor_node_count=count)
    reaction_Fx = -stiffness.sum(axis=0)
    reaction_Fz = np.zeros(count)
    reaction_My = -levels[1:] @ stiffness
    node_ux = np.eye(count)
    rows = sparse.csr_array(np.vstack([reaction_Fx, reaction_Fz, reaction_My, node_ux]))
    return make_system(dofs, stiffness, geometry, layout, rows, expansion=np.eye(count))


def shear_matrix(storey_stiffness: Vector) -> Matrix:
    """Return K [storey, storey] of a shear building, from each storey's shear per unit drift. Both are in kN/m."""
    count = len(storey_stiffness)
    to_drifts = np.eye(count) - np.eye(count, k=-1)
    return to_drifts.T @ (storey_stiffness[:, None] * to_drifts)
