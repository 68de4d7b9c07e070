"""The nearest-support rule, against the closed forms of the 45° rule and against sampling."""

import numpy as np
import pytest
import shapely

from quakecalc.structure.geometry.floors.tributary import tributary
from support.plans import grid, rectangle, turned

NO_COLUMNS = np.empty((0, 2))


def totals(shares, count):
    """Per segment: the area, and its first moment about the segment's start."""
    a, b, p, q = shares.start, shares.end, shares.first, shares.last
    owner = np.concatenate([shares.segment, shares.at_segment])
    area = np.concatenate([(b - a) * (p + q) / 2, shares.area])
    moment = np.concatenate([(b - a) * (p * (2 * a + b) + q * (a + 2 * b)) / 6, shares.area * shares.at])
    return np.bincount(owner, area, count), np.bincount(owner, moment, count)


def sampled(slab, segments, columns, count=600_000):
    """The same from a lattice of points, with the columns' areas after the segments'."""
    index = np.arange(count)
    low, high = np.reshape(slab.bounds, (2, 2))
    points = low + np.column_stack([(index + 0.5) / count, index * (5**0.5 - 1) / 2 % 1]) * (high - low)
    x, y = points[shapely.contains_xy(slab, points)].T
    least, owner, place = np.full(len(x), np.inf), np.zeros(len(x), dtype=int), np.zeros(len(x))
    for i, (start, end) in enumerate([*segments, *((column, column) for column in columns)]):
        length = np.hypot(*(end - start))
        c, s = (end - start) / (length or 1)
        along = np.clip((x - start[0]) * c + (y - start[1]) * s, 0, length)
        squared = (x - start[0] - along * c) ** 2 + (y - start[1] - along * s) ** 2
        nearer = squared < least - 1e-11
        least[nearer], owner[nearer], place[nearer] = squared[nearer], i, along[nearer]
    each, supports = slab.area / len(x), len(segments) + len(columns)
    return np.bincount(owner, minlength=supports) * each, np.bincount(owner, place, supports) * each


@pytest.mark.parametrize("angle", [0, 30, 90, 211.7])
def test_a_bay_gives_triangles_and_trapezoids(angle):
    nodes, beams = (turned(a, angle, (300, -70)) for a in grid([0, 7], [0, 4]))
    shares = tributary(shapely.Polygon(nodes[[0, 1, 3, 2]]), beams, nodes)
    rows = np.column_stack([shares.start, shares.end, shares.first, shares.last])
    assert rows[shares.segment == 0] == pytest.approx(np.array([[0, 2, 0, 2], [2, 5, 2, 2], [5, 7, 2, 0]]), abs=1e-9)
    assert rows[shares.segment == 3] == pytest.approx(np.array([[0, 2, 0, 2], [2, 4, 2, 0]]), abs=1e-9)
    assert shares.area.sum() + shares.columns.sum() < 1e-9


@pytest.mark.parametrize("seed", range(8))
def test_full_bays_of_an_l_plan_with_an_open_bay_are_exact(seed):
    random = np.random.default_rng(seed)
    xs, ys = np.cumsum(random.integers(3, 9, (2, 5)) + seed % 2 * random.random((2, 5)), axis=1)
    bays = [(i, j) for i in range(4) for j in range(4) if (i, j) != (1, 1) and (i < 3 or j < 2)]
    beams, expected = grid(xs, ys)[1], np.zeros(40)
    for i, j in bays:
        a, b = xs[i + 1] - xs[i], ys[j + 1] - ys[j]
        short = min(a, b)
        expected[[4 * j + i, 4 * j + 4 + i]] += short / 2 * (a - short / 2)
        expected[[20 + 5 * j + i, 21 + 5 * j + i]] += short / 2 * (b - short / 2)
    angle = random.uniform(0, 360)
    slab = shapely.union_all([shapely.box(xs[i], ys[j], xs[i + 1], ys[j + 1]) for i, j in bays])
    slab = shapely.transform(slab, lambda points: turned(points, angle))
    beams, expected = beams[expected > 0], expected[expected > 0]
    area, moment = totals(tributary(slab, turned(beams, angle), NO_COLUMNS), len(beams))
    assert area == pytest.approx(expected, abs=1e-9)
    assert moment / area == pytest.approx(np.hypot(*(beams[:, 1] - beams[:, 0]).T) / 2, abs=1e-9)


def test_an_opening_is_taken_from_the_beam_nearest_to_it():
    slab = shapely.Polygon(rectangle(0, 0, 7, 4), [rectangle(3, 0.5, 4, 2.5)])
    assert totals(tributary(slab, grid([0, 7], [0, 4])[1], NO_COLUMNS), 4)[0] == pytest.approx(
        [8.5, 9.5, 4, 4], abs=1e-9
    )


def test_columns_alone_take_rectangles_and_a_repeated_one_nothing():
    columns = turned([*grid([0, 6, 10], [0, 5])[0], [0, 0]], 20)
    shares = tributary(shapely.Polygon(turned(rectangle(-1, 0, 10, 5), 20)), np.empty((0, 2, 2)), columns)
    assert shares.columns == pytest.approx([10, 12.5, 5, 10, 12.5, 5, 0], abs=1e-9)


def test_overlapping_segments_leave_the_load_to_the_first_and_ends_take_what_is_beyond():
    segments = np.array([[[4, 1], [2, 1]], [[1, 1], [7, 1]]])
    shares = tributary(shapely.box(0, 0, 10, 3), segments, np.array([[3, 1]]))
    assert totals(shares, 2)[0] == pytest.approx([6, 24], abs=1e-9)
    assert np.column_stack([shares.at_segment, shares.at, shares.area]) == pytest.approx(
        np.array([[1, 0, 3], [1, 6, 9]])
    )
    assert shares.columns.tolist() == [0]


def test_a_slab_on_nothing_is_refused():
    with pytest.raises(ValueError, match="to carry it"):
        tributary(shapely.box(0, 0, 1, 1), np.empty((0, 2, 2)), NO_COLUMNS)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
def test_ragged_layouts_agree_with_sampling(seed):
    random = np.random.default_rng(seed)
    slab = shapely.Polygon([[0, 0], [14, -1], [16, 9], [8, 7], [1, 11]], [rectangle(3, 2, 6, 4)])
    segments, columns = random.uniform(-1, 13, (2 + seed, 2, 2)), random.uniform(0, 10, (seed, 2))
    segments[1, 0] = segments[0, 1]
    shares = tributary(slab, segments, columns)
    area, moment = totals(shares, len(segments))
    expected, expected_moment = sampled(slab, segments, columns)
    assert area.sum() + shares.columns.sum() == pytest.approx(slab.area, rel=1e-13)
    assert [*area, *shares.columns] == pytest.approx(expected, rel=2e-3, abs=5e-3)
    assert moment == pytest.approx(expected_moment[: len(segments)], rel=2e-3, abs=3e-2)
