"""Shell walls, slabs and rigid floors, at their thickness."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.live.scene.solids import NO_LINES, SQUARE, SceneElement, Solids, place, prisms, triangles
from quakecalc.structure.geometry.draft import Rectangle, ShellPanel

UP = np.array([0.0, 0.0, 1.0])
NEAR = 0.03  # m from an outline, within which a node counts as on it


def meshed(element: SceneElement, nodes: Matrix, quads: Indices, through: Vector) -> Solids:
    """`through` leads from one face to the other."""
    used, cells = np.unique(quads, return_inverse=True)
    return _plate(element, nodes[used], used, cells.reshape(-1, 4), through, with_mesh=True)


def outlined(
    element: SceneElement, shape: shapely.Geometry, thickness: float, nodes: Matrix, holding: Indices
) -> Solids:
    """A floor without a mesh. Each corner is carried by the nearest of the nodes that are `holding` it."""
    corners = shapely.get_coordinates(shapely.constrained_delaunay_triangles(shape)).reshape(-1, 4, 2)[:, :3]
    points, cells = np.unique(corners.reshape(-1, 2), axis=0, return_inverse=True)
    nearest = holding[shapely.STRtree(shapely.points(nodes[holding, :2])).nearest(shapely.points(points))]
    xyz = np.column_stack([points, nodes[nearest, 2]])
    return _plate(element, xyz, nearest, cells.reshape(-1, 3), thickness * UP, with_mesh=False)


def nodes_within(shape: shapely.Geometry, nodes: Matrix, candidates: Indices) -> Indices:
    within = candidates[shapely.dwithin(shape, shapely.points(nodes[candidates, :2]), NEAR)]
    return within if len(within) else candidates


def quads_within(shape: shapely.Geometry, nodes: Matrix, quads: Indices) -> Indices:
    return quads[shapely.contains_xy(shape, *nodes[quads, :2].mean(axis=1).T)]


def _plate(
    element: SceneElement, xyz: Matrix, carrier: Indices, cells: Indices, through: Vector, with_mesh: bool
) -> Solids:
    count = len(xyz)
    pairs = np.sort(np.stack([cells, np.roll(cells, -1, axis=1)], axis=-1).reshape(-1, 2))
    codes, uses = np.unique(pairs[:, 0] * count + pairs[:, 1], return_counts=True)
    lines = np.column_stack(np.divmod(codes, count))
    rim, inner, faces = lines[uses == 1], lines[uses > 1], triangles(cells)
    # The rim gets an edge through the thickness where it turns.
    heading, bend = xyz[rim[:, 1]] - xyz[rim[:, 0]], np.zeros((count, 3))
    heading /= np.linalg.norm(heading, axis=1, keepdims=True).clip(min=1e-12)
    np.add.at(bend, rim, np.stack([heading, -heading], axis=1))
    corners = np.flatnonzero(np.linalg.norm(bend, axis=1) > 0.1)
    return Solids(
        [element],
        np.vstack([xyz - through / 2, xyz + through / 2]),
        np.zeros(2 * count, int),
        np.tile(carrier, 2),
        np.vstack([faces, faces + count, triangles(np.hstack([rim, rim[:, ::-1] + count]))]),
        np.vstack([rim, rim + count, np.column_stack([corners, corners + count])]),
        np.vstack([inner, inner + count]) if with_mesh else NO_LINES,
        level=True,
    )


def across(panel: ShellPanel) -> Vector:
    return np.array([-panel.direction[1], panel.direction[0], 0.0])


def wall_element(panel: ShellPanel, facts: Sequence[tuple[str, str]] = ()) -> SceneElement:
    facts = [*facts, ("From", place(panel.axis[0])), ("To", place(panel.axis[1])), ("Length", f"{panel.length:.4g} m")]
    keys = [("Wall", ("structure", "walls", panel.entry))]
    return SceneElement(panel.name, "wall", "shell wall", (panel.storey, panel.storey), facts, keys, panel.name)


def wall_parts(
    whole: SceneElement, panel: ShellPanel, nodes: Matrix, quads: Indices, foot: float, thickness: float
) -> Iterator[Solids]:
    """Each pier and lintel, then the rest of the wall."""
    centres = nodes[quads].mean(axis=1)
    at, up = (centres[:, :2] - panel.axis[0]) @ panel.direction, centres[:, 2] - foot
    left = np.ones(len(quads), bool)
    for name, part in sorted(panel.members.items(), key=lambda item: item[0] == panel.name):
        inside = left & (part.left < at) & (at < part.right) & (part.bottom < up) & (up < part.top)
        if name != panel.name and inside.any():
            kind = "pier" if name.rpartition("/")[2].startswith("P") else "lintel"
            facts = [*_sides(part), *whole.facts[:-3]]
            element = replace(whole, name=name, kind=kind, facts=facts, member=name, part_of=panel.name)
            yield meshed(element, nodes, quads[inside], thickness * across(panel))
            left &= ~inside
    if left.any():
        yield meshed(whole, nodes, quads[left], thickness * across(panel))


def openings(panel: ShellPanel, nodes: Matrix, quads: Indices, foot: float, thickness: float) -> Iterator[Solids]:
    """Only plans show these: from above, a lintel would hide the opening under it."""
    for k, hole in enumerate(panel.openings):
        keys = [("Opening", ("structure", "walls", panel.entry, "openings", k))]
        element = SceneElement(
            f"{panel.name}, opening {k + 1}", "opening", "opening", (panel.storey,) * 2, _sides(hole), keys
        )
        rings = block(panel, hole.left, hole.right, thickness, foot + hole.bottom, foot + hole.top)
        head = quads.ravel()[np.linalg.norm(nodes[quads.ravel()] - rings[0, 1].mean(axis=0), axis=1).argmin()]
        yield replace(prisms([element], rings, head), level=True)


def block(panel: ShellPanel, left: float, right: float, width: float, low: float, high: float) -> Matrix:
    """The rings of a box on a wall's axis."""
    sides = np.array([(right - left) * np.append(panel.direction, 0.0), width * across(panel)])
    middles = np.array([np.append(panel.place((left + right) / 2), z) for z in (low, high)])
    return (middles[:, None] + SQUARE @ sides)[None]


def _sides(part: Rectangle) -> list[tuple[str, str]]:
    return [
        ("Along the wall", f"{part.left:.4g} to {part.right:.4g} m"),
        ("Above its foot", f"{part.bottom:.4g} to {part.top:.4g} m"),
    ]
