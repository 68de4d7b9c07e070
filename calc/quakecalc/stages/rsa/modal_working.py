"""Writes the storeys' response in each mode by hand formulas, and its combination over the modes.

Forces are in kN, moments in kNm, and displacements in m. Modal values are signed, and run over [mode, storey].
"""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.dynamics.combination import RULES
from quakecalc.stages.rsa.context import MOST_STOREYS_IN_FULL, RsaContext, governing_storey
from quakecalc.stages.tables.labels import FEW, MAIN_QUANTITIES, name_and_letter, quantity_key, storey_column
from quakecalc.stages.tables.response_tables import response_tables
from quakecalc.structure.system.response import Response, unit_of
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, total_above, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import column


def write_modal_responses(
    context: RsaContext, direction: str, Sa: Expr, modal_values: Mapping[str, Matrix], main_modes: Sequence[int]
) -> dict[str, Expr]:
    """Write each mode's floor forces, shears, moments, displacements and drifts, and return them by name.

    `modal_values` are the same quantities from the matrices, by key. The hand formulas must agree with them.
    """
    sheet = context.sheet
    model = context.model
    gamma = context.participation(direction)
    shape = context.floor_shapes(direction)
    top = model.storey_count - 1

    def write(name: str, text: Message, formula: Expr | None, storeys: list[int]) -> Expr:
        """Write one quantity. Without a formula, its values are taken from the matrices."""
        symbol = context.symbol(name, direction, "{j},{n}")
        if not context.prints_storeys(name):
            storeys = []
        from_matrices = modal_values[quantity_key(name, direction)]
        return sheet.step(
            f"rsa.{direction}.modal.{name}",
            text,
            symbol,
            formula or var(symbol, from_matrices, "shapes", "nj"),
            unit_of(name),
            shown=[(n, j) for n in context.worked_modes(direction) for j in storeys],
            agrees=from_matrices,
            uses=[Sa.ref],
        )

    sheet.heading(context.titled(say("Response of each mode"), direction))
    # With mass between the floors, the hand formulas for the forces and the moments do not hold.
    lumped = model.system.lumped
    formula = gamma * model.storey_masses * shape * Sa if lumped else None
    force = write("force", say("Inertia force on floor {j} in mode {n}."), formula, model.storeys_to_work(top))
    shear = write(
        "shear",
        say("Shear in storey {j} in mode {n}: the sum of the inertia forces above the storey."),
        total_above(force),
        [0],
    )
    formula = total_above(shear * model.storey_heights) if lumped else None
    moment = write("overturning", say("Overturning moment at the bottom of storey {j} in mode {n}."), formula, [0])
    formula = gamma * shape * Sa / context.omega**2
    displacement = write("u", say("Displacement of floor {j} in mode {n}."), formula, [top])

    # A drift may include twist, so it always comes from the matrices.
    symbol = context.symbol("drift", direction, "{j},{n}")
    drift = var(symbol, modal_values[f"drift_{direction}"], f"rsa-{direction}-modal", "nj")
    text = say(
        "The interstorey drift in a mode is the displacement of a floor's mass centre minus the displacement of the "
        "point directly below."
    )
    sheet.paragraph(text)

    operands = {"force": force, "shear": shear, "overturning": moment, "u": displacement, "drift": drift}
    printed = {name: operand for name, operand in operands.items() if context.prints_storeys(name)}
    with sheet.aside():
        _write_table_of_modes(context, direction, Sa, operands, main_modes)
    # A full report has these values in the table of all modes, unless that is only a file.
    with nullcontext() if context.by_diaphragm else sheet.digest():
        _write_table_of_fundamental_mode(context, direction, Sa, printed)
    return operands


def _write_table_of_modes(
    context: RsaContext, direction: str, Sa: Expr, operands: Mapping[str, Expr], main_modes: Sequence[int]
) -> None:
    """Write a row for each mode and storey. The more there are, the fewer modes are printed."""
    storeys = context.model.storey_count
    printed_modes: list[int]
    if context.by_diaphragm:  # the table has the storeys' mean motions, so it is only a file
        printed_modes = []
    elif context.mode_count <= FEW:
        printed_modes = list(range(context.mode_count))
    elif storeys <= MOST_STOREYS_IN_FULL:
        printed_modes = list(main_modes)
    else:
        printed_modes = context.worked_modes(direction)

    mode_of_row, storey_of_row = np.divmod(np.arange(context.mode_count * storeys), storeys)
    columns = [Column(say("Mode"), mode_of_row + 1), Column(say("Storey"), storey_of_row + 1)]
    for name, operand in operands.items():
        columns.append(replace(column(operand, unit_of(name)), values=operand.value.ravel()))
    context.sheet.table(
        f"rsa-{direction}-modal",
        context.titled(say("Floor forces, shears, moments, displacements and drifts of the modes"), direction),
        *columns,
        rows=np.flatnonzero(np.isin(mode_of_row, printed_modes)),
        uses=["shapes", Sa.ref],
    )


def _write_table_of_fundamental_mode(
    context: RsaContext, direction: str, Sa: Expr, operands: Mapping[str, Expr]
) -> None:
    mode = context.modes.dominant_mode(direction, context.mode_count)
    columns = [storey_column(context.model.storey_count)]
    for name, operand in operands.items():
        columns.append(replace(column(operand, unit_of(name)), values=operand.value[mode]))
    caption = context.titled(say("Response of the fundamental mode, of period $T_1$"), direction)
    context.sheet.table(f"rsa-{direction}-first", caption, *columns, uses=["shapes", Sa.ref])


def write_combination(
    context: RsaContext, direction: str, modal: Mapping[str, Expr], by_rule: Mapping[str, Response]
) -> dict[str, Expr]:
    """Write the combination of the `modal` storey quantities. Return those of the chosen rule, by key.

    The shear is worked by all three rules, for comparison. `by_rule` has the values from the matrices.
    """
    context.sheet.heading(context.titled(say("Combination of modal responses"), direction))
    operands = {}
    for name in MAIN_QUANTITIES:
        description, _ = name_and_letter(name)
        key = quantity_key(name, direction)
        rules = RULES if name == "shear" else (context.rule,)
        for rule in rules:
            is_chosen = rule == context.rule
            subscript = "{j}" if is_chosen else f"{rule.upper()},{{j}}"
            from_matrices = by_rule[rule][key]
            with context.sheet.aside(when=not is_chosen):
                combined = context.combiner.step(
                    id=f"rsa.{direction}.{rule}.{name}",
                    what=description,
                    symbol=context.symbol(name, direction, subscript),
                    modal=modal[name],
                    unit=unit_of(name),
                    rule=rule,
                    solved=from_matrices,
                    shown=_storeys_shown(context, name, rule, governing_storey(name, from_matrices)),
                )
            if is_chosen:
                operands[key] = combined
    return operands


def _storeys_shown(context: RsaContext, name: str, rule: str, governing: int) -> list[int]:
    """Return the storeys for which a quantity's combination by a rule is printed."""
    if not context.prints_storeys(name):
        return []
    is_chosen = rule == context.rule
    # CQC of many modes needs a table for each value, so only the shear and the drift show the way.
    needs_table = rule == "cqc" and context.mode_count > FEW
    if needs_table and (name in ("overturning", "u") or not is_chosen):
        return []
    if is_chosen and name == "overturning":
        return context.model.storeys_to_work(governing)
    return [governing]


def write_rule_comparison(context: RsaContext, direction: str, by_rule: Mapping[str, Response]) -> None:
    """Write the three rules' storey values side by side, and the unprinted tables of the rules not chosen."""
    columns = [storey_column(context.model.storey_count)]
    for name in filter(context.prints_storeys, ("shear", "overturning", "u")):
        _, letter = name_and_letter(name)
        for rule in RULES:
            head = notation(f"${letter}$, {rule.upper()}")
            step_id = f"rsa.{direction}.{rule}.shear" if name == "shear" else ""
            columns.append(Column(head, by_rule[rule][quantity_key(name, direction)], unit_of(name), step_id))
    caption = context.titled(say("Comparison of the ABS, SRSS and CQC rules"), direction)
    context.sheet.table(f"rsa-{direction}-rules", caption, *columns, rows=context.sample_storeys())

    uses = [f"rsa.{direction}.sa"]
    for rule in RULES:
        if rule != context.rule:
            caption = context.titled(say("Modal responses combined by {rule}", rule=rule.upper()), direction)
            table_id = f"rsa-{direction}-{rule}"
            response_tables(context.sheet, table_id, caption, by_rule[rule], uses, direction, printed=False)
