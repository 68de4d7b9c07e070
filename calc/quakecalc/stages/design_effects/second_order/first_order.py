"""The first-order response of a model that was analysed with `p_delta`. In kN, m and s.

The analysis leans the weight by the elastic drift, where the building leans by q times as much, and its longer periods
lower the spectral accelerations. So its effects can be smaller than those of 4.4.2.2(3). Here the geometric stiffness
is given back, within the space of the analysis's own modes, and the modal analysis is done again.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.combination import correlation_matrix
from quakecalc.stages.design_effects.second_order.geometric_stiffness import geometric_stiffness
from quakecalc.stages.design_effects.situation.concurrent_forces import DirectionalResponse, ModalResponses
from quakecalc.stages.design_effects.situation.design_situation import DesignSituation
from quakecalc.stages.modal_response.design_values import torsion_displacements
from quakecalc.stages.modes import ModalProperties
from quakecalc.working.expr import Expr, var

# Modes with over this many times the lowest frequency are left as they are: their round-off would blur the others.
WIDEST_FREQUENCY_RATIO = 1000.0

SpectrumReader = Callable[[Vector, str], Vector]  # from periods and a direction of action to accelerations in m/s²


@dataclass(frozen=True, eq=False)
class FirstOrderResponse:
    """The modal analysis without the geometric stiffness. Mappings are by direction of action."""

    periods: Vector  # of the modes used
    accelerations: Mapping[str, Vector]  # per mode used
    modal: ModalResponses  # gives the forces in members and supports
    shapes: Matrix  # [kept DOF, mode used]
    equivalent_shapes: Matrix  # the same: how the second-order model moves under those modes' inertia forces
    torsion: Mapping[str, Vector]  # the kept displacements under the accidental torques


def first_order_response(
    situation: DesignSituation,
    modes: ModalProperties,
    damping: Expr,
    factor: float,
    analysed: SpectrumReader,
    lateral: SpectrumReader,
) -> FirstOrderResponse:
    """Return the response that the model would have without `p_delta`.

    Args:
        situation: The design situation of the second-order analysis.
        modes: Its modes.
        damping: The ratio of each mode used.
        factor: That on the geometric stiffness.
        analysed: The spectrum of the modal analysis.
        lateral: The spectrum of the lateral force method, on which the accidental torques rest.
    """
    expansion = situation.model.system.operator.expansion
    geometric = geometric_stiffness(situation, factor)
    all_shapes = expansion @ modes.shapes
    # The modes have unit mass, so in their coordinates M = I and the second-order K is the diagonal of ω².
    analysed_squares = modes.omega.value**2
    stiffness = np.diag(analysed_squares) + all_shapes.T @ (geometric.matrix @ all_shapes)
    count = damping.size("n")
    all_squares, all_mixing = _first_order_modes(stiffness)
    all_periods = 2 * np.pi / np.sqrt(all_squares)
    squares = all_squares[:count]
    mixing = all_mixing[:, :count]
    periods = all_periods[:count]
    rows = situation.modal.operator + _of_primary_members(situation, geometric.rows)
    accelerations = {}
    torsion = {}
    actions = {}
    for d, action in situation.modal.actions.items():
        accelerations[d] = analysed(periods, d)
        torsion[d] = np.zeros(len(modes.shapes))
        if d in situation.design.torsion:
            moved = torsion_displacements(situation.model, situation.design, d)
            restoring = all_shapes.T @ (geometric.matrix @ (expansion @ moved))
            moved = moved - modes.shapes @ np.linalg.solve(stiffness, restoring)
            # The torques follow Sd(T1). Rayleigh's estimate of the first-order T1 errs short, which is safe.
            mode = modes.fundamental[d]
            estimate = 2 * np.pi / np.sqrt(stiffness[mode, [mode]])
            torsion[d] = moved * _growth(lateral, d, modes.period.value[[mode]], estimate)
        participation = modes.participation[d].value @ mixing
        actions[d] = DirectionalResponse(
            mode_factors=participation * accelerations[d] / squares,
            missing_mass=action.missing_mass * _growth(lateral, d, modes.period.value[count:], all_periods[count:]),
            torsion=rows @ (expansion @ torsion[d]) + _secondary_forces(situation, d, torsion[d]),
        )
    correlation = correlation_matrix(var("ω", np.sqrt(squares), axes="n"), damping)
    secondary = situation.modal.secondary
    if secondary and situation.model.secondary:
        secondary = replace(
            secondary, shapes=situation.model.secondary.imposed_sway.displacements(modes.shapes @ mixing)
        )
    modal = replace(
        situation.modal,
        secondary=secondary,
        operator=rows,
        shapes=all_shapes @ mixing,
        actions=actions,
        correlation=linalg.block_diag(correlation, 1.0),
    )
    return FirstOrderResponse(
        periods=periods,
        accelerations=accelerations,
        modal=modal,
        shapes=modes.shapes @ mixing,
        equivalent_shapes=modes.shapes @ (mixing * squares / analysed_squares[:, None]),
        torsion=torsion,
    )


def _of_primary_members(situation: DesignSituation, rows: sparse.csr_array) -> sparse.csr_array:
    """Return the rows without those of secondary members, whose forces hold no geometric stiffness."""
    if situation.model.secondary is None:
        return rows
    is_secondary = situation.model.secondary.imposed_sway.is_secondary_row
    is_secondary = np.pad(is_secondary, (rows.shape[0] - len(is_secondary), 0))
    return sparse.csr_array(sparse.diags_array(np.where(is_secondary, 0.0, 1.0)) @ rows)


def _secondary_forces(situation: DesignSituation, d: str, displacements: Vector) -> Vector | float:
    """Return per row the secondary members' forces at the design displacements that go with these, under action `d`."""
    secondary = situation.modal.secondary
    if secondary is None or situation.model.secondary is None:
        return 0.0
    in_full_model = situation.model.secondary.imposed_sway.displacements(displacements)
    return secondary.factors[d] * (secondary.operator @ in_full_model)


def storey_design_values(situation: DesignSituation, response: FirstOrderResponse, quantity: str) -> Vector:
    """Return the first-order design values of a drift or a shear, per storey or diaphragm."""
    operator = situation.model.system.operator
    rows = np.r_[situation.layout.rows[quantity]]

    def read(displacements: Matrix) -> Matrix:
        if quantity in situation.layout.quantities:
            return operator.storey(quantity, displacements)
        return operator.select(rows, displacements)

    # The operator reads a shear with the second-order stiffness, so it needs the displacements that go with that.
    shapes = response.equivalent_shapes if "shear" in quantity else response.shapes
    actions = {}
    for d, action in response.modal.actions.items():
        from_torsion = read(response.torsion[d][:, None]).ravel()
        actions[d] = DirectionalResponse(
            mode_factors=action.mode_factors, missing_mass=action.missing_mass[rows], torsion=from_torsion
        )
    every_row = sparse.eye_array(len(rows), format="csr")
    modal = replace(response.modal, operator=every_row, shapes=read(shapes), actions=actions, secondary=None)
    return modal.concurrent_forces(every_row, 1).ravel()


def _first_order_modes(stiffness: Matrix) -> tuple[Vector, Matrix]:
    """Return ω² of the first-order modes, and [analysed mode, first-order mode] what each is made of."""
    squares = np.diag(stiffness).copy()
    mixing = np.eye(len(squares))
    soft = np.flatnonzero(squares <= WIDEST_FREQUENCY_RATIO**2 * squares.min())
    # Modes of equal period are separated very slightly, so that round-off does not mix them.
    separation = np.diag(1e-9 * soft * squares[soft])
    squares[soft], mixing[np.ix_(soft, soft)] = linalg.eigh(stiffness[np.ix_(soft, soft)] + separation)
    return squares, mixing


def _growth(spectrum: SpectrumReader, d: str, analysed: Vector, first_order: Vector) -> float:
    """Return by what factor, at least 1, the largest ordinate at the first-order periods exceeds the analysed one."""
    before = spectrum(analysed, d).max(initial=0.0)
    after = spectrum(first_order, d).max(initial=0.0)
    return max(float(after / before), 1.0) if before else 1.0
