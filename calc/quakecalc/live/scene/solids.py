"""The scene's data: elements that can be clicked, their solids, and the one list of vertices that the browser gets."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.errors import Key

SceneLayer = Literal[
    "raft", "floor", "slab", "stair", "beam", "brace", "wall", "secondary", "column",
    "opening", "support", "load", "mark",
]  # fmt: skip
Fact = tuple[str, str]  # a label and its text, such as ("Length", "3 m")

NO_CARRIER = -1  # for a vertex that does not move
UP = np.array([0.0, 0.0, 1.0])
SQUARE = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])  # [corner, xy], with sides of 1
LEVEL_SQUARE = np.pad(SQUARE, ((0, 0), (0, 1)))  # the same as [corner, xyz], at z = 0
NO_LINES = np.zeros((0, 2), int)

# A mode is drawn as large as these two limits allow.
_LARGEST_SWAY = 0.06  # as a share of the model's size
_LARGEST_ROTATION = 0.5  # rad
_SAME_LEVEL = 1e-4  # m


@dataclass(frozen=True)
class SceneElement:
    """Anything that can be clicked: a member, a wall, a slab, a support or a load."""

    name: str
    layer: SceneLayer
    kind: str  # in words, for the panel
    storeys: tuple[int, int]  # the first and the last plan that show it, from 1
    facts: Sequence[Fact] = ()
    keys: Sequence[tuple[str, Key]] = ()  # a label and a key for each entry of the project file that describes it
    # Its names in results.json, where it has them:
    member: str = ""
    part_of: str = ""  # the wall of a pier or a lintel
    support: str = ""
    diaphragm: str = ""

    @property
    def structural(self) -> bool:
        """Whether it is a part of the superstructure, and not a symbol."""
        return self.layer not in ("raft", "opening", "support", "load", "mark")


@dataclass(frozen=True, eq=False)
class Solids:
    """The vertices, triangles and lines of some elements. All indices count from 0 within this record."""

    elements: Sequence[SceneElement]
    xyz: Matrix  # [vertex, 3], m
    owner: Indices  # [vertex]: its element
    carrier: Indices  # [vertex]: the node or station that it moves with, or NO_CARRIER
    faces: Indices  # [triangle, 3] vertices
    edges: Indices  # [line, 2] vertices of the outline
    mesh: Indices = field(default_factory=lambda: NO_LINES)  # [line, 2] vertices of the finite element mesh
    turns_about_z_only: bool = False  # with its carriers; otherwise it follows all three of their rotations


def prisms(elements: Sequence[SceneElement], rings: Matrix, carriers: Indices | int, outlined: bool = True) -> Solids:
    """Return one closed solid for each element, which passes through a series of rings.

    Args:
        elements: The elements, which all have the same numbers of rings and corners.
        rings: The corners of each cross-section, [element, ring, corner, xyz], in m.
        carriers: The carrier of each ring, [element, ring], or one for all.
        outlined: Whether the edges are drawn.
    """
    element_count, ring_count, corner_count = rings.shape[:3]
    # The vertices of one prism as [ring, corner], and for each the next one round its ring.
    vertex = np.arange(ring_count * corner_count).reshape(ring_count, corner_count)
    neighbour = np.roll(vertex, -1, axis=1)

    side_quads = np.stack([vertex[:-1], neighbour[:-1], neighbour[1:], vertex[1:]], axis=-1)
    sides = triangles(side_quads.reshape(-1, 4))
    caps = []
    for ring in (vertex[0, ::-1], vertex[-1]):
        caps += [(ring[0], ring[k], ring[k + 1]) for k in range(1, corner_count - 1)]
    faces = np.vstack([sides, caps])

    end_rings = [0, -1]
    edges = np.stack([vertex[end_rings], neighbour[end_rings]], axis=-1).reshape(-1, 2)
    if corner_count == len(SQUARE):  # a round prism has no edges along it
        lengthwise = np.column_stack([vertex[:-1].ravel(), vertex[1:].ravel()])
        edges = np.vstack([edges, lengthwise])

    first_vertex = np.arange(element_count)[:, None, None] * vertex.size
    ring_carriers = np.broadcast_to(carriers, (element_count, ring_count))
    return Solids(
        elements=elements,
        xyz=rings.reshape(-1, 3),
        owner=np.repeat(np.arange(element_count), vertex.size),
        carrier=np.repeat(ring_carriers, corner_count),
        faces=(first_vertex + faces).reshape(-1, 3),
        edges=(first_vertex + edges).reshape(-1, 2) if outlined else NO_LINES,
    )


def triangles(cells: Indices) -> Indices:
    """Return [triangle, 3] vertices, from triangles or from quadrilaterals, which are each cut in two."""
    if cells.shape[1] == 3:
        return cells
    return cells[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


@dataclass(frozen=True, eq=False)
class Scene:
    """All that is drawn of one model."""

    parts: Sequence[Solids]
    carriers: Matrix  # [carrier, xyz], m: the nodes, then the stations along members
    carrier_displacements: Callable[[Matrix], Matrix]  # from [node, 6] to [carrier, 6]
    guides: dict[str, Any]  # the levels and grid lines

    @property
    def elements(self) -> list[SceneElement]:
        """The elements of all parts, in the order in which the browser numbers them."""
        return [element for part in self.parts for element in part.elements]

    @property
    def xyz(self) -> Matrix:
        """The vertices of all parts, [vertex, 3], in m."""
        return np.vstack([part.xyz for part in self.parts])

    def moved(self, nodal: Matrix) -> Matrix:
        """Return each vertex's displacement, [vertex, 3], scaled to the size at which modes are drawn.

        Args:
            nodal: The nodes' three translations and three rotations, [node, 6], at any scale.
        """
        carrier = np.concatenate([part.carrier for part in self.parts])
        # NO_CARRIER picks the last row, which is zero.
        motion = np.vstack([self.carrier_displacements(nodal), np.zeros(6)])[carrier]
        vertex_counts = [len(part.xyz) for part in self.parts]
        about_z_only = np.repeat([part.turns_about_z_only for part in self.parts], vertex_counts)
        motion[about_z_only, 3:5] = 0.0

        translation = motion[:, :3]
        rotation = motion[:, 3:]
        lever_arm = self.xyz - self.carriers[carrier]
        displacement: Matrix = translation + np.cross(rotation, lever_arm)

        model_size = np.linalg.norm(np.ptp(self.xyz, axis=0))
        sway_ratio = np.abs(displacement).max() / (_LARGEST_SWAY * model_size)
        rotation_ratio = np.abs(rotation).max() / _LARGEST_ROTATION
        return displacement / (max(sway_ratio, rotation_ratio) or 1.0)

    def packed(self) -> dict[str, Any]:
        """Return the scene as JSON data for the browser, with each array in base64.

        Coordinates are measured from `origin`, since a site's own are too large for the browser's seven digits.
        """
        xyz = self.xyz
        middle_in_plan = np.round((xyz.min(axis=0) + xyz.max(axis=0))[:2] / 2)
        origin = np.append(middle_in_plan, self.guides["levels"][0])
        element_counts = [len(part.elements) for part in self.parts]
        vertex_counts = [len(part.xyz) for part in self.parts]
        return {
            **self.guides,
            "xyz": _base64((xyz - origin).astype("<f4")),
            "owner": _joined_indices([part.owner for part in self.parts], element_counts),
            "faces": _joined_indices([part.faces for part in self.parts], vertex_counts),
            "edges": _joined_indices([part.edges for part in self.parts], vertex_counts),
            "mesh": _joined_indices([part.mesh for part in self.parts], vertex_counts),
            "origin": origin.tolist(),
            "elements": [(element.name, element.layer, *element.storeys) for element in self.elements],
        }


def _joined_indices(indices_by_part: Sequence[Indices], counts: Sequence[int]) -> str:
    """Join the parts' indices into one array, in base64. `counts` tells how many things each part numbers."""
    starts = np.cumsum([0, *counts])[:-1]
    shifted = [indices + start for indices, start in zip(indices_by_part, starts, strict=True)]
    return _base64(np.concatenate(shifted).astype("<u4"))


def _base64(array: Matrix | Indices) -> str:
    return base64.b64encode(array.tobytes()).decode()


def storeys_between(levels: Vector, low: Vector | float, high: Vector | float) -> Indices:
    """Return the first and last storey, from 1, of things that reach from z = `low` to z = `high`, as [..., 2].

    A floor counts with the storey below it.
    """
    last = np.searchsorted(levels, np.asarray(high) - _SAME_LEVEL).clip(1, len(levels) - 1)
    first = np.searchsorted(levels, np.asarray(low) + _SAME_LEVEL).clip(min=1)
    return np.stack([np.minimum(first, last), last], axis=-1)


def storeys_at(levels: Vector, z: float) -> tuple[int, int]:
    """Return the `storeys` of an element that lies at one height."""
    first, last = storeys_between(levels, z, z).tolist()
    return first, last


def point_text(point: Any) -> str:
    """Return coordinates as text, to 0.1 mm: "(6, 0, 3.5)"."""
    rounded = [round(float(value), 4) + 0.0 for value in point]  # adding 0.0 turns -0.0 into 0.0
    return "(" + ", ".join(f"{value:.10g}" for value in rounded) + ")"
