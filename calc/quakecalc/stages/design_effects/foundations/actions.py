"""The actions on the foundations, 4.4.2.6."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.ec8 import design_effects as clauses
from quakecalc.stages.design_effects.envelopes import sets_of
from quakecalc.stages.design_effects.foundations.uplift import ACTIONS
from quakecalc.stages.design_effects.situation.design_basis import Basis
from quakecalc.stages.design_effects.situation.design_situation import largest
from quakecalc.stages.design_effects.situation.vertical_elements import Walls
from quakecalc.stages.shared.verdicts import followed_by
from quakecalc.structure.system.readings import group_centres, supported_nodes
from quakecalc.working.blocks import Column, Verdict
from quakecalc.working.expr import Expr, smaller, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

_IN_GROUPS = {"Fx": "Vx", "Fy": "Vy", "Fz": "N", "Mx": "Mx", "My": "My", "Mz": "T"}
FACTORS = "foundation-factors"


@dataclass(frozen=True, eq=False)
class Footing:
    """A support, or a group of walls as a whole."""

    name: str
    aliases: Sequence[str]
    place: Vector
    rows: Indices  # of the operator, as the layout's reactions


def footings_of(walls: Walls) -> list[Footing]:
    case, frame, layout = walls.case, walls.case.frame, walls.case.layout
    nodes, on = supported_nodes(frame).tolist(), {one.foot: one for one in walls.pieces}
    groups = []
    for g, (name, members) in enumerate(case.skeleton.groups.items()):
        own, storeys, centres = group_centres(frame, members)
        feet = frame.ends[own[storeys == storeys.min()], 0].tolist()
        if len(feet) > 1 and set(feet) <= set(nodes):
            at = g * layout.storeys + storeys.min()
            rows = np.array([layout.rows[f"group_{_IN_GROUPS[force]}"].start + at for force in layout.reactions])
            groups.append(Footing(f"Σ {name}", [name], centres[storeys.argmin()], rows))
    first = np.array([layout.rows[f"reaction_{force}"].start for force in layout.reactions])
    return [
        Footing(
            name,
            [name, *(walls.aliases(on[node]) if node in on else ())],
            frame.xyz[node, :2],
            first + k,
        )
        for k, (name, node) in enumerate(zip(layout.supports, nodes, strict=True))
    ] + groups


def foundation_actions(sheet: Sheet, walls: Walls, footings: Sequence[Footing], basis: Basis) -> dict[str, Any]:
    case, names = walls.case, list(walls.case.layout.reactions)
    sheet.heading(say("Foundation actions"))
    rows, directions = np.array([footing.rows for footing in footings]), case.model.directions
    factors = [[_factor(basis, d, footing) for footing in footings] for d in directions]
    scales = support_factors(footings, basis, directions)
    gravity, together = case.gravity.values[rows], case.shaking.together(case.reading(rows), len(names), scales)
    up = names.index("Fz")
    worst = int(largest(gravity[:, up] + together[:, up, up])[0])
    magnified = not basis.elastic and basis.dissipates()
    if magnified:
        for d, found in list(zip(directions, factors, strict=True))[: 1 if np.ptp(scales[:, worst]) == 0 else 2]:
            text = say("Factor $γ_Rd Ω$ on the seismic effects at {name}, at most $q$.", name=footings[worst].name)
            symbol = "f" if np.ptp(scales[:, worst]) == 0 else f"f_{d}"
            sheet.step(f"foundations.{d}", text, symbol, found[worst][0], "", "4.4.2.6")
    else:
        sheet.paragraph(say("The forces are elastic or low-dissipative, so the foundations take them as they are."))
    sheet.table(
        FACTORS,
        say("Place of each support, and the factor on its seismic effects"),
        Column(say("Support"), [footing.name for footing in footings]),
        *(
            Column(notation(f"${d}$"), [footing.place[k] for footing in footings], "m")
            for k, d in enumerate(directions)
        ),
        *(Column(notation(f"$f_{d}$"), scales[k]) for k, d in enumerate(directions)),
        uses=[q.ref for q in basis.q.values()],
        rows=(),
    )
    sets = sets_of(names, gravity, together, np.array(names) != "Mz")
    printed = []
    for lead, name in enumerate(names):
        these = np.flatnonzero(sets.lead == lead)
        for sizes in (sets.leading, -sets.leading) if name == "Fz" else (np.abs(sets.leading),):
            printed += these[largest(sizes[these])].tolist()
    sheet.table(
        ACTIONS,
        say(
            "Foundation actions that act together, as reactions in global axes: a positive $F_z$ presses on the "
            "ground. Σ marks a group of walls as a whole"
        ),
        Column(say("Support"), [footings[k].name for k in sets.section.tolist()]),
        *sets.columns,
        uses=["envelope-reactions", FACTORS, "correlation"],
        rows=printed,
    )
    remark = basis.doubt
    if any(bounded for found in factors for _, bounded in found):
        remark = say("$Ω$ needs the members' resistances. Where it is not given, the factor is its upper bound, $q$.")
        remark = followed_by(remark, basis.doubt)
    if remark:
        sheet.paragraph(remark)
        sheet.add(Verdict("foundations", say("Foundation actions"), "not checked", remark, ACTIONS))
    return {
        footing.name: {
            "factor": dict(zip(directions, scales[:, k], strict=True)),
            "gravity": gravity[k],
            "seismic": together[k],
        }
        for k, footing in enumerate(footings)
    }


def support_factors(footings: Sequence[Footing], basis: Basis, directions: Sequence[str]) -> Matrix:
    """Return γRd Ω as [direction of action, footing]."""
    return np.array([[_factor(basis, d, footing)[0].value for footing in footings] for d in directions])


def _factor(basis: Basis, d: str, footing: Footing) -> tuple[Expr, bool]:
    """And whether it is only the upper bound."""
    if basis.elastic or not basis.dissipates(d):
        return var("f", 1.0, FACTORS), False
    if strength := basis.overstrength(footing.aliases):
        return clauses.foundation_factor(basis.q[d], strength), False
    if basis.options.shared_foundation:
        return smaller(clauses.SHARED_FOUNDATION, basis.q[d]), False
    return basis.q[d], True
