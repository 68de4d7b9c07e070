"""Paints members on a paper and writes their labels. Outlines are in the model's m, and all else in cm."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import get_args

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.drawings.paper import LINE_HEIGHT, Label, Paper, label_half_size
from quakecalc.stages.drawings.projections import filled, left_normals
from quakecalc.stages.resistance.drawings.outlines import MemberOutline, OutlineKind
from quakecalc.working.drawing import WIDTH, FigureText, Trace
from quakecalc.working.message import Message

LabelRows = Sequence[Label]

FAILS = "fails"
FAILS_IN_DETAILING = "fails in detailing"
NOT_CHECKED = "not checked"
NO_BARS = "no bars"
HAS_BARS = "has bars"
_HOLLOW_STYLES = (NO_BARS, HAS_BARS, NOT_CHECKED)  # a wall's face is then hatched, or it would look like an empty bay
_HEAVY_STYLES = (NOT_CHECKED, FAILS_IN_DETAILING, FAILS)  # drawn wider, and over the others in this order

# A member is drawn at least this wide, so that its colour shows on a large plan.
_LEAST_WIDTH = 0.1
_LEAST_POST = 0.2
_HEAVIER = 1.4
_HATCH_SPACING = 0.25
_BAND_LENGTH = 1.3  # of one colour in the key
_BAND_LEVELS = (0.86, 1.06)  # of the key's lower and upper edge, over the legend
_WALL_OVERHANG = 1.0  # by which a label may be longer than its wall, pier or lintel
_SHORT_BAR = 2.0  # m: a lintel or a stub, whose label may overhang as a wall's does
_CORNERS = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)])
_CORNER_STEPS = np.array([(0, 0), (0, 1), (1, 0), (1, 1)]) * LINE_HEIGHT  # away from a post, past beams' labels


@dataclass(frozen=True, eq=False)
class PaintedMember:
    """A member with its look and its label."""

    outline: MemberOutline
    style: str
    labels: Sequence[LabelRows] = ()  # ways to write the label, the fullest first
    # For a beam with a label on each side: the ways to write the rows under it. `labels` then stay above it.
    labels_below: Sequence[LabelRows] = ()

    @property
    def text_style(self) -> str:
        """The style of its label. In a plan, those of columns and walls differ from those of the beams beside them."""
        if self.style in (FAILS, FAILS_IN_DETAILING):
            return "failing"
        return "wall name" if self.outline.kind in ("post", "wall") else "value"


def paint(paper: Paper, members: Sequence[PaintedMember]) -> None:
    """Fill the members' outlines, and keep later labels off them."""
    light_styles = sorted({member.style for member in members} - set(_HEAVY_STYLES))
    for kind in get_args(OutlineKind):
        for style in (*light_styles, *_HEAVY_STYLES):
            alike = [member for member in members if member.outline.kind == kind and member.style == style]
            if not alike:
                continue
            shapes = [_visible_shape(paper, member) for member in alike]
            paper.fill(shapes, style)
            if kind != "face":
                paper.keep_clear(shapes)
            elif style in _HOLLOW_STYLES:
                _hatch(paper, shapely.union_all(shapes, grid_size=1e-4))


def _hatch(paper: Paper, area: shapely.Geometry) -> None:
    left, bottom, right, top = area.bounds
    height = top - bottom
    starts = np.arange(left - height, right, _HATCH_SPACING / paper.scale[0])
    lines = shapely.linestrings([[(start, bottom), (start + height, top)] for start in starts])
    pieces = shapely.get_parts(shapely.intersection(lines, area))
    ends = [shapely.get_coordinates(piece)[[0, -1]] for piece in pieces if piece.length]
    paper.lines(np.reshape(ends, (-1, 2, 2)), "beyond")


def write_labels(paper: Paper, members: Iterable[PaintedMember]) -> int:
    """Write the labels in the given order. Return how many members find no room for theirs."""
    left_out = 0
    for member in members:
        if member.labels and member.outline.is_labelled and not _write(paper, member):
            left_out += 1
    return left_out


def add_legend(paper: Paper, labels: Mapping[str, Message]) -> None:
    """List these styles under the figure, in this order. A trace without a point shows only there."""
    nowhere = np.array([np.nan])
    for style, label in labels.items():
        paper.add(Trace(nowhere, nowhere, style, label))


def add_band_key(paper: Paper, limits: Mapping[str, float]) -> None:
    """Draw a bar of styles, each ending at its limit. It is centred on the figure, so `paper` must be at its left."""
    edges = (WIDTH / 2 + _BAND_LENGTH * (np.arange(len(limits) + 1) - len(limits) / 2)).tolist()
    bottom, top = _BAND_LEVELS
    for left, style in zip(edges, limits, strict=False):
        paper.add(filled([shapely.box(left, bottom, left + _BAND_LENGTH, top)], style))
    for edge, limit in zip(edges, (0.0, *limits.values()), strict=True):
        paper.add(FigureText(edge, bottom - 0.21, limit))


def _drawn_width(paper: Paper, member: PaintedMember) -> float:
    """Return the width on paper of a bar or a wall."""
    dx, dy = np.abs(member.outline.line[1] - member.outline.line[0])
    scale_across = paper.scale[0] if dy > dx else paper.scale[1]
    least = _LEAST_WIDTH * (_HEAVIER if member.style in _HEAVY_STYLES else 1)
    return max(float(member.outline.width * scale_across), least)


def _visible_shape(paper: Paper, member: PaintedMember) -> shapely.Geometry:
    """Return the member's outline in m, made larger where it would be too thin to see."""
    outline = member.outline
    if outline.kind == "face":
        return outline.shape
    if outline.kind == "post":
        corners = shapely.get_coordinates(outline.shape)
        least = _LEAST_POST * (_HEAVIER if member.style in _HEAVY_STYLES else 1)
        factor = max(least / (math.sqrt(outline.shape.envelope.area) * paper.scale[0]), 1.0)
        middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
        return shapely.Polygon(middle + factor * (corners - middle))
    start, end = outline.line
    to_edge = left_normals(_direction(paper.at(outline.line))) * _drawn_width(paper, member) / 2 / paper.scale
    return shapely.Polygon([start - to_edge, end - to_edge, end + to_edge, start + to_edge])


def _direction(line: Matrix) -> Matrix:
    span = line[1] - line[0]
    return span / max(math.hypot(*span), 1e-9)


def _write(paper: Paper, member: PaintedMember) -> bool:
    if member.outline.kind == "post":
        attempts = product(_CORNER_STEPS, member.labels)
        return any(_write_at_corner(paper, member, rows, step) for step, rows in attempts)
    if member.outline.kind == "face":
        return any(_write_within(paper, member, rows) for rows in member.labels)
    if not member.labels_below:
        return any(_write_along(paper, member, rows, sides=(1, -1)) for rows in member.labels)
    has_upper = any(_write_along(paper, member, rows, sides=(1,)) for rows in member.labels)
    has_lower = any(_write_along(paper, member, rows, sides=(-1,)) for rows in member.labels_below)
    return has_upper and has_lower


def _write_at_corner(paper: Paper, member: PaintedMember, rows: LabelRows, step: Vector) -> bool:
    low, high = paper.at(np.reshape(_visible_shape(paper, member).bounds, (2, 2)))
    nearest = (high - low) / 2 + label_half_size(rows) + 0.01
    spots = (low + high) / 2 + (nearest + step) * _CORNERS
    return paper.write(rows, spots, member.text_style)


def _write_within(paper: Paper, member: PaintedMember, rows: LabelRows) -> bool:
    """Write a label on a wall's face: level, or upright on a narrow pier."""
    low, high = paper.at(np.reshape(member.outline.shape.bounds, (2, 2)))
    width, height = high - low
    is_upright = width < 2 * label_half_size(rows)[0] <= height
    style = "failing" if member.text_style == "failing" else "boxed"
    return paper.write(rows, [(low + high) / 2], style, angle=is_upright * math.pi / 2)


def _write_along(paper: Paper, member: PaintedMember, rows: LabelRows, sides: Sequence[int]) -> bool:
    """Write rows parallel to a member. Side 1 is above it as the text reads, and -1 below."""
    outline = member.outline
    line = paper.at(outline.line)
    room = math.dist(*line)
    if outline.kind == "wall" or math.dist(*outline.line) <= _SHORT_BAR:
        room += _WALL_OVERHANG
    half_width, half_height = label_half_size(rows)
    if 2 * half_width > room:
        return False
    along = _direction(line)
    offset = left_normals(along) * (_drawn_width(paper, member) / 2 + half_height + 0.03)
    spots = []
    for fraction in (0.5, 0.35, 0.65):
        on_line = line[0] + fraction * (line[1] - line[0])
        spots += [on_line + side * offset for side in sides]
    return paper.write(rows, spots, member.text_style, angle=math.atan2(along[1], along[0]))
