"""Draws the items of a panel on matplotlib's axes: lines, filled shapes, labels and arrows."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import offset_copy

from quakecalc.arrays import Matrix
from quakecalc.report.figures import styles
from quakecalc.report.language import ReportLanguage
from quakecalc.working.drawing import Arrow, FigurePanel, FigureText, Trace

CM_PER_INCH = 2.54
_LONGEST_LABEL = 34  # characters
_LONGEST_LABEL_ON_PAPER = 64
_PEN_UP = [[np.nan, np.nan]]  # separates two strokes or polygons


def canvas_of(axes: Axes) -> Canvas:
    """Return the matplotlib figure that holds these axes."""
    assert isinstance(axes.figure, Canvas)
    return axes.figure


def shortened(text: str, most: int = _LONGEST_LABEL) -> str:
    """Return a text on one line, with its middle left out if it has more than `most` characters."""
    text = " ".join(text.split())
    if len(text) <= most:
        return text
    half = most // 2
    return f"{text[:half]}…{text[len(text) - half + 1 :]}"


def draw_traces_and_labels(axes: Axes, panel: FigurePanel, words: ReportLanguage) -> None:
    """Draw all of a panel's items but its arrows."""
    longest_label = _LONGEST_LABEL
    layer = {}
    if panel.kind == "paper":
        longest_label = _LONGEST_LABEL_ON_PAPER
        layer = {"zorder": 2}  # all on one layer, so that later items cover earlier ones
    for item in panel.items:
        if isinstance(item, FigureText):
            _draw_label(axes, item, shortened(words.label(item.text), longest_label))
        elif isinstance(item, Trace) and len(item.x):
            _draw_trace(axes, item, words, layer)


def _draw_label(axes: Axes, label: FigureText, text: str) -> None:
    # A label stands a little way off its point, on the side that it names. The shifts are in points.
    shift_x = 0.0
    shift_y = 0.0
    alignment = {"ha": "center", "va": "center"}
    if "right" in label.side:
        shift_x = 3.5
        alignment["ha"] = "left"
    elif "left" in label.side:
        shift_x = -3.5
        alignment["ha"] = "right"
    if "above" in label.side:
        shift_y = 3.0
        alignment["va"] = "bottom"
    elif "below" in label.side:
        shift_y = -3.0
        alignment["va"] = "top"
    shifted = offset_copy(axes.transData, canvas_of(axes), shift_x, shift_y, units="points")
    look = alignment | styles.TEXTS[label.style]
    axes.text(label.x, label.y, text, rotation=label.angle, rotation_mode="anchor", transform=shifted, zorder=5, **look)


def _draw_trace(axes: Axes, trace: Trace, words: ReportLanguage, layer: dict[str, Any]) -> None:
    legend = shortened(words.label(trace.label)) if trace.label else None
    if trace.style in styles.FILLS:
        outline = _polygons(np.column_stack([trace.x, trace.y]).astype(float))
        axes.add_artist(PathPatch(outline, label=legend, clip_on=False, **styles.FILLS[trace.style] | layer))
        axes.update_datalim(outline.vertices)
    else:
        axes.plot(trace.x, trace.y, label=legend, clip_on=False, **styles.LINES[trace.style] | layer)


def _polygons(points: Matrix) -> Path:
    """Return the outline through `points`, [point, 2]. A row of NaN starts a new polygon."""
    is_gap = np.isnan(points[:, 0])
    starts_polygon = np.append(True, is_gap[:-1])
    codes = np.where(starts_polygon, Path.MOVETO, Path.LINETO)
    return Path(points[~is_gap], codes[~is_gap])


def draw_arrows(axes: Axes, panel: FigurePanel, head_length: float) -> None:
    """Draw a panel's arrows. `head_length` is in the panel's own coordinates."""
    arrows = [item for item in panel.items if isinstance(item, Arrow)]
    if not arrows:
        return
    shafts: list[Any] = []
    heads: list[Any] = []
    for arrow in arrows:
        shaft = _shaft(arrow)
        shafts += [shaft, _PEN_UP]
        heads += [_head(shaft, head_length), _PEN_UP]
    x, y = np.vstack(shafts).T
    axes.plot(x, y, color=styles.RUST, linewidth=0.7, clip_on=False)
    axes.add_artist(PathPatch(_polygons(np.vstack(heads)), facecolor=styles.RUST, edgecolor="none", clip_on=False))


def _shaft(arrow: Arrow) -> Matrix:
    """Return the points of an arrow's line, [point, 2]. A curved one is a parabola that bulges to the left."""
    start = np.array([arrow.x, arrow.y])
    span = np.array([arrow.dx, arrow.dy])
    to_the_left = np.array([-arrow.dy, arrow.dx])
    fraction = np.linspace(0, 1, 9 if arrow.curved else 2)[:, None]
    bulge = 1.1 * fraction * (1 - fraction)
    return start + fraction * span + bulge * to_the_left


def _head(shaft: Matrix, length: float) -> Matrix:
    """Return the three corners of the head at the end of a shaft."""
    last_segment = shaft[-1] - shaft[-2]
    along = length * last_segment / np.linalg.norm(last_segment)
    across = 0.35 * np.array([-along[1], along[0]])
    corners: Matrix = shaft[-1] + np.array([0.3 * along, across - along, -across - along])
    return corners


def all_points(panel: FigurePanel) -> Matrix:
    """Return the points of all of a panel's items, [point, 2], with NaN between strokes."""
    points: list[Any] = []
    for item in panel.items:
        coordinates: Sequence[Any] = (item.x, item.y)
        if isinstance(item, Arrow):
            coordinates = ([item.x, item.x + item.dx], [item.y, item.y + item.dy])
        points.append(np.column_stack(coordinates))
    return np.vstack(points).astype(float)
