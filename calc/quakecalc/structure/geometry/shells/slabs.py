"""Slabs in the draft: each floor's polygons, joined to what they nearly meet."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from quakecalc.arrays import Matrix
from quakecalc.errors import Fault, Key
from quakecalc.project.schema.building import Slab, Storey
from quakecalc.structure.geometry.contacts.solids import SlabSolid
from quakecalc.structure.geometry.draft import Draft, SlabPiece
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT
from quakecalc.structure.geometry.joining import join


def slab_solids(draft: Draft, slabs: Sequence[Slab]) -> list[SlabSolid]:
    """Return each floor of each slab as it was typed. A slab with a faulty outline adds its faults to the draft."""
    solids = []
    for entry, slab in enumerate(slabs):
        if faults := list(_outline_faults(slab, ("structure", "slabs", entry))):
            draft.faults += faults
            continue
        openings = shapely.union_all([shapely.Polygon(_corners(ring)) for ring in slab.openings])
        shape = shapely.Polygon(_corners(slab.outline)).difference(openings)
        for storey in slab.storeys or range(1, len(draft.levels)):
            solids.append(SlabSolid(entry=entry, storey=storey, level=draft.levels[storey], shape=shape))
    return solids


def add_slabs(draft: Draft, slabs: Sequence[Slab], storeys: Sequence[Storey]) -> None:
    if draft.faults or not slabs:
        return
    xyz = np.array([draft.nodes[name] for name in sorted(draft.used - draft.followers)]).reshape(-1, 3)
    known: dict[tuple[object, ...], list[shapely.Geometry]] = {}  # floors repeat
    for j, z in enumerate(draft.levels[1:], 1):
        here = [i for i, slab in enumerate(slabs) if slab.storeys is None or j in slab.storeys]
        if not here:
            continue
        points = np.unique(xyz[np.abs(xyz[:, 2] - z) <= SAME_POINT, :2], axis=0)
        walls = [panel.axis for panel in draft.shells if panel.storey - j in (0, 1)]
        lines = np.unique(np.concatenate([draft.beam_lines(z), np.reshape(walls, (-1, 2, 2))]), axis=0)
        key = (*here, points.tobytes(), lines.tobytes())
        if key not in known:
            known[key] = _joined(draft, slabs, here, points, lines)
            draft.faults += _part_overlaps(here, known[key], j)
        for i, shape in zip(here, known[key], strict=True):
            slab = slabs[i]
            draft.slabs.append(SlabPiece(slab.name or f"S{i + 1}", i, j, shape, slab.rigid, slab.bending))
        if not storeys[j - 1].rigid and any(slabs[i].rigid for i in here):
            cause = f"floor {j} has rigid: false, but a slab on it is rigid."
            draft.faults.append(Fault(cause, "Say rigid: false on its slabs instead.", ("storeys", j - 1, "rigid")))


def _corners(outline: Sequence[tuple[float, float]]) -> Matrix:
    """Drawings repeat a corner, most often the first at the end."""
    points = np.array(outline, float)
    return points[np.linalg.norm(points - np.roll(points, -1, axis=0), axis=1) > SAME_POINT]


def _outline_faults(slab: Slab, key: Key) -> Iterator[Fault]:
    rings = {(*key, "outline"): slab.outline} | {(*key, "openings", k): ring for k, ring in enumerate(slab.openings)}
    shapes = {}
    for at, ring in rings.items():
        corners = _corners(ring)
        if len(corners) < 3 or shapely.convex_hull(shapely.multipoints(corners)).area <= NEAR**2:
            yield Fault("the outline encloses no area.", "Give at least three corners that are not in line.", at)
        elif not (shape := shapely.Polygon(corners)).is_valid:
            where = shapely.is_valid_reason(shape).partition("[")[2].rstrip("]").replace(" ", ", ")
            yield Fault(f"the outline crosses itself, at [{where}].", "List the corners in order round it.", at)
        else:
            shapes[at] = shape
    if len(shapes) == len(rings):
        (_, whole), *openings = shapes.items()
        for at, opening in openings:
            if not whole.buffer(NEAR, join_style="mitre").covers(opening):
                yield Fault("the opening is outside its slab.", "Its corners are in the building's x and y.", at)
        if whole.difference(shapely.union_all([opening for _, opening in openings])).area <= NEAR**2:
            yield Fault("the openings leave no slab.", "Make them smaller, or remove the slab.", key)


def _joined(
    draft: Draft, slabs: Sequence[Slab], here: Sequence[int], points: Matrix, lines: Matrix
) -> list[shapely.Geometry]:
    rings = [[_corners(ring) for ring in (slabs[i].outline, *slabs[i].openings)] for i in here]
    chains = [ring for slab in rings for ring in slab]
    moved, shapes = iter(join(points, lines, chains, [True] * len(chains), NEAR)), []
    for i, typed in zip(here, rings, strict=True):
        polygons = []
        for ring in typed:
            after = next(moved)
            # A part narrower than the tolerance closes up; a whole slab that narrow stays as it was typed.
            joined = (
                shapely.make_valid(shapely.Polygon(after), method="structure", keep_collapsed=False)
                if len(after) > 2
                else None
            )
            polygons.append(joined if joined and joined.area > NEAR**2 else shapely.Polygon(ring))
            gap = shapely.hausdorff_distance(polygons[-1].boundary, shapely.LinearRing(ring))
            draft.note_join(("structure", "slabs", i), gap)
        shapes.append(polygons[0].difference(shapely.union_all(polygons[1:])) if polygons[1:] else polygons[0])
    return shapes


def _part_overlaps(here: Sequence[int], shapes: list[shapely.Geometry], floor: int) -> Iterator[Fault]:
    """A sliver that two slabs share is taken from the later one; anything wider is a fault."""
    for later, earlier in shapely.STRtree(shapes).query(shapes, "intersects").T.tolist():
        if earlier < later and (shared := shapes[later].intersection(shapes[earlier])).area > 1e-9:
            if shared.buffer(-NEAR).is_empty and shared.area < shapes[later].area / 2:
                shapes[later] = shapes[later].difference(shapes[earlier])
            else:
                cause = f"on floor {floor} the slab overlaps slab {here[earlier] + 1} by {shared.area:.3g} m²."
                mend = "Give one of them an opening there, or other storeys."
                yield Fault(cause, mend, ("structure", "slabs", here[later]))
