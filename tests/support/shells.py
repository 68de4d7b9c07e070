"""Buildings of walls and slabs, written from plain data."""

import copy

import numpy as np

from support.building import member, project

DOOR = {"at": 1, "width": 1, "height": 2}


def shell(name, start, end, **options):
    return {"name": name, "from": start, "to": end, "material": "concrete", "thickness": 0.2, **options}


def box(x0, y0, x1, y1):
    return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]


def slab(outline, load=8, **options):
    return {"outline": outline, "material": "concrete", "thickness": 0.2, "loads": {"permanent": load}, **options}


def core(x0, y0, x1, y1, openings=(DOOR,), **options):
    a, b, c, d = box(x0, y0, x1, y1)
    walls = [shell("S", a, b, openings=list(openings)), shell("E", b, c), shell("N", d, c), shell("W", a, d)]
    return [wall | {"group": "core"} | options for wall in walls]


def columns(places, levels, section="square"):
    """Typed, so that they can be turned. `places` are by name, each with its number of storeys."""
    nodes = {f"{p}-{j}": [*xy, levels[j]] for p, (xy, count) in places.items() for j in range(count + 1)}
    members = {
        f"C-{p}-{j}": member(f"{p}-{j - 1}", f"{p}-{j}", section)
        for p, (_, count) in places.items()
        for j in range(1, count + 1)
    }
    return {"nodes": nodes, "members": members, "supports": {f"{p}-0": "fixed" for p in places}}


def building(heights, walls=(), slabs=(), blocks=None, **structure):
    frame = {"type": "frame3d", "walls": list(walls), "slabs": list(slabs), "mesh_check": False} | structure
    sections = {"square": {"material": "concrete", "b": 0.5, "h": 0.5}}
    return project(frame, [h if isinstance(h, dict) else {"height": h} for h in heights], sections, **(blocks or {}))


def turned(data, angle, shift=(0, 0), digits=12):
    """The same building elsewhere in plan."""
    data, (c, s) = copy.deepcopy(data), (np.cos(angle), np.sin(angle))
    frame = data["structure"]

    def moved(point):
        return [
            round(c * point[0] - s * point[1] + shift[0], digits),
            round(s * point[0] + c * point[1] + shift[1], digits),
            *point[2:],
        ]

    frame["walls"] = [wall | {"from": moved(wall["from"]), "to": moved(wall["to"])} for wall in frame["walls"]]
    frame["slabs"] = [
        one
        | {
            "outline": list(map(moved, one["outline"])),
            "openings": [list(map(moved, ring)) for ring in one.get("openings", ())],
        }
        for one in frame["slabs"]
    ]
    frame["nodes"] = {name: moved(point) for name, point in frame.get("nodes", {}).items()}
    frame["members"] = {
        name: entry | {"roll": angle} if name[0] == "C" else entry for name, entry in frame.get("members", {}).items()
    }
    return data
