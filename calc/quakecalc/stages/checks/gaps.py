"""Seismic gaps, 4.4.2.7."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from quakecalc.ec8 import checks as clauses
from quakecalc.ec8.model import within
from quakecalc.project.schema.analyses import Gap
from quakecalc.stages.checks.reach import reach_formula, reaches
from quakecalc.stages.model import Model
from quakecalc.stages.rsa import Modal
from quakecalc.stages.shared.design_values import design_formula
from quakecalc.stages.shared.diaphragms import has_several, linked
from quakecalc.stages.shared.verdicts import pass_or_fail
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Status, Verdict, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column, numbered


def _largest_displacement(sheet: Sheet, model: Model, rsa: Modal, real: Response, d: str) -> Expr:
    centre, points = real[f"u{d}"].max(), real[f"node_u{d}"]
    formula, most = var("d_s", centre, f"checks.{d}.displacement"), max(centre, points.max())
    edge = max(reaches(model, real, d), key=lambda reach: reach.value, default=None)
    if edge and edge.value > most * (1 + 1e-9):
        formula, most = reach_formula(sheet, rsa, d, edge), edge.value
    elif points.max() > centre * (1 + 1e-9):
        row = real.layout.rows[f"node_u{d}"].start + int(points.argmax())
        what = say("Displacement in {direction} of the node that moves most", direction=d)
        formula = design_formula(sheet, f"gap-{d}", what, rsa.design, row, "m", rsa.q, rsa.elastic)
    text = say(
        "Largest design displacement in {direction} of any point of a floor: the least distance to the property line.",
        direction=d,
    )
    return sheet.step(f"gap.{d}", text, model.named("d_s,max", d), formula, "m", "4.4.2.7(2)", agrees=most)


def gaps(sheet: Sheet, model: Model, listed: Sequence[Gap], rsa: Modal, real: Response) -> list[dict[str, Any]]:
    sheet.heading(say("Seismic gap"))
    largest = {}
    for d in model.directions:
        with sheet.direction(d):
            largest[d] = _largest_displacement(sheet, model, rsa, real, d)
    furthest = max(largest, key=lambda d: largest[d].value)
    if not listed:
        remark = say(
            "No gap is described. The property line must be at least {distance} m away.",
            distance=max(ds.value for ds in largest.values()),
        )
        sheet.add(Verdict("gap", say("Seismic gap (4.4.2.7)"), "not checked", remark, f"gap.{furthest}"))
    results = []
    for i, gap in enumerate(listed):
        source, name = partial(input_ref, "checks", "gaps", i), gap.name or str(i + 1)
        neighbour = None if gap.neighbour is None else var("d_s,adj", gap.neighbour, source("neighbour"))
        formula = clauses.gap(largest[gap.direction], neighbour, gap.floors_level)
        text = say("Required width of gap “{name}”, to the property line.", name=name)
        if gap.floors_level:
            text = say(
                "Required width of gap “{name}”, reduced since the neighbour's floors are level with these.", name=name
            )
        elif neighbour:
            text = say(
                "Required width of gap “{name}”, not reduced since the neighbour's floors are not declared level.",
                name=name,
            )
        needed = sheet.step(f"gap.{i + 1}.needed", text, "Δ_min", formula, "m", "4.4.2.7")
        status: Status = "not checked"
        remark, use = say("It needs {needed} m; its width is not given.", needed=needed.value), None
        if gap.width is not None:
            remark = say("It needs {needed} m and has {width} m.", needed=needed.value, width=gap.width)
            status = pass_or_fail(within(needed.value, gap.width))
            if gap.width:
                formula = needed / var("Δ", gap.width, source("width"))
                use = sheet.step(
                    f"gap.{i + 1}.utilisation", say("Utilisation of the gap."), "U", formula, "", "4.4.2.7"
                ).value
        sheet.add(
            Verdict(
                f"gap.{i + 1}",
                say("Seismic gap “{name}” (4.4.2.7)", name=name),
                status,
                remark,
                needed.ref,
                utilisation=use,
            )
        )
        results.append({"name": name, "required": needed.value, "width": gap.width})
    return results


def between_towers(sheet: Sheet, model: Model, real: Response) -> list[dict[str, Any]]:
    """Every two diaphragms of a level, across the shortest line between them. Their floors are level."""
    if not has_several(model):
        return []
    parts, moves = model.diaphragms, [[one.value for one in reaches(model, real, d)] for d in "xy"]
    links = [set(linked(model, k)) for k in range(len(parts))]
    pairs = [
        (a, b)
        for a, b in combinations(range(len(parts)), 2)
        if parts[a].storey == parts[b].storey and b not in links[a]
    ]
    if not pairs:
        return []
    lines = [shapely.shortest_line(parts[a].outline, parts[b].outline) for a, b in pairs]
    across = np.abs(np.diff(shapely.get_coordinates(lines).reshape(-1, 2, 2), axis=1)[:, 0])
    widths = np.hypot(*across.T)
    own = np.einsum("pd,dpk->kp", across / widths[:, None], np.array(moves)[:, pairs])
    first, second, width = (
        var(symbol, values, "tower-gaps", "j")
        for symbol, values in zip(("d_1,{j}", "d_2,{j}", "Δ_{j}"), (*own, widths), strict=True)
    )
    formula = clauses.gap(first, second, floors_level=True)
    j, names = int((formula.value / widths).argmax()), [f"{parts[a].name} – {parts[b].name}" for a, b in pairs]
    text = say("Required width between the two diaphragms of row {j}, whose floors are level.")
    needed = sheet.step("gap.towers.needed", text, "Δ_min,{j}", formula, "m", "4.4.2.7", shown=[j])
    text = say("Utilisation of the gap.")
    use = sheet.step("gap.towers.utilisation", text, "U_{j}", needed / width, "", "4.4.2.7", shown=[j])
    sheet.table(
        "tower-gaps",
        say("Gaps between the slabs of one level, and the largest displacement of each slab across the gap"),
        numbered(notation("$j$"), len(pairs)),
        Column(say("Diaphragms"), names),
        *(Column(column(operand).head, operand.value, "m") for operand in (first, second, width)),
        column(needed, "m"),
        column(use),
        uses=["design"],
        rows=np.sort(np.argsort(-use.value)[:6]),
    )
    remark = say("It needs {needed} m and has {width} m.", needed=needed.value[j], width=widths[j])
    status = pass_or_fail(within(use.value[j], 1))
    title, storey = say("Seismic gap “{name}” (4.4.2.7)", name=names[j]), parts[pairs[j][0]].storey + 1
    sheet.add(Verdict("gap.towers", title, status, remark, f"{needed.ref}#{j}", storey, use.value[j]))
    return [
        {"between": [parts[a].name, parts[b].name], "required": required, "width": clear}
        for (a, b), required, clear in zip(pairs, needed.value, widths, strict=True)
    ]
