"""The floors as the criteria in plan need them: their masses, flexibilities, eccentricities and sides."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Mask, Matrix, Vector
from quakecalc.stages.building.diaphragms import diaphragm_column
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.elevation import DIAPHRAGM_INDEX
from quakecalc.stages.regularity.outlines import sides
from quakecalc.stages.tables.labels import storey_column
from quakecalc.structure.system.diaphragms import diaphragm_unit_loads
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column

# A floor's flexibilities at its mass centre. The first letter is the motion, and the second the load; θ is about z.
FLEXIBILITY_UNITS = {"xx": "m/kN", "yy": "m/kN", "θx": "rad/kN", "θy": "rad/kN", "θθ": "rad/kNm"}


@dataclass(frozen=True, eq=False)
class PlanFloors:
    """The storeys' floors, or each diaphragm where a level has several. Arrays and operands run over them."""

    first_column: Column  # of a table: the floors' numbers or names
    names: Sequence[str]  # the storeys' numbers, or the diaphragms' names
    index: str  # ends their symbols' subscripts: "{j}", or DIAPHRAGM_INDEX
    storeys: Sequence[int]  # the storey under each floor, from 0
    judged: Mask  # the floor is above the basement
    masses: Expr  # t
    polar_inertia: Expr  # t·m²
    flexibility: Mapping[str, Expr]  # by the keys of FLEXIBILITY_UNITS
    eccentricity: Mapping[str, Expr]  # e0 by direction, from the mass centre to the centre of stiffness, m
    outlines: Sequence[shapely.Geometry]
    sides: Matrix  # [floor, 2], m
    step_prefix: str  # starts the ids of their steps
    table_prefix: str  # starts the ids of their tables

    @property
    def stiffness_centre_offsets(self) -> Matrix:
        """[floor, xy]: from each mass centre to the centre of stiffness, in m."""
        return np.column_stack([self.eccentricity["x"].value, self.eccentricity["y"].value])

    def governing(self, values: Expr) -> int:
        """Return the index of the judged floor that has the largest value."""
        return int(np.where(self.judged, values.value, -np.inf).argmax())


def storey_floors(model: StructuralModel, has_own_plan: Sequence[bool]) -> PlanFloors:
    """Return one floor for each storey of a spatial model.

    A floor's sides are those of its real outline, unless it has no area or the storey gives its own `plan`.
    """
    assert model.floor_flexibilities and model.floor_sizes is not None
    floor_sides = []
    for plan, is_own_plan, outline in zip(model.floor_sizes, has_own_plan, model.floor_outlines, strict=True):
        if is_own_plan or outline.is_empty:
            floor_sides.append(plan)
        else:
            floor_sides.append(sides(outline))

    return PlanFloors(
        first_column=storey_column(model.storey_count),
        names=[str(j + 1) for j in range(model.storey_count)],
        index="{j}",
        storeys=range(model.storey_count),
        judged=np.arange(model.storey_count) >= model.basement_count,
        masses=model.storey_masses,
        polar_inertia=var("I_p,{j}", model.polar_inertia, "floors", "j"),
        flexibility={key: model.floor_flexibilities[key] for key in FLEXIBILITY_UNITS},
        eccentricity={"x": model.floor_flexibilities["e0x"], "y": model.floor_flexibilities["e0y"]},
        outlines=model.floor_outlines,
        sides=np.array(floor_sides),
        step_prefix="regularity",
        table_prefix="",
    )


def write_diaphragm_floors(sheet: Sheet, model: StructuralModel) -> PlanFloors:
    """Write each diaphragm's flexibilities and eccentricities, and return the diaphragms as floors of their own."""
    diaphragms = model.diaphragms
    table_id = "diaphragm-flexibility"
    masses = var(f"m_{DIAPHRAGM_INDEX}", [diaphragm.mass for diaphragm in diaphragms], table_id, "j")
    polar_inertia = var(f"I_p,{DIAPHRAGM_INDEX}", [diaphragm.polar_inertia for diaphragm in diaphragms], table_id, "j")
    columns = [diaphragm_column(model), column(masses, "t"), column(polar_inertia, "t·m²")]
    flexibility = {}
    for key, values in _diaphragm_flexibilities(model).items():
        flexibility[key] = var(f"f_{key},{DIAPHRAGM_INDEX}", values, table_id, "j")
        columns.append(column(flexibility[key], FLEXIBILITY_UNITS[key]))
    sheet.table(table_id, say("Flexibilities of the diaphragms at their centres of mass"), *columns, uses=["stiffness"])

    formulas = {
        "x": -(flexibility["θy"] / flexibility["θθ"]),
        "y": flexibility["θx"] / flexibility["θθ"],
    }
    eccentricity = {}
    for direction, formula in formulas.items():
        text = say(
            "Distance in {direction} between the centre of mass and the centre of stiffness of diaphragm D{j}.",
            direction=direction,
        )
        step_id = f"regularity.diaphragm.e0{direction}"
        symbol = f"e_0{direction},{DIAPHRAGM_INDEX}"
        largest = np.abs(formula.value).argmax()
        eccentricity[direction] = sheet.step(step_id, text, symbol, formula, "m", "4.2.3.2(6)", shown=[largest])

    floor_sides = [
        diaphragm.size if diaphragm.outline.is_empty else sides(diaphragm.outline) for diaphragm in diaphragms
    ]
    return PlanFloors(
        first_column=diaphragm_column(model),
        names=[diaphragm.name for diaphragm in diaphragms],
        index=DIAPHRAGM_INDEX,
        storeys=[diaphragm.storey for diaphragm in diaphragms],
        judged=np.array([diaphragm.storey >= model.basement_count for diaphragm in diaphragms]),
        masses=masses,
        polar_inertia=polar_inertia,
        flexibility=flexibility,
        eccentricity=eccentricity,
        outlines=[diaphragm.outline for diaphragm in diaphragms],
        sides=np.array(floor_sides),
        step_prefix="regularity.diaphragm",
        table_prefix="diaphragm-",
    )


def _diaphragm_flexibilities(model: StructuralModel) -> dict[str, Vector]:
    """Return each diaphragm's motion under a unit load on it alone, by the keys of FLEXIBILITY_UNITS."""
    loads_by_name = diaphragm_unit_loads(model.system.dofs, len(model.diaphragms))
    loads = {"x": loads_by_name["x"], "y": loads_by_name["y"], "θ": loads_by_name["torque"]}  # each [diaphragm, DOF]
    displacements = {name: model.system.deflection(forces.T) for name, forces in loads.items()}

    flexibility = {}
    for key in FLEXIBILITY_UNITS:
        motion = key[0]
        load = key[1]
        # By virtual work, a unit load times the displacements is the motion in the direction of that load.
        flexibility[key] = np.einsum("ij,ji->i", loads[motion], displacements[load])

    for coupling_key, sway_key in (("θx", "xx"), ("θy", "yy")):
        coupling = flexibility[coupling_key]
        round_off = 1e-8 * np.sqrt(flexibility[sway_key] * flexibility["θθ"])
        coupling[np.abs(coupling) < round_off] = 0.0  # where symmetry gives zero
    return flexibility
