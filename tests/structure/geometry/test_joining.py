"""Near misses are made to meet. Distances are measured with Shapely."""

import numpy as np
import pytest
import shapely

from quakecalc.structure.geometry.plan.joining import join
from support.plans import grid, rectangle, turned

TOLERANCE = 0.025
NO_POINTS, NO_BEAMS = np.empty((0, 2)), np.empty((0, 2, 2))
WALLS = [[[3, 2], [3, 6]], [[0, 6], [9, 6]], [[6, 6], [6, 10]], [[12, 1], [12, 4]], [[9, 6], [12, 9]], [[1, 0], [4, 0]]]
SLABS = [rectangle(0, 0, 12, 10), rectangle(12, 2, 20, 7), rectangle(12, 7, 17, 13), rectangle(4, 10, 12, 12)]


def joined(walls=(), slabs=(), points=NO_POINTS, beams=NO_BEAMS):
    chains = [np.array(chain, dtype=float) for chain in (*walls, *slabs)]
    return join(np.array(points), np.array(beams), chains, [False] * len(walls) + [True] * len(slabs), TOLERANCE)


def near_misses(chains, points=NO_POINTS):
    lines = [shapely.LineString(chain) if len(chain) == 2 else shapely.LinearRing(chain) for chain in chains]
    gaps = shapely.distance(np.array(lines)[:, None], shapely.points(np.concatenate([points, *chains])))
    return gaps[(gaps > 1e-9) & (gaps < TOLERANCE)].tolist()


def test_what_meets_is_returned_bit_for_bit():
    result = joined(WALLS, SLABS, *grid([0, 6, 12], [0, 5, 10]))
    assert [chain.tolist() for chain in result] == [np.array(chain).tolist() for chain in (*WALLS, *SLABS)]
    assert joined() == []


def test_a_vertex_goes_to_a_node_before_an_earlier_vertex_and_to_the_crossing_of_two_beams():
    beams = [[[8, -1], [8, 1]], [[7, 0], [9, 0]]]
    first, second = joined([[[0.01, 0], [4, 3]], [[4.004, 3.003], [8.01, 0.02]]], points=[[0, 0]], beams=beams)
    assert first.tolist() == [[0, 0], [4, 3]]
    assert second == pytest.approx(np.array([[4, 3], [8, 0]]), abs=1e-12)


def test_edges_come_onto_a_row_of_columns():
    points = [[0, 0], [6, 0], [12, 0], [2, 4], [5, 4]]
    wall, slab = joined([[[1, 4.004], [7, 3.998]]], [rectangle(-1, 0.004, 13, 8)], points)
    assert wall[:, 1] == pytest.approx([4, 4], abs=1e-12)
    assert slab == pytest.approx(rectangle(-1, 0, 13, 8), abs=1e-12)


def test_an_outline_takes_in_columns_that_are_not_in_a_row():
    (slab,) = joined(slabs=[rectangle(0, 0, 12, 8)], points=[[0, 0], [4, 0.01], [8, -0.01], [12, 0]])
    assert slab.tolist() == [[0, 0], [4, 0.01], [8, -0.01], [12, 0], [12, 8], [0, 8]]


def test_an_outline_loses_an_edge_of_a_few_millimetres():
    (slab,) = joined(slabs=[[[0, 0], [5, 0], [5, 0.004], [5, 4], [0, 4], [0, 0.003]]])
    assert slab.tolist() == rectangle(0, 0, 5, 4).tolist()


@pytest.mark.parametrize("framed", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_a_building_drawn_to_the_millimetre_or_worse_is_whole(seed, framed):
    random = np.random.default_rng(seed)
    angle, noise = (30, 0) if seed == 0 else (random.uniform(0, 360), 0.005 * (seed % 2))
    drawn = [(turned(c, angle) + random.uniform(-noise, noise, np.shape(c))).round(3) for c in (*WALLS, *SLABS)]
    points, beams = (turned(a, angle) for a in grid([0, 6, 12], [0, 5, 10])) if framed else (NO_POINTS, NO_BEAMS)
    result = joined(drawn[:6], drawn[6:], points, beams)
    assert near_misses(result, points) == []
    assert [len(wall) for wall in result[:6]] == [2] * 6
    slabs = [shapely.Polygon(chain) for chain in result[6:]]
    floor = shapely.unary_union(slabs)
    assert floor.geom_type == "Polygon" and not floor.interiors
    assert floor.area == pytest.approx(sum(slab.area for slab in slabs), rel=1e-12)
    for before, after in zip(drawn, result, strict=True):
        assert shapely.distance(shapely.points(before), shapely.MultiPoint(after)).max() < TOLERANCE

    moved = [turned(chain, 77, (40, -9)) for chain in drawn]
    again = joined(moved[:6], moved[6:], turned(points, 77, (40, -9)), turned(beams, 77, (40, -9)))
    for one, other in zip(result, again, strict=True):
        assert (
            shapely.distance(shapely.points(turned(one, 77, (40, -9))), shapely.LineString([*other, other[0]])).max()
            < 1e-8
        )


def test_of_many_openings_only_those_that_nearly_meet_something_move():
    clear = [rectangle(x, y, x + 0.5, y + 0.5) for x in range(1, 21) for y in range(1, 21)]
    near_the_edge, near_another = rectangle(0.01, 1, 0.5, 1.5), rectangle(1.51, 1.1, 1.8, 1.4)
    _, *openings = joined(slabs=[rectangle(0, 0, 22, 22), *clear, near_the_edge, near_another])
    assert np.array(openings[:-2]) == pytest.approx(np.array(clear), abs=1e-12)
    assert (openings[-2][:, 0].min(), openings[-1][:, 0].min()) == pytest.approx((0, 1.5), abs=1e-12)
