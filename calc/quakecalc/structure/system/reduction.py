"""From an assembled frame to the system that the analyses use, and to its response to gravity."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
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
from quakecalc.structure.system.brace_rules import BraceRules, without_members
from quakecalc.structure.system.condensation import Mechanism, condense, solver
from quakecalc.structure.system.diaphragm_rows import Diaphragm, motion_rows
from quakecalc.structure.system.floor_ties import FloorTies
from quakecalc.structure.system.freedoms import Freedoms
from quakecalc.structure.system.gravity_solution import solve_gravity
from quakecalc.structure.system.readings import Groups, Rows, read_out
from quakecalc.structure.system.reduced import Kept, System, reduce_to_system, too_stiff
from quakecalc.structure.system.response import Layout
from quakecalc.structure.system.rows.sway_senses import OtherSense, with_worse_senses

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


@dataclass(frozen=True, eq=False)
class ModelVariants:
    """How the models for gravity and for each sense of sway differ from the frame as it is drawn."""

    rigidity: Matrix  # [member, 6] with every brace at work
    braces: BraceRules
    ties: FloorTies


@dataclass(frozen=True, eq=False)
class SolvedFrame:
    """A frame's system, and its response to gravity."""

    system: System
    assembly: Assembly
    static: Matrix  # [row of the operator, gravity case], of the first order
    released: Sequence[int] = ()  # the plates that do not tie under gravity
    gravity_needs_braces: bool = False  # without them the frame is a mechanism, so they were kept
    # The largest ratio of a storey's drifts in two senses of sway; inf where a sense leaves a mechanism.
    sense_drift_ratio: float = 1.0


def frame_system(
    parts: Parts,
    floors: Floors,
    diaphragms: Sequence[Diaphragm],
    standing: Sequence[Upright],
    groups: Groups,
    variants: ModelVariants,
    p_delta: float,
    floors_only: bool = False,
) -> SolvedFrame:
    """Reduce a frame to its system, and solve its gravity cases.

    `parts` are those for a sway in +x and +y, and `p_delta` scales the geometric stiffness. With `floors_only` the
    operator has no rows for members, supports or nodes, which is enough to find the periods.
    """

    def readings(of: Assembly) -> tuple[Layout, sparse.csr_array]:
        bare = Layout(parts.frame.spatial, len(parts.frame.levels) - 1)
        layout, named = (bare, {}) if floors_only else read_out(parts, of, standing, groups)
        return layout, _stacked(layout, named, parts.state)

    assembly = assemble(parts)
    static = None
    axial_state = None
    if p_delta:
        try:
            state = _states(parts, solver(assembly.whole, parts.dofs.inner)(assembly.loads))
        except Mechanism as mechanism:
            raise _singular(parts, mechanism) from None
        static = readings(assembly)[1] @ state
        axial_state = p_delta * (state[:, 0] + state[:, 2])
        assembly = assemble(parts, under=axial_state)
    layout, rows = readings(assembly)
    try:
        system, moved, kept = _reduced(parts, assembly, floors, diaphragms, layout, rows)
    except Mechanism as mechanism:
        raise (InputError(_BUCKLES) if p_delta else _singular(parts, mechanism)) from None
    if static is None:
        static = rows @ _states(parts, moved)
    at_rest = np.zeros((system.operator.storey_rows.shape[0], static.shape[1]))
    solved = SolvedFrame(system=system, assembly=assembly, static=np.vstack([at_rest, static]))
    if floors_only:
        return solved

    if parts.applied and (variants.braces.without_gravity or variants.ties.released):
        try:
            gravity = solve_gravity(parts, floors, variants.ties, variants.braces.gravity_rigidity(variants.rigidity))
        except Mechanism:
            gravity = solve_gravity(parts, floors, replace(variants.ties, released=()), variants.rigidity)
            solved = replace(solved, gravity_needs_braces=bool(variants.braces.without_gravity))
        static = readings(gravity.assembly)[1] @ gravity.state
        solved = replace(solved, static=np.vstack([at_rest, static]), released=gravity.released)

    def other_senses() -> Iterator[OtherSense]:
        for compressed in variants.braces.compression_diagonals()[1:]:
            other = assemble(replace(parts, rigidity=without_members(variants.rigidity, compressed)), axial_state)
            yield OtherSense(other.whole, readings(other)[1][:, : parts.displacements] @ parts.dofs.nodal)

    if variants.braces.tension_only:
        try:
            system, ratio = with_worse_senses(system, assembly.whole, kept, parts.dofs.inner, other_senses())
        except Mechanism:
            ratio = math.inf
        solved = replace(solved, system=system, sense_drift_ratio=ratio)
    return solved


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
) -> tuple[System, Matrix, Indices]:
    """Return the system, the independent displacements under the loads, and the places of the system's DOFs."""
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
    if not dense:
        moved = system.deflection(assembly.loads) if parts.applied else assembly.loads
    return system, moved, kept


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
