"""One seeded building that can be typed in several ways: a frame of two bays by one, with an L-shaped wall beside it.

Its frame has a secondary beam and a landing beam. Two beams go on from the frame to the wall, and its slab covers both.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from support.building import member, project
from support.shells import box, shell, slab

COLUMN = 0.4
BEAM = 0.3
SECTIONS = {
    "column": {"material": "concrete", "b": COLUMN, "h": COLUMN},
    "beam": {"material": "concrete", "b": BEAM, "h": 0.5},
}


@dataclass(frozen=True)
class Typing:
    """How the building is typed. With every option off, each joint has its node and everything is drawn to the axes."""

    whole_members: bool = False  # columns through the floors, and beams past their joints
    walls_to_faces: bool = False
    wall_in_pieces: bool = False
    beams_to_faces: bool = False
    slab_in_parts: bool = False


class Building:
    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.xs = np.cumsum([0, *rng.choice([4.0, 5.0, 6.0], 2)]).tolist()
        self.depth = float(rng.choice([4.0, 5.0]))
        self.levels = np.cumsum([0, *rng.choice([3.0, 3.5], 2)]).tolist()
        self.secondary_x = float(rng.choice([1.5, 2.0, 3.0]))
        self.landing_z = float(rng.choice([1.0, 1.5, 2.0]))
        self.thickness = float(rng.choice([0.2, 0.3]))
        self.wall_x = self.xs[-1] + 4
        self.door = [{"at": 1.5, "width": 1, "height": 2}][: rng.integers(2)]
        self.floor = [{}, {"rigid": False}, {"bending": True}][seed % 3]

    def typed(self, typing):
        self.nodes, self.members = {}, {}
        self._frame(typing)
        frame = {
            "type": "frame3d",
            "mesh": 0.5 if self.floor.get("bending") else 1.0,  # a beam's share of a plate converges slowly
            "mesh_check": False,
            "nodes": self.nodes,
            "members": self.members,
            "supports": {name: "fixed" for name, point in self.nodes.items() if point[2] == 0},
            "walls": self._walls(typing),
            "slabs": self._slabs(typing),
        }
        return project(frame, [{"height": height} for height in np.diff(self.levels).tolist()], SECTIONS)

    def _run(self, name, section, points, whole):
        """A member through the points: whole, or in pieces of which the first has the name."""
        nodes = ["n {:g} {:g} {:g}".format(*point) for point in points]
        for k, (start, end) in enumerate(pairwise(range(len(points))) if not whole else [(0, len(points) - 1)]):
            self.nodes |= {nodes[start]: list(points[start]), nodes[end]: list(points[end])}
            self.members[name + "+" * k] = member(nodes[start], nodes[end], section)

    def _frame(self, typing):
        whole, ys = typing.whole_members, (0.0, self.depth)
        for i, x in enumerate(self.xs):
            for k, y in enumerate(ys):
                heights = sorted([*self.levels, *([self.landing_z] if i == 0 else [])])
                self._run(f"C{i}{k}", "column", [(x, y, z) for z in heights], whole)
        self._run("landing", "beam", [(0, y, self.landing_z) for y in ys], True)
        for j, z in enumerate(self.levels[1:], 1):
            for k, y in enumerate(ys):
                self._run(f"X{k}{j}", "beam", [(x, y, z) for x in sorted([*self.xs, self.secondary_x])], whole)
                end = self.wall_x - self.thickness / 2 * typing.beams_to_faces
                self._run(f"T{k}{j}", "beam", [(self.xs[-1], y, z), (end, y, z)], True)
            for i, x in enumerate(self.xs):
                self._run(f"Y{i}{j}", "beam", [(x, y, z) for y in ys], True)
            short = BEAM / 2 * typing.beams_to_faces
            self._run(f"S{j}", "beam", [(self.secondary_x, short, z), (self.secondary_x, self.depth - short, z)], True)

    def _walls(self, typing):
        """The web runs in y and stops at the flange. Drawn to faces, the flange takes in the corner."""
        half = self.thickness / 2 * typing.walls_to_faces
        x, start, corner = self.wall_x, -1.0, self.depth + 1
        made = {"thickness": self.thickness, "group": "core"}
        cuts = [start, *([3.0] if typing.wall_in_pieces else []), corner - half]
        web = [shell("web" + "+" * k, [x, a], [x, b], **made) for k, (a, b) in enumerate(pairwise(cuts))]
        web[0]["openings"] = self.door
        return [*web, shell("flange", [x + half, corner], [x - 3, corner], **made)]

    def _slabs(self, typing):
        cuts = [0, *([1.0, self.xs[1] + 1] if typing.slab_in_parts else []), self.wall_x]
        return [slab(box(a, 0, b, self.depth), **self.floor) for a, b in pairwise(cuts)]
