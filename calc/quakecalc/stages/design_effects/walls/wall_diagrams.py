"""The figure of a wall's moment, shear and axial force over its height, in kNm, kN and m."""

from dataclasses import replace

import numpy as np

from quakecalc.stages.design_effects.walls.ductile_walls import WallDesignForces
from quakecalc.stages.design_effects.walls.wall_forces import BentWall
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import FigurePanel, Trace
from quakecalc.working.message import notation, say

IN_MEGA_FROM = 8000  # kN or kNm: five-figure numbers would run into each other along the axis


def wall_figure(wall: BentWall, design: WallDesignForces | None) -> Figure:
    """Return the three diagrams of one wall, with its design forces if it is a ductile wall.

    The extremes stand in the titles and the key in the caption, where they cover no line.
    """
    z = wall.z.ravel()
    moments = [Trace(wall.moments.ravel(), z, "second")]
    shears = [Trace(wall.end_shears.ravel(), z, "second")]
    if design:
        corners, design_moments = design.moment_diagram.T
        moments.append(Trace(design_moments, corners, "first"))
        moments.append(Trace([0.0, design_moments.max()], [design.critical_height] * 2, "guide"))
        shears.append(Trace(design.shears.repeat(2), z, "first"))  # at the foot and the head of each storey
    gravity = wall.gravity.compression.ravel()
    seismic = wall.seismic.compression.ravel()
    both_bounds = np.r_[gravity - seismic, np.nan, gravity + seismic]  # NaN lifts the pen
    axial = [Trace(gravity, z, "third"), Trace(both_bounds, np.r_[z, np.nan, z], "second")]

    panels = (_panel(moments, "M", "Nm"), _panel(shears, "V", "N"), _panel(axial, "N", "N"))
    caption = say("Moment, shear and axial force of wall {name} in direction {plane}", name=wall.name, plane=wall.plane)
    caption = say(
        "{caption}. Dashed: the envelope from the analysis. Dotted: the axial force under gravity", caption=caption
    )
    if design:
        caption = say("{caption}. Solid: the design values. The horizontal line marks $h_cr$", caption=caption)
    return Figure("wall-effects", caption, panels, across=3, height=6.0)


def _panel(traces: list[Trace], symbol: str, unit: str) -> FigurePanel:
    """Return a panel in kilo or in mega units. `unit` has no prefix."""
    largest = float(max(np.nanmax(trace.x) for trace in traces))
    title = notation("max {value} {unit}", value=largest, unit=f"k{unit}")
    prefix = "k"
    if max(np.nanmax(np.abs(trace.x)) for trace in traces) >= IN_MEGA_FROM:
        prefix = "M"
        traces = [replace(trace, x=np.divide(trace.x, 1000)) for trace in traces]
    x_label = notation(f"${symbol}$ ({prefix}{unit})")
    return FigurePanel(tuple(traces), title, x=x_label, y=notation("$z$ (m)"), kind="profile")
