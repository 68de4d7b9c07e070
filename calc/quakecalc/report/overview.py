"""What the first page shows of the building: its picture beside its drift, and the facts of its model."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from quakecalc.stages.drawings.plots import profile_panel
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.stages.shared.members import kind_name, roles
from quakecalc.working.blocks import Block, Fact, Figure
from quakecalc.working.drawing import Panel, Text, Trace
from quakecalc.working.message import Message, listing, notation, say

HEIGHT = 7.4  # cm


def model_facts(model: Model) -> Iterator[Fact]:
    size = say("{count}, together {height} m high", count=model.storeys, height=model.height)
    if model.basements:
        size = say("{size}; of them in the basement: {count}", size=size, count=model.basements)
    yield Fact(say("Storeys"), size)
    if model.system.layout.spatial and model.plans is not None:
        x, y = model.plans.max(axis=0).tolist()
        yield Fact(say("Plan"), notation("{x} m × {y} m", x=x, y=y))
    yield Fact(say("Model"), _kind(model))


def _kind(model: Model) -> Message:
    if not model.skeleton:
        return say("lumped masses on given stiffnesses")
    if not (frame := model.frame):
        return say("cantilever with lumped masses")
    counts = Counter(roles(frame)[frame.reported].tolist())
    parts = [notation("{count} × {kind}", count=count, kind=kind_name(kind)) for kind, count in counts.most_common()]
    if shells := model.skeleton.shells:
        parts.append(notation("{count} × {kind}", count=shells.elements, kind=say("shell element")))
    members = listing(parts)
    return say("in space: {members}", members=members) if frame.spatial else say("plane: {members}", members=members)


def front_figure(blocks: Sequence[Block], checks: Mapping[str, Any] | None) -> Figure | None:
    """`checks` is that part of results.json."""
    figures = (block for block in blocks if isinstance(block, Figure) and block.id in ("building", "model"))
    if not (building := next(figures, None)):
        return None
    picture, caption = replace(building.panels[-1 if building.id == "model" else 0], title=None), say("The building")
    if picture.kind != "sketch":  # its lettering was placed for the page's full width
        picture = Panel(tuple(item for item in picture.items if isinstance(item, Trace)), kind="sketch")
    if not checks:
        return Figure("overview", caption, (picture,), 1, HEIGHT)
    caption = say("The building, and its drift in the frequent earthquake against the limit")
    return Figure("overview", caption, (picture, _drift_panel(checks)), 2, HEIGHT)


def _drift_panel(checks: Mapping[str, Any]) -> Panel:
    """The drift that decides the verdict."""
    keys = ("drift_ratio", "worst_column_drift_ratio")[: 2 if checks["drift_at"] == "worst" else 1]
    directions, limit = [d for d in "xy" if d in checks], 100 * checks["drift_limit"]
    ratios = [100 * np.max([checks[d][key] for key in keys if key in checks[d]], axis=0) for d in directions]
    labels = [say("in {direction}", direction=d) for d in directions] if len(directions) > 1 else []
    panel = profile_panel(ratios, say("Drift ratio (%)"), labels, [limit])
    return replace(panel, items=(*panel.items, Text(limit, 0.5, say("limit"), "above left")))
