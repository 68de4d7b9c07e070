"""The worse sense of sway for each force, where only the tension diagonals count.

The modes are those of the frame with the diagonals that a sway in +x and +y stretches. In the other senses other
diagonals work, and other columns and supports take the load. Each of those frames is solved under the same inertia
forces, and each force is read from the frame in which it is largest. So the response stays linear in the displacements.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Mask, Matrix
from quakecalc.structure.system.reduced_system import System
from quakecalc.structure.system.response import ResponseLayout
from quakecalc.structure.system.solving.condensation import factorised_solver

NOTABLY_LARGER = 1 + 1e-6  # or round-off would choose between two senses that give the same force
TRIAL_ECCENTRICITY = 0.05  # of the trial forces, so that what only twisting loads is also compared


@dataclass(frozen=True, eq=False)
class OtherSense:
    """The frame with the diagonals that work in another sense of sway, over the independent DOFs."""

    stiffness: sparse.csr_array  # [independent DOF, independent DOF], in kN, m and rad
    rows: sparse.csr_array  # [row, independent DOF]: the operator's rows that follow those of the storeys


def with_worse_senses(
    system: System, stiffness: sparse.csr_array, kept: Indices, is_interior: Mask, others: Iterable[OtherSense]
) -> tuple[System, float]:
    """Give the operator, for each force, the row of the sense in which a lateral trial load makes it largest.

    Args:
        system: For a sway in +x and +y.
        stiffness: Its matrix over the independent DOFs.
        kept: The positions of the system's DOFs among those.
        is_interior: [independent DOF], whether it lies within the mesh of a floor or a wall.
        others: The other senses.

    Returns:
        The system; and the largest ratio, either way, of a storey's drift in another sense to that in the first.

    Raises:
        Mechanism: If the frame of another sense is one.
    """
    operator = system.operator
    trial_kept = system.deflection(_trial_forces(system))
    trial = operator.expansion @ trial_kept
    largest = np.linalg.norm(operator.other_rows @ trial, axis=1)
    noise = 1e-9 * largest.max()
    is_force = _force_rows(operator.layout)[operator.storey_rows.shape[0] :]
    rows = operator.other_rows
    drift_ratio = 1.0
    for other in others:
        solve = factorised_solver(other.stiffness, is_interior)
        change = sparse.csr_array(stiffness - other.stiffness)
        change.eliminate_zeros()
        # The same forces K u give the displacements u + K'⁻¹ (K − K') u.
        other_trial = trial + solve(change @ trial)
        drift_ratio = max(drift_ratio, _drift_ratio(system, trial_kept, other_trial[kept]))
        magnitude = np.linalg.norm(other.rows @ other_trial, axis=1)
        governs = is_force & (magnitude > NOTABLY_LARGER * largest + noise)
        largest[governs] = magnitude[governs]

        # The rows that govern now are those of the other frame, corrected for its different displacements.
        if system.is_sparse:
            columns = np.unique(change.indices)
            unbalanced = change[:, columns].toarray()
        else:
            columns = kept
            unbalanced = change @ operator.expansion
        picked = sparse.diags_array(governs.astype(float), format="csr")
        identity = sparse.eye_array(len(is_interior), format="csr")
        correction = sparse.csr_array(other.rows[governs] @ solve(unbalanced)) @ identity[columns]
        unpicked = sparse.diags_array((~governs).astype(float), format="csr")
        rows = sparse.csr_array(unpicked @ rows + picked @ other.rows + picked[:, governs] @ correction)
    rows.eliminate_zeros()
    enveloping = replace(operator, other_rows=rows, positive_sense_rows=operator.other_rows)
    return replace(system, operator=enveloping), drift_ratio


def _trial_forces(system: System) -> Matrix:
    """Return [DOF, case]: forces by mass times height in each direction, and then their accidental torques."""
    per_storey = system.masses * (system.levels[1:] - system.levels[0])
    cases = [system.patterns[direction] @ per_storey for direction in system.layout.directions]
    for direction, twist in system.accidental_torques.items():
        cases.append(twist @ (TRIAL_ECCENTRICITY * system.widths[direction] * per_storey))
    return np.column_stack(cases)


def _force_rows(layout: ResponseLayout) -> Mask:
    """Return per row of the operator whether it is a force, and not a displacement."""
    is_force = np.zeros(max(rows.stop for rows in layout.rows.values()), bool)
    for name, rows in layout.rows.items():
        is_force[rows] = name in layout.end_forces or name.startswith(("reaction", "group", "span", "cut", "slab"))
    return is_force


def _drift_ratio(system: System, first: Matrix, second: Matrix) -> float:
    """Return the largest ratio, either way, of a storey's drift under the two sets of trial displacements."""
    ratio = 1.0
    for case, direction in enumerate(system.layout.directions):
        both = np.column_stack([first[:, case], second[:, case]])
        drifts = np.abs(system.operator.storey(f"drift_{direction}", both))
        is_notable = drifts.max(axis=1) > 0.1 * drifts.max()  # a basement's drift is nothing, whatever its ratio
        ratio = max(ratio, float((drifts[is_notable].max(axis=1) / drifts[is_notable].min(axis=1)).max(initial=1.0)))
    return ratio
