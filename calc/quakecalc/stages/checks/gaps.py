"""Seismic gaps, 4.4.2.7: to the property line, to a neighbour, and between the towers of one building. In m."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.ec8.model import within
from quakecalc.project.schema.analyses import Gap
from quakecalc.stages.building.diaphragms import has_several_diaphragms, linked_diaphragms
from quakecalc.stages.checks.places import CheckedPlaces
from quakecalc.stages.checks.reach import floor_reaches, reach_formula
from quakecalc.stages.graph.verdicts import pass_or_fail
from quakecalc.stages.modal_response.design_values import design_formula
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.rsa import RsaResult
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Status, Verdict, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, column, numbered

CLAUSE = "4.4.2.7"
TOWERS_TABLE = "tower-gaps"
PRINTED_PAIRS = 6  # the CSV file has them all
CLEARLY_MORE = 1 + 1e-9  # the simpler working is printed unless another gives more than round-off does


@dataclass(frozen=True, eq=False)
class TowerGaps:
    """The gaps between the diaphragms of each level. Each array runs over the pairs of diaphragms."""

    widths: Vector  # along the shortest line between the two, m
    first_displacements: Vector  # of the pair's first diaphragm along that line, m
    second_displacements: Vector


def write_largest_displacements(sheet: Sheet, places: CheckedPlaces, rsa: RsaResult, real: Response) -> dict[str, Expr]:
    """Write and return, by direction, the largest design displacement of any point of any floor."""
    sheet.heading(say("Seismic joint condition"))
    displacements = {}
    for d in places.model.directions:
        with sheet.direction(d):
            displacements[d] = _write_largest_displacement(sheet, places, rsa, real, d)
    return displacements


def check_gaps(sheet: Sheet, gaps: Sequence[Gap], displacements: Mapping[str, Expr]) -> list[dict[str, Any]]:
    """Write the width that each of the project's gaps needs, with its verdict, and return the results."""
    if not gaps:
        furthest = max(displacements.values(), key=lambda displacement: displacement.value)
        remark = say(
            "No seismic joint is specified. The distance to the property line must be at least {distance} m.",
            distance=furthest.value,
        )
        sheet.add(Verdict("gap", say("Seismic joint (4.4.2.7)"), "not checked", remark, ref=furthest.ref))
    return [_check_gap(sheet, index, gap, displacements[gap.direction]) for index, gap in enumerate(gaps)]


def _write_largest_displacement(sheet: Sheet, places: CheckedPlaces, rsa: RsaResult, real: Response, d: str) -> Expr:
    """Write and return the largest design displacement of any mass centre, node or edge of a slab."""
    model = places.model
    at_centre = real[f"diaphragm_u{d}" if places.are_diaphragms else f"u{d}"].max()
    at_nodes = real[f"node_u{d}"]
    largest = max(at_centre, at_nodes.max())
    reach = max(floor_reaches(model, real, d), key=lambda reach: reach.value, default=None)
    if reach and reach.value > largest * CLEARLY_MORE:
        largest = reach.value
        formula = reach_formula(sheet, rsa, d, reach)
    elif at_nodes.max() > at_centre * CLEARLY_MORE:
        row = real.layout.rows[f"node_u{d}"].start + int(at_nodes.argmax())
        caption = say("Largest nodal displacement in {direction}", direction=d)
        formula = design_formula(sheet, f"gap-{d}", caption, rsa.design, row, "m", rsa.q, rsa.elastic)
    else:
        formula = var("d_s", at_centre, f"{places.step_id(d)}.displacement")
    text = say(
        "Largest design displacement in {direction} of any point of any floor. This is the minimum distance to the "
        "property line.",
        direction=d,
    )
    return sheet.step(
        f"gap.{d}", text, model.symbol_in_direction("d_s,max", d), formula, "m", "4.4.2.7(2)", agrees=largest
    )


def _check_gap(sheet: Sheet, index: int, gap: Gap, displacement: Expr) -> dict[str, Any]:
    id = f"gap.{index + 1}"
    name = gap.name or str(index + 1)
    title = say("Seismic joint “{name}” (4.4.2.7)", name=name)
    sheet.heading(title, minor=True)
    neighbour = None
    if gap.neighbour is not None:
        neighbour = var("d_s,adj", gap.neighbour, input_ref("checks", "gaps", index, "neighbour"))
    formula = clauses.gap(displacement, neighbour, gap.floors_level)
    needed = sheet.step(f"{id}.needed", _required_width_text(gap, name), "Δ_min", formula, "m", CLAUSE)

    status: Status = "not checked"
    remark = say("A width of {needed} m is required; no width is specified.", needed=needed.value)
    if gap.width is not None:
        status = pass_or_fail(within(needed.value, gap.width))
        remark = say(
            "A width of {needed} m is required, and {width} m is provided.", needed=needed.value, width=gap.width
        )
    utilisation = None
    if gap.width:  # a gap of no width fails, but has no utilisation
        width = var("Δ", gap.width, input_ref("checks", "gaps", index, "width"))
        text = say("Utilisation of the joint: the required width over the width provided.")
        utilisation = sheet.step(f"{id}.utilisation", text, "U", needed / width, "", CLAUSE).value
    sheet.add(Verdict(id, title, status, remark, ref=needed.ref, utilisation=utilisation))
    return {"name": name, "required": needed.value, "width": gap.width}


def _required_width_text(gap: Gap, name: str) -> Message:
    if gap.floors_level:
        return say(
            "Required width of joint “{name}”, reduced because the floors of both buildings are at the same levels.",
            name=name,
        )
    if gap.neighbour is not None:
        return say(
            "Required width of joint “{name}”, not reduced because the floors of both buildings are not declared to "
            "be at the same levels.",
            name=name,
        )
    return say("Required width of joint “{name}”, to the property line.", name=name)


def check_tower_gaps(sheet: Sheet, model: StructuralModel, real: Response) -> list[dict[str, Any]]:
    """Check the gap between every two diaphragms of a level that no beam joins, and return the results."""
    pairs = _separate_pairs(model)
    if not pairs:
        return []
    sheet.heading(say("Seismic joints between the diaphragms"), minor=True)
    gaps = _tower_gaps(model, real, pairs)
    first = var("d_1,{j}", gaps.first_displacements, TOWERS_TABLE, "j")
    second = var("d_2,{j}", gaps.second_displacements, TOWERS_TABLE, "j")
    width = var("Δ_{j}", gaps.widths, TOWERS_TABLE, "j")
    formula = clauses.gap(first, second, floors_level=True)
    j = int((formula.value / gaps.widths).argmax())
    text = say("Required width of joint $j$ = {j} in the table below, between two diaphragms at the same level.")
    needed = sheet.step("gap.towers.needed", text, "Δ_min,{j}", formula, "m", CLAUSE, shown=[j])
    text = say("Utilisation of the joint: the required width over the width provided.")
    utilisation = sheet.step("gap.towers.utilisation", text, "U_{j}", needed / width, "", CLAUSE, shown=[j])

    names = [[model.diaphragms[a].name, model.diaphragms[b].name] for a, b in pairs]
    labels = [" – ".join(pair) for pair in names]
    sheet.table(
        TOWERS_TABLE,
        say(
            "Joints between the slabs of one level, worst first, with each slab's largest displacement across the joint"
        ),
        numbered(notation("$j$"), len(pairs)),
        Column(say("Diaphragms"), labels),
        *(Column(column(operand).head, operand.value, "m") for operand in (first, second, width)),
        column(needed, "m"),
        column(utilisation),
        uses=["design"],
        rows=np.argsort(-utilisation.value, kind="stable")[:PRINTED_PAIRS],
    )
    verdict = Verdict(
        id="gap.towers",
        text=say("Seismic joint “{name}” (4.4.2.7)", name=labels[j]),
        status=pass_or_fail(within(utilisation.value[j], 1)),
        remark=say(
            "A width of {needed} m is required, and {width} m is provided.",
            needed=needed.value[j],
            width=gaps.widths[j],
        ),
        ref=f"{needed.ref}#{j}",
        storey=model.diaphragms[pairs[j][0]].storey + 1,
        utilisation=utilisation.value[j],
    )
    sheet.add(verdict)
    return [
        {"between": pair, "required": required, "width": clear_width}
        for pair, required, clear_width in zip(names, needed.value, gaps.widths, strict=True)
    ]


def _separate_pairs(model: StructuralModel) -> list[tuple[int, int]]:
    if not has_several_diaphragms(model):
        return []
    diaphragms = model.diaphragms
    joined_to = [set(linked_diaphragms(model, k)) for k in range(len(diaphragms))]
    return [
        (a, b)
        for a, b in combinations(range(len(diaphragms)), 2)
        if diaphragms[a].storey == diaphragms[b].storey and b not in joined_to[a]
    ]


def _tower_gaps(model: StructuralModel, real: Response, pairs: Sequence[tuple[int, int]]) -> TowerGaps:
    """Measure each gap. Across a skew one, the displacements in x and in y are both taken at their worst."""
    lines = [shapely.shortest_line(model.diaphragms[a].outline, model.diaphragms[b].outline) for a, b in pairs]
    line_ends = shapely.get_coordinates(lines).reshape(-1, 2, 2)  # [pair, end, x or y]
    in_x, in_y = np.abs(line_ends[:, 1] - line_ends[:, 0]).T
    widths = np.hypot(in_x, in_y)
    reach_x = np.array([reach.value for reach in floor_reaches(model, real, "x")])
    reach_y = np.array([reach.value for reach in floor_reaches(model, real, "y")])
    first, second = np.transpose(pairs)
    return TowerGaps(
        widths=widths,
        first_displacements=in_x / widths * reach_x[first] + in_y / widths * reach_y[first],
        second_displacements=in_x / widths * reach_x[second] + in_y / widths * reach_y[second],
    )
