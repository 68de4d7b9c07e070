"""The first page's figure: the building, beside its drift against the limit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from quakecalc.stages.drawings.plots import profile_panel
from quakecalc.working.blocks import Block, Figure
from quakecalc.working.drawing import Panel, Text, Trace
from quakecalc.working.message import say

HEIGHT = 7.0  # cm


def front_figure(blocks: Sequence[Block], checks: Mapping[str, Any] | None) -> Figure | None:
    """`checks` is that part of results.json."""
    figures = (block for block in blocks if isinstance(block, Figure) and block.id in ("building", "model"))
    if not (building := next(figures, None)):
        return None
    picture, caption = replace(building.panels[0], title=None), say("The building")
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
