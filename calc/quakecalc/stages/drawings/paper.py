"""A drawing laid out in cm, as a draughtsman does: it knows its scale, and so where a label has room."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.drawings.projections import filled, merged, strokes
from quakecalc.working.drawing import Arrow, Panel, Text, Trace
from quakecalc.working.message import Message

Label = Message | str | float
LETTER, LINE = 0.132, 0.25  # cm: a label's width per character, and its height
BUBBLE = 0.21  # radius
CHAIN = 0.42  # from one dimension chain to the next
AROUND = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)])


def width_of(text: Label) -> float:
    written = text.english() if isinstance(text, Message) else text if isinstance(text, str) else f"{text:.5g}"
    return LETTER * (len(written) + 0.25 * sum(letter.isupper() or letter == "@" for letter in written)) + 0.08


def metres(length: float) -> float:
    return round(float(length), 3) + 0.0


def spaced(places: Iterable[float], gap: float) -> list[int]:
    """Those to keep, the earlier first, so that none are closer than the gap."""
    kept: dict[int, float] = {}
    for i, place in enumerate(places):
        if all(abs(place - other) >= gap for other in kept.values()):
            kept[i] = place
    return list(kept)


def ends_first(count: int) -> list[int]:
    return list(dict.fromkeys([0, count - 1, *range(count)])) if count else []


class Paper:
    """Shapes are given in the model's metres; labels and symbols in cm, which `at` gives."""

    def __init__(self, points: Matrix, size: tuple[float, float], margins: Sequence[float], stretch: bool = False):
        """Fits the points into at most `size`, less the left, right, bottom and top margins."""
        low, extent = points.min(axis=0), np.ptp(points, axis=0)
        left, right, bottom, top = margins
        room = np.array([size[0] - left - right, size[1] - bottom - top])
        scale = room / extent.clip(min=1e-3 * extent.max() or 1.0)
        self.scale: Vector = scale if stretch else np.full(2, scale.min())
        self.low = np.array([left + (room[0] - extent[0] * self.scale[0]) / 2, bottom])
        self.high = self.low + extent * self.scale
        self.width, self.height = size[0], float(self.high[1] + top)
        self._origin = self.low - low * self.scale
        self._items: list[Trace | Text | Arrow] = []
        self._taken: list[shapely.Geometry] = []
        self._backings: list[Matrix] = []
        self._rules: list[Matrix] = []

    def at(self, points: Matrix) -> Matrix:
        return self._origin + np.asarray(points) * self.scale

    def add(self, *items: Trace | Text | Arrow) -> None:
        self._items += [item for item in items if not isinstance(item, Trace) or len(item.x)]

    def place(self, *traces: Trace) -> None:
        """Traces that are in metres."""
        for trace in traces:
            x, y = self.at(np.column_stack([trace.x, trace.y])).T
            self.add(Trace(x, y, trace.style, trace.label))

    def lines(self, segments: Matrix, style: str, label: Message | None = None) -> None:
        self.place(Trace(*strokes(merged(segments)), style, label))

    def fill(self, shapes: Iterable[shapely.Geometry], style: str, label: Message | None = None) -> None:
        self.place(filled(shapes, style, label))

    def keep_clear(self, shapes: Iterable[shapely.Geometry]) -> None:
        self._taken += list(shapely.transform(list(shapes), self.at))

    def marks(self, points: Matrix, style: str, label: Message | None = None) -> None:
        x, y = self.at(points).T
        self.add(Trace(x, y, style, label))
        self._taken += list(shapely.box(x - 0.12, y - 0.12, x + 0.12, y + 0.12))

    def write(
        self, rows: Sequence[Label], spots: Iterable[Vector], style: str, angle: float = 0.0, backed: bool = False
    ) -> bool:
        """Centred on the first spot that is free and on the paper; nowhere if there is none."""
        along = np.array([math.cos(angle), math.sin(angle)])
        axes = np.array([along, along[::-1] * (-1, 1)])
        half = np.array([max(map(width_of, rows)), LINE * len(rows)]) / 2
        corners = (half * [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) @ axes
        taken = np.array(self._taken, object)
        for spot in spots:
            ring = spot + corners
            if (ring < 0).any() or (ring > (self.width, self.height)).any():
                continue
            if shapely.intersects(box := shapely.polygons(ring), taken).any():
                continue
            self._taken.append(box)
            self._backings += [ring] if backed else []
            for k, text in enumerate(rows):
                x, y = spot + axes[1] * LINE * ((len(rows) - 1) / 2 - k)
                self.add(Text(float(x), float(y), text, style=style, angle=round(math.degrees(angle), 3)))
            return True
        return False

    def beside(self, rows: Sequence[Label], point: Vector, clear: float, style: str) -> bool:
        """Next to something that reaches `clear` cm from its point."""
        reach = np.array([max(map(width_of, rows)), LINE * len(rows)]) / 2 + clear + 0.03
        return self.write(rows, self.at(point) + AROUND * reach, style)

    def along(self, text: Label, ends: Matrix, clear: float, style: str, overhang: float = 0.0) -> bool:
        """Parallel to a line, to be read from below or from the right."""
        start, end = self.at(ends)
        angle = math.pi / 2 - (math.pi / 2 + 1e-6 - math.atan2(*(end - start)[::-1])) % math.pi + 1e-6
        if width_of(text) > math.dist(start, end) + overhang:
            return False
        aside = np.array([-math.sin(angle), math.cos(angle)]) * (clear + LINE / 2 + 0.04)
        spots = (start + share * (end - start) + side * aside for share in (0.5, 0.3, 0.7) for side in (1, -1))
        return self.write([text], spots, style, angle)

    def chain(self, axis: int, stations: Sequence[float], line: float) -> list[float]:
        """Dimensions along x (0) or y (1), on a line in cm, between the stations returned; the earlier ones first."""
        places = self._origin[axis] + np.array(stations) * self.scale[axis]
        kept = sorted(spaced(places, 0.5), key=lambda i: places[i])
        if len(kept) < 2:
            return []
        order = slice(None, None, -1 if axis else 1)
        points = np.array([(places[i], line)[order] for i in kept])
        across = np.array((0, 0.1)[order])
        self._rules += [
            points[[0, -1]],
            *(point + np.array([-tick, tick]) for point in points for tick in (across, np.full(2, 0.05))),
        ]
        for k, middle in enumerate((points[1:] + points[:-1]) / 2):
            length = metres(stations[kept[k + 1]] - stations[kept[k]])
            aside = np.array((-0.15, 0) if axis else (0, 0.13))
            self.write([length], [middle + aside, middle - 1.2 * aside], "faint", axis * math.pi / 2)
        return [stations[i] for i in kept]

    def bubbles(self, axis: int, named: Sequence[tuple[str, float]], line: float, reach: float) -> None:
        """Grid lines across x (0) or y (1), from `reach` to their bubbles on `line`, both in cm."""
        if not named:
            return
        order = slice(None, None, -1 if axis else 1)
        names, stations = zip(*(named[i] for i in ends_first(len(named))), strict=True)
        places = self._origin[axis] + np.array(stations) * self.scale[axis]
        edge = line + math.copysign(BUBBLE, reach - line)
        self.add(Trace(*strokes(np.array([[(at, reach)[order], (at, edge)[order]] for at in places])), "axis"))
        kept = spaced(places, 2 * BUBBLE + 0.02)
        centres, turn = np.array([(places[i], line)[order] for i in kept]), np.linspace(0, 2 * np.pi, 21)
        self.add(Trace(*strokes(centres[:, None] + BUBBLE * np.column_stack([np.cos(turn), np.sin(turn)])), "bubble"))
        self.add(*(Text(x, y - 0.01, names[i]) for i, (x, y) in zip(kept, centres.tolist(), strict=True)))
        self._taken += list(shapely.box(*(centres - BUBBLE).T, *(centres + BUBBLE).T))

    def heading(self, *rows: Label) -> None:
        """At the top; a first row, and fainter ones under it."""
        for k, text in enumerate(rows):
            y = self.height - 0.2 - 0.32 * k
            self.add(Text(self.width / 2, y, text, style="faint" if k else "title"))
        self._taken.append(shapely.box(0, self.height - 0.05 - 0.32 * len(rows), self.width, self.height))

    def panel(self) -> Panel:
        last = [(self._rules, "dimension"), (self._backings, "backing")]
        traces = [Trace(*strokes(np.array(lines)), style) for lines, style in last if lines]
        return Panel((*self._items, *traces), kind="paper")
