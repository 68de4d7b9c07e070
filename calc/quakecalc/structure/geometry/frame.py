"""A frame's geometry: first as a draft that grids, walls and typed nodes add to, then frozen into arrays."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.errors import Fault, Key
from quakecalc.project.schema.building import MemberOptions, Support
from quakecalc.structure.elements.sections import Properties

FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
IN_PLANE = (0, 2, 4)  # those of a plane frame
SAME_POINT = 1e-5  # m

Point = tuple[float, float, float]
Kind = Literal["beam", "truss", "wall", "infill", "arm"]
PLAIN = MemberOptions()


@dataclass(frozen=True)
class Bar:
    start: str
    end: str
    section: str
    kind: Kind
    key: Key
    options: MemberOptions = PLAIN


@dataclass
class Draft:
    spatial: bool
    levels: Sequence[float]  # z of the base and of every floor
    sections: dict[str, Properties]
    nodes: dict[str, Point] = field(default_factory=dict)
    bars: dict[str, Bar] = field(default_factory=dict)
    supports: dict[str, Support] = field(default_factory=dict)
    masses: dict[str, float] = field(default_factory=dict)
    typed: set[str] = field(default_factory=set)  # nodes that the user listed, which must not be left loose
    faults: list[Fault] = field(default_factory=list)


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
    rigidity: Matrix  # [member, 6]: EA, GAvy, GAvz, GJ, EIy, EIz; a shear rigidity of 0 means no shear deformation
    released: Mask  # [member, 12]
    end_zones: Matrix
    roll: Vector

    @property
    def level_of(self) -> Indices:
        """Per node: 0 at the base, j on floor j, -1 elsewhere."""
        z = self.xyz[:, 2]
        nearest = np.searchsorted(self.levels, z - SAME_POINT).clip(max=len(self.levels) - 1)
        return np.where(np.abs(self.levels[nearest] - z) <= SAME_POINT, nearest, -1)

    @property
    def spans(self) -> Matrix:
        return self.xyz[self.ends[:, 1]] - self.xyz[self.ends[:, 0]]

    @property
    def lengths(self) -> Vector:
        return np.linalg.norm(self.spans, axis=1)

    @property
    def vertical(self) -> Mask:
        return np.hypot(*self.spans[:, :2].T) <= SAME_POINT

    @property
    def reported(self) -> Indices:
        """The members that have results: all but the walls' stiff arms."""
        return np.flatnonzero(np.array(self.kinds) != "arm")

    @property
    def freedoms(self) -> Sequence[int]:
        return range(6) if self.spatial else IN_PLANE


def rigidities(section: Properties, pin_ended: bool) -> tuple[float, ...]:
    E, G = section.material.E.value, section.material.G.value if section.material.G else 0.0
    flexural = (G * section.value("Avy"), G * section.value("Avz"), G * section.value("J"),
                E * section.value("Iy"), E * section.value("Iz"))  # fmt: skip
    return (E * section.value("A"), *((0.0,) * 5 if pin_ended else flexural))


def freeze(draft: Draft) -> Frame:
    """Nodes are put in order of height and place, so that the numbering does not depend on their names."""
    bars = list(draft.bars.values())
    used = dict.fromkeys(node for bar in bars for node in (bar.start, bar.end))
    nodes = sorted(used, key=lambda name: draft.nodes[name][::-1])
    number = {name: i for i, name in enumerate(nodes)}
    restraint = np.zeros((len(nodes), 6))
    for name in draft.supports.keys() & number.keys():
        restraint[number[name]] = _restraint(draft.supports[name])
    uses = [(bar.section, bar.kind in ("truss", "infill")) for bar in bars]
    rigidity = {use: rigidities(draft.sections[use[0]], use[1]) for use in set(uses)}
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
        rigidity=np.array([rigidity[use] for use in uses]),
        released=released,
        end_zones=np.array([bar.options.end_zones for bar in bars]),
        roll=np.array([bar.options.roll for bar in bars]),
    )


def _restraint(support: Support) -> list[float]:
    if isinstance(support, str):
        return [math.inf] * 3 + [math.inf if support == "fixed" else 0.0] * 3
    named: Mapping[str | float, float] = {"fixed": math.inf, "free": 0.0}
    return [named.get(value, value) for value in (getattr(support, name) for name in FREEDOMS)]
