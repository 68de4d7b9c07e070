"""Seeded buildings in which columns and beams meet shell walls in every way. Statics gives the expected values."""

from itertools import pairwise, product

import numpy as np
import pytest

from support.building import analyse, member
from support.shells import DOOR, box, building, columns, shell, slab


def wall_frame(seed):
    rng = np.random.default_rng(seed)
    xs, ys = (np.cumsum([0, *rng.choice([3.0, 4.0, 4.5], bays)]).tolist() for bays in (2, 1))
    heights = rng.choice([2.8, 3.0, 3.7], 2).tolist()
    places = {f"p{i}{k}": ((x, y), 2) for (i, x), (k, y) in product(enumerate(xs), enumerate(ys))}
    frame = columns(places, np.cumsum([0, *heights]).tolist())
    spans = [(f"p{a}{k}", f"p{b}{k}") for a, b in pairwise(range(3)) for k in (0, 1)]
    spans += [(f"p{i}0", f"p{i}1") for i in range(3)]
    for (a, b), j in product(spans, (1, 2)):
        if rng.random() < 0.8:
            frame["members"][f"B-{a}{b}-{j}"] = member(f"{a}-{j}", f"{b}-{j}", str(rng.choice(["beam", "square"])))
    axes = [((0, 0), (xs[-1], 0)), ((0, 0), (0, ys[1])), ((xs[1], ys[1]), (xs[2] - 1, ys[1]))]
    walls = [
        shell(f"W{k}", list(a), list(b), storeys=[1, 2][: rng.choice([1, 2, 2])], openings=[DOOR][: rng.integers(2)])
        for k, (a, b) in enumerate(axes)
        if k == 0 or rng.random() < 0.7
    ]
    floor = [{}, {"rigid": False}, {"bending": True}, {"rigid": False, "bending": True}][seed % 4]
    slabs = [slab(box(0, 0, xs[-1], ys[1]), **floor)]
    return building(heights, walls, slabs, mesh=1.5, self_weight=True, **frame)


@pytest.mark.parametrize("seed", range(4))
def test_what_walls_and_members_carry_is_the_load(seed):
    checks = analyse(wall_frame(seed))["self_checks"]
    assert max(checks[name]["residual"] for name in ("cut_equilibrium", "gravity_reactions", "equilibrium")) < 1e-7
