"""A joint in elevation, to scale, with the bars that pass through it. Places are in m from its centre."""

from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.stages.drawings.paper import three_decimals
from quakecalc.stages.drawings.projections import strokes
from quakecalc.stages.resistance.joints.core import BeamAtCore, JointCore
from quakecalc.stages.resistance.reporting import SQUARE_MM
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import FigurePanel, FigureText, Trace
from quakecalc.working.message import notation, say

HEIGHT = 5.2  # cm
_BEAM_STUB = 1.5  # the lengths that are drawn, over the depth of the deeper beam
_COLUMN_STUB = 0.45

_Item = Trace | FigureText
_Line = Sequence[tuple[float, float]]


def joint_figure(id: str, name: str, core: JointCore, has_column_above: bool) -> Iterator[Figure]:
    """Yield the figure of one joint in one plane."""
    column = core.below
    depth = max(beam.h for beam in core.beams)
    bottom = -(0.5 + _COLUMN_STUB) * depth
    top = -bottom if has_column_above else depth / 2
    items: list[_Item] = [_rectangle((-column.hc / 2, column.hc / 2), (bottom, top))]
    for beam in {beam.is_ahead: beam for beam in core.beams}.values():
        items += _beam_items(core, beam, _BEAM_STUB * depth)

    bars = column.between_bars / 2
    items.append(_lines([[(x, bottom), (x, top)] for x in (-bars, bars)], "member"))
    if np.isfinite(column.hoop_spacing):
        levels = np.arange(bottom + column.hoop_spacing / 2, depth / 2, column.hoop_spacing).tolist()
        items.append(_lines([[(-bars, level), (bars, level)] for level in levels], "bar"))
    level = bottom - 0.06 * depth
    items.append(_lines([[(-column.hc / 2, level), (column.hc / 2, level)]], "dimension"))
    items.append(FigureText(0.0, level, notation("$h_c$ = {size} m", size=three_decimals(column.hc)), "below", "faint"))
    caption = say(
        "Joint {name} in elevation, to scale, with the areas of the beams' bars. The top bars include any of the slab. "
        "The hoops of the column below run through the joint",
        name=name,
    )
    yield Figure(id, caption, (FigurePanel(tuple(items), kind="sketch"),), height=HEIGHT)


def _beam_items(core: JointCore, beam: BeamAtCore, length: float) -> list[_Item]:
    """Return a beam's stub, and its bars as far as the middle of an interior joint or the back of an exterior one."""
    sign = 1.0 if beam.is_ahead else -1.0
    face = sign * core.below.hc / 2
    tip = face + sign * length
    inner_end = 0.0 if core.is_interior else -sign * core.below.between_bars / 2
    level = beam.between_bars / 2
    items: list[_Item] = [
        _rectangle((face, tip), (-beam.h / 2, beam.h / 2)),
        _lines([[(inner_end, z), (tip, z)] for z in (-level, level)], "first"),
    ]
    for area, z, side in ((beam.top, beam.h / 2, "above"), (beam.bottom, -beam.h / 2, "below")):
        items.append(FigureText((face + tip) / 2, z, notation("{area} mm²", area=round(SQUARE_MM * area)), side))
    size = notation("$h$ = {size} m", size=three_decimals(beam.h))
    return [*items, FigureText(tip, 0.0, size, "right" if beam.is_ahead else "left", "faint")]


def _rectangle(x: tuple[float, float], z: tuple[float, float]) -> Trace:
    return Trace([x[0], x[1], x[1], x[0], x[0]], [z[0], z[0], z[1], z[1], z[0]], "slab")


def _lines(lines: Sequence[_Line], style: str) -> Trace:
    return Trace(*strokes(np.array(lines)), style)
