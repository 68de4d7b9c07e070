"""The points of the floors whose motion a time history follows.

A storey's own motion is a mean by mass, which can be far below the motion of one tower's roof or of the middle of a
flexible slab. So each diaphragm is followed at its mass centre, and also at its corners if it is rigid, or at every
node if it is not.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse

from quakecalc.arrays import Indices, Matrix
from quakecalc.stages.model import StructuralModel
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.structure.system.diaphragms import Diaphragm, diaphragm_unit_loads

ON_OUTLINE = 2 * SAME_POINT  # m: a node this near to a diaphragm's outline belongs to it, as in the model
_RZ = 5  # place of the rotation about z among a node's six DOFs


@dataclass(frozen=True, eq=False)
class FloorPart:
    """A diaphragm, or the nodes with mass that are on a floor's level but in no diaphragm."""

    name: str
    storey: int  # from 0
    is_diaphragm: bool
    rigid: bool
    roof: bool  # it is on the top floor, or it tops a lower tower
    points: Indices  # into the floors' points. The first is its mass centre, if it is a diaphragm.

    @property
    def representative_points(self) -> Indices:
        """The points that stand for its motion: the mass centre if it is rigid, else all of them."""
        if self.rigid:
            return self.points[:1]
        return self.points


@dataclass(frozen=True, eq=False)
class FloorPoints:
    """Every point that is followed, and the matrices that give their displacements."""

    parts: Sequence[FloorPart]  # the diaphragms come first, in the model's order
    places: Matrix  # [point, x or y], in m
    rows: dict[str, sparse.csr_array]  # "ux", "uy": [point, kept DOF]. "rz": [diaphragm, kept DOF].

    @property
    def differ_from_storeys(self) -> bool:
        """Whether the storeys' motion can hide a larger one: a floor is flexible or in parts, or there are towers."""
        storeys = {part.storey for part in self.parts}
        several_on_a_floor = len(storeys) < len(self.parts)
        several_roofs = sum(part.roof for part in self.parts) > 1
        return several_on_a_floor or several_roofs or not all(part.rigid for part in self.parts)

    def part_of(self, point: int) -> FloorPart:
        """Return the part to which a point belongs."""
        return next(part for part in self.parts if point in part.points)

    def roof_points(self, with_corners: bool = False) -> Indices:
        """Return the points that stand for the roofs' motion; if asked, with the corners of the rigid roofs."""
        roofs = [part for part in self.parts if part.roof]
        if with_corners:
            return np.concatenate([roof.points for roof in roofs])
        return np.concatenate([roof.representative_points for roof in roofs])


@dataclass(frozen=True, eq=False)
class _PointBatch:
    """Some points of one part."""

    places: Matrix  # [point, x or y], in m
    ux: sparse.csr_array  # [point, kept DOF]
    uy: sparse.csr_array


def floor_points(model: StructuralModel) -> FloorPoints:
    """Return the points to follow. A model without a frame has one point on each floor."""
    if model.frame is None:
        return _one_point_per_storey(model)
    nodes = _FloorNodes(model)
    unit_rows = diaphragm_unit_loads(model.system.dofs, len(model.diaphragms))
    twist = sparse.csr_array(unit_rows["torque"])
    carriers = {diaphragm.carried_by[0][0] for diaphragm in model.diaphragms}
    top = model.storey_count - 1
    parts = []
    batches: list[_PointBatch] = []

    def register(new_batches: Sequence[_PointBatch]) -> Indices:
        first = sum(len(batch.places) for batch in batches)
        batches.extend(new_batches)
        return first + np.arange(sum(len(batch.places) for batch in new_batches))

    for k, diaphragm in enumerate(model.diaphragms):
        centre = _mass_centre(model, unit_rows["x"][k], unit_rows["y"][k])
        others = _other_points(model, nodes, diaphragm, centre, twist[[k]])
        part = FloorPart(
            name=diaphragm.name,
            storey=diaphragm.storey,
            is_diaphragm=True,
            rigid=diaphragm.rigid,
            roof=diaphragm.storey == top or k not in carriers,
            points=register([centre, *others]),
        )
        parts.append(part)
    for storey in range(model.storey_count):
        free = nodes.outside_diaphragms(storey)
        if len(free):
            part = FloorPart(
                name=str(storey + 1),
                storey=storey,
                is_diaphragm=False,
                rigid=False,
                roof=storey == top,
                points=register([nodes.points(free)]),
            )
            parts.append(part)

    rows = {"ux": sparse.vstack([batch.ux for batch in batches], "csr")}
    if model.system.layout.spatial:
        rows["uy"] = sparse.vstack([batch.uy for batch in batches], "csr")
        rows["rz"] = twist
    return FloorPoints(parts=parts, places=np.vstack([batch.places for batch in batches]), rows=rows)


def _one_point_per_storey(model: StructuralModel) -> FloorPoints:
    parts = [
        FloorPart(
            name=str(storey + 1),
            storey=storey,
            is_diaphragm=True,
            rigid=True,
            roof=storey == model.storey_count - 1,
            points=np.array([storey]),
        )
        for storey in range(model.storey_count)
    ]
    rows = {"ux": sparse.csr_array(model.system.patterns["x"].T)}
    return FloorPoints(parts=parts, places=np.zeros((model.storey_count, 2)), rows=rows)


class _FloorNodes:
    """The nodes of the frame and of the mesh, by where they are."""

    def __init__(self, model: StructuralModel) -> None:
        assert model.member_model
        self.model = model
        self.member_model = model.member_model
        frame = model.member_model.frame
        self.xyz = model.member_model.shell_mesh.xyz if model.member_model.shell_mesh else frame.xyz
        # [node, 6]: whether that DOF can move
        self.moves = np.diff(model.member_model.dofs_to_nodes.indptr).reshape(-1, 6) > 0
        # A node on the axis of a shell wall is the mean of the wall's own nodes, and adds nothing to them.
        self.usable = self.moves[:, :2].any(axis=1)
        self.usable[np.flatnonzero(frame.follows_cut)] = False

    def on_floor(self, storey: int) -> Indices:
        """Return the nodes on the level of that storey's floor that can sway."""
        level = self.model.system.levels[storey + 1]
        return np.flatnonzero(self.usable & (np.abs(self.xyz[:, 2] - level) <= SAME_POINT))

    def within(self, storey: int, outline: shapely.Geometry) -> Indices:
        """Return those of a floor's nodes that are inside an outline or on it."""
        nodes = self.on_floor(storey)
        return nodes[shapely.dwithin(outline, shapely.points(self.xyz[nodes, :2]), ON_OUTLINE)]

    def of_diaphragm(self, diaphragm: Diaphragm) -> Indices:
        """Return a diaphragm's nodes. On a floor without slabs, they are all the nodes on its level."""
        if any(slab.storey == diaphragm.storey + 1 for slab in self.member_model.slabs):
            return self.within(diaphragm.storey, diaphragm.outline)
        return self.on_floor(diaphragm.storey)

    def outside_diaphragms(self, storey: int) -> Indices:
        """Return the nodes on a floor's level that are in no diaphragm and count in the storey's mean by mass."""
        dofs = self.model.system.dofs
        on_level = np.abs(dofs.xyz[:, 2] - self.model.system.levels[storey + 1]) <= SAME_POINT
        free = on_level & (dofs.diaphragm < 0) & (dofs.component < 2) & (dofs.mass > 0)
        if not free.any():
            return np.zeros(0, int)
        return self.within(storey, shapely.multipoints(dofs.xyz[free, :2]))

    def rows(self, nodes: Indices, component: int) -> sparse.csr_array:
        """Return the matrix [node, kept DOF] that gives one of the six displacements of these nodes."""
        return sparse.csr_array(
            self.member_model.dofs_to_nodes[6 * nodes + component] @ self.model.system.operator.expansion
        )

    def points(self, nodes: Indices) -> _PointBatch:
        return _PointBatch(places=self.xyz[nodes, :2], ux=self.rows(nodes, 0), uy=self.rows(nodes, 1))


def _mass_centre(model: StructuralModel, x_weights: Matrix, y_weights: Matrix) -> _PointBatch:
    """Return a diaphragm's mass centre, from each kept DOF's share of its mass in x and in y."""
    return _PointBatch(
        places=x_weights[None] @ model.system.dofs.xyz[:, :2],
        ux=sparse.csr_array(x_weights[None]),
        uy=sparse.csr_array(y_weights[None]),
    )


def _other_points(
    model: StructuralModel, nodes: _FloorNodes, diaphragm: Diaphragm, centre: _PointBatch, twist: sparse.csr_array
) -> list[_PointBatch]:
    """Return the points of a diaphragm, apart from its mass centre, at which its motion can be largest."""
    own_nodes = nodes.of_diaphragm(diaphragm)
    if not diaphragm.rigid:
        return [nodes.points(own_nodes), *_corners_of_rigid_slabs(nodes, diaphragm, own_nodes)]
    if not model.system.layout.spatial:
        return []
    places = np.vstack([shapely.get_coordinates(diaphragm.outline), nodes.xyz[own_nodes, :2], centre.places])
    # A storey's `plan` can be larger than its frame, as when one core stands for the whole building.
    if (diaphragm.size > np.ptp(places, axis=0) + ON_OUTLINE).any():
        box = centre.places + np.array([[-0.5], [0.5]]) * diaphragm.size
        places = np.vstack([places, box])
    return [_rigid_corners(places, centre, twist)]


def _corners_of_rigid_slabs(nodes: _FloorNodes, diaphragm: Diaphragm, own_nodes: Indices) -> list[_PointBatch]:
    """Return the corners of the rigid slabs in a diaphragm that is partly flexible. They may have no node."""
    slabs = [slab for slab in nodes.member_model.slabs if slab.rigid and slab.storey == diaphragm.storey + 1]
    plates = shapely.union_all([shapely.build_area(shapely.multilinestrings(_rings(slab.rings))) for slab in slabs])
    corners = []
    for plate in shapely.get_parts(plates):
        on_plate = np.intersect1d(own_nodes, nodes.within(diaphragm.storey, plate))
        anchor = on_plate[nodes.moves[on_plate, _RZ]][:1]
        if len(anchor):
            corners.append(
                _rigid_corners(shapely.get_coordinates(plate), nodes.points(anchor), nodes.rows(anchor, _RZ))
            )
    return corners


def _rings(rings: Sequence[Matrix]) -> list[shapely.Geometry]:
    return [shapely.linestrings(ring) for ring in rings]


def _rigid_corners(places: Matrix, anchor: _PointBatch, twist: sparse.csr_array) -> _PointBatch:
    """Return those of `places` that lie farthest out in x and in y, as points of a rigid plate.

    The plate moves with the one point of `anchor`, and turns by `twist`, which is [1, kept DOF].
    """
    rounded = places.round(6)  # so that round-off does not choose between two corners of one edge
    corners = places[np.unique([*rounded.argmin(axis=0), *rounded.argmax(axis=0)])]
    arms = corners - anchor.places
    ones = sparse.csr_array(np.ones((len(corners), 1)))
    return _PointBatch(
        places=corners,
        ux=ones @ anchor.ux - sparse.csr_array(arms[:, 1:]) @ twist,
        uy=ones @ anchor.uy + sparse.csr_array(arms[:, :1]) @ twist,
    )
