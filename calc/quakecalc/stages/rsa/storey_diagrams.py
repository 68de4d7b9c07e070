"""Diagrams over the height: floor forces, shears, moments and displacements, per mode and combined."""

from collections.abc import Mapping, Sequence

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.drawings.model_views import some_storeys
from quakecalc.stages.drawings.plots import MM, joined
from quakecalc.stages.model import Model
from quakecalc.stages.shared.labels import in_direction
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import Panel, Text, Trace
from quakecalc.working.message import Message, say


def storey_diagrams(
    model: Model, d: str, modal: Mapping[str, Matrix], modes: Sequence[int], combined: Response, rule: str
) -> list[Figure]:
    figures = []
    for key, caption in (
        (f"force_{d}", say("Floor forces in kN, per mode and combined")),
        (f"shear_{d}", say("Storey shears in kN, per mode and combined")),
        (f"overturning_{d}", say("Moments in kNm, per mode and combined")),
        (f"u{d}", say("Displacements in mm, per mode and combined, not multiplied by $q$")),
    ):
        panels = [_diagram(key, model.elevations, modal[key][n], say("Mode {mode}", mode=n + 1)) for n in modes]
        panels.append(_diagram(key, model.elevations, combined[key], rule.upper()))
        figures.append(
            Figure(f"rsa-{key}", in_direction(caption, d, model.directions), tuple(panels), len(panels), 4.6)
        )
    return figures


def _diagram(key: str, z: Vector, values: Vector, title: Message | str) -> Panel:
    kind, at = key.partition("_")[0], z[1:]
    if kind == "force":
        traces = [
            Trace(*joined(([0, value], [level] * 2) for value, level in zip(values, at, strict=True)), "first"),
            Trace(values, at, "point"),
        ]
    elif kind == "shear":
        traces, at = [Trace([0, *np.repeat(values, 2), 0], np.repeat(z, 2), "diagram")], (z[:-1] + z[1:]) / 2
    elif kind == "overturning":
        traces, at = [Trace([0, *values, 0], [0, *z], "diagram")], z[:-1]
    else:
        values = MM * values
        traces = [Trace([0, *values], z, "first"), Trace(values, at, "point")]
    noise = np.abs(values) < (1e-9 if kind.startswith("u") else 1e-7)
    labels = [
        Text(values[j], at[j], 0.0 if noise[j] else float(values[j]), "left" if values[j] < 0 else "right")
        for j in some_storeys(len(values), 6)
    ]
    return Panel((*traces, Trace([0, 0], [0, z[-1]], "member"), *labels), title, kind="diagram")
