"""Rows for the resultant forces of groups of walls, such as cores, in kN and kNm and in global axes."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix
from quakecalc.structure.elements.numbering import COMPONENTS, END, NODE_DOFS, START, end_force_row
from quakecalc.structure.elements.sparse_matrices import scatter_blocks
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.system.assembling.assembly import Assembly
from quakecalc.structure.system.assembling.wall_forces import resultant_matrices
from quakecalc.structure.system.response import NamedRows, ResponseLayout

WallGroups = Mapping[str, Sequence[tuple[int, float]]]  # by the group's name: each wall's member and gross area in m²


class GroupCentres(NamedTuple):
    """The walls of one group, each with the centroid of the group's gross section in its storey."""

    members: Indices  # [wall]
    storeys: Indices  # [wall], from 0
    centroids: Matrix  # [wall, xy], in m


def group_centres(frame: FrameGeometry, walls: Sequence[tuple[int, float]]) -> GroupCentres:
    """Return the centroids of a group, from the member and the gross area in m² of each of its walls."""
    members = np.array([member for member, _ in walls])
    areas = np.array([area for _, area in walls])
    storeys = frame.storey_of[frame.ends[members, END]]
    x, y = frame.axis_ends[members, START, :2].T
    first_moments = np.column_stack([np.bincount(storeys, areas * x), np.bincount(storeys, areas * y)])
    storey_areas = np.bincount(storeys, areas)
    centroids = first_moments[storeys] / storey_areas[storeys, None]
    return GroupCentres(members=members, storeys=storeys, centroids=centroids)


def wall_group_rows(frame: FrameGeometry, assembly: Assembly, groups: WallGroups, layout: ResponseLayout) -> NamedRows:
    """Return the rows [group and then storey, state] for the forces at each storey's foot, about the centroid."""
    if not groups:
        return {}
    sections = len(groups) * layout.storeys
    # From the members' end forces to the resultants: first one component for all sections, then the next.
    to_resultants = sparse.csr_array((NODE_DOFS * sections, assembly.node_forces.shape[0]))
    for number, walls in enumerate(groups.values()):
        centres = group_centres(frame, walls)
        in_plan = frame.xyz[frame.ends[centres.members, START], :2] - centres.centroids
        lever_arms = np.pad(in_plan, ((0, 0), (0, 1)))
        section = number * layout.storeys + centres.storeys
        rows = sections * COMPONENTS + section[:, None]
        columns = end_force_row(centres.members[:, None], START, COMPONENTS)
        to_resultants += scatter_blocks(resultant_matrices(lever_arms), rows, columns, to_resultants.shape)
    resultants = to_resultants @ assembly.node_forces
    return {
        f"group_{name}": resultants[component * sections : (component + 1) * sections]
        for name, component in layout.group_forces.items()
    }
