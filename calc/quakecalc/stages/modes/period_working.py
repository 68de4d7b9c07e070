"""The working of the modes' circular frequencies (rad/s), periods (s) and frequencies (Hz)."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.modes import Modes
from quakecalc.stages.building.superstructure import floor_levels
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes.modal_properties import LISTED
from quakecalc.stages.tables.labels import mode_column
from quakecalc.working.blocks import Array, Column, Highlight, Notice
from quakecalc.working.expr import PI, Expr, series, sqrt, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, column, relative

_KEY_PERIODS = 3  # given on the first page


def work_periods(
    sheet: Sheet, model: StructuralModel, modes: Modes, names: Sequence[Message], shown: range
) -> tuple[Expr, Expr]:
    """Write the section on the periods, worked for the `shown` modes. Return ω and T, which run over the modes."""
    count = len(modes.omega)
    _introduce(sheet, model, modes)
    if model.flexibility is not None and count == model.storey_count:
        formula = 1 / sqrt(_work_roots_of_flexibility(sheet, model, model.flexibility, modes))
    else:
        formula = sqrt(_work_roots_of_stiffness(sheet, modes))
    omega = sheet.step("modes.omega", say("Circular frequency of mode {n}."), "ω_{n}", formula, "rad/s", shown=shown)
    period = sheet.step("modes.period", say("Period of mode {n}."), "T_{n}", 2 * PI / omega, "s", shown=shown)
    with sheet.aside():
        frequency = sheet.step("modes.frequency", say("Frequency of mode {n}."), "f_{n}", 1 / period, "Hz", shown=shown)

    columns = [mode_column(count), column(omega, "rad/s"), column(period, "s"), column(frequency, "Hz")]
    if model.system.layout.spatial or any(name != names[0] for name in names):
        columns.append(Column(say("Motion"), names))
    sheet.table("periods", say("Periods and frequencies"), *columns, rows=range(min(count, LISTED)))
    for mode in range(min(count, _KEY_PERIODS)):
        text = say("Period of mode {n}", n=mode + 1)
        sheet.add(Highlight(f"period.{mode + 1}", text, period.value[mode], "s", f"modes.period#{mode}"))
    _warn_of_units(sheet, period.value[0], float(floor_levels(model)[-1]))
    return omega, period


def _introduce(sheet: Sheet, model: StructuralModel, modes: Modes) -> None:
    sheet.heading(say("Periods"))
    text = say(
        "The mode shapes $φ$ and the circular frequencies $ω$ of free vibration satisfy $K φ = ω^2 M φ$. Number of "
        "modes of the model: {count}.",
        count=len(model.system.dynamic_dofs),
    )
    sheet.paragraph(text)
    if math.isfinite(modes.next_omega):
        text = say(
            "The lowest {count} modes are calculated, by shift-invert Lanczos iteration. The mass of the remaining "
            "modes is included by a missing-mass correction.",
            count=len(modes.omega),
        )
        sheet.paragraph(text)


def _mode_numbers(modes: Modes) -> list[str]:
    return [str(mode + 1) for mode in range(len(modes.omega))]


def _work_roots_of_stiffness(sheet: Sheet, modes: Modes) -> Expr:
    """Write and return the eigenvalues λ = ω²."""
    roots = modes.omega**2
    text = say("The roots $λ = ω^2$ of $det(K − λ M) = 0$, from a symmetric eigenvalue solver.")
    with sheet.aside():
        sheet.add(
            Array("eigenvalues", text, "λ", roots[None], [""], _mode_numbers(modes), "1/s²", ("stiffness", "mass"))
        )
    return var("λ_{n}", roots, "eigenvalues", "n")


def _work_roots_of_flexibility(sheet: Sheet, model: StructuralModel, flexibility: Matrix, modes: Modes) -> Expr:
    """Write and return the eigenvalues λ = 1/ω², as a hand calculation finds them from a given flexibility."""
    labels = list(model.system.dofs.labels)
    dynamic_matrix = flexibility * model.storey_masses.value
    text = say("With the flexibility matrix, the eigenvalue problem is $D φ = λ φ$, where $λ = 1/ω^2$.")
    sheet.add(Array("dynamic", text, "D = a M", dynamic_matrix, labels, labels, "s²", ("flexibility", "mass")))
    roots = modes.omega**-2
    if model.storey_count in (2, 3):
        _work_characteristic_equation(sheet, dynamic_matrix, roots)
    text = say("The roots of $det(D − λ I) = 0$.")
    sheet.add(Array("eigenvalues", text, "λ", roots[None], [""], _mode_numbers(modes), "s²", ("dynamic",)))
    return var("λ_{n}", roots, "eigenvalues", "n")


def _work_characteristic_equation(sheet: Sheet, matrix: Matrix, roots: Vector) -> None:
    """Write the characteristic equation of a 2 × 2 or 3 × 3 matrix D, and check the roots against it."""
    size = len(matrix)

    def D(row: int, column: int) -> Expr:
        return var(f"D_{row + 1}{column + 1}", matrix[row, column], "dynamic")

    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Expr:
        top, bottom = rows
        left, right = columns
        return D(top, left) * D(bottom, right) - D(top, right) * D(bottom, left)

    text = say("First coefficient of the characteristic polynomial: the trace.")
    c1 = sheet.step("modes.c1", text, "c_1", series(D(i, i) for i in range(size)), "s²").value
    text = say("Second coefficient: the sum of the principal minors.")
    principal_minors = [minor(pair, pair) for pair in combinations(range(size), 2)]
    c2 = sheet.step("modes.c2", text, "c_2", series(principal_minors), "s⁴").value
    if size == 2:
        coefficients = [c1, c2]
        equation = notation("$λ^2$ − {a} $λ$ + {b} = 0", a=c1, b=c2)
    else:
        lower = (1, 2)
        determinant = D(0, 0) * minor(lower, (1, 2)) - D(0, 1) * minor(lower, (0, 2)) + D(0, 2) * minor(lower, (0, 1))
        c3 = sheet.step("modes.c3", say("Third coefficient: the determinant."), "c_3", determinant, "s⁶").value
        coefficients = [c1, c2, c3]
        equation = notation("$λ^3$ − {a} $λ^2$ + {b} $λ$ − {c} = 0", a=c1, b=c2, c=c3)
    sheet.paragraph(say("The characteristic equation is {equation}.", equation=equation))

    from_roots = np.abs(np.poly(roots)[1:])
    # Where the roots lie far apart the determinant's terms cancel, and they set the scale of round-off.
    scale = np.maximum(from_roots, 1e-9 * from_roots[0] ** np.arange(1, size + 1))
    error = relative((np.array(coefficients) - from_roots) / scale, 1.0)
    sheet.self_check("polynomial", say("The roots reproduce the characteristic polynomial"), error, 1e-5)


def _warn_of_units(sheet: Sheet, period: float, height: float) -> None:
    """Warn if the longest period is far from that of a concrete frame by EN 1998-1 eq. 4.6."""
    usual = 0.075 * height**0.75
    if usual / 8 <= period <= 5 * usual:
        return
    text = say(
        "The first period, {period} s, is far from the {usual} s usual for a height of {height} m. Check the units: "
        "numbers without a unit are in kN, m and t, so E is in kN/m² and a mass in tonnes.",
        period=float(period),
        usual=usual,
        height=height,
    )
    sheet.add(Notice(text, ("drift", "theta", "gap")))
