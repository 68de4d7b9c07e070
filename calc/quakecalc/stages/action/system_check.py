"""The behaviour factor as declared or given, against the most that the model's own system allows."""

import math
from dataclasses import replace

from quakecalc.ec8 import behaviour as clauses
from quakecalc.ec8.model import within
from quakecalc.project.schema.analyses import StructuralSystem
from quakecalc.stages.action.behaviour import Basis, derived, system_name
from quakecalc.stages.regularity import Regular
from quakecalc.stages.shared.labels import in_direction
from quakecalc.working.blocks import Notice, Status, Verdict, input_ref
from quakecalc.working.expr import Expr, smaller, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

SHOWN_BY = "elevation"  # the table of the trial load, on which the model's system rests


def declared_factor(sheet: Sheet, d: str, symbol: str, given: StructuralSystem, regular: Regular) -> Expr:
    """q of the declared system, or of the model's if that is lower."""
    id, source = f"spectrum.q.{d}", input_ref("seismic", "q", d)
    steel = clauses.is_steel(given.system)
    if given.ductility == "DCL":
        text = (
            say("Behaviour factor of steel in ductility class L.")
            if steel
            else say("Behaviour factor of concrete in ductility class L.")
        )
        q = sheet.given(id, text, symbol, clauses.LEAST, "", source, "6.1.2" if steel else "5.3.3")
        _verdict(sheet, d, regular, "pass", say("Ductility class L has the same $q$ for every system."), q)
        return q
    material = regular.material or ("steel" if steel else "concrete")
    regular = _least_ductile(sheet, d, given.ductility, regular, material)
    lines = regular.lines[d]
    aspect = var("α_0", given.wall_aspect, source) if given.wall_aspect else lines.wall_aspect
    counts = given.bays or lines.bays, given.walls or lines.walls
    claimed = Basis(given.system, given.ductility, source, *counts, aspect, given.overstrength)
    allowed = _model_basis(d, claimed, regular, material)
    if allowed is None:
        sheet.paragraph(say("The system is as declared by the engineer."))
        q = derived(sheet, id, symbol, d, claimed, regular)
        _verdict(sheet, d, regular, "not checked", say("The model does not show which members carry the shear."), q)
        return q
    own, most = (_value(d, basis, regular) for basis in (claimed, allowed))
    names = {"declared": system_name(claimed.system), "found": system_name(allowed.system)}
    _warn_of_contradiction(sheet, d, claimed.system, allowed.system, not within(own, most), regular)
    if within(own, most):
        sheet.paragraph(say("The system is as declared by the engineer."))
        q = derived(sheet, id, symbol, d, claimed, regular)
        remark = say("The model bears out the declared {declared}.", **names)
        if allowed.system != claimed.system:
            _allowed(sheet, d, allowed, regular)
            remark = say("The model's {found} has no lower $q$ than the declared {declared}.", **names)
        _verdict(sheet, d, regular, "pass", remark, q)
        return q
    first = derived(sheet, f"{id}.declared", "q_dec", d, claimed, regular)
    limit = _allowed(sheet, d, allowed, regular)
    q = sheet.step(
        id, say("Behaviour factor: the model overrules the declaration."), symbol, smaller(first, limit), "", "5.1.2"
    )
    remark = say(
        "The declared {declared} gives $q$ = {own}, but the model's {found} allows {most}, which is used.",
        own=own, most=most, **names,
    )  # fmt: skip
    _verdict(sheet, d, regular, "fail", remark, _utilisation(sheet, d, first, limit), rated=True)
    return q


def check_given_factor(sheet: Sheet, d: str, q: Expr, regular: Regular, ductility: str | None) -> None:
    """A number is used as given. Unless the design effects name a ductility class, it is held against the highest."""
    if within(q.value, clauses.LEAST):
        return
    if regular.elevation_overruled:
        text = say("The model is not regular in elevation. Check that the given $q$ includes the reduction by 20 %.")
        sheet.add(Notice(text, (f"system.{d}",)))
    regular = _least_ductile(sheet, d, "DCH", regular, regular.material or "concrete")
    if not (basis := model_system(d, regular)):
        return
    sheet.heading(in_direction(say("The most that the model allows"), d, list(regular.lines)), minor=True)
    if None in (regular.plan, regular.elevation):
        sheet.paragraph(say("Regularity that is not declared is assumed here, which gives the highest limit."))
    best = replace(regular, plan=regular.plan is not False, elevation=regular.elevation is not False)
    basis = replace(basis, ductility="DCM") if ductility == "DCM" else basis
    limit = _allowed(sheet, d, basis, best)
    remark = say(
        "$q$ = {q} is given. The model's {found} allows {medium} in DCM and {high} in DCH.",
        q=q.value,
        found=system_name(basis.system),
        medium=_value(d, replace(basis, ductility="DCM"), best),
        high=_value(d, replace(basis, ductility="DCH"), best),
    )
    status: Status = "pass" if within(q.value, limit.value) else "fail"
    if status == "pass" and not within(q.value, _value(d, basis, regular)):
        doubt = say("That needs regularity, which is not declared.")
        status, remark = "not checked", say("{remark} {doubt}", remark=remark, doubt=doubt)
    _verdict(sheet, d, regular, status, remark, _utilisation(sheet, d, q, limit), rated=True)


def _least_ductile(sheet: Sheet, d: str, ductility: str, regular: Regular, material: str) -> Regular:
    """One q serves the whole model, so of separate structures the one that allows least decides."""
    each = {
        one.name: replace(regular, lines=one.lines, storeys=one.storeys, pendulum=one.pendulum)
        for one in regular.towers
    }
    if any(one.lines[d].unframed for one in each.values() or [regular]):
        text = say(
            "Over 15 % of the base shear in {direction} is carried by flat slabs on columns, or by walls across their "
            "plane. EN 1998-1 has no $q$ above 1.5 for those (5.1.1(2), 4.2.2(4)): add walls or beams, or use DCL.",
            direction=d,
        )
        sheet.add(Notice(text, (f"system.{d}",), math.inf))
    if not each:
        return regular

    def allowed(name: str) -> float:
        basis = _model_basis(d, Basis("", ductility, SHOWN_BY, None, None, None), each[name], material)
        return _value(d, basis, each[name]) if basis else math.inf

    name = min(each, key=allowed)
    sheet.paragraph(say("Of the separate structures, that under diaphragm {name} allows the least $q$.", name=name))
    return each[name]


def model_system(d: str, regular: Regular) -> Basis | None:
    """What the model alone shows, in the highest ductility class."""
    unknown = Basis("", "DCH", SHOWN_BY, None, None, None)
    return _model_basis(d, unknown, regular, regular.material) if regular.material else None


def _model_basis(d: str, claimed: Basis, regular: Regular, material: str) -> Basis | None:
    """What the model shows, with the declaration where it shows nothing. None if it does not show the system."""
    lines = regular.lines[d]
    steel = material == "steel" and within(lines.wall_share or 0.0, clauses.MOST_IN_WALLS["frame"])
    if regular.pendulum:
        system = "steel_inverted_pendulum" if steel else "inverted_pendulum"
    elif regular.torsionally_flexible and not steel:
        system = "torsionally_flexible"
    elif lines.wall_share is None:
        return None
    elif steel:
        system = clauses.steel_system(lines.brace_share, lines.bracing)
    else:
        system = clauses.concrete_system(lines.wall_share, lines.coupling)
    # A plane model may show only some of the walls. What nothing shows is taken at its most favourable.
    walls = (lines.walls or claimed.walls) if len(regular.lines) > 1 else (claimed.walls or lines.walls)
    aspect = lines.wall_aspect or claimed.wall_aspect
    if system in clauses.WALL_SYSTEMS and not aspect:
        aspect = var("α_0", 2.0, SHOWN_BY)
    bays, overstrength = lines.most_bays or claimed.bays or 2, claimed.overstrength if steel else None
    return Basis(system, claimed.ductility, SHOWN_BY, bays, walls or 3, aspect, overstrength)


def _value(d: str, basis: Basis, regular: Regular) -> float:
    return derived(Sheet("action"), "q", "q", d, basis, regular).value


def _allowed(sheet: Sheet, d: str, basis: Basis, regular: Regular) -> Expr:
    sheet.paragraph(say("The model's system, by the chapter on regularity: {found}.", found=system_name(basis.system)))
    return derived(sheet, f"spectrum.q.{d}.allowed", "q_max", d, basis, regular)


def _utilisation(sheet: Sheet, d: str, q: Expr, limit: Expr) -> Expr:
    text = say("The engineer's behaviour factor over the most that the model allows.")
    return sheet.step(f"spectrum.q.{d}.utilisation", text, "U", q / limit, "", "3.2.2.5(3)")


def _warn_of_contradiction(sheet: Sheet, d: str, declared: str, found: str, lowered: bool, regular: Regular) -> None:
    share, name = regular.lines[d].wall_share, system_name(declared)
    if found == "torsionally_flexible" and declared != found and lowered:
        text = say(
            "The behaviour factor is that of a torsionally flexible system, not of the declared {system}.", system=name
        )
        sheet.add(Notice(text, ("system",)))
    elif share and declared in clauses.MOST_IN_WALLS and not within(share, clauses.MOST_IN_WALLS[declared]):
        text = say(
            "The walls carry {share} % of the base shear in {direction}, too much for the declared {system} (5.1.2).",
            share=share, direction=d, system=name,
        )  # fmt: skip
        sheet.add(Notice(text, (f"system.{d}",)))


def _verdict(
    sheet: Sheet, d: str, regular: Regular, status: Status, remark: Message, step: Expr, rated: bool = False
) -> None:
    title = in_direction(say("Structural system and behaviour factor"), d, list(regular.lines))
    sheet.paragraph(remark)
    sheet.add(Verdict(f"system.{d}", title, status, remark, step.ref, utilisation=step.value if rated else None))
