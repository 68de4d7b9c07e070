"""Graphs that several stages share: time histories, profiles over the storeys, ratios and spectra."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.combination import RULES
from quakecalc.ec8 import spectra
from quakecalc.ec8.spectra import SpectrumShape
from quakecalc.working.drawing import FigurePanel, FigureText, Trace
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say

PERIOD = say("Period (s)")
ACCELERATION = say("Acceleration (m/s²)")
DISPLACEMENT = say("Displacement (mm)")
MM = 1000.0  # to a metre

_HISTORY_SLICES = 700  # a history is drawn with the extremes of this many slices, finer than print resolves
_LONG_HISTORY = 400  # samples, from which a history has line styles of its own
_CURVE_POINTS = 161  # of a smooth spectrum


def line_styles() -> Iterator[str]:
    """Return an endless sequence of styles for the curves of one graph."""
    return cycle(("first", "second", "third", "fourth"))


def join_lines(strokes: Iterable[Any]) -> tuple[Vector, Vector]:
    """Return the x and y of one trace that draws several lines, each given as (x, y), with NaN after each line."""
    gap = [[np.nan], [np.nan]]
    lines = [np.append([x, y], gap, axis=1) for x, y in strokes]
    if not lines:
        return np.zeros(0), np.zeros(0)
    x, y = np.hstack(lines)
    return x, y


def _thinned(time: Vector, values: Vector) -> tuple[Vector, Vector]:
    """Return fewer samples that print alike: the first, the last, and the two extremes of each slice."""
    slice_length = len(values) // _HISTORY_SLICES
    if slice_length < 2:
        return time, values
    padding = -len(values) % slice_length
    slices = np.pad(values, (0, padding), "edge").reshape(-1, slice_length)
    starts = np.arange(len(slices)) * slice_length
    minima = starts + slices.argmin(axis=1)
    maxima = starts + slices.argmax(axis=1)
    kept = np.unique([*minima, *maxima, 0, len(values) - 1])
    return time[kept], values[kept]


def history_panel(
    time: Vector,
    series: Sequence[Vector],
    label: Message,
    title: Message | None = None,
    *,
    labels: Sequence[Message] = (),
    mark_peak: bool = True,
) -> FigurePanel:
    """Return a graph of values against time.

    Args:
        time: of each sample, in s.
        series: the curves, each with a value per sample, in the unit that `label` names.
        label: of the vertical axis.
        title: of the panel.
        labels: of the curves, for a legend.
        mark_peak: whether to mark the first curve's largest magnitude.
    """
    styles = line_styles()
    if len(time) >= _LONG_HISTORY:
        styles = cycle(("trace", "second trace", "third trace"))
    items: list[Trace | FigureText] = []
    for index, values in enumerate(series):
        legend = labels[index] if labels else None
        items.append(Trace(*_thinned(time, values), next(styles), legend))
    if mark_peak:
        items += _peak_mark(time, series[0])
    return FigurePanel(tuple(items), title=title, x=say("Time (s)"), y=label)


def _peak_mark(time: Vector, values: Vector) -> list[Trace | FigureText]:
    peak = int(np.abs(values).argmax())
    # The label is outside the curve's range, where the axis is extended for it.
    vertical = "above" if values[peak] >= 0 else "below"
    horizontal = "left" if peak > 0.8 * len(time) else "right"
    point = Trace(time[peak : peak + 1], values[peak : peak + 1], "point")
    room = Trace(point.x, 1.4 * point.y, "blank")
    return [point, room, FigureText(time[peak], values[peak], float(values[peak]), side=f"{vertical} {horizontal}")]


def profile_panel(
    series: Sequence[Vector], label: Message, labels: Sequence[Message] = (), limits: Sequence[float] = ()
) -> FigurePanel:
    """Return a graph of a value per storey, as a stepped line up the building.

    Args:
        series: the lines, each with a value per storey from the lowest, in the unit that `label` names.
        label: of the horizontal axis.
        labels: of the lines, for a legend.
        limits: values to draw as vertical lines, in the same unit.
    """
    storeys = len(series[0])
    # Storey j reaches from j - 0.5 to j + 0.5.
    heights = np.repeat(np.arange(storeys + 1), 2)[1:-1] + 0.5
    styles = line_styles()
    items = []
    for index, values in enumerate(series):
        legend = labels[index] if labels else None
        items.append(Trace(np.repeat(values, 2), heights, next(styles), legend))
    if limits:
        lines = [([limit, limit], [0.5, storeys + 0.5]) for limit in limits]
        items.append(Trace(*join_lines(lines), "limit"))
    return FigurePanel(tuple(items), x=label, y=say("Storey"), kind="profile")


def ratio_panel(names: Sequence[Message | str], ratios: Matrix) -> FigurePanel:
    """Return a graph that compares each rule of modal combination with a time history.

    Args:
        names: of the quantities compared.
        ratios: [quantity, rule], the rule's estimate over the time history's peak, in the order of RULES.
    """
    places = np.arange(len(names))
    items = [Trace([-0.5, len(names) - 0.5], [1, 1], "guide")]
    symbols = ("triangle", "ring", "cross")
    for index, (rule, symbol) in enumerate(zip(RULES, symbols, strict=True)):
        items.append(Trace(places, ratios[:, index], symbol, rule.upper()))
    return FigurePanel(tuple(items), y=say("Estimate / time history"), categories=tuple(names))


def curve_periods(shape: SpectrumShape, longest: float = spectra.LONGEST_PERIOD) -> Expr:
    """Return the periods, in s, at which to draw a spectrum: even steps up to `longest`, and its corner periods."""
    corners = [corner.value for corner in shape.corners if corner.value < longest]
    periods = np.union1d(np.linspace(0, longest, _CURVE_POINTS), corners)
    return var("T", periods, axes="n")
