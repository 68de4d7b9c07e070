"""One column worked by hand: its gravity load, its envelope, and the axial force concurrent with its largest moment.

These steps, in kN and kNm, let the checking engineer follow the matrix calculation. They change no result.
"""

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.design_effects.members.worked_beam import STATIC_TABLE, span_loads
from quakecalc.stages.design_effects.situation.design_situation import (
    INTERNAL_SIGNS,
    NEGLIGIBLE_FORCE,
    DesignSituation,
)
from quakecalc.stages.design_effects.situation.ranking import index_of_largest, indices_of_largest
from quakecalc.stages.design_effects.situation.seismic_steps import WorkedForce, write_bounds, write_seismic_effect
from quakecalc.stages.tables.labels import force_symbol
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, series, total, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, column

PRINTED_MODES = 3
MOMENT = 0  # the index of each force in the worked section
AXIAL = 1
DIRECTIONS_TABLE = "column.directions"


def write_worked_column(sheet: Sheet, situation: DesignSituation, columns: Indices) -> None:
    """Work the foot of the plumb column whose axial force the earthquake changes most."""
    frame = situation.frame
    columns = columns[frame.vertical[columns]]
    if not len(columns):
        return
    _, seismic_axial = situation.internal_forces("N", columns)
    member = int(columns[index_of_largest(seismic_axial.max(axis=1))])
    foot = int(frame.xyz[frame.ends[member], 2].argmin())  # which of its ends, 0 or 1
    name = frame.members[member]
    gravity, seismic = situation.internal_forces("N", np.array([member]))
    if abs(gravity[0, foot]) + seismic[0, foot] <= NEGLIGIBLE_FORCE:
        return
    sheet.heading(say("Worked example: column {name}", name=name))
    N_G = _write_gravity_load(sheet, name, _gravity_parts(situation, member, foot))

    if seismic[0, foot] <= NEGLIGIBLE_FORCE:
        sheet.paragraph(say("The seismic action causes no axial force in the column."))
        return

    force = WorkedForce(
        id="column",
        name=say("Axial force at the foot of column {name}", name=name),
        letter="N",
        unit="kN",
        rows=[(situation.rows("N", member, foot), INTERNAL_SIGNS[foot])],
    )
    N_E = write_seismic_effect(sheet, situation, force, print_parts=True)
    write_bounds(sheet, force, N_G, N_E)

    index = situation.response_index[member]
    moments = {force: situation.seismic.member(force)[index] for force in situation.layout.end_forces if "M" in force}
    larger_moment = max(moments, key=lambda force: round(moments[force].max(), 6))
    if moments[larger_moment][foot] > NEGLIGIBLE_FORCE:
        _write_concurrent_axial_force(sheet, situation, member, foot, larger_moment, N_G)


def _gravity_parts(situation: DesignSituation, member: int, foot: int) -> list[tuple[Message, float]]:
    """Return where the compression at the column's foot comes from, as labels with forces in kN."""
    frame = situation.frame
    head_node = frame.ends[member, 1 - foot]
    meets_head = (frame.ends == head_node) & (situation.response_index >= 0)[:, None]
    meets_head[member] = False
    neighbours, ends = np.nonzero(meets_head)
    from_neighbours = situation.upward_gravity_force(neighbours, ends)
    loads = span_loads(situation, member)
    own_load = float(np.ptp(loads.extents, axis=1) @ loads.combined.mean(axis=1))
    compression, _ = situation.internal_forces("N", np.array([member]))
    rest = compression[0, foot] - own_load - from_neighbours.sum()

    parts = []
    for neighbour, force in zip(neighbours.tolist(), from_neighbours, strict=True):
        parts.append((notation("{name}", name=frame.members[neighbour]), float(force)))
    parts.append((say("self-weight and loads on the column"), own_load))
    parts.append((say("slab, nodal loads and rigid end zones"), rest))
    significant = [(label, force) for label, force in parts if abs(force) > NEGLIGIBLE_FORCE]
    return significant or parts[-1:]


def _write_gravity_load(sheet: Sheet, name: str, parts: list[tuple[Message, float]]) -> Expr:
    table = "column.loads"
    forces = [force for _, force in parts]
    sheet.table(
        table,
        say("Gravity loads $G + ψ_2 Q$ on column {name}", name=name),
        Column(say("From"), [label for label, _ in parts]),
        Column(notation("$P$"), forces, "kN"),
        uses=[STATIC_TABLE],
    )
    formula = series(var(f"P_{k}", force, table) for k, force in enumerate(forces, 1))
    return sheet.step(
        "column.gravity", say("Compression at the foot of the column under gravity."), "N_G", formula, "kN", "3.2.4"
    )


def _write_concurrent_axial_force(
    sheet: Sheet, situation: DesignSituation, member: int, foot: int, moment_name: str, N_G: Expr
) -> None:
    """Work the axial force that acts at the same time as the upper value of the moment."""
    responses = situation.modal
    directions = situation.model.directions
    rows = np.array([situation.rows(name, member, foot) for name in (moment_name, "N")])
    selector = INTERNAL_SIGNS[foot] * situation.selector(rows)
    modal, torsion = responses.signed_parts(selector, len(rows))  # their second axis has the one section
    by_action = responses.concurrent_by_action(modal, torsion)
    action_weights = responses.action_weights(by_action)[:, 0, MOMENT]
    axial_by_action = by_action[:, 0, MOMENT, AXIAL]

    # The working is shown for the direction that gives most of the moment.
    main = index_of_largest(action_weights)
    d = directions[main]
    mode_weights = responses.mode_weights(modal)[main, 0, MOMENT]
    formula = _write_modes(sheet, d, moment_name, modal[main, 0], mode_weights)
    from_torsion = float(np.sign(torsion[main, 0, MOMENT]) * torsion[main, 0, AXIAL])
    if from_torsion:
        formula += var("N_a", from_torsion, DIRECTIONS_TABLE)
    text = say(
        "Axial force concurrent with the moment, for the action in {direction}. Any accidental torsion acts in the "
        "sense that increases the moment.",
        direction=d,
    )
    seismic = sheet.step("column.companion", text, f"N_{d}", formula, "kN", agrees=axial_by_action[main])

    if len(directions) > 1:
        terms = []
        for k, action in enumerate(directions):
            axial = seismic if k == main else var(f"N_{action}", axial_by_action[k], DIRECTIONS_TABLE)
            terms.append(var(f"c_{action}", action_weights[k], DIRECTIONS_TABLE) * axial)
        seismic = series(terms)
    amplification = situation.amplification_of(rows[AXIAL], DIRECTIONS_TABLE)
    columns = [
        Column(say("Action"), list(directions)),
        Column(notation("$c$"), action_weights),
        Column(notation("$N$"), axial_by_action, "kN"),
        Column(notation("$N_a$"), np.sign(torsion[:, 0, MOMENT]) * torsion[:, 0, AXIAL], "kN"),
    ]
    if amplification:
        columns.append(Column(column(amplification).head, np.full(len(directions), amplification.value)))
    caption = say("Concurrent axial force by direction of the action, and the weight $c$ of each direction")
    sheet.table(DIRECTIONS_TABLE, caption, *columns, uses=["column.modes"], rows=(), quiet=True)
    for factor in (situation.design.delta, amplification):
        if factor:
            seismic = factor * seismic

    gravity_moment = float((selector @ situation.gravity.values)[MOMENT])
    concurrent = responses.concurrent_forces(selector, len(rows))[0, MOMENT]
    text = say(
        "Axial force concurrent with the maximum moment, {moment} kNm. In a spatial model, $c$ is the weight of each "
        "direction in that moment.",
        moment=gravity_moment + float(concurrent[MOMENT]),
    )
    sheet.step("column.together", text, "N_Ed", N_G + seismic, "kN", agrees=N_G.value + concurrent[AXIAL])


def _write_modes(sheet: Sheet, d: str, moment_name: str, modal: Matrix, weights: Vector) -> Expr:
    """Write the table of the modal values, given as [force, mode], and return the formula Σ wn Nn."""
    table = "column.modes"
    labels: list[str | Message] = [str(number) for number in range(1, len(weights))]
    if modal[:, -1].any():
        labels.append(say("missing mass"))
    count = len(labels)
    M = var("M_{n}", modal[MOMENT, :count], table, "n")
    N = var("N_{n}", modal[AXIAL, :count], table, "n")
    w = var("w_{n}", weights[:count], table, "n")
    contributions = np.abs(w.value * M.value)
    printed_count = min(int(np.count_nonzero(contributions)), PRINTED_MODES)
    caption = say(
        "Modal values of {moment} and $N$ in the column for the action in {direction}, and the weights $w$ that give "
        "the combined moment",
        moment=notation(f"${force_symbol(moment_name)}$"),
        direction=d,
    )
    sheet.table(
        table,
        caption,
        Column(say("Mode"), labels),
        column(M, "kNm"),
        column(N, "kN"),
        column(w),
        uses=["shapes", f"rsa.{d}.sa", "correlation"],
        rows=sorted(indices_of_largest(contributions, printed_count)),
    )
    return total(w * N, "n")
