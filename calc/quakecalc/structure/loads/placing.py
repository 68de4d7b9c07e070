"""Where each gravity load acts: what its pattern names, and what every member, wall and slab weighs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.gravity_loads import Load, MemberLoad
from quakecalc.structure.elements.sections import Properties
from quakecalc.structure.geometry.draft import Draft
from quakecalc.structure.geometry.frame import Frame
from quakecalc.structure.geometry.grid import select

# A load is four numbers: G, Q, ψ2 Q for the gravity effects, and ψE Q for the mass.
PERMANENT, IMPOSED, QUASI_PERMANENT, SEISMIC = range(4)


@dataclass(frozen=True, eq=False)
class Gravity:
    """Per metre of member, per node, and per m² of wall and slab. Self-weight stands apart, since masses need that."""

    members: Matrix  # [member, 4]
    nodes: Matrix
    slabs: Matrix  # [entry, 4]
    member_weight: Vector
    wall_weight: Vector  # by entry; a wide column's is with the members'
    slab_weight: Vector


def place_loads(
    draft: Draft, frame: Frame, loads: Sequence[Load], sizes: Matrix
) -> tuple[Matrix, Matrix, list[Indices]]:
    """Loads per member and per node, and what each entry reached. `sizes` are the entries' four numbers."""
    number = {name: i for i, name in enumerate(frame.members)}
    # A load on a wall is along its top.
    members = {
        name: [number[bar] for bar in draft.tops.get(name, [name])]
        for name, kind in zip(frame.members, frame.kinds, strict=True)
        if kind in ("beam", "truss") or name in draft.tops
    }
    nodes = {
        name: [i] for i, (name, follows) in enumerate(zip(frame.nodes, frame.followers, strict=True)) if not follows
    }
    nodes |= {old: nodes[new] for old, new in draft.renamed.items() if new in nodes}
    on_members, on_nodes = np.zeros((len(frame.members), 4)), np.zeros((len(frame.nodes), 4))
    reached, faults = [], []
    for i, (load, size) in enumerate(zip(loads, sizes, strict=True)):
        what, given, known, target = (
            ("member", load.members, members, on_members)
            if isinstance(load, MemberLoad)
            else ("node", load.nodes, nodes, on_nodes)
        )
        found: set[int] = set()
        for pattern in [given] if isinstance(given, str) else given:
            names = [pattern] if pattern in known else select(pattern, list(known), len(frame.levels) - 1)
            found.update(k for name in names for k in known[name])
            if not names:
                like = (
                    f"{what.capitalize()}s are named like {next(iter(known))} and {next(reversed(known))}; "
                    if known
                    else ""
                )
                mend = f"{like}* stands for any text, 4..6 for storeys."
                faults.append(
                    Fault(f"'{pattern}' names no {what} that can take a load.", mend, ("loads", i, f"{what}s"))
                )
        reached.append(np.array(sorted(found), int))
        target[reached[-1]] += size
    if faults:
        raise InputError(*faults)
    return on_members, on_nodes, reached


def member_weights(draft: Draft, frame: Frame, sections: Mapping[str, Properties]) -> Vector:
    """Per metre. A strut's area says nothing of its infill's weight."""
    weights = np.zeros(len(frame.members))
    for i, (name, bar) in enumerate(zip(frame.sections, draft.bars.values(), strict=True)):
        if bar.kind in ("beam", "truss", "wall"):
            if (weight := sections[name].weight) is None:
                cause = f"the self-weight of member {frame.members[i]} needs its area and its material's unit_weight."
                raise InputError(Fault(cause, "Add them, as in unit_weight: 25 kN/m3.", ("structure", "self_weight")))
            weights[i] = weight * bar.options.weight_factor
    return weights
