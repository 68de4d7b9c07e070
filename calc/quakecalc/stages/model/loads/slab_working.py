"""The working for slabs: their areas in m², their loads in kN/m² and their masses in t."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.model.loads.area_working import AreaProperties, work_area
from quakecalc.stages.model.loads.load_tables import printed_rows
from quakecalc.stages.model.loads.load_working import LoadWorking
from quakecalc.stages.model.warnings.load_doubts import slab_doubts, weight_left_to_storey
from quakecalc.stages.tables.labels import storey_ranges
from quakecalc.structure.geometry.drawing.draft import SlabPiece
from quakecalc.structure.geometry.plan.areas import edge_triangles
from quakecalc.structure.loads.placing import IMPOSED, PERMANENT, QUASI_PERMANENT, SEISMIC
from quakecalc.working.blocks import Assumption, Column, Label, input_ref
from quakecalc.working.expr import Expr, series, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

# How much is worked step by step. The rest stands in the tables.
MOST_WORKED = 4  # floors or diaphragms
WORKED_SLABS = 2
MOST_TERMS = 8  # in one sum


@dataclass(frozen=True)
class SlabMass:
    """One floor of one slab."""

    storey: int  # from 1
    area: AreaProperties
    mass: Expr | None  # t: of its self-weight, and of its loads unless the storey gives its own mass
    name: str
    weight_in_storey_mass: float  # kN/m²: its own weight, if nothing but the storey's own mass can include that


@dataclass(frozen=True)
class _RepeatedSlab:
    """The floors on which one slab has the same shape and mass: one row of the table of slabs."""

    name: str
    entry: int
    area: AreaProperties
    mass: Expr | None
    storeys: list[int]


def slab_masses(
    sheet: Sheet, slabs: Sequence[SlabPiece], loading: LoadWorking, stated: Sequence[bool], g: Expr
) -> list[SlabMass]:
    """Work out the area and the mass of each slab, tabulate them, and warn of loads that look forgotten.

    Args:
        sheet: Takes the working.
        slabs: One for each floor of each slab.
        loading: The typed loads, after `LoadWorking.gravity` has placed them.
        stated: Per storey, whether it gives its own mass.
        g: The acceleration of gravity, in m/s².
    """
    areas: dict[bytes, AreaProperties] = {}  # by shape
    repeated: dict[tuple[int, bytes, bool], _RepeatedSlab] = {}
    found = []
    for slab in slabs:
        shape = slab.shape.wkb
        storey_gives_mass = stated[slab.storey - 1]
        key = (slab.entry, shape, storey_gives_mass)
        if key not in repeated:
            is_worked = len(repeated) < WORKED_SLABS
            if is_worked:
                sheet.heading(say("Slab {name}", name=slab.name), minor=True)
            if shape not in areas:
                areas[shape] = _slab_area(sheet, slab, is_worked)
            load = _load_in_mass(loading, slab.entry, storey_gives_mass)
            mass = None
            if load:
                symbol = f"m_sl,{slab.entry + 1}"
                if any(other.entry == slab.entry for other in repeated.values()):  # it differs on a lower floor
                    symbol += f",{slab.storey}"
                mass = _mass_step(sheet, slab, symbol, load * areas[shape].area / g, is_worked)
            repeated[key] = _RepeatedSlab(name=slab.name, entry=slab.entry, area=areas[shape], mass=mass, storeys=[])
        repeated[key].storeys.append(slab.storey)
        slab_mass = SlabMass(
            storey=slab.storey,
            area=areas[shape],
            mass=repeated[key].mass,
            name=slab.name,
            weight_in_storey_mass=weight_left_to_storey(slab, loading, stated),
        )
        found.append(slab_mass)
    if slabs:
        _slab_table(sheet, loading, list(repeated.values()))
    sheet.add(*slab_doubts(slabs, loading, stated))
    return found


def _step_id(slab: SlabPiece) -> str:
    return f"slab.{slab.entry + 1}.{slab.storey}"


def _slab_area(sheet: Sheet, slab: SlabPiece, is_worked: bool) -> AreaProperties:
    """Return a slab's area and centroid: from steps on the sheet, or else as values of the table of slabs."""
    if is_worked:
        source = input_ref("structure", "slabs", slab.entry)
        return work_area(sheet, _step_id(slab), say("slab {name}", name=slab.name), slab.shape, source)
    edges = edge_triangles(slab.shape)
    return AreaProperties(
        area=var("A", edges.total_area, "slabs"),
        x=var("x_c", edges.centre[0], "slabs"),
        y=var("y_c", edges.centre[1], "slabs"),
        gyration=var("i_p^2", edges.gyration_radius_squared, "slabs"),
    )


def _load_in_mass(loading: LoadWorking, entry: int, storey_gives_mass: bool) -> Expr | None:
    """Return the load that makes a slab's mass, in kN/m², or None if there is none."""
    terms = []
    weight = loading.weight("slabs", entry)
    times_counted = loading.structure.self_weight_mass
    if weight and weight.value and times_counted:
        if times_counted != 1:
            weight = var("f_w", times_counted, input_ref("structure", "self_weight_mass")) * weight
        terms.append(weight)
    loads = loading.structure.slabs[entry].loads
    if loads and not storey_gives_mass:
        key = ("structure", "slabs", entry, "loads")
        if loads.permanent:
            terms.append(var("g_k", loads.permanent, input_ref(*key, "permanent")))
        if loads.imposed:
            _, psi_e = loading.coefficients(loads, key)
            terms.append(psi_e * var("q_k", loads.imposed, input_ref(*key, "imposed")))
    if not terms:
        return None
    return series(terms)


def _mass_step(sheet: Sheet, slab: SlabPiece, symbol: str, formula: Expr, is_worked: bool) -> Expr:
    return sheet.step(
        f"{_step_id(slab)}.mass",
        say("Mass of {what}.", what=say("slab {name}", name=slab.name)),
        symbol,
        formula,
        "t",
        say("3.2.4, eq. 3.17"),
        shown=None if is_worked else (),
    )


def mass_values(masses: Sequence[Expr | None]) -> Vector:
    """Return the masses in t, with 0 for each that is absent."""
    return np.array([mass.value if mass else 0.0 for mass in masses])


def _slab_table(sheet: Sheet, loading: LoadWorking, rows: Sequence[_RepeatedSlab]) -> None:
    entries = [row.entry for row in rows]
    sizes = np.array([loading.slab_loads(entry) for entry in entries])
    loads = {
        "g_w": loading.weights("slabs")[entries],
        "g_k": sizes[:, PERMANENT],
        "q_k": sizes[:, IMPOSED],
        "ψ_2 q_k": sizes[:, QUASI_PERMANENT],
        "ψ_E q_k": sizes[:, SEISMIC],
    }
    span_columns = _span_columns([loading.structure.slabs[entry].span for entry in entries])
    sheet.table(
        "slabs",
        say("Slabs: areas, centroids, loads, and the mass on each floor"),
        Column(say("Slab"), [row.name for row in rows]),
        Column(say("Floors"), [storey_ranges(row.storeys) for row in rows]),
        *span_columns,
        Column(notation("$A$"), np.array([row.area.area.value for row in rows]), "m²"),
        Column(notation("$x_c$"), np.array([row.area.x.value for row in rows]), "m"),
        Column(notation("$y_c$"), np.array([row.area.y.value for row in rows]), "m"),
        Column(notation("$i_p^2$"), np.array([row.area.gyration.value for row in rows]), "m²"),
        *(Column(notation(f"${symbol}$"), values, "kN/m²") for symbol, values in loads.items() if values.any()),
        Column(notation("$m_sl$"), mass_values([row.mass for row in rows]), "t"),
        uses=[input_ref("structure", "slabs")],
        rows=printed_rows(len(rows)),
    )
    if span_columns:
        text = say(
            "A slab with a span in one direction loads the beams and walls that it crosses by the lever rule, with "
            "no continuity over them. A strip that crosses fewer than two supports loads the nearest support."
        )
        sheet.paragraph(text)
        sheet.add(Assumption(text))


def _span_columns(spans: Sequence[str | float | None]) -> list[Column]:
    """Return the column of the slabs' spans, or none if every slab spans both ways."""
    if all(span is None for span in spans):
        return []
    return [Column(say("Span"), [_span_label(span) for span in spans])]


def _span_label(span: str | float | None) -> Label:
    if span is None:
        return say("both ways")
    if isinstance(span, str):
        return span
    return notation("{angle}°", angle=round(math.degrees(span), 2))


def with_stated_masses(slabs: Sequence[SlabMass], floors: Vector) -> Vector:
    """Return each slab's whole mass in t, given each floor's, [storey] in t.

    What a storey gives as its own mass is spread evenly over its slabs.
    """
    storey = np.array([slab.storey - 1 for slab in slabs], int)
    own_masses = mass_values([slab.mass for slab in slabs])
    areas = np.array([slab.area.area.value for slab in slabs])
    floor_areas = np.bincount(storey, areas, len(floors))
    rest = floors - np.bincount(storey, own_masses, len(floors))
    rest = np.where(np.abs(rest) > 1e-12 * floors, rest, 0.0)  # less than that is round-off
    return own_masses + rest[storey] * areas / floor_areas[storey]
