"""Small concrete frames with their bars, in C30/37 and B500C with 30 mm of cover."""

import math

from support.loaded import loaded

FYD = 500e3 / 1.15
FCD = 20e3
BEAM_BARS = {"top": "4x18", "bottom": "3x18", "hoops": {"diameter": 0.008, "spacing": 0.1, "middle": 0.2}}
COLUMN_BARS = {
    "bars": {"diameter": 0.02, "b": 3, "h": 4},
    "hoops": {"diameter": 0.01, "spacing": 0.1, "middle": 0.15, "legs": {"b": 3, "h": 4}},
}
LOAD = {"permanent": 20, "imposed": 8, "category": "A", "occupancy": "roof"}
QUASI_PERMANENT = 20 + 0.3 * 8  # kN/m
PERSISTENT = 1.35 * 20 + 1.5 * 8


def bar_area(diameter):
    return math.pi * diameter**2 / 4


def reinforcement(*entries, **keys):
    return {"steel": "B500C", "cover": 0.03, "members": list(entries)} | keys


def reinforced(*entries, storeys=3, x=(0, 6, 12), **options):
    """A grid of 0.4 × 0.5 m columns and 0.3 × 0.5 m beams that passes in DCM. `entries` follow its own bars."""
    bars = reinforcement({"members": "B*"} | BEAM_BARS, {"members": "C*"} | COLUMN_BARS, *entries)
    return loaded(storeys, x, **({"loads": [{"members": "B*"} | LOAD], "reinforcement": bars} | options))


def typed(nodes, members, *entries, storeys=1, **options):
    """The same with listed members, {name: (start, end, further keys)}. Those named B… are beams; z = 0 is fixed."""
    structure = {
        "type": "frame3d" if len(next(iter(nodes.values()))) == 3 else "frame2d",
        "nodes": {name: list(place) for name, place in nodes.items()},
        "members": {
            name: {"nodes": [start, end], "section": "beam" if name.startswith("B") else "column"} | dict(*keys)
            for name, (start, end, *keys) in members.items()
        },
        "supports": {name: "fixed" for name, place in nodes.items() if place[-1] == 0},
    }
    return reinforced(*entries, storeys=storeys, **options) | {"structure": structure}


def members_of(results):
    return results["resistance"]["members"]


def remark(results, verdict):
    return results["verdicts"][verdict]["remark"]
