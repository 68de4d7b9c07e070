"""The centres of stiffness of a spatial model, 4.2.3.2(6).

The centre of stiffness is the point where a horizontal force would not turn the floor. With the flexibilities f at the
mass centre, it lies at e0x = −f_θy / f_θθ and e0y = f_θx / f_θθ from that centre, in m.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.building import Storey
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.drawings.plans import plan_figures
from quakecalc.stages.tables.labels import storey_column
from quakecalc.structure.system.diaphragms import diaphragm_unit_loads
from quakecalc.structure.system.reduced_system import System
from quakecalc.working.blocks import Column, Figure
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column

# A flexibility's key names the motion, then the unit load that causes it: "θx" is the rotation under a force in x.
_FLEXIBILITY_UNITS = {"xx": "m/kN", "yy": "m/kN", "θx": "rad/kN", "θy": "rad/kN", "θθ": "rad/kNm"}
_ROUND_OFF = 1e-8  # of √(f_xx f_θθ), which is the most that f_θx can be


def work_centres_of_stiffness(sheet: Sheet, model: StructuralModel) -> dict[str, Expr]:
    """Write the working of each floor's centre of stiffness.

    Returns:
        Operands that run over the storeys: the flexibilities, keyed as in `_FLEXIBILITY_UNITS`, and "e0x" and "e0y".
    """
    sheet.heading(say("Centres of stiffness"))
    text = say(
        "EN 1998-1 gives no unique definition of the centre of stiffness for a multi-storey building. Here each floor "
        "in turn is loaded at its centre of mass by a unit force in x, a unit force in y and a unit torque. The centre "
        "of stiffness is the point where a horizontal force causes no rotation of that floor."
    )
    sheet.paragraph(text)
    f = {}
    for key, values in _floor_flexibilities(model.system).items():
        f[key] = var(f"f_{key},{{j}}", values, "floor-flexibility", "j")
    sheet.table(
        "floor-flexibility",
        say("Flexibilities of the floors at their mass centres"),
        storey_column(model.storey_count),
        *(column(f[key], unit) for key, unit in _FLEXIBILITY_UNITS.items()),
        uses=["stiffness"],
    )

    e0x = _write_eccentricity(sheet, "x", -(f["θy"] / f["θθ"]))
    e0y = _write_eccentricity(sheet, "y", f["θx"] / f["θθ"])
    centres = model.system.centres + np.column_stack([e0x.value, e0y.value])
    sheet.table(
        "stiffness-centres",
        say("Centres of stiffness"),
        storey_column(model.storey_count),
        column(e0x, "m"),
        column(e0y, "m"),
        Column(notation("$x_k$"), centres[:, 0], "m"),
        Column(notation("$y_k$"), centres[:, 1], "m"),
    )
    return f | {"e0x": e0x, "e0y": e0y}


def _write_eccentricity(sheet: Sheet, axis: str, formula: Expr) -> Expr:
    """Write the step for e0 along an axis. The floor where it is largest is printed."""
    text = say(
        "Structural eccentricity of floor {j} in {direction}, from the centre of mass to the centre of stiffness.",
        direction=axis,
    )
    largest = np.abs(formula.value).argmax()
    return sheet.step(f"plan.e0{axis}", text, f"e_0{axis},{{j}}", formula, "m", "4.2.3.2(6)", shown=[largest])


def _floor_flexibilities(system: System) -> dict[str, Vector]:
    """Return each floor's motions at its mass centre under unit loads on that floor alone, each [storey]."""
    loads = {"x": system.patterns["x"], "y": system.patterns["y"], "θ": system.patterns["torque"]}  # [DOF, storey]
    displacements = {name: system.deflection(forces) for name, forces in loads.items()}
    flexibilities = {}
    for key in _FLEXIBILITY_UNITS:
        motion = key[0]
        load = key[1]
        # By virtual work, the unit load of a motion also picks that motion out of the displacements.
        flexibilities[key] = np.einsum("ij,ij->j", loads[motion], displacements[load])
    _require_floors_to_turn(flexibilities)
    for axis in "xy":  # remove round-off where symmetry gives zero
        coupling = flexibilities[f"θ{axis}"]
        round_off = _ROUND_OFF * np.sqrt(flexibilities[axis + axis] * flexibilities["θθ"])
        coupling[np.abs(coupling) < round_off] = 0.0
    return flexibilities


def _require_floors_to_turn(flexibilities: Mapping[str, Vector]) -> None:
    fixed_floors = np.flatnonzero(flexibilities["θθ"] == 0)
    if len(fixed_floors):
        number = fixed_floors[0] + 1
        cause = f"floor {number} cannot turn in plan: supports hold all of it, so it has no centre of stiffness."
        hint = "Give those supports stiff springs in x and y, or start the model at that level."
        raise InputError(Fault(cause, hint, ("structure", "supports")))


def plans_with_centres(model: StructuralModel, storeys: Sequence[Storey]) -> list[Figure]:
    """Return the floor plans, with the centre of stiffness of each diaphragm marked."""
    return plan_figures(model, _diaphragm_centres(model), storeys)


def _diaphragm_centres(model: StructuralModel) -> Matrix:
    """Return the centres of stiffness for the plans, [diaphragm, x or y] in m.

    The floors' centres will not do, because a floor may have several diaphragms, as between two towers. By
    reciprocity f_θx = f_xθ, so the unit torques alone give all that is needed. A diaphragm that cannot turn gets its
    mass centre.
    """
    loads = diaphragm_unit_loads(model.system.dofs, len(model.diaphragms))  # each [diaphragm, DOF]
    under_torque = model.system.deflection(loads["torque"].T)
    sway_x = np.einsum("ij,ji->i", loads["x"], under_torque)
    sway_y = np.einsum("ij,ji->i", loads["y"], under_torque)
    rotation = np.einsum("ij,ji->i", loads["torque"], under_torque)
    eccentricities = np.divide([-sway_y, sway_x], rotation, out=np.zeros((2, len(rotation))), where=rotation > 0)
    mass_centres = np.array([diaphragm.centre for diaphragm in model.diaphragms])
    return mass_centres + eccentricities.T
