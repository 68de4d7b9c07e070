"""A wall's forces over its height."""

from dataclasses import dataclass, replace

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import Panel, Text, Trace
from quakecalc.working.message import notation, say


@dataclass(frozen=True, eq=False)
class Profile:
    z: Matrix  # [storey, foot or head]
    gravity: Matrix  # [N, V or M; storey; foot or head]
    seismic: Matrix
    line: Matrix | None = None  # [point, z or M] of the design moments
    shears: Vector | None = None  # design values, per storey
    critical: float = 0.0


def wall_figure(name: str, plane: str, wall: Profile) -> Figure:
    z, (N, V, M), (dN, dV, dM) = wall.z.ravel(), wall.gravity.reshape(3, -1), wall.seismic.reshape(3, -1)
    analysis, design = say("analysis"), say("design")
    moments: list[Trace | Text] = [Trace(np.abs(M) + dM, z, "second", analysis)]
    shears: list[Trace | Text] = [Trace(np.abs(V) + dV, z, "second", analysis)]
    if wall.line is None or wall.shears is None:
        moments += _ends(np.abs(M) + dM, z)
        shears += _ends(np.abs(V) + dV, z)
    else:
        at, values = wall.line.T
        level = Trace([0.0, values.max()], [wall.critical] * 2, "guide")
        mark = Text(0.0, wall.critical, notation("$h_cr$"), "above right", "faint")
        moments += [Trace(values, at, "first", design), level, mark, *_ends(values, at)]
        shears += [Trace(wall.shears.repeat(2), z, "first", design), *_ends(wall.shears.repeat(2), z)]
        shears += _ends(np.abs(V) + dV, z)[:1]
    axial: list[Trace | Text] = [
        Trace(N, z, "third", say("gravity")),
        Trace(np.r_[N - dN, np.nan, N + dN], np.r_[z, np.nan, z], "second", analysis),
        *_ends(N + dN, z)[:1],
    ]
    panels = _panel(moments, "M", "Nm"), _panel(shears, "V", "N"), _panel(axial, "N", "N")
    return Figure("wall-effects", say("Wall {name}, bent along {plane}", name=name, plane=plane), panels, 3, 5.2)


def _panel(items: list[Trace | Text], symbol: str, unit: str) -> Panel:
    """Five-figure numbers would run into each other along the axis."""
    large = max(np.nanmax(np.abs(item.x)) for item in items) >= 8000
    scale, label = 1000 if large else 1, notation(f"${symbol}$ ({'M' if large else 'k'}{unit})")
    scaled = (
        replace(item, x=item.x / scale, text=item.text / scale)
        if isinstance(item, Text) and isinstance(item.text, float)
        else replace(item, x=np.divide(item.x, scale))
        for item in items
    )
    return Panel(tuple(scaled), x=label, y=notation("$z$ (m)"), kind="profile")


def _ends(values: Vector, z: Vector) -> list[Text]:
    """The values at the base and at the top, clear of the axis."""
    side = "below right" if values[-1] < 0.25 * values.max() else "below left"
    found = [Text(values[0], z[0], float(values[0]), "above left", "boxed")]
    return [*found, Text(values[-1], z[-1], float(values[-1]), side, "boxed")][: 1 + (values[-1] > 0.02 * values.max())]
