"""From an assembled frame to the system that the analyses use."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.structure.geometry.floors import Floors
from quakecalc.structure.geometry.frame import FREEDOMS, Frame, flexible_lengths
from quakecalc.structure.system.assembly import Assembly, assemble
from quakecalc.structure.system.condensation import Mechanism, condense
from quakecalc.structure.system.freedoms import Freedoms
from quakecalc.structure.system.reduced import Kept, System, reduce_to_system, too_stiff
from quakecalc.structure.system.response import Layout

LARGEST_EXPANSION = 100_000_000  # numbers in the dense matrix from kept to all displacements


def require_workable_size(dofs: Freedoms) -> None:
    count, kept = len(dofs.kept), int(dofs.kept.sum())
    if (
        count > limits.DEGREES_OF_FREEDOM
        or kept > limits.DYNAMIC_DEGREES_OF_FREEDOM
        or count * kept > LARGEST_EXPANSION
    ):
        cause = (
            f"the model has {count} degrees of freedom, {kept} of them on floors or with mass. The limits are "
            f"{limits.DEGREES_OF_FREEDOM} and {limits.DYNAMIC_DEGREES_OF_FREEDOM}, and {LARGEST_EXPANSION:.0e} for "
            "their product."
        )
        raise InputError(Fault(cause, "Use rigid floors, fewer joint masses or a coarser model.", ("structure",)))
    if not dofs.mass.any():
        cause = "no mass is free to move."
        raise InputError(Fault(cause, "Give the storeys a mass, or the free nodes node_masses.", ("storeys",)))


def frame_system(frame: Frame, rigidity: Matrix, floors: Floors, dofs: Freedoms, assembly: Assembly) -> System:
    try:
        stiffness, expansion = condense(assembly.stiffness + assembly.dropped, dofs.kept)
    except Mechanism as mechanism:
        raise InputError(_singular_fault(frame, rigidity, floors, dofs, mechanism)) from None
    # The floors' own degrees of freedom come first, storey by storey.
    kept = np.flatnonzero(dofs.kept)
    order = np.argsort(dofs.floor[kept] == 0, kind="stable")
    kept, stiffness, expansion = kept[order], stiffness[np.ix_(order, order)], expansion[:, order]
    labels = [
        FREEDOMS[dofs.component[i]] + (str(dofs.floor[i]) if dofs.floor[i] else f" {frame.nodes[dofs.node[i]]}")
        for i in kept
    ]
    _uncouple(stiffness, dofs.component[kept])
    layout, rows = _member_rows(frame, assembly)
    rows = rows @ dofs.nodal
    rows.eliminate_zeros()
    unheld = assembly.stiffness.diagonal()[kept] == 0
    masters = Kept(labels, dofs.component[kept], dofs.place[kept], dofs.mass[kept], unheld)
    return reduce_to_system(masters, stiffness, frame.levels, floors.centre, layout, rows, expansion)


def _uncouple(stiffness: Matrix, component: Indices) -> None:
    """Where symmetry parts two directions altogether, what still joins them is round-off, and would be printed."""
    scale = np.sqrt(np.diag(stiffness))
    for one, other in combinations(np.unique(component).tolist(), 2):
        rows, columns = component == one, component == other
        if (np.abs(stiffness[np.ix_(rows, columns)]) < 1e-9 * np.outer(scale[rows], scale[columns])).all():
            stiffness[np.ix_(rows, columns)] = stiffness[np.ix_(columns, rows)] = 0.0


def _singular_fault(frame: Frame, rigidity: Matrix, floors: Floors, dofs: Freedoms, mechanism: Mechanism) -> Fault:
    """A mechanism stays one when all members and springs are made alike. What does not is only badly scaled."""
    lengths = flexible_lengths(frame)[:, None]
    alike = (rigidity > 0) * lengths ** np.array([1, 1, 1, 3, 3, 3])
    springs = np.where(np.isinf(frame.restraint), np.inf, frame.restraint > 0)
    even = assemble(replace(frame, restraint=springs), alike, floors, dofs)
    try:
        condense(even.stiffness + even.dropped, dofs.kept)
    except Mechanism as real:
        return _mechanism_fault(frame, dofs.nodal @ real.motion)
    node = frame.nodes[int(np.abs(dofs.nodal @ mechanism.motion).argmax()) // 6]
    what = f"the members round node {node} are so much stiffer than what holds them"
    return too_stiff(what, ("structure", "nodes", node))


def _mechanism_fault(frame: Frame, motion: Vector) -> Fault:
    size = np.abs(motion.reshape(-1, 6))
    # Name a translation if there is one: it is what an engineer sees.
    if size[:, :3].max() > 1e-6 * size[:, 3:].max():
        size[:, 3:] = 0.0
    node, component = divmod(int(np.argmax(size >= size.max() * (1 - 1e-6))), 6)
    how = "move in" if component < 3 else "rotate about"
    cause = (
        f"the structure is a mechanism: node {frame.nodes[node]} is free to {how} {'xyz'[component % 3]} "
        f"({FREEDOMS[component]})."
    )
    mend = "Add a support, a member or a brace there, or take out a release."
    return Fault(cause, mend, ("structure", "nodes", frame.nodes[node]))


def supported_nodes(frame: Frame) -> Indices:
    return np.flatnonzero(frame.restraint[:, frame.freedoms].any(axis=1))


def _member_rows(frame: Frame, assembly: Assembly) -> tuple[Layout, sparse.csr_array]:
    members, supports, level = frame.reported, supported_nodes(frame), frame.level_of
    columns, heads, feet = _columns(frame)
    on_floors = np.flatnonzero(level > 0)
    layout = Layout(
        spatial=frame.spatial,
        storeys=len(frame.levels) - 1,
        members=[frame.members[i] for i in members],
        supports=[frame.nodes[i] for i in supports],
        columns=[frame.members[i] for i in columns],
        column_storeys=(level[heads] - 1).tolist(),
        floor_nodes=len(on_floors),
    )
    nodal = sparse.eye_array(6 * len(frame.nodes), format="csr")
    sways = range(len(layout.directions))
    parts = [assembly.end_forces[(12 * members[:, None] + at).ravel()] for at in layout.end_forces.values()]
    parts += [assembly.reactions[6 * supports + at] for at in layout.reactions.values()]
    parts += [nodal[6 * heads + d] - nodal[6 * feet + d] for d in sways]
    parts += [nodal[6 * on_floors + d] for d in sways]
    return layout, sparse.vstack(parts, format="csr")


def _columns(frame: Frame) -> tuple[Indices, Indices, Indices]:
    """Vertical members that reach a floor, with their nodes there and on the level below, through any splices."""
    upright = frame.reported[frame.vertical[frame.reported]]
    ordered = np.sort(frame.ends[upright], axis=1).tolist()  # nodes are numbered upwards
    below = {head: foot for foot, head in ordered}
    level = frame.level_of.tolist()
    found = []
    for member, (foot, head) in zip(upright.tolist(), ordered, strict=True):
        while level[foot] < 0 and foot in below:
            foot = below[foot]
        if level[head] > 0 and level[foot] == level[head] - 1:
            found.append((member, head, foot))
    members, heads, feet = np.array(found, int).reshape(-1, 3).T
    return members, heads, feet
