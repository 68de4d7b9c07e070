"""What the first page shows of the building: its picture beside its drift, and the facts of its model."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from quakecalc.stages.building.members import kind_name, member_kinds
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.drawings.plots import profile_panel
from quakecalc.working.blocks import Block, Fact, Figure
from quakecalc.working.drawing import Panel, Text, Trace
from quakecalc.working.message import Message, listing, notation, say

HEIGHT = 7.4  # of the figure, cm


def model_facts(model: StructuralModel) -> Iterator[Fact]:
    """Yield the storeys, the size in plan and the kind of model."""
    size = say("{count}, together {height} m high", count=model.storey_count, height=model.total_height)
    if model.basement_count:
        size = say("{size}; of them in the basement: {count}", size=size, count=model.basement_count)
    yield Fact(say("Storeys"), size)
    if model.system.layout.spatial and model.floor_sizes is not None:
        x, y = model.floor_sizes.max(axis=0).tolist()
        yield Fact(say("Plan"), notation("{x} m × {y} m", x=x, y=y))
    yield Fact(say("Model"), _model_description(model))


def _model_description(model: StructuralModel) -> Message:
    if not model.member_model:
        return say("lumped masses on given stiffnesses")
    frame = model.frame
    if not frame:
        return say("cantilever with lumped masses")
    counts = Counter(member_kinds(frame)[frame.reported_members].tolist())
    parts = [notation("{count} × {kind}", count=count, kind=kind_name(kind)) for kind, count in counts.most_common()]
    shells = model.member_model.shell_mesh
    if shells:
        parts.append(notation("{count} × {kind}", count=shells.element_count, kind=say("shell element")))
    members = listing(parts)
    if frame.spatial:
        return say("in space: {members}", members=members)
    return say("plane: {members}", members=members)


def front_figure(blocks: Sequence[Block], checks: Mapping[str, Any] | None) -> Figure | None:
    """Return the figure of the first page, or None if no stage drew the building. `checks` is as in results.json."""
    figures = [block for block in blocks if isinstance(block, Figure) and block.id in ("building", "model")]
    if not figures:
        return None
    picture = _picture(figures[0])
    if not checks:
        return Figure(id="overview", caption=say("The building"), panels=(picture,), across=1, height=HEIGHT)
    caption = say("The building, and its drift in the frequent earthquake against the limit")
    return Figure(id="overview", caption=caption, panels=(picture, _drift_panel(checks)), across=2, height=HEIGHT)


def _picture(building: Figure) -> Panel:
    panel = building.panels[-1] if building.id == "model" else building.panels[0]
    if panel.kind == "sketch":
        return replace(panel, title=None)
    # Its labels were placed for the page's full width, so they are left out.
    traces = [item for item in panel.items if isinstance(item, Trace)]
    return Panel(tuple(traces), kind="sketch")


def _drift_panel(checks: Mapping[str, Any]) -> Panel:
    """Return the profile of the drift ratio that decides the verdict, in per cent, with its limit."""
    keys = ["drift_ratio"]
    if checks["drift_at"] == "worst":
        keys.append("worst_column_drift_ratio")
    directions = [direction for direction in "xy" if direction in checks]
    ratios = []
    for direction in directions:
        profiles = [checks[direction][key] for key in keys if key in checks[direction]]
        ratios.append(100 * np.max(profiles, axis=0))
    labels = []
    if len(directions) > 1:
        labels = [say("in {direction}", direction=direction) for direction in directions]
    limit = 100 * checks["drift_limit"]
    panel = profile_panel(ratios, say("Drift ratio (%)"), labels, [limit])
    return replace(panel, items=(*panel.items, Text(limit, 0.5, say("limit"), "above left")))
