"""What a figure shows, free of any plotting library. NaN separates the strokes or polygons of one item."""

from dataclasses import dataclass
from typing import Any, Literal

from quakecalc.working.message import Message

WIDTH = 17.0  # of every figure, cm
LEGEND_COLUMNS = 5  # entries in one row of the legend under a drawing


@dataclass(frozen=True, eq=False)
class Trace:
    """Lines, filled shapes or markers; report/figures/styles.py says which each `style` is and how it looks."""

    x: Any  # [point]
    y: Any  # [point]
    style: str = "first"
    label: Message | str | None = None  # in the legend


@dataclass(frozen=True)
class FigureText:
    """A label at a point."""

    x: float
    y: float
    text: Message | str | float
    side: str = ""  # of the point: any of left, right, above, below
    style: str = "value"
    angle: float = 0.0  # degrees, anticlockwise


@dataclass(frozen=True)
class Arrow:
    """An arrow from (x, y) to (x + dx, y + dy). A curved one shows a moment or a rotation."""

    x: float
    y: float
    dx: float
    dy: float
    curved: bool = False


@dataclass(frozen=True, eq=False)
class FigurePanel:
    """One picture within a figure. Its `kind` says what its coordinates mean.

    - `plot`: a graph with axes.
    - `profile`: a graph with the storeys up its side.
    - `sketch`: a drawing to scale.
    - `diagram`: a force diagram; all those of a figure share one scale.
    - `paper`: cm from the panel's lower left corner. Later items cover earlier ones.
    """

    items: tuple[Trace | FigureText | Arrow, ...]
    title: Message | str | None = None
    x: Message | None = None  # the label of that axis
    y: Message | None = None
    kind: Literal["plot", "profile", "sketch", "diagram", "paper"] = "plot"
    log_x: bool = False
    legend_where_free: bool = False  # the legend goes where it covers least, and not in its usual corner
    categories: tuple[Message | str, ...] = ()  # names for x = 0, 1, 2, ...
