"""Self-checks of the modes: identities that hold for every building.

Each residual is relative, so it has no unit. A failure stops the build.
"""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from quakecalc.arrays import Vector
from quakecalc.dynamics.modes import Modes, rayleigh_period
from quakecalc.stages.model import StructuralModel
from quakecalc.structure.system.reduced_system import System
from quakecalc.structure.system.solving.condensation import count_negative_eigenvalues
from quakecalc.working.expr import Expr
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, relative


def self_checks(sheet: Sheet, model: StructuralModel, modes: Modes, participation: Mapping[str, Expr]) -> None:
    """Write the self-checks of the modes. `participation` has their factors Γ by direction, in √t."""
    system = model.system
    text = say("Every mode satisfies $K φ = ω^2 M φ$")
    sheet.self_check("eigen_residual", text, _equation_residual(system, modes), 1e-6)

    generalised_mass = modes.shapes.T @ (system.dofs.mass[:, None] * modes.shapes)
    residual = relative(generalised_mass - np.eye(len(modes.omega)), 1.0)
    sheet.self_check("orthogonality", say("The modes are orthonormal: $Φ^T M Φ = I$"), residual, 1e-8)

    if np.isfinite(modes.next_omega):
        text = say("No mode is missed: the Sturm sequence count of $K − ω^2 M$ equals the number of calculated modes")
        sheet.self_check("sturm", text, _skipped_modes(system, modes), 0)
    else:
        mass_sums = [(factor.value**2).sum() / system.free_mass(d) for d, factor in participation.items()]
        residual = max(abs(mass_sum - 1) for mass_sum in mass_sums)
        sheet.self_check(
            "effective_mass",
            say("The sum of the effective modal masses equals the mass that is free to move"),
            residual,
            1e-8,
        )

    text = say(
        "Rayleigh's period equals the period of mode 1 under the inertia forces of this mode, and does not exceed this "
        "period under the gravity loads applied horizontally"
    )
    sheet.self_check("rayleigh", text, _rayleigh_residual(system, modes), max(1e-6, system.round_off))

    residual = max(_out_of_balance(system, modes, d, factor.value) for d, factor in participation.items())
    text = say("In every mode the support reactions balance the applied forces")
    sheet.self_check("equilibrium", text, residual, 1e-5)


def _equation_residual(system: System, modes: Modes) -> float:
    elastic_forces = system.stiffness @ modes.shapes
    inertia_forces = system.dofs.mass[:, None] * modes.shapes * modes.omega**2
    # Against the terms that are added, so that a stiff member's large cancelling forces set the scale of round-off.
    scale = (abs(system.stiffness) @ np.abs(modes.shapes)).max(axis=0)
    return relative((elastic_forces - inertia_forces) / scale, 1.0)


def _skipped_modes(system: System, modes: Modes) -> int:
    """Return by how many the Sturm count, taken between the last mode and the next, differs from the modes found."""
    shift = modes.omega[-1] * modes.next_omega
    shifted = system.stiffness - sparse.diags_array(shift * system.dofs.mass)
    return abs(count_negative_eigenvalues(shifted, system.dofs.is_interior) - len(modes.omega))


def _rayleigh_residual(system: System, modes: Modes) -> float:
    mass = system.dofs.mass
    longest = modes.periods[0]
    inertia_forces = mass[:, None] * modes.shapes
    error = abs(rayleigh_period(system, inertia_forces[:, 0]) / longest - 1)
    under_weights = max(rayleigh_period(system, mass * system.influence(d)) for d in system.layout.directions)
    return max(error, under_weights / longest - 1)


def _out_of_balance(system: System, modes: Modes, direction: str, participation: Vector) -> float:
    """Return the error of the base shears under a spectral acceleration of 1.

    The reactions come from the stiffness, and the applied forces from the masses.
    """
    rows = system.layout.rows[f"reaction_F{direction}"]
    applied = participation**2
    displacements = modes.shapes * (participation / modes.omega**2)
    reactions = system.operator.select(np.arange(rows.start, rows.stop), displacements).sum(axis=0)
    return relative(reactions + applied, applied)
