"""Mesh the rafts as one plate, which is rigid within each column's section and along each wide column. In m."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.project.schema.foundations import Raft
from quakecalc.structure.geometry.foundations.feet import WallFoot
from quakecalc.structure.geometry.foundations.foundation import SprungFoundation, add_springs
from quakecalc.structure.geometry.foundations.outlines import raft_shapes, reach_of_rafts
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT, FrameGeometry
from quakecalc.structure.geometry.meshing import FloorMesh
from quakecalc.structure.geometry.plan.joining import join
from quakecalc.structure.geometry.plates.added_nodes import AddedNodes
from quakecalc.structure.geometry.plates.plate_mesh import distinct_corners, mesh_polygons, tributary_areas
from quakecalc.structure.geometry.plates.ties import ALL_DOFS, rigid_tie
from quakecalc.structure.geometry.shells.links import SectionSizes, column_patches

# A choice. A raft bends over several metres, so a large one may have larger elements than the walls on it.
USUAL_ELEMENT_COUNT = 3000


def add_rafts(
    added: AddedNodes,
    rafts: Sequence[Raft],
    frame: FrameGeometry,
    feet: Sequence[WallFoot],
    sizes: SectionSizes,
    size: float,
) -> list[SprungFoundation]:
    """Add the rafts' nodes with their springs, and return the rafts.

    Args:
        added: the mesh so far.
        rafts: the entries of `structure.rafts`.
        frame: the members.
        feet: of the walls at the base.
        sizes: b and h of each section by its name, in m. Without them the raft is joined to a column at one node.
        size: the longest edge of an element, in m, unless the rafts are large.
    """
    reach = reach_of_rafts(rafts)
    feet = [foot for foot in feet if reach.intersects(shapely.LineString(foot.axis))]
    columns = {
        node: patch for node, patch in _column_sections(frame, sizes).items() if reach.intersects(patch.centroid)
    }
    at_base = np.flatnonzero((frame.level_of == 0) & ~frame.follows_cut)
    points = np.vstack([frame.xyz[at_base, :2], *(foot.middle for foot in feet if foot.edges is None)])
    points = points[shapely.intersects_xy(reach, *points.T)]
    lines = np.reshape([foot.axis for foot in feet], (-1, 2, 2))

    polygons, entries = _joined_polygons(rafts, points, lines)
    size = max(size, math.sqrt(sum(polygon.area for polygon in polygons) / USUAL_ELEMENT_COUNT))
    plan = mesh_polygons(polygons, size, points, lines, list(columns.values()), lean=added.mesh.is_lean)
    nodes = added.add(np.insert(plan.points, 2, frame.levels[0], axis=1), ALL_DOFS)
    _tie_rigid_parts(added, plan, nodes, frame.xyz[list(columns), :2], feet)

    foundations = []
    for entry, raft in enumerate(rafts):
        own_points, cells = np.unique(plan.quads[entries[plan.slab] == entry], return_inverse=True)
        cells = cells.reshape(-1, 4)
        foundation = SprungFoundation(
            name=raft.name or f"R{entry + 1}",
            block="rafts",
            entry=entry,
            nodes=nodes[own_points],
            areas=tributary_areas(plan.points[own_points], cells),
            cells=cells,
            subgrade=raft.subgrade,
            horizontal=raft.horizontal or math.inf,
        )
        add_springs(added, foundation)
        foundations.append(foundation)
    return foundations


def _column_sections(frame: FrameGeometry, sizes: SectionSizes) -> dict[int, shapely.Polygon]:
    """Return, by node at the base, the outline in plan of the column that stands there."""
    if not sizes:
        return {}
    with_base_as_floor = replace(frame, levels=np.insert(frame.levels, 0, -np.inf))
    patches = column_patches(with_base_as_floor, sizes)
    return {node: patch for node, patch in patches.items() if frame.level_of[node] == 0}


def _joined_polygons(rafts: Sequence[Raft], points: Matrix, lines: Matrix) -> tuple[list[shapely.Polygon], Indices]:
    """Return the rafts' areas, with their edges moved onto what they nearly meet, and the entry of each area."""
    rings = [distinct_corners(ring) for raft in rafts for ring in (raft.outline, *raft.openings)]
    joined = iter(join(points, lines, rings, [True] * len(rings), NEAR))
    polygons: list[shapely.Polygon] = []
    entries = []
    for entry, (raft, as_typed) in enumerate(zip(rafts, raft_shapes(rafts), strict=True)):
        outline, *openings = (_enclosed(next(joined)) for _ in range(1 + len(raft.openings)))
        shape = outline.difference(shapely.union_all([*openings, *polygons]))
        parts = shapely.get_parts(as_typed if shape.is_empty else shape).tolist()
        polygons += parts
        entries += [entry] * len(parts)
    return polygons, np.array(entries)


def _enclosed(ring: Matrix) -> shapely.Geometry:
    if len(ring) < 3:
        return shapely.Polygon()
    return shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)


def _tie_rigid_parts(
    added: AddedNodes, plan: FloorMesh, nodes: Indices, column_centres: Matrix, feet: Sequence[WallFoot]
) -> None:
    """Let the points under a column, or under a wall whose foot stays straight, follow the point at its middle."""
    groups: list[tuple[Vector, Indices]] = []
    for foot in feet:
        if foot.edges is None:
            is_under = shapely.dwithin(shapely.LineString(foot.axis), shapely.points(plan.points), 2 * SAME_POINT)
            groups.append((foot.middle, np.flatnonzero(is_under)))
    for patch, centre in enumerate(column_centres):
        groups.append((centre, np.unique(plan.quads[plan.patch == patch])))

    leader_of = np.full(len(nodes), -1)
    for middle, members in groups:
        leader = int(np.linalg.norm(plan.points - middle, axis=1).argmin())
        if leader_of[leader] < 0:
            leader_of[leader] = leader
        leader_of[members[leader_of[members] < 0]] = leader_of[leader]
    for point in np.flatnonzero((leader_of >= 0) & (leader_of != np.arange(len(nodes)))).tolist():
        added.to_foundations.append(rigid_tie(int(nodes[point]), int(nodes[leader_of[point]])))
