"""A section's bending resistance, written so that a calculator can confirm it. Steps are in m, kN and kNm."""

import math
import re
from collections.abc import Sequence

import numpy as np

from quakecalc.concrete import FailureState
from quakecalc.stages.resistance.sections.force_rows import ForceRow, bar_rows, concrete_rows
from quakecalc.stages.resistance.sections.section_drawing import section_figure
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, sqrt, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

CLAUSE = "EN 1992-1-1 6.1"
FORCE_DECIMALS = 3  # of kN: the iteration leaves less than this between the forces' sum and N


def file_stem(id: str) -> str:
    """Return a step's id as the start of a table's or a figure's. Those name files, and `id` may hold any name."""
    return re.sub(r"[\W_]+", "-", id)


def write_resistance(
    sheet: Sheet,
    id: str,
    name: Message,
    state: FailureState,
    *,
    symbol: str = "M_Rd",
    biaxial: bool = False,
    uses: Sequence[str] = (),
    drawn: bool = True,
    axes: str = "yz",
) -> Expr:
    """Write the section's drawing, its forces and their sums, and return the resistance in kNm as an operand.

    Args:
        sheet: Receives the working.
        id: Of the last step. The other steps, the table and the figure are named after it.
        name: What the section is, to end a caption, such as "column C1 at its foot".
        state: The section at failure.
        symbol: Of the resistance.
        biaxial: The resistance is the resultant of both moments, not the moment about the neutral axis's direction.
        uses: The refs of what the section and its axial force rest on.
        drawn: Whether to draw the section.
        axes: The letters by which a biaxial working calls the section's y and z.
    """
    stem = file_stem(id)
    table = f"{stem}-forces"
    concrete = concrete_rows(state)
    bars = bar_rows(state)
    if drawn:
        sheet.draw(section_figure, f"{stem}-section", name, state, [*concrete, *bars], axes if biaxial else "")
    _write_neutral_axis(sheet, id, state, table)
    _write_table(sheet, table, name, state, (concrete, bars), axes if biaxial else "", uses)

    forces = [round(sum(row.force for row in rows), FORCE_DECIMALS) for rows in (concrete, bars)]
    formula = var("F_c", forces[0], table) + var("F_s", forces[1], table)
    text = say("The forces in the concrete and in the bars add up to the axial force, which confirms $x$.")
    sheet.step(f"{id}.N", text, "N", formula, "kN", CLAUSE, uses=[f"{id}.x"])

    def moment(towards: float, index: str) -> Expr:
        in_concrete = var(f"M_{index}c", _moments(concrete, towards).sum(), table)
        return in_concrete + var(f"M_{index}s", _moments(bars, towards).sum(), table)

    if not biaxial:
        text = say("Bending resistance: the moment of those forces about the centroid.")
        return sheet.step(id, text, symbol, moment(state.towards, ""), "kNm", CLAUSE, uses=[f"{id}.N"])
    formula = sqrt(moment(math.pi / 2, f"{axes[0]},") ** 2 + moment(0.0, f"{axes[1]},") ** 2)
    text = say("Bending resistance: the resultant moment of those forces, which has the direction of the demand.")
    return sheet.step(id, text, symbol, formula, "kNm", CLAUSE, uses=[f"{id}.N"])


def _write_neutral_axis(sheet: Sheet, id: str, state: FailureState, table: str) -> None:
    laws = state.section.strengths
    strain = round(1e3 * state.top_strain, 3)
    text = say(
        "Depth of the neutral axis, found by iteration. The strain at the most compressed point is {strain} ‰, and "
        "the concrete reaches $f_cd$ at {peak} ‰.",
        strain=strain,
        peak=round(1e3 * laws.eps_c2, 3),
    )
    if state.x > state.depth:
        text = say(
            "Depth of the neutral axis, found by iteration. The section is wholly in compression, so the strain is "
            "{peak} ‰ at {share} of its depth, and {strain} ‰ at the most compressed point.",
            peak=round(1e3 * laws.eps_c2, 3),
            share=round(1 - laws.eps_c2 / laws.eps_cu2, 4),
            strain=strain,
        )
    sheet.given(f"{id}.x", text, "x", state.x, "m", table, CLAUSE)


def _moments(rows: Sequence[ForceRow], towards: float) -> np.ndarray:
    return np.array([row.force * row.lever_arm(towards) for row in rows]).round(9)


def _write_table(
    sheet: Sheet,
    table: str,
    name: Message,
    state: FailureState,
    parts: tuple[Sequence[ForceRow], Sequence[ForceRow]],
    axes: str,
    uses: Sequence[str],
) -> None:
    """Write a row for each force, then the sums of the concrete and of the bars. `axes` is empty unless biaxial."""
    rows = [*parts[0], *parts[1]]

    def without_sums(symbol: str, values: Sequence[float], unit: str) -> Column:
        return Column(notation(f"${symbol}$"), np.array([*values, np.nan, np.nan]).round(9), unit)

    def with_sums(symbol: str, values: np.ndarray, unit: str) -> Column:
        sums = [part.sum() for part in np.split(values, [len(parts[0])])]
        return Column(notation(f"${symbol}$"), np.array([*values, *sums]), unit)

    arms = {axes[1]: math.pi / 2, axes[0]: 0.0} if axes else {"a": state.towards}
    moment_columns = []
    for arm, towards in arms.items():
        moment_columns.append(without_sums(arm, [row.lever_arm(towards) for row in rows], "m"))
        moment_columns.append(with_sums(f"F {arm}", _moments(rows, towards), "kNm"))
    caption = say(
        "Forces at failure in {name}. Compression is positive. Bars at the depth $x_s$ have $ε = ε_c (1 − x_s / x)$ "
        "and $σ = E_s ε$, at most $f_yd$. Each force is $A σ$, with $σ$ the mean stress, and its lever arm is measured "
        "from the centroid",
        name=name,
    )
    labels = [notation("({number}) {name}", number=number, name=row.name) for number, row in enumerate(rows, 1)]
    sheet.table(
        table,
        caption,
        Column(say("Part"), [*labels, say("Sum of the concrete"), say("Sum of the bars")]),
        without_sums("A", [round(1e6 * row.area, 1) for row in rows], "mm²"),
        without_sums("x_s", [row.depth for row in rows], "m"),
        without_sums("ε", [round(1e3 * row.strain, 3) for row in rows], "‰"),
        without_sums("σ", [round(row.stress / 1e3, 3) for row in rows], "MPa"),
        with_sums("F", np.array([row.force for row in rows]), "kN"),
        *moment_columns,
        uses=uses,
    )
