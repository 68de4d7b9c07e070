"""Plots that several stages share."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.combination import RULES
from quakecalc.ec8 import spectra
from quakecalc.ec8.spectra import Shape
from quakecalc.working.drawing import Panel, Text, Trace
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say

PERIOD = say("Period (s)")
ACCELERATION = say("Acceleration (m/s²)")
DISPLACEMENT = say("Displacement (mm)")
MM = 1000.0  # to a metre
COLUMNS_OF_INK = 700  # a history is drawn with the extremes of this many slices, finer than print resolves


def line_styles() -> Iterator[str]:
    return cycle(("first", "second", "third", "fourth"))


def joined(strokes: Iterable[Any]) -> tuple[Vector, Vector]:
    """Several lines as one trace."""
    parts = [np.append([x, y], [[np.nan], [np.nan]], axis=1) for x, y in strokes]
    x, y = np.hstack(parts) if parts else np.zeros((2, 0))
    return x, y


def _thinned(time: Vector, values: Vector) -> tuple[Vector, Vector]:
    size = len(values) // COLUMNS_OF_INK
    if size < 2:
        return time, values
    slices = np.pad(values, (0, -len(values) % size), "edge").reshape(-1, size)
    starts = np.arange(len(slices)) * size
    keep = np.unique([*(starts + slices.argmin(axis=1)), *(starts + slices.argmax(axis=1)), 0, len(values) - 1])
    return time[keep], values[keep]


def history_panel(
    time: Vector,
    series: Sequence[Vector],
    label: Message,
    title: Message | None = None,
    *,
    labels: Sequence[Message] = (),
    mark_peak: bool = True,
) -> Panel:
    styles = line_styles() if len(time) < 400 else cycle(("trace", "second trace", "third trace"))
    items: list[Trace | Text] = [
        Trace(*_thinned(time, values), style, labels[i] if labels else None)
        for i, (values, style) in enumerate(zip(series, styles, strict=False))
    ]
    if mark_peak:
        i = int(np.abs(series[0]).argmax())
        side = "left" if i > 0.8 * len(time) else "right"
        items += [
            Trace(time[i : i + 1], series[0][i : i + 1], "point"),
            Text(time[i], series[0][i], float(series[0][i]), side),
        ]
    return Panel(tuple(items), title, say("Time (s)"), label)


def profile_panel(
    series: Sequence[Vector], label: Message, labels: Sequence[Message] = (), limits: Sequence[float] = ()
) -> Panel:
    """A value per storey, as a stepped line."""
    count = len(series[0])
    heights = np.repeat(np.arange(count + 1), 2)[1:-1] + 0.5
    items = [
        Trace(np.repeat(values, 2), heights, style, labels[i] if labels else None)
        for i, (values, style) in enumerate(zip(series, line_styles(), strict=False))
    ]
    if limits:
        items.append(Trace(*joined(([limit] * 2, [0.5, count + 0.5]) for limit in limits), "limit"))
    return Panel(tuple(items), x=label, y=say("Storey"), kind="profile")


def ratio_panel(names: Sequence[Message | str], ratios: Matrix) -> Panel:
    places = np.arange(len(names))
    marks = [
        Trace(places, ratios[:, i], style, rule.upper())
        for i, (rule, style) in enumerate(zip(RULES, ("triangle", "ring", "cross"), strict=True))
    ]
    return Panel(
        (Trace([-0.5, len(names) - 0.5], [1, 1], "guide"), *marks),
        y=say("Estimate / time history"),
        categories=tuple(names),
    )


def curve_periods(shape: Shape, longest: float = spectra.LONGEST_PERIOD) -> Expr:
    """For drawing: even steps, and the corners exactly."""
    corners = [corner.value for corner in shape.corners if corner.value < longest]
    return var("T", np.union1d(np.linspace(0, longest, 161), corners), axes="n")
