"""Every promise of the mesher, checked from the meshes alone with Shapely."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

from quakecalc.structure.geometry.meshing import FloorPlan, WallLine, mesh_plans
from quakecalc.structure.geometry.plan.joining import join
from support.plans import grid, rectangle, turned


def plan(slabs, lines=(), points=(), patches=(), walls=()):
    slabs = [slab if isinstance(slab, shapely.Polygon) else shapely.Polygon(slab) for slab in slabs]
    return FloorPlan(slabs, np.reshape(lines, (-1, 2, 2)), np.reshape(points, (-1, 2)), list(patches), list(walls))


def wall(start, end, marks=(), finer=()):
    return WallLine(np.array(start, dtype=float), np.array(end, dtype=float), marks, finer)


def sections(points, width, degrees=0):
    return [shapely.Polygon(turned(rectangle(-1, -1, 1, 1) * width / 2, degrees, point)) for point in points]


def moved(floors, walls, *motion):
    def move(shapes):
        return [shapely.transform(shape, lambda points: turned(points, *motion)) for shape in shapes]

    return (
        [
            plan(move(f.slabs), turned(f.lines, *motion), turned(f.points, *motion), move(f.patches), f.walls)
            for f in floors
        ],
        [replace(w, start=turned(w.start, *motion), end=turned(w.end, *motion)) for w in walls],
    )


def angles(mesh):
    """In degrees, negative where a quad is not anticlockwise and convex."""
    corners = (mesh.points @ [1, 1j])[mesh.quads]
    before, after = np.roll(corners, 1, axis=1), np.roll(corners, -1, axis=1)
    is_triangle = mesh.quads[:, 2] == mesh.quads[:, 3]  # its last corner counts twice
    after[is_triangle, 2], before[is_triangle, 3] = corners[is_triangle, 0], corners[is_triangle, 1]
    return np.angle((before - corners) / (after - corners), deg=True)


def near(points, shape):
    shapely.prepare(shape)
    return shapely.dwithin(shape, shapely.points(points), 1e-6)


def same_places(one, other):
    return len(one) == len(other) and (not len(one) or KDTree(one).query(other)[0].max() < 1e-6)


def check_floor(floor, mesh, axes, places, size):
    assert angles(mesh).min() > 0 and angles(mesh).max() < 179.9
    assert not KDTree(mesh.points).query_pairs(1e-6)
    assert np.unique(mesh.quads).tolist() == list(range(len(mesh.points)))
    areas = shapely.area(shapely.polygons(mesh.points[mesh.quads]))
    assert np.bincount(mesh.slab, areas) == pytest.approx(shapely.area(floor.slabs), rel=1e-9)
    edges = np.stack([mesh.quads, np.roll(mesh.quads, -1, axis=1)], axis=-1).reshape(-1, 2)
    edges, uses = np.unique(np.sort(edges[edges[:, 0] != edges[:, 1]]), axis=0, return_counts=True)
    lengths = np.hypot(*(mesh.points[edges[:, 0]] - mesh.points[edges[:, 1]]).T)
    assert lengths.max() <= size + 1e-9 and uses.max() <= 2
    whole = shapely.union_all(floor.slabs)
    assert lengths[uses == 1].sum() == pytest.approx(whole.length, rel=1e-9)  # so no node hangs
    if near(floor.points, whole).any():
        assert KDTree(mesh.points).query(floor.points[near(floor.points, whole)])[0].max() < 1e-9
    grown = whole.buffer(1e-8)
    for line in [*shapely.linestrings(floor.lines), *(axes[i] for i in floor.walls)]:
        followed = near(mesh.points, line)[edges].all(axis=1)
        assert lengths[followed].sum() == pytest.approx(line.intersection(grown).length, abs=1e-5)
    for i in floor.walls:
        assert same_places(mesh.points[near(mesh.points, axes[i])], places[i][near(places[i], whole)])
    for i, patch in enumerate(floor.patches):
        give = 0.21 * shapely.minimum_clearance(shapely.oriented_envelope(patch))
        inner = patch.buffer(-give).intersection(whole).difference(shapely.union_all(floor.patches[:i]).buffer(give))
        assert inner.area - 1e-9 <= areas[mesh.patch == i].sum() <= patch.buffer(give).intersection(whole).area + 1e-9


def checked(floors, walls, size, lean=False):
    meshes, stations = mesh_plans(floors, walls, size, lean)
    axes = [shapely.LineString([w.start, w.end]) for w in walls]
    places = [shapely.get_coordinates(axis.interpolate(along)) for axis, along in zip(axes, stations, strict=True)]
    for i, (line, along) in enumerate(zip(walls, stations, strict=True)):
        steps = np.diff(along)
        assert along[0] == 0 and along[-1] == pytest.approx(axes[i].length, abs=1e-12)
        assert steps.min() > 1e-6 and steps.max() <= size + 1e-6
        assert all(np.abs(along - mark).min() < 1e-6 for mark in line.marks)
        for start, end, longest in () if lean else line.finer:
            assert steps[(along[1:] > start + 1e-6) & (along[:-1] < end - 1e-6)].max() <= longest + 1e-6
        for j in range(i):
            shared = places[i][near(places[i], axes[j])]
            assert same_places(shared, places[j][near(places[j], axes[i])])
            assert len(shared) or not axes[i].intersects(axes[j])
    for floor, mesh in zip(floors, meshes, strict=True):
        check_floor(floor, mesh, axes, places, size)
    return meshes, stations


def tower():
    nodes, core = grid(np.arange(6) * 6, np.arange(4) * 7.5)[0], rectangle(12, 7.5, 18, 15)
    walls = [wall(core[i - 1], core[i], [2.25, 3.75] * (i % 2)) for i in range(4)]
    slab = shapely.Polygon(rectangle(-0.35, -0.35, 30.35, 22.85), [core])
    return [plan([slab], points=nodes, patches=sections(nodes, 0.7), walls=range(4))], walls


def skew_building(seed):
    """Two floors of two slabs on a skew grid, with walls anywhere, one of them overlapping another."""
    random = np.random.default_rng(seed)
    shear = [[1, 0], [random.uniform(-0.5, 0.5), 1]]
    nodes, beams = (a @ shear for a in grid([0, 5, 11], [0, 4, 9]))
    beams = beams[random.random(len(beams)) < 0.6]
    outline = nodes[[0, 2, 8, 6]] + (seed % 2) * random.uniform(-1, 1, (4, 2))
    annex = [outline[1], (outline[1] + outline[2]) / 2 + [random.uniform(2, 8), 0], outline[2]]
    hole = turned(rectangle(-1, -0.7, 1, 0.7), random.uniform(0, 90), nodes[4] + random.uniform(-1, 1, 2))
    axes = list(random.uniform(-1, 11, (3, 2, 2)))
    axes += [np.array([[0.6, 0.4], [-0.2, 1.2]]) @ axes[0], nodes[[0, 3]]]
    *axes, outline, annex, hole = join(nodes, beams, [*axes, outline, annex, hole], [False] * 5 + [True] * 3, 0.025)
    spans = [np.hypot(*(end - start)) for start, end in axes]
    walls = [wall(*axis, [0.3 * s, 0.5 * s], [(0.3 * s, 0.5 * s, 0.3)]) for axis, s in zip(axes, spans, strict=True)]
    slab, turn = shapely.Polygon(outline, [hole]), random.uniform(0, 90)
    return [
        plan([slab, annex], beams, nodes, sections(nodes, 0.5, turn), [0, 1, 4]),
        plan([slab], (), nodes, sections(nodes, 0.45, turn), [1, 2, 3, 4]),
    ], walls


@pytest.mark.parametrize("degrees", [0, 30])
def test_a_square_plan_gets_few_rectangles_and_keeps_its_symmetry(degrees):
    (mesh,), _ = checked(*moved(*tower(), degrees), 0.75)
    assert angles(mesh) == pytest.approx(np.full(mesh.quads.shape, 90))
    assert len(mesh.points) < 2100
    points = turned(mesh.points, -degrees)
    assert same_places(points, [30, 0] + points * [-1, 1]) and same_places(points, [0, 22.5] + points * [1, -1])


def test_square_floors_share_the_stations_of_their_walls():
    walls = [wall([2, 3], [9, 3], [1, 2], [(1, 2, 0.25)]), wall([12, 3], [5.5, 3]), wall([5, -2], [8, 7])]
    columns = [[0, 0], [4.3, 0], [4.3, 6]]
    floors = [
        plan([rectangle(0, 0, 10, 6)], points=columns, patches=sections(columns, 0.5), walls=[0]),
        plan([rectangle(0, 0, 7.7, 6), rectangle(7.7, 1, 11, 5)], patches=sections(columns, 0.45), walls=[0, 1]),
    ]
    for mesh in checked(floors, walls, 0.8)[0]:
        assert angles(mesh) == pytest.approx(np.full(mesh.quads.shape, 90))


def test_walls_alone_meet_at_stations():
    meshes, stations = checked([], [wall([0, 0], [4, 0]), wall([1, -1], [1, 1]), wall([5, 0], [3, 0])], 1.5)
    assert meshes == []
    assert [along.tolist() for along in stations] == [[0, 1, 2, 3, 4], [0, 1, 2], [0, 1, 2]]
    assert mesh_plans([], [], 1) == ([], [])


def test_lines_that_are_nearly_level_far_apart_make_no_needles():
    floor = plan([rectangle(0, 0, 12, 8)], [[[0, 4], [3, 4]], [[9, 4.03], [12, 4.03]]])
    (mesh,), _ = checked([floor], [], 0.75)
    assert KDTree(mesh.points).query(mesh.points, 2)[0][:, 1].min() > 0.15


def test_a_mesh_is_graded_down_to_stations_that_nearly_coincide():
    floor = plan([rectangle(0, 0, 10, 8)], [[[3, 0], [3, 8]]], walls=[0])
    (mesh,), _ = checked([floor], [wall([1, 4], [9, 4], [2.0002, 5, 5.001])], 0.75)
    assert angles(mesh).min() > 2 and len(mesh.points) < 1200


SHAPES = {
    "triangle": [[0, 0], [9, 1], [2, 7]],
    "circle": [turned([6, 0], degrees) for degrees in range(0, 360, 6)],
    "trapezium": [[0, 0], [20, 0], [16, 9], [3, 9]],
    "smaller than an element": [[0, 0], [0.4, 0], [0.5, 0.3], [0, 0.3]],
}


@pytest.mark.parametrize("name", SHAPES)
def test_plain_shapes_are_well_meshed(name):
    (mesh,), _ = checked([plan([SHAPES[name]])], [], 0.6)
    assert angles(mesh).min() > 25 and angles(mesh).max() < 155


def test_a_sharp_corner_and_a_narrow_strip_stay_coarse():
    floor = plan([[[0, 0], [30, 0], [0, 2.5]]], [[[0, 0.05], [20, 0.05]]])
    (mesh,), _ = checked([floor], [], 0.6)
    assert len(mesh.points) < 1200


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_skew_buildings(seed):
    for mesh in checked(*skew_building(seed), 0.5 + 0.25 * (seed % 3))[0]:
        areas = shapely.area(shapely.polygons(mesh.points[mesh.quads]))
        fair = np.abs(angles(mesh) - 90).max(axis=1) < 60  # not all can be: lines at random meet in sharp wedges
        assert np.average(fair, weights=areas) > 0.95


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("lean", [False, True])
def test_a_mesh_turns_and_moves_with_its_plan(seed, lean):
    building = skew_building(seed)
    meshes, again = mesh_plans(*building, 1, lean)[0], mesh_plans(*moved(*building, 53, (200, -40)), 1, lean)[0]
    for mesh, other in zip(meshes, again, strict=True):
        assert other.quads.tolist() == mesh.quads.tolist()
        assert np.abs(other.points - turned(mesh.points, 53, (200, -40))).max() < 1e-7


@pytest.mark.parametrize("seed", range(3))
def test_a_lean_mesh_conforms_with_few_elements(seed):
    floors, walls = skew_building(seed)
    size = 0.5 + 0.25 * seed
    for floor, mesh in zip(floors, checked(floors, walls, size, lean=True)[0], strict=True):
        assert len(mesh.quads) < 3.5 * shapely.area(floor.slabs).sum() / size**2


def test_a_lean_floor_adds_no_station_beside_a_short_edge():
    floor = plan([rectangle(0, 0, 10, 8)], [[[0, 0], [2, 8]]], walls=[0])
    _, (stations,) = checked([floor], [wall([3, 4], [9, 4], [2, 2.03])], 1.05, lean=True)
    assert stations[:4] == pytest.approx([0, 1, 2, 2.03]) and len(stations) == 8


def test_a_lean_mesh_keeps_a_grid_that_wastes_nothing():
    (mesh,), _ = checked(*tower(), 0.75, lean=True)
    assert angles(mesh) == pytest.approx(np.full(mesh.quads.shape, 90))


@pytest.mark.parametrize("lean", [False, True])
def test_walls_that_are_micrometres_out_of_line_share_their_stations(lean):
    walls = [wall([0, 0], [9e-6, 6], [1.3]), wall([0, 0], [0, 6], [4.1])]
    floor = plan([rectangle(0, 0, 5, 6)], [[[3e-6, 2.2], [5, 2.2]]], walls=[0, 1])
    (mesh,), (first, second) = mesh_plans([floor], walls, 1, lean)
    assert first == pytest.approx(second, abs=1e-5) and np.diff(first).min() > 0.1
    assert np.sort(mesh.points[np.abs(mesh.points[:, 0]) < 1e-3, 1]) == pytest.approx(first, abs=1e-5)
