"""The last step for every type of structure: from K, M and the floors to the system."""

from scipy import sparse

from quakecalc.arrays import Matrix
from quakecalc.errors import Fault, InputError, Key
from quakecalc.structure.system.reduced_system import System, SystemDofs
from quakecalc.structure.system.response import ResponseLayout, ResponseOperator
from quakecalc.structure.system.rows.storey_rows import StoreyDofs, StoreyGeometry, storey_loads, storey_rows

MOST_ROUND_OFF = 2e-5  # of the sway stiffness. It is a bound: the error that occurs is some ten times smaller


def make_system(
    dofs: SystemDofs,
    stiffness: Matrix | sparse.csr_array,
    geometry: StoreyGeometry,
    layout: ResponseLayout,
    other_rows: sparse.csr_array,
    expansion: Matrix | sparse.csr_array,
) -> System:
    """Return the system, with the storeys' masses, unit loads and rows of the operator.

    Args:
        dofs: The kept DOFs and their masses.
        stiffness: [kept DOF, kept DOF], in kN, m and rad.
        geometry: The floors and their diaphragms.
        layout: The layout of the operator.
        other_rows: [row, independent DOF], the rows that follow those of the storeys.
        expansion: [independent DOF, kept DOF].

    Raises:
        InputError: If no mass can move in some direction, or if round-off would spoil the results.
    """
    storeys = StoreyDofs(dofs, geometry, layout)
    storeys.require_moving_mass()
    loads = storey_loads(storeys)
    operator = ResponseOperator(
        layout=layout,
        storey_rows=storey_rows(storeys, loads.patterns, stiffness),
        other_rows=other_rows,
        expansion=expansion,
    )
    system = System(
        dofs=dofs,
        stiffness=stiffness,
        levels=geometry.levels,
        centres=geometry.centres,
        masses=storeys.masses().max(axis=0),
        lumped=storeys.is_lumped(),
        patterns=loads.patterns,
        operator=operator,
        widths=loads.widths,
        accidental_torques=loads.twists,
    )
    if system.round_off > MOST_ROUND_OFF:
        raise InputError(too_stiff("some parts of the structure are so much stiffer than the whole", ("structure",)))
    return system


def too_stiff(comparison: str, key: Key) -> Fault:
    """Return the fault of a badly scaled model. `comparison` says what is so much stiffer than what."""
    hint = (
        "Reduce the stiffness of these parts: a million times the stiffness of their neighbours is practically rigid."
    )
    return Fault(f"{comparison} that round-off would spoil the results.", hint, key)
