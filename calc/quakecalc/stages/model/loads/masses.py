"""The working for the storeys' masses, in t: as typed or from loads, and then with what joints and members add."""

from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.ec8.model import seismic_mass
from quakecalc.project.schema.building import Storey
from quakecalc.project.schema.gravity_loads import Loads
from quakecalc.project.schema.national import National
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.model.loads.slab_working import MOST_TERMS, MOST_WORKED, SlabMass
from quakecalc.stages.model.warnings.load_doubts import UnweighedSlab, own_weight_doubts, roof_doubts
from quakecalc.stages.tables.labels import storey_column
from quakecalc.stages.tables.national_parameters import national_parameter
from quakecalc.structure.system.reduced_system import System
from quakecalc.working.blocks import Assumption, Block, Column, Highlight, PlausibilityCheck, input_ref
from quakecalc.working.expr import Expr, num, series, stack, total, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column


def floor_masses(
    sheet: Sheet, storeys: Sequence[Storey], gravity: Expr, national: National, slabs: Sequence[SlabMass] = ()
) -> Expr:
    """Work out the mass of each floor, [storey] in t, without what its joints and members add.

    Args:
        sheet: Takes the working. Of storeys with the same loads, only the first is worked.
        storeys: As typed, each with its own `mass`, its own `loads` or neither.
        gravity: The acceleration of gravity, in m/s².
        national: For φ and ψ2.
        slabs: The masses of the slabs, which add to a storey's own.
    """
    first_with: dict[Loads, int] = {}
    formulas: list[Expr] = []
    for index, storey in enumerate(storeys):
        if storey.loads is None and storey.mass is None:
            formulas.append(num(0))
        elif storey.loads is None:
            formulas.append(var(f"m_{index + 1}", storey.mass, input_ref("storeys", index, "mass")))
        elif storey.loads in first_with:
            formulas.append(formulas[first_with[storey.loads]])
        else:
            first_with[storey.loads] = index
            formulas.append(_from_loads(sheet, index, storey.loads, gravity, national))
    sheet.add(*own_weight_doubts(_unweighed_slabs(storeys, slabs, formulas, gravity.value)))
    sheet.add(*_top_storey_doubts(storeys[-1].loads, national))

    shown = list(first_with.values())
    for index in sorted({slab.storey - 1 for slab in slabs if slab.mass}):
        terms = _mass_terms(formulas[index], slabs, index + 1)
        formulas[index] = series(terms)
        is_new = formulas[index].value not in [formulas[other].value for other in shown]
        if len(terms) > 1 and len(shown) < MOST_WORKED and is_new:
            shown.append(index)
    text = say("Seismic mass of floor {j}, from the gravity loads $G + ψ_E Q$.")
    clause = say("3.2.4, eq. 3.17") if first_with else ""
    return sheet.step("mass.floor", text, "m_{j}", stack(formulas, "j"), "t", clause, shown=sorted(set(shown)))


def _mass_terms(own_mass: Expr, slabs: Sequence[SlabMass], storey: int) -> list[Expr]:
    """Return the terms of a floor's mass: the storey's own if it has one, and its slabs', summed if many."""
    terms = [slab.mass for slab in slabs if slab.mass and slab.storey == storey]
    if len(terms) > MOST_TERMS:
        terms = [var("Σ m_sl", sum(term.value for term in terms), "slabs")]
    if own_mass.value:
        return [own_mass, *terms]
    return terms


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


def _from_loads(sheet: Sheet, index: int, loads: Loads, gravity: Expr, national: National) -> Expr:
    """Return the formula (g + ψE q) A / g for the mass of the storey at `index`, from 0."""

    def typed(symbol: str, key: str) -> Expr:
        return var(symbol, getattr(loads, key), input_ref("storeys", index, "loads", key))

    imposed_in_mass = None
    if loads.imposed and loads.category:
        imposed_in_mass = _work_psi_e(sheet, index, loads, national) * typed("q_k", "imposed")
    elif loads.imposed:
        imposed_in_mass = typed("ψ_E", "psi_e") * typed("q_k", "imposed")
    return seismic_mass(typed("g_k", "permanent"), imposed_in_mass, typed("A", "area"), gravity)


def _work_psi_e(sheet: Sheet, index: int, loads: Loads, national: National) -> Expr:
    """Write ψE = φ ψ2 for the use category of the storey at `index`."""
    occupancy = loads.occupancy if loads.category in ("A", "B", "C") else "other"
    phi = national_parameter(sheet, national, f"phi.{occupancy}", "φ")
    psi_2 = national_parameter(sheet, national, f"psi2.{loads.category}", "ψ_2")
    text = say(
        "Combination coefficient for floor {floor}, of use category {category}.",
        floor=index + 1,
        category=loads.category,
    )
    uses = [input_ref("storeys", index, "loads", "category")]
    return sheet.step(f"mass.psi.{index + 1}", text, "ψ_E", phi * psi_2, "", say("4.2.4, eq. 4.2"), uses=uses)


def storey_masses(
    sheet: Sheet, floor: Expr, heights: Expr, system: System, on_supports: float, sources: Matrix | None = None
) -> Expr:
    """Write the table of storeys, and return the masses that the analyses use, [storey] in t.

    Args:
        sheet: Takes the working.
        floor: [storey] in t, as `floor_masses` gives it.
        heights: [storey] in m.
        system: Has the assembled masses, with those of joints and members.
        on_supports: The mass that cannot move, in t.
        sources: What the members add, [from loads, from self-weight or from local loads, storey] in t.
    """
    added = system.masses - floor.value
    masses = floor
    columns = [column(floor, "t")]
    if np.abs(added).max() > 1e-9 * system.masses.max():
        extra = var("Δm_{j}", added, "storeys", "j")
        text = say(
            "Seismic mass of storey {j}: the floor's mass, plus the masses of the storey's members, walls and nodes."
        )
        if sources is not None and sources[-1].any():
            text = say(
                "Seismic mass of storey {j}: the floor's mass, plus the masses of the storey's members, walls, nodes, "
                "local loads and infills."
            )
        masses = sheet.step("mass.storey", text, "m_s,{j}", floor + extra, "t", shown=[np.abs(added).argmax()])
        if sources is not None:
            columns += _source_columns(sources, added)
        columns += [column(extra, "t"), column(masses, "t")]
    sheet.table(
        "storeys",
        say("Storeys and their masses"),
        storey_column(len(added)),
        column(heights, "m"),
        Column(say("Level"), system.levels[1:], "m"),
        *columns,
        uses=[input_ref("storeys")],
    )
    total_mass = sheet.step("mass.total", say("Total mass of the storeys."), "m", total(masses, "j"), "t")
    sheet.add(Highlight("mass", say("Total mass $m$"), total_mass.value, "t", total_mass.ref))
    if on_supports:
        text = say(
            "A mass of {mass} t is located at the supports. This mass does not move, and is excluded from the "
            "effective modal mass ratios.",
            mass=on_supports,
        )
        sheet.paragraph(text)
        sheet.add(Assumption(text))
    return masses


def _source_columns(sources: Matrix, added: Vector) -> list[Column]:
    """Return a column for each source of added mass, unless it is empty or is all that is added."""
    heads = (say("Loads on members and nodes"), say("Self-weight of members and walls"), say("Local loads and infills"))
    columns = []
    for head, masses in zip(heads, sources, strict=True):
        if masses.any() and not np.allclose(masses, added):
            columns.append(Column(head, masses, "t"))
    return columns


def mass_per_area(model: StructuralModel, storeys: Sequence[Storey]) -> list[Block]:
    """Return the working for the mass per floor area in t/m², over the floors whose area is known."""
    areas = _floor_areas(model, storeys)
    if not areas.any():
        return []
    sheet = Sheet("inputs")
    area = var("A_{j}", areas, "floor-areas", "j")
    sheet.heading(say("Mass per floor area"))
    columns = (storey_column(len(areas)), column(area, "m²"))
    sheet.table("floor-areas", say("Floor areas"), *columns, uses=[input_ref("storeys")], quiet=True)
    text = say(
        "Total floor area. Each floor's area is the loaded area if one is given, or else the area within its outline."
    )
    total_area = sheet.step("mass.area", text, "A_tot", total(area, "j"), "m²")
    mass = var("m", model.storey_masses.value.sum(), "mass.total")
    if not areas.all():
        mass = series(model.storey_masses.at(j=index) for index in np.flatnonzero(areas).tolist())
    step = sheet.step("mass.per_area", say("Seismic mass per unit floor area."), "m_A", mass / total_area, "t/m²")
    sheet.add(PlausibilityCheck(step.ref, say("Mass per floor area"), step.value, "t/m²", step.ref))
    return sheet.blocks


def _floor_areas(model: StructuralModel, storeys: Sequence[Storey]) -> Vector:
    """Return each floor's area in m²: that of its loads, else that of its outline, else that of its plan, else 0."""
    areas = np.zeros(len(storeys))
    for index, storey in enumerate(storeys):
        if storey.loads:
            areas[index] = storey.loads.area
        elif model.floor_outlines and model.floor_outlines[index].area:
            areas[index] = model.floor_outlines[index].area
        elif storey.plan:
            areas[index] = np.prod(storey.plan)
    return areas
