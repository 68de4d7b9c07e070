"""Where stairs hold columns between the floors, and so shorten them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from quakecalc.arrays import Indices
from quakecalc.structure.geometry.frame import SAME_POINT, FrameGeometry
from quakecalc.structure.geometry.stairs.records import StairRun
from quakecalc.structure.geometry.vertical_elements import VerticalElement

SHORTEST_PART = 0.5  # m. A choice: a shorter piece of a column lies within a joint, and has no drift of its own


@dataclass(frozen=True)
class ColumnPart:
    """The length of a column between a stair and a floor, or between two stairs."""

    name: str  # the column's, and the part's number from below, as `C-A1-2/1`
    element: VerticalElement  # the column, with the foot, the head and the height of this part


def column_joints(frame: FrameGeometry, runs: Sequence[StairRun]) -> Indices:
    """Return [joint, member or node] for each node between two floors at which one of these stairs meets a column.

    Where a column is typed in pieces and the joint is between two of them, the member is the lower one.
    """
    names = {seat.node for run in runs for bearing in run.bearings for seat in bearing.seats if seat.kind == "column"}
    nodes = [node for node, name in enumerate(frame.nodes) if name in names and frame.level_of[node] < 0]
    columns = np.flatnonzero(frame.is_column_or_wall)
    ends = frame.ends[columns]
    heads = ends[np.arange(len(ends)), frame.xyz[ends, 2].argmax(axis=1)]
    candidates = np.vstack([frame.inner_nodes, np.column_stack([columns, heads])])
    return candidates[np.isin(candidates[:, 0], columns) & np.isin(candidates[:, 1], nodes)]


def column_parts(
    frame: FrameGeometry, columns: Sequence[VerticalElement], runs: Sequence[StairRun]
) -> Iterator[ColumnPart]:
    """Yield the parts of those `columns` that one of these stairs holds between their ends."""
    if not runs:
        return
    joints = np.unique(column_joints(frame, runs)[:, 1])
    z = frame.xyz[:, 2]
    for column in columns:
        foot, head = frame.xyz[[column.foot, column.head]]
        detours = np.linalg.norm(frame.xyz[joints] - foot, axis=1) + np.linalg.norm(frame.xyz[joints] - head, axis=1)
        on_column = joints[detours <= np.linalg.norm(head - foot) + SAME_POINT].tolist()
        if not on_column:
            continue
        nodes = [column.foot, *sorted(on_column, key=lambda node: z[node]), column.head]
        for number, (lower, upper) in enumerate(pairwise(nodes), 1):
            height = float(z[upper] - z[lower])
            if height >= SHORTEST_PART:
                part = replace(column, foot=lower, head=upper, height=height)
                yield ColumnPart(name=f"{frame.members[column.top_member]}/{number}", element=part)
