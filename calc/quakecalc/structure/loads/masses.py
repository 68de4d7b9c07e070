"""Each floor's mass, its centre and its polar inertia."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Mask, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.building import Storey
from quakecalc.structure.elements.shell import load_shares
from quakecalc.structure.geometry.areas import Edges, edges_of, fills_box
from quakecalc.structure.geometry.diaphragms import Holding, Region
from quakecalc.structure.geometry.draft import SlabPiece
from quakecalc.structure.geometry.frame import Frame
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.loads.placing import PERMANENT, SEISMIC, Gravity
from quakecalc.working.expr import Expr, var


@dataclass(frozen=True, eq=False)
class Bodies:
    """Masses in plan."""

    mass: Vector
    centre: Matrix
    polar_inertia: Vector  # about each one's own centre


@dataclass(frozen=True, eq=False)
class Floors:
    """With the joint and member masses at their levels included."""

    storeys: Bodies
    diaphragms: Bodies
    plates: Bodies
    plan: Matrix  # per storey, the size of the box round it
    rigid: Mask  # per storey, whether all of it is
    node_mass: Vector  # per node of the mesh, acting horizontally
    lumped: Vector  # the part of that which is not a slab's


@dataclass(frozen=True, eq=False)
class Lumps:
    """Per node of the mesh: half of a member goes to each end, and half of a wall to the floors above and below."""

    members: Matrix  # [node, 4]
    nodes: Matrix
    weight: Vector
    member_weight: Vector  # the part of `weight` that is not of shell walls


def lumps(frame: Frame, mesh: Mesh, gravity: Gravity) -> Lumps:
    count, half = len(mesh.active), frame.lengths / 2
    members, weight = np.zeros((count, 4)), np.zeros(count)
    np.add.at(members, frame.ends, (gravity.members * half[:, None])[:, None])
    np.add.at(weight, frame.ends, (gravity.member_weight * half)[:, None])
    member_weight = weight.copy()
    for wall in mesh.walls if gravity.wall_weight.any() else ():
        strips = np.bincount(wall.cells[:, 0], wall.sizes.prod(axis=1), len(wall.stations) - 1)
        shares = np.convolve(strips, (0.5, 0.5)) * gravity.wall_weight[wall.panel.entry]
        edges = [k for k in (0, -1) if (wall.nodes[:, k] >= 0).any()] or [int((wall.nodes >= 0).any(axis=0).argmax())]
        for k in edges:
            there = np.flatnonzero(wall.nodes[:, k] >= 0)
            distance = np.abs(wall.stations[:, None] - wall.stations[there]).round(6)
            nearest = distance == distance.min(axis=1, keepdims=True)  # both jambs, for the middle of a door
            np.add.at(weight, wall.nodes[there, k], (shares / nearest.sum(axis=1)) @ nearest / len(edges))
    return Lumps(members, np.pad(gravity.nodes, ((0, count - len(gravity.nodes)), (0, 0))), weight, member_weight)


def node_masses(mesh: Mesh, lumped: Lumps, stated: Sequence[bool], weight_counts: float, g: float) -> Matrix:
    """[from loads or self-weight, node]. A storey's own mass stands for its loads."""
    loads = (lumped.members + lumped.nodes)[:, [PERMANENT, SEISMIC]].sum(axis=1)
    return (
        np.array([np.where(np.append(stated, False)[mesh.frame.storey_of], 0.0, loads), weight_counts * lumped.weight])
        / g
    )


def to_nearest_floor(mesh: Mesh, masses: Vector) -> Vector:
    """Mass between the floors goes to the node that is nearest in plan, on the nearest level that has one."""
    frame, moved = mesh.frame, masses.copy()
    level, moving = frame.level_of, mesh.active[:, 0]
    levels = np.unique(level[(level >= 0) & moving])
    for node in np.flatnonzero((level < 0) & (masses > 0)).tolist():
        nearest = levels[::-1][np.abs(frame.levels[levels[::-1]] - frame.xyz[node, 2]).round(6).argmin()]
        there = np.flatnonzero((level == nearest) & moving)
        moved[there[np.linalg.norm(frame.xyz[there, :2] - frame.xyz[node, :2], axis=1).argmin()]] += masses[node]
        moved[node] = 0.0
    return moved


def slab_inertia(mass: Expr, length_x: Expr, length_y: Expr) -> Expr:
    """Of a mass spread evenly over a rectangle."""
    return mass * (length_x**2 + length_y**2) / 12


def shape_counts(storey: Storey, outline: shapely.Geometry, xy: Matrix) -> Edges | None:
    """The edges of a floor without slabs, unless it is the plain box round its nodes or has no area."""
    if outline.is_empty or not storey.rigid or fills_box(outline, np.ptp(xy, axis=0)):
        return None
    return edges_of(outline)


def floors(
    mesh: Mesh,
    held: Holding,
    storeys: Sequence[Storey],
    slabs: Sequence[SlabPiece],
    floor_masses: Vector,
    slab_masses: Vector,
    lumped: Vector,
) -> Floors:
    """`floor_masses` are of the floors without slabs, `slab_masses` per slab, `lumped` per node."""
    frame, node_mass = mesh.frame, lumped + _spread_over_mesh(mesh, slabs, slab_masses)
    level, xy = frame.level_of, frame.xyz[:, :2]
    plans, spread = [], []  # per plate: the masses, centres and inertias of what is spread over it
    for j, storey in enumerate(storeys, 1):
        on = np.flatnonzero((level == j) & mesh.active.any(axis=1))
        plates = [plate for plate in held.plates if plate.storey == j]
        if held.slabbed[j - 1]:
            bounds = shapely.total_bounds([slab.shape for slab in slabs if slab.storey == j])
            plans.append(storey.plan or bounds[2:] - bounds[:2])
            whole = len(plates) == 1 and all(slab.rigid for slab in slabs if slab.storey == j)
            spread += [_of_slabs(plate, slabs, slab_masses, storey) for plate in plates]
        else:
            plans.append(storey.plan or np.ptp(xy[on], axis=0))
            whole = bool(plates)
            spread += [_of_floor(storey, plate.shape, xy[on], floor_masses[j - 1]) for plate in plates]
            if not plates:
                named = on[on < len(frame.nodes)]
                node_mass[named] += floor_masses[j - 1] / len(named)
        if not whole and (storey.centre or storey.polar_inertia):
            cause = (
                "a floor that is not rigid shares its mass equally among its nodes, so it has no centre or "
                "polar_inertia."
            )
            if held.slabbed[j - 1]:
                cause = "a floor that is not one rigid plate takes its centre and polar_inertia from its slabs."
            raise InputError(Fault(cause, "Place the mass with node_masses.", ("storeys", j - 1, "rigid")))

    def bodies(regions: Sequence[Region], nodes: np.ndarray, owner: Sequence[int]) -> Bodies:
        """Of the nodes and the plates that each region owns."""
        found = []
        for k, region in enumerate(regions):
            on = np.flatnonzero(nodes == k)
            parts = [spread[plate] for plate, home in enumerate(owner) if home == k]
            middle = (
                np.mean(np.reshape(region.shape.bounds, (2, 2)), axis=0)
                if region.slabs
                else (xy[on].min(axis=0) + xy[on].max(axis=0)) / 2
            )
            found.append(
                combined(
                    Bodies(node_mass[on], xy[on], np.zeros(len(on))),
                    *parts,
                    otherwise=parts[0].centre[0] if parts else middle,
                )
            )
        mass, centre, inertia = zip(*found, strict=True) if found else ((), (), ())
        return Bodies(np.array(mass), np.reshape(centre, (-1, 2)), np.array(inertia))

    homes = [int(held.diaphragm_of[held.plate_of == k][0]) for k in range(len(held.plates))]
    levels = [Region("", j, shapely.Polygon(), ()) for j in range(1, len(storeys) + 1)]
    rigid = np.array(
        [
            all(slab.rigid for slab in slabs if slab.storey == j) and any(plate.storey == j for plate in held.plates)
            for j in range(1, len(storeys) + 1)
        ]
    )
    found = Floors(
        storeys=bodies(
            levels, np.where(mesh.active.any(axis=1), level - 1, -1), [plate.storey - 1 for plate in held.plates]
        ),
        diaphragms=bodies(held.diaphragms, held.diaphragm_of, homes),
        plates=bodies(held.plates, held.plate_of, range(len(held.plates))),
        plan=np.array(plans, float),
        rigid=rigid,
        node_mass=node_mass,
        lumped=lumped,
    )
    # A node that follows another has no freedom of its own to carry mass.
    following = np.flatnonzero((mesh.master[:, 0] >= 0) & (held.plate_of < 0))
    np.add.at(node_mass, mesh.master[following, 0], node_mass[following])
    node_mass[following] = 0.0
    return found


def combined(*parts: Bodies, otherwise: Vector) -> tuple[float, Vector, float]:
    """One mass, its centre (`otherwise` where there is no mass) and its polar inertia."""
    masses, points = np.concatenate([part.mass for part in parts]), np.vstack([part.centre for part in parts])
    alone = np.flatnonzero(masses)
    centre = masses @ points / masses.sum() if len(alone) > 1 else points[alone[0]] if len(alone) else otherwise
    arms = np.where(np.abs(points - centre) < 1e-9, 0.0, points - centre)
    return masses.sum(), centre, sum(part.polar_inertia.sum() for part in parts) + masses @ (arms**2).sum(axis=1)


def _of_floor(storey: Storey, outline: shapely.Geometry, xy: Matrix, mass: float) -> Bodies:
    shaped, (x, y) = shape_counts(storey, outline, xy), storey.plan or np.ptp(xy, axis=0)
    centre = storey.centre or (shaped.centre if shaped else (xy.min(axis=0) + xy.max(axis=0)) / 2)
    inertia = storey.polar_inertia
    if inertia is None and shaped and not storey.plan:
        inertia = mass * shaped.gyration
    elif inertia is None:
        inertia = slab_inertia(var("m", mass), var("L_x", x), var("L_y", y)).value
    return Bodies(np.array([mass]), np.array([centre], float), np.array([inertia]))


def slab_bodies(slabs: Sequence[SlabPiece], masses: Vector) -> Bodies:
    edges = [edges_of(slab.shape) for slab in slabs]
    return Bodies(masses, np.array([one.centre for one in edges]), masses * [one.gyration for one in edges])


def _of_slabs(plate: Region, slabs: Sequence[SlabPiece], masses: Vector, storey: Storey) -> Bodies:
    parts = slab_bodies([slabs[k] for k in plate.slabs], masses[list(plate.slabs)])
    mass, centre, inertia = combined(parts, otherwise=edges_of(plate.shape).centre)
    inertia = inertia if storey.polar_inertia is None else storey.polar_inertia
    return Bodies(np.array([mass]), np.array([storey.centre or centre], float), np.array([inertia]))


def _spread_over_mesh(mesh: Mesh, slabs: Sequence[SlabPiece], masses: Vector) -> Vector:
    per_area = {slab: mass / slab.shape.area for slab, mass in zip(slabs, masses, strict=True) if not slab.rigid}
    spread = np.zeros(len(mesh.active))
    for floor in mesh.floors if per_area else ():
        density = np.array([per_area.get(slab, 0.0) for slab in floor.slabs])[floor.plan.slab]
        np.add.at(spread, floor.quads, load_shares(floor.plan.points[floor.plan.quads]) * density[:, None])
    return spread
