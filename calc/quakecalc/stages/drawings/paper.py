"""A drawing to scale, laid out in cm. It remembers what is on it, and so finds free places for labels."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.drawings.projections import filled, left_normals, merge_segments, strokes
from quakecalc.working.drawing import Arrow, FigurePanel, FigureText, Trace
from quakecalc.working.message import Message

Label = Message | str | float

# Sizes on paper, in cm, for labels of 7 pt.
LETTER_WIDTH = 0.157  # of a digit in DejaVu Sans, which is 0.636 em
LINE_HEIGHT = 0.29
BUBBLE_RADIUS = 0.24  # of the circle round a grid line's name
CHAIN_SPACING = 0.46  # from one dimension chain to the next
SHORTEST_DIMENSION = 0.56  # a shorter one has no room for its number
_MARK_RADIUS = 0.12  # kept free round a point's symbol
_HEADING_ROW_HEIGHT = 0.35

# Where a label may go beside a point, the preferred direction first.
_LABEL_DIRECTIONS = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)])
_CLOSED_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])


def label_width(text: Label) -> float:
    """Return an estimate of a label's width in cm, from its English text."""
    if isinstance(text, Message):
        written = text.english()
    elif isinstance(text, str):
        written = text
    else:
        written = f"{text:.5g}"
    wide_letters = [letter for letter in written if letter.isupper() or letter == "@"]
    return LETTER_WIDTH * (len(written) + 0.25 * len(wide_letters)) + 0.08


def label_half_size(rows: Sequence[Label]) -> Vector:
    """Return half the width and half the height of a label of one or more rows, in cm."""
    width = max(map(label_width, rows))
    return np.array([width, LINE_HEIGHT * len(rows)]) / 2


def upright_angle(angle: float) -> float:
    """Return a line's angle in rad, turned if need be so that text along it reads from below or from the right."""
    return math.pi / 2 - (math.pi / 2 + 1e-6 - angle) % math.pi + 1e-6


def three_decimals(value: float) -> float:
    """Return a length or a load rounded for a label. Adding zero turns -0.0 into 0.0."""
    return round(float(value), 3) + 0.0


def spaced_indices(places: Iterable[float], gap: float) -> list[int]:
    """Return the indices of places that are at least `gap` apart. Of two that are closer, the earlier is kept."""
    kept: dict[int, float] = {}
    for index, place in enumerate(places):
        if all(abs(place - other) >= gap for other in kept.values()):
            kept[index] = place
    return list(kept)


def ends_first(count: int) -> list[int]:
    """Return the indices below `count` in the order in which they get a label: the first, the last, then the rest."""
    if not count:
        return []
    return list(dict.fromkeys([0, count - 1, *range(count)]))


def _point_on_axis(axis: int, along: float, across: float) -> tuple[float, float]:
    """Return the x and y of a point that is given along and across the x axis (0) or the y axis (1)."""
    if axis == 0:
        return along, across
    return across, along


class Paper:
    """One panel of a drawing. Shapes are given in the model's m; labels and symbols in cm, which `at` gives.

    Attributes:
        scale: cm on paper per m of the model, along x and y.
        low: the lower left corner of the drawn model, in cm.
        high: its upper right corner, in cm.
        width: of the panel, in cm.
        height: of the panel, in cm.
    """

    def __init__(self, points: Matrix, size: tuple[float, float], margins: Sequence[float], stretch: bool = False):
        """Choose the scale at which the points fit the panel.

        Args:
            points: [point, 2], in m.
            size: the panel's width and its greatest height, in cm.
            margins: left, right, bottom and top, in cm.
            stretch: whether x and y may have different scales.
        """
        left, right, bottom, top = margins
        room = np.array([size[0] - left - right, size[1] - bottom - top])
        extent = np.ptp(points, axis=0)
        least_extent = 1e-3 * extent.max() or 1.0  # a line or a point would give an infinite scale
        self.scale: Vector = room / extent.clip(min=least_extent)
        if not stretch:
            self.scale = np.full(2, self.scale.min())

        spare_width = room[0] - extent[0] * self.scale[0]
        self.low = np.array([left + spare_width / 2, bottom])
        self.high = self.low + extent * self.scale
        self.width = size[0]
        self.height = float(self.high[1] + top)

        self._origin = self.low - points.min(axis=0) * self.scale
        self._items: list[Trace | FigureText | Arrow] = []
        self._occupied: list[shapely.Geometry] = []  # where no label may go
        self._avoided: list[shapely.Geometry] = []  # where a label goes only if it has no other place
        self._label_backings: list[Matrix] = []
        self._dimension_lines: list[Matrix] = []

    def at(self, points: Matrix) -> Matrix:
        """Return the places on paper, in cm, of points [..., 2] in m."""
        return self._origin + np.asarray(points) * self.scale

    def coordinate(self, axis: int, value: float) -> float:
        """Return the place on paper, in cm, of one coordinate in m: an x (axis 0) or a y (axis 1)."""
        return self._origin[axis] + value * self.scale[axis]

    def add(self, *items: Trace | FigureText | Arrow) -> None:
        """Add items that are in cm. Empty traces are dropped."""
        for item in items:
            if not isinstance(item, Trace) or len(item.x):
                self._items.append(item)

    def place(self, *traces: Trace) -> None:
        """Add traces that are in m."""
        for trace in traces:
            x, y = self.at(np.column_stack([trace.x, trace.y])).T
            self.add(Trace(x, y, trace.style, trace.label))

    def lines(self, segments: Matrix, style: str, label: Message | None = None) -> None:
        """Draw straight lines, given as [line, end, 2] in m. The label is for the legend."""
        x, y = strokes(merge_segments(segments))
        self.place(Trace(x, y, style, label))

    def fill(self, shapes: Iterable[shapely.Geometry], style: str, label: Message | None = None) -> None:
        """Draw areas, given in m. The label is for the legend."""
        self.place(filled(shapes, style, label))

    def keep_clear(self, shapes: Iterable[shapely.Geometry]) -> None:
        """Keep later labels off these areas, given in m."""
        self._occupied += list(shapely.transform(list(shapes), self.at))

    def avoid(self, shapes: Iterable[shapely.Geometry]) -> None:
        """Keep later labels off these areas, given in m, unless they have no other place."""
        self._avoided += list(shapely.transform(list(shapes), self.at))

    def marks(self, points: Matrix, style: str, label: Message | None = None) -> None:
        """Draw a symbol at each of the points, [point, 2] in m, and keep later labels off it."""
        centres = self.at(points)
        x, y = centres.T
        self.add(Trace(x, y, style, label))
        self._occupy_squares(centres, _MARK_RADIUS)

    def write(
        self, rows: Sequence[Label], spots: Iterable[Vector], style: str, angle: float = 0.0, backed: bool = False
    ) -> bool:
        """Write a label on the first spot that is free and on the paper. Return whether there was one.

        Args:
            rows: of the label, from the top.
            spots: where its centre may go, in cm.
            style: of the text.
            angle: of the text, anticlockwise, in rad.
            backed: whether it gets a blank background.
        """
        along = np.array([math.cos(angle), math.sin(angle)])
        upwards = left_normals(along)
        corners = (label_half_size(rows) * _CLOSED_SQUARE) @ np.array([along, upwards])
        spot = self._free_spot(spots, corners)
        if spot is None:
            return False
        self._occupied.append(shapely.polygons(spot + corners))
        if backed:
            self._label_backings.append(spot + corners)
        degrees = round(math.degrees(angle), 3)
        middle_row = (len(rows) - 1) / 2
        for row, text in enumerate(rows):
            x, y = spot + upwards * LINE_HEIGHT * (middle_row - row)
            self.add(FigureText(float(x), float(y), text, style=style, angle=degrees))
        return True

    def _free_spot(self, spots: Iterable[Vector], corners: Matrix) -> Vector | None:
        """Return the first spot where a box with these corners covers nothing, or else only what may be covered."""
        occupied = np.array(self._occupied, object)
        avoided = np.array(self._avoided, object)
        second_best = None
        for spot in spots:
            outline = spot + corners
            if (outline < 0).any() or (outline > (self.width, self.height)).any():
                continue
            box = shapely.polygons(outline)
            if shapely.intersects(box, occupied).any():
                continue
            if not shapely.intersects(box, avoided).any():
                return spot
            if second_best is None:
                second_best = spot
        return second_best

    def write_beside(self, rows: Sequence[Label], point: Vector, clearance: float, style: str) -> bool:
        """Write a label `clearance` cm away from a point in m. Return whether there was room."""
        distance = label_half_size(rows) + clearance + 0.03
        return self.write(rows, self.at(point) + _LABEL_DIRECTIONS * distance, style)

    def write_along(self, text: Label, ends: Matrix, clearance: float, style: str, overhang: float = 0.0) -> bool:
        """Write a label parallel to a line. Return whether there was room.

        Args:
            text: the label.
            ends: of the line, [end, 2], in m.
            clearance: between the line and the label, in cm.
            style: of the text.
            overhang: by how much the label may be longer than the line, in cm.
        """
        start, end = self.at(ends)
        if label_width(text) > math.dist(start, end) + overhang:
            return False
        span = end - start
        angle = upright_angle(math.atan2(span[1], span[0]))
        normal = np.array([-math.sin(angle), math.cos(angle)])
        offset = normal * (clearance + LINE_HEIGHT / 2 + 0.04)
        spots = []
        for fraction in (0.5, 0.3, 0.7):
            on_line = start + fraction * span
            spots += [on_line + offset, on_line - offset]
        return self.write([text], spots, style, angle)

    def dimension_chain(self, axis: int, stations: Sequence[float], line: float) -> list[float]:
        """Draw the dimensions between stations. Return the stations that had room, in rising order.

        Args:
            axis: 0 for a chain along x, 1 along y.
            stations: coordinates along that axis, in m. Of two that are too close, the earlier is kept.
            line: the chain's other coordinate, in cm.
        """
        places = [self.coordinate(axis, station) for station in stations]
        kept = sorted(spaced_indices(places, SHORTEST_DIMENSION), key=lambda index: places[index])
        if len(kept) < 2:
            return []
        points = np.array([_point_on_axis(axis, places[index], line) for index in kept])
        square_tick = np.array(_point_on_axis(axis, 0, 0.1))
        slanted_tick = np.full(2, 0.05)
        self._dimension_lines.append(points[[0, -1]])
        self._avoided.append(shapely.linestrings(points[[0, -1]]))
        for point in points:
            for tick in (square_tick, slanted_tick):
                self._dimension_lines.append(point + np.array([-tick, tick]))

        kept_stations = [stations[index] for index in kept]
        offset = np.array((-0.18, 0) if axis else (0, 0.16))  # of a number from its line
        middles = (points[1:] + points[:-1]) / 2
        for middle, length in zip(middles, np.diff(kept_stations), strict=True):
            spots = [middle + offset, middle - 1.2 * offset]
            self.write([three_decimals(length)], spots, "faint", angle=axis * math.pi / 2)
        return kept_stations

    def grid_lines(self, axis: int, named: Sequence[tuple[str, float]], bubbles_at: float, start: float) -> None:
        """Draw grid lines, with their names in bubbles where there is room.

        Args:
            axis: 0 for lines of constant x, 1 of constant y.
            named: each line's name, and its coordinate in m.
            bubbles_at: the other coordinate of the bubbles' centres, in cm.
            start: the other coordinate of the lines' far ends, in cm.
        """
        if not named:
            return
        ordered = [named[index] for index in ends_first(len(named))]
        names = [name for name, _ in ordered]
        places = [self.coordinate(axis, station) for _, station in ordered]
        bubble_edge = bubbles_at + math.copysign(BUBBLE_RADIUS, start - bubbles_at)
        segments = []
        for place in places:
            segments.append([_point_on_axis(axis, place, start), _point_on_axis(axis, place, bubble_edge)])
        self.add(Trace(*strokes(np.array(segments)), "axis"))

        kept = spaced_indices(places, 2 * BUBBLE_RADIUS + 0.02)
        centres = np.array([_point_on_axis(axis, places[index], bubbles_at) for index in kept])
        angles = np.linspace(0, 2 * np.pi, 21)
        circle = BUBBLE_RADIUS * np.column_stack([np.cos(angles), np.sin(angles)])
        self.add(Trace(*strokes(centres[:, None] + circle), "bubble"))
        for index, (x, y) in zip(kept, centres.tolist(), strict=True):
            self.add(FigureText(x, y - 0.01, names[index]))
        self._occupy_squares(centres, BUBBLE_RADIUS)

    def heading(self, *rows: Label) -> None:
        """Write a title at the top of the panel, with any further rows fainter under it."""
        for row, text in enumerate(rows):
            y = self.height - 0.2 - _HEADING_ROW_HEIGHT * row
            self.add(FigureText(self.width / 2, y, text, style="faint" if row else "title"))
        bottom = self.height - 0.05 - _HEADING_ROW_HEIGHT * len(rows)
        self._occupied.append(shapely.box(0, bottom, self.width, self.height))

    def panel(self) -> FigurePanel:
        """Return the finished drawing. Dimension lines and labels' backgrounds come last, to cover the rest."""
        items = list(self._items)
        for lines, style in ((self._dimension_lines, "dimension"), (self._label_backings, "backing")):
            if lines:
                items.append(Trace(*strokes(np.array(lines)), style))
        return FigurePanel(tuple(items), kind="paper")

    def _occupy_squares(self, centres: Matrix, half_side: float) -> None:
        left, bottom = (centres - half_side).T
        right, top = (centres + half_side).T
        self._occupied += list(shapely.box(left, bottom, right, top))
