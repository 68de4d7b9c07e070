"""Where a floor is when no slab is drawn: the bays that its beams, walls and columns show."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from quakecalc.arrays import Indices, Mask, Matrix
from quakecalc.structure.geometry.draft import SlabPiece
from quakecalc.structure.geometry.frame import NEAR, Frame

GridLines = tuple[Sequence[float], Sequence[float]]


@dataclass(frozen=True, eq=False)
class Bays:
    outline: shapely.Geometry  # empty where the floor has no area
    apart: Sequence[int]  # a node of each part, where the floor is in several that no beam joins
    passing: Sequence[int]  # nodes of columns that only pass this level, as beside a mezzanine


def floor_bays(frame: Frame, grid: GridLines, slabs: Sequence[SlabPiece]) -> list[Bays]:
    """A floor that has slabs is as they are drawn."""
    level, kinds = np.where(frame.followers, -1, frame.level_of), np.array(frame.kinds, str)
    flat = (level[frame.ends[:, 0]] == level[frame.ends[:, 1]]) & (level[frame.ends[:, 0]] > 0)
    member, inner_node = frame.inner_nodes[flat[frame.inner_nodes[:, 0]]].T
    pairs = np.vstack([frame.ends[flat], np.column_stack([frame.ends[member, 0], inner_node])])
    links = sparse.coo_array((np.ones(len(pairs)), pairs.T), shape=(len(level),) * 2)
    part = connected_components(links, directed=False)[1]
    beams = flat & ~np.isin(kinds, ("arm", "link", "edge"))
    framed = np.isin(part, part[frame.ends[beams]])
    place = np.unique(frame.xyz[:, :2].round(2), axis=0, return_inverse=True)[1].ravel()
    highest = np.zeros(len(level), int)
    np.maximum.at(highest, place[framed], level[framed])
    # A column with no beam here, but with one higher up, is not where a flat slab would be.
    unframed = ~framed & (highest[place] > level) & np.isin(level, level[framed])
    found, known = [], {}
    for j in range(1, len(frame.levels)):
        nodes, here = np.flatnonzero(level == j), flat & (level[frame.ends[:, 0]] == j)
        if drawn := [slab.extent for slab in slabs if slab.storey == j]:
            found.append(Bays(_tidy(shapely.union_all(drawn)), (), ()))
            continue
        if not frame.spatial:
            parts = _parts_joined_elsewhere(nodes[framed[nodes]], part, place)
            found.append(Bays(shapely.Polygon(), parts, nodes[unframed[nodes]].tolist()))
            continue
        edges = np.searchsorted(nodes, frame.ends[here])
        given = (frame.xyz[nodes, :2], edges, beams[here], unframed[nodes], np.isin(nodes, frame.ends[frame.upright]))
        key = tuple(array.tobytes() for array in given)  # floors repeat
        if key not in known:
            known[key] = _bays(*given, part[nodes], grid)
        one = known[key]
        found.append(Bays(one.outline, nodes[list(one.apart)].tolist(), nodes[list(one.passing)].tolist()))
    return found


def _parts_joined_elsewhere(nodes: Indices, part: Indices, place: Indices) -> list[int]:
    """In a plane, frames side by side are tied on purpose. Towers are frames that some other floor does join."""
    firsts = nodes[np.unique(part[nodes], return_index=True)[1]]
    reached = [set(part[place == place[node]].tolist()) for node in firsts]
    return [int(node) for node, own in zip(firsts, reached, strict=True) if sum(bool(own & r) for r in reached) > 1]


def _bays(xy: Matrix, edges: Indices, beam: Mask, unframed: Mask, column: Mask, part: Indices, grid: GridLines) -> Bays:
    points, lines = shapely.points(xy), shapely.linestrings(xy[edges].reshape(-1, 2, 2))
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines)]))
    if grid[0]:  # a ring of beams round grid points that are gone is a courtyard
        crossings = shapely.points(list(product(*grid)))
        gone = shapely.multipoints(crossings[~shapely.dwithin(crossings, shapely.multipoints(points), NEAR)])
        faces = faces[~shapely.intersects(shapely.buffer(faces, -NEAR), gone)]
    closed = shapely.union_all(faces)
    enclosed = shapely.dwithin(points, closed, NEAR)
    passing = unframed & ~enclosed
    edged = enclosed & np.isin(part, part[edges[beam]])
    towers = np.flatnonzero(edged)[np.unique(part[edged], return_index=True)[1]]
    # A core or a stair within a ring of beams is part of that floor.
    islands = shapely.get_parts(closed)
    home = [int(shapely.distance(islands, points[node]).argmin()) for node in towers]
    towers = towers[np.unique(home, return_index=True)[1]] if home else towers
    outline = closed
    if len(towers) < 2 or not (enclosed | passing).all():
        spurs = np.isin(np.arange(len(xy)), edges[beam]) & bool(grid[0]) & (closed.area > 0)
        outline = _with_open_bays(closed, xy[~passing], xy[column & ~passing], spurs[~passing], grid)
        if len(towers) > 1 and not column[~enclosed & ~passing].any():
            outline = shapely.union_all([closed, *_beside(outline, closed, points[~enclosed])])
    return Bays(_tidy(outline), towers.tolist() if len(towers) > 1 else [], np.flatnonzero(passing).tolist())


def _beside(outline: shapely.Geometry, closed: shapely.Geometry, tips: np.ndarray) -> list[shapely.Geometry]:
    """The balconies of towers, without the gap between them."""
    extra = shapely.get_parts(shapely.difference(outline, closed))
    return list(extra[shapely.dwithin(extra, shapely.multipoints(tips), NEAR)])


def _with_open_bays(
    closed: shapely.Geometry, xy: Matrix, columns: Matrix, spurs: Mask, grid: GridLines
) -> shapely.Geometry:
    """Adds the bays that have four corners but not four beams, and then whatever reaches the nodes still outside.

    On a grid, the `spurs` that beams lead out to have no floor of their own.
    """
    xs, ys = grid if grid[0] else (np.unique(columns[:, k].round(6)) for k in (0, 1))
    there = set(map(tuple, xy.round(6).tolist()))
    cells = [
        shapely.box(x[0], y[0], x[1], y[1])
        for x, y in product(pairwise(xs), pairwise(ys))
        if all((round(a, 6), round(b, 6)) in there for a, b in product(x, y))
    ]
    outline, points = shapely.union_all([closed, *cells]), shapely.points(xy)
    outside = points[~shapely.dwithin(points, outline, NEAR) & ~spurs]
    if len(outside) and len(xy) > 2:
        triangles = shapely.get_parts(shapely.delaunay_triangles(shapely.multipoints(points)))
        outline = shapely.union_all([outline, *triangles[shapely.intersects(triangles, shapely.multipoints(outside))]])
    return outline


def _tidy(outline: shapely.Geometry) -> shapely.Geometry:
    if not outline.area > NEAR**2:
        return shapely.Polygon()
    return shapely.simplify(shapely.normalize(outline), 1e-7)
