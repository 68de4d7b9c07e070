"""Slabs: their areas and masses, and the centres and polar inertias of the diaphragms that they make."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.model.area_working import Area, work_area
from quakecalc.stages.model.load_doubts import UnweighedSlab, own_weight_doubts, roof_doubts
from quakecalc.stages.model.load_working import LONGEST_PRINTED, Loading
from quakecalc.stages.shared.labels import storey_ranges
from quakecalc.structure.geometry.areas import edges_of
from quakecalc.structure.geometry.diaphragms import Holding
from quakecalc.structure.geometry.draft import SlabPiece
from quakecalc.structure.loads.masses import Bodies, Floors, combined
from quakecalc.structure.loads.placing import PERMANENT, QUASI_PERMANENT, SEISMIC
from quakecalc.working.blocks import Block, Column, input_ref
from quakecalc.working.expr import Expr, num, series, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

MOST_WORKED, WORKED_SLABS = 4, 2  # of floors or diaphragms, and of slabs; the others stand in the tables
MOST_TERMS = 8


@dataclass(frozen=True)
class SlabMass:
    storey: int  # from 1
    area: Area
    mass: Expr | None  # of its loads, unless the storey gives its own mass, and of its self-weight
    name: str
    weight_in_storey_mass: float  # kN/m²: its own weight, if nothing but the storey's own mass can include that


def slab_masses(
    sheet: Sheet, slabs: Sequence[SlabPiece], loading: Loading, stated: Sequence[bool], g: Expr
) -> list[SlabMass]:
    areas: dict[bytes, Area] = {}
    alike: dict[tuple[int, bytes, bool], tuple[Expr | None, list[SlabPiece]]] = {}
    found = []
    for slab in slabs:
        shape, source = slab.shape.wkb, input_ref("structure", "slabs", slab.entry)
        if (key := (slab.entry, shape, stated[slab.storey - 1])) not in alike:
            id, what = f"slab.{slab.entry + 1}.{slab.storey}", say("slab {name}", name=slab.name)
            if worked := len(alike) < WORKED_SLABS:
                sheet.heading(say("Slab {name}", name=slab.name), minor=True)
            if shape not in areas:
                areas[shape] = work_area(sheet, id, what, slab.shape, source) if worked else _tabulated(slab)
            load = _mass_load(loading, slab.entry, key[2])
            text, clause = say("Mass of {what}.", what=what), say("3.2.4, eq. 3.17")
            formula = load * areas[shape].area / g if load else None
            mass = (
                sheet.step(
                    f"{id}.mass", text, f"m_s,{slab.entry + 1}", formula, "t", clause, shown=None if worked else ()
                )
                if formula
                else None
            )
            alike[key] = mass, []
        alike[key][1].append(slab)
        found.append(
            SlabMass(slab.storey, areas[shape], alike[key][0], slab.name, _weight_left_to_storey(slab, loading, stated))
        )
    if slabs:
        _slab_table(sheet, loading, [(areas[key[1]], mass, pieces) for key, (mass, pieces) in alike.items()])
    sheet.add(*own_weight_doubts(_unweighed_slabs(slabs, loading, stated)))
    if not stated[-1]:
        sheet.add(*_top_floor_doubts(slabs, loading, len(stated)))
    return found


def _slab_loads(loading: Loading, entry: int) -> Vector:
    """Return a slab's (G, Q, ψ2 Q, ψE Q) in kN/m², without its self-weight."""
    return loading.size(loading.structure.slabs[entry].loads, ("structure", "slabs", entry, "loads"))


def _weight_left_to_storey(slab: SlabPiece, loading: Loading, stated: Sequence[bool]) -> float:
    """Return the uncounted own weight, in kN/m², of a slab without loads on a storey that gives its own mass."""
    if stated[slab.storey - 1] and not loading.structure.slabs[slab.entry].loads:
        return loading.uncounted_weight(slab.entry)
    return 0.0


def _unweighed_slabs(slabs: Sequence[SlabPiece], loading: Loading, stated: Sequence[bool]) -> list[UnweighedSlab]:
    """Return the slabs whose own weight only the typed loads can include."""
    floor_areas = np.bincount(np.array([slab.storey for slab in slabs], int), [slab.shape.area for slab in slabs])
    found = []
    for slab in slabs:
        own_weight = loading.uncounted_weight(slab.entry)
        if not own_weight or _weight_left_to_storey(slab, loading, stated):
            continue
        loads = _slab_loads(loading, slab.entry)
        if not loads[PERMANENT]:  # the floor's load may be typed on its beams
            loads = loads + loading.frame_loads[slab.storey] / floor_areas[slab.storey]
        permanent = float(loads[PERMANENT])
        seismic = permanent + float(loads[SEISMIC])
        found.append(UnweighedSlab(name=slab.name, own_weight=own_weight, permanent=permanent, seismic=seismic))
    return found


def _top_floor_doubts(slabs: Sequence[SlabPiece], loading: Loading, top: int) -> list[Block]:
    """Return the warning, if one is due, that the loads on the top floor take a lower φ than a roof's."""
    loads = loading.frame_loads[top].copy()
    for slab in slabs:
        if slab.storey == top:
            own_weight = loading.weight("slabs", slab.entry) or num(0)
            loads += _slab_loads(loading, slab.entry) * slab.shape.area
            loads[PERMANENT] += own_weight.value * slab.shape.area
    return roof_doubts(loading.national, loads[PERMANENT], loads[QUASI_PERMANENT], loads[SEISMIC])


def _tabulated(slab: SlabPiece) -> Area:
    edges = edges_of(slab.shape)
    values = zip(("A", "x_c", "y_c", "i_p^2"), (edges.total, *edges.centre, edges.gyration), strict=True)
    return Area(*(var(symbol, value, "slabs") for symbol, value in values))


def _mass_load(loading: Loading, entry: int, stated: bool) -> Expr | None:
    """Per m²."""
    loads, key = loading.structure.slabs[entry].loads, ("structure", "slabs", entry, "loads")
    terms, weight, counts = [], loading.weight("slabs", entry), loading.structure.self_weight_mass
    if weight and weight.value and counts:
        terms.append(weight if counts == 1 else var("k_w", counts, input_ref("structure", "self_weight_mass")) * weight)
    if loads and not stated and loads.permanent:
        terms.append(var("g_k", loads.permanent, input_ref(*key, "permanent")))
    if loads and not stated and loads.imposed:
        terms.append(loading.coefficients(loads, key)[1] * var("q_k", loads.imposed, input_ref(*key, "imposed")))
    return series(terms) if terms else None


def _slab_table(sheet: Sheet, loading: Loading, rows: Sequence[tuple[Area, Expr | None, Sequence[SlabPiece]]]) -> None:
    entries = [pieces[0].entry for _, _, pieces in rows]
    sizes = np.array(
        [loading.size(loading.structure.slabs[i].loads, ("structure", "slabs", i, "loads")) for i in entries]
    )
    weights = np.array([(loading.weight("slabs", i) or num(0)).value for i in entries])
    areas = np.array([(area.area.value, area.x.value, area.y.value, area.gyration.value) for area, _, _ in rows])
    heads = (("A", "m²"), ("x_c", "m"), ("y_c", "m"), ("i_p^2", "m²"))
    loads = {"g_w": weights, "g_k": sizes[:, 0], "q_k": sizes[:, 1], "ψ_2 q_k": sizes[:, 2], "ψ_E q_k": sizes[:, 3]}
    sheet.table(
        "slabs",
        say("Slabs: areas, centroids, loads, and the mass on each floor"),
        Column(say("Slab"), [pieces[0].name for _, _, pieces in rows]),
        Column(say("Floors"), [storey_ranges([piece.storey for piece in pieces]) for _, _, pieces in rows]),
        *(Column(notation(f"${symbol}$"), areas[:, k], unit) for k, (symbol, unit) in enumerate(heads)),
        *(Column(notation(f"${symbol}$"), values, "kN/m²") for symbol, values in loads.items() if values.any()),
        Column(notation("$m_s$"), np.array([mass.value if mass else 0.0 for _, mass, _ in rows]), "t"),
        uses=[input_ref("structure", "slabs")],
        rows=None if len(rows) <= LONGEST_PRINTED else (),
    )


def with_stated_masses(slabs: Sequence[SlabMass], floors: Vector) -> Vector:
    """Per slab. What a storey gives as its own mass is spread evenly over its slabs."""
    storey = np.array([slab.storey - 1 for slab in slabs], int)
    own, area = (
        np.array([slab.mass.value if slab.mass else 0.0 for slab in slabs]),
        np.array([slab.area.area.value for slab in slabs]),
    )
    rest = floors - np.bincount(storey, own, len(floors))
    return (
        own
        + np.where(np.abs(rest) > 1e-12 * floors, rest, 0.0)[storey]
        * area
        / np.bincount(storey, area, len(floors))[storey]
    )


def work_diaphragms(
    sheet: Sheet, held: Holding, floors: Floors, xy: np.ndarray, slabs: Sequence[SlabMass], masses: Vector
) -> None:
    """Each diaphragm's mass, centre and polar inertia, from its slabs and from what is lumped at its nodes."""
    found, seen = floors.diaphragms, set[tuple[float, ...]]()
    for k, region in enumerate(held.diaphragms):
        like = tuple(np.round([found.mass[k], *found.centre[k], found.polar_inertia[k]], 6))
        on = (held.diaphragm_of == k) & (floors.lumped > 0)
        if like in seen or len(seen) >= MOST_WORKED or not region.slabs or not found.mass[k]:
            continue
        seen.add(like)
        id = f"diaphragm.{region.name}"
        parts = []
        for i in region.slabs:
            area, own = slabs[i].area, slabs[i].mass
            mass = own if own and np.isclose(own.value, masses[i], rtol=1e-12) else var("m_s", masses[i], "mass.floor")
            parts += [(mass, area.x, area.y, mass * area.gyration)] if masses[i] else []
        if on.any():
            lumped, centre, inertia = combined(Bodies(floors.lumped[on], xy[on], np.zeros(on.sum())), otherwise=xy[0])
            values = zip(("m_n", "x_n", "y_n", "I_n"), (lumped, *centre, inertia), strict=True)
            parts.append(tuple(var(symbol, value, f"{id}.nodes") for symbol, value in values))  # type: ignore[arg-type]
        if len(parts) > MOST_TERMS:
            continue
        with sheet.aside(len(seen) > 1):
            sheet.heading(say("Diaphragm {name} and diaphragms like it", name=region.name), minor=True)
            if on.any():
                columns = (
                    Column(notation(f"${part.symbol}$"), np.array([part.value]), unit)
                    for part, unit in zip(parts[-1], ("t", "m", "m", "t·m²"), strict=True)
                )
                caption = say(
                    "The masses at its nodes, from members, walls and their loads: their sum, centre and polar inertia"
                )
                sheet.table(f"{id}.nodes", caption, *columns, uses=["nodes", "members"])
            _work_body(sheet, id, parts, found, k)
    sheet.table(
        "diaphragms",
        say("Diaphragms: mass, mass centre, polar inertia and the box round each"),
        Column(say("Diaphragm"), [region.name for region in held.diaphragms]),
        Column(notation("$m$"), found.mass, "t"),
        *(Column(notation(f"${axis}_m$"), found.centre[:, k], "m") for k, axis in enumerate("xy")),
        Column(notation("$I_p$"), found.polar_inertia, "t·m²"),
        *(
            Column(notation(f"$L_{axis}$"), np.array([np.ptp(one.shape.bounds[k::2]) for one in held.diaphragms]), "m")
            for k, axis in enumerate("xy")
        ),
        uses=["slabs"],
        quiet=len(held.diaphragms) == len(floors.rigid),  # then the table of floors says the same
    )


def _work_body(sheet: Sheet, id: str, parts: Sequence[Sequence[Expr]], found: Bodies, k: int) -> None:
    mass, (x, y), inertia = parts[0][0], parts[0][1:3], parts[0][3]
    if len(parts) > 1:
        mass = sheet.step(
            f"{id}.mass", say("Its mass."), "m", series(part[0] for part in parts), "t", agrees=found.mass[k]
        )
        x, y = (
            sheet.step(
                f"{id}.{axis}",
                say("Its mass centre, along {axis}.", axis=axis),
                f"{axis}_m",
                series(part[0] * part[i] for part in parts) / mass,
                "m",
            )
            for i, axis in ((1, "x"), (2, "y"))
        )
        inertia = series(own + m * ((at_x - x) ** 2 + (at_y - y) ** 2) for m, at_x, at_y, own in parts)
    sheet.step(f"{id}.polar", say("Its polar inertia about its mass centre."), "I_p", inertia, "t·m²")
