"""Add pin-ended braces (X, diagonal, V or inverted V) to the bays of a grid, as truss bars.

Coordinates are in m. The node of grid point A1 on floor 2 is named A1-2.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from quakecalc.errors import Fault, Key
from quakecalc.project.schema.building import Brace, Grid
from quakecalc.structure.geometry.drawing.draft import Bar, Draft
from quakecalc.structure.geometry.drawing.grid import section_of_storey
from quakecalc.structure.geometry.drawing.panels import panel_lines


def add_braces(draft: Draft, grid: Grid, braces: Sequence[Brace]) -> None:
    """Add the bars of each entry of `structure.braces` to the draft, in every bay and storey that it covers."""
    for entry, line in panel_lines(draft, grid, dict(enumerate(braces)), "braces"):
        brace = braces[entry]
        key = ("structure", "braces", entry)
        rises_to_right = next(iter(line.points)) == brace.start
        for storey in line.storeys:
            section = section_of_storey(brace.section, storey)
            for left, right in pairwise(line.points):
                bars = _bars_of_bay(draft, brace.pattern, (left, right), storey, rises_to_right, key)
                for suffix, (start, end) in bars.items():
                    name = f"D-{left}-{right}-{storey}{suffix}"
                    draft.bars[name] = Bar(start=start, end=end, section=section, kind="truss", key=key)


def _bars_of_bay(
    draft: Draft, pattern: str, bay: tuple[str, str], storey: int, rises_to_right: bool, key: Key
) -> dict[str, tuple[str, str]]:
    """Return the lower and upper node of each bar in a bay, by the suffix of the bar's name."""
    left, right = bay
    lower_left = f"{left}-{storey - 1}"
    lower_right = f"{right}-{storey - 1}"
    upper_left = f"{left}-{storey}"
    upper_right = f"{right}-{storey}"
    if pattern == "X":
        return {"a": (lower_left, upper_right), "b": (lower_right, upper_left)}
    if pattern == "diagonal":
        if rises_to_right:
            return {"": (lower_left, upper_right)}
        return {"": (lower_right, upper_left)}

    apex_level = storey - 1 if pattern == "V" else storey
    apex = _add_apex(draft, left, right, apex_level, key)
    if apex is None:
        return {}
    if pattern == "V":
        return {"a": (apex, upper_left), "b": (apex, upper_right)}
    return {"a": (lower_left, apex), "b": (lower_right, apex)}


def _add_apex(draft: Draft, left: str, right: str, level: int, key: Key) -> str | None:
    """Add a node at the middle of a bay's beam, or a pin at the base, and return its name; None without that beam.

    The beam stays one member.
    """
    beam = f"B-{left}-{right}-{level}"
    node = f"M-{left}-{right}-{level}"
    if level > 0 and beam not in draft.bars:
        cause = f"the braces meet at the middle of beam {beam}, which the grid does not have."
        draft.faults.append(Fault(cause, "Add that beam to the grid, or choose X or diagonal.", key))
        return None
    beam_ends = [draft.nodes[f"{left}-{level}"], draft.nodes[f"{right}-{level}"]]
    x, y, z = np.mean(beam_ends, axis=0).tolist()
    draft.nodes[node] = (x, y, z)
    if level > 0:
        draft.inner_nodes[beam] = [node]
    else:
        draft.supports[node] = "pinned"
    return node
