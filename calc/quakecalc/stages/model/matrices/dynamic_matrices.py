"""Write the mass matrix M in the report, and check that the stiffness matrix K is symmetric.

M is diagonal, in t and t·m². K is in kN, m and rad, and its asymmetry is a fraction of its largest term.
"""

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.structure.system.reduced_system import System
from quakecalc.working.blocks import LARGEST_MATRIX, Array, Column
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

MOST_DOFS_IN_SQUARE = 8  # a larger mass matrix is printed as one column
SYMMETRY_TOLERANCE = 1e-8  # of the largest term of K


def dynamic_labels(system: System) -> list[str]:
    """Return the names of the DOFs that carry mass."""
    return [system.dofs.labels[dof] for dof in system.dynamic_dofs]


def dynamic_stiffness(system: System) -> Matrix:
    """Return K condensed onto the DOFs that carry mass; or the whole sparse K, where nothing is condensed."""
    if system.is_sparse:
        return system.stiffness
    condensed, _ = system.condensed()
    return condensed


def _asymmetry(stiffness: Matrix) -> float:
    """Return the largest difference between K and its transpose, as a share of its largest term."""
    return float(abs(stiffness - stiffness.T).max() / abs(stiffness).max())


def check_symmetry(sheet: Sheet, system: System, stiffness: Matrix) -> None:
    """Record the self-check that `stiffness`, as `dynamic_stiffness` gives it, is symmetric."""
    if system.is_sparse:
        text = say("The stiffness matrix is symmetric")
    else:
        text = say("The condensed stiffness matrix is symmetric")
    sheet.self_check("symmetry", text, _asymmetry(stiffness), SYMMETRY_TOLERANCE)


def write_dynamic_matrices(sheet: Sheet, system: System, stiffness: Matrix) -> None:
    """Write the mass matrix and the symmetry check of K. `stiffness` is the result of `dynamic_stiffness`."""
    if system.is_sparse:
        _write_mass_sums(sheet, system)
        return
    if stiffness.size <= LARGEST_MATRIX:
        text = say(
            "The condensed stiffness matrix is attached as {stiffness}, and the diagonal mass matrix as {mass}.",
            stiffness="stiffness.csv",
            mass="mass.csv",
        )
        with sheet.digest():
            sheet.paragraph(text)
    text = say(
        "Symmetry check: the largest difference between the stiffness matrix and its transpose is {difference} of "
        "its largest term.",
        difference=_asymmetry(stiffness),
    )
    with sheet.aside():
        sheet.paragraph(text)
        sheet.heading(say("Mass matrix"))
        sheet.add(_mass_matrix(system))


def _mass_matrix(system: System) -> Array:
    masses = system.dofs.mass[system.dynamic_dofs]
    labels = dynamic_labels(system)
    units = "t"
    uses: tuple[str, ...] = ("storeys",)
    if system.layout.spatial:
        units = "t, t·m²"
        uses = ("storeys", "floors")
    if len(masses) <= MOST_DOFS_IN_SQUARE:
        text = say("The masses are lumped, so the mass matrix is diagonal.")
        return Array("mass", text, "M", np.diag(masses), rows=labels, columns=labels, units=units, uses=uses)
    text = say("The masses are lumped, so the mass matrix is diagonal. These are its diagonal terms.")
    return Array("mass", text, "diag(M)", masses[:, None], rows=labels, columns=[""], units=units, uses=uses)


def _write_mass_sums(sheet: Sheet, system: System) -> None:
    """Write the mass that can move in each direction, in place of a matrix too large to print."""
    directions = list(system.layout.directions)
    free_masses = np.array([system.free_mass(direction) for direction in directions])
    sheet.table(
        "mass",
        say("The diagonal mass matrix, summed over each direction"),
        Column(say("Direction"), directions),
        Column(say("Mass free to move"), free_masses, "t"),
        uses=["storeys"],
    )
