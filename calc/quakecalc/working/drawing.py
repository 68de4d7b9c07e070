"""What a figure shows, free of any plotting library. NaN separates the strokes or polygons of one item."""

from dataclasses import dataclass
from typing import Any, Literal

from quakecalc.working.message import Message

WIDTH = 17.0  # of every figure, cm


@dataclass(frozen=True, eq=False)
class Trace:
    """Lines, filled shapes or markers; report/figures/styles.py says which each `style` is and how it looks."""

    x: Any
    y: Any
    style: str = "first"
    label: Message | str | None = None


@dataclass(frozen=True)
class Text:
    x: float
    y: float
    text: Message | str | float
    side: str = ""  # of the point: any of left, right, above, below
    style: str = "value"
    angle: float = 0.0  # degrees, anticlockwise


@dataclass(frozen=True)
class Arrow:
    x: float
    y: float
    dx: float
    dy: float
    curved: bool = False


@dataclass(frozen=True, eq=False)
class Panel:
    """A `plot` has axes, a `profile` storeys up its side. A `sketch` is to scale; `diagram`s share one scale.

    On `paper` the coordinates are cm from the panel's lower left corner, and later items cover earlier ones.
    """

    items: tuple[Trace | Text | Arrow, ...]
    title: Message | str | None = None
    x: Message | None = None
    y: Message | None = None
    kind: Literal["plot", "profile", "sketch", "diagram", "paper"] = "plot"
    log_x: bool = False
    categories: tuple[Message | str, ...] = ()  # names for x = 0, 1, 2, ...
