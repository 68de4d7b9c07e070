"""Builds the model in OpenSees: Timoshenko beams, ASDShellQ4 walls and DKGT slabs. Units are kN, m, t and s."""

import math
from collections import defaultdict
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
import openseespy.opensees as ops
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from etabs_peer.meshing import SAME, PeerMesher, is_level, plan_ends
from etabs_peer.reading import Keys, PeerModel, PeerObject, Point

DOFS = ("UX", "UY", "UZ", "RX", "RY", "RZ")


class PeerResults(NamedTuple):
    """What is compared."""

    mass: float  # that is free to move
    periods: list[float]
    shell_count: int


class _Builder:
    """Adds the elements, and collects the masses at their nodes."""

    def __init__(self, model: PeerModel, size: float) -> None:
        self.model = model
        self.mesher = PeerMesher(model, size)
        self.tags = count(1)
        self.nodes: dict[Point, int] = {}
        self.masses: dict[Point, float] = defaultdict(float)
        self.restraints: dict[Point, list[int]] = {}
        self.diaphragms: dict[tuple[str, float], set[int]] = defaultdict(set)
        self.shell_count = 0

    def node(self, point: Point, mass: float) -> int:
        """Return the node at a point, and add a mass to it."""
        key = _rounded(point)
        if key not in self.nodes:
            self.nodes[key] = next(self.tags)
            ops.node(self.nodes[key], *key)
        self.masses[key] += mass
        return self.nodes[key]

    def add_member(self, member: PeerObject) -> None:
        """Add a rectangular member. Its depth D is vertical in a beam, and along x turned by ANG in a column."""
        section = member.section
        E, D, B = (float(section[key]) for key in ("E", "D", "B"))
        G = E / (2 + 2 * float(section["U"]))
        short, long = sorted((D, B))
        J = long * short**3 * (1 / 3 - 0.21 * short / long * (1 - short**4 / (12 * long**4))) * _factor(section, "JMOD")
        Iy = B * D**3 / 12 * _factor(section, "I3MOD")
        Iz = D * B**3 / 12 * _factor(section, "I2MOD")
        angle = math.radians(float(member.keys.get("ANG", 0)))
        axes = next(self.tags)
        ops.geomTransf("Linear", axes, *((0, 0, 1) if is_level(member) else (math.cos(angle), math.sin(angle), 0)))
        per_length = float(section["DENSITY"]) * B * D + member.added_mass
        for ends in pairwise(self.mesher.member_points(member)):
            nodes = [self.node(end, per_length * math.dist(*ends) / 2) for end in ends]
            shear_area = 5 / 6 * B * D
            ops.element(
                "ElasticTimoshenkoBeam", next(self.tags), *nodes, E, G, B * D, J, Iy, Iz, shear_area, shear_area, axes
            )

    def add_beam_anchors(self, beam: PeerObject, wall_nodes: NDArray[np.float64]) -> None:
        """Anchor a beam in each wall that it leaves, by stiff bars up and down the wall over about its depth.

        Joined at one node, a beam would pass next to no moment to the wall. `wall_nodes` is [node, xyz].
        """
        tree = KDTree(wall_nodes)
        depth = float(beam.section["D"])
        E = float(beam.section["E"])
        for ends in pairwise(map(_rounded, self.mesher.member_points(beam))):
            on_walls = [end for end in ends if tree.query(end)[0] < SAME]
            if len(on_walls) != 1:
                continue
            x, y, z = on_walls[0]
            heights = np.sort(wall_nodes[(wall_nodes[:, :2] == (x, y)).all(axis=1), 2])
            faces = [heights[np.abs(heights - face).argmin()] for face in (z - depth / 2, z + depth / 2)]
            joint = int(np.searchsorted(heights, z))
            first, last = np.searchsorted(heights, faces)
            axes = next(self.tags)
            ops.geomTransf("Linear", axes, 1, 0, 0)
            for pair in pairwise(heights[max(min(first, joint - 1), 0) : max(last, joint + 1) + 1].tolist()):
                nodes = [self.nodes[x, y, height] for height in pair]
                # It bends ten times less than a square of the beam's depth, and neither stretches nor twists the wall.
                inertia = 10 * depth**4 / 12
                ops.element("elasticBeamColumn", next(self.tags), *nodes, 1e-6, E, E, 1e-9, inertia, inertia, axes)

    def add_shell(self, area: PeerObject, elements: list[list[Point]]) -> None:
        """Add the elements of a wall or a slab. Its three modifiers in the plane are equal, and so are the others."""
        section = area.section
        thickness = float(section.get("TM") or section.get("WALLTHICKNESS") or section["SLABTHICKNESS"])
        in_plane = _factor(section, "F22MOD")
        tag = next(self.tags)
        E = in_plane * float(section["E"])
        bending = _factor(section, "M22MOD") / in_plane
        ops.section("ElasticMembranePlateSection", tag, E, float(section["U"]), thickness, 0.0, bending)
        per_area = float(section["DENSITY"]) * thickness + area.added_mass
        for corners in elements:
            first, second, third = np.array(corners[:3])
            size = float(np.linalg.norm(np.cross(second - first, third - first))) * (len(corners) - 2) / 2
            nodes = [self.node(corner, per_area * size / len(corners)) for corner in corners]
            ops.element("ASDShellQ4" if len(nodes) == 4 else "ShellDKGT", next(self.tags), *nodes, tag)
            if area.keys.get("DIAPH") in self.model.rigid_diaphragms and corners[0][2] > self.model.levels[0]:
                self.diaphragms[area.keys["DIAPH"], corners[0][2]].update(nodes)
        self.shell_count += len(elements)

    def add_supports(self) -> None:
        """Restrain the supported joints, and the whole foot of each wall whose two lower corners are supported."""
        supports = {}
        for joint in self.model.joints:
            if "RESTRAINT" in joint.keys:
                supports[joint.points[0]] = [int(dof in joint.keys["RESTRAINT"]) for dof in DOFS]
        regions = [(shapely.Point(point[:2]), point[2], flags) for point, flags in supports.items()]
        for wall in self.model.areas:
            foot = [point for point in wall.points if point in supports]
            if len(foot) == 2 and not is_level(wall):
                regions.append((shapely.LineString(plan_ends(wall)), foot[0][2], supports[foot[0]]))
        points = np.array(list(self.nodes))
        for region, z, flags in regions:
            on_level = points[points[:, 2] == round(z, 3)]
            for x, y, level in on_level[shapely.dwithin(region, shapely.points(on_level[:, :2]), 3 * SAME)].tolist():
                self.restraints[x, y, level] = flags
        for point, flags in self.restraints.items():
            ops.fix(self.nodes[point], *flags)

    def add_masses(self) -> float:
        """Move each mass to the nearest node on the nearest floor, and return the sum that is free to move."""
        levels = np.round(self.model.levels, 3)
        points = np.array(list(self.nodes))
        masses = np.array([self.masses[point] for point in self.nodes])
        distances = np.abs(points[:, 2:] - levels).round(3)
        is_nearest = distances == distances.min(axis=1, keepdims=True)  # both floors, for a node halfway
        shares = is_nearest * (masses / is_nearest.sum(axis=1))[:, None]
        total = 0.0
        for z, share in zip(levels, shares.T, strict=True):
            on_level = points[points[:, 2] == z]
            nearest = KDTree(on_level[:, :2]).query(points[:, :2])[1]
            for (x, y, _), mass in zip(on_level.tolist(), np.bincount(nearest, share, len(on_level)), strict=True):
                if z > levels[0] and (x, y, z) not in self.restraints:
                    ops.mass(self.nodes[x, y, z], mass, mass, 0.0, 0.0, 0.0, 0.0)
                    total += float(mass)
        return total

    def add_diaphragms(self) -> None:
        """Tie the nodes of each rigid slab to a node of their own."""
        for (_, z), nodes in self.diaphragms.items():
            master = next(self.tags)
            ops.node(master, *self.mesher.marks.mean(axis=0).tolist(), round(z, 3))
            ops.fix(master, 0, 0, 1, 1, 1, 0)
            ops.rigidDiaphragm(3, master, *sorted(nodes))


def _rounded(point: Point) -> Point:
    x, y, z = (round(coordinate + 1e-7, 3) for coordinate in point)  # so that a half is always rounded up
    return x, y, z


def _factor(section: Keys, key: str) -> float:
    return float(section.get(key, 1.0))


def solve(model: PeerModel, size: float, modes: int = 3) -> PeerResults:
    """Return the mass and the longest periods, with elements no larger than `size`."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    builder = _Builder(model, size)
    shells = [area for area in model.areas if area.section]
    for wall in shells:
        if not is_level(wall):
            builder.add_shell(wall, builder.mesher.wall_quads(wall))
    wall_nodes = np.array(list(builder.nodes))
    for member in model.members:
        builder.add_member(member)
        if is_level(member):
            builder.add_beam_anchors(member, wall_nodes)
    joints = np.array(list(builder.nodes))
    for slab in filter(is_level, shells):
        on_level = joints[joints[:, 2] == round(slab.points[0][2], 3), :2]
        builder.add_shell(slab, builder.mesher.slab_triangles(slab, on_level))
    builder.add_supports()
    mass = builder.add_masses()
    builder.add_diaphragms()

    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system("Mumps")
    periods = [2 * math.pi / math.sqrt(value) for value in ops.eigen(modes)]
    ops.wipe()
    return PeerResults(mass=mass, periods=periods, shell_count=builder.shell_count)
