"""One-way slabs, and point, line and area loads on floors."""

import math
from itertools import pairwise

import numpy as np
import pytest
import shapely

import quakecalc
from quakecalc import InputError
from support.building import SEISMIC, analyse, disagreement, grid, text_of, wall
from support.floors import PINNED, as_slabs, cut_up, one_storey, random_floor

G = 9.81
BAY = shapely.box(0, 0, 6, 4)
BENDS = {"bending": True, "material": "concrete", "thickness": 0.2}
NOT_RIGID = {"rigid": False, "material": "concrete", "thickness": 0.2}


def pinned_grid(x, y, **options):
    return grid(x, y, override={"B-*": PINNED}, **options)


def floor(structure, slabs, *loads, **blocks):
    return analyse(one_storey(structure, slabs) | {"loads": [{"floors": 1} | load for load in loads]} | blocks)


def end_shears(results, beam):
    return results["static"]["permanent"]["members"][f"B-{beam}-1"]["Vz"]


def test_an_overhang_loads_its_back_span_by_the_lever_rule():
    results = floor(pinned_grid([0, 6], [0, 4, 9]), as_slabs(shapely.box(0, -2, 6, 9), 5, span="y"))
    per_metre = [5 * 6 * 3 / 4, 5 * 6 * 1 / 4 + 5 * 2.5, 5 * 2.5]
    for beam, load in zip(("A1-B1", "A2-B2", "A3-B3"), per_metre, strict=True):
        assert end_shears(results, beam) == pytest.approx([3 * load] * 2)
    assert end_shears(results, "A1-A2") == pytest.approx([0, 0], abs=1e-9)


@pytest.mark.parametrize("removed", [[], ["B-?1-?2-*"]])
def test_an_opening_beside_a_beam_only_takes_its_own_load_away(removed):
    slab = BAY.difference(shapely.box(2, 0, 4, 1))
    outline = {"outline": BAY.exterior.coords[:-1], "openings": [shapely.box(2, 0, 4, 1).exterior.coords[:-1]]}
    results = floor(pinned_grid([0, 6], [0, 4], remove=removed), [as_slabs(slab, 5, span="y")[0] | outline])
    assert end_shears(results, "A1-B1") == pytest.approx([(60 - 10 * 3.5 / 4) / 2] * 2)
    assert end_shears(results, "A2-B2") == pytest.approx([(60 - 10 * 0.5 / 4) / 2] * 2)


def test_a_span_at_an_angle_agrees_with_a_sum_over_narrow_strips():
    """Each strip is a simply supported beam across the bay, so half of its load goes to each end."""
    results = floor(pinned_grid([0, 6], [0, 4]), as_slabs(BAY, 5, span="30 deg"))
    along = np.array([math.cos(math.pi / 6), math.sin(math.pi / 6)])
    across = np.array([-along[1], along[0]])
    borders = np.linspace(-3, 4 * along[0], 20001)
    middles = np.outer((borders[1:] + borders[:-1]) / 2, across)
    strips = shapely.intersection(shapely.linestrings(middles[:, None] + np.outer([-20, 20], along)), BAY)
    x, y = shapely.get_coordinates(strips).T
    forces = np.repeat(5 * shapely.length(strips) * np.diff(borders) / 2, 2) * np.isclose(y, 0)
    assert end_shears(results, "A1-B1") == pytest.approx([forces @ (1 - x / 6), forces @ x / 6], rel=1e-3)


def test_a_partition_along_the_span_is_a_point_load_on_each_beam():
    partition = {"line": [[1.5, 0], [1.5, 2]], "permanent": 8}
    on_side_beam = {"line": [[6, 0], [6, 4]], "permanent": 3}
    slabs = as_slabs(BAY, 0, span="y")
    results = floor(pinned_grid([0, 6], [0, 4]), slabs, partition, on_side_beam, seismic=SEISMIC)
    for beam, force in (("A1-B1", 12), ("A2-B2", 4)):
        under_load = results["design_effects"]["spans"][f"B-{beam}-1"]["under_loads"]
        assert under_load["combined"]["My"] == pytest.approx([force * 1.5 * 4.5 / 6] * 2)
    assert end_shears(results, "B1-B2") == pytest.approx([6, 6])


def test_a_load_in_the_middle_of_a_two_way_bay_goes_equally_to_both_near_beams():
    loads = [{"point": [3, 2], "permanent": 40}, {"line": [[2, 2], [4, 2]], "permanent": 10}]
    results = floor(pinned_grid([0, 6], [0, 4]), as_slabs(BAY, 0), *loads)
    for beam in ("A1-B1", "A2-B2"):
        assert end_shears(results, beam) == pytest.approx([15, 15])


@pytest.mark.parametrize("options", [{}, {"span": "x"}, BENDS])
def test_an_area_load_over_the_whole_floor_is_the_slabs_own_load(options):
    slab = shapely.box(0, -1, 6, 4).difference(shapely.box(1, 1, 2, 3))
    frame = grid([0, 6], [0, 4]) | {"mesh": 1}
    expected = floor(frame, as_slabs(slab, 5, **options))
    found = floor(frame, as_slabs(slab, 2, **options), {"area": slab.exterior.coords[:-1], "permanent": 3})
    assert disagreement(found["static"]["permanent"], expected["static"]["permanent"])[0] < 1e-6
    assert found["modes"]["period"] == pytest.approx(expected["modes"]["period"])


def test_a_point_load_in_the_middle_of_a_square_plate_goes_equally_to_its_four_walls():
    corners = ["A1", "B1", "B2", "A2", "A1"]
    walls = [wall(start, end, model="shell") for start, end in pairwise(corners)]
    frame = grid([0, 5], [0, 5], walls) | {"mesh": 1}
    results = floor(frame, as_slabs(shapely.box(0, 0, 5, 5), 0, **BENDS), {"point": [2.5, 2.5], "permanent": 100})
    reactions = [reaction["Fz"] for reaction in results["static"]["permanent"]["reactions"].values()]
    assert reactions == pytest.approx([25] * 4)


@pytest.mark.parametrize(("options", "tolerance"), [({}, 1e-12), (BENDS, 1e-12), (NOT_RIGID, 0.02)])
def test_masses_are_where_the_loads_stand(options, tolerance):
    loads = [
        {"point": [1.1, 0.9], "permanent": 3 * G},
        {"line": [[0.3, 3], [4.3, 3]], "imposed": G, "psi_e": 0.5, "psi_2": 0.6},
        {"area": [[4, 0.2], [6, 0.2], [6, 1.2], [4, 1.2]], "permanent": 2.5 * G},
    ]
    (diaphragm,) = floor(grid([0, 6], [0, 4]) | {"mesh": 0.5}, as_slabs(BAY, 0, **options), *loads)[
        "diaphragms"
    ].values()
    masses = np.array([3, 2, 5])
    places = np.array([[1.1, 0.9], [2.3, 3], [5, 0.7]])
    centre = masses @ places / 10
    inertia = masses @ ((places - centre) ** 2).sum(axis=1) + 2 * 4**2 / 12 + 5 * (2**2 + 1**2) / 12
    assert diaphragm["mass"] == pytest.approx(10)
    assert diaphragm["centre"] == pytest.approx(centre)
    assert diaphragm["polar_inertia"] == pytest.approx(inertia, rel=tolerance)


def random_loads(outline, seed):
    """Return loads on a floor, with their sum and their first moment. Their points are on a lattice, to hit borders."""
    random = np.random.default_rng(seed)
    low, high = np.reshape(outline.bounds, (2, 2))
    loads = []
    sums = np.zeros(3)
    for key, count in [("point", 1), ("line", 2), ("area", 3)] * 3:
        while True:
            points = (random.uniform(low, high, (count, 2)) * 2).round() / 2
            shape = shapely.multipoints(points).convex_hull
            if shapely.get_dimensions(shape) == count - 1 and outline.covers(shape):
                break
        size = int(random.integers(1, 9))
        loads.append({key: points[0] if key == "point" else points, "permanent": size})
        sums += size * (shape.area or shape.length or 1) * np.array([1, *shape.centroid.coords[0]])
    return loads, sums


def sums_of_reactions(results, structure):
    """Return the vertical force and its first moments along x and y."""
    lines = structure["grid"]
    sums = np.zeros(3)
    for node, reaction in results["static"]["permanent"]["reactions"].items():
        points = node.removeprefix("W-").split("-")[:-1]
        x, y = np.mean([(lines["x"]["ABCD".index(point[0])], lines["y"][int(point[1]) - 1]) for point in points], 0)
        sums += reaction["Fz"] * np.array([1, x, y]) + [0, -reaction["My"], reaction["Mx"]]
    return sums


@pytest.mark.parametrize(
    ("seed", "options"),
    [(0, {"span": "y"}), (1, {}), (2, {}), (4, {"span": 0.4}), (5, {"span": "x"}), (10, NOT_RIGID), (11, BENDS)],
)
def test_random_floors_balance_their_loads_however_they_are_cut_into_slabs(seed, options):
    structure, outline = random_floor(seed)
    structure["mesh"] = 1.5
    loads, sums = random_loads(outline, seed)
    sums += 2 * outline.area * np.array([1, *outline.centroid.coords[0]])
    whole = floor(structure, as_slabs(outline, 2, **options), *loads)
    assert sums_of_reactions(whole, structure) == pytest.approx(sums, rel=1e-7)
    if "material" not in options:
        in_parts = floor(
            structure, [slab for part in cut_up(outline, seed) for slab in as_slabs(part, 2, **options)], *loads
        )
        assert disagreement(in_parts["static"]["permanent"], whole["static"]["permanent"])[0] < 1e-3


def test_a_deck_rests_on_a_wall_that_is_only_a_lintel():
    door = {"at": 0, "width": 2, "height": 2.2}
    walls = [
        wall([0, 0], [2, 0]),
        wall([2, 0], [4, 0], name="L", openings=[door]),
        wall([4, 0], [6, 0]),
        wall([0, 4], [6, 4]),
    ]
    results = floor({"type": "frame3d", "walls": walls, "mesh": 1}, as_slabs(BAY, 5, span="y"))
    assert results["static"]["permanent"]["members"]["L-1/L1"]["Vz"] == pytest.approx([10, 10])


@pytest.mark.parametrize(
    ("load", "cause"),
    [
        ({"point": [6.1, 1]}, r"point: the point is outside the slabs of floor 1, at \[6.1, 1\]"),
        ({"point": [1.5, 2]}, "point: the point is outside"),
        ({"line": [[0, 2], [6, 2]]}, r"line: the line is outside the slabs of floor 1, at \[1.5, 2\]"),
        ({"line": [[3, 2], [3, 2]]}, "the line has no length"),
        ({"area": [[4, 1], [7, 1], [7, 2]]}, "area: the area is outside"),
        ({"area": [[1, 1], [2, 1], [2, 2]]}, "area: the area is outside"),
        ({"area": [[3, 1], [5, 3], [5, 1], [3, 3]]}, "crosses itself"),
        ({"point": [3, 2], "floors": 2}, "there is no storey 2"),
    ],
)
def test_a_faulty_load_is_refused_with_its_line(load, cause):
    slab = BAY.difference(shapely.box(1, 1, 2, 3))
    with pytest.raises(InputError, match=rf"building.yaml:\d+: loads.*{cause}"):
        floor(grid([0, 6], [0, 4]), as_slabs(slab, 5), {"permanent": 5} | load)


@pytest.mark.parametrize("removed", [["B-*"], ["B-?1-?1-*", "B-?2-?2-*"], ["B-A2-B2-*"], ["B-B1-C1-*", "B-B2-C2-*"]])
def test_a_one_way_slab_with_nothing_to_span_to_is_refused(removed):
    with pytest.raises(InputError, match=r"building.yaml:\d+: structure.slabs.*span: .*nothing to span to"):
        floor(grid([0, 6, 9], [0, 4], remove=removed), as_slabs(shapely.box(0, 0, 9, 4), 5, span="y"))


def test_a_table_gives_the_same_loads_as_the_project_file(tmp_path):
    (tmp_path / "loads.csv").write_text(
        "members;at (cm);from;to;floors;shape;x1;y1;x2;y2;x3;y3;permanent;permanent end\n"
        "B-A1-B1-1;250;;;;;;;;;;;40;\n"
        "B-A1-B1-1;;0,5;4;;;;;;;;;10;20,5\n"
        ";;;;1;point;1,5;2;;;;;7;\n"
        ";;;;all;Line;1;1;5;3,5;;;6;\n"
        ";;;;1-1;area;0;0;3;0;0;3;2;\n",
        "utf-8",
    )
    typed = [
        {"members": "B-A1-B1-1", "at": 2.5, "permanent": 40},
        {"members": "B-A1-B1-1", "from": 0.5, "to": 4, "permanent": [10, 20.5]},
        {"floors": 1, "point": [1.5, 2], "permanent": 7},
        {"floors": 1, "line": [[1, 1], [5, 3.5]], "permanent": 6},
        {"floors": 1, "area": [[0, 0], [3, 0], [0, 3]], "permanent": 2},
    ]
    data = one_storey(grid([0, 6], [0, 4]), as_slabs(BAY, 5))
    (tmp_path / "building.yaml").write_text(text_of(data | {"loads": "loads.csv"}), "utf-8")
    assert quakecalc.analyse(tmp_path / "building.yaml")["static"] == analyse(data | {"loads": typed})["static"]
