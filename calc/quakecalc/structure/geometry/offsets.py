"""Offsets: the rigid arms from the nodes to the real axis of a member, or to the mid-plane of a wall.

Nodes, floors and meshes stay on the lines that were typed. Only the part itself lies beside them. An offset is a
vector in global axes, in m.
"""

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.project.schema.building import MemberOptions

_NO_OFFSET = (0.0, 0.0, 0.0)


def member_offsets(options: MemberOptions) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Return a member's offsets at its start and at its end, each as xyz."""
    at_start = _in_space(options.offset or _NO_OFFSET)
    at_end = _in_space(options.end_offset or at_start)
    return at_start, at_end


def _in_space(offset: tuple[float, ...]) -> tuple[float, ...]:
    """Return an offset as xyz. That of a plane frame is typed as x and z."""
    if len(offset) == 2:
        return offset[0], 0.0, offset[1]
    return offset


def offsets_along(at_ends: Matrix, shares: Vector) -> Matrix:
    """Return the offsets [place, xyz] at these shares of a member's length, from those at its ends [end, xyz]."""
    return at_ends[0] + np.outer(shares, at_ends[1] - at_ends[0])


def with_offsets_of_part(options: MemberOptions, start_share: float, end_share: float) -> MemberOptions:
    """Return a member's options with the offsets of its part between two shares of its length."""
    if options.end_offset is None:
        return options
    at_start, at_end = offsets_along(np.array(member_offsets(options)), np.array([start_share, end_share])).tolist()
    return options.model_copy(update={"offset": tuple(at_start), "end_offset": tuple(at_end)})


def offset_to_the_left(line: Matrix, distance: float) -> tuple[float, float, float]:
    """Return the offset xyz of a wall that lies a distance to the left of its line [start or end, xy]."""
    if not distance:
        return _NO_OFFSET
    dx, dy = (distance * (line[1] - line[0]) / np.linalg.norm(line[1] - line[0])).tolist()
    return 0.0 - dy, dx, 0.0


def arm_matrices(arms: Matrix) -> Matrix:
    """Return [..., 6, 6], which give the displacements at the tip of each rigid arm [..., xyz] from its node's.

    The tip moves by the node's translation, plus the node's rotation crossed with the arm. The transpose carries a
    force and a moment from the tip back to the node.
    """
    matrices = np.tile(np.eye(6), (*arms.shape[:-1], 1, 1))
    matrices[..., [1, 2, 0], [5, 3, 4]] = arms
    matrices[..., [2, 0, 1], [4, 5, 3]] = -arms
    return matrices
