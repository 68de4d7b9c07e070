"""From an assembled frame to the system that the analyses use, and to its response to gravity."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.structure.geometry.frame import FREEDOMS, flexible_lengths
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.geometry.uprights import Upright
from quakecalc.structure.loads.masses import Floors
from quakecalc.structure.system.assembly import Assembly, Parts, assemble
from quakecalc.structure.system.condensation import Mechanism, condense, solver
from quakecalc.structure.system.diaphragm_rows import Diaphragm, motion_rows
from quakecalc.structure.system.freedoms import Freedoms
from quakecalc.structure.system.readings import Groups, Rows, read_out
from quakecalc.structure.system.reduced import Kept, System, reduce_to_system, too_stiff
from quakecalc.structure.system.response import Layout

LARGEST_EXPANSION = 100_000_000  # numbers in the dense matrix from kept to all displacements
MOST_MODES = 4000  # up to which every mode is found
MOST_MODES_WITH_SLABS = 400  # a mesh's many masses make modes that nobody needs
_BUCKLES = Fault(
    "the structure buckles under its own weight: the geometric stiffness of G + ψ2 Q takes up all of its stiffness.",
    "Stiffen it against sway, and check the loads and their units.",
    ("structure", "p_delta"),
)


class FreeToMove(InputError):
    """The refusal of a mechanism, with what it takes to draw it moving. Only the fault goes to another process."""

    def __init__(self, fault: Fault, mesh: Mesh, motion: Matrix, node: int) -> None:
        super().__init__(fault)
        self.mesh, self.motion, self.node = mesh, motion, node  # the motion is [node of the mesh, 6]

    def __reduce__(self) -> tuple[type[InputError], tuple[Fault, ...]]:
        return InputError, self.faults


def require_workable_size(dofs: Freedoms) -> None:
    if len(dofs.kept) > limits.DEGREES_OF_FREEDOM:
        cause = (
            f"the model has {len(dofs.kept)} degrees of freedom, more than the limit of {limits.DEGREES_OF_FREEDOM}."
        )
        raise InputError(Fault(cause, "Use rigid floors, or a coarser mesh or model.", ("structure",)))
    if not dofs.mass.any():
        cause = "no mass is free to move."
        raise InputError(Fault(cause, "Give the storeys a mass, or the free nodes node_masses.", ("storeys",)))


def frame_system(
    parts: Parts,
    floors: Floors,
    diaphragms: Sequence[Diaphragm],
    standing: Sequence[Upright],
    groups: Groups,
    p_delta: float,
    floors_only: bool = False,
) -> tuple[System, Assembly, Matrix]:
    """The last is [row of the operator, gravity case], of the first order. `p_delta` scales the geometric stiffness.

    With `floors_only` the operator has no rows for members, supports or nodes, which is enough to find the periods.
    """

    def readings() -> tuple[Layout, Rows]:
        bare = Layout(parts.frame.spatial, len(parts.frame.levels) - 1)
        return (bare, {}) if floors_only else read_out(parts, assembly, standing, groups)

    assembly, static = assemble(parts), None
    try:
        if p_delta:
            state = _states(parts, solver(assembly.whole, parts.dofs.inner)(assembly.loads))
            static = _stacked(*readings(), parts.state) @ state
    except Mechanism as mechanism:
        raise _singular(parts, mechanism) from None
    if p_delta:
        assembly = assemble(parts, under=p_delta * (state[:, 0] + state[:, 2]))
    layout, named = readings()
    rows = _stacked(layout, named, parts.state)
    try:
        system, moved = _reduced(parts, assembly, floors, diaphragms, layout, rows)
    except Mechanism as mechanism:
        raise (InputError(_BUCKLES) if p_delta else _singular(parts, mechanism)) from None
    if static is None:
        static = rows @ _states(parts, moved)
    return system, assembly, np.vstack([np.zeros((system.operator.storey_rows.shape[0], static.shape[1])), static])


def _states(parts: Parts, moved: Matrix) -> Matrix:
    return np.vstack([parts.dofs.nodal @ moved, np.eye(moved.shape[1])])


def _stacked(layout: Layout, rows: Rows, state: int) -> sparse.csr_array:
    """In the layout's order. The diaphragms' motions are not of the state, and are added later."""
    sizes = {name: at.stop - at.start for name, at in layout.rows.items() if name not in layout.quantities}
    return sparse.vstack(
        [rows[name] if size and name in rows else sparse.csr_array((size, state)) for name, size in sizes.items()],
        "csr",
    )


def _reduced(
    parts: Parts,
    assembly: Assembly,
    floors: Floors,
    diaphragms: Sequence[Diaphragm],
    layout: Layout,
    rows: sparse.csr_array,
) -> tuple[System, Matrix]:
    """The system, and the independent displacements under the loads."""
    frame, dofs, held = parts.mesh.frame, parts.dofs, parts.held
    whole, count = assembly.whole, int(dofs.kept.sum())
    most = MOST_MODES_WITH_SLABS if parts.mesh.size or parts.applied else MOST_MODES
    dense = count <= most and count * len(dofs.kept) <= LARGEST_EXPANSION
    if dense:
        # The plates' own degrees of freedom come first, storey by storey.
        kept = np.flatnonzero(dofs.kept)
        kept = kept[np.argsort(np.where(dofs.plate[kept] > 0, dofs.plate[kept], np.inf), kind="stable")]
        stiffness, expand, moved = condense(whole, kept, dofs.inner, assembly.loads)
        expansion = expand() if rows.shape[0] else sparse.csr_array((len(dofs.kept), count))
        _uncouple(stiffness, dofs.component[kept])
    else:
        kept, stiffness, expansion = np.arange(len(dofs.kept)), whole, sparse.eye_array(len(dofs.kept), format="csr")
    labels = [
        FREEDOMS[dofs.component[i]]
        + (held.plates[dofs.plate[i] - 1].name if dofs.plate[i] else f" {frame.name(dofs.node[i])}")
        for i in (kept if dense else ())
    ]
    unheld = assembly.stiffness.diagonal()[kept] == 0
    home = np.where(dofs.kept, held.diaphragm_of[dofs.node], -1)[kept]
    masters = Kept(
        labels,
        dofs.component[kept],
        dofs.place[kept],
        dofs.mass[kept],
        unheld,
        home,
        dofs.plate[kept] > 0,
        dofs.inner[kept],
    )
    rows = rows[:, : parts.displacements] @ dofs.nodal
    if layout.diaphragms:
        rows += motion_rows(masters, diaphragms, layout) @ sparse.eye_array(len(dofs.kept), format="csr")[kept]
    rows.eliminate_zeros()
    homes = np.array([diaphragm.storey for diaphragm in diaphragms])
    sizes = np.array([diaphragm.size for diaphragm in diaphragms])
    system = reduce_to_system(
        masters, stiffness, frame.levels, floors.storeys.centre, layout, rows, expansion, homes, sizes
    )
    return system, moved if dense else system.deflection(assembly.loads) if parts.applied else assembly.loads


def _uncouple(stiffness: Matrix, component: Indices) -> None:
    """Where symmetry parts two directions altogether, what still joins them is round-off, and would be printed."""
    scale = np.sqrt(np.diag(stiffness))
    for one, other in combinations(np.unique(component).tolist(), 2):
        rows, columns = component == one, component == other
        if (np.abs(stiffness[np.ix_(rows, columns)]) < 1e-9 * np.outer(scale[rows], scale[columns])).all():
            stiffness[np.ix_(rows, columns)] = stiffness[np.ix_(columns, rows)] = 0.0


def _singular(parts: Parts, mechanism: Mechanism) -> InputError:
    """A mechanism stays one when all members and springs are made alike. What does not is only badly scaled."""
    frame, dofs, pieces = parts.frame, parts.dofs, parts.mesh.frame
    if parts.mesh.size:
        return _free_to_move(parts.mesh, dofs.nodal @ mechanism.motion)
    alike = (parts.rigidity > 0) * flexible_lengths(frame)[:, None] ** np.array([1, 1, 1, 3, 3, 3])
    springs = np.where(np.isinf(pieces.restraint), np.inf, pieces.restraint > 0)
    even = assemble(replace(parts, rigidity=alike, mesh=replace(parts.mesh, frame=replace(pieces, restraint=springs))))
    try:
        solver(even.whole, dofs.inner)
    except Mechanism as real:
        return _free_to_move(parts.mesh, dofs.nodal @ real.motion)
    node = frame.nodes[int(np.abs(dofs.nodal @ mechanism.motion).argmax()) // 6]
    what = f"the members round node {node} are so much stiffer than what holds them"
    return InputError(too_stiff(what, ("structure", "nodes", node)))


def _free_to_move(mesh: Mesh, motion: Vector) -> FreeToMove:
    frame, size = mesh.frame, np.abs(motion.reshape(-1, 6))
    # Name a translation if there is one: it is what an engineer sees.
    if size[:, :3].max() > 1e-6 * size[:, 3:].max():
        size[:, 3:] = 0.0
    node, component = divmod(int(np.argmax(size >= size.max() * (1 - 1e-6))), 6)
    how = "move in" if component < 3 else "rotate about"
    cause = (
        f"the structure is a mechanism: node {frame.name(node)} is free to {how} {'xyz'[component % 3]} "
        f"({FREEDOMS[component]})."
    )
    mend = "Add a support, a member or a brace there, or take out a release."
    key = ("structure", "nodes", frame.nodes[node]) if node < len(frame.nodes) else ("structure",)
    return FreeToMove(Fault(cause, mend, key), mesh, motion.reshape(-1, 6), node)
