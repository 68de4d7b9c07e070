"""The quantities of whole storeys, over the kept DOFs: their masses, unit loads, displacements and forces.

A storey's forces are sums of the elastic forces K u, so they need nothing but the stiffness matrix.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.structure.elements.numbering import RZ
from quakecalc.structure.elements.sparse_matrices import product_without_round_off
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.structure.system.reduced_system import SystemDofs
from quakecalc.structure.system.response import ResponseLayout
from quakecalc.structure.system.rows.floor_loads import shares_by_mass, unit_torques


@dataclass(frozen=True, eq=False)
class StoreyGeometry:
    """Where the floors and their diaphragms are, in m."""

    levels: Vector  # [storey + 1]: z of the base and of every floor
    centres: Matrix  # [storey, xy]: each floor's centre of mass
    diaphragm_storeys: Indices  # [diaphragm], from 0
    diaphragm_sizes: Matrix  # [diaphragm, xy]: the sides of the box round it


@dataclass(frozen=True, eq=False)
class StoreyLoads:
    """Unit loads on the floors. The system has the same fields, and describes them."""

    patterns: dict[str, Matrix]
    widths: dict[str, Vector]
    twists: dict[str, Matrix]


class StoreyDofs:
    """The kept DOFs, sorted by storey and by direction. A floor counts with the storey under it."""

    def __init__(self, dofs: SystemDofs, geometry: StoreyGeometry, layout: ResponseLayout) -> None:
        self.dofs = dofs
        self.geometry = geometry
        self.layout = layout
        z = dofs.xyz[:, 2]
        storeys = np.arange(layout.storeys)
        # [DOF], and -1 at and below the base.
        storey_of = (np.searchsorted(geometry.levels, z - SAME_POINT) - 1).clip(max=storeys[-1])
        # Each is [storey, DOF].
        self.in_storey: Mask = storey_of == storeys[:, None]
        self.in_or_above_storey: Mask = storey_of >= storeys[:, None]
        self.on_floor: Mask = np.abs(z - geometry.levels[1:, None]) <= SAME_POINT
        # Each is [DOF].
        self.along: dict[str, Mask] = {"x": dofs.along("x"), "y": dofs.along("y")}

    def require_moving_mass(self) -> None:
        """Refuse a model in which no mass above the base can move in some direction."""
        above_base = self.in_or_above_storey[0]
        for direction in self.layout.directions:
            if not self.dofs.mass[self.along[direction] & above_base].any():
                cause = f"no mass is free to move in {direction}."
                raise InputError(
                    Fault(cause, "Give the storeys a mass, or add node_masses at the nodes.", ("storeys",))
                )

    def masses(self) -> Matrix:
        """Return the mass [direction, storey] that is free to move, in t."""
        return np.array([(self.in_storey & self.along[d]) @ self.dofs.mass for d in self.layout.directions])

    def is_lumped(self) -> bool:
        """Return whether all moving mass is at floor levels, and is the same in x and in y."""
        between_floors = (self.along["x"] | self.along["y"]) & ~self.on_floor.any(axis=0)
        if self.dofs.mass[between_floors].any():
            return False
        masses = self.masses()
        return bool(np.allclose(masses[0], masses[-1], rtol=1e-12))


def storey_loads(storeys: StoreyDofs) -> StoreyLoads:
    """Return a unit force on each floor in each direction, and in a spatial model the unit torques."""
    dofs = storeys.dofs
    # A floor with no mass is loaded through its diaphragms, where it has any that can move.
    floor_has_mass = (storeys.on_floor * dofs.mass).any(axis=1, keepdims=True)
    loaded = np.where(floor_has_mass, storeys.on_floor, storeys.on_floor & (dofs.diaphragm >= 0))
    patterns = {}
    for direction in storeys.layout.directions:
        patterns[direction] = shares_by_mass(loaded & storeys.along[direction], dofs.mass).T
    if not storeys.layout.spatial:
        return StoreyLoads(patterns=patterns, widths={}, twists={})

    geometry = storeys.geometry
    diaphragm_count = len(geometry.diaphragm_storeys)
    on_diaphragm = dofs.diaphragm == np.arange(diaphragm_count)[:, None]
    torques = unit_torques(dofs, on_diaphragm)
    diaphragm_masses = (on_diaphragm & storeys.along["x"]) @ dofs.mass
    is_in_storey = geometry.diaphragm_storeys == np.arange(storeys.layout.storeys)[:, None]
    mass_shares = shares_by_mass(is_in_storey, diaphragm_masses)  # [storey, diaphragm]
    patterns["torque"] = (mass_shares @ torques).T
    widths = {}
    twists = {}
    size_x, size_y = geometry.diaphragm_sizes.T
    for direction, width_across in (("x", size_y), ("y", size_x)):
        widths[direction] = mass_shares @ width_across
        twists[direction] = patterns["torque"]
        if diaphragm_count > storeys.layout.storeys:
            torque_shares = shares_by_mass(mass_shares > 0, mass_shares.sum(axis=0) * width_across)
            twists[direction] = (torque_shares @ torques).T
    return StoreyLoads(patterns=patterns, widths=widths, twists=twists)


def storey_rows(
    storeys: StoreyDofs, patterns: dict[str, Matrix], stiffness: Matrix | sparse.csr_array
) -> Matrix | sparse.csr_array:
    """Return the operator's first rows [quantity and then storey, kept DOF]. They are sparse if `stiffness` is."""
    motions = _motion_weights(storeys, patterns)
    force_weights = _force_weights(storeys)
    quantities = storeys.layout.quantities
    if not sparse.issparse(stiffness):
        rows = motions | {name: weights @ stiffness for name, weights in force_weights.items()}
        return np.vstack([rows[name] for name in quantities])
    rows = {name: sparse.csr_array(weights) for name, weights in motions.items()}
    for name, weights in force_weights.items():
        rows[name] = product_without_round_off(weights.astype(float), stiffness)
    return sparse.vstack([rows[name] for name in quantities], format="csr")


def _motion_weights(storeys: StoreyDofs, patterns: dict[str, Matrix]) -> dict[str, Matrix]:
    """Return [storey, DOF] for the displacement of each floor's centre of mass, its drift and its rotation."""
    weights = {}
    if storeys.layout.spatial:
        weights["rz"] = patterns["torque"].T
    offsets = np.diff(storeys.geometry.centres, axis=0)  # from each centre to the one above
    lever_arms = {"x": -offsets[:, 1:], "y": offsets[:, :1]}
    for direction in storeys.layout.directions:
        floor = patterns[direction].T
        # A drift is taken from the point of the floor below that is straight under this floor's centre.
        floor_below = np.vstack([np.zeros(floor.shape[1]), floor[:-1]])
        if storeys.layout.spatial:
            floor_below[1:] += lever_arms[direction] * weights["rz"][:-1]
        weights[f"u{direction}"] = floor
        weights[f"drift_{direction}"] = floor - floor_below
    return weights


def _force_weights(storeys: StoreyDofs) -> dict[str, np.ndarray]:
    """Return [storey, DOF] for each storey force: what a unit force on each DOF adds to it."""
    x, y, z = storeys.dofs.xyz.T
    geometry = storeys.geometry
    weights = {}
    if storeys.layout.spatial:
        # About each floor's centre of mass.
        of_y_forces = storeys.along["y"] * (x - geometry.centres[:, :1])
        of_x_forces = storeys.along["x"] * (y - geometry.centres[:, 1:])
        of_torques = np.where(storeys.dofs.component == RZ, 1.0, 0.0)
        weights["torque"] = storeys.in_or_above_storey * (of_y_forces - of_x_forces + of_torques)
    for direction in storeys.layout.directions:
        carried = storeys.in_or_above_storey & storeys.along[direction]
        weights[f"force_{direction}"] = storeys.in_storey & storeys.along[direction]
        weights[f"shear_{direction}"] = carried
        weights[f"overturning_{direction}"] = carried * (z - geometry.levels[:-1, None])
    return weights
