"""Draws a figure's geometry as SVG. Margins are set by hand: automatic layout would draw everything twice."""

import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator
from matplotlib.transforms import offset_copy

from quakecalc.report.figures import styles
from quakecalc.report.language import Language, language
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import WIDTH, Arrow, Panel, Text, Trace

LONGEST_LABEL = 34  # characters
LONGEST_ON_PAPER = 64
UPRIGHT = 4  # characters of a name along an axis, beyond which it is turned


@contextmanager
def compose(figure: Figure, code: str) -> Iterator[Canvas]:
    """The drawn figure, to be saved while the report's settings are in force."""
    words, panels = language(code), figure.panels
    rows = math.ceil(len(panels) / figure.across)
    stacked = figure.across == 1 and all(panel.kind == "plot" and panel.x == panels[0].x for panel in panels)
    foot = 0.6 if stacked and rows > 1 else 0.0  # stacked plots share the label of their x axis
    height = rows * figure.height + foot
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # the user's own settings must not change a report
        matplotlib.rcParams.update(styles.SETTINGS)  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the page's other fonts supply it
        canvas = Canvas(figsize=(WIDTH / 2.54, height / 2.54))
        for i, panel in enumerate(panels):
            row, place = divmod(i, figure.across)
            left, right, bottom, top = _margins(panel, words, bool(foot))
            width, tall = WIDTH / figure.across - left - right, figure.height - bottom - top
            x, y = place * WIDTH / figure.across + left, height - (row + 1) * figure.height + bottom
            axes = canvas.add_axes((x / WIDTH, y / height, width / WIDTH, tall / height))
            if panel.kind in ("plot", "profile"):
                _plot(axes, panel, words, label_x=not foot or row == rows - 1)
            elif panel.kind == "paper":
                _paper(axes, panel, words, width, tall)
            else:
                _picture(axes, panel, panels, words, width, tall)
            if panel.title:
                title = _shortened(words.label(panel.title), int(WIDTH / figure.across * 6.7))
                canvas.text(
                    (x + width / 2) / WIDTH, (y + tall + top - 0.1) / height, title, ha="center", va="top", fontsize=7.6
                )
        yield canvas


def draw(figure: Figure, code: str) -> str:
    out = io.StringIO()
    with compose(figure, code) as canvas:
        FigureCanvasSVG(canvas).print_svg(out, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    svg = out.getvalue()
    # A hundredth of a point is finer than any printer, and halves the work of laying the figure out.
    return re.sub(
        r'(?<= d=")[^"]+',
        lambda path: " ".join(re.sub(r"(\.\d\d)\d+", r"\1", path[0]).split()),
        svg[svg.index("<svg") :],
    )


def _canvas(axes: Axes) -> Canvas:
    assert isinstance(axes.figure, Canvas)
    return axes.figure


def _shortened(text: str, most: int = LONGEST_LABEL) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else f"{text[: most // 2]}…{text[len(text) - most // 2 + 1 :]}"


def _margins(panel: Panel, words: Language, shared_x: bool) -> tuple[float, float, float, float]:
    """Left, right, bottom and top, in cm."""
    if panel.kind == "paper":
        return 0.0, 0.0, 0.0, 0.0
    top = 0.55 if panel.title else 0.0
    if panel.kind == "diagram":
        return 0.1, 0.1, 0.25, top + 0.25
    if panel.kind == "sketch":
        room = 0.5 if any(isinstance(item, Text) for item in panel.items) else 0.15
        legend = 0.6 if any(isinstance(item, Trace) and item.style == "ring" for item in panel.items) else 0.0
        return room * 1.5, room, room + legend, top + room * 0.8
    names = max((len(_shortened(words.label(name))) for name in panel.categories), default=0)
    return 1.65, 0.35, 0.55 + 0.14 * names * (names > UPRIGHT) if names else 0.5 if shared_x else 1.05, top + 0.2


def _items(axes: Axes, panel: Panel, words: Language) -> None:
    on_paper = panel.kind == "paper"
    order: dict[str, Any] = {"zorder": 2} if on_paper else {}
    for item in panel.items:
        if isinstance(item, Text):
            dx, dy = (("right" in item.side) - ("left" in item.side), ("above" in item.side) - ("below" in item.side))
            shifted = offset_copy(axes.transData, _canvas(axes), 3.5 * dx, 3 * dy, units="points")
            align = {"ha": ("center", "left", "right")[dx], "va": ("center", "bottom", "top")[dy]}
            axes.text(
                item.x,
                item.y,
                _shortened(words.label(item.text), LONGEST_ON_PAPER if on_paper else LONGEST_LABEL),
                rotation=item.angle,
                rotation_mode="anchor",
                transform=shifted,
                zorder=5,
                **(align | styles.TEXTS[item.style]),
            )
        elif isinstance(item, Trace) and len(item.x):
            label = _shortened(words.label(item.label)) if item.label else None
            if item.style in styles.FILLS:
                patch = PathPatch(_polygons(item), label=label, clip_on=False, **styles.FILLS[item.style] | order)
                axes.add_artist(patch)
                axes.update_datalim(patch.get_path().vertices)
            else:
                axes.plot(item.x, item.y, label=label, clip_on=False, **styles.LINES[item.style] | order)


def _polygons(trace: Trace) -> Path:
    points = np.column_stack([trace.x, trace.y]).astype(float)
    gap = np.isnan(points[:, 0])
    codes = np.where(np.append(True, gap[:-1]), Path.MOVETO, Path.LINETO)
    return Path(points[~gap], codes[~gap])


def _plot(axes: Axes, panel: Panel, words: Language, label_x: bool) -> None:
    _items(axes, panel, words)
    traces = [item for item in panel.items if isinstance(item, Trace) and len(item.x)]
    x, y = (np.concatenate([np.asarray(getattr(trace, name), float) for trace in traces]) for name in "xy")
    if panel.log_x:
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
        axes.set_xticks([tick for tick in (0.03, 0.1, 0.3, 1, 3, 10) if np.nanmin(x) <= tick <= np.nanmax(x) * 1.001])
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5 if panel.kind == "profile" else 8, steps=(1, 2, 5, 10)))
    axes.yaxis.set_major_locator(
        MaxNLocator(
            4, integer=panel.kind == "profile", steps=(1, 2, 5, 10), min_n_ticks=1 if panel.kind == "profile" else 3
        )
    )
    axes.margins(x=0, y=0 if panel.kind == "profile" else 0.08)
    if panel.kind == "profile":
        axes.set_xlim(min(np.nanmin(x), 0), 1.15 * np.nanmax(x) or 1)
    elif np.nanmin(y) >= 0 and not panel.categories:
        axes.set_ylim(0, 1.1 * np.nanmax(y) or 1)
    numbers = FuncFormatter(lambda value, _: words.label(float(f"{value:.9g}") if abs(value) > 1e-14 else 0.0))
    axes.xaxis.set_major_formatter(numbers)
    axes.yaxis.set_major_formatter(numbers)
    if panel.categories:
        names = [_shortened(words.label(name)) for name in panel.categories]
        axes.set_xticks(range(len(names)), names, rotation=90 * (max(map(len, names)) > UPRIGHT))
    axes.grid(True)
    axes.set_axisbelow(True)
    # At fixed places, which spares measuring every tick label.
    box, (across, tall) = axes.get_position(), _canvas(axes).get_size_inches() * 2.54
    if panel.x and label_x:
        axes.set_xlabel(_shortened(words.label(panel.x), 60))
        axes.xaxis.set_label_coords(0.5, -0.55 / (box.height * tall))
    if panel.y:
        axes.set_ylabel(_shortened(words.label(panel.y), 44))
        axes.yaxis.set_label_coords(-1.25 / (box.width * across), 0.5)
    if labelled := sum(bool(trace.label) for trace in traces):
        wide = box.width * across > 10
        if wide and (panel.categories or box.height * tall < 3):
            low, high = axes.get_ylim()
            axes.set_ylim(low, high + 0.5 * (high - low) / (box.height * tall))
            axes.legend(loc="upper right", ncols=labelled, borderaxespad=0, borderpad=0.15)
        else:
            axes.legend(loc="upper left" if panel.log_x else "upper right")


def _points(panels: Sequence[Panel]) -> np.ndarray:
    parts = []
    for item in (item for panel in panels for item in panel.items):
        ends = ([item.x, item.x + item.dx], [item.y, item.y + item.dy]) if isinstance(item, Arrow) else (item.x, item.y)
        parts.append(np.column_stack(ends))
    return np.vstack(parts).astype(float)


def _picture(axes: Axes, panel: Panel, all_panels: Sequence[Panel], words: Language, width: float, tall: float) -> None:
    axes.set_axis_off()
    _items(axes, panel, words)
    points = _points([panel])
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    middle, size = (low + high) / 2, high - low
    if panel.kind == "diagram":  # one scale for all panels, with room for the labels on both sides
        spans = [np.nanmax(xs) - np.nanmin(xs) for xs in (_points([other])[:, 0] for other in all_panels)]
        room = min(width - 2.3, 4.0)
        half = np.array([(max(spans) if max(spans) > 1e-10 else 1.0) * width / room / 2, size[1] / 2])
    else:
        scale = max(size[0] / width, size[1] / tall) or 1.0
        half = scale * np.array([width, tall]) / 2
        _arrows(axes, [item for item in panel.items if isinstance(item, Arrow)], 0.14 * scale)
    axes.set_xlim(middle[0] - half[0], middle[0] + half[0])
    axes.set_ylim(middle[1] - half[1], middle[1] + half[1])
    _legend_below(axes, panel)


def _paper(axes: Axes, panel: Panel, words: Language, width: float, tall: float) -> None:
    axes.set_axis_off()
    axes.set_xlim(0, width)
    axes.set_ylim(0, tall)
    _items(axes, panel, words)
    _arrows(axes, [item for item in panel.items if isinstance(item, Arrow)], 0.13)
    _legend_below(axes, panel)


def _legend_below(axes: Axes, panel: Panel) -> None:
    if any(isinstance(item, Trace) and item.label for item in panel.items):
        handles, labels = axes.get_legend_handles_labels()
        _canvas(axes).legend(handles, labels, loc="lower center", ncols=5, borderaxespad=0, borderpad=0.1)


def _arrows(axes: Axes, arrows: Sequence[Arrow], head: float) -> None:
    shafts, heads, gap = [], [], [[np.nan, np.nan]]
    for arrow in arrows:
        start, span = np.array([arrow.x, arrow.y]), np.array([arrow.dx, arrow.dy])
        s = np.linspace(0, 1, 9 if arrow.curved else 2)[:, None]
        line = start + s * span + 1.1 * s * (1 - s) * span[::-1] * (-1, 1)
        along = head * (line[-1] - line[-2]) / np.linalg.norm(line[-1] - line[-2])
        across = 0.35 * along[::-1] * (-1, 1)
        shafts += [line, gap]
        heads += [line[-1] + np.array([0.3 * along, across - along, -across - along]), gap]
    if arrows:
        x, y = np.vstack(shafts).T
        axes.plot(x, y, color=styles.RUST, linewidth=0.7, clip_on=False)
        x, y = np.vstack(heads).T
        axes.add_artist(PathPatch(_polygons(Trace(x, y)), facecolor=styles.RUST, edgecolor="none", clip_on=False))
