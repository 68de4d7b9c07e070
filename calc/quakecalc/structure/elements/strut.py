"""The strut that stands for a masonry infill, by Mainstone's formula."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from quakecalc.structure.elements.sections import Properties
from quakecalc.structure.geometry.draft import InfillPanel
from quakecalc.working.expr import Expr, sin


@dataclass(frozen=True)
class Opening:
    storey_height: float
    height: float
    length: float
    column_rigidity: float


def clear_opening(panel: InfillPanel, sections: Mapping[str, Properties]) -> Opening | None:
    """The clear panel, less half of each member round it whose size is known, and its columns' mean EI in its plane."""
    rigidity, length = 0.0, panel.span
    for bar in panel.columns:
        if bar is None or bar.kind != "beam":
            return None
        section, turn = sections[bar.section], panel.angle - bar.options.roll
        strong, weak = math.cos(turn) ** 2, math.sin(turn) ** 2
        rigidity += section.material.E.value * (strong * section.value("Iy") + weak * section.value("Iz")) / 2
        length -= (strong * section.h + weak * section.b) / 2
    height = panel.storey_height - sum(sections[bar.section].h / 2 for bar in panel.beams if bar)
    return (
        Opening(panel.storey_height, height, round(length, 9), rigidity) if min(height, length, rigidity) > 0 else None
    )


def relative_stiffness(E: Expr, t: Expr, slope: Expr, column_rigidity: Expr, clear_height: Expr) -> Expr:
    return (E * t * sin(2 * slope) / (4 * column_rigidity * clear_height)) ** 0.25


def strut_width(relative: Expr, storey_height: Expr, diagonal: Expr) -> Expr:
    return 0.175 * (relative * storey_height) ** -0.4 * diagonal
