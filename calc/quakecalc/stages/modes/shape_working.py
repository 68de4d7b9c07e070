"""The working of the mode shapes: their scaling to a generalised mass of 1, and their values at the floors."""

from collections.abc import Mapping

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.dynamics.modes import Modes, largest_of
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.tables.labels import FEW, in_direction, mode_column, storey_column
from quakecalc.working.blocks import Array, Column
from quakecalc.working.expr import Expr, sqrt, total, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column

_FIRST_MODES = 6  # printed in this section's tables
_MAIN_MODES = 3  # printed in a short report


def work_shapes(
    sheet: Sheet, model: StructuralModel, modes: Modes, shown: range, fundamental: Mapping[str, int]
) -> dict[str, Expr]:
    """Write the section on the shapes, worked for the `shown` modes. `fundamental` is each direction's mode of T1.

    Returns:
        By direction, the shapes at the floors' mass centres, over modes and storeys, in 1/√t.
    """
    system = model.system
    sheet.heading(say("Mode shapes"))
    if system.is_sparse:  # too many DOFs to print
        caption = say("Generalised masses of the mode shapes, normalised to 1")
        generalised = Column(notation("$M_g,n$"), system.dofs.mass @ modes.shapes**2)
        sheet.table("shapes", caption, mode_column(len(modes.omega)), generalised, uses=["eigenvalues"], quiet=True)
    else:
        with sheet.aside():
            _work_normalisation(sheet, model, modes, shown)

    floor_shapes = {}
    for direction in model.directions:
        values = system.operator.storey(f"u{direction}", modes.shapes).T
        source = "shapes"
        if len(system.dynamic_dofs) > FEW * 2:  # the modal matrix is too large to read them from
            source = f"shapes-{direction}"
            _floor_shape_tables(sheet, model, direction, source, values, fundamental[direction])
        floor_shapes[direction] = var(model.symbol_in_direction("φ_{j},{n}", direction), values, source, "nj")
    return floor_shapes


def _floor_shape_tables(
    sheet: Sheet, model: StructuralModel, direction: str, table_id: str, values: Matrix, fundamental: int
) -> None:
    """Write the shapes [mode, storey] of the first modes, and for a short report those that move the most mass.

    Both tables have the `fundamental` mode, since the worked steps take their numbers from its shape.
    """

    def shape_column(mode: int) -> Column:
        return Column(notation("$φ_j,{n}$", n=mode + 1), values[mode], "1/√t")

    participation = np.abs(model.storey_masses.value @ values.T)
    heaviest_first = np.argsort(-participation.round(9), kind="stable").tolist()
    by_priority = list(dict.fromkeys([fundamental, *heaviest_first]))
    main_modes = sorted(by_priority[:_MAIN_MODES])
    listed_modes = sorted({*range(min(len(values), _FIRST_MODES)), fundamental})

    storeys = storey_column(model.storey_count)
    caption = say("Mass-normalised shapes of the first modes at the mass centres")
    caption = in_direction(caption, direction, model.directions)
    with sheet.aside():
        sheet.table(table_id, caption, storeys, *map(shape_column, listed_modes), uses=["shapes"])

    caption = say("Mass-normalised shapes of the main modes at the mass centres")
    caption = in_direction(caption, direction, model.directions)
    with sheet.digest(), sheet.direction(direction):
        sheet.table(f"{table_id}-main", caption, storeys, *map(shape_column, main_modes), uses=[table_id])


def _work_normalisation(sheet: Sheet, model: StructuralModel, modes: Modes, shown: range) -> None:
    """Write the way from shapes scaled to 1, as a hand calculation has them, to the mass-normalised ones."""
    system = model.system
    count = len(modes.omega)
    shapes = modes.shapes[system.dynamic_dofs]
    labels = [system.dofs.labels[dof] for dof in system.dynamic_dofs]
    numbers = [str(mode + 1) for mode in range(count)]

    at_roof = system.operator.storey("ux", modes.shapes)[-1]
    roof_always_moves = (np.abs(at_roof) > 1e-3 * np.abs(shapes).max(axis=0)).all()
    if len(model.directions) == 1 and roof_always_moves:
        reference = at_roof
        text = say("Mode shapes, one per column, scaled to 1 at the roof.")
    else:
        reference = largest_of(shapes)
        text = say("Mode shapes, one per column, scaled so that the largest term is 1.")
    unit_shapes = shapes / reference
    sheet.add(Array("raw-shapes", text, "Ψ", unit_shapes, labels, numbers, "", ("eigenvalues",)))

    # In a spatial model the unit depends on the mode: a shape scaled by its twist has a generalised mass in t·m².
    mass_unit = "" if system.layout.spatial else "t"
    factor_unit = "" if system.layout.spatial else "1/√t"
    psi = var("ψ_{j},{n}", unit_shapes.T, "raw-shapes", "nj")
    masses = var("M_{j},{j}", system.dofs.mass[system.dynamic_dofs], "mass", "j")
    text = say("Generalised mass of mode {n}.")
    generalised = sheet.step("modes.generalised", text, "M_g,{n}", total(masses * psi**2, "j"), mass_unit, shown=shown)
    text = say("Factor that gives mode {n} a generalised mass of 1.")
    formula = 1 / sqrt(generalised)
    factor = sheet.step("modes.norm", text, "c_φ,{n}", formula, factor_unit, shown=shown, agrees=np.abs(reference))
    if count > FEW:
        sheet.table(
            "normalisation",
            say("Generalised masses and normalising factors"),
            mode_column(count),
            column(generalised, mass_unit),
            column(factor, factor_unit),
            rows=range(min(count, _FIRST_MODES)),
        )
    text = say(
        "The modal matrix: the mode shapes multiplied by the normalising factors. The largest term of each mode at the "
        "top floor is taken as positive."
    )
    sheet.add(Array("shapes", text, "Φ", shapes, labels, numbers, "1/√t", ("raw-shapes", "modes.norm")))
