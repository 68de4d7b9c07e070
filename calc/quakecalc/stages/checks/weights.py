"""Ptot of eq. 4.28: the gravity load G + Σ ψ2 Q that each storey carries, in kN."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Mask, Matrix, Vector
from quakecalc.project.schema.gravity_loads import Loads
from quakecalc.project.schema.national import National
from quakecalc.stages.building.diaphragms import differ_from_storeys
from quakecalc.stages.gravity import GravityEffects
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.tables.labels import storey_ranges
from quakecalc.stages.tables.national_parameters import national_parameter
from quakecalc.working.blocks import Assumption, input_ref
from quakecalc.working.expr import Expr, num, stack, total_above, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

# A mass that weighs over this many times its storey's loads is not the one that they describe. Both are estimates, so
# the gravity stage allows the same 10 % before it warns.
MASS_OVER_LOADS = 1.10


@dataclass(frozen=True, eq=False)
class CarriedWeights:
    """The weights of the storeys, or of the diaphragms, in kN."""

    total: Expr  # Ptot: all that each one's columns and walls carry
    of_loads: Expr | None  # the same from the gravity loads alone, on which the geometric stiffness rests
    own: Vector  # the weight of each floor by itself
    from_loads: Mask  # per storey: its weight is that of its loads, and not that of its mass
    shares: Matrix | None = None  # [diaphragm, the diaphragm that carries it or GROUND], of its weight


def write_storey_weights(
    sheet: Sheet,
    model: StructuralModel,
    loads: Sequence[Loads | None],
    national: National,
    static: GravityEffects | None,
) -> CarriedWeights:
    """Write and return Ptot of each storey: from the load take-down if there is one, or else from the masses.

    `loads` are the area loads of each storey from which its mass was found, if it was.
    """
    left_out = _write_load_left_out_of_mass(sheet, loads, national)
    own = model.storey_masses * model.g
    if left_out:
        own = own + left_out

    from_loads = np.zeros(model.storey_count, bool)
    if static:
        sheet.add(Assumption(say("The weights in the second-order check are those of the load take-down.")))
        from_loads = own.value <= MASS_OVER_LOADS * static.weights.value
        own = static.weights if from_loads.all() else _write_mixed_weights(sheet, own, static.weights, from_loads)
        formula = total_above(own)
    elif left_out:
        formula = total_above(model.storey_masses) * model.g + total_above(left_out)
    else:
        sheet.add(Assumption(say("The weights in the second-order check are the storey masses times $g$.")))
        formula = total_above(model.storey_masses) * model.g
    text = say("Total gravity load at and above storey {j}, in the seismic design situation.")
    # Where the diaphragms are checked, the printed Ptot is theirs.
    shown = [] if differ_from_storeys(model) else model.storeys_to_work(0)
    total = sheet.step("checks.weight", text, "P_tot,{j}", formula, "kN", "4.4.2.2(2)", shown=shown)

    of_loads = None
    if static:
        of_loads = total if from_loads.all() else total_above(static.weights)
    return CarriedWeights(total=total, of_loads=of_loads, own=own.value, from_loads=from_loads)


def _write_mixed_weights(sheet: Sheet, of_masses: Expr, of_loads: Expr, from_loads: Mask) -> Expr:
    """Return each floor's weight: that of its loads, unless its mass weighs clearly more."""
    floors = []
    for j, uses_loads in enumerate(from_loads):
        source = of_loads if uses_loads else of_masses
        floors.append(source.at(j=j))
    from_masses = np.flatnonzero(~from_loads)
    text = say(
        "Gravity load of floor {j}. In storeys {storeys} the masses weigh over 10 % more than the loads, so the "
        "weight of the masses is used there.",
        storeys=storey_ranges((from_masses + 1).tolist()),
    )
    return sheet.step("checks.floor_weight", text, "W_θ,{j}", stack(floors, "j"), "kN", "3.2.4", shown=from_masses[:1])


def _write_load_left_out_of_mass(sheet: Sheet, loads: Sequence[Loads | None], national: National) -> Expr | None:
    """Return (1 − φ) ψ2 Q of each floor, or None if it is all 0: the mass has only φ ψ2 Q of the gravity load."""
    floors = []
    for j, floor in enumerate(loads):
        if not (floor and floor.imposed and floor.category):
            floors.append(num(0))
            continue
        occupancy = floor.occupancy if floor.category in "ABC" else "other"
        phi = national_parameter(sheet, national, f"phi.{occupancy}", "φ")
        psi2 = national_parameter(sheet, national, f"psi2.{floor.category}", "ψ_2")
        imposed = var("q_k", floor.imposed, input_ref("storeys", j, "loads", "imposed"))
        area = var("A", floor.area, input_ref("storeys", j, "loads", "area"))
        floors.append((1 - phi) * psi2 * imposed * area)
    formula = stack(floors, "j")
    if not formula.value.any():
        return None
    text = say("Quasi-permanent imposed load on floor {j} that is not included in the seismic mass.")
    return sheet.step("checks.imposed", text, "ΔP_{j}", formula, "kN", "3.2.4", shown=[formula.value.argmax()])
