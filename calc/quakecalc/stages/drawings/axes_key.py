"""The key to the axes: the global ones, and the local ones of a column and of a beam. Places are in cm on paper."""

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.geometry.frame import member_axes
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import WIDTH, Arrow, FigurePanel, FigureText, Trace
from quakecalc.working.message import Message, say

HEIGHT = 3.3
_VIEW = np.array([(1.0, 0.0), (0.6, 0.45), (0.0, 1.0)])  # where global x, y and z point on the paper
_MIDDLE = WIDTH / 6  # of each of the three panels
_ARROW_LENGTH = 0.9
_MEMBER_LENGTH = 2.0
_LABEL_GAP = 0.24  # from a point to the middle of its label


def axes_figure() -> Figure:
    """Return the figure. The members' axes come from the function that the analysis uses."""
    global_axes = [_title(say("Global axes")), *_arrows(np.array([_MIDDLE - 0.4, 0.8]), np.eye(3))]
    panels = (
        FigurePanel(tuple(global_axes), kind="paper"),
        _member_panel(say("Column"), start=np.array([_MIDDLE, 0.5]), direction=np.array([0.0, 0.0, 1.0])),
        _member_panel(say("Beam along x"), start=np.array([_MIDDLE - 1, 0.8]), direction=np.array([1.0, 0.0, 0.0])),
    )
    caption = say("Global axes, and local axes of members without a roll; 1 is a member's start and 2 its end")
    return Figure(id="local-axes", caption=caption, panels=panels, across=3, height=HEIGHT)


def _title(text: Message) -> FigureText:
    return FigureText(_MIDDLE, HEIGHT - 0.2, text, style="title")


def _member_panel(title: Message, start: Vector, direction: Vector) -> FigurePanel:
    """Return a member that runs along the unit vector `direction`, with its local axes beside its start."""
    end = start + _MEMBER_LENGTH * direction @ _VIEW
    items: list[Trace | FigureText | Arrow] = [_title(title)]
    items.append(Trace([start[0], end[0]], [start[1], end[1]], "arm"))
    items.append(Trace([start[0], end[0]], [start[1], end[1]], "point"))
    items.append(FigureText(start[0] - _LABEL_GAP, start[1] - _LABEL_GAP, "1"))
    items.append(FigureText(end[0] - _LABEL_GAP, end[1] - _LABEL_GAP, "2"))
    items += _arrows(start, member_axes(direction[None], np.zeros(1))[0])
    return FigurePanel(tuple(items), kind="paper")


def _arrows(origin: Vector, axes: Matrix) -> list[Arrow | FigureText]:
    """Return a named arrow for each of `axes`, which are [axis, global xyz]."""
    items: list[Arrow | FigureText] = []
    for name, axis in zip("xyz", axes, strict=True):
        dx, dy = _ARROW_LENGTH * axis @ _VIEW
        items.append(Arrow(x=origin[0], y=origin[1], dx=dx, dy=dy))
        # The name stands to the right of a vertical arrow and above any other, clear of the member.
        if abs(dx) < 1e-9:
            items.append(FigureText(origin[0] + _LABEL_GAP, origin[1] + dy, name, style="name"))
        else:
            items.append(FigureText(origin[0] + dx, origin[1] + dy + _LABEL_GAP, name, style="name"))
    return items
