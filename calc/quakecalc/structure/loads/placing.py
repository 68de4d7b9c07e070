"""Where each typed gravity load acts: on which members, nodes and slabs. Also what each member weighs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from quakecalc.arrays import Mask, Matrix, Vector
from quakecalc.errors import Fault, InputError, Key
from quakecalc.project.schema import building
from quakecalc.project.schema.gravity_loads import (
    Load,
    LoadOnFloors,
    MemberLoad,
    NodeLoad,
    PointLoadOnMember,
)
from quakecalc.structure.elements.sections import SectionProperties
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.drawing.grid import names_matching
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.loads.floor_loads import LevelSupports, floor_mark, place_on_floor
from quakecalc.structure.loads.load_axes import LoadAxis, lintel_axes, member_axis, place_on_axis
from quakecalc.structure.loads.local_loads import (
    IMPOSED,
    PERMANENT,
    QUASI_PERMANENT,
    SEISMIC,
    LoadMark,
    LocalLoads,
    all_local_loads,
)

__all__ = [
    "IMPOSED",
    "PERMANENT",
    "QUASI_PERMANENT",
    "SEISMIC",
    "GravityLoads",
    "LoadPlacer",
    "PlacedLoad",
    "member_weights",
]


@dataclass(frozen=True, eq=False)
class GravityLoads:
    """The gravity loads on each part, downwards. Self-weight stands apart, since the masses treat it differently."""

    members: Matrix  # [member, 4], kN/m over the whole length
    nodes: Matrix  # [node, 4], kN
    slabs: Matrix  # [entry in `structure.slabs`, 4], kN/m²
    member_weight: Vector  # [member], kN/m; this includes walls that are wide columns
    wall_weight: Vector  # [entry in `structure.walls`], kN/m², for shell walls
    slab_weight: Vector  # [entry in `structure.slabs`], kN/m²
    slab_spans: Sequence[float | None]  # [entry in `structure.slabs`]: a one-way slab's direction, in rad from x
    carried: LocalLoads  # all local loads, where the structure carries them
    # The same loads where they count for the masses and the take-down, by source: "members", "floors" or "infills".
    weighed: Mapping[str, LocalLoads]
    marks: Sequence[LoadMark]  # the typed local loads and the infills' weights, for the drawings

    @property
    def is_member_loaded(self) -> Mask:
        """Per member: it has a load of its own, other than its weight and its share of the slabs."""
        is_loaded = np.count_nonzero(self.members, axis=1) > 0
        is_loaded[self.carried.members] = True
        return is_loaded


@dataclass(frozen=True, eq=False)
class PlacedLoad:
    """What one entry of `loads` acts on."""

    names: Sequence[str] = ()  # of the members, walls or nodes that it names
    members: Sequence[int] = ()  # those that it loads evenly over their whole length
    nodes: Sequence[int] = ()
    local: LocalLoads = field(default_factory=LocalLoads)
    marks: Sequence[LoadMark] = ()  # one for each member or floor that has a local load


class LoadPlacer:
    """Puts the entries of `loads` on the parts of one structure."""

    def __init__(self, draft: Draft, frame: FrameGeometry, structure: building.Frame) -> None:
        self._draft = draft
        self._frame = frame
        self._structure = structure
        self._members = _members_by_name(draft, frame)
        self._nodes = _nodes_by_name(draft, frame)
        self._lintels = lintel_axes(draft, frame, self._members)
        self._whole_member = {part: name for name, parts in draft.parts_of.items() for part in parts if part != name}

    @cached_property
    def levels(self) -> list[LevelSupports]:
        """What a load can stand on at each level, from the base."""
        return [LevelSupports(self._draft, self._frame, level) for level in range(len(self._frame.levels))]

    def place_all(self, loads: Sequence[Load], sizes: Matrix) -> list[PlacedLoad]:
        """Return what each entry acts on. `sizes` is [entry, start or end, 4], in kN, kN/m or kN/m².

        Raises:
            InputError: with every entry that names nothing, or that is outside its member or its slab.
        """
        placed = []
        faults: list[Fault] = []
        for entry, (load, size) in enumerate(zip(loads, sizes, strict=True)):
            try:
                placed.append(self._place(load, size, ("loads", entry)))
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*faults)
        return placed

    def _place(self, load: Load, sizes: Matrix, key: Key) -> PlacedLoad:
        if isinstance(load, LoadOnFloors):
            floors = [self.levels[floor] for floor in load.floors or range(1, len(self.levels))]
            on_floors = [place_on_floor(load, sizes[0], floor, self._structure.slabs, key) for floor in floors]
            marks = [floor_mark(load, sizes, floor, key) for floor in floors]
            return PlacedLoad(local=all_local_loads(on_floors), marks=marks)
        if isinstance(load, NodeLoad):
            names = self._matching(load.nodes, "node", key)
            return PlacedLoad(names=names, nodes=sorted({node for name in names for node in self._nodes[name]}))

        names = self._matching(load.members, "member", key)
        if not (isinstance(load, MemberLoad) and load.is_even):
            return self._on_axes(load, sizes, names, key)
        on_lintels = self._on_axes(load, sizes, [name for name in names if name in self._lintels], key)
        members = {member for name in names for member in self._members.get(name, ())}
        return replace(on_lintels, names=names, members=sorted(members))

    def _on_axes(
        self, load: MemberLoad | PointLoadOnMember, sizes: Matrix, names: Sequence[str], key: Key
    ) -> PlacedLoad:
        placed = [place_on_axis(load, sizes, self._axis(name), name, key) for name in names]
        local = all_local_loads(loads for loads, _ in placed)
        return PlacedLoad(names=names, local=local, marks=[mark for _, mark in placed])

    def _axis(self, name: str) -> LoadAxis:
        if name in self._lintels:
            return self._lintels[name]
        return member_axis(self._draft, self._frame, self._structure.walls, name, self._members[name])

    def _matching(self, typed: str | Sequence[str], kind: str, key: Key) -> list[str]:
        """Return the names of the members or nodes that patterns stand for. A divided member counts once."""
        known = self._members if kind == "member" else self._nodes
        found: dict[str, None] = {}
        faults = []
        for pattern in [typed] if isinstance(typed, str) else typed:
            names = self._names_like(pattern, known)
            # A lintel is under its wall's top, so the pattern `S-*` for a wall must not load its lintels again.
            if kind == "member" and "/L" in pattern:
                names += self._names_like(pattern, self._lintels)
            if not names:
                faults.append(_unknown_name(pattern, kind, list(known), key))
            found |= dict.fromkeys(names)
        if faults:
            raise InputError(*faults)
        return [name for name in found if kind == "node" or self._whole_member.get(name) not in found]

    def _names_like(self, pattern: str, known: Mapping[str, object]) -> list[str]:
        if pattern in known:
            return [pattern]
        return list(names_matching(pattern, list(known), len(self._frame.levels) - 1))


def _unknown_name(pattern: str, kind: str, names: Sequence[str], key: Key) -> Fault:
    """Return the refusal of a pattern that matches none of the `names` of a member or a node."""
    hint = "* matches any text, and 4..6 matches storeys 4 to 6."
    if names:
        hint = f"{kind.capitalize()}s are named like {names[0]} and {names[-1]}; {hint}"
    return Fault(f"'{pattern}' matches no {kind} that can take a load.", hint, (*key, f"{kind}s"))


def _members_by_name(draft: Draft, frame: FrameGeometry) -> dict[str, list[int]]:
    """Return the members that a load on each name acts on. For a wall they are the bars along its top.

    A member that was divided takes its load on all its parts, including those within a wall.
    """
    number = {name: index for index, name in enumerate(frame.members)}
    members = {}
    for name, kind in zip(frame.members, frame.kinds, strict=True):
        if name in draft.tops or kind in ("beam", "truss"):
            members[name] = [number[name]]
    for name, bars in (draft.tops | draft.parts_of).items():
        members[name] = [number[bar] for bar in bars]
    return members


def _nodes_by_name(draft: Draft, frame: FrameGeometry) -> dict[str, list[int]]:
    """Return the node that a load on each name acts on. A grid node keeps its grid name beside a typed one."""
    nodes = {}
    for index, name in enumerate(frame.nodes):
        if not frame.follows_cut[index]:
            nodes[name] = [index]
    return nodes | {old: nodes[new] for old, new in draft.renamed.items() if new in nodes}


def member_weights(draft: Draft, frame: FrameGeometry, sections: Mapping[str, SectionProperties]) -> Vector:
    """Return each member's self-weight in kN/m. Infill struts have none, since their area says nothing of the wall."""
    weights = np.zeros(len(frame.members))
    for member, bar in enumerate(draft.bars.values()):
        if bar.kind not in ("beam", "truss", "wall"):
            continue
        weight = sections[frame.sections[member]].weight
        if weight is None:
            cause = f"the self-weight of member {frame.members[member]} needs its area and its material's unit_weight."
            raise InputError(
                Fault(
                    cause,
                    "Add the area and the unit weight, as in unit_weight: 25 kN/m3.",
                    ("structure", "self_weight"),
                )
            )
        weights[member] = weight * bar.options.weight_factor
    return weights
