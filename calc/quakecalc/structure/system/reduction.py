"""From an assembled frame to the system that the analyses use."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.structure.geometry.floors import Floors
from quakecalc.structure.geometry.frame import FREEDOMS, Frame, flexible_lengths
from quakecalc.structure.geometry.uprights import Upright, plan_ends
from quakecalc.structure.system.assembly import Assembly, assemble
from quakecalc.structure.system.condensation import Mechanism, condense
from quakecalc.structure.system.freedoms import Freedoms
from quakecalc.structure.system.reduced import Kept, System, reduce_to_system, too_stiff
from quakecalc.structure.system.response import Layout
from quakecalc.structure.system.triplets import scatter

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


def frame_system(
    frame: Frame, rigidity: Matrix, floors: Floors, dofs: Freedoms, assembly: Assembly, standing: Sequence[Upright]
) -> System:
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
    layout, rows = _member_rows(frame, assembly, standing)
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


def _member_rows(frame: Frame, assembly: Assembly, standing: Sequence[Upright]) -> tuple[Layout, sparse.csr_array]:
    members, supports, level = frame.reported, supported_nodes(frame), frame.level_of
    lines, drifts = _drift_lines(frame, standing)
    on_floors = np.flatnonzero(level > 0)
    layout = Layout(
        spatial=frame.spatial,
        storeys=len(frame.levels) - 1,
        members=[frame.members[i] for i in members],
        supports=[frame.nodes[i] for i in supports],
        columns=list(lines),
        column_storeys=[line.storey for line in lines.values()],
        column_heights=[line.height for line in lines.values()],
        floor_nodes=len(on_floors),
    )
    nodal = sparse.eye_array(6 * len(frame.nodes), format="csr")
    sways = range(len(layout.directions))
    parts = [assembly.end_forces[(12 * members[:, None] + at).ravel()] for at in layout.end_forces.values()]
    parts += [assembly.reactions[6 * supports + at] for at in layout.reactions.values()]
    parts += [drifts[d] for d in sways]
    parts += [nodal[6 * on_floors + d] for d in sways]
    return layout, sparse.vstack(parts, format="csr")


def _drift_lines(frame: Frame, standing: Sequence[Upright]) -> tuple[dict[str, Upright], list[sparse.csr_array]]:
    """By name each column, and each end of a wall; and their drifts in x and y from the nodes' displacements."""
    lines, arms = {}, []
    for one in standing:
        name, ends = frame.members[one.top_member], plan_ends(frame, one, one.foot) - frame.xyz[one.foot, :2]
        for end in (0, 1) if frame.spatial and ends.any() else (None,):
            lines[name if end is None else f"{name}/{end + 1}"] = one
            arms.append(np.zeros(2) if end is None else ends[end])
    nodes = np.array([(one.head, one.foot) for one in lines.values()], int).reshape(-1, 2)
    arm, rows = np.array(arms).reshape(-1, 2), np.arange(len(nodes))[:, None]
    drifts = []
    for d, lever in enumerate((-arm[:, 1], arm[:, 0])):
        blocks = np.column_stack([np.ones(len(lever)), -np.ones(len(lever)), lever, -lever])[:, None]
        drifts.append(
            scatter(blocks, rows, np.hstack([6 * nodes + d, 6 * nodes + 5]), (len(nodes), 6 * len(frame.xyz)))
        )
    return lines, drifts
