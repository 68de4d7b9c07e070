"""Supports, loads and marks: things that have no size of their own."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.live.scene.solids import SQUARE, STILL, SceneElement, Solids, place, prisms, storeys_between
from quakecalc.live.scene.surfaces import UP, block
from quakecalc.project.schema.gravity_loads import Loads, NodeLoad, SlabLoads
from quakecalc.project.schema.project import Project
from quakecalc.structure.geometry import drafting
from quakecalc.structure.geometry.draft import ShellPanel
from quakecalc.structure.geometry.frame import FREEDOMS, Frame
from quakecalc.structure.loads.distribution import Lines
from quakecalc.structure.loads.placing import place_loads

# Outlines as (height, width) of square rings, in units of a symbol's size.
_PIN = ((0.0, 0.0), (-0.8, 1.2))
_SPRING = ((0.0, 0.3), (-0.15, 0.9), (-0.3, 0.3), (-0.45, 0.9), (-0.6, 0.3), (-0.75, 0.9), (-0.9, 0.3), (-0.9, 1.2))
_ARROW = ((0.0, 0.0), (0.3, 0.22), (0.3, 0.05), (1.0, 0.05))
_DIAMOND = ((-0.7, 0.0), (0.0, 1.0), (0.7, 0.0))
ARROWS = 6  # along a slab's longer side


def symbol_size(levels: Vector) -> float:
    return float(np.median(np.diff(levels))) / 6


def _turned(outline: Sequence[tuple[float, float]], points: Matrix, size: float) -> Matrix:
    heights, widths = size * np.array(outline).T
    rings = widths[:, None, None] * np.pad(SQUARE, ((0, 0), (0, 1))) + heights[:, None, None] * UP
    return points[:, None, None] + rings


def _storey(frame: Frame, z: float) -> tuple[int, int]:
    first, last = storeys_between(frame.levels, z, z).tolist()
    return first, last


def supports(frame: Frame, footprints: Mapping[int, Matrix]) -> Iterator[Solids]:
    """A pad where it is fixed, a point where it can turn, and a spring. `footprints` are two sides, by node."""
    size, named = symbol_size(frame.levels), slice(len(frame.nodes))
    for node in np.flatnonzero(frame.restraint[named].any(axis=1) & ~frame.followers[named]).tolist():
        held, name, point = frame.restraint[node, list(frame.freedoms)], frame.nodes[node], frame.xyz[node]
        if np.isinf(held).all():
            sides = footprints.get(node, size * np.eye(3)[:2] / 2)
            sides = sides * (1 + size / np.linalg.norm(sides, axis=1, keepdims=True))
            kind, rings = "fixed support", (point + SQUARE @ sides - np.outer((0, size / 2), UP)[:, None])[None]
        elif (np.isfinite(held) & (held > 0)).any():
            kind, rings = "support on springs", _turned(_SPRING, point[None], 1.5 * size)
        else:
            kind, rings = "support, free to turn or slide", _turned(_PIN, point[None], 1.5 * size)
        facts = [("At", place(point if frame.spatial else point[::2]))]
        facts += [(FREEDOMS[k], _held(frame.restraint[node, k], k)) for k in frame.freedoms]
        keys = [("Support", ("structure", "supports", name))]
        yield prisms(
            [SceneElement(name, "support", kind, _storey(frame, point[2]), facts, keys, support=name)], rings, STILL
        )


def _held(stiffness: float, freedom: int) -> str:
    spring = f"{stiffness:.6g} {'kN/m' if freedom < 3 else 'kNm/rad'}"
    return "fixed" if np.isinf(stiffness) else spring if stiffness else "free"


def wall_foot(panel: ShellPanel, levels: Vector, thickness: float, support: str = "") -> Solids:
    size, z = symbol_size(levels), levels[panel.storey - 1]
    keys = [("Wall", ("structure", "walls", panel.entry))]
    name, kind = support or f"foot of {panel.name}", f"{panel.base} along the wall's foot"
    rings = block(panel, 0.0, panel.length, thickness + size, z, z - size / 2)
    if panel.base != "fixed":  # a knife edge
        rings[:, 0] = block(panel, 0.0, panel.length, 0.0, z, z)[:, 0]
    return prisms([SceneElement(name, "support", kind, (panel.storey,) * 2, (), keys, support=support)], rings, STILL)


def mark(element: SceneElement, point: Vector, carrier: int, size: float) -> Solids:
    return replace(prisms([element], _turned(_DIAMOND, point[None], size), carrier), level=True)


def _arrows(element: SceneElement, tips: Matrix, length: float) -> Solids:
    many = prisms([element] * len(tips), _turned(_ARROW, tips, length), STILL, outlined=False)
    return replace(many, elements=[element], owner=np.zeros_like(many.owner))


def area_load(
    floor: SceneElement, shape: shapely.Geometry, top: float, size: float, given: Loads | SlabLoads
) -> Solids:
    low, high = np.reshape(shape.bounds, (2, 2))
    counts = np.ceil(ARROWS * (high - low) / (high - low).max()).astype(int)
    x, y = np.meshgrid(*(low[k] + (np.arange(counts[k]) + 0.5) * (high - low)[k] / counts[k] for k in range(2)))
    points = np.column_stack([x.ravel(), y.ravel()])[shapely.contains_xy(shape, x.ravel(), y.ravel())]
    points = points if len(points) else shapely.get_coordinates(shape.representative_point())
    facts = [("Permanent", f"{given.permanent:.4g} kN/m²"), ("Imposed", f"{given.imposed:.4g} kN/m²")]
    keys = [("Load", (*floor.keys[0][1], "loads"))]
    element = SceneElement(f"Load on {floor.name}", "load", "area load", floor.storeys, facts, keys)
    return _arrows(element, np.insert(points, 2, top, axis=1), 2.5 * size)


def line_loads(frame: Frame, lines: Lines, depths: Vector, keys: Sequence[Sequence[int]]) -> Iterator[Solids]:
    """G + Q as a strip standing on each member. `keys` are the entries of `loads` that name each."""
    lengths, spans, vertical, strips = frame.lengths, frame.spans, frame.vertical, []
    order = np.argsort(lines.member, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(lines.member[order])) + 1) if len(order) else ():
        if not vertical[member := int(lines.member[rows[0]])]:
            strips.append((member, *_summed(lines, rows)))
    # A load at a point of a member is kept as a tall, short strip, which must not set the scale.
    means = [np.trapezoid(loads.sum(axis=1), at) / lengths[member] for member, at, loads in strips]
    size = symbol_size(frame.levels)
    scale = 1.5 * size / (max(map(abs, means), default=0.0) or 1.0)
    for member, at, loads in strips:
        name, start = frame.members[member], frame.xyz[frame.ends[member, 0]]
        foot = start + np.outer(at / lengths[member], spans[member]) + depths[member] / 2 * UP
        head = foot + np.outer((scale * loads.sum(axis=1)).clip(-3 * size, 3 * size), UP)
        side = np.cross(UP, spans[member])
        side *= size / 8 / np.linalg.norm(side)
        facts = [
            (what, f"{np.trapezoid(load, at):.4g} kN in all, at most {load.max():.4g} kN/m")
            for what, load in zip(("Permanent", "Imposed"), loads.T, strict=True)
        ]
        element = SceneElement(
            f"Load on {name}",
            "load",
            "line load, with self-weight and the slabs' shares",
            _storey(frame, foot[:, 2].max() - depths[member] / 2),
            facts,
            [("Load", ("loads", entry)) for entry in keys[member]],
        )
        yield prisms([element], np.stack([foot - side, foot + side, head + side, head - side], 1)[None], STILL, False)


def _summed(lines: Lines, rows: Indices) -> tuple[Vector, Matrix]:
    """Places along a member, each twice so that the load can jump there, and G and Q at them."""
    start, end = lines.start[rows], lines.end[rows]
    breaks = np.unique(np.concatenate([start, end]))
    at, middles = np.repeat(breaks, 2)[1:-1], np.repeat((breaks[:-1] + breaks[1:]) / 2, 2)[:, None]
    acts, share = (start < middles) & (middles < end), (at[:, None] - start) / (end - start)
    return at, (acts * (1 - share)) @ lines.first[rows, :2] + (acts * share) @ lines.last[rows, :2]


def typed_loads(project: Project) -> tuple[list[Solids], list[list[int]]]:
    """Arrows on the loaded nodes, and for each member the entries of `loads` that reach it."""
    draft, frame = drafting.draw(project.structure, project.storeys, project.sections)  # type: ignore[arg-type]
    sizes = np.array([(load.permanent, load.imposed, 0.0, 0.0) for load in project.loads])
    _, on_nodes, reached = place_loads(draft, frame, project.loads, sizes)
    of_members: list[list[int]] = [[] for _ in frame.members]
    of_nodes: dict[int, list[int]] = {}
    for entry, (load, places) in enumerate(zip(project.loads, reached, strict=True)):
        for k in places.tolist():
            (of_nodes.setdefault(k, []) if isinstance(load, NodeLoad) else of_members[k]).append(entry)
    arrows, size = [], symbol_size(frame.levels)
    for node, entries in of_nodes.items():
        facts = [("Permanent", f"{on_nodes[node, 0]:.4g} kN"), ("Imposed", f"{on_nodes[node, 1]:.4g} kN")]
        keys, storey = [("Load", ("loads", entry)) for entry in entries], _storey(frame, frame.xyz[node, 2])
        element = SceneElement(f"Load on node {frame.nodes[node]}", "load", "point load", storey, facts, keys)
        arrows.append(_arrows(element, frame.xyz[[node]] + size / 2 * UP, 4 * size))
    return arrows, of_members
