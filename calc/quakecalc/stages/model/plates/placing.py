"""Add the stairs and the foundations on springs to the finished mesh of the building."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from quakecalc.project.schema.building import Frame
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.floors.diaphragms import DiaphragmMembership
from quakecalc.structure.geometry.foundations.placing import ElasticGround, add_foundations
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.geometry.plates.added_nodes import AddedNodes
from quakecalc.structure.geometry.shells.links import SectionSizes
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.geometry.stairs.joining import JoinedStair, join_stairs


@dataclass(frozen=True, eq=False)
class PlacedPlates:
    """The mesh and the diaphragms with the nodes of the stairs and the foundations."""

    mesh: Mesh
    membership: DiaphragmMembership
    stairs: Sequence[JoinedStair] = ()
    ground: ElasticGround = field(default_factory=ElasticGround)


def place_plates(
    structure: Frame,
    draft: Draft,
    frame: FrameGeometry,
    mesh: Mesh,
    membership: DiaphragmMembership,
    sizes: SectionSizes,
    mesh_size: float,
) -> PlacedPlates:
    """Return the model with its stairs and foundations. `sizes` are the sections' b and h; all lengths are in m."""
    if not (structure.stairs or structure.has_elastic_ground):
        return PlacedPlates(mesh=mesh, membership=membership)
    added = AddedNodes(mesh, membership)
    ground = add_foundations(added, structure, draft, frame, sizes, mesh_size)
    stairs = join_stairs(added, draft.stairs, frame)
    mesh, membership = added.finished()
    return PlacedPlates(mesh=mesh, membership=membership, stairs=stairs, ground=ground)
