"""A frame's geometry, frozen into arrays."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.project.schema.building import Support
from quakecalc.structure.geometry.draft import Draft

FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
IN_PLANE = (0, 2, 4)  # those of a plane frame
CUTS = ("shell", "pier", "lintel")  # kinds of member whose forces come from the mesh
SAME_POINT = 1e-5  # m
NEAR = 0.025  # m: closer than this is a slip of the pen, not a design
PLUMB = 1e-3  # a member that leans by no more than this share of its length is vertical


@dataclass(frozen=True, eq=False)
class Frame:
    spatial: bool
    levels: Vector
    nodes: Sequence[str]
    xyz: Matrix
    restraint: Matrix  # [node, 6]: a spring's stiffness, inf where fixed
    joint_mass: Vector
    members: Sequence[str]
    kinds: Sequence[str]
    sections: Sequence[str]
    ends: Indices  # [member, 2]
    released: Mask  # [member, 12]
    end_zones: Matrix
    roll: Vector
    # [joint, member or node]: where other parts meet a member between its ends
    inner_nodes: Indices = field(default_factory=lambda: np.zeros((0, 2), int))
    # by the name of a member that was divided into several, its first and its last part
    divided: Mapping[str, tuple[str, str]] = field(default_factory=dict)

    def name(self, node: int) -> str:
        """A node of the mesh goes by its place."""
        return self.nodes[node] if node < len(self.nodes) else "({:.6g}, {:.6g}, {:.6g})".format(*self.xyz[node])

    @cached_property
    def followers(self) -> Mask:
        """Per node: on the axis of a cut through shells, which it only follows."""
        return np.isin(np.arange(len(self.xyz)), self.ends[np.isin(self.kinds, CUTS)])

    @property
    def storey_of(self) -> Indices:
        """Per node, from 0: a floor counts with the storey under it, and the base is -1."""
        return (np.searchsorted(self.levels, self.xyz[:, 2] - SAME_POINT) - 1).clip(max=len(self.levels) - 2)

    @cached_property
    def level_of(self) -> Indices:
        """Per node: 0 at the base, j on floor j, -1 elsewhere."""
        z = self.xyz[:, 2]
        nearest = np.searchsorted(self.levels, z - SAME_POINT).clip(max=len(self.levels) - 1)
        return np.where(np.abs(self.levels[nearest] - z) <= SAME_POINT, nearest, -1)

    @property
    def spans(self) -> Matrix:
        return self.xyz[self.ends[:, 1]] - self.xyz[self.ends[:, 0]]

    @cached_property
    def lengths(self) -> Vector:
        return np.linalg.norm(self.spans, axis=1)

    @property
    def vertical(self) -> Mask:
        return is_vertical(self.spans)

    @cached_property
    def upright(self) -> Mask:
        """Walls, and columns however they lean: members steeper than 45°, pin-ended ones within 15° of plumb."""
        return is_upright(np.array(self.kinds, str), self.spans)

    @cached_property
    def reported(self) -> Indices:
        """The members that have results: all but the links and the bars along the walls' tops."""
        return np.flatnonzero(~np.isin(self.kinds, ("arm", "link", "edge")))

    @cached_property
    def links(self) -> Indices:
        """The stiff bars between the axes of parts that touch."""
        return np.flatnonzero(np.array(self.kinds, str) == "link")

    @property
    def freedoms(self) -> Sequence[int]:
        return range(6) if self.spatial else IN_PLANE

    def only(self, members: Sequence[int] | Indices) -> "Frame":
        """The same nodes with some of the members."""
        names: dict[str, Any] = {
            name: [getattr(self, name)[i] for i in members] for name in ("members", "kinds", "sections")
        }
        arrays = {name: getattr(self, name)[members] for name in ("ends", "released", "end_zones", "roll")}
        return replace(self, **names, **arrays, inner_nodes=self.inner_nodes[:0], divided={})


def freeze(draft: Draft) -> Frame:
    """Nodes are put in order of height and place, so that the numbering does not depend on their names."""
    bars = list(draft.bars.values())
    used = dict.fromkeys(node for bar in bars for node in (bar.start, bar.end))
    used |= dict.fromkeys(node for nodes in draft.inner_nodes.values() for node in nodes)
    nodes = sorted(used, key=lambda name: draft.nodes[name][::-1])
    number = {name: i for i, name in enumerate(nodes)}
    restraint = np.zeros((len(nodes), 6))
    for name in draft.supports.keys() & number.keys():
        restraint[number[name]] = _restraint(draft.supports[name])
    released = np.zeros((len(bars), 12), bool)
    for i, bar in enumerate(bars):
        for first, moments in ((3, bar.options.releases.start), (9, bar.options.releases.end)):
            for moment in moments:
                released[i, first + ("T", "My", "Mz").index(moment)] = True
    return Frame(
        spatial=draft.spatial,
        levels=np.array(draft.levels),
        nodes=nodes,
        xyz=np.array([draft.nodes[name] for name in nodes]),
        restraint=restraint,
        joint_mass=np.array([draft.masses.get(name, 0.0) for name in nodes]),
        members=list(draft.bars),
        kinds=[bar.kind for bar in bars],
        sections=[bar.section for bar in bars],
        ends=np.array([(number[bar.start], number[bar.end]) for bar in bars]),
        released=released,
        end_zones=np.array([bar.options.end_zones for bar in bars]),
        roll=np.array([bar.options.roll for bar in bars]),
        inner_nodes=_inner_nodes(draft, number),
        divided=_divided(draft),
    )


def _inner_nodes(draft: Draft, node_numbers: Mapping[str, int]) -> Indices:
    members = {name: i for i, name in enumerate(draft.bars)}
    pairs = [(members[member], node_numbers[node]) for member, nodes in draft.inner_nodes.items() for node in nodes]
    return np.array(pairs, int).reshape(-1, 2)


def _divided(draft: Draft) -> dict[str, tuple[str, str]]:
    divided = {}
    for member, parts in draft.parts_of.items():
        free = [part for part in parts if part.removeprefix(f"{member}/").rstrip("'").isdigit()]
        if member not in draft.bars:
            divided[member] = (free[0], free[-1])
    return divided


def _restraint(support: Support) -> list[float]:
    if isinstance(support, str):
        return [math.inf] * 3 + [math.inf if support == "fixed" else 0.0] * 3
    named: Mapping[str | float, float] = {"fixed": math.inf, "free": 0.0}
    return [named.get(value, value) for value in (getattr(support, name) for name in FREEDOMS)]


def local_axes(frame: Frame, rolled: bool = True) -> Matrix:
    """[member, local axis, global component]. Local y is global y for a vertical member, else horizontal."""
    return member_axes(frame.spans, frame.roll * rolled)


def is_vertical(spans: Matrix) -> Mask:
    """Return which members are plumb, from their `spans` [member, xyz] from start to end."""
    return np.hypot(*spans[:, :2].T) <= PLUMB * (1 + 1e-6) * np.linalg.norm(spans, axis=1)


def is_upright(kinds: np.ndarray, spans: Matrix) -> Mask:
    """Return which members are walls or columns: beams steeper than 45°, and pin-ended bars within 15° of plumb."""
    lean = np.hypot(*spans[:, :2].T) / np.linalg.norm(spans, axis=1)
    return np.isin(kinds, ("wall", "shell")) | (lean < np.select([kinds == "beam", kinds == "truss"], [0.7, 0.26]))


def member_axes(spans: Matrix, roll: Vector) -> Matrix:
    """Return [member, local axis, xyz], from each member's span [member, xyz] and its roll in rad."""
    x = spans / np.linalg.norm(spans, axis=1)[:, None]
    y = np.where(is_vertical(spans)[:, None], (0.0, 1.0, 0.0), np.cross((0.0, 0.0, 1.0), x))
    y -= (y * x).sum(axis=1, keepdims=True) * x
    y /= np.linalg.norm(y, axis=1, keepdims=True)
    z = np.cross(x, y)
    angle = roll[:, None]
    cos, sin = (np.where(np.abs(part) < 1e-15, 0.0, part) for part in (np.cos(angle), np.sin(angle)))
    return np.stack([x, cos * y + sin * z, cos * z - sin * y], axis=1)


def flexible_lengths(frame: Frame) -> Vector:
    return frame.lengths - frame.end_zones.sum(axis=1)
