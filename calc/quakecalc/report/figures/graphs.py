"""Draws the panels that have axes: a `plot`, and a `profile` with the storeys up its side."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from quakecalc.arrays import Vector
from quakecalc.report.figures.items import CM_PER_INCH, canvas_of, draw_traces_and_labels, shortened
from quakecalc.report.language import ReportLanguage
from quakecalc.working.drawing import FigurePanel, Trace

LONGEST_LEVEL_NAME = 4  # characters of a name along the x axis; with a longer one, all are turned upright
_LEGEND_ENTRY_WIDTH = 3.0  # cm: a sample of the line, and a few words
_TICK_STEPS = (1, 2, 5, 10)
_LOG_TICKS = (0.03, 0.1, 0.3, 1, 3, 10)


def draw_graph(axes: Axes, panel: FigurePanel, words: ReportLanguage, label_x: bool) -> None:
    """Draw a graph. Without `label_x` its x axis has no label, because a graph below it has the same."""
    draw_traces_and_labels(axes, panel, words)
    traces = [item for item in panel.items if isinstance(item, Trace) and len(item.x)]
    x = np.concatenate([np.asarray(trace.x, float) for trace in traces])
    y = np.concatenate([np.asarray(trace.y, float) for trace in traces])
    _set_ticks(axes, panel, x)
    _set_limits(axes, panel, x, y)
    _label_ticks(axes, panel, words)
    axes.grid(True)
    axes.set_axisbelow(True)

    canvas_width, canvas_height = canvas_of(axes).get_size_inches() * CM_PER_INCH
    width = axes.get_position().width * canvas_width  # cm
    height = axes.get_position().height * canvas_height
    # The labels stand at fixed distances from the axes, which spares measuring every tick label.
    if panel.x and label_x:
        axes.set_xlabel(shortened(words.label(panel.x), 60))
        axes.xaxis.set_label_coords(0.5, -0.55 / height)
    if panel.y:
        axes.set_ylabel(shortened(words.label(panel.y), 44))
        axes.yaxis.set_label_coords(-1.25 / width, 0.5)
    legend_entries = len([trace for trace in traces if trace.label])
    if legend_entries:
        _draw_legend(axes, panel, legend_entries, width, height)


def _set_ticks(axes: Axes, panel: FigurePanel, x: Vector) -> None:
    is_profile = panel.kind == "profile"
    if panel.log_x:
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
        axes.set_xticks([tick for tick in _LOG_TICKS if np.nanmin(x) <= tick <= np.nanmax(x) * 1.001])
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5 if is_profile else 8, steps=_TICK_STEPS))
    if is_profile:
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, steps=_TICK_STEPS, min_n_ticks=1))
    else:
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=_TICK_STEPS, min_n_ticks=3))


def _set_limits(axes: Axes, panel: FigurePanel, x: Vector, y: Vector) -> None:
    if panel.kind == "profile":
        axes.margins(x=0, y=0)
        axes.set_xlim(min(float(np.nanmin(x)), 0), 1.15 * float(np.nanmax(x)) or 1)
        return
    axes.margins(x=0, y=0.08)
    if np.nanmin(y) >= 0 and not panel.categories:
        axes.set_ylim(0, 1.1 * float(np.nanmax(y)) or 1)


def _label_ticks(axes: Axes, panel: FigurePanel, words: ReportLanguage) -> None:
    def without_round_off(value: float, _position: int) -> str:
        if abs(value) <= 1e-14:
            return words.label(0.0)
        return words.label(float(f"{value:.9g}"))

    formatter = FuncFormatter(without_round_off)
    axes.xaxis.set_major_formatter(formatter)
    axes.yaxis.set_major_formatter(formatter)
    if panel.categories:
        names = category_names(panel, words)
        turned = max(len(name) for name in names) > LONGEST_LEVEL_NAME
        axes.set_xticks(range(len(names)), names, rotation=90 if turned else 0)


def category_names(panel: FigurePanel, words: ReportLanguage) -> list[str]:
    """Return the names along a graph's x axis, as they are printed."""
    return [shortened(words.label(name)) for name in panel.categories]


def _draw_legend(axes: Axes, panel: FigurePanel, entries: int, width: float, height: float) -> None:
    """Draw the legend of a graph of `width` × `height` cm."""
    is_crowded_plot = width > 10 and (panel.categories or height < 3)
    is_wide_profile = panel.kind == "profile" and width > _LEGEND_ENTRY_WIDTH * entries
    if is_crowded_plot or is_wide_profile:
        # No corner is free, so the legend gets a strip of its own along the top.
        low, high = axes.get_ylim()
        if is_wide_profile:  # the strip is no storey
            axes.set_yticks([tick for tick in axes.get_yticks() if low <= tick <= high])
        axes.set_ylim(low, high + 0.5 * (high - low) / height)
        axes.legend(loc="upper right", ncols=entries, borderaxespad=0, borderpad=0.15)
    elif panel.legend_where_free:
        axes.legend(loc="best")
    elif panel.log_x:
        axes.legend(loc="upper left")
    else:
        axes.legend(loc="upper right")
