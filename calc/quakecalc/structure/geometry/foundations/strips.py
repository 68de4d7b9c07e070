"""Line springs under a wall, as a strip footing that is rigid across its width. Lengths are in m.

The footing has no stiffness of its own along the wall. At each station it has three points: on the wall's axis, and at
both edges. Simpson's rule shares the springs among them, which gives the exact resistance to rocking.
"""

import math
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.project.schema.building import Wall
from quakecalc.structure.geometry.foundations.feet import WallFoot
from quakecalc.structure.geometry.foundations.foundation import SprungFoundation, add_springs
from quakecalc.structure.geometry.plan.segments import left_of, unit
from quakecalc.structure.geometry.plates.added_nodes import AddedNodes
from quakecalc.structure.geometry.plates.ties import rigid_tie

_ACROSS = np.array([-0.5, 0.0, 0.5])  # of the width, to the left of the wall's axis
_SHARES_ACROSS = np.array([1.0, 4.0, 1.0]) / 6
_STRAIGHT_SHARES = np.array([1.0, 4.0, 2.0, 4.0, 2.0, 4.0, 2.0, 4.0, 1.0]) / 24  # along a foot that stays straight


@dataclass(frozen=True, eq=False)
class Strip:
    """A wall's footing, and the nodes by which it is joined to what stands on it and to what lies under it."""

    foundation: SprungFoundation
    leaders: Indices  # its nodes that have DOFs of their own: one for each station, or one in all if it stays straight


@dataclass(frozen=True, eq=False)
class _Stations:
    xy: Matrix  # [station, xy]
    lengths: Vector  # [station]: the length of footing that each stands for
    spans: Indices  # [span, 2]: neighbouring stations with footing between them


def add_strip(added: AddedNodes, foot: WallFoot, wall: Wall) -> Strip:
    """Add the nodes and springs of the footing under one wall that has `line_springs`."""
    springs = wall.line_springs
    assert springs
    width = springs.width or wall.thickness
    stations = _stations(foot, added.xyz)
    across = width * _ACROSS[:, None] * left_of(unit(foot.axis[1] - foot.axis[0]))
    in_plan = (stations.xy[:, None] + across).reshape(-1, 2)
    frame = added.mesh.frame
    nodes = added.add(np.insert(in_plan, 2, frame.levels[0], axis=1), frame.dofs)

    on_axis = nodes[1::3]
    leader_of_station = on_axis
    if foot.edges is None:
        leader_of_station = np.full(len(on_axis), on_axis[len(on_axis) // 2])
    for node, leader in zip(nodes.tolist(), np.repeat(leader_of_station, 3).tolist(), strict=True):
        if node != leader:
            added.to_foundations.append(rigid_tie(node, leader))

    first, second = 3 * stations.spans.T
    halves = [np.column_stack([first, second, second + 1, first + 1]) + side for side in (0, 1)]
    foundation = SprungFoundation(
        name=foot.name,
        block="walls",
        entry=foot.entry,
        nodes=nodes,
        areas=width * np.outer(stations.lengths, _SHARES_ACROSS).ravel(),
        cells=np.vstack(halves),
        subgrade=springs.subgrade or (springs.vertical or 0.0) / width,
        horizontal=(springs.horizontal or math.inf) / width,
    )
    add_springs(added, foundation)
    return Strip(foundation=foundation, leaders=np.unique(leader_of_station))


def _stations(foot: WallFoot, xyz: Matrix) -> _Stations:
    """Return the nodes of a shell wall's foot, with none in a door; or equal steps along a foot that stays straight."""
    if foot.edges is None:
        count = len(_STRAIGHT_SHARES)
        return _Stations(
            xy=np.linspace(foot.axis[0], foot.axis[1], count),
            lengths=math.dist(*foot.axis) * _STRAIGHT_SHARES,
            spans=np.arange(count - 1)[:, None] + (0, 1),
        )
    nodes, spans = np.unique(foot.edges, return_inverse=True)
    spans = spans.reshape(-1, 2)
    xy = xyz[nodes, :2]
    span_lengths = np.linalg.norm(xy[spans[:, 1]] - xy[spans[:, 0]], axis=1)
    lengths = np.bincount(spans.ravel(), np.repeat(span_lengths / 2, 2)).astype(float)
    return _Stations(xy=xy, lengths=lengths, spans=spans)
