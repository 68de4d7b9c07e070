"""What the first page says of the model, and its mass per square metre."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from quakecalc.project.schema.building import Storey
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.stages.shared.labels import storey_column
from quakecalc.stages.shared.members import kind_name, roles
from quakecalc.working.blocks import Chapter, Fact, Sanity, input_ref
from quakecalc.working.expr import series, total, var
from quakecalc.working.message import Message, listing, notation, say
from quakecalc.working.sheet import Sheet, column


def describe(model: Model, storeys: Sequence[Storey]) -> Sheet:
    sheet, size = Sheet("inputs"), say("{count}, {height} m high", count=model.storeys, height=model.height)
    if model.basements:
        size = say("{size}; of them in the basement: {count}", size=size, count=model.basements)
    sheet.add(Fact(say("Storeys"), size))
    if model.system.layout.spatial and model.plans is not None:
        x, y = model.plans.max(axis=0).tolist()
        sheet.add(Fact(say("Plan"), notation("{x} m × {y} m", x=x, y=y)))
    sheet.add(Fact(say("Model"), _kind(model)))
    _mass_per_area(sheet, model, storeys)
    sheet.add(Chapter("stiffness"))
    return sheet


def _kind(model: Model) -> Message:
    if not model.skeleton:
        return say("lumped masses on given stiffnesses")
    if not (frame := model.frame):
        return say("cantilever with lumped masses")
    counts = Counter(roles(frame)[frame.reported].tolist())
    parts = [notation("{count} × {kind}", count=count, kind=kind_name(kind)) for kind, count in counts.most_common()]
    if shells := model.skeleton.shells:
        parts.append(say("{count} shell elements", count=shells.elements))
    members = listing(parts)
    return say("in space: {members}", members=members) if frame.spatial else say("plane: {members}", members=members)


def _mass_per_area(sheet: Sheet, model: Model, storeys: Sequence[Storey]) -> None:
    """Over the floors whose area is known: that which is loaded, else that which is drawn, else the plan's."""
    drawn = [outline.area for outline in model.outlines] or [0.0] * len(storeys)
    areas = np.array([
        storey.loads.area if storey.loads else own or float(np.prod(storey.plan or 0.0))
        for storey, own in zip(storeys, drawn, strict=True)
    ])  # fmt: skip
    if not areas.any():
        return
    area = var("A_{j}", areas, "floor-areas", "j")
    sheet.heading(say("Mass per floor area"))
    columns = storey_column(len(areas)), column(area, "m²")
    sheet.table("floor-areas", say("Floor areas"), *columns, uses=[input_ref("storeys")], quiet=True)
    text = say("Area of the floors: that which a storey's loads name, else that within its outline.")
    whole = sheet.step("mass.area", text, "A_tot", total(area, "j"), "m²")
    mass = var("m", model.masses.value.sum(), "mass.total")
    if not areas.all():
        mass = series(model.masses.at(j=j) for j in np.flatnonzero(areas).tolist())
    step = sheet.step("mass.per_area", say("Mass of those floors over their area."), "m_A", mass / whole, "t/m²")
    sheet.add(Sanity(step.ref, say("Mass per floor area"), step.value, "t/m²", step.ref))
