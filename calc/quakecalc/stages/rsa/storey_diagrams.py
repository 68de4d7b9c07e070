"""Diagrams over the height: floor forces, shears, moments and displacements, per mode and combined."""

from collections.abc import Mapping, Sequence

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.drawings.model_views import some_storeys
from quakecalc.stages.drawings.plots import MM, join_lines
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.tables.labels import in_direction, quantity_key
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import Panel, Text, Trace
from quakecalc.working.message import Message, say

MOST_LABELS = 6  # values written on one diagram


def storey_diagrams(
    model: StructuralModel,
    direction: str,
    modal: Mapping[str, Matrix],
    modes: Sequence[int],
    combined: Response,
    rule: str,
) -> list[Figure]:
    """Return a figure for each quantity, with a panel for each of the `modes` and one for their combination.

    `modal` has each storey quantity by its key, as [mode, storey], in kN, kNm or m.
    """
    captions = {
        "force": say("Floor forces in kN, per mode and combined"),
        "shear": say("Storey shears in kN, per mode and combined"),
        "overturning": say("Moments in kNm, per mode and combined"),
        "u": say("Displacements in mm, per mode and combined, not multiplied by $q$"),
    }
    figures = []
    for name, caption in captions.items():
        key = quantity_key(name, direction)
        panels = [_diagram(name, model.elevations, modal[key][n], say("Mode {mode}", mode=n + 1)) for n in modes]
        panels.append(_diagram(name, model.elevations, combined[key], rule.upper()))
        figure = Figure(
            id=f"rsa-{key}",
            caption=in_direction(caption, direction, model.directions),
            panels=tuple(panels),
            across=len(panels),
            height=4.6,
        )
        figures.append(figure)
    return figures


def _diagram(name: str, levels: Vector, values: Vector, title: Message | str) -> Panel:
    """Return one quantity's diagram. `levels` are those of the base and the floors, in m; `values` are [storey]."""
    feet = levels[:-1]
    floors = levels[1:]
    round_off = 1e-7
    if name == "force":
        lines = [([0, force], [level, level]) for force, level in zip(values, floors, strict=True)]
        traces = [Trace(*join_lines(lines), "first"), Trace(values, floors, "point")]
        label_levels = floors
    elif name == "shear":
        traces = [Trace([0, *np.repeat(values, 2), 0], np.repeat(levels, 2), "diagram")]
        label_levels = (feet + floors) / 2
    elif name == "overturning":
        traces = [Trace([0, *values, 0], [0, *levels], "diagram")]
        label_levels = feet
    else:
        values = MM * values
        round_off = 1e-9
        traces = [Trace([0, *values], levels, "first"), Trace(values, floors, "point")]
        label_levels = floors

    labels = []
    for j in some_storeys(len(values), MOST_LABELS):
        printed = 0.0 if abs(values[j]) < round_off else float(values[j])
        side = "left" if values[j] < 0 else "right"
        labels.append(Text(values[j], label_levels[j], printed, side))
    axis = Trace([0, 0], [0, levels[-1]], "member")
    return Panel((*traces, axis, *labels), title, kind="diagram")
