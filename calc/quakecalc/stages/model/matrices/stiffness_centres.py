"""A spatial model in plan: each floor's mass centre, polar inertia and centre of stiffness."""

from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.building import Storey
from quakecalc.stages.drawings.plans import plan_figures
from quakecalc.stages.model.building import Built
from quakecalc.stages.model.loads.area_working import Area, work_area
from quakecalc.stages.model.loads.slab_working import with_stated_masses, work_diaphragms
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.stages.shared.labels import storey_column
from quakecalc.structure.loads.masses import shape_counts, slab_inertia
from quakecalc.structure.system.diaphragm_rows import unit_loads
from quakecalc.working.blocks import Column, Figure, input_ref
from quakecalc.working.expr import Expr, stack, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column


def floor_properties(sheet: Sheet, model: Model, storeys: Sequence[Storey], built: Built) -> None:
    frame, held, slabs, slab_masses = built.parts.frame, built.parts.held, built.floors, built.floor_masses
    if built.slabs:
        on_slabs = with_stated_masses(built.slabs, slab_masses.value)
        work_diaphragms(sheet, held, slabs, built.parts.mesh.frame.xyz[:, :2], built.slabs, on_slabs)
    Lx, Ly = (var(f"L_{axis},{{j}}", slabs.plan[:, k], "floors", "j") for k, axis in enumerate("xy"))
    forms, shown, worked = [], dict[str, int](), dict[str, Area]()
    for j, storey in enumerate(storeys):
        shape, form = model.floor_shapes[j], slab_inertia(slab_masses, Lx, Ly).at(j=j)
        derived = storey.polar_inertia is None and slabs.rigid[j] and not held.slabbed[j]
        if (derived or not (storey.centre or held.slabbed[j])) and shape_counts(
            storey, model.outlines[j], frame.xyz[(frame.level_of == j + 1) & ~frame.followers, :2]
        ):
            if shape not in worked:
                sheet.heading(
                    say("Floor {floor} and floors like it, from the bays that exist", floor=j + 1), minor=True
                )
                worked[shape] = work_area(
                    sheet, f"floor.{j + 1}", say("floor {floor}", floor=j + 1), model.outlines[j], "nodes"
                )
            form = form if storey.plan else slab_masses.at(j=j) * worked[shape].gyration
        forms.append(form)
        if derived:
            shown.setdefault(shape if shape in worked else "", j)
    if shown:
        text = say("Polar inertia of floor {j}, its mass spread evenly over it.")
        sheet.step("mass.polar", text, "I_p,{j}", stack(forms, "j"), "t·m²", shown=shown.values())
    if slabs.lumped.any():
        sheet.paragraph(say("The table's centres and inertias include the joint and member masses at each floor."))
    sheet.table(
        "floors",
        say("Floors in plan: mass centre, overall size and polar inertia"),
        storey_column(len(storeys)),
        *(Column(notation(f"${axis}_m$"), slabs.storeys.centre[:, k], "m") for k, axis in enumerate("xy")),
        column(Lx, "m"),
        column(Ly, "m"),
        Column(
            notation("$I_p$"), slabs.storeys.polar_inertia, "t·m²", "mass.polar" if shown and not built.slabs else ""
        ),
        *(
            Column(say("Width across {direction}, by mass", direction=d), widths, "m")
            for d, widths in model.system.widths.items()
            if len(held.diaphragms) > len(storeys)
        ),
        uses=[input_ref("storeys"), "nodes"],
    )


def centres_of_stiffness(sheet: Sheet, model: Model) -> dict[str, Expr]:
    system = model.system
    sheet.heading(say("Centres of stiffness"))
    text = say(
        "The standard leaves the method open for several storeys. Here each floor in turn is loaded alone at its mass "
        "centre, by a unit force in x, a unit force in y and a unit torque. Its centre of stiffness is the point "
        "where a force would not turn it."
    )
    sheet.paragraph(text)
    load = {"x": system.patterns["x"], "y": system.patterns["y"], "θ": system.patterns["torque"]}
    moved = {name: system.deflection(forces) for name, forces in load.items()}
    found = {pair: np.einsum("ij,ij->j", load[pair[0]], moved[pair[1]]) for pair in ("xx", "yy", "θx", "θy", "θθ")}
    if len(still := np.flatnonzero(found["θθ"] == 0)):
        cause = f"floor {still[0] + 1} cannot turn in plan: supports hold all of it, so it has no centre of stiffness."
        mend = "Give those supports stiff springs in x and y, or start the model at that level."
        raise InputError(Fault(cause, mend, ("structure", "supports")))
    for d in "xy":  # round-off where symmetry gives zero
        found[f"θ{d}"][np.abs(found[f"θ{d}"]) < 1e-8 * np.sqrt(found[d + d] * found["θθ"])] = 0.0
    f = {pair: var(f"f_{pair},{{j}}", values, "floor-flexibility", "j") for pair, values in found.items()}
    units = {"xx": "m/kN", "yy": "m/kN", "θx": "rad/kN", "θy": "rad/kN", "θθ": "rad/kNm"}
    caption = say("Flexibilities of the floors at their mass centres")
    sheet.table(
        "floor-flexibility",
        caption,
        storey_column(model.storeys),
        *(column(f[p], units[p]) for p in f),
        uses=["stiffness"],
    )
    offsets = {}
    for d, offset in (("x", -(f["θy"] / f["θθ"])), ("y", f["θx"] / f["θθ"])):
        text = say("Distance in {direction} from the mass centre of floor {j} to its centre of stiffness.", direction=d)
        shown = [np.abs(offset.value).argmax()]
        offsets[f"e0{d}"] = sheet.step(f"plan.e0{d}", text, f"e_0{d},{{j}}", offset, "m", "4.2.3.2(6)", shown=shown)
    centres = system.centres + np.column_stack([offset.value for offset in offsets.values()])
    sheet.table(
        "stiffness-centres",
        say("Centres of stiffness"),
        storey_column(model.storeys),
        *(column(offset, "m") for offset in offsets.values()),
        *(Column(notation(f"${axis}_k$"), centres[:, k], "m") for k, axis in enumerate("xy")),
    )
    return f | offsets


def plans(model: Model, storeys: Sequence[Storey]) -> list[Figure]:
    return plan_figures(model, _of_diaphragms(model), storeys)


def _of_diaphragms(model: Model) -> Matrix:
    """The centre of stiffness of each, found as a floor's is."""
    loads = unit_loads(model.system.dofs, len(model.diaphragms))
    twisted = model.system.deflection(loads["torque"].T)
    x, y, turn = (np.einsum("ij,ji->i", rows, twisted) for rows in loads.values())
    offsets = np.divide([-y, x], turn, out=np.zeros((2, len(turn))), where=turn > 0)
    return np.array([one.centre for one in model.diaphragms]) + offsets.T
