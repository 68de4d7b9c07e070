"""Lean meshes, for plans that are crowded with walls: quadrilaterals of the full size, and triangles between them.

The other meshes spread a short edge: over the whole grid, or to every floor along its wall. Here the lines of the plan
are divided once, and a floor then adds points only between its lines. Lengths are in m. A patch is a column's section.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix
from quakecalc.structure.geometry.meshing.features import EdgeLimits, FloorFeatures, containing
from quakecalc.structure.geometry.meshing.patches import with_patches
from quakecalc.structure.geometry.meshing.plans import FloorMesh
from quakecalc.structure.geometry.meshing.quadrilaterals import laplacian_smoothing, merge_triangles
from quakecalc.structure.geometry.meshing.refinement import well_spaced
from quakecalc.structure.geometry.meshing.skeleton import MeshSkeleton
from quakecalc.structure.geometry.meshing.triangles import NUDGE, edge_keys, edges_of_keys, nudged, triangulate
from quakecalc.structure.geometry.plan.segments import left_of, norm, spans_of, unit

# Choices; see the package's docstring.
_NARROW_STRIP = 0.173  # element sizes: an edge this near a corner is cut opposite it, which keeps angles under 142°
_LATTICE_SPACING = 0.853  # element sizes between the first inner points; smoothing has the rest to move them in
_MIDPOINT_SPACING = 0.57  # lengths of an edge, between the midpoints that are added in one round
_TIP_RADIUS = 0.27  # element sizes from a wall's free end to the points round it
_TIP_ANGLES = np.radians([-61.0, 61.0])  # of those points, from straight ahead
_TIP_CLEARANCE = 0.71  # of that radius: a point nearer to a line or to another point is left out
_MAX_ROUNDS = 40


def lean_meshes(
    floors: Sequence[FloorFeatures], basis: Matrix, limits: EdgeLimits, axes: Matrix, stations: Matrix
) -> list[FloorMesh]:
    """Return the meshes of floors that share walls. The arguments are those of `irregular.irregular_meshes`."""
    floors, patches = with_patches(floors, axes, stations)
    skeleton = MeshSkeleton(floors, basis, limits)
    skeleton.cut_opposite_corners(_NARROW_STRIP * limits.size)
    skeleton.divide_long_edges(elements_per_edge=1)
    meshes = []
    for number, floor in enumerate(floors):
        skeleton.sort_points(number)
        fixed_count = len(skeleton.nodes[number])
        _add_points_round_wall_ends(skeleton, number, floor.plan.slabs, _TIP_RADIUS * limits.size)
        skeleton.add_lattice(number, floor.plan.slabs, _LATTICE_SPACING * limits.size)
        cells = _refined_cells(skeleton, number, floor.plan.slabs, limits.size)
        points = skeleton.of_floor(number).points
        is_fixed = np.arange(len(points)) < fixed_count
        points = laplacian_smoothing(points, cells, is_fixed, limits.size)
        meshes.append(floor.mesh(skeleton.in_plan(points), cells, patches[number]))
    return meshes


def _add_points_round_wall_ends(
    skeleton: MeshSkeleton, floor: int, slabs: Sequence[shapely.Polygon], radius: float
) -> None:
    """Give a floor points round each free end of a wall. A slab bends sharply there, and large elements cannot."""
    points, edges, edge_numbers = skeleton.of_floor(floor)
    walls = edges[skeleton.is_wall[edge_numbers]]
    towards_ends = np.vstack([walls, walls[:, ::-1]])
    is_free_end = np.bincount(walls.ravel(), minlength=len(points))[towards_ends[:, 1]] == 1
    last_pieces = towards_ends[is_free_end]
    if not len(last_pieces):
        return
    last_pieces = points[last_pieces[np.argsort(last_pieces[:, 1])]]
    ahead = unit(spans_of(last_pieces))[:, None]
    offsets = np.cos(_TIP_ANGLES)[:, None] * ahead + np.sin(_TIP_ANGLES)[:, None] * left_of(ahead)
    wanted = (last_pieces[:, 1:] + radius * offsets).reshape(-1, 2)
    wanted = well_spaced(wanted, np.full(len(wanted), radius), _TIP_CLEARANCE)
    skeleton.add_where_clear(floor, slabs, wanted, _TIP_CLEARANCE * radius)


def _refined_cells(skeleton: MeshSkeleton, floor: int, slabs: Sequence[shapely.Polygon], size: float) -> Indices:
    """Add the midpoints of long edges to one floor until none is over `size`, and return its cells [cell, 4]."""
    longest = size - 10 * NUDGE
    for _ in range(_MAX_ROUNDS):
        points, constrained, _ = skeleton.of_floor(floor)
        moved = nudged(points)
        triangles = triangulate(moved, constrained)
        centres = skeleton.in_plan(points[triangles].mean(axis=1))
        in_slab = containing(slabs, centres) >= 0
        quads, left_over = merge_triangles(moved, triangles[in_slab], constrained, longest)
        cells = np.vstack([quads, _as_quads(moved, left_over)])

        edges = moved[_free_edges(cells, constrained)]
        lengths = norm(spans_of(edges))
        is_long = lengths > longest
        if not is_long.any():
            return cells
        midpoints = edges[is_long].mean(axis=1)
        skeleton.add_inner_points(floor, well_spaced(midpoints, lengths[is_long], _MIDPOINT_SPACING))
    raise ArithmeticError("the meshing of a floor does not converge")


def _as_quads(points: Matrix, triangles: Indices) -> Indices:
    """Return triangles as quadrilaterals [cell, 4] with the sharpest corner last, and twice."""
    corners = points[triangles]
    opposite_sides = norm(np.roll(corners, -1, axis=1) - np.roll(corners, 1, axis=1))
    sharpest = opposite_sides.argmin(axis=1)
    order = (sharpest[:, None] + np.array([1, 2, 0, 0])) % 3
    return np.take_along_axis(triangles, order, axis=1)


def _free_edges(cells: Indices, constrained: Indices) -> Indices:
    """Return the edges [edge, 2] of the cells that are on no line of the plan, each once."""
    edges = np.stack([cells, np.roll(cells, -1, axis=1)], axis=-1)
    keys = np.setdiff1d(edge_keys(edges), edge_keys(constrained))
    return np.column_stack(edges_of_keys(keys))
