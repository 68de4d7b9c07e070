"""Rows for the drift of each column and of each end of a wall, in m: the sway of its head less that of its foot."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Vector
from quakecalc.structure.elements.numbering import END, RZ, START, UX, UY, node_dof
from quakecalc.structure.elements.sparse_matrices import scatter_blocks
from quakecalc.structure.geometry.stairs.short_columns import column_parts
from quakecalc.structure.geometry.vertical_elements import VerticalElement, plan_ends
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.response import NamedRows
from quakecalc.structure.system.rows.plate_rows import shell_stairs


@dataclass(frozen=True, eq=False)
class DriftLine:
    """A vertical line whose drift is reported: the axis of a column, or one end of a wall."""

    name: str
    element: VerticalElement
    head: int  # the node that the top of the line moves with
    foot: int  # likewise at the bottom
    offset: Vector  # [xy] in m, from those nodes to the line


def drift_lines(parts: FrameParts, vertical_elements: Sequence[VerticalElement]) -> list[DriftLine]:
    """Return a line for each column, for each part of one that a stair holds, and for each end of a wall in space."""
    frame = parts.frame
    cut_nodes = {(cut.member, cut.end): cut.nodes for cut in parts.cuts}
    no_offset = np.zeros(2)
    lines = []
    for element in vertical_elements:
        name = frame.members[element.top_member]
        end_offsets = plan_ends(frame, element, element.foot) - frame.xyz[element.foot, :2]
        if not (frame.spatial and end_offsets.any()):
            lines.append(DriftLine(name=name, element=element, head=element.head, foot=element.foot, offset=no_offset))
            continue
        along_top = cut_nodes.get((element.member, END), ())
        along_foot = cut_nodes.get((element.member, START), ())
        for end, corner in enumerate((0, -1)):
            # A wide column's end moves rigidly with its axis. A shell wall has nodes at its corners.
            head = element.head
            foot = element.foot
            offset = end_offsets[end]
            if len(along_top) and len(along_foot):
                head = along_top[corner]
                foot = along_foot[corner]
                offset = no_offset
            lines.append(DriftLine(name=f"{name}/{end + 1}", element=element, head=head, foot=foot, offset=offset))
    for part in column_parts(frame, vertical_elements, [stair.joined.run for stair in shell_stairs(parts)]):
        element = part.element
        lines.append(DriftLine(name=part.name, element=element, head=element.head, foot=element.foot, offset=no_offset))
    return lines


def column_drift_rows(parts: FrameParts, lines: Sequence[DriftLine]) -> NamedRows:
    """Return the rows [line, state] for the drifts in x and in y."""
    nodes = np.array([(line.head, line.foot) for line in lines], int).reshape(-1, 2)
    dx, dy = np.reshape([line.offset for line in lines], (-1, 2)).T
    ones = np.ones(len(lines))
    row_numbers = np.arange(len(lines))[:, None]
    rows = {}
    for direction, component, lever_arm in (("x", UX, -dy), ("y", UY, dx)):
        weights = np.column_stack([ones, -ones, lever_arm, -lever_arm])[:, None]
        columns = np.hstack([node_dof(nodes, component), node_dof(nodes, RZ)])
        rows[f"column_drift_{direction}"] = scatter_blocks(
            weights, row_numbers, columns, (len(lines), parts.state_size)
        )
    if parts.membrane_walls:
        return _along_unbraced_membranes(parts, nodes, rows)
    return rows


def _along_unbraced_membranes(parts: FrameParts, nodes: Indices, rows: NamedRows) -> NamedRows:
    """Return the drifts with only their part along the wall, where nothing braces the end of a membrane wall."""
    projections = np.tile(np.eye(2), (len(nodes), 1, 1))
    for membrane in parts.membrane_walls.values():
        is_unbraced = np.isin(nodes, membrane.unbraced_nodes).any(axis=1)
        projections[is_unbraced] = np.outer(membrane.direction, membrane.direction)
    in_x = rows["column_drift_x"]
    in_y = rows["column_drift_y"]
    projected = {}
    for axis, direction in enumerate("xy"):
        from_x, from_y = (sparse.diags_array(weights) for weights in projections[:, axis].T)
        projected[f"column_drift_{direction}"] = (from_x @ in_x + from_y @ in_y).tocsr()
    return projected
