"""The lateral forces of one push, and the equivalent system that goes with them. EN 1998-1 4.3.3.4.2.2 and B.2.

The forces are Fi = mi Φi, along the push alone. Units are kN, m and t.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.plastic.hinged_frame import LateralLoad
from quakecalc.project.schema.pushover import PushCase
from quakecalc.stages.building.superstructure import dof_heights, moving_mass
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel
from quakecalc.structure.geometry.frame import SAME_POINT

# A top floor with less than this share of the mass of the floor under it is a penthouse. The standard gives no figure.
PENTHOUSE_MASS = 0.25
FLOOR_MOTIONS = ("ux", "uy", "rz")  # what a push records at every event, where the model has them


@dataclass(frozen=True, eq=False)
class ForcePattern:
    """The forces of one case, for a base shear of 1 kN."""

    roof: int  # the storey whose floor's centre of mass is the control point, from 0
    forces: Vector  # [DOF of the model's system], with the accidental torques
    storey_masses: Vector  # [storey] in t: those that the pattern loads
    storey_shape: Vector  # [storey]: Φ, as a mean by mass
    mass: float  # m* = Σ mi Φi, in t
    modal_mass: float  # Σ mi Φi², in t

    @property
    def gamma(self) -> float:
        """The transformation factor Γ."""
        return self.mass / self.modal_mass


def roof_storey(model: StructuralModel) -> int:
    """Return the storey, from 0, whose floor is the roof: the highest that is not that of a penthouse."""
    masses = model.system.masses
    roof = model.storey_count - 1
    while roof > model.basement_count and masses[roof] <= PENTHOUSE_MASS * masses[roof - 1]:
        roof -= 1
    return roof


def force_pattern(model: StructuralModel, modes: ModalProperties, case: PushCase) -> ForcePattern:
    """Return the pattern of one case.

    Raises:
        InputError: If the pattern's shape does not move the roof along the push.
    """
    system = model.system
    direction = case.direction
    roof = roof_storey(model)
    shapes = {
        "uniform": np.ones(len(system.dofs.mass)),
        "modal": modes.shapes[:, modes.fundamental[direction]],
        "height": dof_heights(model),
    }
    shape = shapes[case.pattern]
    masses = moving_mass(model, direction)
    at_roof = system.patterns[direction][:, roof] @ shape
    if not at_roof * (masses @ shape) > 0:
        cause = f"the {case.pattern} pattern in {direction} does not move the roof along the push."
        raise InputError(Fault(cause, "Use the pattern height in its place.", ("pushover", "patterns")))
    shape = shape / at_roof

    mass = float(masses @ shape)
    storey_of = (np.searchsorted(system.levels, system.dofs.xyz[:, 2] - SAME_POINT) - 1).clip(0, model.storey_count - 1)
    storey_masses = np.bincount(storey_of, masses, model.storey_count)
    storey_sums = np.bincount(storey_of, masses * shape, model.storey_count)
    forces = masses * shape
    if case.eccentricity:
        # A force in +x that is moved towards +y turns the floor clockwise; one in +y moved towards +x, anticlockwise.
        turn = -1.0 if direction == "x" else 1.0
        torques = turn * case.eccentricity * system.widths[direction] * storey_sums
        forces = forces + system.accidental_torques[direction] @ torques
    return ForcePattern(
        roof=roof,
        forces=case.sense * forces / mass,
        storey_masses=storey_masses.astype(float),
        storey_shape=np.divide(storey_sums, storey_masses, out=np.zeros(len(storey_sums)), where=storey_masses > 0),
        mass=mass,
        modal_mass=float(masses @ shape**2),
    )


def lateral_load(model: StructuralModel, hinges: HingeModel, case: PushCase, pattern: ForcePattern) -> LateralLoad:
    """Return the pattern over the independent DOFs, with the rows for the floors' motions, quantity by quantity."""
    system = model.system
    layout = system.layout
    to_system = sparse.eye_array(hinges.solver.stiffness.shape[0], format="csr")[hinges.kept]
    motions = [name for name in FLOOR_MOTIONS if name in layout.quantities]
    floors = [sparse.csr_array(system.operator.storey_rows[layout.rows[name]]) for name in motions]
    return LateralLoad(
        forces=pattern.forces @ to_system,
        roof=case.sense * system.patterns[case.direction][:, pattern.roof] @ to_system,
        watched=sparse.vstack(floors, format="csr") @ to_system,
    )


def floor_motions(model: StructuralModel, watched: Matrix) -> dict[str, Matrix]:
    """Return the floors' motions [point, storey] by name, in m and rad, from the rows that a push recorded."""
    by_quantity = watched.reshape(len(watched), -1, model.storey_count).transpose(1, 0, 2)
    return dict(zip(FLOOR_MOTIONS, by_quantity, strict=False))
