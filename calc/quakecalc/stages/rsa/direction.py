"""Response spectrum analysis for one direction of action: mode by mode, then combined."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.combination import RULES, combine
from quakecalc.stages.model import Model
from quakecalc.stages.rsa.context import RsaContext
from quakecalc.stages.rsa.elastic_route import displacements_twice, elastic_response
from quakecalc.stages.rsa.storey_diagrams import storey_diagrams
from quakecalc.stages.shared.labels import (
    FEW,
    described,
    mode_column,
    quantity,
    quantity_symbol,
    storey_column,
)
from quakecalc.stages.shared.response_tables import response_tables
from quakecalc.structure.system.response import Response, unit_of
from quakecalc.working.blocks import Chapter, Column, Figure
from quakecalc.working.expr import Expr, leading, sqrt, total_above, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import column

MOST_MODAL_VALUES = 20_000  # members times modes, up to which results.json lists each mode's member forces


@dataclass(frozen=True, eq=False)
class DirectionResponse:
    displacements: Matrix  # [kept degree of freedom, mode]
    modal: Response  # by the chosen rule, before any missing mass
    chosen: Response
    operands: dict[str, Expr]  # the chosen rule's storey quantities, with the steps behind them
    results: dict[str, Any]
    ceiling: Response | None


def governing_storey(name: str, values: Vector) -> int:
    return 0 if name in ("shear", "overturning") else int(values.argmax())


def analyse_direction(context: RsaContext, d: str) -> DirectionResponse:
    sheet, model, modes, count = context.sheet, context.model, context.modes, context.count
    system, id, worked = model.system, f"rsa.{d}", modes.worked(d, count)
    T, omega, gamma = (leading(operand, count) for operand in (modes.period, modes.omega, modes.participation[d]))
    heaviest = sorted(np.argsort(-modes.mass_ratio[d][:count], kind="stable")[:3].tolist())
    sheet.add(Chapter("action"))  # the ordinates stand with the spectrum, as in a hand calculation
    sheet.heading(context.titled(say("The spectrum at the modal periods"), d))
    Sa = context.ordinates.step(sheet, f"{id}.sa", T, d, worked)
    caption = context.titled(say("The spectrum, with the modal periods marked"), d)
    sheet.add(Figure(f"ordinates-{d}", caption, (context.ordinates.panel(T.value, Sa.value, d, heaviest),), height=4.6))
    sheet.add(Chapter("rsa"))
    sheet.heading(context.titled(say("Base shear of each mode"), d))
    text = say("Base shear of mode {n}: its effective mass times its spectral acceleration.")
    base = sheet.step(
        f"{id}.base", text, "F_b,{n}", leading(modes.effective_mass[d], count) * Sa, "kN", "4.3.3.3.1(3)", shown=worked
    )
    columns = (
        column(T, "s"),
        Column(notation("$ζ_n$"), context.ordinates.zeta.value),
        column(Sa, "m/s²"),
        column(base, "kN"),
    )
    caption = context.titled(say("Spectral acceleration and base shear of each mode"), d)
    sheet.table(
        f"ordinates-{d}", caption, mode_column(count), *columns, rows=modes.listed(count), few=modes.counting(count)
    )

    displacements = modes.shapes[:, :count] * (gamma.value * Sa.value / omega.value**2)
    storeys = {name: system.operator.storey(name, displacements).T for name in system.layout.quantities}
    combined = system.operator.reduce(displacements, lambda block: combine(block, context.combiner.rho.value))
    rules = {rule: Response(system.layout, combined[:, i], signed=False) for i, rule in enumerate(RULES)}
    sheet.heading(context.titled(say("Response of each mode"), d))
    modal = _modal_working(context, d, Sa, storeys, heaviest)
    sheet.heading(context.titled(say("Combination of the modes"), d))
    operands = _combination_working(context, d, modal, rules)
    rule = context.options.combination
    before, results = rules[rule], {"sa": Sa.value, "modal": _modal_results(model, displacements, storeys)}
    if not modes.complete or (context.options.missing_mass and count < modes.count):
        results["missing_mass"], rules = _missing_mass(context, d, rules, operands)
    caption = context.titled(say("Response by {rule}", rule=rule.upper()), d)
    steps = {name: operand.ref for name, operand in operands.items()}
    response_tables(sheet, f"rsa-{d}-{rule}", caption, rules[rule], [Sa.ref, "shapes", "correlation"], d, steps=steps)
    with sheet.aside():
        _rules_side_by_side(context, d, rules)
    for figure in storey_diagrams(model, d, storeys, heaviest, rules[rule], rule):
        with sheet.aside(figure.id != f"rsa-shear_{d}"):
            sheet.add(figure)
    ceiling = None
    if context.options.spectrum == "design":
        with sheet.aside(not context.capped):
            results |= displacements_twice(context, d, T, before)
        if context.capped:
            ceiling = elastic_response(context, d, results["se"], results.get("missing_mass"))
    table = f"rsa-{d}-{rule}-all" if system.layout.spatial else f"rsa-{d}-{rule}"
    for name in system.layout.quantities:
        symbol = quantity_symbol(name) + ",{j}"
        operands.setdefault(name, var(symbol, rules[rule][name], table, "j"))
    return DirectionResponse(displacements, before, rules[rule], operands, results | rules, ceiling)


def _modal_working(
    context: RsaContext, d: str, Sa: Expr, storeys: dict[str, Matrix], heaviest: list[int]
) -> dict[str, Expr]:
    sheet, model, modes, count = context.sheet, context.model, context.modes, context.count
    omega, gamma, shape = (
        leading(operand, count) for operand in (modes.omega, modes.participation[d], modes.floor_shapes[d])
    )
    worked, top, found = modes.worked(d, count), model.storeys - 1, {}

    def step(name: str, text: Message, formula: Expr | None, at: list[int]) -> Expr:
        symbol, solved = described(name)[1] + "_{j},{n}", storeys[quantity(name, d)]
        # With mass between the floors, or a drift that includes twist, the value comes from the matrices.
        formula = formula or var(symbol, solved, "shapes", "nj")
        shown = [(n, j) for n in worked for j in at]
        found[name] = sheet.step(
            f"rsa.{d}.modal.{name}", text, symbol, formula, unit_of(name), shown=shown, agrees=solved, uses=[Sa.ref]
        )
        return found[name]

    lumped = model.system.lumped
    text = say("Inertia force on floor {j} in mode {n}.")
    force = step("force", text, gamma * model.masses * shape * Sa if lumped else None, model.worked(top))
    shear = step("shear", say("Shear in storey {j} in mode {n}: the forces above it."), total_above(force), [0])
    text = say("Moment at the foot of storey {j} in mode {n}.")
    step("overturning", text, total_above(shear * model.heights) if lumped else None, [0])
    step("u", say("Displacement of floor {j} in mode {n}."), gamma * shape * Sa / omega**2, [top])
    drifts = storeys[f"drift_{d}"]
    found["drift"] = var("d_{j},{n}", drifts, f"rsa-{d}-modal", "nj")
    sheet.paragraph(
        say("A mode's drift is the displacement of a floor's mass centre less that of the point straight below it.")
    )
    mode_of, floors = np.divmod(np.arange(count * model.storeys), model.storeys)
    printed = range(count) if count <= FEW else heaviest if model.storeys <= 10 else worked
    with sheet.aside():
        sheet.table(
            f"rsa-{d}-modal",
            context.titled(say("Floor forces, shears, moments, displacements and drifts of the modes"), d),
            Column(say("Mode"), mode_of + 1),
            Column(say("Storey"), floors + 1),
            *(
                Column(column(operand).head, operand.value.ravel(), unit_of(name), operand.ref)
                for name, operand in found.items()
            ),
            rows=np.flatnonzero(np.isin(mode_of, printed)),
            uses=["shapes", Sa.ref],
        )
    with sheet.digest():
        n = modes.dominant(d, count)
        columns = (replace(column(operand, unit_of(name)), values=operand.value[n]) for name, operand in found.items())
        caption = context.titled(say("Response of the mode that has the period $T_1$"), d)
        sheet.table(f"rsa-{d}-first", caption, storey_column(model.storeys), *columns, uses=["shapes", Sa.ref])
    return found


def _combination_working(
    context: RsaContext, d: str, modal: dict[str, Expr], rules: dict[str, Response]
) -> dict[str, Expr]:
    chosen, model, operands = context.options.combination, context.model, {}
    for name in ("shear", "overturning", "u", "drift"):
        (what, letter), key = described(name), quantity(name, d)
        for rule in RULES if name == "shear" else (chosen,):
            solved = rules[rule][key]
            governing = governing_storey(name, solved)
            shown = model.worked(governing) if rule == chosen and name == "overturning" else [governing]
            if rule == "cqc" and context.count > FEW and (name in ("overturning", "u") or rule != chosen):
                shown = []  # each needs a table of its own; the shear and the drift show the way
            symbol = f"{letter}_{{j}}" if rule == chosen else f"{letter}_{rule.upper()},{{j}}"
            with context.sheet.aside(rule != chosen):
                result = context.combiner.step(
                    f"rsa.{d}.{rule}.{name}", what, symbol, modal[name], unit_of(name), rule, solved, shown
                )
            if rule == chosen:
                operands[key] = result
    return operands


def _rules_side_by_side(context: RsaContext, d: str, rules: dict[str, Response]) -> None:
    sheet, model = context.sheet, context.model
    columns = [
        Column(
            notation(f"${described(name)[1]}$, {rule.upper()}"),
            rules[rule][quantity(name, d)],
            unit_of(name),
            f"rsa.{d}.{rule}.shear" * (name == "shear"),
        )
        for name in ("shear", "overturning", "u")
        for rule in RULES
    ]
    rows = None if model.storeys <= 10 else [0, model.storeys // 2, model.storeys - 1]
    sheet.table(
        f"rsa-{d}-rules",
        context.titled(say("The three rules side by side"), d),
        storey_column(model.storeys),
        *columns,
        rows=rows,
    )
    for rule in RULES:
        if rule != context.options.combination:
            caption = context.titled(say("Response by {rule}", rule=rule.upper()), d)
            response_tables(sheet, f"rsa-{d}-{rule}", caption, rules[rule], [f"rsa.{d}.sa"], d, printed=False)


def _modal_results(model: Model, displacements: Matrix, storeys: dict[str, Matrix]) -> list[Any]:
    layout, count = model.system.layout, displacements.shape[1]
    if count * len(layout.members) > MOST_MODAL_VALUES:
        return [{name: values[n] for name, values in storeys.items()} for n in range(count)]
    return [
        Response(layout, values.copy()) for values in model.system.operator.reduce(displacements, lambda block: block).T
    ]


def _missing_mass(
    context: RsaContext, d: str, rules: dict[str, Response], operands: dict[str, Expr]
) -> tuple[Response, dict[str, Response]]:
    """The mass that the modes used leave out, moved rigidly and counted as one more mode."""
    sheet, model, modes, count = context.sheet, context.model, context.modes, context.count
    system, id, rule = model.system, f"rsa.{d}.missing", context.options.combination
    sheet.heading(context.titled(say("Missing mass"), d))
    unknown = np.linspace(0, modes.period.value[-1], 41) if not modes.complete else 0.0
    periods = np.append(modes.period.value[count:], unknown)
    largest = context.ordinates.at(periods, d, context.ordinates.zeta.value[-1:]).max()
    text = say("Acceleration for the modes left out: the largest ordinate at their periods or at zero.")
    acceleration = sheet.given(f"{id}.sa", text, "S_a,r", largest, "m/s²", f"ordinates-{d}")
    left = system.influence(d) - modes.shapes[:, :count] @ modes.participation[d].value[:count]
    response = system.operator.worse_sense(system.deflection(system.dofs.mass * left * acceleration.value))
    mass = var("m_r", system.free_mass(d) - modes.effective_mass[d].value[:count].sum(), "participation")
    sheet.step(f"{id}.base", say("Base shear of the missing mass."), "F_b,r", mass * acceleration, "kN")
    caption = context.titled(say("Static response to the missing mass"), d)
    response_tables(sheet, f"missing-{d}", caption, response, [acceleration.ref, "shapes"], d)

    def joined(modal: Expr, rest: Expr, rule: str) -> Expr:
        return modal + abs(rest) if rule == "abs" else sqrt(modal**2 + rest**2)

    for name in ("shear", "overturning", "u", "drift"):
        (what, letter), key = described(name), quantity(name, d)
        formula = joined(operands[key], var(f"{letter}_r,{{j}}", response[key], f"missing-{d}", "j"), rule)
        text = say("{what}, with the missing mass as one more mode.", what=what)
        operands[key] = sheet.step(
            f"{id}.{name}",
            text,
            f"{letter}_m,{{j}}",
            formula,
            unit_of(name),
            shown=[governing_storey(name, formula.value)],
        )
    rest = var("", response.values, axes="j")
    return response, {
        r: Response(system.layout, joined(var("", rules[r].values, axes="j"), rest, r).value, signed=False)
        for r in RULES
    }
