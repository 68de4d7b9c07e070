"""The interaction diagrams of a section, with the demands on them. In kN and kNm; compression is positive."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.concrete import ConcreteSection, biaxial_curve, interaction_curve, moment_contour
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import FigurePanel, Trace
from quakecalc.working.message import Message, notation, say

HEIGHT = 6.2  # cm
IN_MEGA_FROM = 8000  # kN or kNm: five-figure numbers would run into each other along the axis
MARGIN = 1.1  # the axis reaches this far past the curve and the demands


class SectionDemands(NamedTuple):
    """The loads on a section that bends in one plane."""

    N: Sequence[float] | Vector
    M: Sequence[float] | Vector
    governing: int


class BiaxialDemands(NamedTuple):
    """The loads on a section that bends about both axes. My compresses +z, and Mz compresses +y."""

    N: Sequence[float] | Vector
    My: Sequence[float] | Vector
    Mz: Sequence[float] | Vector
    governing: int


def interaction_figure(
    id: str, name: Message, section: ConcreteSection, towards: float, demands: SectionDemands
) -> Iterator[Figure]:
    """Yield the N-M diagram for both senses of bending. A positive moment compresses the side at `towards`."""
    positive = interaction_curve(section, towards)
    negative = interaction_curve(section, towards + math.pi)
    curve = np.array([np.r_[positive.M, -negative.M[::-1]], np.r_[positive.N, negative.N[::-1]]])
    panel = _panel(curve, np.array([demands.M, demands.N]), demands.governing, ("M", "N"))
    caption = say(
        "Interaction diagram of {name}. Compression is positive. The crosses are the demands, and the ring marks the "
        "governing one",
        name=name,
    )
    yield Figure(id, caption, (panel,), height=HEIGHT)


def biaxial_figure(
    id: str, name: Message, section: ConcreteSection, demands: BiaxialDemands, axes: str = "yz"
) -> Iterator[Figure]:
    """Yield the N-M diagram in the direction of the governing moment, and the My-Mz contour at the governing N."""
    N, My, Mz = np.array(demands[:3], dtype=float)
    k = demands.governing
    along = biaxial_curve(section, My[k], Mz[k])
    side_view = _panel(np.array([along.M, along.N]), np.array([np.hypot(My, Mz), N]), k, ("M", "N"))
    at_this_force = np.flatnonzero(np.isclose(N, N[k]))
    points = np.array([My, Mz])[:, at_this_force]
    contour = np.array(moment_contour(section, N[k]))
    plan_view = _panel(contour, points, int(np.searchsorted(at_this_force, k)), (f"M_{axes[0]}", f"M_{axes[1]}"))
    caption = say(
        "Interaction diagrams of {name}. Left: the resistance in the direction of the governing moment, with every "
        "resultant moment. Right: the resistance and the demands at $N$ = {force} kN. The ring marks the governing "
        "demand",
        name=name,
        force=float(N[k]),
    )
    yield Figure(id, caption, (side_view, plan_view), across=2, height=HEIGHT)


def _panel(curve: np.ndarray, demands: np.ndarray, governing: int, symbols: tuple[str, str]) -> FigurePanel:
    """Return a graph of a resistance and its demands, each [x or y, point], in kilo or in mega units."""
    everything = np.hstack([curve, demands])
    is_mega = np.abs(everything).max(axis=1, keepdims=True) >= IN_MEGA_FROM
    scale = np.where(is_mega, 1e-3, 1.0)
    labels = []
    for symbol, in_mega in zip(symbols, is_mega.ravel(), strict=True):
        prefix = "M" if in_mega else "k"
        unit = "N" if symbol == "N" else "Nm"
        labels.append(notation(f"${symbol}$ ({prefix}{unit})"))
    x, y = scale * demands
    reach = MARGIN * scale[0] * np.array([everything[0].min(), everything[0].max()])
    curve_x, curve_y = scale * curve
    traces = (
        Trace(reach, [0.0, 0.0], "dimension"),
        Trace(curve_x, curve_y, "first"),
        Trace(x, y, "cross"),
        Trace([x[governing]], [y[governing]], "ring"),
    )
    return FigurePanel(traces, x=labels[0], y=labels[1])
