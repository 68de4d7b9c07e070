"""The figure of a wall's moment, shear and axial force over its height, in kNm, kN and m."""

from dataclasses import replace

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.design_effects.walls.ductile_walls import WallDesignForces
from quakecalc.stages.design_effects.walls.wall_forces import BentWall
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import Panel, Text, Trace
from quakecalc.working.message import notation, say

IN_MEGA_FROM = 8000  # kN or kNm: five-figure numbers would run into each other along the axis
_ANALYSIS = say("analysis")
_DESIGN = say("design")


def wall_figure(wall: BentWall, design: WallDesignForces | None) -> Figure:
    """Return the three diagrams of one wall, with its design forces if it is a ductile wall."""
    panels = (
        _panel(_moment_items(wall, design), "M", "Nm"),
        _panel(_shear_items(wall, design), "V", "N"),
        _panel(_axial_items(wall), "N", "N"),
    )
    caption = say("Wall {name}, bent along {plane}", name=wall.name, plane=wall.plane)
    return Figure("wall-effects", caption, panels, across=3, height=5.2)


def _moment_items(wall: BentWall, design: WallDesignForces | None) -> list[Trace | Text]:
    z = wall.z.ravel()
    analysed = wall.moments.ravel()
    from_analysis = Trace(analysed, z, "second", _ANALYSIS)
    if design is None:
        return [from_analysis, *_end_labels(analysed, z)]
    corners, moments = design.moment_diagram.T
    return [
        from_analysis,
        Trace(moments, corners, "first", _DESIGN),
        Trace([0.0, moments.max()], [design.critical_height] * 2, "guide"),
        Text(0.0, design.critical_height, notation("$h_cr$"), "above right", "faint"),
        *_end_labels(moments, corners),
    ]


def _shear_items(wall: BentWall, design: WallDesignForces | None) -> list[Trace | Text]:
    z = wall.z.ravel()
    analysed = wall.end_shears.ravel()
    from_analysis = Trace(analysed, z, "second", _ANALYSIS)
    if design is None:
        return [from_analysis, *_end_labels(analysed, z)]
    shears = design.shears.repeat(2)  # at the foot and the head of each storey
    return [from_analysis, Trace(shears, z, "first", _DESIGN), *_end_labels(shears, z), _base_label(analysed, z)]


def _axial_items(wall: BentWall) -> list[Trace | Text]:
    z = wall.z.ravel()
    gravity = wall.gravity.compression.ravel()
    seismic = wall.seismic.compression.ravel()
    both_bounds = np.r_[gravity - seismic, np.nan, gravity + seismic]  # NaN lifts the pen
    return [
        Trace(gravity, z, "third", say("gravity")),
        Trace(both_bounds, np.r_[z, np.nan, z], "second", _ANALYSIS),
        _base_label(gravity + seismic, z),
    ]


def _panel(items: list[Trace | Text], symbol: str, unit: str) -> Panel:
    """Return a panel in kilo or in mega units. `unit` has no prefix."""
    prefix = "k"
    divisor = 1
    if max(np.nanmax(np.abs(item.x)) for item in items) >= IN_MEGA_FROM:
        prefix = "M"
        divisor = 1000
    scaled: list[Trace | Text] = []
    for item in items:
        if isinstance(item, Text) and isinstance(item.text, float):
            scaled.append(replace(item, x=item.x / divisor, text=item.text / divisor))
        else:
            scaled.append(replace(item, x=np.divide(item.x, divisor)))
    return Panel(tuple(scaled), x=notation(f"${symbol}$ ({prefix}{unit})"), y=notation("$z$ (m)"), kind="profile")


def _base_label(values: Vector, z: Vector) -> Text:
    return Text(values[0], z[0], float(values[0]), "above left", "boxed")


def _end_labels(values: Vector, z: Vector) -> list[Text]:
    """Return the value at the base and, unless it is next to nothing, that at the top, clear of the axis."""
    labels = [_base_label(values, z)]
    at_top = values[-1]
    if at_top > 0.02 * values.max():
        side = "below right" if at_top < 0.25 * values.max() else "below left"
        labels.append(Text(at_top, z[-1], float(at_top), side, "boxed"))
    return labels
