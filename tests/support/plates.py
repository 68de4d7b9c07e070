"""Small buildings with stairs, rafts and line springs, and the sums that check their equilibrium."""

from itertools import product

import numpy as np

from support.building import SEISMIC, grid, project

# Sections without a size, so that no part of a shell is rigid and another program can have the same model.
LINES = {
    "column": {"material": "concrete", "A": 0.16, "Iy": 0.002, "Iz": 0.002, "J": 0.003},
    "beam": {"material": "concrete", "A": 0.15, "Iy": 0.003, "Iz": 0.001, "J": 0.002},
}
X, Y, HEIGHT = (0, 3), (0, 4), 3
MASS, INERTIA, CENTRE = 40, 90, (1.5, 2)
PLATE = {"material": "concrete", "thickness": 0.16}
LOADS = {"permanent": 4, "imposed": 3, "psi_e": 0.3, "psi_2": 0.3}
REACTIONS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")


def rectangle(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def tower(storeys=1, sections=None, **keys):
    """One bay each way, with the floors' masses given."""
    floor = {"height": HEIGHT, "mass": MASS, "centre": CENTRE, "polar_inertia": INERTIA, "repeat": storeys}
    return project(grid(list(X), list(Y)) | keys, [floor], sections, seismic=SEISMIC)


def dog_leg(**keys):
    """Two flights from and to grid line 2, with a landing between the columns on line 1."""
    flights = [
        {"from": [0.75, 4], "to": [0.75, 1], "width": 1},
        {"from": [2.25, 1], "to": [2.25, 4], "width": 1},
    ]
    return {"name": "ST", **PLATE, "flights": flights, "landings": [{"outline": rectangle(0, 0, 3, 1)}], **keys}


def raft(outline, **keys):
    return {"name": "R", "outline": outline, "material": "concrete", "thickness": 0.4, "subgrade": 30000, **keys}


def frame_in(model, storeys):
    """Add the tower's members to a `PlateModel`. Returns each column's pieces by its name."""
    columns = {}
    for storey in range(1, storeys + 1):
        z = storey * HEIGHT
        for (i, x), (k, y) in product(enumerate(X), enumerate(Y)):
            columns[f"C-{'AB'[i]}{k + 1}-{storey}"] = model.member((x, y, z - HEIGHT), (x, y, z), LINES["column"])
        for y in Y:
            model.member((X[0], y, z), (X[1], y, z), LINES["beam"])
        for x in X:
            model.member((x, Y[0], z), (x, Y[1], z), LINES["beam"])
    return columns


def sum_of_reactions(response, places):
    """The six forces about the origin. `places` gives each support's x and y."""
    total = np.zeros(6)
    for node, found in response["reactions"].items():
        reaction = np.array([found[name] for name in REACTIONS])
        total += (*reaction[:3], *(np.cross([*places[node], 0], reaction[:3]) + reaction[3:]))
    return total


def places_of_supports(results):
    return {name: support["place"] for name, support in results["design_effects"]["uplift"].items()}


def warned(results, words):
    return any(words in warning for warning in results["warnings"])
