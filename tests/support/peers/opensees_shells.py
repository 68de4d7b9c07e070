"""Walls, slabs, beams and columns on a square lattice, solved by OpenSeesPy. It shares no code with quakecalc.

Everything must lie on the lattice. Joints are modelled otherwise than quakecalc does: a beam that meets a wall in its
plane runs on into it, and a flat slab is ten times as thick within a column's section.
"""

from itertools import pairwise, product

import numpy as np
import pytest
from scipy import linalg

from support.building import E, G
from support.peers.opensees_frame import properties

ops = pytest.importorskip("openseespy.opensees")


class Building:
    def __init__(self, data, step, embedded=0.0):
        self.step, self.tags, self.count, self.cuts = step, {}, 0, {}
        self.levels = np.cumsum([0, *(storey["height"] for storey in data["storeys"])])
        frame, self.masters, self.masses, self.bars, self.weights = data["structure"], [], [], {}, {}
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for wall in frame["walls"]:
            self._wall(wall)
        on_walls = set(self.tags)
        for slab in frame["slabs"]:
            self._slab(slab, [frame["nodes"][entry["nodes"][1]] for entry in frame["members"].values()])
        for name, entry in frame["members"].items():
            ends = np.array([frame["nodes"][node] for node in entry["nodes"]], float)
            self._bar(name, ends, properties(data["sections"][entry["section"]]), on_walls, embedded)
        for place, tag in list(self.tags.items()):
            if place[2] == 0:
                ops.fix(tag, *[1] * 6)
        for slab in frame["slabs"]:
            self._diaphragms(slab)

    def _tag(self):
        self.count += 1
        return self.count

    def _place(self, point):
        return tuple(np.round(np.divide(point, self.step)).astype(int).tolist())

    def node(self, point):
        if (place := self._place(point)) not in self.tags:
            self.tags[place] = self._tag()
            ops.node(self.tags[place], *(self.step * np.array(place)).tolist())
        return self.tags[place]

    def _shell(self, corners, thickness):
        ops.section("ElasticMembranePlateSection", tag := self._tag(), E, 0.2, thickness, 0.0)
        ops.element("ASDShellQ4", tag, *map(self.node, corners), tag)
        return tag

    def _wall(self, wall):
        start, end = np.array(wall["from"], float), np.array(wall["to"], float)
        along = (end - start) / np.linalg.norm(end - start)
        for j in wall["storeys"]:
            foot, top = self.levels[j - 1 : j + 1]
            for s, z in product(
                np.arange(0, np.linalg.norm(end - start), self.step), np.arange(0, top - foot, self.step)
            ):
                holes = wall.get("openings", ())
                if not any(0 <= s - o["at"] < o["width"] and 0 <= z - o.get("sill", 0) < o["height"] for o in holes):
                    corners = [(*(start + (s + a * self.step) * along), foot + z + b * self.step) for a, b in SQUARE]
                    tag = self._shell(corners, wall["thickness"])
                    if z == 0:
                        self.cuts.setdefault(f"{wall['name']}-{j}", []).append((tag, corners, (start + end) / 2, along))

    def _slab(self, slab, columns):
        (x0, y0), (x1, y1) = np.min(slab["outline"], axis=0), np.max(slab["outline"], axis=0)
        for j in slab["storeys"] if slab.get("bending") else ():
            for x, y in product(np.arange(x0, x1, self.step), np.arange(y0, y1, self.step)):
                middle = np.array([x + self.step / 2, y + self.step / 2, self.levels[j]])
                within = any(np.abs(middle - column).max() < 0.25 for column in columns)
                corners = [(x + a * self.step, y + b * self.step, self.levels[j]) for a, b in SQUARE]
                self._shell(corners, slab["thickness"] * (10 if within else 1))
                for tag in map(self.node, corners):
                    self.weights[tag] = self.weights.get(tag, 0.0) + slab["loads"]["permanent"] * self.step**2 / 4

    def _bar(self, name, ends, section, on_walls, embedded):
        length = np.linalg.norm(ends[1] - ends[0])
        along = (ends[1] - ends[0]) / length
        points = [ends[0] + s * along for s in np.arange(-embedded, length + embedded + 1e-9, self.step)]
        inside = [0 <= (point - ends[0]) @ along <= length + 1e-9 for point in points]
        points = [
            point
            for point, own in zip(points, inside, strict=True)
            if (own and (self._place(point) in self.tags or (np.abs(point - ends).max(axis=1) < 1e-9).any()))
            or (not along[2] and self._place(point) in on_walls)
        ]
        ops.geomTransf("Linear", turn := self._tag(), *((-1, 0, 0) if along[2] else (0, 0, 1)))
        for a, b in pairwise(points):
            stiffer = 1 if -1e-9 <= ((a + b) / 2 - ends[0]) @ along <= length else 100
            values = section["A"], E, G, section["J"], stiffer * section["Iy"], section["Iz"]
            ops.element("elasticBeamColumn", tag := self._tag(), self.node(a), self.node(b), *values, turn)
            if np.allclose(a, ends[0]):
                self.bars[name] = tag

    def _diaphragms(self, slab):
        low, high = np.min(slab["outline"], axis=0), np.max(slab["outline"], axis=0)
        mass = slab["loads"]["permanent"] * np.prod(high - low) / 9.81
        for j in slab["storeys"]:
            first, last = self._place([*low, self.levels[j]]), self._place([*high, self.levels[j]])
            held = [
                tag
                for place, tag in self.tags.items()
                if all(a <= p <= b for a, p, b in zip(first, place, last, strict=True))
            ]
            ops.node(master := self._tag(), *((low + high) / 2).tolist(), float(self.levels[j]))
            ops.fix(master, 0, 0, 1, 1, 1, 0)
            ops.rigidDiaphragm(3, master, *held)
            self.masters += [(master, k) for k in (0, 1, 5)]
            self.masses += [mass, mass, mass * ((high - low) ** 2).sum() / 12]

    def _forces(self):
        """At the start of each bar, and at each wall's foot about its middle: N, the shear in its plane, and My."""
        found = {name: np.array(ops.eleResponse(tag, "localForce"))[[0, 2, 4]] for name, tag in self.bars.items()}
        for name, elements in self.cuts.items():
            found[name] = np.zeros(3)
            for tag, corners, middle, along in elements:
                across = np.array([-along[1], along[0]])
                for force, corner in zip(np.reshape(ops.eleForce(tag), (4, 6))[:2], corners, strict=False):
                    moment = force[3:5] @ across - force[2] * ((corner[:2] - middle) @ along)
                    found[name] += force[2], force[:2] @ along, moment
        return found

    def solve(self):
        """Periods; and the forces under loads equal to the masses in x and in y, and under the bending slabs' loads."""
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("UmfPack")
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        cases = [{tag: np.eye(6)[k]} for tag, k in self.masters]
        cases.append({tag: -weight * np.eye(6)[2] for tag, weight in self.weights.items()})
        for i, loads in enumerate(cases, 1):
            ops.timeSeries("Path", i, "-time", i - 1.0, float(i), i + 1.0, "-values", 0.0, 1.0, 0.0)
            ops.pattern("Plain", i, i)
            for tag, load in loads.items():
                ops.load(tag, *load)
        moved, forces = [], []
        for _ in cases:
            assert ops.analyze(1) == 0
            moved.append([ops.nodeDisp(tag, k + 1) for tag, k in self.masters])
            forces.append(self._forces())
        root = np.sqrt(self.masses)
        periods = 2 * np.pi * np.sqrt(linalg.eigvalsh(np.array(moved[:-1]) * np.outer(root, root)))[::-1]
        static = {
            d: {name: sum(self.masses[i] * forces[i][name] for i in range(k, len(root), 3)) for name in forces[0]}
            for k, d in enumerate("xy")
        }
        return periods, static | {"gravity": forces[-1]}


SQUARE = ((0, 0), (1, 0), (1, 1), (0, 1))
