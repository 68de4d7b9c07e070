"""Pin-ended bracing in the bays of a grid."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from quakecalc.errors import Fault, Key
from quakecalc.project.schema.building import Brace, Grid
from quakecalc.structure.geometry.draft import Bar, Draft
from quakecalc.structure.geometry.grid import of_storey
from quakecalc.structure.geometry.panels import panel_lines


def add_braces(draft: Draft, grid: Grid, braces: Sequence[Brace]) -> None:
    for i, line in panel_lines(draft, grid, dict(enumerate(braces)), "braces"):
        brace, key = braces[i], ("structure", "braces", i)
        rising = next(iter(line.points)) == brace.start
        for j in line.storeys:
            for a, b in pairwise(line.points):
                if brace.pattern == "X":
                    bars = [(f"{a}-{j - 1}", f"{b}-{j}"), (f"{b}-{j - 1}", f"{a}-{j}")]
                elif brace.pattern == "diagonal":
                    bars = [(f"{a}-{j - 1}", f"{b}-{j}") if rising else (f"{b}-{j - 1}", f"{a}-{j}")]
                elif apex := _apex(draft, a, b, j - (brace.pattern == "V"), key):
                    bars = [(apex, f"{p}-{j}") if brace.pattern == "V" else (f"{p}-{j - 1}", apex) for p in (a, b)]
                else:
                    continue
                for suffix, ends in zip("ab" if len(bars) > 1 else ("",), bars, strict=True):
                    draft.bars[f"D-{a}-{b}-{j}{suffix}"] = Bar(*ends, of_storey(brace.section, j), "truss", key)


def _apex(draft: Draft, a: str, b: str, level: int, key: Key) -> str:
    """A node at the middle of the bay's beam, which stays one member; at the base, a pin."""
    beam, node = f"B-{a}-{b}-{level}", f"M-{a}-{b}-{level}"
    if level and beam not in draft.bars:
        cause = f"the braces meet at the middle of beam {beam}, which the grid does not have."
        draft.faults.append(Fault(cause, "Give the grid that beam, or choose X or diagonal.", key))
        return ""
    x, y, z = np.mean([draft.nodes[f"{point}-{level}"] for point in (a, b)], axis=0).tolist()
    draft.nodes[node] = (x, y, z)
    if level:
        draft.inner_nodes[beam] = [node]
    else:
        draft.supports[node] = "pinned"
    return node
