"""What the nodes of a meshed slab take of a unit load on a point, a straight line or an area. Lengths are in m.

The load on each element goes to its corners by the bilinear shape functions at the load's centroid. So the force and
its place are exact, however the load lies across the mesh.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.geometry.floors.tributary import polygons_in
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.geometry.shells.slab_mesh import SlabMesh
from quakecalc.structure.loads.plan_regions import PlanRegions

_CORNERS = np.array([(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)])  # of an element, in its natural coordinates
_NEWTON_STEPS = 6  # a parallelogram needs one


@dataclass(frozen=True, eq=False)
class MeshShares:
    """A unit load, divided into parts that each lie on one element."""

    elements: Indices  # [part]
    shapes: np.ndarray  # [part]: a point, a line or a polygon
    portions: Vector  # [part]: 1, or less for a point or a line on a border, which the elements there share
    nodes: Indices  # [part, 4]: the element's corners
    amounts: Matrix  # [part, 4]: the area in m², the length in m or the share of a point that each corner takes


def mesh_shares(slab_mesh: SlabMesh, entry: int, shape: shapely.Geometry) -> MeshShares:
    """Divide a unit load on a shape among the elements of the slab with this entry in `structure.slabs`."""
    corners = slab_mesh.plan.points[slab_mesh.plan.quads]  # [element, 4, xy]
    low, high = np.reshape(shape.bounds, (2, 2))
    is_near = (corners.max(axis=1) >= low - 2 * NEAR).all(axis=1) & (corners.min(axis=1) <= high + 2 * NEAR).all(axis=1)
    candidates = np.flatnonzero(is_near & (element_entries(slab_mesh) == entry))
    polygons = shapely.polygons(corners[candidates])

    if shape.area:
        shapes, chosen = polygons_in(shapely.intersection(polygons, shape))
        portions = np.ones(len(shapes))
        # The mesh may differ from the slab's outline by round-off, and the load must not.
        extents = shapely.area(shapes) * shape.area / shapely.area(shapes).sum()
    else:
        pieces = PlanRegions(polygons).pieces(shape)
        counts = np.array([len(piece.regions) for piece in pieces])
        chosen = np.concatenate([piece.regions for piece in pieces])
        shapes = np.repeat(np.array([piece.shape for piece in pieces], object), counts)
        portions = np.repeat(1 / counts, counts)
        extents = np.repeat([piece.extent for piece in pieces], counts)

    elements = candidates[chosen]
    centroids = shapely.get_coordinates(shapely.centroid(shapes))
    amounts = _corner_weights(corners[elements] - centroids[:, None]) * (extents * portions)[:, None]
    return MeshShares(
        elements=elements, shapes=shapes, portions=portions, nodes=slab_mesh.quads[elements], amounts=amounts
    )


def element_entries(slab_mesh: SlabMesh) -> Indices:
    """Return for each element its slab's entry in `structure.slabs`."""
    return np.array([slab.entry for slab in slab_mesh.slabs])[slab_mesh.plan.slab]


def _corner_weights(corners: Matrix) -> Matrix:
    """Return the shape functions [element, 4] at the origin, from each element's `corners` [element, 4, xy]."""
    natural = np.zeros((len(corners), 1, 2))
    for _ in range(_NEWTON_STEPS):
        factors = (1 + natural * _CORNERS) / 2  # [element, corner, ξ or η]
        miss = factors.prod(axis=2)[:, None] @ corners
        slopes = _CORNERS / 2 * factors[..., ::-1]
        jacobians = slopes.transpose(0, 2, 1) @ corners
        natural = (natural - miss @ np.linalg.pinv(jacobians)).clip(-1, 1)
    weights = ((1 + natural * _CORNERS) / 2).prod(axis=2)

    # A load may be just outside the slab's edge. The smallest change of the weights then puts it back in its place.
    miss = weights[:, None] @ corners
    from_middle = corners - corners.mean(axis=1, keepdims=True)
    return weights - (miss @ np.linalg.pinv(from_middle))[:, 0]
