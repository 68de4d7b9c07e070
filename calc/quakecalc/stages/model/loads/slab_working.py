"""The working for slabs: their areas and masses, and the centres and polar inertias of their diaphragms."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.model.loads.area_working import AreaProperties, work_area
from quakecalc.stages.model.loads.load_working import LoadWorking, printed_rows
from quakecalc.stages.model.warnings.load_doubts import slab_doubts, weight_left_to_storey
from quakecalc.stages.tables.labels import storey_ranges
from quakecalc.structure.geometry.drawing.draft import SlabPiece
from quakecalc.structure.geometry.floors.diaphragms import DiaphragmMembership
from quakecalc.structure.geometry.plan.areas import edge_triangles
from quakecalc.structure.loads.masses import FloorMasses, combined, point_masses
from quakecalc.structure.loads.placing import IMPOSED, PERMANENT, QUASI_PERMANENT, SEISMIC
from quakecalc.working.blocks import Column, input_ref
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


@dataclass(frozen=True)
class _MassPart:
    """A part of a diaphragm's mass, as operands."""

    mass: Expr  # t
    x: Expr  # of its centre, m
    y: Expr
    polar_inertia: Expr  # t·m², about its own centre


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


def _mass_values(masses: Sequence[Expr | None]) -> Vector:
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
    sheet.table(
        "slabs",
        say("Slabs: areas, centroids, loads, and the mass on each floor"),
        Column(say("Slab"), [row.name for row in rows]),
        Column(say("Floors"), [storey_ranges(row.storeys) for row in rows]),
        Column(notation("$A$"), np.array([row.area.area.value for row in rows]), "m²"),
        Column(notation("$x_c$"), np.array([row.area.x.value for row in rows]), "m"),
        Column(notation("$y_c$"), np.array([row.area.y.value for row in rows]), "m"),
        Column(notation("$i_p^2$"), np.array([row.area.gyration.value for row in rows]), "m²"),
        *(Column(notation(f"${symbol}$"), values, "kN/m²") for symbol, values in loads.items() if values.any()),
        Column(notation("$m_sl$"), _mass_values([row.mass for row in rows]), "t"),
        uses=[input_ref("structure", "slabs")],
        rows=printed_rows(len(rows)),
    )


def with_stated_masses(slabs: Sequence[SlabMass], floors: Vector) -> Vector:
    """Return each slab's whole mass in t, given each floor's, [storey] in t.

    What a storey gives as its own mass is spread evenly over its slabs.
    """
    storey = np.array([slab.storey - 1 for slab in slabs], int)
    own_masses = _mass_values([slab.mass for slab in slabs])
    areas = np.array([slab.area.area.value for slab in slabs])
    floor_areas = np.bincount(storey, areas, len(floors))
    rest = floors - np.bincount(storey, own_masses, len(floors))
    rest = np.where(np.abs(rest) > 1e-12 * floors, rest, 0.0)  # less than that is round-off
    return own_masses + rest[storey] * areas / floor_areas[storey]


def work_diaphragms(
    sheet: Sheet,
    membership: DiaphragmMembership,
    floors: FloorMasses,
    xy: Matrix,
    slabs: Sequence[SlabMass],
    masses: Vector,
) -> None:
    """Write each diaphragm's mass, centre and polar inertia, from its slabs and from what is lumped at its nodes.

    Args:
        sheet: Takes the working of the first few diaphragms that differ, and a table of all.
        membership: The diaphragms and their nodes.
        floors: Their masses, as the analysis has them.
        xy: [node of the mesh, xy], in m.
        slabs: Each slab's area and own mass.
        masses: Each slab's whole mass, in t.
    """
    bodies = floors.diaphragms
    seen: set[tuple[float, ...]] = set()
    for number, region in enumerate(membership.diaphragms):
        values = tuple(np.round([bodies.mass[number], *bodies.centre[number], bodies.polar_inertia[number]], 6))
        if values in seen or len(seen) >= MOST_WORKED or not region.slabs or not bodies.mass[number]:
            continue
        seen.add(values)
        id = f"diaphragm.{region.name}"
        with_slab_mass = [slab for slab in region.slabs if masses[slab]]
        parts = [_slab_part(slabs[slab], masses[slab], f"{id}.slabs") for slab in with_slab_mass]
        with_mass = (membership.diaphragm_of == number) & (floors.lumped > 0)
        if with_mass.any():
            parts.append(_node_part(floors.lumped[with_mass], xy[with_mass], f"{id}.nodes"))
        if len(parts) > MOST_TERMS:
            continue
        with sheet.aside(len(seen) > 1):
            sheet.heading(say("Diaphragm {name} and identical diaphragms", name=region.name), minor=True)
            if any(part.mass.ref == f"{id}.slabs" for part in parts):
                _shared_mass_table(
                    sheet, f"{id}.slabs", [slabs[slab] for slab in with_slab_mass], masses[with_slab_mass]
                )
            if with_mass.any():
                _node_table(sheet, f"{id}.nodes", parts[-1])
            _work_body(sheet, id, region.name, parts, bodies.mass[number])
    _diaphragm_table(sheet, membership, floors)


def _slab_part(slab: SlabMass, whole_mass: float, table: str) -> _MassPart:
    mass = var("m_tot", whole_mass, table)
    if slab.mass and np.isclose(slab.mass.value, whole_mass, rtol=1e-12):
        mass = slab.mass
    return _MassPart(mass=mass, x=slab.area.x, y=slab.area.y, polar_inertia=mass * slab.area.gyration)


def _shared_mass_table(sheet: Sheet, id: str, slabs: Sequence[SlabMass], whole_masses: Vector) -> None:
    """Write the slabs' masses, in t, with their shares of the mass that their storey gives."""
    own_masses = _mass_values([slab.mass for slab in slabs])
    sheet.table(
        id,
        say("Masses of the slabs, with the mass given for the storey shared by area"),
        Column(say("Slab"), [slab.name for slab in slabs]),
        Column(notation("$A$"), np.array([slab.area.area.value for slab in slabs]), "m²"),
        Column(notation("$m_sl$"), own_masses, "t"),
        Column(say("Share of the given mass"), whole_masses - own_masses, "t"),
        Column(notation("$m_tot$"), whole_masses, "t"),
        uses=["slabs", "mass.floor"],
    )


def _node_part(masses: Vector, xy: Matrix, table: str) -> _MassPart:
    body = combined(point_masses(masses, xy), otherwise=xy[0])
    return _MassPart(
        mass=var("m_n", body.mass, table),
        x=var("x_n", body.centre[0], table),
        y=var("y_n", body.centre[1], table),
        polar_inertia=var("I_n", body.polar_inertia, table),
    )


def _node_table(sheet: Sheet, id: str, part: _MassPart) -> None:
    sheet.table(
        id,
        say(
            "Masses of members, walls and their loads at the diaphragm's nodes: sum, centre and polar moment of inertia"
        ),
        Column(notation("$m_n$"), np.array([part.mass.value]), "t"),
        Column(notation("$x_n$"), np.array([part.x.value]), "m"),
        Column(notation("$y_n$"), np.array([part.y.value]), "m"),
        Column(notation("$I_n$"), np.array([part.polar_inertia.value]), "t·m²"),
        uses=["nodes", "members"],
    )


def _work_body(sheet: Sheet, id: str, name: str, parts: Sequence[_MassPart], analysed_mass: float) -> None:
    """Write the steps that combine the parts into one mass, by the parallel-axis theorem."""
    inertia = parts[0].polar_inertia
    if len(parts) > 1:
        formula = series(part.mass for part in parts)
        text = say("Mass of diaphragm {name}: its slabs and the masses at its nodes.", name=name)
        mass = sheet.step(f"{id}.mass", text, f"m_D,{name}", formula, "t", agrees=analysed_mass)
        centre = []
        for axis in "xy":
            text = say("Centre of mass of diaphragm {name}, {axis} coordinate.", name=name, axis=axis)
            first_moment = series(part.mass * getattr(part, axis) for part in parts)
            centre.append(sheet.step(f"{id}.{axis}", text, f"{axis}_D,{name}", first_moment / mass, "m"))
        x, y = centre
        inertia = series(part.polar_inertia + part.mass * ((part.x - x) ** 2 + (part.y - y) ** 2) for part in parts)
    text = say("Polar moment of inertia of diaphragm {name} about its centre of mass.", name=name)
    sheet.step(f"{id}.polar", text, f"I_D,{name}", inertia, "t·m²")


def _diaphragm_table(sheet: Sheet, membership: DiaphragmMembership, floors: FloorMasses) -> None:
    bodies = floors.diaphragms
    bounds = np.reshape([region.shape.bounds for region in membership.diaphragms], (-1, 4))
    sizes = bounds[:, 2:] - bounds[:, :2]
    sheet.table(
        "diaphragms",
        say("Diaphragms: mass, centre of mass, polar moment of inertia and overall dimensions"),
        Column(say("Diaphragm"), [region.name for region in membership.diaphragms]),
        Column(notation("$m_D$"), bodies.mass, "t"),
        Column(notation("$x_D$"), bodies.centre[:, 0], "m"),
        Column(notation("$y_D$"), bodies.centre[:, 1], "m"),
        Column(notation("$I_D$"), bodies.polar_inertia, "t·m²"),
        Column(notation("$L_x$"), sizes[:, 0], "m"),
        Column(notation("$L_y$"), sizes[:, 1], "m"),
        uses=["slabs"],
        quiet=len(membership.diaphragms) == len(floors.rigid),  # then the table of floors says the same
    )
