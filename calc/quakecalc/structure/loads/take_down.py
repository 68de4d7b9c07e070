"""The gravity loads summed by storey and by diaphragm, from areas and lengths alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.geometry.diaphragms import Holding
from quakecalc.structure.geometry.draft import SlabPiece
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.loads.masses import Lumps
from quakecalc.structure.loads.placing import PERMANENT, Gravity


@dataclass(frozen=True, eq=False)
class TakeDown:
    """Each is [the base and then the storeys, (G, Q, ψ2 Q, ψE Q)], lumped as the masses are."""

    slabs: Matrix
    members: Matrix
    nodes: Matrix
    self_weight: Matrix  # of members, walls and slabs
    diaphragms: Matrix  # everything, per diaphragm
    origin: Vector  # xyz, m: the lower corner of the box round the building
    moments: Matrix  # [(G, Q, ψ2 Q, ψE Q), about x or y], kNm: of all loads about the origin

    @property
    def total(self) -> Matrix:
        return self.slabs + self.members + self.nodes + self.self_weight


def take_down(mesh: Mesh, held: Holding, slabs: Sequence[SlabPiece], gravity: Gravity, lumps: Lumps) -> TakeDown:
    def summed(places: np.ndarray, loads: Matrix, count: int) -> Matrix:
        return np.column_stack([np.bincount(places, column, count) for column in loads.T]).astype(float)

    count, storey, permanent = len(mesh.frame.levels), mesh.frame.storey_of + 1, np.eye(4)[PERMANENT]
    floor, entry = (np.array([getattr(slab, name) for slab in slabs], int) for name in ("storey", "entry"))
    area = np.array([slab.shape.area for slab in slabs])
    loads, weights = gravity.slabs[entry] * area[:, None], np.outer(gravity.slab_weight[entry] * area, permanent)
    at_nodes = np.outer(lumps.weight, permanent)
    diaphragms = summed(held.diaphragm_of + 1, lumps.members + lumps.nodes + at_nodes, len(held.diaphragms) + 1)[1:]
    diaphragms += [(loads + weights)[list(region.slabs)].sum(axis=0) for region in held.diaphragms]
    origin = mesh.frame.xyz.min(axis=0)
    return TakeDown(
        slabs=summed(floor, loads, count),
        members=summed(storey, lumps.members, count),
        nodes=summed(storey, lumps.nodes, count),
        self_weight=summed(floor, weights, count) + summed(storey, at_nodes, count),
        diaphragms=diaphragms,
        origin=origin,
        moments=_load_moments(mesh, slabs, gravity, lumps, origin[:2]),
    )


def _load_moments(mesh: Mesh, slabs: Sequence[SlabPiece], gravity: Gravity, lumps: Lumps, origin: Vector) -> Matrix:
    """Return the moments of all loads about a point in plan, [(G, Q, ψ2 Q, ψE Q), about x or y] in kNm.

    Each load acts at its own centroid. Nothing here knows how it reaches the supports, so the sum can check that.
    """
    permanent_only = np.eye(4)[PERMANENT]
    # Half of an even load at each end of a member has the same resultant as the load.
    at_nodes = lumps.members + lumps.nodes + np.outer(lumps.member_weight, permanent_only)
    first_moments = at_nodes.T @ (mesh.frame.xyz[:, :2] - origin)
    for slab in slabs:
        pressure = gravity.slabs[slab.entry] + gravity.slab_weight[slab.entry] * permanent_only
        centroid = shapely.get_coordinates(slab.shape.centroid)[0]
        first_moments += np.outer(pressure * slab.shape.area, centroid - origin)
    for wall in mesh.walls:
        weights = gravity.wall_weight[wall.panel.entry] * wall.sizes.prod(axis=1)
        centroids = mesh.frame.xyz[wall.quads, :2].mean(axis=1)
        first_moments[PERMANENT] += weights @ (centroids - origin)
    # The loads act downwards.
    return np.column_stack([-first_moments[:, 1], first_moments[:, 0]])
