"""The section of the report on walls: which rules apply, and the tables and results of all walls. In kN, kNm and m."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from quakecalc.stages.design_effects.situation.design_basis import BLOCK, FROM_REQUIRED_AREAS, DesignBasis
from quakecalc.stages.design_effects.situation.design_situation import DesignSituation
from quakecalc.stages.design_effects.situation.ranking import index_of_largest, indices_of_largest
from quakecalc.stages.design_effects.walls.ductile_walls import (
    FACTOR_STEP,
    STOREYS_TABLE,
    SUMMARY_TABLE,
    WallContext,
    WallDesignForces,
    design_wall,
)
from quakecalc.stages.design_effects.walls.wall_diagrams import wall_figure
from quakecalc.stages.design_effects.walls.wall_forces import FOOT, HEAD, BentWall
from quakecalc.stages.graph.verdicts import followed_by
from quakecalc.working.blocks import Column, Verdict
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

BASES_TABLE = "wall-bases"
PRINTED_ROWS = 100  # of walls' storeys in a short report, about two pages. The CSV file has them all
# The symbol and the unit of each key of a wall's results, in the order of the tables' columns.
_HEADS = {
    "length": ("l_w", "m"),
    "height": ("h_w", "m"),
    "critical_height": ("h_cr", "m"),
    "epsilon": ("ε", ""),
    "z": ("z", "m"),
    "N_min": ("N_min", "kN"),
    "N_max": ("N_max", "kN"),
    "V": ("V", "kN"),
    "V_Ed": ("V_Ed", "kN"),
    "M": ("M", "kNm"),
    "M_head": ("M_head", "kNm"),
    "M_Ed": ("M_Ed", "kNm"),
}


def write_wall_effects(
    sheet: Sheet, walls: Sequence[BentWall], situation: DesignSituation, basis: DesignBasis | None, context: WallContext
) -> dict[str, Any]:
    """Write the forces of the concrete walls, and return them by wall and plane.

    Walls that need not be ductile get the envelope from the analysis alone.
    """
    if not walls:
        return {}
    sheet.heading(say("Design forces of walls"))
    largest_first = indices_of_largest([wall.moments.max() for wall in walls], len(walls)).tolist()
    worked = walls[largest_first[0]]

    designs: dict[BentWall, WallDesignForces] = {}
    if basis and basis.has_ductile_walls:
        text = say(
            "A group of walls is designed as one wall. Heights are measured from the top of any basement. The worked "
            "example is wall {name} in direction {plane}, which has the largest moment.",
            name=worked.name,
            plane=worked.plane,
        )
        sheet.paragraph(text)
        design_wall(sheet, worked, basis, context, situation)
        unprinted = Sheet(BLOCK)
        for wall in walls:
            designs[wall] = design_wall(unprinted, wall, basis, context)
        _write_verdict(sheet, basis, designs.values())
    else:
        text = say("The walls' forces are those of the analysis: the rules for ductile walls are not applied.")
        sheet.paragraph(text)

    entries = [_results_of(wall, designs.get(wall)) for wall in walls]
    _write_summary(sheet, walls, designs, largest_first)
    _write_tables(sheet, walls, entries, largest_first)
    sheet.add(wall_figure(worked, designs.get(worked)))
    results: dict[str, Any] = {}
    for wall, entry in zip(walls, entries, strict=True):
        results.setdefault(wall.name, {})[wall.plane] = entry
    return results


def _write_verdict(sheet: Sheet, basis: DesignBasis, designs: Iterable[WallDesignForces]) -> None:
    """Design forces are no check, so there is a verdict only where they are not final."""
    remark = basis.doubt
    if any(design.factor_is_upper_bound for design in designs):
        if basis.ductility is None:
            reason = say("The ductility class is not given, so $ε$ is taken as $q$. For DCM, $ε$ would be 1.5.")
        else:
            reason = say(
                "$ε$ is taken as $q$, the upper bound, because the wall's overstrength $Ω$ or the standard's spectrum "
                "is not available."
            )
        remark = followed_by(reason, basis.doubt)
    title = say("Design forces of ductile walls")
    if remark:
        sheet.paragraph(remark)
        sheet.add(Verdict("ductile_walls", title, "not checked", remark, ref=FACTOR_STEP))
    elif basis.ductility == "DCH" and basis.rests_on_required_areas:
        sheet.paragraph(FROM_REQUIRED_AREAS)
        sheet.add(Verdict("ductile_walls", title, "note", FROM_REQUIRED_AREAS, ref=FACTOR_STEP))


def _results_of(wall: BentWall, design: WallDesignForces | None) -> dict[str, Any]:
    """Return one wall's results. The arrays run over its storeys, and hold the values at their feet."""
    gravity = wall.gravity.compression[:, FOOT]
    seismic = wall.seismic.compression[:, FOOT]
    results = {
        "length": wall.length,
        "height": wall.height,
        "storeys": list(wall.storeys),
        "z": wall.z[:, FOOT],
        "N_min": gravity - seismic,
        "N_max": gravity + seismic,
        "V": wall.shears,
        "M": wall.moments[:, FOOT],
        "M_head": wall.moments[:, HEAD],
    }
    if design:
        results["critical_height"] = design.critical_height
        results["epsilon"] = design.shear_factor
        results["V_Ed"] = design.shears
        results["M_Ed"] = design.moments
    return results


def _write_summary(
    sheet: Sheet, walls: Sequence[BentWall], designs: Mapping[BentWall, WallDesignForces], largest_first: Sequence[int]
) -> None:
    """Write each wall's dimensions with its largest shear and moment, which need not be those at its base."""

    def numbers(symbol: str, values: Iterable[float], unit: str = "") -> Column:
        return Column(notation(f"${symbol}$"), np.array(list(values)), unit)

    columns = [
        numbers("l_w", (wall.length for wall in walls), "m"),
        numbers("h_w", (wall.height for wall in walls), "m"),
    ]
    subscript = "max"
    shears = [wall.shears for wall in walls]
    moments = [wall.moments for wall in walls]
    if designs:
        in_order = [designs[wall] for wall in walls]
        columns.append(numbers("h_s", (design.clear_height for design in in_order), "m"))
        columns.append(numbers("h_cr", (design.critical_height for design in in_order), "m"))
        columns.append(numbers("ε", (design.shear_factor for design in in_order)))
        subscript = "Ed,max"
        shears = [design.shears for design in in_order]
        moments = [design.moment_diagram[:, 1] for design in in_order]
    storeys = [wall.storeys[index_of_largest(values)] for wall, values in zip(walls, shears, strict=True)]
    sheet.table(
        SUMMARY_TABLE,
        say("Walls: dimensions, and the largest moment and shear over the height"),
        *_name_columns(walls),
        *columns,
        numbers(f"M_{subscript}", (values.max() for values in moments), "kNm"),
        numbers(f"V_{subscript}", (values.max() for values in shears), "kN"),
        Column(say("In storey"), np.array(storeys)),
        uses=[STOREYS_TABLE],
        rows=largest_first,
    )


def _storey_rows(walls: Sequence[BentWall], largest_first: Sequence[int], most: float) -> list[int]:
    """Return the rows of whole walls in the table by storey, until there are `most`. One wall is always printed."""
    starts = np.cumsum([0, *(len(wall.storeys) for wall in walls)])
    rows: list[int] = []
    for k in largest_first:
        if rows and len(rows) + len(walls[k].storeys) > most:
            break
        rows += range(starts[k], starts[k + 1])
    return rows


def _write_tables(
    sheet: Sheet, walls: Sequence[BentWall], entries: Sequence[dict[str, Any]], largest_first: Sequence[int]
) -> None:
    """Write one table with a row for each wall's base, and one with a row for each storey of each wall."""
    at_base = []
    by_storey = []
    for key, (symbol, unit) in _HEADS.items():
        if key not in entries[0]:
            continue
        head = notation(f"${symbol}$")
        by_wall = [np.atleast_1d(entry[key]) for entry in entries]
        if key not in ("z", "M_head"):
            at_base.append(Column(head, np.array([values[0] for values in by_wall]), unit))
        if np.ndim(entries[0][key]):
            by_storey.append(Column(head, np.concatenate(by_wall), unit))

    sheet.table(
        BASES_TABLE,
        say("Wall forces at the base"),
        *_name_columns(walls),
        *at_base,
        uses=[STOREYS_TABLE],
        rows=(),
        quiet=True,
    )
    sheet.table(
        STOREYS_TABLE,
        say(
            "Wall forces at the foot of each storey. $V$ and $M$ are from the analysis, $M_head$ is at the head of "
            "the storey, and compression is positive"
        ),
        *_name_columns([wall for wall in walls for _ in wall.storeys]),
        Column(say("Storey"), np.concatenate([wall.storeys for wall in walls])),
        *by_storey,
        uses=["envelope-members"],
        rows=_storey_rows(walls, largest_first, most=np.inf),
        few=_storey_rows(walls, largest_first, most=PRINTED_ROWS),
    )


def _name_columns(walls: Sequence[BentWall]) -> list[Column]:
    return [
        Column(say("Wall"), [wall.name for wall in walls]),
        Column(say("Direction"), [wall.plane for wall in walls]),
    ]
