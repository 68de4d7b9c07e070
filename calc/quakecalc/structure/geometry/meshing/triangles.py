"""Constrained Delaunay triangulation: Qhull's triangles, with the edges that they miss flipped in."""

from collections import deque

import numpy as np
from scipy.spatial import Delaunay

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.geometry.segments import cross, dot, norm


def edge_keys(edges: Indices) -> Indices:
    """One number for an edge, whichever way it runs."""
    return edges.min(axis=-1) << 32 | edges.max(axis=-1)


def opposite_edges(triangles: Indices) -> Indices:
    """[triangle, corner, 2]: the edge that faces each corner, anticlockwise."""
    return triangles[:, [[1, 2], [2, 0], [0, 1]]]


def corner_angles(polygons: Matrix) -> Vector:
    """Of anticlockwise polygons [..., corner, 2], from 0 to 2π."""
    ahead, behind = np.roll(polygons, -1, axis=-2) - polygons, np.roll(polygons, 1, axis=-2) - polygons
    return np.arctan2(cross(ahead, behind), dot(ahead, behind)) % (2 * np.pi)


def triangulate(points: Matrix, edges: Indices) -> Indices:
    """Anticlockwise triangles that have all the edges, in an order that depends only on the points' numbers."""
    centre = points.mean(axis=0)
    frame = 2 * norm(points - centre).max() * np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]])
    framed = np.concatenate([points - centre, frame])  # points in a row on the hull would give flat triangles
    triangles = Delaunay(framed).simplices.astype(np.int64)
    missing = edges[~np.isin(edge_keys(edges), edge_keys(opposite_edges(triangles)))]
    if len(missing):
        flips = _Flips(framed, triangles, edges)
        for start, end in missing.tolist():
            flips.recover(start, end)
        triangles = np.array([(a, b, c) for (a, b), c in flips.apex.items() if a < b and a < c])
    triangles = triangles[(triangles < len(points)).all(axis=1)]
    triangles = np.take_along_axis(triangles, (triangles.argmin(axis=1)[:, None] + np.arange(3)) % 3, axis=1)
    return triangles[np.lexsort(triangles.T[::-1])]


class _Flips:
    """Sloan's recovery of an edge: flip those that cross it, then flip the new ones back to Delaunay."""

    def __init__(self, points: Matrix, triangles: Indices, edges: Indices) -> None:
        self.at: list[complex] = (points @ np.array([1, 1j])).tolist()
        directed = map(tuple, opposite_edges(triangles).reshape(-1, 2).tolist())
        self.apex: dict[tuple[int, ...], int] = dict(zip(directed, triangles.ravel().tolist(), strict=True))
        self.held = {frozenset(edge) for edge in edges.tolist()}
        self.neighbour = {edge[0]: edge[1] for edge in self.apex}

    def turn(self, a: int, b: int, c: int) -> float:
        return ((self.at[b] - self.at[a]).conjugate() * (self.at[c] - self.at[a])).imag

    def flip(self, a: int, b: int) -> tuple[int, int] | None:
        """The edge that takes its place, if its two triangles make a convex quadrilateral."""
        c, d = self.apex[a, b], self.apex[b, a]
        if self.turn(c, a, d) <= 0 or self.turn(d, b, c) <= 0:
            return None
        del self.apex[a, b], self.apex[b, a]
        self.apex.update({(c, a): d, (a, d): c, (d, c): a, (d, b): c, (b, c): d, (c, d): b})
        self.neighbour.update({a: d, b: c})
        return c, d

    def crossed(self, start: int, end: int) -> deque[tuple[int, int]]:
        right = self.neighbour[start]
        while not self.turn(start, right, end) > 0 >= self.turn(start, self.apex[start, right], end):
            right = self.apex[start, right]
        edges = deque([(right, self.apex[start, right])])
        while (beyond := self.apex[edges[-1][::-1]]) != end:
            right, left = edges[-1]
            edges.append((right, beyond) if self.turn(start, end, beyond) > 0 else (beyond, left))
        return edges

    def recover(self, start: int, end: int) -> None:
        if (start, end) in self.apex:
            return
        crossing, made = self.crossed(start, end), []
        for _ in range(10 * len(crossing) ** 2):
            edge = crossing.popleft()
            c, d = self.flip(*edge) or edge
            if not {c, d} & {start, end} and self.turn(start, end, c) * self.turn(start, end, d) < 0:
                crossing.append((c, d))
            else:
                made.append((c, d))
            if not crossing:
                self.relax(made)
                return
        raise ArithmeticError("a line of the plan cannot be made an edge of the mesh")

    def relax(self, edges: list[tuple[int, int]]) -> None:
        while edges:
            a, b = edges.pop()
            if (a, b) in self.apex and (b, a) in self.apex and frozenset((a, b)) not in self.held:
                c, d = self.apex[a, b], self.apex[b, a]
                p, q, r, s = (self.at[i] for i in (a, b, c, d))
                facing = (q - r) / (p - r) * (p - s) / (q - s)  # its argument is the sum of the two facing angles
                if facing.imag < -1e-12 * abs(facing) and self.flip(a, b):
                    edges += [(a, c), (c, b), (b, d), (d, a)]
