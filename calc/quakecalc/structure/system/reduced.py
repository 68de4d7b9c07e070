"""The one model to which every type of structure reduces: K, M and the response operator."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.errors import Fault, InputError, Key
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.structure.system.response import Layout, Operator

MOST_ROUND_OFF = 2e-5  # a bound; the error that occurs is some ten times smaller


@dataclass(frozen=True, eq=False)
class Kept:
    """The degrees of freedom that carry mass, and those of floors that carry none but can be loaded."""

    labels: Sequence[str]
    component: Indices  # into FREEDOMS
    place: Matrix
    mass: Vector
    unheld: Mask  # a floor's rotation that no member stiffens: it was dropped, so it can carry no load


@dataclass(frozen=True, eq=False)
class System:
    dofs: Kept
    stiffness: Matrix
    levels: Vector  # z of the base and of every floor
    centres: Matrix  # of mass, per floor
    masses: Vector  # per storey: its floor, and whatever moves between that and the floor below
    lumped: bool  # all moving mass is at floor levels, so sums over storeys are exact
    patterns: dict[str, Matrix]  # x, y, torque: [degree of freedom, storey], a unit load on each floor
    operator: Operator
    round_off: float  # the share of the sway stiffness that rounding can change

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
        return linalg.cho_solve(linalg.cho_factor(self.stiffness), forces)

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
    stiffness: Matrix,
    levels: Vector,
    centres: Matrix,
    layout: Layout,
    rows: sparse.csr_array,
    expansion: Matrix,
) -> System:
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
    patterns = {d: _shares(on_floor & along[d], dofs.mass).T for d in layout.directions}
    # Lever arms about each floor's mass centre: the torque of a unit force on each degree of freedom.
    arms = along["y"] * (x - centres[:, :1]) - along["x"] * (y - centres[:, 1:]) + (dofs.component == 5)
    quantity = {}
    if layout.spatial:
        patterns["torque"] = _couples(dofs, on_floor, arms, along).T
        quantity = {"rz": patterns["torque"].T, "torque": (above * arms) @ stiffness}
    for d in layout.directions:
        moved = patterns[d].T
        below = np.vstack([np.zeros(len(z)), moved[:-1]])
        if layout.spatial:
            offset = np.diff(centres, axis=0)
            below[1:] += (-offset[:, 1:] if d == "x" else offset[:, :1]) * quantity["rz"][:-1]
        quantity |= {
            f"u{d}": moved,
            f"drift_{d}": moved - below,
            f"force_{d}": (within & along[d]) @ stiffness,
            f"shear_{d}": (above & along[d]) @ stiffness,
            f"overturning_{d}": ((above & along[d]) * (z - levels[:-1, None])) @ stiffness,
        }
    masses = [(within & along[d]) @ dofs.mass for d in layout.directions]
    between = (along["x"] | along["y"]) & ~on_floor.any(axis=0)
    lumped = not dofs.mass[between].any() and np.allclose(masses[0], masses[-1], rtol=1e-12)
    operator = Operator(layout, np.vstack([quantity[name] for name in layout.quantities]), rows, expansion)
    round_off = _round_off(
        stiffness, dofs.mass[:, None] * (dofs.component[:, None] == np.unique(dofs.component[dofs.mass > 0]))
    )
    if round_off > MOST_ROUND_OFF:
        raise InputError(too_stiff("some parts of the structure are so much stiffer than the whole", ("structure",)))
    return System(dofs, stiffness, levels, centres, np.max(masses, axis=0), bool(lumped), patterns, operator, round_off)


def too_stiff(what: str, key: Key) -> Fault:
    mend = "Make them less stiff: a million times the stiffness of their neighbours is as good as rigid."
    return Fault(f"{what} that round-off would spoil the results.", mend, key)


def _round_off(stiffness: Matrix, forces: Matrix) -> float:
    """The strain energy is a sum of terms that cancel where a stiff part moves as a body."""
    try:
        moved = linalg.cho_solve(linalg.cho_factor(stiffness), forces)
    except linalg.LinAlgError:
        return np.inf
    terms = (np.abs(moved) * (np.abs(stiffness) @ np.abs(moved))).sum(axis=0)
    return float(np.finfo(float).eps * (terms / (moved * forces).sum(axis=0)).max())


def _shares(chosen: Matrix, mass: Vector) -> Matrix:
    """Per floor, weights that add to 1: by mass, or equal where the floor has none."""
    weights = np.where((chosen * mass).any(axis=1, keepdims=True), chosen * mass, chosen)
    total = weights.sum(axis=1, keepdims=True)
    return weights / np.where(total > 0, total, 1.0)


def _couples(dofs: Kept, on_floor: Matrix, arms: Matrix, along: dict[str, Matrix]) -> Matrix:
    """Per floor, a pure unit torque. Its transpose is the floor's rotation: the best fit, where it is not rigid."""
    couples = np.zeros(arms.shape)
    for j, here in enumerate(on_floor):
        if (here & (dofs.component == 5)).any():
            couples[j] = here & (dofs.component == 5)
            continue
        for weights in (dofs.mass, np.ones(len(here))):
            forces = np.zeros(len(here))
            for chosen in (here & along["x"], here & along["y"]):
                if weights[chosen].any():
                    forces[chosen] = weights[chosen] * (
                        arms[j, chosen] - np.average(arms[j, chosen], weights=weights[chosen])
                    )
            if forces @ arms[j] > 1e-9 * weights[here].sum():
                couples[j] = forces / (forces @ arms[j])
                break
    return couples


def stick_system(stiffness: Matrix, masses: Vector, heights: Vector) -> System:
    """A model with one sway per floor, given by its matrix. Its one support takes the base shear and moment."""
    count, levels = len(masses), np.append(0.0, np.cumsum(heights))
    place = np.column_stack([np.zeros((count, 2)), levels[1:]])
    dofs = Kept([f"ux{j + 1}" for j in range(count)], np.zeros(count, int), place, masses, np.zeros(count, bool))
    layout = Layout(False, count, supports=["base"], floor_nodes=count)
    rows = np.vstack([-stiffness.sum(axis=0), np.zeros(count), -levels[1:] @ stiffness, np.eye(count)])
    return reduce_to_system(dofs, stiffness, levels, place[:, :2], layout, sparse.csr_array(rows), np.eye(count))


def shear_matrix(storey_stiffness: Vector) -> Matrix:
    drift = np.eye(len(storey_stiffness)) - np.eye(len(storey_stiffness), k=-1)
    return drift.T @ (storey_stiffness[:, None] * drift)
