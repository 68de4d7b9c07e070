"""Where each of the model's loads and masses goes."""

import math
from collections import defaultdict

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.importing.account import Account
from quakecalc.importing.axes import area_vector
from quakecalc.importing.conversion.carriers import LoadCarrier, LoadCarriers
from quakecalc.importing.conversion.equivalent_bars import with_own_weight
from quakecalc.importing.conversion.floors import LoadedArea
from quakecalc.importing.conversion.loads import CarrierForces, reactions
from quakecalc.importing.conversion.structure import ConvertedStructure
from quakecalc.importing.model import ADDED_MASS, GRAVITY, ImportedBar, ImportedJoint, ImportedLoad, ImportedPanel

_STEP = 0.5  # m between the points that stand for a line


def carriers_of(skeleton: ConvertedStructure, with_walls: bool = True) -> LoadCarriers:
    """Members and the tops of walls, and the nodes that no beam ends at."""
    xyz, nodes, levels = skeleton.joined.xyz, skeleton.nodes, skeleton.building.levels
    found = [
        LoadCarrier(
            "member", m.name, (nodes[m.piece.ends[0]], nodes[m.piece.ends[1]]), *xyz[list(m.piece.ends)].tolist()
        )
        for m in skeleton.members
    ]
    on_beams = {node for carrier in found if abs(carrier.start[2] - carrier.end[2]) < 1e-4 for node in carrier.ends}
    found += [
        LoadCarrier("node", name, (name, name), *[xyz[i].tolist()] * 2)
        for i, name in nodes.items()
        if name not in on_beams
    ]
    for wall in skeleton.walls if with_walls else ():
        if wall.has_top:
            z = levels[wall.storey].z
            found.append(LoadCarrier("wall", wall.member, ("", ""), (*wall.start, z), (*wall.end, z)))
    return LoadCarriers(found)


def gather(skeleton: ConvertedStructure, account: Account) -> CarrierForces:
    building, gathered = skeleton.building, CarrierForces(carriers_of(skeleton))
    carriers = gathered.carriers
    if not carriers.all:
        return gathered
    for k, member in enumerate(skeleton.members):
        for load in member.piece.bar.loads:
            gathered.forces[load.pattern][k] += reactions(load, member.piece.span, member.length)
            if (load.first, load.start, load.end) != (load.last, 0, 1):
                account.approximate("uneven_loads", member.piece.bar.origin)
    for bar in building.bars:
        if bar.loads and not bar.section:
            _line(gathered, bar)
            account.approximate("loads_moved", bar.origin)
    for joint in building.joints:
        _joint(gathered, skeleton, joint, account)
    for level, floor in zip(building.levels, skeleton.floors, strict=True):
        for spread in floor.spread:
            _area(gathered, skeleton, spread, level.z, account)
    for panel in skeleton.loose:
        _corners(gathered, panel)
        account.approximate("loads_moved", *[panel.origin] * bool(panel.loads))
    return gathered


def _area(
    gathered: CarrierForces, skeleton: ConvertedStructure, spread: LoadedArea, z: float, account: Account
) -> None:
    panel = spread.panel
    loads = with_own_weight(panel, skeleton.building) if spread.with_weight else panel.loads
    if loads and spread.outline.area:
        span = panel.angle if panel.shell and panel.shell.one_way and not panel.shell.bends else None
        gathered.add(gathered.carriers.of_area(spread.outline, z, span), loads)
        account.approximate("loads_to_beams", panel.origin)


def stations(bar: ImportedBar) -> tuple[Matrix, float]:
    """The middles of equal parts of a line, and the length of one."""
    start, end = np.array([place.point for place in bar.ends])
    count = min(max(math.ceil(math.dist(start, end) / _STEP), 8), 200)
    return start + (np.arange(count)[:, None] + 0.5) / count * (end - start), math.dist(start, end) / count


def _line(gathered: CarrierForces, bar: ImportedBar) -> None:
    points, step = stations(bar)
    spans = [(k / len(points), (k + 1) / len(points)) for k in range(len(points))]
    for load in bar.loads:
        weights = np.array([sum(reactions(load, span, step)) for span in spans])
        gathered.add(gathered.carriers.of_points(points, weights), [ImportedLoad(load.pattern, 1.0)])


def _corners(gathered: CarrierForces, panel: ImportedPanel) -> None:
    points = np.array([corner.point for corner in panel.corners])
    share = np.array([np.linalg.norm(area_vector(points)) / len(points)])
    for point in points if panel.loads else ():
        gathered.add(gathered.carriers.of_points(point[None], share), panel.loads)


def _joint(gathered: CarrierForces, skeleton: ConvertedStructure, joint: ImportedJoint, account: Account) -> None:
    at, loads = skeleton.joined.at(joint.place), list(joint.loads)
    counts = skeleton.building.patterns[ADDED_MASS].in_mass
    if counts and (joint.polar_inertia or (joint.mass and at not in skeleton.nodes)):
        _rigid_body(gathered, skeleton, joint, account)
    elif joint.mass:
        loads.append(ImportedLoad(ADDED_MASS, joint.mass * GRAVITY))
    if loads:
        gathered.add(gathered.carriers.of_points(skeleton.joined.xyz[[at]], np.ones(1)), loads)
        account.approximate("loads_moved", *[joint.place.origin] * (at not in skeleton.nodes))


def _rigid_body(gathered: CarrierForces, skeleton: ConvertedStructure, joint: ImportedJoint, account: Account) -> None:
    """A floor's mass that is given at one point, shared so that its centre and polar inertia are kept."""
    from scipy.optimize import nnls

    carriers, point = gathered.carriers, np.array(joint.place.point)
    here = np.flatnonzero((np.abs(carriers.ends[:, :, 2] - point[2]) < 1e-4).all(axis=1))
    if not len(here) or not joint.mass:
        gathered.add(carriers.of_points(point[None], np.ones(1)), [ImportedLoad(ADDED_MASS, joint.mass * GRAVITY)])
        account.approximate("mass_moved", joint.place.origin)
        return
    arms = carriers.ends[here, :, :2] - point[:2]
    size = float(np.abs(arms).max()) or 1.0
    moments = np.concatenate(
        [np.ones((len(here), 2, 1)), arms / size, ((arms / size) ** 2).sum(axis=2, keepdims=True)], axis=2
    )
    walls = np.array([carriers.all[i].kind == "wall" for i in here.tolist()])
    moments[walls] = moments[walls].mean(axis=1, keepdims=True)  # a wall's load is uniform
    wanted, weighting = (
        np.array([1.0, 0.0, 0.0, joint.polar_inertia / joint.mass / size**2]),
        np.array([100, 10, 10, 1]),
    )
    shares, residual = nnls((moments.reshape(-1, 4) * weighting).T, wanted * weighting)
    gathered.add((here, shares.reshape(-1, 2) / shares.sum()), [ImportedLoad(ADDED_MASS, joint.mass * GRAVITY)])
    account.approximate("mass_moved" if residual > 0.01 else "loads_moved", joint.place.origin)


def totals(skeleton: ConvertedStructure, gathered: CarrierForces, own_weight: str) -> dict[str, float]:
    """Each pattern's whole load, with the self-weight under the name given."""
    building, found = skeleton.building, defaultdict(float, gathered.totals())
    found[own_weight] += sum(member.weight for member in skeleton.members)
    found[own_weight] += sum(building.weighs(wall.shell.weight, wall.shell.mass) * wall.area for wall in skeleton.walls)
    for slab in (slab for floor in skeleton.floors for slab in floor.slabs):
        if slab.shell and slab.bends:
            for pattern, value in (*slab.loads, (own_weight, building.weighs(slab.shell.weight, slab.shell.mass))):
                found[pattern] += value * slab.outline.area
    return found
