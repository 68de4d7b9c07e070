"""Merge points that coincide within a tolerance, in plan or in space. Coordinates are in m."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from quakecalc.arrays import Indices, Matrix


class MergedPoints(NamedTuple):
    """The result of `merge_points`."""

    places: Matrix  # [place, coordinate], m: each place as its first point gave it
    place_of: Indices  # [point]: the row of `places` at which that point lies


def merge_points(points: Matrix, tolerance: float) -> MergedPoints:
    """Merge points that lie within `tolerance` of each other, directly or through a chain of points.

    The first point of each group is kept, and the places are in the order of those points. So a caller puts first the
    points that must not move.

    Args:
        points: [point, coordinate], in m.
        tolerance: in m.
    """
    pairs = KDTree(points).query_pairs(tolerance, output_type="ndarray")
    first = first_of_group(len(points), pairs)
    kept, place_of = np.unique(first, return_inverse=True)
    return MergedPoints(places=points[kept], place_of=place_of)


def first_of_group(count: int, pairs: Indices) -> Indices:
    """Return, for each of `count` items, the first item to which the `pairs` [pair, 2] link it."""
    links = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    _, labels = connected_components(links, directed=False)
    _, first, group = np.unique(labels, return_index=True, return_inverse=True)
    return first[group]


def groups_of(count: int, pairs: Indices) -> list[list[int]]:
    """Return the groups into which the `pairs` [pair, 2] link `count` items, in the order of their first items."""
    groups: dict[int, list[int]] = {}
    for item, first in enumerate(first_of_group(count, pairs).tolist()):
        groups.setdefault(first, []).append(item)
    return list(groups.values())
