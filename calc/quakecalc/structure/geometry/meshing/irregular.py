"""Meshes for any plan: triangles at twice the size, refined on all floors in step, then made into quadrilaterals.

Lengths are in m. A patch is a column's section.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix
from quakecalc.structure.geometry.meshing.features import EdgeLimits, FloorFeatures, containing
from quakecalc.structure.geometry.meshing.patches import with_patches
from quakecalc.structure.geometry.meshing.plans import FloorMesh
from quakecalc.structure.geometry.meshing.quadrilaterals import laplacian_smoothing, merge_triangles, split_into_quads
from quakecalc.structure.geometry.meshing.refinement import refine
from quakecalc.structure.geometry.meshing.skeleton import MeshSkeleton
from quakecalc.structure.geometry.meshing.triangles import NUDGE, nudged, triangulate

# Choices; see the package's docstring.
_NARROW_STRIP = 0.53  # element sizes: an edge this near a corner is cut opposite it
_LATTICE_SPACING = 1.93  # element sizes between the first inner points: just under the triangles' longest edge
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
    floors, patches = with_patches(floors, axes, stations)
    skeleton = MeshSkeleton(floors, basis, limits)
    skeleton.cut_opposite_corners(_NARROW_STRIP * limits.size)
    skeleton.divide_long_edges(elements_per_edge=2)  # each is halved when the triangles become quadrilaterals
    for number, floor in enumerate(floors):
        skeleton.add_lattice(number, floor.plan.slabs, _LATTICE_SPACING * limits.size)

    longest = 2 * limits.size - 10 * NUDGE
    meshes = []
    for number, triangles in enumerate(_refined_triangles(skeleton, floors, patches, longest)):
        floor = floors[number]
        points, constrained, _ = skeleton.of_floor(number)
        cells = merge_triangles(nudged(points), triangles, constrained, longest)
        nodes, quads, is_fixed = split_into_quads(points, cells, constrained)
        is_fixed[: len(floor.points)] = True  # the plan's own points come first
        nodes = laplacian_smoothing(nodes, quads, is_fixed, limits.size)
        meshes.append(floor.mesh(skeleton.in_plan(nodes), quads, patches[number]))
    return meshes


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
            moved = nudged(points)
            triangles = triangulate(moved, constrained)
            centres = skeleton.in_plan(points[triangles].mean(axis=1))
            in_slab = containing(floor.plan.slabs, centres) >= 0
            in_patch = containing(patches[number], centres[in_slab]) >= 0
            shape_matters = ~in_patch & (round_number < _SHAPING_ROUNDS)

            refinement = refine(moved, triangles[in_slab], constrained, shape_matters, longest)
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
