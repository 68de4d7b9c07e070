"""One beam and one column, worked from their loads to their envelopes."""

import numpy as np

from quakecalc.arrays import Indices, Matrix
from quakecalc.stages.design_effects.envelopes import beams_of
from quakecalc.stages.design_effects.situation.design_situation import INWARD, NOTHING, Situation, largest
from quakecalc.stages.shared.labels import force_symbol
from quakecalc.structure.geometry.frame import flexible_lengths
from quakecalc.structure.loads.placing import IMPOSED, PERMANENT, QUASI_PERMANENT
from quakecalc.structure.system.response import STATIONS
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, series, total, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column

STATIC = "static-members"
MOST_ROWS = 12
STATICS = say("statics")


def _loads(case: Situation, member: int) -> tuple[Matrix, Matrix]:
    """On its flexible length, cut at the middle: [row, from or to], and there [row, from or to, case] per metre."""
    lines, face, length = case.statics.lines, case.frame.end_zones[member, 0], flexible_lengths(case.frame)[member]
    found: dict[tuple[float, ...], Matrix] = {}
    for low, high in ((0.0, length / 2), (length / 2, length)):
        for k in np.flatnonzero(lines.member == member):
            at = np.clip([lines.start[k] - face, lines.end[k] - face], low, high)
            if at[1] - at[0] > 1e-9:
                share = ((at + face - lines.start[k]) / (lines.end[k] - lines.start[k]))[:, None]
                key = (*at.round(9), (lines.first[k] == lines.last[k]).all())  # even loads stay apart from slopes
                found[key] = found.get(key, 0.0) + lines.first[k] * (1 - share) + lines.last[k] * share
    return np.array([key[:2] for key in found]).reshape(-1, 2), np.array(list(found.values())).reshape(-1, 2, 3)


def worked_beam(sheet: Sheet, case: Situation) -> None:
    """That with the largest end moment, among those whose loads are all on them, if any are."""
    frame, beams = case.frame, beams_of(case)
    if not len(beams):
        return
    beams = beams[frame.lengths[beams] >= 0.2 * np.median(frame.lengths[beams])]  # a stub would teach nothing
    free = case.skeleton.plain[beams] & np.isin(beams, case.statics.lines.member)
    beams = beams[free] if free.any() else beams
    gravity, seismic = case.within("My", beams)
    k, end = divmod(int(largest((np.abs(gravity) + seismic).ravel())[0]), 2)
    member, name = int(beams[k]), frame.members[beams[k]]
    sheet.heading(say("Beam {name}, from load to envelope", name=name))
    row = case.rows("My", member, end)
    G, _, Q = (INWARD[end] * response.values[row] for response in case.statics.responses)
    text = say("Gravity moment at end {end}, from the static solution. Sagging is positive.", end=end + 1)
    formula = var("M(G)", G, STATIC) + var("M(ψ_2 Q)", Q, STATIC)
    moment = sheet.step("beam.gravity", text, f"M_G,{end + 1}", formula, "kNm", "3.2.4", agrees=gravity[k, end])
    if free.any() and len(_loads(case, member)[0]):
        _span(sheet, case, member, (moment, var(f"M_G,{2 - end}", gravity[k, 1 - end], STATIC)))
    else:
        sheet.paragraph(say("Its loads reach it through the mesh or its nodes, so it has no free moment of its own."))
    what = say("{force} of member {name} at end {end}", force=notation("$M_y$"), name=name, end=end + 1)
    formula = case.seismic_formula(sheet, "beam.parts", what, row, "kNm")
    text = say("Seismic moment at end {end}.", end=end + 1)
    _bounds(sheet, "beam", "M", moment, sheet.step("beam.seismic", text, "M_E", formula, "kNm", agrees=seismic[k, end]))


def _span(sheet: Sheet, case: Situation, member: int, ends: tuple[Expr, Expr]) -> None:
    at, loads = _loads(case, member)
    loads = loads * case.axes[member, 2, 2]  # across it
    w, reach, length = (
        loads[..., PERMANENT] + loads[..., QUASI_PERMANENT],
        np.ptp(at, axis=1),
        flexible_lengths(case.frame)[member],
    )
    centre = at[:, 0] + reach * np.divide(w @ (1, 2), 3 * w.sum(axis=1), out=np.full(len(w), 0.5), where=w.any(axis=1))
    table = "beam.loads"
    W, c = (
        var("W_{j}", w.mean(axis=1) * reach, table, "j"),
        var("c_{j}", np.minimum(centre, length - centre), table, "j"),
    )
    sheet.table(
        table,
        say(
            "Its loads, the slabs' shares among them, cut at midspan. $w$ is $G + ψ_2 Q$, and its resultant $W$ acts "
            "at $c$ from the nearer end"
        ),
        *(Column(notation(f"$x_{side}$"), at[:, k], "m") for k, side in enumerate("ab")),
        *(
            Column(notation(f"${letter}_{side}$"), values[:, k], "kN/m")
            for letter, values in (("G", loads[..., PERMANENT]), ("Q", loads[..., IMPOSED]), ("w", w))
            for k, side in enumerate("ab")
        ),
        column(W, "kN"),
        column(c, "m"),
        uses=["take-down"],
        rows=range(min(len(w), MOST_ROWS)),
    )
    text = say("Free moment at midspan, as of a simply supported beam.")
    free = sheet.step("beam.free", text, "M_0", total(W * c, "j") / 2, "kNm", STATICS)
    middle = case.gravity.span("My")[case.layout.spans.index(case.frame.members[member]), STATIONS // 2]
    text = say("Gravity moment at midspan: the free moment, hung from the end moments.")
    sheet.step("beam.middle", text, "M_G,m", free + (ends[0] + ends[1]) / 2, "kNm", STATICS, agrees=middle)
    first, second = case.gravity.member("Vz")[case.place[member]]
    text = say("Statics check: the end shears add up to the loads, {load} kN.", load=float(W.value.sum()))
    formula = var("V_G,1", first, STATIC) + var("V_G,2", second, STATIC)
    sheet.step("beam.statics", text, "W", formula, "kN", STATICS, agrees=W.value.sum())


def _bounds(sheet: Sheet, id: str, letter: str, gravity: Expr, seismic: Expr) -> None:
    unit = "kNm" if letter == "M" else "kN"
    sheet.step(f"{id}.max", say("The envelope's upper value."), f"{letter}_max", gravity + seismic, unit, "3.2.4")
    sheet.step(f"{id}.min", say("Its lower value."), f"{letter}_min", gravity - seismic, unit, "3.2.4")


def worked_column(sheet: Sheet, case: Situation, columns: Indices) -> None:
    """At the foot of the plumb column whose axial force the earthquake changes most."""
    frame = case.frame
    if not len(columns := columns[frame.vertical[columns]]):
        return
    member = int(columns[largest(case.within("N", columns)[1].max(axis=1))[0]])
    foot, name = int(frame.xyz[frame.ends[member], 2].argmin()), frame.members[member]
    sheet.heading(say("Column {name}, from load to envelope", name=name))
    gravity = _take_down(sheet, case, member, foot)
    row = case.rows("N", member, foot)
    what = say("{force} of member {name} at end {end}", force=notation("$N$"), name=name, end=foot + 1)
    formula = case.seismic_formula(sheet, "column.parts", what, row, "kN")
    seismic = sheet.step(
        "column.seismic", say("Seismic axial force."), "N_E", formula, "kN", agrees=case.seismic.values[row]
    )
    _bounds(sheet, "column", "N", gravity, seismic)
    force = max(
        (f for f in case.layout.end_forces if f[0] == "M"),
        key=lambda f: round(case.seismic.member(f)[case.place[member]].max(), 6),
    )
    moments = case.within(force, np.array([member]))[1][0]
    if moments[foot] > NOTHING:
        _companion(sheet, case, member, foot, force, gravity)


def _take_down(sheet: Sheet, case: Situation, member: int, foot: int) -> Expr:
    frame, (pressed,) = case.frame, case.within("N", np.array([member]))[0]
    others, ends = np.nonzero((frame.ends == frame.ends[member, 1 - foot]) & (case.place >= 0)[:, None])
    others, ends = others[others != member], ends[others != member]
    forces = case.upward(others, ends)
    at, loads = _loads(case, member)
    own = float(np.ptp(at, axis=1) @ (loads[..., PERMANENT] + loads[..., QUASI_PERMANENT]).mean(axis=1))
    parts = [(notation("{name}", name=frame.members[i]), float(force)) for i, force in zip(others, forces, strict=True)]
    parts += [
        (say("its own weight and loads"), own),
        (say("the rest: slab, node and rigid ends"), pressed[foot] - own - forces.sum()),
    ]
    parts = [part for part in parts if abs(part[1]) > NOTHING] or parts[-1:]
    table = "column.loads"
    sheet.table(
        table,
        say("What comes down on it under $G + ψ_2 Q$"),
        Column(say("From"), [label for label, _ in parts]),
        Column(notation("$P$"), [force for _, force in parts], "kN"),
        uses=[STATIC],
    )
    formula = series(var(f"P_{k}", force, table) for k, (_, force) in enumerate(parts, 1))
    return sheet.step("column.gravity", say("Compression at its foot under gravity."), "N_G", formula, "kN", "3.2.4")


def _companion(sheet: Sheet, case: Situation, member: int, foot: int, force: str, gravity: Expr) -> None:
    shaking, directions, symbol = case.shaking, case.model.directions, force_symbol(force)
    rows = np.array([case.rows(name, member, foot) for name in (force, "N")])
    reading = INWARD[foot] * case.reading(rows)
    modal, torsion = shaking.parts(reading, 2)
    by_action = shaking.by_action(modal, torsion)
    shares, companions = shaking.action_weights(by_action)[:, 0, 0], by_action[:, 0, 0, 1]
    k, table = int(largest(shares)[0]), "column.modes"
    used = slice(None if modal[k, ..., -1].any() else -1)
    M, N = (var(f"{letter}_{{n}}", modal[k, 0, i, used], table, "n") for i, letter in enumerate("MN"))
    w = var("w_{n}", shaking.mode_weights(modal)[k, 0, 0, used], table, "n")
    caption = say(
        "Its {moment} and $N$ under the action in {direction}, and the weights $w$ that make the combined moment",
        moment=notation(f"${symbol}$"), direction=directions[k],
    )  # fmt: skip
    modes = [*map(str, range(1, len(shaking.rho))), say("missing mass")][used]
    terms = np.abs(w.value * M.value)
    sheet.table(
        table, caption, Column(say("Mode"), modes), column(M, "kNm"), column(N, "kN"), column(w),
        uses=["shapes", f"rsa.{directions[k]}.sa", "correlation"],
        rows=sorted(largest(terms, min(int(np.count_nonzero(terms)), 3))),
    )  # fmt: skip
    formula = total(w * N, "n")
    if twist := float(np.sign(torsion[k, 0, 0]) * torsion[k, 0, 1]):
        formula += var("N_a", twist, f"torsion-{directions[k]}-members")
    text = say("The same weights on $N$; any accidental torsion acts in the sense that raises the moment.")
    own = sheet.step("column.companion", text, f"N_{directions[k]}", formula, "kN", agrees=companions[k])
    if len(directions) > 1:
        parts = [own if i == k else var(f"N_{d}", companions[i], "together-members") for i, d in enumerate(directions)]
        own = series(var(f"c_{d}", shares[i], "together-members") * parts[i] for i, d in enumerate(directions))
    for factor in (case.design.delta, case.amplification_of(rows[1])):
        own = factor * own if factor else own
    moment, together = float((reading @ case.gravity.values)[0]), shaking.together(reading, 2)[0, 0]
    text = say(
        "Axial force that acts with the upper moment, {moment} kNm. Two directions count by their shares $c$ in that "
        "moment.",
        moment=moment + float(together[0]),
    )
    sheet.step("column.together", text, "N_Ed", gravity + own, "kN", agrees=gravity.value + together[1])
