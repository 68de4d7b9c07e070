"""The content of pushover.json, from which the page draws each push and its slider. Units are kN, m and rad."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from quakecalc.stages.model import StructuralModel

_SENT = ("curve", "events", "target")  # of each case's results


def pushover_view(model: StructuralModel, cases: Mapping[str, Any]) -> dict[str, Any]:
    """Return the members as lines, the floors that move them, and each case of `results.pushover`."""
    frame = model.frame
    assert frame
    drawn = frame.reported_members
    arms = np.flatnonzero(frame.is_kind("arm"))
    ends = frame.xyz[frame.ends].round(4)
    return {
        "members": {frame.members[member]: ends[member].tolist() for member in drawn.tolist()},
        "struts": [frame.members[member] for member in np.flatnonzero(frame.is_kind("infill")).tolist()],
        "arms": ends[arms].tolist(),
        "supports": frame.xyz[frame.restraint.any(axis=1)].round(4).tolist(),
        "levels": model.system.levels.tolist(),
        "centres": model.system.centres.tolist(),
        "cases": {name: {key: case[key] for key in _SENT} for name, case in cases.items()},
    }
