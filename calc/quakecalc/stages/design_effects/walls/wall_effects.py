"""The section of the report on walls: which rules apply, and the tables and results of all walls. In kN, kNm and m."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from quakecalc.stages.design_effects.situation.design_basis import BLOCK, DesignBasis
from quakecalc.stages.design_effects.situation.ranking import indices_of_largest
from quakecalc.stages.design_effects.situation.vertical_elements import VerticalElements
from quakecalc.stages.design_effects.walls.ductile_walls import (
    BASES_TABLE,
    FACTOR_STEP,
    STOREYS_TABLE,
    WallContext,
    WallDesignForces,
    design_wall,
)
from quakecalc.stages.design_effects.walls.wall_diagrams import wall_figure
from quakecalc.stages.design_effects.walls.wall_forces import FOOT, HEAD, BentWall, bent_walls
from quakecalc.stages.graph.verdicts import followed_by
from quakecalc.working.blocks import Column, Verdict
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

PRINTED_WALLS = 6  # the CSV file has them all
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
    sheet: Sheet, elements: VerticalElements, basis: DesignBasis | None, context: WallContext
) -> dict[str, Any]:
    """Write the forces of the concrete walls, and return them by wall and plane.

    Walls that need not be ductile get the envelope from the analysis alone.
    """
    walls = bent_walls(elements)
    if not walls:
        return {}
    sheet.heading(say("Walls"))
    largest_first = indices_of_largest([wall.moments[0, FOOT] for wall in walls], PRINTED_WALLS)
    worked = walls[largest_first[0]]

    designs: dict[BentWall, WallDesignForces] = {}
    if basis and _must_be_ductile(basis):
        text = say(
            "A group is one wall, and heights count from the top of any basement. The steps are for {name}, bent "
            "along {plane}, which has the largest moment.",
            name=worked.name,
            plane=worked.plane,
        )
        sheet.paragraph(text)
        unprinted = Sheet(BLOCK)
        for wall in walls:
            designs[wall] = design_wall(sheet if wall is worked else unprinted, wall, basis, context)
        _write_verdict(sheet, basis, designs.values())
    else:
        text = say("The walls' forces are those of the analysis: the rules for ductile walls are not applied.")
        sheet.paragraph(text)

    entries = [_results_of(wall, designs.get(wall)) for wall in walls]
    _write_tables(sheet, walls, entries, largest_first)
    sheet.add(wall_figure(worked, designs.get(worked)))
    results: dict[str, Any] = {}
    for wall, entry in zip(walls, entries, strict=True):
        results.setdefault(wall.name, {})[wall.plane] = entry
    return results


def _must_be_ductile(basis: DesignBasis) -> bool:
    if basis.elastic:
        return False
    return basis.dissipates() or basis.ductility in ("DCM", "DCH")


def _write_verdict(sheet: Sheet, basis: DesignBasis, designs: Iterable[WallDesignForces]) -> None:
    """Design forces are no check, so there is a verdict only where they are not final."""
    remark = basis.doubt
    if any(design.factor_is_upper_bound for design in designs):
        if basis.ductility is None:
            reason = say("The ductility class is not given, so $ε$ is taken as $q$. In DCM it is 1.5.")
        else:
            reason = say("$ε$ needs the wall's resistance and the code's spectrum. Without them it is taken as $q$.")
        remark = followed_by(reason, basis.doubt)
    if remark:
        sheet.paragraph(remark)
        title = say("Design forces of ductile walls")
        sheet.add(Verdict("ductile_walls", title, "not checked", remark, ref=FACTOR_STEP))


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


def _write_tables(
    sheet: Sheet, walls: Sequence[BentWall], entries: Sequence[dict[str, Any]], printed: Iterable[int]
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
        say("The walls at their bases"),
        *_name_columns(walls),
        *at_base,
        uses=[STOREYS_TABLE],
        rows=printed,
    )
    sheet.table(
        STOREYS_TABLE,
        say("The walls at each storey's foot"),
        *_name_columns([wall for wall in walls for _ in wall.storeys]),
        Column(say("Storey"), np.concatenate([wall.storeys for wall in walls])),
        *by_storey,
        uses=["envelope-members"],
        rows=(),
    )


def _name_columns(walls: Sequence[BentWall]) -> list[Column]:
    return [
        Column(say("Wall"), [wall.name for wall in walls]),
        Column(say("Along"), [wall.plane for wall in walls]),
    ]
