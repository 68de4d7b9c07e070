"""A wall's bars as areas and as the section of one plane wall. Lengths are in m and areas in m²."""

import math
from dataclasses import replace

import numpy as np

from quakecalc import concrete
from quakecalc.concrete import BoundaryLayout, ConcreteSection, Strengths, WallPiece
from quakecalc.project.schema.reinforcement import BoundaryBars, WebBars
from quakecalc.stages.building.bars import MemberBars


def bar_area(diameter: float) -> float:
    """Return the area of one bar."""
    return math.pi * diameter**2 / 4


def web_steel(bars: WebBars) -> float:
    """Return the area of both faces' bars in m²/m."""
    return 2 * bar_area(bars.diameter) / bars.spacing


def boundary_steel(boundary: BoundaryBars) -> float:
    """Return the area of a boundary element's vertical bars."""
    return boundary.bars.total * bar_area(boundary.bars.diameter)


def boundary_layout(bars: MemberBars, thickness: float) -> BoundaryLayout:
    """Return the bars of a wall's boundary element in their places."""
    boundary = bars.boundary
    assert boundary and boundary.bars.b and boundary.bars.h
    centred = concrete.perimeter_bars(
        thickness,
        boundary.length,
        diameter=boundary.bars.diameter,
        along_b=boundary.bars.b,
        along_h=boundary.bars.h,
        inset=bars.cover + boundary.hoops.diameter,
    )
    return BoundaryLayout(boundary.length, replace(centred, z=centred.z + boundary.length / 2))


def own_wall_section(length: float, thickness: float, bars: MemberBars, strengths: Strengths) -> ConcreteSection:
    """Return one wall or pier alone, with z along its length. It must have a wall's bars."""
    assert bars.vertical
    boundary = boundary_layout(bars, thickness)
    piece = WallPiece(
        start=np.zeros(2),
        end=np.array([0.0, length]),
        thickness=thickness,
        web_steel=web_steel(bars.vertical),
        boundaries=(boundary, boundary),
    )
    return concrete.wall_section([piece], strengths)
