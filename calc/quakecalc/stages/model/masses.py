"""Storey masses: given or from loads, then with whatever the joints and members add."""

from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.ec8.model import seismic_mass
from quakecalc.project.schema.building import Storey
from quakecalc.project.schema.gravity_loads import Loads
from quakecalc.project.schema.national import National
from quakecalc.stages.model.load_doubts import UnweighedSlab, own_weight_doubts, roof_doubts
from quakecalc.stages.model.slab_working import MOST_TERMS, MOST_WORKED, SlabMass
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.stages.shared.labels import storey_column
from quakecalc.stages.shared.parameters import parameter
from quakecalc.structure.system.reduced import System
from quakecalc.working.blocks import Assumption, Block, Column, Highlight, Sanity, input_ref
from quakecalc.working.expr import Expr, num, series, stack, total, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column


def floor_masses(
    sheet: Sheet, storeys: Sequence[Storey], gravity: Expr, national: National, slabs: Sequence[SlabMass] = ()
) -> Expr:
    """Of storeys with the same loads, the first is worked."""
    first: dict[Loads, int] = {}
    formulas: list[Expr] = []
    for j, storey in enumerate(storeys):
        if storey.loads is None and storey.mass is None:
            formulas.append(num(0))
        elif storey.loads is None:
            formulas.append(var(f"m_{j + 1}", storey.mass, input_ref("storeys", j, "mass")))
        elif first.setdefault(storey.loads, j) == j:
            formulas.append(_from_loads(sheet, j, storey.loads, gravity, national))
        else:
            formulas.append(formulas[first[storey.loads]])
    sheet.add(*own_weight_doubts(_unweighed_slabs(storeys, slabs, formulas, gravity.value)))
    sheet.add(*_top_storey_doubts(storeys[-1].loads, national))
    shown = list(first.values())
    for j in sorted({slab.storey - 1 for slab in slabs if slab.mass}):
        terms = [slab.mass for slab in slabs if slab.mass and slab.storey == j + 1]
        terms = terms if len(terms) <= MOST_TERMS else [var("Σ m_s", sum(term.value for term in terms), "slabs")]
        terms = [formulas[j], *terms] if formulas[j].value else terms
        formulas[j] = series(terms)
        if len(terms) > 1 and len(shown) < MOST_WORKED and formulas[j].value not in [formulas[k].value for k in shown]:
            shown.append(j)
    text = say(
        "Mass of floor {j}: its permanent load and the share of its imposed load that is present in an earthquake."
    )
    clause = say("3.2.4, eq. 3.17") if first else ""
    return sheet.step("mass.floor", text, "m_{j}", stack(formulas, "j"), "t", clause, shown=sorted(set(shown)))


def _unweighed_slabs(
    storeys: Sequence[Storey], slabs: Sequence[SlabMass], masses: Sequence[Expr], gravity: float
) -> list[UnweighedSlab]:
    """Return the slabs whose own weight only their storey's own `mass` or `loads` can include."""
    found = []
    for slab in slabs:
        if not slab.weight_in_storey_mass:
            continue
        loads = storeys[slab.storey - 1].loads
        floor_area = sum(other.area.area.value for other in slabs if other.storey == slab.storey)
        seismic = float(masses[slab.storey - 1].value * gravity / floor_area)
        permanent = loads.permanent if loads else seismic
        own_weight = slab.weight_in_storey_mass
        found.append(UnweighedSlab(name=slab.name, own_weight=own_weight, permanent=permanent, seismic=seismic))
    return found


def _top_storey_doubts(loads: Loads | None, national: National) -> list[Block]:
    """Return the warning, if one is due, that the top storey's own loads take a lower φ than a roof's."""
    if not loads or not loads.imposed or not loads.category or loads.category not in "ABC":
        return []
    quasi_permanent = national.values[f"psi2.{loads.category}"].value * loads.imposed
    in_mass = national.values[f"phi.{loads.occupancy}"].value * quasi_permanent
    return roof_doubts(national, loads.permanent, quasi_permanent, in_mass)


def _from_loads(sheet: Sheet, j: int, loads: Loads, gravity: Expr, national: National) -> Expr:
    def typed(symbol: str, key: str) -> Expr:
        return var(symbol, getattr(loads, key), input_ref("storeys", j, "loads", key))

    imposed = None
    if loads.imposed and loads.category:
        occupancy = loads.occupancy if loads.category in "ABC" else "other"
        phi = parameter(sheet, national, f"phi.{occupancy}", "φ")
        psi2 = parameter(sheet, national, f"psi2.{loads.category}", "ψ_2")
        text = say(
            "Combination coefficient for floor {floor}, of use category {category}.",
            floor=j + 1,
            category=loads.category,
        )
        uses = [input_ref("storeys", j, "loads", "category")]
        imposed = sheet.step(f"mass.psi.{j + 1}", text, "ψ_E", phi * psi2, "", say("4.2.4, eq. 4.2"), uses=uses)
    elif loads.imposed:
        imposed = typed("ψ_E", "psi_e")
    share = imposed * typed("q_k", "imposed") if imposed else None
    return seismic_mass(typed("g_k", "permanent"), share, typed("A", "area"), gravity)


def storey_masses(
    sheet: Sheet, floor: Expr, heights: Expr, system: System, on_supports: float, sources: Matrix | None = None
) -> Expr:
    """The masses that the analyses use, and the table of storeys. `sources` are loads and self-weight, by storey."""
    added = system.masses - floor.value
    masses, columns = floor, [column(floor, "t")]
    if np.abs(added).max() > 1e-9 * system.masses.max():
        extra = var("Δm_{j}", added, "storeys", "j")
        text = say("Mass of storey {j}, with the joint and member masses that move with it.")
        masses = sheet.step("mass.storey", text, "m_s,{j}", floor + extra, "t", shown=[np.abs(added).argmax()])
        heads = say("Loads on members and nodes"), say("Self-weight of members and walls")
        for head, part in zip(heads, () if sources is None else sources, strict=False):
            columns += [Column(head, part, "t")] if part.any() and not np.allclose(part, added) else []
        columns += [column(extra, "t"), column(masses, "t")]
    level = Column(say("Level"), system.levels[1:], "m")
    caption = say("Storeys and their masses")
    sheet.table(
        "storeys",
        caption,
        storey_column(len(added)),
        column(heights, "m"),
        level,
        *columns,
        uses=[input_ref("storeys")],
    )
    mass = sheet.step("mass.total", say("Total mass of the storeys."), "m", total(masses, "j"), "t")
    sheet.add(Highlight("mass", say("Total mass $m$"), mass.value, "t", mass.ref))
    if on_supports:
        text = say(
            "A mass of {mass} t sits on supports. It does not move, and is left out of the mass ratios.",
            mass=on_supports,
        )
        sheet.paragraph(text)
        sheet.add(Assumption(text))
    return masses


def mass_per_area(model: Model, storeys: Sequence[Storey]) -> list[Block]:
    """Over the floors whose area is known: that which is loaded, else that which is drawn, else the plan's."""
    sheet, drawn = Sheet("inputs"), [outline.area for outline in model.outlines] or [0.0] * len(storeys)
    areas = np.array([
        storey.loads.area if storey.loads else own or float(np.prod(storey.plan or 0.0))
        for storey, own in zip(storeys, drawn, strict=True)
    ])  # fmt: skip
    if not areas.any():
        return []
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
    return sheet.blocks
