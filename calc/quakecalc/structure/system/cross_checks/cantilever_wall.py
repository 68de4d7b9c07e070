"""One shell wall's own elements as a cantilever, to set beside the hand formula."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix
from quakecalc.structure.elements.numbering import COMPONENTS, IN_PLAN, NODE_DOFS, UX, dofs_of_nodes
from quakecalc.structure.elements.shell import shell_stiffness
from quakecalc.structure.elements.sparse_matrices import scatter_blocks
from quakecalc.structure.elements.surfaces import ShellSection
from quakecalc.structure.geometry.shells.wall_mesh import CORNERS, WallMesh
from quakecalc.structure.system.solving.condensation import SingularStiffness, factorised_solver


def cantilever_stiffness(storeys: Sequence[WallMesh], section: ShellSection) -> float:
    """Return the in-plane stiffness of a wall that is fixed at its foot, under a force spread along its top.

    Args:
        storeys: The wall's mesh in each storey, from the bottom.
        section: Its shell section.

    Returns:
        The stiffness in kN/m; NaN if the openings leave a part of the wall loose.
    """
    nodes, quads = np.unique(np.vstack([wall.quads for wall in storeys]), return_inverse=True)
    stiffness = _membrane_stiffness(storeys, section, quads.reshape(-1, 4), len(nodes))
    on_foot = np.isin(nodes, storeys[0].nodes[:, 0])
    # In the wall's own axes its plane is x-y, so it moves as a floor does in plan.
    free = np.flatnonzero(~on_foot[:, None] & np.isin(COMPONENTS, IN_PLAN))
    at_floor_level = np.isin(nodes, [wall.nodes[:, [0, -1]] for wall in storeys])
    forces = _forces_along_top(storeys[-1], nodes)
    unit_load = forces.ravel()[free] / forces.sum()
    try:
        solve = factorised_solver(stiffness[free][:, free], ~at_floor_level[free // NODE_DOFS])
    except SingularStiffness:
        return np.nan
    mean_deflection = unit_load @ solve(unit_load)
    return float(1 / mean_deflection)


def _membrane_stiffness(
    storeys: Sequence[WallMesh], section: ShellSection, quads: Indices, node_count: int
) -> sparse.csr_array:
    """Return the wall's in-plane stiffness [6 per node, 6 per node], in its own axes."""
    all_sizes = np.vstack([wall.sizes for wall in storeys])
    sizes, size_of = np.unique(all_sizes.round(12), axis=0, return_inverse=True)
    membrane, plate, shear = section.rigidities()
    matrices = shell_stiffness(sizes[:, None] * CORNERS, membrane, np.zeros_like(plate), np.zeros_like(shear))
    dofs = dofs_of_nodes(quads)
    size = NODE_DOFS * node_count
    return scatter_blocks(matrices[size_of.ravel()], dofs, dofs, (size, size))


def _forces_along_top(wall: WallMesh, nodes: Indices) -> Matrix:
    """Return forces [node, 6] along the wall, in proportion to each top node's tributary length."""
    station, row = wall.cells.T
    top_row = len(wall.heights) - 2
    left_stations = station[row == top_row]
    widths = np.diff(wall.stations)[left_stations]
    forces = np.zeros((len(nodes), NODE_DOFS))
    for stations in (left_stations, left_stations + 1):
        forces[np.searchsorted(nodes, wall.nodes[stations, -1]), UX] += widths
    return forces
