"""The gravity loads summed by storey and by diaphragm, and their moments, from areas and lengths alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.geometry.drawing.draft import SlabPiece
from quakecalc.structure.geometry.floors.diaphragms import DiaphragmMembership
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.loads.local_loads import PERMANENT, PERMANENT_ONLY, centres_of, sizes_of
from quakecalc.structure.loads.lumping import LumpedLoads
from quakecalc.structure.loads.placing import GravityLoads


@dataclass(frozen=True, eq=False)
class TakeDown:
    """The sums of the loads, lumped as the masses are. Each has the four values G, Q, ψ2 Q and ψE Q."""

    # Each is [the base and then the storeys, 4], in kN.
    slabs: Matrix
    members: Matrix
    nodes: Matrix
    self_weight: Matrix  # of members, walls and slabs
    local: Mapping[str, Matrix]  # the local loads by their source, except that those on members are in `members`

    diaphragms: Matrix  # [diaphragm, 4], kN: all of the above
    origin: Vector  # xyz, m: the lower corner of the box round the building
    moments: Matrix  # [4, about x or y], kNm: of all loads about the origin

    @property
    def total(self) -> Matrix:
        """All loads, [the base and then the storeys, 4] in kN."""
        return sum(self.local.values(), self.slabs + self.members + self.nodes + self.self_weight)


def take_down(
    frame: FrameGeometry,
    mesh: Mesh,
    membership: DiaphragmMembership,
    slabs: Sequence[SlabPiece],
    gravity: GravityLoads,
    lumps: LumpedLoads,
) -> TakeDown:
    """Sum the loads, without using the way in which they reach the supports.

    Args:
        frame: The members.
        mesh: The nodes, and the walls.
        membership: The diaphragms and their nodes.
        slabs: One for each floor of each slab.
        gravity: For the loads on slabs and walls, in kN/m², and for the local loads.
        lumps: The local loads, the loads on members and nodes and the walls' weights, in kN.
    """
    level_count = len(mesh.frame.levels)
    level_of_node = mesh.frame.storey_of + 1
    level_of_slab = np.array([slab.storey for slab in slabs], int)
    entries = np.array([slab.entry for slab in slabs], int)
    areas = np.array([slab.shape.area for slab in slabs])
    slab_loads = gravity.slabs[entries] * areas[:, None]
    slab_weights = np.outer(gravity.slab_weight[entries] * areas, PERMANENT_ONLY)
    node_weights = np.outer(lumps.weight, PERMANENT_ONLY)

    # The first sum is of the nodes that are in no diaphragm.
    at_nodes = lumps.members + lumps.nodes + node_weights
    diaphragms = _summed(membership.diaphragm_of + 1, at_nodes, len(membership.diaphragms) + 1)[1:]
    on_slabs = slab_loads + slab_weights
    diaphragms += [on_slabs[list(region.slabs)].sum(axis=0) for region in membership.diaphragms]

    local = {}
    for source, local_lumps in lumps.local.items():
        # A load on a rigid plate counts as one at any node of that plate would.
        nodes = np.concatenate([np.arange(len(level_of_node)), _node_of_each_plate(membership)[local_lumps.plate]])
        sizes = np.vstack([local_lumps.at_nodes, sizes_of(local_lumps.on_plates)])
        local[source] = _summed(level_of_node[nodes], sizes, level_count)
        diaphragms += _summed(membership.diaphragm_of[nodes] + 1, sizes, len(membership.diaphragms) + 1)[1:]
    members = _summed(level_of_node, lumps.members, level_count) + local.pop("members", 0.0)

    self_weight = _summed(level_of_slab, slab_weights, level_count) + _summed(level_of_node, node_weights, level_count)
    origin = mesh.frame.xyz.min(axis=0)
    return TakeDown(
        slabs=_summed(level_of_slab, slab_loads, level_count),
        members=members,
        nodes=_summed(level_of_node, lumps.nodes, level_count),
        self_weight=self_weight,
        local=local,
        diaphragms=diaphragms,
        origin=origin,
        moments=_load_moments(frame, mesh, slabs, gravity, lumps, origin[:2]),
    )


def _node_of_each_plate(membership: DiaphragmMembership) -> Indices:
    return np.array([np.argmax(membership.plate_of == plate) for plate in range(len(membership.plates))], int)


def _summed(group_of: Indices, loads: Matrix, group_count: int) -> Matrix:
    """Return the sum of the rows of `loads` in each group, [group, 4]."""
    return np.column_stack([np.bincount(group_of, values, group_count) for values in loads.T]).astype(float)


def _load_moments(
    frame: FrameGeometry,
    mesh: Mesh,
    slabs: Sequence[SlabPiece],
    gravity: GravityLoads,
    lumps: LumpedLoads,
    origin: Vector,
) -> Matrix:
    """Return the moments of all loads about a point in plan, [(G, Q, ψ2 Q, ψE Q), about x or y] in kNm.

    Each load acts at its own centroid. Nothing here knows how it reaches the supports, so the sum can check that.
    """
    # Half of an even load at each end of a member has the same resultant as the load.
    at_nodes = lumps.members + lumps.nodes + np.outer(lumps.member_weight, PERMANENT_ONLY)
    if "stairs" in lumps.local:  # their mass points have the same centroid as their loads
        at_nodes += lumps.local["stairs"].at_nodes
    first_moments = at_nodes.T @ (mesh.frame.xyz[:, :2] - origin)
    resultants = gravity.carried.resultants(frame)
    first_moments += sizes_of(resultants).T @ (centres_of(resultants) - origin)
    for slab in slabs:
        pressure = gravity.slabs[slab.entry] + gravity.slab_weight[slab.entry] * PERMANENT_ONLY
        centroid = shapely.get_coordinates(slab.shape.centroid)[0]
        first_moments += np.outer(pressure * slab.shape.area, centroid - origin)
    for wall in mesh.walls:
        weights = gravity.wall_weight[wall.panel.entry] * wall.sizes.prod(axis=1)
        centroids = mesh.frame.xyz[wall.quads, :2].mean(axis=1)
        first_moments[PERMANENT] += weights @ (centroids - origin)
    # The loads act downwards.
    return np.column_stack([-first_moments[:, 1], first_moments[:, 0]])
