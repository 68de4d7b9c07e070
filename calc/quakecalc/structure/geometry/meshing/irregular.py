"""Meshes for any plan: triangles at twice the size, refined on all floors in step, then made into quadrilaterals.

Lengths are in m. A patch is a column's section.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix
from quakecalc.structure.geometry.meshing.features import (
    EdgeLimits,
    FloorFeatures,
    containing,
    floor_features,
    open_rings,
    points_on_segments,
)
from quakecalc.structure.geometry.meshing.plans import FloorMesh
from quakecalc.structure.geometry.meshing.quadrilaterals import laplacian_smoothing, merge_triangles, split_into_quads
from quakecalc.structure.geometry.meshing.refinement import refine
from quakecalc.structure.geometry.meshing.skeleton import MeshSkeleton
from quakecalc.structure.geometry.meshing.triangles import triangulate
from quakecalc.structure.geometry.plan.joining import join

# The tolerance for joining a patch to what is near it, in widths of the narrowest patch. `join` moves a corner by up
# to 1.5 tolerances, so this keeps within the fifth of a width that `FloorPlan` allows.
_PATCH_TOLERANCE = 0.131

# Choices; see the package's docstring.
_NUDGE = 2e-8  # m: it settles ties, such as a square's diagonal, the same way however the plan is turned
_NARROW_STRIP = 0.53  # element sizes: an edge this near a corner is cut opposite it
_LATTICE_SPACING = 1.93  # element sizes between the first inner points: just under the triangles' longest edge
_LATTICE_CLEARANCE = 0.47  # spacings: a lattice point nearer than this to a line or a point is left out
_SHAPING_ROUNDS = 16  # after these, triangles are refined only for their size, so that refinement ends
_MAX_ROUNDS = 60


def irregular_meshes(
    floors: Sequence[FloorFeatures], basis: Matrix, limits: EdgeLimits, axes: Matrix, stations: Matrix
) -> list[FloorMesh]:
    """Return the meshes of floors that share walls.

    Args:
        floors: what each mesh must follow, without the patches.
        basis: rows of the plan's two main directions.
        limits: the longest edges.
        axes: [wall, end, xy], of all the building's walls.
        stations: [point, xy]: the points on those axes that must be nodes.
    """
    floors, patches = _with_patches(floors, axes, stations)
    skeleton = MeshSkeleton(floors, basis, limits)
    skeleton.cut_opposite_corners(_NARROW_STRIP * limits.size)
    skeleton.divide_long_edges()
    for number, floor in enumerate(floors):
        skeleton.add_inner_points(number, _lattice(skeleton, number, floor, _LATTICE_SPACING * limits.size))

    longest = 2 * limits.size - 10 * _NUDGE
    meshes = []
    for number, triangles in enumerate(_refined_triangles(skeleton, floors, patches, longest)):
        floor = floors[number]
        points, constrained, _ = skeleton.of_floor(number)
        cells = merge_triangles(_nudged(points), triangles, constrained, longest)
        nodes, quads, is_fixed = split_into_quads(points, cells, constrained)
        is_fixed[: len(floor.points)] = True  # the plan's own points come first
        nodes = laplacian_smoothing(nodes, quads, is_fixed, limits.size)
        meshes.append(floor.mesh(skeleton.in_plan(nodes), quads, patches[number]))
    return meshes


def _with_patches(
    floors: Sequence[FloorFeatures], axes: Matrix, stations: Matrix
) -> tuple[list[FloorFeatures], list[list[shapely.Polygon]]]:
    """Return the floors with their patches' edges cut in as lines, and each floor's patches as they were cut in."""
    patches = []
    for floor in floors:  # in turn, so that a patch crosses a wall where the one below it does
        joined = _joined_patches(floor_features(floor.plan, axes, stations))
        patches.append(joined)
        points = floor_features(floor.plan, axes, stations, joined).points
        stations = np.concatenate([stations, points_on_segments(points, floor.walls)])
    features = [floor_features(floor.plan, axes, stations, own) for floor, own in zip(floors, patches, strict=True)]
    return features, patches


def _joined_patches(floor: FloorFeatures) -> list[shapely.Polygon]:
    """Return the patches, moved onto the lines and points that they nearly meet, so as to leave no slivers."""
    patches = list(floor.patches.values())
    if not patches:
        return []
    widths = shapely.minimum_clearance(shapely.oriented_envelope(patches))
    tolerance = _PATCH_TOLERANCE * float(widths.min())
    rings = join(floor.points, floor.segments, open_rings(patches), [True] * len(patches), tolerance)
    return [shapely.Polygon(ring) for ring in rings]


def _lattice(skeleton: MeshSkeleton, number: int, floor: FloorFeatures, spacing: float) -> Matrix:
    """Return a square lattice of points within the slabs, clear of the floor's lines and points."""
    points, constrained, _ = skeleton.of_floor(number)
    low = points.min(axis=0)
    high = points.max(axis=0)
    counts = ((high - low) / spacing).round().astype(int) + 1
    offsets = [spacing * (np.arange(count) - (count - 1) / 2) for count in counts]
    lattice = np.stack(np.meshgrid(*offsets), axis=-1).reshape(-1, 2) + (low + high) / 2
    lattice = lattice[containing(floor.plan.slabs, skeleton.in_plan(lattice)) >= 0]

    obstacles = np.concatenate([shapely.linestrings(points[constrained]), shapely.points(points)])
    tree = shapely.STRtree(shapely.points(lattice))
    _, too_near = tree.query(obstacles, "dwithin", _LATTICE_CLEARANCE * spacing)
    return np.delete(lattice, too_near, axis=0)


def _nudged(points: Matrix) -> Matrix:
    """Return the points moved by tiny amounts that depend only on their numbers."""
    return points + np.random.default_rng(0).uniform(-_NUDGE, _NUDGE, points.shape)


def _refined_triangles(
    skeleton: MeshSkeleton,
    floors: Sequence[FloorFeatures],
    patches: Sequence[Sequence[shapely.Polygon]],
    longest: float,
) -> list[Indices]:
    """Add points to the skeleton until no floor asks for another, and return each floor's triangles."""
    accepted: dict[int, Indices] = {}  # by floor, the last triangles that had no edge too long
    points_when_accepted: dict[int, int] = {}
    for round_number in range(_MAX_ROUNDS):
        edges_to_cut = []
        fractions = []
        for number, floor in enumerate(floors):
            if points_when_accepted.get(number) == len(skeleton.nodes[number]):
                continue
            points, constrained, edge_numbers = skeleton.of_floor(number)
            nudged = _nudged(points)
            triangles = triangulate(nudged, constrained)
            centres = skeleton.in_plan(points[triangles].mean(axis=1))
            in_slab = containing(floor.plan.slabs, centres) >= 0
            in_patch = containing(patches[number], centres[in_slab]) >= 0
            shape_matters = ~in_patch & (round_number < _SHAPING_ROUNDS)

            refinement = refine(nudged, triangles[in_slab], constrained, shape_matters, longest)
            if not refinement.has_long_edge:
                accepted[number] = triangles[in_slab]
                points_when_accepted[number] = len(points)
            skeleton.add_inner_points(number, refinement.inner_points)
            edges_to_cut.append(edge_numbers[refinement.edges_to_cut])
            fractions.append(refinement.fractions)
        if not edges_to_cut:
            return [accepted[number] for number in range(len(floors))]
        skeleton.cut(np.concatenate(edges_to_cut), np.concatenate(fractions))
    raise ArithmeticError("the meshing of a floor does not converge")
