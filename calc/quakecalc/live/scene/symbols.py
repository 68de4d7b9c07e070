"""Symbols for things that have no size of their own: supports, arrows, and the mark on a node that is free to move."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.live.scene.solids import (
    LEVEL_SQUARE,
    NO_CARRIER,
    SQUARE,
    UP,
    SceneElement,
    Solids,
    point_text,
    prisms,
    storeys_at,
)
from quakecalc.structure.geometry.frame import DOF_NAMES, FrameGeometry

# A symbol is a stack of level squares. Each profile lists their (height, width) as multiples of the symbol's size.
_PIN = ((0.0, 0.0), (-0.8, 1.2))
_SPRING = ((0.0, 0.3), (-0.15, 0.9), (-0.3, 0.3), (-0.45, 0.9), (-0.6, 0.3), (-0.75, 0.9), (-0.9, 0.3), (-0.9, 1.2))
_ARROW = ((0.0, 0.0), (0.3, 0.22), (0.3, 0.05), (1.0, 0.05))
_DIAMOND = ((-0.7, 0.0), (0.0, 1.0), (0.7, 0.0))


def symbol_size(levels: Vector) -> float:
    """Return the size at which symbols are drawn, in m: a sixth of the usual storey height."""
    return float(np.median(np.diff(levels))) / 6


def node_supports(frame: FrameGeometry, footprints: Mapping[int, Matrix]) -> Iterator[Solids]:
    """Yield a pad at each fixed node, a spring where there are springs, and a pyramid at any other support.

    Args:
        frame: The whole frame.
        footprints: By node, the two sides of the column that stands on it, as [2, xyz] in m.
    """
    size = symbol_size(frame.levels)
    named_nodes = slice(len(frame.nodes))
    is_supported = frame.restraint[named_nodes].any(axis=1) & ~frame.follows_cut[named_nodes]
    for node in np.flatnonzero(is_supported).tolist():
        point = frame.xyz[node]
        stiffness = frame.restraint[node, list(frame.dofs)]
        if np.isinf(stiffness).all():
            kind = "fixed support"
            rings = _pad_rings(point, footprints.get(node, size * np.eye(3)[:2] / 2), size)
        elif (np.isfinite(stiffness) & (stiffness > 0)).any():
            kind = "support on springs"
            rings = _symbol_rings(_SPRING, point[None], 1.5 * size)
        else:
            kind = "pinned or sliding support"
            rings = _symbol_rings(_PIN, point[None], 1.5 * size)
        yield prisms([_support_element(frame, node, kind)], rings, NO_CARRIER)


def node_mark(element: SceneElement, point: Vector, node: int, size: float) -> Solids:
    """Return a diamond that moves with a node."""
    diamond = prisms([element], _symbol_rings(_DIAMOND, point[None], size), node)
    return replace(diamond, turns_about_z_only=True)


def arrows(element: SceneElement, tips: Matrix, length: float) -> Solids:
    """Return downward arrows that all belong to one element. `tips` is [arrow, xyz], in m."""
    separate = prisms([element] * len(tips), _symbol_rings(_ARROW, tips, length), NO_CARRIER, outlined=False)
    return replace(separate, elements=[element], owner=np.zeros_like(separate.owner))


def _symbol_rings(profile: Sequence[tuple[float, float]], points: Matrix, size: float) -> Matrix:
    """Return the rings, [point, ring, corner, xyz], of one symbol at each of the points."""
    heights, widths = size * np.array(profile).T
    rings = widths[:, None, None] * LEVEL_SQUARE + heights[:, None, None] * UP
    return points[:, None, None] + rings


def _pad_rings(point: Vector, column_sides: Matrix, size: float) -> Matrix:
    """Return the rings of a pad under a column, which is wider than the column by `size`."""
    sides = column_sides * (1 + size / np.linalg.norm(column_sides, axis=1, keepdims=True))
    depths = np.outer((0, size / 2), UP)[:, None]
    return (point + SQUARE @ sides - depths)[None]


def _support_element(frame: FrameGeometry, node: int, kind: str) -> SceneElement:
    name = frame.nodes[node]
    point = frame.xyz[node]
    shown_point = point if frame.spatial else point[::2]
    facts = [("At", point_text(shown_point))]
    for dof in frame.dofs:
        facts.append((DOF_NAMES[dof], _restraint_text(frame.restraint[node, dof], dof)))
    return SceneElement(
        name=name,
        layer="support",
        kind=kind,
        storeys=storeys_at(frame.levels, point[2]),
        facts=facts,
        keys=[("Support", ("structure", "supports", name))],
        support=name,
    )


def _restraint_text(stiffness: float, dof: int) -> str:
    if np.isinf(stiffness):
        return "fixed"
    if not stiffness:
        return "free"
    unit = "kN/m" if dof < 3 else "kNm/rad"
    return f"{stiffness:.6g} {unit}"
