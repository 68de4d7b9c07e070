"""Seismic gaps, 4.4.2.7."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from quakecalc.ec8 import checks as clauses
from quakecalc.ec8.model import within
from quakecalc.project.schema.analyses import Gap
from quakecalc.stages.model import Model
from quakecalc.stages.rsa import Modal
from quakecalc.stages.shared.design_values import design_formula
from quakecalc.stages.shared.verdicts import judged
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Status, Verdict, input_ref
from quakecalc.working.expr import var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


def gaps(
    sheet: Sheet, model: Model, listed: Sequence[Gap], rsa: Modal, real: Response, doubt: Message | None
) -> list[dict[str, Any]]:
    sheet.heading(say("Seismic gap"))
    largest = {}
    for d in model.directions:
        text = say(
            "Largest design displacement in {direction} of any point of a floor: the least distance to the property "
            "line.",
            direction=d,
        )
        centre, points = real[f"u{d}"].max(), real[f"node_u{d}"]
        formula = var("d_s", centre, f"checks.{d}.displacement")
        if points.max() > centre * (1 + 1e-9):
            row = real.layout.rows[f"node_u{d}"].start + int(points.argmax())
            what = say("Displacement in {direction} of the node that moves most", direction=d)
            formula = design_formula(sheet, f"gap-{d}", what, rsa.design, row, "m", rsa.q, rsa.elastic)
        largest[d] = sheet.step(
            f"gap.{d}", text, model.named("d_s,max", d), formula, "m", "4.4.2.7(2)", agrees=max(centre, points.max())
        )
    if not listed:
        remark = say(
            "No gap is described. The property line must be at least {distance} m away.",
            distance=max(ds.value for ds in largest.values()),
        )
        sheet.add(Verdict("gap", say("Seismic gap (4.4.2.7)"), "not checked", remark, "gap.x"))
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
            status, remark = judged(within(needed.value, gap.width), remark, doubt)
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
