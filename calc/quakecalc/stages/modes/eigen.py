"""Stage `eigen`: solve the free vibration of the model, and write the modes in the report.

The results are the periods in s, the circular frequencies in rad/s, the mass-normalised shapes (translations in 1/√t),
the participation factors in √t, and the effective masses in t and as fractions of the mass that is free to move.
"""

import math
from typing import Any

from quakecalc.dynamics.history import floor_quantities
from quakecalc.dynamics.modes import solve_modes
from quakecalc.stages.building.superstructure import storey_count
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model import SecondMesh, StructuralModel
from quakecalc.stages.modes.convergence import compare_meshes
from quakecalc.stages.modes.fundamental import find_fundamental, floor_heights, sway_shape, work_fundamental
from quakecalc.stages.modes.modal_properties import ModalProperties
from quakecalc.stages.modes.naming import mode_names
from quakecalc.stages.modes.participation import mass_ratios, participation_table, work_participation
from quakecalc.stages.modes.period_working import work_periods
from quakecalc.stages.modes.self_checks import self_checks
from quakecalc.stages.modes.shape_figures import shape_figures
from quakecalc.stages.modes.shape_working import work_shapes
from quakecalc.stages.tables.labels import FEW
from quakecalc.working.blocks import Chapter
from quakecalc.working.sheet import Sheet


def run(model: StructuralModel, second: SecondMesh | None) -> Output[ModalProperties]:
    """Find the model's modes and write their working. `second` has the periods of a second mesh, if there is one."""
    directions = model.directions
    modes = solve_modes(model.system, [sway_shape(model, direction) for direction in directions])
    names = mode_names(model, modes.shapes)
    ratios = mass_ratios(model, modes.shapes)
    fundamental = {direction: find_fundamental(model, modes, direction) for direction in directions}

    sheet = Sheet("modes")
    count = len(modes.omega)
    shown = range(count if count <= FEW else 1)
    omega, period = work_periods(sheet, model, modes, names, shown)
    mesh_results = compare_meshes(sheet, model, period, second)
    fundamental_modes = {direction: choice.mode for direction, choice in fundamental.items()}
    floor_shapes = work_shapes(sheet, model, modes, shown, fundamental_modes)
    sheet.draw(shape_figures, model, modes, names)

    sheet.add(Chapter("participation"))
    participation = {}
    effective_mass = {}
    for direction in directions:
        worked = list(range(count)) if count <= FEW else [fundamental[direction].mode]
        with sheet.direction(direction):
            factors, masses = work_participation(sheet, model, modes, direction, floor_shapes[direction], worked)
        participation[direction] = factors
        effective_mass[direction] = masses
    eigen = ModalProperties(
        shapes=modes.shapes,
        omega=omega,
        period=period,
        floor_shapes=floor_shapes,
        floor_heights=floor_heights(model),
        participation=participation,
        effective_mass=effective_mass,
        mass_ratio=ratios,
        fundamental=fundamental_modes,
        storeys=storey_count(model),
        complete=math.isinf(modes.next_omega),
        names=names,
    )
    participation_table(sheet, model, eigen)
    work_fundamental(sheet, model, fundamental, period, floor_shapes, ratios)
    self_checks(sheet, model, modes, participation)

    operator = model.system.operator
    results: dict[str, Any] = {
        "period": period.value,
        "omega": modes.omega,
        "shape": {name: operator.storey(name, modes.shapes).T for name in floor_quantities(model.system)},
        "participation": {d: participation[d].value for d in directions},
        "effective_mass": {d: effective_mass[d].value for d in directions},
        "mass_ratio": ratios,
        "fundamental": {d: fundamental[d].mode + 1 for d in directions},
        "sway_share": {d: fundamental[d].shares for d in directions},
    }
    return Output(eigen, {"modes": results} | mesh_results, sheet.blocks)
