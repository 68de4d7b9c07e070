"""Members, walls and slabs as solids of their real size, before any idealisation. Lengths are in m."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.project.schema.materials import Section
from quakecalc.project.schema.steel import ROLLED, rolled_name
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.frame import SAME_POINT, are_columns_or_walls, member_axes
from quakecalc.structure.geometry.offsets import member_offsets
from quakecalc.structure.geometry.walls.wall_panel import WallPanel


@dataclass(frozen=True, eq=False)
class Boxes:
    """Rectangular blocks, each in its own axes."""

    origin: Matrix  # [box, xyz]
    axes: Matrix  # [box, local axis, xyz], unit vectors
    low: Matrix  # [box, local axis]: the least local coordinates
    high: Matrix  # [box, local axis]: the greatest

    def take(self, boxes: Indices) -> "Boxes":
        """Return the boxes with these numbers, in this order."""
        return Boxes(origin=self.origin[boxes], axes=self.axes[boxes], low=self.low[boxes], high=self.high[boxes])

    def bounds(self) -> tuple[Matrix, Matrix]:
        """Return the least and the greatest global coordinates of each box, each as [box, xyz]."""
        centre = self.origin + np.einsum("ba,bax->bx", (self.low + self.high) / 2, self.axes)
        half_size = np.einsum("ba,bax->bx", (self.high - self.low) / 2, np.abs(self.axes))
        return centre - half_size, centre + half_size


@dataclass(frozen=True, eq=False)
class MemberSolids:
    """The beams, columns and bars. Each box starts at the member's start node, with local x along the member.

    The box of an offset member lies beside its nodes. It is widened to reach them, as the member's arms do.
    """

    names: Sequence[str]
    nodes: Indices  # [member, start or end]: members that share a node have the same number here
    boxes: Boxes
    pin_ended: Mask  # [member]: a truss bar, which is taken as a line
    upright: Mask  # [member]: a column
    shift: Matrix  # [member, xyz]: from the line between its nodes to the middle of its box

    @property
    def lengths(self) -> Vector:
        """[member]."""
        return self.boxes.high[:, 0]

    @property
    def directions(self) -> Matrix:
        """[member, xyz]: unit vectors from start to end."""
        return self.boxes.axes[:, 0]

    @cached_property
    def ends(self) -> Matrix:
        """[member, start or end, xyz]."""
        start = self.boxes.origin - self.shift
        return np.stack([start, start + self.lengths[:, None] * self.directions], axis=1)

    @cached_property
    def radii(self) -> Vector:
        """[member]: the distance from the line between the nodes to the furthest corner of the section."""
        return np.hypot(self.boxes.high[:, 1], self.boxes.high[:, 2]) + np.linalg.norm(self.shift, axis=1)


@dataclass(frozen=True, eq=False)
class WallSolids:
    """The walls, one storey at a time. A panel with openings is several boxes: along it, across it and upwards."""

    panels: Sequence[WallPanel]
    boxes: Boxes
    panel_of: Indices  # [box]


@dataclass(frozen=True, eq=False)
class SlabSolid:
    """One floor of a slab, with its outline as typed."""

    entry: int  # in `structure.slabs`
    storey: int  # from 1; the slab is on top of this storey
    level: float  # z
    shape: shapely.Geometry


def outer_size(section: Section) -> tuple[float, float]:
    """Return a section's width b and depth h. A T counts with its web, since its flange is the slab.

    A section that is given only by its properties has no size. Its A and I may stand for a rigid member, so they say
    nothing of the space that it fills.
    """
    if section.profile:
        rolled = ROLLED[str(rolled_name(section.profile))]
        return rolled.b, rolled.h
    if section.d:
        return section.d, section.d
    return section.b or 0.0, section.h or 0.0


def member_solids(draft: Draft, sections: Mapping[str, Section]) -> MemberSolids:
    """Return the solids of the draft's beams, columns and bars. A member of zero length is left out."""
    bars = {
        name: bar
        for name, bar in draft.bars.items()
        if bar.kind in ("beam", "truss") and draft.length_of(name) > SAME_POINT
    }
    number = {name: i for i, name in enumerate(draft.nodes)}
    nodes = np.array([(number[bar.start], number[bar.end]) for bar in bars.values()], int).reshape(-1, 2)
    ends = np.reshape(list(draft.nodes.values()), (-1, 3))[nodes]
    spans = ends[:, 1] - ends[:, 0]

    kinds = np.array([bar.kind for bar in bars.values()], str)
    size_of = {name: outer_size(section) for name, section in sections.items()}
    half_size = np.reshape([size_of[bar.section] for bar in bars.values()], (-1, 2)) / 2
    half_size[kinds == "truss"] = 0.0

    axes = member_axes(spans, np.array([bar.options.roll for bar in bars.values()]))
    offsets = np.reshape([member_offsets(bar.options) for bar in bars.values()], (-1, 2, 3))
    across = np.einsum("mex,max->mea", offsets, axes[:, 1:])  # [member, end, local y or z]
    low_face = (across.min(axis=1) - half_size).clip(max=0.0)
    high_face = (across.max(axis=1) + half_size).clip(min=0.0)
    shift = np.einsum("ma,max->mx", (low_face + high_face) / 2, axes[:, 1:])
    half_size = (high_face - low_face) / 2

    boxes = Boxes(
        origin=ends[:, 0] + shift,
        axes=axes,
        low=np.column_stack([np.zeros(len(bars)), -half_size]),
        high=np.column_stack([np.linalg.norm(spans, axis=1), half_size]),
    )
    return MemberSolids(
        names=list(bars),
        nodes=nodes,
        boxes=boxes,
        pin_ended=kinds == "truss",
        upright=are_columns_or_walls(kinds, spans),
        shift=shift,
    )


def wall_solids(panels: Sequence[WallPanel]) -> WallSolids:
    """Return the solids of wall panels, without their openings."""
    origins, axes, lows, highs, panel_of = [], [], [], [], []
    for number, panel in enumerate(panels):
        x, y = panel.direction
        to_the_left = x * panel.offset[1] - y * panel.offset[0]
        right_face = min(to_the_left - panel.thickness / 2, 0.0)
        left_face = max(to_the_left + panel.thickness / 2, 0.0)
        for part in panel.solid_parts:
            origins.append([*panel.axis[0], panel.foot])
            axes.append([[x, y, 0.0], [-y, x, 0.0], [0.0, 0.0, 1.0]])
            lows.append([part.left, right_face, part.bottom])
            highs.append([part.right, left_face, part.top])
            panel_of.append(number)
    boxes = Boxes(
        origin=np.reshape(origins, (-1, 3)),
        axes=np.reshape(axes, (-1, 3, 3)),
        low=np.reshape(lows, (-1, 3)),
        high=np.reshape(highs, (-1, 3)),
    )
    return WallSolids(panels=panels, boxes=boxes, panel_of=np.array(panel_of, int))


def footprints(boxes: Boxes) -> np.ndarray:
    """Return each box as seen from above, as an array of shapely geometries."""
    sides = np.indices((2, 2, 2)).reshape(3, 8).T
    local = np.where(sides, boxes.high[:, None], boxes.low[:, None])  # [box, corner, local axis]
    corners = boxes.origin[:, None] + local @ boxes.axes
    return shapely.convex_hull(shapely.multipoints(corners[..., :2]))
