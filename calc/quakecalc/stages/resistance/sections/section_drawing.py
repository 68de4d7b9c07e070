"""A section drawn to scale, beside its strains and its forces at failure.

The section is turned so that its neutral axis is level, and its +z side is up. A long wall lies on its side instead,
with its +y end on the right. Places on the paper are in cm.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.concrete import FailureState
from quakecalc.stages.drawings.paper import LINE_HEIGHT, three_decimals
from quakecalc.stages.drawings.projections import filled, strokes
from quakecalc.stages.resistance.sections.force_rows import ForceRow
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import Arrow, FigurePanel, FigureText, Trace
from quakecalc.working.message import Message, notation, say

Item = Trace | FigureText | Arrow

LYING_RATIO = 4.0  # a section this many times as deep as it is wide lies on its side
SMALLEST_BAR = 0.018  # cm: the radius with which a bar can still be seen
SHORTEST_ARROW = 0.16  # cm: the length of an arrow's head
LYING_LABEL_WIDTH = 1.6  # cm, of a force's label
LEADER = 0.35  # cm from the forces' base line to their labels
OPPOSITE = {"above": "below", "below": "above", "left": "right", "right": "left"}
CIRCLE = np.column_stack([np.cos(np.linspace(0, 2 * np.pi, 13)), np.sin(np.linspace(0, 2 * np.pi, 13))])


@dataclass(frozen=True)
class _SectionPaper:
    """Where the three pictures stand. They share the level u, which runs towards the compressed side.

    Each picture has its own place across the levels: from the left if upright, and from the bottom if lying.
    """

    is_lying: bool
    sense: int  # 1 if u runs up or to the right, and else -1
    scale: float  # cm per m
    zero_level: float  # cm, where u = 0
    section: float  # cm across, where the middle of the section is
    strains: float  # where the middle of the strains is
    forces: float  # where the forces' base line is
    reach: float  # cm: half the width of the strains, and the length of the largest force
    height: float

    def at(self, u: Vector | float, across: Vector | float) -> Matrix:
        """Return [..., x or y] on the paper, of the levels `u` in m and the places `across` in cm."""
        along, across = np.broadcast_arrays(self.zero_level + self.sense * self.scale * np.asarray(u), across)
        return np.stack([along, across] if self.is_lying else [across, along], axis=-1)

    def line(self, u: Sequence[float], across: Sequence[float], style: str) -> Trace:
        """Return a line or a polygon through these levels and places."""
        x, y = self.at(np.array(u), np.array(across)).T
        return Trace(x, y, style)

    def end_label(self, u: float, across: float, text: float, sides: tuple[str, str]) -> FigureText:
        """Return a label past one end of a picture. `sides` are for an upright and a lying one whose sense is 1."""
        x, y = self.at(u, across).tolist()
        side = sides[self.is_lying]
        return FigureText(x, y, text, side=side if self.sense > 0 else OPPOSITE[side])


def section_figure(
    id: str, name: Message, state: FailureState, rows: Sequence[ForceRow], axes: str
) -> Iterator[Figure]:
    """Yield the figure of a section at failure. The forces are numbered as `rows` are, and any `axes` are drawn."""
    shapes = _turned_shapes(state)
    bottom, left, top, right = shapely.total_bounds(shapes).tolist()
    paper = _paper(bottom, top, right - left, state.towards)
    middle = (left + right) / 2
    items = [
        *_section_items(paper, state, shapes, middle),
        *_dimensions(paper, state, right - left),
        *_strain_items(paper, state),
        *_force_items(paper, state, rows),
    ]
    if axes:
        items += _axes_items(paper, state, middle, axes)
    caption = say(
        "Section of {name} at failure, to scale, with its strains in ‰ and its numbered forces in kN. The compressed "
        "concrete is shaded, and the dashed line is the neutral axis. Lengths are in m",
        name=name,
    )
    yield Figure(id, caption, (FigurePanel(tuple(items), kind="paper"),), height=paper.height)


def _turned(state: FailureState, points: Matrix) -> Matrix:
    """Return points [..., (y, z)] as [..., (u, v)], with v a quarter turn anticlockwise from u."""
    cos = math.cos(state.towards)
    sin = math.sin(state.towards)
    return points @ np.array([[cos, -sin], [sin, cos]])


def _turned_shapes(state: FailureState) -> list[shapely.Geometry]:
    if state.section.diameter:
        return [shapely.Point(0, 0).buffer(state.section.diameter / 2, quad_segs=18)]
    return [shapely.Polygon(_turned(state, outline)) for outline in state.section.outlines]


def _paper(bottom: float, top: float, width: float, towards: float) -> _SectionPaper:
    depth = top - bottom
    if depth > LYING_RATIO * width:
        scale = min(13.5 / depth, 1.6 / width)
        sense = -1 if math.cos(towards) + math.sin(towards) < 0 else 1
        section = 4.4 + scale * width / 2
        return _SectionPaper(
            is_lying=True,
            sense=sense,
            scale=scale,
            zero_level=8.5 - sense * scale * (top + bottom) / 2,
            section=section,
            strains=3.25,
            forces=0.9,
            reach=0.8,
            height=section + scale * width / 2 + 1.1,
        )
    scale = min(4.6 / depth, 6.0 / width)
    sense = -1 if math.sin(towards) < -0.5 else 1
    return _SectionPaper(
        is_lying=False,
        sense=sense,
        scale=scale,
        zero_level=0.6 + scale * (depth - sense * (top + bottom)) / 2,
        section=4.3,
        strains=9.7,
        forces=14.2,
        reach=1.3,
        height=scale * depth + 1.3,
    )


def _in_section(paper: _SectionPaper, points: Matrix, middle: float) -> Matrix:
    """Return the places on the paper of points [..., (u, v)] of the section, which is turned and never mirrored."""
    sense = paper.sense if paper.is_lying else -paper.sense
    return paper.at(points[..., 0], paper.section + sense * paper.scale * (points[..., 1] - middle))


def _section_items(
    paper: _SectionPaper, state: FailureState, shapes: Sequence[shapely.Geometry], middle: float
) -> list[Item]:
    """Return the concrete, its compressed part and the bars."""
    whole = shapely.union_all(shapes, grid_size=1e-6)
    _, left, top, right = whole.bounds
    compressed = whole.intersection(shapely.box(state.top - min(state.x, state.depth), left, top, right))
    on_paper = shapely.transform([whole, compressed], lambda points: _in_section(paper, points, middle))
    bars = state.section.bars
    is_real = bars.area > 0
    centres = _in_section(paper, _turned(state, np.column_stack([bars.y, bars.z])[is_real]), middle)
    radii = np.maximum(paper.scale * bars.diameter[is_real] / 2, SMALLEST_BAR)
    return [
        filled(on_paper[:1], "slab"),
        filled(on_paper[1:], "wall face"),
        Trace(*strokes(centres[:, None] + radii[:, None, None] * CIRCLE), "cut"),
    ]


def _dimensions(paper: _SectionPaper, state: FailureState, width: float) -> list[Item]:
    """Return the neutral axis, and the dimensions of its depth, of the section's depth and of its width."""
    outwards = 1 if paper.is_lying else -1
    half_width = paper.scale * width / 2
    edge = paper.section + outwards * half_width
    bottom = state.top - state.depth
    length = three_decimals(state.depth)
    items = _dimension(paper.at(np.array([bottom, state.top]), edge + outwards * 0.7), length)
    below = (state.top + bottom) / 2 - paper.sense * (state.depth / 2 + 0.2 / paper.scale)
    across = paper.at(below, paper.section + np.array([-half_width, half_width]))
    items += _dimension(across, three_decimals(width), side=1 if paper.is_lying else -1)
    if state.x < state.depth:
        axis = state.top - state.x
        items += _dimension(paper.at(np.array([axis, state.top]), edge + outwards * 0.22), "x")
        far_end = paper.strains - outwards * paper.reach
        items.append(paper.line([axis, axis], [edge + outwards * 0.3, far_end], "guide"))
    return items


def _dimension(ends: Matrix, text: str | float, side: int = 1) -> list[Item]:
    """Return a level or upright dimension line between `ends`. `side` 1 puts the text above it, or on its left."""
    ticks = ends[:, None] + np.array([[-0.05, -0.05], [0.05, 0.05]])
    is_upright = bool(abs(ends[1, 1] - ends[0, 1]) > abs(ends[1, 0] - ends[0, 0]))
    offset = np.array([-0.17, 0.0]) if is_upright else np.array([0.0, 0.17])
    x, y = (ends.mean(axis=0) + side * offset).tolist()
    return [
        Trace(*strokes(np.concatenate([ends[None], ticks])), "dimension"),
        FigureText(x, y, text, style="faint", angle=90.0 * is_upright),
    ]


def _strain_items(paper: _SectionPaper, state: FailureState) -> list[Item]:
    """Return the strain diagram, with compression to the right or upwards."""
    bottom = state.top - state.depth
    least = min(state.bottom_strain, 0.0)
    scale = 2 * paper.reach / (state.top_strain - least)
    zero = paper.strains - paper.reach - scale * least
    at_top = zero + scale * state.top_strain
    at_bottom = zero + scale * state.bottom_strain
    levels = [bottom, bottom, state.top, state.top, bottom]
    return [
        paper.line(levels, [zero, at_bottom, at_top, zero, zero], "diagram"),
        paper.end_label(state.top, at_top, round(1e3 * state.top_strain, 2), ("above", "right")),
        paper.end_label(bottom, at_bottom, round(1e3 * state.bottom_strain, 2), ("below", "left")),
    ]


def _force_items(paper: _SectionPaper, state: FailureState, rows: Sequence[ForceRow]) -> list[Item]:
    """Return an arrow for each force, to one scale: compression pushes on the base line and tension pulls it."""
    forces = np.array([row.force for row in rows])
    levels = np.array([row.lever_arm(state.towards) for row in rows])
    longest = 1.6 * paper.reach
    lengths = np.maximum(longest * np.abs(forces) / np.abs(forces).max(), SHORTEST_ARROW)
    items: list[Item] = [paper.line([state.top - state.depth, state.top], [paper.forces] * 2, "support")]
    for level, force, length in zip(levels, forces, lengths, strict=True):
        ends = paper.at(level, paper.forces + np.array([0.04, length + 0.04]))
        start, end = ends[::-1] if force > 0 else ends
        items.append(Arrow(*start.tolist(), *(end - start).tolist()))

    gap = LYING_LABEL_WIDTH if paper.is_lying else LINE_HEIGHT
    label_levels = _spread_out(levels, gap / paper.scale, state.top - state.depth, state.top)
    for number, (level, label_level, force) in enumerate(zip(levels, label_levels, forces, strict=True), 1):
        items.append(paper.line([level, label_level], [paper.forces, paper.forces - LEADER], "beyond"))
        x, y = paper.at(label_level, paper.forces - LEADER).tolist()
        label = notation("({number}) {force}", number=number, force=float(round(force)))
        items.append(FigureText(x, y, label, side="below" if paper.is_lying else "left"))
    return items


def _spread_out(places: Vector, gap: float, low: float, high: float) -> Vector:
    """Return the places, moved within `low` and `high` until they are `gap` apart, or as far apart as they can be."""
    order = np.argsort(places, kind="stable")
    offsets = min(gap, (high - low) / max(len(places) - 1, 1)) * np.arange(len(places))
    packed = places[order] - offsets
    pushed_up = np.maximum.accumulate(packed)
    pushed_down = np.minimum.accumulate(packed[::-1])[::-1]
    spread = np.empty(len(places))
    spread[order] = np.clip((pushed_up + pushed_down) / 2, low, high - offsets[-1]) + offsets
    return spread


def _axes_items(paper: _SectionPaper, state: FailureState, middle: float, names: str) -> list[Item]:
    """Return the section's two axes, from the centroid."""
    origin = _in_section(paper, np.zeros(2), middle)
    items: list[Item] = []
    for name, direction in zip(names, np.eye(2), strict=True):
        unit = _in_section(paper, _turned(state, direction) / paper.scale, middle) - origin
        items.append(Trace(*strokes(np.array([[origin, origin + 0.7 * unit]])), "support"))
        x, y = (origin + 0.92 * unit).tolist()
        items.append(FigureText(x, y, name, style="name"))
    return items
