"""Plates at their real thickness: the common shape of shell walls, slabs and rigid floors. Lengths are in m."""

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.live.scene.solids import NO_LINES, UP, SceneElement, Solids, triangles

THINNEST = 0.05  # m: nothing is drawn thinner

_ON_OUTLINE = 0.03  # m from an outline, within which a node counts as on it
_SMALLEST_CORNER = 0.1  # rad, about; a smaller change in the direction of a plate's rim is drawn without an edge


def meshed_plate(element: SceneElement, nodes: Matrix, quads: Indices, thickness: Vector) -> Solids:
    """Return a plate that shows its finite element mesh.

    Args:
        element: What the plate stands for.
        nodes: All nodes of the model, [node, xyz].
        quads: The plate's finite elements, [quad, 4] nodes.
        thickness: The vector from one face to the other.
    """
    used_nodes, cells = np.unique(quads, return_inverse=True)
    return _plate(element, nodes[used_nodes], used_nodes, cells.reshape(-1, 4), thickness, with_mesh=True)


def carried_plate(element: SceneElement, xyz: Matrix, carriers: Indices, cells: Indices, thickness: Vector) -> Solids:
    """Return a meshed plate whose points `xyz` are no nodes of the scene. Each moves with its node in `carriers`."""
    return _plate(element, xyz, carriers, cells, thickness, with_mesh=True)


def outlined_plate(
    element: SceneElement, shape: shapely.Geometry, thickness: float, nodes: Matrix, floor_nodes: Indices
) -> Solids:
    """Return a floor that has no mesh. Each corner of `shape` moves with the nearest of `floor_nodes`."""
    triangulation = shapely.constrained_delaunay_triangles(shape)
    # Shapely closes each triangle with a fourth point.
    corners = shapely.get_coordinates(triangulation).reshape(-1, 4, 2)[:, :3]
    points, cells = np.unique(corners.reshape(-1, 2), axis=0, return_inverse=True)
    tree = shapely.STRtree(shapely.points(nodes[floor_nodes, :2]))
    nearest_nodes = floor_nodes[tree.nearest(shapely.points(points))]
    xyz = np.column_stack([points, nodes[nearest_nodes, 2]])
    return _plate(element, xyz, nearest_nodes, cells.reshape(-1, 3), thickness * UP, with_mesh=False)


def nodes_within(shape: shapely.Geometry, nodes: Matrix, candidates: Indices) -> Indices:
    """Return the candidates that lie within or on the shape in plan, or all of them if none does."""
    is_within = shapely.dwithin(shape, shapely.points(nodes[candidates, :2]), _ON_OUTLINE)
    if not is_within.any():
        return candidates
    return candidates[is_within]


def quads_within(shape: shapely.Geometry, nodes: Matrix, quads: Indices) -> Indices:
    """Return the finite elements, [quad, 4], whose centres lie within the shape in plan."""
    x, y = nodes[quads, :2].mean(axis=1).T
    return quads[shapely.contains_xy(shape, x, y)]


def _plate(
    element: SceneElement, xyz: Matrix, carrier: Indices, cells: Indices, thickness: Vector, with_mesh: bool
) -> Solids:
    """Thicken a surface of triangles or quadrilaterals. Point i gives vertex i on one face, and i + count opposite."""
    count = len(xyz)
    rim, inner_lines = _rim_and_inner_lines(cells, count)
    corners = _rim_corners(xyz, rim)
    face = triangles(cells)
    rim_faces = triangles(np.hstack([rim, rim[:, ::-1] + count]))
    corner_edges = np.column_stack([corners, corners + count])
    return Solids(
        elements=[element],
        xyz=np.vstack([xyz - thickness / 2, xyz + thickness / 2]),
        owner=np.zeros(2 * count, int),
        carrier=np.tile(carrier, 2),
        faces=np.vstack([face, face + count, rim_faces]),
        edges=np.vstack([rim, rim + count, corner_edges]),
        mesh=np.vstack([inner_lines, inner_lines + count]) if with_mesh else NO_LINES,
        turns_about_z_only=True,
    )


def _rim_and_inner_lines(cells: Indices, point_count: int) -> tuple[Indices, Indices]:
    """Return the sides that belong to one cell only, and those that cells share. Each is [line, 2] points."""
    next_points = np.roll(cells, -1, axis=1)
    sides = np.sort(np.stack([cells, next_points], axis=-1).reshape(-1, 2))
    # One number for each side is quicker to count than a pair.
    codes, uses = np.unique(sides[:, 0] * point_count + sides[:, 1], return_counts=True)
    lines = np.column_stack(np.divmod(codes, point_count))
    return lines[uses == 1], lines[uses > 1]


def _rim_corners(xyz: Matrix, rim: Indices) -> Indices:
    """Return the points at which the rim changes direction."""
    direction = xyz[rim[:, 1]] - xyz[rim[:, 0]]
    direction /= np.linalg.norm(direction, axis=1, keepdims=True).clip(min=1e-12)
    # The two unit vectors that leave a point cancel where the rim is straight.
    kink = np.zeros((len(xyz), 3))
    np.add.at(kink, rim, np.stack([direction, -direction], axis=1))
    return np.flatnonzero(np.linalg.norm(kink, axis=1) > _SMALLEST_CORNER)
