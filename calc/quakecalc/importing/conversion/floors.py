"""Each floor's slabs, and the ties that make its diaphragms hold the joints that they hold in the model."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from quakecalc.arrays import Mask, Matrix
from quakecalc.importing.account import Account
from quakecalc.importing.model import (
    ImportedBuilding,
    ImportedLoad,
    ImportedPanel,
    ImportedShellModifiers,
    ImportedShellSection,
    Origin,
)

ON = 0.02  # m: a joint this near to a slab is on it
_SLIVER = 0.03  # m: half the width of the narrowest slab that is kept
_MANY = 40  # slabs on one floor, beyond which like ones are joined


@dataclass(frozen=True)
class ConvertedSlab:
    origin: Origin
    outline: shapely.Polygon
    shell: ImportedShellSection | None  # none: a plain tie
    diaphragm: str  # the rigid one that it belongs to, if any
    loads: tuple[ImportedLoad, ...] = ()  # where it bends; else as they were passed to the beams

    @property
    def bends(self) -> bool:
        return bool(self.shell and self.shell.bends)


@dataclass(frozen=True)
class LoadedArea:
    """An area whose loads go to what is under it."""

    panel: ImportedPanel
    outline: shapely.Geometry
    with_weight: bool


@dataclass(frozen=True)
class ConvertedFloor:
    slabs: Sequence[ConvertedSlab]
    spread: Sequence[LoadedArea]
    rigid: bool  # as a storey's key: without slabs, it is one plate
    cover: shapely.Geometry  # all slabs
    plates: shapely.Geometry  # those that bend
    ties: shapely.Geometry  # those that are rigid

    def holds(self, xy: Matrix) -> Mask:
        """Which points lie in a rigid diaphragm."""
        return on(self.ties, xy) if self.slabs else np.full(len(xy), self.rigid)


def on(area: shapely.Geometry, xy: Matrix) -> Mask:
    shapely.prepare(area)
    return np.asarray(shapely.dwithin(area, shapely.points(np.reshape(xy, (-1, 2))), ON), bool)


def oriented(panel: ImportedPanel, account: Account) -> ImportedShellSection:
    """Its shell, with the modifiers in the project's axes."""
    assert panel.shell
    f11, f22, f12, m11, m22, m12 = panel.shell.modifiers
    turned = round(math.sin(panel.angle) ** 2, 3)
    if (f11, m11) == (f22, m22) or not turned:
        return panel.shell
    if turned < 1:
        account.approximate("shell_axes", panel.origin)
    (f11, f22), (m11, m22) = ((a + turned * (b - a), b + turned * (a - b)) for a, b in ((f11, f22), (m11, m22)))
    return replace(panel.shell, modifiers=ImportedShellModifiers(f11, f22, f12, m11, m22, m12))


def outline_of(panel: ImportedPanel) -> shapely.Geometry:
    points = np.round([corner.point[:2] for corner in panel.corners], 4)
    return shapely.make_valid(
        shapely.Polygon(points if len(points) > 2 else None), method="structure", keep_collapsed=False
    )


def _parts(area: shapely.Geometry) -> list[shapely.Polygon]:
    found = (part for part in shapely.get_parts(area) if isinstance(part, shapely.Polygon))
    return [part for part in found if part.area > _SLIVER * part.length]


def floor(
    building: ImportedBuilding,
    panels: Sequence[ImportedPanel],
    joints: Mapping[tuple[float, float], tuple[Origin, str | None]],
    account: Account,
) -> ConvertedFloor:
    """`joints` are the ends of the members and walls at this level, each with the diaphragm assigned to it."""
    holes = shapely.union_all([outline_of(panel) for panel in panels if panel.opening])
    cut = [(panel, outline_of(panel)) for panel in panels if not panel.opening]
    cut = [(panel, area.difference(holes) if area.intersects(holes) else area) for panel, area in cut]
    account.leave_out("no_size", *(panel.origin for panel, area in cut if panel.shell and not area.area))
    xy = np.array(list(joints)).reshape(-1, 2)
    assigned = np.array([name or "" for _, name in joints.values()], object)
    slabs, spread = _slabs(building, [(panel, area) for panel, area in cut if area.area], xy, assigned, account)
    # A joint with no assignment of its own takes that of the area that it lies in, or of an opening at its edge.
    inherits = np.array([name is None for _, name in joints.values()], bool)
    for name in dict.fromkeys(panel.diaphragm for panel, _ in cut if panel.diaphragm):
        area = shapely.union_all([outline_of(panel) for panel, _ in cut if panel.diaphragm == name])
        beside = [hole for hole in shapely.get_parts(holes) if hole.dwithin(area, ON)]
        assigned[inherits & on(shapely.union_all([area, *beside]), xy)] = name
    origins = [origin for origin, _ in joints.values()]
    account.find("outside_diaphragm", *(origin for origin, name in zip(origins, assigned, strict=True) if not name))
    wanted = np.array([bool(name) and building.rigid[name] for name in assigned], bool)
    one_plate = len(set(assigned)) == 1 and wanted.all()
    slabs = _joined(slabs) if len(slabs) > _MANY else slabs
    if slabs or not one_plate:
        for name in dict.fromkeys(assigned[wanted]):
            slabs = _tied(slabs, name, xy[assigned == name], origins[0].level, account)
    found = ConvertedFloor(
        slabs,
        spread,
        bool(slabs) or bool(wanted.any()),
        shapely.union_all([slab.outline for slab in slabs]),
        shapely.union_all([slab.outline for slab in slabs if slab.bends]),
        shapely.union_all([slab.outline for slab in slabs if slab.diaphragm]),
    )
    # Where a slab is assigned through its corners, the joints inside it go with it all but exactly.
    differs = found.holds(xy) != wanted
    differs &= ~(inherits & on(shapely.union_all([slab.outline for slab in slabs if slab.shell]), xy) & ~wanted)
    account.approximate("diaphragms", *(origin for origin, wrong in zip(origins, differs, strict=True) if wrong))
    areas = [
        shapely.union_all([s.outline for s in slabs if s.diaphragm == name]) for name in dict.fromkeys(assigned[wanted])
    ]
    if any(a.dwithin(b, ON) for k, a in enumerate(areas) for b in areas[:k]):
        account.approximate("diaphragms", *(Origin(name, origins[0].level) for name in dict.fromkeys(assigned[wanted])))
    return found


def _slabs(
    building: ImportedBuilding,
    cut: Sequence[tuple[ImportedPanel, shapely.Geometry]],
    xy: Matrix,
    assigned: np.ndarray,
    account: Account,
) -> tuple[list[ConvertedSlab], list[LoadedArea]]:
    spread = [LoadedArea(panel, area, False) for panel, area in cut if not panel.shell]
    solid = sorted(
        ((p, area, p.shell) for p, area in cut if p.shell), key=lambda of: (not of[2].bends, -of[2].thickness)
    )
    areas, slabs = np.array([area for _, area, _ in solid], object), []
    neighbours, joints = shapely.STRtree(areas), shapely.STRtree(shapely.points(xy))
    for k, (panel, whole, shell) in enumerate(solid):
        shared = shapely.intersection(areas[[i for i in neighbours.query(whole) if i < k]], whole)
        over = [part for part in shared if part.area and not part.buffer(-ON / 2).is_empty]
        area = whole.difference(shapely.union_all(over)) if over else whole
        parts = _parts(area)
        if over:
            account.approximate("slab_overlap", panel.origin)
        if not shell.bends or not parts:
            spread.append(LoadedArea(panel, whole, True))
        elif over:
            spread.append(LoadedArea(panel, whole.difference(area), False))
        name = panel.diaphragm or _through_joints(panel, whole, joints, assigned)
        rigid = name if name and building.rigid[name] else ""
        slabs += [ConvertedSlab(panel.origin, part, oriented(panel, account), rigid, panel.loads) for part in parts]
    return slabs, spread


def _through_joints(panel: ImportedPanel, area: shapely.Geometry, joints: shapely.STRtree, assigned: np.ndarray) -> str:
    """The one diaphragm that holds at least half of a slab's joints, or of those at its corners."""
    corners = shapely.multipoints([corner.point[:2] for corner in panel.corners])
    for where in (area, corners):
        names = assigned[joints.query(where, "dwithin", ON)].tolist()
        if len(found := set(names) - {""}) == 1 and names.count("") <= len(names) / 2:
            return str(found.pop())
    return ""


def _joined(slabs: Sequence[ConvertedSlab]) -> list[ConvertedSlab]:
    """Slabs that differ only in their outlines, under the name of the first."""
    alike: dict[object, list[ConvertedSlab]] = defaultdict(list)
    for slab in slabs:
        alike[slab.shell, slab.diaphragm, slab.loads].append(slab)
    return [
        replace(group[0], outline=part.simplify(1e-4))
        for group in alike.values()
        for part in _parts(shapely.union_all([slab.outline for slab in group]))
    ]


def _tied(slabs: list[ConvertedSlab], name: str, xy: Matrix, level: str, account: Account) -> list[ConvertedSlab]:
    """With plain ties where the diaphragm's slabs miss some of its joints, or each other."""
    own = shapely.union_all([slab.outline for slab in slabs if slab.diaphragm == name])
    if on(own, xy).all() and len(shapely.get_parts(own.buffer(ON / 2))) == 1:
        return slabs
    hull = shapely.convex_hull(shapely.union(shapely.multipoints(np.round(xy, 4)), own))
    if not _parts(hull):
        return slabs
    account.approximate("tie", Origin(name, level))
    # A slab within the outline is tied at its joints in the model, and so all but rigid.
    inside = [not slab.diaphragm and hull.intersection(slab.outline).area > 0.9 * slab.outline.area for slab in slabs]
    slabs = [replace(slab, diaphragm=name) if held else slab for slab, held in zip(slabs, inside, strict=True)]
    rest = _parts(hull.difference(shapely.union_all([slab.outline for slab in slabs])))
    return [*slabs, *_needed(rest, slabs, name, xy, level)]


def _needed(
    gaps: Sequence[shapely.Polygon], slabs: Sequence[ConvertedSlab], name: str, xy: Matrix, level: str
) -> Iterator[ConvertedSlab]:
    """The gaps that hold a joint which no slab holds, or that join two parts of the diaphragm."""
    own = shapely.union_all([slab.outline for slab in slabs if slab.diaphragm == name])
    loose, parts = xy[~on(own, xy)], shapely.get_parts(own.buffer(ON / 2))
    for gap in gaps:
        if on(gap, loose).any() or shapely.intersects(parts, gap).sum() > 1:
            yield ConvertedSlab(Origin(name, level), gap, None, name)
