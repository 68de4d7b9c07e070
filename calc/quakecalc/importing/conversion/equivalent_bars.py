"""Bars that replace a shell which is neither a floor nor a rectangular wall, where a stair cannot describe it.

This follows the framework method of Hrennikoff (1941). Bars along the edges take the direct stresses and the bending,
and diagonals take the shear. Each bar is as thick as the shell. Lengths are in m.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from quakecalc.importing.axes import area_vector, axes_between, polygon_area
from quakecalc.importing.conversion.participation import loads_with_self_weight
from quakecalc.importing.model import (
    ImportedBar,
    ImportedBarLoad,
    ImportedBarModifiers,
    ImportedBuilding,
    ImportedPanel,
    ImportedPoint,
    ImportedSection,
)
from quakecalc.importing.sections.shapes import rectangle

# An edge bar's width, over the edge's distance from the centre. In a square that is Hrennikoff's 3/8 of a side.
_EDGE_WIDTH_RATIO = 0.75
_NOMINAL = 0.01  # the modifier on a stiffness that the shell does not give, so that the bars are no mechanism


def equivalent_bars(panel: ImportedPanel, building: ImportedBuilding) -> Iterator[ImportedBar]:
    """Yield the bars that replace a panel. They weigh nothing; the shell's weight is a line load on the edges."""
    distinct_corners = {corner.xyz: corner for corner in panel.corners}
    panel = replace(panel, corners=tuple(distinct_corners.values()))
    yield from _edge_bars(panel, building)
    if _has_diagonals(panel):
        yield from _diagonal_bars(panel)


def _has_diagonals(panel: ImportedPanel) -> bool:
    return len(panel.corners) > 3


def _edges(panel: ImportedPanel) -> list[tuple[ImportedPoint, ImportedPoint]]:
    next_corners = [*panel.corners[1:], panel.corners[0]]
    return list(zip(panel.corners, next_corners, strict=True))


def _edge_bars(panel: ImportedPanel, building: ImportedBuilding) -> Iterator[ImportedBar]:
    """Yield a bar for each edge. It stands for the triangle between that edge and the panel's centre."""
    assert panel.shell
    shell_modifiers = panel.shell.modifiers
    direct = (shell_modifiers.f11 + shell_modifiers.f22) / 2
    bending = _NOMINAL
    if panel.shell.bends:
        bending = (shell_modifiers.m11 + shell_modifiers.m22) / 2

    corners = np.array(panel.corners_xyz)
    area = polygon_area(corners)
    centre = corners.mean(axis=0)
    edges = _edges(panel)
    triangle_sizes = [float(np.linalg.norm(np.cross(start.xyz - centre, end.xyz - centre))) for start, end in edges]
    area_loads = loads_with_self_weight(panel, building)

    for index, (start, end) in enumerate(edges):
        length = math.dist(start.xyz, end.xyz)
        # The triangle's height. The triangles are scaled to the panel's area, since they overlap if it is not convex.
        to_centre = 2 * area * triangle_sizes[index] / sum(triangle_sizes) / length
        axial = 1.0
        if _has_diagonals(panel):
            axial = _axial_factor(length, panel_width=2 * to_centre)
        modifiers = ImportedBarModifiers(A=round(direct * axial, 3), Iy=bending, Iz=_NOMINAL, J=bending)
        bar = _strip(panel, f"e{index + 1}", (start, end), _EDGE_WIDTH_RATIO * to_centre, modifiers)

        tributary_width = to_centre / 2
        if tributary_width > 0:
            loads = []
            for pattern, value in area_loads:
                line_load = value * tributary_width
                loads.append(ImportedBarLoad(pattern=pattern, start_value=line_load, end_value=line_load))
            bar = replace(bar, split_at_joints=True, loads=tuple(loads))
        yield bar


def _axial_factor(length: float, panel_width: float) -> float:
    """Return the factor on an edge bar's area that allows for the diagonals. It is 1 in a square.

    The diagonals also resist stretching. Along a slender panel they take all of it.
    """
    slenderness = length / max(panel_width, 1e-6)
    factor = (3 - slenderness**2) / 2
    return min(max(factor, _NOMINAL), 1.5)


def _diagonal_bars(panel: ImportedPanel) -> Iterator[ImportedBar]:
    """Yield bars between opposite corners. They have no node where they cross, since it would buckle at once."""
    assert panel.shell
    area = polygon_area(panel.corners_xyz)
    longest_edge = max(math.dist(start.xyz, end.xyz) for start, end in _edges(panel))
    # The first term gives the shell's shear stiffness. The second keeps a slender panel from being too stiff along it.
    inverse_area = min(1 / area, 3 * area / longest_edge**4)
    modifiers = ImportedBarModifiers(A=panel.shell.modifiers.f12, J=_NOMINAL, Iy=_NOMINAL, Iz=_NOMINAL)

    count = len(panel.corners) // 2
    for index in range(count):
        start = panel.corners[index]
        end = panel.corners[index + count]
        width_of_two = 3 / 16 * math.dist(start.xyz, end.xyz) ** 3 * inverse_area  # if there were two diagonals
        yield _strip(panel, f"d{index + 1}", (start, end), width_of_two * 2 / count, modifiers)


def _strip(
    panel: ImportedPanel,
    suffix: str,
    ends: tuple[ImportedPoint, ImportedPoint],
    width: float,
    modifiers: ImportedBarModifiers,
) -> ImportedBar:
    """Return a weightless strip of the panel's shell, as a bar that is turned to lie in the panel's plane."""
    shell = panel.shell
    assert shell
    width = max(round(width, 2), 0.01)  # to 1 cm, so that similar strips share a section
    section = ImportedSection(
        name=f"{shell.name} strip {width:g}",
        material=shell.material,
        shape=rectangle(h=shell.thickness, b=width)._replace(stands_for_shell=True),
    )
    normal = area_vector(panel.corners_xyz)
    _, axis_2, axis_3 = axes_between(ends[0].xyz, ends[1].xyz)
    return ImportedBar(
        origin=panel.origin._replace(label=f"{panel.origin.label}-{suffix}"),
        ends=ends,
        section=section,
        modifiers=modifiers,
        weight_factor=0.0,
        mass_factor=0.0,
        angle=math.atan2(axis_3 @ normal, axis_2 @ normal),
        end_offsets=(0.0, 0.0),
        sets_end_offsets=False,
        split_at_joints=False,
        split_at_crossings=False,
    )
