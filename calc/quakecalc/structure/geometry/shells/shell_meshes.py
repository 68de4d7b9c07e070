"""Mesh all shell walls and slabs together, and number their nodes after those of the frame. Lengths are in m.

A building gets the standard mesh if that has a fair number of elements for its area, and otherwise the lean one;
`layout.py` makes both. Last, the points that coincide become one node.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from quakecalc.arrays import Indices, Matrix
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.frame import SAME_POINT, FrameGeometry
from quakecalc.structure.geometry.plan.points import merge_points
from quakecalc.structure.geometry.shells import wall_mesh
from quakecalc.structure.geometry.shells.layout import LayoutInput, MeshLayout, lay_out
from quakecalc.structure.geometry.shells.links import SectionSizes
from quakecalc.structure.geometry.shells.slab_mesh import SlabMesh
from quakecalc.structure.geometry.shells.wall_mesh import WallMesh

# When the standard mesh gives way to the lean one. These are choices, from no publication.
MOST_TIMES_PLAIN = 5  # times area / size². Regular buildings were measured at 1.3 to 4.3, crowded ones at 8 to 38
SMALL_MESH = 1000  # elements: so few are solved in a moment, however small the building
LARGE_MESH = 50_000  # elements: so many need about 2 GB, which is worth saving however large the building
WORTHWHILE_SHARE = 0.8  # of the standard mesh's elements: a lean mesh with more saves too little for its triangles
MANY_PANELS = 100  # with fewer, the floors are meshed as quickly as the walls alone are counted
SHORTEST_EDGE = 1e-3  # m: a shorter edge is a sliver, whose stiffness costs the solution digits


@dataclass(frozen=True, eq=False)
class ShellMeshes:
    """The shell elements, before they are supported and tied to the members."""

    xyz: Matrix  # [node, 3], m: the frame's nodes, then the new ones
    size: float  # m: the longest edge that was asked for
    is_lean: bool = False
    walls: Sequence[WallMesh] = ()
    floors: Sequence[SlabMesh] = ()
    frame_nodes_on_walls: Sequence[Indices] = ()  # for each of `walls`


def mesh_shells(
    draft: Draft, frame: FrameGeometry, sizes: SectionSizes, size: float, rigid_columns: bool
) -> ShellMeshes:
    """Return the meshes of the walls and slabs. The arguments are those of `mesh.make_mesh`."""
    real_nodes = np.flatnonzero(~frame.follows_cut)
    nodes_on_panels = [wall_mesh.nodes_on(frame, panel, real_nodes) for panel in draft.shells]
    inputs = LayoutInput(
        draft=draft,
        frame=frame,
        sizes=sizes,
        nodes_on_panels=nodes_on_panels,
        meshed_storeys=sorted({slab.storey for slab in draft.slabs if slab.meshed}),
        size=size,
        rigid_columns=rigid_columns,
    )
    layout = fitting_layout(inputs)

    # Each wall and each floor has numbered its own points from 0.
    points = [wall.points for wall in layout.walls]
    for floor, floor_mesh in zip(layout.floors, layout.floor_meshes, strict=True):
        points.append(np.insert(floor_mesh.points, 2, frame.levels[floor.storey], axis=1))
    xyz, nodes = _number_nodes(frame, real_nodes, points)
    wall_nodes = nodes[: len(layout.walls)]
    floor_nodes = nodes[len(layout.walls) :]
    return ShellMeshes(
        xyz=xyz,
        size=size,
        is_lean=layout.is_lean,
        walls=[wall.renumbered(numbers) for wall, numbers in zip(layout.walls, wall_nodes, strict=True)],
        floors=[
            SlabMesh(storey=floor.storey, plan=plan, slabs=floor.slabs, nodes=numbers, columns=floor.columns)
            for floor, plan, numbers in zip(layout.floors, layout.floor_meshes, floor_nodes, strict=True)
        ],
        frame_nodes_on_walls=nodes_on_panels,
    )


def shell_area(draft: Draft) -> float:
    """Return the area of all shell walls, with their openings, and of all meshed slabs, in m²."""
    levels = draft.levels
    walls = sum(panel.length * (levels[panel.storey] - levels[panel.storey - 1]) for panel in draft.shells)
    slabs = sum(slab.shape.area for slab in draft.slabs if slab.meshed)
    return walls + slabs


def fitting_layout(inputs: LayoutInput) -> MeshLayout:
    """Return the standard layout if it fits the building, and else the lean one."""
    plain_count = shell_area(inputs.draft) / inputs.size**2
    fair_count = max(MOST_TIMES_PLAIN * plain_count, SMALL_MESH)
    if inputs.meshed_storeys and len(inputs.draft.shells) >= MANY_PANELS:
        # Crowded floors take long to mesh, and can only add to the elements that the walls have alone.
        walls_alone = lay_out(replace(inputs, meshed_storeys=()), lean=False)
        if walls_alone.element_count > fair_count:
            return lay_out(inputs, lean=True)
    try:
        standard = lay_out(inputs, lean=False)
    except ArithmeticError:  # the refinement between lines that nearly meet did not end
        return lay_out(inputs, lean=True)
    has_slivers = standard.shortest_edge < SHORTEST_EDGE
    if standard.element_count <= min(fair_count, LARGE_MESH) and not has_slivers:
        return standard
    lean = lay_out(inputs, lean=True)
    if has_slivers or lean.element_count < WORTHWHILE_SHARE * standard.element_count:
        return lean
    return standard


def _number_nodes(frame: FrameGeometry, real_nodes: Indices, batches: Sequence[Matrix]) -> tuple[Matrix, list[Indices]]:
    """Return the places of all nodes, and the node of each point in each batch of points.

    Points at one place become one node: the frame's, where it has one there.
    """
    merged = merge_points(np.vstack([frame.xyz[real_nodes], *batches]), 2 * SAME_POINT)
    frame_places, first_node = np.unique(merged.place_of[: len(real_nodes)], return_index=True)
    new_places = merged.places[len(frame_places) :]
    new_nodes = len(frame.xyz) + np.arange(len(new_places))
    node_of_place = np.append(real_nodes[first_node], new_nodes)
    nodes = node_of_place[merged.place_of[len(real_nodes) :]]
    batch_ends = np.cumsum([len(batch) for batch in batches])
    return np.vstack([frame.xyz, new_places]), np.split(nodes, batch_ends[:-1])
