"""One list of vertices for the whole model. Each belongs to an element, and is carried by a point that moves."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from quakecalc.arrays import Indices, Matrix
from quakecalc.errors import Key

SceneLayer = Literal["floor", "slab", "beam", "brace", "wall", "column", "opening", "support", "load", "mark"]
STILL = -1  # the carrier of what does not move
SWAY, MOST_TURN = 0.06, 0.5  # a motion is drawn to this share of the model's size, and turns by no more radians
SQUARE = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])
NO_LINES = np.zeros((0, 2), int)


@dataclass(frozen=True)
class SceneElement:
    """Whatever can be clicked."""

    name: str
    layer: SceneLayer
    kind: str
    storeys: tuple[int, int]  # the first and the last plan that show it, from 1
    facts: Sequence[tuple[str, str]] = ()
    keys: Sequence[tuple[str, Key]] = ()  # what the project file has of it, and where
    member: str = ""  # its names in the results
    part_of: str = ""
    support: str = ""
    diaphragm: str = ""

    @property
    def structural(self) -> bool:
        return self.layer not in ("opening", "support", "load", "mark")


@dataclass(frozen=True, eq=False)
class Solids:
    """Some elements. Faces and lines count the vertices from 0, and `owner` the elements."""

    elements: Sequence[SceneElement]
    xyz: Matrix
    owner: Indices
    carrier: Indices  # a node, a station after the nodes, or STILL
    faces: Indices
    edges: Indices
    mesh: Indices = field(default_factory=lambda: NO_LINES)
    level: bool = False  # it turns with its carrier about z only


def prisms(elements: Sequence[SceneElement], rings: Matrix, carriers: Indices | int, outlined: bool = True) -> Solids:
    """One closed solid for each element, through its rings [element, ring, corner, xyz], each on its carrier."""
    count, along, around = rings.shape[:3]
    at = np.arange(along * around).reshape(along, around)
    onward = np.roll(at, -1, axis=1)
    sides = triangles(np.stack([at[:-1], onward[:-1], onward[1:], at[1:]], axis=-1).reshape(-1, 4))
    caps = [(ring[0], ring[k], ring[k + 1]) for ring in (at[0, ::-1], at[-1]) for k in range(1, around - 1)]
    edges = np.stack([at[[0, -1]], onward[[0, -1]]], axis=-1).reshape(-1, 2)
    if around == len(SQUARE):  # a round one has no edges along it
        edges = np.vstack([edges, np.column_stack([at[:-1].ravel(), at[1:].ravel()])])
    first = np.arange(count)[:, None, None] * at.size
    return Solids(
        elements,
        rings.reshape(-1, 3),
        np.repeat(np.arange(count), at.size),
        np.repeat(np.broadcast_to(carriers, (count, along)), around),
        (first + np.vstack([sides, caps])).reshape(-1, 3),
        (first + edges).reshape(-1, 2) if outlined else NO_LINES,
    )


def triangles(cells: Indices) -> Indices:
    return cells if cells.shape[1] == 3 else cells[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


@dataclass(frozen=True, eq=False)
class Scene:
    parts: Sequence[Solids]
    carriers: Matrix  # the places of the nodes, then of the stations along members
    carried: Callable[[Matrix], Matrix]  # from the nodes' six displacements to the carriers'
    setting: dict[str, Any]  # levels and grid lines

    @property
    def elements(self) -> list[SceneElement]:
        return [element for part in self.parts for element in part.elements]

    @property
    def xyz(self) -> Matrix:
        return np.vstack([part.xyz for part in self.parts])

    def moved(self, nodal: Matrix) -> Matrix:
        """Every vertex's displacement, at the size at which it is drawn."""
        carrier = np.concatenate([part.carrier for part in self.parts])
        level = np.repeat([part.level for part in self.parts], [len(part.xyz) for part in self.parts])
        motion = np.vstack([self.carried(nodal), np.zeros(6)])[carrier]
        motion[level, 3:5] = 0.0
        moved: Matrix = motion[:, :3] + np.cross(motion[:, 3:], self.xyz - self.carriers[carrier])
        size = np.linalg.norm(np.ptp(self.xyz, axis=0))
        scale = max(np.abs(moved).max() / (SWAY * size), np.abs(motion[:, 3:]).max() / MOST_TURN)
        return moved / (scale or 1.0)

    def packed(self) -> dict[str, Any]:
        """For the browser. Places are from `origin`, since a site's coordinates are too large for its 7 digits."""
        xyz, elements = self.xyz, self.elements
        origin = np.append(np.round((xyz.min(axis=0) + xyz.max(axis=0))[:2] / 2), self.setting["levels"][0])
        arrays = {"xyz": (xyz - origin).astype("<f4")}
        for name, counted in (("owner", "elements"), ("faces", "xyz"), ("edges", "xyz"), ("mesh", "xyz")):
            starts = np.cumsum([0, *(len(getattr(part, counted)) for part in self.parts)])
            lists = [getattr(part, name) + start for part, start in zip(self.parts, starts[:-1], strict=True)]
            arrays[name] = np.concatenate(lists).astype("<u4")
        return {
            **self.setting,
            **{name: base64.b64encode(array.tobytes()).decode() for name, array in arrays.items()},
            "origin": origin.tolist(),
            "elements": [(element.name, element.layer, *element.storeys) for element in elements],
        }


def storeys_between(levels: Matrix, low: Any, high: Any) -> Indices:
    """[..., first and last] of the storeys that things between two heights are in. A floor counts with that below."""
    last = np.searchsorted(levels, np.asarray(high) - 1e-4).clip(1, len(levels) - 1)
    return np.stack([np.minimum(np.searchsorted(levels, np.asarray(low) + 1e-4).clip(min=1), last), last], axis=-1)


def place(point: Any) -> str:
    return f"({', '.join(f'{round(value, 4) + 0.0:.10g}' for value in map(float, point))})"
