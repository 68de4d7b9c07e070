"""Diagrams over the height: floor forces, shears, moments and displacements, per mode and combined."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.drawings.model_views import some_storeys
from quakecalc.stages.drawings.plots import MM, join_lines
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.rsa.context import RsaContext
from quakecalc.stages.rsa.diaphragm_working import diaphragm_motion
from quakecalc.stages.tables.labels import quantity_key
from quakecalc.structure.system.diaphragms import GROUND
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import FigurePanel, FigureText, Trace
from quakecalc.working.message import Message, say

MOST_LABELS = 6  # values written on one diagram
LINES_OF_TEXT = 12  # that fit above each other in the 3.6 cm of a diagram, at 0.3 cm each


def storey_diagrams(
    context: RsaContext, direction: str, displacements: Matrix, modes: Sequence[int], combined: Response
) -> list[Figure]:
    """Return a figure for each quantity, with a panel for each of the `modes` and one for their combination.

    `displacements` are the modes' peaks, as [kept DOF, mode] in m and rad.
    """
    model = context.model
    titles: list[Message | str] = [say("Mode {mode}", mode=n + 1) for n in modes]
    titles.append(context.rule.upper())
    of_modes = displacements[:, list(modes)]
    captions = {
        "force": say("Floor forces in kN, per mode and combined"),
        "shear": say("Storey shears in kN, per mode and combined"),
        "overturning": say("Overturning moments in kNm, per mode and combined"),
        "u": say("Displacements in mm, per mode and combined, not multiplied by $q$"),
    }
    figures = []
    for name, caption in captions.items():
        key = quantity_key(name, direction)
        if context.prints_storeys(name):
            curves = [*model.system.operator.storey(key, of_modes).T, combined[key]]
            draw = partial(_diagram, name, model.elevations)
        else:
            curves = [*diaphragm_motion(context, key, of_modes), combined[f"diaphragm_{key}"]]
            draw = partial(_diaphragm_diagram, model)
        panels = [draw(values, title) for values, title in zip(curves, titles, strict=True)]
        figure = Figure(
            id=f"rsa-{key}",
            caption=context.titled(caption, direction),
            panels=tuple(panels),
            across=len(panels),
            height=4.6,
        )
        figures.append(figure)
    return figures


def _diagram(name: str, levels: Vector, values: Vector, title: Message | str) -> FigurePanel:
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
    for j in _labelled_storeys(values):
        printed = 0.0 if abs(values[j]) < round_off else float(values[j])
        side = "left" if values[j] < 0 else "right"
        labels.append(FigureText(values[j], label_levels[j], printed, side))
    axis = Trace([0, 0], [0, levels[-1]], "member")
    return FigurePanel((*traces, axis, *labels), title, kind="diagram")


def _labelled_storeys(values: Vector) -> list[int]:
    """Return the storey with the largest value, and a few others that leave room for its label."""
    largest = int(np.abs(values).argmax())
    least_gap = len(values) / LINES_OF_TEXT
    others = [j for j in some_storeys(len(values), MOST_LABELS) if abs(j - largest) >= least_gap]
    return sorted([largest, *others])


def _diaphragm_diagram(model: StructuralModel, values: Vector, title: Message | str) -> FigurePanel:
    """Return the displacements `values` [diaphragm], in m, with a line from each diaphragm to the one that carries it.

    Each tower so has a line of its own. A level's label stands outside all the lines, at its largest value.
    """
    values = np.where(np.abs(values) < 1e-12, 0.0, MM * values)
    storeys = np.array([diaphragm.storey for diaphragm in model.diaphragms])
    levels = model.elevations[storeys + 1]
    lines = []
    for k, diaphragm in enumerate(model.diaphragms):
        carrier, _ = diaphragm.carried_by[0]
        below = 0.0 if carrier == GROUND else values[carrier]
        lines.append(([below, values[k]], [levels[k] - diaphragm.height, levels[k]]))

    largest_by_storey = np.zeros(model.storey_count)
    for storey, value in zip(storeys, values, strict=True):
        largest_by_storey[storey] = max(largest_by_storey[storey], value, key=abs)
    labels = []
    for storey in _labelled_storeys(largest_by_storey):
        if storey in storeys:
            value = float(largest_by_storey[storey])
            labels.append(FigureText(value, model.elevations[storey + 1], value, "left" if value < 0 else "right"))

    traces = (Trace(*join_lines(lines), "first"), Trace(values, levels, "point"))
    axis = Trace([0, 0], [0, model.elevations[-1]], "member")
    return FigurePanel((*traces, axis, *labels), title, kind="diagram")
