"""How far lintels and beams couple the walls, 5.1.2. Slabs do not count, 5.5.3.5(1)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from quakecalc.arrays import Mask
from quakecalc.stages.model import Model
from quakecalc.stages.regularity.trial import at_feet, tipping
from quakecalc.stages.shared.walls import clusters, cores, footprint, runs_along
from quakecalc.structure.geometry.frame import NEAR, Frame
from quakecalc.structure.geometry.uprights import Upright
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

SPREAD = 45  # degrees within which a wall belongs to a direction


@dataclass(frozen=True)
class _Piece:
    """A wall, or a pier of a wall that has doors."""

    upright: Upright
    wall: Upright
    doors_before: int = 0


def _pieces(model: Model, walls: Sequence[Upright]) -> Iterator[_Piece]:
    """Under a window the wall is whole at its base, so only doors divide it."""
    assert model.skeleton
    frame, shells = model.skeleton.frame, model.skeleton.shells
    panels = {panel.name: panel for panel in shells.panels} if shells else {}
    for wall in walls:
        panel = panels.get(frame.members[wall.member])
        doors = [hole.left for hole in panel.openings if hole.bottom <= NEAR] if panel else []
        parts = {frame.members.index(name): part for name, part in panel.members.items()} if panel and doors else {}
        piers = {i: part for i, part in parts.items() if frame.kinds[i] == "pier"}
        if not piers:
            yield _Piece(wall, wall)
        for i, part in piers.items():
            pier = replace(wall, member=i, foot=int(frame.ends[i, 0]), length=part.right - part.left)
            yield _Piece(pier, wall, sum(door < part.left for door in doors))


def _joined_by_beams(frame: Frame, shapes: np.ndarray) -> Mask:
    beams = np.flatnonzero((np.array(frame.kinds) == "beam") & ~frame.upright)
    ends = shapely.dwithin(shapely.points(frame.xyz[frame.ends[beams], :2])[..., None], shapes, NEAR)
    return ends[:, 0].T @ ends[:, 1]


def coupling(sheet: Sheet, model: Model, response: Response, lowest: Sequence[Upright], d: str, tag: str) -> float:
    """Walls that touch are one core. Two are coupled by the couple of their axial forces, if no column is between."""
    assert model.skeleton
    frame, axis = model.skeleton.frame, "xy".index(d)
    pieces = list(_pieces(model, [one for one in lowest if one.wall]))
    walls, whole = [piece.upright for piece in pieces], np.array([piece.wall.member for piece in pieces])
    forces, moments = at_feet(frame, response, [wall.member for wall in walls])
    feet, areas = frame.xyz[[wall.foot for wall in walls]], np.array([w.length * w.thickness for w in walls])
    sills = feet[:, 2] - frame.xyz[[piece.wall.foot for piece in pieces], 2]
    at, bending = feet[:, axis], tipping(moments, d) + forces[:, axis] * sills

    def overturning(chosen: list[int]) -> float:
        """What these walls resist together, about their centroid."""
        arms = at[chosen] - np.average(at[chosen], weights=areas[chosen])
        return float(bending[chosen].sum() - forces[chosen, 2] @ arms)

    same, doors = whole[:, None] == whole, np.array([piece.doors_before for piece in pieces])
    flanges = np.array([not runs_along(wall, d, SPREAD) for wall in walls])  # their doors divide nothing this way
    units = cores(frame, walls, d, SPREAD, same & ((doors[:, None] == doors) | flanges))
    shapes = np.array([shapely.union_all([footprint(frame, walls[i]) for i in core]) for core in units], object)
    free = [footprint(frame, one) for one in lowest if not one.wall]
    columns = shapely.MultiPoint([p for p in free if not shapely.dwithin(shapes, p, NEAR).any()])
    # A copy, because shapely 2.1 fails when it is given an array and a view of that array.
    pairs = shapely.union(shapes[:, None].copy(), shapes)
    facing = ~shapely.dwithin(shapely.convex_hull(pairs), columns, NEAR)
    if any(slab.bending for slab in model.skeleton.slabs):
        facing &= _joined_by_beams(frame, shapes)
    by_lintels = np.array([[same[np.ix_(a, b)].any() for a in units] for b in units], bool)
    groups = [[i for k in cluster for i in units[k]] for cluster in clusters(facing | by_lintels)] if units else []
    own, together = (sum(map(overturning, parts)) for parts in (units, groups))
    if len(groups) == len(units) or together <= 0:
        text = say("No two separate walls stand side by side in {direction}, so none is coupled.", direction=d)
        if any(slab.bending for slab in model.skeleton.slabs):
            text = say("No lintel or beam couples two walls in {direction}, and slabs do not count.", direction=d)
        sheet.paragraph(text)
        return 0.0
    id, source = f"regularity.coupling.{d}{tag}", f"wall-shears-{d}{tag.replace('.', '-')}"
    if any(piece.upright != piece.wall for piece in pieces):
        source, unit_of = source.replace("shears", "piers"), {i: k for k, core in enumerate(units, 1) for i in core}
        sheet.table(
            source,
            say(
                "Base forces in {direction} of the walls and the piers beside doors; those that touch are one",
                direction=d,
            ),
            Column(say("Member"), [frame.members[wall.member] for wall in walls]),
            Column(say("Wall"), [str(unit_of.get(i, "–")) for i in range(len(walls))]),
            Column(notation("$A$"), areas, "m²"),
            Column(notation(f"${d}$"), at, "m"),
            Column(notation("$N$"), forces[:, 2].round(6), "kN"),
            Column(notation("$M$"), bending.round(6), "kNm"),
            uses=["elevation"],
        )
    text = say("Sum of the walls' own base moments in {direction}. Walls joined into a core are one.", direction=d)
    Mw = sheet.given(f"{id}.own", text, "M_w", own, "kNm", source)
    text = say("Couple of the axial forces in walls that have no column between them.")
    couple = sheet.given(
        f"{id}.couple", text, "M_N", (together - own) * (abs(together / own - 1) > 1e-9 if own else 1), "kNm", source
    )
    text = say("Share of the walls' moment that coupling takes off them. From 25 % they are coupled walls.")
    return sheet.step(id, text, model.named("μ_c", d), 100 * couple / (Mw + couple), "%", "5.1.2").value
