"""The whole frame at one point of a push, and the mechanism that its hinges form there. Units are kN, m and rad.

A push records only which hinges turn. The state is solved afresh from those, so it also confirms the curve.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from quakecalc.arrays import Indices, Vector
from quakecalc.plastic.hinged_frame import LateralLoad, PlasticFrame
from quakecalc.plastic.pushing import GravityState, Push

# Of the elastic frame's stiffness. Hinges that leave less than this, with only their trace of hardening, form a
# mechanism. That trace leaves about 1e-7, and a single elastic column in a large building about 1e-3.
_MECHANISM_STIFFNESS = 1e-5
_PIVOT_THRESHOLD = 1e-3  # SuperLU leaves the diagonal for a term this many times larger, as it must at a mechanism


@dataclass(frozen=True, eq=False)
class PushedState:
    """The frame at one displacement of the roof."""

    base_shear: float  # kN
    displacement: Vector  # [DOF], from the elastic gravity state
    motion: Vector  # [DOF], from the start of the push. It differs from the above where gravity yields hinges
    deformation: Vector  # [hinge]: plastic, with what gravity caused
    force: Vector  # [hinge], with gravity
    turning: Vector  # [hinge]: +1 or −1 if it turns in that sense, 0 if it is locked


@dataclass(frozen=True, eq=False)
class PlasticMechanism:
    """A motion in which only the hinges deform, scaled so that the roof moves by 1 m."""

    motion: Vector  # [DOF]
    deformation: Vector  # [hinge]


def state_at(frame: PlasticFrame, gravity: GravityState, load: LateralLoad, push: Push, roof: float) -> PushedState:
    """Return the state of the frame when the roof has moved by `roof`, in m, which must be on the curve."""
    turning = np.zeros(frame.hinge_count)
    deformation = gravity.deformation.copy()
    changes = push.changes
    for change in np.flatnonzero(push.displacement[changes.point] < roof).tolist():
        turning[changes.hinge[change]] = changes.sense[change]
        deformation[changes.hinge[change]] = changes.deformation[change]
    active = np.flatnonzero(turning)
    deformation[active] = 0.0

    # The locked hinges keep their deformations, and those that turn stay at their strengths.
    start = frame.displacement_from(gravity.deformation)
    excess = frame.gravity_force - frame.own_stiffness @ deformation - frame.yield_force(turning)
    known = np.concatenate([frame.coupling.T @ deformation, excess[active], [roof + load.roof @ start]])
    unknown = _solve_tangent(frame, frame.stiffness, frame.hardening, load, active, known)
    displacement = unknown[: len(start)]
    deformation[active] = unknown[len(start) : -1]
    return PushedState(
        base_shear=float(unknown[-1]),
        displacement=displacement,
        motion=displacement - start,
        deformation=deformation,
        force=frame.hinge_forces(displacement, deformation),
        turning=turning,
    )


def mechanism_of(frame: PlasticFrame, load: LateralLoad, turning: Vector) -> PlasticMechanism | None:
    """Return the mechanism that the turning hinges [hinge] form, or None if the frame is still stiff with them.

    It is a matter of geometry, so it is found without the hardening and without the geometric stiffness.
    """
    active = np.flatnonzero(turning)
    dof_count = len(load.forces)
    known = np.zeros(dof_count + len(active) + 1)
    known[-1] = 1.0
    first_order = frame.stiffness + frame.geometric_stiffness
    unknown = _solve_tangent(frame, first_order, frame.least_hardening, load, active, known)
    elastic_stiffness = 1 / (load.roof @ frame.solve(load.forces))
    if abs(unknown[-1]) > _MECHANISM_STIFFNESS * elastic_stiffness:
        return None
    deformation = np.zeros(frame.hinge_count)
    deformation[active] = unknown[dof_count:-1]
    return PlasticMechanism(motion=unknown[:dof_count], deformation=deformation)


def _solve_tangent(
    frame: PlasticFrame,
    stiffness: sparse.csr_array,
    hardening: Vector,
    load: LateralLoad,
    active: Indices,
    known: Vector,
) -> Vector:
    """Return the displacements, the deformations of the `active` hinges and the base shear, in one vector.

    The equations are equilibrium, the active hinges' forces and the roof's displacement. `known` is their right side.
    """
    coupling = frame.coupling[active]
    own = frame.own_stiffness[active][:, active] + sparse.diags_array(hardening[active])
    forces = sparse.csr_array(load.forces[:, None])
    roof = sparse.csr_array(load.roof[None, :])
    matrix = sparse.block_array([[stiffness, -coupling.T, -forces], [-coupling, own, None], [roof, None, None]])
    # Scaled to a unit diagonal. The last row and column have none, and take the scale of the elastic frame.
    flexibility = load.roof @ frame.solve(load.forces)
    scale = 1 / np.sqrt(np.append(matrix.diagonal()[:-1], flexibility))
    scaled = sparse.diags_array(scale) @ matrix @ sparse.diags_array(scale)
    factors = splu(
        scaled.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=_PIVOT_THRESHOLD, options={"SymmetricMode": True}
    )
    return scale * factors.solve(scale * known)
