"""The normalised axial load of concrete columns and walls."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from quakecalc.arrays import Indices, Vector
from quakecalc.ec8 import design_effects as clauses
from quakecalc.ec8.model import within
from quakecalc.project.schema.national import National
from quakecalc.stages.design_effects.situation.design_basis import Basis
from quakecalc.stages.design_effects.situation.design_situation import Situation, largest
from quakecalc.stages.design_effects.situation.missing_weight import missing_weight_text
from quakecalc.stages.design_effects.situation.vertical_elements import Walls
from quakecalc.stages.shared.labels import some
from quakecalc.stages.shared.parameters import parameter
from quakecalc.structure.elements.sections import CONCRETE_RANGE
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.working.blocks import Column, Doubt, Verdict
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

PRINTED = 2
_CLAUSES = {
    "columns": {"DCM": "5.4.3.2.1(3)", "DCH": "5.5.3.2.1(3)"},
    "walls": {"DCM": "5.4.3.4.1(2)", "DCH": "5.5.3.4.1(2)"},
}


@dataclass(frozen=True, eq=False)
class Compressed:
    """Sections, each at the end that is pressed harder."""

    names: Sequence[str]
    members: Sequence[Sequence[int]]
    gravity: Vector
    seismic: Vector
    struts: Vector  # the gravity load that infill struts take off it


def axial_loads(sheet: Sheet, walls: Walls, basis: Basis, national: National, missing: Vector) -> dict[str, Any]:
    """Judge νd of the concrete columns and walls. `missing` is the weight that each storey's loads lack, in kN."""
    found = {kind: part for kind, part in (("columns", _columns(walls)), ("walls", _walls(walls))) if part.names}
    _other_materials(sheet, walls.case, basis)
    if not found:
        return {}
    sheet.heading(say("Normalised axial load"))
    factors = (
        parameter(sheet, national, "concrete.alpha_cc", "α_cc"),
        parameter(sheet, national, "concrete.gamma_c", "γ_c"),
    )
    if "walls" in found:
        text = say(
            "A wall with openings is judged by its piers. Walls and piers that touch are one section if they are in "
            "line or in one group."
        )
        sheet.paragraph(text)
    if any(part.struts.any() for part in found.values()):
        sheet.paragraph(
            say("The gravity load that the infill struts take off a column or wall, $ΔN$, is given back to it.")
        )
    return {kind: _judge(sheet, walls.case, basis, kind, part, factors, missing) for kind, part in found.items()}


def _other_materials(sheet: Sheet, case: Situation, basis: Basis) -> None:
    """A concrete whose modulus is given already reduced must not slip through as something else."""
    used = {case.section(i).material for i in np.flatnonzero(case.frame.upright & ~case.concrete).tolist()}
    if names := sorted(name for name in used if (basis.materials[name].E or np.inf) < 2 * CONCRETE_RANGE[1]):
        remark = say(
            "Neither concrete nor steel by its modulus: {materials}. For a concrete, give fck.", materials=some(names)
        )
        sheet.add(Verdict("axial.other", say("Axial load of other members"), "not checked", remark))


def _columns(walls: Walls) -> Compressed:
    case, frame = walls.case, walls.case.frame
    members = walls.columns[case.concrete[walls.columns]]
    gravity, seismic = case.within("N", members)
    worse = np.arange(len(members)), (gravity + seismic).argmax(axis=1)
    heads = frame.ends[members, frame.xyz[frame.ends[members], 2].argmax(axis=1)]
    struts = _in_struts(case, shapely.points(frame.xyz[heads, :2]), heads)
    return Compressed(
        [frame.members[i] for i in members], members[:, None].tolist(), gravity[worse], seismic[worse], struts
    )


def _walls(walls: Walls) -> Compressed:
    case, frame, joined = walls.case, walls.case.frame, walls.solid_sections()
    shapes = np.array([section.axes for section in joined], object)
    sections = [section.pieces for section in joined]
    terms = [walls.resultants(section, np.array([1.0, 0.0]), head)[0] for section in sections for head in (False, True)]
    gravity, seismic = (values.reshape(-1, 2) for values in case.sums(terms))
    worse = np.arange(len(sections)), (gravity + seismic).argmax(axis=1)
    struts = _in_struts(case, shapes, np.array([section[0].head for section in sections], int))
    names = [
        frame.members[section[0].member] + (f" +{len(section) - 1}" if section[1:] else "") for section in sections
    ]
    return Compressed(names, [[one.member for one in s] for s in sections], gravity[worse], seismic[worse], struts)


def _in_struts(case: Situation, shapes: np.ndarray, heads: Indices) -> Vector:
    """What the struts hold up, less what they bring down, at the nodes on and above each head."""
    frame, struts = case.frame, np.flatnonzero(case.roles == "infill").repeat(2)
    if not len(struts) or not len(heads):
        return np.zeros(len(heads))
    ends = np.arange(len(struts)) % 2
    xyz, held = frame.xyz[frame.ends[struts, ends]], -case.upward(struts, ends)
    section, end = shapely.STRtree(shapely.points(xyz[:, :2])).query(shapes, "dwithin", NEAR)
    above = xyz[end, 2] >= frame.xyz[heads[section], 2] - NEAR
    return np.bincount(section, held[end] * above, len(heads)).clip(min=0.0)


def _judge(
    sheet: Sheet,
    case: Situation,
    basis: Basis,
    kind: str,
    found: Compressed,
    factors: tuple[Expr, Expr],
    missing: Vector,
) -> dict[str, Any]:
    id, table, sections = f"axial.{kind}", f"axial-{kind}", [list(map(case.section, ms)) for ms in found.members]
    title = say("Axial load of columns") if kind == "columns" else say("Axial load of walls")
    area = np.array([sum(one.area for one in parts) for parts in sections])
    strengths = [
        sum(one.area * (basis.materials[one.material].strength or np.nan) for one in parts) for parts in sections
    ]
    fck, pressed = np.array(strengths) / area, found.gravity + found.struts + found.seismic
    fcd = clauses.design_strength(var("", fck, axes="j"), *factors)
    nu = clauses.normalised_axial(var("", pressed, axes="j"), var("", area, axes="j"), fcd).value
    storeys, known = case.storey[[members[0] for members in found.members]], np.isfinite(nu)
    order = largest(np.where(known, nu, -1e9) if known.any() else pressed / area, PRINTED)
    sheet.table(
        table,
        title,
        Column(say("Member"), found.names),
        Column(say("Storey"), storeys),
        Column(notation("$A_c$"), area, "m²"),
        Column(notation("$f_ck$"), fck / 1000, "MPa"),
        Column(notation("$N_G$"), found.gravity, "kN"),
        *([Column(notation("$ΔN$"), found.struts, "kN")] if found.struts.any() else []),
        Column(notation("$N_E$"), found.seismic, "kN"),
        Column(notation("$N_Ed$"), pressed, "kN"),
        Column(notation("$ν_d$"), nu),
        uses=["envelope-members"],
        rows=order,
    )
    unknown = sorted(
        {one.material for parts in sections for one in parts if not basis.materials[one.material].strength}
    )
    doubt = say("The strength of {materials} is not given.", materials=some(unknown))
    if unknown:
        sheet.add(Doubt(doubt, (id,)))
    i = int(order[0])
    if known.any():
        text = say("Design strength of the concrete of {name}.", name=found.names[i])
        formula = clauses.design_strength(var("f_ck", fck[i], table), *factors)
        strength = sheet.step(f"{id}.strength", text, "f_cd", formula, "kN/m²", "5.2.4")
        load = var("N_G", found.gravity[i], table) + var("N_E", found.seismic[i], table)
        load = load + var("ΔN", found.struts[i], table) if found.struts[i] else load
        formula = clauses.normalised_axial(load, var("A_c", area[i], table), strength)
        sheet.step(id, say("Its normalised axial load."), "ν_d", formula, "", _CLAUSES[kind][basis.rules], agrees=nu[i])
    values = {"value": float(nu[i]), "name": found.names[i]}
    if basis.ductility == "DCL":
        verdict = Verdict(id, title, "note", say("Ductility class L sets no limit."), id if known.any() else table)
    elif not known.any():
        verdict = Verdict(id, title, "not checked", doubt, table)
    else:
        limit = clauses.MOST_AXIAL[kind][basis.rules]
        remark = say("$ν_d$ = {value} in {name}, against {limit} in {rules}.", limit=limit, rules=basis.rules, **values)
        at = {"ref": id, "storey": int(storeys[i]), "utilisation": nu[i] / limit}
        verdict = basis.verdict(id, title, within(nu[i], limit), remark, **at)
        if missing.any():
            # Nothing says where that weight comes down, so each section must be able to take all that is above it.
            missing_above = np.cumsum(missing[::-1])[::-1][storeys.clip(1, len(missing)) - 1]
            nu_at_most = np.nanmax((pressed + missing_above) / (area * fcd.value))
            margin = nu_at_most / nu[i] if nu[i] > 0 else np.inf
            sheet.add(Doubt(missing_weight_text(missing), (id,), float(margin)))
    sheet.paragraph(verdict.remark)
    sheet.add(verdict)
    return {
        name: {"members": [case.frame.members[m] for m in members], "N": N, "nu": value if np.isfinite(value) else None}
        for name, members, N, value in zip(found.names, found.members, pressed.tolist(), nu.tolist(), strict=True)
    }
