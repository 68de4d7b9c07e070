"""What the first page shows of the building: its picture beside its drift, and the facts of its model."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.building.members import kind_name, member_kinds
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.drawings.plots import join_lines, profile_panel
from quakecalc.structure.system.diaphragms import GROUND, Diaphragm
from quakecalc.working.blocks import Block, Fact, Figure, NationalValue
from quakecalc.working.drawing import FigurePanel, FigureText, Trace
from quakecalc.working.message import Message, listing, notation, say

HEIGHT = 6.4  # of the figure, cm


def model_facts(model: StructuralModel) -> Iterator[Fact]:
    """Yield the storeys, the size in plan and the kind of model."""
    size = say("{count}, total height {height} m", count=model.storey_count, height=model.total_height)
    if model.basement_count:
        size = say("{size}; basement storeys included: {count}", size=size, count=model.basement_count)
    yield Fact(say("Storeys"), size)
    if model.system.layout.spatial and model.floor_sizes is not None:
        x, y = model.floor_sizes.max(axis=0).tolist()
        yield Fact(say("Plan"), notation("{x} m × {y} m", x=x, y=y))
    yield Fact(say("Model"), _model_description(model))


def national_fact(values: Iterable[NationalValue]) -> Fact:
    """Return the line that names each source of the nationally determined parameters used."""
    sources = {value.origin.english(): value.origin for value in values}
    return Fact(say("National values"), listing(list(sources.values())))


def _model_description(model: StructuralModel) -> Message:
    if not model.member_model:
        return say("Lumped masses, with the stiffness given as input")
    frame = model.frame
    if not frame:
        return say("Cantilever with lumped masses")
    counts = Counter(member_kinds(frame)[frame.reported_members].tolist())
    parts = [_counted(kind, count) for kind, count in counts.most_common()]
    shells = model.member_model.shell_mesh
    if shells:
        parts.append(say("{count} shell elements", count=shells.element_count))
    members = listing(parts)
    if frame.spatial:
        return say("Spatial model: {members}", members=members)
    return say("Planar model: {members}", members=members)


def _counted(kind: str, count: int) -> Message:
    """Return the number of members of one kind in words, such as "160 beams"."""
    plurals = {
        "column": say("{count} columns", count=count),
        "beam": say("{count} beams", count=count),
        "truss": say("{count} bars", count=count),
        "wall": say("{count} walls", count=count),
        "infill": say("{count} infill struts", count=count),
        "shell": say("{count} shell walls", count=count),
        "pier": say("{count} piers", count=count),
        "lintel": say("{count} lintels", count=count),
    }
    if count > 1 and kind in plurals:
        return plurals[kind]
    return notation("{count} {kind}", count=count, kind=kind_name(kind))


def front_figure(
    blocks: Sequence[Block], checks: Mapping[str, Any] | None, model: StructuralModel | None
) -> Figure | None:
    """Return the figure of the first page, or None if no stage drew the building. `checks` is as in results.json."""
    figures = [block for block in blocks if isinstance(block, Figure) and block.id in ("building", "model")]
    if not figures:
        return None
    picture = _picture(figures[0])
    if not checks or not model:
        return Figure(id="overview", caption=say("The building"), panels=(picture,), across=1, height=HEIGHT)
    caption = say("The building, and the interstorey drift ratio under the damage limitation seismic action")
    if "diaphragms" in checks[model.directions[0]]:
        caption = say("{caption}, for each diaphragm", caption=caption)
    panels = (picture, _drift_panel(checks, model))
    return Figure(id="overview", caption=caption, panels=panels, across=2, height=HEIGHT)


def _picture(building: Figure) -> FigurePanel:
    panel = building.panels[-1] if building.id == "model" else building.panels[0]
    if panel.kind == "sketch":
        return replace(panel, title=None)
    # Its labels were placed for the page's full width, so they are left out.
    traces = [item for item in panel.items if isinstance(item, Trace)]
    return FigurePanel(tuple(traces), kind="sketch")


def _drift_panel(checks: Mapping[str, Any], model: StructuralModel) -> FigurePanel:
    """Return the profile of the drift ratio that decides the verdict, in per cent, with its limit."""
    at_worst_column = checks["drift_at"] == "worst"
    by_direction = [checks[direction] for direction in model.directions]
    labels = []
    if len(model.directions) > 1:
        labels = [say("in {direction}", direction=direction) for direction in model.directions]
    limit = 100 * checks["drift_limit"]
    of_storeys = [_deciding_ratio(results, at_worst_column) for results in by_direction]
    panel = profile_panel(of_storeys, say("Drift ratio (%)"), labels, [limit])

    items = list(panel.items)  # a line for each direction, and then the limit
    for index, results in enumerate(by_direction):
        if "diaphragms" in results:  # a storey's value may then mix two towers, and decides nothing
            x, y = _diaphragm_lines(results["diaphragms"], model.diaphragms, at_worst_column)
            line = items[index]
            assert isinstance(line, Trace)
            items[index] = replace(line, x=x, y=y)
    return replace(panel, items=(*items, FigureText(limit, 0.5, say("limit"), "above left")))


def _deciding_ratio(results: Mapping[str, Any], at_worst_column: bool) -> Any:
    """Return the drift ratio in per cent, of each storey or of one diaphragm: whichever `results` are of."""
    ratio = np.asarray(results["drift_ratio"])
    if at_worst_column and "worst_column_drift_ratio" in results:
        ratio = np.maximum(ratio, results["worst_column_drift_ratio"])
    return 100 * ratio


def _diaphragm_lines(
    results: Mapping[str, Any], diaphragms: Sequence[Diaphragm], at_worst_column: bool
) -> tuple[Vector, Vector]:
    """Return the x and y of a stepped line that forks where towers rise. `results` are by the diaphragms' names."""
    ratios = []
    for diaphragm in diaphragms:
        has_several_carriers = len(diaphragm.carried_by) > 1  # the check then counts its worst column too
        ratios.append(float(_deciding_ratio(results[diaphragm.name], at_worst_column or has_several_carriers)))

    lines = []
    for diaphragm, ratio in zip(diaphragms, ratios, strict=True):
        top = diaphragm.storey + 1.5  # the lowest storey has the index 0, and reaches from 0.5 to 1.5 on the axis
        carrier, _ = diaphragm.carried_by[0]
        if carrier == GROUND:
            lines.append(([ratio, ratio], [top - 1, top]))
        else:
            foot = diaphragms[carrier].storey + 1.5
            lines.append(([ratios[carrier], ratio, ratio], [foot, foot, top]))
    return join_lines(lines)
