"""Divides a model's members, walls and slabs so that they share nodes wherever they meet. Lengths are in m."""

import math
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import Delaunay, KDTree

from etabs_peer.reading import PeerModel, PeerObject, Point

Array = NDArray[np.float64]
SAME = 0.01  # points this near are one


def is_level(item: PeerObject) -> bool:
    """Return whether a member or an area is horizontal."""
    return len({point[2] for point in item.points}) == 1


def plan_ends(item: PeerObject) -> Array:
    """Return the two ends in plan of a wall or a member."""
    xy = sorted({point[:2] for point in item.points})
    return np.array([xy[0], xy[-1]])


class PeerMesher:
    """Every line is divided at all drawn points and crossings on it, and evenly between those."""

    def __init__(self, model: PeerModel, size: float) -> None:
        self.model = model
        self.size = size
        lines = [plan_ends(item) for item in model.members]
        for area in model.areas:
            lines += [np.array([a[:2], b[:2]]) for a, b in pairwise([*area.points, area.points[0]])]
        network = shapely.union_all([shapely.LineString(ends) for ends in lines if math.dist(*ends) > SAME])
        drawn = np.unique(np.vstack([shapely.get_coordinates(network), *lines]), axis=0)
        repeated = KDTree(drawn).query_pairs(2 * SAME, output_type="ndarray")[:, 1]
        self.marks = np.delete(drawn, repeated, axis=0)
        self.heights = sorted({point[2] for item in (*model.members, *model.areas) for point in item.points})

    def along(self, start: Array, end: Array) -> Array:
        """Return the points [point, xy] that divide a line in plan."""
        line = shapely.LineString([start, end])
        marks = self.marks[shapely.dwithin(line, shapely.points(self.marks), 2 * SAME)]
        marks = marks[np.argsort(marks @ (end - start))]
        points = []
        for first, second in pairwise(marks):
            count = math.ceil(math.dist(first, second) / self.size - 1e-6)
            points += list(np.linspace(first, second, count, endpoint=False))
        return np.array([*points, marks[-1]])

    def upwards(self, bottom: float, top: float) -> list[float]:
        """Return the heights that divide a wall or a column."""
        heights: list[float] = []
        for low, high in pairwise(z for z in self.heights if bottom <= z <= top):
            heights += np.linspace(low, high, math.ceil((high - low) / self.size), endpoint=False).tolist()
        return [*heights, top]

    def member_points(self, member: PeerObject) -> list[Point]:
        """Return the points along a beam or a vertical column."""
        start, end = member.points
        if is_level(member):
            return [(x, y, end[2]) for x, y in self.along(*plan_ends(member)).tolist()]
        x, y = self.marks[np.linalg.norm(self.marks - end[:2], axis=1).argmin()].tolist()
        return [(x, y, z) for z in self.upwards(*sorted((start[2], end[2])))]

    def wall_quads(self, wall: PeerObject) -> list[list[Point]]:
        """Return the corners of a rectangular wall's elements."""
        heights = [point[2] for point in wall.points]
        quads = []
        for (x0, y0), (x1, y1) in pairwise(self.along(*plan_ends(wall)).tolist()):
            for low, high in pairwise(self.upwards(min(heights), max(heights))):
                quads.append([(x0, y0, low), (x1, y1, low), (x1, y1, high), (x0, y0, high)])
        return quads

    def slab_triangles(self, slab: PeerObject, joints_xy: Array) -> list[list[Point]]:
        """Return a slab's triangles, without its openings. `joints_xy` are the other parts' nodes on its level."""
        z = slab.points[0][2]
        openings = [area for area in self.model.areas if "OPENING" in area.keys and area.points[0][2] == z]
        outline = shapely.Polygon(slab.points).difference(
            shapely.union_all([shapely.Polygon(a.points) for a in openings])
        )
        points = [joints_xy[shapely.contains_xy(outline.buffer(-3 * SAME), *joints_xy.T)]]
        for ring in shapely.get_rings(shapely.get_parts(outline)):
            points += [self.along(*edge) for edge in pairwise(shapely.get_coordinates(ring))]
        fixed = np.unique(np.vstack(points).round(6), axis=0)

        x_min, y_min, x_max, y_max = outline.bounds
        grid = np.mgrid[x_min : x_max : self.size, y_min : y_max : self.size].reshape(2, -1).T
        is_clear = KDTree(fixed).query(grid)[0] > 0.7 * self.size
        nodes = np.vstack([fixed, grid[is_clear & shapely.contains_xy(outline, *grid.T)]])
        triangles = nodes[Delaunay(nodes).simplices]
        is_kept = shapely.contains_xy(outline, *triangles.mean(axis=1).T)
        is_kept &= shapely.area(shapely.polygons(triangles)) > SAME**2
        return [[(x, y, z) for x, y in corners] for corners in triangles[is_kept].tolist()]
