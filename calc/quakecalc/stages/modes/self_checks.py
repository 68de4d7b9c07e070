"""What the modes must satisfy, whatever the building."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from quakecalc.arrays import Vector
from quakecalc.dynamics.modes import Modes, rayleigh_period
from quakecalc.stages.model import Model
from quakecalc.structure.system.condensation import negative_pivots
from quakecalc.working.expr import Expr
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, relative


def self_checks(sheet: Sheet, model: Model, modes: Modes, participation: Mapping[str, Expr]) -> None:
    system, shapes = model.system, modes.shapes
    inertia = system.dofs.mass[:, None] * shapes
    # Against the terms that are added, so that a stiff member's large cancelling forces set the scale of round-off.
    size = (abs(system.stiffness) @ np.abs(shapes)).max(axis=0)
    residual = relative((system.stiffness @ shapes - inertia * modes.omega**2) / size, 1.0)
    sheet.self_check("eigen_residual", say("Every mode satisfies $K φ = ω^2 M φ$"), residual, 1e-6)
    residual = relative(shapes.T @ inertia - np.eye(len(modes.omega)), 1.0)
    sheet.self_check("orthogonality", say("The modes are orthonormal: $Φ^T M Φ = I$"), residual, 1e-8)
    if np.isfinite(modes.next_omega):
        shift = modes.omega[-1] * modes.next_omega
        below = negative_pivots(system.stiffness - sparse.diags_array(shift * system.dofs.mass), system.dofs.inner)
        text = say(
            "No mode is skipped: $K − ω^2 M$ just beyond the last has as many negative pivots as there are modes"
        )
        sheet.self_check("sturm", text, abs(below - len(modes.omega)), 0)
    else:
        residual = max(abs((factor.value**2).sum() / system.free_mass(d) - 1) for d, factor in participation.items())
        sheet.self_check("effective_mass", say("The effective masses add up to the total"), residual, 1e-8)
    first = modes.periods[0]
    error = abs(rayleigh_period(system, inertia[:, 0]) / first - 1)
    excess = max(rayleigh_period(system, system.dofs.mass * system.influence(d)) / first - 1 for d in model.directions)
    text = say("Rayleigh's period equals $T_1$ under the first mode's forces, and does not exceed it under the weights")
    sheet.self_check("rayleigh", text, max(error, excess), max(1e-6, system.round_off))
    residual = max(_out_of_balance(model, modes, d, factor.value) for d, factor in participation.items())
    text = say("In every mode the support reactions balance the applied forces")
    sheet.self_check("equilibrium", text, residual, 1e-5)


def _out_of_balance(model: Model, modes: Modes, d: str, participation: Vector) -> float:
    """Under a spectral acceleration of 1. Reactions come from the stiffness, the forces from the masses."""
    rows, masses = model.system.layout.rows[f"reaction_F{d}"], participation**2
    displacements = modes.shapes * (participation / modes.omega**2)
    reactions = model.system.operator.select(np.arange(rows.start, rows.stop), displacements).sum(axis=0)
    return relative(reactions + masses, masses)
