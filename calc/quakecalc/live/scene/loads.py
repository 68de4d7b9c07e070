"""Gravity loads as symbols: arrows on slabs, nodes and local loads, and a strip on each loaded member."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.live.scene.solids import NO_CARRIER, UP, SceneElement, Solids, point_text, prisms, storeys_at
from quakecalc.live.scene.symbols import arrows, symbol_size
from quakecalc.project.schema.building import Frame
from quakecalc.project.schema.gravity_loads import Loads, SlabLoads, at_both_ends
from quakecalc.project.schema.project import Project
from quakecalc.structure.geometry.drawing import drafting
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.loads.distribution import LineLoads
from quakecalc.structure.loads.local_loads import IMPOSED, PERMANENT, PERMANENT_ONLY, LoadMark, load_mark
from quakecalc.structure.loads.placing import LoadPlacer

_ARROWS_ALONG_SLAB = 6  # along its longer side
# In multiples of the symbol size:
_STRIP_HEIGHT = 1.5  # for the largest mean load of any member
_TALLEST_STRIP = 3


@dataclass(frozen=True, eq=False)
class LoadDiagram:
    """The sum of all line loads on one member."""

    member: int
    distances: Vector  # [point], m from the start. An inner point comes twice, so that the load can jump there.
    intensities: Matrix  # [point, G or Q], kN/m


def area_load(
    floor: SceneElement, shape: shapely.Geometry, top: float, size: float, loads: Loads | SlabLoads
) -> Solids:
    """Return a grid of arrows on a floor of the given shape, whose upper face is at z = `top`."""
    _, floor_key = floor.keys[0]
    element = SceneElement(
        name=f"Load on {floor.name}",
        layer="load",
        kind="area load",
        storeys=floor.storeys,
        facts=[("Permanent", f"{loads.permanent:.4g} kN/m²"), ("Imposed", f"{loads.imposed:.4g} kN/m²")],
        keys=[("Load", (*floor_key, "loads"))],
    )
    tips = np.insert(_grid_within(shape), 2, top, axis=1)
    return arrows(element, tips, 2.5 * size)


def _grid_within(shape: shapely.Geometry, least_spacing: float = 0.0) -> Matrix:
    """Return evenly spaced points within the shape, [point, xy], and at least one."""
    low, high = np.reshape(shape.bounds, (2, 2))
    extent = high - low
    counts = (
        np.ceil(np.round(extent / max(extent.max() / _ARROWS_ALONG_SLAB, least_spacing), 6)).clip(min=1).astype(int)
    )
    lines = [low[axis] + (np.arange(counts[axis]) + 0.5) * extent[axis] / counts[axis] for axis in range(2)]
    x, y = (coordinates.ravel() for coordinates in np.meshgrid(*lines))
    is_within = shapely.contains_xy(shape, x, y)
    if not is_within.any():
        return shapely.get_coordinates(shape.representative_point())
    return np.column_stack([x, y])[is_within]


def node_and_member_loads(
    project: Project, frame: FrameGeometry, line_loads: LineLoads, depths: Vector
) -> Iterator[Solids]:
    """Yield arrows on the loaded nodes and the local loads, and a strip as high as G + Q on each loaded beam.

    Args:
        project: Its `loads` give the arrows, and the lines of the file that a click shows.
        frame: The analysis model's frame.
        line_loads: All loads along members, with self-weight and the slabs' shares, in kN/m.
        depths: [member], m. A strip stands on the member's upper face.
    """
    entries_by_member: list[list[int]] = [[] for _ in frame.members]
    assert isinstance(project.structure, Frame)
    if project.loads or any(infill.weight for infill in project.structure.infills):
        load_arrows, entries_by_member = _project_loads(project, project.structure)
        yield from load_arrows
    yield from _strips(frame, line_loads, depths, entries_by_member)


def _project_loads(project: Project, structure: Frame) -> tuple[list[Solids], list[list[int]]]:
    """Return the arrows of the typed loads, and for each member the entries of `loads` that reach it."""
    draft, frame = drafting.draw(structure, project.storeys, project.sections)
    sizes = np.zeros((len(project.loads), 2, 4))  # only G and Q are shown
    for entry, load in enumerate(project.loads):
        sizes[entry, :, PERMANENT] = at_both_ends(load.permanent)
        sizes[entry, :, IMPOSED] = at_both_ends(load.imposed)
    placed = LoadPlacer(draft, frame, structure).place_all(project.loads, sizes)

    entries_by_member: list[list[int]] = [[] for _ in frame.members]
    entries_by_node: dict[int, list[int]] = {}
    for entry, place in enumerate(placed):
        for node in place.nodes:
            entries_by_node.setdefault(node, []).append(entry)
        for member in {*place.members, *place.local.members}:
            entries_by_member[member].append(entry)

    size = symbol_size(frame.levels)
    node_arrows = []
    for node, entries in entries_by_node.items():
        permanent, imposed = sizes[entries, 0, :2].sum(axis=0)
        element = SceneElement(
            name=f"Load on node {frame.nodes[node]}",
            layer="load",
            kind="point load",
            storeys=storeys_at(frame.levels, frame.xyz[node, 2]),
            facts=[("Permanent", f"{permanent:.4g} kN"), ("Imposed", f"{imposed:.4g} kN")],
            keys=[("Load", ("loads", entry)) for entry in entries],
        )
        node_arrows.append(arrows(element, frame.xyz[[node]] + size / 2 * UP, 4 * size))
    marks = [mark for place in placed for mark in place.marks] + _infill_marks(draft, structure)
    return node_arrows + [_local_arrows(mark, frame.levels) for mark in marks], entries_by_member


def _infill_marks(draft: Draft, structure: Frame) -> list[LoadMark]:
    """Return the weight of each infill as a line load along its foot."""
    marks = []
    for panel in draft.infills:
        per_metre = structure.infills[panel.entry].weight * panel.storey_height
        if per_metre:
            feet = np.array([draft.ends_of(panel.name + strut)[0] for strut in "ab"])
            sizes = np.tile(per_metre * PERMANENT_ONLY, (2, 1))
            marks.append(load_mark(("structure", "infills", panel.entry), "line", feet, sizes))
    return marks


def _local_arrows(mark: LoadMark, levels: Vector) -> Solids:
    """Return an arrow on a point load, a row of them along a line load, or a grid of them on an area load."""
    size = symbol_size(levels)
    points = np.array(mark.points)
    tips = points
    if mark.shape == "line":
        tips = shapely.get_coordinates(shapely.segmentize(shapely.LineString(points), size), include_z=True)
    elif mark.shape == "area":
        tips = np.insert(_grid_within(shapely.Polygon(points[:, :2]), 2 * size), 2, points[0, 2], axis=1)
    facts = []
    for name, first, last in zip(("Permanent", "Imposed"), mark.first, mark.last, strict=True):
        values = f"{first:.4g}" if first == last else f"{first:.4g} to {last:.4g}"
        facts.append((name, f"{values} {mark.unit}"))
    what = "Weight of infill" if "infills" in mark.key else "Load"
    element = SceneElement(
        name=f"{what} {int(mark.key[-1]) + 1} at {point_text(points[0])}",
        layer="load",
        kind=f"{mark.shape} load",
        storeys=storeys_at(levels, points[:, 2].max()),
        facts=facts,
        keys=[("Load", mark.key)],
    )
    length = 4 * size if mark.shape == "point" else 3 * size
    return arrows(element, tips + size / 2 * UP, length)


def _strips(
    frame: FrameGeometry, line_loads: LineLoads, depths: Vector, entries_by_member: Sequence[Sequence[int]]
) -> Iterator[Solids]:
    lengths = frame.axis_lengths
    spans = frame.axis_spans
    starts = frame.axis_ends[:, 0]
    size = symbol_size(frame.levels)
    diagrams = _load_diagrams(frame, line_loads)
    # The load from beyond a corner is a tall, short strip. So the mean loads set the scale, and not the largest.
    mean_loads = [
        np.trapezoid(diagram.intensities.sum(axis=1), diagram.distances) / lengths[diagram.member]
        for diagram in diagrams
    ]
    largest_mean = max(map(abs, mean_loads), default=0.0)
    height_per_load = _STRIP_HEIGHT * size / (largest_mean or 1.0)

    for diagram in diagrams:
        member = diagram.member
        start = starts[member]
        half_depth = depths[member] / 2
        foot = start + np.outer(diagram.distances / lengths[member], spans[member]) + half_depth * UP
        heights = height_per_load * diagram.intensities.sum(axis=1)
        head = foot + np.outer(heights.clip(-_TALLEST_STRIP * size, _TALLEST_STRIP * size), UP)
        half_width = np.cross(UP, spans[member])
        half_width *= size / 8 / np.linalg.norm(half_width)
        rings = np.stack([foot - half_width, foot + half_width, head + half_width, head - half_width], axis=1)
        element = SceneElement(
            name=f"Load on {frame.members[member]}",
            layer="load",
            kind="line load, including self-weight and slab loads",
            storeys=storeys_at(frame.levels, foot[:, 2].max() - half_depth),
            facts=[("Permanent", _load_text(diagram, case=0)), ("Imposed", _load_text(diagram, case=1))],
            keys=[("Load", ("loads", entry)) for entry in entries_by_member[member]],
        )
        yield prisms([element], rings[None], NO_CARRIER, outlined=False)


def _load_text(diagram: LoadDiagram, case: int) -> str:
    intensity = diagram.intensities[:, case]
    total = np.trapezoid(intensity, diagram.distances)
    return f"{total:.4g} kN in total, at most {intensity.max():.4g} kN/m"


def _load_diagrams(frame: FrameGeometry, line_loads: LineLoads) -> list[LoadDiagram]:
    """Return a diagram for each loaded member that is not vertical."""
    if not len(line_loads.member):
        return []
    is_vertical = frame.vertical
    order = np.argsort(line_loads.member, kind="stable")
    next_member_starts = np.flatnonzero(np.diff(line_loads.member[order])) + 1
    diagrams = []
    for rows in np.split(order, next_member_starts):
        member = int(line_loads.member[rows[0]])
        if not is_vertical[member]:
            diagrams.append(_summed_diagram(member, line_loads, rows))
    return diagrams


def _summed_diagram(member: int, line_loads: LineLoads, rows: Indices) -> LoadDiagram:
    """Add up the rows of `line_loads` that lie on one member."""
    start = line_loads.start[rows]
    end = line_loads.end[rows]
    # The member is cut wherever a load starts or ends, and each piece gets a point at both of its ends.
    cuts = np.unique(np.concatenate([start, end]))
    distances = np.repeat(cuts, 2)[1:-1]
    piece_middles = np.repeat((cuts[:-1] + cuts[1:]) / 2, 2)[:, None]
    covers = (start < piece_middles) & (piece_middles < end)  # [point, load]
    share = (distances[:, None] - start) / (end - start)  # 0 at a load's start and 1 at its end
    from_starts = np.where(covers, 1 - share, 0.0) @ line_loads.first[rows, :2]
    from_ends = np.where(covers, share, 0.0) @ line_loads.last[rows, :2]
    return LoadDiagram(member=member, distances=distances, intensities=from_starts + from_ends)
