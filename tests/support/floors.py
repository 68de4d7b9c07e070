"""Random floors with overhangs, openings and missing beams, and the same floors cut into several slabs."""

import numpy as np
import shapely

from support.building import grid, project, wall

PINNED = {"releases": {"start": ["My"], "end": ["My"]}}


def as_slabs(shape, permanent, **options):
    """One slab entry for each polygon of the shape."""
    return [
        {
            "outline": list(part.exterior.coords[:-1]),
            "openings": [list(ring.coords[:-1]) for ring in part.interiors],
            "loads": {"permanent": permanent},
            **options,
        }
        for part in shapely.get_parts(shape)
        if part.area > 0
    ]


def random_floor(seed):
    """Return a one-storey frame without its slabs, and the outline of its floor. Edges are on a 0.25 m lattice."""
    random = np.random.default_rng(seed)
    xs = np.cumsum([0, *random.integers(4, 8, random.integers(1, 4))]).tolist()
    ys = np.cumsum([0, *random.integers(4, 7, random.integers(1, 3))]).tolist()
    left, front, right, back = random.choice([0, 0, 0.25, 1.5, 2], 4)
    floor = shapely.box(-left, -front, xs[-1] + right, ys[-1] + back)
    balcony_start = random.integers(-2, 3)
    floor = floor.union(shapely.box(balcony_start, -front - 1.5, balcony_start + 4, 1))
    x, y = random.integers(0, 5, 2) / 2
    floor = floor.difference(shapely.box(x, y + 1, x + 1.5, y + 2.5))

    removed = [["B-A?-A?-*"], ["B-?1-?1-*"], ["B-*"], ["B-B1-B2-*"], [], []][seed % 6]
    options = {"remove": removed} if removed else {}
    if removed != ["B-*"] and random.random() < 0.5:
        options["override"] = {"B-*": PINNED}
    walls = [wall("A2", "B2")] if random.random() < 0.4 else []
    return grid(xs, ys, walls, **options), floor


def cut_up(floor, seed):
    """Return the floor in four parts or fewer, cut by a line in x and a line in y."""
    x, y = np.random.default_rng(seed).integers(1, 16, 2) / 4
    quarters = [shapely.box(x, y, x + dx, y + dy) for dx in (-99, 99) for dy in (-99, 99)]
    return [part for part in shapely.intersection(floor, quarters) if part.area > 0]


def one_storey(structure, slabs, sections=None):
    return project(structure | {"slabs": slabs, "mesh_check": False}, [{"height": 3}], sections)
