"""The floors of a spatial model in plan: each one's mass centre (m), size (m) and polar inertia (t·m²).

The values come from `structure.loads.masses`. This module shows how they follow from the floors' outlines.
"""

from collections.abc import Sequence

import numpy as np

from quakecalc.project.schema.building import Storey
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.model.building import AnalysisModel
from quakecalc.stages.model.loads.area_working import AreaProperties, work_area
from quakecalc.stages.model.loads.diaphragm_working import work_diaphragms
from quakecalc.stages.model.loads.load_tables import printed_rows
from quakecalc.stages.model.loads.slab_working import with_stated_masses
from quakecalc.stages.tables.labels import storey_column
from quakecalc.structure.loads.masses import outline_for_mass, slab_inertia
from quakecalc.working.blocks import Column, input_ref
from quakecalc.working.expr import Expr, stack, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column


def write_floor_properties(
    sheet: Sheet, model: StructuralModel, storeys: Sequence[Storey], analysis: AnalysisModel
) -> None:
    """Write the working of the diaphragms and of the floors without slabs, and the table of all floors."""
    masses = analysis.masses
    floors = masses.floors
    if masses.slabs:
        on_slabs = with_stated_masses(masses.slabs, masses.on_floors.value)
        work_diaphragms(sheet, analysis.membership, floors, floors.lumped_at, masses.slabs, on_slabs)
        _write_mass_off_diaphragms(sheet, model)
    Lx = var("L_x,{j}", floors.plan[:, 0], "floors", "j")
    Ly = var("L_y,{j}", floors.plan[:, 1], "floors", "j")
    has_inertia_step = _write_polar_inertias(sheet, model, storeys, analysis, Lx, Ly)
    if floors.lumped.any():
        text = say(
            "The centres of mass and the polar moments of inertia in the next table include the masses of members "
            "and nodes."
        )
        sheet.paragraph(text)
    if floors.standing.mass.any():
        sheet.paragraph(say("The local loads and the infills count with their masses where they stand."))

    inertia_step_id = "mass.polar" if has_inertia_step and not masses.slabs else ""
    columns = [
        storey_column(len(storeys)),
        Column(notation("$x_m$"), floors.storeys.centre[:, 0], "m"),
        Column(notation("$y_m$"), floors.storeys.centre[:, 1], "m"),
        column(Lx, "m"),
        column(Ly, "m"),
        Column(notation("$I_p$"), floors.storeys.polar_inertia, "t·m²", inertia_step_id),
    ]
    if len(analysis.membership.diaphragms) > len(storeys):  # some floor is in several parts
        for direction, widths in model.system.widths.items():
            columns.append(Column(say("Mass-weighted width normal to {direction}", direction=direction), widths, "m"))
    caption = say("Storeys in plan: centre of mass, overall dimensions and polar moment of inertia")
    sheet.table("floors", caption, *columns, uses=[input_ref("storeys"), "nodes"])


def _write_mass_off_diaphragms(sheet: Sheet, model: StructuralModel) -> None:
    """Write how the storeys' masses divide, if they are more than their diaphragms' masses."""
    storeys = [diaphragm.storey for diaphragm in model.diaphragms]
    on_diaphragms = np.bincount(storeys, [diaphragm.mass for diaphragm in model.diaphragms], model.storey_count)
    elsewhere = model.storey_masses.value - on_diaphragms
    is_round_off = np.abs(elsewhere) <= 1e-9 * on_diaphragms.max()
    if is_round_off.all():
        return
    sheet.table(
        "storey-mass-parts",
        say("Storey masses: the part on the diaphragms, and the part at nodes between or beside the floors"),
        storey_column(model.storey_count),
        Column(say("On diaphragms, $Σ m_D$"), on_diaphragms, "t"),
        Column(say("At other nodes"), np.where(is_round_off, 0.0, elsewhere), "t"),
        column(model.storey_masses, "t"),
        uses=["diaphragms", "storeys"],
        rows=printed_rows(model.storey_count),
    )


def _write_polar_inertias(
    sheet: Sheet, model: StructuralModel, storeys: Sequence[Storey], analysis: AnalysisModel, Lx: Expr, Ly: Expr
) -> bool:
    """Write the polar inertias of the rigid floors that have no slabs and give none. Return whether there are any.

    A floor is a rectangle Lx by Ly, unless its bays give it another outline. One floor of each outline is printed.
    """
    floor_masses = analysis.masses.on_floors
    formulas = []
    areas: dict[str, AreaProperties] = {}  # by outline
    printed_floors: dict[str, int] = {}  # by outline; "" stands for every rectangle
    for floor, storey in enumerate(storeys):
        outline = model.floor_outlines_wkb[floor]
        has_slabs = analysis.membership.has_slab[floor]
        derives_inertia = storey.polar_inertia is None and analysis.masses.floors.rigid[floor] and not has_slabs
        derives_centre = not storey.centre and not has_slabs
        formula = slab_inertia(floor_masses, Lx, Ly).at(j=floor)
        if (derives_inertia or derives_centre) and _outline_matters(model, analysis, storey, floor):
            if outline not in areas:
                areas[outline] = _work_floor_area(sheet, model, floor)
            if not storey.plan:
                formula = floor_masses.at(j=floor) * areas[outline].gyration
        formulas.append(formula)
        if derives_inertia:
            printed_floors.setdefault(outline if outline in areas else "", floor)
    if printed_floors:
        text = say("Polar moment of inertia of floor {j}, for a uniformly distributed mass.")
        sheet.step("mass.polar", text, "I_p,{j}", stack(formulas, "j"), "t·m²", shown=printed_floors.values())
    return bool(printed_floors)


def _outline_matters(model: StructuralModel, analysis: AnalysisModel, storey: Storey, floor: int) -> bool:
    """Return whether the mass of a floor, counted from 0, is spread over its bays and not over a rectangle."""
    frame = analysis.frame
    on_floor = (frame.level_of == floor + 1) & ~frame.follows_cut
    return bool(outline_for_mass(storey, model.floor_outlines[floor], frame.xyz[on_floor, :2]))


def _work_floor_area(sheet: Sheet, model: StructuralModel, floor: int) -> AreaProperties:
    number = floor + 1
    sheet.heading(say("Plan geometry of floor {floor} and identical floors", floor=number), minor=True)
    return work_area(sheet, f"floor.{number}", say("floor {floor}", floor=number), model.floor_outlines[floor], "nodes")
