"""One shell wall's own elements as a cantilever, to set beside the hand formula."""

from collections.abc import Sequence

import numpy as np

from quakecalc.structure.elements.shell import shell_stiffness
from quakecalc.structure.elements.sparse_matrices import dofs_of_nodes, scatter_blocks
from quakecalc.structure.elements.surfaces import Skin
from quakecalc.structure.geometry.shells.wall_mesh import CORNERS, WallMesh
from quakecalc.structure.system.condensation import Mechanism, solver


def top_stiffness(storeys: Sequence[WallMesh], skin: Skin) -> float:
    """Fixed at its foot, under a force spread along its top; NaN if its openings leave a part of it loose."""
    nodes, quads = np.unique(np.vstack([wall.quads for wall in storeys]), return_inverse=True)
    sizes, kind = np.unique(np.vstack([wall.sizes for wall in storeys]).round(12), axis=0, return_inverse=True)
    membrane, plate, shear = skin.rigidities()
    blocks = shell_stiffness(sizes[:, None] * CORNERS, membrane, 0 * plate, 0 * shear)[kind.ravel()]
    places = dofs_of_nodes(quads.reshape(-1, 4))
    stiffness = scatter_blocks(blocks, places, places, (6 * len(nodes),) * 2)
    top = storeys[-1]
    cells = top.cells[top.cells[:, 1] == len(top.heights) - 2, 0]
    forces = np.zeros((len(nodes), 6))
    for side in (cells, cells + 1):
        forces[np.searchsorted(nodes, top.nodes[side, -1]), 0] += np.diff(top.stations)[cells]
    free = np.flatnonzero(~np.isin(nodes, storeys[0].nodes[:, 0])[:, None] & np.isin(np.arange(6), (0, 1, 5)))
    inner = ~np.isin(nodes, [wall.nodes[:, [0, -1]] for wall in storeys])
    load = forces.ravel()[free] / forces.sum()
    try:
        return float(1 / (load @ solver(stiffness[free][:, free], inner[free // 6])(load)))
    except Mechanism:
        return np.nan
