"""Frames with hinges for the pushover's tests, and their collapse load by a linear programme."""

from itertools import product

import numpy as np
from scipy.optimize import linprog

from support.seismic import site

SECTIONS = {
    "column": {"material": "concrete", "b": 0.4, "h": 0.4, "stiffness_factor": 0.5},
    "beam": {"material": "concrete", "b": 0.3, "h": 0.5, "stiffness_factor": 0.5},
}


def hinged_frame(hinges, storeys=2, x=(0, 5), y=None, load=10, structure=None, pushover=None, **blocks):
    """A grid with storeys of 3 m and 30 t, and `load` in kN/m on every beam. It is pushed uniformly in x+."""
    grid = {"x": list(x), "columns": "column", "beams": "beam"} | ({"y": list(y)} if y else {})
    return {
        "materials": {"concrete": {"class": "C30/37"}},
        "sections": SECTIONS,
        "storeys": [{"height": 3, "mass": 30, "repeat": storeys}],
        "structure": {"type": "frame3d" if y else "frame2d", "grid": grid} | (structure or {}),
        "loads": [{"members": "B-*", "permanent": load}] if load else [],
        "seismic": site(),
        "pushover": {"directions": ["x+"], "patterns": ["uniform"], "hinges": hinges} | (pushover or {}),
    } | blocks


def random_frame(seed, spatial):
    """Every member of a small irregular grid has its own strengths. Return the project, and the members for the LP."""
    rng = np.random.default_rng(seed)
    xs = np.cumsum([0, *rng.uniform(3, 7, rng.integers(1, 3))]).round(1)
    ys = np.cumsum([0, *rng.uniform(3, 6, 1)]).round(1) if spatial else [0.0]
    storeys = int(rng.integers(1, 4))

    def point(i, j):
        return "ABC"[i] + (str(j + 1) if spatial else "")

    members = {}
    for level, i, j in product(range(1, storeys + 1), range(len(xs)), range(len(ys))):
        here = (xs[i], ys[j], 3.0 * level)
        members[f"C-{point(i, j)}-{level}"] = ((xs[i], ys[j], 3.0 * level - 3), here)
        if i:
            members[f"B-{point(i - 1, j)}-{point(i, j)}-{level}"] = ((xs[i - 1], ys[j], 3.0 * level), here)
        if j:
            members[f"B-{point(i, j - 1)}-{point(i, j)}-{level}"] = ((xs[i], ys[j - 1], 3.0 * level), here)
    hinges = []
    for name in members:
        # Multiples of 20 kNm make ties and joints that hinge all round. The weakest beams yield under gravity.
        forces = ("My", "Mz") if spatial and name.startswith("C") else ("My",)
        hinges.append({"members": name} | {force: (20 * rng.integers(1, 8, 2)).tolist() for force in forces})
    sense = str(rng.choice(["x+", "x-"]))
    pushover = {"directions": [sense], "patterns": ["height"], "report_at": [3.0]}
    project = hinged_frame(hinges, storeys, xs.tolist(), ys.tolist() if spatial else None, pushover=pushover)
    if spatial:
        project["sections"] = {
            "column": {"material": "concrete", "A": 0.16, "Iy": 1e-3, "Iz": 1e-3, "J": 0},
            "beam": {"material": "concrete", "A": 0.15, "Iy": 1.5e-3, "Iz": 5e-4, "J": 0},
        }
        project["pushover"]["accidental_eccentricity"] = 0
        project["storeys"][0]["centre"] = [float(0.4 * xs[-1]), float(0.7 * ys[-1])]
    return project, members


def collapse_shear(project, members):
    """Return the largest base shear for which moments within the strengths are in equilibrium: the lower-bound theorem.

    The unknowns are each member's N, its end moments My and Mz with the hinges' signs, and last the base shear.
    Members have no torsion. A floor is rigid, so its nodes share one equation each in x, in y and about z.
    """
    spatial = project["structure"]["type"] == "frame3d"
    strengths = {entry["members"]: entry for entry in project["pushover"]["hinges"]}
    storeys = project["storeys"][0]["repeat"]
    size = 5 * len(members) + 1
    equations = {}
    bounds = []

    def add(node, force, moment, unknown):
        """Add what acts on a node for a unit value of an unknown; with None, the gravity load."""
        x, y, z = node
        if z == 0:
            return
        terms = {(z, "x"): force[0], (node, "z"): force[2], (node, "ry"): moment[1]}
        if spatial:
            terms |= {(z, "y"): force[1], (z, "rz"): moment[2] + x * force[1] - y * force[0], (node, "rx"): moment[0]}
        for key, value in terms.items():
            equations.setdefault(key, np.zeros(size + 1))[size if unknown is None else unknown] += value

    nothing = np.zeros(3)
    for number, (name, (start, end)) in enumerate(members.items()):
        length = np.linalg.norm(np.subtract(end, start))
        ex = np.subtract(end, start) / length
        ey = np.array([0.0, 1, 0]) if name.startswith("C") else np.cross([0, 0, 1], ex)
        ez = np.cross(ex, ey)
        add(start, ex, nothing, 5 * number)
        add(end, -ex, nothing, 5 * number)
        bounds.append((None, None))
        # A positive My stretches the −z face, so at the start it turns the node about −y. Mz is alike about +z.
        for offset, (force, axis) in enumerate((("My", -ey), ("Mz", ez))):
            for at_end, node in enumerate((start, end)):
                unknown = 5 * number + 1 + 2 * offset + at_end
                on_node = -axis if at_end else axis
                shear = np.cross(on_node, ex) / length
                add(node, nothing, on_node, unknown)
                add(start, shear, nothing, unknown)
                add(end, -shear, nothing, unknown)
                positive, negative = strengths[name].get(force, (0, 0))
                bounds.append((-negative, positive))
        if name.startswith("B"):
            for node in (start, end):
                add(node, np.array([0, 0, -project["loads"][0]["permanent"] * length / 2]), nothing, None)

    sense = 1 if project["pushover"]["directions"] == ["x+"] else -1
    centre_y = project["storeys"][0].get("centre", (0, 0))[1]
    for level in range(1, storeys + 1):
        share = sense * level / sum(range(storeys + 1))
        equations[3.0 * level, "x"][size - 1] += share
        if spatial:
            equations[3.0 * level, "rz"][size - 1] -= share * centre_y
    matrix = np.array(list(equations.values()))
    solution = linprog(-np.eye(size)[-1], A_eq=matrix[:, :-1], b_eq=-matrix[:, -1], bounds=[*bounds, (0, None)])
    assert solution.success
    return solution.x[-1]
