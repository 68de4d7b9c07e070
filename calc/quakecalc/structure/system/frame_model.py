"""Assemble a frame's stiffness K and masses M for the seismic analyses, and solve the frame under gravity loads.

The frame is assembled, and then condensed onto the DOFs that carry mass or floor loads. A model with too many of those
stays sparse. Units are kN, m, t and rad.

Terms used here:

- The *system* is K, M and the response operator together.
- The *operator* is the matrix that turns displacements into results. Each of its *rows* gives one result, such as a
  storey drift or a member's end force.
- A *state* vector holds the displacements of all nodes, followed by a factor for each gravity case, if there are any.
- A *plate* is a part of a floor that is rigid in its plane.
- A *sense* of sway is its sign, such as +x or −x. It decides which tension-only braces act.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.structure.geometry.frame import DOF_NAMES
from quakecalc.structure.geometry.vertical_elements import VerticalElement
from quakecalc.structure.loads.masses import FloorMasses
from quakecalc.structure.system.assembling.assembly import Assembly, assemble
from quakecalc.structure.system.assembling.dofs import IndependentDofs
from quakecalc.structure.system.assembling.parts import PERMANENT, QUASI_PERMANENT, FrameParts
from quakecalc.structure.system.diaphragms import Diaphragm, diaphragm_motion_rows
from quakecalc.structure.system.gravity_model.brace_rules import BraceRules, without_axial_stiffness
from quakecalc.structure.system.gravity_model.floor_ties import FloorTies
from quakecalc.structure.system.gravity_model.solution import solve_gravity
from quakecalc.structure.system.reduced_system import System, SystemDofs
from quakecalc.structure.system.response import ResponseLayout
from quakecalc.structure.system.rows.frame_rows import frame_rows
from quakecalc.structure.system.rows.storey_rows import StoreyGeometry
from quakecalc.structure.system.rows.sway_senses import OtherSense, with_worse_senses
from quakecalc.structure.system.rows.wall_groups import WallGroups
from quakecalc.structure.system.solving.condensation import SingularStiffness, condense, factorised_solver
from quakecalc.structure.system.solving.mechanisms import BUCKLING, singular_matrix_error
from quakecalc.structure.system.storey_system import make_system

LARGEST_EXPANSION = 100_000_000  # numbers in the dense matrix from kept to all displacements, which is 800 MB
MOST_MODES = 4000  # kept DOFs; up to this many the model is condensed, and every mode is found
MOST_MODES_WITH_SLABS = 400  # likewise with shells or gravity loads, whose many masses make modes that nobody needs
_ROUND_OFF_COUPLING = 1e-9  # of the geometric mean of the two diagonal terms

# From an assembly to the operator's layout, and to its rows [row, state] that follow those of the storeys.
RowMaker = Callable[[Assembly], tuple[ResponseLayout, sparse.csr_array]]


@dataclass(frozen=True, eq=False)
class ModelVariants:
    """How the models for gravity and for each sense of sway differ from the frame as it is drawn."""

    rigidity: Matrix  # [member, 6] in kN and kNm², with every brace at work
    braces: BraceRules
    ties: FloorTies


@dataclass(frozen=True, eq=False)
class SolvedFrame:
    """A frame's system, and its response to gravity."""

    system: System
    assembly: Assembly
    gravity_response: Matrix  # [row of the operator, gravity case], of the first order
    released_plates: Sequence[int] = ()  # the plates that do not tie under gravity
    gravity_needs_braces: bool = False  # without them the frame is a mechanism, so they were kept
    # The largest ratio of a storey's drifts in two senses of sway; inf where a sense leaves a mechanism.
    sense_drift_ratio: float = 1.0
    gravity_states: Matrix | None = None  # [state, gravity case] of the model as drawn, of the first order


@dataclass(frozen=True, eq=False)
class _Reduction:
    """A system, and how it came from the independent DOFs."""

    system: System
    kept: Indices  # [DOF of the system]: its position among the independent DOFs
    displacements: Matrix  # [independent DOF, gravity case]


@dataclass(frozen=True, eq=False)
class _SeismicModel:
    """The solved frame before the rules for braces and floor ties are applied."""

    solved: SolvedFrame
    kept: Indices  # as in `_Reduction`
    axial_state: Vector | None  # [state] whose axial forces give the geometric stiffness; None without P-Δ


def require_workable_size(dofs: IndependentDofs) -> None:
    """Refuse a model with too many DOFs, or with no mass that can move."""
    count = len(dofs.is_kept)
    if count > limits.DEGREES_OF_FREEDOM:
        cause = f"the model has {count} degrees of freedom, more than the limit of {limits.DEGREES_OF_FREEDOM}."
        raise InputError(Fault(cause, "Use rigid floors, or a coarser mesh or model.", ("structure",)))
    if not dofs.mass.any():
        cause = "no mass is free to move."
        raise InputError(Fault(cause, "Give the storeys a mass, or add node_masses at the free nodes.", ("storeys",)))


def solve_frame(
    parts: FrameParts,
    floors: FloorMasses,
    diaphragms: Sequence[Diaphragm],
    vertical_elements: Sequence[VerticalElement],
    groups: WallGroups,
    variants: ModelVariants,
    p_delta: float,
) -> SolvedFrame:
    """Reduce a frame to its system, and solve its gravity cases.

    Args:
        parts: The frame, with the braces that work in a sway in +x and +y.
        floors: The masses.
        diaphragms: The diaphragms.
        vertical_elements: The columns and walls.
        groups: The groups of walls.
        variants: How the models for gravity and for the other senses of sway differ.
        p_delta: The factor on the geometric stiffness of G + ψ2 Q; 0 for a first-order analysis.

    Raises:
        InputError: If the frame is a mechanism, buckles or is badly scaled.
    """
    make_rows = partial(frame_rows, parts, vertical_elements=vertical_elements, groups=groups)
    model = _seismic_model(parts, floors, diaphragms, p_delta, make_rows)
    solved = model.solved
    if parts.gravity_loads and (variants.braces.without_gravity or variants.ties.released):
        solved = _with_gravity_model(solved, parts, floors, variants, make_rows)
    if variants.braces.tension_only:
        others = _other_senses(parts, variants, model.axial_state, make_rows)
        try:
            system, ratio = with_worse_senses(
                solved.system, solved.assembly.stabilised_stiffness, model.kept, parts.dofs.is_interior, others
            )
        except SingularStiffness:
            return replace(solved, sense_drift_ratio=math.inf)
        return replace(solved, system=system, sense_drift_ratio=ratio)
    return solved


def system_for_periods(
    parts: FrameParts, floors: FloorMasses, diaphragms: Sequence[Diaphragm], p_delta: float
) -> SolvedFrame:
    """Reduce a frame to a system whose operator has only the storeys' rows, which is enough to find the periods.

    The arguments and the errors are those of `solve_frame`.
    """
    layout = ResponseLayout(spatial=parts.frame.spatial, storeys=len(parts.frame.levels) - 1)
    no_rows = layout.stack({}, parts.state_size)
    return _seismic_model(parts, floors, diaphragms, p_delta, lambda _: (layout, no_rows)).solved


def _seismic_model(
    parts: FrameParts, floors: FloorMasses, diaphragms: Sequence[Diaphragm], p_delta: float, make_rows: RowMaker
) -> _SeismicModel:
    """Assemble and reduce the frame. With P-Δ it is assembled twice, since K then depends on the gravity forces."""
    assembly = assemble(parts)
    gravity_response = None
    axial_state = None
    if p_delta:
        try:
            states = parts.gravity_states(
                factorised_solver(assembly.stabilised_stiffness, parts.dofs.is_interior)(assembly.loads)
            )
        except SingularStiffness as mechanism:
            raise singular_matrix_error(parts, mechanism) from None
        _, first_order_rows = make_rows(assembly)
        gravity_response = first_order_rows @ states
        axial_state = p_delta * (states[:, PERMANENT] + states[:, QUASI_PERMANENT])
        assembly = assemble(parts, axial_state)

    layout, rows = make_rows(assembly)
    try:
        reduction = _reduce(parts, assembly, floors, diaphragms, layout, rows)
    except SingularStiffness as mechanism:
        if p_delta:  # the frame has just been solved without the geometric stiffness
            raise InputError(BUCKLING) from None
        raise singular_matrix_error(parts, mechanism) from None
    if gravity_response is None:
        states = parts.gravity_states(reduction.displacements)
        gravity_response = rows @ states
    system = reduction.system
    solved = SolvedFrame(
        system=system,
        assembly=assembly,
        gravity_response=_with_storeys_at_rest(system, gravity_response),
        gravity_states=states,
    )
    return _SeismicModel(solved=solved, kept=reduction.kept, axial_state=axial_state)


def _with_storeys_at_rest(system: System, gravity_response: Matrix) -> Matrix:
    """Return the response [row, gravity case] after zeros for the storeys' rows, which gravity does not use."""
    zeros = np.zeros((system.operator.storey_rows.shape[0], gravity_response.shape[1]))
    return np.vstack([zeros, gravity_response])


def _with_gravity_model(
    solved: SolvedFrame, parts: FrameParts, floors: FloorMasses, variants: ModelVariants, make_rows: RowMaker
) -> SolvedFrame:
    """Solve gravity again with slack braces and released floors. If that is a mechanism, the whole frame carries it."""
    needs_braces = False
    try:
        gravity = solve_gravity(parts, floors, variants.ties, variants.braces.gravity_rigidity(variants.rigidity))
    except SingularStiffness:
        gravity = solve_gravity(parts, floors, replace(variants.ties, released=()), variants.rigidity)
        needs_braces = bool(variants.braces.without_gravity)
    _, rows = make_rows(gravity.assembly)
    response = _with_storeys_at_rest(solved.system, rows @ gravity.state)
    return replace(
        solved, gravity_response=response, released_plates=gravity.released, gravity_needs_braces=needs_braces
    )


def _other_senses(
    parts: FrameParts, variants: ModelVariants, axial_state: Vector | None, make_rows: RowMaker
) -> Iterator[OtherSense]:
    """Yield the frame without its compression diagonals, for each sense of sway but the first."""
    for diagonals in variants.braces.compression_diagonals()[1:]:
        rigidity = without_axial_stiffness(variants.rigidity, diagonals)
        assembly = assemble(replace(parts, rigidity=rigidity), axial_state)
        _, rows = make_rows(assembly)
        yield OtherSense(stiffness=assembly.stabilised_stiffness, rows=_over_independent_dofs(parts, rows))


def _over_independent_dofs(parts: FrameParts, rows: sparse.csr_array) -> sparse.csr_array:
    """Turn rows over the state vector into rows over the independent DOFs, with no gravity load."""
    return rows[:, : parts.displacement_count] @ parts.dofs.to_nodes


def _reduce(
    parts: FrameParts,
    assembly: Assembly,
    floors: FloorMasses,
    diaphragms: Sequence[Diaphragm],
    layout: ResponseLayout,
    rows: sparse.csr_array,
) -> _Reduction:
    """Return the system of an assembled frame, condensed if it is small enough. `rows` are over the state vector."""
    dofs = parts.dofs
    dof_count = len(dofs.is_kept)
    identity = sparse.eye_array(dof_count, format="csr")
    is_condensed = _is_small_enough_to_condense(parts)
    kept = kept_dofs(dofs, is_condensed)
    if is_condensed:
        labels = [_label(parts, dof) for dof in kept]
        stiffness, make_expansion, displacements = condense(
            assembly.stabilised_stiffness, kept, dofs.is_interior, assembly.loads
        )
        _clear_round_off_coupling(stiffness, dofs.component[kept])
        # With no rows to use it, the expansion is not worth its memory.
        expansion = make_expansion() if rows.shape[0] else sparse.csr_array((dof_count, len(kept)))
    else:
        labels = []
        stiffness = assembly.stabilised_stiffness
        expansion = identity

    system_dofs = SystemDofs(
        labels=labels,
        component=dofs.component[kept],
        xyz=dofs.xyz[kept],
        mass=dofs.mass[kept],
        is_idle_rotation=assembly.stiffness.diagonal()[kept] == 0,
        diaphragm=np.where(dofs.is_kept, parts.membership.diaphragm_of[dofs.node], -1)[kept],
        of_rigid_plate=dofs.plate[kept] > 0,
        is_interior=dofs.is_interior[kept],
    )
    other_rows = _over_independent_dofs(parts, rows)
    if layout.diaphragms:
        other_rows += diaphragm_motion_rows(system_dofs, diaphragms, layout) @ identity[kept]
    other_rows.eliminate_zeros()
    geometry = StoreyGeometry(
        levels=parts.mesh.frame.levels,
        centres=floors.storeys.centre,
        diaphragm_storeys=np.array([diaphragm.storey for diaphragm in diaphragms]),
        diaphragm_sizes=np.array([diaphragm.size for diaphragm in diaphragms]),
    )
    system = make_system(system_dofs, stiffness, geometry, layout, other_rows, expansion)
    if not is_condensed:
        displacements = system.deflection(assembly.loads) if parts.gravity_loads else assembly.loads
    return _Reduction(system=system, kept=kept, displacements=displacements)


def _is_small_enough_to_condense(parts: FrameParts) -> bool:
    kept_count = int(parts.dofs.is_kept.sum())
    most_kept = MOST_MODES_WITH_SLABS if parts.mesh.size or parts.gravity_loads else MOST_MODES
    return kept_count <= most_kept and kept_count * len(parts.dofs.is_kept) <= LARGEST_EXPANSION


def kept_dofs(dofs: IndependentDofs, is_condensed: bool) -> Indices:
    """Return the positions of the system's DOFs among the independent ones.

    A condensed system has first those of the rigid plates, storey by storey, and then those of single nodes.
    """
    if not is_condensed:
        return np.arange(len(dofs.is_kept))
    kept = np.flatnonzero(dofs.is_kept)
    rank = np.where(dofs.plate[kept] > 0, dofs.plate[kept], np.inf)
    return kept[np.argsort(rank, kind="stable")]


def _label(parts: FrameParts, dof: int) -> str:
    """Return a DOF's printed name, such as "ux3" for a plate's and "ux A1-3" for a node's."""
    dofs = parts.dofs
    component = DOF_NAMES[dofs.component[dof]]
    if dofs.plate[dof]:
        return component + parts.membership.plates[dofs.plate[dof] - 1].name
    return f"{component} {parts.mesh.frame.node_name(dofs.node[dof])}"


def _clear_round_off_coupling(stiffness: Matrix, component: Indices) -> None:
    """Set to zero, in place, the terms between two directions that symmetry uncouples. They would be printed."""
    scale = np.sqrt(np.diag(stiffness))
    for first, second in combinations(np.unique(component).tolist(), 2):
        rows = component == first
        columns = component == second
        coupling = np.abs(stiffness[np.ix_(rows, columns)])
        if (coupling < _ROUND_OFF_COUPLING * np.outer(scale[rows], scale[columns])).all():
            stiffness[np.ix_(rows, columns)] = 0.0
            stiffness[np.ix_(columns, rows)] = 0.0
