"""Slabs on cantilever columns, whose stiffness, weight and θ have a closed form."""

from itertools import pairwise

from support.seismic import site

E = 3e7


def slab(x0, x1, storeys, load=10, y=(0, 6), **more):
    outline = [[x0, y[0]], [x1, y[0]], [x1, y[1]], [x0, y[1]]]
    return {
        "outline": outline,
        "material": "m",
        "thickness": 0.2,
        "storeys": storeys,
        "loads": {"permanent": load},
    } | more


def posts(lines, slabs, storeys=1, **blocks):
    """Pairs of columns 6 m apart, as {x: (side, the floors at which they have nodes)}. No beam holds them."""
    nodes, members, supports = {}, {}, {}
    for x, (side, floors) in lines.items():
        for y in (0, 6):
            names = [f"n{x}_{y}_{j}" for j in (0, *floors)]
            nodes |= {name: [x, y, 3 * j] for name, j in zip(names, (0, *floors), strict=True)}
            members |= {f"c{b}": {"nodes": [a, b], "section": f"s{side}"} for a, b in pairwise(names)}
            supports[names[0]] = "fixed"
    sections = {f"s{side}": {"material": "m", "b": side / 100, "h": side / 100} for side, _ in lines.values()}
    return {
        "materials": {"m": {"E": E, "unit_weight": 25}},
        "sections": sections,
        "storeys": [{"height": 3, "repeat": storeys}],
        "structure": {"type": "frame3d", "nodes": nodes, "members": members, "supports": supports, "slabs": slabs},
        "seismic": site(),
    } | blocks


def stiffness(side, height=3.0, count=4):
    return count * 3 * E * (side / 100) ** 4 / 12 / height**3


def changed(project, **structure):
    return project | {"structure": project["structure"] | structure}
