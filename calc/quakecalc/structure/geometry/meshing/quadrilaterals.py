"""From triangles to quadrilaterals: pairs are merged, every cell is split at its midpoints, and the nodes are eased."""

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.meshing.triangles import corner_angles, edge_keys, opposite_edges
from quakecalc.structure.geometry.segments import cross, norm, unit

_MOST_SKEW = np.radians(52.3)  # from a right angle, at the corners of a merged pair
_GOOD = 0.8  # sine of a quad's worst corner: easing may spoil a better one down to this
_EASINGS = 6


def pairs(points: Matrix, triangles: Indices, held: Indices) -> tuple[Indices, Indices, Vector]:
    """Neighbours that would make a fair quad: the two corners (3 × triangle + corner) that face, the quad, its skew."""
    edges = opposite_edges(triangles).reshape(-1, 2)
    keys = edge_keys(edges)
    order = np.argsort(keys, kind="stable")
    twin = np.flatnonzero((np.diff(keys[order]) == 0) & ~np.isin(keys[order[1:]], edge_keys(held)))
    one, other = order[twin], order[twin + 1]
    quads = np.column_stack([triangles.ravel()[one], edges[one, 0], triangles.ravel()[other], edges[one, 1]])
    skew = np.abs(corner_angles(points[quads]) - np.pi / 2).max(axis=1)
    fair = skew < _MOST_SKEW
    return np.column_stack([one, other])[fair], quads[fair], skew[fair]


def merged(points: Matrix, triangles: Indices, held: Indices, longest: float) -> tuple[Indices, Indices]:
    """Quads, and the triangles left over. Edges that are too long go first, then the squarest pairs."""
    corners, quads, skew = pairs(points, triangles, held)
    short = norm(points[quads[:, 1]] - points[quads[:, 3]]) <= longest
    left, chosen = np.ones(len(triangles), dtype=bool), []
    for pair in np.lexsort((skew.round(5), short)).tolist():
        one, other = corners[pair] // 3
        if left[one] and left[other]:
            left[one] = left[other] = False
            chosen.append(pair)
    return quads[sorted(chosen)], triangles[left]


def split(points: Matrix, cells: tuple[Indices, ...], held: Indices) -> tuple[Matrix, Indices, Mask]:
    """A quad at each corner of each cell: the nodes, the quads, and which nodes halve a held edge."""
    around = [edge_keys(np.stack([cell, np.roll(cell, -1, axis=1)], axis=-1)) for cell in cells]
    keys = np.unique(np.concatenate([edges.ravel() for edges in around]))
    nodes, quads = [points, (points[keys >> 32] + points[keys & 0xFFFFFFFF]) / 2], []
    for cell, edges in zip(cells, around, strict=True):
        middle = len(points) + np.searchsorted(keys, edges)
        centre = np.broadcast_to(sum(map(len, nodes)) + np.arange(len(cell))[:, None], cell.shape)
        quads.append(np.stack([cell, middle, centre, np.roll(middle, 1, axis=1)], axis=-1).reshape(-1, 4))
        nodes.append(points[cell].mean(axis=1))
    halving = np.zeros(sum(map(len, nodes)), dtype=bool)
    halving[len(points) + np.searchsorted(keys, edge_keys(held))] = True
    return np.concatenate(nodes), np.concatenate(quads), halving


def _shape(corners: Matrix) -> tuple[Vector, Vector]:
    """Per quad: the sine of its worst corner, and its longest edge."""
    edges = np.roll(corners, -1, axis=1) - corners
    return cross(np.roll(unit(edges), 1, axis=1), unit(edges)).min(axis=1), norm(edges).max(axis=1)


def eased(points: Matrix, quads: Indices, fixed: Mask, size: float) -> Matrix:
    """Free nodes move towards their neighbours' mean, unless a quad would be the worse or too long for it."""
    node, following = quads.ravel(), np.roll(quads, -1, axis=1).ravel()
    count = np.maximum(1, np.bincount(node, minlength=len(points)))[:, None]
    for step in np.linspace(0.8, 0.3, _EASINGS):
        least = np.minimum(_shape(points[quads])[0], _GOOD) - 1e-9
        mean = np.column_stack([np.bincount(node, along, len(points)) for along in points[following].T]) / count
        trial = np.where(fixed[:, None], points, points + step * (mean - points))
        doubtful = np.arange(len(quads))
        while len(doubtful):
            sine, longest = _shape(trial[quads[doubtful]])
            back = np.zeros(len(points), dtype=bool)
            back[quads[doubtful[~(sine >= least[doubtful]) | (longest > size + 1e-9)]]] = True
            back &= (trial != points).any(axis=1)
            trial[back] = points[back]
            doubtful = np.flatnonzero(back[quads].any(axis=1))
        points = trial
    return points
