"""Where each floor's mass is, and how large its polar inertia."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Mask, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.building import Storey
from quakecalc.structure.geometry.areas import Edges, edges_of, fills_box
from quakecalc.structure.geometry.frame import Frame
from quakecalc.structure.geometry.outlines import Bays
from quakecalc.working.expr import Expr, var


@dataclass(frozen=True, eq=False)
class Floors:
    """Per floor, with the joint and member masses at its level included."""

    rigid: Mask
    mass: Vector
    centre: Matrix
    plan: Matrix
    polar_inertia: Vector
    node_mass: Vector  # per node, acting horizontally


def slab_inertia(mass: Expr, length_x: Expr, length_y: Expr) -> Expr:
    """Of a mass spread evenly over a rectangle."""
    return mass * (length_x**2 + length_y**2) / 12


def shape_counts(storey: Storey, outline: shapely.Geometry, xy: Matrix) -> Edges | None:
    """The floor's edges, unless it is the plain box round its nodes or has no area."""
    if outline.is_empty or not storey.rigid or fills_box(outline, np.ptp(xy, axis=0)):
        return None
    return edges_of(outline)


def floors(
    frame: Frame, storeys: Sequence[Storey], slab_masses: Vector, own_masses: Vector, bays: Sequence[Bays]
) -> Floors:
    level, node_mass = frame.level_of, frame.joint_mass + own_masses
    rows = []
    for j, (storey, slab) in enumerate(zip(storeys, slab_masses, strict=True)):
        on = np.flatnonzero(level == j + 1)
        xy = frame.xyz[on, :2]
        plan = np.array(storey.plan or np.ptp(xy, axis=0))
        shaped = shape_counts(storey, bays[j].outline, xy)
        centre = np.array(storey.centre or (shaped.centre if shaped else (xy.min(axis=0) + xy.max(axis=0)) / 2))
        rigid = storey.rigid or (len(on) == 1 and not frame.restraint[on].any())
        if rigid:
            inertia = storey.polar_inertia
            if inertia is None and shaped and not storey.plan:
                inertia = slab * shaped.gyration
            elif inertia is None:
                inertia = slab_inertia(var("m", slab), var("L_x", plan[0]), var("L_y", plan[1])).value
        else:
            if storey.centre or storey.polar_inertia:
                cause = (
                    "a floor that is not rigid shares its mass equally among its nodes, so it has no centre or "
                    "polar_inertia."
                )
                raise InputError(Fault(cause, "Place the mass with node_masses.", ("storeys", j, "rigid")))
            node_mass[on] += slab / len(on)
            slab, inertia = 0.0, 0.0
        masses, points = np.append(node_mass[on], slab), np.vstack([xy, centre])
        if node_mass[on].any():
            centre = masses @ points / masses.sum()
        arms = points - centre
        inertia += masses @ (np.where(np.abs(arms) < 1e-9, 0.0, arms) ** 2).sum(axis=1)
        rows.append((rigid, masses.sum(), centre, plan, inertia))
    rigids, mass, centres, plans, inertias = map(np.array, zip(*rows, strict=True))
    return Floors(rigids, mass, centres, plans, inertias, node_mass)
