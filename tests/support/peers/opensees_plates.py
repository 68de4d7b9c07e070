"""Frames with stairs and rafts in OpenSeesPy: one conforming mesh, with no ties. It shares no code with quakecalc."""

from collections import defaultdict
from itertools import pairwise, product

import numpy as np
import pytest
from scipy import linalg

from support.building import E, G

ops = pytest.importorskip("openseespy.opensees")

STEP = 0.25  # m: every corner of a plate and every end of a member lies on this grid in plan


class PlateModel:
    def __init__(self):
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self.tags = {}
        self.count = 0
        self.floors = []
        self.plan_areas = defaultdict(float)  # by node

    def _new(self):
        self.count += 1
        return self.count

    def node(self, at):
        key = tuple(np.round(at, 6) + 0.0)
        if key not in self.tags:
            self.tags[key] = self._new()
            ops.node(self.tags[key], *map(float, at))
        return self.tags[key]

    def member(self, start, end, section):
        """A member in pieces of STEP. Returns the pieces' tags."""
        start, end = np.array(start, float), np.array(end, float)
        is_vertical = np.allclose(start[:2], end[:2])
        axes = self._new()
        ops.geomTransf("Linear", axes, *((-1.0, 0.0, 0.0) if is_vertical else (0.0, 0.0, 1.0)))
        pieces = []
        for a, b in pairwise(np.linspace(start, end, round(np.linalg.norm(end - start) / STEP) + 1)):
            pieces.append(self._new())
            properties = (section["A"], E, G, section["J"], section["Iy"], section["Iz"])
            ops.element("elasticBeamColumn", pieces[-1], self.node(a), self.node(b), *properties, axes)
        return pieces

    def plate(self, corner, side, other_side, thickness):
        """A parallelogram of shells. Returns the area in plan of each of its nodes."""
        section = self._new()
        ops.section("ElasticMembranePlateSection", section, E, 0.2, thickness, 0.0)
        counts = [round(np.hypot(*edge[:2]) / STEP) for edge in (side, other_side)]
        steps = np.array([side, other_side]) / np.array(counts)[:, None]
        areas = defaultdict(float)
        for i, k in product(*map(range, counts)):
            nodes = [
                self.node(corner + np.array(at) @ steps) for at in ((i, k), (i + 1, k), (i + 1, k + 1), (i, k + 1))
            ]
            ops.element("ShellMITC4", self._new(), *nodes, section)
            for node in nodes:
                areas[node] += STEP**2 / 4
                self.plan_areas[node] += STEP**2 / 4
        return areas

    def springs(self, areas, subgrade):
        """Vertical springs under nodes that cannot slide."""
        for node, area in areas.items():
            ground, material = self._new(), self._new()
            ops.node(ground, *ops.nodeCoord(node))
            ops.fix(ground, 1, 1, 1, 1, 1, 1)
            ops.fix(node, 1, 1, 0, 0, 0, 1)
            ops.uniaxialMaterial("Elastic", material, subgrade * area)
            ops.element("zeroLength", self._new(), ground, node, "-mat", material, "-dir", 3)

    def at_level(self, z):
        return [tag for at, tag in self.tags.items() if abs(at[2] - z) < 1e-6]

    def fix_base(self):
        for tag in self.at_level(0):
            ops.fix(tag, 1, 1, 1, 1, 1, 1)

    def rigid_floor(self, centre, z):
        master = self._new()
        ops.node(master, *map(float, centre), float(z))
        ops.fix(master, 0, 0, 1, 1, 1, 0)
        ops.rigidDiaphragm(3, master, *self.at_level(z))
        self.floors.append(master)

    def solve(self, loads):
        """`loads` are six forces by node."""
        ops.wipeAnalysis()
        ops.reset()
        pattern = self._new()
        ops.timeSeries("Constant", pattern)
        ops.pattern("Plain", pattern, pattern)
        for node, forces in loads.items():
            ops.load(node, *map(float, forces))
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("UmfPack")
        ops.algorithm("Linear")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        assert ops.analyze(1) == 0
        ops.remove("loadPattern", pattern)

    def periods(self, mass, inertia):
        dofs = list(product(self.floors, (0, 1, 5)))
        flexibility = []
        for node, component in dofs:
            self.solve({node: np.eye(6)[component]})
            flexibility.append([ops.nodeDisp(other, k + 1) for other, k in dofs])
        roots = np.sqrt(np.tile([mass, mass, inertia], len(self.floors)))
        return 2 * np.pi * np.sqrt(linalg.eigvalsh(np.array(flexibility) * np.outer(roots, roots))[::-1])

    def displacement(self, at):
        return np.array(ops.nodeDisp(self.node(at)))

    @staticmethod
    def forces(piece):
        """The twelve end forces in local axes."""
        return np.array(ops.eleResponse(piece, "localForce"))
