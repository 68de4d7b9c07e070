"""The one model to which every type of structure reduces: K, M and the response operator."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import linalg, sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.errors import Fault, InputError, Key
from quakecalc.structure.elements.sparse_matrices import product_without_round_off
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.structure.system.condensation import solver
from quakecalc.structure.system.response import Layout, Operator

MOST_ROUND_OFF = 2e-5  # a bound; the error that occurs is some ten times smaller


@dataclass(frozen=True, eq=False)
class Kept:
    """The degrees of freedom that carry mass, and those of floors that carry none but can be loaded.

    A model with too many of those keeps them all, without labels.
    """

    labels: Sequence[str]
    component: Indices  # into FREEDOMS
    place: Matrix
    mass: Vector
    unheld: Mask  # a floor's rotation that no member stiffens: it was dropped, so it can carry no load
    diaphragm: Indices  # that holds it, or -1
    plate: Mask  # is a rigid plate's
    inner: Mask  # see `Freedoms`


@dataclass(frozen=True, eq=False)
class System:
    dofs: Kept
    stiffness: Matrix | sparse.csr_array  # sparse where nothing is condensed
    levels: Vector  # z of the base and of every floor
    centres: Matrix  # of mass, per floor
    masses: Vector  # per storey: its floor, and whatever moves between that and the floor below
    lumped: bool  # all moving mass is at floor levels, so sums over storeys are exact
    patterns: dict[str, Matrix]  # x, y, torque: [degree of freedom, storey], a unit load on each floor
    operator: Operator
    # By direction of action: the storeys' widths across it, and a unit accidental torque on each, as `patterns`.
    # Where a floor has several diaphragms, each takes its share by mass times its own width.
    widths: Mapping[str, Vector]
    twists: Mapping[str, Matrix]

    @property
    def is_sparse(self) -> bool:
        return sparse.issparse(self.stiffness)

    @cached_property
    def solve(self) -> Callable[[Matrix], Matrix]:
        return (
            solver(self.stiffness, self.dofs.inner)
            if self.is_sparse
            else partial(linalg.cho_solve, linalg.cho_factor(self.stiffness))
        )

    @cached_property
    def round_off(self) -> float:
        """The share of the sway stiffness that rounding can change: terms cancel where a stiff part moves as a body."""
        dofs = self.dofs
        forces = dofs.mass[:, None] * (dofs.component[:, None] == np.unique(dofs.component[dofs.mass > 0]))
        try:
            moved = self.solve(forces)
        except linalg.LinAlgError:
            return np.inf
        terms = (np.abs(moved) * (abs(self.stiffness) @ np.abs(moved))).sum(axis=0)
        return float(np.finfo(float).eps * (terms / (moved * forces).sum(axis=0)).max())

    @property
    def layout(self) -> Layout:
        return self.operator.layout

    @property
    def dynamic(self) -> Indices:
        return np.flatnonzero(self.dofs.mass > 0)

    def influence(self, direction: str) -> Vector:
        """The displacements when the ground moves by 1."""
        return (self.dofs.component == "xy".index(direction)).astype(float)

    def free_mass(self, direction: str) -> float:
        return float(self.dofs.mass @ self.influence(direction))

    def deflection(self, forces: Matrix) -> Matrix:
        return self.solve(forces)

    def condensed(self) -> tuple[Matrix, Matrix]:
        """K over the dynamic degrees of freedom, and the matrix that gives all kept displacements from theirs."""
        b, n, k = self.dynamic, np.flatnonzero(self.dofs.mass == 0), self.stiffness
        recovery = np.eye(len(k))[:, b]
        if not len(n):
            return k, recovery
        recovery[n] = -np.linalg.solve(k[np.ix_(n, n)], k[np.ix_(n, b)])
        return k[b] @ recovery, recovery


def reduce_to_system(
    dofs: Kept,
    stiffness: Matrix | sparse.csr_array,
    levels: Vector,
    centres: Matrix,
    layout: Layout,
    rows: sparse.csr_array,
    expansion: Matrix | sparse.csr_array,
    homes: Indices,
    sizes: Matrix,
) -> System:
    """`homes` and `sizes` are the diaphragms' storeys and the boxes round them."""
    x, y, z = dofs.place.T
    storeys = np.arange(len(centres))
    storey = (np.searchsorted(levels, z - SAME_POINT) - 1).clip(max=storeys[-1])  # -1 at and below the base
    within = storey == storeys[:, None]
    on_floor = np.abs(z - levels[1:, None]) <= SAME_POINT
    above = storey >= storeys[:, None]
    along = {"x": dofs.component == 0, "y": dofs.component == 1}
    for direction in layout.directions:
        if not dofs.mass[along[direction] & (storey >= 0)].any():
            cause = f"no mass is free to move in {direction}."
            raise InputError(Fault(cause, "Give the storeys a mass, or the nodes node_masses.", ("storeys",)))
    # A floor with no mass is loaded through its diaphragms, where it has any that can move.
    held = on_floor & (dofs.diaphragm >= 0)
    loaded = np.where((on_floor * dofs.mass).any(axis=1, keepdims=True), on_floor, held)
    patterns = {d: shares(loaded & along[d], dofs.mass).T for d in layout.directions}
    kind = sparse.csr_array if sparse.issparse(stiffness) else np.asarray

    def forces(weights: Matrix) -> Matrix:
        return (
            product_without_round_off(weights.astype(float), stiffness)
            if sparse.issparse(stiffness)
            else weights @ stiffness
        )

    quantity, widths, twists = {}, {}, {}
    if layout.spatial:
        on = dofs.diaphragm == np.arange(len(homes))[:, None]
        turns, part = couples(dofs, on), shares(homes == storeys[:, None], (on & along["x"]) @ dofs.mass)
        patterns["torque"] = (part @ turns).T
        for d, across in (("x", sizes[:, 1]), ("y", sizes[:, 0])):
            widths[d] = part @ across
            several = len(homes) > len(storeys)
            twists[d] = (shares(part > 0, part.sum(axis=0) * across) @ turns).T if several else patterns["torque"]
        # Lever arms about each floor's mass centre: the torque of a unit force on each degree of freedom.
        arms = along["y"] * (x - centres[:, :1]) - along["x"] * (y - centres[:, 1:]) + (dofs.component == 5)
        quantity = {"rz": kind(patterns["torque"].T), "torque": forces(above * arms)}
    for d in layout.directions:
        moved = patterns[d].T
        below = np.vstack([np.zeros(len(z)), moved[:-1]])
        if layout.spatial:
            offset = np.diff(centres, axis=0)
            below[1:] += (-offset[:, 1:] if d == "x" else offset[:, :1]) * patterns["torque"].T[:-1]
        quantity |= {
            f"u{d}": kind(moved),
            f"drift_{d}": kind(moved - below),
            f"force_{d}": forces(within & along[d]),
            f"shear_{d}": forces(above & along[d]),
            f"overturning_{d}": forces((above & along[d]) * (z - levels[:-1, None])),
        }
    masses = [(within & along[d]) @ dofs.mass for d in layout.directions]
    between = (along["x"] | along["y"]) & ~on_floor.any(axis=0)
    lumped = bool(not dofs.mass[between].any() and np.allclose(masses[0], masses[-1], rtol=1e-12))
    stack = partial(sparse.vstack, format="csr") if sparse.issparse(stiffness) else np.vstack
    operator = Operator(layout, stack([quantity[name] for name in layout.quantities]), rows, expansion)
    system = System(
        dofs, stiffness, levels, centres, np.max(masses, axis=0), lumped, patterns, operator, widths, twists
    )
    if system.round_off > MOST_ROUND_OFF:
        raise InputError(too_stiff("some parts of the structure are so much stiffer than the whole", ("structure",)))
    return system


def too_stiff(what: str, key: Key) -> Fault:
    mend = "Make them less stiff: a million times the stiffness of their neighbours is as good as rigid."
    return Fault(f"{what} that round-off would spoil the results.", mend, key)


def shares(chosen: Mask, mass: Vector) -> Matrix:
    """Per floor, weights that add to 1: by mass, or equal where the floor has none."""
    weights = np.where((chosen * mass).any(axis=1, keepdims=True), chosen * mass, chosen)
    total = weights.sum(axis=1, keepdims=True)
    return weights / np.where(total > 0, total, 1.0)


def couples(dofs: Kept, diaphragms: Mask) -> Matrix:
    """Per diaphragm, a pure unit torque. Its transpose is the rotation: the best fit, where it is not rigid."""
    found = np.zeros(diaphragms.shape)
    for couple, here in zip(found, diaphragms, strict=True):
        at = np.flatnonzero(here & ((dofs.component < 2) | dofs.plate))
        component, turning = dofs.component[at], dofs.component[at] == 5
        if turning.sum() == 1 and dofs.plate[at].all():
            couple[at[turning]] = 1.0
            continue
        arms = np.select([component == 0, component == 1], [-dofs.place[at, 1], dofs.place[at, 0]], 1.0)
        for weights in (dofs.mass[at], np.ones(len(at))):
            for chosen in (component == 0, component == 1):
                if weights[chosen].any():
                    arms[chosen] -= np.average(arms[chosen], weights=weights[chosen])
            if weights @ arms**2 > 1e-9 * weights.sum():
                couple[at] = weights * arms / (weights @ arms**2)
                break
    return found


def stick_system(stiffness: Matrix, masses: Vector, heights: Vector) -> System:
    """A model with one sway per floor, given by its matrix. Its one support takes the base shear and moment."""
    count, levels = len(masses), np.append(0.0, np.cumsum(heights))
    place = np.column_stack([np.zeros((count, 2)), levels[1:]])
    labels, each = [f"ux{j + 1}" for j in range(count)], np.arange(count)
    dofs = Kept(labels, np.zeros(count, int), place, masses, np.zeros(count, bool), each, each >= 0, each < 0)
    layout = Layout(False, count, supports=["base"], floor_nodes=count)
    rows = np.vstack([-stiffness.sum(axis=0), np.zeros(count), -levels[1:] @ stiffness, np.eye(count)])
    return reduce_to_system(
        dofs, stiffness, levels, place[:, :2], layout, sparse.csr_array(rows), np.eye(count), each, place[:, :2]
    )


def shear_matrix(storey_stiffness: Vector) -> Matrix:
    drift = np.eye(len(storey_stiffness)) - np.eye(len(storey_stiffness), k=-1)
    return drift.T @ (storey_stiffness[:, None] * drift)
