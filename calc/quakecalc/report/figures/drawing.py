"""Draws a figure as SVG. Lengths are in cm. Margins are set here, since automatic layout draws everything twice."""

import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure as Canvas

from quakecalc.report.figures import styles
from quakecalc.report.figures.graphs import LONGEST_LEVEL_NAME, category_names, draw_graph
from quakecalc.report.figures.items import (
    CM_PER_INCH,
    all_points,
    canvas_of,
    draw_arrows,
    draw_traces_and_labels,
    shortened,
)
from quakecalc.report.language import ReportLanguage, language
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import LEGEND_COLUMNS, WIDTH, FigurePanel, FigureText, Trace

_SHARED_LABEL_HEIGHT = 0.6  # below graphs that stand one above the other and share the label of their x axis
_TITLE_HEIGHT = 0.55
_TITLE_LETTERS_PER_CM = 6.7


@dataclass(frozen=True)
class _Margins:
    """The room round a panel's axes for its labels, in cm."""

    left: float = 0.0
    right: float = 0.0
    bottom: float = 0.0
    top: float = 0.0


def draw(figure: Figure, code: str) -> str:
    """Return the figure as SVG, with its words in the language `code`."""
    out = io.StringIO()
    with compose(figure, code) as canvas:
        no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        FigureCanvasSVG(canvas).print_svg(out, metadata=no_metadata)
    svg = out.getvalue()
    svg = svg[svg.index("<svg") :]
    return re.sub(r'(?<= d=")[^"]+', _with_two_decimals, svg)


def _with_two_decimals(path: re.Match[str]) -> str:
    """Shorten a path. A hundredth of a point is finer than any printer, and halves the work of laying it out."""
    return " ".join(re.sub(r"(\.\d\d)\d+", r"\1", path[0]).split())


@contextmanager
def compose(figure: Figure, code: str) -> Iterator[Canvas]:
    """Yield the drawn matplotlib figure, which must be saved within the `with` block, under the report's settings."""
    words = language(code)
    height = _row_count(figure) * figure.height
    if _shares_x_label(figure):
        height += _SHARED_LABEL_HEIGHT
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # the user's own settings must not change a report
        matplotlib.rcParams.update(styles.SETTINGS)  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the page's other fonts supply it
        canvas = Canvas(figsize=(WIDTH / CM_PER_INCH, height / CM_PER_INCH))
        for index in range(len(figure.panels)):
            _draw_panel(canvas, height, figure, index, words)
        yield canvas


def _row_count(figure: Figure) -> int:
    return math.ceil(len(figure.panels) / figure.across)


def _shares_x_label(figure: Figure) -> bool:
    if figure.across != 1 or len(figure.panels) < 2:
        return False
    return all(panel.kind == "plot" and panel.x == figure.panels[0].x for panel in figure.panels)


def _draw_panel(canvas: Canvas, canvas_height: float, figure: Figure, index: int, words: ReportLanguage) -> None:
    panel = figure.panels[index]
    row, column = divmod(index, figure.across)
    shares_x_label = _shares_x_label(figure)
    margins = _margins(panel, words, shares_x_label)
    width = WIDTH / figure.across - margins.left - margins.right
    height = figure.height - margins.bottom - margins.top
    left = column * WIDTH / figure.across + margins.left
    bottom = canvas_height - (row + 1) * figure.height + margins.bottom
    axes = canvas.add_axes((left / WIDTH, bottom / canvas_height, width / WIDTH, height / canvas_height))

    if panel.kind in ("plot", "profile"):
        is_lowest = row == _row_count(figure) - 1
        draw_graph(axes, panel, words, label_x=is_lowest or not shares_x_label)
    elif panel.kind == "paper":
        _draw_on_paper(axes, panel, words, width, height)
    else:
        _draw_to_scale(axes, panel, figure.panels, words, width, height)

    if panel.title:
        title = shortened(words.label(panel.title), int(WIDTH / figure.across * _TITLE_LETTERS_PER_CM))
        title_x = left + width / 2
        title_y = bottom + height + margins.top - 0.1
        canvas.text(title_x / WIDTH, title_y / canvas_height, title, ha="center", va="top", fontsize=7.6)


def _margins(panel: FigurePanel, words: ReportLanguage, shares_x_label: bool) -> _Margins:
    if panel.kind == "paper":
        return _Margins()
    for_title = _TITLE_HEIGHT if panel.title else 0.0
    if panel.kind == "diagram":
        return _Margins(left=0.1, right=0.1, bottom=0.25, top=for_title + 0.25)
    if panel.kind == "sketch":
        return _sketch_margins(panel, for_title)

    longest_name = max((len(name) for name in category_names(panel, words)), default=0)
    if longest_name > LONGEST_LEVEL_NAME:
        bottom = 0.55 + 0.14 * longest_name
    elif longest_name:
        bottom = 0.55
    elif shares_x_label:
        bottom = 0.5
    else:
        bottom = 1.05
    return _Margins(left=1.65, right=0.35, bottom=bottom, top=for_title + 0.2)


def _sketch_margins(panel: FigurePanel, for_title: float) -> _Margins:
    has_labels = any(isinstance(item, FigureText) for item in panel.items)
    has_legend = any(isinstance(item, Trace) and item.style == "ring" for item in panel.items)
    room = 0.5 if has_labels else 0.15
    for_legend = 0.6 if has_legend else 0.0
    return _Margins(left=room * 1.5, right=room, bottom=room + for_legend, top=for_title + room * 0.8)


def _draw_to_scale(
    axes: Axes,
    panel: FigurePanel,
    all_panels: Sequence[FigurePanel],
    words: ReportLanguage,
    width: float,
    height: float,
) -> None:
    """Draw a sketch or a diagram in the middle of `width` × `height` cm."""
    axes.set_axis_off()
    draw_traces_and_labels(axes, panel, words)
    points = all_points(panel)
    lowest = np.nanmin(points, axis=0)
    highest = np.nanmax(points, axis=0)
    middle = (lowest + highest) / 2
    size = highest - lowest
    if panel.kind == "diagram":  # one scale for all panels, with room for the labels on both sides
        diagram_width = min(width - 2.3, 4.0)
        half_view = np.array([_widest_span(all_panels) * width / diagram_width / 2, size[1] / 2])
    else:
        units_per_cm = max(size[0] / width, size[1] / height) or 1.0
        half_view = units_per_cm * np.array([width, height]) / 2
        draw_arrows(axes, panel, head_length=0.14 * units_per_cm)
    axes.set_xlim(middle[0] - half_view[0], middle[0] + half_view[0])
    axes.set_ylim(middle[1] - half_view[1], middle[1] + half_view[1])
    _draw_legend_below(axes, panel)


def _widest_span(panels: Sequence[FigurePanel]) -> float:
    """Return the largest range of x in any one panel, or 1 if all are only round-off."""
    spans = []
    for panel in panels:
        x = all_points(panel)[:, 0]
        spans.append(float(np.nanmax(x) - np.nanmin(x)))
    if max(spans) > 1e-10:
        return max(spans)
    return 1.0


def _draw_on_paper(axes: Axes, panel: FigurePanel, words: ReportLanguage, width: float, height: float) -> None:
    axes.set_axis_off()
    axes.set_xlim(0, width)
    axes.set_ylim(0, height)
    draw_traces_and_labels(axes, panel, words)
    draw_arrows(axes, panel, head_length=0.13)
    _draw_legend_below(axes, panel)


def _draw_legend_below(axes: Axes, panel: FigurePanel) -> None:
    if any(isinstance(item, Trace) and item.label for item in panel.items):
        handles, labels = axes.get_legend_handles_labels()
        canvas = canvas_of(axes)
        canvas.legend(handles, labels, loc="lower center", ncols=LEGEND_COLUMNS, borderaxespad=0, borderpad=0.1)
