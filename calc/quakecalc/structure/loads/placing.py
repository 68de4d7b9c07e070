"""Where each typed gravity load acts: the members and nodes that its pattern names, and what each member weighs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.gravity_loads import Load, MemberLoad
from quakecalc.structure.elements.sections import SectionProperties
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.drawing.grid import names_matching
from quakecalc.structure.geometry.frame import FrameGeometry

# A load has four values: G, Q, ψ2 Q for the gravity effects, and ψE Q for the mass.
PERMANENT, IMPOSED, QUASI_PERMANENT, SEISMIC = range(4)


@dataclass(frozen=True, eq=False)
class GravityLoads:
    """The gravity loads on each part, downwards. Self-weight stands apart, since the masses treat it differently."""

    members: Matrix  # [member, 4], kN/m
    nodes: Matrix  # [node, 4], kN
    slabs: Matrix  # [entry in `structure.slabs`, 4], kN/m²
    member_weight: Vector  # [member], kN/m; this includes walls that are wide columns
    wall_weight: Vector  # [entry in `structure.walls`], kN/m², for shell walls
    slab_weight: Vector  # [entry in `structure.slabs`], kN/m²


@dataclass(frozen=True, eq=False)
class _LoadTargets:
    """The members, or the nodes, that a load can name."""

    kind: str  # "member" or "node"
    numbers: Mapping[str, Sequence[int]]  # by name
    loads: Matrix  # [member or node, 4], summed as the entries are placed

    def unknown_name(self, pattern: str, entry: int) -> Fault:
        """Return the refusal of a pattern that matches none of them."""
        hint = "* matches any text, and 4..6 matches storeys 4 to 6."
        if self.numbers:
            names = list(self.numbers)
            hint = f"{self.kind.capitalize()}s are named like {names[0]} and {names[-1]}; {hint}"
        cause = f"'{pattern}' matches no {self.kind} that can take a load."
        return Fault(cause, hint, ("loads", entry, f"{self.kind}s"))


def place_loads(
    draft: Draft, frame: FrameGeometry, loads: Sequence[Load], sizes: Matrix
) -> tuple[Matrix, Matrix, list[Indices]]:
    """Put each entry of `loads` on the members or nodes that it names.

    Args:
        draft: For the walls' tops, and for nodes that were renamed.
        frame: The members and nodes.
        loads: The entries, as typed.
        sizes: [entry, 4], in kN/m on members and in kN on nodes.

    Returns:
        The loads on members, [member, 4] in kN/m; those on nodes, [node, 4] in kN; and what each entry reached.
    """
    members = _LoadTargets("member", _members_by_name(draft, frame), np.zeros((len(frame.members), 4)))
    nodes = _LoadTargets("node", _nodes_by_name(draft, frame), np.zeros((len(frame.nodes), 4)))
    storey_count = len(frame.levels) - 1
    reached = []
    faults = []
    for entry, (load, size) in enumerate(zip(loads, sizes, strict=True)):
        targets = members if isinstance(load, MemberLoad) else nodes
        found: set[int] = set()
        for pattern in patterns_of(load):
            names = [pattern]
            if pattern not in targets.numbers:
                names = names_matching(pattern, list(targets.numbers), storey_count)
            if not names:
                faults.append(targets.unknown_name(pattern, entry))
            for name in names:
                found.update(targets.numbers[name])
        reached.append(np.array(sorted(found), int))
        targets.loads[reached[-1]] += size
    if faults:
        raise InputError(*faults)
    return members.loads, nodes.loads, reached


def patterns_of(load: Load) -> Sequence[str]:
    """Return the names or patterns that a load is typed on."""
    typed = load.members if isinstance(load, MemberLoad) else load.nodes
    if isinstance(typed, str):
        return [typed]
    return typed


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
