"""The diagonal strut that stands for a masonry infill, by Mainstone's formula."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from quakecalc.structure.elements.sections import SectionProperties
from quakecalc.structure.geometry.drawing.draft import InfillPanel
from quakecalc.working.expr import Expr, sin


@dataclass(frozen=True)
class ClearOpening:
    """The clear space that an infill fills, between the faces of the columns and beams."""

    storey_height: float  # m, between the beams' axes
    height: float  # m
    length: float  # m
    column_rigidity: float  # kNm²: the mean EI of the two columns, in the infill's plane


def clear_opening(panel: InfillPanel, sections: Mapping[str, SectionProperties]) -> ClearOpening | None:
    """Return the panel less half of each member round it whose size is known.

    The result is None if a column that bends is missing on either side, or if no clear space is left.
    """
    column_rigidity = 0.0
    length = panel.span
    for column in panel.columns:
        if column is None or column.kind != "beam":
            return None
        section = sections[column.section]
        angle = panel.angle - column.options.roll
        cos2 = math.cos(angle) ** 2
        sin2 = math.sin(angle) ** 2
        inertia = cos2 * section.value("Iy") + sin2 * section.value("Iz")
        column_rigidity += section.material.E.value * inertia / 2
        length -= (cos2 * section.h + sin2 * section.b) / 2
    height = panel.storey_height - sum(sections[beam.section].h / 2 for beam in panel.beams if beam)
    if min(height, length, column_rigidity) <= 0:
        return None
    return ClearOpening(
        storey_height=panel.storey_height, height=height, length=round(length, 9), column_rigidity=column_rigidity
    )


def relative_stiffness(E: Expr, t: Expr, slope: Expr, column_rigidity: Expr, clear_height: Expr) -> Expr:
    """Return λ in 1/m, the stiffness of the infill relative to its columns.

    Args:
        E: The masonry's modulus, in kN/m².
        t: The infill's thickness, in m.
        slope: The angle of the diagonal, in rad.
        column_rigidity: The columns' EI, in kNm².
        clear_height: The infill's height, in m.
    """
    return (E * t * sin(2 * slope) / (4 * column_rigidity * clear_height)) ** 0.25


def strut_width(relative: Expr, storey_height: Expr, diagonal: Expr) -> Expr:
    """Return the strut's width in m, from λ in 1/m, and the storey's height and the diagonal's length in m."""
    return 0.175 * (relative * storey_height) ** -0.4 * diagonal
