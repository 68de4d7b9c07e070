"""Bars that stand for a shell which is neither a floor nor a rectangular wall, such as a stair or a ramp.

After Hrennikoff (1941): bars along the edges take the direct stresses and the bending, and diagonals the shear.
"""

import math
from collections.abc import Iterator

import numpy as np

from quakecalc.importing.axes import area_vector, bar_axes
from quakecalc.importing.model import (
    ADDED_MASS,
    ImportedBar,
    ImportedBarLoad,
    ImportedBarModifiers,
    ImportedBuilding,
    ImportedLoad,
    ImportedPanel,
    ImportedPoint,
    ImportedSection,
)
from quakecalc.importing.sections.shapes import rectangle

_EDGE_WIDTH = 0.75  # of an edge's distance from the centre, which is his 3/8 of a square's side
_SLIGHT = 0.01  # the share of its bending stiffness that a bar keeps where the shell gives it none
OWN_WEIGHT = f"{ADDED_MASS}, own weight"  # the pattern of a shell's weight, where that becomes a load


def with_own_weight(panel: ImportedPanel, building: ImportedBuilding) -> tuple[ImportedLoad, ...]:
    own = building.weighs(panel.shell.weight, panel.shell.mass) if panel.shell else 0.0
    return (*panel.loads, ImportedLoad(OWN_WEIGHT, own)) if own else panel.loads


def framework(panel: ImportedPanel, building: ImportedBuilding) -> Iterator[ImportedBar]:
    """They weigh nothing: the edges carry the shell's weight and loads."""
    shell, corners = panel.shell, list({corner.point: corner for corner in panel.corners}.values())
    assert shell
    points = np.array([corner.point for corner in corners])
    vector, centre = area_vector(points), points.mean(axis=0)
    area, factors = float(np.linalg.norm(vector)), shell.modifiers
    direct, bending = (factors.f11 + factors.f22) / 2, (factors.m11 + factors.m22) / 2 if shell.bends else _SLIGHT

    def bar(
        label: str,
        ends: tuple[ImportedPoint, ImportedPoint],
        width: float,
        modifiers: ImportedBarModifiers,
        share: float,
    ) -> ImportedBar:
        _, second, third = bar_axes(ends[0].point, ends[1].point)
        width = max(round(width, 2), 0.01)
        return ImportedBar(
            panel.origin._replace(label=f"{panel.origin.label}-{label}"),
            ends,
            ImportedSection(f"{shell.name} strip {width:g}", shell.material, rectangle(shell.thickness, width)),
            modifiers,
            weight_factor=0.0,
            mass_factor=0.0,
            angle=math.atan2(third @ vector, second @ vector),
            offsets=(0.0, 0.0),
            has_faces=False,
            split_at_joints=share > 0,
            split_at_crossings=False,
            loads=tuple(
                ImportedBarLoad(name, q * share, q * share) for name, q in with_own_weight(panel, building) if share
            ),
        )

    edges = list(zip(corners, [*corners[1:], corners[0]], strict=True))
    lengths = [math.dist(a.point, b.point) for a, b in edges]
    fans = [float(np.linalg.norm(np.cross(a.point - centre, b.point - centre))) for a, b in edges]
    braced = len(corners) > 3
    for k, (ends, length, fan) in enumerate(zip(edges, lengths, fans, strict=True), 1):
        strip = 2 * area * fan / sum(fans) / length  # from the edge to the centre
        # The diagonals take their part of the stretch: all of it along a slender panel.
        stretch = max((3 - (length / max(2 * strip, 1e-6)) ** 2) / 2, _SLIGHT) if braced else 1.0
        modifiers = ImportedBarModifiers(A=round(direct * min(stretch, 1.5), 3), Iy=bending, Iz=_SLIGHT, J=bending)
        yield bar(f"e{k}", ends, _EDGE_WIDTH * strip, modifiers, strip / 2)
    # From corner to corner: a node where they cross would buckle under the slightest compression.
    half = len(corners) // 2
    for k, ends in enumerate(zip(corners[:half], corners[half:], strict=False) if braced else (), 1):
        width = 3 / 16 * math.dist(ends[0].point, ends[1].point) ** 3 * min(1 / area, 3 * area / max(lengths) ** 4)
        yield bar(
            f"d{k}", ends, width * 2 / half, ImportedBarModifiers(factors.f12, 1, 1, _SLIGHT, _SLIGHT, _SLIGHT), 0.0
        )
